//! Seeded random formulas, and their truth by brute force.

use fastrand::Rng;

use crate::logic::{
    Arithmetic, Comparison, Enumeration, Expr, Extreme, Kind, Quantifier, SetOperation, Sort, Type, Valuation, Value,
    Var, VarId,
};

/// What a formula may contain, beyond Booleans, labels and differences of numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// Sums of variables, multiples, `div` and `mod`.
    pub linear: bool,
    pub sets: bool,
    pub quantifiers: bool,
    pub set_quantifiers: bool,
}

pub const DIFFERENCES: Features = Features { linear: false, sets: false, quantifiers: false, set_quantifiers: false };
pub const LINEAR: Features = Features { linear: true, ..DIFFERENCES };
pub const QUANTIFIED: Features = Features { quantifiers: true, ..DIFFERENCES };
pub const SETS: Features = Features { sets: true, ..QUANTIFIED };

pub struct Formulas {
    pub rng: Rng,
    features: Features,
    /// The free variables, then those bound around the place being filled.
    scope: Vec<Var>,
    colours: Enumeration,
}

impl Formulas {
    pub fn new(seed: u64, features: Features) -> Formulas {
        let colours = Enumeration::new(["Red", "Green", "Blue"]);
        let colour = Type::Enum(colours.clone());
        let mut free = vec![("p", Type::Bool), ("x", Type::Nat), ("y", Type::Nat)];
        free.extend(if features.sets {
            vec![("A", Type::Set), ("B", Type::Set)]
        } else {
            vec![("r", Type::Range(-1, 2)), ("c", colour.clone()), ("d", colour)]
        });
        let scope = free.into_iter().zip(0..).map(|((name, ty), id)| Var::new(VarId::State(id), name, ty)).collect();
        Formulas { rng: Rng::with_seed(seed), features, scope, colours }
    }

    pub fn variables(&self) -> &[Var] {
        &self.scope
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// A bound variable is preferred, so that few quantifiers are idle.
    fn variable(&mut self, sort: &Sort) -> Option<Expr> {
        let fitting = self.scope.iter().filter(|var| var.ty().sort() == *sort);
        let weighted = fitting.flat_map(|var| vec![var; if matches!(var.id(), VarId::Bound(_)) { 3 } else { 1 }]);
        self.rng.choice(weighted.collect::<Vec<_>>()).map(Expr::from)
    }

    pub fn formula(&mut self, depth: u32) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return self.atom(0) };
        match self.rng.u8(..14) {
            0..3 => Expr::and([self.formula(depth), self.formula(depth), self.atom(depth)]),
            3..5 => Expr::or([self.formula(depth), self.formula(depth)]),
            5 => self.formula(depth).implies(self.formula(depth)),
            6 => self.formula(depth).iff(self.formula(depth)),
            7 => !self.formula(depth),
            8 => Expr::if_else(self.atom(depth), self.formula(depth), self.formula(depth)),
            9..13 if self.features.quantifiers => self.quantified(depth),
            _ => self.atom(depth),
        }
    }

    /// Few names and numbers are used, so that binders hide each other.
    fn quantified(&mut self, depth: u32) -> Expr {
        let quantifier = self.pick(&[Quantifier::All, Quantifier::Exists]);
        let over_sets = self.features.set_quantifiers && self.rng.u8(..3) == 0;
        let (name, ty) = if over_sets { ("X", Type::Set) } else { (self.pick(&["i", "x"]), Type::Nat) };
        let var = Var::new(VarId::Bound(self.rng.u32(..3)), name, ty);
        let domain = (self.features.sets && !over_sets && self.rng.bool()).then(|| self.set(1));
        self.scope.push(var.clone());
        let body = self.formula(depth);
        self.scope.pop();
        let body = match (domain.map(|set| Expr::from(&var).member_of(set)), quantifier) {
            (Some(guard), Quantifier::All) => guard.implies(body),
            (Some(guard), Quantifier::Exists) => Expr::and([guard, body]),
            (None, _) => body,
        };
        Expr::quantified(quantifier, var, body)
    }

    fn atom(&mut self, depth: u32) -> Expr {
        use Comparison::*;
        let equality = self.pick(&[Eq, Ne]);
        match (self.rng.u8(..10), self.features.sets) {
            (0, _) => Expr::from(&self.scope[0]),
            (1..4, true) => self.number(depth).member_of(self.set(depth)),
            (4, true) => self.set(depth).subset_of(self.set(depth)),
            (5, true) => self.set(depth).compare(equality, self.set(depth + 1)),
            (1..3, false) => self.label(depth).compare(equality, self.label(depth)),
            _ => self.number(depth).compare(self.pick(&[Eq, Ne, Lt, Le, Gt, Ge]), self.number(depth)),
        }
    }

    fn label(&mut self, depth: u32) -> Expr {
        let label = self.colours.label_at(self.rng.usize(..3)).expect("there are three colours");
        match (self.rng.u8(..5), self.variable(&Sort::Enum(self.colours.clone()))) {
            (0, _) if depth > 0 => Expr::if_else(self.atom(0), self.label(depth - 1), self.label(depth - 1)),
            (2.., Some(variable)) => variable,
            _ => Expr::from(&Value::Label(label)),
        }
    }

    pub fn number(&mut self, depth: u32) -> Expr {
        let below = depth.saturating_sub(1);
        let linear = self.features.linear && depth > 0;
        match self.rng.u8(..16) {
            0..2 => Expr::int(self.rng.i64(0..5)),
            2 if depth > 0 => Expr::if_else(self.atom(below), self.number(below), self.number(below)),
            3 if self.features.sets => {
                let set = if depth > 0 { self.set(below) } else { self.variable(&Sort::Set).expect("there is a set") };
                set.extreme(self.pick(&[Extreme::Min, Extreme::Max]))
            }
            4..6 if linear => self.number(below).plus(self.number(below)),
            6 if linear => self.number(below).minus(self.number(below)),
            7..9 if linear => self.number(below).by_constant(Arithmetic::Times, self.rng.i64(-2..4)),
            9..11 if linear => {
                self.number(below).by_constant(self.pick(&[Arithmetic::Div, Arithmetic::Mod]), self.rng.i64(2..5))
            }
            _ => self.variable(&Sort::Int).expect("there is a number").offset(self.pick(&[0, 0, 0, 1, 2, -1, -2])),
        }
    }

    fn set(&mut self, depth: u32) -> Expr {
        use SetOperation::*;
        let below = depth.saturating_sub(1);
        match self.rng.u8(..10) {
            0..2 => Expr::set((0..self.rng.u8(..3)).map(|_| self.number(below))),
            2..5 if depth > 0 => self.set(below).combine(self.pick(&[Union, Inter, Difference]), self.set(below)),
            5 if depth > 1 => Expr::if_else(self.atom(0), self.set(below), self.set(below)),
            _ => self.variable(&Sort::Set).expect("there is a set"),
        }
    }

    /// Values for the free variables, with numbers and elements up to `largest`.
    pub fn valuation(&mut self, largest: i64) -> Valuation {
        let variables = self.scope.clone();
        variables.into_iter().map(|var| (var.clone(), self.pick(&small_values(var.ty(), largest)))).collect()
    }
}

/// The values of a type, with naturals and elements only up to `largest`.
pub fn small_values(ty: &Type, largest: i64) -> Vec<Value> {
    let subset = |bits: i64| Value::Set((0..=largest).filter(|element| bits >> element & 1 == 1).collect());
    match ty {
        Type::Nat => (0..=largest).map(Value::Int).collect(),
        Type::Set => (0..2 << largest).map(subset).collect(),
        _ => ty.values(usize::MAX).expect("the type is finite"),
    }
}

/// A model of `formula` with naturals and elements up to `largest`.
pub fn small_model(formula: &Expr, largest: i64) -> Option<Valuation> {
    fn extend(formula: &Expr, open: &[(Var, Vec<Value>)], values: &mut Valuation) -> bool {
        let Some(((var, choices), rest)) = open.split_first() else { return formula.holds(values) == Ok(true) };
        choices.iter().any(|value| {
            values.insert(var.clone(), value.clone());
            extend(formula, rest, values)
        })
    }
    let open = formula.free_variables().into_iter().map(|var| (var.clone(), small_values(var.ty(), largest)));
    let mut values = Valuation::new();
    extend(formula, &open.collect::<Vec<_>>(), &mut values).then_some(values)
}

/// `formula` with each quantifier over numbers written out for 0 to `reach`, and those inside it `step` further.
pub fn unrolled(formula: &Expr, reach: i64, step: i64) -> Expr {
    let Kind::Quantified(quantifier, var, body) = formula.kind() else {
        return formula.map_operands(|operand| unrolled(operand, reach, step));
    };
    let body = unrolled(body, reach + step, step);
    let instances = (0..=reach).map(|n| body.replace(var, &Expr::int(n)));
    if *quantifier == Quantifier::All { Expr::and(instances) } else { Expr::or(instances) }
}
