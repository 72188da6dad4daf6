//! The evaluator, substitution and the printer, on random formulas.

mod numbers;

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

#[test]
fn tidying_keeps_the_meaning() {
    assert!(verdicts_shared(EVERYTHING, 2000, |formula, values| formula.tidied().holds(values).ok()) > 1200);
    let tidied = |text| models::formula("var p, q: bool", text).tidied().to_string();
    assert_eq!(tidied("if (if p then 1 else 0) = 1 then true else q & q"), "p | q");
}

#[test]
fn a_count_over_an_index_is_printed_as_one() {
    let declarations = "var i, x1, x2: nat  var a[k in 0..3]: nat  automaton P[k in 1..3] { location Out, In }";
    let printed = |text| models::formula(declarations, text).to_string();
    for text in [
        "(count i in 1..3: P[i].In) <= 1",
        "(count j in 1..2: a[j] > i + j & P[3].In) = i",
        "x1 - (count i in 0..3: a[i] = 1) > 0",
        "(if x1 = 1 then 1 else 0) + (if x2 = 2 then 1 else 0) = 1",
        "(if P[1].In then 1 else 0) + (if P[3].In then 1 else 0) = 1",
        "(if a[1] = 0 then 1 else 0) + (if a[2] = 2 then 1 else 0) = 1",
    ] {
        assert_eq!(printed(text), text);
    }
}

#[test]
fn an_atom_reads_beyond_a_queue_only_by_saying_so() {
    let declarations = "var q: queue 3 of 0..2  var r: queue 2 of 0..2";
    let variables = models::load(declarations).network.variables;
    let var = |text: &str| &variables.iter().find(|it| it.var.to_string() == text).expect("a variable").var;
    let [len, q0, q2, r0, r1] = ["len(q)", "q[0]", "q[2]", "r[0]", "r[1]"].map(|text| Expr::from(var(text)));
    let atoms = [
        q2.clone().at_most(Expr::int(1)),
        Expr::int(0).less_than(q2.clone()),
        len.at_most(q2.clone()),
        q2.clone().less_than(q0.clone()),
        q0.plus(r0).at_most(q2.plus(r1)),
    ];
    let texts = atoms.each_ref().map(|atom| atom.as_it_reads().to_string());
    assert_eq!(texts[..3], ["len(q) <= 2 | q[2] <= 1", "0 < q[2]", "len(q) = 0 | len(q) <= q[2]"]);
    let blank = |var: &Var| Some(Expr::or([var.is_held()?, Expr::from(var).equals(Expr::int(0))]));
    let are_blank = Expr::and(variables.iter().filter_map(|it| blank(&it.var)));
    for (atom, text) in atoms.into_iter().zip(texts) {
        let is_same = are_blank.clone().implies(atom.iff(models::formula(declarations, &text)));
        assert_eq!(decide(&is_same, Strategy::Auto, &Limits::default().budget()).answer, Answer::Valid, "{text}");
    }
}
