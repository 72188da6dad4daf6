//! An automaton in the three formats that MONA prints, down to the blanks, since programs read them.

use std::fmt::{Display, Write as _};

use crate::budget::{Budget, Stop};
use crate::ws1s::{Automaton, Decision, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// `-w`
    Whole,
    /// `-xw`
    External,
    /// `-gw`
    Graphviz,
}

/// The letters on each path of a diagram, as `0`, `1` and `X`, with the state that they lead to.
type Paths = Vec<(Vec<u8>, usize)>;

impl Layout {
    /// The first two formats list every path of a diagram, and there can be exponentially many.
    pub fn text(self, automaton: &Automaton, budget: &Budget) -> Result<String, Stop> {
        match self {
            Layout::Whole => whole(automaton, budget),
            Layout::External => Ok(external(automaton)),
            Layout::Graphviz => graphviz(automaton, budget),
        }
    }
}

fn each<T: Display>(items: impl IntoIterator<Item = T>, before: &str, after: &str) -> String {
    items.into_iter().map(|item| format!("{before}{item}{after}")).collect()
}

fn states_with(automaton: &Automaton, status: Status) -> impl Iterator<Item = usize> {
    (0..automaton.states.len()).filter(move |state| automaton.states[*state].0 == status)
}

fn paths(automaton: &Automaton, state: usize, budget: &Budget) -> Result<Paths, Stop> {
    let (mut open, mut paths) = (vec![(vec![b'X'; automaton.variables.len()], automaton.states[state].1)], Vec::new());
    while let Some((letter, node)) = open.pop() {
        budget.spend(2 + letter.len() as u64 / 16)?;
        match automaton.nodes[node] {
            Decision::Target(target) => paths.push((letter, target)),
            Decision::Test(variable, [low, high]) => open.extend([(b'1', high), (b'0', low)].map(|(bit, half)| {
                let mut letter = letter.clone();
                letter[variable] = bit;
                (letter, half)
            })),
        }
    }
    Ok(paths)
}

fn whole(automaton: &Automaton, budget: &Budget) -> Result<String, Stop> {
    let listed = |status| each(states_with(automaton, status), "", " ");
    let counted = |number: usize, noun: &str| format!("{number} {noun}{}", if number > 1 { "s" } else { "" });
    let mut text = format!(
        "DFA for formula with free variables: {}\nInitial state: 0\nAccepting states: {}\nRejecting states: {}\n",
        each(automaton.variables.iter().map(|(name, _)| name), "", " "),
        listed(Status::Accepting),
        listed(Status::Rejecting)
    );
    if states_with(automaton, Status::DontCare).next().is_some() {
        let _ = writeln!(text, "Don't-care states: {}", listed(Status::DontCare));
    }
    let (states, nodes) = (counted(automaton.states.len(), "state"), counted(automaton.nodes.len(), "BDD-node"));
    let _ = writeln!(text, "\nAutomaton has {states} and {nodes}\nTransitions:");
    for state in 0..automaton.states.len() {
        for (letter, target) in paths(automaton, state, budget)? {
            let _ = writeln!(text, "State {state}: {} -> state {target}", String::from_utf8_lossy(&letter));
        }
    }
    Ok(text)
}

fn external(Automaton { variables, states, nodes }: &Automaton) -> String {
    let sign = |(status, _): &(Status, usize)| match status {
        Status::Accepting => 1,
        Status::Rejecting => -1,
        Status::DontCare => 0,
    };
    let node = |node: &Decision| match node {
        Decision::Target(state) => format!("-1 {state} 0"),
        Decision::Test(variable, [low, high]) => format!("{variable} {low} {high}"),
    };
    format!(
        "MONA DFA\nnumber of variables: {}\nvariables:{}\norders:{}\nstates: {}\ninitial: 0\nbdd nodes: {}\n\
         final:{}\nbehaviour:{}\nbdd:\n{}end\n",
        variables.len(),
        each(variables.iter().map(|(name, _)| name), " ", ""),
        each(variables.iter().map(|(_, order)| order), " ", ""),
        states.len(),
        nodes.len(),
        each(states.iter().map(sign), " ", ""),
        each(states.iter().map(|(_, root)| root), " ", ""),
        each(nodes.iter().map(node), " ", "\n"),
    )
}

/// A label has a column for each path and a row for each variable.
fn graphviz(automaton: &Automaton, budget: &Budget) -> Result<String, Stop> {
    let mut text = "digraph MONA_DFA {\n rankdir = LR;\n center = true;\n size = \"7.5,10.5\";\n \
                    edge [fontname = Courier];\n node [height = .5, width = .5];\n"
        .to_owned();
    for (shape, status) in
        [("doublecircle", Status::Accepting), ("circle", Status::Rejecting), ("box", Status::DontCare)]
    {
        let _ = writeln!(text, " node [shape = {shape}];{}", each(states_with(automaton, status), " ", ";"));
    }
    text += " init [shape = plaintext, label = \"\"];\n init -> 0;\n";
    for state in 0..automaton.states.len() {
        let mut paths = paths(automaton, state, budget)?;
        paths.sort_by_key(|(_, target)| *target);
        for parallel in paths.chunk_by(|a, b| a.1 == b.1) {
            let row = |variable: usize| {
                let bits: Vec<String> =
                    parallel.iter().map(|(letter, _)| char::from(letter[variable]).into()).collect();
                bits.join(if variable + 1 == automaton.variables.len() { "," } else { " " })
            };
            let rows: Vec<String> = (0..automaton.variables.len()).map(row).collect();
            let _ = writeln!(text, " {state} -> {} [label=\"{}\"];", parallel[0].1, rows.join("\\n"));
        }
    }
    Ok(text + "}\n")
}
