//! What single forms mean.

use super::stepper::{State, Stepper};
use crate::logic::{EvalError, Extreme};
use crate::model::{AssertionKind, AutomatonId, Liveness, Role};

/// One process with one loop.
fn looping(declarations: &str, labels: &str) -> Stepper {
    Stepper::of(
        "m.xta",
        &format!("{declarations} process P() {{ state s; init s; trans s -> s {{ {labels} }}; }} system P;"),
    )
}

fn first_changes(stepper: &Stepper) -> Vec<String> {
    stepper.changes(&stepper.start())
}

fn with(stepper: &Stepper, values: &[(&str, i64)]) -> State {
    stepper.start().into_iter().chain(values.iter().map(|(name, value)| ((*name).to_owned(), *value))).collect()
}

#[test]
fn operators_group_as_the_manual_says() {
    let cases = [
        ("2 + 3 * 4 ** 2", 50),
        ("-2 ** 2", 4),
        ("1 << 2 + 1", 8),
        ("7 <? 1 << 4 >? 3", 7),
        ("3 < 2 < 1", 1),
        ("6 & 3 == 3", 0),
        ("1 | 6 ^ 3 & 5", 7),
        ("0 imply 0 imply 0", 0),
        ("1 or 0 imply 0", 0),
        ("not 2 == 1", 0),
        ("5 == true", 0),
        ("0 ? 1 : 0 ? 2 : 3", 3),
        ("1 + sum (i : int[1,3]) i * 2 + 1", 16),
        ("exists (i : int[0,3]) i > 1 && i < 3", 1),
        ("-7 / 2 * 10 + -7 % 2", -31),
        ("INT8_MAX + UINT8_MAX - (-2147483648 < 0)", 381),
    ];
    for (text, value) in cases {
        assert_eq!(looping(&format!("int r = {text};"), "").start()["r"], value, "{text}");
    }
}

#[test]
fn arrays_and_records_are_values_unless_passed_by_reference() {
    let declarations = "typedef struct { int[0,9] n; bool on[int[1,2]]; } cell_t;
        cell_t a[2] = { { 1, { true, false } }, { 2, { false, false } } }, b; int[0,1] i; bool same;
        cell_t bumped(cell_t c) { c.n++; return c; }
        void clear(bool &on[int[1,2]]) { for (k : int[1,2]) on[k] = false; }";
    let stepper = looping(declarations, "assign b = bumped(a[i]), clear(a[i].on), same = a[0].on == a[1].on;");
    assert_eq!(first_changes(&stepper), ["a[0].on[1]=0 b.n=2 b.on[1]=1 same=1"]);
    assert_eq!(stepper.changes(&with(&stepper, &[("i", 1)])), ["b.n=3"]);
}

#[test]
fn a_choice_can_be_assigned_and_a_bool_keeps_the_truth_of_a_number() {
    let stepper = looping("int a, b; bool c;", "assign (c ? a : b) = 7, c = 5, (c ? a : b)++;");
    assert_eq!(first_changes(&stepper), ["a=1 b=7 c=1"]);
}

#[test]
fn a_function_sees_the_names_that_stood_before_it() {
    let text = "int n = 1; process P() { int get() { return n; } int n = 5; state s; init s;
        trans s -> s { select n : int[8,8]; assign n == 8 ? n + get() : 0, P_result = get(); }; } int P_result; system P;";
    assert_eq!(first_changes(&Stepper::of("m.xta", text)), ["P_result=1"]);
}

#[test]
fn a_select_stands_for_each_of_its_values() {
    let few = looping("int a;", "select i : int[1,3], unused : int[0,9999]; guard i != 2; assign a = i;");
    assert_eq!(first_changes(&few), ["a=1", "a=3"]);
    let many = looping("int a;", "select i : int[1,40]; assign a = i;");
    assert_eq!((first_changes(&many).len(), many.fts.transitions.len()), (40, 2));
}

#[test]
fn clocks_are_compared_and_set_one_at_a_time() {
    let stepper = looping("clock x[2], y; int[0,1] i;", "guard 3 >= x[i] + 1 && y < x[0]; assign x[i] = y = 4;");
    assert_eq!(
        stepper.fts.transitions[0].precondition.to_string(),
        "P.s & (i = 0 & x[0] <= 2 | i = 1 & x[1] <= 2) & y - x[0] < 0"
    );
    assert_eq!(stepper.changes(&with(&stepper, &[("i", 1), ("x[0]", 3)])), ["x[1]=4 y=4"]);
}

#[test]
fn a_channel_is_picked_in_the_state_before_the_step() {
    let text = "chan c[2]; int[0,2] i;
        process S() { state s; init s; trans s -> s { sync c[i]!; assign i++; }; }
        process R(const int[0,1] k) { state a, b; init a; trans a -> b { sync c[k]?; }; } system S, R;";
    let stepper = Stepper::of("m.xta", text);
    assert_eq!(first_changes(&stepper), ["R[0].at=1 i=1"]);
    let beyond = stepper.moves(&with(&stepper, &[("i", 2)]));
    assert!(beyond.can_fault && beyond.next.is_empty());
}

#[test]
fn the_priority_of_a_channel_follows_its_index() {
    let text = "broadcast chan c[2]; int[0,1] i; chan priority c[0] < default < c[1];
        process P() { state a, b, d; init a; trans a -> b { sync c[i]!; }, a -> d { }; } system P;";
    let stepper = Stepper::of("m.xta", text);
    assert_eq!(
        (first_changes(&stepper), stepper.changes(&with(&stepper, &[("i", 1)]))),
        (vec!["P.at=2".to_owned()], vec!["P.at=1".to_owned()])
    );
}

#[test]
fn instantiations_pass_values_and_references_on() {
    let text = "int shared[2]; process P(const int k, int &r, int copy) { state s; init s;
        trans s -> s { assign r = k + copy++; }; }
        Q(const int[0,1] i, const int[3,4] j) = P(10 * j, shared[i], i); R(const int[0,1] i) = Q(1 - i, 4); system R, Q;";
    let stepper = Stepper::of("m.xta", text);
    let names = Vec::from_iter(stepper.model.network.automata.iter().map(|it| it.name.as_str()));
    assert_eq!(names, ["R[0]", "R[1]", "Q[0][3]", "Q[0][4]", "Q[1][3]", "Q[1][4]"]);
    let changes = first_changes(&stepper);
    assert!(
        ["R[0].copy=2 shared[1]=41", "Q[0][3].copy=1 shared[0]=30"]
            .iter()
            .all(|it| changes.contains(&(*it).to_owned()))
    );
}

#[test]
fn the_old_syntax_passes_variables_by_reference() {
    let text = "const N 2, M N + 1; const w[2] { 4, 5 }; int a, b; clock y; chan go;
        process P(int p, q; clock x; const k, l) { state s { x =< M }, t; init s;
          trans s -> t { guard p => 0, q == 0; sync go!; assign p := k, q := w[l], x := 1; }, -> s { guard false; }; }
        process Q { state s; init s; trans s -> s { sync go?; }; }
        P1 := P(a, b, y, M, 1); system P1, Q;";
    assert_eq!(first_changes(&Stepper::of("m.ta", text)), ["P1.at=1 a=3 b=5 y=1"]);
}

#[test]
fn a_branch_point_is_a_free_choice_within_one_step() {
    let text = "int a; const int k = 1; process P() { state s { ; 3 }, t; branchpoint b; init s;
        trans s -u-> b { select k : int[2,2]; assign a = k; }, b -> s { assign a += k; probability 1; }, b -> t { select k : int[5,5]; assign a *= k; probability 9; }; }
        system P;";
    assert_eq!(first_changes(&Stepper::of("m.xta", text)), ["P.at=1 a=10", "a=3"]);
}

#[test]
fn a_loop_that_does_not_end_has_no_answer() {
    crate::budget::on_large_stack(|| {
        let stepper = looping("int a; void spin() { while (a == 0) { } }", "assign spin();");
        let allows = |a| {
            let before = stepper.values(&with(&stepper, &[("a", a)]));
            let both =
                before.iter().flat_map(|(var, value)| [var.clone(), var.primed()].map(|var| (var, value.clone())));
            stepper.fts.transitions[0].effect.holds(&both.collect())
        };
        assert_eq!((allows(0), allows(1)), (Err(EvalError::Endless), Ok(true)));
    });
}

#[test]
fn a_long_loop_runs_to_its_end() {
    crate::budget::on_large_stack(|| {
        let collatz = "int n = 27; int steps(int k) { int count; while (k != 1) { k = k % 2 ? 3 * k + 1 : k / 2; count++; } return count; }";
        assert_eq!(first_changes(&looping(collatz, "guard steps(n) == 111; assign n = steps(n + 70);")), ["n=118"]);
    });
}

#[test]
fn names_that_our_language_has_a_use_for_are_respelt() {
    let text = "int T, T_, in; chan TICK; process P() { int at; state min; init min; trans min -> min { sync TICK!; }; } system P;";
    let network = Stepper::of("m.xta", text).model.network;
    assert_eq!(
        Vec::from_iter(network.variables.iter().map(|it| it.var.name())),
        ["T", "T_", "T__", "in_", "P.at", "P.at_"]
    );
    assert_eq!(
        (&*network.automata[0].locations[0].name, &*network.automata[0].actions[0].channel.label),
        ("min_", "TICK_")
    );
}

#[test]
fn a_global_belongs_to_the_one_process_that_uses_it() {
    let text = "clock mine, ours; process P() { state s { mine <= 1 && ours <= 1 }; init s; }
        process Q() { state s; init s; trans s -> s { assign ours = 0; }; } system P, Q;";
    let variables = Stepper::of("m.xta", text).model.network.variables;
    let clocks = variables.iter().filter(|it| it.role == Role::Clock);
    assert_eq!(Vec::from_iter(clocks.map(|it| it.owner)), [Some(AutomatonId(0)), None]);
}

#[test]
fn each_kind_of_query_becomes_its_kind_of_goal() {
    let text = "int[0,2] i; int a[2]; process P(const int[0,1] k) { clock x; int f() { return k + i; } state s, t; init s; } system P;";
    let Stepper { model, mut sources, .. } = Stepper::of("m.xta", text);
    let mut meaning = |query: &str| {
        let described =
            model.parse_query(&mut sources, "q", query).unwrap().0.into_iter().map(|goal| match goal.kind {
                AssertionKind::Invariant => format!("always {}", goal.formula),
                AssertionKind::Reachable => format!("reachable, or else {}", goal.formula),
                AssertionKind::Bound(it) => {
                    format!("{}: {} {} when {}", goal.name, it.extreme == Extreme::Max, it.term, it.when)
                }
                AssertionKind::Unsupported(reason) => reason,
                AssertionKind::Liveness(it) => match *it {
                    Liveness::Inevitable(formula) => format!("inevitable {formula}"),
                    Liveness::Sustainable(formula) => format!("sustainable {formula}"),
                    Liveness::LeadsTo(trigger, response) | Liveness::Response(trigger, response) => {
                        format!("{trigger} leads to {response}")
                    }
                },
                other => panic!("{other:?}"),
            });
        Vec::from_iter(described).join("; ")
    };
    assert_eq!(meaning("A[] not deadlock"), "always ~deadlock");
    assert_eq!(meaning("E<> P(1).f() == 2"), "reachable, or else 1 + i ~= 2");
    assert_eq!(meaning("A[] a[i] == 0"), "always i <= 1 & a[i] = 0");
    assert_eq!(meaning("A<> forall (k : int[0,1]) P(k).t"), "inevitable P[0].t & P[1].t");
    assert_eq!(meaning("E [ ] P(0).x != 2"), "sustainable P[0].x ~= 2");
    assert_eq!(meaning("i-->P(0).t"), "i ~= 0 leads to P[0].t");
    assert_eq!(
        meaning("sup{P(0).s}: P(0).x - P(1).x, i"),
        "q: true P[0].x - P[1].x when P[0].s; q_2: true i when P[0].s"
    );
    assert_eq!(meaning("inf: i"), "q: false i when true");
    assert_eq!(meaning("A<> deadlock"), "`deadlock` has a meaning only under `A[]` and `E<>`");
    assert_eq!(meaning("E[<=10; 5](max: i)"), "dta does not answer statistical queries");
    assert_eq!(meaning("A[] i == 0 under safe"), "dta does not answer games and strategies");
}

#[test]
fn tchecker_statements_run_in_order() {
    let text = "system:s\nevent:e\nint:3:-9:9:1:a\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:l{initial:}
        edge:P:l:l:e{provided: !a[0]==0 && 0<=x<1 : do: local i = 0; while i < 3 do a[i] = -7/2 + i; i = i + 1 end
          : do: y = 2; x = (if a[2] == -1 then 3 else 4) + y; if a[0] then nop else a[0] = 9 end}";
    assert_eq!(first_changes(&Stepper::of("m.tck", text)), ["a[0]=-3 a[1]=-2 a[2]=-1 x=5 y=2"]);
}

#[test]
fn a_wide_sync_line_chooses_among_edges_without_a_step_for_each_choice() {
    let process = |nth| {
        let edges = ["a:a:e{provided: n == 0}", "a:b:e{provided: n == 1}", "a:a:e{provided: n == 2}"]
            .map(|it| format!("edge:P{nth}:{it}\n"));
        format!("process:P{nth}\nlocation:P{nth}:a{{initial:}}\nlocation:P{nth}:b\n{}", edges.concat())
    };
    let (processes, line) =
        (String::from_iter((0..8).map(process)), String::from_iter((0..8).map(|nth| format!(":P{nth}@e"))));
    let stepper = Stepper::of("m.tck", &format!("system:s\nevent:e\nint:1:0:3:1:n\n{processes}sync{line}"));
    assert!(stepper.fts.transitions.len() < 300);
    assert_eq!(first_changes(&stepper), [Vec::from_iter((0..8).map(|nth| format!("P{nth}.at=1"))).join(" ")]);
    assert!(stepper.changes(&with(&stepper, &[("P7.at", 1)])).is_empty());
}
