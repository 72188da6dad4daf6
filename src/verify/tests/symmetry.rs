//! On random families, some with a flaw in their symmetry, the search that sorts the members agrees with the plain one.

use fastrand::Rng;

use crate::budget::{Limits, on_large_stack};
use crate::infer::{Exploration, Explored};
use crate::rule::{Settings, check_states};
use crate::states::zones::Coverage;
use crate::testing::models::load;
use crate::testing::seeds;

const DECLARATIONS: &str = "var owner: 0..3 = 0  var flag[k in 1..3]: bool = false  var n: 0..2 = 0";
const GUARDS: &str = "true; x >= 1; x > 2; x < 2; x = 2; owner = i; owner = 0; owner ~= i; peer = owner; peer ~= i; \
    flag[i]; n < 2; owner ~= 0 & flag[owner]; (all1 k in 1..3: ~flag[k]); (count k in 1..3: flag[k]) = 1";
const STATEMENTS: &str = "x := 0; x := 0; x := 0; owner := i; owner := i; owner := 0; peer := owner; owner := peer; \
    flag[i] := true; flag[i] := false; n := n + 1; n := 0; if owner ~= 0 { flag[owner] := false }";
const FLAWS: &str = "owner < i; i ~= 2; x >= i; owner ~= 3; ~flag[1]; peer + 1 ~= i";
const FACTS: &str =
    "P[#].L0; P[#].L1; P[#].L2; P[#].L2; flag[#]; owner = #; P[#].x > 2; P[#].x < 1; P[#].peer = #; n = 2";

fn some(rng: &mut Rng, list: &str, count: usize, separator: &str) -> String {
    let items = Vec::from_iter(list.split("; "));
    Vec::from_iter((0..count).map(|_| items[rng.usize(..items.len())])).join(separator)
}

fn family(rng: &mut Rng) -> String {
    let mut text = format!("{}{DECLARATIONS}\n", if rng.bool() { "time dense  " } else { "" });
    text += "automaton P[i in 1..3] {\n  var x: clock  var peer: 0..3 = 0\n";
    for nth in 0..3 {
        text += &format!("  location L{nth} while {}\n", some(rng, "true; true; x <= 2; x < 3", 1, ""));
    }
    for nth in 0..5 {
        let (name, count) =
            (if nth < 3 { "step".to_owned() } else { some(rng, "step; c!; c?", 1, "") }, rng.usize(1..3));
        let flaw = if rng.u8(..12) == 0 { some(rng, FLAWS, 1, "") } else { "true".to_owned() };
        let (guard, statements) = (some(rng, GUARDS, count, " & "), some(rng, STATEMENTS, 2, "; "));
        let (from, to) = (nth % 3, if nth < 3 { (nth + 1) % 3 } else { rng.usize(..3) });
        text += &format!("  action {name} from L{from} to L{to} {{ prec: {guard} & {flaw}  do: {statements} }}\n");
    }
    let [one, other] = ["j", "k"].map(|name| {
        {
            let count = 1 + usize::from(rng.u8(..4) == 0);
            some(rng, FACTS, count, " & ")
        }
        .replace('#', name)
    });
    let range = if rng.u8(..6) == 0 { "2..3" } else { "1..3" };
    text + &format!("}}\ninvariant goal: all1 j in {range}: all1 k in 1..3: j ~= k => ~({one} & {other})\n")
}

/// Whether the goal holds, if a symmetry is found.
fn compare(seed: u64) -> Option<bool> {
    let text = family(&mut Rng::with_seed(seed));
    let (model, budget) = (load(&text), Limits::default().budget());
    let (fts, claim) = (model.fts(), model.assertion("goal").expect("a goal").formula.clone());
    let mut sorted = Exploration::symmetric(&fts, &claim, &budget)?;
    let plain = Exploration::new(&fts, std::slice::from_ref(&claim), Coverage::Simulates, &budget);
    let holds = plain.expect("zones apply").advance(&fts, &budget).expect(&text) == Explored::Whole;
    assert_eq!(matches!(sorted.advance(&fts, &budget), Ok(Explored::Whole)), holds, "seed {seed}:\n{text}");
    assert_eq!(
        check_states(&fts, &!claim, sorted.space(), &Settings::default()).is_ok(),
        holds,
        "seed {seed}:\n{text}"
    );
    Some(holds)
}

#[test]
fn sorting_the_members_changes_no_verdict() {
    let verdicts = on_large_stack(|| Vec::from_iter(seeds(100).filter_map(compare)));
    let counts = [true, false].map(|holds| verdicts.iter().filter(|it| **it == holds).count());
    println!("{counts:?} hold and fail");
    assert!(counts.iter().all(|count| count * 20 > seeds(100).count()), "{counts:?}");
}
