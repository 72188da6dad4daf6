//! Compiling terms.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::code::{Block, Call, Cell, Clock, Guard, Reading, Term, Time};
use super::layout::{Layout, Place, code_of, codes_of};
use crate::logic::{
    Arithmetic, Comparison, Expr, Frame, Function, Kind, Linear, Output, Routine, Sort, Type, Var, assigned,
};

/// What a variable is compiled to.
#[derive(Clone, Copy)]
pub(super) enum Name {
    Cell(Cell),
    Time(Clock),
    Next(Cell),
    NextTime(Clock, Reading),
}

/// The position of a compiled routine, and the cell of each parameter that it does not read in place.
type Compiled = (usize, Vec<Option<Cell>>);

pub(super) struct Compiler<'a> {
    pub layout: &'a Layout,
    /// Variables that are left out, with all that is stored in them.
    pub idle: &'a BTreeSet<Var>,
    pub cell_count: usize,
    pub time_count: usize,
    pub routines: Vec<Block>,
    /// They hide the places of the layout.
    pub names: FxHashMap<Var, Name>,
    compiled: FxHashMap<(Routine, Vec<bool>), Compiled>,
}

impl<'a> Compiler<'a> {
    pub fn new(layout: &'a Layout, idle: &'a BTreeSet<Var>) -> Compiler<'a> {
        Compiler {
            layout,
            idle,
            cell_count: layout.data.len(),
            time_count: layout.clock_count(),
            routines: Vec::new(),
            names: FxHashMap::default(),
            compiled: FxHashMap::default(),
        }
    }

    pub fn new_cell(&mut self) -> Cell {
        self.cell_count += 1;
        Cell(self.cell_count - 1)
    }

    pub fn new_time(&mut self) -> Clock {
        self.time_count += 1;
        Clock(self.time_count - 1)
    }

    pub fn name(&self, var: &Var) -> Option<Name> {
        self.names.get(var).copied().or_else(|| match self.layout.place(var)? {
            Place::Cell(cell) => Some(Name::Cell(cell)),
            Place::Zone(clock) => Some(Name::Time(clock)),
        })
    }

    /// Compiles `body` with `var` standing for `name`.
    pub fn binding<T>(&mut self, var: &Var, name: Name, body: impl FnOnce(&mut Self) -> T) -> T {
        let hidden = self.names.insert(var.clone(), name);
        let result = body(self);
        self.names.remove(var);
        self.names.extend(hidden.map(|hidden| (var.clone(), hidden)));
        result
    }

    fn has(&self, expr: &Expr, test: impl Fn(Name) -> bool) -> bool {
        expr.contains(&|part| part.as_var().and_then(|var| self.name(var)).is_some_and(&test))
    }

    pub fn is_timed(&self, expr: &Expr) -> bool {
        self.has(expr, |name| matches!(name, Name::Time(_) | Name::NextTime(..)))
    }

    pub fn is_open(&self, expr: &Expr) -> bool {
        self.has(expr, |name| matches!(name, Name::Next(_) | Name::NextTime(..)))
    }

    fn terms<const N: usize>(&mut self, exprs: [&Expr; N]) -> Box<[Term; N]> {
        Box::new(exprs.map(|expr| self.term(expr)))
    }

    fn list(&mut self, exprs: &[Expr]) -> Box<[Term]> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }

    pub fn term(&mut self, expr: &Expr) -> Term {
        match expr.kind() {
            Kind::Bool(_) | Kind::Int(_) | Kind::Label(_) => {
                Term::Constant(expr.as_value().map_or(0, |it| code_of(&it)))
            }
            Kind::Fraction(_) => unsuited(expr, "is not whole"),
            Kind::Var(var) => match self.name(var) {
                Some(Name::Cell(cell)) if *var.ty() == Type::Bool => Term::Is(cell, 1),
                Some(Name::Cell(cell)) => Term::Cell(cell),
                Some(Name::Next(cell)) => Term::Next(cell, codes_of(var.ty())),
                Some(Name::Time(_) | Name::NextTime(..)) => Term::Whole(self.time(expr).into()),
                None => unsuited(expr, "has no value in a state"),
            },
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) => self.truth(expr, true),
            Kind::If(condition, then, otherwise) => Term::If(self.terms([condition, then, otherwise])),
            Kind::Compare(_, a, _) if a.sort() != Sort::Set => self.truth(expr, true),
            Kind::Let(var, value, body) if self.is_time(value) => self.term(&body.replace(var, value)),
            Kind::Let(var, value, body) => {
                let (cell, value) = (self.new_cell(), self.term(value));
                Term::Let(cell, Box::new([value, self.binding(var, Name::Cell(cell), |it| it.term(body))]))
            }
            Kind::Add(..) | Kind::Sub(..) if self.is_timed(expr) => Term::Whole(self.time(expr).into()),
            Kind::Add(a, b) => Term::Add(self.terms([a, b])),
            Kind::Sub(a, b) => Term::Sub(self.terms([a, b])),
            Kind::ByConstant(operation, a, constant) => Term::ByConstant(*operation, self.term(a).into(), *constant),
            Kind::Apply(Function::Element(first), operands) => {
                Term::Element(*first, self.term(&operands[0]).into(), self.list(&operands[1..]))
            }
            Kind::Apply(Function::Extreme(_) | Function::Abs | Function::Result(..), _) if self.is_timed(expr) => {
                expr.expanded().map_or_else(|| unsuited(expr, "reads a clock in a loop"), |plain| self.term(&plain))
            }
            Kind::Apply(Function::Result(routine, output), operands) => self.call(routine, output, operands),
            Kind::Apply(function, operands) => Term::Apply(function.clone(), self.list(operands)),
            _ => {
                let value = |var: Var| (var.clone(), self.term(&Expr::from(&var)));
                Term::Opaque(expr.clone(), expr.free_variables().into_iter().map(value).collect())
            }
        }
    }

    /// That `formula` has the value `truth`.
    pub fn truth(&mut self, formula: &Expr, truth: bool) -> Term {
        let junction = |is_and: bool, parts| if is_and { Term::And(parts) } else { Term::Or(parts) };
        match formula.kind() {
            Kind::Not(inner) => self.truth(inner, !truth),
            Kind::And(parts) | Kind::Or(parts) => {
                let is_and = matches!(formula.kind(), Kind::And(_)) == truth;
                junction(is_and, parts.iter().map(|part| self.truth(part, truth)).collect())
            }
            Kind::Implies(a, b) => junction(!truth, [self.truth(a, !truth), self.truth(b, truth)].into()),
            Kind::Iff(a, b) => Term::Compare(if truth { Comparison::Eq } else { Comparison::Ne }, self.terms([a, b])),
            Kind::Compare(comparison, a, b) if a.sort() != Sort::Set => {
                let comparison = if truth { *comparison } else { comparison.negated() };
                if self.is_time(a) || self.is_time(b) {
                    let difference = self.time(&a.clone().minus(b.clone()));
                    let cases = [comparison, comparison.negated()].map(|it| Guard::Compare(it, difference.clone()));
                    return Term::Holds(cases.into());
                }
                match (comparison, *self.terms([a, b])) {
                    (Comparison::Eq, [Term::Cell(cell), Term::Constant(code)]) => Term::Is(cell, code),
                    (Comparison::Ne, [Term::Cell(cell), Term::Constant(code)]) => {
                        Term::Not(Term::Is(cell, code).into())
                    }
                    (_, sides) => Term::Compare(comparison, sides.into()),
                }
            }
            _ => match self.term(formula) {
                term if truth => term,
                Term::Is(cell, 1) => Term::Is(cell, 0),
                Term::Constant(code) => Term::Constant(1 - code),
                term => Term::Not(term.into()),
            },
        }
    }

    /// Whether `expr` is a number that the zone may bear on.
    pub fn is_time(&self, expr: &Expr) -> bool {
        self.is_timed(expr) && expr.sort() == Sort::Int
    }

    pub fn time(&mut self, expr: &Expr) -> Time {
        let whole = |term| Time::Sum([].into(), term);
        match expr.kind() {
            _ if !self.is_timed(expr) => whole(self.term(expr)),
            Kind::Var(var) => match self.name(var) {
                Some(Name::Time(clock)) => Time::Of(clock),
                Some(Name::NextTime(clock, reading)) => Time::Next(clock, reading),
                _ => unreachable!("it is timed"),
            },
            Kind::Add(..) | Kind::Sub(..) | Kind::ByConstant(Arithmetic::Times, ..) => {
                let Some(sum) = Linear::of(expr) else { return whole(unsuited(expr, "is too large")) };
                let (timed, data): (Vec<_>, Vec<_>) = sum.terms.into_iter().partition(|(atom, _)| self.is_timed(atom));
                let data = data.into_iter().map(|(atom, factor)| atom.by_constant(Arithmetic::Times, factor));
                let rest = self.term(&data.fold(Expr::int(sum.constant), Expr::plus));
                Time::Sum(timed.iter().map(|(atom, factor)| (self.time(atom), *factor)).collect(), rest)
            }
            Kind::If(condition, then, otherwise) => {
                Time::Element(0, self.term(condition), [self.time(otherwise), self.time(then)].into())
            }
            Kind::Apply(Function::Element(first), operands) => {
                Time::Element(*first, self.term(&operands[0]), operands[1..].iter().map(|it| self.time(it)).collect())
            }
            Kind::Let(var, value, body) => self.time(&body.replace(var, value)),
            Kind::Apply(Function::Extreme(_) | Function::Abs | Function::Result(..), _) => match expr.expanded() {
                Some(plain) => self.time(&plain),
                None => whole(self.term(expr)),
            },
            _ => whole(self.term(expr)),
        }
    }

    fn call(&mut self, routine: &Routine, output: &Output, operands: &[Expr]) -> Term {
        let (parameters, written) = (routine.parameters(), assigned(routine.statements()));
        let is_in_place = |(parameter, operand): (&Var, &Expr)| {
            let is_state = !self.names.contains_key(parameter) && self.layout.place(parameter).is_some();
            is_state
                && parameter.frame() == Frame::CURRENT
                && operand.as_var() == Some(parameter)
                && !written.contains(parameter)
        };
        let key = (routine.clone(), Vec::from_iter(parameters.iter().zip(operands).map(is_in_place)));
        if !self.compiled.contains_key(&key) {
            let cells = Vec::from_iter(key.1.iter().map(|is_in_place| (!is_in_place).then(|| self.new_cell())));
            let own = parameters.iter().zip(&cells).filter_map(|(var, cell)| Some((var.clone(), Name::Cell((*cell)?))));
            let outer = std::mem::replace(&mut self.names, own.collect());
            let body = self.block(routine.statements());
            self.names = outer;
            self.routines.push(body);
            self.compiled.insert(key.clone(), (self.routines.len() - 1, cells));
        }
        let (position, cells) = self.compiled[&key].clone();
        let result = match output {
            Output::Fault => None,
            Output::Value(var) => match parameters.binary_search(var) {
                Ok(nth) if cells[nth].is_none() => return self.term(&operands[nth]),
                Ok(nth) => cells[nth],
                Err(_) => return unsuited(&var.into(), "has no value in a state"),
            },
        };
        let arguments = cells.iter().zip(operands).filter_map(|(cell, operand)| Some(((*cell)?, self.term(operand))));
        Term::Call(Call { routine: position, arguments: arguments.collect(), result }.into())
    }
}

pub(super) fn unsuited(expr: &Expr, why: &str) -> Term {
    Term::Unsuited(format!("`{}` {why}", crate::logic::shorten(&expr.to_string(), 60)).into())
}
