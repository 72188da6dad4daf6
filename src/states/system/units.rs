//! Which numbers are points in time, and which others belong together.

use crate::logic::{Frame, Sort};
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

/// The smallest classes in which the variables of each link are together.
pub fn classes(links: impl IntoIterator<Item = BTreeSet<Var>>) -> Vec<BTreeSet<Var>> {
    let mut classes: Vec<BTreeSet<Var>> = Vec::new();
    for link in links.into_iter().filter(|link| !link.is_empty()) {
        let joined = Vec::from_iter(classes.extract_if(.., |class| !class.is_disjoint(&link)));
        classes.push(joined.into_iter().flatten().chain(link).collect());
    }
    classes
}

/// Naturals that only grow, are copied or start again, and are compared with each other, as the numbers in a bakery are.
/// Only their differences matter, so a zone can hold them as it holds time stamps.
pub fn tickets(system: &System<'_>, observed: &[Expr]) -> BTreeSet<Var> {
    let (mut links, mut unfit, mut compared, mut growing) = (Vec::new(), BTreeSet::new(), Vec::new(), Vec::new());
    for formula in system.formulas().chain(observed).map(lift_conditionals) {
        formula.walk(&mut |node| {
            let is_linear = matches!(node.kind(), Kind::Add(..) | Kind::Sub(..) | Kind::Var(_) | Kind::If(..));
            if matches!(node.kind(), Kind::Member(..) | Kind::Apply(..)) || node.sort() != Sort::Bool && !is_linear {
                unfit.extend(node.unprimed_variables());
            }
        });
        for (_, sum) in comparisons(&formula) {
            let read = BTreeSet::from_iter(sum.terms.iter().flat_map(|(atom, _)| atom.unprimed_variables()));
            match Vec::from_iter(sum.terms.iter().map(|(atom, factor)| (atom.as_var(), *factor)))[..] {
                [(Some(_), 1 | -1)] => {}
                [(Some(a), 1), (Some(b), -1)] | [(Some(b), -1), (Some(a), 1)] => match (a.frame(), b.frame()) {
                    (own, other) if own == other => compared.push(a.unprimed()),
                    (Frame::NEXT, _) if sum.constant < 0 => growing.push(a.unprimed()),
                    (_, Frame::NEXT) if sum.constant > 0 => growing.push(a.unprimed()),
                    _ => unfit.extend(read.iter().filter(|_| sum.constant != 0).cloned()),
                },
                _ => unfit.extend(read.iter().cloned()),
            }
            links.push(read);
        }
    }
    let fits =
        |var: &Var| *var.ty() == Type::Nat && !unfit.contains(var) && var != system.time() && !system.is_parameter(var);
    let are_tickets = |class: &BTreeSet<Var>| {
        class.iter().all(fits) && [&compared, &growing].iter().all(|some| some.iter().any(|it| class.contains(it)))
    };
    classes(links).into_iter().filter(are_tickets).flatten().filter(|var| system.variables.contains(var)).collect()
}
