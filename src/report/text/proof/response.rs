//! The words for the premises of `due` and `by`.

use crate::logic::{Expr, Valuation};
use crate::model::{Argument, Steps};
use crate::report::text::words::quote;
use crate::rule::{Counterexample, Premise};

pub struct Wording {
    pub formula: &'static str,
    /// For the table of premises.
    pub claim: &'static str,
    /// For a walk through the proof.
    pub reason: &'static str,
}

impl Wording {
    /// `None` for the premises of the invariance rule.
    pub fn of(premise: Premise) -> Option<Wording> {
        let (formula, claim, reason) = match premise {
            Premise::P1 | Premise::P2 | Premise::P3(_) => return None,
            Premise::S1 => (
                "0 <= U & (P & ~Q => t <= T + U)",
                "the response is due within the bound",
                "Whenever a wait begins, the response is due within the bound.",
            ),
            Premise::S2(_) => (
                "P & ~Q & ρ => Q' | P' & t' <= t",
                "no step puts it off",
                "Each transition ρ brings the response, or the wait goes on and is due no later. A prime marks a value \
                 after the step.",
            ),
            Premise::S3(_) => (
                "P & ~Q & ρ => T' <= t",
                "time cannot pass it",
                "Time cannot pass the moment at which the response is due: some deadline must forbid that.",
            ),
            Premise::C1(_) => (
                "Qk => Q | P(k+1) | ... | Pn",
                "the links join up",
                "From P, and from the end of each link, the response has come or a later link starts.",
            ),
            Premise::C2 => (
                "U1 + ... + Un <= U",
                "their bounds add up",
                "No bound of a link is negative, and together they are within that of the goal.",
            ),
        };
        Some(Wording { formula, claim, reason })
    }
}

/// `step` is the name of the premise's transition, and `subject` that of the goal or link.
pub fn headline(premise: Premise, subject: &str, step: &str) -> String {
    let what = match premise {
        Premise::S1 => format!("`{subject}` can be due later than its bound allows"),
        Premise::S2(_) => format!("{step} can put off the response of `{subject}`"),
        Premise::S3(_) => format!("time can pass the moment at which `{subject}` is due"),
        Premise::C1(0) => format!("the trigger of `{subject}` can hold where no link starts"),
        Premise::C1(_) => format!("`{subject}` can end where no later link starts"),
        _ => format!("the bounds of the links do not fit into that of `{subject}`"),
    };
    format!("{} fails: {what}", premise.name())
}

/// The figures by which a premise fails.
pub fn cause(argument: &Argument, premise: Premise, Counterexample { before, after }: &Counterexample) -> String {
    let value = |term: &Expr, state: &Valuation| term.with_values(state).to_string();
    let (goal, after) = (&argument.claim, after.as_ref().unwrap_or(before));
    let bound = goal.bound.as_ref().map_or(String::new(), |bound| value(bound, before));
    match (&argument.steps, premise) {
        (Steps::Due(due), Premise::S1) => {
            format!("Here it is due at {}, and the bound is {bound}.", value(due, before))
        }
        (Steps::Due(_), Premise::S2(_)) if goal.trigger.with_values(after).as_bool() == Some(false) => {
            format!(
                "The step makes {} false without the response. If the wait has stages, prove each, and join them with `by`.",
                quote(&goal.trigger)
            )
        }
        (Steps::Due(due), Premise::S2(_)) => {
            format!("It is due at {} before the step, and at {} after it.", value(due, before), value(due, after))
        }
        (Steps::Due(due), _) => format!("It is due at {}.", value(due, before)),
        (Steps::Chain(_), Premise::C1(done)) => {
            format!(
                "Here {} holds, but neither {} nor the trigger of a later link.",
                quote(argument.reached_after(done)),
                quote(&goal.response)
            )
        }
        (Steps::Chain(links), _) => {
            let bounds = links.iter().filter_map(|link| Some((link, link.claim.bound.as_ref()?.with_values(before))));
            match bounds.clone().find(|(_, it)| it.as_int().is_some_and(i64::is_negative)) {
                Some((link, own)) => format!("The bound of `{}` is {own}, which is negative.", link.name),
                None => format!(
                    "They add up to {}, and that of the goal is {bound}.",
                    bounds.map(|it| it.1).fold(Expr::int(0), Expr::plus)
                ),
            }
        }
    }
}
