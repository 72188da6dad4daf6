//! The code for the start, for each action, for a delay and for each formula that is asked about.

use super::index::{Action, Index};
use super::orbits::Orbits;
use crate::states::symmetry::Symmetry;
use crate::states::system;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::code::{Block, Clock, Code, Operand, Target};
use super::idle::idle_variables;
use super::layout::Layout;
use super::terms::Compiler;
use super::wraps::Wraps;
use crate::budget::Budget;
use crate::logic::{Aspect, Expr, Frame, Sort, Statement, Type, Var, VarId};
use crate::model::{Fts, Role, TimeKind, Transition, TransitionId, Variable, deadlock, stated_values};
use crate::solver::Unknown;
use crate::states::system::{System, instants};

pub struct Program {
    source: Vec<Expr>,
    pub layout: Layout,
    pub time: TimeKind,
    pub wraps: Wraps,
    pub start: Block,
    pub actions: Vec<Action>,
    pub index: Index,
    pub delay: Block,
    /// A delay changes nothing but the clocks, and has nothing to test at its end.
    pub has_plain_delay: bool,
    pub has_tickets: bool,
    /// The states that the assumption allows.
    pub valid: Block,
    /// Those of them in which nothing but the assumption can stop time.
    pub may_wait: Block,
    /// In the order given.
    pub questions: Vec<Question>,
    pub routines: Vec<Block>,
    /// With these, a step ends in a permutation of its successor, and a path is no run.
    pub orbits: Option<Orbits>,
    /// With those that code needs for itself.
    pub cell_count: usize,
    pub time_count: usize,
}

/// The states in which a formula holds.
pub enum Question {
    Plain(Block),
    /// Among those with a deadlock, and among the others.
    ByDeadlock(Block, Block),
    /// It is a number instead, which the code leaves in this time.
    Number(Block, Clock),
}

impl Program {
    pub fn new(original: &Fts, asked: &[Expr], budget: &Budget) -> Result<Program, Unknown> {
        let wraps = Wraps::of(original, asked);
        let fts = if wraps.is_empty() { Cow::Borrowed(original) } else { Cow::Owned(wraps.system(original)) };
        let time = fts.time();
        let start = fts.init.substitute(&|var| Some(if var == time { Expr::int(0) } else { (&var.primed()).into() }));
        let idle = idle_variables(&fts, &start, asked);
        let kept = fts.variables.iter().filter(|it| !idle.contains(&it.var)).cloned();
        let spare = Variable {
            var: Var::new(VarId::Auxiliary(u32::MAX), "spare", time.ty().clone()),
            role: Role::Clock,
            owner: None,
        };
        let [stamps, tickets] = stamps(original, &idle, asked)?;
        let layout = Layout::new(kept.chain([spare]), &(&stamps | &tickets));
        let mut steps = Steps { compiler: Compiler::new(&layout, &idle), fts: &fts, restricting: BTreeMap::new() };
        for (position, restriction) in fts.assumption.conjuncts().iter().enumerate() {
            restriction
                .free_variables()
                .into_iter()
                .for_each(|var| steps.restricting.entry(var).or_default().push(position));
        }
        let mut actions = Vec::new();
        for (id, action) in fts.transition_ids().zip(&fts.transitions).filter(|(_, it)| !it.is_tick()) {
            budget.spend(4 * (action.precondition.size() + action.effect.size()))?;
            actions.push(steps.action(id, action));
        }
        let compiler = &mut steps.compiler;
        for (clock, period) in wraps.clocks() {
            let is_due = Statement::Assume(Expr::from(clock).equals(Expr::int(period)));
            let code = compiler.block(&[is_due, Statement::assign(clock, Expr::int(0))]);
            actions.push(Action { transition: None, facts: Vec::new(), code });
        }
        compiler.names.clear();
        let questions = asked.iter().map(|it| question(compiler, &wraps.formula(it))).collect();
        let may_wait = Expr::and([fts.assumption.clone(), fts.transition(fts.tick()).precondition.clone()]);
        let (valid, may_wait) = (states(compiler, &fts.assumption), states(compiler, &may_wait));
        let delay = compiler.delay(&fts);
        let begin = compiler.block(&[Statement::assign(time, Expr::int(0))]).into_vec();
        let start = [begin, compiler.effect(&start, fts.variables[1..].iter().map(|it| &it.var))].concat().into();
        let Compiler { routines, cell_count, time_count, .. } = steps.compiler;
        let time = fts.time_kind();
        let has_plain_delay = !delay.iter().any(|code| matches!(code, Code::Elapse(_)));
        Ok(Program {
            source: source(original, asked.first()),
            layout,
            time,
            wraps,
            start,
            index: Index::of(&actions),
            actions,
            delay,
            has_plain_delay,
            has_tickets: !tickets.is_subset(&idle),
            valid,
            may_wait,
            questions,
            routines,
            orbits: None,
            cell_count,
            time_count,
        })
    }

    /// The same, if some automata can change places without a change to the steps or to what is `asked`.
    pub fn symmetric(fts: &Fts, asked: &[Expr], budget: &Budget) -> Option<Program> {
        let symmetry = Symmetry::of(fts, asked, budget)?;
        let program = Program::new(fts, asked, budget).ok().filter(|it| it.has_plain_delay && it.wraps.is_empty())?;
        Some(Program { orbits: Some(Orbits::new(&symmetry, &program.layout)?), ..program })
    }
    /// Whether it was compiled from `fts`, with `first` as its first question.
    pub fn is_for(&self, fts: &Fts, first: &Expr) -> bool {
        self.source == source(fts, Some(first))
    }

    pub fn asks_for_deadlock(&self) -> bool {
        self.questions.iter().any(|question| matches!(question, Question::ByDeadlock(..)))
    }
}

fn states(compiler: &mut Compiler, formula: &Expr) -> Block {
    [compiler.require(formula)].into()
}

fn question(compiler: &mut Compiler, asked: &Expr) -> Question {
    if asked.sort() == Sort::Int {
        let own = compiler.new_time();
        Question::Number([Code::Assign([(Target::Time(own), Operand::Time(compiler.time(asked)))].into())].into(), own)
    } else if asked.mentions(&deadlock()) {
        let [dead, live] = [true, false].map(|truth| states(compiler, &asked.replace(&deadlock(), &Expr::bool(truth))));
        Question::ByDeadlock(dead, live)
    } else {
        Question::Plain(states(compiler, asked))
    }
}

fn source(fts: &Fts, first: Option<&Expr>) -> Vec<Expr> {
    let steps = fts.transitions.iter().flat_map(|it| [&it.precondition, &it.effect]);
    [&fts.init, &fts.assumption].into_iter().chain(steps).chain(first).cloned().collect()
}

/// The variables that hold points in time, and the tickets, which are treated as if they did.
fn stamps(fts: &Fts, idle: &BTreeSet<Var>, asked: &[Expr]) -> Result<[BTreeSet<Var>; 2], Unknown> {
    let mut tickets = BTreeSet::new();
    let mut stamps = BTreeSet::from_iter(fts.monitors.iter().map(|monitor| monitor.since.clone()));
    let is_monitored = |var: &Var| fts.monitors.iter().any(|it| [&it.pending, &it.since].contains(&var));
    if fts.monitors.iter().flat_map(|it| it.triggers()).any(|it| it.free_variables().iter().any(is_monitored)) {
        return Err(Unknown::Undecidable("one property watches another".to_owned()));
    }
    let data = fts.variables.iter().filter(|it| it.role == Role::Data && !idle.contains(&it.var));
    if data.into_iter().any(|it| matches!(it.var.ty(), Type::Nat | Type::Time | Type::Set)) {
        let system = System::new(fts);
        let observed = Vec::from_iter(asked.iter().map(|it| system.encode(it)));
        stamps.extend(instants(&system, &observed));
        if fts.time_kind() == TimeKind::Discrete {
            tickets = system::tickets(&system, &observed);
        }
    }
    match stamps.iter().find(|var| *var.ty() == Type::Set && !idle.contains(var)) {
        Some(set) => Err(Unknown::Undecidable(format!("`{set}` is a set of times"))),
        None => Ok([stamps, tickets]),
    }
}

struct Steps<'a> {
    compiler: Compiler<'a>,
    fts: &'a Fts,
    /// The conjuncts of the assumption that read each variable.
    restricting: BTreeMap<Var, Vec<usize>>,
}

impl Steps<'_> {
    fn action(&mut self, id: TransitionId, action: &Transition) -> Action {
        let Steps { compiler, fts, restricting } = self;
        compiler.names.clear();
        let guard = compiler.guard(&action.precondition, true);
        let (facts, mut code) = (guard.facts(), vec![Code::Require(guard)]);
        let monitors = fts.monitors.iter().map(|monitor| monitor.statement(&fts.time().into(), &Expr::clone));
        code.extend(compiler.block(&Vec::from_iter(monitors)));
        let is_monitored =
            |var: &Var| fts.monitors.iter().any(|it| [&it.pending, &it.since].contains(&&var.unprimed()));
        match &action.statements {
            Some(statements) => {
                code.extend(compiler.block(statements));
                let at_risk =
                    BTreeSet::from_iter(action.writes.iter().filter_map(|var| restricting.get(var)).flatten());
                let targets = stated_values(&action.effect).into_iter();
                let targets = targets.filter(|(var, _)| var.aspect() == Aspect::Location && var.frame() == Frame::NEXT);
                let targets = targets.map(|(var, value)| (var.unprimed(), value)).collect();
                let kept =
                    at_risk.into_iter().map(|position| fts.assumption.conjuncts()[*position].with_values(&targets));
                code.push(Code::Arrive(compiler.guard(&Expr::and(kept), true)));
            }
            None => {
                let own = action.effect.conjuncts().iter().filter(|it| !it.free_variables().iter().any(is_monitored));
                code.extend(
                    compiler.effect(&Expr::and(own.cloned()), action.writes.iter().filter(|it| !is_monitored(it))),
                );
            }
        }
        Action { transition: Some(id), facts, code: code.into() }
    }
}
