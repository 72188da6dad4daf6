use crate::budget::Limits;
use crate::model::{AssertionKind, Model};
use crate::solver::{Answer, Strategy, decide};
use crate::testing::models::{formula, load, messages, try_load};
use crate::testing::tools::{installed, output_of};

/// The variables with their types, Θ, and each transition, without the names of automata.
fn system(model: &Model) -> Vec<String> {
    let fts = model.fts();
    let variables = fts.variables.iter().map(|variable| format!("{}: {}", variable.var, variable.var.ty()));
    let transitions =
        fts.transitions.iter().map(|step| format!("{}: {} / {}", step.label, step.precondition, step.effect));
    variables.chain([fts.init.to_string()]).chain(transitions).collect()
}

#[test]
fn a_listing_is_the_network_that_our_language_would_give() {
    let listing = "
        % shared: Var and Init come first
        COLLECTION : { Clock, In, [Out||Log] }
        var:  var1 X where X in {2,0,1}; const D = 2 * 3
        INIT: X=0
        dta: Clock  Var: var1 T  Init: T=0  Actions: TICK eff: T' = T+1
        DTA: In
        Var: var1 s where s < 2, t   % a comment with eff: in it
             var0 on
        Init: s=0 ∧ t=T & ¬on
        Actions: GO? prec: s=0 Eff: s′=1 & on'
                 BACK prec: on & T>=t+D deadline: prec
                 IDLE
        DTA: [Out || Log]
        Var: var2 Q  pred add(var1 x, var2 B, B') = B' = B union {x}
        Init: empty(Q)
        Actions: GO! eff: add(T, Q, Q') & X'=X+1; # MONA's comment";
    let ours = "
        var X: 0..2 = 0  var s: 0..1  var t: nat  var on: bool  var Q: set
        automaton In {
            init s = 0 & t = T & ~on
            action GO? { prec: s = 0  eff: s' = 1 & on' }
            action BACK { prec: on & T >= t + 6  deadline: prec }
            action IDLE {}
        }
        automaton Out { init Q = {}  action GO! { eff: Q' = Q union {T} & X' = X + 1 } }";
    let expected = system(&load(ours));
    assert_eq!(system(&load(listing))[..6], expected[..6]);
    assert_eq!(system(&load(listing))[6], "T = 0 & X = 0 & T = 0 & s = 0 & t = T & ~on & Q = {}");
    assert_eq!(system(&load(listing))[7..], expected[7..]);
}

#[test]
fn a_precondition_on_tick_is_kept_beside_the_deadlines() {
    let listing = "DTA: Clock Actions: TICK prec: x < 3 eff: T + 1 = T'  DTA: A Var: var1 x Actions: B deadline: T = x";
    assert_eq!(system(&load(listing)).last().unwrap(), "TICK: x < 3 & ~(T = x) / T' = T + 1");
}

#[test]
fn a_where_that_is_no_range_restricts_the_start_and_every_write() {
    let listing = "DTA: A Var: var1 x where x in {0,2} Actions: B eff: x' > x";
    assert_eq!(system(&load(listing))[1..4], ["x: nat", "T = 0 & x in {0, 2}", "B: true / x' > x & x' in {0, 2}"]);
}

#[test]
fn formulas_mean_what_they_mean_to_mona() {
    const VARIABLES: &str = "var0 b; var1 x, y; var2 S; const c = -7 / 2; pred p(var1 z, z') = z' = z - 1;";
    let has_mona = installed("mona");
    for (text, is_valid) in [
        ("x - 1 < x", false),
        ("x - 2 + 3 >= 3", true),
        ("x < 3 => x + c = 0", true),
        ("1 - 2 + 3 = 2 & c + 3 = 0", true),
        ("p(0, 0) & p(x + 1, x)", true),
        ("min {3} union {1} = 1", true),
        ("{1,2} \\ {1} inter {2} = {2}", true),
        ("{0,2} + 1 = {1,3} & {0,1,5} - 3 = {0,2}", true),
        ("S + 1 - 1 = S", true),
        ("S - 1 + 1 = S", false),
        ("x in S <=> x + 2 in S + 2", true),
        ("{0,2,...,4,7} = {0,2,3,4,7} & empty({3,...,1})", true),
        ("x in {1,...,y} <=> 0 < x & x <= y", true),
        ("x notin {1,...,y} \\ S", false),
        ("S inter {0,...,x} sub {0,...,x + 1} union {9}", true),
        ("S + 1 ~= S", false),
        ("all0 a: a | ~a", true),
        ("all0 a: a | b", false),
        ("ex0 a: a <=> ~b", true),
        ("all1 z where z > 2: z > 1", true),
        ("ex1 z where z > 2: z < 2", false),
        ("ex1 x': x' = x + 1 & ex1 if: if > x'", true),
        ("x = 1 => let1 x = 2, y = x in y = 1", true),
        ("let2 X = S union {x} in x in X", true),
    ] {
        let (mut sources, model) = try_load(&format!("DTA: A Var: {VARIABLES} pred it = {text}"));
        let claim = model.expect(text).parse_assertion(&mut sources, "claim", AssertionKind::Lemma, "it").expect(text);
        let answer = decide(&claim.formula, Strategy::Auto, &Limits::default().budget()).answer;
        assert!(!matches!(answer, Answer::Unknown(_)) && (answer == Answer::Valid) == is_valid, "{text}: {answer:?}");
        let printed = claim.formula.to_string();
        assert_eq!(formula("var b: bool  var x, y: nat  var S: set", &printed).to_string(), printed);
        if has_mona {
            let said = output_of("mona", &["-q"], &format!("{VARIABLES} {text};"));
            assert!(said.contains("example") && said.contains("is valid") == is_valid, "{text}: {said}");
        }
    }
}

#[test]
fn faults_are_named_at_their_place() {
    let action = |clauses: &str| format!("DTA: A Var: var1 x, y; var0 b Actions: GO {clauses}");
    let files = [
        "Collection: {A, B} DTA: A".to_owned(),
        "Collection: {A} DTA: A DTA: B".to_owned(),
        "Collection: {A B}".to_owned(),
        "DTA: Var: var1 x".to_owned(),
        "DTA: A Vars: var1 x".to_owned(),
        "DTA: A Var: x".to_owned(),
        "DTA: A Var: var1 x, x'".to_owned(),
        "DTA: A Var: var1 x DTA: B Var: var1 x".to_owned(),
        "DTA: A Var: var1 x DTA: B Actions: GO prec: x = 0".to_owned(),
        "DTA: A Var: var1 x Init: x = 0 prec: true".to_owned(),
        "DTA: A Actions: prec: true".to_owned(),
        "DTA: A Actions: GO x = 0".to_owned(),
        "DTA: A Actions: sound alarm! prec: true".to_owned(),
        "DTA: A Var: var1 x pred p(var1 x) = x' = 0".to_owned(),
        "DTA: A Actions: TICK".to_owned(),
        "DTA: A Actions: TICK eff: T' = T + 2".to_owned(),
        "DTA: A Actions: TICK eff: T' = T + 1 deadline: T = 3".to_owned(),
        "DTA: A Actions: TICK eff: T' = T + 1 DTA: B Actions: TICK eff: T' = T + 1".to_owned(),
        "DTA: A /* open".to_owned(),
        "DTA: A\ninvariant a: true".to_owned(),
        action("eff: T' = T + 1"),
        action("eff: x' = 0\n y' = 0"),
        action("prec: x = 0\n b\n eff: x' = 1"),
        action("prec: x = 0\n ~b\n eff: x' = 1"),
        action("deadline: x' = 2"),
        action("eff: x := 1"),
        action("prec: x = 0 prec: y = 0"),
        action("prec: min {1, ..., y} = x"),
        action("prec: restrict(b)"),
        action("prec: x = eff: z' = ) deadline: x ="),
    ];
    let said = files.each_ref().map(|file| messages(file));
    assert!(said.iter().all(|said| said.contains("Error")), "{said:#?}");
    insta::assert_snapshot!(files.iter().zip(said).map(|(file, said)| format!("{file:?}\n{said}")).collect::<String>());
}
