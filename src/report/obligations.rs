//! The formulas of the obligations, which `show`, `--explain` and the web page share.

use super::stages::{Entries, define_transition};
use super::words::{count, join};
use super::{Cell, Document, Table, Tone};
use crate::logic::Expr;
use crate::rule::{Attempt, Obligation, Premise};

/// How many conjuncts of a long conclusion a walk through the proof shows.
const MOST_CONJUNCTS: usize = 6;

/// `dta show --stage obligations`
pub fn list(attempt: &Attempt) -> Document {
    let obligations = attempt.obligations();
    let mut document = Document::default();
    document.heading(format!("{}: {}", attempt.goal.name, count(obligations.len(), "obligation")), Tone::Plain);
    define_assertion(&mut document, attempt);
    for group in obligations.chunk_by(|a, b| a.premise == b.premise) {
        let claim = match group[0].premise {
            Premise::P1 => "P1: φ implies".to_owned(),
            Premise::P2 => "P2: Θ implies each of".to_owned(),
            Premise::P3(id) => {
                define_transition(&mut document, attempt.fts.transition(id));
                "P3: φ & ρ implies each of".to_owned()
            }
        };
        let rows = group.iter().map(|&obligation| {
            let name = &obligation.conjunct.map_or(&attempt.goal, |conjunct| &attempt.conjuncts[conjunct]).name;
            let shown = untouched(attempt, obligation).then(unchanged);
            vec![Cell::plain(name), shown.unwrap_or_else(|| Cell::plain(attempt.claim(obligation).conclusion))]
        });
        document.gap().paragraph(claim).table(Table { titles: Vec::new(), rows: rows.collect() });
    }
    document
}

pub(super) fn define_assertion(document: &mut Document, attempt: &Attempt) {
    Entries::default().with(&attempt.goal.name, &attempt.goal.formula).under(document, "The goal ψ");
    let conjuncts = attempt.conjuncts.iter();
    let title = format!("The assertion φ = {}", join(conjuncts.clone().map(|conjunct| &conjunct.name), " & "));
    conjuncts.fold(Entries::default(), |entries, one| entries.with(&one.name, &one.formula)).under(document, title);
    Entries::default().with("Θ", &attempt.fts.init).under(document, "The initial condition");
    if attempt.fts.assumption.as_bool().is_none() {
        Entries::default().with("where", &attempt.fts.assumption).under(document, "Assumed in every obligation");
    }
}

/// Whether this is a step that writes nothing that the conjunct reads.
pub(super) fn untouched(attempt: &Attempt, obligation: Obligation) -> bool {
    let (Premise::P3(id), Some(conjunct)) = (obligation.premise, obligation.conjunct) else { return false };
    let formula = &attempt.conjuncts[conjunct].formula;
    attempt.fts.transition(id).after(formula).is(formula)
}

fn unchanged() -> Cell {
    Cell::new("(the step writes nothing that it reads)", Tone::Faint)
}

/// What is to be shown. Of a long conjunction, only the start of what the step changes.
pub(super) fn conclusion(attempt: &Attempt, obligation: Obligation) -> Cell {
    if untouched(attempt, obligation) {
        return unchanged();
    }
    let whole = attempt.claim(obligation).conclusion;
    if whole.conjuncts().len() <= MOST_CONJUNCTS {
        return Cell::plain(whole);
    }
    let is_step = matches!(obligation.premise, Premise::P3(_));
    let changed =
        |part: &&Expr| !is_step || part.contains(&|node| node.as_var().is_some_and(|var| *var == var.primed()));
    let shown: Vec<Expr> = whole.conjuncts().iter().filter(changed).take(MOST_CONJUNCTS).cloned().collect();
    let left_out = count(whole.conjuncts().len() - shown.len(), "more conjunct");
    Cell::plain(format!("{}, and {left_out}", Expr::and(shown)))
}
