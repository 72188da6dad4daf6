//! Hints and inferred lemmas as text to paste.

use std::collections::BTreeSet;

use crate::infer::Lemma;
use crate::report::Goal;
use crate::report::text::words::join;
use crate::report::text::{Document, Tone, wrap};
use crate::verify::{HintStatus, Verdict};

/// An item stays on one line if that leaves room for a remark.
const LONGEST_LINE: usize = 84;
const BODY_WIDTH: usize = 94;
/// Nobody pastes more than this from a terminal, so only the start of it is shown.
const MOST_LINES: usize = 200;
const FIRST_LINES: usize = 12;

fn item(head: String, body: &str) -> String {
    match head.len() + body.len() < LONGEST_LINE {
        true => format!("{head} {body}"),
        false => join([head].into_iter().chain(body.lines().flat_map(|line| wrap::formula(line, BODY_WIDTH))), "\n  "),
    }
}

pub fn lemma_item(lemma: &Lemma) -> String {
    item(format!("lemma {}:", lemma.name), &lemma.formula)
}

/// With no lemmas, the goal stands in for them: the item must still replace an earlier one.
pub fn proof_item(goal: &str, lemmas: &[&str]) -> String {
    item(format!("proof {goal} using"), &if lemmas.is_empty() { goal.to_owned() } else { lemmas.join(", ") })
}

impl<'a> Goal<'a> {
    /// The inferred lemmas, then the hints.
    pub fn new_lemmas(self) -> Vec<&'a Lemma> {
        let hints = self.outcome.hints.iter().map(|hint| &hint.lemma);
        self.outcome.inferred.iter().chain(hints.filter(|hint| !self.outcome.inferred.contains(hint))).collect()
    }

    /// The best proof known: the user's lemmas that are not false, and the new ones.
    pub fn best_lemmas(self) -> Vec<&'a str> {
        let own = self.outcome.attempt.conjuncts.iter().map(|conjunct| conjunct.name.as_str());
        let mut seen = BTreeSet::from([self.name()]);
        let all = own.chain(self.new_lemmas().into_iter().map(|lemma| lemma.name.as_str()));
        all.filter(|name| !self.is_false(name) && seen.insert(name)).collect()
    }

    /// The item that declares a goal given on the command line.
    pub fn goal_item(self) -> Option<String> {
        let text = self.sources.text(self.outcome.attempt.goal.span).trim();
        self.model.assertion(self.name()).is_none().then(|| format!("invariant {}: {text}", self.name()))
    }

    /// A query or a list of labels from the command line has no item in our language.
    pub fn can_be_saved(self) -> bool {
        let text = self.sources.text(self.outcome.attempt.goal.span);
        self.goal_item().is_none() || self.model.parse_lemma(self.name(), text).is_some()
    }

    /// The `proof` item that uses the new lemmas, if there are any or some of the old ones must go.
    pub fn suggested_proof(self) -> Option<String> {
        let changed = !self.new_lemmas().is_empty() || self.outcome.hints_finish_proof;
        (changed && self.outcome.verdict != Verdict::Violated).then(|| proof_item(self.name(), &self.best_lemmas()))
    }

    /// The new lemmas and the `proof` item, with what they achieve.
    pub fn tell_lemmas(self, document: &mut Document) {
        let Some(proof) = self.suggested_proof() else { return };
        let outcome = self.outcome;
        let (title, worth) = match outcome.verdict {
            Verdict::Proved => ("Inferred lemmas", "To keep this proof, add this to the file, or use --save FILE."),
            _ if outcome.hints_finish_proof => {
                ("Hints", "With this the proof goes through. Add it to the file, or use --save FILE.")
            }
            _ if outcome.hints.is_empty() => ("Inferred lemmas", "These are proved, but do not yet give the goal."),
            _ => ("Hints", "These exclude the counterexamples. Add them to the file, and run again."),
        };
        let items = self.new_lemmas().into_iter().map(|lemma| {
            let hint = outcome.hints.iter().find(|hint| hint.lemma == *lemma);
            let remark = hint
                .map_or("", |hint| if hint.status == HintStatus::Proved { "  // proved" } else { "  // candidate" });
            let mut item = lemma_item(lemma);
            item.insert_str(item.find('\n').unwrap_or(item.len()), remark);
            item
        });
        let code = join(self.goal_item().into_iter().chain(items).chain([proof]), "\n");
        document.subheading(title, Tone::Plain).paragraph(worth);
        if let Some(count @ 1..) = outcome.lemmas_to_go.filter(|_| !outcome.hints_finish_proof) {
            document.paragraph(format!("They are part of a proof with {count} more, which --infer gives at once."));
        }
        if self.model.assertion(self.name()).is_some_and(|goal| goal.proof.is_some() || goal.argument.is_some()) {
            let old = format!("`proof {}`", self.name());
            document
                .paragraph(format!("The `proof` line replaces the old {old}: delete that if it is in the same file."));
        }
        match code.lines().count() {
            ..=MOST_LINES => document.gap().code(code),
            lines => document.gap().code(join(code.lines().take(FIRST_LINES).chain(["..."]), "\n")).gap().paragraph(
                format!("No short proof was found. This one has {lines} lines, and --save FILE writes them all."),
            ),
        };
    }
}
