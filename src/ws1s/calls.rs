//! Predicates and macros. A body is translated at its first call, and later calls rename its variables.
//!
//! In MONA a default restriction reaches the parameter of a predicate if the argument is a variable, but not if it is a
//! term. The first call decides this for all later ones whose arguments were introduced in the same order. Files for
//! `m2l-str` depend on that without knowing it, so where there are defaults, each such order has its own instance.

use std::cell::RefCell;
use std::rc::Rc;

use super::predicate::{Instance, Parameter, Passed, Pattern, Predicate};
use super::scope::{Elaborator, Outcome, Symbol, check_distinct, sort_of};
use super::truth::Truth;
use crate::solver::automata::formula::{Formula, Replacement, Sort, Var};
use crate::source::Diagnostic;
use crate::syntax::mona::{Binary, Binding, Callable, Expr, ExprKind, Name};

struct Argument {
    var: Var,
    restriction: Formula,
    /// Says that `var` is the argument, unless it is a variable already.
    equation: Option<Formula>,
}

#[derive(Default)]
struct Definitions {
    vars: Vec<Var>,
    equations: Vec<Formula>,
}

impl<'a> Elaborator<'a> {
    pub fn define(
        &mut self,
        callable: Callable,
        name: &Name,
        parameters: &'a [Binding],
        body: &'a Expr,
    ) -> Outcome<()> {
        check_distinct(parameters.iter().map(|binding| &binding.name))?;
        let declaration = self.declaration;
        let predicate = Rc::new(Predicate {
            is_macro: callable == Callable::Macro,
            parameters,
            body,
            declaration,
            instances: RefCell::default(),
        });
        self.predicates.push(predicate.clone());
        self.declare(name, Symbol::Predicate(predicate))
    }

    /// Finds the errors in predicates that nothing has called.
    pub fn check_uncalled(&mut self) -> Outcome<()> {
        for predicate in std::mem::take(&mut self.predicates) {
            if predicate.instances.borrow().is_empty() {
                let pattern = predicate.parameters.iter().map(|_| (self.formulas.fresh(Sort::Flag), Passed::Variable));
                let pattern = pattern.collect();
                self.instance(&predicate, pattern)?;
            }
        }
        Ok(())
    }

    pub fn call(&mut self, name: &Name, arguments: &[Expr]) -> Outcome<Truth> {
        let predicate = self.callee(name, arguments.len())?;
        let given = predicate.parameters.iter().zip(arguments);
        let given = given.map(|(binding, argument)| self.argument(argument, sort_of(binding.order)));
        let (arguments, pattern): (Vec<_>, Pattern) = given.collect::<Outcome<_>>()?;
        let are_names: Vec<_> =
            pattern.iter().map(|&(_, passed)| predicate.is_macro || passed != Passed::Term).collect();
        let instance = self.instance(&predicate, pattern)?;
        let mut body = instance.body.clone();
        // Outside the restrictions of the body, a term makes a predicate false, and a mere name makes it don't-care.
        let (mut terms, mut names, mut restrictions) = (Definitions::default(), Definitions::default(), Vec::new());
        for ((parameter, argument), is_name) in instance.parameters.iter().zip(arguments).zip(are_names) {
            if let Some(equation) = argument.equation {
                let definitions = if is_name { &mut names } else { &mut terms };
                definitions.vars.push(argument.var);
                definitions.equations.push(equation);
            }
            body = body.map(|formula| self.renamed(formula, parameter.var, argument.var));
            match parameter.used {
                Some(used) => {
                    let restriction = Replacement::Flag(argument.restriction);
                    body = body.map(|formula| self.formulas.substitute(formula, used, &restriction));
                }
                None => restrictions.push(argument.restriction),
            }
        }
        body = body.map(|formula| {
            if !names.vars.iter().any(|&var| formula.mentions(var)) {
                return formula.clone();
            }
            let defined = self.formulas.and(names.equations.iter().chain([formula]).cloned());
            self.formulas.exists_all(&names.vars, defined)
        });
        if predicate.is_macro {
            return Ok(body);
        }
        restrictions.push(body.defined);
        terms.equations.push(body.value);
        let body = Truth::new(self.formulas.and(restrictions), self.formulas.and(terms.equations));
        Ok(self.exists(&terms.vars, body))
    }

    fn callee(&self, name: &Name, given: usize) -> Outcome<Rc<Predicate<'a>>> {
        let error = |problem: String| Err(Diagnostic::error(format!("`{}` {problem}", name.text)).at(name.span));
        match self.lookup(name)? {
            Symbol::Predicate(predicate) if predicate.declaration == self.declaration => {
                error("cannot be used in its own definition".to_string())
            }
            Symbol::Predicate(predicate) => match predicate.parameters.len() {
                wanted if wanted == given => Ok(predicate.clone()),
                1 => error(format!("takes 1 argument, not {given}")),
                wanted => error(format!("takes {wanted} arguments, not {given}")),
            },
            _ => error("is not a predicate".to_string()),
        }
    }

    fn argument(&mut self, mut expr: &Expr, sort: Sort) -> Outcome<(Argument, (Var, Passed))> {
        while let ExprKind::Binary(Binary::Plus | Binary::Minus, moved, distance) = &expr.kind
            && self.constant(distance) == Ok(0)
        {
            expr = moved;
        }
        let symbol = if let ExprKind::Name(name) = &expr.kind { Some(self.lookup(name)?.clone()) } else { None };
        let named = match symbol {
            Some(Symbol::Variable(var, restriction)) if var.sort() == sort => match self.passed.get(&var).copied() {
                Some(Passed::Term) => Some((var, Passed::Term)),
                passed => {
                    let argument = Argument { var, restriction, equation: None };
                    return Ok((argument, (var, passed.unwrap_or(Passed::Variable))));
                }
            },
            Some(Symbol::Positions(end)) if sort == Sort::Set => Some((end, Passed::Variable)),
            _ => None,
        };
        let var = self.formulas.fresh(sort);
        let Truth { defined, value, .. } = self.equation(var, expr)?;
        Ok((Argument { var, restriction: defined, equation: Some(value) }, named.unwrap_or((var, Passed::Term))))
    }

    fn instance(&mut self, predicate: &Predicate<'a>, pattern: Pattern) -> Outcome<Rc<Instance>> {
        let suits = |instance: &&Rc<Instance>| {
            let passed_alike = || pattern.iter().zip(&instance.first_call).all(|(one, other)| one.1 == other.1);
            self.defaults.is_empty()
                || (ranks(&pattern, &instance.globals) == ranks(&instance.first_call, &instance.globals)
                    && (!predicate.is_macro || passed_alike()))
        };
        let instances = predicate.instances.borrow();
        if let Some(instance) = instances.iter().find(suits) {
            return Ok(instance.clone());
        }
        // The orders can be exponentially many. Past the limit on work no answer is given, so any instance will do.
        if let (Some(first), Err(_)) = (instances.first(), self.formulas.spend(instances.len() as u64)) {
            return Ok(first.clone());
        }
        drop(instances);
        let instance = Rc::new(self.in_declaration(predicate.declaration, |this| this.translate(predicate, pattern))?);
        predicate.instances.borrow_mut().push(instance.clone());
        Ok(instance)
    }

    fn translate(&mut self, predicate: &Predicate<'a>, pattern: Pattern) -> Outcome<Instance> {
        let mut by_age: Vec<usize> = (0..pattern.len()).collect();
        by_age.sort_by_key(|&index| pattern[index].0);
        let mut vars = vec![self.length; pattern.len()];
        for index in by_age {
            vars[index] = self.formulas.fresh(sort_of(predicate.parameters[index].order));
        }
        let mut parameters = Vec::new();
        for ((binding, &var), &(_, passed)) in predicate.parameters.iter().zip(&vars).zip(&pattern) {
            let used = predicate.is_macro.then(|| self.formulas.fresh(Sort::Flag));
            let restriction = match (self.own_restriction(var, binding)?, used) {
                (_, Some(used)) => self.formulas.flag(used),
                (Some(own), None) => own,
                (None, None) if passed == Passed::Variable => self.default_restriction(var),
                (None, None) => Formula::constant(true),
            };
            if passed != Passed::Variable && !self.defaults.is_empty() {
                self.passed.insert(var, if predicate.is_macro { passed } else { Passed::Named });
            }
            self.bind(&binding.name, Symbol::Variable(var, restriction));
            parameters.push(Parameter { var, used });
        }
        let body = self.formula(predicate.body)?;
        let oldest = vars.iter().min().copied();
        let globals = body.value.vars.iter().copied().filter(|&var| Some(var) < oldest).collect();
        Ok(Instance { first_call: pattern, parameters, body, globals })
    }
}

/// How many of the arguments and of the `globals` are older than each argument.
fn ranks(pattern: &Pattern, globals: &[Var]) -> Vec<(usize, usize)> {
    let older = |&(var, _): &(Var, Passed)| {
        (pattern.iter().filter(|(other, _)| *other < var).count(), globals.iter().filter(|&&other| other < var).count())
    };
    pattern.iter().map(older).collect()
}
