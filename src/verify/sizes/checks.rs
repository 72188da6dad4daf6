//! The errors and warnings of a model whose ranges depend on parameters, which one instance does not show.

use crate::budget::Budget;
use crate::lint::{self, Thoroughness};
use crate::model::{Model, NoInstance, Size, Sizes};
use crate::source::{Diagnostic, Severity};

/// The size at which the warnings about the least instance must hold too.
const LARGER: i64 = 10;
/// So many of the least sizes are checked for errors and for an initial state.
const CHECKED: usize = 12;

/// `own` are about `model`. What a small instance has no use for, a larger one may have, and the other way round.
pub fn across_sizes(
    model: &Model,
    sizes: &Sizes,
    mut own: Vec<Diagnostic>,
    thoroughness: Thoroughness,
    budget: &Budget,
) -> Vec<Diagnostic> {
    if let Some((_, larger)) = (!own.is_empty()).then(|| sizes.sample(LARGER)).flatten() {
        let again = [larger.warnings.clone(), lint::check(&larger, &larger.fts(), thoroughness, budget)].concat();
        let place = |it: &Diagnostic| it.labels.first().map(|label| label.0);
        own.retain(|it| it.severity == Severity::Error || again.iter().any(|other| place(other) == place(it)));
    }
    let error_at = |size: Size| match sizes.network(&size) {
        Ok(instance) => Some((
            lint::initial_condition(&instance.network, budget).filter(|it| it.severity == Severity::Error)?,
            size,
        )),
        Err(NoInstance::Refused(error)) => Some((error, size)),
        Err(NoInstance::Outside) => None,
    };
    if model.is_a_sample() {
        own.retain(|it| it.severity != Severity::Error);
    }
    let count = if model.is_a_sample() || model.is_imported() { 1 } else { CHECKED };
    let others = sizes.choices().take(count).filter(|size| *size != sizes.own && budget.poll().is_ok());
    own.extend(others.filter_map(error_at).next().map(|(error, size)| {
        match model.is_a_sample() {
            true if sizes.only().is_some() => error,
            true => error.note(format!("this is at {size}")),
            false => Diagnostic { severity: Severity::Warning, ..error }
                .note(format!("this is at {size}, of which a proof for every size then says nothing")),
        }
    }));
    own
}
