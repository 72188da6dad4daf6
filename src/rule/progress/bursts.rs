//! A system that also counts the actions of one instant. A bound on that count is an invariant like any other.

use crate::logic::{Expr, Type, Var, VarId};
use crate::model::{Fts, Role, TransitionId, Variable};

/// Far above the number of any declared variable.
const FIRST_ID: u32 = 1 << 30;

pub struct Bursts {
    pub fts: Fts,
    /// That more than the allowed number of counted actions have been taken without a tick between them.
    pub too_long: Expr,
}

impl Bursts {
    /// Up to the first state that is `too_long`, it has the runs of `fts`.
    pub fn new(fts: &Fts, counted: &[TransitionId], most: i64) -> Bursts {
        let count = Var::new(VarId::State(FIRST_ID), "burst.length", Type::Range(0, most + 1));
        let since = Var::new(VarId::State(FIRST_ID + 1), "burst.time", Type::Nat);
        let (now, mut fts) = (Expr::from(fts.time()), fts.clone());
        let next = Expr::if_else(now.clone().equals((&since).into()), Expr::from(&count).offset(1), Expr::int(1));
        let update = Expr::and([Expr::from(&count.primed()).equals(next), Expr::from(&since.primed()).equals(now)]);
        let too_long = Expr::int(most).less_than((&count).into());
        let added = [count, since];
        for id in counted {
            let action = &mut fts.transitions[id.0];
            action.effect = Expr::and([action.effect.clone(), update.clone()]);
            action.writes.extend(added.clone());
            action.statements = None;
        }
        fts.init =
            Expr::and([fts.init].into_iter().chain(added.iter().map(|var| Expr::from(var).equals(Expr::int(0)))));
        fts.variables.extend(added.clone().map(|var| Variable { var, role: Role::Data, owner: None }));
        Bursts { fts, too_long }
    }
}
