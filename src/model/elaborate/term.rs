//! What a piece of a formula stands for: one expression, or the several that make up a queue.

use crate::logic::{Expr, Sort, Type, Var};

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Plain(Expr),
    Queue(Queue),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Queue {
    /// At most the number of slots, unless there is a fault.
    pub len: Expr,
    /// They mean nothing from `len` on.
    pub slots: Vec<Expr>,
    /// `None` for a list of values, which grows as needed.
    pub capacity: Option<usize>,
}

impl From<Expr> for Term {
    fn from(expr: Expr) -> Term {
        Term::Plain(expr)
    }
}

impl Term {
    /// The queue whose length and slots are `parts`.
    pub fn stored_in(mut parts: Vec<Expr>) -> Term {
        Term::Queue(Queue { len: parts.remove(0), capacity: Some(parts.len()), slots: parts })
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let (first, rest): (_, &[Expr]) = match self {
            Term::Plain(expr) => (expr, &[]),
            Term::Queue(queue) => (&queue.len, &queue.slots),
        };
        [first].into_iter().chain(rest)
    }

    pub fn map(&self, mut change: impl FnMut(&Expr) -> Expr) -> Term {
        match self {
            Term::Plain(expr) => Term::Plain(change(expr)),
            Term::Queue(Queue { len, slots, capacity }) => {
                Term::Queue(Queue { len: change(len), slots: slots.iter().map(change).collect(), capacity: *capacity })
            }
        }
    }

    /// Its own sort, or that of a queue's elements, which `[]` does not tell.
    pub fn sort(&self) -> Option<Sort> {
        match self {
            Term::Plain(expr) => Some(expr.sort()),
            Term::Queue(queue) => queue.slots.first().map(Expr::sort),
        }
    }

    pub fn is_like(&self, other: &Term) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.sort().zip(other.sort()).is_none_or(|(a, b)| a == b)
    }

    /// One of `terms`, which are alike. `choose` picks among the expressions that they have in one place.
    pub fn one_of(terms: &[Term], choose: impl Fn(Vec<Expr>) -> Expr) -> Term {
        let queues: Vec<&Queue> =
            terms.iter().filter_map(|it| if let Term::Queue(queue) = it { Some(queue) } else { None }).collect();
        let first = choose(terms.iter().flat_map(|term| term.expressions().next()).cloned().collect());
        let Some(longest) = queues.iter().max_by_key(|queue| queue.slots.len()) else { return Term::Plain(first) };
        let slot = |(nth, spare): (usize, &Expr)| {
            choose(queues.iter().map(|it| it.slots.get(nth).unwrap_or(spare).clone()).collect())
        };
        let capacity = queues.iter().filter_map(|queue| queue.capacity).max();
        Term::Queue(Queue { len: first, slots: longest.slots.iter().enumerate().map(slot).collect(), capacity })
    }
}

impl Queue {
    pub fn has(&self, position: usize) -> Expr {
        Expr::int(position as i64).less_than(self.len.clone()).by_types()
    }

    /// Each value that it may hold, with the condition that it does.
    pub fn members(&self) -> impl Iterator<Item = (Expr, Expr)> {
        self.slots.iter().enumerate().map(|(position, slot)| (self.has(position), slot.clone()))
    }

    /// What a slot of type `ty` holds once the queue is stored: beyond the end, always the same.
    pub fn stored(&self, position: usize, ty: &Type) -> Expr {
        let spare = Expr::from(&ty.least());
        self.slots.get(position).map_or(spare.clone(), |slot| Expr::if_else(self.has(position), slot.clone(), spare))
    }

    /// That the slots of a variable are as [`Queue::stored`] leaves them.
    pub fn is_padded(&self) -> Expr {
        let spare = |slot: &Expr| Some(slot.clone().equals(Expr::from(&slot.as_var()?.ty().least())));
        Expr::and(self.members().filter_map(|(is_held, slot)| Some(is_held.negated().implies(spare(&slot)?))))
    }

    pub fn equals(&self, other: &Queue) -> Expr {
        let is_next = |queue: &Queue| queue.len.as_var().is_some_and(|len| *len != len.unprimed());
        let (own, other) = if is_next(other) && !is_next(self) { (other, self) } else { (self, other) };
        let same = |(position, slot): (usize, &Expr)| match slot.as_var().filter(|_| is_next(own)).map(Var::ty) {
            // An effect pads each queue that it writes, so this says the same, and reads as an assignment.
            Some(ty) => Some(slot.clone().equals(other.stored(position, ty))),
            None => Some(other.has(position).implies(slot.clone().equals(other.slots.get(position)?.clone()))),
        };
        Expr::and(
            [own.len.clone().equals(other.len.clone())]
                .into_iter()
                .chain(own.slots.iter().enumerate().filter_map(same)),
        )
    }
}
