//! What became of a goal.

use super::Value;
use crate::verify::BoundValue;
use std::fmt;

use super::{Run, rendered};
use crate::infer::Lemma;
use crate::report::{Colour, Goal, json};
use crate::verify::Verdict;

/// What became of one goal. It displays as the report that `dta prove` prints.
#[derive(Clone, Debug)]
pub struct Outcome {
    verdict: Verdict,
    bound: Option<Bound>,
    inferred: Vec<Lemma>,
    hints: Vec<Lemma>,
    warnings: Vec<String>,
    run: Option<Run>,
    report: String,
    json: String,
}

impl Outcome {
    pub(super) fn of(goal: Goal<'_>) -> Outcome {
        Outcome {
            verdict: goal.outcome.answer(),
            bound: goal
                .outcome
                .bound
                .as_ref()
                .filter(|_| goal.outcome.answer() == Verdict::Proved)
                .map(|it| Bound::of(&it.value)),
            inferred: goal.outcome.inferred.clone(),
            hints: goal.outcome.hints.iter().map(|hint| hint.lemma.clone()).collect(),
            warnings: goal.warnings().map(|warning| rendered(goal.sources, &warning)).collect(),
            run: goal.outcome.run().map(|run| Run::of(goal.fts(), run)),
            report: goal.report().to_text(goal.sources, Colour::Off),
            json: json::result(goal).to_string(),
        }
    }

    /// The answer in a word.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The value of a `bound` that is proved.
    pub fn bound(&self) -> Option<&Bound> {
        self.bound.as_ref()
    }

    /// The lemmas that inference found and the rule proved, even if they did not suffice for the goal.
    pub fn inferred(&self) -> &[Lemma] {
        &self.inferred
    }

    /// Lemmas that exclude the counterexamples to a failed premise. They need not be true.
    pub fn hints(&self) -> &[Lemma] {
        &self.hints
    }

    /// The bad reasons for which a proved goal may hold: its premise never does, or time stops.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The run that the verdict rests on, if it rests on one.
    pub fn run(&self) -> Option<&Run> {
        self.run.as_ref()
    }

    /// Everything, with obligations, counterexamples and the run: one element of `results` in `dta prove --json`.
    pub fn json(&self) -> &str {
        &self.json
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

/// The value of a `bound`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// In dense time, runs come ever nearer to it, and none attains it.
    Approached(i64),
    /// A run attains it, and none goes beyond.
    Attained(Value),
    /// Runs go beyond every number.
    Unbounded,
    /// No reachable state is of the kind that it measures.
    None,
}

impl Bound {
    fn of(value: &BoundValue) -> Bound {
        match value {
            BoundValue::Approached(limit) => Bound::Approached(*limit),
            BoundValue::Attained(value) => Bound::Attained(Value::of(value)),
            BoundValue::Unbounded => Bound::Unbounded,
            BoundValue::None => Bound::None,
        }
    }
}
