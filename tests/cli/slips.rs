//! Legal text that does not mean what its author typed, names with two readings, and advice that must be right.

use crate::harness::{Output, piped};

fn acting(clauses: &str) -> String {
    format!("var n, m: nat = 0  var b, p, q: bool  var at: {{U, V}}\nautomaton A {{ action a {{ {clauses}\n}} }}\n")
}

fn prove(model: &str) -> Output {
    piped(model, "prove - --assert 'T >= 0'").exits(0)
}

#[test]
fn each_slip_gets_its_warning_and_its_mend_does_not() {
    let family =
        |range: &str| format!("const N = 3\nautomaton P[i in 1..N] {{ var on: bool  init all1 j in {range}: on }}");
    let listing = |effect: &str| format!("DTA: A\nVar: var1 x, y\nInit: x=0 & y=0\nActions: STEP\n  eff: {effect}");
    for (slip, warning, mend) in [
        (acting("eff: n' = n' + 1"), "can never be taken", acting("eff: n' = n + 1")),
        (acting("prec: n = 0  eff: n' = n - 1"), "can never be taken", acting("prec: n > 0  eff: n' = n - 1")),
        (acting("eff: n' <- n + 9"), "no assignment", acting("eff: n' < -n + 9")),
        (acting("eff: n'<-1+m"), "no assignment", acting("prec: n - m <-1")),
        (acting("eff: b' = p | q"), "parentheses", acting("eff: b' = (p | q)")),
        (acting("eff: n' = 1 & b' = p => q"), "parentheses", acting("eff: b' | ~b'")),
        (acting("eff: b' = p & q"), "parentheses", acting("eff: b' = (p & q)")),
        (acting("eff: p => at' = V"), "take any value", acting("eff: at' in {U, V}")),
        (acting("eff: n' = m // 2"), "starts a comment", acting("eff: n' = m // 2 at most")),
        (acting("eff: n' = 1 & b' <=> p"), "take any value", acting("eff: n' = 1 & (b' <=> p)")),
        (
            acting("eff: b' = if p then q else p & n' = 1"),
            "take any value",
            acting("eff: b' = (if p then q else p) & n' = 1"),
        ),
        (acting("eff: n' <− n + 9"), "no assignment", acting("eff: n' < −n + 9")),
        ("const N = 10 // 2".into(), "starts a comment", "var mode: nat // 0 = off, 1 = on".into()),
        ("const K = 2 var x: nat init x = T // K".into(), "starts a comment", "const N = 2 // 2".into()),
        (listing("x' = (x + 1) % y"), "starts a comment", listing("x' = (x + 1) % y stays")),
        (listing("x' = x + 1 % (y + 1)"), "starts a comment", listing("x' = x + 1 % (the count)")),
        ("var a, \u{430}: nat".into(), "look alike", "var a, α, e, é: nat".into()),
        ("var on, o\u{200d}n: nat".into(), "look alike", "var on, 开: nat".into()),
        ("var on, on\u{fe0f}: nat".into(), "look alike", "var l, I, m, rn, π: nat".into()),
        (
            acting("prec: all1 k in 0..5000: p | k in 5..1"),
            "range is empty",
            acting("prec: all1 k in 0..5000: p | k in 1..5"),
        ),
        (acting("prec: p | n in 5..1"), "range is empty", acting("prec: p | n in 1..5")),
        (family("N..1"), "range is empty", family("i + 1..N")),
        (family("N + 1..i"), "range is empty", family("i + 1..N").replace("= 3", "= 1")),
        ("automaton P[i in 3..1] {}".into(), "range is empty", "automaton P[i in 1..1] {}".into()),
        (listing("x' = x + 1 % 4 & y' = y"), "starts a comment", listing("x' = x + 1 % 4 times a second")),
        (listing("x' = x + 1 % y"), "starts a comment", listing("x' = x + 1 % the count")),
        (
            "param a, c: nat\nvar d: nat = a - c".into(),
            "no initial state when",
            "param a, c: nat where a >= c\nvar d: nat = a - c".into(),
        ),
        (
            "param a: nat\nvar d: nat\ninit d + 3 < a".into(),
            "no initial state when a = 0",
            "param a: nat\nvar d: nat\ninit d < a + 3".into(),
        ),
        (
            "var a: nat\nvar d: 0..3 = a".into(),
            "no initial state when a = 4",
            "var a: nat\ninit a < 3\nvar d: 0..3 = a".into(),
        ),
    ] {
        prove(&slip).says("warning").says(warning);
        assert_eq!(prove(&mend).stderr, "", "{mend}");
    }
    piped("", "prove - --assert 'all1 i in 3..1: false'").exits(0).says("range is empty");
}

#[test]
fn a_name_with_two_readings_is_an_error() {
    let crossed = "var a: {b, c} = c\nvar b: {a, d} = a\nvar p: bool\ninvariant g: ";
    for model in [
        "var l: nat = 0\ninvariant g: all1 ℓ: ℓ = 0 => l <= ℓ",
        "var ℓ: nat = 0\ninvariant g: all1 l in 1..2: ℓ <= l",
        "invariant g: all1 l: ex1 ℓ: ℓ > l",
        "const l = 1\npred p(ℓ: nat) = ℓ = l\ninvariant g: p(2)",
        "var ﬁ: nat\nautomaton P[fi in 1..2] { init ﬁ = fi }\ninvariant g: true",
        &format!("{crossed}a = b"),
        &format!("{crossed}b ~= a"),
        &format!("{crossed}a in {{b}}"),
        &format!("{crossed}(if p then a else a) = b"),
    ] {
        piped(model, "prove -").exits(2).says("ambiguous");
    }
    for model in
        ["var ∆: nat = 0\ninvariant g: Δ = 0", "var l: nat\ninvariant g: all1 ℓ: ℓ >= 0", &format!("{crossed}a = c")]
    {
        piped(model, "prove -").exits(0);
    }
}

#[test]
fn a_failure_points_at_the_false_conjunct_inside_predicates() {
    let model = "automaton P[i in 1..2] {\n var n: nat = 0\n action up { prec: i = 2  eff: n' = n + 1 }\n\
                 pred low(most: nat) = n >= 0 &\n n <= most }\npred fine = T >= 0 & all1 i in 1..2: P[i].low(3)\ninvariant safe: fine";
    piped(model, "prove -").exits(1).says("n <= most } │ ^^^^^^^^^ false at the end of the run, for i = 2");
}

/// The text with the place of its first error replaced by what that says to write.
fn following_the_advice(model: &str) -> String {
    let report = piped(model, "check -").exits(2).stderr;
    let advice =
        report.split_once("rite `").and_then(|(_, rest)| rest.split_once('`')).unwrap_or_else(|| panic!("{report}")).0;
    let marks =
        report.lines().find_map(|line| line.split_once("│ ").filter(|(_, marks)| marks.contains('^'))).unwrap().1;
    let (start, end) = (marks.find('^').unwrap(), marks.rfind('^').unwrap() + 1);
    format!("{} {advice} {}", &model[..start], &model[end..])
}

#[test]
fn following_the_advice_mends_the_slip() {
    let formulas = [
        "n not in S",
        "n !in S",
        "p and q",
        "p OR q",
        "not p",
        "p implies q",
        "p iff q",
        "forall k: k > n",
        "exists k: k > n",
        "S subset S",
        "n <> 1",
        "n /= 1",
        "n =< 1",
        "p ==> q",
        "p /\\ q",
        "p \\/ q",
        "n / 2 = 1",
        "all1 k. k > n",
        "n NOTIN S",
    ];
    for formula in formulas {
        let mended = following_the_advice(&format!("var n: nat  var p, q: bool  var S: set  invariant it: {formula}"));
        piped(&mended, "check -").exits(0);
    }
    for formula in ["n => 5", "5 => n", "p & n + 1 => 5"] {
        piped(&format!("var n: nat  var p: bool  invariant it: {formula}"), "check -").exits(2).says("`>=`");
    }
}

#[test]
fn no_control_character_of_a_file_is_printed() {
    for control in ["\x1b[31m", "\x07", "\u{9b}31m", "\u{202e}", "\x08", "\x7f"] {
        for (model, command) in [
            (format!("var x: nat = = 0 // {control}"), "check"),
            (format!("var x: nat = {control} 0"), "check"),
            (format!("include \"{control}.dta\""), "check"),
            (format!("invariant g: T < /* {control} */ 3"), "prove"),
            (format!("invariant g: T >= /* {control} */ 0"), "prove --explain"),
            (format!("invariant g: T < 3 // {control}"), "prove --html /dev/stdout"),
            (format!("true; verify \"{control}\" true;"), "ws1s"),
        ] {
            for format in ["", "--json"] {
                let output = piped(&model, &format!("{command} - {format}")).to_string();
                assert!(!output.contains(control.chars().next().unwrap()), "{output:?}");
            }
        }
    }
}
