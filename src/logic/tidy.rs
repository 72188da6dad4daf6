//! Takes out of a formula the detours that an encoding leaves, for those who have to read it.

use rustc_hash::FxHashSet;

use super::{Expr, Kind};

impl Expr {
    /// An equivalent formula, with no repeated conjunct or disjunct and no `if` that stands for a connective.
    pub fn tidied(&self) -> Expr {
        let expr = self.map_operands(Expr::tidied);
        match expr.kind() {
            Kind::And(parts) => Expr::and(distinct(parts)),
            Kind::Or(parts) => Expr::or(distinct(parts)),
            Kind::If(condition, then, otherwise) => connective(condition, then, otherwise).unwrap_or(expr),
            Kind::Compare(comparison, left, right) => {
                let Kind::If(condition, then, otherwise) = left.kind() else { return expr };
                let [then, otherwise] = [then, otherwise].map(|it| it.clone().compare(*comparison, right.clone()));
                let are_decided = then.as_bool().is_some() && otherwise.as_bool().is_some();
                connective(condition, &then, &otherwise).filter(|_| are_decided).unwrap_or(expr)
            }
            _ => expr,
        }
    }
}

fn distinct(parts: &[Expr]) -> impl Iterator<Item = Expr> {
    let mut seen = FxHashSet::default();
    parts.iter().filter(move |part| seen.insert(*part)).cloned()
}

fn connective(condition: &Expr, then: &Expr, otherwise: &Expr) -> Option<Expr> {
    Some(match (then.as_bool(), otherwise.as_bool()) {
        (Some(true), _) => Expr::or([condition.clone(), otherwise.clone()]),
        (Some(false), _) => Expr::and([condition.negated(), otherwise.clone()]),
        (_, Some(true)) => condition.clone().implies(then.clone()),
        (_, Some(false)) => Expr::and([condition.clone(), then.clone()]),
        (None, None) => return None,
    })
}
