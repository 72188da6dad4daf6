//! The methods take turns, in rounds of growing work. Work is counted and not timed, so the result is reproducible.

mod cone;
mod cutoff;
mod explorer;
mod stages;

use super::lemmas::{Clause, Induction, InitialClaim, Reached};
use crate::budget::{Budget, Stop, Work};
use crate::logic::{Expr, Valuation};
use crate::model::{Fts, Model};
use crate::states::Run;
use crate::states::system::System;
use explorer::Explorer;
use stages::{Extent, Stages};

/// The most lemmas that are kept of a search that gives up.
const MOST_KEPT: usize = 24;
const KEEP_WORK: Work = Work::millis(200);

pub struct Portfolio<'a> {
    pub model: &'a Model,
    pub fts: &'a Fts,
    /// The goal and then the lemmas at hand, as formulas of `fts`.
    pub given: Vec<InitialClaim>,
    /// About what each method gets in each round.
    pub rounds: &'a [Work],

    /// States to find a candidate lemma against if no proof is found, each with a formula on what it should be about.
    pub ctis: Vec<(Valuation, Expr)>,
}

#[derive(Default)]
pub struct SearchResult {
    /// For each given claim, a run that breaks it.
    pub runs: Vec<Option<Run>>,
    pub induction: Induction,
    /// Whether `induction` proves the goal and each required claim that has no run.
    pub is_proof: bool,
    pub candidates: Vec<Clause>,
    pub tried: Vec<String>,
}

impl Portfolio<'_> {
    pub fn search(&self, budget: &Budget) -> SearchResult {
        self.search_by(Extent::AllStages, budget)
    }

    /// By the lemmas that set time against the counters of cycles.
    pub fn search_rates(&self, budget: &Budget) -> SearchResult {
        self.search_by(Extent::Rates, budget)
    }

    /// What a small part of a large system shows, if that settles the goal.
    pub fn search_abstractions(&self, budget: &Budget) -> Option<SearchResult> {
        self.search_cone(budget).or_else(|| self.search_small_instance(budget))
    }

    fn search_by(&self, extent: Extent, budget: &Budget) -> SearchResult {
        let whole = System::new(self.fts);
        let observed: Vec<Expr> = self.given.iter().map(|given| whole.encode(&given.formula)).collect();
        let sliced = whole.sliced(&observed);
        let mut explorer = Explorer::new(&whole, &self.given, &observed);
        let mut stages = Stages::new(self.model, &sliced, extent);
        let mut proof = None;
        for (round, work) in self.rounds.iter().enumerate() {
            explorer.advance(*work, budget);
            if explorer.runs[0].is_some() || budget.poll().is_err() {
                break;
            }
            let is_false = explorer.runs.iter().map(Option::is_some);
            let given = self
                .given
                .iter()
                .zip(&observed)
                .zip(is_false)
                .map(|((given, formula), is_false)| given.restated(formula, is_false));
            let reached = explorer.reached();
            proof = stages.advance(
                &given.collect::<Vec<_>>(),
                &reached,
                *work,
                round + 1 >= self.rounds.len().min(2),
                budget,
            );
            if proof.is_some() || stages.are_exhausted() && matches!(reached, Reached::Zones(_)) {
                break;
            }
        }
        let mut tried = [explorer.account(), stages.account()].concat();
        if let Err(stop @ (Stop::Timeout | Stop::Memory | Stop::Interrupted)) = budget.poll() {
            tried.push(format!("the search ended early: {stop}"));
        }
        let mut result = SearchResult {
            is_proof: proof.is_some(),
            induction: proof.unwrap_or_default(),
            tried,
            runs: explorer.runs,
            ..SearchResult::default()
        };
        if let Some(learner) = stages.first().filter(|_| !result.is_proof && result.runs[0].is_none()) {
            // What is left of the search's own allowance may be nothing.
            let budget = &budget.limits().budget();
            let guess = |(state, topic): &(Valuation, Expr)| {
                learner.guess(&whole.encode_state(state)?, &whole.encode(topic), self.model, budget)
            };
            result.candidates = budget.within(KEEP_WORK, || self.ctis.iter().filter_map(guess).collect());
            result.induction = budget.within(KEEP_WORK, || learner.inductive_part(MOST_KEPT, self.model, budget));
        }
        result
    }
}

/// A run that breaks `claim`, if the forward methods find one with about `work`.
pub fn find_run(fts: &Fts, claim: &Expr, work: Work, budget: &Budget) -> Option<Run> {
    find_runs(fts, std::slice::from_ref(claim), work, budget).swap_remove(0)
}

/// The same for several claims. The search ends when the first is broken.
pub fn find_runs(fts: &Fts, claims: &[Expr], work: Work, budget: &Budget) -> Vec<Option<Run>> {
    let (whole, given) = (System::new(fts), Vec::from_iter(claims.iter().cloned().map(InitialClaim::required)));
    let observed = Vec::from_iter(claims.iter().map(|claim| whole.encode(claim)));
    let mut explorer = Explorer::new(&whole, &given, &observed);
    explorer.advance(work, budget);
    explorer.runs
}
