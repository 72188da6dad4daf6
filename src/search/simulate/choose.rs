//! A random solution of a formula.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::budget::Budget;
use crate::logic::{Expr, Type, Valuation, Value, Var};
use crate::solver::{Satisfiability, Session, Strategy, Unknown};

/// Random values tried for a variable before the solver's own is taken.
const TRIES: usize = 6;
/// How far from the solver's own value a number is tried.
const REACH: i64 = 12;

pub(super) fn model(session: &mut Session, extra: &[Expr], budget: &Budget) -> Result<Option<Valuation>, Unknown> {
    match session.check(extra, budget) {
        Satisfiability::Sat(model) => Ok(Some(model)),
        Satisfiability::Unsat(_) => Ok(None),
        Satisfiability::Unknown(unknown) => Err(unknown),
    }
}

pub(super) fn session(formula: &Expr) -> Session {
    let mut session = Session::new(Strategy::Auto);
    session.assume(formula);
    session
}

/// Values for `vars`, which include all those free in `formula`. `None` if there is no solution.
pub(super) fn choose(
    formula: &Expr,
    vars: &[Var],
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Valuation>, Unknown> {
    let mut session = session(formula);
    let Some(mut found) = model(&mut session, &[], budget)? else { return Ok(None) };
    let value = |found: &Valuation, var: &Var| found.get(var).cloned().unwrap_or_else(|| var.ty().least());
    let pin = |var: &Var, value: &Value| Expr::from(var).equals(Expr::from(value));
    let same = Expr::and(vars.iter().map(|var| pin(var, &value(&found, var))));
    if let Some(other) = model(&mut session, &[!same], budget)? {
        let mut pins = Vec::new();
        for var in vars {
            for _ in 0..TRIES {
                let tried = pin(var, &near(var.ty(), [&value(&found, var), &value(&other, var)], rng));
                if let Some(solution) = model(&mut session, &[&pins[..], &[tried]].concat(), budget)? {
                    found = solution;
                    break;
                }
            }
            pins.push(pin(var, &value(&found, var)));
        }
    }
    Ok(Some(vars.iter().map(|var| (var.clone(), value(&found, var))).collect()))
}

/// A random value of `ty` in the region of two that are known to be possible.
fn near(ty: &Type, known: [&Value; 2], rng: &mut Rng) -> Value {
    let centre = known[rng.usize(..2)];
    match (ty, centre) {
        (Type::Range(low, high), _) if rng.bool() => Value::Int(rng.i64(*low..=*high)),
        (_, Value::Int(number)) => {
            let moved = Value::Int(number.saturating_add(rng.i64(-REACH..=REACH)));
            if ty.contains(&moved) { moved } else { centre.clone() }
        }
        (_, Value::Set(set)) if rng.bool() => Value::Set(set ^ &BTreeSet::from([rng.i64(0..REACH)])),
        _ => ty.values(usize::MAX).and_then(|values| rng.choice(values)).unwrap_or_else(|| centre.clone()),
    }
}
