//! The table of shapes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Atom, Formula, Node, Replacement, Shape, Sort, Var};
use crate::budget::{Budget, Stop};
use crate::solver::automata::Options;

/// Above the number of every slot.
const FIRST_FRESH: usize = 1 << 28;

/// The caller's name for the part of its input that a shape was first made for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin(pub usize);

struct Entry {
    /// In terms of slots. A bound variable has the slot after the free ones.
    node: Rc<Node>,
    cost: u64,
    depth: usize,
    origin: Origin,
}

/// Makes formulas. No method fails: once a limit is reached the results mean nothing, and [`Formulas::check`] says so.
pub struct Formulas<'a> {
    shapes: Vec<Entry>,
    index: FxHashMap<Rc<Node>, Shape>,
    fresh: usize,
    stop: Option<Stop>,
    pub(super) substitutions: FxHashMap<(Shape, Var, Replacement), Formula>,
    pub(super) projections: FxHashMap<(Formula, Var), Formula>,
    /// Given to the shapes made from now on.
    pub origin: Origin,
    pub options: Options,
    pub budget: &'a Budget,
}

impl<'a> Formulas<'a> {
    pub fn new(options: Options, budget: &'a Budget) -> Formulas<'a> {
        let mut formulas = Formulas {
            shapes: Vec::new(),
            index: FxHashMap::default(),
            fresh: FIRST_FRESH,
            stop: None,
            substitutions: FxHashMap::default(),
            projections: FxHashMap::default(),
            origin: Origin::default(),
            options,
            budget,
        };
        formulas.shape(Node::And(Vec::new()));
        formulas
    }

    pub fn fresh(&mut self, sort: Sort) -> Var {
        self.fresh += 1;
        Var::new(self.fresh, sort)
    }

    /// Whether all formulas made so far can be trusted.
    pub fn check(&self) -> Result<(), Stop> {
        self.stop.map_or(Ok(()), Err)
    }

    /// Counts work on the way to a formula. Once that fails, [`Formulas::check`] does too.
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.stop = self.stop.or(self.budget.spend(steps).err());
        self.check()
    }

    /// Goes on after an allowance of work was used up. The caller drops the formulas that were made since then.
    pub fn resume(&mut self) {
        self.stop = self.stop.filter(|&stop| stop != Stop::Exhausted);
    }

    /// The top of a shape, in terms of its slots.
    pub fn node(&self, shape: Shape) -> &Rc<Node> {
        &self.shapes[shape.0 as usize].node
    }

    /// A rough measure of the work that the automaton takes, for doing cheap things first.
    pub fn cost(&self, formula: &Formula) -> u64 {
        self.shapes[formula.shape.0 as usize].cost
    }

    pub fn depth(&self, formula: &Formula) -> usize {
        self.shapes[formula.shape.0 as usize].depth
    }

    pub fn origin_of(&self, shape: Shape) -> Origin {
        self.shapes[shape.0 as usize].origin
    }

    /// The top of a formula, without its negation, in terms of its variables. A bound variable gets a fresh name.
    pub fn open(&mut self, formula: &Formula) -> Node {
        let node = self.node(formula.shape).clone();
        self.count(&node);
        let bound = if let Node::Exists(slot, _) = *node { Some(self.fresh(slot.sort())) } else { None };
        node.renamed(|slot| formula.vars.get(slot.number()).copied().or(bound).expect("every slot is filled"))
    }

    /// `arguments` are all different.
    pub(super) fn atom(&mut self, atom: Atom, arguments: &[Var]) -> Formula {
        Formula { shape: self.shape(Node::Atom(atom)), vars: arguments.into(), negated: false }
    }

    /// The formula with this top, as it stands.
    pub(super) fn close(&mut self, node: &Node) -> Formula {
        self.count(node);
        let bound = if let Node::Exists(var, _) = node { Some(*var) } else { None };
        let mut slots = FxHashMap::default();
        let mut vars = Vec::new();
        for &var in node.operands().flat_map(|operand| operand.vars.iter()).filter(|&&var| Some(var) != bound) {
            slots.entry(var).or_insert_with(|| {
                vars.push(var);
                vars.len() - 1
            });
        }
        let in_slots = node.renamed(|var| Var::new(slots.get(&var).copied().unwrap_or(vars.len()), var.sort()));
        Formula { shape: self.shape(in_slots), vars: vars.into(), negated: false }
    }

    fn shape(&mut self, node: Node) -> Shape {
        if let Some(&shape) = self.index.get(&node) {
            return shape;
        }
        let below = node.operands().fold(1u64, |sum, operand| sum.saturating_add(self.cost(operand)));
        let cost = if let Node::Exists(..) = node { below.saturating_mul(4) } else { below };
        let depth = node.operands().map(|operand| self.depth(operand) + 1).max().unwrap_or(0);
        let (shape, node) = (Shape(self.shapes.len() as u32), Rc::new(node));
        self.index.insert(node.clone(), shape);
        self.shapes.push(Entry { node, cost, depth, origin: self.origin });
        shape
    }

    fn count(&mut self, node: &Node) {
        let steps = node.operands().map(|operand| 2 + operand.vars.len() as u64 / 4).sum();
        self.stop = self.stop.or(self.budget.spend(steps).err());
    }
}
