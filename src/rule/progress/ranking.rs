//! Things that an action can use up. Time stands still in all of this, so `T` and the clocks are plain numbers.

use crate::logic::{Comparison, Expr, Extreme, Frame, Kind, Sort, Type, Var};
use crate::model::Transition;

/// The most values of a variable whose graph of changes is drawn.
const MOST_LOCATIONS: usize = 64;

/// Each can go down only finitely often unless something puts it up again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ranking {
    /// From true to false.
    Condition(Expr),
    /// Negative values count as the same.
    Number(Expr),
    /// By losing elements.
    Set(Var),
}

impl Ranking {
    /// Guesses for an action, whose steps satisfy `relation` and start where `guard` holds.
    pub fn candidates(action: &Transition, guard: &Expr, relation: &Expr) -> Vec<Ranking> {
        let conditions = guard.conjuncts().iter().chain([guard]).cloned().map(Ranking::Condition);
        let mut rankings: Vec<Ranking> = conditions.collect();
        for var in &action.writes {
            rankings.extend(distances(var).into_iter().map(Ranking::Number));
            rankings.extend((*var.ty() == Type::Set).then(|| Ranking::Set(var.clone())));
        }
        gaps(relation, &mut rankings);
        let mut distinct = Vec::new();
        for ranking in rankings {
            let read = ranking.term().free_variables();
            let is_of_state = read.iter().all(|var| var.frame() == Frame::CURRENT);
            // Dense times can fall for ever.
            if is_of_state
                && !ranking.term().is_real()
                && !read.is_disjoint(&action.writes)
                && !distinct.contains(&ranking)
            {
                distinct.push(ranking);
            }
        }
        distinct
    }

    pub fn term(&self) -> Expr {
        match self {
            Ranking::Condition(term) | Ranking::Number(term) => term.clone(),
            Ranking::Set(var) => var.into(),
        }
    }

    /// That a step of `action` puts it down.
    pub fn falls(&self, action: &Transition) -> Expr {
        let (now, next) = (self.term(), action.after(&self.term()));
        match self {
            Ranking::Condition(_) => Expr::and([now, !next]),
            Ranking::Number(_) => Expr::and([Expr::int(0).at_most(now.clone()), next.less_than(now)]),
            Ranking::Set(_) => Expr::and([next.clone().subset_of(now.clone()), next.compare(Comparison::Ne, now)]),
        }
    }

    /// That a step of `action` neither puts it down nor leaves it as it is.
    pub fn rises(&self, action: &Transition) -> Expr {
        let (now, next) = (self.term(), action.after(&self.term()));
        match self {
            _ if next == now => Expr::bool(false),
            Ranking::Condition(_) => Expr::and([!now, next]),
            Ranking::Number(_) => Expr::and([Expr::int(0).at_most(next.clone()), now.less_than(next)]),
            Ranking::Set(_) => !next.subset_of(now),
        }
    }
}

/// How far a number is from each end of its type.
pub fn distances(var: &Var) -> Vec<Expr> {
    match *var.ty() {
        Type::Nat => vec![var.into()],
        Type::Range(low, high) => vec![Expr::from(var).minus(Expr::int(low)), Expr::int(high).minus(var.into())],
        _ => Vec::new(),
    }
}

/// The distance between the two sides of each comparison, either way round, and from a member to the ends of its set.
fn gaps(formula: &Expr, rankings: &mut Vec<Ranking>) {
    match formula.kind() {
        Kind::Compare(_, left, right) if left.sort() == Sort::Int => {
            rankings.extend([(left, right), (right, left)].map(|(a, b)| Ranking::Number(a.clone().minus(b.clone()))));
        }
        Kind::Member(element, set) => {
            let [least, greatest] = [Extreme::Min, Extreme::Max].map(|end| set.clone().extreme(end));
            rankings.extend([greatest.minus(element.clone()), element.clone().minus(least)].map(Ranking::Number));
        }
        Kind::Quantified(..) => {}
        _ => formula.operands().for_each(|operand| gaps(operand, rankings)),
    }
}

/// Whether `var` has few enough values to stand for the locations of an automaton.
pub fn is_location(var: &Var) -> bool {
    var.ty().values(MOST_LOCATIONS).is_some()
}
