//! The zone graph as one long invariant, for when no short lemmas are found.

use super::clause::{Clause, Phrase};
use super::wording::Wording;
use crate::logic::{Comparison, Expr};
use crate::states::zones::{Control, Difference, Layout, Zone, ZoneGraph, value_of};

/// More zones than this in a row are split. The solver would otherwise try every pair of them.
const MOST_IN_A_ROW: usize = 8;

/// A case for each control state, nested by variable, and within it a case for each zone.
pub fn listing(graph: &ZoneGraph, wording: &Wording<'_>) -> Clause {
    let zones: Vec<(&Control, Tree)> =
        graph.states.iter().map(|(control, zones)| (control, Tree::of(zones.iter().collect()))).collect();
    let plain = |formula: Expr| wording.system.decode(&formula);
    let formula = cases(&zones, 0, &graph.layout, &plain);
    let stated = cases(&zones, 0, &graph.layout, &|formula| wording.comparison(&plain(formula), true));
    let phrases = vec![Phrase { stated: !stated, rank: Phrase::CONCLUSION }];
    Clause {
        binders: String::new(),
        guards: Vec::new(),
        phrases,
        indices: Vec::new(),
        instances: vec![(Vec::new(), formula)],
    }
}

/// `states` are in order, and agree on the variables before `position`.
fn cases(states: &[(&Control, Tree)], position: usize, layout: &Layout, say: &dyn Fn(Expr) -> Expr) -> Expr {
    let Some(var) = layout.explicit.get(position) else {
        return Expr::or(states.iter().map(|(_, tree)| tree.formula(layout, say)));
    };
    let case = |same: &[(&Control, Tree)]| {
        let value = Expr::from(&value_of(var.ty(), same[0].0[position]));
        Expr::and([Expr::from(var).equals(value), cases(same, position + 1, layout, say)])
    };
    Expr::or(states.chunk_by(|a, b| a.0[position] == b.0[position]).map(case))
}

/// The zones of one control state.
enum Tree {
    /// Each zone as its essential bounds.
    Row(Vec<Vec<Difference>>),
    /// The zones that lie within the bound, those that lie beyond it, and those that it cuts.
    Split(Difference, Box<[Tree; 3]>),
}

impl Tree {
    fn of(zones: Vec<&Zone>) -> Tree {
        let sides = |cut: Difference| {
            let mut sides = [Vec::new(), Vec::new(), Vec::new()];
            for zone in &zones {
                sides[if zone.entails(cut) { 0 } else { 1 + usize::from(zone.admits(cut)) }].push(*zone);
            }
            (cut, sides)
        };
        let median = |pair: Difference| {
            let mut bounds: Vec<i64> = zones.iter().filter_map(|zone| zone.most(pair.plus, pair.minus)).collect();
            let middle = (bounds.len() - 1) / 2;
            Difference { most: *bounds.select_nth_unstable(middle).1, ..pair }
        };
        let sample = zones.get(zones.len() / 2).filter(|_| zones.len() > MOST_IN_A_ROW);
        let splits = sample.into_iter().flat_map(|zone| zone.differences()).map(median).map(sides);
        let best = splits
            .filter(|(_, [within, beyond, _])| !within.is_empty() && !beyond.is_empty())
            .min_by_key(|(_, [within, beyond, cut])| within.len().max(beyond.len()) + cut.len());
        match best {
            Some((cut, sides)) => Tree::Split(cut, Box::new(sides.map(Tree::of))),
            None => Tree::Row(zones.iter().map(|zone| zone.essential_differences()).collect()),
        }
    }

    fn formula(&self, layout: &Layout, say: &dyn Fn(Expr) -> Expr) -> Expr {
        let all =
            |bounds: &[Difference]| Expr::and(bounds.iter().filter_map(|own| bound(*own, bounds, layout)).map(say));
        match self {
            Tree::Row(zones) => Expr::or(zones.iter().map(|bounds| all(bounds))),
            Tree::Split(cut, sides) => {
                let [within, beyond, rest] = sides.each_ref().map(|side| side.formula(layout, say));
                Expr::or([Expr::and([all(&[*cut]), within]), Expr::and([all(&[cut.negated()]), beyond]), rest])
            }
        }
    }
}

/// Two opposite bounds are one equation, which the first of them gives.
fn bound(own: Difference, all: &[Difference], layout: &Layout) -> Option<Expr> {
    let Difference { plus, minus, most } = own;
    let is_equation = all.contains(&Difference { plus: minus, minus: plus, most: -most });
    let comparison = if is_equation { Comparison::Eq } else { Comparison::Ge };
    (!is_equation || plus < minus).then(|| layout.term_in(minus).offset(most).compare(comparison, layout.term_in(plus)))
}
