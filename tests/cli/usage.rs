//! Bad usage, bad input, and the streams.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::process::Command;

use insta::assert_snapshot;

use crate::harness::{command, dta, finish, installed, piped, project};
use crate::tools::output_of;

/// An easy goal, and a true one whose automaton would have to remember 200 positions of a set.
const ENDLESS: &str = "prove overflow.dta --solver automata --assert 'T >= 0' \
                       --assert 'all2 A: ex2 B: all1 t: t + 200 in B <=> t in A | t + 7 in A'";

#[test]
fn bad_usage_and_bad_input_say_why() {
    let cases = [
        "prove missing.dta",
        "prove .",
        "prove overflow.dta",
        "prove stream.dta --invariant latnecy",
        "prove stream.dta --assert 'Sink.sinse <= T'",
        "prove stream.dta -D SCLAE=1",
        "prove stream.dta -D SCALE",
        "prove stream.dta --timeout soon",
        "prove stream.dta --jobs 0",
        "show stream.dta --stage fts --dot",
        "simulate - --step",
    ];
    assert_snapshot!(cases.map(|arguments| format!("$ dta {arguments}\n{}", dta(arguments).exits(2))).join("\n"));
    for arguments in cases {
        let output = dta(&format!("{arguments} --json")).exits(2);
        let document = output.json();
        assert_eq!(document.as_object().unwrap().keys().collect::<Vec<_>>(), ["schema", "diagnostics"]);
        assert_eq!(document["diagnostics"][0]["severity"], "error");
        assert_eq!(output.stderr, "");
    }
}

#[test]
fn several_errors_come_in_one_run_with_their_places() {
    let model =
        "var count: nat = 0\nautomaton A {\n  action up { prec: cuont < 3  eff: T' = 0 }\n}\ninvariant low: count\n";
    assert_snapshot!(piped(model, "check -").exits(2));
    let first = &piped(model, "check - --json").json()["diagnostics"][0];
    assert_eq!((&first["file"], &first["line"], &first["column"]), (&"<stdin>".into(), &3.into(), &21.into()));
}

#[test]
fn a_warning_goes_to_standard_error_and_changes_no_verdict() {
    let output = piped("automaton A { action lonely! {} }\ninvariant sure: T >= 0", "prove -").exits(0);
    assert!(output.stderr.starts_with("warning: ") && output.stdout.starts_with("sure: proved"), "{output}");
}

#[test]
fn every_command_has_examples_and_completions() {
    let overview = dta("--help").exits(0).stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.contains(&"prove"));
    let scripts = ["bash", "zsh", "fish"].map(|shell| dta(&format!("completions {shell}")).exits(0).stdout);
    for name in names.into_iter().filter(|name| !["", "help"].contains(name)) {
        dta(&format!("{name} --help")).exits(0).says("Examples:");
        assert!(scripts.iter().all(|script| script.contains(name)));
    }
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_verdict() {
    for (arguments, code) in [("prove stream.dta --explain", 0), ("prove stream.dta --json -D BOUND=94", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = finish(command(&project("dta-examples"), arguments).stdout(writer), b"").exits(code);
        assert_eq!(output.stderr, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = File::create("/dev/full").unwrap();
    let mut prove = command(&project("dta-examples"), "prove stream.dta");
    finish(prove.stdout(full), b"").exits(2).says("cannot write to standard output");
}

#[test]
#[cfg(target_os = "linux")]
fn only_a_terminal_gets_colour_and_progress_and_only_without_no_color() {
    assert!(!dta("prove stream.dta").stdout.contains('\x1b'));
    if installed("script") {
        let at_terminal = |no_color: &str| {
            let (folder, binary) = (project("dta-examples"), env!("CARGO_BIN_EXE_dta"));
            let line = format!(
                "cd '{}' && TERM=xterm NO_COLOR={no_color} '{binary}' {ENDLESS} --timeout 1.5",
                folder.display()
            );
            output_of("script", &["-qc", &line], "")
        };
        let (decorated, plain) = (at_terminal(""), at_terminal("1"));
        assert!(decorated.contains("\x1b[1;32massertion: proved") && decorated.contains("\r\x1b[2K"), "{decorated}");
        assert!(plain.contains("assertion: proved") && !plain.contains('\x1b'), "{plain}");
    }
}

#[test]
#[cfg(unix)]
fn an_interrupt_reports_what_was_decided() {
    let mut child = command(&project("dta-examples"), ENDLESS).spawn().unwrap();
    let (mut stdout, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    stdout.read_line(&mut text).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    stdout.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(4), "{text}");
    assert!(
        text.starts_with("assertion: proved") && text.contains("assertion2: unknown") && text.contains("interrupted"),
        "{text}"
    );
}
