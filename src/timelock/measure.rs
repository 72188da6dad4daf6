//! Things that an action can use up. Time stands still in all of this, so `T` and the clocks are plain numbers.

use crate::logic::{Comparison, Expr, Extreme, Frame, Kind, Sort, Type, Var};
use crate::model::Transition;

/// The most values of a variable whose graph of changes is drawn.
const MOST_LOCATIONS: usize = 64;

/// Each can go down only finitely often unless something puts it up again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Measure {
    /// From true to false.
    Condition(Expr),
    /// Negative values count as the same.
    Number(Expr),
    /// By losing elements.
    Set(Var),
}

impl Measure {
    /// Guesses for an action, whose steps satisfy `relation` and start where `guard` holds.
    pub(super) fn candidates(action: &Transition, guard: &Expr, relation: &Expr) -> Vec<Measure> {
        let conditions = guard.conjuncts().iter().chain([guard]).cloned().map(Measure::Condition);
        let mut measures: Vec<Measure> = conditions.collect();
        for var in &action.writes {
            measures.extend(distances(var).into_iter().map(Measure::Number));
            measures.extend((*var.ty() == Type::Set).then(|| Measure::Set(var.clone())));
        }
        gaps(relation, &mut measures);
        let mut distinct = Vec::new();
        for measure in measures {
            let read = measure.term().free_variables();
            let is_of_state = read.iter().all(|var| var.frame() == Frame::CURRENT);
            if is_of_state && !read.is_disjoint(&action.writes) && !distinct.contains(&measure) {
                distinct.push(measure);
            }
        }
        distinct
    }

    pub fn term(&self) -> Expr {
        match self {
            Measure::Condition(term) | Measure::Number(term) => term.clone(),
            Measure::Set(var) => var.into(),
        }
    }

    /// That a step of `action` puts it down.
    pub(super) fn falls(&self, action: &Transition) -> Expr {
        let (now, next) = (self.term(), action.after(&self.term()));
        match self {
            Measure::Condition(_) => Expr::and([now, !next]),
            Measure::Number(_) => Expr::and([Expr::int(0).at_most(now.clone()), next.less_than(now)]),
            Measure::Set(_) => Expr::and([next.clone().subset_of(now.clone()), next.compare(Comparison::Ne, now)]),
        }
    }

    /// That a step of `action` neither puts it down nor leaves it as it is.
    pub(super) fn rises(&self, action: &Transition) -> Expr {
        let (now, next) = (self.term(), action.after(&self.term()));
        match self {
            _ if next == now => Expr::bool(false),
            Measure::Condition(_) => Expr::and([!now, next]),
            Measure::Number(_) => Expr::and([Expr::int(0).at_most(next.clone()), now.less_than(next)]),
            Measure::Set(_) => !next.subset_of(now),
        }
    }
}

/// How far a number is from each end of its type.
pub(super) fn distances(var: &Var) -> Vec<Expr> {
    match *var.ty() {
        Type::Nat => vec![var.into()],
        Type::Range(low, high) => vec![Expr::from(var).minus(Expr::int(low)), Expr::int(high).minus(var.into())],
        Type::Bool | Type::Enum(_) | Type::Set => Vec::new(),
    }
}

/// The distance between the two sides of each comparison, either way round, and from a member to the ends of its set.
fn gaps(formula: &Expr, measures: &mut Vec<Measure>) {
    match formula.kind() {
        Kind::Compare(_, left, right) if left.sort() == Sort::Int => {
            measures.extend([(left, right), (right, left)].map(|(a, b)| Measure::Number(a.clone().minus(b.clone()))));
        }
        Kind::Member(element, set) => {
            let [least, greatest] = [Extreme::Min, Extreme::Max].map(|end| set.clone().extreme(end));
            measures.extend([greatest.minus(element.clone()), element.clone().minus(least)].map(Measure::Number));
        }
        Kind::Quantified(..) => {}
        _ => formula.operands().for_each(|operand| gaps(operand, measures)),
    }
}

/// Whether `var` has few enough values to stand for the locations of an automaton.
pub(super) fn is_location(var: &Var) -> bool {
    var.ty().values(MOST_LOCATIONS).is_some()
}
