//! Bad input gets a message with its place and cause.

use super::stepper::try_load;
use crate::budget::on_large_stack;
use crate::testing::models::summary;

fn messages(name: &str, text: &str) -> String {
    let (sources, model) = on_large_stack(|| try_load(name, text));
    summary(&sources, &model.map_or_else(|errors| errors, |model| model.warnings))
}

fn each(name: &str, texts: &[&str], whole: impl Fn(&str) -> String) -> String {
    texts.iter().map(|text| format!("{text}\n{}", messages(name, &whole(text)))).collect()
}

const IDLE: &str = "process P() { state s; init s; } system P;";

#[test]
fn faulty_declarations() {
    let texts = [
        "int a = 1 +;",
        "int a",
        "int a; /* open",
        "int a; bool a;",
        "int[1,3] a;",
        "int a = 40000;",
        "int a = 3000000000;",
        "int a; int b[a];",
        "int a[2] = { 1 };",
        "const int N = 1 / 0;",
        "clock x = 3;",
        "itn a;",
        "double d;",
        "hybrid clock h;",
        "int a = 1.5;",
        "import \"lib\" { int f(); };",
        "struct { chan c; } s;",
        "void v;",
        "chan c; chan priority c < c;",
        "Q = R();",
    ];
    insta::assert_snapshot!(each("m.xta", &texts, |text| format!("{text}\n{IDLE}")));
}

#[test]
fn faulty_edges() {
    let declarations = "int n; const int K = 1; clock x, y; chan c[2]; urgent chan u;
        int bump() { return n++; } int again() { return again(); } void stop() { while (true) break; }";
    let texts = [
        "guard n = 1;",
        "guard bump() > 0;",
        "guard again();",
        "guard x + y < 3;",
        "guard x * 2 < 3;",
        "guard (x > 1) + 1;",
        "guard x > 1; sync u!;",
        "guard x' == 0;",
        "guard not n == 1;",
        "sync c!;",
        "sync n?;",
        "assign K = 2;",
        "assign n = x;",
        "assign n = x > 1;",
        "assign m = 1;",
        "assign bump(1);",
        "assign stop();",
        "assign cost += 1;",
        "select i : int, j : int; guard i < j;",
    ];
    let whole = |labels: &str| {
        format!("{declarations} process P() {{ state s; init s; trans s -> s {{\n{labels} }}; }} system P;")
    };
    insta::assert_snapshot!(each("m.xta", &texts, whole));
}

#[test]
fn faulty_xml() {
    let texts = [
        "<init ref='a'/><transition><source ref='a'/><target ref='b'/></transition>",
        "<init ref='a'/><transition><source ref='a'/></transition>",
        "<init ref='a'/><location id='a'/>",
        "",
        "<init ref='a'>",
        "<init ref='a'/><declaration>int a = 1 < 2;</declaration>",
        "<init ref='a'/><declaration>bool a = 1 &lt; 2 &amp;&#38; <![CDATA[1 < ]]><!-- < -->oops;</declaration>",
        "<init ref='a'/><declaration>bool a = 1 &lt; &gt;</declaration>",
        "<init ref='a'/><parameter>int &amp;r</parameter>",
        "<init ref='a'/></template><template><name>Unused</name><declaration>?</declaration>",
        "<init ref='a'/></template><lsc/><template>",
    ];
    let whole = |inner: &str| {
        format!("<nta><template><name>P</name><location id='a'/>\n{inner}</template><system>system P;</system></nta>")
    };
    let documents = ["<svg/>", "<nta/>", "<nta>", "<!DOCTYPE nta [<!ENTITY e SYSTEM 'other.txt'>]><nta>&e;</nta>"];
    insta::assert_snapshot!(each("m.xml", &texts, whole) + &each("m.xml", &documents, str::to_owned));
}

#[test]
fn faulty_lines_of_tchecker() {
    let texts = [
        "proces:Q",
        "process:P",
        "process:Q",
        "int:1:0:3:n",
        "int:1:0:3:4:n",
        "clock:0:x",
        "location:Q:l",
        "location:P:m{invarient: 1}",
        "location:P:m{initial}",
        "edge:P:l:m:e",
        "edge:P:l:l:f",
        "edge:P:l:l:e{provided: 1 || 0}",
        "edge:P:l:l:e{do: n = 1}",
        "edge:P:l:l:e{provided: 1}\nsync:P@e?",
        "sync:P@e:P@e",
        "sync:P@e\nsync:P@e",
    ];
    insta::assert_snapshot!(each("m.tck", &texts, |line| format!(
        "system:s\nevent:e\nprocess:P\nlocation:P:l{{initial:}}\n{line}"
    )));
}

#[test]
fn input_that_would_exhaust_the_stack_or_the_memory_meets_a_limit() {
    let numbered = |count, line: &dyn Fn(usize) -> String| String::from_iter((1..count).map(line));
    let doubling = numbered(60, &|nth| format!("void f{nth}() {{ f{0}(); f{0}(); }}", nth - 1));
    let chain = numbered(5_000, &|nth| format!("void f{nth}() {{ f{}(); }}", nth - 1));
    let calling =
        |last: usize| format!("process P() {{ state s; init s; trans s -> s {{ assign f{last}(); }}; }} system P;");
    let declarations = [
        format!("int a = {}1{};", "(".repeat(2_000), ")".repeat(2_000)),
        format!("int a = {}1;", "- ".repeat(100_000)),
        format!("int a = {}1;", "1 + ".repeat(100_000)),
        format!("int a = {}1{};", "1 ? ".repeat(20_000), " : 1".repeat(20_000)),
        format!("int a = a{};", "[0]".repeat(50_000)),
        format!("void f() {{ {}; }}", "if (1) ".repeat(20_000)),
        "int a[1000][1000];".to_owned(),
        format!("int a{};", "[1]".repeat(1_000)),
        "typedef int t0;".to_owned()
            + &numbered(60, &|nth| format!("typedef struct {{ t{0} a, b; }} t{nth};", nth - 1)),
        "const bool b = forall (i : int) forall (j : int) true;".to_owned(),
    ];
    let line =
        |code: String| format!("system:s\nevent:e\nprocess:P\nlocation:P:l{{initial:}}\nedge:P:l:l:e{{do: {code}}}");
    let others = [
        ("m.xta", format!("void f0() {{ }} {doubling} {}", calling(59))),
        ("m.xta", format!("void f0() {{ }} {chain} {}", calling(4_999))),
        ("m.xta", "process P(const int[0,999] i, const int[0,999] j) { state s; init s; } system P;".to_owned()),
        ("m.xml", format!("<nta>{}", "<a>".repeat(100_000))),
        ("m.tck", line("if 1 then ".repeat(20_000) + "nop" + &" end".repeat(20_000))),
    ];
    for (name, text) in declarations.map(|it| ("m.xta", it + IDLE)).into_iter().chain(others) {
        let said = messages(name, &text);
        assert!(
            said.contains("Error") && said.contains("limit"),
            "{}: {}",
            &text[..20],
            &said[said.len().saturating_sub(200)..]
        );
    }
}
