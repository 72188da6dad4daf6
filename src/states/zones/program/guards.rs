//! Compiling formulas that must hold, which may also give next values.

use crate::states::system::solve_for;
use std::collections::BTreeMap;

use super::code::{Cell, Guard, Term};
use super::layout::codes_of;
use super::terms::{Compiler, Name};
use crate::logic::{Comparison, Expr, Kind, Quantifier, Sort, Type, Var};

/// The most values of a cell that a switch lists.
const MOST_CASES: i64 = 4096;

/// A formula, and the truth that it must have.
type Demand<'e> = (&'e Expr, bool);

/// The demands of which all must be met if `is_all`, and otherwise one.
fn parts<'e>((formula, truth): Demand<'e>, is_all: bool, found: &mut Vec<Demand<'e>>) {
    match formula.kind() {
        Kind::Not(inner) => parts((inner, !truth), is_all, found),
        Kind::And(list) if truth == is_all => list.iter().for_each(|it| parts((it, truth), is_all, found)),
        Kind::Or(list) if truth != is_all => list.iter().for_each(|it| parts((it, truth), is_all, found)),
        Kind::Implies(a, b) if truth != is_all => {
            parts((a, !truth), is_all, found);
            parts((b, truth), is_all, found);
        }
        _ => found.push((formula, truth)),
    }
}

fn when(condition: Term, then: Guard) -> Guard {
    Guard::If(condition, Box::new([then, Guard::all([])]))
}

impl Compiler<'_> {
    /// That `formula` has the value `truth`.
    pub fn guard(&mut self, formula: &Expr, truth: bool) -> Guard {
        let mut conjuncts = Vec::new();
        parts((formula, truth), true, &mut conjuncts);
        let picks = self.picks(&conjuncts);
        // What is cheap to test comes first, and a next value is given before it is read.
        let mut guards: Vec<(u8, Guard)> = picks.into_iter().map(|pick| (4, pick)).collect();
        for (conjunct, truth) in conjuncts {
            guards.push(match self.definition(conjunct, truth) {
                Some((guard, value)) => (2 + u8::from(self.is_open(&value)), guard),
                None if self.is_open(conjunct) => {
                    (5 + u8::from(matches!(conjunct.kind(), Kind::Compare(..))), self.conjunct(conjunct, truth))
                }
                None => (u8::from(self.is_timed(conjunct)), self.conjunct(conjunct, truth)),
            });
        }
        guards.sort_by_key(|(rank, _)| *rank);
        let plain = guards.partition_point(|(rank, _)| *rank < 2);
        let open = guards.split_off(plain).into_iter().map(|(_, guard)| guard);
        Guard::all(self.switched(guards.into_iter().map(|(_, guard)| guard).collect()).into_iter().chain(open))
    }

    fn conjunct(&mut self, formula: &Expr, truth: bool) -> Guard {
        let mut cases = Vec::new();
        parts((formula, truth), false, &mut cases);
        let is_data = |it: &Self, formula: &Expr| !it.is_timed(formula) && !it.is_open(formula);
        if cases.len() > 1 {
            let (data, others): (Vec<_>, Vec<_>) = cases.into_iter().partition(|(case, _)| is_data(self, case));
            let mut others = Vec::from_iter(others.into_iter().map(|(case, truth)| self.guard(case, truth)));
            let rest = if others.len() == 1 { others.remove(0) } else { Guard::Any(others.into()) };
            return data.into_iter().rfold(rest, |rest, (case, truth)| when(self.truth(case, !truth), rest));
        }
        match formula.kind() {
            _ if is_data(self, formula) => Guard::Data(self.truth(formula, truth)),
            Kind::Compare(comparison, a, b) if self.is_time(a) || self.is_time(b) => {
                let comparison = if truth { *comparison } else { comparison.negated() };
                Guard::Compare(comparison, self.time(&a.clone().minus(b.clone())))
            }
            Kind::If(condition, a, b) => {
                Guard::If(self.term(condition), Box::new([self.guard(a, truth), self.guard(b, truth)]))
            }
            Kind::Let(var, value, body) if self.is_time(value) => self.guard(&body.replace(var, value), truth),
            Kind::Let(var, value, body) => {
                let (cell, value) = (self.new_cell(), self.term(value));
                Guard::all([Guard::Let(cell, value), self.binding(var, Name::Cell(cell), |it| it.guard(body, truth))])
            }
            Kind::Quantified(Quantifier::Exists, var, body) if self.time_named_by(var, body).is_some() => {
                let value = self.time_named_by(var, body).expect("it is some");
                self.guard(&Expr::and([value.clone().in_type(var.ty()), body.replace(var, &value)]), truth)
            }
            Kind::Quantified(quantifier, var, body) if (*quantifier == Quantifier::Exists) == truth => {
                let cell = self.new_cell();
                Guard::all([Guard::Forget(cell), self.binding(var, Name::Next(cell), |it| it.guard(body, truth))])
            }
            _ => Guard::Data(self.truth(formula, truth)),
        }
    }

    /// The time that `body` says `var` is. A cell could hold it only if it had a bound.
    fn time_named_by(&self, var: &Var, body: &Expr) -> Option<Expr> {
        let value = body.conjuncts().iter().find_map(|conjunct| solve_for(conjunct, var))?;
        (self.is_time(&value) && (var.ty().is_real() || !value.is_real())).then_some(value)
    }

    /// A demand that gives a next value, and that value.
    fn definition(&mut self, formula: &Expr, truth: bool) -> Option<(Guard, Expr)> {
        let is_next = |side: &Expr| side.as_var().is_some() && self.is_open(side);
        let (next, value) = match formula.kind() {
            _ if is_next(formula) => (formula, Expr::bool(truth)),
            Kind::Compare(Comparison::Eq, a, b) | Kind::Iff(a, b) if truth => {
                let is_given = |(side, other): &(&Expr, &Expr)| is_next(side) && !other.contains(&|it| it == *side);
                [(a, b), (b, a)].into_iter().find(is_given).map(|(side, other)| (side, other.clone()))?
            }
            _ => return None,
        };
        let var = next.as_var()?;
        let guard = match self.name(var)? {
            Name::Next(cell) => Guard::Define(cell, codes_of(var.ty()), self.term(&value)),
            Name::NextTime(clock, _) => Guard::DefineTime(clock, self.time(&value)),
            Name::Cell(_) | Name::Time(_) => return None,
        };
        Some((guard, value))
    }

    /// The ranges that `conjuncts` put whole next values in.
    fn picks(&mut self, conjuncts: &[Demand]) -> Vec<Guard> {
        let mut ends: BTreeMap<(Cell, Var), [Option<Expr>; 2]> = BTreeMap::new();
        for (formula, truth) in conjuncts {
            let Kind::Compare(comparison, a, b) = formula.kind() else { continue };
            let comparison = if *truth { *comparison } else { comparison.negated() };
            for (side, comparison, end) in [(a, comparison, b), (b, comparison.turned(), a)] {
                let Some(var) = side.as_var().filter(|_| side.sort() == Sort::Int && !side.is_real()) else { continue };
                let Some(Name::Next(cell)) = self.name(var) else { continue };
                let (nth, gap) = match comparison {
                    _ if self.is_open(end) || self.is_timed(end) => continue,
                    Comparison::Ge => (0, 0),
                    Comparison::Gt => (0, 1),
                    Comparison::Le => (1, 0),
                    Comparison::Lt => (1, -1),
                    Comparison::Eq | Comparison::Ne => continue,
                };
                ends.entry((cell, var.clone())).or_default()[nth] = Some(end.clone().offset(gap));
            }
        }
        let pick = |((cell, var), [low, high]): ((Cell, Var), [Option<Expr>; 2])| {
            let (least, most) = codes_of(var.ty());
            let is_bounded = matches!(var.ty(), Type::Range(..)) || high.is_some() && (low.is_some() || least == 0);
            let within = |end: Option<Expr>, limit: i64, beyond: Comparison| match end {
                Some(end) => Expr::if_else(end.clone().compare(beyond, Expr::int(limit)), Expr::int(limit), end),
                None => Expr::int(limit),
            };
            let ends = [within(low, least, Comparison::Lt), within(high, most, Comparison::Gt)];
            is_bounded.then(|| Guard::Pick(cell, Box::new(ends.map(|end| self.term(&end)))))
        };
        ends.into_iter().filter_map(pick).collect()
    }

    /// Makes one switch of the guards that each apply at one value of the same cell.
    fn switched(&self, guards: Vec<Guard>) -> Vec<Guard> {
        let case = |guard: &Guard| match guard {
            Guard::If(Term::Is(cell, code), ways) if matches!(&ways[1], Guard::All(none) if none.is_empty()) => {
                let (low, high) = (cell.0 < self.layout.data.len()).then(|| self.layout.codes(*cell))?;
                (low == 0 && high < MOST_CASES && (low..=high).contains(code)).then_some((*cell, *code as usize))
            }
            _ => None,
        };
        let (mut tables, mut others) = (BTreeMap::<Cell, Vec<Vec<Guard>>>::new(), Vec::new());
        let is_worthwhile = guards.iter().filter_map(case).count() > 2;
        for guard in guards {
            match (case(&guard).filter(|_| is_worthwhile), guard) {
                (Some((cell, code)), Guard::If(_, ways)) => {
                    let table =
                        tables.entry(cell).or_insert_with(|| vec![Vec::new(); self.layout.codes(cell).1 as usize + 1]);
                    table[code].extend(ways.into_iter().next());
                }
                (_, guard) => others.push(guard),
            }
        }
        let switch =
            |(cell, table): (Cell, Vec<Vec<Guard>>)| Guard::Switch(cell, table.into_iter().map(Guard::all).collect());
        others.into_iter().chain(tables.into_iter().map(switch)).collect()
    }
}
