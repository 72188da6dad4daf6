//! Random formulas: every model is evaluated, and every "unsatisfiable" is put to brute force.

use crate::budget::{Limits, Stop, Work};
use crate::logic::Expr;
use crate::solver::{Answer, Engine, Satisfiability, Session, Strategy, Unknown, decide, holds};
use crate::testing::formulas::{DIFFERENCES, Features, Formulas, LINEAR, QUANTIFIED, SETS, small_model};

#[derive(Debug, Default)]
struct Tally {
    sat: u32,
    unsat: u32,
    /// Answers that the fast paths did not give.
    slow: u32,
}

impl Tally {
    fn confirm(&mut self, answer: &Satisfiability, engine: Engine, facts: &[Expr], assumptions: &[Expr]) {
        let all = || facts.iter().chain(assumptions);
        let whole = Expr::and(all().cloned());
        self.slow += u32::from(engine == Engine::Automata);
        match answer {
            Satisfiability::Sat(model) => {
                self.sat += 1;
                assert!(all().flat_map(Expr::free_variables).all(|var| var.ty().contains(&model[&var])));
                assert_ne!(holds(&whole, model, &Limits::default().budget()), Ok(false), "{whole} at {model:?}");
            }
            Satisfiability::Unsat(core) => {
                self.unsat += 1;
                let core = Expr::and(facts.iter().chain(core.iter().map(|&i| &assumptions[i])).cloned());
                let largest = if engine == Engine::Arithmetic { 6 } else { 2 };
                assert_eq!(small_model(&core, largest), None, "{core}");
            }
            Satisfiability::Unknown(_) => assert_eq!(engine, Engine::Automata, "{whole}"),
        }
    }
}

/// Asks each session many questions drawn from a pool, with a fact now and then, and some cut short.
fn interrogate(features: Features, sessions: u64) -> Tally {
    let mut tally = Tally::default();
    let budget = Limits::default().budget();
    for seed in 0..sessions {
        let mut formulas = Formulas::new(seed, features);
        let pool: Vec<Expr> = (0..16).map(|i| formulas.formula(1 + i % 3)).collect();
        let mut rng = formulas.rng.fork();
        let (mut session, mut facts) = (Session::new(Strategy::Auto), Vec::new());
        for _ in 0..20 {
            let signed = |_| Some(pool[rng.usize(..16)].clone()).map(|it| if rng.bool() { !it } else { it });
            let mut assumptions: Vec<Expr> = (0..4).filter_map(signed).collect();
            if rng.u8(..12) == 0 {
                facts.extend(assumptions.pop().inspect(|fact| session.assume(fact)));
            }
            let work = if rng.u8(..4) == 0 { Work(rng.u64(..1500)) } else { Work::millis(200) };
            match budget.within(work, || session.check(&assumptions, &budget)) {
                Satisfiability::Unknown(Unknown::Stopped(Stop::Exhausted, _)) if work < Work::millis(1) => {}
                Satisfiability::Unknown(Unknown::Stopped(..)) => tally.slow += 1,
                answer => tally.confirm(&answer, session.engine(), &facts, &assumptions),
            }
        }
    }
    assert!(tally.sat.min(tally.unsat) > (tally.sat + tally.unsat) / 10, "{tally:?}");
    tally
}

#[test]
fn differences_never_need_the_automata() {
    assert_eq!(interrogate(DIFFERENCES, 100).slow, 0);
}

#[test]
fn linear_arithmetic_seldom_needs_the_automata() {
    assert!(interrogate(LINEAR, 100).slow < 10);
}

#[test]
fn quantifiers_over_numbers_seldom_need_the_automata() {
    assert!(interrogate(QUANTIFIED, 60).slow < 20);
    assert!(interrogate(Features { linear: true, ..QUANTIFIED }, 40).slow < 40);
}

#[test]
fn sets_under_quantifiers_seldom_need_the_automata() {
    assert!(interrogate(SETS, 60).slow < 60);
}

#[test]
fn quantifiers_over_sets_get_no_wrong_answer() {
    interrogate(Features { set_quantifiers: true, ..SETS }, 20);
}

#[test]
fn the_two_strategies_agree() {
    let budget = Limits::default().budget();
    let all =
        [DIFFERENCES, LINEAR, Features { linear: true, ..QUANTIFIED }, Features { set_quantifiers: true, ..SETS }];
    for features in all {
        let both_decide = |&seed: &u64| {
            let mut formulas = Formulas::new(seed, features);
            let formula = Expr::or([formulas.formula(3), formulas.formula(2), formulas.formula(2)]);
            let validity = [Strategy::Auto, Strategy::Automata].map(|strategy| {
                match budget.within(Work::millis(200), || decide(&formula, strategy, &budget).answer) {
                    Answer::Unknown(_) => None,
                    answer => Some(answer == Answer::Valid),
                }
            });
            let [Some(fast), Some(automata)] = validity else { return false };
            assert_eq!(fast, automata, "seed {seed}: {formula}");
            true
        };
        assert!((0..300).filter(both_decide).count() > 270, "{features:?}");
    }
}

#[test]
fn long_counts_agree_with_brute_force() {
    const BITS: usize = 10;
    let (budget, mut verdicts) = (Limits::default().budget(), [0; 2]);
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut total = || {
            let (step, weight, other) = (rng.usize(..BITS), rng.i64(-2..3), rng.i64(0..2));
            let test = ["b[i]", "~b[i]", "b[i] & b[#]", "b[i] | ~b[#]"][rng.usize(..4)];
            let test = test.replace('#', &format!("(i + {step}) mod {BITS}"));
            format!("(sum i in 0..{}: if {test} then {weight} else {other})", BITS - 1)
        };
        let (sums, [near, far]) = ([total(), total(), total()], [rng.i64(-4..5), rng.i64(-4..12)]);
        let text = format!("{} = {} + ({near}) & {} <= {far}", sums[0], sums[1], sums[2]);
        let formula = crate::testing::models::formula(&format!("var b[i in 0..{}]: bool", BITS - 1), &text);
        let answer = Session::new(Strategy::Auto).check(std::slice::from_ref(&formula), &budget);
        let has_model = small_model(&formula, 1).is_some();
        match answer {
            Satisfiability::Sat(model) => assert_eq!(formula.holds(&model), Ok(true), "{text}"),
            other => assert!(matches!(other, Satisfiability::Unsat(_)) && !has_model, "{text}"),
        }
        verdicts[usize::from(has_model)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count >= 4), "{verdicts:?}");
}

#[test]
fn quotients_of_one_number_with_many_offsets_agree_with_brute_force() {
    let (budget, mut verdicts) = (Limits::default().budget(), [0; 2]);
    for seed in 0..150 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut term = || {
            let (name, operation) = (["x", "y", "2 * x - y"][rng.usize(..3)], ["div", "mod"][rng.usize(..2)]);
            format!("(({name} + ({})) {operation} {})", rng.i64(-9..9), [3, 4, 7][rng.usize(..3)])
        };
        let text = format!("{} = {} + 1 & {} > {} + {}", term(), term(), term(), term(), term());
        let formula = crate::testing::models::formula("var x, y: -6..6", &text);
        let has_model = small_model(&formula, 12).is_some();
        match Session::new(Strategy::Auto).check(std::slice::from_ref(&formula), &budget) {
            Satisfiability::Sat(model) => assert_eq!(formula.holds(&model), Ok(true), "{text}"),
            other => assert!(matches!(other, Satisfiability::Unsat(_)) && !has_model, "{text}"),
        }
        verdicts[usize::from(has_model)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count >= 15), "{verdicts:?}");
}
