//! Each goal in turn: the rules first, and then the searches.

use std::collections::VecDeque;

use super::methods::{answer, effort_for};
use super::prove::{Effort, by_rule};
use super::{Outcome, Verdict, arguments};
use crate::model::Model;
use crate::rule::{Attempt, Settings};

/// The outcomes in order, each as soon as it is known. The rule has had its turn at every goal before a search starts,
/// so that a search that runs into a limit costs no other goal its proof.
pub fn prove_each<'a>(
    model: &'a Model,
    attempts: impl Iterator<Item = Attempt> + 'a,
    effort: Effort,
    settings: &'a Settings,
) -> impl Iterator<Item = Outcome> + 'a {
    let mut untried = attempts.map(|attempt| by_rules(model, attempt, settings));
    let (mut tried, mut earlier) = (VecDeque::new(), Vec::new());
    std::iter::from_fn(move || {
        let outcome = tried.pop_front().or_else(|| untried.next())?;
        if outcome.verdict != Verdict::Proved {
            tried.extend(&mut untried);
        }
        let effort = effort_for(model, &outcome.attempt.goal, effort);
        let outcome = go_on(model, outcome, effort, &earlier, settings);
        let is_shared = effort == Effort::Infer && outcome.bound.is_none();
        for lemma in outcome.inferred.iter().filter(|_| is_shared) {
            earlier.extend((!earlier.contains(&lemma.formula)).then(|| lemma.formula.clone()));
        }
        Some(outcome)
    })
}

/// What the rules say, on the goal's proof as it is written.
pub(super) fn by_rules(model: &Model, attempt: Attempt, settings: &Settings) -> Outcome {
    match attempt.argued(model) {
        Some(argued) => arguments::by_rule(model, argued, settings),
        None => by_rule(model, attempt, settings),
    }
}

/// Goes on from there.
pub(super) fn go_on(
    model: &Model,
    outcome: Outcome,
    effort: Effort,
    earlier: &[String],
    settings: &Settings,
) -> Outcome {
    match outcome.attempt.argument {
        Some(_) => arguments::search(model, outcome, effort, settings),
        None => answer(model, outcome, effort, earlier, settings),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::testing::models::load;

    #[test]
    fn the_rule_has_had_every_goal_before_the_first_search() {
        let model = load("invariant a: T >= 0  invariant b: T < 5  invariant c: T + 1 > 0  invariant d: T + 2 > 0");
        let (fts, taken) = (model.fts(), Cell::new(0));
        let attempts =
            model.goals().map(|goal| Attempt::new(&model, &fts, goal)).inspect(|_| taken.set(taken.get() + 1));
        let settings = Settings::default();
        let mut outcomes = prove_each(&model, attempts, Effort::Hints, &settings).map(|outcome| outcome.verdict);
        assert_eq!((outcomes.next(), taken.get()), (Some(Verdict::Proved), 1));
        assert_eq!((outcomes.next(), taken.get()), (Some(Verdict::Violated), 4));
        settings.limits.interrupt();
        assert_eq!(outcomes.collect::<Vec<_>>(), [Verdict::Proved; 2]);
    }
}
