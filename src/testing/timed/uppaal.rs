//! A random network in Uppaal's textual format.

use super::text::joined;
use super::{Automaton, Edge, Network, Statement, Urgency};

const DECLARATIONS: &str = "int[0,2] u, v; chan c[3]; urgent chan hurry[3]; broadcast chan all[3];
int gap(int i, int j) { if (i < j) return j - i; return i - j; }
bool less(int i, int j) { return i < j; }\n";

impl Network {
    pub(super) fn xta(&self) -> String {
        let vocabulary = &self.vocabulary;
        let clocks = (0..vocabulary.clocks.len()).map(|nth| vocabulary.name(nth)).filter(|it| it != "x[0]");
        format!(
            "{DECLARATIONS}int[0,2] {};\nclock {};\n{}system {};\n",
            vocabulary.cell(2, 2),
            joined(clocks, ", ", |it| it.replace("[1]", "[2]")),
            joined(self.automata.iter().enumerate(), "", |(nth, it)| self.process(nth, it)),
            joined(0..self.automata.len(), ", ", |nth| format!("P{nth}"))
        )
    }

    fn process(&self, nth: usize, automaton: &Automaton) -> String {
        let (vocabulary, mut functions) = (&self.vocabulary, String::new());
        let locations = || automaton.locations.iter().enumerate();
        let states =
            joined(locations(), ", ", |(nth, it)| format!("L{nth} {{ {} }}", vocabulary.formula(&it.invariant)));
        let marks = joined([("commit", Urgency::Committed), ("urgent", Urgency::Urgent)], "", |(word, urgency)| {
            let names = joined(locations().filter(|it| it.1.urgency == urgency), ", ", |it| format!("L{}", it.0));
            if names.is_empty() { names } else { format!("{word} {names}; ") }
        });
        // Only a function can hold an `if` or a loop.
        let mut update = |statement: &Statement| match vocabulary.statement(statement) {
            text if matches!(statement, Statement::If(..) | Statement::Mirror(_)) => {
                let name = format!("update{}()", functions.lines().count());
                functions += &format!("  void {name} {{ {text} }}\n");
                name
            }
            text => text,
        };
        let transition = |edge: &Edge| {
            let sync = joined(&edge.half, "", |it| {
                format!("sync {}[{}]{}; ", edge.label(), vocabulary.term(&it.index), it.mark())
            });
            let updates = joined(&edge.statements, ", ", &mut update);
            let assign = if updates.is_empty() { updates } else { format!("assign {updates}; ") };
            joined(&edge.sources, ",\n", |source| {
                let (target, guard) = (edge.target.unwrap_or(*source), vocabulary.formula(&edge.guard));
                format!("  L{source} -> L{target} {{ guard {guard}; {sync}{assign}}}")
            })
        };
        let transitions = joined(&automaton.edges, ",\n", transition);
        format!("process P{nth}() {{\n{functions}  state {states}; {marks}init L0; trans\n{transitions};\n}}\n")
    }
}
