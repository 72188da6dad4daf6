//! Many ticks as one move from `T` to `T'`, without a quantifier over the ticks between.

use super::eliminate::tidy_throughout;
use std::collections::BTreeSet;

use super::atoms::{lift_conditionals, turning_points};
use super::{Move, Origins};
use crate::logic::Frame;
use crate::logic::{Comparison, Expr, Kind, Linear, Type, Var};
use crate::model::Fts;
use crate::model::TimeKind;

pub struct Passage {
    pub tick: Move,
    pub delay: Move,
    pub is_transitive: bool,
}

pub fn passage_of_time(fts: &Fts, origins: &Origins) -> Passage {
    if fts.time_kind() == TimeKind::Dense { dense_passage(fts, origins) } else { discrete_passage(fts, origins) }
}

/// TICK is already a delay of any length.
fn dense_passage(fts: &Fts, origins: &Origins) -> Passage {
    let (ticking, length) = (fts.transition(fts.tick()), fts.flow().length());
    let advanced = |var: &Var| {
        (var.frame() == Frame::NEXT && origins.is_clock(&var.unprimed()))
            .then(|| Expr::from(&var.unprimed()).plus(length.clone()))
    };
    let (guard, effect) = (
        origins.encode(&ticking.precondition),
        tidy_throughout(&origins.encode(&ticking.effect.substitute(&advanced))),
    );
    let writes: BTreeSet<Var> = ticking.writes.iter().filter(|var| !origins.is_clock(var)).cloned().collect();
    let tick = Move { transition: fts.tick(), guard, effect, writes };
    let delay = Move {
        guard: Expr::bool(true),
        effect: Expr::or([Expr::and(tick.writes.iter().map(unchanged)), tick.relation()]),
        ..tick.clone()
    };
    Passage { is_transitive: tick.writes.len() == 1, tick, delay }
}

fn discrete_passage(fts: &Fts, origins: &Origins) -> Passage {
    let (time, ticking) = (fts.time(), fts.transition(fts.tick()));
    let advances = |var: &Var| var == time || origins.is_clock(var);
    let advanced = |var: &Var| advances(&var.unprimed()).then(|| Expr::from(&var.unprimed()).offset(1));
    // What is left of the effect once the increments are gone updates the monitors, or restricts the next state.
    let rest = ticking.effect.substitute(&|var| advanced(var).filter(|_| *var != var.unprimed()));
    let rest = lift_conditionals(&origins.encode(&rest));
    let guard = lift_conditionals(&origins.encode(&ticking.precondition));

    let monitors: Vec<&Var> = ticking.writes.iter().filter(|var| !advances(var)).collect();
    let others = || monitors.iter().copied().chain(origins.periods().map(|(origin, _)| origin));
    let writes: BTreeSet<Var> = others().chain([time]).cloned().collect();
    let interval = Interval { time };
    let wraps = Expr::and(origins.periods().map(|(origin, period)| interval.wrap(origin, period)));

    let whole: Option<Vec<Expr>> = guard.conjuncts().iter().map(|conjunct| interval.throughout(conjunct)).collect();
    let is_transitive = whole.is_some() && rest.as_bool().is_some() && writes.len() == 1;
    let single = Expr::and([interval.lasts(1), guard.clone()]);
    let long = whole.zip(interval.steady(&rest, &monitors)).map(|(guards, steady)| {
        let steady = if steady.as_bool() == Some(true) { steady } else { Expr::or([interval.lasts(1), steady]) };
        Expr::and([Expr::from(time).less_than(interval.end()), steady].into_iter().chain(guards))
    });
    let some = Expr::and([long.unwrap_or(single), interval.at_last_tick(&rest), wraps.clone()]);
    let none = Expr::and(writes.iter().map(unchanged));

    let transition = fts.tick();
    Passage {
        tick: Move { transition, guard, effect: Expr::and([interval.lasts(1), rest, wraps]), writes: writes.clone() },
        delay: Move { transition, guard: Expr::bool(true), effect: Expr::or([none, some]), writes },
        is_transitive,
    }
}

fn unchanged(var: &Var) -> Expr {
    Expr::from(&var.primed()).equals(var.into())
}

/// The instants from `T` to `T' - 1`, at each of which a tick is taken.
struct Interval<'a> {
    time: &'a Var,
}

impl Interval<'_> {
    fn end(&self) -> Expr {
        Expr::from(&self.time.primed())
    }

    fn lasts(&self, ticks: i64) -> Expr {
        self.end().equals(Expr::from(self.time).offset(ticks))
    }

    fn at_last_tick(&self, formula: &Expr) -> Expr {
        formula.replace(self.time, &self.end().offset(-1))
    }

    fn has_inside(&self, instant: &Expr) -> Expr {
        Expr::and([Expr::from(self.time).less_than(instant.clone()), instant.clone().less_than(self.end())])
    }

    /// A delay ends at the next multiple of `period` at the latest, and that becomes the origin.
    fn wrap(&self, origin: &Var, period: i64) -> Expr {
        let next = Expr::from(origin).offset(period);
        let before = Expr::and([self.end().less_than(next.clone()), unchanged(origin)]);
        let at = Expr::and([self.end().equals(next), Expr::from(&origin.primed()).equals(self.end())]);
        Expr::or([before, at])
    }

    /// A formula holds throughout if it holds at the start and wherever one of its atoms turns.
    fn throughout(&self, formula: &Expr) -> Option<Expr> {
        if self.never_turns(formula, true) {
            return Some(self.at_last_tick(formula));
        }
        let turns = turning_points(formula, self.time)?;
        let at_turns = turns.iter().map(|turn| self.has_inside(turn).implies(formula.replace(self.time, turn)));
        Some(Expr::and([formula.clone()].into_iter().chain(at_turns)))
    }

    /// Whether the passing of time can never give `formula` the value `truth`.
    fn never_turns(&self, formula: &Expr, truth: bool) -> bool {
        match formula.kind() {
            _ if !formula.mentions(self.time) => true,
            Kind::Not(inner) => self.never_turns(inner, !truth),
            Kind::And(_) | Kind::Or(_) | Kind::Quantified(..) => {
                formula.operands().all(|operand| self.never_turns(operand, truth))
            }
            Kind::Implies(premise, conclusion) => {
                self.never_turns(premise, !truth) && self.never_turns(conclusion, truth)
            }
            Kind::Compare(comparison, left, right) => self.slope(left, right).is_some_and(|slope| match comparison {
                _ if slope == 0 => true,
                Comparison::Lt | Comparison::Le => (slope > 0) == truth,
                Comparison::Gt | Comparison::Ge => (slope < 0) == truth,
                Comparison::Eq | Comparison::Ne => false,
            }),
            _ => false,
        }
    }

    fn slope(&self, left: &Expr, right: &Expr) -> Option<i64> {
        super::atoms::split(&Linear::difference(left, right)?, self.time).map(|(slope, _)| slope)
    }

    /// When every tick does to the monitors what the last one does, so that the last alone says where they end.
    fn steady(&self, updates: &Expr, monitors: &[&Var]) -> Option<Expr> {
        let is_update = |atom: &Expr| monitors.iter().any(|monitor| atom.mentions(&monitor.primed()));
        let conditions = without(updates, &is_update);
        let turns = turning_points(&Expr::or(conditions), self.time)?;
        let flags = monitors.iter().filter(|monitor| *monitor.ty() == Type::Bool).map(|flag| unchanged(flag));
        Some(Expr::and(flags.chain(turns.iter().map(|turn| !self.has_inside(turn)))))
    }
}

/// The largest subformulas that `unwanted` does not hold for.
fn without(formula: &Expr, unwanted: &dyn Fn(&Expr) -> bool) -> Vec<Expr> {
    match formula.kind() {
        _ if !unwanted(formula) => vec![formula.clone()],
        Kind::Compare(..) => Vec::new(),
        _ => formula.operands().flat_map(|operand| without(operand, unwanted)).collect(),
    }
}
