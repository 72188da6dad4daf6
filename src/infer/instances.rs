//! Small values for the parameters, at which zones can do what they cannot do for all values at once.
//!
//! A run of an instance is a run of the model. Claims break first where a constraint is tight, so each choice is pushed to
//! the ends that the `where` allows.

use crate::budget::Budget;
use crate::logic::{Expr, Sort, Valuation, Value, Var, described, value_in};
use crate::model::{Fts, Role};
use crate::solver::{Satisfiability, Session, Strategy};

const MOST_INSTANCES: usize = 24;
/// The least gaps between one parameter and the next in the choices that are pushed.
const SPREADS: [i64; 4] = [0, 1, 3, 7];
const TYPICAL_SPREAD: i64 = 11;
const FARTHEST_PUSH: i64 = 1 << 10;

/// `fts` with each of a few choices as part of its initial condition. None if it has no parameter without bounds.
pub fn instances(fts: &Fts, budget: &Budget) -> Vec<Fts> {
    let parameters = Vec::from_iter(fts.variables.iter().filter(|it| it.role == Role::Parameter).map(|it| &it.var));
    let numbers = Vec::from_iter(parameters.iter().copied().filter(|it| it.ty().sort() == Sort::Int));
    if numbers.iter().all(|it| it.ty().values(MOST_INSTANCES).is_some()) {
        return Vec::new();
    }
    let mut session = Session::new(Strategy::Auto);
    session.assume(&fts.assumption);
    let mut choices: Vec<Valuation> = Vec::new();
    for spread in SPREADS {
        let Some(base) = spread_out(&mut session, &parameters, &numbers, spread, budget) else { continue };
        // Halfway there, the values are still unlike each other, and tell apart what each contributes.
        let ways = [1, 2].into_iter().flat_map(|share| numbers.iter().map(move |var| (var, share)));
        let pushes = ways.flat_map(|(var, share)| [1, -1].map(|direction| pushed(fts, &base, var, direction, share)));
        let fresh = Vec::from_iter([base.clone()].into_iter().chain(pushes));
        let room = choices.len() + MOST_INSTANCES / 3;
        for choice in fresh {
            choices.extend((choices.len() < room.min(MOST_INSTANCES) && !choices.contains(&choice)).then_some(choice));
        }
    }
    choices.iter().map(|choice| Fts { init: Expr::and([described(choice), fts.init.clone()]), ..fts.clone() }).collect()
}

/// Allowed whole values for the parameters without bounds, unlike each other and too large to be taken for a count.
pub fn typical_values(fts: &Fts, budget: &Budget) -> Vec<(String, i64)> {
    let parameters = fts.variables.iter().filter(|it| it.role == Role::Parameter).map(|it| &it.var);
    let numbers =
        Vec::from_iter(parameters.filter(|it| it.ty().sort() == Sort::Int && it.ty().values(MOST_INSTANCES).is_none()));
    let mut session = Session::new(Strategy::Auto);
    session.assume(&fts.assumption);
    let values = spread_out(&mut session, &numbers, &numbers, TYPICAL_SPREAD, budget).unwrap_or_default();
    values.into_iter().filter_map(|(var, value)| Some((var.name().to_owned(), value.as_int()?))).collect()
}

/// Allowed values that are at least `spread`, and as far as possible that much apart.
fn spread_out(
    session: &mut Session,
    parameters: &[&Var],
    numbers: &[&Var],
    spread: i64,
    budget: &Budget,
) -> Option<Valuation> {
    let mut wishes = Vec::from_iter(numbers.iter().map(|var| Expr::int(spread).at_most((*var).into())));
    for (nth, var) in numbers.iter().enumerate() {
        let beyond = |a: &Var, b: &Var| Expr::from(a).offset(spread).at_most(b.into());
        wishes.extend(numbers[..nth].iter().map(|other| Expr::or([beyond(other, var), beyond(var, other)])));
    }
    loop {
        match session.check(&wishes, budget) {
            Satisfiability::Sat(model) => {
                return Some(parameters.iter().map(|var| ((*var).clone(), value_in(&model, var))).collect());
            }
            Satisfiability::Unsat(core) => drop(wishes.remove(*core.iter().max()?)),
            Satisfiability::Unknown(_) => return None,
        }
    }
}

/// `base` with `var` moved in that direction by one `share` of what is allowed, unless there is no end.
fn pushed(fts: &Fts, base: &Valuation, var: &Var, direction: i64, share: i64) -> Valuation {
    let allowed = |distance: i64| {
        let value = base[var].plus(&Value::Int(direction * distance)).filter(|it| var.ty().contains(it))?;
        let moved = Valuation::from_iter(base.clone().into_iter().chain([(var.clone(), value)]));
        fts.assumption.conjuncts().iter().all(|it| it.holds(&moved) != Ok(false)).then_some(moved)
    };
    let end = (1..=FARTHEST_PUSH).find(|distance| allowed(*distance).is_none());
    end.and_then(|end| allowed((end - 1) / share)).unwrap_or_else(|| base.clone())
}
