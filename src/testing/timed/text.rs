//! A random network as source text. Terms and formulas are also written as Uppaal has them.

use super::{
    Clock, ClockKind, Edge, Formula, INTEGER, Language, Network, Operator, Property, Sign, Statement, Term, Time,
    VARIABLES, Vocabulary,
};

pub(super) fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, text: impl FnMut(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(text)).join(separator)
}

impl Vocabulary {
    /// Of the variable behind a clock.
    pub(super) fn name(&self, clock: usize) -> String {
        match self.clocks[clock] {
            ClockKind::Clock if self.has_clock_array && clock < 2 => format!("x[{clock}]"),
            ClockKind::Clock => format!("x{clock}"),
            ClockKind::Stamp => format!("s{clock}"),
            ClockKind::Now => "T".to_owned(),
        }
    }

    pub fn clock(&self, clock: &Clock) -> String {
        match clock {
            Clock::Fixed(nth) if self.clocks[*nth] == ClockKind::Stamp => format!("(T - s{nth})"),
            Clock::Fixed(nth) => self.name(*nth),
            Clock::Indexed(index) => format!("x[{}]", self.term(index)),
        }
    }

    pub fn term(&self, term: &Term) -> String {
        let is_ours = self.language == Language::Dta;
        match term {
            Term::Number(number) => number.to_string(),
            Term::Variable(nth) => VARIABLES[*nth].to_owned(),
            Term::Element(index) => format!("a[{}]", self.term(index)),
            Term::Binary(operator, both) => {
                let [a, b] = both.each_ref().map(|it| self.term(it));
                match operator {
                    Operator::Gap => format!("gap({a}, {b})"),
                    Operator::Min if is_ours => format!("min({a}, {b})"),
                    Operator::Max if is_ours => format!("max({a}, {b})"),
                    _ => format!("({a} {} {b})", ["+", "-", "*", "<?", ">?"][*operator as usize]),
                }
            }
            Term::If(condition, branches) => {
                let (condition, [a, b]) = (self.formula(condition), branches.each_ref().map(|it| self.term(it)));
                if is_ours {
                    format!("(if {condition} then {a} else {b})")
                } else {
                    format!("({condition} ? {a} : {b})")
                }
            }
            Term::Count(least) if is_ours => format!("(count i in 0..1: a[i] >= {})", self.term(least)),
            Term::Count(least) => format!("(sum (i : int[0,1]) a[i] >= {})", self.term(least)),
            Term::Sum => if is_ours { "(sum i in 0..1: a[i])" } else { "(sum (i : int[0,1]) a[i])" }.to_owned(),
            Term::Length => "len(q)".to_owned(),
            Term::Head => "head(q)".to_owned(),
            Term::Queued(index) => format!("q[{}]", self.term(index)),
        }
    }

    pub fn formula(&self, formula: &Formula) -> String {
        let sign = |sign: &Sign| ["<", "<=", "==", "!=", ">=", ">"][*sign as usize];
        match formula {
            Formula::Constant(truth) => truth.to_string(),
            Formula::Data(a, own, b) => format!("{} {} {}", self.term(a), sign(own), self.term(b)),
            Formula::Timing(Clock::Fixed(nth), None, own, bound) if self.clocks[*nth] == ClockKind::Stamp => {
                format!("T {} s{nth} + {}", sign(own), self.term(bound))
            }
            Formula::Timing(clock, other, own, bound) => {
                let less = other.map_or(String::new(), |it| format!(" - {}", self.clock(&Clock::Fixed(it))));
                format!("{}{less} {} {}", self.clock(clock), sign(own), self.term(bound))
            }
            Formula::Phase(rest) => format!("T mod {} == {rest}", self.period),
            Formula::At(automaton, location) => format!("P{automaton}.L{location}"),
            Formula::Not(inner) => format!("!({})", self.formula(inner)),
            Formula::And(parts) if parts.is_empty() => "true".to_owned(),
            Formula::And(parts) => format!("({})", joined(parts, " && ", |it| self.formula(it))),
            Formula::Or(parts) => format!("({})", joined(parts, " || ", |it| self.formula(it))),
        }
    }

    pub fn property(&self, property: &Property) -> String {
        let text = |formula| self.formula(formula);
        match property {
            Property::LeadsTo(p, q, bound) => format!("{} leadsto {} within {bound}", text(p), text(q)),
            Property::KeepsFor(p, q, bound) => format!("{} keeps {} for {bound}", text(p), text(q)),
            Property::KeepsUnless(p, q, r) => format!("{} keeps {} unless {}", text(p), text(q), text(r)),
        }
    }

    pub(super) fn statement(&self, statement: &Statement) -> String {
        let end = if self.language == Language::Dta { "" } else { ";" };
        let block = |block: &[Statement]| joined(block, "; ", |it| self.statement(it)) + end;
        match statement {
            Statement::Set(nth, term) => format!("{} := {}", VARIABLES[*nth], self.term(term)),
            Statement::SetElement(index, term) => format!("a[{}] := {}", self.term(index), self.term(term)),
            Statement::Any(nth, Term::Number(0)) => format!("{} := any", VARIABLES[*nth]),
            Statement::Any(nth, least) => format!("{} := any {}..2", VARIABLES[*nth], self.term(least)),
            Statement::Push(term) => format!("q := push(q, {})", self.term(term)),
            Statement::Pop => "q := tail(q)".to_owned(),
            Statement::Reset(Clock::Fixed(nth), _) if self.clocks[*nth] == ClockKind::Stamp => format!("s{nth} := T"),
            Statement::Reset(clock, term) => format!("{} := {}", self.clock(clock), self.term(term)),
            Statement::Copy(to, from) => format!("{} := {}", self.name(*to), self.name(*from)),
            Statement::If(condition, then, otherwise) => {
                format!("if ({}) {{ {} }} else {{ {} }}", self.formula(condition), block(then), block(otherwise))
            }
        }
    }

    pub(super) fn half(&self, edge: &Edge) -> Option<String> {
        let half = edge.half.as_ref()?;
        Some(format!("{}[{}]{}", edge.label(), self.term(&half.index), if half.is_output { '!' } else { '?' }))
    }

    fn action(&self, edge: &Edge) -> String {
        let statements = joined(&edge.statements, "; ", |it| self.statement(it));
        let change = match &edge.statements[..] {
            [] => String::new(),
            // The zones compile an effect in another way.
            [Statement::Reset(Clock::Fixed(_), Term::Number(_)), Statement::Set(0..INTEGER, Term::Number(0..=2))]
                if edge.half.is_none() =>
            {
                format!("eff: {}", statements.replace(" :=", "' =").replace(';', " &"))
            }
            _ => format!("do: {statements}"),
        };
        format!(
            "  action {} from {}{} {{ prec: {}  deadline: prec & {}  {change} }}\n",
            self.half(edge).unwrap_or("step".to_owned()),
            joined(&edge.sources, ", ", |it| format!("L{it}")),
            edge.target.map_or(String::new(), |it| format!(" to L{it}")),
            self.formula(&edge.guard),
            self.formula(&edge.deadline),
        )
    }

    fn declarations(&self) -> String {
        let lines = [
            (self.time == Time::Dense, "time dense"),
            (true, "broadcast all  fun gap(i, j: int) = abs(i - j)"),
            (self.has_parameter, "var u: 0..2  param w: 0..2"),
            (!self.has_parameter, "var u: 0..2 = 0"),
            (true, "var v: 0..2 = 0"),
            (self.has_integer, "var n: int = 0"),
            (self.has_array, "var a[i in 0..1]: 0..2 = 0"),
            (self.has_queue, "var q: queue 2 of 0..2 = []"),
            (self.has_clock_array, "var x[i in 0..1]: clock"),
        ];
        let clock = |(nth, kind): (usize, &ClockKind)| match kind {
            ClockKind::Clock if !self.has_clock_array || nth >= 2 => format!("var x{nth}: clock\n"),
            ClockKind::Stamp => format!("var s{nth}: time = 0\n"),
            _ => String::new(),
        };
        joined(lines.iter().filter(|it| it.0), "", |it| format!("{}\n", it.1))
            + &joined(self.clocks.iter().enumerate(), "", clock)
    }
}

impl Network {
    /// In its language, without goals.
    pub fn text(&self) -> String {
        let vocabulary = &self.vocabulary;
        if vocabulary.language == Language::Uppaal {
            return self.xta();
        }
        let automata = joined(self.automata.iter().enumerate(), "", |(nth, automaton)| {
            let locations = joined(automaton.locations.iter().enumerate(), "", |(nth, it)| {
                let urgency = ["", "urgent ", "committed "][it.urgency as usize];
                format!("  location L{nth} {urgency}while {}\n", vocabulary.formula(&it.invariant))
            });
            format!("automaton P{nth} {{\n{locations}{}}}\n", joined(&automaton.edges, "", |it| vocabulary.action(it)))
        });
        vocabulary.declarations() + &automata
    }
}
