//! What becomes of a formula while time passes.
//!
//! Each comparison is linear in the delay, so it changes its truth at one moment at most. A formula therefore holds
//! throughout a delay if it holds at the start, at each such moment, and just after each of those.

use std::collections::BTreeSet;

use crate::logic::{Arithmetic, Comparison, Expr, Function, Kind, Quantifier, Sort, Type, Var, VarId, unused_like};

/// Splitting a comparison by the conditions inside it doubles it.
const MOST_SPLITS: u32 = 8;

pub struct Flow {
    /// `T` and the clocks.
    advancing: BTreeSet<Var>,
    time: Var,
}

#[derive(Clone, PartialEq)]
pub enum Moment {
    Start,
    /// After a delay of `length / divisor`, where the divisor is positive.
    After {
        length: Expr,
        divisor: i64,
    },
    /// In the next state.
    End,
}

/// A moment itself, or the open stretch of time on one side of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Before = -1,
    At = 0,
    After = 1,
}

/// A formula in which time stands only in comparisons of terms that each grow at a fixed rate.
pub struct Flowing<'a> {
    flow: &'a Flow,
    formula: Expr,
}

impl Flow {
    /// `advancing` has `T` first.
    pub fn new<'a>(advancing: impl IntoIterator<Item = &'a Var>) -> Flow {
        let advancing: BTreeSet<Var> = advancing.into_iter().cloned().collect();
        Flow { time: advancing.first().expect("there is `T`").clone(), advancing }
    }

    /// The length of the delay to the next state.
    pub fn length(&self) -> Expr {
        Expr::from(&self.time.primed()).minus((&self.time).into())
    }

    pub fn moves(&self, expr: &Expr) -> bool {
        expr.contains(&|part| part.as_var().is_some_and(|var| self.advancing.contains(var)))
    }

    pub fn later(&self, expr: &Expr, delay: &Expr) -> Expr {
        expr.substitute(&|var| self.advancing.contains(var).then(|| Expr::from(var).plus(delay.clone())))
    }

    /// `None` if time stands under a quantifier, in a set or in a remainder.
    pub fn of(&self, formula: &Expr) -> Option<Flowing<'_>> {
        let formula = self.linear(formula, 0).or_else(|| self.linear(&formula.unfolded(), 0))?;
        Some(Flowing { flow: self, formula })
    }

    /// That `formula` holds at every instant of a dense delay, up to that side of its end.
    pub fn throughout(&self, formula: &Expr, end: Side) -> Expr {
        let conjunct = |conjunct: &Expr| match self.of(conjunct) {
            _ if !self.moves(conjunct) => conjunct.clone(),
            Some(flowing) => flowing.throughout(end),
            None => match conjunct.kind() {
                Kind::Quantified(Quantifier::All, index, body) if body.is_general() => {
                    Expr::quantified(Quantifier::All, index.clone(), self.throughout(body, end))
                }
                _ => self.at_each_instant(conjunct, end),
            },
        };
        Expr::and(formula.conjuncts().iter().map(conjunct))
    }

    /// The same with a quantifier, which no solver need decide.
    fn at_each_instant(&self, formula: &Expr, end: Side) -> Expr {
        let delay = unused_like(&Var::new(VarId::Bound(0), "delay", Type::Time), [formula]);
        let within =
            Expr::from(&delay).compare(if end == Side::At { Comparison::Le } else { Comparison::Lt }, self.length());
        Expr::quantified(Quantifier::All, delay.clone(), within.implies(self.later(formula, &(&delay).into())))
    }

    fn linear(&self, formula: &Expr, splits: u32) -> Option<Expr> {
        match formula.kind() {
            _ if !self.moves(formula) => Some(formula.clone()),
            Kind::Compare(_, a, b) if self.rate(a).and(self.rate(b)).is_some() => Some(formula.clone()),
            Kind::Compare(..) if splits < MOST_SPLITS => {
                let mut first = None;
                formula.walk(&mut |part| {
                    if let (Kind::If(condition, ..), None) = (part.kind(), &first)
                        && self.rate(part).is_none()
                    {
                        first = Some(condition)
                    }
                });
                let [then, otherwise] =
                    [true, false].map(|truth| self.linear(&supposing(formula, first?, truth), splits + 1));
                Some(Expr::if_else(self.linear(first?, splits + 1)?, then?, otherwise?))
            }
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) | Kind::If(..) => {
                let mut operands =
                    formula.operands().map(|it| self.linear(it, splits)).collect::<Option<Vec<_>>>()?.into_iter();
                Some(formula.map_operands(|_| operands.next().expect("there is one for each")))
            }
            _ => None,
        }
    }

    /// How much `term` grows in a unit of time.
    fn rate(&self, term: &Expr) -> Option<i64> {
        match term.kind() {
            _ if !self.moves(term) => Some(0),
            _ if term.sort() != Sort::Int => None,
            Kind::Var(_) => Some(1),
            Kind::Apply(Function::Read, operands) => operands[1..].iter().all(|index| !self.moves(index)).then_some(1),
            Kind::Add(a, b) => self.rate(a)?.checked_add(self.rate(b)?),
            Kind::Sub(a, b) => self.rate(a)?.checked_sub(self.rate(b)?),
            Kind::ByConstant(Arithmetic::Times, a, factor) => self.rate(a)?.checked_mul(*factor),
            Kind::If(..) | Kind::Apply(Function::Element(_), _) => {
                let rates: Vec<i64> = term.operands().map(|it| self.rate(it)).collect::<Option<_>>()?;
                let is_fixed = !self.moves(term.operands().next()?) && rates[1..].iter().all(|rate| *rate == rates[1]);
                is_fixed.then_some(rates[1])
            }
            _ => None,
        }
    }

    fn rate_between(&self, a: &Expr, b: &Expr) -> i64 {
        self.rate(a).zip(self.rate(b)).map(|(a, b)| a.saturating_sub(b)).expect("a flowing formula has rates")
    }
}

fn supposing(term: &Expr, condition: &Expr, truth: bool) -> Expr {
    match term.kind() {
        Kind::If(own, then, otherwise) if own == condition => {
            supposing(if truth { then } else { otherwise }, condition, truth)
        }
        Kind::Quantified(..) | Kind::Let(..) => term.clone(),
        _ => term.map_operands(|operand| supposing(operand, condition, truth)),
    }
}

impl Flowing<'_> {
    /// Whether no delay can make it true where it was false.
    pub fn never_comes_true(&self) -> bool {
        self.never_becomes(&self.formula, true)
    }

    pub fn at(&self, moment: &Moment, side: Side) -> Expr {
        self.part_at(&self.formula, moment, side)
    }

    /// Where the two sides of a comparison meet, if that lies ahead.
    pub fn turns(&self) -> Vec<Moment> {
        let mut turns = Vec::new();
        self.formula.walk(&mut |atom| {
            let Kind::Compare(_, a, b) = atom.kind() else { return };
            let rate = self.flow.rate_between(a, b);
            let length = if rate > 0 { b.clone().minus(a.clone()) } else { a.clone().minus(b.clone()) };
            let turn = Moment::After { length, divisor: rate.saturating_abs() };
            if rate != 0 && !turns.contains(&turn) {
                turns.push(turn);
            }
        });
        turns
    }

    /// That it has one truth value at all instants strictly inside a dense delay.
    pub fn is_steady(&self) -> Expr {
        let first = self.at(&Moment::Start, Side::After);
        self.at_each_turn(|turn, side| self.at(turn, side).iff(first.clone()))
    }

    fn throughout(&self, end: Side) -> Expr {
        match () {
            _ if self.never_becomes(&self.formula, true) => self.at(&Moment::End, end),
            _ if self.never_becomes(&self.formula, false) => self.formula.clone(),
            _ => {
                let ends = [self.formula.clone(), self.at(&Moment::Start, Side::After), self.at(&Moment::End, end)];
                Expr::and(ends.into_iter().chain([self.at_each_turn(|turn, side| self.at(turn, side))]))
            }
        }
    }

    fn at_each_turn(&self, demand: impl Fn(&Moment, Side) -> Expr) -> Expr {
        Expr::and(self.turns().iter().map(|turn| {
            let Moment::After { length, divisor } = turn else { unreachable!("a turn has its delay") };
            let whole = self.flow.length().by_constant(Arithmetic::Times, *divisor);
            let is_inside = Expr::and([Expr::int(0).less_than(length.clone()), length.clone().less_than(whole)]);
            is_inside.implies(Expr::and([demand(turn, Side::At), demand(turn, Side::After)]))
        }))
    }

    fn never_becomes(&self, formula: &Expr, truth: bool) -> bool {
        match formula.kind() {
            _ if !self.flow.moves(formula) => true,
            Kind::Not(inner) => self.never_becomes(inner, !truth),
            Kind::And(parts) | Kind::Or(parts) => parts.iter().all(|part| self.never_becomes(part, truth)),
            Kind::Implies(a, b) => self.never_becomes(a, !truth) && self.never_becomes(b, truth),
            Kind::Compare(comparison, a, b) => match (comparison, self.flow.rate_between(a, b)) {
                (_, 0) => true,
                (Comparison::Lt | Comparison::Le, rate) => (rate > 0) == truth,
                (Comparison::Gt | Comparison::Ge, rate) => (rate < 0) == truth,
                _ => false,
            },
            _ => false,
        }
    }

    fn part_at(&self, formula: &Expr, moment: &Moment, side: Side) -> Expr {
        let Kind::Compare(comparison, a, b) = formula.kind() else {
            return if self.flow.moves(formula) {
                formula.map_operands(|it| self.part_at(it, moment, side))
            } else {
                formula.clone()
            };
        };
        let rate = self.flow.rate_between(a, b);
        let comparison = match (comparison, rate.signum() * side as i64) {
            _ if rate == 0 => return formula.clone(),
            (own, 0) => *own,
            (Comparison::Eq | Comparison::Ne, _) => return Expr::bool(*comparison == Comparison::Ne),
            (Comparison::Lt | Comparison::Le, 1) => Comparison::Lt,
            (Comparison::Lt | Comparison::Le, _) => Comparison::Le,
            (_, 1) => Comparison::Ge,
            _ => Comparison::Gt,
        };
        let next = |var: &Var| self.flow.advancing.contains(var).then(|| Expr::from(&var.primed()));
        let times = |term: &Expr, factor| term.clone().by_constant(Arithmetic::Times, factor);
        match moment {
            Moment::Start => a.clone().compare(comparison, b.clone()),
            Moment::End => a.substitute(&next).compare(comparison, b.substitute(&next)),
            Moment::After { length, divisor } => {
                times(a, *divisor).plus(times(length, rate)).compare(comparison, times(b, *divisor)).gathered()
            }
        }
    }
}
