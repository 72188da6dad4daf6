//! What the actions that take part in one step do together.

use std::collections::BTreeSet;

use super::conjunction::{all, both};
use super::next_state::stated_values;
use super::{Action, Channel, Risk};
use crate::logic::{Block, Execution, Expr, Statement, Type, Var, VarId};

/// Above the variables that the text binds, and below those that name values.
const FIRST_PICK: u32 = 1 << 25;

#[derive(Clone, Debug)]
pub struct Change {
    pub effect: Expr,
    pub writes: BTreeSet<Var>,
    /// The same as `effect`, if no party has an `eff`.
    pub statements: Option<Block>,
    /// With those of the preconditions.
    pub risks: Vec<Risk>,
}

/// What becomes of a step if the precondition of a listener faults.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FaultyListener {
    Blocks,
    /// That allows more steps, which does no harm to a proof.
    StaysOut,
}

/// One automaton's part in a step.
pub(super) enum Party<'a> {
    Certain(&'a Action),
    /// It takes one of the actions whose condition holds, and stays out only if none does.
    Listening(Vec<(Expr, &'a Action)>),
}

impl<'a> Party<'a> {
    pub fn of(action: &'a Action) -> Party<'a> {
        Party::Certain(action)
    }

    pub fn listening(inputs: impl Iterator<Item = &'a Action>, channel: &Channel) -> Party<'a> {
        Party::Listening(inputs.map(|input| (Party::joins(input, channel), input)).collect())
    }

    fn joins(input: &Action, channel: &Channel) -> Expr {
        both(&input.precondition.formula, &input.channel.meets(channel))
    }

    pub fn options(&self) -> Vec<(Expr, &'a Action)> {
        match self {
            Party::Certain(action) => vec![(Expr::bool(true), action)],
            Party::Listening(options) => options.clone(),
        }
    }

    fn writes(&self) -> BTreeSet<Var> {
        self.options().iter().flat_map(|(_, action)| action.writes.iter().cloned()).collect()
    }

    fn effect(&self) -> Expr {
        let Party::Listening(options) = self else { return self.options()[0].1.effect.formula.clone() };
        let writes = self.writes();
        let keeps = |written: &BTreeSet<Var>| {
            Expr::and(writes.difference(written).map(|var| var.becomes(Expr::bool(true), var.into())))
        };
        let taken =
            options.iter().map(|(joins, it)| Expr::and([joins.clone(), it.effect.formula.clone(), keeps(&it.writes)]));
        let stays_out = Expr::and(options.iter().map(|(joins, _)| joins.negated()).chain([keeps(&BTreeSet::new())]));
        Expr::or(taken.chain([stays_out]))
    }

    /// Those that pick its action in the state before the step, and those that then carry it out.
    fn statements(&self, nth: usize) -> Option<[Vec<Statement>; 2]> {
        let options = match self {
            Party::Certain(action) => return Some([Vec::new(), action.statements.as_ref()?.to_vec()]),
            Party::Listening(options) => options,
        };
        let count = options.len() as i64;
        let pick = Var::new(VarId::Bound(FIRST_PICK + nth as u32), "pick", Type::Range(0, count));
        let is = |number| Expr::from(&pick).equals(Expr::int(number));
        let numbered = || (1..=count).zip(options.iter().map(|(joins, _)| joins.clone()));
        let picking = if are_exclusive(options) {
            let first = numbered()
                .collect::<Vec<_>>()
                .into_iter()
                .rfold(Expr::int(0), |other, (number, joins)| Expr::if_else(joins, Expr::int(number), other));
            vec![Statement::assign(&pick, first)]
        } else {
            let none = Expr::and(numbered().map(|(_, joins)| joins.negated()));
            let fits = Expr::and(numbered().chain([(0, none)]).map(|(number, joins)| is(number).implies(joins)));
            vec![Statement::Choose(pick.clone(), Some((Expr::int(0), Expr::int(count)))), Statement::Assume(fits)]
        };
        let taking = (1..)
            .zip(options)
            .map(|(number, (_, it))| Some(Statement::If(is(number), it.statements.clone()?, Block::default())));
        Some([picking, taking.collect::<Option<_>>()?])
    }
}

/// Whether it is plain that no two conditions hold together, as when the inputs start from different locations.
fn are_exclusive(options: &[(Expr, &Action)]) -> bool {
    let excludes = |a: &Expr, b: &Expr| b.with_values(&stated_values(a)).as_bool() == Some(false);
    options.iter().enumerate().all(|(nth, (a, _))| options[..nth].iter().all(|(b, _)| excludes(a, b) || excludes(b, a)))
}

/// Whether there is a call, and no party reads or writes what an earlier one writes. Running the calls once more for
/// each partner would then take long, and give no more than the effects that the actions have.
fn are_calls_apart<'a>(parties: &[Party<'a>]) -> bool {
    let actions = |party: &Party<'a>| party.options().into_iter().map(|(_, action)| action);

    let is_call = |statement: &Statement| matches!(statement, Statement::Call(..));
    let mut written = BTreeSet::new();
    let is_apart = |party: &Party<'a>| {
        let is_written = |part: &Expr| part.as_var().is_some_and(|var| written.contains(&var.unprimed()));
        let is_alone = actions(party).all(|it| {
            let mut formulas = it.effect_risks.iter().map(|risk| &risk.when).chain([&it.effect.formula]);
            it.writes.is_disjoint(&written) && !formulas.any(|formula| formula.contains(&is_written))
        });
        written.extend(party.writes());
        is_alone
    };
    parties.iter().flat_map(actions).any(|it| it.statements.iter().any(|own| own.iter().any(is_call)))
        && parties.iter().all(is_apart)
}

impl Change {
    /// `precondition` is that of the whole step, and has those of the certain parties.
    pub(super) fn of(parties: &[Party], precondition: &Expr) -> Change {
        Change::with(parties, precondition, FaultyListener::Blocks)
    }

    pub(super) fn with(parties: &[Party], precondition: &Expr, faulty: FaultyListener) -> Change {
        let writes: BTreeSet<Var> = parties.iter().flat_map(Party::writes).collect();
        // Preconditions are read in order, and a certain party's shields those after it.
        let (mut risks, mut read, mut listeners) = (Vec::new(), Expr::bool(true), Vec::new());
        for party in parties {
            for (_, action) in party.options() {
                risks.extend(Risk::under(&action.guard_risks, &read));
                match party {
                    Party::Certain(_) => read = both(&read, &action.precondition.formula),
                    Party::Listening(_) => listeners.extend(action.guard_risks.iter().map(|risk| risk.when.negated())),
                }
            }
        }
        let is_clear = if faulty == FaultyListener::Blocks { all(listeners) } else { Expr::bool(true) };
        let begins = both(precondition, &is_clear);
        let statements =
            parties.iter().enumerate().map(|(nth, party)| party.statements(nth)).collect::<Option<Vec<_>>>();
        let statements = statements.map(|all| {
            Block::from_iter([0, 1].into_iter().flat_map(|phase| all.iter().flat_map(move |own| own[phase].clone())))
        });
        let effect = match statements
            .as_ref()
            .filter(|_| !matches!(parties, [Party::Certain(_)]) && !are_calls_apart(parties))
        {
            Some(statements) => {
                let execution = Execution::of(statements);
                risks.extend(Risk::under(Risk::of_statements(statements, &execution).as_slice(), &begins));
                execution.effect(&writes)
            }
            None => {
                for (joins, action) in parties.iter().flat_map(Party::options) {
                    risks.extend(Risk::under(&action.effect_risks, &both(&begins, &joins)));
                }
                all(parties.iter().map(Party::effect))
            }
        };
        let statements = match is_clear.as_bool() {
            Some(true) => statements,
            _ => statements
                .map(|it| [Statement::Assume(is_clear.clone())].into_iter().chain(it.iter().cloned()).collect()),
        };
        Change { effect: both(&is_clear, &effect), writes, statements, risks }
    }
}
