//! The formulas of the obligations, which `show`, `--explain` and the web page share.

use crate::logic::{Expr, Frame};
use crate::model::{Argument, Assertion, Response, Steps};
use crate::report::text::formulas::readable;
use crate::report::text::stages::{Entries, define_transition};
use crate::report::text::words::{as_conjunct, count, join};
use crate::report::text::{Cell, Document, Table, Tone};
use crate::rule::{Attempt, Checked, Obligation, Premise, Status};
use crate::solver::Unknown;

/// How many conjuncts of a long conclusion a walk through the proof shows.
const MOST_CONJUNCTS: usize = 4;
/// Writing out a larger formula for each obligation would keep a command going long after its limit.
const LARGEST_AFTER_A_STOP: u64 = 1000;

/// `dta show --stage obligations`
pub fn list(attempt: &Attempt) -> Document {
    let obligations = attempt.obligations();
    let mut document = Document::default();
    document.heading(format!("{}: {}", attempt.goal.name, count(obligations.len(), "obligation")), Tone::Plain);
    define_assertion(&mut document, attempt, |assertion| assertion.formula.to_string());
    for group in obligations.chunk_by(|a, b| a.premise == b.premise) {
        let claim = match group[0].premise {
            Premise::P1 => "P1: φ implies".to_owned(),
            Premise::P2 => "P2: Θ implies each of".to_owned(),
            Premise::P3(id) => {
                define_transition(&mut document, attempt.fts.transition(id));
                "P3: φ & ρ implies each of".to_owned()
            }
            premise => {
                premise
                    .transition()
                    .into_iter()
                    .for_each(|id| define_transition(&mut document, attempt.fts.transition(id)));
                let given = assumed(attempt, group[0]).map_or(String::new(), |it| format!(" & {}", as_conjunct(&it)));
                format!("{}: φ{given}{} implies", premise.name(), premise.transition().map_or("", |_| " & ρ"))
            }
        };
        let rows = group.iter().map(|&obligation| {
            let name = attempt.subject(obligation);
            let shown = untouched(attempt, obligation).then(unchanged);
            vec![Cell::plain(name), shown.unwrap_or_else(|| Cell::plain(attempt.claim(obligation).conclusion))]
        });
        document.gap().paragraph(claim).table(Table { titles: Vec::new(), rows: rows.collect() });
    }
    document
}

pub fn define_assertion(document: &mut Document, attempt: &Attempt, text: impl Fn(&Assertion) -> String) {
    match &attempt.argument {
        None => Entries::default().with(&attempt.goal.name, text(&attempt.goal)).under(document, "The goal ψ"),
        Some(argument) => define_argument(document, argument),
    }
    if !attempt.conjuncts.is_empty() {
        let conjuncts = attempt.conjuncts.iter();
        let title = format!("The assertion φ = {}", join(conjuncts.clone().map(|conjunct| &conjunct.name), " & "));
        conjuncts.fold(Entries::default(), |entries, one| entries.with(&one.name, text(one))).under(document, title);
        Entries::default().with("Θ", readable(&attempt.fts.init)).under(document, "The initial condition");
    }
    if attempt.fts.assumption.as_bool().is_none() {
        Entries::default().with("where", &attempt.fts.assumption).under(document, "Assumed in every obligation");
    }
}

fn define_argument(document: &mut Document, argument: &Argument) {
    let Response { trigger, response, bound } = &argument.claim;
    let goal = Entries::default().with("P", trigger).with("Q", response).with_each("U", bound.as_ref());
    let title = if bound.is_some() { "The goal: P leadsto Q within U" } else { "The goal: P leadsto Q" };
    match &argument.steps {
        Steps::Due(due) => goal.with("t", due).under(document, format!("{title}, where Q is due at t")),
        Steps::Chain(links) => {
            goal.under(document, title);
            let entries = links.iter().fold(Entries::default(), |entries, link| {
                let Response { trigger, response, bound } = &link.claim;
                let within = bound.as_ref().map_or(String::new(), |bound| format!(" within {bound}"));
                entries.with(&link.name, format!("{trigger} leadsto {response}{within}"))
            });
            entries.under(document, "The links: Pk leadsto Qk, for k from 1 to n");
        }
    }
}

/// What a premise of `due` or `by` assumes beside φ and ρ, if anything.
pub fn assumed(attempt: &Attempt, obligation: Obligation) -> Option<Expr> {
    let own = obligation.premise.is_of_response().then(|| attempt.claim(obligation).hypotheses)?;
    own.into_iter().nth(1 + attempt.conjuncts.len()).filter(|it| it.as_bool() != Some(true))
}

/// Whether this is a step that writes nothing that the conjunct reads.
pub fn untouched(attempt: &Attempt, obligation: Obligation) -> bool {
    let (Premise::P3(id), Some(conjunct)) = (obligation.premise, obligation.conjunct) else { return false };
    let formula = &attempt.conjuncts[conjunct].formula;
    attempt.fts.transition(id).writes.iter().all(|var| !formula.mentions(var))
}

fn unchanged() -> Cell {
    Cell::new("(the step writes nothing that it reads)", Tone::Faint)
}

/// What is to be shown, without the conjuncts that a step leaves alone and without the tail of a long conjunction.
pub fn conclusion(attempt: &Attempt, checked: &Checked) -> Cell {
    let obligation = checked.obligation;
    if matches!(checked.status, Status::Unknown(Unknown::Stopped(..)))
        && attempt.concluded(obligation).formula.size() > LARGEST_AFTER_A_STOP
    {
        return Cell::new("(a long formula, which `dta show` prints)", Tone::Faint);
    }
    if untouched(attempt, obligation) {
        return unchanged();
    }
    let whole = attempt.claim(obligation).conclusion;
    let is_step = matches!(obligation.premise, Premise::P3(_));
    let is_next = |node: &Expr| node.as_var().is_some_and(|var| var.frame() == Frame::NEXT);
    let open: Vec<&Expr> = whole.conjuncts().iter().filter(|part| !is_step || part.contains(&is_next)).collect();
    let shown = Expr::and(open.iter().copied().take(MOST_CONJUNCTS).cloned());
    let left_out = [
        (open.len().saturating_sub(MOST_CONJUNCTS), "more"),
        (whole.conjuncts().len() - open.len(), "that the step leaves alone"),
    ];
    let remarks = left_out.iter().filter(|(number, _)| *number > 0).map(|(number, which)| format!("{number} {which}"));
    match join(remarks, ", and ") {
        remarks if remarks.is_empty() || open.is_empty() => Cell::plain(whole),
        remarks => Cell::plain(format!("{} & [{remarks}]", as_conjunct(&shown))),
    }
}
