//! Compiling statements, and effects that are formulas.

use super::code::{Block, Code, Guard, Operand, Reading, Target, Term};
use super::layout::{Place, codes_of};
use super::terms::{Compiler, Name, unsuited};
use crate::logic::{Expr, Function, Hazard, Kind, Statement, Var, VarId};

impl Compiler<'_> {
    pub fn block(&mut self, statements: &[Statement]) -> Block {
        statements.iter().flat_map(|statement| self.statement(statement)).collect()
    }

    pub fn require(&mut self, formula: &Expr) -> Code {
        Code::Require(self.guard(formula, true))
    }

    fn statement(&mut self, statement: &Statement) -> Vec<Code> {
        vec![match statement {
            Statement::Assign(pairs) => self.assignment(pairs),
            Statement::Choose(var, ends) => return self.choice(var, ends.as_ref()),
            Statement::Assume(condition) => self.require(condition),
            Statement::Check(Hazard { when, fault }) => Code::Check(Box::new([self.term(when), self.term(fault)])),
            Statement::If(condition, then, otherwise) => {
                Code::If(self.term(condition), self.block(then), self.block(otherwise))
            }
            Statement::While(condition, body) => Code::While(self.term(condition), self.block(body)),
            Statement::Call(_, body) => Code::Call(self.block(body)),
            Statement::Return => Code::Return,
        }]
    }

    /// A local variable gets its place where it is first stored to.
    fn declare(&mut self, var: &Var, is_timed: bool) {
        if self.name(var).is_none() {
            let name =
                if is_timed || var.ty().is_real() { Name::Time(self.new_time()) } else { Name::Cell(self.new_cell()) };
            self.names.insert(var.clone(), name);
        }
    }

    fn assignment(&mut self, pairs: &[(Expr, Expr)]) -> Code {
        let mut stores = Vec::new();
        for (target, value) in pairs {
            let places = target.places();
            if places.iter().all(|var| self.idle.contains(var) && self.name(var).is_none()) {
                continue;
            }
            places.iter().for_each(|var| self.declare(var, self.is_time(value)));
            let is_timed = places.iter().any(|var| matches!(self.name(var), Some(Name::Time(_))));
            let value = if is_timed { Operand::Time(self.time(value)) } else { Operand::Code(self.term(value)) };
            stores.push((self.target(target), value));
        }
        match &stores[..] {
            [(Target::Cell(cell), Operand::Code(value))] => Code::Store(*cell, value.clone()),
            _ => Code::Assign(stores.into()),
        }
    }

    fn target(&mut self, target: &Expr) -> Target {
        match target.kind() {
            Kind::If(condition, then, otherwise) => {
                Target::Element(0, self.term(condition), [self.target(otherwise), self.target(then)].into())
            }
            Kind::Apply(Function::Element(first), operands) => Target::Element(
                *first,
                self.term(&operands[0]),
                operands[1..].iter().map(|it| self.target(it)).collect(),
            ),
            _ => match target.as_var().and_then(|var| self.name(var)) {
                Some(Name::Cell(cell)) => Target::Cell(cell),
                Some(Name::Time(clock)) => Target::Time(clock),
                _ => unreachable!("a target is a declared variable"),
            },
        }
    }

    fn reading(&self, var: &Var) -> Reading {
        if let Some(Place::Zone(clock)) = self.layout.place(var) { self.layout.reading(clock) } else { Reading::Clock }
    }

    fn choice(&mut self, var: &Var, ends: Option<&(Expr, Expr)>) -> Vec<Code> {
        self.declare(var, ends.is_some_and(|(low, high)| self.is_time(low) || self.is_time(high)));
        match (self.name(var), ends) {
            (Some(Name::Cell(_)), _) if var.ty().is_real() => {
                vec![Code::Require(Guard::Data(unsuited(&var.into(), "can take too many values")))]
            }
            (Some(Name::Cell(cell)), Some((low, high))) => {
                vec![Code::Choose(cell, Box::new([self.term(low), self.term(high)]))]
            }
            (Some(Name::Cell(cell)), None) => {
                vec![Code::Choose(cell, Box::new(<[i64; 2]>::from(codes_of(var.ty())).map(Term::Constant)))]
            }
            _ => {
                let (chosen, clock) = (Var::new(VarId::Auxiliary(0), var.name(), var.ty().clone()), self.new_time());
                let value = Expr::from(&chosen);
                let within = ends.map(|(low, high)| {
                    Expr::and([low.clone().at_most(value.clone()), value.clone().at_most(high.clone())])
                });
                self.binding(&chosen, Name::NextTime(clock, self.reading(var)), |it| {
                    let within = it.require(&Expr::and(within));
                    vec![Code::ForgetTime(clock), within, it.assignment(&[(var.into(), value)])]
                })
            }
        }
    }

    /// Gives the variables in `writes` each choice of next values that `effect` allows.
    pub fn effect<'v>(&mut self, effect: &Expr, writes: impl Iterator<Item = &'v Var>) -> Vec<Code> {
        let (mut codes, mut stores) = (Vec::new(), Vec::new());
        for var in writes.filter(|var| !self.idle.contains(var)) {
            let name = if let Some(Place::Zone(_)) = self.layout.place(var) {
                let clock = self.new_time();
                codes.push(Code::ForgetTime(clock));
                Name::NextTime(clock, self.reading(var))
            } else {
                let cell = self.new_cell();
                codes.push(Code::Require(Guard::Forget(cell)));
                Name::Next(cell)
            };
            self.names.insert(var.primed(), name);
            stores.push((Expr::from(var), Expr::from(&var.primed())));
        }
        let is_kept = |conjunct: &&Expr| conjunct.unprimed_variables().is_disjoint(self.idle);
        let kept = Expr::and(effect.conjuncts().iter().filter(is_kept).cloned());
        codes.extend([self.require(&kept), self.assignment(&stores)]);
        codes
    }
}
