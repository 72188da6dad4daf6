//! The slots of a queue, which the language reads only below its length.

use super::{Aspect, Expr, Kind, Sort, Type, Var, VarId};

impl Var {
    /// For a slot, that its queue reaches that far.
    pub fn is_held(&self) -> Option<Expr> {
        let (Aspect::Slot(position, capacity), VarId::State(id)) = (self.aspect(), self.id()) else { return None };
        let len = Var::new(VarId::State(id - position - 1), self.name(), Type::Range(0, capacity.into()));
        Some(Expr::int(position.into()).less_than(Expr::from(&len.with_aspect(Aspect::Length).at(self.frame()))))
    }
}

impl Expr {
    /// A formula whose text says what this one does, where each slot beyond a queue's end holds its least value.
    /// In the text, an atom that reads such a slot is false.
    pub fn as_it_reads(&self) -> Expr {
        if !matches!(self.kind(), Kind::Var(_) | Kind::Compare(..) | Kind::Member(..) | Kind::Subset(..))
            || self.sort() != Sort::Bool
        {
            return self.map_operands(Expr::as_it_reads);
        }
        let Some((slot, is_held)) =
            self.free_variables().into_iter().rev().find_map(|var| Some((var.clone(), var.is_held()?)))
        else {
            return self.clone();
        };
        let Kind::Compare(_, position, len) = is_held.kind() else { unreachable!("it is a bound on the length") };
        let is_beyond = len.clone().compare(
            if position.as_int() == Some(0) { super::Comparison::Eq } else { super::Comparison::Le },
            position.clone(),
        );
        Expr::or([
            Expr::and([is_beyond, self.replace(&slot, &Expr::from(&slot.ty().least())).by_types().as_it_reads()]),
            self.clone(),
        ])
    }
}
