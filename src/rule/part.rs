//! A system with some of its variables hidden. All that is said of those is dropped, so the part has every run of the
//! whole, and its invariants are invariants of the whole.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::logic::{Expr, Kind, Var, VarId};
use crate::model::{Fts, Transition, TransitionId};

/// Only this file makes one.
pub struct Part {
    fts: Fts,
    origins: Vec<TransitionId>,
}

impl Part {
    /// `kept` has `T`, the monitors and what they watch.
    pub fn of(whole: &Fts, kept: &BTreeSet<Var>) -> Part {
        let mut hiding = Hiding { kept, names: Vec::new() };
        let (mut transitions, mut origins, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for (id, own) in whole.transition_ids().zip(&whole.transitions).filter(|(_, it)| !it.writes.is_disjoint(kept)) {
            let (precondition, effect) = (hiding.weakened(&own.precondition, true), hiding.weakened(&own.effect, true));
            let writes = &own.writes & kept;
            let mut is_whole = true;
            own.statements.iter().flat_map(|all| all.iter()).for_each(|statement| {
                statement.walk(&mut |it| is_whole &= it.expressions().iter().all(|it| !hiding.hides(it)));
            });
            let statements = own.statements.clone().filter(|_| is_whole && writes == own.writes);
            if seen.insert((precondition.clone(), effect.clone(), writes.clone())) || own.is_tick() {
                let (urgent, risks) = (Expr::bool(false), Vec::new());
                transitions.push(Transition { precondition, effect, writes, statements, urgent, risks, ..own.clone() });
                origins.push(id);
            }
        }
        let fts = Fts {
            variables: whole.variables.iter().filter(|it| kept.contains(&it.var)).cloned().collect(),
            assumption: hiding.weakened(&whole.assumption, true),
            init: hiding.weakened(&whole.init, true),
            transitions,
            monitors: whole.monitors.clone(),
        };
        Part { fts, origins }
    }

    pub fn fts(&self) -> &Fts {
        &self.fts
    }

    /// A transition of the whole that this one stands for.
    pub fn origin(&self, id: TransitionId) -> TransitionId {
        self.origins[id.0]
    }
}

struct Hiding<'a> {
    kept: &'a BTreeSet<Var>,
    /// Names of values that depend on what is hidden.
    names: Vec<Var>,
}

impl Hiding<'_> {
    fn hides(&self, expr: &Expr) -> bool {
        let is_hidden = |var: &Var| match var.id() {
            VarId::State(_) => !self.kept.contains(&var.unprimed()),
            _ => self.names.contains(var),
        };
        expr.contains(&|part| part.as_var().is_some_and(is_hidden))
    }

    /// A formula without hidden variables, which has the value `truth` wherever `formula` has.
    fn weakened(&mut self, formula: &Expr, truth: bool) -> Expr {
        match formula.kind() {
            _ if !self.hides(formula) => formula.clone(),
            Kind::Not(inner) => !self.weakened(inner, !truth),
            Kind::And(_) | Kind::Or(_) => formula.map_operands(|part| self.weakened(part, truth)),
            Kind::Implies(a, b) => self.weakened(a, !truth).implies(self.weakened(b, truth)),
            Kind::If(condition, a, b) => {
                let cases = [Expr::and([condition.clone(), a.clone()]), Expr::and([!condition.clone(), b.clone()])];
                self.weakened(&Expr::or(cases), truth)
            }
            Kind::Quantified(quantifier, var, body) => {
                let body = self.weakened(body, truth);
                if body.mentions(var) { Expr::quantified(*quantifier, var.clone(), body) } else { body }
            }
            Kind::Let(name, value, body) if self.hides(value) => {
                self.names.push(name.clone());
                let body = self.weakened(body, truth);
                self.names.pop();
                body
            }
            Kind::Let(name, value, body) => Expr::named(name.clone(), value.clone(), self.weakened(body, truth)),
            _ => Expr::bool(truth),
        }
    }
}
