//! Where the code reads and sets each clock. It is only a guess at the ceilings, so it need not be complete.

use crate::model::Role;
use std::collections::BTreeSet;

use super::ceilings::Ceiling;
use super::dbm::{Bound, Difference};
use super::program::{Cell, Clock, Code, Fact, Guard, Layout, Operand, Program, Question, Reading, Target, Term, Time};
use crate::logic::{Arithmetic, Aspect, Comparison, Type};
use crate::model::TimeKind;

/// The most values of a variable on which ceilings may depend, or whose ends stand for it in a bound.
const MOST_VALUES: u64 = 4096;
const MOST_ENDS_APART: u64 = 1000;
const MOST_SHAPES: usize = 4096;

pub struct Read {
    pub clock: Clock,
    /// It happens only there.
    pub anchor: Option<Fact>,
    pub need: Ceiling,
    /// The constant depends on data with a wide range, and `need` has 0 for it.
    pub varies: bool,
}

/// `target := source + offset`
pub struct Transfer {
    pub target: Clock,
    pub source: Clock,
    pub offset: i64,
    pub anchor: Option<Fact>,
}

/// A change of a cell. `None` stands for any code.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub cell: Cell,
    pub from: Option<i64>,
    pub to: Option<i64>,
    /// The clocks that are sure to be set with it.
    pub sets: BTreeSet<Clock>,
}

/// A store of `to`, or of any code, that an action can make where `given` holds.
pub struct Achiever {
    pub action: u32,
    pub given: Vec<Fact>,
    pub cell: Cell,
    pub to: Option<i64>,
}

#[derive(Default)]
pub struct Usage {
    pub reads: Vec<Read>,
    pub transfers: Vec<Transfer>,
    pub moves: BTreeSet<Move>,
    pub achievers: Vec<Achiever>,
    /// The constant bounds on differences of two clocks.
    pub diagonals: Vec<Difference<Clock>>,
}

/// What a part of a step does.
#[derive(Default)]
struct Effect {
    sets: BTreeSet<Clock>,
    moves: Vec<Move>,
}

impl Effect {
    fn all(parts: Vec<Effect>) -> Effect {
        let sets: BTreeSet<Clock> = parts.iter().flat_map(|part| part.sets.iter().copied()).collect();
        let moves =
            parts.into_iter().flat_map(|part| part.moves).map(|it| Move { sets: &it.sets | &sets, ..it }).collect();
        Effect { sets, moves }
    }

    fn any(cases: Vec<Effect>) -> Effect {
        let sets = cases.iter().map(|case| case.sets.clone()).reduce(|a, b| &a & &b).unwrap_or_default();
        Effect { sets, moves: cases.into_iter().flat_map(|case| case.moves).collect() }
    }
}

/// A sum of multiples of clocks, and the ends of what is added to it.
#[derive(Clone)]
struct Shape(Vec<(Clock, i64)>, Option<(i64, i64)>);

impl Shape {
    fn plus(&self, other: &Shape, factor: i64) -> Shape {
        let mut sum = self.0.clone();
        for (clock, own) in &other.0 {
            let known = sum.iter().position(|it| it.0 == *clock).map_or(0, |nth| sum.remove(nth).1);
            sum.extend(Some((*clock, known.saturating_add(own.saturating_mul(factor)))).filter(|it| it.1 != 0));
        }
        Shape(sum, add(self.1, times(other.1, factor)))
    }
}

fn add(a: Option<(i64, i64)>, b: Option<(i64, i64)>) -> Option<(i64, i64)> {
    let ((a, b), fits) = (a.zip(b)?, |end: &i64| end.unsigned_abs() <= Bound::LARGEST_CONSTANT as u64);
    Some((a.0.checked_add(b.0).filter(fits)?, a.1.checked_add(b.1).filter(fits)?))
}

fn times(ends: Option<(i64, i64)>, factor: i64) -> Option<(i64, i64)> {
    let (a, b) = (ends?.0.checked_mul(factor)?, ends?.1.checked_mul(factor)?);
    Some((a.min(b), a.max(b)))
}

impl Usage {
    pub fn of(program: &Program) -> Usage {
        let mut walk = Walk {
            layout: &program.layout,
            time: program.time,
            usage: Usage::default(),
            action: None,
            facts: Vec::new(),
            next: Vec::new(),
        };
        let questions = program.questions.iter().flat_map(|question| match question {
            Question::Plain(code) | Question::Number(code, _) => vec![code],
            Question::ByDeadlock(dead, live) => vec![dead, live],
        });
        for (position, code) in program
            .actions
            .iter()
            .map(|it| &it.code)
            .chain([&program.delay, &program.valid])
            .chain(questions)
            .enumerate()
        {
            walk.action = (position < program.actions.len()).then_some(position as u32);
            // An effect that is a formula ends by storing each next value.
            let stores = code.iter().flat_map(|code| if let Code::Assign(pairs) = code { &pairs[..] } else { &[] });
            walk.next = stores
                .filter(|it| matches!(it.1, Operand::Code(Term::Next(..)) | Operand::Time(Time::Next(..))))
                .collect();
            let moves = walk.block(code).moves;
            walk.usage.moves.extend(moves);
        }
        walk.usage
    }
}

struct Walk<'a> {
    layout: &'a Layout,
    time: TimeKind,
    usage: Usage,
    action: Option<u32>,
    facts: Vec<Fact>,
    next: Vec<&'a (Target, Operand)>,
}

impl Walk<'_> {
    fn given<T>(&mut self, facts: Vec<Fact>, part: impl FnOnce(&mut Self) -> T) -> T {
        let known = self.facts.len();
        self.facts.extend(facts);
        let result = part(self);
        self.facts.truncate(known);
        result
    }

    /// What follows if `condition` is false.
    fn denied(&self, condition: &Term) -> Vec<Fact> {
        match condition {
            Term::Is(cell, code) if cell.0 < self.layout.data.len() && self.layout.codes(*cell) == (0, 1) => {
                vec![(*cell, 1 - code)]
            }
            Term::Not(inner) => inner.facts(),
            _ => Vec::new(),
        }
    }

    fn is_small(&self, cell: Cell, most: u64) -> bool {
        cell.0 < self.layout.data.len() && self.layout.codes(cell).1.abs_diff(self.layout.codes(cell).0) < most
    }

    /// The fact that is most like a location of the clock's own automaton.
    fn anchor(&self, clock: Clock) -> Option<Fact> {
        let own = self.layout.variable(clock);
        let rank = |(cell, _): &&Fact| {
            let other = &self.layout.data[cell.0];
            let is_akin =
                own.owner.is_some() && other.owner == own.owner || [own.role, other.role] == [Role::Monitor; 2];
            (is_akin, other.var.aspect() == Aspect::Location, matches!(other.var.ty(), Type::Enum(_)))
        };
        self.facts.iter().filter(|(cell, _)| self.is_small(*cell, MOST_VALUES)).max_by_key(rank).copied()
    }

    fn block(&mut self, codes: &[Code]) -> Effect {
        let facts =
            codes.iter().flat_map(|code| if let Code::Require(guard) = code { guard.facts() } else { Vec::new() });
        self.given(facts.collect(), |it| Effect::all(codes.iter().map(|code| it.code(code)).collect()))
    }

    fn code(&mut self, code: &Code) -> Effect {
        match code {
            Code::Require(guard) | Code::During(_, guard) => self.guard(guard),
            Code::Store(cell, term) => self.store(*cell, term),
            Code::Assign(pairs) => {
                let given = pairs
                    .iter()
                    .filter(|it| !self.next.iter().any(|next| std::ptr::eq(*next, *it)))
                    .collect::<Vec<_>>();
                Effect::all(given.into_iter().map(|(target, operand)| self.assign(target, operand)).collect())
            }
            Code::Choose(cell, _) => self.store(*cell, &Term::Unsuited("".into())),
            Code::Check(parts) => {
                self.term(&parts[0]);
                Effect::default()
            }
            Code::If(condition, then, otherwise) => {
                self.term(condition);
                let then = self.given(condition.facts(), |it| it.block(then));
                Effect::any(vec![then, self.given(self.denied(condition), |it| it.block(otherwise))])
            }
            Code::Either(first, second) => Effect::any(vec![self.block(first), self.block(second)]),
            Code::While(condition, body) => {
                self.term(condition);
                Effect::any(vec![self.block(body), Effect::default()])
            }
            Code::Call(body) => self.block(body),
            Code::Arrive(_) | Code::Elapse(_) | Code::Return | Code::ForgetTime(_) => Effect::default(),
        }
    }

    fn store(&mut self, cell: Cell, term: &Term) -> Effect {
        self.term(term);
        let from = self.facts.iter().rev().find(|fact| fact.0 == cell).map(|fact| fact.1);
        let to = match term {
            Term::Constant(code) => Some(*code),
            Term::Cell(same) | Term::Is(same, 1) if *same == cell => return Effect::default(),
            _ => None,
        };
        let moves = self.is_small(cell, MOST_VALUES).then(|| Move { cell, from, to, sets: BTreeSet::new() });
        let given = Vec::from_iter(self.facts.iter().copied().filter(|(cell, _)| self.is_small(*cell, MOST_VALUES)));
        self.usage.achievers.extend(self.action.filter(|_| moves.is_some()).map(|action| Achiever {
            action,
            given,
            cell,
            to,
        }));
        Effect { sets: BTreeSet::new(), moves: Vec::from_iter(moves) }
    }

    fn assign(&mut self, target: &Target, operand: &Operand) -> Effect {
        match (target, operand) {
            (Target::Element(_, _, elements), _) => {
                Effect::any(elements.iter().map(|it| self.assign(it, operand)).collect())
            }
            (Target::Cell(cell), Operand::Code(term)) => self.store(*cell, term),
            (Target::Time(clock), Operand::Time(time)) if clock.0 < self.layout.clock_count() => {
                let mut is_set = true;
                for value in self.shapes(time) {
                    let age = self.converted(&value, *clock);
                    match (&age.0[..], age.1) {
                        ([(same, 1)], Some((0, 0))) if same == clock => is_set = false,
                        (&[(source, 1)], ends) => {
                            let (offset, anchor) = (ends.map_or(0, |ends| ends.0), self.anchor(source));
                            self.usage.transfers.push(Transfer { target: *clock, source, offset, anchor });
                        }
                        _ => {}
                    }
                }
                Effect { sets: BTreeSet::from_iter(is_set.then_some(*clock)), moves: Vec::new() }
            }
            _ => Effect::default(),
        }
    }

    fn guard(&mut self, guard: &Guard) -> Effect {
        let target = |it: &Self, is_own: &dyn Fn(&Operand) -> bool| {
            it.next.iter().find(|it| is_own(&it.1)).map(|it| it.0.clone())
        };
        match guard {
            Guard::Data(term) | Guard::Let(_, term) => self.term(term),
            Guard::Compare(comparison, time) => {
                self.shapes(time).iter().for_each(|shape| self.read(shape, *comparison))
            }
            Guard::All(parts) => {
                return self.given(guard.facts(), |it| Effect::all(parts.iter().map(|part| it.guard(part)).collect()));
            }
            Guard::Any(cases) => return Effect::any(cases.iter().map(|case| self.guard(case)).collect()),
            Guard::If(condition, ways) => {
                self.term(condition);
                let then = self.given(condition.facts(), |it| it.guard(&ways[0]));
                return Effect::any(vec![then, self.given(self.denied(condition), |it| it.guard(&ways[1]))]);
            }
            Guard::Switch(cell, table) => {
                (0..).zip(table).for_each(|(code, case)| drop(self.given(vec![(*cell, code)], |it| it.guard(case))))
            }
            Guard::Define(cell, _, term) => {
                let own = target(self, &|it| matches!(it, Operand::Code(Term::Next(next, _)) if next == cell));
                return own.map(|own| self.assign(&own, &Operand::Code(term.clone()))).unwrap_or_default();
            }
            Guard::DefineTime(clock, time) => {
                let own = target(self, &|it| matches!(it, Operand::Time(Time::Next(next, _)) if next == clock));
                return own.map(|own| self.assign(&own, &Operand::Time(time.clone()))).unwrap_or_default();
            }
            Guard::Pick(..) | Guard::Forget(_) => {}
        }
        Effect::default()
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Holds(cases) => cases.iter().for_each(|case| drop(self.guard(case))),
            Term::Whole(time) => {
                self.shapes(time).iter().for_each(|shape| self.read(&Shape(shape.0.clone(), None), Comparison::Eq))
            }
            Term::And(parts) => self.given(term.facts(), |it| parts.iter().for_each(|part| it.term(part))),
            Term::Or(parts) => {
                let facts = parts.iter().flat_map(|part| self.denied(part)).collect();
                self.given(facts, |it| parts.iter().for_each(|part| it.term(part)));
            }
            _ => term.operands().for_each(|operand| self.term(operand)),
        }
    }

    fn read(&mut self, Shape(sum, ends): &Shape, comparison: Comparison) {
        let side = |factor| sum.iter().find(|it| it.1 == factor).map_or(Clock::ZERO, |it| it.0);
        let (plus, minus, (low, high)) = (side(1), side(-1), ends.unwrap_or_default());
        let at_most = |plus, minus, constant, is_strict| {
            Difference::new(
                plus,
                minus,
                if is_strict { Bound::below(constant) } else { Bound::at_most(constant) }.in_time(self.time),
            )
        };
        let is_strict = ends.is_some() && matches!(comparison, Comparison::Lt | Comparison::Gt | Comparison::Ne);
        let above = [low, high].map(|end| at_most(plus, minus, -end, is_strict));
        let below = [low, high].map(|end| at_most(minus, plus, end, is_strict));
        let bounds = match comparison {
            Comparison::Lt | Comparison::Le => above.to_vec(),
            Comparison::Gt | Comparison::Ge => below.to_vec(),
            Comparison::Eq | Comparison::Ne => [above, below].concat(),
        };
        for difference @ Difference { plus, minus, bound } in bounds {
            let need = match (plus, minus) {
                _ if ends.is_some() && bound >= Bound::ZERO && self.layout.is_natural(minus, plus) => continue,
                (_, Clock::ZERO) => Ceiling::upper(bound.constant()),
                (Clock::ZERO, _) => Ceiling::lower(-bound.constant()),
                _ => Ceiling::exact(bound.constant()),
            };
            if need.is_exact && ends.is_some() && low == high && !self.usage.diagonals.contains(&difference) {
                self.usage.diagonals.push(difference);
            }
            for clock in [plus, minus].into_iter().filter(|clock| *clock != Clock::ZERO) {
                self.usage.reads.push(Read { clock, anchor: self.anchor(clock), need, varies: ends.is_none() });
            }
        }
    }

    fn converted(&self, shape: &Shape, clock: Clock) -> Shape {
        match self.layout.reading(clock) {
            Reading::Clock => shape.clone(),
            Reading::Stamp => Shape(vec![(Clock::TIME, 1)], Some((0, 0))).plus(shape, -1),
        }
    }

    fn shapes(&mut self, time: &Time) -> Vec<Shape> {
        match time {
            Time::Of(clock) if clock.0 < self.layout.clock_count() => {
                vec![self.converted(&Shape(vec![(*clock, 1)], Some((0, 0))), *clock)]
            }
            Time::Of(_) | Time::Next(..) => Vec::new(),
            Time::Element(_, index, elements) => {
                self.term(index);
                elements.iter().flat_map(|element| self.shapes(element)).collect()
            }
            Time::Sum(parts, rest) => {
                self.term(rest);
                parts.iter().fold(vec![Shape(Vec::new(), self.ends(rest))], |sums, (part, factor)| {
                    let own = self.shapes(part);
                    sums.iter().flat_map(|sum| own.iter().map(|it| sum.plus(it, *factor))).take(MOST_SHAPES).collect()
                })
            }
        }
    }

    fn ends(&self, term: &Term) -> Option<(i64, i64)> {
        let hull = |terms: &[Term]| {
            terms.iter().map(|it| self.ends(it)).reduce(|a, b| a.zip(b).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))))?
        };
        let ends = match term {
            Term::Constant(code) => Some((*code, *code)),
            Term::Cell(cell) => self.is_small(*cell, MOST_ENDS_APART).then(|| self.layout.codes(*cell)),
            Term::Add(sides) => add(self.ends(&sides[0]), self.ends(&sides[1])),
            Term::Sub(sides) => add(self.ends(&sides[0]), times(self.ends(&sides[1]), -1)),
            Term::ByConstant(Arithmetic::Times, inner, factor) => times(self.ends(inner), *factor),
            Term::If(parts) => hull(&parts[1..]),
            Term::Element(_, _, elements) => hull(elements),
            _ => None,
        };
        add(ends, Some((0, 0)))
    }
}
