//! Forms whose meaning at one size is easy to lose on the way to every size.

use super::ranged;
use crate::budget::Limits;
use crate::lint::Thoroughness;
use crate::model::{Definitions, Model, Purpose};
use crate::rule::Settings;
use crate::source::{Severity, Sources};
use crate::verify::{Dependencies, Effort, Request, Verdict, Verifier};

#[test]
fn a_goal_that_some_size_breaks_is_violated() {
    let cases = [
        (
            "param N: nat where N >= 2
             broadcast go
             var armed: bool = false
             var fired: bool = false
             automaton S { action go! { prec: armed  do: fired := true } }
             automaton P[id in 1..N] {
             location A
             location C committed
             action arm from A to C { prec: ~armed & id = 1  do: armed := true }
             action go? from C to A { }
             }
             invariant never: ~fired
             lemma l: (armed <=> P[1].C) & all1 i in 2..N: P[i].A
             proof never using l",
            "never",
            "",
        ),
        (
            "param N: nat where N >= 2
             broadcast go
             var armed: bool = false
             automaton S { action go! { prec: armed } }
             automaton P[id in 1..N] {
             var v: 0..1 = 0
             location A
             location C committed
             action arm from A to C { prec: ~armed & id = 1  do: armed := true }
             action go? from C to A { }
             action go? from A { do: v := v + 2 }
             }
             lemma l: (armed <=> P[1].C) & all1 i in 2..N: P[i].A
             proof faultless using l",
            "faultless",
            "",
        ),
        (
            "param N: nat where N >= 2
             var a[k in 1..2]: bool = true
             var v: 1..3 = 1
             var flag: bool = false
             automaton W { location L while a[v] }
             automaton P[id in 1..N] {
             action raise { prec: id = 1  do: flag := true }
             action go { prec: id = 2 & flag  do: v := 3 }
             }",
            "faultless",
            "",
        ),
        (
            "param N: nat where N >= 2
             broadcast go
             var a[k in 1..2]: bool = true
             var fired: bool = false
             automaton S { action go[1]! { do: fired := true } }
             automaton P[id in 1..N] {
             var v: 0..1 = if id = 1 then 1 else 0
             action go[id]? { prec: a[v] }
             }
             invariant never: ~fired & P[2].v = 0",
            "never",
            "",
        ),
        (
            "param N: nat where N >= 2
             broadcast go
             var a[k in 1..N]: bool = true
             var who: 1..N = 1
             var off: 0..1 = 1
             automaton S { action go[who]! { } }
             automaton R { action go[k in 1..N]? { prec: a[k + off] } }
             lemma l: who = 1
             proof faultless using l",
            "faultless",
            "",
        ),
        (
            "param N: nat where N >= 2
             var a[k in 1..N]: bool = false
             automaton S { action c { eff: all1 k in 3..N: a[1]' = a[1] } }
             invariant z: all1 k in 1..N: ~a[k]",
            "z",
            "",
        ),
        (
            "param N: nat where N >= 1
             var v: 0..1
             automaton P[id in 2..N] { init v = 0 }
             invariant zero: v = 0",
            "zero",
            "",
        ),
        (
            "const K = 1
             invariant pos: all1 k in K - 3..0: k >= 0",
            "pos",
            "K=1..",
        ),
        (
            "param N: nat where N >= 2
             var a[k in 1..N]: bool = true
             var v: 0..1 = 0
             invariant pos: all1 k in (if N > 1 then -1 else v)..0: k >= 0",
            "pos",
            "",
        ),
        (
            "param N: 1..4
             var a[k in 1..N]: 0..1 = 1
             var s: 0..2 = 0
             automaton S { action add { do: s := sum k in 1..N: a[k] } }
             invariant z: s <= 2",
            "faultless",
            "",
        ),
    ];
    for (text, goal, definitions) in cases {
        let verifier = Verifier::new(ranged(text, definitions), Thoroughness::Prove, &Limits::default()).unwrap();
        let goals = Vec::from_iter(verifier.model.goals().find(|it| it.name == goal).cloned());
        let request =
            Request { effort: Effort::Infer, dependencies: Dependencies::Skip, settings: Settings::default() };
        assert_eq!(verifier.prove(&goals, &request).next().map(|it| it.verdict), Some(Verdict::Violated), "{text}");
    }
}

#[test]
fn a_size_that_cannot_start_or_be_read_is_an_error_if_it_is_the_only_one_and_otherwise_a_warning() {
    for flaw in ["var x: 0..9 = i", "init i < 10", "action a { prec: flag[i] }"] {
        let text = format!("const N = 20  var flag[k in 1..9]: bool  automaton P[i in 1..N] {{ {flaw} }}");
        let (mut sources, mut definitions) = (Sources::default(), Definitions::default());
        definitions.purpose = Purpose::Proof;
        let file = sources.add_text("model.dta", &text);
        let model = Model::load(&mut sources, file, &definitions).expect("a small instance stands in");
        assert!(Verifier::new(model, Thoroughness::Prove, &Limits::default()).is_err(), "{flaw}");
        let warnings = Verifier::new(ranged(&text, "N=2.."), Thoroughness::Prove, &Limits::default()).unwrap().warnings;
        assert!(
            warnings
                .iter()
                .any(|it| it.severity == Severity::Warning && it.notes.iter().any(|note| note.contains("N = 10"))),
            "{flaw}"
        );
    }
}
