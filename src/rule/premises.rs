//! The invariance rule. To show that ψ holds in every reachable state, find an assertion φ such that
//!
//! - **P1** φ ⇒ ψ,
//! - **P2** Θ ⇒ φ, and
//! - **P3** φ & ρ ⇒ φ′ for every transition ρ.
//!
//! P2 and P3 are split by the named conjuncts of φ, with the whole of φ as P3's hypothesis.

use super::{Attempt, Checked, Obligation, Premise, Status, response};
use crate::logic::{Expr, Quantifier};
use crate::model::deadlock;

/// What an obligation says: the hypotheses together imply the conclusion.
#[derive(Clone, Debug)]
pub struct Claim {
    pub hypotheses: Vec<Expr>,
    pub conclusion: Expr,
}

impl Claim {
    pub fn formula(&self) -> Expr {
        Expr::and(self.hypotheses.iter().cloned()).implies(self.conclusion.clone())
    }
}

impl Attempt {
    /// P1, then P2 for each conjunct, then P3 for each transition and each conjunct. The premises of an argument
    /// come last, and there is then no P1.
    pub fn obligations(&self) -> Vec<Obligation> {
        let split = [Premise::P2].into_iter().chain(self.fts.transition_ids().map(Premise::P3));
        let each_conjunct = |premise| (0..self.conjuncts.len()).map(move |i| Obligation { premise, conjunct: Some(i) });
        let of_goal = |premise| Obligation { premise, conjunct: None };
        let p1 = self.argument.is_none().then_some(of_goal(Premise::P1));
        let argued = self.argument.iter().flat_map(|it| response::premises(it, &self.fts)).map(of_goal);
        p1.into_iter().chain(split.flat_map(each_conjunct)).chain(argued).collect()
    }

    /// The hypotheses are the system's assumption, then the conjuncts of φ in order or Θ, then what a premise of an
    /// argument assumes, and last ρ.
    pub fn claim(&self, obligation: Obligation) -> Claim {
        let phi = self.conjuncts.iter().map(|conjunct| conjunct.formula.clone());
        let concluded = &self.concluded(obligation).formula;
        let mut hypotheses = vec![self.fts.assumption.clone()];
        let conclusion = match obligation.premise {
            Premise::P1 => {
                hypotheses.extend(phi);
                concluded.clone()
            }
            Premise::P2 => {
                hypotheses.push(self.fts.init.clone());
                concluded.clone()
            }
            Premise::P3(id) => {
                let transition = self.fts.transition(id);
                hypotheses.extend(phi.chain([transition.relation()]));
                transition.after(concluded)
            }
            premise => {
                let argument = self.argument.as_ref().expect("the other premises are those of an argument");
                let (given, conclusion) = response::implication(argument, premise, &self.fts);
                hypotheses.extend(
                    phi.chain([given]).chain(premise.transition().map(|id| self.fts.transition(id).relation())),
                );
                conclusion
            }
        };
        Claim { hypotheses, conclusion }
    }
}

/// Whether `checked` covers every obligation of `attempt`, and all are valid. Nothing else can say "proved".
pub fn is_proved(attempt: &Attempt, checked: &[Checked]) -> bool {
    is_proved_given(attempt, checked, &[])
}

/// The same, where a chain may have the properties named in `proved` as its links.
pub fn is_proved_given(attempt: &Attempt, checked: &[Checked], proved: &[&str]) -> bool {
    let valid = checked.iter().map(|checked| matches!(checked.status, Status::Valid).then_some(checked.obligation));
    // An index that is free in an assertion would be taken for that of the member that acts.
    let is_closed = |formula: &Expr| !attempt.fts.is_general() || formula.clone().closed(Quantifier::All).is(formula);
    let concluded = attempt.argument.is_none().then_some(&attempt.goal);
    attempt.conjuncts.iter().chain(concluded).all(|it| it.is_for_the_rule() && is_closed(&it.formula))
        && attempt.argument.iter().flat_map(|it| it.terms()).all(|term| !term.mentions(&deadlock()))
        && attempt.argument.iter().flat_map(|it| it.links()).all(|link| proved.contains(&link.property.as_str()))
        && valid.eq(attempt.obligations().into_iter().map(Some))
}
