//! Each slip is named in the user's words, at its place.

use crate::testing::models::messages;

fn in_effect(effect: &str) -> String {
    format!("var x, y: nat\nvar p: bool\nautomaton A {{ action a {{ eff: {effect} }} }}")
}

#[test]
fn slips_in_formulas() {
    let effects = [
        "x := 0",
        "x' := 0",
        "x += 1",
        "x++",
        "x' = 1,000",
        "x' in {1,000}",
        "x' = 1 000",
        "x' = 0.5",
        "x' = 50ms",
        "x' = 0\n y' = 0",
        "x' = 0\n ~p'",
        "x' = y\n (p' | y' = 1)",
        "x' = 0, y' = 0",
        "x' = 0; y' = 0",
        "x' = 0 and p'",
        "x' = 0 AND p'",
        "not p'",
        "forall k: k > x'",
        "All1 k: k > x'",
        "x' IN {1}",
        "p' = True",
        "x' <> 1",
        "x' =< 1",
        "p' /\\ p",
        "x' = x / 2",
        "x' = x % 2",
        "x'' = 1",
        "(x + 1)' = 1",
        "x' in (1, 2)",
        "x' = |S|",
        "x' = (1 + ",
        "x' = (1 + 2",
        "x' = 1)",
        "x' = if p then 1",
        "x' = if p 1 else 2",
        "all1 k k > x'",
        "x' = 1 &",
        "x' = 1 & prec: p",
        "x' = 1  deadlin: p",
        "x' = 1  guard: p",
        "x' = 1  Prec: p",
        "x' = § 1",
        "x' = 1 /* open",
        "x' = 1234567890123456789012345678901234567890",
        "x´ = 1",
        "x' notn {1}",
        "x' > = 1",
        "x' 6= 1",
        "∃ k. x' = k",
        "",
    ];
    let report: String = effects.iter().map(|effect| format!("{effect:?}\n{}", messages(&in_effect(effect)))).collect();
    insta::assert_snapshot!(report);
}

#[test]
fn slips_in_items() {
    let files = [
        "Automaton A {}",
        "automata A {}",
        "const N = 1\ninvarient a: true",
        "const N = 1\nfoo a: true",
        "var x = 0",
        "var x: nat := 0",
        "var x:",
        "var x: 3",
        "var max: nat",
        "const N: nat = 3",
        "const N 3",
        "init: true",
        "invariant a true",
        "invariant: true",
        "invariant a: true &\nlemma b: true",
        "include model.dta",
        "include \"model.dta",
        "include \"m\" with N = K",
        "automaton A {\nvar x: nat\ninvariant a: true",
        "automaton A { action a {\nprec: true\naction b {} }",
        "automaton A { action a prec: true }",
        "automaton A { prec: true }",
        "automaton A[1..2] {}",
        "automaton A[i in 2] {}",
        "proof a with b",
        "proof a using",
        "property p: true leadsto true",
        "property p: true",
        "pred p(x) = true",
        "% remark",
        "}",
        "type M = {A, }",
        "type M = {A B}",
        "var x: {1, 2}",
        "var x[1..3]: nat",
        "var x: nat = 0, p: bool",
        "var x: nat where x < 5",
        "clock x",
        "automaton A(i: 1..2) {}",
        "automaton A { urgent action a {} }",
        "automaton A { action a![1] {} }",
        "automaton A { action send!(n) {} }",
        "automaton A { action send(n)! {} }",
        "automaton A { action send?n {} }",
        "init T > 0 ? true : false",
        "init all1 k: nat: k >= 0",
        "var x[3]: bool",
        "var q: queue of nat",
        "time continuous",
        "const N = 1\ntime t",
        "automaton A { location L { x <= 3 } }",
        "automaton A { location L, M  action a L -> M {} }",
        "proof a by induction",
        "proof a by states using b",
        "var1 x; x > 1;",
        "Network: |〈Clock, Alarm〉",
        "DTA: Clock VL : { s ∈ N }",
    ];
    insta::assert_snapshot!(files.iter().map(|file| format!("{file:?}\n{}", messages(file))).collect::<String>());
}

#[test]
fn slips_in_claims() {
    let files = [
        "invariant A.n <= 5",
        "lemma x <= 5",
        "invariant ~p",
        "invariant all1 k: k >= 0",
        "invariant max: true",
        "automaton A { invariant on => x <= 5 }",
        "automaton A { invariant: x <= 5 }",
        "automaton A { action a { prec: on  invariant: x <= 5 } }",
        "property p: always A.n <= 5",
        "property p: always (A.n <= 5)",
        "invariant p: never on",
        "property p: on => eventually ~on",
        "property p: on until done",
        "invariant p: A[] on",
        "invariant p: E<> on",
        "invariant p: P(1).cs",
        "invariant p: forall (i : 1..2) P[i].cs",
        "invariant p: x > 1/2",
        "bound b: max n",
        "property p: on --> done",
        "invariant p: on leadsto done within 5",
        "property p[i in 1..2]: P[i].c leadsto done within 5",
        "property p: all1 i in 1..2: (P[i].c leadsto done within 5)",
    ];
    insta::assert_snapshot!(files.iter().map(|file| format!("{file:?}\n{}", messages(file))).collect::<String>());
}

#[test]
fn one_run_finds_an_error_in_each_item() {
    let file = "const A = 1,000\nautomaton B {\n  var x = 0\n  action a { eff: x := 1 }\n  action b { }\n}\nlemma c: (";
    let lines: Vec<char> = messages(file).lines().filter_map(|line| line.trim().chars().next()).collect();
    assert_eq!(lines, ['1', '3', '4', '7'], "{}", messages(file));
}
