//! Printed formulas parse back, and every spelling of an operator gives the same formula.

use crate::logic::{Expr, Kind};
use crate::testing::formulas::{Features, Formulas};
use crate::testing::models::load;

const VARIABLES: &str =
    "var p, q, s: bool  var x, y: nat  var A, B: set  var r: -1..2  var c, d: {Red, Green, Blue}  var e: {Blue, Grey}";

fn parsed(text: &str) -> Expr {
    load(&format!("{VARIABLES}  invariant goal: {text}")).assertions.remove(0).formula
}

/// The tree without the names of variables, which printing may change to avoid capture.
fn outline(expr: &Expr) -> Vec<std::mem::Discriminant<Kind>> {
    let mut nodes = Vec::new();
    expr.walk(&mut |node| nodes.push(std::mem::discriminant(node.kind())));
    nodes
}

#[test]
fn printed_formulas_parse_back_unchanged() {
    for seed in 0..2000 {
        let [linear, sets, quantifiers] = [1, 2, 4].map(|bit| seed & bit != 0);
        let formula = Formulas::new(seed, Features { linear, sets, quantifiers, set_quantifiers: sets }).formula(3);
        let again = parsed(&formula.to_string());
        assert_eq!(again.to_string(), formula.to_string(), "seed {seed}");
        assert_eq!(outline(&again), outline(&formula), "{formula}");
    }
}

#[test]
fn operators_group_as_the_manual_says() {
    for (plain, grouped) in [
        ("p <=> q => s", "p <=> (q => s)"),
        ("p => q => s", "p => (q => s)"),
        ("p | q => s", "(p | q) => s"),
        ("p | q & s", "p | (q & s)"),
        ("~p & q", "(~p) & q"),
        ("~x = y", "~(x = y)"),
        ("p = ~q & s", "(p = (~q)) & s"),
        ("x <= y < 3 = r", "x <= y & y < 3 & 3 = r"),
        ("(x < y) = p", "x < y <=> p"),
        ("x in 1..y + 1 & p", "1 <= x & x <= y + 1 & p"),
        ("A \\ B union A inter B = A", "((A \\ B) union (A inter B)) = A"),
        ("x - y - 1 + 2 * x mod 3 = 0", "((x - y) - 1) + ((2 * x) mod 3) = 0"),
        ("min A + 1 = -x div 2", "(min A) + 1 = (-x) div 2"),
        ("p & all1 k: q | k = x", "p & (all1 k: (q | k = x))"),
        ("x = if p then 1 else 2 + y", "x = (if p then 1 else (2 + y))"),
        ("all1 i in 1..2, j in i..2: x > i * j", "x > 1 & x > 2 & x > 4"),
        ("c in {Red, Blue} & Blue = e", "(c = Red | c = Blue) & Blue = e"),
        ("(if p then Blue else Grey) ~= Blue", "(if p then Blue else Grey) != Blue"),
    ] {
        assert_eq!(parsed(plain), parsed(grouped), "{plain}");
    }
}

#[test]
fn typeset_signs_mean_what_the_plain_ones_do() {
    for (typeset, plain) in [
        ("∀k ∈ A: ∃j: k ≤ j ∧ j ≥ x − 1", "all1 k in A: ex1 j: k <= j & j >= x - 1"),
        ("(p ↔ q) ∨ (p ⇔ s) ∨ (p <-> s)", "(p <=> q) | (p <=> s) | (p <=> s)"),
        ("p → q ⇒ s -> ¬p || !q && ∼s", "p => q => s => ~p | ~q & ~s"),
        ("x ≠ y & x != 1 & x == 2 & x ∉ A", "x ~= y & x ~= 1 & x = 2 & x notin A"),
        ("𝑥 /∈ A ∧ x ̸= y", "x notin A & x ~= y"),
        ("A ∪ B ∩ A ⊆ ∅", "A union B inter A sub {}"),
        ("x\u{A0}=\u{2009}2\t∗\u{200B}y – 1", "x = 2 * y - 1"),
    ] {
        assert_eq!(parsed(typeset), parsed(plain), "{typeset}");
    }
}
