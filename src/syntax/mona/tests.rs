//! Grouping, spans and refusals.

use super::nesting::MAX_NESTING;
use super::*;
use crate::source::Sources;

fn whole(text: &str) -> Span {
    let file = Sources::default().add_text("", text);
    Span { file, start: 0, end: text.len() }
}

/// The formula with every compound part in brackets, rebuilt from the spans.
fn grouped(text: &str) -> String {
    fn show(expr: &Expr, text: &str) -> String {
        let children: Vec<&Expr> = match &expr.kind {
            ExprKind::Unary(_, body) | ExprKind::Quantified(_, _, body) | ExprKind::Let(_, _, body) => vec![body],
            ExprKind::Binary(_, left, right) => vec![left, right],
            ExprKind::And(operands) | ExprKind::Or(operands) => operands.iter().collect(),
            _ => return text[expr.span.start..expr.span.end].to_string(),
        };
        let (mut shown, mut at) = ("[".to_string(), expr.span.start);
        for child in children {
            shown += &format!("{}{}", &text[at..child.span.start], show(child, text));
            at = child.span.end;
        }
        format!("{shown}{}]", &text[at..expr.span.end])
    }
    show(&parse_formula(text, whole(text)).unwrap(), text)
}

fn refusal(text: &str) -> String {
    let error = parse_program(text, whole(text)).unwrap_err();
    format!("{} {}", error.message, error.notes.join(" "))
}

#[test]
fn operators_group_as_in_mona() {
    for expected in [
        "[[a => [b => c]] <=> d]",
        "[a | [b & c & [~[x = 2]]] | d]",
        "[[[{1} \\ A] \\ [B + 1]] inter C]",
        "[[min [A union [B inter C]]] = [x + [1 % m]]]",
        "[a & [ex1 x, y where x < y: [b | c]]]",
        "[let1 x = y + 1, z = 2 in [x in X]]",
        "[[x' ≤ [[-7] / 2]] ∧ [¬p(a, b)]]",
    ] {
        assert_eq!(grouped(&expected.replace(['[', ']'], "")), expected);
    }
}

#[test]
fn a_fragment_keeps_its_place_in_the_file() {
    let text = "Var: var1 s where s in {0,1}, t′ var0 b  Init:";
    let declarations = parse_declarations(text, Span { start: 4, end: text.len() - 5, ..whole(text) }).unwrap();
    let DeclarationKind::Variables(bindings) = &declarations[0].kind else { panic!() };
    assert_eq!((declarations.len(), bindings[1].name.text.as_str()), (2, "t'"));
    assert_eq!(&text[bindings[1].name.span.start..bindings[1].name.span.end], "t′");
}

#[test]
fn names_may_start_like_keywords_or_numbers() {
    let text = "var1 inside, ex10, 1a, $, @z, 'q, größe, treetop; /* c */ true; # c";
    assert_eq!(parse_program(text, whole(text)).unwrap().declarations.len(), 2);
}

#[test]
fn a_refusal_names_the_cause() {
    for (text, cause) in [
        ("ws2s; true;", "tree logics"),
        ("# c\nm2l-tree; var1 x; x.0 = x;", "tree logics"),
        ("var1 root;", "reserved"),
        ("1 < 2 < 3;", "do not chain"),
        ("true", "`;`"),
        ("(true;", "`)`"),
        ("true & ;", "a formula or a term"),
        ("var1 ;", "a name"),
        ("VAR1 x;", "write `var1`"),
        ("true; // c", "starts with `#`"),
        ("true /* c", "never closed"),
        ("{1,...,3,...,5} = {};", "each side"),
        ("pred p(x) = true;", "first parameter"),
        ("1 = 1234567890123456789012345678901234567890;", "64 bits"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn every_kind_of_deep_nesting_is_refused() {
    let check = || {
        for opener in ["(", "{", "~", "a => ", "1 + ", "ex1 x: ", "ex1 x where ", "let1 x = ", "p("] {
            assert!(refusal(&format!("{}1;", opener.repeat(3 * MAX_NESTING))).contains("nested"), "{opener}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(check).unwrap().join().unwrap();
}
