//! A proof as a grid of transitions against conjuncts, in which each cell opens its obligation.

use std::collections::BTreeSet;

use super::markup::{Escaped, class, fold_remark, folded};
use super::told;
use crate::logic::Expr;
use crate::report::goal::status_cell;
use crate::report::text::proof::failure::Failure;
use crate::report::text::proof::obligations::{assumed, conclusion, untouched};
use crate::report::text::stages::Entries;
use crate::report::text::words::{count, names, sentence, shorten};
use crate::report::{Document, Goal, Tone};
use crate::rule::{Premise, Status};

/// TICK's formula grows with the network, and is repeated for each conjunct.
const LONGEST_FORMULA: usize = 1200;
const MOST_ROWS_UNFOLDED: usize = 30;
/// On paper there is one counterexample for each cause, up to this many.
const MOST_FAILURES_PRINTED: usize = 6;

pub(super) struct Grid<'a> {
    pub goal: Goal<'a>,
    /// The anchor of the goal, which starts those of its obligations.
    pub anchor: &'a str,
}

impl Grid<'_> {
    pub fn markup(&self) -> String {
        let outcome = self.goal.outcome;
        let conjuncts = outcome.attempt.conjuncts.iter();
        let titles: String =
            conjuncts.map(|one| format!(r#"<th scope="col"><span>{}</span></th>"#, Escaped(&one.name))).collect();
        let positions: Vec<usize> = (0..outcome.obligations.len()).collect();
        let rows = positions
            .chunk_by(|a, b| outcome.obligations[*a].obligation.premise == outcome.obligations[*b].obligation.premise);
        let rows: Vec<&[usize]> = rows.collect();
        let spare = self.spare(&rows);
        let fold = match spare.iter().filter(|spare| **spare).count() {
            0 => String::new(),
            number => {
                let what = format!("{} for the same actions with other indices, all valid", count(number, "row"));
                format!(r#"<p class="fold">{}</p>"#, fold_remark(&what))
            }
        };
        let rows: String = rows.iter().zip(spare).map(|(row, spare)| self.row(row, spare)).collect();
        let causes = Failure::distinct(self.goal);
        let is_printed = |position| causes.iter().take(MOST_FAILURES_PRINTED).any(|cause| cause.position == position);
        let panels: String = positions.iter().map(|position| self.panel(*position, is_printed(*position))).collect();
        let leaning =
            outcome.needs.as_ref().map_or("", |_| r#" <b class="good" data-needs>✓</b> needs other conjuncts"#);
        format!(
            r#"<h3>The obligations</h3><p class="legend"><b class="good">✓</b> valid{leaning} <b class="faint">·</b> the step
writes nothing that it reads <b class="bad">✗</b> invalid <b class="doubtful">?</b> unknown
<span class="on-screen">Choose a cell with the mouse or the arrow keys.</span></p>
<div class="proof folded">{fold}<div class="scroll"><table class="grid"><thead><tr><td></td>{titles}</tr></thead><tbody>{rows}</tbody></table></div>
<div class="panels" aria-live="polite">{panels}</div></div>"#
        )
    }

    /// For each row of a long grid, whether it is all valid and an earlier row is about the same lines of source.
    fn spare(&self, rows: &[&[usize]]) -> Vec<bool> {
        let (obligations, network) = (&self.goal.outcome.obligations, &self.goal.model.network);
        let mut seen = BTreeSet::new();
        let is_spare = |row: &&[usize]| {
            let Some(transition) = self.goal.transition(obligations[row[0]].obligation) else { return false };
            let places: Vec<_> = transition.origins.iter().map(|origin| network.action(*origin).span).collect();
            let is_valid = row.iter().all(|position| matches!(obligations[*position].status, Status::Valid));
            !seen.insert((obligations[row[0]].obligation.premise.name(), places))
                && is_valid
                && rows.len() > MOST_ROWS_UNFOLDED
        };
        rows.iter().map(is_spare).collect()
    }

    fn row(&self, positions: &[usize], is_spare: bool) -> String {
        let obligation = self.goal.outcome.obligations[positions[0]].obligation;
        let title = match (self.goal.transition(obligation), obligation.premise) {
            (Some(transition), _) => &transition.name,
            (_, Premise::P1) => "implies the goal",
            (_, Premise::P2) => "at the start",
            (_, Premise::C1(1..)) => self.goal.outcome.attempt.subject(obligation),
            (_, Premise::C1(_)) => "the trigger",
            _ => "the bound",
        };
        let cells: String = positions.iter().map(|position| self.cell(*position)).collect();
        format!(
            "<tr{}><th scope=\"row\"><small>{}</small> {}</th>{cells}</tr>\n",
            if is_spare { r#" class="spare""# } else { "" },
            obligation.premise.name(),
            Escaped(title)
        )
    }

    fn cell(&self, position: usize) -> String {
        let attempt = &self.goal.outcome.attempt;
        let checked = &self.goal.outcome.obligations[position];
        let (status, needed) = (status_cell(&checked.status), self.goal.needed(position));
        let (sign, tone) = match checked.status {
            Status::Valid if untouched(attempt, checked.obligation) => ("·", Tone::Faint),
            Status::Valid => ("✓", status.tone),
            Status::Invalid(_) => ("✗", status.tone),
            Status::Unknown(_) => ("?", status.tone),
        };
        let span = checked
            .obligation
            .conjunct
            .map_or(format!(r#" colspan="{}""#, attempt.conjuncts.len().max(1)), |_| String::new());
        let needs =
            if needed.is_empty() { String::new() } else { format!(r#" data-needs="{}""#, Escaped(&needed.join(" "))) };
        let (anchor, class) = (self.anchor, class(tone));
        format!(
            r##"<td{span}><a class="{class}" href="#{anchor}-{position}" aria-label="{}"{needs}>{sign}</a></td>"##,
            status.text
        )
    }

    /// A failure comes first, and its formulas and the hints are folded below it.
    fn panel(&self, position: usize, is_printed: bool) -> String {
        let claim = told(self.goal, |_, document| self.tell_claim(position, document));
        let (class, content) = match Failure::at(self.goal, position) {
            Some(failure) => {
                let hints = told(self.goal, Goal::tell_lemmas);
                let hints = if hints.is_empty() { hints } else { folded("Hints", &hints) };
                let failure = told(self.goal, |_, document| failure.tell(document));
                (
                    if is_printed { "panel printed" } else { "panel" },
                    failure + &folded("The obligation", &claim) + &hints,
                )
            }
            None => ("panel", claim),
        };
        format!("<div class=\"{class}\" id=\"{}-{position}\">{content}</div>\n", self.anchor)
    }

    fn tell_claim(&self, position: usize, document: &mut Document) {
        let (attempt, checked) = (&self.goal.outcome.attempt, &self.goal.outcome.obligations[position]);
        let (obligation, status) = (checked.obligation, status_cell(&checked.status));
        let text = |formula: &Expr| shorten(&formula.to_string(), LONGEST_FORMULA);
        let given =
            if obligation.premise == Premise::P2 { text(&attempt.fts.init) } else { "the whole assertion".to_owned() };
        let step = self.goal.transition(obligation).filter(|_| !untouched(attempt, obligation));
        let entries = Entries::default()
            .with("given", given)
            .with_each("and", assumed(attempt, obligation).map(|it| text(&it)))
            .with_each("the step", step.map(|step| text(&step.relation())))
            .with("show", conclusion(attempt, checked).text);
        document
            .subheading(format!("{}: {}", attempt.describe(obligation), status.text), status.tone)
            .table(entries.into());
        let needed = self.goal.needed(position);
        document.paragraph(match &checked.status {
            Status::Unknown(reason) => sentence(&reason.to_string()),
            _ if needed.is_empty() => format!("Decided by {}.", checked.engine),
            _ => format!("Decided by {}. It needs {}.", checked.engine, names(needed)),
        });
    }
}
