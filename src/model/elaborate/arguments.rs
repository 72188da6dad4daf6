//! The steps of a proof with `due` or `by`, and the side conditions that make those rules sound.

use super::checker::all;
use super::{Builder, Checked, Failed, Place};
use crate::logic::{Expr, Value, Var};
use crate::model::{Argument, Link, Response, Role, Steps, compose, flatten, remove_deadlines};
use crate::source::Diagnostic;
use crate::syntax::ast::{self, Formula, FormulaKind, Name, Range};

/// C1 names all later links for each one.
const MOST_LINKS: i64 = 2000;

impl Builder<'_> {
    pub(super) fn argument(
        &mut self,
        goal: &Name,
        position: usize,
        steps: &ast::Steps,
        lemmas: &[String],
    ) -> Checked<Argument> {
        let Some(claim) = self.assertions[position].response() else {
            let error = Diagnostic::error(format!("`due` and `by` prove a `leadsto`, and `{}` is none", goal.text));
            return self.fail(error.at(goal.span).note("lemmas come after `using`, and `by states` needs none"));
        };
        let (steps, span) = match steps {
            ast::Steps::Due(_) if claim.bound.is_none() => {
                let error = Diagnostic::error(format!("`due` proves a bound, and `{}` has no `within`", goal.text));
                return self.fail(error.at(goal.span).note("prove it with a bound, and use that after `by`"));
            }
            ast::Steps::Due(term) => (Steps::Due(self.due_time(term)?), term.span),
            ast::Steps::By(links) => {
                let span = links.iter().map(|link| link.property.span).reduce(|first, last| first.to(last));
                (
                    Steps::Chain(all(links.iter().map(|link| self.links(link, &claim)))?.concat()),
                    span.unwrap_or(goal.span),
                )
            }
        };
        Ok(Argument { claim, steps, lemmas: lemmas.to_vec(), span })
    }

    fn due_time(&mut self, syntax: &Formula) -> Checked<Expr> {
        let (due, uses) = self.checker(Place::Assertion).apart(|checker| checker.number(syntax));
        let due = due?;
        if !uses.hazards.is_empty() {
            return self.fail(Diagnostic::error("the time after `due` must not fault").at(syntax.span));
        }
        Ok(due)
    }

    /// One link, or those of an induction from the greatest value down.
    fn links(&mut self, syntax: &ast::Link, goal: &Response) -> Checked<Vec<Link>> {
        let Name { text: property, span } = &syntax.property;
        let position = self.position_of(&syntax.property)?;
        let claim = match self.assertions[position].response() {
            Some(claim) if claim.bound.is_some() || goal.bound.is_none() => claim,
            Some(_) => {
                let error = Diagnostic::error(format!("the link `{property}` has no `within`, and the goal has one"));
                return self.fail(error.at(*span).note("the bounds of the links must add up to that of the goal"));
            }
            None => {
                let error = Diagnostic::error(format!("`{property}` is no `leadsto`, so it cannot be a link"));
                return self
                    .fail(error.at(*span).note("lemmas come after the links, as in `proof goal by a, b using c`"));
            }
        };
        let link = |name, claim| Link { name, property: property.clone(), claim, span: *span };
        let Some((name, range)) = &syntax.induction else { return Ok(vec![link(property.clone(), claim)]) };
        let parameter = self.free_parameter(name)?;
        let values = self.values_of(&parameter, range)?;
        Ok(values.rev().map(|value| link(format!("{property}[{value}]"), claim.at(&parameter, value))).collect())
    }

    /// The runs must be the same for all its values. Otherwise a link would speak of other runs than the goal does.
    /// No property can read a monitor, so a link depends on it only where it names it.
    fn free_parameter(&mut self, name: &Name) -> Checked<Var> {
        let syntax =
            Formula { kind: Box::new(FormulaKind::Reference(ast::Reference::plain(name.clone()))), span: name.span };
        let term = self.checker(Place::Assertion).number(&syntax)?;
        let is_parameter =
            |var: &&Var| self.network.variables.iter().any(|it| it.var == **var && it.role == Role::Parameter);
        let Some(parameter) = term.as_var().filter(is_parameter).cloned() else {
            let error =
                Diagnostic::error(format!("an induction is over a parameter, and `{}` is none here", name.text));
            return self.fail(
                error
                    .at(name.span)
                    .note(format!("declare it as `param {}: nat`, and do not fix it with -D", name.text)),
            );
        };
        let fts = flatten(&remove_deadlines(&compose(&self.network)));
        let steps = fts.transitions.iter().flat_map(|it| [&it.precondition, &it.effect]);
        if !steps.chain([&fts.init, &fts.assumption]).any(|it| it.mentions(&parameter)) {
            return Ok(parameter);
        }
        let why = "a `where`, an action or an initial condition reads it";
        let error = Diagnostic::error(format!("there can be no induction over `{}`: {why}", name.text));
        self.fail(
            error.at(name.span).note("use a parameter that only the properties read, and compare it with a variable"),
        )
    }

    fn values_of(&mut self, parameter: &Var, range: &Range) -> Checked<std::ops::RangeInclusive<i64>> {
        let [low, high] = [&range.low, &range.high]
            .map(|end| self.checker(Place::Assertion).constant(end, "the range of an induction")?.ok_or(Failed));
        let (low, high, span) = (low?, high?, range.low.span.to(range.high.span));
        let error = match [low, high].into_iter().find(|end| !parameter.ty().contains(&Value::Int(*end))) {
            _ if low > high => {
                let warning =
                    Diagnostic::warning(format!("the range {low}..{high} is empty, so this stands for no link"));
                self.log.report(
                    warning.at(span).note("write the lower end first; the links still run from the upper one down"),
                );
                return Ok(low..=high);
            }
            Some(end) => Diagnostic::error(format!("{end} is no value of `{parameter}: {}`", parameter.ty())),
            None if high.saturating_sub(low) < MOST_LINKS => return Ok(low..=high),
            None => Diagnostic::error(format!("an induction is limited to {MOST_LINKS} links"))
                .note("`due` can count the steps in one term, as in `due T + 3 * x`"),
        };
        self.fail(error.label(span, format!("this is {low}..{high}")))
    }

    /// A property that is a link of itself would prove anything.
    pub(super) fn refuse_cycles(&mut self) {
        let links = |goal: usize| self.assertions[goal].argument.iter().flat_map(|it| it.links());
        let position = |link: &Link| self.scope.assertions[&link.property].0;
        let mut is_founded = vec![false; self.assertions.len()];
        let mut open = Vec::from_iter(0..is_founded.len());
        loop {
            let count = open.len();
            open.retain(|goal| {
                is_founded[*goal] = links(*goal).all(|link| is_founded[position(link)]);
                !is_founded[*goal]
            });
            if open.len() == count {
                break;
            }
        }
        let Some(first) = open.first() else { return };
        // Each open goal has an open link, so after as many steps as there are goals the walk is on a cycle.
        let onward = |goal: usize| links(goal).find(|link| !is_founded[position(link)]);
        let walk = std::iter::successors(onward(*first), |link| onward(position(link)));
        if let Some(link) = walk.take(open.len()).last() {
            let error = Diagnostic::error(format!("the proof of `{}` goes round in a circle", link.property));
            let error = error.label(link.span, "its own proof leads back to this link");
            self.log.report(error.note("for a loop, use induction over a parameter: `proof goal by turn[i in 1..N]`"));
        }
    }
}
