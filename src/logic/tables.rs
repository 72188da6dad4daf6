//! Tables: a variable of each member of a family, or an array, whose size is a parameter.
//!
//! They occur only in a model for every size. No state has a value for one, and no solver sees one.
//! Invariant: a finished formula has a table only as a variable that is read at all its indices.

use super::{Aspect, Expr, Function, Kind, Quantifier, Type, Var, VarId};

/// Above the variables that the text binds.
const FIRST_POSITION: u32 = 3 << 23;

impl Var {
    /// The number of its indices, which is 0 unless it is a table.
    pub fn rank(&self) -> u32 {
        if let Aspect::Table(rank) = self.aspect() { rank } else { 0 }
    }

    /// The variables that stand for its indices where all elements are spoken of.
    pub fn positions(&self) -> Vec<Var> {
        (0..self.rank()).map(position).collect()
    }

    /// That each element for which `when` holds becomes that of `value`. A plain variable is its own one element.
    pub fn becomes(&self, when: Expr, value: Expr) -> Expr {
        let positions = self.positions();
        let element = |table: Expr| table.read(positions.iter().map(Expr::from));
        when.implies(element(Expr::from(&self.primed())).equals(element(value))).bound_by(Quantifier::All, positions)
    }
}

fn position(nth: u32) -> Var {
    Var::new(VarId::Bound(FIRST_POSITION + nth), "m", Type::Nat)
}

impl Expr {
    /// The element of this table.
    pub fn read(self, indices: impl IntoIterator<Item = Expr>) -> Expr {
        let indices = Vec::from_iter(indices);
        let inner = |table: &Expr| table.clone().read(indices.clone());
        match self.kind() {
            _ if indices.is_empty() => self,
            Kind::Apply(Function::Tabulate, element) => element[0]
                .substitute(&|var| (0..).zip(&indices).find(|(nth, _)| position(*nth) == *var).map(|it| it.1.clone())),
            Kind::If(condition, then, otherwise) => Expr::if_else(condition.clone(), inner(then), inner(otherwise)),
            // Clocks that have advanced.
            Kind::Add(table, delay) => inner(table).plus(delay.clone()),
            Kind::Apply(Function::Read, outer) => {
                Expr::new(Kind::Apply(Function::Read, [outer.clone(), indices].concat()))
            }
            _ => Expr::new(Kind::Apply(Function::Read, [vec![self], indices].concat())),
        }
    }

    /// The table whose element at its [`Var::positions`] this is.
    pub fn tabulated(self) -> Expr {
        Expr::new(Kind::Apply(Function::Tabulate, vec![self]))
    }

    /// The table and the indices of an element.
    pub fn as_read(&self) -> Option<(&Var, &[Expr])> {
        let Kind::Apply(Function::Read, operands) = self.kind() else { return None };
        Some((operands[0].as_var()?, &operands[1..]))
    }

    pub fn is_table(&self) -> bool {
        match self.kind() {
            Kind::Var(var) => var.rank() > 0,
            Kind::If(_, then, _) => then.is_table(),
            kind => matches!(kind, Kind::Apply(Function::Tabulate, _)),
        }
    }

    /// Whether it has a function that [`Function::is_general`].
    pub fn is_general(&self) -> bool {
        self.contains(&|part| matches!(part.kind(), Kind::Apply(function, _) if function.is_general()))
    }

    /// Under a quantifier for each of `vars`, the first outermost.
    pub fn bound_by(
        self,
        quantifier: Quantifier,
        vars: impl IntoIterator<Item = Var, IntoIter: DoubleEndedIterator>,
    ) -> Expr {
        vars.into_iter().rfold(self, |body, var| Expr::quantified(quantifier, var, body))
    }

    /// Under a quantifier for each index that is free in it.
    pub fn closed(self, quantifier: Quantifier) -> Expr {
        let mut free = if self.has_bound_variables() { self.free_variables() } else { Default::default() };
        free.retain(|var| matches!(var.id(), VarId::Bound(_)));
        self.bound_by(quantifier, free)
    }

    /// With each named value written out. `None` if that makes more than `most` symbols.
    pub fn without_names(&self, most: u64) -> Option<Expr> {
        let mut fits = true;
        let inner = self.map_operands(|operand| {
            let plain = operand.without_names(most);
            fits &= plain.is_some();
            plain.unwrap_or_else(|| operand.clone())
        });
        let plain = if let (Kind::Let(var, value, body), true) = (inner.kind(), fits) {
            body.replace(var, value)
        } else {
            inner
        };
        (fits && plain.size() <= most).then_some(plain)
    }
}

/// The formula of a [`Function::Count`] at `index`.
pub fn counted_at(formula: &Expr, index: &Expr) -> Expr {
    if let Kind::Quantified(_, var, body) = formula.kind() { body.replace(var, index) } else { formula.clone() }
}
