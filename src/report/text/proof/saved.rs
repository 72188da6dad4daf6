//! The proof file that `--save` writes.

use crate::model::Definition;
use std::collections::{BTreeMap, BTreeSet};

use super::lemmas::{lemma_item, proof_item};
use crate::model::TimeKind;
use crate::report::Goal;
use crate::report::text::words::{join, names};
use crate::verify::Verdict;

const SIGNATURE: &str = "written by `dta prove --save`.";
const FINGERPRINT: &str = "// Unless it is edited, --save may replace this file: ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Authorship {
    Saved,
    Edited,
    Other,
}

/// A file of format 1 has no fingerprint. It counts as edited if it has a line of a kind that `--save` did not write.
pub fn authorship(text: &str) -> Authorship {
    let is_signed = text.lines().next().is_some_and(|line| line.ends_with(SIGNATURE));
    match text.split_once(FINGERPRINT) {
        _ if !is_signed => Authorship::Other,
        Some((body, stated)) if stated.trim() != format!("{:08x}", fingerprint(body)) => Authorship::Edited,
        None if !text.lines().skip(1).all(is_saved_line) => Authorship::Edited,
        _ => Authorship::Saved,
    }
}

fn is_saved_line(line: &str) -> bool {
    const STARTS: [&str; 6] = ["// Check it with: ", "// These ", "include ", "invariant ", "lemma ", "proof "];
    line.trim().is_empty() || line.starts_with(' ') || STARTS.iter().any(|start| line.starts_with(start))
}

/// FNV-1a, which no release changes, of all but the layout.
fn fingerprint(text: &str) -> u32 {
    let bytes = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

pub struct ProofFile<'a> {
    /// Those with a proof, or with lemmas towards one. Not empty.
    goals: Vec<Goal<'a>>,
    include: &'a str,
    definitions: BTreeMap<&'a str, Definition>,
    /// Those of the command line that no item can stand for.
    options: Vec<String>,
}

fn is_finished(goal: &Goal) -> bool {
    goal.outcome.verdict == Verdict::Proved || goal.outcome.hints_finish_proof
}

impl<'a> ProofFile<'a> {
    /// `None` if there is nothing to keep.
    pub fn new(
        goals: &[Goal<'a>],
        include: &'a str,
        definitions: &'a [(String, Definition)],
        options: Vec<String>,
    ) -> Option<ProofFile<'a>> {
        let has_proof = |goal: &Goal| is_finished(goal) || goal.suggested_proof().is_some();
        let (whole, mut seen) =
            (goals.iter().filter(|goal| goal.can_be_saved() && goal.has_one_proof()), BTreeSet::new());
        let goals = whole.flat_map(|goal| goal.links().chain([*goal]));
        let goals = Vec::from_iter(goals.filter(|goal| has_proof(goal) && seen.insert(goal.name())));
        let definitions = definitions.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        (!goals.is_empty()).then_some(ProofFile { goals, include, definitions, options })
    }

    pub fn is_finished(&self) -> bool {
        self.goals.iter().all(is_finished)
    }

    /// The command that checks these proofs, and no other goal of the model, when they are in the file `name`.
    pub fn command(&self, name: &str) -> String {
        let model = self.goals[0].model;
        let declared = self.goals.iter().filter(|goal| goal.goal_item().is_some()).map(|goal| goal.name());
        let by_default: BTreeSet<&str> = model.goals().map(|goal| goal.name.as_str()).chain(declared).collect();
        let saved: BTreeSet<&str> = self.goals.iter().map(|goal| goal.name()).collect();
        let chosen = saved.iter().filter(|_| saved != by_default).map(|goal| format!(" --invariant {goal}"));
        let words = std::iter::once(name).chain(self.options.iter().map(String::as_str));
        let words = words.map(|word| shlex::try_quote(word).unwrap_or(word.into()));
        format!("dta prove {}{}", join(words, " "), join(chosen, ""))
    }

    pub fn text(&self, own_name: &str) -> String {
        let goals = names(self.goals.iter().map(|goal| goal.name()));
        let mut text = format!("// A proof of {goals}, {SIGNATURE}\n");
        text += &format!("// Check it with: {}\n", self.command(own_name).replace(['\n', '\r'], "?"));
        let defined = join(self.definitions.iter().map(|(name, value)| format!("{name} = {value}")), ", ");
        text += &format!("include \"{}\"{}{defined}\n", self.include, if defined.is_empty() { "" } else { " with " });
        if self.goals[0].fts().time_kind() == TimeKind::Dense {
            text += "time dense\n";
        }
        // A lemma that several goals need is declared once, under its first name.
        let mut declared: BTreeMap<&str, &str> = BTreeMap::new();
        // A proof with `due` or `by` stands in the model already.
        for goal in self.goals.iter().filter(|goal| goal.outcome.attempt.argument.is_none()) {
            let (mut lemmas, mut used) = (Vec::new(), goal.best_lemmas());
            for lemma in goal.new_lemmas() {
                let first = *declared.entry(&lemma.formula).or_insert(&lemma.name);
                lemmas.extend((first == lemma.name).then(|| lemma_item(lemma)));
                used.iter_mut().filter(|name| **name == lemma.name).for_each(|name| *name = first);
            }
            let caveat = (!is_finished(goal)).then(|| format!("// These do not yet prove `{}`.", goal.name()));
            let proof = if goal.outcome.closed.is_some() {
                format!("proof {} by states", goal.name())
            } else {
                proof_item(goal.name(), &used)
            };
            let items = caveat.into_iter().chain(goal.goal_item()).chain(lemmas).chain([proof]);
            text += &format!("\n{}\n", join(items, "\n"));
        }
        text += &self.overridden_proofs();
        format!("{text}\n{FINGERPRINT}{:08x}\n", fingerprint(&text))
    }

    /// A `proof` in the model would bring back a lemma that a saved proof leaves out, perhaps for being false.
    fn overridden_proofs(&self) -> String {
        let mut replaced: BTreeSet<&str> = self.goals.iter().map(|goal| goal.name()).collect();
        let mut items = String::new();
        for goal in self.goals.iter().filter(|goal| goal.outcome.attempt.argument.is_none()) {
            let kept = goal.best_lemmas();
            for lemma in kept.iter().filter_map(|name| goal.model.assertion(name)) {
                let named = lemma.proof.iter().flat_map(|proof| &proof.lemmas);
                if named.into_iter().any(|name| !kept.contains(&name.as_str())) && replaced.insert(&lemma.name) {
                    items += &format!("{}\n", proof_item(&lemma.name, &[goal.name()]));
                }
            }
        }
        if items.is_empty() { items } else { format!("\n// These are proved by the same inductions.\n{items}") }
    }
}
