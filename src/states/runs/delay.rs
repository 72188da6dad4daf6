//! Letting a given time pass in a concrete state, at a cost that does not depend on how long it is.

use std::collections::BTreeSet;

use super::Step;
use crate::logic::{Expr, Rational, Valuation, Value};
use crate::model::{Fts, Moment, TimeKind, defined_value};

/// The delays from `state` at which a comparison in one of `formulas` is an equality. `None` if they cannot be told.
pub fn turns<'a>(
    fts: &Fts,
    formulas: impl IntoIterator<Item = &'a Expr>,
    state: &Valuation,
) -> Option<BTreeSet<Rational>> {
    let (flow, mut delays) = (fts.flow(), BTreeSet::new());
    for formula in formulas {
        for turn in flow.of(formula)?.turns() {
            let Moment::After { length, divisor } = turn else { continue };
            delays.insert(num_traits::CheckedDiv::checked_div(
                &length.evaluate(state).ok()?.as_number()?,
                &divisor.into(),
            )?);
        }
    }
    Some(delays.split_off(&Rational::ZERO))
}

/// The steps that make up a delay of `length`, in each of which the monitors see one thing. Whether time may pass is
/// not asked.
pub fn pass(fts: &Fts, start: &Valuation, length: Rational) -> Option<Vec<Step>> {
    let mut ends = turns(fts, fts.monitors.iter().flat_map(|monitor| monitor.triggers()), start)?;
    if fts.time_kind() == TimeKind::Discrete && !fts.monitors.is_empty() {
        let whole = ends.into_iter().map(|end| end.to_integer()).chain([0]);
        ends = whole.flat_map(|end| [0, 1, 2].map(|more| end.saturating_add(more).into())).collect();
    }
    ends.retain(|end| Rational::ZERO < *end && *end < length);
    let (mut steps, mut passed): (Vec<Step>, _) = (Vec::new(), Rational::ZERO);
    for end in ends.into_iter().chain([length]).filter(|end| *end > Rational::ZERO) {
        let (before, delay) =
            (steps.last().map_or(start, |step| &step.state), Value::from(end).minus(&passed.into())?.as_number()?);
        steps.push(Step { transition: fts.tick(), delay, state: after(fts, before, delay)? });
        passed = end;
    }
    Some(steps)
}

/// The state after a delay in which the monitors see one thing. In discrete time only its last tick leaves a trace in them.
pub fn after(fts: &Fts, start: &Valuation, delay: Rational) -> Option<Valuation> {
    let mut end = fts.later(start, delay)?;
    if fts.monitors.is_empty() {
        return Some(end);
    }
    let mut both = if fts.time_kind() == TimeKind::Dense { start.clone() } else { fts.later(start, delay - 1)? };
    both.extend(fts.advancing().map(|var| (var.primed(), end[var].clone())));
    for var in fts.monitors.iter().flat_map(|monitor| [&monitor.pending, &monitor.since]) {
        end.insert(
            var.clone(),
            defined_value(&fts.transition(fts.tick()).effect, &var.primed())?.evaluate(&both).ok()?,
        );
    }
    Some(end)
}
