//! Why finitely many checks cover every size. This file is trusted.
//!
//! A formula about tables becomes one without them, in which new variables stand for its elements, its counts, its
//! products and remainders, and its quantifiers over indices. Each fact that is added is true, at every size, if a new variable has the value of what it
//! stands for, and a witness is any index that there is one of. So if the new formulas have no model, the old ones have none.
//! Which facts are added is of no concern here, and a model of the new formulas shows nothing.

use rustc_hash::FxHashMap;

use crate::logic::{Comparison, Expr, Function, Kind, Quantifier, Type, Var, VarId, counted_at};

/// Above the number of every variable of a system.
const FIRST_NAME: u32 = 1 << 30;

/// Whether a formula helps by being true, by being false, or both. It only saves work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Assumed,
    Denied,
    Both,
}

/// `holds` stands for `all1 var: body`.
#[derive(Clone)]
pub struct Universal {
    pub holds: Expr,
    pub var: Var,
    pub body: Expr,
    pub is_assumed: bool,
    has_witness: bool,
}

/// The naturals from `low` to `high` that satisfy `formula` are `size` many. `low` is not negative.
#[derive(Clone)]
pub struct Counted {
    pub size: Expr,
    pub low: Expr,
    pub high: Expr,
    pub formula: Expr,
}

#[derive(Default)]
pub struct Axioms {
    /// Those that the solver has yet to be told.
    pub facts: Vec<Expr>,
    /// Each term at which a table is read.
    pub indices: Vec<Expr>,
    pub universals: Vec<Universal>,
    pub counts: Vec<Counted>,
    elements: FxHashMap<Var, Vec<(Vec<Expr>, Expr)>>,
    /// Each product and remainder: its two operands, and its name.
    operations: Vec<(Function, [Expr; 3])>,
    /// The position of each quantifier and count among its like.
    known: FxHashMap<Expr, usize>,
    names: u32,
}

impl Axioms {
    /// `expr`, which has no named value, without tables.
    pub fn plain(&mut self, expr: &Expr, sign: Sign) -> Expr {
        let turned = match sign {
            Sign::Assumed => Sign::Denied,
            Sign::Denied => Sign::Assumed,
            Sign::Both => Sign::Both,
        };
        match expr.kind() {
            _ if !expr.is_general() => expr.clone(),
            Kind::Not(inner) => !self.plain(inner, turned),
            Kind::Implies(a, b) => self.plain(a, turned).implies(self.plain(b, sign)),
            Kind::Quantified(Quantifier::All, var, body) if picks(var, body) => self.universal(var, body, sign),
            Kind::Quantified(Quantifier::Exists, var, body) if picks(var, body) => {
                !self.universal(var, &!body.clone(), turned)
            }
            Kind::And(_) | Kind::Or(_) | Kind::Quantified(..) => expr.map_operands(|it| self.plain(it, sign)),
            Kind::Apply(Function::Read, _) => self.element(expr),
            Kind::Apply(Function::Count, operands) => self.count(expr, operands),
            Kind::Apply(function @ (Function::Product | Function::Modulo), operands) => {
                self.operation(function, operands)
            }
            _ => expr.map_operands(|it| self.plain(it, Sign::Both)),
        }
    }

    fn name(&mut self, ty: &Type) -> Expr {
        self.names += 1;
        Expr::from(&Var::new(VarId::State(FIRST_NAME + self.names), format!("_{}", self.names), ty.clone()))
    }

    fn assume(&mut self, fact: &Expr) {
        let fact = self.plain(fact, Sign::Assumed);
        self.facts.push(fact);
    }

    /// Equal indices have equal elements.
    fn element(&mut self, read: &Expr) -> Expr {
        let (table, indices) = read.as_read().expect("only a variable is read");
        let indices = Vec::from_iter(indices.iter().map(|index| self.plain(index, Sign::Both)));
        if let Some((_, name)) = self.elements.get(table).into_iter().flatten().find(|(known, _)| *known == indices) {
            return name.clone();
        }
        let name = self.name(table.ty());
        for (others, other) in self.elements.entry(table.clone()).or_default().iter() {
            let are_same = Expr::and(indices.iter().zip(others).map(|(a, b)| a.clone().equals(b.clone()).gathered()));
            self.facts.push(are_same.implies(name.clone().equals(other.clone())));
        }
        indices.iter().for_each(|index| self.indices.extend((!self.indices.contains(index)).then(|| index.clone())));
        self.elements.entry(table.clone()).or_default().push((indices, name.clone()));
        name
    }

    /// A product grows by its weight with each step of its factor. A remainder is known one turn either way.
    fn operation(&mut self, function: &Function, operands: &[Expr]) -> Expr {
        let [a, b] = [0, 1].map(|nth| self.plain(&operands[nth], Sign::Both));
        let alike = self.operations.iter().filter(|(known, [_, other, _])| known == function && *other == b);
        let mut alike = Vec::from_iter(alike.map(|(_, [a, _, name])| (a.clone(), name.clone())));
        if let Some((_, name)) = alike.iter().find(|(known, _)| *known == a) {
            return name.clone();
        }
        let (name, zero) = (self.name(if b.is_real() { &Type::Real } else { &Type::Int }), || Expr::int(0));
        if *function == Function::Product {
            alike.push((zero(), zero()));
            for ((less, low), (more, high)) in
                alike.iter().flat_map(|(x, y)| [((x, y), (&a, &name)), ((&a, &name), (x, y))])
            {
                let next = low.clone().plus(b.clone());
                self.facts.push(less.clone().offset(1).equals(more.clone()).implies(next.clone().equals(high.clone())));
                self.facts.push(
                    Expr::and([less.clone().less_than(more.clone()), zero().at_most(b.clone())])
                        .implies(next.at_most(high.clone())),
                );
            }
        } else {
            let is_rest = |term: &Expr| Expr::and([zero().at_most(term.clone()), term.clone().less_than(b.clone())]);
            let turns = [a.clone(), a.clone().plus(b.clone()), a.clone().minus(b.clone())];
            self.facts.extend(turns.map(|term| is_rest(&term).implies(name.clone().equals(term))));
            self.facts.push(zero().less_than(b.clone()).implies(is_rest(&name)));
        }
        self.facts.extend(
            alike.into_iter().map(|(other, value)| a.clone().equals(other).implies(name.clone().equals(value))),
        );
        self.operations.push((function.clone(), [a, b, name.clone()]));
        name
    }

    /// If it is false, it is false of a witness.
    fn universal(&mut self, var: &Var, body: &Expr, sign: Sign) -> Expr {
        let whole = Expr::quantified(Quantifier::All, var.clone(), body.clone());
        let nth = *self.known.entry(whole).or_insert(self.universals.len());
        if nth == self.universals.len() {
            let holds = self.name(&Type::Bool);
            self.universals.push(Universal {
                holds,
                var: var.clone(),
                body: body.clone(),
                is_assumed: false,
                has_witness: false,
            });
        }
        self.universals[nth].is_assumed |= sign != Sign::Denied;
        let holds = self.universals[nth].holds.clone();
        if sign != Sign::Assumed && !std::mem::replace(&mut self.universals[nth].has_witness, true) {
            let witness = self.name(var.ty());
            self.assume(&body.replace(var, &witness).implies(holds.clone()));
        }
        holds
    }

    /// If it is true, it is true of `term`, a whole number without tables.
    pub fn instantiate(&mut self, nth: usize, term: &Expr) {
        let Universal { holds, var, body, .. } = self.universals[nth].clone();
        assert!(*var.ty() == Type::Nat && !term.is_real(), "only indices are instantiated");
        self.assume(&Expr::and([holds, term.clone().in_type(&Type::Nat)]).implies(body.replace(&var, term)));
    }

    fn count(&mut self, whole: &Expr, operands: &[Expr]) -> Expr {
        let nth = *self.known.entry(whole.clone()).or_insert(self.counts.len());
        if nth == self.counts.len() {
            let (size, [low, high, formula]) = (self.name(&Type::Nat), [0, 1, 2].map(|it| operands[it].clone()));
            self.counts.push(Counted { size, low, high, formula });
        }
        self.counts[nth].size.clone()
    }

    /// If one set has more members beside `terms` than another, a witness beside those is in the one and not in the other.
    pub fn compare(&mut self, more: &Counted, fewer: &Counted, terms: &[Expr]) -> Expr {
        let is_new = |term: &Expr, others: &[Expr]| {
            Expr::and(others.iter().map(|it| term.clone().compare(Comparison::Ne, it.clone())))
        };
        let rest = |set: &Counted| {
            let counts =
                terms.iter().enumerate().map(|(nth, term)| Expr::and([set.has(term), is_new(term, &terms[..nth])]));
            counts.fold(set.size.clone(), |rest, counts| rest.minus(Expr::if_else(counts, Expr::int(1), Expr::int(0))))
        };
        let witness = self.name(&Type::Nat);
        let is_apart = Expr::and([more.has(&witness), !fewer.has(&witness), is_new(&witness, terms)]);
        self.assume(&rest(fewer).less_than(rest(more)).implies(is_apart));
        witness
    }
}

impl Counted {
    fn has(&self, term: &Expr) -> Expr {
        Expr::and([
            self.low.clone().at_most(term.clone()),
            term.clone().at_most(self.high.clone()),
            counted_at(&self.formula, term),
        ])
    }

    pub fn nothing(&self) -> Counted {
        Counted { size: Expr::int(0), formula: Expr::bool(false), ..self.clone() }
    }

    pub fn whole_range(&self) -> Counted {
        let (low, high) = (self.low.clone(), self.high.clone());
        let size = Expr::if_else(low.clone().at_most(high.clone()), high.minus(low).offset(1), Expr::int(0));
        Counted { size, formula: Expr::bool(true), ..self.clone() }
    }
}

/// Whether `var` occurs in something that gets a name, which a solver's quantifier could then not bind.
fn picks(var: &Var, body: &Expr) -> bool {
    let is_named = |part: &Expr| match part.kind() {
        Kind::Apply(function, _) => function.is_general(),
        kind => matches!(kind, Kind::Quantified(..)),
    };
    body.contains(&|part| is_named(part) && part.mentions(var) && part.is_general())
}
