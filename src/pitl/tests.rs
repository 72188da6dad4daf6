//! The automata against the evaluator on every short interval, and against MONA.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::evaluate::{Truth, holds};
use super::{Problem, decide, expand, program};
use crate::budget::{Limits, on_large_stack};
use crate::source::Sources;
use crate::syntax::pitl::parse_file;
use crate::testing::seeds;
use crate::testing::tools::{installed, output_of};

const LONGEST_TRIED: usize = 3;

fn problem(text: &str) -> Result<Problem, String> {
    let mut sources = Sources::default();
    let file = sources.add_text("test.pitl", text);
    parse_file(&sources, file).and_then(|items| expand(&items, None, &BTreeMap::new())).map_err(|error| error.message)
}

/// The least lengths of an example and of a counterexample.
fn lengths(text: &str) -> [Option<usize>; 2] {
    let answer = decide(&problem(text).expect(text), &Limits::default().budget());
    [answer.example, answer.counterexample]
        .map(|it| it.expect(text).inspect(|it| assert!(it.is_checked)).map(|it| it.length))
}

fn random(rng: &mut Rng, depth: usize) -> String {
    let pick = |rng: &mut Rng, list: &'static str| rng.choice(list.split(", ").collect::<Vec<_>>()).expect("a list");
    match if depth == 0 { 0 } else { rng.u8(..8) } {
        0 => pick(rng, "p, q, p, q, ~p, empty, more, skip, len(2), len<(2), len>=(2), true").to_owned(),
        1..4 => {
            let form = pick(
                rng,
                "~@, next @, wnext @, prev @, wprev @, <>@, []@, [m]@, <a>@, [a]@, once @, historically @, @*, fin@, halt@, exists p: @, forall q: @, for 2 times do @",
            );
            form.replace('@', &format!("({})", random(rng, depth - 1)))
        }
        _ => {
            let form = pick(
                rng,
                "@ & #, @ | #, @ => #, @ <=> #, @ until #, @ since #, @ proj #, @ proj #, @ ; #, @ ; #, @ chopp #, while @ do #",
            );
            form.replace('@', &format!("({})", random(rng, depth - 1)))
                .replace('#', &format!("({})", random(rng, depth - 1)))
        }
    }
}

#[test]
fn the_shortest_intervals_are_those_that_trying_all_finds() {
    on_large_stack(|| {
        let (budget, has_mona, mut kinds) =
            (Limits::default().budget(), installed("mona"), std::collections::BTreeSet::new());
        for seed in seeds(300) {
            let text = format!("var p, q formula {}", random(&mut Rng::with_seed(seed), 4));
            let (problem, found) = (problem(&text).expect(&text), lengths(&text));
            let has = |truth: bool, length: usize| {
                (0..1u32 << (2 * (length + 1))).any(|bits| {
                    let values = [0, 1].map(|nth| {
                        Vec::from_iter((0..=length).map(|state| Truth::from(bits >> (2 * state + nth) & 1 == 1)))
                    });
                    holds(&problem.formulas, problem.formula, &values, length, &budget) == Ok(truth)
                })
            };
            let tried = [true, false].map(|truth| (0..=LONGEST_TRIED).find(|length| has(truth, *length)));
            assert_eq!(tried, found.map(|it| it.filter(|length| *length <= LONGEST_TRIED)), "seed {seed}: {text}");
            kinds.insert(found.map(|it| it.is_some()));
            if has_mona && seed % 5 == 0 {
                let opinion = output_of("mona", &["-q"], &program(&problem, &budget).expect("no limit"));
                let has_none =
                    ["Formula is unsatisfiable", "Formula is valid"].map(|verdict| opinion.contains(verdict));
                assert!(
                    opinion.contains("example") && has_none == found.map(|it| it.is_none()),
                    "seed {seed}: {text}\n{opinion}"
                );
            }
        }
        assert_eq!(kinds.len(), 3);
    });
}

#[test]
fn operators_group_and_unfold_as_the_manual_says() {
    for law in [
        "(p ; q & r) <=> ((p ; q) & r)",
        "(p proj q ; r) <=> (p proj (q ; r))",
        "(next p* ; q) <=> ((next (p*)) ; q)",
        "(p => q => r) <=> (p => (q => r))",
        "(p & exists v: v | q) <=> p",
        "p until q <=> q | p & next (p until q)",
        "[](p since q <=> q | p & prev (p since q))",
        "(chop i in 1..3: len(i)) <=> len((2 + 1) * 2 + -1 mod 1)",
        "len(2) proj len(3) <=> len(6)",
        "len(2) proj (len(3) proj next p) <=> len(6)* & len(6) ; p",
        "∃ v. □(v ≡ ○p) ∧ ◇¬v",
        "const K = if 1 < 2 then max(1, 2) else 0  var a[1..K]  pred Both = a[1] & a[K]  formula exists a: Both",
    ] {
        assert_eq!(lengths(law), [Some(0), None], "{law}");
    }
    assert_eq!(lengths("more & len(4)* & len(6)*"), [Some(12), Some(0)]);
}

#[test]
fn a_claim_about_a_ring_is_valid_only_if_it_is_so_at_every_member() {
    let ring = |rules: usize| {
        let passes =
            format!("(all1 i in 1..{rules}: [](a[i] => b[i mod 9 + 1])) & all1 i in 1..9: <>a[i] & [](b[i] => c[i])");
        lengths(&format!("var a[1..9], b[1..9], c[1..9] formula ({passes}) => all1 i in 1..9: <>c[i]"))
    };
    assert_eq!([ring(9), ring(8)], [[Some(0), None], [Some(0), Some(0)]]);
}

#[test]
fn a_slip_is_named() {
    for (text, message) in [
        ("var p formula q", "unknown name `q`"),
        ("var p[1..2] formula p[3]", "has the indices 1..2"),
        ("var p[1..2] formula p", "needs an index"),
        ("var p", "there is no `formula`"),
        ("formula p formula q", "one `formula`"),
        ("var p formula len(p)", "is not constant"),
        ("pred A(i) = len(i) formula A", "takes 1 and not 0"),
        ("var p pred A = A formula p", "unknown name `A`"),
        ("const N = 1 div 0 formula p", "positive"),
        ("pred A = p; formula A", "expected"),
        ("p /* q", "never closed"),
        (&"(".repeat(5000), "nested"),
        (&format!("{}p", "next ".repeat(5000)), "nested"),
        ("all1 i, j, k in 1..999: p[i]", "too large"),
    ] {
        let error = on_large_stack(|| problem(text).err()).unwrap_or_default();
        assert!(error.contains(message), "{text}: {error}");
    }
}
