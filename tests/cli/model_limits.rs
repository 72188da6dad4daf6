//! Past a limit a model is refused in a few lines, and just below it, it is accepted.

use std::process::{Command, Stdio};

use crate::harness::{Output, Scratch, finish};

const MILLION: usize = 1_000_000;

fn check_capped(model: &str) -> Output {
    capped("check -", model)
}

/// A command with 2 GB of address space and a minute of processor time.
fn capped(arguments: &str, model: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("ulimit -v 2000000; ulimit -t 60; exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_dta")]);
    finish(shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), model.as_bytes())
}

fn invariant(formula: &str) -> String {
    format!("var p: bool  var x: nat  var S: set\ninvariant it: {formula}")
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

/// Each predicate has `body` with the one before it for `$`.
fn tower(levels: usize, body: &str) -> String {
    let level = |n| format!("pred p{n}(n: nat) = {}\n", body.replace('$', &format!("p{}", n - 1)));
    format!("pred p0(n: nat) = n > 0\n{}invariant it: p{levels}(T)", numbered(levels, level))
}

/// Chains that are each short, and each the first operand of the next.
fn left_deep() -> String {
    format!("{}T{} = 0", "(".repeat(100), format!("{})", "+T".repeat(400)).repeat(100))
}

#[test]
fn past_a_limit_the_refusal_is_short_and_names_it() {
    let deep = "deeper than the limit of 1000 levels";
    let large = "the limit of 5000000 symbols";
    for (model, cause) in [
        (invariant(&format!("{}p{}", "(".repeat(MILLION), ")".repeat(MILLION))), deep),
        (invariant(&"(S \\/*)*/ ".repeat(MILLION)), deep),
        (invariant(&format!("{}p", "~".repeat(2_000))), deep),
        (invariant(&format!("x = 1{}", "+1".repeat(5_000))), "deeper than the limit of 4000 levels"),
        (invariant(&format!("{}p{}", ("~".repeat(900) + "(").repeat(900), ")".repeat(900))), deep),
        (invariant(&format!("p{}", "=>p".repeat(2_000))), deep),
        (invariant(&format!("{}p", "all1 k: ".repeat(2_000))), deep),
        (invariant(&format!("{}p", "if p then p else ".repeat(2_000))), deep),
        (invariant(&left_deep()), "deeper than the limit of 4000 levels"),
        ("automaton A {".repeat(MILLION), deep),
        (format!("DTA: A Init: {}", "(".repeat(MILLION)), deep),
        (format!("DTA: A Init: {}", left_deep()), deep),
        (format!("DTA: A Init: ex1 {}k: true", "k, ".repeat(2_000)), deep),
        (invariant(&format!("p{}", "&p".repeat(MILLION))), "limited to 1000000 words and signs"),
        (" ".repeat(17 << 20), "larger than the limit of 16 MB"),
        (invariant(&"z".repeat(MILLION)), "a name is limited to 500 bytes"),
        (format!("const K = {}", "9".repeat(40)), "the largest is 9223372036854775807"),
        ("const K = 4000000000  const L = K * K".to_owned(), "is too large"),
        ("const N = 1000000000  automaton A[i in 1..N] {}".to_owned(), "limited to 10000 members"),
        ("automaton A { action a[i in 1..1000000000] {} }".to_owned(), "limited to 10000 members"),
        ("automaton A[i in 1..9999] { action a[k in 1..9999] {} }".to_owned(), "200000 names and actions"),
        ("automaton A[i in 1..9999] { action a! {}  action a? {} }".to_owned(), "200000 pairs"),
        (format!("type E = {{{}V}}", numbered(10_000, |n| format!("V{n},"))), "limited to 10000 values"),
        (format!("pred q({}b: bool) = b", numbered(1_000, |n| format!("b{n},"))), "limited to 1000 parameters"),
        (invariant("all1 i in 1..1000000000: x * i ~= 7"), large),
        (invariant("all1 i, j, k in 1..999: x ~= i + j + k"), large),
        (tower(60, "$(n) & $(n + 1)"), large),
        (tower(60, "$(n + n)"), large),
        (tower(5_000, "~$(n)"), "deeper than the limit of 4000 levels"),
    ] {
        let refusal = check_capped(&model).exits(2).says(cause);
        assert!(refusal.stderr.len() < 1_000, "{refusal}");
    }
}

#[test]
fn below_the_limits_a_model_is_accepted() {
    for model in [
        invariant(&format!("{}p{}", "(".repeat(990), ")".repeat(990))),
        invariant(&format!("x = 1{}", "+x".repeat(990))),
        invariant(&numbered(20_000, |n| format!("x ~= {n} & ")).replace("20000 & ", "0")),
        invariant("all1 i in 1..1000000000: x ~= i"),
        "const K = 9223372036854775807  var n: -K..K".to_owned(),
        "automaton A[i in 1..10000] { var c: clock  action a { deadline: c = i  eff: c' = 0 } }".to_owned(),
        tower(12, "$(n) & $(n + 1)"),
        tower(1_900, "~$(n)"),
    ] {
        check_capped(&model).exits(0);
    }
}

#[test]
fn a_short_formula_with_very_many_cases_does_not_hold_a_command_up() {
    let nested = (0..40).fold("x".to_owned(), |inner, n| format!("(if {inner} > {n} then x else 7)"));
    let guarded = format!("var x: nat  automaton A {{ action a {{ prec: T > {nested}  deadline: prec }} }}");
    capped("prove - --jobs 1 --assert 'T >= 0'", &guarded).exits(0);
    capped("timelock - --jobs 1", &guarded).exits(1);

    let periodic = invariant("~(all1 i: i mod 1000 = 1 | ex1 j: j mod 1000 <= j + x)");
    assert!([1, 3, 4].contains(&capped("prove - --jobs 1 --timeout 1", &periodic).code));

    let (scratch, flags) = (Scratch::new(), numbered(40, |n| format!("var b{n}: bool ")));
    let sum = format!("{flags} invariant it: 0{} <= 40", numbered(40, |n| format!(" + (if b{n} then 1 else 0)")));
    capped(&format!("export - --format mona --out '{}'", scratch.path().display()), &sum)
        .exits(2)
        .says("too many cases");
}

#[test]
fn thousands_of_automata_are_searched_and_simulated() {
    let timers = "automaton A[i in 1..10000] { var on: bool = false  var c: clock
        action up { prec: ~on  eff: on' & c' = 0 }  action down { prec: on & c >= 5  deadline: prec  eff: ~on' } }";
    assert!([1, 3].contains(&capped("prove - --jobs 1 --assert 'A[1].c < 3'", timers).code));
    capped("simulate - --steps 5", timers).exits(0);
}

#[test]
fn messages_are_limited_in_number() {
    let count = |model: &str, word| check_capped(model).stderr.matches(word).count();
    assert_eq!(count(&"var x\n".repeat(1_000), "error:"), 20);
    assert_eq!(count(&numbered(1_000, |n| format!("init q{n}\n")), "error:"), 20);
    assert_eq!(count(&numbered(1_000, |n| format!("lemma l{n}: true\n")), "warning:"), 100);
}

#[test]
fn a_chain_of_includes_is_limited() {
    let scratch = Scratch::new();
    for number in 0..65 {
        scratch.write(&format!("{number}.dta"), format!("include \"{}.dta\"", number + 1));
    }
    scratch.write("65.dta", "").dta("check 1.dta").exits(0);
    scratch.dta("check 0.dta").exits(2).says("deeper than the limit of 64");
}
