//! Which numbers are points in time.

use std::collections::BTreeSet;

use super::{System, comparisons, lift_conditionals};
use crate::logic::{Expr, Kind, Linear, Type, Var};

/// `T`, the origins of clocks, and the variables and sets that capture a time or are compared with one.
///
/// A comparison means the same at any time only if the coefficients of its instants add up to 0. So where they do
/// not, and one other variable would make up for it, that variable is an instant too.
pub fn instants(system: &System<'_>, observed: &[Expr]) -> BTreeSet<Var> {
    let is_origin = |var: &&Var| system.decode(&Expr::from(*var)).as_var().is_none();
    let mut instants: BTreeSet<Var> =
        system.variables.iter().filter(is_origin).chain([system.time()]).cloned().collect();
    let formulas: Vec<Expr> = system.formulas().chain(observed).map(lift_conditionals).collect();
    let mut sums: Vec<Vec<(Var, i64)>> =
        formulas.iter().flat_map(comparisons).filter_map(|(_, sum)| by_variable(&sum)).collect();
    formulas.iter().for_each(|formula| formula.walk(&mut |atom| sums.extend(set_links(atom))));
    sums.sort_by_key(Vec::len);
    let can_be = |var: &Var| matches!(var.ty(), Type::Nat | Type::Time | Type::Set) && !system.is_parameter(var);
    loop {
        let known = instants.len();
        for sum in &sums {
            let weight = |(var, weight): &(Var, i64)| if instants.contains(var) { i128::from(*weight) } else { 0 };
            let excess: i128 = sum.iter().map(weight).sum();
            let makes_up = |(var, weight): &&(Var, i64)| {
                excess.abs() == 1 && i128::from(*weight) == -excess && !instants.contains(var) && can_be(var)
            };
            if let [(var, _)] = sum.iter().filter(makes_up).collect::<Vec<_>>()[..] {
                instants.insert(var.clone());
            }
        }
        if instants.len() == known {
            return instants;
        }
    }
}

/// The least and the greatest element of a set count as the set.
fn by_variable(sum: &Linear) -> Option<Vec<(Var, i64)>> {
    let variable = |atom: &Expr| match atom.kind() {
        Kind::Extreme(_, set) => set.as_var().map(Var::unprimed),
        _ => atom.as_var().map(Var::unprimed),
    };
    sum.terms.iter().map(|(atom, weight)| Some((variable(atom)?, *weight))).collect()
}

/// A set is of the same kind as what is put into it or looked up in it.
fn set_links(atom: &Expr) -> Vec<Vec<(Var, i64)>> {
    let (Kind::Compare(_, a, b) | Kind::Member(a, b)) = atom.kind() else { return Vec::new() };
    let Some(set) = [b, a].into_iter().filter_map(Expr::as_var).find(|var| *var.ty() == Type::Set) else {
        return Vec::new();
    };
    let mut elements = Vec::new();
    atom.walk(&mut |node| match node.kind() {
        Kind::SetLiteral(list) => elements.extend(list),
        Kind::Member(element, _) => elements.push(element),
        _ => {}
    });
    let link = |element: &Expr| Some([by_variable(&Linear::of(element)?)?, vec![(set.unprimed(), -1)]].concat());
    elements.into_iter().filter_map(link).collect()
}
