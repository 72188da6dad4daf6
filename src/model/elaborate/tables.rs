//! Reading and writing the elements of a family or an array whose size is a parameter.

use super::checker::Checker;
use super::hazards::Uses;
use super::log::Checked;
use super::misuses::misuse;
use super::path::Path;
use super::scope::{Ends, LocalsId, Meaning};
use super::term::Term;
use crate::logic::{Execution, Expr, Hazard, Kind, Quantifier, Statement, Var, assigned};
use crate::model::Variable;
use crate::source::Diagnostic;
use crate::syntax::ast::{self, Formula, Name, Selector};

/// Symbols that the body of a loop may come to.
const LARGEST_BODY: u64 = 20_000;

impl Checker<'_> {
    fn index_within(&mut self, ends: &Ends, syntax: &Formula, path: Path) -> Checked<Expr> {
        let index = self.index(&super::indices::Indices::Numbers(0, 0), syntax, path)?;
        self.require(ends.contain(&index), path.span, |it| {
            format!("the index {} in {} is not in {}..{}", it.quote(syntax.span), it.quote(path.span), ends.0, ends.1)
        });
        Ok(index)
    }

    /// What `path` names in the member at `syntax`, given the family's arbitrary one.
    pub(super) fn of_member(&mut self, first: LocalsId, ends: &Ends, syntax: &Formula, path: Path) -> Checked<Term> {
        let (index, locals) = (self.index_within(ends, syntax, path)?, &self.scope.locals);
        let member = locals.get(first.0).and_then(|it| it.arbitrary.as_ref());
        let is_itself = |own: LocalsId| {
            let own = locals[own.0]
                .arbitrary
                .as_ref()
                .filter(|it| own == first || it.first.is_some() && own.0 == first.0 + 1);
            own.is_some_and(|it| index.as_var() == Some(&it.index))
        };
        match (self.member, member) {
            (Some(own), _) if is_itself(own) => self.follow(&Meaning::Automaton(own), path),
            (None, Some(member)) => {
                let (term, mut uses) = self.apart(|checker| checker.follow(&Meaning::Automaton(first), path));
                uses.hazards.iter_mut().for_each(|it| it.when = member.at(&index, &it.when));
                self.uses.extend(uses);
                Ok(term?.map(|it| member.at(&index, it)))
            }
            _ => self.fail(
                Diagnostic::error("one member of a family whose size is a parameter names another").at(path.span),
            ),
        }
    }

    pub(super) fn of_table(
        &mut self,
        table: &Variable,
        owner: Option<LocalsId>,
        ranges: &[Ends],
        path: Path,
    ) -> Checked<Term> {
        if path.rest.len() != ranges.len() {
            return self.fail(misuse(path, None));
        }
        let index = |(selector, ends): (&Selector, &Ends)| match selector {
            Selector::Index(syntax) => self.index_within(ends, syntax, path),
            Selector::Member(_) => self.fail(misuse(path, None)),
        };
        let indices = path.rest.iter().zip(ranges).map(index).collect::<Checked<Vec<_>>>()?;
        let whole = Meaning::Variable(table.clone(), owner);
        let (whole, Uses { primes, .. }) = self.apart(|it| it.meaning(&whole, path.reference.prime.is_some(), path));
        self.uses.picked.extend(primes.into_iter().map(|var| (var, is_position(&table.var, &indices))));
        Ok(whole?.map(|table| table.clone().read(indices.clone())))
    }

    /// A loop over a range that depends on sizes, as one assignment. Each round must keep to its own elements.
    pub(super) fn all_at_once(&mut self, name: &Name, ends: &Ends, body: &[ast::Statement]) -> Checked<Vec<Statement>> {
        let index = self.index_in(&name.text, ends);
        let round = self.binding(name, (&index).into(), |checker| checker.statements(body, name.span))?;
        let (tables, execution) = (assigned(&round), Execution::of(&round));
        let (mut is_apart, mut fault) =
            (ends.0.interval().low() >= Some(0) && tables.iter().all(|it| it.rank() == 1), None);
        let is_foreign = |part: &Expr| {
            let is_own = |table: &Var, at: &Expr| *at == Expr::from(&index) || *at == Expr::from(&table.positions()[0]);
            part.as_read().is_some_and(|(table, at)| tables.contains(table) && !is_own(table, &at[0]))
        };
        let mut note = |statement: &Statement| {
            is_apart &= !statement.expressions().iter().any(|it| it.contains(&is_foreign));
            match statement {
                Statement::Assign(pairs) => {
                    is_apart &= pairs.iter().all(|(table, value)| stores_only_at(table, value, &index))
                }
                Statement::Check(hazard) => fault = fault.take().or(Some(hazard.fault.clone())),
                _ => {}
            }
        };
        round.iter().for_each(|statement| statement.walk(&mut note));
        let filled = |table: &Var| {
            let position = Expr::from(table.positions().first()?);
            let element =
                execution.value(table).without_names(LARGEST_BODY)?.read([(&index).into()]).replace(&index, &position);
            Some((
                table.into(),
                Expr::if_else(ends.contain(&position), element, Expr::from(table).read([position])).tabulated(),
            ))
        };
        let can_fault = execution.can_fault().without_names(LARGEST_BODY);
        let Some((pairs, can_fault)) =
            is_apart.then(|| tables.iter().map(filled).collect::<Option<_>>()).flatten().zip(can_fault)
        else {
            let error = "the rounds of this loop depend on each other, and their number on a size";
            return self.fail(Diagnostic::error(error).at(name.span));
        };
        let when =
            Expr::quantified(Quantifier::Exists, index.clone(), Expr::and([ends.contain(&(&index).into()), can_fault]));
        Ok(fault
            .map(|fault| Statement::Check(Hazard { when, fault }))
            .into_iter()
            .chain([Statement::Assign(pairs)])
            .collect())
    }
}

fn is_position(table: &Var, indices: &[Expr]) -> Expr {
    Expr::and(table.positions().iter().zip(indices).map(|(position, index)| Expr::from(position).equals(index.clone())))
}

/// The target and the value that give an element of a table its `value`. Any other target stays as it is.
pub(super) fn store(target: Expr, value: Expr) -> (Expr, Expr) {
    let Some((table, indices)) = target.as_read() else { return (target, value) };
    let old = Expr::from(table).read(table.positions().iter().map(Expr::from));
    (table.into(), Expr::if_else(is_position(table, indices), value, old).tabulated())
}

/// Whether this is a [`store`] at `index`.
fn stores_only_at(table: &Expr, value: &Expr, index: &Var) -> bool {
    let is_own =
        |condition: &Expr| table.as_var().is_some_and(|table| *condition == is_position(table, &[index.into()]));
    value
        .operands()
        .next()
        .is_some_and(|element| matches!(element.kind(), Kind::If(condition, ..) if is_own(condition)))
}
