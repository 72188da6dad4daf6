//! Values that the declarations allow and that have no initial state, so that a proof says nothing about them.

use std::collections::BTreeSet;

use super::{Linter, when};
use crate::logic::{Comparison, Expr, Kind, Var};
use crate::model::{Clause, Role, Transition};
use crate::source::Diagnostic;

const NOT_COVERED: &str = "no proof says anything about such values; if that is meant, say it in";

impl Linter<'_> {
    /// An initial value, as in `var slack: nat = gap - send`, that can lie outside its variable's type.
    pub(super) fn narrowing_values(&self) -> Option<Diagnostic> {
        let clauses: Vec<&Clause> = self.network.initial_clauses().collect();
        clauses.iter().take_while(|_| self.budget.poll().is_ok()).find_map(|clause| {
            let Kind::Compare(Comparison::Eq, declared, value) = clause.formula.kind() else { return None };
            let var = declared.as_var().filter(|var| value.as_int().is_none() && !value.mentions(var))?;
            let others = clauses.iter().map(|other| &other.formula).filter(|other| !other.mentions(var));
            let outside = Some(!value.clone().in_type(var.ty())).filter(|outside| outside.as_bool().is_none())?;
            let values = self.witness(&[Expr::and(others.cloned()), outside])?;
            Some(
                Diagnostic::warning(format!("there is no initial state {}", when(&values, &[value])))
                    .label(clause.span?, format!("`{var}` would start outside its type `{}`", var.ty()))
                    .note(format!("{NOT_COVERED} a `where` or an `init`")),
            )
        })
    }

    /// Values of the parameters that their `where`s allow and the initial condition does not.
    pub(super) fn narrowed_parameters(&self) -> Option<Diagnostic> {
        let (parameters, others): (Vec<_>, Vec<_>) =
            self.fts.variables.iter().partition(|it| it.role == Role::Parameter);
        let reads_one = |clause: &&Clause| parameters.iter().any(|it| clause.formula.mentions(&it.var));
        let clauses: Vec<&Clause> = self.network.initial_clauses().filter(reads_one).collect();
        clauses.first()?;
        let writes: BTreeSet<Var> = others.iter().map(|variable| variable.var.clone()).collect();
        self.budget.spend(self.fts.init.size() * writes.len() as u64 / 4).ok()?;
        let mut start = Transition { writes, ..self.fts.transition(self.fts.tick()).clone() };
        start.effect = start.after(&self.fts.init);
        let values = self.witness(&[!start.has_next_state()])?;
        let read: Vec<&Expr> = clauses.iter().map(|clause| &clause.formula).collect();
        let values = values.into_iter().filter(|(var, _)| !start.writes.contains(var)).collect();
        let warning = Diagnostic::warning(format!("there is no initial state {}", when(&values, &read)))
            .note(format!("{NOT_COVERED} the parameter's `where`"));
        Some(clauses.iter().filter_map(|clause| clause.span).fold(warning, |warning, span| warning.at(span)))
    }
}
