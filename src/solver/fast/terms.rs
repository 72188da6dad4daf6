//! From numeric terms to linear sums. An `if` splits a term into cases, and `div`, `min` and `max` get names.

use super::Failure;
use super::circuit::{Circuit, Signal};
use super::counts::FEW_CONDITIONS;
use super::encode::{Cases, Encoder};
use super::sum::{Sum, SymbolId};
use crate::logic::Sort;
use crate::logic::{Arithmetic, Comparison, Expr, Extreme, Kind, Type};

/// A number with more cases gets a name.
const MOST_CASES: usize = 64;

/// Past this many pairs of cases, the operands of a sum get names instead.
const MOST_PAIRS: usize = 128;

impl Encoder {
    pub(super) fn compare_numbers(&mut self, comparison: Comparison, a: &Expr, b: &Expr) -> Result<Signal, Failure> {
        let may_count = |term: &Expr| {
            term.size() > 4 * FEW_CONDITIONS as u64
                || term.contains(&|it| it.as_var().is_some_and(|var| self.is_name(var)))
        };
        let counted = if may_count(a) || may_count(b) { self.counted_difference(a, b)? } else { None };
        let cases = match counted {
            Some(difference) => vec![(Signal::TRUE, difference)],
            None => self.combination(a, -1, b)?,
        };
        let signal = self.in_every_case(&cases, |circuit, difference| match comparison {
            Comparison::Eq | Comparison::Ne => circuit.is_zero(difference),
            Comparison::Le | Comparison::Gt => circuit.at_most(difference, 0),
            Comparison::Lt | Comparison::Ge => circuit.is_negative(difference),
        });
        Ok(signal.negated_if(matches!(comparison, Comparison::Ne | Comparison::Gt | Comparison::Ge)))
    }

    pub(super) fn in_every_case(&mut self, cases: &Cases, claim: impl Fn(&mut Circuit, &Sum) -> Signal) -> Signal {
        let claims = cases.iter().map(|(condition, sum)| {
            let claim = claim(&mut self.circuit, sum);
            self.circuit.or(vec![!*condition, claim])
        });
        let claims = claims.collect();
        self.circuit.and(claims)
    }

    pub(super) fn term(&mut self, term: &Expr) -> Result<Cases, Failure> {
        let sum = match term.kind() {
            Kind::Int(n) => Sum::constant(*n),
            Kind::Label(label) => Sum::constant(label.index() as i64),
            Kind::Var(var) if !self.is_name(var) => Sum::symbol(self.circuit.symbol_for(var)),
            _ => {
                if !self.terms.contains_key(term) {
                    let mut cases = self.compound(term)?;
                    if cases.len() > MOST_CASES && term.sort() == Sort::Int {
                        cases = self.named(&cases)?;
                    }
                    self.terms.insert(term.clone(), cases);
                }
                return Ok(self.terms[term].clone());
            }
        };
        Ok(vec![(Signal::TRUE, sum)])
    }

    fn compound(&mut self, term: &Expr) -> Result<Cases, Failure> {
        match term.kind() {
            Kind::Add(a, b) => self.combination(a, 1, b),
            Kind::Sub(a, b) => self.combination(a, -1, b),
            Kind::ByConstant(Arithmetic::Times, a, factor) => {
                let scale = |(condition, sum)| Ok((condition, Sum::default().plus(*factor, &sum)?));
                self.term(a)?.into_iter().map(scale).collect()
            }
            Kind::ByConstant(operation, a, divisor) => {
                let mut cases = Cases::new();
                for (outer, sum) in self.term(a)? {
                    for (inner, quotient) in self.quotient(&sum, *divisor)? {
                        let value =
                            if *operation == Arithmetic::Div { quotient } else { sum.plus(-divisor, &quotient)? };
                        self.add_case(&mut cases, [outer, inner], value);
                    }
                }
                Ok(cases)
            }
            Kind::If(condition, then, otherwise) => {
                let condition = self.formula(condition)?;
                let mut cases = Cases::new();
                for (taken, branch) in [(condition, then), (!condition, otherwise)] {
                    for (condition, sum) in self.term(branch)? {
                        self.add_case(&mut cases, [taken, condition], sum);
                    }
                }
                Ok(cases)
            }
            Kind::Extreme(extreme, set) => Ok(vec![(Signal::TRUE, Sum::symbol(self.extreme(*extreme, set)?))]),
            Kind::Fraction(number) => {
                let name = self.circuit.fresh_symbol(Type::Real);
                let gap = Sum::constant(*number.numer()).plus(-number.denom(), &Sum::symbol(name))?;
                self.circuit.symbol_mut(name).definition = self.circuit.is_zero(&gap);
                Ok(vec![(Signal::TRUE, Sum::symbol(name))])
            }
            _ => {
                let plainer = self.plainer(term)?;
                self.term(&plainer)
            }
        }
    }

    /// `a + factor * b`
    fn combination(&mut self, a: &Expr, factor: i64, b: &Expr) -> Result<Cases, Failure> {
        let (mut a, mut b) = (self.term(a)?, self.term(b)?);
        // A label is only ever compared with a constant, so it never gets a name.
        if a.len().min(b.len()) > 1 && a.len() * b.len() > MOST_PAIRS {
            (a, b) = (self.named(&a)?, self.named(&b)?);
        }
        let mut cases = Cases::new();
        for (first, a) in &a {
            for (second, b) in &b {
                self.add_case(&mut cases, [*first, *second], a.plus(factor, b)?);
            }
        }
        Ok(cases)
    }

    fn add_case(&mut self, cases: &mut Cases, conditions: [Signal; 2], sum: Sum) {
        self.work += 2 + cases.len() as u64 / 8;
        let condition = self.circuit.and(conditions.to_vec());
        match cases.iter_mut().find(|(_, known)| *known == sum) {
            Some((known, _)) => *known = self.circuit.or(vec![*known, condition]),
            None if condition == Signal::FALSE => {}
            None => cases.push((condition, sum)),
        }
    }

    /// A symbol for a number that, unlike a variable, may have no lower bound.
    fn fresh_number(&mut self, low: Option<i128>, high: Option<i128>) -> SymbolId {
        let id = self.circuit.fresh_symbol(Type::Range(i64::MIN, i64::MAX));
        let modest = |bound: &i128| i64::try_from(*bound).is_ok();
        let symbol = self.circuit.symbol_mut(id);
        (symbol.low, symbol.high) = (low.filter(modest), high.filter(modest));
        id
    }

    fn named(&mut self, cases: &Cases) -> Result<Cases, Failure> {
        let name = if cases.iter().any(|(_, sum)| self.circuit.is_real(&sum.terms)) {
            self.circuit.fresh_symbol(Type::Real)
        } else {
            self.fresh_number(None, None)
        };
        let differences = cases.iter().map(|(condition, sum)| Ok((*condition, sum.plus(-1, &Sum::symbol(name))?)));
        let differences = differences.collect::<Result<Cases, Failure>>()?;
        self.circuit.symbol_mut(name).definition = self.in_every_case(&differences, Circuit::is_zero);
        Ok(vec![(Signal::TRUE, Sum::symbol(name))])
    }

    /// Every `(x + c) div d` shares the one name for `x div d`: the remainder says whether `c` carries.
    fn quotient(&mut self, sum: &Sum, divisor: i64) -> Result<Cases, Failure> {
        let wide = i128::from(divisor);
        let (multiples, rest): (Vec<_>, Vec<_>) = sum.terms.iter().copied().partition(|(_, factor)| factor % wide == 0);
        let terms = multiples.into_iter().map(|(symbol, factor)| (symbol, factor / wide)).collect();
        let whole = Sum { terms, constant: sum.constant.div_euclid(wide) };
        if rest.is_empty() {
            return Ok(vec![(Signal::TRUE, whole)]);
        }
        let key = (Sum { terms: rest, constant: 0 }, divisor);
        if !self.quotients.contains_key(&key) {
            let (low, high) = self.circuit.range(&key.0);
            let name = self.fresh_number(low.map(|n| n.div_euclid(wide)), high.map(|n| n.div_euclid(wide)));
            let remainder = key.0.plus(-divisor, &Sum::symbol(name))?;
            let bounds = vec![!self.circuit.at_most(&remainder, -1), self.circuit.at_most(&remainder, wide - 1)];
            self.circuit.symbol_mut(name).definition = self.circuit.and(bounds);
            self.circuit.symbol_mut(name).divisor = Some(divisor);
            self.quotients.insert(key.clone(), Sum::symbol(name));
        }
        let (name, added) = (&self.quotients[&key], sum.constant.rem_euclid(wide));
        let (plain, remainder) = (whole.plus(1, name)?, key.0.plus(-divisor, name)?);
        if added == 0 {
            return Ok(vec![(Signal::TRUE, plain)]);
        }
        let fits = self.circuit.at_most(&remainder, wide - 1 - added);
        Ok(vec![(!fits, plain.plus(1, &Sum::constant(1))?), (fits, plain)])
    }

    /// No element lies beyond the name, which is an element, or else is 0 and there is none.
    fn extreme(&mut self, extreme: Extreme, set: &Expr) -> Result<SymbolId, Failure> {
        let id = self.circuit.fresh_symbol(Type::Nat);
        let name = Expr::from(&self.circuit.symbol(id).var);
        let order = if extreme == Extreme::Min { Comparison::Ge } else { Comparison::Le };
        let outermost = self.every_element(set, |element| element.compare(order, name.clone()));
        let empty = Expr::and([name.clone().equals(Expr::int(0)), set.clone().subset_of(Expr::set([]))]);
        let attained = self.formula(&Expr::or([name.member_of(set.clone()), empty]))?;
        self.circuit.symbol_mut(id).definition = self.circuit.and(vec![outermost, attained]);
        Ok(id)
    }
}
