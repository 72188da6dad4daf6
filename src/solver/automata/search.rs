//! A shortest model of a formula, without the automaton of the whole.
//!
//! The search keeps the product of some consequences of the formula and takes its shortest word. If that satisfies the
//! formula, no model is shorter. If not, a consequence that the word breaks joins the product. Parts that never matter
//! are never multiplied in, and often never translated.

use super::compile::{Solver, Tracks};
use super::dfa::{Dfa, Track, Word};
use super::formula::{Formula, Node, Replacement, Sort, Term, Var};
use super::goals::Goals;
use super::intersection::{Intersection, batch};
use super::machines::marked;
use crate::budget::{Stop, Work};

/// Numbers the variables in this order.
pub fn tracks_of(vars: &[Var]) -> Tracks {
    vars.iter().copied().zip((0..).map(Track)).collect()
}

impl Solver<'_> {
    /// `vars` has all free variables of the formula, and the word has one track for each, in that order.
    pub fn shortest_model(&mut self, formula: &Formula, vars: &[Var]) -> Result<Option<Word>, Stop> {
        self.formulas.check()?;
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

    /// `formula` with the values that `word` gives to `vars`.
    pub(super) fn at_word(&mut self, formula: &Formula, vars: &[Var], tracks: &Tracks, word: &Word) -> Formula {
        vars.iter().fold(formula.clone(), |formula, var| {
            let mut ones = word.ones(tracks[var]).map(|position| position as i64);
            let value = match var.sort() {
                Sort::Flag => Replacement::Flag(Formula::constant(word.flag(tracks[var]))),
                Sort::Position => Replacement::Position(Term::constant(ones.next().expect("positions are marked"))),
                Sort::Set => Replacement::Elements(ones.collect()),
            };
            self.formulas.substitute(&formula, *var, &value)
        })
    }

    /// The body of an existential formula that `word` satisfies, with a witness in place of the bound variable.
    pub(super) fn witnessed(&mut self, formula: &Formula, tracks: &Tracks, word: &Word) -> Result<Formula, Stop> {
        let (mut bound, mut body) = (Vec::new(), formula.clone());
        while let (Node::Exists(var, inner), false) = (self.formulas.open(&body), body.negated) {
            bound.push(var);
            body = inner;
        }
        let condition = self.at_word(&body, &formula.vars, tracks, word);
        let witness = self.shortest_model(&condition, &bound)?.expect("the word satisfies the formula");
        Ok(self.at_word(&body, &bound, &tracks_of(&bound), &witness))
    }

    fn search(&mut self, formula: &Formula, vars: &[Var]) -> Result<Option<Word>, Stop> {
        let (budget, options, tracks) = (self.formulas.budget, self.formulas.options, tracks_of(vars));
        let positions: Vec<Track> =
            vars.iter().filter(|var| var.sort() == Sort::Position).map(|var| tracks[var]).collect();
        let (mut goals, mut intersection) = (Goals::default(), Intersection::new(options.symbolic));
        if !options.lazy {
            intersection.add(self.automaton(formula, &tracks)?);
        }
        // The conjuncts that may yet join a batch: those without an automaton so far, and the automata of the others.
        let (mut unmade, mut spare) = (self.formulas.conjuncts(formula), Vec::new());
        let (mut latest, mut whole) = (formula.shape, options.whole);
        loop {
            if let Some(alternative) = &mut whole
                && let effort = alternative.share(Work(intersection.work().0 + goals.steps))
                && effort >= alternative.after
            {
                alternative.after = Work(effort.0.saturating_mul(3));
                if let Some(dfa) = self.attempt(effort, |solver| solver.automaton(formula, &tracks))? {
                    (intersection, whole) = (Intersection::new(options.symbolic), None);
                    intersection.add(dfa);
                }
            }
            let found = intersection.shortest_word(budget);
            let found = found.inspect_err(|_| self.grew = Some(self.formulas.origin_of(latest)))?;
            let Some(mut word) = found else { return Ok(None) };
            // A position that no factor reads may as well be 0.
            positions.iter().filter(|&&track| !intersection.reads(track)).for_each(|&track| word.mark_first(track));
            if let Some(&blank) = positions.iter().find(|&&track| word.ones(track).next().is_none()) {
                intersection.add(marked(blank, budget)?);
                continue;
            }
            let mut trial = goals.trial(self, &tracks, &word);
            if trial.holds(formula)? {
                return Ok(Some(word));
            }
            let reason = trial.reason(formula)?;
            latest = reason.shape;
            let mut factor = self.automaton(&reason, &tracks)?;
            assert!(!factor.accepts_word(&word), "a reason rules out the word");
            unmade.retain(|conjunct| {
                *conjunct != reason && goals.automaton(conjunct).map(|dfa| spare.push(dfa)).is_none()
            });
            if let Some(product) = intersection.product() {
                factor = batch(product, factor, &mut spare, budget)?;
            }
            intersection.add(factor);
        }
    }
}
