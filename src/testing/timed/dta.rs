//! A random network in our language. The same thing is said in several ways, so that each form is tested.

use super::text::joined;
use super::{Automaton, ClockKind, Edge, INTEGER, LOCATIONS, Language, Network, Statement, Term, Time, Vocabulary};

impl Vocabulary {
    /// The name of an action, and what that adds to its precondition.
    fn heading(&self, edge: &Edge) -> (String, String) {
        let Some(half) = &edge.half else { return ("step".to_owned(), String::new()) };
        let index = self.term(&half.index);
        let (indices, condition) = match self.has_signals {
            false => (format!("[{index}]"), String::new()),
            true if half.is_output || edge.sources[0] == 0 => {
                (format!("[min({index}, 1)][if {index} = 2 then High else Low]"), String::new())
            }
            true => {
                ("[k in 0..1][s in Signal]".to_owned(), format!("k = min({index}, 1) & (s = High <=> {index} = 2) & "))
            }
        };
        (format!("{}{indices}{}", edge.label(), half.mark()), condition)
    }

    /// As an effect, where that means the same as the statements.
    fn change(&self, edge: &Edge) -> String {
        let statements = joined(&edge.statements, "; ", |it| self.statement(it));
        let is_plain = |last: &Statement| {
            matches!(last, Statement::Set(0..INTEGER, Term::Number(0..=2)) | Statement::SetElement(..))
                || matches!(last, Statement::Push(_) | Statement::Pop | Statement::Fill(_))
        };
        match &edge.statements[..] {
            [] => String::new(),
            [last] | [Statement::Reset(..), last] if is_plain(last) && edge.half.is_none() && edge.sources[0] != 1 => {
                format!("eff: {}", statements.replace(" :=", "' =").replace(';', " &"))
            }
            _ => format!("do: {statements}"),
        }
    }

    fn actions(&self, automaton: &Automaton, condition: &str) -> String {
        joined(&automaton.edges, "", |edge| {
            let (name, chosen) = self.heading(edge);
            format!(
                "  action {name} from {}{} {{ prec: {condition}{chosen}{}  deadline: prec & {}  {} }}\n",
                joined(&edge.sources, ", ", |it| format!("L{it}")),
                edge.target.map_or(String::new(), |it| format!(" to L{it}")),
                self.formula(&edge.guard),
                self.formula(&edge.deadline),
                self.change(edge),
            )
        })
    }

    fn declarations(&self) -> String {
        let lines = [
            (self.time == Time::Dense, "time dense"),
            (true, "broadcast all  type Signal = {Low, High}"),
            (true, "fun gap(i, j: int) = abs(i - j)  pred less(i, j: int) = i < j"),
            (self.has_parameter, "var u: 0..2  param w: 0..2"),
            (!self.has_parameter, "var u: 0..2 = 0"),
            (true, "var v: 0..2 = 0"),
            (self.has_integer, "var n: int = 0"),
            (self.has_array && !self.has_matrix, "var a[i in 0..1]: 0..2 = 0"),
            (self.has_array && self.has_matrix, "var a[i in 0..1][j in 0..1]: 0..2 = 0"),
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

fn locations(automaton: &Automaton, invariant: impl Fn(usize) -> String) -> String {
    joined(0..LOCATIONS, "", |nth| {
        let urgency = ["", "urgent ", "committed "][automaton.locations[nth].urgency as usize];
        format!("  location L{nth} {urgency}while {}\n", invariant(nth))
    })
}

impl Network {
    /// In its language, without goals.
    pub fn text(&self) -> String {
        match self.vocabulary.language {
            Language::Uppaal => self.xta(),
            Language::Dta if self.vocabulary.is_family => self.vocabulary.declarations() + &self.family(),
            Language::Dta => self.vocabulary.declarations() + &joined(0..self.automata.len(), "", |it| self.single(it)),
        }
    }

    fn single(&self, nth: usize) -> String {
        let (vocabulary, automaton) = (&self.vocabulary, &self.automata[nth]);
        let locations = locations(automaton, |at| vocabulary.formula(&automaton.locations[at].invariant));
        format!("automaton P{nth} {{\n{locations}{}}}\n", vocabulary.actions(automaton, ""))
    }

    /// Each member has the text of all, and uses its own.
    fn family(&self) -> String {
        let (vocabulary, members) = (&self.vocabulary, || self.automata.iter().enumerate());
        let locations = locations(&self.automata[0], |at| {
            joined(members(), " & ", |(nth, it)| {
                format!("(me = {nth} => {})", vocabulary.formula(&it.locations[at].invariant))
            })
        });
        let actions = joined(members(), "", |(nth, it)| vocabulary.actions(it, &format!("me = {nth} & ")));
        format!("automaton P[me in 0..{}] {{\n{locations}{actions}}}\n", self.automata.len() - 1)
    }
}
