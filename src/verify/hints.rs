//! What plain `dta prove` adds to a failed premise: a run if there is one, and otherwise lemmas that exclude the
//! counterexamples.

use super::{Diagnosis, Hint, HintStatus, Outcome, Reachable, Verdict};
use crate::budget::{Limits, Work};
use crate::infer::{
    Clause, Induction, InitialClaim, Portfolio, Requirement, SearchResult, conjunction, named, read_back,
};
use crate::logic::{Expr, Valuation};
use crate::model::{Assertion, Model};
use crate::rule::{Attempt, Checked, Premise, Status, are_invariant, confirms};

const WORK: Work = Work::millis(1600);
const ROUNDS: [Work; 2] = [Work::millis(120), Work::millis(600)];
/// Counterexamples beyond these get no candidate of their own.
const MOST_CTIS: usize = 12;
const MOST_HINTS: usize = 4;
/// A proof of more clauses is too much to give as hints at once.
const MOST_CLAUSES: usize = 14;
/// The clauses in a hint, unless more complete the proof. A lone hint has twice as many.
const CLAUSES_IN_A_HINT: usize = 4;

pub fn advise(model: &Model, outcome: &mut Outcome, limits: &Limits) {
    let (budget, attempt) = (limits.budget(), outcome.attempt.clone());
    let lemmas = attempt.conjuncts.iter().filter(|conjunct| conjunct.name != attempt.goal.name);
    let claims: Vec<Assertion> = [&attempt.goal].into_iter().chain(lemmas).cloned().collect();
    let mut given: Vec<InitialClaim> =
        claims.iter().map(|claim| InitialClaim::required(claim.formula.clone())).collect();
    if claims.len() > attempt.conjuncts.len() {
        given[0].requirement = Requirement::Implied;
    }
    let ctis = ctis(outcome);
    let asked = ctis.iter().take(MOST_CTIS).map(|(_, state, topic)| (state.clone(), topic.clone())).collect();
    let portfolio = Portfolio { model, fts: &attempt.fts, given, rounds: &ROUNDS, ctis: asked };
    let mut settles = |result: Option<SearchResult>| {
        let Some(mut result) = result else { return false };
        outcome.take_runs(&claims, &mut result.runs, &limits.budget());
        outcome.verdict == Verdict::Violated || give_hints(model, &claims, &ctis, &result, outcome, limits)
    };
    budget.within(WORK, || settles(portfolio.search_abstractions(&budget)) || settles(Some(portfolio.search(&budget))));
}

/// Puts hints and diagnoses into `outcome`, and says whether the rule confirms the induction in `result`.
fn give_hints(
    model: &Model,
    claims: &[Assertion],
    ctis: &[Cti],
    result: &SearchResult,
    outcome: &mut Outcome,
    limits: &Limits,
) -> bool {
    let attempt = outcome.attempt.clone();
    let states: Vec<&Valuation> = ctis
        .iter()
        .filter(|(position, ..)| !outcome.diagnoses.contains_key(position))
        .map(|(_, state, _)| state)
        .collect();
    let induction = &result.induction;
    let (groups, is_whole) = groups(induction, &states, result.is_proof);
    let texts =
        groups.iter().map(|group| conjunction(&group.iter().map(|nth| &induction.clauses[*nth]).collect::<Vec<_>>()));
    let mut candidates: Vec<&Clause> = Vec::new();
    for state in &states {
        let is_false = |clause: &&Clause| clause.objection(state).is_some();
        if !induction.clauses.iter().chain(candidates.iter().copied()).any(|clause| is_false(&clause)) {
            candidates.extend(
                result.candidates.iter().find(is_false).filter(|_| groups.len() + candidates.len() < MOST_HINTS),
            );
        }
    }
    let hints = named(model, texts.chain(candidates.iter().map(|clause| conjunction(&[clause]))).collect());
    let Some(pasted) = read_back(model, &hints) else { return false };

    let pasted = &pasted[..groups.len()];
    let kept = attempt
        .conjuncts
        .iter()
        .filter(|conjunct| outcome.false_lemmas.iter().all(|lemma| lemma.name != conjunct.name));
    let mended = Attempt { conjuncts: kept.chain(pasted).cloned().collect(), ..attempt.clone() };
    let is_a_change = !pasted.is_empty() || !outcome.false_lemmas.is_empty();
    outcome.hints_finish_proof = is_whole && is_a_change && confirms(&mended, limits);
    let are_proved = outcome.hints_finish_proof || {
        let given = induction.given.iter().map(|position| claims[*position].clone());
        let clauses = induction.clauses.iter().map(|clause| Assertion::unwritten("lemma", clause.formula()));
        are_invariant(&attempt.fts, given.chain(clauses).chain(pasted.iter().cloned()).collect(), limits)
    };
    let status =
        |position| if are_proved && position < groups.len() { HintStatus::Proved } else { HintStatus::Candidate };
    outcome.hints =
        hints.into_iter().enumerate().map(|(position, lemma)| Hint { lemma, status: status(position) }).collect();

    for (position, state, _) in ctis {
        let shown = groups.iter().flatten().map(|nth| &induction.clauses[*nth]);
        if let Some(objection) =
            shown.chain(&induction.clauses).find_map(|clause| clause.objection(state)).filter(|_| are_proved)
        {
            outcome
                .diagnoses
                .entry(*position)
                .or_insert(Diagnosis { reachable: Reachable::No, explanation: Some(objection) });
        }
    }
    are_proved
}

/// A counterexample to induction: its position, its state, and a formula over what it is about.
type Cti = (usize, Valuation, Expr);

/// The states of counterexamples to P2 are reachable, and so left out.
fn ctis(outcome: &Outcome) -> Vec<Cti> {
    let attempt = &outcome.attempt;
    let cti = |(position, checked): (usize, &Checked)| {
        let Status::Invalid(counterexample) = &checked.status else { return None };
        let concluded = &checked.obligation.conjunct.map_or(&attempt.goal, |nth| &attempt.conjuncts[nth]).formula;
        let last = counterexample.after.as_ref().unwrap_or(&counterexample.before);
        let broken = concluded.false_conjunct(last);
        let cause = match checked.obligation.premise {
            Premise::P2 => return None,
            Premise::P3(id) if id != attempt.fts.tick() => attempt.fts.transition(id).precondition.clone(),
            _ => Expr::bool(true),
        };
        Some((position, counterexample.before.clone(), Expr::and([broken.clone(), cause])))
    };
    outcome.obligations.iter().enumerate().filter_map(cti).collect()
}

/// The clauses of each hint, and whether they are the whole of a proof. A hint must be false in some counterexample,
/// so each starts with such a clause. The others join a hint whose induction rests on them.
fn groups(induction: &Induction, states: &[&Valuation], is_proof: bool) -> (Vec<Vec<usize>>, bool) {
    let count = induction.clauses.len();
    let excludes = |nth: usize, state: &Valuation| induction.clauses[nth].objection(state).is_some();
    let mut leads: Vec<usize> = Vec::new();
    for state in states {
        if !leads.iter().any(|lead| excludes(*lead, state)) {
            leads.extend((0..count).find(|nth| excludes(*nth, state)));
        }
    }
    let more =
        (0..count).filter(|nth| is_proof && !leads.contains(nth) && states.iter().any(|state| excludes(*nth, state)));
    leads.extend(more.collect::<Vec<_>>());
    leads.truncate(MOST_HINTS);

    let is_whole = is_proof && (count == 0 || !leads.is_empty()) && count <= MOST_CLAUSES;
    let most = if is_whole { MOST_CLAUSES } else { CLAUSES_IN_A_HINT * if leads.len() == 1 { 2 } else { 1 } };
    let mut groups: Vec<Vec<usize>> = leads.iter().map(|lead| vec![*lead]).collect();
    for nth in (0..count).filter(|nth| !leads.contains(nth)) {
        let distance = |group: &[usize]| induction.rests_on[group[0]].iter().position(|other| *other == nth);
        let open = groups.iter_mut().filter(|group| group.len() < most && (is_proof || distance(group).is_some()));
        if let Some(group) = open.min_by_key(|group| {
            let kin = group.iter().any(|other| induction.clauses[*other].is_akin(&induction.clauses[nth]));
            (!kin, distance(group).is_none(), group.len(), distance(group))
        }) {
            group.push(nth);
        }
    }
    (groups, is_whole)
}
