//! The functions that are built in, most of them on queues. A declared name hides each.

use super::checker::all;
use super::term::{Queue, Term};
use super::{Checked, Checker};
use crate::logic::{Expr, Function, Sort};
use crate::source::{Diagnostic, Span};
use crate::syntax::SET_SIZE;
use crate::syntax::ast::{Formula, Name};

pub(super) const BUILT_IN: [&str; 5] = ["len", "head", "tail", "push", "abs"];

impl Checker<'_> {
    pub(super) fn built_in(
        &mut self,
        name: &Name,
        arguments: &[Formula],
        span: Span,
        hint: Option<&Sort>,
    ) -> Checked<Term> {
        let (first, rest) = match (name.text.as_str(), arguments) {
            ("abs", [number]) => return Ok(Expr::apply(Function::Abs, vec![self.number(number)?]).into()),
            ("push", [queue, value]) => (queue, Some(value)),
            ("len" | "head" | "tail", [queue]) => (queue, None),
            ("push", _) => {
                return self.fail(
                    Diagnostic::error("`push` takes a queue and a value").at(span).note("as in `q := push(q, v)`"),
                );
            }
            (word, _) => {
                return self
                    .fail(Diagnostic::error(format!("`{word}` takes 1 argument, not {}", arguments.len())).at(span));
            }
        };
        let mut queue = match self.term(first, hint)? {
            Term::Queue(queue) => queue,
            Term::Plain(other) => {
                let error =
                    Diagnostic::error(format!("`{}` needs a queue, and {} is none", name.text, self.quote(first.span)))
                        .at(first.span);
                return self.fail(if other.sort() == Sort::Set && name.text == "len" {
                    error.note(SET_SIZE)
                } else {
                    error
                });
            }
        };
        if let Some(value) = rest {
            return self.pushed(queue, value, span);
        }
        if name.text == "len" {
            return Ok(queue.len.into());
        }
        let Some(last) = queue.slots.last().cloned() else {
            return self.fail(Diagnostic::error(format!("`[]` has no `{}`", name.text)).at(span));
        };
        self.require(queue.has(0), span, |it| format!("{} meets an empty queue", it.quote(span)));
        let head = queue.slots.remove(0);
        queue.slots.push(last);
        Ok(if name.text == "head" { head.into() } else { Term::Queue(Queue { len: queue.len.offset(-1), ..queue }) })
    }

    fn pushed(&mut self, Queue { len, mut slots, capacity }: Queue, value: &Formula, span: Span) -> Checked<Term> {
        let value = self.element_for(&Queue { len: len.clone(), slots: slots.clone(), capacity }, value)?;
        if let Some(capacity) = capacity {
            self.require(len.clone().less_than(Expr::int(capacity as i64)), span, |it| {
                format!("{} meets a full queue", it.quote(span))
            });
        }
        if capacity.is_none_or(|capacity| slots.len() < capacity) {
            slots.push(value.clone());
        }
        let slot = |(position, old)| {
            self.reuse(&Expr::if_else(len.clone().equals(Expr::int(position)), value.clone(), old), span)
        };
        let slots = (0..).zip(slots).map(slot).collect::<Checked<_>>()?;
        Ok(Term::Queue(Queue { len: len.offset(1), slots, capacity }))
    }

    /// A value of the sort that `queue` holds.
    pub(super) fn element_for(&mut self, queue: &Queue, syntax: &Formula) -> Checked<Expr> {
        match queue.slots.first() {
            Some(slot) => self.of_sort(syntax, &slot.sort()),
            None => self.any(syntax, None),
        }
    }

    /// `[a, b]`
    pub(super) fn sequence(&mut self, elements: &[Formula], hint: Option<&Sort>) -> Checked<Term> {
        let mut slots = Vec::from_iter(elements.first().map(|first| self.any(first, hint)).transpose()?);
        let sort = slots.first().map_or(Sort::Int, Expr::sort);
        slots.extend(all(elements.iter().skip(1).map(|element| self.of_sort(element, &sort)))?);
        Ok(Term::Queue(Queue { len: Expr::int(slots.len() as i64), slots, capacity: None }))
    }
}
