//! Random programs against MONA, with each optimisation on and off.

use std::ops::Range;

use super::{decide, random};
use crate::solver::automata::Options;
use crate::testing::tools::{installed, output_of};
use crate::ws1s::Example;

/// The least lengths of a counter-example and of an example, which settle the verdict too.
type Lengths = [Option<usize>; 2];

/// `None` if MONA gives up.
fn lengths_by_mona(text: &str, optimisation: &str) -> Option<Lengths> {
    let output = output_of("timeout", &["5", "mona", "-q", optimisation], text);
    let length = |kind: &str| Some(output.split_once(kind)?.1.split_once(')')?.0.parse().expect("a number"));
    let lengths = [length("counter-example of least length ("), length("satisfying example of least length (")];
    (output.contains("Formula is") || output.contains("least length")).then_some(lengths)
}

fn agree(seeds: Range<u64>, restrictions: bool) {
    if !installed("mona") {
        return;
    }
    let (mut compared, mut unsettled, mut faults) = (0, 0, Vec::new());
    for seed in seeds.clone() {
        let text = random::program(seed, restrictions);
        let Some(expected) = lengths_by_mona(&text, "-o1") else { continue };
        for options in Options::variants() {
            let answer = decide(&text, options).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
            let lengths =
                [&answer.counterexample, &answer.example].map(|one| one.as_ref().map(|one: &Example| one.length));
            compared += usize::from(answer.stopped.is_none());
            if answer.stopped.is_none() && lengths != expected {
                // MONA's simplifier can change its answer, and we follow only the plainest of its rules.
                if lengths_by_mona(&text, "-o0") != Some(expected) {
                    unsettled += 1;
                    break;
                }
                faults.push(format!("seed {seed}, {options:?}: {lengths:?}, but MONA has {expected:?}\n{text}"));
                break;
            }
        }
    }
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} differ\n{}", faults.len(), faults[..faults.len().min(12)].join("\n"));
    assert!(unsettled * 100 <= seeds.clone().count(), "{unsettled} differ where MONA differs from itself");
    assert!(compared * 100 >= seeds.count() * Options::variants().len() * 97, "only {compared} were decided");
}

#[test]
fn plain_programs() {
    agree(0..300, false);
}

#[test]
fn programs_with_restrictions() {
    agree(1000..1500, true);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_programs() {
    agree(10_000..15_000, false);
    agree(20_000..40_000, true);
}
