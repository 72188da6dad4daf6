//! Effects that allow every next value, or none.

use super::{Linter, Written, when};
use crate::logic::{Expr, Kind, Quantifier, Type, Var, unused_like};
use crate::model::{Action, Transition, defined_value, is_primed};
use crate::source::{Diagnostic, Severity};

/// The work of rewriting a formula, for each of its symbols.
const STEPS_PER_REWRITE: u64 = 4;
/// Symbols of an equivalence that is read as two implications, which doubles it.
const LARGEST_EQUIVALENCE: u64 = 24;

/// Symbols of a formula that a message repeats.
const LONGEST_QUOTED: u64 = 15;

const CONDITIONAL: &str = "for a change under a condition, write `x' = (if CONDITION then VALUE else x)`";
const PARENTHESES: &str =
    "`=` binds more tightly than `&`, `|` and `=>`: put a Boolean value in parentheses, as in `b' = (p | q)`";

impl Linter<'_> {
    pub(super) fn free(&self, transition: &Transition, action: &Action) -> Option<Diagnostic> {
        let effect = &action.effect.formula;
        let lacks_parentheses = || action.writes.iter().any(|var| lacks_parentheses(effect, &var.primed()));
        action.writes.iter().take_while(|_| self.budget.spend(STEPS_PER_REWRITE * effect.size()).is_ok()).find_map(
            |var| {
                let example = self.where_free(effect, &var.primed()).find_map(|is_free| {
                    Some(when(&self.witness(&[transition.precondition.clone(), is_free.clone()])?, &[&is_free]))
                })?;
                Some(
                    Diagnostic::warning(format!(
                        "the effect of `{}` lets `{var}` take any value",
                        action.channel.label
                    ))
                    .label(action.effect.span?, format!("nothing constrains `{var}'` {example}"))
                    .note(
                        "a variable that is primed anywhere in an effect keeps its value only where the effect says so",
                    )
                    .note(if lacks_parentheses() { PARENTHESES } else { CONDITIONAL }),
                )
            },
        )
    }

    /// Conditions under which `effect` holds for every value of `next`: a cheap one, and if it is wanted the exact one.
    fn where_free(&self, effect: &Expr, next: &Var) -> impl Iterator<Item = Expr> {
        // To choose any value of a finite type, as in `n' in 0..3` or `b' | ~b'`, is no slip.
        let is_infinite = matches!(next.ty(), Type::Nat | Type::Set);
        let exact = (self.is_thorough() && is_infinite && defined_value(effect, next).is_none()).then(|| {
            let value = unused_like(&Var::new(next.id(), "next", next.ty().clone()), [effect]);
            Expr::quantified(Quantifier::All, value.clone(), effect.replace(next, &Expr::from(&value)))
        });
        [at_worst(effect, next, true)].into_iter().chain(exact)
    }

    /// In `x' = 0 & y = T` the second conjunct changes nothing, and blocks the action wherever it is false.
    pub(super) fn unprimed(&self, action: &Action) -> Option<Diagnostic> {
        let blocks = |conjunct: &&Expr| {
            !conjunct.contains(&is_primed)
                && action.effect_risks.iter().all(|risk| !risk.when.negated().conjuncts().contains(conjunct))
                && self.witness(&[action.precondition.formula.clone(), !(*conjunct).clone()]).is_some()
        };
        let conjuncts = action.effect.formula.conjuncts();
        let position = conjuncts.iter().position(|conjunct| blocks(&conjunct))?;
        let conjunct = &conjuncts[position];
        let follows_a_boolean =
            position > 0 && matches!(conjuncts[position - 1].kind(), Kind::Iff(next, _) if is_primed(next));
        let part = if conjunct.size() <= LONGEST_QUOTED { format!("`{conjunct}`") } else { "a conjunct".to_owned() };
        let warning = Diagnostic::warning(format!(
            "a prime may be missing in the effect of `{}`",
            action.channel.label
        ))
        .label(action.effect.span?, format!("{part} mentions no next value"))
        .note("it changes nothing, and where it is false the action cannot be taken; a condition belongs in `prec`");
        Some(if follows_a_boolean { warning.note(PARENTHESES) } else { warning })
    }

    /// In a family, some instances may be ruled out on purpose. So all must be.
    pub(super) fn dead(&self, written: &Written) -> Option<Diagnostic> {
        let is_dead = |(transition, action): &(&Transition, &Action)| {
            let effect = Expr::and([action.effect.formula.clone(), transition.after(&self.fts.assumption)]);
            self.is_impossible(&[transition.precondition.clone(), effect])
        };
        let (_, action) = written.transitions.first().filter(|_| written.transitions.iter().all(is_dead))?;
        if action.statements.is_some() {
            let warning = Diagnostic::warning(format!("the action `{}` can never be taken", action.channel.label));
            return Some(warning.label(
                action.effect.span.unwrap_or(action.span),
                "each step would fault, have no value to choose, or break the invariant of a location",
            ));
        }
        let warning = Diagnostic::warning(format!("the action `{}` can never be taken", action.channel.label))
            .label(
                action.effect.span.unwrap_or(action.span),
                "where the precondition holds, no next state satisfies this",
            )
            .note(
                "an effect relates each `x'` to the present `x`, and each next value must lie in its variable's type",
            );
        self.unprimed(action).or(Some(warning))
    }

    pub(super) fn stuck(&self, transition: &Transition, action: &Action) -> Option<Diagnostic> {
        let mut own = Transition { writes: action.writes.clone(), ..transition.clone() };
        own.effect = Expr::and([action.effect.formula.clone(), own.after(&self.fts.assumption)]);
        self.budget.spend(STEPS_PER_REWRITE * own.effect.size() * own.writes.len() as u64).ok()?;
        let values = self.witness(&[transition.precondition.clone(), !own.has_next_state()])?;
        let message = format!("the effect of `{}` can have no next state", action.channel.label);
        Some(
            Diagnostic::new(Severity::Note, message)
                .label(action.effect.span?, format!("it has none {}", when(&values, &[&action.effect.formula])))
                .note("each next value must lie in its variable's type, or the action cannot be taken")
                .note("`dta timelock` says whether time can stop in such a state"),
        )
    }
}

/// `formula` with each atom about `next` taken to be against us, who want the formula to be `wanted`.
fn at_worst(formula: &Expr, next: &Var, wanted: bool) -> Expr {
    let same = |part: &Expr| at_worst(part, next, wanted);
    match formula.kind() {
        Kind::And(_) | Kind::Or(_) | Kind::Quantified(..) => formula.map_operands(same),
        Kind::Not(inner) => !at_worst(inner, next, !wanted),
        Kind::Implies(premise, conclusion) => at_worst(premise, next, !wanted).implies(same(conclusion)),
        Kind::If(condition, then, otherwise) if !condition.mentions(next) => {
            Expr::if_else(condition.clone(), same(then), same(otherwise))
        }
        Kind::Iff(left, right) if formula.size() <= LARGEST_EQUIVALENCE => {
            same(&Expr::and([left.clone().implies(right.clone()), right.clone().implies(left.clone())]))
        }
        _ if formula.mentions(next) => Expr::bool(!wanted),
        _ => formula.clone(),
    }
}

/// Whether `next = p` is the operand of a connective, just before one that has nothing to do with `next`.
fn lacks_parentheses(effect: &Expr, next: &Var) -> bool {
    let ends_in_assignment = |operand: &Expr| matches!(operand.conjuncts().last().map(Expr::kind), Some(Kind::Iff(left, _)) if left.as_var() == Some(next));
    effect.contains(&|part| {
        matches!(part.kind(), Kind::Or(_) | Kind::Implies(..)) && part.operands().next().is_some_and(ends_in_assignment)
    })
}
