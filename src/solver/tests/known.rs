//! Formulas whose answer is known, each of a kind that some part of the fast paths exists for.

use crate::budget::{Limits, Work};
use crate::logic::{Expr, Value};
use crate::solver::{Answer, Decision, Engine, Satisfiability, Session, Strategy, decide};
use crate::testing::models;

fn formula(text: &str) -> Expr {
    models::formula("var x, y, z: nat  var r: -3..3  var A, B: set  var p: bool", text)
}

fn decision(text: &str) -> (Decision, Work) {
    let budget = Limits::default().budget();
    (budget.within(Work::millis(2000), || decide(&formula(text), Strategy::Auto, &budget)), budget.spent())
}

#[test]
fn valid_formulas_are_proved_by_the_engine_meant_for_them() {
    let arithmetic = [
        "x < y & y < z => x + 2 <= z",
        "x + y <= z & z <= x => y = 0",
        "2 * x ~= 2 * y + 1",
        "3 * x + 3 * y = z => z ~= 3 * r + 1",
        "x mod 2 = 0 => (x + 2) mod 2 = 0",
        "y = x + 1 & y mod 30 > 0 => y mod 30 = x mod 30 + 1",
        "y <= x <= y + 9 & y mod 30 = 0 => x mod 10 = x mod 30",
        "x mod 6 = 3 => x mod 2 = 1",
        "(r - 5) div 2 < 0 & (r - 5) mod 2 >= 0",
        "(if p then x else y) <= x + y",
    ];
    let instantiation = [
        "ex1 i: i > x + 1000000",
        "all1 i: ex1 j: j = 2 * i + x",
        "x mod 2 = 0 => ex1 i: 2 * i = x",
        "x = y & x in A => y in A",
        "r < 0 => r notin A",
        "A = {} => min A = 0 & max A = 0",
        "x in A => min A <= x <= max A",
        "(all1 i, j in A: i < j => i + 5000 <= j) & x in A => x + 4999 notin A",
        "(all1 i: i in B <=> i + 1 in A) & (all1 i in A: i <= x) => all1 i in B: i < x",
        "ex2 X: X = A union {x}",
        "~(A ~= {} & all1 i in A: i + 1 in A)",
    ];
    for (texts, engine) in [(&arithmetic[..], Engine::Arithmetic), (&instantiation[..], Engine::Instantiation)] {
        for text in texts {
            assert_eq!(decision(text).0, Decision { answer: Answer::Valid, engine }, "{text}");
        }
    }
}

#[test]
fn false_formulas_get_counterexamples_without_the_automata() {
    let texts = [
        "x < y & y < z => x + 3 <= z",
        "7 * x + 11 * y ~= 1000003",
        "x div 2 <= 9000000000000000",
        "ex1 i: 2 * i = x",
        "x in A => min A = x",
        "(all1 i, j in A: i < j => i + 5000 <= j) & x in A => x + 5000 notin A",
        "(all1 i in A: ex1 j in B: i < j <= i + 9000) & (all1 j in B: ex1 i in A: i + 7000 <= j) => A = {}",
    ];
    for text in texts {
        let (Decision { answer: Answer::Invalid(values), engine }, _) = decision(text) else { panic!("{text}") };
        assert_eq!(formula(text).holds(&values), Ok(false), "{text}");
        assert_ne!(engine, Engine::Automata, "{text}");
    }
}

#[test]
fn numbers_beyond_64_bits_never_give_a_wrong_answer() {
    let large = i64::MAX;
    for text in [
        format!("~(x >= {large} & y > x)"),
        format!("~(x >= {large} & y >= x + {large} & z >= y + {large})"),
        format!("x div 2 <= {large}"),
        format!("{large} * x + y ~= {large} * z + 2 * y + 1"),
        format!("~(x > {large} & x in A)"),
    ] {
        assert_ne!(decision(&text).0.answer, Answer::Valid, "{text}");
    }
    assert_eq!(decision(&format!("x >= y + {large} => x > y")).0.answer, Answer::Valid);
    let Answer::Unknown(why) = decision(&format!("y = 1000000 * x => y < {large}")).0.answer else { panic!() };
    assert_eq!(why.to_string(), "a number does not fit in 64 bits");
}

#[test]
fn work_does_not_depend_on_the_size_of_the_constants() {
    let work = |k: i64| {
        let spaced = |set: &str| format!("(all1 i, j in {set}: i < j => i + {k} <= j)");
        decision(&format!("{} & max A + {k} <= x & B = A union {{x}} => {}", spaced("A"), spaced("B")))
    };
    assert_eq!(work(50).0.answer, Answer::Valid);
    assert_eq!(work(50), work(50_000_000_000));
}

#[test]
fn a_count_is_set_against_time_at_any_rate() {
    for k in [100i64, 1000, 1_000_000, 1_000_000_000] {
        // The first bound gives z >= 14, and the second z <= 200 - start.
        let bounds = format!("x <= y + {} * z + {} & x < y + z + {}", 10 * k, 68 * k, 201 * k - 20);
        for (start, is_valid) in [(186, false), (187, true)] {
            let claim = format!("{bounds} => x ~= y + {k} * z + {}", start * k);
            let Decision { answer, engine } = decision(&claim).0;
            assert_eq!((answer == Answer::Valid, engine), (is_valid, Engine::Arithmetic), "{claim}");
        }
    }
}

#[test]
fn a_core_leaves_out_what_is_irrelevant_and_a_model_is_least() {
    let (mut session, budget) = (Session::new(Strategy::Auto), Limits::default().budget());
    session.assume(&formula("x + 3 <= y"));
    let assumptions = ["p", "x >= 4", "z > y | ~p", "y < 7"].map(formula);
    assert_eq!(session.check(&assumptions, &budget), Satisfiability::Unsat(vec![1, 3]));
    let Satisfiability::Sat(model) = session.check(&assumptions[..3], &budget) else { panic!("there is a model") };
    assert_eq!(Vec::from_iter(model.into_values()), [Value::Int(4), Value::Int(7), Value::Int(8), Value::Bool(true)]);
}

#[test]
fn facts_that_only_whole_numbers_refute_stay_refuted() {
    let (mut session, budget) = (Session::new(Strategy::Auto), Limits::default().budget());
    session.assume(&formula("x + y = 1 & x = y"));
    for assumption in ["p | z > 3", "z = 9", "true"] {
        assert_eq!(session.check(&[formula(assumption)], &budget), Satisfiability::Unsat(Vec::new()));
    }
}

#[test]
fn a_long_sum_of_cases_is_counted_exactly() {
    let flags: String = (0..14).map(|i| format!("var b{i}: bool ")).collect();
    let sum = (0..14).map(|i| format!("(if b{i} then {} else 0)", 1 << i)).collect::<Vec<_>>().join(" + ");
    let answer = |claim: String| decide(&models::formula(&flags, &claim), Strategy::Auto, &Limits::default().budget());
    assert_eq!(answer(format!("{sum} >= 8192 <=> b13")).answer, Answer::Valid);
    assert!(matches!(answer(format!("{sum} ~= 12345")).answer, Answer::Invalid(_)));
}

#[test]
fn old_questions_do_not_slow_new_ones() {
    let (mut session, budget) = (Session::new(Strategy::Auto), Limits::default().budget());
    let [x, y, z] =
        ["x = 0", "y = 0", "z = 0"].map(|text| formula(text).operands().next().cloned().expect("a variable"));
    let mut ask = |numbers: std::ops::Range<i64>| {
        let before = budget.spent().0;
        for k in numbers {
            let question = Expr::or([x.clone().offset(k).equals(y.clone()), y.clone().offset(k).equals(z.clone())]);
            assert!(matches!(session.check(&[question], &budget), Satisfiability::Sat(_)));
        }
        budget.spent().0 - before
    };
    let (early, _, late) = (ask(0..500), ask(500..3000), ask(3000..3500));
    assert!(late < 2 * early, "{early} steps, then {late}");
}
