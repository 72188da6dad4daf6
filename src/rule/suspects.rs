//! The size at which to look for a counterexample to an obligation that is not valid for every size.

use super::general::Refuter;
use super::{Attempt, Obligation};
use crate::budget::Budget;
use crate::logic::{Expr, Valuation};
use crate::model::Size;
use crate::solver::Strategy;

/// The least that instantiation does not rule out, as far as the budget reaches.
pub fn suspected_size(attempt: &Attempt, obligation: Obligation, budget: &Budget) -> Option<Size> {
    let mut refuter = Refuter::new(&attempt.fts, Strategy::Auto, &[!attempt.claim(obligation).formula()]);
    let total = attempt.fts.sizes().map(Expr::from).fold(Expr::int(0), Expr::plus);
    let mut within = |most: Option<i64>| -> Option<Valuation> {
        refuter.check(&Vec::from_iter(most.map(|most| total.clone().at_most(Expr::int(most)))), budget).model().ok()?
    };
    let (mut model, mut least) = (within(None)?, 0);
    while let Some(known) = total.evaluate(&model).ok()?.as_int().filter(|known| least < *known) {
        let middle = least.midpoint(known - 1);
        match within(Some(middle)) {
            Some(smaller) => model = smaller,
            None => least = middle + 1,
        }
    }
    attempt
        .fts
        .sizes()
        .map(|var| Some((var.name().to_owned(), model.get(var)?.as_int()?)))
        .collect::<Option<_>>()
        .map(Size)
}
