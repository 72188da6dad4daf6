//! Formulas as a graph of conjunctions and negations over atoms, in which equal nodes are one node.
//!
//! The graph only grows, and means the same whatever is asked of it, so it outlives any one SAT solver.

use std::ops::Not;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::sum::{Sum, SymbolId, Terms};
use crate::logic::{Expr, Type, Var, VarId};

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signal(u32);

impl Signal {
    pub const TRUE: Signal = Signal(0);
    pub const FALSE: Signal = Signal(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, condition: bool) -> Signal {
        Signal(self.0 ^ u32::from(condition))
    }

    /// For tables with an entry for each signal.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// For tables with an entry for each node.
    pub fn node_index(self) -> usize {
        self.index() / 2
    }
}

impl Not for Signal {
    type Output = Signal;

    fn not(self) -> Signal {
        self.negated_if(true)
    }
}

/// A free variable, or a name that the solver gave to something. A label counts as its position.
pub struct Symbol {
    pub var: Var,
    pub low: Option<i128>,
    pub high: Option<i128>,
    /// Ties a name to the term that it stands for. It can be met whatever the other symbols are.
    pub definition: Signal,
    /// If it names a quotient.
    pub divisor: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormId(u32);

/// The left side of a bound. The first coefficient is positive, and unless it is real they have no common divisor.
pub struct Form {
    pub terms: Terms,
    /// Some symbol need not be whole. Limits then count halves, and an odd one stands for "just above" or "just below".
    pub is_real: bool,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A variable of an enumeration. It occurs in no other form.
    Label(SymbolId),
    Difference(SymbolId, SymbolId),
    General,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    Flag(SymbolId),
    /// `form <= constant`
    Bound(FormId, i128),
    /// The sum is in the set. Always conjoined with the sum's not being negative.
    Member(Sum, SymbolId),
    Forall(Var, Expr),
    And(Vec<Signal>),
}

pub struct Circuit {
    nodes: Vec<Node>,
    signals: FxHashMap<Node, Signal>,
    symbols: Vec<Symbol>,
    symbol_ids: FxHashMap<Var, SymbolId>,
    forms: Vec<Form>,
    form_ids: FxHashMap<Terms, FormId>,
}

impl Circuit {
    pub fn new() -> Circuit {
        let mut circuit = Circuit {
            nodes: vec![Node::True],
            signals: FxHashMap::default(),
            symbols: Vec::new(),
            symbol_ids: FxHashMap::default(),
            forms: Vec::new(),
            form_ids: FxHashMap::default(),
        };
        circuit.fresh_symbol(Type::Range(0, 0));
        circuit
    }

    pub fn node(&self, signal: Signal) -> &Node {
        &self.nodes[signal.node_index()]
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }

    pub fn symbol_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.index()]
    }

    pub fn form(&self, id: FormId) -> &Form {
        &self.forms[id.0 as usize]
    }

    pub fn symbol_for(&mut self, var: &Var) -> SymbolId {
        if let Some(&id) = self.symbol_ids.get(var) {
            return id;
        }
        let (low, high) = match var.ty() {
            Type::Range(low, high) => (Some(i128::from(*low)), Some(i128::from(*high))),
            Type::Enum(enumeration) => (Some(0), Some(enumeration.names().len() as i128 - 1)),
            Type::Bool | Type::Nat | Type::Time | Type::Set => (Some(0), None),
            Type::Int | Type::Real => (None, None),
        };
        let id = SymbolId(self.symbols.len() as u32);
        self.symbols.push(Symbol { var: var.clone(), low, high, definition: Signal::TRUE, divisor: None });
        self.symbol_ids.insert(var.clone(), id);
        id
    }

    pub fn fresh_symbol(&mut self, ty: Type) -> SymbolId {
        let number = self.symbols.len() as u32;
        self.symbol_for(&Var::new(VarId::Auxiliary(number), format!("aux{number}"), ty))
    }

    pub fn add(&mut self, node: Node) -> Signal {
        *self.signals.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Signal(2 * (self.nodes.len() as u32 - 1))
        })
    }

    pub fn and(&mut self, mut inputs: Vec<Signal>) -> Signal {
        inputs.retain(|&input| input != Signal::TRUE);
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Signal::TRUE,
            [only] => only,
            [Signal::FALSE, ..] => Signal::FALSE,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Signal::FALSE,
            _ => self.add(Node::And(inputs)),
        }
    }

    pub fn or(&mut self, inputs: Vec<Signal>) -> Signal {
        !self.and(inputs.into_iter().map(Not::not).collect())
    }

    pub fn if_else(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        let branches = vec![self.or(vec![!condition, then]), self.or(vec![condition, otherwise])];
        self.and(branches)
    }

    pub fn iff(&mut self, a: Signal, b: Signal) -> Signal {
        self.if_else(a, b, !b)
    }

    /// The least and the greatest value that the types of its symbols allow a sum.
    pub fn range(&self, sum: &Sum) -> (Option<i128>, Option<i128>) {
        let end = |lowest: bool| {
            sum.value(|id, coefficient| {
                let symbol = self.symbol(id);
                if lowest == (coefficient > 0) { symbol.low } else { symbol.high }
            })
        };
        (end(true), end(false))
    }

    /// Whether some symbol of `terms` need not be whole.
    pub fn is_real(&self, terms: &[(SymbolId, i128)]) -> bool {
        terms.iter().any(|(symbol, _)| self.symbol(*symbol).var.ty().is_real())
    }

    /// `sum <= limit`
    pub fn at_most(&mut self, sum: &Sum, limit: i128) -> Signal {
        match self.range(sum) {
            (Some(low), _) if low > limit => return Signal::FALSE,
            (_, Some(high)) if high <= limit => return Signal::TRUE,
            _ => {}
        }
        let (limit, is_real) = (limit - sum.constant, self.is_real(&sum.terms));
        let divisor =
            sum.terms.iter().fold(if is_real { limit } else { 0 }, |divisor, (_, factor)| divisor.gcd(factor));
        self.bound(&sum.terms, divisor, limit.div_euclid(divisor) << u32::from(is_real))
    }

    /// `sum < 0`
    pub fn is_negative(&mut self, sum: &Sum) -> Signal {
        if !self.is_real(&sum.terms) {
            return self.at_most(sum, -1);
        }
        let terms = sum.terms.iter().map(|&(symbol, factor)| (symbol, -factor)).collect();
        !self.at_most(&Sum { terms, constant: -sum.constant }, 0)
    }

    fn bound(&mut self, terms: &Terms, divisor: i128, limit: i128) -> Signal {
        let flipped = terms[0].1 < 0;
        let divisor = if flipped { -divisor } else { divisor };
        let form = self.form_for(terms.iter().map(|&(symbol, factor)| (symbol, factor / divisor)).collect());
        self.add(Node::Bound(form, if flipped { -limit - 1 } else { limit })).negated_if(flipped)
    }

    pub fn is_zero(&mut self, sum: &Sum) -> Signal {
        let sides = vec![self.at_most(sum, 0), !self.is_negative(sum)];
        self.and(sides)
    }

    fn form_for(&mut self, terms: Terms) -> FormId {
        *self.form_ids.entry(terms).or_insert_with_key(|terms| {
            let is_real = |symbol: SymbolId| self.symbols[symbol.index()].var.ty().is_real();
            let shape = match terms[..] {
                [(x, 1)] if matches!(self.symbols[x.index()].var.ty(), Type::Enum(_)) => Shape::Label(x),
                [(x, 1)] => Shape::Difference(x, SymbolId::ZERO),
                [(x, 1), (y, -1)] if is_real(x) == is_real(y) => Shape::Difference(x, y),
                _ => Shape::General,
            };
            self.forms.push(Form {
                terms: terms.clone(),
                is_real: terms.iter().any(|(symbol, _)| is_real(*symbol)),
                shape,
            });
            FormId(self.forms.len() as u32 - 1)
        })
    }
}
