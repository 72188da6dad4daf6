//! Model files as people save them, and files that include one another.

use crate::harness::{Scratch, piped};

const MODEL: &str = "// Modèle: “ready” after a delay\n\
    const DÉLAI = 5\n\
    automaton Café {\n  var prêt: bool = false\n  action démarre { prec: T >= DÉLAI  eff: prêt’ }\n}\n\
    invariant sûr: Café.prêt => T >= DÉLAI\n";
const LISTING: &str =
    "% Modèle\nDTA: Café\nVar: var0 prêt\nInit: ~prêt\nActions: DÉMARRE\n  prec: T >= 5\n  eff: prêt’\n";

/// The same text in other bytes. Lines and columns stay as they are.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&windows).0.into()),
        ("a stray byte in UTF-8", [text.as_bytes(), b"# caf\xE9"].concat()),
        ("CRLF and Ctrl-Z", format!("{windows}\u{1A}").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("non-breaking spaces", text.replace(' ', "\u{A0}").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

#[test]
fn every_encoding_gives_the_same_result_and_the_same_places() {
    let scratch = Scratch::new();
    let faulty = [MODEL.replace("prêt’", "prêt := 1"), MODEL.replace("=> T", "=> t"), LISTING.replace("5", "é")];
    let texts = [(MODEL, 0), (LISTING, 0), (&faulty[0], 2), (&faulty[1], 2), (&faulty[2], 2)];
    for (text, code) in texts {
        let run = |bytes: &[u8]| scratch.write("my model.dta", bytes).dta("show 'my model.dta' --stage fts --json");
        let clean = run(text.as_bytes()).exits(code).json();
        for (name, bytes) in variants(text) {
            assert_eq!(run(&bytes).json(), clean, "{name}");
        }
    }
    let error = &scratch.write("m.dta", &faulty[0]).dta("check m.dta --json").json()["diagnostics"][0];
    assert_eq!([&error["line"], &error["column"]], [5, 48]);
}

#[test]
fn a_name_is_the_same_however_its_letters_are_coded() {
    let model = "const café = 1  const ∆ﬁn = 2  invariant it: cafe\u{301} + Δfin + 𝑇 = T + 9";
    Scratch::new().write("m.dta", model).dta("prove m.dta -D cafe\u{301}=4 -D ∆fin=5").exits(0);
}

#[test]
fn what_is_not_text_is_refused_with_the_cause() {
    let scratch = Scratch::new();
    scratch.write("folder/m.dta", "");
    scratch.dta("check folder").exits(2).says("it is a folder");
    scratch.dta("check nothing.dta").exits(2).says("there is no such file");
    scratch
        .write("m.dta", b"\x7FELF\x02\x01\x01\0 and a good deal more")
        .dta("check m.dta")
        .exits(2)
        .says("it is not text");
    scratch.write("m.dta", b"\xFF\xFE\0\0v\0\0\0").dta("check m.dta").exits(2).says("it is in UTF-32");
    scratch.write("m.dta", b"\xFF\xFEv\0a").dta("check m.dta").exits(2).says("UTF-16");
}

#[test]
fn a_file_is_included_once_and_from_beside_its_includer_even_in_a_cycle() {
    let scratch = Scratch::new();
    scratch.write("my models/base.dta", "include \"../proofs/top.dta\"  const K = 1");
    scratch.write("my models/middle.dta", "include \"base.dta\"  const L = K + 1");
    let top = "include \"..\\my models\\middle.dta\"  include \"../my models/./base.dta\"  invariant it: L = 2";
    scratch.write("proofs/top.dta", top).dta("prove proofs/top.dta").exits(0);
    scratch
        .write("my models/base.dta", "const K = oops")
        .dta("check proofs/top.dta")
        .exits(2)
        .says("─ my models/base.dta:1:11");
    scratch.write("m.dta", "\ninclude \"lost.dta\"").dta("check m.dta").exits(2).says("no such file").says("m.dta:2:9");
}

#[test]
fn the_command_line_overrules_an_include_and_an_outer_include_an_inner() {
    let scratch = Scratch::new();
    scratch.write("model.dta", "const K = 1  const L = 2 * K  automaton A[i in 1..2] { const M = i }");
    scratch.write("inner.dta", "include \"model.dta\" with K = 2, A[2].M = 7");
    scratch.write("outer.dta", "include \"inner.dta\" with K = 3");
    scratch.write("respelt.dta", "include \"inner.dta\" with M = 8");
    for (arguments, values) in [
        ("respelt.dta", "A[1].M = 8 & A[2].M = 8"),
        ("inner.dta", "L = 4 & A[1].M = 1 & A[2].M = 7"),
        ("outer.dta", "L = 6 & A[2].M = 7"),
        ("outer.dta -D K=4 -D A.M=-5", "L = 8 & A[1].M = -5 & A[2].M = -5"),
        ("model.dta -D M=9 -D L=0", "K = 1 & L = 0 & A[1].M = 9"),
    ] {
        scratch.dta(&format!("prove {arguments} --assert '{values}'")).exits(0);
    }
    scratch.dta("check outer.dta -D k=4").exits(2).says("did you mean `K`?");
    scratch.write("m.dta", "include \"model.dta\" with J = 1").dta("check m.dta").exits(2).says("`J` is no constant");
}

#[test]
fn every_listing_keeps_its_precondition_on_tick() {
    let scratch = Scratch::new();
    let listing = |name: &str, guard: &str| format!("DTA: {name}\nActions: TICK\n prec: {guard}\n eff: T'=T+1\n");
    scratch.write("a.dta", listing("A", "T < 3")).write("b.dta", listing("B", "T >= 0"));
    for both in ["include \"a.dta\"  include \"b.dta\"", "include \"b.dta\"  include \"a.dta\""] {
        scratch.write("both.dta", both).dta("prove both.dta --assert 'T <= 3'").exits(0);
        scratch.dta("timelock both.dta").exits(1);
    }
}

#[test]
fn a_parameter_can_be_fixed_within_its_where() {
    let scratch = Scratch::new();
    scratch
        .write("model.dta", "param d: nat where d > 2  invariant seven: d = 7")
        .write("outer.dta", "include \"model.dta\" with d = 7");
    scratch.dta("prove model.dta").exits(1);
    ["model.dta -D d=7", "outer.dta", "model.dta -D d=7..7"]
        .iter()
        .for_each(|it| _ = scratch.dta(&format!("prove {it}")).exits(0));
    scratch.dta("prove model.dta -D d=2").exits(2).says("does not allow d = 2");
    scratch.dta("prove model.dta -D d=0..2").exits(2);
    scratch.dta("prove model.dta -D d=5..4").exits(2).says("is empty");
}

#[test]
fn a_proof_replaces_the_one_in_an_included_file_wherever_it_stands() {
    let scratch = Scratch::new();
    scratch.write("model.dta", "invariant goal: T >= 0  lemma wrong: T = 0  lemma right: true  proof goal using wrong");
    assert_ne!(scratch.dta("prove model.dta").code, 0);
    for proof in ["include \"model.dta\"  proof goal using right", "proof goal using right  include \"model.dta\""] {
        scratch.write("proof.dta", proof).dta("prove proof.dta").exits(0);
    }
}

#[test]
fn the_models_in_the_manual_have_no_faults() {
    let blocks = include_str!("../../docs/language.md").split("```dta\n").skip(1);
    let models: Vec<&str> = blocks.filter_map(|block| block.split("```").next()).collect();
    piped(models[0], "prove -").exits(0);
    for model in models {
        piped(model, "check -").exits(0).says("no warnings");
    }
}
