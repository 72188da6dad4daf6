use super::Thoroughness::{self, Check, Prove};
use super::check;
use crate::budget::Limits;
use crate::testing::models::{summary, try_load};

fn lint(text: &str, thoroughness: Thoroughness) -> String {
    let (sources, model) = try_load(text);
    let model = model.unwrap_or_else(|errors| panic!("{}", summary(&sources, &errors)));
    summary(&sources, &check(&model, &model.fts(), thoroughness, &Limits::default().budget()))
}

fn with_action(clauses: &str) -> String {
    format!(
        "var x, y: nat  var n: 0..3  var p, q: bool  var S: set  var m: {{U, V, W}}\nautomaton A {{ action a {{ {clauses} }} }}"
    )
}

#[test]
fn a_start_that_no_state_satisfies_is_an_error_at_the_clauses_that_clash() {
    let files = [
        "init false",
        "var x: nat = 1\nvar y: nat = 2\ninit x > 1",
        "init T = 5",
        "var c: clock\ninit c = 1",
        "param d: 0..3 where d > 3",
        "param d: nat where d > 3\nvar n: 0..3 = d",
        "var x: nat = T - 1",
        "var S: set = {}\ninit ex1 k: k in S",
        "var S: set\ninit all1 k: k in S",
        "var x: nat\nautomaton A[i in 1..2] { init x = i }",
    ];
    let errors = files.map(|file| lint(file, Prove));
    assert!(errors.iter().all(|error| error.contains("Error: no state satisfies")), "{errors:#?}");
    insta::assert_snapshot!(errors.concat());
}

#[test]
fn both_commands_warn_of_faulty_actions() {
    let actions = [
        "prec: p  deadline: T >= 5",
        "prec: x > 5  deadline: x >= 5",
        "prec: x > 3 & x < 2",
        "prec: n = 4",
        "eff: p => x' = T",
        "eff: y' = 0 & (~p | S' = S union {T})",
        "eff: if p then n' = 0 else q'",
        "eff: x' = x'",
        "eff: x = x + 1",
        "eff: x' = 0 & p",
    ];
    let warnings = actions.map(|clauses| lint(&with_action(clauses), Prove));
    for (clauses, warning) in actions.iter().zip(&warnings) {
        assert!(warning.contains("Warning"), "{clauses}");
        assert_eq!(lint(&with_action(clauses), Check).matches("Warning").count(), 1, "{clauses}");
    }
    insta::assert_snapshot!(warnings.concat());
}

#[test]
fn a_deadline_that_bounds_time_from_above_is_turned_round() {
    let lint_deadline = |deadline: &str, thoroughness| {
        let action = format!("action a {{ prec: p & c >= 2 & e <= 9  deadline: {deadline} }}");
        lint(
            &format!("var p, q: bool  automaton A[i in 1..2] {{ var c, e: clock  var t: nat  {action} }}"),
            thoroughness,
        )
    };
    let bounds = [
        ("c <= 5", "c >= 5"),
        ("prec & c <= 5", "c >= 5"),
        ("c < 5 & prec", "c >= 4"),
        ("prec & e <= 9", "e >= 9"),
        ("q => 5 >= c", "c >= 5"),
        ("prec & ~(c > 5)", "c >= 5"),
        ("p & T <= t + 5", "T >= t + 5"),
        ("prec & T - t <= 5 & c - e < 3", "T - t >= 5"),
    ];
    for ((deadline, mend), thoroughness) in bounds.into_iter().flat_map(|bound| [(bound, Prove), (bound, Check)]) {
        let said = lint_deadline(deadline, thoroughness);
        assert!(
            said.lines().count() == 1 && said.contains(&format!("`deadline: prec & {mend}`")),
            "{deadline}: {said}"
        );
    }
    for rest in ["true", "c = 5", "5 <= c", "3 <= c <= 5", "c - e <= 5", "t <= 5", "~(c < 5)", "c mod 4 < 2"] {
        assert_eq!(lint_deadline(&format!("prec & {rest}"), Check), "", "{rest}");
    }
}

#[test]
fn a_dense_deadline_needs_a_first_instant() {
    let model = |time: &str, output: &str, input: &str| {
        format!(
            "time {time}  var x: clock  automaton A {{ action a! {{ {output} }} }}  automaton B {{ action a? {{ {input} }} }}"
        )
    };
    let open = [
        ("deadline: x > 5", ""),
        ("prec: x > 5  deadline: prec  do: x := 0", ""),
        ("deadline: ~(x <= 5)", ""),
        ("deadline: true", "prec: x > 5"),
        ("deadline: x = 2 | 2 * x > 10", ""),
    ];
    for (output, input) in open {
        let said = lint(&model("dense", output, input), Prove);
        assert!(said.lines().count() == 1 && said.contains("no first instant | when x = 5,"), "{output}: {said}");
        assert_eq!(lint(&model("discrete", output, input), Check), "", "{output}");
    }
    let closed = [
        ("deadline: x >= 5", ""),
        ("prec: x > 5  deadline: x >= 6", ""),
        ("deadline: x > 5", "deadline: x >= 4"),
        ("prec: 2 * x = 1  deadline: prec", ""),
    ];
    for (output, input) in closed {
        assert_eq!(lint(&model("dense", output, input), Check), "", "{output}");
    }
    assert!(lint(&model("dense", "deadline: x < 5", ""), Prove).contains("`deadline: prec & x >= 5`"));
}

#[test]
fn check_finds_more() {
    let files = [
        with_action("eff: x' = (if p then T else x')"),
        with_action("eff: n' = n + 1"),
        with_action("eff: x' = x - 1"),
        with_action("eff: x' < y"),
        with_action("eff: q' & (p | ~q')"),
        with_action("eff: m' ~= U & m' ~= m & m' ~= W"),
        with_action("eff: S' sub S & S' ~= S"),
        "var m: {U, V, W} = U\nautomaton A { action a { eff: m' = V }\naction b { prec: T > 1 & m = W } }".to_owned(),
    ];
    assert_eq!(files.each_ref().map(|file| lint(file, Prove)).concat(), "");
    let found = files.map(|file| lint(&file, Check));
    assert!(found.iter().all(|found| found.lines().count() == 1), "{found:#?}");
    insta::assert_snapshot!(found.concat());
}

#[test]
fn halves_that_are_never_enabled_together_are_both_named() {
    let file = "var p: bool  automaton A { action a! { prec: p } }  automaton B { action a? { prec: ~p } }";
    assert_eq!(lint(file, Prove).matches("no partner is ever enabled").count(), 2);
}

#[test]
fn sound_actions_draw_no_remark() {
    let actions = [
        "prec: x > 5  deadline: x > 7",
        "prec: p  deadline: prec & T > x",
        "prec: p  eff: p => x' = T",
        "prec: p  eff: p & x' = T",
        "eff: (p => x' = T) & (~p => x' = x)",
        "eff: x' <= T & y' > y & S' sub S",
        "eff: n' in 0..3 & (p' | ~p') & m' ~= m",
        "prec: n < 3  eff: n' = n + 1",
        "prec: x > 0  eff: x' + 1 = x",
        "eff: all1 k: k in S' <=> k + 1 in S",
        "eff: x' = y' & y' = 2",
    ];
    let files = actions.map(with_action).into_iter().chain([
        "var c: clock  automaton A { action a { prec: c = 3 & T > 7 } }".to_owned(),
        "automaton A[i in 1..3] { action a { prec: i > 1 } }".to_owned(),
        "param d: nat where d > 0  var x: nat  automaton A { action a { prec: x > 0  deadline: x >= d } }".to_owned(),
        "var n: 0..1  automaton A { action a! { eff: n' = n + 1 } }  automaton B { action a? { prec: n = 0 } }"
            .to_owned(),
    ]);
    for file in files {
        assert_eq!(lint(&file, Prove) + &lint(&file, Check), "", "{file}");
    }
}
