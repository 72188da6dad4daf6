//! What `[index]` and `.member` pick from a name. An index that is not constant picks among all the elements.

use super::checker::{mentions_state, value_of};
use super::hazards::Uses;
use super::indices::Indices;
use super::misuses::{misuse, not_yet_declared};
use super::path::Path;
use super::scope::{Family, LocalsId, Meaning};
use super::term::{Queue, Term};
use super::{Checked, Checker, Failed, Place};
use crate::logic::{Expr, Value, VarId};
use crate::model::is_primed;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Formula, Selector};

impl Checker<'_> {
    pub(super) fn follow(&mut self, meaning: &Meaning, path: Path) -> Checked<Term> {
        let Path { reference, span, .. } = path;
        match (meaning, path.rest.first()) {
            (Meaning::Broken, _) => Err(Failed),
            (Meaning::Automaton(id), Some(Selector::Member(_))) if id.0 >= self.scope.locals.len() => {
                self.fail(not_yet_declared(&reference.name, span))
            }
            (Meaning::Automaton(id) | Meaning::Record(id), Some(Selector::Member(member))) => {
                let member = self.member(*id, member)?;
                self.follow(member, path.next())
            }
            (Meaning::Property { pending, since }, Some(Selector::Member(member))) => {
                let variable = self.monitor_variable([pending, since], &reference.name, member)?;
                self.follow(&variable, path.next())
            }
            (Meaning::Family(Family { first, low, high }), Some(Selector::Index(index))) if path.rest.len() > 1 => self
                .indexed(
                    &Indices::Numbers(*low, *high),
                    &|nth| Meaning::Automaton(LocalsId(first.0 + nth)),
                    index,
                    path.next(),
                ),
            (Meaning::Members(first, ends), Some(Selector::Index(index))) if path.rest.len() > 1 => {
                self.of_member(*first, ends, index, path.next())
            }
            (Meaning::Table(table, owner, ranges), _) => self.of_table(table, *owner, ranges, path),
            (Meaning::Array(array), Some(Selector::Index(index))) => {
                self.indexed(&array.indices, &|nth| array.elements[nth].clone(), index, path.next())
            }
            (Meaning::Queue(parts, owner), Some(Selector::Index(index))) if path.rest.len() == 1 => {
                // `q[k]'` is the next value of one element, and `q'[k]` an element of the next queue.
                let is_whole = reference.prime != Some(0);
                let Term::Queue(queue) = self.meaning(meaning, reference.prime.filter(|_| is_whole).is_some(), path)?
                else {
                    unreachable!("it is a queue")
                };
                let slot = |nth: usize| Meaning::Variable(parts[1 + nth].clone(), *owner);
                if is_whole {
                    self.slot(&queue, None, index, path.next())
                } else {
                    self.slot(&queue, Some(&slot), index, path.next())
                }
            }
            (Meaning::Family(_) | Meaning::Array(_), None) | (_, Some(_)) => self.fail(misuse(path, Some(meaning))),
            (_, None) => self.meaning(meaning, reference.prime.is_some(), path),
        }
    }

    /// `queue[index]`. With `written`, it is the variable in that place.
    pub(super) fn slot(
        &mut self,
        queue: &Queue,
        written: Option<&dyn Fn(usize) -> Meaning>,
        index: &Formula,
        path: Path,
    ) -> Checked<Term> {
        let Some(first) = queue.slots.first() else {
            return self.fail(Diagnostic::error("`[]` has no elements").at(path.span));
        };
        let indices = Indices::Numbers(0, queue.capacity.unwrap_or(queue.slots.len()) as i64 - 1);
        let position = self.index(&indices, index, path)?;
        let is_held =
            Expr::and([Expr::int(0).at_most(position.clone()), position.clone().less_than(queue.len.clone())]);
        self.require(is_held, path.span, |it| format!("the index in {} lies beyond the queue", it.quote(path.span)));
        match written {
            Some(slot) => self.element(&indices, slot, &position, index, path),
            None => {
                self.check_constant(&indices, &position, index)?;
                let value = if self.may_be_constant(&position) {
                    first.clone()
                } else {
                    position.select(0, queue.slots.clone())
                };
                self.reuse(&value, path.span).map(Term::Plain)
            }
        }
    }

    pub(super) fn index(&mut self, indices: &Indices, syntax: &Formula, path: Path) -> Checked<Expr> {
        let outer = self.place;
        self.place = if outer == Place::Target { Place::Guard } else { outer };
        let index = self.of_sort(syntax, &indices.sort());
        self.place = outer;
        let index = index?;
        if path.reference.prime.is_some() && index.contains(&is_primed) {
            return self.fail(
                Diagnostic::error("the index of an element that is written is read in the state before")
                    .at(syntax.span)
                    .note("write it without primes"),
            );
        }
        if index.is_real() {
            return self.fail(Diagnostic::error("a dense time is no index").at(syntax.span));
        }
        // A long range is unrolled after all, so that each instance names one element.
        if self.log.trying && index.free_variables().iter().any(|var| matches!(var.id(), VarId::Bound(_))) {
            return Err(Failed);
        }
        Ok(value_of(&index).map_or(index, Expr::int))
    }

    fn indexed(
        &mut self,
        indices: &Indices,
        element: &dyn Fn(usize) -> Meaning,
        syntax: &Formula,
        path: Path,
    ) -> Checked<Term> {
        let index = self.index(indices, syntax, path)?;
        if let Indices::Numbers(low, high) = *indices {
            let what = |it: &Self| {
                format!("the index {} in {} is not in {low}..{high}", it.quote(syntax.span), it.quote(path.span))
            };
            self.require(index.within(low, high), path.span, what);
        }
        self.element(indices, element, &index, syntax, path)
    }

    fn check_constant(&mut self, indices: &Indices, index: &Expr, syntax: &Formula) -> Checked<()> {
        let Indices::Numbers(low, high) = *indices else { return Ok(()) };
        if self.dry || low <= high && index.as_int().is_none_or(|value| (low..=high).contains(&value)) {
            return Ok(());
        }
        let before = self
            .sources
            .text(Span { start: 0, end: syntax.span.start, ..syntax.span })
            .trim_end()
            .trim_end_matches('[');
        let name = before.rsplit(|it: char| !it.is_alphanumeric() && !"_[].".contains(it)).next().unwrap_or_default();
        self.fail(
            Diagnostic::error(format!("there is no `{name}[{index}]`"))
                .label(syntax.span, format!("the indices are {low}..{high}")),
        )
    }

    fn element(
        &mut self,
        indices: &Indices,
        element: &dyn Fn(usize) -> Meaning,
        index: &Expr,
        syntax: &Formula,
        path: Path,
    ) -> Checked<Term> {
        self.check_constant(indices, index, syntax)?;
        let nth = match (indices, index.as_value()) {
            (Indices::Numbers(low, high), Some(Value::Int(value))) if (*low..=*high).contains(&value) => {
                Some(value.abs_diff(*low) as usize)
            }
            (_, Some(Value::Label(label))) => Some(label.index()),
            _ => None,
        };
        match nth {
            Some(nth) => self.follow(&element(nth), path),
            None if self.dry
                && (!mentions_state(index) || self.place == Place::Predicate || indices.values().is_empty()) =>
            {
                self.stand_in(&element(0), path)
            }
            None => self.any_element(indices, element, index, path),
        }
    }

    fn any_element(
        &mut self,
        indices: &Indices,
        element: &dyn Fn(usize) -> Meaning,
        index: &Expr,
        path: Path,
    ) -> Checked<Term> {
        let (mut terms, mut uses) = (Vec::new(), Vec::new());
        for (nth, value) in indices.values().into_iter().enumerate() {
            self.log.spend(1, path.span)?;
            let (term, own) = self.apart(|checker| checker.follow(&element(nth), path));
            terms.push(term?);
            uses.push((index.clone().equals(value).by_types(), own));
        }
        if !terms.iter().all(|term| term.is_like(&terms[0])) {
            return self.fail(Diagnostic::error("this has different types for different indices").at(path.span));
        }
        let are_shared = uses.iter().all(|(_, own)| own.hazards == uses[0].1.hazards);
        for (nth, (is_it, Uses { hazards, primes, picked })) in uses.into_iter().enumerate() {
            let hazards = if are_shared && nth > 0 { Vec::new() } else { hazards };
            let condition = || if are_shared { Expr::bool(true) } else { is_it.clone() };
            self.shielded(condition, path.span, |checker| {
                checker.uses.hazards.extend(hazards);
                Ok(())
            })?;
            let named = primes.into_iter().map(|var| (var, Expr::bool(true))).chain(picked);
            self.uses.picked.extend(named.map(|(var, when)| (var, Expr::and([is_it.clone(), when]))));
        }
        Ok(Term::one_of(&terms, |elements| indices.select(index, elements)))
    }

    /// What an unknown element is like.
    fn stand_in(&mut self, like: &Meaning, path: Path) -> Checked<Term> {
        let outer = std::mem::replace(&mut self.place, Place::Predicate);
        let (result, _) = self.apart(|checker| checker.follow(like, path));
        self.place = outer;
        Ok(self.placeholder_like(&result?))
    }
}
