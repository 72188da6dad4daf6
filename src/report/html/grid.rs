//! A proof as a grid of transitions against conjuncts, in which each cell opens its obligation.

use super::markup::{Escaped, class};
use crate::report::failure::Failure;
use crate::report::goal::{premise_name, status_cell};
use crate::report::obligations::{conclusion, untouched};
use crate::report::words::{names, sentence, shorten};
use crate::report::{Cell, Document, Goal, Table, Tone};
use crate::rule::{Premise, Status};

/// TICK's formula grows with the network, and is repeated for each conjunct.
const LONGEST_FORMULA: usize = 1200;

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
        let rows: String = rows.map(|row| self.row(row)).collect();
        let panels: String = positions.iter().map(|position| self.panel(*position)).collect();
        format!(
            r#"<h3>The obligations</h3><p class="faint">✓ valid, · valid since the step writes nothing that the conjunct reads,
✗ invalid, ? unknown. <span class="on-screen">Choose a cell with the mouse or the arrow keys.</span></p>
<div class="proof"><div class="scroll"><table class="grid"><thead><tr><td></td>{titles}</tr></thead><tbody>{rows}</tbody></table></div>
<div class="panels" aria-live="polite">{panels}</div></div>"#
        )
    }

    fn row(&self, positions: &[usize]) -> String {
        let obligation = self.goal.outcome.obligations[positions[0]].obligation;
        let title = match self.goal.transition(obligation) {
            Some(transition) => &transition.name,
            None if obligation.premise == Premise::P1 => "implies the goal",
            None => "at the start",
        };
        let cells: String = positions.iter().map(|position| self.cell(*position)).collect();
        format!(
            "<tr><th scope=\"row\"><small>{}</small> {}</th>{cells}</tr>\n",
            premise_name(obligation.premise),
            Escaped(title)
        )
    }

    fn cell(&self, position: usize) -> String {
        let attempt = &self.goal.outcome.attempt;
        let checked = &self.goal.outcome.obligations[position];
        let status = status_cell(&checked.status);
        let (sign, tone) = match checked.status {
            Status::Valid if untouched(attempt, checked.obligation) => ("·", Tone::Faint),
            Status::Valid => ("✓", status.tone),
            Status::Invalid(_) => ("✗", status.tone),
            Status::Unknown(_) => ("?", status.tone),
        };
        let span =
            checked.obligation.conjunct.map_or(format!(r#" colspan="{}""#, attempt.conjuncts.len()), |_| String::new());
        let (anchor, class) = (self.anchor, class(tone));
        format!(
            r##"<td{span}><a class="{class}" href="#{anchor}-{position}" aria-label="{}">{sign}</a></td>"##,
            status.text
        )
    }

    fn panel(&self, position: usize) -> String {
        let content = super::render(self.goal, &self.obligation(position));
        format!("<div class=\"panel\" id=\"{}-{position}\">{content}</div>\n", self.anchor)
    }

    fn obligation(&self, position: usize) -> Document {
        let (goal, checked) = (self.goal, &self.goal.outcome.obligations[position]);
        let (obligation, status) = (checked.obligation, status_cell(&checked.status));
        let step = goal.transition(obligation).map_or(String::new(), |step| format!(" under `{}`", step.name));
        let title = format!("{} for `{}`{step}", premise_name(obligation.premise), goal.concluded(obligation).name);
        let mut document = Document::default();
        document.subheading(format!("{title}: {}", status.text), status.tone).table(self.claim(position));
        let needed = goal.needs.map(|needs| needs.others(goal, position)).unwrap_or_default();
        document.paragraph(match &checked.status {
            Status::Unknown(reason) => sentence(&reason.to_string()),
            _ if needed.is_empty() => format!("Decided by {}.", checked.engine),
            _ => format!("Decided by {}. It needs {}.", checked.engine, names(needed)),
        });
        if let Some(failure) = Failure::at(goal, position) {
            failure.tell(&mut document);
            goal.tell_lemmas(&mut document);
        }
        document
    }

    fn claim(&self, position: usize) -> Table {
        let (attempt, obligation) = (&self.goal.outcome.attempt, self.goal.outcome.obligations[position].obligation);
        let formula = |formula: &crate::logic::Expr| Cell::plain(shorten(&formula.to_string(), LONGEST_FORMULA));
        let mut rows = vec![match obligation.premise {
            Premise::P2 => ("given", formula(&attempt.fts.init)),
            Premise::P1 | Premise::P3(_) => ("given", Cell::plain("the whole assertion")),
        }];
        let step = self.goal.transition(obligation).filter(|_| !untouched(attempt, obligation));
        rows.extend(step.map(|step| ("the step", formula(&step.relation()))));
        rows.push(("show", conclusion(attempt, obligation)));
        Table {
            titles: Vec::new(),
            rows: rows.into_iter().map(|(role, cell)| vec![Cell::new(role, Tone::Faint), cell]).collect(),
        }
    }
}
