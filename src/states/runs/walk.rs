//! Seeded random runs. Each has its own bias for actions and delays, since bounds are reached at the extremes.

use std::collections::BTreeSet;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::Trail;
use super::choose::Chooser;
use crate::budget::{Budget, Stop, Work};
use crate::logic::Rational;
use crate::logic::{EvalError, Expr, Frame, Kind, Valuation, Value, Var};
use crate::model::TransitionId;
use crate::states::system::{Move, System, boundaries, lift_conditionals};

/// Later times could overflow in a sum.
const LATEST: i64 = 1 << 50;
const GRID: i64 = 8;

const FEW_ELEMENTS: u64 = 16;
const STEPS_AN_ELEMENT: u64 = 16;

pub struct Walker<'a> {
    system: &'a System<'a>,
    start: Chooser,
    effects: Vec<Chooser>,
    /// With `T'` given.
    delay: Chooser,
    /// The times at which some comparison changes.
    turns: Vec<Expr>,
    rng: Rng,
    /// Makes each delay as long as it can be.
    pub in_a_hurry: bool,
}

/// The bias of one walk.
struct Bias {
    weights: Vec<u32>,
    /// In eighths, the chance of a delay while an action is enabled.
    patience: u32,
    /// In eighths, the chance of going on past a turn.
    stride: u32,
}

impl<'a> Walker<'a> {
    /// Delays end where a guard or one of `observed` changes.
    pub fn new(system: &'a System<'a>, observed: &[Expr]) -> Walker<'a> {
        let time = system.time();
        let chooser =
            |step: &Move| Chooser::new(&step.effect, step.writes.iter().filter(|var| *var != time).map(Var::primed));
        let (mut turns, mut seen, known) = (Vec::new(), FxHashSet::default(), BTreeSet::from_iter(&system.variables));
        for turn in system.formulas().chain(observed).flat_map(|formula| boundaries(&lift_conditionals(formula), time))
        {
            if turn.free_variables().iter().all(|var| known.contains(var)) && seen.insert(turn.clone()) {
                turns.push(turn);
            }
        }
        Walker {
            system,
            start: Chooser::new(&system.init, system.variables.iter().cloned()),
            effects: system.actions.iter().map(chooser).collect(),
            delay: chooser(&system.delay),
            turns,
            rng: Rng::with_seed(1),
            in_a_hurry: false,
        }
    }

    pub fn initial_state(&mut self, budget: &Budget) -> Result<Option<Valuation>, Stop> {
        let mut state = Valuation::new();
        Ok(self.start.choose(&mut state, &mut self.rng, budget)?.then_some(state))
    }

    /// A trail from `initial` of at most `length` steps. It ends early if its sets grow large for its length.
    pub fn walk(&mut self, initial: Valuation, length: usize, budget: &Budget) -> Result<Trail, Stop> {
        let mut trail = Trail { initial, steps: Vec::new() };
        let mut bias = self.bias();
        while trail.steps.len() < length {
            if self.rng.u32(..64) == 0 {
                bias = self.bias();
            }
            let state = trail.states().next_back().expect("a trail has a state");
            let elements = element_count(state);
            budget.spend(elements * 16)?;
            if elements > FEW_ELEMENTS.max(length as u64 / STEPS_AN_ELEMENT) {
                break;
            }
            let Some(step) = self.step(state, &bias, budget)? else { break };
            trail.steps.push(step);
        }
        Ok(trail)
    }

    fn bias(&mut self) -> Bias {
        let spread = self.rng.u32(1..12);
        let weights = self.effects.iter().map(|_| 1 << self.rng.u32(..spread)).collect();
        let (patience, stride) = (self.rng.u32(1..8), self.rng.u32(..9));
        Bias { weights, patience, stride: if self.in_a_hurry { 8 } else { stride } }
    }

    fn step(
        &mut self,
        state: &Valuation,
        bias: &Bias,
        budget: &Budget,
    ) -> Result<Option<(TransitionId, Valuation)>, Stop> {
        budget.spend(30 + 3 * (self.effects.len() + self.turns.len() + 2 * state.len()) as u64)?;
        let waits_first = self.rng.u32(..8) < bias.patience;
        for waits in [waits_first, !waits_first] {
            let step = if waits { self.wait(state, bias, budget)? } else { self.act(state, bias, budget)? };
            if step.is_some() {
                return Ok(step);
            }
        }
        Ok(None)
    }

    fn act(
        &mut self,
        state: &Valuation,
        bias: &Bias,
        budget: &Budget,
    ) -> Result<Option<(TransitionId, Valuation)>, Stop> {
        let actions = &self.system.actions;
        let mut enabled: Vec<usize> =
            (0..actions.len()).filter(|nth| actions[*nth].guard.holds(state) == Ok(true)).collect();
        while !enabled.is_empty() {
            let mut lot = self.rng.u32(..enabled.iter().map(|nth| bias.weights[*nth]).sum::<u32>());
            let is_drawn = |nth: &usize| lot.checked_sub(bias.weights[*nth]).map(|rest| lot = rest).is_none();
            let drawn = enabled.swap_remove(enabled.iter().position(is_drawn).unwrap_or(0));
            let mut values = state.clone();
            if self.effects[drawn].choose(&mut values, &mut self.rng, budget)? {
                return Ok(Some((actions[drawn].transition, advanced(values))));
            }
        }
        Ok(None)
    }

    fn wait(
        &mut self,
        state: &Valuation,
        bias: &Bias,
        budget: &Budget,
    ) -> Result<Option<(TransitionId, Valuation)>, Stop> {
        let time = self.system.time();
        // Dense delays end on a grid, so that fractions stay small.
        let grid = if time.ty().is_real() { GRID } else { 1 };
        let on_grid = |time: &Value| Some(time.times(grid)?.as_number()?.to_integer());
        let now = on_grid(&state[time]).unwrap_or(LATEST);
        if now >= LATEST || self.system.tick.guard.holds(state) != Ok(true) {
            return Ok(None);
        }
        let turns = self
            .turns
            .iter()
            .filter_map(|turn| on_grid(&turn.evaluate(state).ok()?))
            .filter(|turn| (0..LATEST).contains(turn));
        let mut ends: BTreeSet<i64> =
            turns.flat_map(|turn| [turn - 1, turn, turn + 1]).filter(|end| *end > now).collect();
        let last = ends.last().copied().unwrap_or(now);
        ends.extend([now + 1, last + 1 + self.rng.i64(0..=(3 * (last - now)).max(20))]);
        let ends = Vec::from_iter(ends);
        let mut reach = (1..ends.len()).take_while(|_| self.rng.u32(..8) < bias.stride).count();
        // The longest possible delay that is no longer than the one drawn, by bisection.
        let (mut least, mut probe, mut found) = (0, reach, None);
        loop {
            let mut values = state.clone();
            values.insert(time.primed(), Rational::new(ends[probe], grid).into());
            if self.delay.guess(&mut values, &mut self.rng, budget)? {
                (least, found) = (probe + 1, Some(values));
            } else if probe == 0 {
                break;
            } else {
                reach = probe - 1;
            }
            if least > reach {
                break;
            }
            probe = least.midpoint(reach);
        }
        Ok(found.map(|values| (self.system.delay.transition, advanced(values))))
    }
}

/// The state in which each variable has its next value, if it has one.
fn advanced(mut values: Valuation) -> Valuation {
    while let Some(next) = values.last_entry().filter(|last| last.key().frame() == Frame::NEXT) {
        let (var, value) = next.remove_entry();
        values.insert(var.unprimed(), value);
    }
    values
}

fn element_count(state: &Valuation) -> u64 {
    state.values().map(|value| if let Value::Set(set) = value { set.len() as u64 } else { 0 }).sum()
}

/// Whether `formula` is false in `state`. The work of a quantifier grows with the sets.
pub fn breaks(state: &Valuation, formula: &Expr, budget: &Budget) -> Result<bool, Stop> {
    fn nesting(formula: &Expr) -> u32 {
        formula.operands().map(nesting).max().unwrap_or(0) + u32::from(matches!(formula.kind(), Kind::Quantified(..)))
    }
    let instances = match element_count(state) {
        0 => 1,
        elements => (2 + elements / 2).saturating_pow(nesting(formula)),
    };
    budget.spend(1 + formula.size().saturating_mul(instances) / 3)?;
    let truth = formula.holds(state);
    // The evaluator may have worked long before it gave up.
    budget.spend(if truth == Err(EvalError::Undecided) { Work::millis(1).0 } else { 0 })?;
    Ok(truth == Ok(false))
}
