//! The slots of a queue, which the language reads only below its length.

use super::{Aspect, Comparison, Expr, Kind, Sort, Type, Var, VarId};

impl Var {
    /// For a slot, the length of its queue and its own position.
    pub fn place_in_queue(&self) -> Option<(Var, i64)> {
        let (Aspect::Slot(position, capacity), VarId::State(id)) = (self.aspect(), self.id()) else { return None };
        let len = Var::new(VarId::State(id - position - 1), self.name(), Type::Range(0, capacity.into()));
        Some((len.with_aspect(Aspect::Length).at(self.frame()), position.into()))
    }

    /// For a slot, that its queue reaches that far.
    pub fn is_held(&self) -> Option<Expr> {
        self.place_in_queue().map(|(len, position)| Expr::int(position).less_than(Expr::from(&len)))
    }
}

impl Expr {
    /// A formula whose text says what this one does, where each slot beyond a queue's end holds its least value.
    /// In the text, an atom that reads such a slot is false.
    pub fn as_it_reads(&self) -> Expr {
        match self.kind() {
            Kind::Var(_) | Kind::Compare(..) | Kind::Member(..) | Kind::Subset(..) if self.sort() == Sort::Bool => {
                self.by_lengths(&[])
            }
            _ => self.map_operands(Expr::as_it_reads),
        }
    }

    /// An atom, with a case for each stretch of lengths at which it reads too far and may yet hold.
    /// The queues with the lengths `settled` are known to be long enough.
    fn by_lengths(&self, settled: &[Var]) -> Expr {
        let places = self.free_variables().into_iter().rev().filter_map(|var| var.place_in_queue());
        let Some((len, last)) = places.into_iter().find(|(len, _)| !settled.contains(len)) else { return self.clone() };
        let settled = [settled, std::slice::from_ref(&len)].concat();
        let short =
            Vec::from_iter((0..=last).map(|length| (length, self.at_length(&len, length).by_lengths(&settled))));
        let cases = short.chunk_by(|a, b| a.1 == b.1).map(|alike| {
            let (first, last) = (alike[0].0, alike[alike.len() - 1].0);
            let len = Expr::from(&len);
            Expr::and([
                if first == last { len.equals(Expr::int(last)) } else { len.within(first, last) },
                alike[0].1.clone(),
            ])
        });
        let long = match self.by_lengths(&settled) {
            atom if atom == *self => atom,
            cases => Expr::and([Expr::from(&len).compare(Comparison::Gt, Expr::int(last)), cases]),
        };
        Expr::or(cases.chain([long]))
    }

    fn at_length(&self, len: &Var, length: i64) -> Expr {
        let value = |var: &Var| match var.place_in_queue() {
            Some((own, position)) => (own == *len && position >= length).then(|| Expr::from(&var.ty().least())),
            None => (var == len).then(|| Expr::int(length)),
        };
        self.substitute(&value).by_types()
    }
}
