//! Terms, formulas and statements as source text, in our language and in Uppaal's.

use std::fmt::Display;

use super::{Clock, ClockKind, Formula, Language, Operator, Property, Sign, Statement, Term, VARIABLES, Vocabulary};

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

    /// Of the variable that holds an automaton's location.
    pub(super) fn place(&self, automaton: usize) -> String {
        if self.is_family { format!("P[{automaton}].at") } else { format!("P{automaton}.at") }
    }

    pub(super) fn cell(&self, row: impl Display, column: impl Display) -> String {
        if self.has_matrix { format!("a[{row}][{column}]") } else { format!("a[{row}]") }
    }

    fn element(&self, index: &str) -> String {
        self.cell(index, format!("1 - {index}"))
    }

    pub fn clock(&self, clock: &Clock) -> String {
        match clock {
            Clock::Fixed(nth) if self.clocks[*nth] == ClockKind::Stamp => format!("(T - s{nth})"),
            Clock::Fixed(nth) => self.name(*nth),
            Clock::Indexed(index) => format!("x[{}]", self.term(index)),
        }
    }

    pub fn term(&self, term: &Term) -> String {
        let (is_ours, each) = (self.language == Language::Dta, self.element("i"));
        match term {
            Term::Number(number) => number.to_string(),
            Term::Variable(nth) => VARIABLES[*nth].to_owned(),
            Term::Element(index) => self.element(&self.term(index)),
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
            Term::Count(least) if is_ours => format!("(count i in 0..1: {each} >= {})", self.term(least)),
            Term::Count(least) => format!("(sum (i : int[0,1]) {each} >= {})", self.term(least)),
            Term::Sum if is_ours => format!("(sum i in 0..1: {each})"),
            Term::Sum => format!("(sum (i : int[0,1]) {each})"),
            Term::CountQueued(nth) => format!("(count j in q: j >= {})", VARIABLES[*nth]),
            Term::Length => "len(q)".to_owned(),
            Term::Head => "head(q)".to_owned(),
            Term::Queued(index) => format!("q[{}]", self.term(index)),
        }
    }

    pub fn formula(&self, formula: &Formula) -> String {
        let sign = |sign: &Sign| ["<", "<=", "==", "!=", ">=", ">"][*sign as usize];
        match formula {
            Formula::Constant(truth) => truth.to_string(),
            Formula::Data(a, Sign::Lt, b) => format!("less({}, {})", self.term(a), self.term(b)),
            Formula::Data(a, own, b) => format!("{} {} {}", self.term(a), sign(own), self.term(b)),
            Formula::Timing(Clock::Fixed(nth), None, own, bound) if self.clocks[*nth] == ClockKind::Stamp => {
                format!("T {} s{nth} + {}", sign(own), self.term(bound))
            }
            Formula::Timing(clock, other, own, bound) => {
                let less = other.map_or(String::new(), |it| format!(" - {}", self.clock(&Clock::Fixed(it))));
                format!("{}{less} {} {}", self.clock(clock), sign(own), self.term(bound))
            }
            Formula::Phase(1) => format!("(T + {}) mod {} == 0", 2 * self.period - 1, self.period),
            Formula::Phase(rest) => format!("T mod {} == {rest}", self.period),
            Formula::At(automaton, location) if self.is_family => format!("P[{}].L{location}", self.term(automaton)),
            Formula::At(automaton, location) => format!("P{}.L{location}", self.term(automaton)),
            Formula::AllQueued(own, nth) => format!("(all1 j in q: j {} {})", sign(own), VARIABLES[*nth]),
            Formula::IsQueued(nth) => format!("{} in q", VARIABLES[*nth]),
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
            Statement::SetElement(index, term) => format!("{} := {}", self.element(&self.term(index)), self.term(term)),
            Statement::Any(nth, Term::Number(0)) => format!("{} := any", VARIABLES[*nth]),
            Statement::Any(nth, least) => format!("{} := any {}..2", VARIABLES[*nth], self.term(least)),
            Statement::Push(term) => format!("q := push(q, {})", self.term(term)),
            Statement::Fill(terms) => format!("q := [{}]", joined(terms, ", ", |it| self.term(it))),
            Statement::Mirror(term) => {
                let heading = if self.language == Language::Dta { "r in 0..1" } else { "(r : int[0,1])" };
                let [own, other] = ["r", "(1 - r)"].map(|it| self.element(it));
                format!("for {heading} {{ {own} := gap({other}, {}){end} }}", self.term(term))
            }
            Statement::Drain(nth) => format!("for r in q {{ {0} := gap({0}, r); q := tail(q) }}", VARIABLES[*nth]),
            Statement::Pop => "q := tail(q)".to_owned(),
            Statement::Reset(Clock::Fixed(nth), _) if self.clocks[*nth] == ClockKind::Stamp => format!("s{nth} := T"),
            Statement::Reset(clock, term) => format!("{} := {}", self.clock(clock), self.term(term)),
            Statement::Copy(to, from) => format!("{} := {}", self.name(*to), self.name(*from)),
            Statement::If(condition, then, otherwise) => {
                format!("if ({}) {{ {} }} else {{ {} }}", self.formula(condition), block(then), block(otherwise))
            }
        }
    }
}
