//! Free variables and substitution.

use std::collections::BTreeSet;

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
            Kind::Var(_) | Kind::Bool(_) | Kind::Int(_) | Kind::Label(_) => self.clone(),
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
            Kind::Var(var) if !bound.contains(&var) && !free.contains(var) => {
                free.insert(var.clone());
            }
            Kind::Quantified(_, var, body) => {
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
            Kind::Var(own) => own == var,
            Kind::Quantified(_, bound, _) if bound == var => false,
            _ => self.operands().any(|operand| operand.mentions(var)),
        }
    }

    /// Replaces free variables all at once, renaming a binder that would capture a variable of a replacement.
    /// Subexpressions in which nothing is replaced stay the same node.
    pub fn substitute(&self, replacement: &dyn Fn(&Var) -> Option<Expr>) -> Expr {
        match self.kind() {
            Kind::Var(var) => replacement(var).unwrap_or_else(|| self.clone()),
            Kind::Quantified(quantifier, bound, body) => {
                let incoming: Vec<Expr> = self.free_variables().iter().filter_map(replacement).collect();
                if incoming.is_empty() {
                    return self.clone();
                }
                let captures = incoming.iter().any(|term| term.mentions(bound));
                let binder = if captures { unused_like(bound, incoming.iter().chain([self])) } else { bound.clone() };
                let renamed = captures.then(|| Expr::from(&binder));
                let body = body.substitute(&|var| if var == bound { renamed.clone() } else { replacement(var) });
                Expr::quantified(*quantifier, binder, body)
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

/// A variable of the same name and type as `like` that none of `exprs` has, free or bound.
pub fn unused_like<'a>(like: &Var, exprs: impl IntoIterator<Item = &'a Expr>) -> Var {
    let mut unused = 0;
    for expr in exprs {
        expr.walk(&mut |node| {
            if let Kind::Var(var) | Kind::Quantified(_, var, _) = node.kind()
                && let VarId::Bound(number) = var.id()
            {
                unused = unused.max(number + 1);
            }
        });
    }
    Var::new(VarId::Bound(unused), like.name(), like.ty().clone())
}
