//! The evaluator, substitution and the printer, on random formulas.

use super::{EvalError, Expr, Valuation, Var, VarId};
use crate::budget::{Limits, Work};
use crate::solver::{Answer, Strategy, decide};
use crate::testing::formulas::{Features, Formulas, QUANTIFIED, SETS, unrolled};
use crate::testing::models;

const EVERYTHING: Features = Features { linear: true, set_quantifiers: true, ..SETS };

/// Calls `judge` on formulas with values for their variables, and gives how often it and the evaluator both decided.
fn verdicts_shared(features: Features, count: u64, judge: impl Fn(&Expr, &Valuation) -> Option<bool>) -> usize {
    let shared = (0..count).filter_map(|seed| {
        let mut formulas = Formulas::new(seed, features);
        let (formula, values) = (formulas.formula(3), formulas.valuation(4));
        let (own, other) = (formula.holds(&values).ok()?, judge(&formula, &values)?);
        assert_eq!(own, other, "seed {seed}: {formula} at {values:?}");
        Some(())
    });
    shared.count()
}

#[test]
fn a_quantifier_means_what_its_instances_say() {
    // Offsets are at most 2 and values at most 4, so nothing changes beyond these numbers.
    let written_out = |formula: &Expr, values: &Valuation| unrolled(formula, 20, 10).holds(values).ok();
    assert!(verdicts_shared(QUANTIFIED, 1000, written_out) > 900);
    assert!(verdicts_shared(SETS, 1000, written_out) > 900);
}

#[test]
fn the_evaluator_agrees_with_the_automata() {
    let budget = Limits::default().budget();
    let by_automata = |formula: &Expr, values: &Valuation| {
        let closed = formula.with_values(values);
        match budget.within(Work::millis(100), || decide(&closed, Strategy::Automata, &budget).answer) {
            Answer::Unknown(_) => None,
            answer => Some(answer == Answer::Valid),
        }
    };
    assert!(verdicts_shared(Features { linear: true, ..QUANTIFIED }, 2000, by_automata) > 1600);
    assert!(verdicts_shared(EVERYTHING, 2000, by_automata) > 1200);
}

#[test]
fn substituting_a_term_is_assigning_its_value_even_if_a_binder_has_its_variable() {
    for seed in 0..2000 {
        let mut formulas = Formulas::new(seed, EVERYTHING);
        let (formula, mut values, x) = (formulas.formula(3), formulas.valuation(3), formulas.variables()[1].clone());
        let capturable = Var::new(VarId::Bound(seed as u32 % 3), "i", x.ty().clone());
        values.insert(capturable.clone(), formulas.valuation(3)[&x].clone());
        let term = Expr::from(&capturable).plus(Expr::from(&x));
        let substituted = formula.replace(&x, &term).holds(&values);
        values.insert(x, term.evaluate(&values).expect("a small sum"));
        let assigned = formula.holds(&values);
        let undecided = [&substituted, &assigned].contains(&&Err(EvalError::Undecided));
        assert!(undecided || substituted == assigned, "seed {seed}: {formula}");
    }
}

#[test]
fn a_printed_formula_parses_back_to_one_that_prints_and_evaluates_the_same() {
    for seed in 0..1000 {
        let mut formulas = Formulas::new(seed, Features { sets: seed % 2 == 0, ..EVERYTHING });
        let (formula, values) = (formulas.formula(3), formulas.valuation(3));
        let declarations: String = values.keys().map(|var| format!("var {var}: {}\n", var.ty())).collect();
        let parsed = models::formula(&declarations, &formula.to_string());
        let value_of = |var: &Var| values.iter().find(|(own, _)| own.name() == var.name()).map(|(_, it)| it.into());
        if let (Ok(own), Ok(other)) = (formula.holds(&values), parsed.substitute(&value_of).holds(&values)) {
            assert_eq!(own, other, "seed {seed}: {formula}");
        }
        assert_eq!(parsed.to_string(), formula.to_string(), "seed {seed}");
    }
}
