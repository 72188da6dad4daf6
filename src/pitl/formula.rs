//! The few operators that all others are short for. Equal formulas are stored once.

use rustc_hash::FxHashMap;

/// A position in [`Formulas`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula(usize);

/// A position among the propositions of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Proposition(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Holds(Proposition),
    /// So many states are still to come.
    Length(u32),
    /// At least so many.
    Longer(u32),
    Not(Formula),
    And(Vec<Formula>),
    Iff(Formula, Formula),
    Next(Formula),
    Previous(Formula),
    Chop(Formula, Formula),
    ChopPast(Formula, Formula),
    Until(Formula, Formula),
    Since(Formula, Formula),
    Star(Formula),
    Project(Formula, Formula),
    Exists(Proposition, Formula),
}

impl Node {
    fn operands(&self) -> Vec<Formula> {
        match self {
            Node::Holds(_) | Node::Length(_) | Node::Longer(_) => Vec::new(),
            Node::And(operands) => operands.clone(),
            Node::Not(a) | Node::Next(a) | Node::Previous(a) | Node::Star(a) | Node::Exists(_, a) => vec![*a],
            Node::Iff(a, b)
            | Node::Chop(a, b)
            | Node::ChopPast(a, b)
            | Node::Until(a, b)
            | Node::Since(a, b)
            | Node::Project(a, b) => vec![*a, *b],
        }
    }
}

#[derive(Default)]
pub struct Formulas {
    /// Each with its depth, and whether it looks back.
    nodes: Vec<(Node, usize, bool)>,
    known: FxHashMap<Node, Formula>,
}

impl std::ops::Index<Formula> for Formulas {
    type Output = Node;

    fn index(&self, formula: Formula) -> &Node {
        &self.nodes[formula.0].0
    }
}

impl Formulas {
    pub fn add(&mut self, node: Node) -> Formula {
        let operands = node.operands();
        let depth = 1 + operands.iter().map(|it| self.depth(*it)).max().unwrap_or(0);
        let looks_back = matches!(node, Node::Previous(_) | Node::Since(..) | Node::ChopPast(..))
            || operands.iter().any(|it| self.looks_back(*it));
        *self.known.entry(node.clone()).or_insert_with(|| {
            self.nodes.push((node, depth, looks_back));
            Formula(self.nodes.len() - 1)
        })
    }

    pub fn depth(&self, formula: Formula) -> usize {
        self.nodes[formula.0].1
    }

    /// Whether states before the present one matter to it.
    pub fn looks_back(&self, formula: Formula) -> bool {
        self.nodes[formula.0].2
    }

    pub fn truth(&mut self, truth: bool) -> Formula {
        let nothing = self.and([]);
        if truth { nothing } else { self.not(nothing) }
    }

    pub fn not(&mut self, formula: Formula) -> Formula {
        if let Node::Not(inner) = self[formula] { inner } else { self.add(Node::Not(formula)) }
    }

    fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        if let Node::And(operands) = &self[formula] { operands.clone() } else { vec![formula] }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut seen = rustc_hash::FxHashSet::default();
        let flat = Vec::from_iter(operands.into_iter().flat_map(|it| self.conjuncts(it)).filter(|it| seen.insert(*it)));
        if let [only] = flat[..] { only } else { self.add(Node::And(flat)) }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let denied = Vec::from_iter(operands.into_iter().map(|it| self.not(it)));
        let none = self.and(denied);
        self.not(none)
    }

    /// `whole` without the conjuncts of `given`.
    fn beyond(&mut self, whole: Formula, given: Formula) -> Formula {
        let given = rustc_hash::FxHashSet::from_iter(self.conjuncts(given));
        self.and(self.conjuncts(whole).into_iter().filter(|it| !given.contains(it)))
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        let operands = [self.not(premise), self.beyond(conclusion, premise)];
        self.or(operands)
    }

    /// What the two sides have in common is drawn out, since their difference is often much the smaller automaton.
    pub fn iff(&mut self, left: Formula, right: Formula) -> Formula {
        let (own, other) = (self.beyond(left, right), self.beyond(right, left));
        let (common, same) = (self.beyond(left, own), self.add(Node::Iff(own, other)));
        self.implies(common, same)
    }
}
