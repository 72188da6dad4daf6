//! From an interval formula to WS1S. A proposition is the set of the states in which it holds.

use super::Problem;
use super::formula::{self, Node};
use crate::solver::automata::formula::{Formula, Formulas, Sort, Term, Var};

/// Where a formula is read. All three are among the kept states, in this order.
#[derive(Clone, Copy)]
struct Place {
    first: Term,
    now: Term,
    last: Term,
    /// The states that a projection has kept.
    kept: Option<Var>,
}

pub struct Translation {
    pub formula: Formula,
    pub last: Var,
    /// By proposition.
    pub sets: Vec<Var>,
    /// All of those. Elements with one index stand together, as they tend to depend on each other.
    pub tracks: Vec<Var>,
}

struct Translator<'t, 'a> {
    problem: &'t Problem,
    out: &'t mut Formulas<'a>,
    sets: Vec<Var>,
}

pub fn translate(problem: &Problem, out: &mut Formulas) -> Translation {
    let last = out.fresh(Sort::Position);
    let sets = Vec::from_iter(problem.propositions.iter().map(|_| out.fresh(Sort::Set)));
    let whole = Place { first: Term::constant(0), now: Term::constant(0), last: last.into(), kept: None };
    let index = |name: &str| name.split(['[', ']']).nth(1)?.parse::<i64>().ok();
    let mut named = Vec::from_iter(problem.propositions.iter().zip(&sets));
    named.sort_by_key(|((name, _), _)| index(name));
    let tracks = [last].into_iter().chain(named.into_iter().map(|(_, set)| *set)).collect();
    Translation {
        formula: Translator { problem, out, sets: sets.clone() }.at(problem.formula, whole),
        last,
        sets,
        tracks,
    }
}

impl Translator<'_, '_> {
    fn at(&mut self, formula: formula::Formula, place: Place) -> Formula {
        if self.out.spend(20).is_err() {
            return Formula::constant(false);
        }
        let Place { first, now, last, kept } = place;
        match self.problem.formulas[formula].clone() {
            Node::Holds(proposition) => self.out.member(now, self.sets[proposition.0]),
            Node::Length(count) => self.steps(now, last, count, kept),
            Node::Longer(count) if kept.is_none() || count == 1 => self.out.at_most(now.plus(count.into()), last),
            Node::Longer(count) => self.some([now, last], kept, |it, k| vec![it.steps(now, k, count, kept)]),
            Node::Not(inner) => !self.at(inner, place),
            Node::And(operands) => {
                let operands = Vec::from_iter(operands.into_iter().map(|it| self.at(it, place)));
                self.out.and(operands)
            }
            Node::Iff(a, b) => {
                let (a, b) = (self.at(a, place), self.at(b, place));
                self.out.iff(a, b)
            }
            Node::Next(inner) => self.some([now, last], kept, |it, k| {
                vec![it.steps(now, k, 1, kept), it.at(inner, Place { now: k, ..place })]
            }),
            Node::Previous(inner) => self.some([first, now], kept, |it, k| {
                vec![it.steps(k, now, 1, kept), it.at(inner, Place { now: k, ..place })]
            }),
            Node::Chop(a, b) => self.some([now, last], kept, |it, k| {
                vec![it.at(a, Place { last: k, ..place }), it.at(b, Place { now: k, ..place })]
            }),
            Node::ChopPast(a, b) => self.some([first, now], kept, |it, k| {
                vec![it.at(a, Place { now: k, ..place }), it.at(b, Place { first: k, ..place })]
            }),
            Node::Until(a, b) => self.some([now, last], kept, |it, k| {
                let fails =
                    it.some([now, k], kept, |it, m| vec![it.out.less(m, k), !it.at(a, Place { now: m, ..place })]);
                vec![it.at(b, Place { now: k, ..place }), !fails]
            }),
            Node::Since(a, b) => self.some([first, now], kept, |it, k| {
                let fails =
                    it.some([k, now], kept, |it, m| vec![it.out.less(k, m), !it.at(a, Place { now: m, ..place })]);
                vec![it.at(b, Place { now: k, ..place }), !fails]
            }),
            Node::Star(part) => self.split(part, None, place),
            Node::Project(part, whole) => self.split(part, Some(whole), place),
            Node::Exists(proposition, body) => {
                let set = self.out.fresh(Sort::Set);
                let outer = std::mem::replace(&mut self.sets[proposition.0], set);
                let body = self.at(body, place);
                self.sets[proposition.0] = outer;
                self.out.exists(set, body)
            }
        }
    }

    /// That some kept state between the two ends has all of `conjuncts`.
    fn some(
        &mut self,
        [low, high]: [Term; 2],
        kept: Option<Var>,
        conjuncts: impl FnOnce(&mut Self, Term) -> Vec<Formula>,
    ) -> Formula {
        let state = self.out.fresh(Sort::Position);
        let mut all = conjuncts(self, state.into());
        all.extend([self.out.at_most(low, state), self.out.at_most(state, high)]);
        all.extend(kept.map(|set| self.out.member(state, set)));
        let body = self.out.and(all);
        self.out.exists(state, body)
    }

    /// That `to` is the kept state that comes `count` after `from`. It halves, so that like parts share an automaton.
    fn steps(&mut self, from: Term, to: Term, count: u32, kept: Option<Var>) -> Formula {
        match count {
            _ if kept.is_none() || count == 0 || self.out.spend(20).is_err() => {
                self.out.equal(from.plus(count.into()), to)
            }
            1 => {
                let between = self.some([from, to], kept, |it, m| vec![it.out.less(from, m), it.out.less(m, to)]);
                let parts = [self.out.less(from, to), !between];
                self.out.and(parts)
            }
            _ => self.some([from, to], kept, |it, m| {
                vec![it.steps(from, m, count / 2, kept), it.steps(m, to, count - count / 2, kept)]
            }),
        }
    }

    /// That the rest of the interval splits into parts, at whose ends `whole` holds if there is one.
    fn split(&mut self, part: formula::Formula, whole: Option<formula::Formula>, place: Place) -> Formula {
        let (Place { first, now, last, kept }, ends) = (place, self.out.fresh(Sort::Set));
        let fails = self.some([now, last], Some(ends), |it, from| {
            vec![it.some([from, last], Some(ends), |it, to| {
                vec![it.steps(from, to, 1, Some(ends)), !it.at(part, Place { now: from, last: to, ..place })]
            })]
        });
        let mut all = vec![self.out.member(now, ends), self.out.member(last, ends), !fails];
        all.extend(kept.map(|kept| !self.some([now, last], Some(ends), |it, k| vec![!it.out.member(k, kept)])));
        if let Some(whole) = whole {
            if self.problem.formulas.looks_back(whole) {
                // The history stays as it is.
                all.push(!self.some([first, now], kept, |it, k| vec![!it.out.member(k, ends)]));
                all.extend(
                    kept.map(|kept| !self.some([first, now], Some(ends), |it, k| vec![!it.out.member(k, kept)])),
                );
            }
            all.push(self.at(whole, Place { kept: Some(ends), ..place }));
        }
        let body = self.out.and(all);
        self.out.exists(ends, body)
    }
}
