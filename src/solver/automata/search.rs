//! A shortest model of a formula, without the automaton of the whole.
//!
//! The search keeps the product of some consequences of the formula and takes its shortest word. If that satisfies the
//! formula, no model is shorter. If not, a consequence that the word breaks joins the product. Parts that never matter
//! are never multiplied in, and often never translated.

use super::compile::{Solver, Tracks, trace};
use super::dfa::{Dfa, Track, Word};
use super::formula::{Formula, Node, Sort, Var};
use super::goals::Goals;
use super::machines::marked;
use crate::budget::Stop;

/// Numbers the variables in this order.
pub fn tracks_of(vars: &[Var]) -> Tracks {
    vars.iter().copied().zip((0..).map(Track)).collect()
}

impl Solver<'_> {
    /// `vars` has all free variables of the formula, and the word has one track for each, in that order.
    pub fn shortest_model(&mut self, formula: &Formula, vars: &[Var]) -> Result<Option<Word>, Stop> {
        self.count_uses(formula.shape);
        let word = self.search(formula, vars)?;
        self.formulas.check()?;
        Ok(word)
    }

    /// The automaton of exactly the words that write a model, with one track for each of `vars`.
    pub fn models(&mut self, formula: &Formula, vars: &[Var]) -> Result<Dfa, Stop> {
        let (budget, tracks) = (self.formulas.budget, tracks_of(vars));
        let mut positions = vars.iter().filter(|var| var.sort() == Sort::Position);
        positions.try_fold(self.automaton(formula, &tracks)?, |dfa, var| dfa.and(&marked(tracks[var], budget)?, budget))
    }

    /// Whether some values of the free variables make `formula` true. Leading quantifiers need no projection for that.
    pub fn is_satisfiable(&mut self, formula: &Formula) -> Result<bool, Stop> {
        if self.formulas.is_disjunction(formula) {
            let mut cases = self.formulas.disjuncts(formula);
            cases.sort_by_key(|case| self.formulas.cost(case));
            for case in cases {
                if self.is_satisfiable(&case)? {
                    return Ok(true);
                }
            }
            return self.formulas.check().map(|()| false);
        }
        if let (Node::Exists(_, body), false) = (self.formulas.open(formula), formula.negated) {
            return self.is_satisfiable(&body);
        }
        let mut vars = formula.vars.to_vec();
        vars.sort();
        Ok(self.shortest_model(formula, &vars)?.is_some())
    }

    fn search(&mut self, formula: &Formula, vars: &[Var]) -> Result<Option<Word>, Stop> {
        let budget = self.formulas.budget;
        let tracks = tracks_of(vars);
        let positions: Vec<Track> =
            vars.iter().filter(|var| var.sort() == Sort::Position).map(|var| tracks[var]).collect();
        let mut goals = Goals::default();
        let mut product =
            if self.formulas.options.lazy { Dfa::constant(true) } else { self.automaton(formula, &tracks)? };
        while let Some(mut word) = product.shortest_word(budget)? {
            // A position that the product does not read may as well be 0.
            let unread = positions.iter().filter(|track| product.tracks().binary_search(track).is_err());
            unread.for_each(|&track| word.mark_first(track));
            let factor = match positions.iter().find(|&&track| word.ones(track).next().is_none()) {
                Some(&blank) => marked(blank, budget)?,
                None => {
                    let mut trial = goals.trial(self, &tracks, &word);
                    if trial.holds(formula)? {
                        return Ok(Some(word));
                    }
                    let reason = trial.reason(formula)?;
                    self.automaton(&reason, &tracks)?
                }
            };
            let before = budget.spent().0;
            let result = product.and(&factor, budget)?;
            trace("search", &[&product, &factor], &result, budget.spent().0 - before);
            product = result;
        }
        Ok(None)
    }
}
