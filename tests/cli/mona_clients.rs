//! MONA's automata, and a program that calls MONA for them.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use crate::harness::{Scratch, installed, piped, python_peer};
use crate::tools::output_of;

#[path = "../../src/ws1s/tests/random.rs"]
mod random;

/// What `-w` prints.
struct Printed {
    variables: Vec<String>,
    /// The line of states that each is listed in.
    kinds: BTreeMap<String, String>,
    transitions: Vec<[String; 3]>,
}

impl Printed {
    fn read(text: &str) -> Option<Printed> {
        let variables = text.split_once("free variables:")?.1.lines().next()?.split_whitespace().map(str::to_owned);
        let lists = text.lines().filter_map(|line| line.split_once(" states: "));
        let kinds =
            lists.flat_map(|(kind, states)| states.split_whitespace().map(|it| (it.to_owned(), kind.to_owned())));
        let transition = |line: &str| {
            let (source, rest) = line.strip_prefix("State ")?.split_once(": ")?;
            let (letters, target) = rest.split_once(" -> state ")?;
            Some([source, letters, target].map(str::to_owned))
        };
        Some(Printed {
            variables: variables.collect(),
            kinds: kinds.collect(),
            transitions: text.lines().filter_map(transition).collect(),
        })
    }

    /// Whether every word leads both to states of one kind.
    fn is_equivalent(&self, other: &Printed) -> bool {
        let meet = |a: &str, b: &str| a.chars().zip(b.chars()).all(|(a, b)| a == b || a == 'X' || b == 'X');
        let (mut seen, mut open) = (BTreeSet::new(), vec![("0", "0")]);
        while let Some((own, others)) = open.pop() {
            for a in self.transitions.iter().filter(|it| it[0] == own) {
                let both = other.transitions.iter().filter(|b| b[0] == others && meet(&a[1], &b[1]));
                open.extend(both.map(|b| (a[2].as_str(), b[2].as_str())).filter(|pair| seen.insert(*pair)));
            }
        }
        self.variables == other.variables && seen.iter().all(|(own, others)| self.kinds[*own] == other.kinds[*others])
    }
}

#[test]
fn the_three_formats_are_mona_s() {
    let programs =
        ["true;", "var0 a; var1 x; var1 l; lastpos l; a;", "var2 A, B; allpos A; 0 in B; verify \"t\" 1 in B;"];
    for program in programs.iter().filter(|_| installed("mona")) {
        for options in ["-q -w", "-q -u -w -n", "-gw", "-u -gw", "-q -n -t -s -o2 -e"]
            .into_iter()
            .chain((*program == "true;").then_some("-xw"))
        {
            let silent: Vec<&str> = options.split(' ').filter(|option| !["-t", "-s", "-e"].contains(option)).collect();
            assert_eq!(
                piped(program, &format!("ws1s {options} -")).exits(0).stdout,
                output_of("mona", &silent, program),
                "{options}"
            );
        }
    }
}

#[test]
fn the_external_format_has_the_same_transitions() {
    let program = "var0 a; var1 x; var2 S; a => x + 1 in S;";
    let (external, whole) = (piped(program, "ws1s -xw -").stdout, piped(program, "ws1s -w -").stdout);
    let numbers = |line: &str| -> Vec<i64> { line.split_whitespace().filter_map(|word| word.parse().ok()).collect() };
    let nodes: Vec<Vec<i64>> = external.lines().skip_while(|line| *line != "bdd:").skip(1).map(numbers).collect();
    let roots = numbers(external.lines().find(|line| line.starts_with("behaviour")).unwrap());
    let transitions = Printed::read(&whole).unwrap().transitions;
    assert!(transitions.len() > 8 && external.contains("orders: 0 1 2"));
    for [source, letters, target] in transitions {
        let mut node = &nodes[roots[source.parse::<usize>().unwrap()] as usize];
        while node[0] >= 0 {
            node = &nodes[node[if letters.as_bytes()[node[0] as usize] == b'1' { 2 } else { 1 }] as usize];
        }
        assert_eq!(node[1].to_string(), target);
    }
}

#[test]
fn random_programs_get_automata_equivalent_to_mona_s() {
    let (mut compared, mut differing) = (0, Vec::new());
    for seed in (0..150).filter(|_| installed("mona")) {
        let (program, options) = (random::program(seed, seed % 3 > 0), if seed % 2 == 0 { "-wn" } else { "-wnu" });
        let by_mona = |level| {
            Printed::read(&output_of(
                "timeout",
                &["5", "mona", "-q", "-w", "-n", if seed % 2 == 0 { "-n" } else { "-u" }, level],
                &program,
            ))
        };
        let (Some(simplified), Some(plain)) = (by_mona("-o1"), by_mona("-o0")) else { continue };
        let own = Printed::read(&piped(&program, &format!("ws1s {options} -")).exits(0).stdout).unwrap();
        // Where MONA's simplifier changes the automaton, it has no one answer.
        if simplified.is_equivalent(&plain) {
            compared += 1;
            differing.extend(
                (!own.is_equivalent(&plain) || own.kinds.len() != plain.kinds.len()).then_some((seed, program)),
            );
        }
    }
    assert_eq!(differing, []);
    assert!(compared > 100 || compared == 0);
}

#[test]
#[cfg(unix)]
fn ltlf2dfa_can_use_us_as_its_mona() {
    let (Some(mut by_mona), Some(mut by_us), true) =
        (python_peer("ltlf2dfa"), python_peer("ltlf2dfa"), installed("mona"))
    else {
        return;
    };
    let formulas = [
        "G(a -> X b)",
        "a U (b R c)",
        "F(a & WX !a) -> G F b",
        "G(r -> F g) & F r",
        "a & !a",
        "true",
        "X X a <-> last",
    ];
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_dta"), scratch.path().join("mona")).unwrap();
    by_us.env("PATH", format!("{}:{}", scratch.path().display(), std::env::var("PATH").unwrap()));
    let translations = |script: &mut Command| -> Vec<String> {
        String::from_utf8(script.args(formulas).output().unwrap().stdout)
            .unwrap()
            .split("#####")
            .map(str::to_owned)
            .collect()
    };
    let (theirs, ours) = (translations(&mut by_mona), translations(&mut by_us));
    assert_eq!([theirs.len(), ours.len()], [formulas.len(); 2]);
    for (theirs, ours) in theirs.iter().zip(&ours) {
        assert!(Printed::read(ours).unwrap().is_equivalent(&Printed::read(theirs).unwrap()), "{ours}\n{theirs}");
        assert_eq!(ours.matches("[label=").count(), theirs.matches("[label=").count());
    }
    assert!(!Printed::read(&ours[0]).unwrap().is_equivalent(&Printed::read(&ours[2]).unwrap()));
}
