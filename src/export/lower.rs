//! Equivalent ways to write an atom, for what a format has no operator for. Each takes one step.

use crate::logic::{Comparison, Expr, Extreme, Kind, Quantifier, SetOperation, Sort, Type, Var, VarId, unused_like};

/// A variable for a new quantifier around `atom`.
pub fn new_number(name: &str, atom: &Expr) -> Var {
    unused_like(&Var::new(VarId::Bound(0), name, Type::Nat), [atom])
}

/// A comparison of sets in terms of membership, or membership of a compound set in terms of its operands.
pub fn without_set_operator(atom: &Expr) -> Option<Expr> {
    let elementwise = |a: &Expr, b: &Expr, connective: fn(Expr, Expr) -> Expr| {
        let element = new_number("e", atom);
        let [a, b] = [a, b].map(|set| Expr::from(&element).member_of(set.clone()));
        Expr::quantified(Quantifier::All, element, connective(a, b))
    };
    match atom.kind() {
        Kind::Subset(a, b) => Some(elementwise(a, b, Expr::implies)),
        Kind::Compare(Comparison::Eq, a, b) if a.sort() == Sort::Set => Some(elementwise(a, b, Expr::iff)),
        Kind::Compare(_, a, b) if a.sort() == Sort::Set => Some(!elementwise(a, b, Expr::iff)),
        Kind::Member(element, set) => membership(element, set),
        _ => None,
    }
}

fn membership(element: &Expr, set: &Expr) -> Option<Expr> {
    let inside = |set: &Expr| element.clone().member_of(set.clone());
    Some(match set.kind() {
        Kind::Combine(SetOperation::Union, a, b) => Expr::or([inside(a), inside(b)]),
        Kind::Combine(SetOperation::Inter, a, b) => Expr::and([inside(a), inside(b)]),
        Kind::Combine(SetOperation::Difference, a, b) => Expr::and([inside(a), !inside(b)]),
        Kind::If(condition, a, b) => Expr::if_else(condition.clone(), inside(a), inside(b)),
        Kind::SetLiteral(listed) => {
            let options = listed.iter().map(|other| other.clone().equals(element.clone()));
            Expr::and([Expr::int(0).at_most(element.clone()), Expr::or(options)])
        }
        _ => return None,
    })
}

/// The first term in `atom` that passes `test`, outermost first. It does not look into the conditions of `if`s.
pub fn find_term<'a>(atom: &'a Expr, test: &impl Fn(&Expr) -> bool) -> Option<&'a Expr> {
    let mut terms = atom.operands().filter(|operand| operand.sort() != Sort::Bool);
    terms.find_map(|term| if test(term) { Some(term) } else { find_term(term, test) })
}

/// `atom` with `new` wherever [`find_term`] could find `old`.
pub fn replace_term(atom: &Expr, old: &Expr, new: &Expr) -> Expr {
    atom.map_operands(|operand| match operand {
        _ if operand == old => new.clone(),
        _ if operand.sort() == Sort::Bool => operand.clone(),
        _ => replace_term(operand, old, new),
    })
}

/// That `name` is the value of `term`, which is a `min` or a `max`.
pub fn defines_extreme(name: &Expr, term: &Expr) -> Expr {
    let Kind::Extreme(extreme, set) = term.kind() else { unreachable!("the term is a `min` or a `max`") };
    let element = new_number("e", &name.clone().equals(term.clone()));
    let inside = Expr::from(&element).member_of(set.clone());
    let order = if *extreme == Extreme::Min { Comparison::Le } else { Comparison::Ge };
    let outermost = inside.clone().implies(name.clone().compare(order, Expr::from(&element)));
    let every = |body| Expr::quantified(Quantifier::All, element.clone(), body);
    let empty = Expr::and([name.clone().equals(Expr::int(0)), every(!inside)]);
    Expr::and([every(outermost), Expr::or([name.clone().member_of(set.clone()), empty])])
}

/// `atom` with a quantified name in place of `term`, which is a `min` or a `max`.
pub fn without_extreme(atom: &Expr, term: &Expr) -> Expr {
    let var = new_number("m", atom);
    let name = Expr::from(&var);
    Expr::quantified(
        Quantifier::Exists,
        var,
        Expr::and([defines_extreme(&name, term), replace_term(atom, term, &name)]),
    )
}
