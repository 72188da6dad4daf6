//! Finitely many values of a quantified number that stand for all the naturals.
//!
//! With the other variables fixed, each term in an atom follows one of a few lines `slope * x + offset`, and which
//! one depends only on other atoms and on `x` modulo some period. Between two points where lines cross, the truth of
//! the body therefore repeats with that period, and it is enough to try one period on either side of each crossing.

use std::collections::BTreeSet;

use num_integer::Integer;

use super::print::split_domain;
use super::{Arithmetic, Comparison, EvalError, Expr, Kind, Quantifier, Sort, Value, Var};

/// The most lines of one term, the longest period, and the longest range that is listed outright.
const MOST: usize = 20_000;
/// Small values are always tried, in the hope of a witness, when the points are incomplete.
const FIRST_GUESSES: i64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coverage {
    Complete,
    /// A witness among the candidates counts, but finding none shows nothing.
    Partial,
}

/// The evaluation that the points are for.
pub(super) trait Context {
    fn value(&mut self, expr: &Expr) -> Result<Value, EvalError>;

    fn count_instances(&mut self, count: usize) -> Result<(), EvalError>;
}

pub(super) fn test_points(
    evaluator: &mut dyn Context,
    quantifier: Quantifier,
    var: &Var,
    body: &Expr,
) -> (BTreeSet<i64>, Coverage) {
    if let Some((domain, _)) = split_domain(quantifier, var, body)
        && let Ok(Value::Set(elements)) = evaluator.value(&domain)
    {
        return (elements, Coverage::Complete);
    }
    let mut scan = Scan { evaluator, var, inner: Vec::new(), crossings: BTreeSet::from([0]), period: 1 };
    let complete = scan.formula(body).is_some();
    let Scan { crossings, period, .. } = scan;
    if complete && crossings.len() * period as usize <= MOST * 50 {
        let mut points = BTreeSet::new();
        for crossing in &crossings {
            let unlisted = points.last().map_or(0, |last: &i64| last.saturating_add(1));
            points.extend(crossing.saturating_sub(period).max(unlisted)..=crossing.saturating_add(period + 1));
        }
        if evaluator.count_instances(points.len()).is_ok() {
            return (points, Coverage::Complete);
        }
    }
    match upper_bound(evaluator, quantifier, var, body) {
        Some(bound) if bound < MOST as i64 => ((0..=bound).collect(), Coverage::Complete),
        _ => (crossings.into_iter().chain(0..FIRST_GUESSES).collect(), Coverage::Partial),
    }
}

/// A value beyond which the guard of `all1 x: guard => F`, or the body of `ex1 x`, is false.
fn upper_bound(evaluator: &mut dyn Context, quantifier: Quantifier, var: &Var, body: &Expr) -> Option<i64> {
    let guard = match (quantifier, body.kind()) {
        (Quantifier::Exists, _) => body,
        (Quantifier::All, Kind::Implies(guard, _) | Kind::Not(guard)) => guard,
        (Quantifier::All, _) => return None,
    };
    let bounds = guard.conjuncts().iter().filter_map(|conjunct| {
        let (small, large) = match conjunct.kind() {
            Kind::Compare(Comparison::Lt | Comparison::Le | Comparison::Eq, small, large)
            | Kind::Compare(Comparison::Gt | Comparison::Ge, large, small)
            | Kind::Member(small, large) => (small, large),
            _ => return None,
        };
        if small.as_var() != Some(var) || large.mentions(var) {
            return None;
        }
        match evaluator.value(large).ok()? {
            Value::Set(set) => Some(set.last().copied().unwrap_or(-1)),
            other => other.as_int(),
        }
    });
    bounds.min()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    slope: i64,
    offset: i64,
}

type Lines = BTreeSet<Line>;

fn level_lines(offsets: impl IntoIterator<Item = i64>) -> Lines {
    offsets.into_iter().map(|offset| Line { slope: 0, offset }).collect()
}

/// Each method gives `None` where the argument in the header does not apply.
struct Scan<'a> {
    evaluator: &'a mut dyn Context,
    var: &'a Var,
    /// Variables quantified inside the body, with the lines of their elements when they range over a set.
    inner: Vec<(Var, Option<Lines>)>,
    /// Rounded down, and never negative.
    crossings: BTreeSet<i64>,
    period: i64,
}

impl Scan<'_> {
    fn is_fixed(&self, expr: &Expr) -> bool {
        !expr.mentions(self.var) && self.inner.iter().all(|(inner, _)| !expr.mentions(inner))
    }

    fn formula(&mut self, formula: &Expr) -> Option<()> {
        let moving = |(inner, lines): &(Var, Option<Lines>)| {
            lines.iter().flatten().any(|line| line.slope != 0) && formula.mentions(inner)
        };
        if !formula.mentions(self.var) && !self.inner.iter().any(moving) {
            return Some(());
        }
        match formula.kind() {
            Kind::Quantified(_, inner, _) if inner == self.var => None,
            Kind::Let(..) => None,
            Kind::Apply(..) => self.formula(&formula.expanded()?),
            Kind::Quantified(quantifier, inner, body) => {
                let domain = split_domain(*quantifier, inner, body).and_then(|(set, _)| self.lines(&set));
                self.inner.push((inner.clone(), domain));
                let result = self.formula(body);
                self.inner.pop();
                result
            }
            Kind::Compare(_, a, b) | Kind::Member(a, b) | Kind::Subset(a, b) => {
                let lines = &self.lines(a)? | &self.lines(b)?;
                self.cross(&lines)
            }
            // Go on after a failure: the other crossings are still good guesses.
            _ => {
                let failures = formula.operands().filter(|operand| self.formula(operand).is_none()).count();
                (failures == 0).then_some(())
            }
        }
    }

    fn cross(&mut self, lines: &Lines) -> Option<()> {
        let sloped: Vec<&Line> = lines.iter().filter(|line| line.slope != 0).collect();
        if sloped.len() * lines.len() > MOST * 50 {
            return None;
        }
        self.evaluator.count_instances(sloped.len() * lines.len()).ok()?;
        for a in sloped {
            for b in lines.iter().filter(|b| b.slope != a.slope) {
                let (rise, run) = (b.offset.checked_sub(a.offset)?, a.slope.checked_sub(b.slope)?);
                rise.checked_div(run)?;
                self.crossings.insert(Integer::div_floor(&rise, &run).max(0));
            }
        }
        Some(())
    }

    /// The lines that a number follows, or that the elements of a set follow.
    fn lines(&mut self, term: &Expr) -> Option<Lines> {
        if matches!(term.sort(), Sort::Enum(_)) && matches!(term.kind(), Kind::Var(_) | Kind::Label(_)) {
            return Some(Lines::new());
        }
        if self.is_fixed(term) {
            return Some(match self.evaluator.value(term).ok()? {
                Value::Set(elements) => level_lines(elements),
                Value::Fraction(_) => return None,
                other => level_lines(other.as_int()),
            });
        }
        let lines = match term.kind() {
            Kind::Var(var) if var == self.var => Lines::from([Line { slope: 1, offset: 0 }]),
            Kind::Var(var) => self.inner.iter().rev().find(|(inner, _)| inner == var)?.1.clone()?,
            Kind::If(condition, then, otherwise) => {
                self.formula(condition)?;
                &self.lines(then)? | &self.lines(otherwise)?
            }
            Kind::Apply(..) => self.lines(&term.expanded()?)?,
            Kind::Add(a, b) => self.pairwise(a, b, i64::checked_add)?,
            Kind::Sub(a, b) => self.pairwise(a, b, i64::checked_sub)?,
            Kind::ByConstant(Arithmetic::Times, a, factor) => {
                let scale = |line: &Line| {
                    Some(Line { slope: line.slope.checked_mul(*factor)?, offset: line.offset.checked_mul(*factor)? })
                };
                self.lines(a)?.iter().map(scale).collect::<Option<_>>()?
            }
            Kind::ByConstant(Arithmetic::Mod, a, modulus) if *modulus <= MOST as i64 => {
                self.lines(a)?;
                self.period = Some(self.period.lcm(modulus)).filter(|period| *period <= MOST as i64)?;
                level_lines(0..*modulus)
            }
            // Which elements are in a set, and which is least, changes only where they cross each other or 0.
            Kind::Extreme(..) | Kind::SetLiteral(_) | Kind::Combine(..) => {
                let mut lines = level_lines([0]);
                for operand in term.operands() {
                    lines.append(&mut self.lines(operand)?);
                }
                self.cross(&lines)?;
                lines
            }
            _ => return None,
        };
        Some(lines)
    }

    fn pairwise(&mut self, a: &Expr, b: &Expr, combine: fn(i64, i64) -> Option<i64>) -> Option<Lines> {
        let (a, b) = (self.lines(a)?, self.lines(b)?);
        if a.len() * b.len() > MOST {
            return None;
        }
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
        pairs
            .map(|(a, b)| Some(Line { slope: combine(a.slope, b.slope)?, offset: combine(a.offset, b.offset)? }))
            .collect()
    }
}
