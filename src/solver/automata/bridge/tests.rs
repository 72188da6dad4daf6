//! Random formulas against the evaluator, with each optimisation on and off.

use super::*;
use crate::budget::{Limits, Stop, Work};
use crate::logic::{Arithmetic, Quantifier, Type, Var, VarId};
use crate::testing::formulas::{Features, Formulas, small_model};

fn model(formula: &Expr) -> Result<Option<Valuation>, Unknown> {
    find_model(formula, &Limits::default().budget())
}

fn var(id: u32, name: &str, ty: Type) -> Expr {
    Expr::from(&Var::new(VarId::State(id), name, ty))
}

/// Checks each formula as it is and at one valuation, and returns the share of them that was decided.
fn agrees_with_the_evaluator(features: Features, seeds: u64) -> f64 {
    let mut decided = 0;
    for seed in 0..seeds {
        let mut random = Formulas::new(seed, features);
        let formula = random.formula(3);
        let options = Options::variants()[seed as usize % Options::variants().len()];
        let budget = Limits::default().budget();
        let solve = |formula: &Expr| budget.within(Work::millis(40), || find_model_with(formula, options, &budget));
        match solve(&formula) {
            Ok(Some(values)) => {
                assert!(values.keys().eq(&formula.free_variables()), "seed {seed}: {formula}");
                assert!(values.iter().all(|(var, value)| var.ty().contains(value)), "seed {seed}: {formula}");
                assert_ne!(formula.holds(&values), Ok(false), "seed {seed}: {formula} at {values:?}");
            }
            Ok(None) => assert_eq!(small_model(&formula, 3), None, "seed {seed}: {formula}"),
            Err(_) => continue,
        }
        decided += 1;
        let values = random.valuation(4);
        let Ok(truth) = formula.holds(&values) else { continue };
        // Not as equations, which would be substituted before the formula is coded.
        let pin = |(var, value): (&Var, _)| match (Expr::from(var), Expr::from(value)) {
            (var, value) if value.as_int().is_some() => {
                Expr::and([var.clone().at_most(value.clone()), value.at_most(var)])
            }
            (var, value) if var.sort() == crate::logic::Sort::Set => {
                Expr::and([var.clone().subset_of(value.clone()), value.subset_of(var)])
            }
            (var, value) => var.equals(value),
        };
        if let Ok(found) = solve(&Expr::and(values.iter().map(pin).chain([formula.clone()]))) {
            assert_eq!(found.is_some(), truth, "seed {seed}: {formula} at {values:?}");
        }
    }
    f64::from(decided) / seeds as f64
}

#[test]
fn linear_arithmetic_with_quantifiers() {
    let features = Features { linear: true, quantifiers: true, ..Features::default() };
    assert!(agrees_with_the_evaluator(features, 600) > 0.96);
}

#[test]
fn sets_with_quantifiers_of_both_orders() {
    let features = Features { sets: true, quantifiers: true, set_quantifiers: true, linear: false };
    assert!(agrees_with_the_evaluator(features, 600) > 0.96);
}

#[test]
fn sets_with_arithmetic_are_decided_rightly_or_not_at_all() {
    let features = Features { sets: true, quantifiers: true, linear: true, set_quantifiers: false };
    assert!(agrees_with_the_evaluator(features, 600) > 0.6);
}

#[test]
fn large_constants_cost_their_logarithm() {
    let (x, y) = (var(0, "x", Type::Nat), var(1, "y", Type::Range(-5_000_000_000, 5_000_000_000)));
    let gap = |least: i64| {
        let bounds = [x.clone().offset(least).at_most(y.clone()), Expr::int(1_000_000_000).at_most(x.clone())];
        let budget = Limits::default().budget();
        budget.within(Work::millis(50), || find_model(&Expr::and(bounds), &budget)).unwrap()
    };
    assert!(gap(4_000_000_000).is_some() && gap(4_000_000_001).is_none());
}

#[test]
fn a_sum_of_tied_numbers_is_named_unless_one_is_bounded() {
    let (x, y, set) = (var(0, "x", Type::Nat), var(1, "y", Type::Nat), var(2, "S", Type::Set));
    let sum = x.clone().plus(y.clone()).member_of(set.clone());
    let error = model(&sum).unwrap_err().to_string();
    assert!(error.contains("`x + y in S`"), "{error}");
    let bounded = Expr::and([sum, y.at_most(Expr::int(7)), Expr::int(9).at_most(x)]);
    assert_eq!(bounded.holds(&model(&bounded).unwrap().unwrap()), Ok(true));
}

#[test]
fn a_tied_number_may_be_taken_modulo_a_constant() {
    let (i, set) = (Var::new(VarId::Bound(0), "i", Type::Nat), var(0, "S", Type::Set));
    let all_are = |modulus, remainder| {
        let fits = Expr::from(&i).by_constant(Arithmetic::Mod, modulus).equals(Expr::int(remainder));
        Expr::quantified(Quantifier::All, i.clone(), Expr::from(&i).member_of(set.clone()).implies(fits))
    };
    let not_empty = !set.clone().equals(Expr::set([]));
    assert!(model(&Expr::and([all_are(50, 7), all_are(4, 1), not_empty.clone()])).unwrap().is_some());
    assert!(model(&Expr::and([all_are(50, 7), all_are(4, 2), not_empty])).unwrap().is_none());
}

#[test]
fn a_limit_names_the_part_that_grew() {
    let (x, set) = (var(0, "x", Type::Nat), var(1, "S", Type::Set));
    let formula = Expr::and([x.clone().offset(-60).member_of(set), Expr::int(1).at_most(x)]);
    let budget = Limits::default().budget();
    let answer = budget.within(Work::millis(20), || find_model(&formula, &budget));
    assert_eq!(answer, Err(Unknown::Stopped(Stop::Exhausted, Some("x - 60 in S".to_string()))));
}
