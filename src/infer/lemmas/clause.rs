//! Clauses as they are shown, and gathering those with a premise in common into one formula.

use super::numerals::word_of_type;
use crate::logic::contents_of;
use crate::logic::{Comparison, Expr, Kind, Type, Valuation, Value, Var};
use crate::model::{Model, Part};

/// Beyond this many clauses, a lemma is too long to take in.
const MOST_IN_A_LEMMA: usize = 8;
/// Denials are gathered for a type of at most so many values, and from so many on.
const MOST_VALUES: usize = 256;
const FEWEST_LISTED: usize = 3;

/// Says that its phrases are never all true.
#[derive(Clone, Debug)]
pub struct Clause {
    /// Such as `all1 i, j in 1..N: `.
    pub(super) binders: String,
    /// What is assumed of the bound variables.
    pub(super) guards: Vec<Expr>,
    pub(super) phrases: Vec<Phrase>,
    /// The names that stand for members of a family.
    pub(super) indices: Vec<String>,
    /// For each value of those, the clause as a formula of the transition system.
    pub(super) instances: Vec<(Vec<i64>, Expr)>,
}

#[derive(Clone, Debug)]
pub(super) struct Phrase {
    /// Only for printing.
    pub stated: Expr,
    /// The lower, the better it reads as a premise.
    pub rank: u8,
    /// What says the same at the present constants, by other names.
    pub alternatives: Vec<Expr>,
}

impl PartialEq for Phrase {
    fn eq(&self, other: &Phrase) -> bool {
        (&self.stated, self.rank) == (&other.stated, other.rank)
    }
}

impl Phrase {
    /// The rank of a phrase that is only ever denied.
    pub const CONCLUSION: u8 = u8::MAX;

    fn denied(&self) -> Expr {
        match self.stated.kind() {
            Kind::Compare(Comparison::Gt, left, right)
                if right.as_int() == Some(0) && left.as_var().is_some_and(|var| *var.ty() == Type::Nat) =>
            {
                left.clone().equals(right.clone())
            }
            Kind::Compare(comparison, left, right) => left.clone().compare(comparison.negated(), right.clone()),
            Kind::Var(var) if var.name().contains(" in {") && !var.name().starts_with('(') => {
                word_of_type(var.name().replacen(" in ", " notin ", 1), Type::Bool)
            }
            _ => !self.stated.clone(),
        }
    }
}

impl Clause {
    pub fn formula(&self) -> Expr {
        Expr::and(self.instances.iter().map(|(_, instance)| instance.clone()))
    }

    /// The clause with the instances that its text has, which are more if it was found with only some of the members.
    pub fn for_all_members(&self, model: &Model) -> Option<Clause> {
        let parsed = model.parse_lemma("clause", &self.text())?;
        let instance = |part: Part| (part.indices.into_iter().map(|(_, value)| value).collect(), part.formula);
        Some(Clause { instances: parsed.parts.into_iter().map(instance).collect(), ..self.clone() })
    }

    /// For each phrase whose names are in doubt, the clause with each other way to write that phrase.
    pub fn respellings(&self) -> Vec<Vec<Clause>> {
        let doubtful = self.phrases.iter().enumerate().filter(|(_, phrase)| !phrase.alternatives.is_empty());
        let with = |nth: usize, stated: &Expr| {
            let mut clause = self.clone();
            clause.phrases[nth] =
                Phrase { stated: stated.clone(), rank: self.phrases[nth].rank, alternatives: Vec::new() };
            clause
        };
        doubtful.map(|(nth, phrase)| phrase.alternatives.iter().map(|it| with(nth, it)).collect()).collect()
    }

    pub fn text(&self) -> String {
        bound(self, Expr::and(nest(vec![self.phrases.clone()])))
    }

    fn has_elements(&self) -> bool {
        self.binders.matches("all1").count() > usize::from(!self.indices.is_empty())
    }

    /// A sentence on why `state` is not reachable, if this clause is an invariant. `None` if it holds there.
    pub fn objection(&self, state: &Valuation) -> Option<String> {
        let (values, instance) = self.instances.iter().find(|(_, instance)| instance.holds(state) == Ok(false))?;
        let concrete = |var: &Var| {
            let named = self.indices.iter().zip(values);
            let name = named.fold(var.name().to_owned(), |name, (index, value)| {
                if name == *index {
                    value.to_string()
                } else {
                    name.replace(&format!("[{index}]"), &format!("[{value}]"))
                }
            });
            Some(Expr::from(&var.renamed(name)))
        };
        let mut phrases = self.phrases.clone();
        phrases.sort_by_key(|phrase| phrase.rank);
        if phrases.len() > 1 && phrases.iter().all(|phrase| phrase.rank != Phrase::CONCLUSION) && !self.has_elements() {
            let stated = phrases.iter().map(|phrase| phrase.stated.substitute(&concrete));
            return Some(format!("no reachable state has `{}`, as this one does", Expr::and(stated).as_it_reads()));
        }
        let conclusion = phrases.pop()?.denied().substitute(&concrete);
        let premises = Expr::and(phrases.iter().map(|phrase| phrase.stated.substitute(&concrete)));
        let read = instance.free_variables();
        let shown = |var: &&Var| conclusion.mentions(var) || conclusion.to_string().contains(var.name());
        let facts: Vec<String> = contents_of(read.iter().filter(shown), state)
            .into_iter()
            .map(|(var, content)| format!("{} = {content}", var.name()))
            .collect();
        let (premises, conclusion) = (premises.as_it_reads(), conclusion.as_it_reads());
        let rule = match premises.as_bool() {
            _ if self.has_elements() => {
                return Some(format!("every reachable state has `{}`, and this one does not", self.text()));
            }
            Some(_) => format!("every reachable state has `{conclusion}`"),
            None => format!("a reachable state with `{premises}` has `{conclusion}`"),
        };
        Some(format!("{rule}, but here {}", facts.join(" and ")))
    }
}

/// Whether the clauses that have no premise share a lemma.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Facts {
    Together,
    Apart,
}

/// The texts of a few lemmas that say what all of `clauses` do: one for each leading premise.
pub fn gather(clauses: &[Clause], facts: Facts) -> Vec<String> {
    let together = if facts == Facts::Together { MOST_IN_A_LEMMA } else { 1 };
    let mut lemmas = Vec::new();
    for (first, group) in by_binder(clauses) {
        let (implications, facts): (Vec<Expr>, Vec<Expr>) =
            nest(group).into_iter().partition(|part| matches!(part.kind(), Kind::Implies(..)));
        lemmas.extend(facts.chunks(together).map(|facts| bound(first, Expr::and(facts.iter().cloned()))));
        for implication in implications {
            let Kind::Implies(premise, conclusion) = implication.kind() else { continue };
            let pieces = conclusion.conjuncts().chunks(MOST_IN_A_LEMMA);
            lemmas
                .extend(pieces.map(|piece| bound(first, provided(premise.clone(), Expr::and(piece.iter().cloned())))));
        }
    }
    lemmas
}

fn by_binder(clauses: &[Clause]) -> impl Iterator<Item = (&Clause, Vec<Vec<Phrase>>)> {
    let mut sorted = Vec::from_iter(clauses);
    sorted.sort_by_key(|clause| (clause.binders.len(), &clause.binders));
    let groups = sorted.chunk_by(|a, b| a.binders == b.binders);
    groups
        .map(|group| (group[0], merged(group.iter().map(|clause| clause.phrases.clone()).collect())))
        .collect::<Vec<_>>()
        .into_iter()
}

/// Clauses that differ only in the value that they assume of one variable become one that lists the values.
fn merged(mut clauses: Vec<Vec<Phrase>>) -> Vec<Vec<Phrase>> {
    let split = |phrases: &[Phrase], nth: usize| {
        let Kind::Compare(Comparison::Eq, term, value) = phrases[nth].stated.kind() else { return None };
        let rest = [&phrases[..nth], &phrases[nth + 1..]].concat();
        let is_label =
            matches!(value.kind(), Kind::Label(_)) && term.as_var().is_some_and(|var| var.is_held().is_none());
        (is_label && !rest.is_empty()).then_some((term.clone(), value.as_value()?, rest))
    };
    let mut position = 0;
    while let Some(own) = clauses.get(position).cloned() {
        let like = |nth: usize| {
            let (term, _, rest) = split(&own, nth)?;
            let is_like = |other: &Vec<Phrase>| {
                let mut splits = (0..other.len()).filter_map(|nth| split(other, nth));
                splits.find(|it| it.0 == term && it.2.len() == rest.len() && it.2.iter().all(|it| rest.contains(it)))
            };
            let found =
                clauses.iter().enumerate().skip(position).filter_map(|(place, it)| Some((place, is_like(it)?.1)));
            Some((nth, term.clone(), Vec::from_iter(found))).filter(|it| it.2.len() > 1)
        };
        if let Some((nth, term, found)) = (0..own.len()).filter_map(like).max_by_key(|it| it.2.len()) {
            found[1..].iter().rev().for_each(|(place, _)| drop(clauses.remove(*place)));
            let all = term.as_var().and_then(|var| var.ty().values(MOST_VALUES)).unwrap_or_default();
            let mut values = Vec::from_iter(found.into_iter().map(|(_, value)| value));
            values.sort();
            let others = Vec::from_iter(all.iter().filter(|it| !values.contains(it)).cloned());
            match &others[..] {
                [] if !all.is_empty() => drop(clauses[position].remove(nth)),
                [only] => clauses[position][nth].stated = term.compare(Comparison::Ne, only.into()),
                _ => clauses[position][nth].stated = listing(&term, "in", &values).expect("labels can be listed"),
            }
        } else {
            position += 1;
        }
    }
    clauses
}

fn bound(clause: &Clause, body: Expr) -> String {
    format!("{}{}", clause.binders, provided(Expr::and(clause.guards.iter().cloned()), body.as_it_reads()))
}

/// `premise => body`, with a single arrow where it can be.
fn provided(premise: Expr, body: Expr) -> Expr {
    match body.kind() {
        Kind::Implies(own, conclusion) => Expr::and([premise, own.clone()]).implies(conclusion.clone()),
        _ => premise.implies(body),
    }
}

/// Formulas for the clauses, with the commonest premise drawn out first.
fn nest(mut clauses: Vec<Vec<Phrase>>) -> Vec<Expr> {
    let mut parts: Vec<Expr> = Vec::new();
    for fact in clauses.extract_if(.., |phrases| phrases.len() <= 1) {
        add_fact(&mut parts, fact.first().map_or(Expr::bool(false), Phrase::denied));
    }
    let mut parts = with_values_listed(parts);
    while let Some(premise) = commonest_premise(&clauses) {
        let with_it = clauses.extract_if(.., |phrases| phrases.contains(&premise));
        let rest = with_it.map(|phrases| phrases.into_iter().filter(|phrase| *phrase != premise).collect()).collect();
        parts.push(provided(premise.stated, Expr::and(nest(rest))));
    }
    parts
}

fn commonest_premise(clauses: &[Vec<Phrase>]) -> Option<Phrase> {
    let count = |phrase: &Phrase| clauses.iter().filter(|phrases| phrases.contains(phrase)).count();
    let phrases = clauses.iter().flatten();
    phrases
        .min_by_key(|phrase| (phrase.rank == Phrase::CONCLUSION, std::cmp::Reverse(count(phrase)), phrase.rank))
        .cloned()
}

/// `a <= b` and `a >= b` become `a = b`.
fn add_fact(facts: &mut Vec<Expr>, fact: Expr) {
    if let Kind::Compare(comparison @ (Comparison::Le | Comparison::Ge), left, right) = fact.kind() {
        let converse = if *comparison == Comparison::Le { Comparison::Ge } else { Comparison::Le };
        if let Some(known) = facts.iter_mut().find(|known| **known == left.clone().compare(converse, right.clone())) {
            *known = left.clone().equals(right.clone());
            return;
        }
    }
    facts.extend((!facts.contains(&fact)).then_some(fact));
}

/// Facts that deny a variable several values become one that lists those, or the others.
fn with_values_listed(mut facts: Vec<Expr>) -> Vec<Expr> {
    for fact in facts.clone() {
        let Kind::Compare(Comparison::Ne, term, _) = fact.kind() else { continue };
        let Some(values) =
            term.as_var().filter(|var| var.is_held().is_none()).and_then(|var| var.ty().values(MOST_VALUES))
        else {
            continue;
        };
        let denial = |value: &Value| term.clone().compare(Comparison::Ne, value.into());
        let (denied, left): (Vec<Value>, Vec<Value>) = values.into_iter().partition(|it| facts.contains(&denial(it)));
        let listed = match &left[..] {
            [only] if !denied.is_empty() => Some(term.clone().equals(only.into())),
            _ if denied.len() < FEWEST_LISTED => None,
            [_, ..] if left.len() < denied.len() => {
                listing(term, "in", &left).or_else(|| listing(term, "notin", &denied))
            }
            _ => listing(term, "notin", &denied),
        };
        if let Some(listed) = listed {
            facts.retain(|fact| denied.iter().all(|value| *fact != denial(value)));
            facts.push(listed);
        }
    }
    facts
}

/// Only for printing. `None` for numbers that are no range.
fn listing(term: &Expr, relation: &str, values: &[Value]) -> Option<Expr> {
    let values = match values {
        [Value::Int(low), .., Value::Int(high)] => {
            (high - low < values.len() as i64).then(|| format!("{low}..{high}"))?
        }
        _ => format!("{{{}}}", values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")),
    };
    Some(word_of_type(format!("{term} {relation} {values}"), Type::Bool))
}
