//! `--html`: one page that needs no other file and no network.

mod grid;
mod lanes;
mod markup;

pub(super) use markup::Escaped;

use super::diagram::{self, Diagram};
use super::goal::verdict_cell;
use super::text::diagnostics;
use super::text::stages::{self, Entries, Stage};
use super::text::words::{join, names, one_line, shorten};
use super::{Colour, Document, Goal};
use crate::logic::Var;
use crate::model::AssertionKind;
use crate::model::{Model, Role};
use crate::source::{Diagnostic, Sources};
use crate::verify::Verdict;
use grid::Grid;
use markup::{class, element, folded, prose};

/// In characters. `dta show` prints a longer stage in full.
const LONGEST_STAGE: usize = 200_000;

/// `goals` is not empty, and all are of one model, which is the first of their sources.
pub fn page(goals: &[Goal], warnings: &[Diagnostic]) -> String {
    let Goal { sources, model, .. } = goals[0];
    let title = sources.files().next().map_or("", |file| &file.name);
    Page { title, sources, model, goals, warnings }.markup()
}

struct Page<'a> {
    title: &'a str,
    sources: &'a Sources,
    model: &'a Model,
    goals: &'a [Goal<'a>],
    warnings: &'a [Diagnostic],
}

impl Page<'_> {
    fn markup(&self) -> String {
        let goals: String = self.goals.iter().enumerate().map(|(number, goal)| section(*goal, number)).collect();
        format!(
            r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{} · dta</title><style>{}</style></head>
<body>{}<main>{}{goals}{}{}</main><footer>Checked by dta {}.</footer><script>{}</script></body></html>
"#,
            Escaped(self.title),
            include_str!("page.css"),
            self.header(),
            self.warnings(),
            self.diagrams(),
            self.pipeline(),
            env!("CARGO_PKG_VERSION"),
            include_str!("page.js"),
        )
    }

    fn header(&self) -> String {
        let verdicts = self.goals.iter().enumerate().map(|(number, goal)| {
            let verdict = verdict_cell(goal.outcome.answer());
            format!(
                r##"<a class="verdict {}" href="#goal{number}">{}: {}</a>"##,
                class(verdict.tone),
                Escaped(goal.name()),
                verdict.text
            )
        });
        let constants =
            self.model.constants.iter().map(|constant| format!("{}\u{a0}=\u{a0}{}", constant.name, constant.value));
        format!(
            r##"<header><h1>{}</h1><p class="faint">{}</p><nav>{}<a href="#model">Model</a><a href="#pipeline">Pipeline</a></nav></header>"##,
            Escaped(self.title),
            Escaped(&join(constants, ", ")),
            join(verdicts, "")
        )
    }

    fn warnings(&self) -> String {
        let texts = self.warnings.iter().map(|warning| diagnostics::diagnostic(self.sources, warning, Colour::Off));
        texts.map(|text| format!(r#"<pre class="warning">{}</pre>"#, Escaped(text.trim_end()))).collect()
    }

    fn diagrams(&self) -> String {
        let network = &self.model.network;
        let automata = diagram::automata(network).into_iter().map(|(id, diagram)| {
            let mut actions = Document::default();
            stages::automaton(&mut actions, network, id);
            let actions = actions.to_text(self.sources, Colour::Off);
            figure(&diagram, &folded("Variables and actions", &format!("<pre>{}</pre>", Escaped(&actions))))
        });
        let figures = figure(&diagram::network(network), "") + &join(automata, "");
        format!(r#"<section id="model"><h2>Model</h2><div class="figures">{figures}</div></section>"#)
    }

    fn pipeline(&self) -> String {
        let stages = Stage::ALL.iter().map(|stage| {
            let text = shorten(&stage.of(self.model).to_text(self.sources, Colour::Off), LONGEST_STAGE);
            folded(stage.summary(), &format!("<pre>{}</pre>", Escaped(&text)))
        });
        let files = self.sources.files().map(|file| {
            folded(
                &format!("Source: {}", file.name),
                &format!("<pre>{}</pre>", Escaped(&shorten(&file.text, LONGEST_STAGE))),
            )
        });
        format!(r#"<section id="pipeline"><h2>Pipeline</h2>{}</section>"#, join(files.chain(stages), ""))
    }
}

/// The markup of what `tell` says about a goal.
fn told<'a>(goal: Goal<'a>, tell: impl FnOnce(Goal<'a>, &mut Document)) -> String {
    let mut document = Document::default();
    tell(goal, &mut document);
    markup::render(&document, goal.sources, |run| lanes::lanes(&goal.model.network, goal.fts(), run))
}

fn section(goal: Goal, number: usize) -> String {
    let anchor = format!("goal{number}");
    let result = told(goal, |goal, document| {
        let claim = &goal.outcome.attempt.goal;
        match claim.kind {
            AssertionKind::Faultless(_) => document.paragraph("No reachable state can attempt a step that faults."),
            _ => document.code(goal.sources.written(claim.span)),
        };
        tell_parameters(goal, document);
        goal.tell_result(document);
    });
    let proof = if goal.outcome.obligations.is_empty() {
        told(goal, Goal::tell_prospects)
    } else {
        Grid { goal, anchor: &anchor }.markup() + &told(goal, Goal::tell_prospects) + &told(goal, tell_conjuncts)
    };
    let proof = match goal.outcome.verdict {
        Verdict::Violated if goal.outcome.attempt.goal.is_claim() => folded("Where the proof fails", &proof),
        Verdict::Violated => String::new(),
        _ => proof,
    };
    format!("<section id=\"{anchor}\">{}{result}{proof}</section>\n", element("h2", &goal.headline()))
}

/// A verdict is only as wide as the `where` of the parameters.
fn tell_parameters(goal: Goal, document: &mut Document) {
    let network = &goal.model.network;
    let parameters = network.variables.iter().filter(|variable| matches!(variable.role, Role::Parameter | Role::Size));
    let parameters: Vec<&Var> = parameters.map(|variable| &variable.var).collect();
    if parameters.is_empty() {
        return;
    }
    let limiting =
        network.assumptions.iter().filter(|clause| parameters.iter().any(|var| clause.formula.mentions(var)));
    let conditions = names(limiting.filter_map(|clause| Some(one_line(&goal.sources.written(clause.span?)))));
    let declared = names(parameters.iter().map(|var| format!("{var}: {}", var.ty())));
    let link = if conditions.is_empty() { "" } else { " where " };
    document.paragraph(format!("The claim is for every {declared}{link}{conditions}."));
}

fn tell_conjuncts(goal: Goal, document: &mut Document) {
    let conjuncts = goal.outcome.attempt.conjuncts.iter();
    if conjuncts.len() == 0 {
        return;
    }
    let entries = conjuncts.fold(Entries::default(), |entries, one| entries.with(&one.name, goal.as_written(one)));
    entries.under(document, "The conjuncts of the assertion");
    if let Some(conclusion) = goal.idle_lemmas() {
        document.paragraph(conclusion);
    }
}

fn figure(diagram: &Diagram, more: &str) -> String {
    let picture =
        diagram::svg(diagram).unwrap_or_else(|| "<p>Not drawn here: see <code>dta show --dot</code>.</p>".to_owned());
    let (title, caption) = (Escaped(&diagram.title), prose(&diagram.caption));
    format!(r#"<figure><h3>{title}</h3>{picture}{more}<figcaption>{caption}</figcaption></figure>"#)
}
