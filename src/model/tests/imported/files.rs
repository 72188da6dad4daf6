//! Files that belong together: a model, its queries, and a `.dta` file that includes it.

use std::path::Path;

use super::stepper::Stepper;
use crate::model::{AssertionKind, Definitions, Model, TimeKind};
use crate::source::Sources;
use crate::testing::models::summary;

const MODEL: &str = "const int N = 2; typedef int[1,N] id_t; struct { bool up; int level[2]; } s; const int w[2] = { 4, 5 };
    process P(const id_t i) { clock x; state idle, cs; init idle; trans idle -> cs { assign s.level[0] = i; }; } system P;";

/// Loads the first of `files`.
fn load(files: &[(&str, &[u8])], definitions: impl Fn(&Path) -> Definitions) -> Result<Model, String> {
    let (folder, mut sources) = (tempfile::tempdir().unwrap(), Sources::default());
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let file = sources.read(&folder.path().join(files[0].0)).unwrap();
    Model::load(&mut sources, file, &definitions(folder.path())).map_err(|errors| summary(&sources, &errors))
}

fn including(text: &str) -> Result<Model, String> {
    load(&[("proof.dta", text.as_bytes()), ("m.xta", MODEL.as_bytes()), ("m.q", b"A[] P(1).idle")], |_| {
        Definitions::default()
    })
}

fn goals(model: &Model) -> Vec<String> {
    model.goals().map(|goal| format!("{}: {}", goal.name, goal.formula)).collect()
}

#[test]
fn a_file_in_our_language_goes_on_from_the_model_that_it_includes() {
    let model = including(
        "include \"m.xta\" with N = 3
        lemma early: all1 i in id_t: P[i].cs => P[i].x <= T + w[1] & ~s.up
        invariant level: s.level[0] <= N & P[3].at = idle
        proof q1 using early",
    );
    let model = model.unwrap();
    assert!(model.is_imported() && model.fts().time_kind() == TimeKind::Dense);
    assert_eq!(goals(&model), ["q1: P[1].idle", "level: s.level[0] <= 3 & P[3].idle"]);
    assert_eq!(model.assertion("q1").unwrap().proof.as_ref().unwrap().lemmas, ["early"]);
    let lemma = &model.assertion("early").unwrap().formula;
    assert_eq!(model.parse_lemma("again", &lemma.to_string()).unwrap().formula, *lemma);
}

#[test]
fn the_names_of_an_included_model_are_taken() {
    assert!(including("const N = 1 include \"m.xta\"").unwrap_err().contains("`N` is declared twice"));
    assert!(including("include \"m.xta\" invariant q1: true").unwrap_err().contains("`q1` is declared twice"));
    assert!(including("include \"m.xta\" invariant it: s.down").unwrap_err().contains("`s` has no `down`"));
    assert!(including("include \"m.xta\" with w = 1").unwrap_err().contains("`w` is no constant"));
}

#[test]
fn a_definition_replaces_a_top_level_constant() {
    let model = load(&[("m.xta", MODEL.as_bytes())], |_| Definitions::from_iter([("N".to_owned(), 4)]));
    assert_eq!(model.unwrap().network.automata.len(), 4);
}

#[test]
fn a_file_of_queries_has_one_on_each_logical_line() {
    let queries =
        b"// heading\r\n/* two\r\nlines */\r\nA[] P(1).idle \\\r\n  or s.up // why\r\n\r\nE<> P(9).cs\r\nsup: N, w[0]";
    let files: [(&str, &[u8]); 3] = [("m.xta", MODEL.as_bytes()), ("m.q", queries), ("other.q", b"E<> s.up")];
    let model = load(&files, |_| Definitions::default()).unwrap();
    assert_eq!(goals(&model), ["q1: P[1].idle | s.up", "q2: true", "q3: false", "q3_2: false"]);
    assert!(
        matches!(&model.assertions[1].kind, AssertionKind::Unsupported(why) if why.contains("`P(9)` is not in 1..2"))
    );
    let other = load(&files, |folder| Definitions::default().with_queries(Some(folder.join("other.q"))));
    assert_eq!(goals(&other.unwrap()), ["q1: ~s.up"]);
}

#[test]
fn a_message_finds_its_place_however_the_file_was_saved() {
    let text = "<?xml version='1.0' encoding='iso-8859-1'?>\n<!DOCTYPE nta SYSTEM 'absent.dtd'>\n<nta><declaration>// é\n\
        /* é */ bool a = 1 &lt; <![CDATA[2 &&]]> oops;</declaration><template><name>P</name><location id='a'/><init ref='a'/>\
        </template><system>system P;</system></nta>";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes));
    let forms = [
        text.as_bytes().to_vec(),
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").chars().map(|letter| letter as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in forms {
        let error = load(&[("M.XML", &bytes)], |_| Definitions::default()).unwrap_err();
        assert_eq!(error.trim(), "4:42 [oops] Error: unknown name `oops`");
    }
}

#[test]
fn a_file_without_a_telling_name_is_known_by_its_text() {
    let texts = [
        include_str!("../../../../dta-examples/printer.xml"),
        include_str!("../../../../dta-examples/airlock.tck"),
        "process P() {\n state s; init s; }\nsystem P;",
    ];
    assert_eq!(texts.map(|text| Stepper::of("<stdin>", text).model.network.automata.len()), [4, 3, 1]);
}
