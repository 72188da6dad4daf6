//! The terms and formulas, beside the variables, that the model suggests as features.

use std::collections::BTreeSet;

use super::family::{Family, Member};
use crate::logic::{Arithmetic, Comparison, Expr, Frame, Kind, Quantifier, Sort, Type, Value, Var};
use crate::states::system::System;

const MOST_COUNTED_STATES: usize = 6;
const MOST_LISTED_MEMBERS: usize = 4;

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

/// How many members of `family` are in each control state, if they add to a variable that is `counted`.
pub fn location_counts(system: &System<'_>, family: &Family, counted: &dyn Fn(&Var) -> bool) -> Vec<Expr> {
    let by_members = system.actions.iter().filter(|action| !family.taking_part(action.transition, system).is_empty());
    // Two members are counted as well by cases, which read better.
    if family.size() <= 2 || !by_members.flat_map(|action| &action.writes).any(counted) {
        return Vec::new();
    }
    control_tests(system, family).iter().map(|test| count(family, test)).collect()
}

/// How many members pass `test`.
pub fn count(family: &Family, test: &Expr) -> Expr {
    let one_if = |member| Expr::if_else(family.moved_to(member, test), Expr::int(1), Expr::int(0));
    family.members().map(one_if).fold(Expr::int(0), Expr::plus)
}

pub fn some(family: &Family, test: &Expr) -> Expr {
    Expr::or(family.members().map(|member| family.moved_to(member, test)))
}

/// That some member of `family` is in a control state, where a clause is too short to list them all.
pub fn occupancies(system: &System<'_>, family: &Family) -> Vec<Expr> {
    control_tests(system, family)
        .iter()
        .filter(|_| family.size() > MOST_LISTED_MEMBERS)
        .map(|test| some(family, test))
        .collect()
}

/// About the first member.
pub fn control_tests(system: &System<'_>, family: &Family) -> Vec<Expr> {
    let mut tests = Vec::new();
    for var in system.variables.iter().filter(|var| family.owner_of(var) == Some(Member(0))) {
        match var.ty() {
            Type::Bool => tests.push(Expr::from(var)),
            Type::Enum(enumeration) if enumeration.names().len() <= MOST_COUNTED_STATES => {
                let mut values = enumeration.labels().map(|label| Expr::from(&Value::Label(label)));
                tests.extend(values.next().map(|idle| Expr::from(var).compare(Comparison::Ne, idle)));
                tests.extend(
                    values.filter(|_| enumeration.names().len() > 2).map(|value| Expr::from(var).equals(value)),
                );
            }
            _ => {}
        }
    }
    tests
}
