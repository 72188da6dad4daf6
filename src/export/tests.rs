//! Random formulas go to MONA and Z3 through the exports. That tests the exports and the solver against each other.

use super::{Format, Statement};
use crate::budget::{Limits, Work};
use crate::logic::Expr;
use crate::solver::{Answer, Strategy, decide};
use crate::testing::formulas::{DIFFERENCES, Features, Formulas, LINEAR, QUANTIFIED, SETS};
use crate::testing::tools::{installed, output_of};

/// `None` if the format cannot express the statement or the tool cannot decide it.
fn outside_opinion(statement: &Statement, format: Format) -> Option<bool> {
    let text = statement.text(format).ok()?;
    let output = match format {
        Format::Mona => output_of("mona", &["-q"], &text),
        Format::Smtlib => output_of("z3", &["-smt2", "rlimit=100000", "-T:2"], &text),
    };
    match output.lines().next().unwrap_or_default() {
        "Formula is valid" | "unsat" => Some(true),
        line if line == "sat" || output.contains("A counter-example") => Some(false),
        "unknown" | "timeout" => None,
        _ => panic!("{output}\n{text}"),
    }
}

/// How many of `count` statements both sides decided. Both answers must be among them.
fn agreements(format: Format, features: Features, count: u64) -> u64 {
    let budget = Limits::default().budget();
    let mut agreed = [0, 0];
    for seed in 0..count {
        let mut formulas = Formulas::new(seed, features);
        let hypotheses = (0..2).map(|_| ("given".to_owned(), formulas.formula(2))).collect();
        let statement = Statement { title: "A test".to_owned(), hypotheses, conclusion: formulas.formula(3) };
        let given = Expr::and(statement.hypotheses.iter().map(|(_, hypothesis)| hypothesis.clone()));
        let formula = given.implies(statement.conclusion.clone());
        let answer = budget.within(Work::millis(500), || decide(&formula, Strategy::Auto, &budget).answer);
        if let (Some(valid), Answer::Valid | Answer::Invalid(_)) = (outside_opinion(&statement, format), &answer) {
            assert_eq!(answer == Answer::Valid, valid, "seed {seed}: {formula}");
            agreed[usize::from(valid)] += 1;
        }
    }
    assert!(agreed.iter().all(|&of_one_kind| of_one_kind > 0), "{agreed:?}");
    agreed.iter().sum()
}

#[test]
fn mona_agrees_with_the_solver() {
    if installed("mona") {
        assert_eq!(agreements(Format::Mona, QUANTIFIED, 100), 100);
        assert_eq!(agreements(Format::Mona, Features { set_quantifiers: true, ..SETS }, 200), 200);
        assert!(agreements(Format::Mona, LINEAR, 200) > 80);
    }
}

#[test]
fn z3_agrees_with_the_solver() {
    if installed("z3") {
        assert_eq!(agreements(Format::Smtlib, DIFFERENCES, 20), 20);
        assert_eq!(agreements(Format::Smtlib, LINEAR, 60), 60);
        assert!(agreements(Format::Smtlib, Features { linear: true, ..QUANTIFIED }, 40) > 30);
        assert!(agreements(Format::Smtlib, Features { set_quantifiers: true, ..SETS }, 40) > 20);
    }
}
