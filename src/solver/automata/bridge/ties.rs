//! Which numbers are tied to a set: those in one, and those compared with a tied number.

use rustc_hash::FxHashMap;

use super::coding::is_small;
use crate::logic::{Arithmetic, Expr, Kind, Sort, Var};

/// A remainder by a larger constant is not split into cases unless it has to be.
pub const SMALL_MODULUS: i64 = 16;
/// The class that the sets are in.
const SETS: usize = 0;

/// A union-find structure over the numbers of large types.
pub struct Ties {
    index: FxHashMap<Var, usize>,
    parents: Vec<usize>,
}

impl Ties {
    pub fn of(formula: &Expr) -> Ties {
        let mut ties = Ties { index: FxHashMap::default(), parents: vec![SETS] };
        formula.walk(&mut |expr| match expr.kind() {
            Kind::Compare(_, left, right) if left.sort() == Sort::Int => ties.tie([left, right], None),
            Kind::ByConstant(Arithmetic::Mod, dividend, _) => ties.tie([dividend], None),
            Kind::Member(element, _) => ties.tie([element], Some(SETS)),
            Kind::SetLiteral(elements) => ties.tie(elements, Some(SETS)),
            _ => {}
        });
        ties
    }

    pub fn is_tied(&self, var: &Var) -> bool {
        self.index.get(var).is_some_and(|&index| self.root(index) == SETS)
    }

    fn root(&self, mut index: usize) -> usize {
        while self.parents[index] != index {
            index = self.parents[index];
        }
        index
    }

    fn tie<'e>(&mut self, terms: impl IntoIterator<Item = &'e Expr>, mut class: Option<usize>) {
        let mut numbers = Vec::new();
        terms.into_iter().for_each(|term| large_numbers(term, &mut numbers));
        for number in numbers {
            let index = number.as_var().map_or(SETS, |var| {
                *self.index.entry(var.clone()).or_insert_with(|| {
                    self.parents.push(self.parents.len());
                    self.parents.len() - 1
                })
            });
            let (a, b) = (self.root(index), self.root(class.unwrap_or(index)));
            for member in [a, b, index] {
                self.parents[member] = a.min(b);
            }
            class = Some(a.min(b));
        }
    }
}

/// The variables and extremes that the value of `term` is made of, except those that are split into cases.
pub fn large_numbers<'e>(term: &'e Expr, found: &mut Vec<&'e Expr>) {
    match term.kind() {
        Kind::Var(var) if is_small(var.ty()) => {}
        Kind::Var(_) | Kind::Extreme(..) => found.push(term),
        Kind::ByConstant(Arithmetic::Mod, _, modulus) if *modulus <= SMALL_MODULUS => {}
        Kind::If(_, then, otherwise) => [then, otherwise].into_iter().for_each(|branch| large_numbers(branch, found)),
        _ => term.operands().for_each(|operand| large_numbers(operand, found)),
    }
}
