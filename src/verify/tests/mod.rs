//! The searches against explicit search, and on models of many kinds.

mod explicit;
mod hints;
mod kinds;
mod models;
mod mutants;
mod random;
mod regions;
mod replay;
mod sizes;
mod symmetry;
mod tchecker;

use std::path::PathBuf;

use super::{Effort, Outcome};
use crate::model::{Definitions, Model};
use crate::rule::{Attempt, Settings};
use crate::source::Sources;
use crate::testing::thoroughness;

fn project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn text_of(path: &str) -> String {
    std::fs::read_to_string(project(path)).expect("a file of the project")
}

/// `None` if `text` has errors.
fn model_of(text: &str, constants: &[(&str, i64)]) -> Option<Model> {
    let mut sources = Sources::default();
    let file = sources.add_text("model.dta", text);
    let definitions: Definitions = constants.iter().map(|(name, value)| ((*name).to_owned(), *value)).collect();
    Model::load(&mut sources, file, &definitions).ok()
}

fn attempt(model: &Model, goal: &str) -> Attempt {
    Attempt::new(model, &model.fts(), model.assertion(goal).expect("a goal"))
}

fn prove(model: &Model, goal: &str, effort: Effort) -> Outcome {
    let (attempts, settings) = (std::iter::once(attempt(model, goal)), Settings::default());
    super::goals::prove_each(model, attempts, effort, &settings).next().expect("an outcome")
}
