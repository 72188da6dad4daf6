//! Statements, and running them on concrete values.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::execution::{Execution, LAZY_WORK};
use super::function::position;
use super::{EvalError, Expr, Function, Kind, Sort, Valuation, Value, Var};

/// A routine that runs more statements than this is taken not to end.
pub const MOST_STATEMENTS: u64 = 1_000_000;

pub type Block = Arc<[Statement]>;

/// A variable that is no part of the state is a local one, and is assigned before it is read.
#[derive(Clone, Debug)]
pub enum Statement {
    /// Targets and their values, all read before any is stored. A target is a variable, or an element or an `if` of targets.
    Assign(Vec<(Expr, Expr)>),
    /// Any number between the two ends, or without them any Boolean or label.
    Choose(Var, Option<(Expr, Expr)>),
    /// Where it is false, there is no such step.
    Assume(Expr),
    Check(Hazard),
    If(Expr, Block, Block),
    While(Expr, Block),
    /// The body of a function of that name. It makes no choice and no assumption.
    Call(Arc<str>, Block),
    /// Leaves the innermost call.
    Return,
}

/// Where `when` holds, a fault occurs. `fault` is its number, from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Hazard {
    pub when: Expr,
    pub fault: Expr,
}

impl Statement {
    pub fn assign(target: impl Into<Expr>, value: Expr) -> Statement {
        Statement::Assign(vec![(target.into(), value)])
    }

    /// Calls `visit` on this statement and on all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        let inner = match self {
            Statement::If(_, then, otherwise) => [&then[..], otherwise],
            Statement::While(_, body) | Statement::Call(_, body) => [&body[..], &[]],
            _ => return,
        };
        inner.into_iter().flatten().for_each(|statement| statement.walk(visit));
    }

    /// Those of this statement itself, its targets included.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Statement::Assign(pairs) => pairs.iter().flat_map(|(target, value)| [target, value]).collect(),
            Statement::Choose(_, ends) => ends.iter().flat_map(|(low, high)| [low, high]).collect(),
            Statement::Check(Hazard { when, fault }) => vec![when, fault],
            Statement::Assume(condition) | Statement::If(condition, ..) | Statement::While(condition, _) => {
                vec![condition]
            }
            Statement::Call(..) | Statement::Return => Vec::new(),
        }
    }
}

impl Expr {
    /// The variables that a store to this target may change.
    pub fn places(&self) -> Vec<&Var> {
        match self.kind() {
            Kind::Var(var) => vec![var],
            _ => self.operands().skip(1).flat_map(Expr::places).collect(),
        }
    }
}

/// The variables that `statements` may change, local ones included.
pub fn assigned(statements: &[Statement]) -> BTreeSet<Var> {
    let mut found = BTreeSet::new();
    let mut note = |statement: &Statement| match statement {
        Statement::Assign(pairs) => found.extend(pairs.iter().flat_map(|(target, _)| target.places()).cloned()),
        Statement::Choose(var, _) => drop(found.insert(var.clone())),
        _ => {}
    };
    statements.iter().for_each(|statement| statement.walk(&mut note));
    found
}

/// A call as a function of the variables that it mentions. Two are equal only if they are the same.
#[derive(Clone)]
pub struct Routine(Arc<Body>);

struct Body {
    name: Arc<str>,
    parameters: Vec<Var>,
    statements: Block,
    execution: OnceLock<Option<Execution>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    /// What the variable holds at the end, or at the fault.
    Value(Var),
    /// The number of the fault, or 0.
    Fault,
}

impl Output {
    pub(super) fn sort(&self) -> Sort {
        if let Output::Value(var) = self { var.ty().sort() } else { Sort::Int }
    }
}

impl Routine {
    pub fn new(name: Arc<str>, statements: Block) -> Routine {
        let mut parameters = BTreeSet::new();
        let mut note = |it: &Statement| parameters.extend(it.expressions().into_iter().flat_map(Expr::free_variables));
        statements.iter().for_each(|statement| statement.walk(&mut note));
        let parameters = Vec::from_iter(parameters);
        Routine(Arc::new(Body { name, parameters, statements, execution: OnceLock::new() }))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn parameters(&self) -> &[Var] {
        &self.0.parameters
    }

    pub fn statements(&self) -> &Block {
        &self.0.statements
    }

    pub(super) fn value(&self, output: &Output, arguments: &[Value]) -> Result<Value, EvalError> {
        let mut values: Valuation = self.parameters().iter().cloned().zip(arguments.iter().cloned()).collect();
        let ending = run(self.statements(), &mut values, &mut 0)?;
        Ok(match (output, ending) {
            (Output::Value(var), _) => values[var].clone(),
            (Output::Fault, Ending::Fault(number)) => number,
            (Output::Fault, _) => Value::Int(0),
        })
    }

    /// It equals the result wherever there is no fault.
    pub(super) fn expanded(&self, output: &Output, arguments: &[Expr]) -> Option<Expr> {
        let execution = self.0.execution.get_or_init(|| Execution::of_call(self.statements(), LAZY_WORK)).as_ref()?;
        let term = match output {
            Output::Value(var) => execution.value(var),
            Output::Fault => execution.fault(),
        };
        Some(term.substitute(&|var| Some(arguments[self.parameters().binary_search(var).ok()?].clone())))
    }
}

impl PartialEq for Routine {
    fn eq(&self, other: &Routine) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Routine {}

impl Hash for Routine {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for Routine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

enum Ending {
    Through,
    Returned,
    Fault(Value),
}

fn run(statements: &[Statement], values: &mut Valuation, count: &mut u64) -> Result<Ending, EvalError> {
    let mut rest = statements;
    while let Some((statement, after)) = rest.split_first() {
        *count += 1;
        let ending = match statement {
            _ if *count > MOST_STATEMENTS => return Err(EvalError::Endless),
            Statement::Assign(pairs) => {
                let stores = pairs.iter().map(|(target, value)| Ok((place(target, values)?, value.evaluate(values)?)));
                let stores: Result<Vec<_>, EvalError> = stores.collect();
                values.extend(stores?);
                Ending::Through
            }
            Statement::Check(Hazard { when, fault }) if when.holds(values)? => Ending::Fault(fault.evaluate(values)?),
            Statement::If(condition, then, otherwise) => {
                run(if condition.holds(values)? { then } else { otherwise }, values, count)?
            }
            Statement::While(condition, body) if condition.holds(values)? => match run(body, values, count)? {
                Ending::Through => continue,
                ending => ending,
            },
            Statement::Call(_, body) => match run(body, values, count)? {
                Ending::Returned => Ending::Through,
                ending => ending,
            },
            Statement::Return => Ending::Returned,
            Statement::Check(_) | Statement::While(..) => Ending::Through,
            Statement::Choose(..) | Statement::Assume(_) => unreachable!("a call has neither"),
        };
        if !matches!(ending, Ending::Through) {
            return Ok(ending);
        }
        rest = after;
    }
    Ok(Ending::Through)
}

fn place(target: &Expr, values: &Valuation) -> Result<Var, EvalError> {
    match target.kind() {
        Kind::Var(var) => Ok(var.clone()),
        Kind::If(condition, then, otherwise) => place(if condition.holds(values)? { then } else { otherwise }, values),
        Kind::Apply(Function::Element(first), operands) => {
            let index = operands[0].evaluate(values)?.as_int().expect("an index is whole");
            place(&operands[1 + position(index, *first, operands.len() - 1)], values)
        }
        _ => unreachable!("nothing else is a target"),
    }
}
