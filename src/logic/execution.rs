//! From statements to formulas about the state in which they start.
//!
//! A value that grows large gets a name, so the formulas are as large as the statements and no larger.

use super::variable::Sort;
use std::collections::{BTreeMap, BTreeSet};

use super::{Block, Expr, Function, Hazard, Kind, Output, Quantifier, Routine, Statement, Type, Var, VarId, assigned};

const LARGEST_UNNAMED: u64 = 24;
/// Symbols that one call may come to before it is left as a function of its own.
const EAGER_WORK: u64 = 3_000;
/// The same once a solver has asked for that function's expansion.
pub(super) const LAZY_WORK: u64 = 100_000;
/// Above the number of every other bound variable.
const FIRST_NAME: u32 = 1 << 26;

/// The variables that were assigned so far.
type Values = BTreeMap<Var, Expr>;

enum Event {
    Assume(Expr),
    Check(Hazard),
    Branch(Expr, Vec<Event>, Vec<Event>),
}

/// What some statements do.
#[derive(Default)]
struct Flow {
    events: Vec<Event>,
    /// At their end. `None` if they always return.
    onward: Option<Values>,
    /// When they return, and with what.
    exit: Option<(Expr, Values)>,
}

/// The work is used up, as it is by any loop whose bound the types do not give.
struct TooLong;

/// A named value that is made from an unknown number.
struct Choice {
    name: Var,
    unknown: Var,
    /// No greater unknown gives another value.
    most: Option<i64>,
}

#[derive(Default)]
struct Executor {
    /// Each may mention earlier ones.
    names: Vec<(Var, Expr)>,
    choices: Vec<Choice>,
    /// Inside a call, the symbols that are left for it.
    work: Option<u64>,
}

pub struct Execution {
    executor: Executor,
    events: Vec<Event>,
    values: Values,
}

impl Execution {
    pub fn of(statements: &[Statement]) -> Execution {
        Executor::default().finish(statements).expect("every loop stands in a call")
    }

    pub(super) fn of_call(body: &Block, work: u64) -> Option<Execution> {
        Executor { work: Some(work), ..Executor::default() }.finish(&[Statement::Call("".into(), body.clone())])
    }

    /// What `var` holds at the end, if there is no fault and no choice.
    pub fn value(&self, var: &Var) -> Expr {
        self.closed(self.values.get(var).cloned().unwrap_or_else(|| var.into()), &Values::new())
    }

    /// The number of the first fault, or 0, if there is no choice.
    pub fn fault(&self) -> Expr {
        self.closed(first_fault(&self.events, Expr::int(0)), &Values::new())
    }

    /// That some choices lead to a fault.
    pub fn can_fault(&self) -> Expr {
        self.closed(faults(&self.events), &Values::new())
    }

    /// That some choices lead to the fault with this number.
    pub fn can_fault_with(&self, number: Expr) -> Expr {
        self.closed(first_fault(&self.events, Expr::int(0)).equals(number), &Values::new())
    }

    /// That the statements can end without a fault, and with the next values in `writes`.
    pub fn effect(&self, writes: &BTreeSet<Var>) -> Expr {
        // A chosen value that some variable ends with needs no quantifier.
        let mut kept = Values::new();
        for (var, value) in writes.iter().filter_map(|var| Some((var, self.values.get(var)?.as_var()?))) {
            if self.executor.choices.iter().any(|choice| choice.name == *value)
                && (value.ty().is_real() || !var.ty().is_real())
            {
                kept.entry(value.clone()).or_insert_with(|| Expr::from(&var.primed()));
            }
        }
        let next =
            |var: &Var| var.becomes(Expr::bool(true), self.values.get(var).cloned().unwrap_or_else(|| var.into()));
        let whole = Expr::and([succeeds(&self.events)].into_iter().chain(writes.iter().map(next)));
        let whole = whole.substitute(&|var| kept.get(var).cloned());
        self.closed(whole, &kept)
    }

    /// `body` under the names and the choices that it needs. Each conjunct stands as far out as it can, so that a bad
    /// choice is seen before the next is made.
    fn closed(&self, body: Expr, kept: &Values) -> Expr {
        let parts = if body.sort() == Sort::Bool { body.conjuncts().to_vec() } else { vec![body.clone()] };
        let mut by_last_name: BTreeMap<Option<Var>, Vec<Expr>> = BTreeMap::new();
        for part in parts {
            by_last_name.entry(part.free_variables().into_iter().rfind(is_name)).or_default().push(part);
        }
        let joined = |own: Option<Vec<Expr>>, inner: Option<Expr>| {
            let mut parts: Vec<Expr> = own.into_iter().flatten().chain(inner).collect();
            if parts.len() == 1 { parts.remove(0) } else { Expr::and(parts) }
        };
        let (mut needed, mut inner) = (body.free_variables(), None);
        for (name, value) in self.executor.names.iter().rev() {
            if !needed.contains(name) {
                continue;
            }
            let value = value.substitute(&|var| kept.get(var).cloned());
            needed.extend(value.free_variables());
            let mut body = Expr::named(name.clone(), value, joined(by_last_name.remove(&Some(name.clone())), inner));
            if let Some(Choice { unknown, most, .. }) = self.executor.choices.iter().find(|it| it.name == *name) {
                let few = most.map(|most| Expr::from(unknown).at_most(Expr::int(most)));
                body = Expr::quantified(Quantifier::Exists, unknown.clone(), Expr::and(few.into_iter().chain([body])));
            }
            inner = Some(body);
        }
        joined(by_last_name.remove(&None), inner)
    }
}

pub(super) fn is_name(var: &Var) -> bool {
    matches!(var.id(), VarId::Bound(FIRST_NAME..))
}

fn succeeds(events: &[Event]) -> Expr {
    Expr::and(events.iter().map(|event| match event {
        Event::Assume(condition) => condition.clone(),
        Event::Check(hazard) => hazard.when.negated(),
        Event::Branch(condition, then, otherwise) => {
            Expr::and([condition.clone().implies(succeeds(then)), condition.negated().implies(succeeds(otherwise))])
        }
    }))
}

/// After a fault it does not matter whether a later assumption holds, nor whether there is a later fault.
fn faults(events: &[Event]) -> Expr {
    events.iter().rev().fold(Expr::bool(false), |later, event| match event {
        Event::Assume(condition) => Expr::and([condition.clone(), later]),
        Event::Check(hazard) => Expr::or([hazard.when.clone(), later]),
        Event::Branch(condition, then, otherwise) => Expr::or([
            Expr::and([condition.clone(), faults(then)]),
            Expr::and([condition.negated(), faults(otherwise)]),
            Expr::and([assumptions(std::slice::from_ref(event)), later]),
        ]),
    })
}

fn assumptions(events: &[Event]) -> Expr {
    Expr::and(events.iter().map(|event| match event {
        Event::Assume(condition) => condition.clone(),
        Event::Check(_) => Expr::bool(true),
        Event::Branch(condition, then, otherwise) => {
            Expr::if_else(condition.clone(), assumptions(then), assumptions(otherwise))
        }
    }))
}

fn first_fault(events: &[Event], none: Expr) -> Expr {
    events.iter().rev().fold(none, |later, event| match event {
        Event::Assume(condition) => Expr::if_else(condition.clone(), later, Expr::int(0)),
        Event::Check(Hazard { when, fault }) => Expr::if_else(when.clone(), fault.clone(), later),
        Event::Branch(condition, then, otherwise) => {
            let own =
                Expr::if_else(condition.clone(), first_fault(then, Expr::int(0)), first_fault(otherwise, Expr::int(0)));
            let event = std::slice::from_ref(event);
            Expr::if_else(succeeds(event), later, own)
        }
    })
}

impl Executor {
    fn finish(mut self, statements: &[Statement]) -> Option<Execution> {
        let Flow { events, onward, .. } = self.block(statements, Values::new()).ok()?;
        Some(Execution { executor: self, events, values: onward.unwrap_or_default() })
    }

    fn fresh(&self, name: &str, ty: Type) -> Var {
        let bare = name.rsplit('.').next().unwrap_or(name).split(['[', '(']).next().unwrap_or(name);
        let number = self.names.len() + self.choices.len();
        Var::new(VarId::Bound(FIRST_NAME + number as u32), format!("{bare}_{}", number + 1), ty)
    }

    fn small(&mut self, name: &str, value: Expr) -> Result<Expr, TooLong> {
        self.work = self.work.map(|left| left.checked_sub(value.size()).ok_or(TooLong)).transpose()?;
        if value.size() <= LARGEST_UNNAMED || value.is_table() {
            return Ok(value);
        }
        let var = self.fresh(name, value.inferred_type());
        self.names.push((var.clone(), value));
        Ok(Expr::from(&var))
    }

    fn condition(&mut self, condition: &Expr, values: &Values) -> Result<Expr, TooLong> {
        self.small("test", read(condition, values).by_types())
    }

    fn block(&mut self, statements: &[Statement], values: Values) -> Result<Flow, TooLong> {
        let mut flow = Flow { onward: Some(values), ..Flow::default() };
        for statement in statements {
            let Some(values) = flow.onward.take() else { break };
            let next = self.statement(statement, values)?;
            flow = self.sequence(flow, next)?;
        }
        Ok(flow)
    }

    fn sequence(&mut self, mut first: Flow, mut second: Flow) -> Result<Flow, TooLong> {
        let Some((returned, values)) = first.exit else {
            first.events.append(&mut second.events);
            return Ok(Flow { events: first.events, ..second });
        };
        first
            .events
            .extend((!second.events.is_empty()).then(|| Event::Branch(returned.clone(), Vec::new(), second.events)));
        let exit = match second.exit {
            None => (returned, values),
            Some((later, others)) => {
                let values = self.merged(&returned, values, others)?;
                (self.small("returned", Expr::or([returned, later]))?, values)
            }
        };
        Ok(Flow { events: first.events, onward: second.onward, exit: Some(exit) })
    }

    fn statement(&mut self, statement: &Statement, mut values: Values) -> Result<Flow, TooLong> {
        let event = match statement {
            Statement::Assign(pairs) => {
                let before = if pairs.len() > 1 { values.clone() } else { Values::new() };
                for (target, value) in pairs {
                    let source = if pairs.len() > 1 { &before } else { &values };
                    let name = target.places().first().map_or("value", |var| var.name());
                    let value = self.small(name, read(value, source))?;
                    let mut stores = Vec::new();
                    self.stores(target, Expr::bool(true), source, &mut stores)?;
                    for (var, when) in stores {
                        let old = values.get(&var).cloned().unwrap_or_else(|| Expr::from(&var));
                        let new = self.small(var.name(), Expr::if_else(when, value.clone(), old))?;
                        values.insert(var, new);
                    }
                }
                None
            }
            Statement::Choose(var, ends) => self.choose(var, ends.as_ref(), &mut values)?,
            Statement::Assume(condition) => Some(Event::Assume(read(condition, &values))),
            Statement::Check(Hazard { when, fault }) => {
                let when = self.condition(when, &values)?;
                (when.as_bool() != Some(false)).then(|| Event::Check(Hazard { when, fault: read(fault, &values) }))
            }
            Statement::If(condition, then, otherwise) => {
                let condition = self.condition(condition, &values)?;
                return self.branch(condition, values, |this, values| this.block(then, values), otherwise);
            }
            Statement::While(condition, body) => return self.repeat(condition, body, values),
            Statement::Call(name, body) => return self.call(name, body, values),
            Statement::Return => return Ok(Flow { exit: Some((Expr::bool(true), values)), ..Flow::default() }),
        };
        Ok(Flow { events: Vec::from_iter(event), onward: Some(values), exit: None })
    }

    /// Gathers each variable that `target` may be, with the condition for it.
    fn stores(
        &mut self,
        target: &Expr,
        when: Expr,
        values: &Values,
        found: &mut Vec<(Var, Expr)>,
    ) -> Result<(), TooLong> {
        let cases: Vec<(Expr, &Expr)> = match target.kind() {
            _ if when.as_bool() == Some(false) => return Ok(()),
            Kind::Var(var) => {
                found.push((var.clone(), when));
                return Ok(());
            }
            Kind::If(condition, then, otherwise) => {
                let condition = self.condition(condition, values)?;
                vec![(condition.clone(), then), (!condition, otherwise)]
            }
            Kind::Apply(Function::Element(first), operands) => {
                let index = self.small("index", read(&operands[0], values))?;
                let is = |value| index.clone().equals(Expr::int(value)).by_types();
                (*first..).map(is).zip(&operands[1..]).collect()
            }
            _ => unreachable!("nothing else is a target"),
        };
        cases.into_iter().try_for_each(|(own, inner)| self.stores(inner, Expr::and([when.clone(), own]), values, found))
    }

    fn choose(
        &mut self,
        var: &Var,
        ends: Option<&(Expr, Expr)>,
        values: &mut Values,
    ) -> Result<Option<Event>, TooLong> {
        let unknown = self.fresh("choice", if var.ty().is_real() { Type::Time } else { Type::Nat });
        self.choices.push(Choice { name: unknown.clone(), unknown: unknown.clone(), most: None });
        let (ty, value, ends) = match ends {
            Some((low, high)) => {
                let (low, high) = (self.small("low", read(low, values))?, self.small("high", read(high, values))?);
                let value = low.clone().plus((&unknown).into());
                (value.inferred_type(), value, Some((low, high)))
            }
            None => {
                let all = var.ty().values(usize::MAX).expect("a choice without ends is finite");
                (var.ty().clone(), Expr::from(&unknown).select(0, all.iter().map(Expr::from)), None)
            }
        };
        let chosen = self.fresh(var.name(), ty);
        self.names.push((chosen.clone(), value));
        let most = match &ends {
            Some((low, high)) => high.clone().minus(low.clone()).interval().high(),
            None => var.ty().values(usize::MAX).map(|all| all.len() as i64 - 1),
        };
        *self.choices.last_mut().expect("it was just added") = Choice { name: chosen.clone(), unknown, most };
        values.insert(var.clone(), Expr::from(&chosen));
        let between =
            |(low, high): (Expr, Expr)| Expr::and([low.at_most((&chosen).into()), Expr::from(&chosen).at_most(high)]);
        Ok(ends.map(between).map(Event::Assume))
    }

    fn branch(
        &mut self,
        condition: Expr,
        values: Values,
        then: impl FnOnce(&mut Self, Values) -> Result<Flow, TooLong>,
        otherwise: &[Statement],
    ) -> Result<Flow, TooLong> {
        let (first, second) = match condition.as_bool() {
            Some(true) => return then(self, values),
            Some(false) => return self.block(otherwise, values),
            None => (then(self, values.clone())?, self.block(otherwise, values)?),
        };
        let onward = match (first.onward, second.onward) {
            (Some(first), Some(second)) => Some(self.merged(&condition, first, second)?),
            (first, second) => first.or(second),
        };
        let exit = match (first.exit, second.exit) {
            (None, None) => None,
            (Some((when, values)), None) => Some((Expr::and([condition.clone(), when]), values)),
            (None, Some((when, values))) => Some((Expr::and([condition.negated(), when]), values)),
            (Some((a, first)), Some((b, second))) => {
                Some((Expr::if_else(condition.clone(), a, b), self.merged(&condition, first, second)?))
            }
        };
        let exit = exit.map(|(when, values)| Ok((self.small("returned", when)?, values))).transpose()?;
        let is_eventful = !first.events.is_empty() || !second.events.is_empty();
        let events = Vec::from_iter(is_eventful.then(|| Event::Branch(condition, first.events, second.events)));
        Ok(Flow { events, onward, exit })
    }

    fn merged(&mut self, condition: &Expr, mut first: Values, mut second: Values) -> Result<Values, TooLong> {
        let mut merged = Values::new();
        for var in BTreeSet::from_iter(first.keys().chain(second.keys()).cloned()) {
            let is_state = matches!(var.id(), VarId::State(_));
            let [a, b] =
                [&mut first, &mut second].map(|side| side.remove(&var).or_else(|| is_state.then(|| Expr::from(&var))));
            let value = match (a, b) {
                (Some(a), Some(b)) if a != b => self.small(var.name(), either(condition, a, b))?,
                (a, b) => a.or(b).expect("one side has it"),
            };
            merged.insert(var, value);
        }
        Ok(merged)
    }

    fn repeat(&mut self, condition: &Expr, body: &Block, values: Values) -> Result<Flow, TooLong> {
        let goes_on = self.condition(condition, &values)?;
        let round = |this: &mut Self, values| {
            let mut first = this.block(body, values)?;
            let Some(values) = first.onward.take() else { return Ok(first) };
            let rest = this.repeat(condition, body, values)?;
            this.sequence(first, rest)
        };
        self.branch(goes_on, values, round, &[])
    }

    fn call(&mut self, name: &std::sync::Arc<str>, body: &Block, mut values: Values) -> Result<Flow, TooLong> {
        let inline = |this: &mut Self, values| {
            let Flow { events, onward, exit } = this.block(body, values)?;
            let onward = match (exit, onward) {
                (Some((when, returned)), Some(onward)) => Some(this.merged(&when, returned, onward)?),
                (exit, onward) => exit.map(|(_, returned)| returned).or(onward),
            };
            Ok(Flow { events, onward, exit: None })
        };
        if self.work.is_some() {
            return inline(self, values);
        }
        let known = self.names.len();
        self.work = Some(EAGER_WORK);
        let inlined = inline(self, values.clone());
        self.work = None;
        if inlined.is_ok() {
            return inlined;
        }
        self.names.truncate(known);
        let routine = Routine::new(name.clone(), body.clone());
        let start = |var: &Var| match (values.get(var), var.id()) {
            (Some(value), _) => value.clone(),
            (None, VarId::State(_)) => var.into(),
            (None, _) => Expr::from(&var.ty().least()),
        };
        let arguments: Vec<Expr> = routine.parameters().iter().map(start).collect();
        let result = |output| Expr::apply(Function::Result(routine.clone(), output), arguments.clone());
        // A loop counts too: only a call that has ended is known not to fault.
        let mut can_fault = false;
        body.iter().for_each(|statement| {
            statement.walk(&mut |it| can_fault |= matches!(it, Statement::Check(_) | Statement::While(..)))
        });
        let fault = if can_fault { self.small("fault", result(Output::Fault))? } else { Expr::int(0) };
        for var in assigned(body) {
            let value = self.small(var.name(), result(Output::Value(var.clone())))?;
            values.insert(var, value);
        }
        let check = Event::Check(Hazard { when: Expr::int(0).less_than(fault.clone()), fault });
        Ok(Flow { events: vec![check], onward: Some(values), exit: None })
    }
}

fn read(expr: &Expr, values: &Values) -> Expr {
    expr.substitute(&|var| values.get(var).cloned())
}

/// A step that is added under a condition leaves what it is added to in one piece.
fn either(condition: &Expr, then: Expr, otherwise: Expr) -> Expr {
    match then.kind() {
        Kind::Add(base, step) if *base == otherwise && base.as_var().is_none() => {
            otherwise.plus(Expr::if_else(condition.clone(), step.clone(), Expr::int(0)))
        }
        _ => Expr::if_else(condition.clone(), then, otherwise),
    }
}
