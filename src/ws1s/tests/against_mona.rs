//! Random programs against MONA, with each optimisation on and off.

use std::ops::Range;

use super::{ENOUGH, Lengths, lengths, random};
use crate::solver::automata::Options;
use crate::testing::tools::{installed, output_of};

/// `None` if MONA gives up.
fn lengths_by_mona(text: &str, optimisation: &str) -> Option<Lengths> {
    let output = output_of("timeout", &["5", "mona", "-q", optimisation], text);
    let length = |kind: &str| Some(output.split_once(kind)?.1.split_once(')')?.0.parse().expect("a number"));
    let lengths = [length("counter-example of least length ("), length("satisfying example of least length (")];
    (output.contains("Formula is") || output.contains("least length")).then_some(lengths)
}

/// Each program gets the next two variants of the options.
fn agree(seeds: Range<u64>, restrictions: bool) {
    if !installed("mona") {
        return;
    }
    let (mut same, mut faults) = (0, Vec::new());
    let mut variants = Options::variants().into_iter().cycle();
    for seed in seeds.clone() {
        let text = random::program(seed, restrictions);
        let Some(expected) = lengths_by_mona(&text, "-o1") else { continue };
        let both: Vec<_> = variants.by_ref().take(2).filter_map(|options| lengths(&text, options, ENOUGH)).collect();
        let [found, again] = both[..] else { continue };
        assert_eq!(found, again, "seed {seed}: an optimisation changes the answer\n{text}");
        same += usize::from(found == expected);
        // MONA's simplifier can change its answer, and we follow only the plainest of its rules.
        if found != expected && lengths_by_mona(&text, "-o0") == Some(expected) {
            faults.push(format!("seed {seed}: {found:?}, but MONA has {expected:?}\n{text}"));
        }
    }
    faults.sort_by_key(String::len);
    // In about one program of 2,000, MONA loses the `where` of a variable that was passed to a macro.
    assert!(
        faults.len() * 1_000 < seeds.clone().count(),
        "{} differ\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n")
    );
    assert!(same * 100 >= seeds.count() * 98, "only {same} have MONA's answer");
}

#[test]
fn plain_programs() {
    agree(0..200, false);
}

#[test]
fn programs_with_restrictions() {
    agree(1000..1400, true);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_programs() {
    agree(20_000..28_000, true);
    agree(10_000..12_000, false);
}
