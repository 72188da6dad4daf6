//! The terms and formulas, beside the variables, that the model suggests as features.

use std::collections::BTreeSet;

use crate::logic::{Arithmetic, Expr, Frame, Kind, Quantifier, Sort, Type, Var};
use crate::search::system::System;

/// All that is not a linear comparison of numbers: facts about sets, remainders, and equalities of finite data.
pub fn derived_terms(system: &System<'_>, goal: &Expr, instants: &BTreeSet<Var>) -> Vec<Expr> {
    let of_type = |is_wanted: fn(&Type) -> bool| system.variables.iter().filter(move |var| is_wanted(var.ty()));
    let numbers_like = |set: &Var| {
        let is_timed = instants.contains(set);
        of_type(|ty| ty.sort() == Sort::Int).filter(move |var| instants.contains(var) == is_timed).map(Expr::from)
    };
    let mut terms = Vec::new();
    for set in of_type(|ty| *ty == Type::Set) {
        terms.push(Expr::from(set).equals(Expr::set([])));
        terms.extend(numbers_like(set).map(|number| number.member_of(set.into())));
    }
    let mut note = |expr: &Expr| match expr.kind() {
        Kind::Extreme(..) | Kind::ByConstant(Arithmetic::Mod | Arithmetic::Div, ..) => terms.push(expr.clone()),
        Kind::Member(..) | Kind::Subset(..) | Kind::Quantified(Quantifier::Exists, ..) => terms.push(expr.clone()),
        Kind::Iff(a, b) | Kind::Compare(_, a, b) if a.sort() != Sort::Int && a.as_var().and(b.as_var()).is_some() => {
            terms.push(a.clone().equals(b.clone()));
        }
        _ => {}
    };
    system.formulas().chain([goal]).for_each(|formula| formula.walk(&mut note));
    // What the goal says of every element is worth saying of a variable that holds one.
    goal.walk(&mut |expr| {
        if let Kind::Quantified(Quantifier::All, bound, body) = expr.kind() {
            let sets = body.free_variables().into_iter().filter(|var| *var.ty() == Type::Set).take(1);
            for number in sets.flat_map(|set| numbers_like(&set)).filter(|_| *bound.ty() == Type::Nat) {
                body.replace(bound, &number).walk(&mut note);
            }
        }
    });
    let mut kept = Vec::new();
    for term in terms {
        let read = term.free_variables();
        let is_state = |var: &Var| var.frame() == Frame::CURRENT && system.variables.contains(var);
        if !read.is_empty() && read.iter().all(is_state) && !kept.contains(&term) {
            kept.push(term);
        }
    }
    kept
}
