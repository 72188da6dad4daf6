//! Terms that count conditions. As cases, two counts of the same conditions look unrelated. As sums, they cancel.

use std::collections::BTreeMap;

use super::Failure;
use super::circuit::Signal;
use super::encode::Encoder;
use super::sum::Sum;
use super::tally::Tally;
use crate::logic::{Arithmetic, Expr, Kind, Sort, Type};

/// Up to this many conditions, cases are better: they stay within difference logic.
pub(super) const FEW_CONDITIONS: usize = 8;

impl Encoder {
    /// `a - b`, if one of them counts many conditions and does nothing else with any.
    pub(super) fn counted_difference(&mut self, a: &Expr, b: &Expr) -> Result<Option<Sum>, Failure> {
        let (Some(a), Some(b)) = (self.tally(a)?, self.tally(b)?) else { return Ok(None) };
        let is_long = a.weights.len().max(b.weights.len()) > FEW_CONDITIONS;
        let Some(Tally { mut base, weights }) = a.plus(-1, &b).filter(|_| is_long) else { return Ok(None) };
        for (condition, weight) in weights {
            base = base.plus(weight, &self.indicator(condition))?;
        }
        Ok(Some(base))
    }

    /// 1 where `condition` holds, and 0 elsewhere.
    fn indicator(&mut self, condition: Signal) -> Sum {
        let circuit = &mut self.circuit;
        Sum::symbol(*self.indicators.entry(condition).or_insert_with(|| {
            let name = circuit.fresh_symbol(Type::Range(0, 1));
            let is_zero = circuit.at_most(&Sum::symbol(name), 0);
            let ways = vec![circuit.or(vec![condition, is_zero]), circuit.or(vec![!condition, !is_zero])];
            circuit.symbol_mut(name).definition = circuit.and(ways);
            name
        }))
    }

    fn tally(&mut self, term: &Expr) -> Result<Option<Tally>, Failure> {
        if let Some(known) = self.tallies.get(term) {
            return Ok(known.clone());
        }
        let tally = match term.kind() {
            _ if term.sort() != Sort::Int => None,
            Kind::Add(a, b) => self.tally(a)?.zip(self.tally(b)?).and_then(|(a, b)| a.plus(1, &b)),
            Kind::Sub(a, b) => self.tally(a)?.zip(self.tally(b)?).and_then(|(a, b)| a.plus(-1, &b)),
            Kind::ByConstant(Arithmetic::Times, a, factor) => {
                self.tally(a)?.and_then(|a| Tally::default().plus(*factor, &a))
            }
            Kind::If(condition, then, otherwise) => {
                let (condition, branches) = (self.formula(condition)?, self.tally(then)?.zip(self.tally(otherwise)?));
                branches.and_then(|(then, otherwise)| {
                    let gain =
                        then.plus(-1, &otherwise).filter(|it| it.weights.is_empty() && it.base.terms.is_empty())?;
                    let once = Tally { base: Sum::default(), weights: BTreeMap::from([(condition, 1)]) };
                    otherwise.plus(i64::try_from(gain.base.constant).ok()?, &once)
                })
            }
            Kind::Var(var) if self.is_name(var) => self.tally(&self.names.value(var).clone())?,
            Kind::Let(..) => {
                let plainer = self.plainer(term)?;
                self.tally(&plainer)?
            }
            _ => match &self.term(term)?[..] {
                [(Signal::TRUE, base)] => Some(Tally { base: base.clone(), ..Tally::default() }),
                _ => None,
            },
        };
        self.work += 1 + tally.as_ref().map_or(0, |it| it.weights.len() as u64 / 4);
        self.tallies.insert(term.clone(), tally.clone());
        Ok(tally)
    }
}
