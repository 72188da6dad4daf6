//! The shipped models with one thing changed. What explicit search can break must never be proved.

use fastrand::Rng;

use super::{Settings, attempt, explicit, model_of, text_of, thoroughness};
use crate::budget::Work;
use crate::infer::{Invariance, decide_invariance};
use crate::rule;

const MOST_STATES: usize = 2500;

/// Each change is a piece of text and what replaces it.
const CHANGES: [(&str, &str); 14] = [
    (" <= ", " < "),
    (" <= ", " >= "),
    (" >= ", " > "),
    (" >= ", " <= "),
    (" < ", " <= "),
    (" > ", " >= "),
    (" = ", " ~= "),
    (" ~= ", " = "),
    (" + ", " + 1 + "),
    (" + ", " - 1 + "),
    (" & ", " | "),
    ("prec: ", "prec: true | "),
    ("deadline: ", "deadline: false & "),
    ("~", ""),
];

/// `text` with a change of an operator or a number, or without a conjunct.
fn mutant(text: &str, rng: &mut Rng) -> Option<String> {
    let (old, new) = CHANGES[rng.usize(..CHANGES.len())];
    let (start, _) = rng.choice(Vec::from_iter(text.match_indices(old)))?;
    let (before, after) = (&text[..start], &text[start + old.len()..]);
    if old == " & " && rng.u8(..4) > 0 {
        return Some(format!("{before} {}", &after[after.find(['&', '\n'])?..]));
    }
    Some(format!("{before}{new}{after}"))
}

#[test]
fn no_mutant_that_explicit_search_breaks_is_proved() {
    let small = [
        ("stream", &[("SCALE", 1)][..]),
        (
            "stream-lossy",
            &[
                ("PERIOD", 3),
                ("MIN_DELAY", 4),
                ("MAX_DELAY", 5),
                ("PLAY_TIME", 1),
                ("SECOND", 12),
                ("MAX_LOST", 1),
                ("THRESHOLD", 1),
            ],
        ),
        ("stream-unbounded", &[("SCALE", 1)]),
        ("fischer", &[("SET_WITHIN", 1), ("WAIT", 2)]),
        ("fischer-parametric", &[]),
        ("queue", &[("MIN_GAP", 2), ("STORE_WITHIN", 1), ("SEND_WITHIN", 3)]),
        ("csmacd", &[("PROPAGATION", 1), ("FRAME", 4)]),
        ("race", &[("SLOWEST", 2), ("BOUND", 10)]),
    ];
    let (mut proved, mut broken) = (0, 0);
    for seed in 0..80 * thoroughness() {
        let rng = &mut Rng::with_seed(seed);
        let (name, constants) = small[seed as usize % small.len()];
        let (network, proof) = (text_of(&format!("dta-examples/{name}.dta")), text_of(&format!("proofs/{name}.dta")));
        let code = |text: &str| -> String {
            let lines =
                text.lines().filter(|line| !line.starts_with("include") && !line.trim_start().starts_with("//"));
            lines.flat_map(|line| [line, "\n"]).collect()
        };
        let proof = if network.contains("\nproof ") { String::new() } else { code(&proof) };
        let Some(text) = mutant(&code(&network), rng).map(|network| network + &proof) else { continue };
        let Some(model) = model_of(&text, constants) else { continue };
        let goal = rng.choice(Vec::from_iter(model.goals())).expect("a goal");
        let (attempt, settings) = (attempt(&model, &goal.name), Settings::default());
        let breach = explicit::breach(&attempt.fts, &goal.formula, MOST_STATES);
        let by_rule = rule::is_proved(&attempt, &rule::check(&attempt, &settings));
        match decide_invariance(&model, &attempt.fts, &goal.formula, &[], Work::millis(400), &settings.limits.budget())
        {
            Invariance::Inductive { .. } | Invariance::Closed(_) => assert_eq!(breach, None, "{}\n{text}", goal.name),
            Invariance::Broken(run) => assert!(!by_rule, "{run:?}\n{text}"),
            Invariance::Unknown => {}
        }
        assert!(!by_rule || breach.is_none(), "{breach:?} breaks {}\n{text}", goal.name);
        (proved, broken) = (proved + usize::from(by_rule), broken + usize::from(breach.is_some()));
    }
    println!("{proved} mutants were proved as written, and explicit search broke {broken}");
    assert!(proved >= 10 && broken >= 10, "{proved} proved, {broken} broken");
}
