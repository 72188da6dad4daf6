//! The truth of a formula on one interval, straight from its definition. It shares nothing with the translation.
//!
//! A hidden proposition is tried state by state. Until it has all its values, a formula may be neither true nor false.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Node, Proposition};
use crate::budget::{Budget, Stop};

/// In the order of truth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Open,
    True,
}

impl From<bool> for Truth {
    fn from(truth: bool) -> Truth {
        if truth { Truth::True } else { Truth::False }
    }
}

impl std::ops::Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        if self == Truth::Open { self } else { (self == Truth::False).into() }
    }
}

/// The first, the present and the last state, as positions in [`Evaluator::states`].
type Place = [usize; 3];
type Found = Result<Truth, Stop>;

pub struct Evaluator<'a> {
    formulas: &'a Formulas,
    /// By proposition, and then by state.
    values: &'a [Vec<Truth>],
    /// The states that projections have kept.
    states: &'a [usize],
    known: FxHashMap<(Formula, Place), Truth>,
    budget: &'a Budget,
}

/// `values` has `length + 1` states of each proposition.
pub fn holds(
    formulas: &Formulas,
    formula: Formula,
    values: &[Vec<Truth>],
    length: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let states = Vec::from_iter(0..=length);
    Ok(Evaluator { formulas, values, states: &states, known: FxHashMap::default(), budget }
        .at(formula, [0, 0, length])?
        == Truth::True)
}

impl Evaluator<'_> {
    fn at(&mut self, formula: Formula, place: Place) -> Found {
        self.budget.spend(2)?;
        let ([first, now, last], formulas) = (place, self.formulas);
        let key = (formula, [if formulas.looks_back(formula) { first } else { 0 }, now, last]);
        if let Some(known) = self.known.get(&key) {
            return Ok(*known);
        }
        let truth = match formulas[formula] {
            Node::Holds(proposition) => return Ok(self.values[proposition.0][self.states[now]]),
            Node::Length(count) => return Ok((last - now == count as usize).into()),
            Node::Longer(count) => return Ok((last - now >= count as usize).into()),
            Node::Not(inner) => return Ok(!self.at(inner, place)?),
            Node::And(ref operands) => !self.any(operands.iter(), |it, operand| Ok(!it.at(*operand, place)?))?,
            Node::Iff(a, b) => match (self.at(a, place)?, self.at(b, place)?) {
                (Truth::Open, _) | (_, Truth::Open) => Truth::Open,
                (a, b) => (a == b).into(),
            },
            Node::Next(inner) => self.any((now < last).then_some(now + 1), |it, k| it.at(inner, [first, k, last]))?,
            Node::Previous(inner) => {
                self.any((first < now).then(|| now - 1), |it, k| it.at(inner, [first, k, last]))?
            }
            Node::Chop(a, b) => self.any(now..=last, |it, k| it.both((a, [first, now, k]), (b, [first, k, last])))?,
            Node::ChopPast(a, b) => {
                self.any(first..=now, |it, k| it.both((a, [first, k, last]), (b, [k, now, last])))?
            }
            Node::Until(a, b) => self.until(a, b, (now..=last).map(|k| [first, k, last]))?,
            Node::Since(a, b) => self.until(a, b, (first..=now).rev().map(|k| [first, k, last]))?,
            Node::Star(_) if now == last => Truth::True,
            Node::Star(part) => {
                self.any(now + 1..=last, |it, k| it.both((part, [first, now, k]), (formula, [first, k, last])))?
            }
            Node::Project(part, whole) => {
                self.project([part, whole], place, now, &mut self.states[first..=now].to_vec())?
            }
            Node::Exists(proposition, body) => {
                let mut values = self.values.to_vec();
                values[proposition.0].fill(Truth::Open);
                self.hide(proposition, body, place, first, &mut values)?
            }
        };
        self.known.insert(key, truth);
        Ok(truth)
    }

    fn any<T>(&mut self, cases: impl IntoIterator<Item = T>, mut truth: impl FnMut(&mut Self, T) -> Found) -> Found {
        let mut best = Truth::False;
        for case in cases {
            best = best.max(truth(self, case)?);
            if best == Truth::True {
                break;
            }
        }
        Ok(best)
    }

    fn both(&mut self, a: (Formula, Place), b: (Formula, Place)) -> Found {
        match self.at(a.0, a.1)? {
            Truth::False => Ok(Truth::False),
            own => Ok(own.min(self.at(b.0, b.1)?)),
        }
    }

    fn until(&mut self, kept: Formula, goal: Formula, places: impl Iterator<Item = Place>) -> Found {
        let (mut so_far, mut best) = (Truth::True, Truth::False);
        for place in places {
            best = best.max(so_far.min(self.at(goal, place)?));
            so_far = so_far.min(self.at(kept, place)?);
            if best >= so_far {
                break;
            }
        }
        Ok(best)
    }

    /// `kept` has the history, and the ends of the parts up to `reached`.
    fn project(&mut self, [part, whole]: [Formula; 2], place: Place, reached: usize, kept: &mut Vec<usize>) -> Found {
        let [first, now, last] = place;
        if reached == last {
            self.budget.spend(kept.len() as u64)?;
            return Evaluator { states: kept, known: FxHashMap::default(), ..*self }
                .at(whole, [0, now - first, kept.len() - 1]);
        }
        self.any(reached + 1..=last, |it, end| match it.at(part, [first, reached, end])? {
            Truth::False => Ok(Truth::False),
            own => {
                kept.push(it.states[end]);
                let rest = it.project([part, whole], place, end, kept);
                kept.pop();
                Ok(own.min(rest?))
            }
        })
    }

    /// `values` has the proposition's in the states before `next`.
    fn hide(
        &mut self,
        proposition: Proposition,
        body: Formula,
        place: Place,
        next: usize,
        values: &mut [Vec<Truth>],
    ) -> Found {
        let truth = Evaluator { values, known: FxHashMap::default(), ..*self }.at(body, place)?;
        if truth != Truth::Open || next > place[2] {
            return Ok(truth);
        }
        let found = self.any([Truth::False, Truth::True], |it, value| {
            values[proposition.0][it.states[next]] = value;
            it.hide(proposition, body, place, next + 1, values)
        });
        values[proposition.0][self.states[next]] = Truth::Open;
        found
    }
}
