//! `dta ws1s`

use std::process::{Command, Stdio};

use serde_json::json;

use crate::harness::{Scratch, finish, installed, piped};

const MIXED: &str = "var0 a; var1 x; var2 Größe;\na & x = 1 & x in Größe;\n";
/// The automaton has to remember 60 bits.
const GROWING: &str = "var1 x; var2 S;\nx > 70 &\n  x - 60 in S;\n";

#[test]
fn the_text_is_that_of_mona() {
    if !installed("mona") {
        return;
    }
    let scratch = Scratch::new();
    for program in [
        "true;",
        "false;",
        "restrict(false);",
        "var1 x; false;",
        "var0 a; var1 x; var2 a_name_of_more_than_15; a & x = 1 & {x, 3} = a_name_of_more_than_15;",
        "m2l-str; 0 in $;",
        "m2l-str; var2 S; S = {0, 2};",
        "var1 l, x; lastpos l; x <= l;",
        "var1 x; verify \"first\" x = 1; verify x >= 0; x < 2;",
    ] {
        scratch.write("a.mona", program);
        let mut mona = Command::new("mona");
        mona.args(["-q", "a.mona"]).current_dir(scratch.path());
        let expected = finish(mona.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), b"").stdout;
        assert_eq!(scratch.dta("ws1s -q a.mona").exits(0).stdout, expected, "{program}");
    }
}

#[test]
fn json_has_both_examples() {
    let document = piped(MIXED, "ws1s - --json").exits(0).json();
    assert_eq!(document["verdict"], "satisfiable");
    assert_eq!(document["example"], json!({ "length": 2, "values": { "a": true, "x": 1, "Größe": [1] } }));
    assert_eq!(document["counterexample"]["length"], 1);
    let document = piped("true; verify \"no\" false;", "ws1s - --json").exits(0).json();
    assert_eq!([&document["verdict"], &document["counterexample"]], [&json!("valid"), &json!(null)]);
    assert_eq!(document["verify"][0]["verdict"], "unsatisfiable");
}

#[test]
fn the_drawing_has_formulas_on_its_edges() {
    let drawing = |program| piped(program, "ws1s - --dot").exits(0).stdout;
    insta::assert_snapshot!(
        drawing("var0 on; var2 A, B, C; on => A union B sub C;") + &drawing("m2l-str; var1 p; p = max $;")
    );
}

#[test]
fn a_limit_gives_unknown_and_the_part_that_grew() {
    piped(GROWING, "ws1s - --timeout 0.2").exits(4).says("Formula is unknown").says("time limit").says("x - 60 in S");
    piped(GROWING, "ws1s - --dot --memory 30").exits(4).says("memory limit");
    let document = piped(GROWING, "ws1s - --memory 30 --json").exits(4).json();
    assert_eq!([&document["verdict"], &document["diagnostics"][0]["line"]], [&json!("unknown"), &json!(3)]);
}

#[test]
fn a_slip_is_told_with_its_mend() {
    for (program, mend) in [
        ("VAR1 x; x = 1;", "write `var1`"),
        ("WS1S; true;", "did you mean `ws1s`"),
        ("var1 x; x = 1,000;", "without commas"),
        ("var1 x; x = 0.5;", "numbers are whole"),
        ("var1 x; x := 0;", "write `=`"),
        ("var1 x; x — 1 = 0;", "write `-`"),
        ("var0 a; a & not a;", "`~`"),
        ("var1 x, y;\nx = 1\n  y = 2;", "`&` or a `;` missing"),
    ] {
        piped(program, "ws1s -").exits(2).says(mend);
    }
}

#[test]
fn tree_logics_are_refused() {
    for header in ["ws2s", "m2l-tree"] {
        piped(&format!("{header}; var1 x; x.0 = x;"), "ws1s -").exits(2).says("tree");
    }
}

#[test]
fn an_include_is_read_once_and_from_beside_its_file() {
    let scratch = Scratch::new();
    scratch.write("my lib/a.mona", "include \"b.mona\"; include \"a.mona\"; pred big(var1 x) = x > n;");
    scratch.write("my lib/b.mona", "const n = 4;");
    scratch.write("main.mona", "include \"my lib/a.mona\"; include \"my lib/b.mona\"; big(n + 1);");
    scratch.dta("ws1s main.mona").exits(0).says("Formula is valid");
    scratch.write("main.mona", "include \"none.mona\"; true;").dta("ws1s main.mona").exits(2).says("no such file");
}

#[test]
fn ordinary_variants_of_a_file_give_the_same_answer() {
    let scratch = Scratch::new();
    let answer = |bytes: &[u8]| scratch.write("a b.mona", bytes).dta("ws1s 'a b.mona'").exits(0).stdout;
    let text = format!("# café\n{MIXED}");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for variant in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(' ', "\t").into_bytes(),
        text.replace(' ', "\u{a0}").into_bytes(),
        text.replace('&', "∧").replace(" in ", " ∈ ").into_bytes(),
        text.replacen('ö', "o\u{308}", 1).into_bytes(),
        text.trim_end().into(),
    ] {
        assert_eq!(answer(&variant), answer(text.as_bytes()), "{variant:?}");
    }
}

/// `count` predicates, each defined by `body` from the one before.
fn tower(count: usize, body: impl Fn(&str) -> String) -> String {
    let levels = (1..=count).map(|n| format!("pred p{n}(var1 x, var2 S) = {};\n", body(&format!("p{}", n - 1))));
    format!("pred p0(var1 x, var2 S) = x in S;\n{}var1 x; var2 S; p{count}(x, S);", levels.collect::<String>())
}

#[test]
fn input_past_a_limit_is_refused() {
    let scratch = Scratch::new();
    for n in 0..100 {
        scratch.write(&format!("{n}.mona"), format!("include \"{}.mona\";", n + 1));
    }
    scratch.dta("ws1s 0.mona").exits(2).says("chain of includes");
    for (program, cause) in [
        ("(".repeat(1_000_000), "nested more than"),
        ("~".repeat(100_000) + "true;", "nested more than"),
        (format!("var1 x; x{} = 0;", " + 1".repeat(100_000)), "nested more than"),
        (format!("var0 p; p{};", "&p".repeat(1_000_000)), "words and signs"),
        (
            format!("var1 x; {}x{} = 0;", "(".repeat(40), format!("{})", "+1".repeat(2_000)).repeat(40)),
            "nested more than",
        ),
        (format!("var1 x; x = {};", "9".repeat(40)), "64 bits"),
        ("const n = 1000000000; var1 x; x = n;".to_owned(), "beyond the limit"),
        (tower(15_000, |p| format!("0 in S <=> {p}(x, S)")), "nested more than"),
    ] {
        scratch.write("a.mona", program).dta("ws1s a.mona").exits(2).says(cause);
    }
}

#[test]
fn deep_and_doubling_input_within_the_limits_is_decided() {
    for program in [
        tower(9_000, |p| format!("0 in S <=> {p}(x, S)")),
        tower(200, |p| format!("({p}(x, S) | 0 in S) & ({p}(x, S) | 1 in S)")),
        tower(200, |p| format!("(ex1 y: y <= x & {p}(y, S)) & (all1 y: y >= x => {p}(y, S))")),
        format!("var1 x; {}x = 1{};", "(".repeat(4_900), ")".repeat(4_900)),
    ] {
        piped(&program, "ws1s - --timeout 60").exits(0).says("of least length");
    }
}

#[test]
fn a_sign_from_a_pdf_means_the_same_as_its_plain_form_in_both_languages() {
    let families = [
        ("x $ y", &["<= ≤ ⩽", ">= ≥ ⩾", "~= ≠ ∼= ˜= =\u{338}"][..]),
        ("x = 1 $ y = 2", &["<=> ↔ ⇔ ⟺", "=> → ⇒ ⟹", "| ∨", "& ∧"]),
        ("x $ A", &["in ∈", "notin ∉ /∈ ∈\u{338}"]),
        ("x in A $ B", &["union ∪", "inter ∩", "\\ ∖"]),
        ("x = 7 $ 2", &["- − – ‐ ‑", "* ∗ ×"]),
        ("$ (A sub B)", &["~ ¬ ∼ ˜ \u{200B}~ \u{2060}~"]),
    ];
    let mut claims = Vec::new();
    for (pattern, signs) in families.iter().flat_map(|(pattern, all)| all.iter().map(move |signs| (pattern, signs))) {
        let forms: Vec<String> = signs.split(' ').map(|sign| pattern.replace('$', sign)).collect();
        claims.extend(forms[1..].iter().map(|form| format!("(({form}) <=> ({}))", forms[0])));
    }
    let claim = claims.join(" & ");
    piped(&format!("var1 x, y; var2 A, B; {claim};"), "ws1s -").exits(0).says("Formula is valid");
    piped(&format!("var x, y: nat  var A, B: set  invariant same: {claim}"), "prove -").exits(0);
    piped("var1 x; x 6= 3;", "ws1s -").exits(2).says("write `~=`");
    piped("var x: nat  invariant it: x ∈/ {1}", "check -").exits(2).says("write `notin`");
}
