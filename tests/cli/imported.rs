//! Uppaal's and TChecker's files at the command line.

use crate::harness::{Output, Scratch, dta, piped};

fn verdicts(output: &Output) -> Vec<String> {
    output.results(&["name", "verdict"])
}

#[test]
fn a_model_brings_its_own_queries() {
    let all = verdicts(&dta("prove printer.xml --json").exits(0));
    assert_eq!(all, ["q1", "q2", "q3", "q4", "q5", "faultless"].map(|name| format!("{name} proved")));
}

#[test]
fn a_query_is_quoted_without_the_escapes_of_xml() {
    dta("prove printer.xml --goal q2").exits(0).says("E<> Spooler.waiting == N");
}

#[test]
fn lemmas_from_another_file_prove_a_query_by_the_rule() {
    let output = dta("prove printer-lemmas.dta --goal q1 --goal exclusive --json -D N=6").exits(0);
    assert_eq!(output.results(&["by", "assertion"]), ["rule [q1,occupied]", "rule [exclusive,occupied]"]);
}

#[test]
fn queries_on_the_command_line_are_the_only_goals() {
    let output = dta("prove printer.xml --json --query 'A[] Spooler.Free' --query 'Pr[<=9](<> Spooler.Busy)'").exits(1);
    assert_eq!(verdicts(&output), ["query1 violated", "query2 unknown"]);
    dta("prove printer.xml --query 'A[] Spooler.Fre'").exits(2).says("did you mean `Free`?");
    dta("prove stream.dta --query 'A[] true'").exits(2).says("is for an Uppaal or TChecker model");
    dta("prove stream.dta --queries stream.dta").exits(2).says("is for an Uppaal model");
}

#[test]
fn labels_ask_for_a_state_that_has_them_all() {
    dta("prove airlock.tck --labels inner_open,outer_open").exits(0);
    dta("prove airlock.tck --labels inner_open").exits(1).says("open_inner(Control, Inner)");
    dta("prove airlock.tck --labels inner_opem").exits(2).says("did you mean `inner_open`?");
    dta("prove airlock.tck").exits(2).says("--labels a,b");
}

#[test]
fn a_strict_bound_can_be_met_between_two_ticks() {
    let model = "clock x;\nprocess P() { state a, b; init a; trans a -> b { guard x > 0 && x < 1; }; }\nsystem P;";
    piped(model, "prove - --query 'E<> P.b'").exits(0);
    piped(model, "prove - --query 'E<> P.b' --time discrete").exits(1);
}

#[test]
fn a_fault_is_reported_at_its_place_and_costs_the_queries_nothing() {
    let scratch = Scratch::new();
    scratch.write("m.xta", "int[0,2] n;\nprocess P() { state s; init s; trans s -> s { assign n++; }; }\nsystem P;");
    let output = scratch.write("m.q", "A[] n <= 2\n").dta("prove m.xta").exits(1);
    output.says("q1: proved").says("faultless: violated").says("the value for `n` is not in 0..2");
}

#[test]
fn a_loop_that_does_not_end_leaves_the_goal_unknown() {
    let model = "int n; void spin() { while (n == 0) { } }\nprocess P() { state a, b; init a; trans a -> b { assign spin(); }; }\nsystem P;";
    for query in ["E<> P.b", "A[] P.a", "A[] not deadlock"] {
        piped(model, &format!("prove - --query '{query}' --timeout 20")).exits(4);
    }
}

#[test]
fn a_template_is_drawn_where_its_file_says() {
    let scratch = Scratch::with_examples(&["printer.xml"]);
    scratch.write(
        "printer.xml",
        scratch.read("printer.xml").replace("advance()</label>", "advance() // &lt;script&gt;</label>"),
    );
    scratch.dta("prove printer.xml --goal q1 --html page.html").exits(0);
    let page = scratch.read("page.html");
    assert!(page.contains(r#"cx="120" cy="130""#) && page.contains("advance() // &lt;script&gt;"));
    scratch.dta("show printer.xml --dot").exits(0).says(r#"pos="1.67,-1.81!""#);
}

#[test]
fn an_output_does_not_replace_such_a_model() {
    let scratch = Scratch::with_examples(&["printer.xml", "airlock.tck"]);
    scratch.dta("prove printer.xml --html airlock.tck").exits(2).says("--force");
}

#[test]
fn a_false_lemma_about_such_a_model_is_named_and_never_counted_as_proved() {
    let scratch = Scratch::new();
    scratch.write("m.xta", "int[0,1] n; process P() { state a; init a; trans a -> a { assign n = 1; }; } system P;");
    scratch.write("p.dta", "include \"m.xta\"  invariant g: n <= 1  lemma wrong: n = 0  proof g using wrong");
    scratch.dta("prove p.dta --goal g").exits(3).says("The lemma `wrong` is false");
    assert_eq!(
        scratch.dta("prove p.dta --goal g --infer --json").exits(0).json()["results"][0]["assertion"][1],
        serde_json::Value::Null
    );
}

#[test]
fn a_comparison_in_place_of_an_update_draws_a_warning() {
    let scratch = Scratch::new();
    scratch.write("m.xta", "int n; process P() { state a; init a; trans a -> a { assign n == 1; }; } system P;");
    scratch.dta("check m.xta").exits(0).says("this comparison changes nothing");
}

#[test]
fn a_clock_beside_a_difference_does_not_keep_the_search_going() {
    let model = "clock x, y, z; int[0,1] v;
        process P() { state a { z < 1 }, b { y <= 3 }; init a; trans
            a -> b { guard z <= 1; assign y = 0, z = 0; }, b -> a { }, b -> b { assign y = 0, v = 1 - v; }; }
        process Q() { state c, d; init c; trans c -> d { guard x - y > 0 && y == 1; assign y = v, z = 0; },
            d -> c { assign x = 0, y = 0; }; }
        system P, Q;";
    let scratch = Scratch::new();
    scratch.write("m.xta", model).write("m.q", "E<> deadlock");
    scratch.dta("prove m.xta --timeout 60").exits(1);
}
