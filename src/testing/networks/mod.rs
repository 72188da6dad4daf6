//! Random networks as source text, with a plain interpreter of their own semantics that shares nothing with `model`.
//!
//! Data is bounded, and time is read only through ages (a clock, or `T` less a capture time) that are compared with
//! constants up to [`LARGEST_CONSTANT`]. So the states are finitely many once greater ages are taken as equal.

mod interpreter;
mod text;

use fastrand::Rng;
pub use interpreter::PlainState;

pub const LARGEST_CONSTANT: i64 = 5;
const LOCATIONS: [&str; 3] = ["Idle", "Busy", "Done"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Flag,
    /// `0..2`
    Counter,
    Location,
    Clock,
    Capture,
}

#[derive(Clone)]
struct Variable {
    /// `None` if it is shared.
    owner: Option<usize>,
    name: String,
    kind: Kind,
    /// Whether it starts anywhere in its type, and not at 0.
    free: bool,
}

#[derive(Clone)]
pub enum Condition {
    Always(bool),
    /// On the value of data, or on the age of a clock or a capture time.
    Test {
        variable: String,
        text: String,
        passes: std::ops::RangeInclusive<i64>,
        captured: bool,
    },
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

#[derive(Clone, Copy)]
enum Update {
    Set(i64),
    Add(i64),
    Either(i64, i64),
    Now,
}

struct Action {
    owner: usize,
    label: String,
    /// `!`, `?` or nothing.
    mark: &'static str,
    precondition: Condition,
    /// Whether the deadline starts with `prec &`, and the rest of it.
    deadline: (bool, Condition),
    updates: Vec<(Variable, Update)>,
}

/// `Display` gives the source, which has no assertions.
pub struct RandomNetwork {
    automata: usize,
    variables: Vec<Variable>,
    actions: Vec<Action>,
}

impl Variable {
    fn full_name(&self) -> String {
        self.owner.map_or_else(|| self.name.clone(), |owner| format!("A{owner}.{}", self.name))
    }

    fn largest(&self) -> i64 {
        match self.kind {
            Kind::Flag => 1,
            Kind::Counter | Kind::Location => 2,
            Kind::Clock | Kind::Capture => i64::MAX,
        }
    }

    fn literal(&self, value: i64) -> String {
        match self.kind {
            Kind::Flag => (value == 1).to_string(),
            Kind::Location => LOCATIONS[value as usize].to_owned(),
            _ => value.to_string(),
        }
    }

    fn random_test(&self, rng: &mut Rng, name: &str) -> Condition {
        let k = rng.i64(0..=self.largest().min(LARGEST_CONSTANT));
        let ordered = !matches!(self.kind, Kind::Flag | Kind::Location);
        let (sign, passes) = match rng.u8(..if ordered { 6 } else { 1 }) {
            0 => ("=", k..=k),
            1 => ("<", i64::MIN..=k - 1),
            2 => ("<=", i64::MIN..=k),
            3 => (">", k + 1..=i64::MAX),
            _ => (">=", k..=i64::MAX),
        };
        let captured = self.kind == Kind::Capture;
        let text =
            if captured { format!("T {sign} {name} + {k}") } else { format!("{name} {sign} {}", self.literal(k)) };
        Condition::Test { variable: self.full_name(), text, passes, captured }
    }

    fn random_update(&self, rng: &mut Rng) -> Update {
        match (self.kind, rng.u8(..6)) {
            (Kind::Capture, _) => Update::Now,
            (Kind::Clock, _) => Update::Set(0),
            (Kind::Counter, 1..=3) => Update::Add(if rng.u8(..3) == 0 { -1 } else { 1 }),
            (_, 0) => Update::Either(0, self.largest()),
            _ => Update::Set(rng.i64(0..=self.largest())),
        }
    }
}

impl Condition {
    /// Inside an automaton its own variables go by their bare names.
    fn random(rng: &mut Rng, variables: &[&Variable], inside: bool, depth: u32) -> Condition {
        let choice = if depth == 0 { 9 } else { rng.u8(..10) };
        let mut operand = || Condition::random(rng, variables, inside, depth - 1);
        match choice {
            0 => Condition::Not(Box::new(operand())),
            1..=4 => Condition::And(Box::new([operand(), operand()])),
            5 => Condition::Or(Box::new([operand(), operand()])),
            _ => {
                let variable = variables[rng.usize(..variables.len())];
                variable.random_test(rng, &if inside { variable.name.clone() } else { variable.full_name() })
            }
        }
    }
}

impl RandomNetwork {
    pub fn new(rng: &mut Rng) -> RandomNetwork {
        let mut network = RandomNetwork { automata: rng.usize(1..=3), variables: Vec::new(), actions: Vec::new() };
        let mut declare = |owner, name: &str, kind, free| {
            network.variables.push(Variable { owner, name: name.to_owned(), kind, free });
        };
        declare(None, "shared", if rng.bool() { Kind::Flag } else { Kind::Counter }, rng.u8(..5) == 0);
        for owner in (0..network.automata).map(Some) {
            declare(owner, "at", Kind::Location, false);
            let (name, kind) = if rng.bool() { ("age", Kind::Clock) } else { ("since", Kind::Capture) };
            declare(owner, name, kind, false);
            if rng.u8(..3) == 0 {
                declare(owner, "data", if rng.bool() { Kind::Flag } else { Kind::Counter }, rng.u8(..5) == 0);
            }
        }
        for owner in 0..network.automata {
            for number in 0..rng.usize(2..=4) {
                let action = network.random_action(rng, owner, number);
                network.actions.push(action);
            }
        }
        network
    }

    fn random_action(&self, rng: &mut Rng, owner: usize, number: usize) -> Action {
        let visible: Vec<&Variable> = self.variables.iter().filter(|it| it.owner.is_none_or(|o| o == owner)).collect();
        let timers: Vec<&Variable> = visible.iter().copied().filter(|it| it.largest() > LARGEST_CONSTANT).collect();
        let mark = if self.automata == 1 { "" } else { ["", "", "!", "?"][rng.usize(..4)] };
        let label = if mark.is_empty() { format!("step{number}") } else { format!("signal{}", rng.u8(..3) / 2) };
        let deadline = match rng.u8(..8) {
            0..=2 => (false, Condition::Always(false)),
            3 => (true, Condition::Always(true)),
            4 => (false, Condition::random(rng, &visible, true, 1)),
            _ => (true, Condition::random(rng, &timers, true, 0)),
        };
        // Two halves must not write the same variable, so inputs leave the shared one alone.
        let writable = visible.iter().filter(|it| mark != "?" || it.owner.is_some());
        let mut updates = Vec::new();
        for variable in writable {
            if rng.u8(..5) < 3 {
                updates.push(((*variable).clone(), variable.random_update(rng)));
            }
        }
        Action { owner, label, mark, precondition: Condition::random(rng, &visible, true, 1), deadline, updates }
    }

    /// A formula for an assertion. `Display` gives its source.
    pub fn random_condition(&self, rng: &mut Rng) -> Condition {
        Condition::random(rng, &self.variables.iter().collect::<Vec<_>>(), false, 2)
    }
}
