//! Formulas of models, written in WS1S and given to the automata.
//!
//! `prepare` simplifies, `coding` chooses flags, binary or unary for each number, and `translate` and `arithmetic` write
//! the formula under that choice.

mod arithmetic;
mod coding;
mod prepare;
#[cfg(test)]
mod tests;
mod ties;
mod translate;
mod unary;

use super::formula::Formulas;
use super::{Options, Solver, tracks_of};
use crate::budget::Budget;
use crate::logic::{Expr, Valuation};
use crate::solver::Unknown;
use prepare::Prepared;
use translate::Translator;

/// Values for all free variables, within their types, that make `formula` true. Their word is as short as can be.
pub fn find_model(formula: &Expr, budget: &Budget) -> Result<Option<Valuation>, Unknown> {
    find_model_with(formula, Options::default(), budget)
}

fn find_model_with(formula: &Expr, options: Options, budget: &Budget) -> Result<Option<Valuation>, Unknown> {
    let prepared = Prepared::new(formula, options, budget)?;
    let mut translator = Translator::new(&prepared, Formulas::new(options, budget));
    // What is left of a conjunction without its undecidable parts may have no model, or one that suits them too.
    let mut undecidable = None;
    let mut conjuncts = Vec::new();
    for conjunct in prepared.formula.conjuncts() {
        match translator.formula(conjunct) {
            Ok(translated) => conjuncts.push(translated),
            Err(why @ Unknown::Undecidable(_)) => undecidable = undecidable.or(Some(why)),
            Err(stopped) => return Err(stopped),
        }
    }
    let Some(mut values) = solve(translator, conjuncts)? else { return Ok(None) };
    let free = formula.free_variables();
    prepared.restore(&free, &mut values)?;
    match undecidable {
        Some(why) if formula.holds(&values) != Ok(true) => Err(why),
        _ => Ok(Some(values)),
    }
}

fn solve(translator: Translator, mut conjuncts: Vec<super::formula::Formula>) -> Result<Option<Valuation>, Unknown> {
    let Translator { mut formulas, codes, free, origins, .. } = translator;
    conjuncts.extend(free.iter().map(|var| codes[var].within_type(var.ty(), &mut formulas)));
    let whole = formulas.and(conjuncts);
    let vars: Vec<_> = free.iter().flat_map(|var| codes[var].vars()).copied().collect();
    let mut solver = Solver::new(formulas);
    let word = solver.shortest_model(&whole, &vars).map_err(|stop| {
        Unknown::Stopped(stop, solver.grew.and_then(|origin| origins.get(origin.0)).map(Expr::excerpt))
    })?;
    let tracks = tracks_of(&vars);
    let decode = |word| free.iter().map(|var| Ok((var.clone(), codes[var].value(var.ty(), &word, &tracks)?))).collect();
    word.map(decode).transpose()
}

fn overflow() -> Unknown {
    Unknown::Undecidable("a number does not fit in 64 bits".to_string())
}
