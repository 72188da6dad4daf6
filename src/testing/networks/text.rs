//! A random network as source text.

use std::fmt;

use super::{Action, Condition, Kind, RandomNetwork, Update, Variable};

impl Update {
    fn text(self, variable: &Variable) -> String {
        let name = &variable.name;
        let set = |value| format!("{name}' = {}", variable.literal(value));
        match self {
            Update::Set(value) => set(value),
            Update::Add(amount) => format!("{name}' = {name} {} {}", if amount < 0 { '-' } else { '+' }, amount.abs()),
            Update::Either(first, second) => format!("({} | {})", set(first), set(second)),
            Update::Now => format!("{name}' = T"),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Condition::Always(truth) => write!(f, "{truth}"),
            Condition::Test { text, .. } => f.write_str(text),
            Condition::Not(inner) => write!(f, "~({inner})"),
            Condition::And(both) => write!(f, "{} & {}", both[0], both[1]),
            Condition::Or(both) => write!(f, "({} | {})", both[0], both[1]),
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ty = match self.kind {
            Kind::Flag => "bool",
            Kind::Counter => "0..2",
            Kind::Location => "{Idle, Busy, Done}",
            Kind::Clock => "clock",
            Kind::Capture => "nat",
        };
        write!(f, "var {}: {ty}", self.name)?;
        if self.free || self.kind == Kind::Clock { Ok(()) } else { write!(f, " = {}", self.literal(0)) }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Action { label, mark, precondition, deadline: (guarded, deadline), .. } = self;
        let guard = if *guarded { "prec & " } else { "" };
        write!(f, "action {label}{mark} {{ prec: {precondition}  deadline: {guard}{deadline}")?;
        let updates: Vec<String> = self.updates.iter().map(|(variable, update)| update.text(variable)).collect();
        if updates.is_empty() { f.write_str(" }") } else { write!(f, "  eff: {} }}", updates.join(" & ")) }
    }
}

impl fmt::Display for RandomNetwork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables = |owner| self.variables.iter().filter(move |variable| variable.owner == owner);
        variables(None).try_for_each(|variable| writeln!(f, "{variable}"))?;
        for owner in 0..self.automata {
            writeln!(f, "automaton A{owner} {{")?;
            variables(Some(owner)).try_for_each(|variable| writeln!(f, "  {variable}"))?;
            self.actions.iter().filter(|action| action.owner == owner).try_for_each(|it| writeln!(f, "  {it}"))?;
            writeln!(f, "}}")?;
        }
        Ok(())
    }
}
