//! Equivalent formulas without existential quantifiers, where there are any. Zones cannot work with a quantifier.

use crate::budget::{Budget, Work};
use crate::logic::{Expr, Kind, Quantifier, Type, Var, VarId, unused_like};
use crate::solver::{Answer, Strategy, decide};
use crate::states::system::{lift_conditionals, solve_for, turning_points};

/// Elimination copies its formula, so past this size the quantifier stays.
const LARGEST_RESULT: u64 = 100_000;
const VALIDITY_WORK: Work = Work::millis(20);

pub fn without_quantifiers(formula: &Expr, budget: &Budget) -> Expr {
    inside_out(&formula.unfolded(), budget)
}

fn inside_out(formula: &Expr, budget: &Budget) -> Expr {
    let formula = formula.map_operands(|operand| inside_out(operand, budget));
    match formula.kind() {
        Kind::Quantified(Quantifier::Exists, var, body) => exists(var, body, budget),
        _ => formula.gathered(),
    }
}

fn exists(var: &Var, body: &Expr, budget: &Budget) -> Expr {
    if let Kind::Or(cases) = body.kind() {
        return Expr::or(cases.iter().map(|case| exists(var, case, budget)));
    }
    let (about, rest): (Vec<Expr>, Vec<Expr>) = body.conjuncts().iter().cloned().partition(|part| part.mentions(var));
    let about = Expr::and(about);
    let inner = match about.kind() {
        Kind::Bool(_) => about,
        Kind::Or(_) => exists(var, &about, budget),
        _ => eliminated(var, &about, budget),
    };
    Expr::and(rest.into_iter().chain([inner]))
}

/// Every conjunct of `body` mentions `var`.
fn eliminated(var: &Var, body: &Expr, budget: &Budget) -> Expr {
    let fits = |value: &Expr| var.ty().is_real() || !value.is_real();
    if let Some(value) = body.conjuncts().iter().find_map(|conjunct| solve_for(conjunct, var).filter(fits)) {
        return instance(var, body, &value);
    }
    let result = match (var.ty(), body.kind()) {
        (Type::Set, Kind::Quantified(Quantifier::Exists, inner, rest)) => {
            Some(Expr::quantified(Quantifier::Exists, inner.clone(), exists(var, rest, budget)))
        }
        (Type::Set | Type::Time, _) => None,
        _ if body.contains(&Expr::is_real) => None,
        _ => at_turning_points(var, body),
    };
    let result = result.unwrap_or_else(|| Expr::quantified(Quantifier::Exists, var.clone(), body.clone()));
    let answer = budget.within(VALIDITY_WORK, || decide(&result, Strategy::Auto, budget).answer);
    if answer == Answer::Valid { Expr::bool(true) } else { result }
}

/// The least witness is 0, or a number at which some comparison differs from what it is one below.
fn at_turning_points(var: &Var, body: &Expr) -> Option<Expr> {
    let body = lift_conditionals(body);
    let turns = turning_points(&body, var).filter(|turns| body.size() * turns.len() as u64 <= LARGEST_RESULT)?;
    Some(Expr::or([Expr::int(0)].iter().chain(&turns).map(|value| instance(var, &body, value))))
}

fn instance(var: &Var, body: &Expr, value: &Expr) -> Expr {
    let in_type = matches!(var.ty(), Type::Nat | Type::Time).then(|| Expr::int(0).at_most(value.clone()));
    tidy_throughout(&Expr::and(in_type.into_iter().chain([body.replace(var, value)])))
}

pub(super) fn tidy_throughout(formula: &Expr) -> Expr {
    formula.map_operands(tidy_throughout).gathered()
}

/// That `formula` holds now or after some delay, whether or not time is free to pass. `advances` picks `T` and the clocks.
pub fn after_some_delay(formula: &Expr, advances: &dyn Fn(&Var) -> bool, budget: &Budget) -> Expr {
    let delay = unused_like(&Var::new(VarId::Bound(0), "delay", Type::Nat), [formula]);
    exists(&delay, &formula.substitute(&|var| advances(var).then(|| Expr::from(var).plus((&delay).into()))), budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Limits;
    use crate::testing::formulas::{Features, Formulas, QUANTIFIED, SETS};

    #[test]
    fn the_result_is_equivalent_and_often_has_no_quantifier() {
        let budget = Limits::default().budget();
        let has_quantifier = |formula: &Expr| formula.contains(&|part| matches!(part.kind(), Kind::Quantified(..)));
        let mut freed = 0;
        for features in
            [QUANTIFIED, Features { linear: true, ..QUANTIFIED }, Features { set_quantifiers: true, ..SETS }]
        {
            for seed in 0..300 {
                let mut formulas = Formulas::new(seed, features);
                let formula = formulas.formula(3);
                let result = without_quantifiers(&formula, &budget);
                freed += usize::from(has_quantifier(&formula) && !has_quantifier(&result));
                for state in (0..20).map(|_| formulas.valuation(5)) {
                    if let (Ok(before), Ok(after)) = (formula.holds(&state), result.holds(&state)) {
                        assert_eq!(before, after, "{formula} became {result}, at {state:?}");
                    }
                }
            }
        }
        assert!(freed > 50, "{freed}");
    }
}
