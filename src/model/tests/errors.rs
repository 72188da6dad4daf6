//! Each error and warning that needs no solver, with its place and its cause.

use crate::testing::models::messages;

const DECLARATIONS: &str = "const K = 2  param d: nat  var x: nat  var p: bool  var S: set  var m: {Idle, Busy}\n\
    pred small(n: nat) = n < K  automaton B { var own: nat }  automaton F[i in 1..2] { var v: bool }\n";

fn report(files: impl IntoIterator<Item = String>, severity: &str) -> String {
    let one = |file: String| {
        let said = messages(&format!("{DECLARATIONS}{file}"));
        assert!(said.contains(severity), "{file}: {said}");
        format!("{file}\n{said}")
    };
    files.into_iter().map(one).collect()
}

#[test]
fn faulty_formulas() {
    let formulas = [
        "smal(1)",
        "m = Idel",
        "own = 0",
        "B.onw = 0",
        "B[1].own = 0",
        "F.v",
        "F[1]",
        "F[3].v",
        "F[p].v",
        "F[i].v",
        "size(S) < 3",
        "abs(x, 1) < 3",
        "always(p)",
        "~deadlock",
        "F[1].v + F[2].v <= 1",
        "x.y = 0",
        "x(1)",
        "small",
        "small(1, 2)",
        "small(p)",
        "x",
        "p = 1",
        "x = p",
        "m = 1",
        "m < Busy",
        "S < S",
        "x in x",
        "S + 1 = S",
        "x union S = S",
        "p = x < 3",
        "x * x = 1",
        "x * d = 1",
        "x div 0 = 1",
        "x mod x = 1",
        "1..2",
        "x' = 0",
        "prec",
        "all1 k, k: true",
        "all2 X in S: true",
        "x = if p then 1 else 2 & p",
        "B = 0",
        "9223372036854775807 + 1 > x",
        "-9223372036854775807 * K > x",
        "later  var later: bool",
    ];
    insta::assert_snapshot!(report(formulas.map(|formula| format!("invariant it: {formula}")), "Error"));
}

#[test]
fn faulty_actions() {
    let clauses = [
        "prec: x' = 0",
        "deadline: p'",
        "eff: T' = 0",
        "eff: K' = 0",
        "eff: d' = 0",
        "eff: small'(x)",
        "eff: prec",
        "prec: B.own = 0",
        "prec: own = 0",
        "eff: F[1].v'",
        "eff: all1 k: k' = x",
        "prec: p  prec: p",
    ];
    insta::assert_snapshot!(report(
        clauses.map(|clauses| format!("automaton A {{ action a {{ {clauses} }} }}")),
        "Error"
    ));
}

#[test]
fn faulty_items() {
    let files = [
        "var x: nat",
        "var T: nat",
        "type nat = 0..1",
        "automaton A { var x: nat }",
        "var y: integer",
        "var y: Bool",
        "var y: K",
        "var y: 3..1",
        "var y: 0..3 = 4",
        "var y: nat = -1",
        "var y: bool = 0",
        "var y: {U, U}",
        "var U: {U, V}",
        "const L = x",
        "const L = d",
        "param e: clock",
        "param e: nat where e > x",
        "pred loop(n: nat) = loop(n)",
        "pred reads = B.own = 0  automaton A { action a { prec: reads } }",
        "pred writes = x' = 0  invariant it: writes",
        "pred next(n: nat) = n' = n  automaton A { action a { eff: next(T) } }",
        "automaton A { action a { prec: own > 0 }  var own: nat }",
        "type Mode = {Idle, Busy}  init m = Mode.Idle & S = empty",
        "action a {}",
        "automaton A { invariant it: p }",
        "automaton A { action TICK {} }",
        "automaton A { action a[S]! {} }",
        "automaton A { action a! { eff: x' = 1 } }  automaton C { action a? { eff: x' = 2 } }",
        "automaton A[i in 1..2] { var w: bool  action a { prec: A[3 - i].w } }",
        "automaton A[i in 1..0] { action a { prec: nothing } }",
        "invariant it: p  lemma it: p",
        "invariant it: p  proof it using lema  lemma lemma1: p",
        "invariant it: p  proof it using it  proof it from it",
        "lemma one: p  invariant it: one",
        "property it: p leadsto p within x",
        "property it: p keeps p for -1",
        "property it: all1 k in 1..2: F[k].v leadsto ~F[k].v within 5",
        "property it: F[i].v keeps p for 5",
        "property it: p keeps p unless p  lemma one: it.waiting",
        "property it: p keeps p unless p  automaton A { action a { prec: it.pending } }",
        "var y: natt  invariant one: y = z  invariant two: x = p & q",
    ];
    insta::assert_snapshot!(report(files.map(str::to_owned), "Error"));
}

#[test]
fn warnings() {
    let files = [
        "automaton A { action send! {} }  automaton C { action sned? {} }",
        "automaton A { action a! {}  action a? {} }",
        "automaton A { action a[1]! {} }  automaton C { action a[k in 2..3]? {} }",
        "lemma spare: p",
        "invariant it: x in {-1}",
    ];
    insta::assert_snapshot!(report(files.map(str::to_owned), "Warning"));
}
