//! Atomic formulas, each in one normal form.

use num_integer::Integer;

use super::{Formula, Formulas, Sort, Var};

/// The largest constant to write in unary, where an automaton counts up to it.
pub const MAX_POSITION: i64 = 1 << 24;
/// A bound on the constant of a sum, which leaves its automaton room to add in 128 bits.
pub const MAX_SUM: u128 = 1 << 120;

/// `b` is a flag, `x` and `y` are positions, `X` and `Y` are sets. No constant is negative, except in a sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// `b`
    Flag,
    /// `x + k in X`
    Member(i64),
    /// `k in X`
    Has(i64),
    /// `x + k <= y`, with `k > 0`
    Before(i64),
    /// `x + k = y`
    Offset(i64),
    /// `x <= k`
    AtMost(i64),
    /// `x = k`
    Is(i64),
    /// `x` is one of these, which are at least two and increasing.
    Among(Box<[i64]>),
    /// `x mod modulus = remainder`
    Remainder { modulus: i64, remainder: i64 },
    /// `X = Y`
    Same,
    /// Flags as 0 or 1 and sets as binary numbers, times these coefficients, compared with a constant.
    Sum(Box<[(Sort, i128)]>, Relation, i128),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtMost,
    Equal,
}

/// A position plus a constant, or a constant alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub var: Option<Var>,
    pub offset: i64,
}

impl From<Var> for Term {
    fn from(var: Var) -> Term {
        Term { var: Some(var), offset: 0 }
    }
}

impl Term {
    pub fn constant(offset: i64) -> Term {
        Term { var: None, offset }
    }

    pub fn plus(self, more: i64) -> Term {
        Term { offset: self.offset + more, ..self }
    }
}

impl Formulas<'_> {
    pub fn flag(&mut self, var: Var) -> Formula {
        self.atom(Atom::Flag, &[var])
    }

    pub fn at_most(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        let (left, right): (Term, Term) = (left.into(), right.into());
        let gap = left.offset - right.offset;
        match (left.var, right.var) {
            (Some(x), Some(y)) if x != y && gap > 0 => self.atom(Atom::Before(gap), &[x, y]),
            (Some(x), Some(y)) if x != y => !self.atom(Atom::Before(1 - gap), &[y, x]),
            (Some(x), None) if gap == 0 => self.atom(Atom::Is(0), &[x]),
            (Some(x), None) if gap < 0 => self.atom(Atom::AtMost(-gap), &[x]),
            (None, Some(y)) if gap > 0 => !self.at_most(y, Term::constant(gap - 1)),
            _ => Formula::constant(gap <= 0),
        }
    }

    pub fn less(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        self.at_most(left.into().plus(1), right)
    }

    pub fn equal(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Formula {
        let (left, right): (Term, Term) = (left.into(), right.into());
        let gap = left.offset - right.offset;
        match (left.var, right.var) {
            (x, y) if x == y => Formula::constant(gap == 0),
            (x, y) if gap < 0 || (gap == 0 && x > y) => self.equal(right, left),
            (Some(x), Some(y)) => self.atom(Atom::Offset(gap), &[x, y]),
            (None, Some(y)) => self.atom(Atom::Is(gap), &[y]),
            (_, None) => Formula::constant(false),
        }
    }

    /// A negative number is in no set.
    pub fn member(&mut self, element: impl Into<Term>, set: Var) -> Formula {
        let element: Term = element.into();
        match (element.var, element.offset >= 0) {
            (Some(x), true) => self.atom(Atom::Member(element.offset), &[x, set]),
            (None, true) => self.atom(Atom::Has(element.offset), &[set]),
            (None, false) => Formula::constant(false),
            (Some(_), false) => {
                let earlier = self.fresh(Sort::Position);
                let parts = [self.equal(earlier, element), self.member(earlier, set)];
                let both = self.and(parts);
                self.exists(earlier, both)
            }
        }
    }

    pub fn among(&mut self, term: impl Into<Term>, elements: &[i64]) -> Formula {
        let term: Term = term.into();
        let mut values: Vec<_> = elements.iter().map(|element| element - term.offset).filter(|&x| x >= 0).collect();
        values.sort_unstable();
        values.dedup();
        match (term.var, &values[..]) {
            (None, _) | (_, []) => Formula::constant(values.first() == Some(&0)),
            (Some(x), &[only]) => self.atom(Atom::Is(only), &[x]),
            (Some(x), _) => self.atom(Atom::Among(values.into()), &[x]),
        }
    }

    pub fn remainder(&mut self, term: Term, modulus: i64, remainder: i64) -> Formula {
        let remainder = (remainder - term.offset).rem_euclid(modulus);
        match term.var {
            Some(x) if modulus > 1 => self.atom(Atom::Remainder { modulus, remainder }, &[x]),
            _ => Formula::constant(remainder == 0),
        }
    }

    pub fn same(&mut self, left: Var, right: Var) -> Formula {
        if left == right { Formula::constant(true) } else { self.atom(Atom::Same, &[left.min(right), left.max(right)]) }
    }

    /// Compares a sum of multiples of flags and of binary numbers with a constant.
    pub fn sum(&mut self, terms: &[(Var, i128)], relation: Relation, constant: i128) -> Formula {
        let mut merged = std::collections::BTreeMap::<Var, i128>::new();
        terms.iter().for_each(|&(var, coefficient)| *merged.entry(var).or_default() += coefficient);
        let (vars, coefficients): (Vec<Var>, Vec<i128>) = merged.into_iter().filter(|(_, factor)| *factor != 0).unzip();
        let Some(&first) = coefficients.first() else {
            return Formula::constant(if relation == Relation::Equal { constant == 0 } else { constant >= 0 });
        };
        let divisor = coefficients.iter().fold(0, |divisor, coefficient| coefficient.gcd(&divisor));
        let scale = |(var, coefficient): (&Var, i128)| (var.sort(), coefficient / divisor * first.signum());
        let scaled = vars.iter().zip(coefficients).map(scale).collect();
        let floor = constant.div_euclid(divisor);
        match relation {
            Relation::Equal if constant % divisor != 0 => Formula::constant(false),
            Relation::Equal => self.atom(Atom::Sum(scaled, relation, floor * first.signum()), &vars),
            Relation::AtMost if first > 0 => self.atom(Atom::Sum(scaled, relation, floor), &vars),
            Relation::AtMost => !self.atom(Atom::Sum(scaled, relation, -floor - 1), &vars),
        }
    }
}
