//! Ways in which a slip in the front end would prove a false claim, each beside true claims that must be proved.

use crate::harness::piped;

fn verdicts(model: &str, arguments: &str) -> Vec<(String, String)> {
    let document = piped(model, &format!("prove - --json {arguments}")).json();
    let results = document["results"].as_array().unwrap_or_else(|| panic!("{document:#}"));
    let text = |value: &serde_json::Value| value.as_str().expect("a string").to_owned();
    results.iter().map(|result| (text(&result["name"]), text(&result["verdict"]))).collect()
}

/// The true claims are inductive. The false ones fail in a reachable state.
#[track_caller]
fn claims(model: &str, true_ones: &[&str], false_ones: &[&str]) {
    let all = || true_ones.iter().chain(false_ones);
    let goals: String = all().enumerate().map(|(n, claim)| format!("\ninvariant g{n}: {claim}")).collect();
    let found = verdicts(&format!("{model}{goals}"), "");
    assert_eq!(found.len(), all().count());
    for (position, (claim, (_, verdict))) in all().zip(found).enumerate() {
        let expected: &[&str] = if position < true_ones.len() { &["proved"] } else { &["violated", "unproved"] };
        assert!(expected.contains(&verdict.as_str()), "`{claim}` is {verdict} in\n{model}");
    }
}

#[test]
fn an_effect_writes_what_is_primed_in_it_however_it_simplifies() {
    let model = |effect: &str| {
        format!(
            "const K = 0  var x, y: nat = 0  pred ignores(n: nat) = true  pred uses(n: nat) = n = n
             pred primes(n: nat) = n' >= 0  pred names = x' >= 0  pred passes(n: nat) = primes(n)
             automaton A {{ action a {{ eff: {effect} }} }}"
        )
    };
    for effect in [
        "x' = x'",
        "true | x' = 0",
        "K > 0 => x' = 0",
        "if K = 0 then true else x' = 0",
        "0 * x' = 0",
        "x' mod 1 = 0",
        "all1 i in 1..K: x' = i",
        "uses(x')",
        "uses(0 * x')",
        "primes(x)",
        "passes(x)",
        "names",
        "true | names",
        "K > 0 => passes(x)",
        "all1 i in 0..5000: x' >= 0",
        "x' notin {}",
    ] {
        claims(&model(effect), &["y = 0"], &["x = 0"]);
    }
    claims(&model("ignores(x') & y' = 1"), &["x = 0"], &["y = 0"]);
}

#[test]
fn an_argument_is_never_captured_and_a_body_keeps_its_own_names() {
    let model = "var k: nat = 3  var S: set = {1}
        pred exceeded(n: nat) = ex1 k: k > n
        pred twice(k: nat) = ex1 n: n = k + 1 & exceeded(n) & ~(all1 k: k = n)
        pred global = k = 3
        pred differs(X: set) = ex2 S: S ~= X
        pred swap(a, b: nat) = a < b  pred swapped(b, a: nat) = swap(a, b)
        automaton A[k in 1..2] { pred own = k = 1 & global }";
    claims(
        model,
        &[
            "all1 k: exceeded(k) & twice(k)",
            "k = 3 & all1 k: global",
            "all2 S: differs(S)",
            "swapped(2, 1)",
            "A[1].own",
        ],
        &["~exceeded(k)", "ex1 k: ~global", "~differs(S)", "swapped(1, 2)", "A[2].own", "all1 k in 1..2: A[2].k = k"],
    );
}

#[test]
fn every_value_of_a_type_can_start_and_can_come_next_and_no_other() {
    let model = "var r: -2..1  var n: 0..2 = 0  var d: nat = 1  var m: {U, V, W} = U  var w: -3..3 = 0
        automaton A {
            action up { eff: n' = n + 1 }  action down { eff: d' = d - 1 }
            action pick { eff: m' ~= m & w' < w }
        }";
    claims(
        model,
        &["-2 <= r <= 1", "n <= 2", "0 <= d <= 1", "m in {U, V, W}", "-3 <= w <= 0"],
        &["r > -2", "r < 1", "n < 2", "d > 0", "m ~= W", "w > -3"],
    );
}

#[test]
fn a_parameter_takes_every_value_that_its_where_allows_and_keeps_it() {
    let model = "param a, b: nat where a < b  param f: bool  param c: -1..1 where f => c > 0  var x: nat = a
        automaton A { action go { prec: f  eff: x' = b } }";
    claims(model, &["b > 0", "x = a | x = b & c = 1"], &["a = 0", "b = a + 1", "~f", "c >= 0", "x = a"]);
}

#[test]
fn arithmetic_is_over_the_integers_and_never_wraps() {
    let model = "const MOST = 9223372036854775807  var x: nat  var S: set";
    claims(
        model,
        &[
            "-7 div 2 = -4 & -7 mod 2 = 1",
            "x - 1 < x",
            "-1 notin S",
            "x = 0 => {x - 1} = {}",
            "min {} = 0 & max {} = 0",
        ],
        &["x - 1 >= 0", "-x mod 3 = x mod 3", "x - 1 in {x - 1}", "2 - 1 - 1 = 2"],
    );
    for claim in ["x <= MOST", "x + MOST + MOST + 2 = x", "MOST * (2 * x) < 0 | x = 0", "x + MOST + 1 <= x"] {
        assert_ne!(verdicts(model, &format!("--assert '{claim}'"))[0].1, "proved", "{claim}");
    }
}

#[test]
fn a_constant_range_means_the_same_whether_it_is_short_or_long() {
    for high in [5, 1500] {
        claims(
            &format!("const N = {high}  var x: nat"),
            &[
                "ex1 i in -1..N: i < 0",
                "ex1 i in 1..N: i = N",
                "all1 i in N..1: false",
                "ex1 i in 0..N: ex1 j in i - 1..i: j < 0",
            ],
            &[
                "all1 i in -1..N: i >= 0",
                "all1 i in 1..N: i < N",
                "ex1 i in N..1: true",
                "all1 i in 0..N: all1 j in i - 1..i: j >= 0",
                "all1 i in 0..N: all1 j in -1..(if i >= 0 then 0 else x): j >= 0",
            ],
        );
    }
}

#[test]
fn every_clock_advances_and_only_an_enabled_deadline_stops_time() {
    let model = "type Timer = clock  var shared: Timer  var late: clock = 3  var still: nat = 0
        automaton A[i in 1..2] { var c: clock  action reset { prec: c >= i  deadline: prec  eff: c' = 0 } }
        automaton B { action never { prec: still > 0  deadline: true }  action lone! { deadline: true } }";
    claims(
        model,
        &["shared = T & late = T + 3", "still = 0", "all1 i in 1..2: A[i].c <= i"],
        &["shared = 0", "A[2].c <= 1", "T < 5", "A[1].c = T"],
    );
}

#[test]
fn a_shared_name_of_a_value_means_that_of_the_other_side() {
    let model = "var a: {On, Off} = Off  var b: {Off, On} = Off  var On: bool = true  var c: {Mid, On, Off} = On
        pred is(v: {Off, On}) = v = Off";
    claims(
        model,
        &["a = Off & Off = b & is(b) & is(Off)", "On", "c = On & c in {On, Mid}", "a = (if T < 0 then On else Off)"],
        &["a = On", "On = b", "is(On)", "c notin {On}", "Off = Mid"],
    );
}

#[test]
fn a_later_declaration_does_not_change_a_predicate() {
    let predicates = "pred same = (if c then On else Off) = (if d then On else Off)  pred apart = On ~= Off";
    let model = format!("type M = {{On, Off}}  var c, d: bool  {predicates}  var On, Off: nat = 0");
    claims(&model, &["apart", "c & d => same", "On = Off"], &["same", "~apart"]);
    let model = format!("type M = {{On, Off}}  var c, d: bool  automaton A {{ {predicates}  var On, Off: nat = 0 }}");
    claims(&model, &["A.apart"], &["A.same"]);
}

#[test]
fn halves_meet_on_equal_indices_in_different_automata_and_one_partner_at_a_time() {
    let model = "automaton Hub { var last: 0..3 = 0  action call[k in 2..3]? { eff: last' = k }  action all! { prec: last = 0  eff: last' = 1 } }
        automaton P[i in 1..3] {
            var sent, heard, alone: bool = false
            action call[i]! { eff: sent' }  action all? { eff: heard' }
            action own[i]! { }  action own[i]? { eff: alone' }
        }";
    claims(
        model,
        &[
            "~P[1].sent",
            "Hub.last = 2 => P[2].sent",
            "~P[1].alone",
            "(Hub.last = 0 => ~P[1].heard & ~P[2].heard) & ~(P[1].heard & P[2].heard)",
        ],
        &["~P[3].sent", "Hub.last ~= 3", "P[1].heard => P[2].heard"],
    );
}

#[test]
fn a_property_holds_at_its_exact_bound_and_not_beyond() {
    let model = "const U = 5  const L = 3  var busy: bool = false  var c: clock
        automaton A {
            action start { prec: ~busy  eff: busy' & c' = 0 }
            action stop { prec: busy & c >= 3  deadline: prec & c >= 5  eff: ~busy' }
        }
        property answers: busy leadsto ~busy within U
        property lasts: busy & c = 0 keeps busy for L
        property waits: busy & c = 0 keeps busy unless c >= L
        lemma a: (busy => c <= 5) & (answers.pending => T <= answers.since + 5 & (busy => T <= answers.since + c)) &
            (answers.pending & ~busy => T <= answers.since + 5) & (busy & ~answers.pending => c >= 0)
        lemma l: lasts.pending => (busy => T >= lasts.since + c) & (~busy => T >= lasts.since + 3)
        lemma w: waits.pending => busy
        proof answers using a  proof lasts using l  proof waits using w";
    assert!(verdicts(model, "").iter().all(|(_, verdict)| verdict == "proved"), "{:?}", verdicts(model, ""));
    assert!(verdicts(model, "-D U=4 -D L=4").iter().all(|(_, verdict)| verdict != "proved"));
}
