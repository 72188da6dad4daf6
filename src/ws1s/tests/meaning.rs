//! What each construct means, on programs that are small enough to judge by eye. These need no MONA.

use super::{ENOUGH, Lengths, decide};
use crate::budget::Work;
use crate::solver::automata::Options;
use crate::ws1s::Verdict;

#[track_caller]
fn lengths(text: &str) -> Lengths {
    let answers = Options::variants().map(|options| super::lengths(text, options, ENOUGH).expect(text));
    assert!(answers.iter().all(|answer| *answer == answers[0]), "{text}: {answers:?}");
    answers[0]
}

#[track_caller]
fn all_are(wanted: Verdict, programs: &[&str]) {
    for text in programs {
        let verdict = match lengths(text) {
            [_, None] => Verdict::Unsatisfiable,
            [None, _] => Verdict::Valid,
            _ => Verdict::Satisfiable,
        };
        assert_eq!(verdict, wanted, "{text}");
    }
}

#[test]
fn terms() {
    let valid = [
        "const c = -7 / 2; c + 3 = 0;",
        "all1 x: x < 3 => x - 3 + 1 = 1;",
        "min {} = 0 & max {} = 0 & max {2, 9} = 9 & min {4, ..., 6} = 4;",
        "{0, 1, 5} - 3 = {0, 2} & {0, 2} + 1 = {1, 3} & pconst(6) = {1, 2};",
        "1 + 9 % 4 = 2 & 0 - 1 % 4 = 3;",
        "let0 a = false in ~a;",
        "var1 x; x = 1 => let1 x = 2, y = x in y = 1;",
    ];
    all_are(Verdict::Valid, &valid);
    all_are(Verdict::Unsatisfiable, &["let0 a = true in false;", "all1 x: x - 1 + 1 = x;", "{3, ..., 1} ~= {};"]);
}

#[test]
fn a_quantifier_may_reach_beyond_the_word() {
    all_are(Verdict::Valid, &["var2 S; ex1 x: all1 y: y in S => y + 5 < x;", "var1 x; ex2 S: x + 9 in S & x notin S;"]);
    all_are(Verdict::Unsatisfiable, &["ex2 S: 0 in S & all1 x: x in S => x + 1 in S;", "ex1 x: all1 y: y <= x;"]);
}

#[test]
fn the_third_value() {
    let valid = [
        "var0 a; restrict(a);",
        "restrict(false) | true;",
        "var1 x; x > 1; assert x > 2;",
        "ex1 x where false: true;",
        "defaultwhere1(p) = p < 3; all1 x: x < 5;",
        "macro p(var0 a) = true; p(restrict(false));",
        "pred p(var1 x where x > 2) = x > 1; all1 y: p(y);",
    ];
    all_are(Verdict::Valid, &valid);
    for text in ["~restrict(false);", "all1 x where false: x = 0;", "pred p(var0 a) = true; p(restrict(false));"] {
        assert_eq!(lengths(text), [None, None], "{text}");
    }
}

#[test]
fn the_first_call_decides_whether_a_default_reaches_a_parameter() {
    let with = |calls: &str| lengths(&format!("defaultwhere1(p) = p < 3; pred q(var1 x) = x > 1; {calls};"));
    assert_eq!(with("q(5) & ex1 y: q(y)"), [None, Some(0)]);
    assert_eq!(with("(ex1 y: q(y)) & q(5)"), [Some(0), None]);
}

#[test]
fn least_lengths_count_positions() {
    assert_eq!(lengths("var1 x; x = 9;"), [Some(1), Some(10)]);
    assert_eq!(lengths("var2 S; 9 in S;"), [Some(0), Some(10)]);
    assert_eq!(lengths("m2l-str; ex1 p: p = 2;"), [Some(1), Some(3)]);
    assert_eq!(lengths("var1 l; lastpos l; l = 2;"), [Some(1), Some(3)]);
    assert_eq!(lengths("var2 S; prefix(2 in S) | S ~= {};"), [Some(3), Some(0)]);
    assert_eq!(lengths("var2 S; prefix(S = {2});"), [Some(1), Some(0)]);
}

#[test]
fn each_rival_decides_what_explicit_automata_cannot() {
    let all = Options::default();
    let names: Vec<_> = (0..40).map(|n| format!("x{n}")).collect();
    let sides: Vec<_> =
        names.iter().zip(["in", "notin"].iter().cycle()).map(|(x, side)| format!("{x} {side} S")).collect();
    let loose = format!("var2 S; var1 {}; {};", names.join(", "), sides.join(" & "));
    let periodic = "var2 S; 0 in S & all1 x: x < 45 => (x in S => x + 50 in S);";
    for (text, without, length) in
        [(&loose[..], Options { symbolic: None, ..all }, 2), (periodic, Options { instances: None, ..all }, 51)]
    {
        assert_eq!(
            super::lengths(text, all, Work::millis(100)).map(|[_, example]| example),
            Some(Some(length)),
            "{text}"
        );
        assert_eq!(super::lengths(text, without, Work::millis(100)), None, "{text}");
    }
}

#[test]
fn each_error_names_its_cause() {
    for (text, cause) in [
        ("pred p(var1 x) = p(x); true;", "cannot be used in its own definition"),
        ("pred unused(var1 x) = y < x; true;", "`y` is not declared"),
        ("pred p = late; var0 late; p;", "used before it is declared"),
        ("pred p = x = 0; ex1 x: p;", "`x` is not declared"),
        ("pred p(var1 x) = true; p(1, 2);", "takes 1 argument, not 2"),
        ("var1 x, y; x + y = 2;", "expected a constant"),
        ("var2 S; S < 2;", "expected a number, found a set"),
        ("var1 x; x = 99999999999;", "beyond the limit"),
        ("0 - 1 = 0;", "not a natural number"),
        ("m2l-str; var1 l; lastpos l; true;", "only one of"),
    ] {
        let message = decide(text, Options::default(), ENOUGH).expect_err(text).message;
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_call_gets_the_instance_that_suits_it_after_any_number_of_others() {
    let orders = (0..120).map(|mut number| {
        let mut left = vec!["a", "b", "c", "d", "e"];
        let order = (1..=5).rev().map(|count| {
            let position = number % count;
            number /= count;
            left.remove(position)
        });
        format!("q({});", order.collect::<Vec<_>>().join(","))
    });
    let calls: Vec<String> = orders.filter(|call| call != "q(e,d,c,b,a);").collect();
    for count in [1, 31, 32, 33, 100] {
        let text = format!(
            "defaultwhere1(p) = p < 3; var1 a, b, c, d, e; pred q(var1 v, w, x, y, z) = v < 9 & w < 9 & x < 9 & y < 9 & z < 9;\
             {} ~q(5, d, c, b, a);",
            calls[..count].concat()
        );

        assert_eq!(decide(&text, Options::default(), ENOUGH).unwrap().verdict(), Ok(Verdict::Unsatisfiable), "{count}");
    }
}
