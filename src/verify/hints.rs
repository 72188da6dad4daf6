//! What plain `dta prove` adds to a failed premise: a run if there is one, and otherwise lemmas that exclude the
//! counterexamples. They are taken from a whole proof if one is found, so that following them leads there.

use super::infer::{Found, infer};
use super::{Diagnosis, Effort, Hint, HintStatus, Outcome, Reachable, Verdict};
use crate::budget::{Limits, Work};
use crate::infer::{
    Clause, Facts, InitialClaim, Lemma, Portfolio, Requirement, SearchResult, find_runs, named, read_back, respell,
};
use crate::logic::{Expr, Valuation};
use crate::model::{Assertion, Model};
use crate::rule::{Attempt, Checked, Premise, Settings, Status, are_invariant, confirms, needed_for};

const WORK: Work = Work::millis(1600);
const ROUNDS: [Work; 2] = [Work::millis(120), Work::millis(600)];
/// For the methods of `--infer`, if the proof at hand is not soon completed.
const FURTHER_WORK: Work = Work::millis(8000);
const SIDE_WORK: Work = Work::millis(200);
/// Counterexamples beyond these get no hint of their own.
const MOST_CTIS: usize = 12;
const MOST_HINTS: usize = 8;
const MOST_CANDIDATES: usize = 4;
/// A proof of more clauses lists states, and teaches nothing.
const MOST_CLAUSES: usize = 80;

/// A counterexample to induction.
struct Cti {
    /// Among the obligations.
    position: usize,
    state: Valuation,
    /// A formula over what it is about.
    topic: Expr,
}

/// What a search has to say.
struct Advice {
    /// The user's assertions that the induction of `found` takes in.
    given: Vec<Assertion>,
    found: Found,
    is_proof: bool,
    candidates: Vec<Clause>,
}

pub fn advise(model: &Model, outcome: &mut Outcome, settings: &Settings) {
    let (limits, attempt, ctis) = (&settings.limits, outcome.attempt.clone(), ctis(outcome));
    let lemmas = attempt.conjuncts.iter().filter(|conjunct| conjunct.name != attempt.goal.name);
    let claims: Vec<Assertion> = [&attempt.goal].into_iter().chain(lemmas).cloned().collect();
    let mut given: Vec<InitialClaim> =
        claims.iter().map(|claim| InitialClaim::required(claim.formula.clone())).collect();
    if claims.len() > attempt.conjuncts.len() {
        given[0].requirement = Requirement::Implied;
    }
    let asked = ctis.iter().take(MOST_CTIS).map(|cti| (cti.state.clone(), cti.topic.clone())).collect();
    let portfolio = Portfolio { model, fts: &attempt.fts, given, rounds: &ROUNDS, ctis: asked };
    let settles = |outcome: &mut Outcome, mut result: SearchResult, is_last: bool| {
        outcome.take_runs(&claims, &mut result.runs, &limits.budget());
        let mut advice = Advice {
            given: result.induction.given.iter().map(|position| claims[*position].clone()).collect(),
            found: Found { guesses: Vec::new(), clauses: result.induction.clauses },
            is_proof: result.is_proof,
            candidates: result.candidates,
        };
        if outcome.verdict == Verdict::Violated {
            return true;
        } else if advice.is_proof {
            respell(model, &attempt.fts, &mut advice.found.clauses, &limits.budget());
        } else if is_last && outcome.false_lemmas.is_empty() && !ctis.is_empty() && !model.network.is_an_instance {
            search_further(model, &mut advice, outcome, settings);
        }
        outcome.verdict == Verdict::Violated || give_hints(model, &ctis, &advice, outcome, limits)
    };
    let budget = limits.budget();
    budget.within(WORK, || {
        portfolio.search_abstractions(&budget).is_some_and(|result| settles(outcome, result, false))
            || settles(outcome, portfolio.search(&budget), true)
    });
}

/// Replaces the hints by some of `found`, which prove the goal together with `given`.
pub fn advise_from(model: &Model, outcome: &mut Outcome, given: Vec<Assertion>, found: Found, limits: &Limits) {
    outcome.diagnoses.retain(|_, it| it.reachable == Reachable::Yes);
    let advice = Advice { given, found, is_proof: true, candidates: Vec::new() };
    give_hints(model, &ctis(outcome), &advice, outcome, limits);
}

/// Puts into `advice` the proof that `--infer` finds for the goal alone. It is the same in each round of pasting.
fn search_further(model: &Model, advice: &mut Advice, outcome: &mut Outcome, settings: &Settings) {
    let goal = outcome.attempt.goal.clone();
    let mut trial = Outcome::open(Attempt { conjuncts: vec![goal.clone()], ..outcome.attempt.clone() });
    let settings = Settings { limits: settings.limits.rationed(FURTHER_WORK), ..settings.clone() };
    settings.limits.remark("a premise fails, and Ctrl-C shows it without better hints; ");
    let found = infer(model, &mut trial, Effort::Hints, &[], &settings);
    outcome.take_runs(std::slice::from_ref(&goal), &mut [trial.violation], &settings.limits.budget());
    if trial.verdict == Verdict::Proved && trial.closed.is_none() && found.clauses.len() <= MOST_CLAUSES {
        (advice.given, advice.found, advice.is_proof) = (vec![goal], found, true);
    }
}

/// Puts hints and diagnoses into `outcome`, and says whether the rule confirms the induction in `advice`.
fn give_hints(model: &Model, ctis: &[Cti], advice: &Advice, outcome: &mut Outcome, limits: &Limits) -> bool {
    let attempt = outcome.attempt.clone();
    let open = Vec::from_iter(ctis.iter().filter(|cti| !outcome.diagnoses.contains_key(&cti.position)));
    let lemmas = advice.found.lemmas(model, Facts::Apart);
    let Some(pasted) = read_back(model, &lemmas) else { return false };
    let whole = Attempt { conjuncts: [attempt.conjuncts.clone(), pasted.clone()].concat(), ..attempt.clone() };
    let chosen = reasons(&whole, &pasted, &open, outcome, limits);

    let is_true = |conjunct: &&Assertion| outcome.false_lemmas.iter().all(|lemma| lemma.name != conjunct.name);
    let mended = attempt.conjuncts.iter().filter(is_true).chain(chosen.iter().map(|nth| &pasted[*nth]));
    let mended = Attempt { conjuncts: mended.cloned().collect(), ..attempt.clone() };
    let is_a_change = !chosen.is_empty() || !outcome.false_lemmas.is_empty();
    outcome.hints_finish_proof = advice.is_proof && is_a_change && confirms(&mended, limits);
    let are_proved = are_invariant(&attempt.fts, [advice.given.clone(), pasted.clone()].concat(), limits);
    outcome.lemmas_to_go = Some(lemmas.len() - chosen.len()).filter(|_| advice.is_proof && are_proved);

    let unexplained = open.iter().filter(|cti| !pasted.iter().any(|lemma| excludes(lemma, cti)));
    let candidates = unrefuted(&attempt, &advice.candidates, unexplained.copied(), limits);
    let status = if are_proved || outcome.hints_finish_proof { HintStatus::Proved } else { HintStatus::Candidate };
    let statuses = chosen.iter().map(|_| status).chain(std::iter::repeat(HintStatus::Candidate));
    let texts = chosen.iter().map(|nth| lemmas[*nth].formula.clone()).chain(candidates.into_iter().map(Clause::text));
    let hint = |(lemma, status): (Lemma, HintStatus)| Hint { lemma, status };
    outcome.hints = named(model, texts.collect()).into_iter().zip(statuses).map(hint).collect();

    for cti in ctis.iter().filter(|cti| are_proved && pasted.iter().any(|lemma| excludes(lemma, cti))) {
        let hint = chosen.iter().map(|nth| &pasted[*nth]).find(|lemma| excludes(lemma, cti));
        let read = hint.map(|lemma| lemma.formula.false_conjunct(&cti.state).free_variables());
        let objections = advice.found.clauses.iter().filter_map(|clause| Some((clause, clause.objection(&cti.state)?)));
        let is_apart = |clause: &Clause| {
            read.as_ref()
                .is_some_and(|read| !clause.formula().false_conjunct(&cti.state).free_variables().is_subset(read))
        };
        let explanation = objections.min_by_key(|(clause, _)| is_apart(clause)).map(|(_, objection)| objection);
        outcome.diagnoses.entry(cti.position).or_insert(Diagnosis { reachable: Reachable::No, explanation });
    }
    are_proved
}

fn excludes(lemma: &Assertion, cti: &Cti) -> bool {
    lemma.formula.holds(&cti.state) == Ok(false)
}

/// The positions of the `lemmas`, the last conjuncts of `whole`, to offer. Each is false in some counterexample.
/// First come those without which the obligation of that counterexample would still fail.
fn reasons(whole: &Attempt, lemmas: &[Assertion], ctis: &[&Cti], outcome: &Outcome, limits: &Limits) -> Vec<usize> {
    let (ctis, budget) = (&ctis[..ctis.len().min(MOST_CTIS)], limits.budget());
    let obligations = ctis.iter().map(|cti| outcome.obligations[cti.position].obligation).collect();
    let needs = budget.within(SIDE_WORK, || needed_for(whole, obligations, &budget));
    let first = whole.conjuncts.len() - lemmas.len();
    let mut chosen: Vec<usize> = Vec::new();
    for (cti, needed) in ctis.iter().zip(&needs) {
        let needed = needed.iter().flatten().filter_map(|position| position.checked_sub(first));
        let reason = needed.chain(0..lemmas.len()).find(|nth| excludes(&lemmas[*nth], cti));
        chosen.extend(reason.filter(|nth| !chosen.contains(nth)));
    }
    let needed = needs.iter().flatten().flatten().filter_map(|position| position.checked_sub(first));
    for nth in needed.chain(0..lemmas.len()) {
        chosen.extend((!chosen.contains(&nth) && ctis.iter().any(|cti| excludes(&lemmas[nth], cti))).then_some(nth));
    }
    chosen.truncate(MOST_HINTS);
    chosen
}

/// A few of `candidates` that exclude `ctis`, and that no run is found to break.
fn unrefuted<'a>(
    attempt: &Attempt,
    candidates: &'a [Clause],
    ctis: impl Iterator<Item = &'a Cti>,
    limits: &Limits,
) -> Vec<&'a Clause> {
    let mut chosen: Vec<&Clause> = Vec::new();
    for cti in ctis {
        let is_false = |clause: &&Clause| clause.objection(&cti.state).is_some();
        if chosen.len() < MOST_CANDIDATES && !chosen.iter().any(is_false) {
            chosen.extend(candidates.iter().find(is_false));
        }
    }
    if !chosen.is_empty() {
        let claims = Vec::from_iter([Expr::bool(true)].into_iter().chain(chosen.iter().map(|clause| clause.formula())));
        let mut runs = find_runs(&attempt.fts, &claims, SIDE_WORK, &limits.budget()).into_iter().skip(1);
        chosen.retain(|_| runs.next().flatten().is_none());
    }
    chosen
}

/// The states of counterexamples to P2 are reachable, and so left out.
fn ctis(outcome: &Outcome) -> Vec<Cti> {
    let attempt = &outcome.attempt;
    let cti = |(position, checked): (usize, &Checked)| {
        let Status::Invalid(counterexample) = &checked.status else { return None };
        let last = counterexample.after.as_ref().unwrap_or(&counterexample.before);
        let broken = attempt.concluded(checked.obligation).formula.false_conjunct(last);
        let cause = match checked.obligation.premise {
            Premise::P2 => return None,
            Premise::P3(id) if id != attempt.fts.tick() => attempt.fts.transition(id).precondition.clone(),
            _ => Expr::bool(true),
        };
        Some(Cti { position, state: counterexample.before.clone(), topic: Expr::and([broken.clone(), cause]) })
    };
    outcome.obligations.iter().enumerate().filter_map(cti).collect()
}
