//! Reading formulas as comparisons of linear sums.

use crate::logic::{Arithmetic, Comparison, Expr, Frame, Kind, Linear, Sort, Valuation, Var};

/// Each conditional doubles an atom, so an atom with more, in its conditions too, is left as it is.
const MOST_CONDITIONALS: usize = 6;

/// An equivalent formula in which `if` chooses between formulas only.
pub fn lift_conditionals(formula: &Expr) -> Expr {
    let (Kind::Compare(..) | Kind::Member(..) | Kind::Subset(..)) = formula.kind() else {
        return formula.map_operands(lift_conditionals);
    };
    if formula.contains(&|part| matches!(part.kind(), Kind::Let(..))) {
        return formula.clone();
    }
    let mut conditions: Vec<&Expr> = Vec::new();
    formula.walk(&mut |part| conditions.extend(part.operands().take(usize::from(matches!(part.kind(), Kind::If(..))))));
    match conditions.first() {
        Some(condition) if conditions.len() <= MOST_CONDITIONALS => {
            let branch = |truth| lift_conditionals(&assuming(formula, condition, truth));
            let condition = lift_conditionals(condition);
            Expr::or([Expr::and([condition.clone(), branch(true)]), Expr::and([!condition, branch(false)])])
        }
        _ => formula.clone(),
    }
}

fn assuming(term: &Expr, condition: &Expr, truth: bool) -> Expr {
    match term.kind() {
        Kind::If(own, then, otherwise) if own == condition => {
            assuming(if truth { then } else { otherwise }, condition, truth)
        }
        Kind::Quantified(..) | Kind::Let(..) => term.clone(),
        _ => term.map_operands(|operand| assuming(operand, condition, truth)),
    }
}

/// Every comparison of numbers in `formula`, as `left - right` against 0. Those that overflow are left out.
pub fn comparisons(formula: &Expr) -> Vec<(Comparison, Linear)> {
    let mut found = Vec::new();
    formula.walk(&mut |node| {
        if let Kind::Compare(comparison, left, right) = node.kind()
            && left.sort() == Sort::Int
        {
            found.extend(Linear::difference(left, right).map(|difference| (*comparison, difference)));
        }
    });
    found
}

/// `sum` as `slope * var + rest`, if `var` is not inside any other of its atoms.
pub(super) fn split(sum: &Linear, var: &Var) -> Option<(i64, Linear)> {
    let (own, terms): (Vec<_>, Vec<_>) = sum.terms.iter().cloned().partition(|(atom, _)| atom.as_var() == Some(var));
    let slope = own.first().map_or(0, |(_, slope)| *slope);
    terms.iter().all(|(atom, _)| !atom.mentions(var)).then_some((slope, Linear { terms, constant: sum.constant }))
}

/// The `var` at which `slope * var + rest` is 0, for a slope of 1 or -1.
fn zero_of(slope: i64, rest: &Linear) -> Option<Expr> {
    let mut sum = Expr::int(0);
    for (atom, coefficient) in &rest.terms {
        sum = sum.plus(atom.clone().by_constant(Arithmetic::Times, coefficient.checked_mul(-slope.signum())?));
    }
    (slope.unsigned_abs() == 1).then_some(sum.offset(rest.constant.checked_mul(-slope.signum())?))
}

/// The value that `conjunct` gives to `var`, if it is an assignment.
pub fn solve_for(conjunct: &Expr, var: &Var) -> Option<Expr> {
    let is_var = |side: &Expr| side.as_var() == Some(var);
    match conjunct.kind() {
        Kind::Var(own) => (own == var).then(|| Expr::bool(true)),
        Kind::Not(inner) => is_var(inner).then(|| Expr::bool(false)),
        Kind::Iff(a, b) | Kind::Compare(Comparison::Eq, a, b) => {
            if is_var(a) && !b.mentions(var) {
                Some(b.clone())
            } else if is_var(b) && !a.mentions(var) {
                Some(a.clone())
            } else if a.sort() == Sort::Int {
                split(&Linear::difference(a, b)?, var).and_then(|(slope, rest)| zero_of(slope, &rest))
            } else {
                None
            }
        }
        _ => None,
    }
}

/// The variables of `frame` that a conjunct of `formula` sets to a constant.
pub fn constants_in(formula: &Expr, frame: Frame) -> Valuation {
    let constant = |conjunct: &Expr| {
        let var = conjunct.free_variables().into_iter().find(|var| var.frame() == frame)?;
        let value = solve_for(conjunct, &var)?.evaluate(&Valuation::new()).ok()?;
        Some((var, value))
    };
    formula.conjuncts().iter().rev().filter_map(constant).collect()
}

/// Terms for the values of `time` at which an atom of `formula` differs from what it was one tick earlier.
pub fn turning_points(formula: &Expr, time: &Var) -> Option<Vec<Expr>> {
    let mut turns = Vec::new();
    gather_turns(formula, time, &mut turns)?;
    Some(turns)
}

fn gather_turns(formula: &Expr, time: &Var, turns: &mut Vec<Expr>) -> Option<()> {
    match formula.kind() {
        _ if !formula.mentions(time) => {}
        Kind::Compare(comparison, left, right) if left.sort() == Sort::Int => {
            let (slope, rest) = split(&Linear::difference(left, right)?, time)?;
            let offsets: &[i64] = match comparison {
                _ if slope == 0 => return Some(()),
                Comparison::Eq | Comparison::Ne => &[0, 1],
                Comparison::Ge | Comparison::Lt => &[i64::from(slope < 0)],
                Comparison::Gt | Comparison::Le => &[i64::from(slope > 0)],
            };
            let zero = zero_of(slope, &rest)?;
            for turn in offsets.iter().map(|offset| zero.clone().offset(*offset)) {
                if !turns.contains(&turn) {
                    turns.push(turn);
                }
            }
        }
        Kind::Compare(..)
        | Kind::Member(..)
        | Kind::Subset(..)
        | Kind::Quantified(..)
        | Kind::Let(..)
        | Kind::Apply(..) => return None,
        _ => return formula.operands().try_for_each(|operand| gather_turns(operand, time, turns)),
    }
    Some(())
}

/// Terms for the values of `var` at which the two sides of a comparison in `formula` are equal.
pub fn boundaries(formula: &Expr, var: &Var) -> Vec<Expr> {
    let zero = |(_, sum): &(Comparison, Linear)| split(sum, var).and_then(|(slope, rest)| zero_of(slope, &rest));
    comparisons(formula).iter().filter_map(zero).collect()
}
