//! A listing spells out the action that lets time pass, which we have built in.

use super::Read;
use crate::logic::Comparison;
use crate::source::Diagnostic;
use crate::syntax::TICK;
use crate::syntax::ast::{Action, Binary, ClauseKind, Direction, Formula, FormulaKind, Item, ItemKind, Relation};

/// Takes TICK out of its automaton. Its precondition goes last, where it sees every variable.
pub(super) fn build_in(items: &mut Vec<Item>) -> Read<()> {
    let mut ticks = Vec::new();
    for item in items.iter_mut() {
        if let ItemKind::Automaton(automaton) = &mut item.kind {
            let ticks_here = |item: &mut Item| matches!(&item.kind, ItemKind::Action(action) if is_tick(action));
            ticks.extend(automaton.items.extract_if(.., ticks_here));
        }
    }
    if let [first, second, ..] = ticks.as_slice() {
        let error = Diagnostic::error("a collection has one `TICK`").label(second.keyword.span, "again here");
        return Err(error.label(first.keyword.span, "first here"));
    }
    if let Some(Item { kind: ItemKind::Action(tick), keyword }) = ticks.pop() {
        items.extend(precondition(tick)?.map(|formula| Item { kind: ItemKind::TickPrecondition(formula), keyword }));
    }
    Ok(())
}

fn is_tick(action: &Action) -> bool {
    let label = &action.label.text;
    label == TICK || label.eq_ignore_ascii_case(TICK) && action.clauses.iter().any(|it| advances_time(&it.formula))
}

fn precondition(tick: Action) -> Read<Option<Formula>> {
    let fault = |span| {
        Diagnostic::error(
            "`TICK` is an internal action with the effect `T'=T+1`, at most one precondition, and no deadline",
        )
        .at(span)
    };
    let (mut precondition, mut advances) = (None, false);
    for clause in tick.clauses {
        match (clause.kind, &*clause.formula.kind) {
            (ClauseKind::Precondition, _) if precondition.is_none() => precondition = Some(clause.formula),
            (ClauseKind::Deadline, FormulaKind::Truth(false)) => {}
            (ClauseKind::Effect, _) if advances_time(&clause.formula) => advances = true,
            _ => return Err(fault(clause.formula.span)),
        }
    }
    if advances && tick.direction == Direction::Internal { Ok(precondition) } else { Err(fault(tick.heading)) }
}

/// `T' = T + 1`, with its sides and its sum in either order.
fn advances_time(effect: &Formula) -> bool {
    let is_time = |term: &Formula, primed| matches!(&*term.kind, FormulaKind::Reference(it) if it.name.text == "T" && it.prime.is_some() == primed && it.arguments.is_none());
    let is_next = |term: &Formula| match &*term.kind {
        FormulaKind::Binary(Binary::NaturalPlus, a, b) => [(a, b), (b, a)]
            .iter()
            .any(|(time, one)| is_time(time, false) && matches!(*one.kind, FormulaKind::Number(1))),
        _ => false,
    };
    let FormulaKind::Chain(a, links) = &*effect.kind else { return false };
    let [(Relation::Compare(Comparison::Eq), b)] = links.as_slice() else { return false };
    [(a, b), (b, a)].iter().any(|(next, sum)| is_time(next, true) && is_next(sum))
}
