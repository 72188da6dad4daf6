//! Free variables and substitution.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Expr, Kind, Valuation, Var, VarId};

impl Expr {
    /// The same operator over mapped operands. When none changes, this is the same node.
    /// It does not look at binders: use [`Expr::substitute`] to replace variables.
    pub fn map_operands(&self, mut map: impl FnMut(&Expr) -> Expr) -> Expr {
        let mut changed: Option<Vec<Expr>> = None;
        for (index, operand) in self.operands().enumerate() {
            let mapped = map(operand);
            if changed.is_some() || !mapped.is(operand) {
                changed.get_or_insert_with(|| self.operands().take(index).cloned().collect()).push(mapped);
            }
        }
        changed.map_or_else(|| self.clone(), |operands| self.with_operands(operands))
    }

    fn with_operands(&self, operands: Vec<Expr>) -> Expr {
        let nth = |index: usize| operands[index].clone();
        match self.kind() {
            Kind::Var(_) | Kind::Bool(_) | Kind::Int(_) | Kind::Fraction(_) | Kind::Label(_) => self.clone(),
            Kind::Let(var, ..) => Expr::named(var.clone(), nth(0), nth(1)),
            Kind::Apply(function, _) => Expr::apply(function.clone(), operands),
            Kind::Not(_) => !nth(0),
            Kind::And(_) => Expr::and(operands),
            Kind::Or(_) => Expr::or(operands),
            Kind::Implies(..) => nth(0).implies(nth(1)),
            Kind::Iff(..) => nth(0).iff(nth(1)),
            Kind::If(..) => Expr::if_else(nth(0), nth(1), nth(2)),
            Kind::Compare(comparison, ..) => nth(0).compare(*comparison, nth(1)),
            Kind::Member(..) => nth(0).member_of(nth(1)),
            Kind::Subset(..) => nth(0).subset_of(nth(1)),
            Kind::Quantified(quantifier, var, _) => Expr::quantified(*quantifier, var.clone(), nth(0)),
            Kind::Add(..) => nth(0).plus(nth(1)),
            Kind::Sub(..) => nth(0).minus(nth(1)),
            Kind::ByConstant(operation, _, constant) => nth(0).by_constant(*operation, *constant),
            Kind::Extreme(extreme, _) => nth(0).extreme(*extreme),
            Kind::SetLiteral(_) => Expr::set(operands),
            Kind::Combine(operation, ..) => nth(0).combine(*operation, nth(1)),
        }
    }

    /// Calls `visit` on this expression and all below it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands().for_each(|operand| operand.walk(visit));
    }

    /// Whether `test` holds for this expression or one below it.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands().any(|operand| operand.contains(test))
    }

    /// The free variables, each without its prime.
    pub fn unprimed_variables(&self) -> BTreeSet<Var> {
        self.free_variables().iter().map(Var::unprimed).collect()
    }

    pub fn free_variables(&self) -> BTreeSet<Var> {
        let mut free = BTreeSet::new();
        self.gather_free(&mut Vec::new(), &mut free);
        free
    }

    fn gather_free<'a>(&'a self, bound: &mut Vec<&'a Var>, free: &mut BTreeSet<Var>) {
        match self.kind() {
            Kind::Var(var) if !free.contains(var) && !is_among(var, bound) => {
                free.insert(var.clone());
            }
            Kind::Quantified(_, var, body) | Kind::Let(var, _, body) => {
                if let Kind::Let(_, value, _) = self.kind() {
                    value.gather_free(bound, free);
                }
                bound.push(var);
                body.gather_free(bound, free);
                bound.pop();
            }
            _ => self.operands().for_each(|operand| operand.gather_free(bound, free)),
        }
    }

    /// Whether `var` occurs free.
    pub fn mentions(&self, var: &Var) -> bool {
        match self.kind() {
            _ if !self.may_mention(var) => false,
            Kind::Var(own) => own == var,
            Kind::Quantified(_, bound, _) if bound == var => false,
            Kind::Let(bound, value, _) if bound == var => value.mentions(var),
            _ => self.operands().any(|operand| operand.mentions(var)),
        }
    }

    /// Replaces free variables all at once, renaming a binder that would capture a variable of a replacement.
    /// Subexpressions in which nothing is replaced stay the same node.
    pub fn substitute(&self, replacement: &dyn Fn(&Var) -> Option<Expr>) -> Expr {
        match self.kind() {
            Kind::Var(var) => replacement(var).unwrap_or_else(|| self.clone()),
            Kind::Quantified(..) | Kind::Let(..) => {
                let replaced = |var: Var| Some((var.clone(), replacement(&var)?));
                let incoming: FxHashMap<Var, Expr> = self.free_variables().into_iter().filter_map(replaced).collect();
                if incoming.is_empty() {
                    return self.clone();
                }
                let at_risk = incoming.values().flat_map(Expr::free_variables).collect();
                let unused = unused_number(incoming.values().chain([self]));
                Substitution { incoming, at_risk, unused }.apply(self)
            }
            _ => self.map_operands(|operand| operand.substitute(replacement)),
        }
    }

    pub fn replace(&self, var: &Var, term: &Expr) -> Expr {
        self.substitute(&|other| (other == var).then(|| term.clone()))
    }

    /// With the variables that `values` has replaced by those values.
    pub fn with_values(&self, values: &Valuation) -> Expr {
        self.substitute(&|var| values.get(var).map(Expr::from))
    }
}

/// No state variable is ever bound.
fn is_among(var: &Var, bound: &[&Var]) -> bool {
    !matches!(var.id(), VarId::State(_)) && bound.iter().rev().any(|other| *other == var)
}

struct Substitution {
    incoming: FxHashMap<Var, Expr>,
    /// The free variables of the replacements.
    at_risk: BTreeSet<Var>,
    unused: u32,
}

impl Substitution {
    fn apply(&mut self, expr: &Expr) -> Expr {
        let (bound, body) = match expr.kind() {
            Kind::Var(var) => return self.incoming.get(var).unwrap_or(expr).clone(),
            Kind::Quantified(_, bound, body) | Kind::Let(bound, _, body) => (bound, body),
            _ => return expr.map_operands(|operand| self.apply(operand)),
        };
        let value = if let Kind::Let(_, value, _) = expr.kind() { Some(self.apply(value)) } else { None };
        let (hidden, mut binder) = (self.incoming.remove(bound), bound.clone());
        if self.at_risk.contains(bound) {
            binder = Var::new(VarId::Bound(self.unused), bound.name(), bound.ty().clone());
            self.unused += 1;
            self.incoming.insert(bound.clone(), Expr::from(&binder));
        }
        // A constant goes in at once, where `Expr::named` would have to go through the body again.
        let constant = value.clone().filter(|value| value.as_value().is_some());
        self.incoming.extend(constant.clone().map(|constant| (bound.clone(), constant)));
        let inner = self.apply(body);
        self.incoming.remove(bound);
        self.incoming.extend(hidden.map(|term| (bound.clone(), term)));
        match (expr.kind(), value) {
            _ if constant.is_some() => inner,
            (Kind::Let(_, old, _), Some(value)) if !(value.is(old) && inner.is(body)) => {
                Expr::named(binder, value, inner)
            }
            (Kind::Quantified(quantifier, ..), _) if !inner.is(body) => Expr::quantified(*quantifier, binder, inner),
            _ => expr.clone(),
        }
    }
}

/// A variable of the same name and type as `like` that none of `exprs` has, free or bound.
pub fn unused_like<'a>(like: &Var, exprs: impl IntoIterator<Item = &'a Expr>) -> Var {
    Var::new(VarId::Bound(unused_number(exprs)), like.name(), like.ty().clone())
}

fn unused_number<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> u32 {
    let mut unused = 0;
    for expr in exprs {
        expr.walk(&mut |node| {
            if let Kind::Var(var) | Kind::Quantified(_, var, _) | Kind::Let(var, ..) = node.kind()
                && let VarId::Bound(number) = var.id()
            {
                unused = unused.max(number.saturating_add(1));
            }
        });
    }
    unused
}
