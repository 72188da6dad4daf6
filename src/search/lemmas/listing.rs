//! The zone graph as one long invariant, for when no short lemmas are found.

use super::clause::{Clause, Phrase};
use super::wording::Wording;
use crate::logic::{Comparison, Expr};
use crate::search::zones::{Control, Difference, Layout, Zone, ZoneGraph, value_of};

/// A case for each control state, nested by variable, and within it a case for each zone.
pub fn listing(graph: &ZoneGraph, wording: &Wording<'_>) -> Clause {
    let zones: Vec<(&Control, Vec<Vec<Difference>>)> = graph
        .states
        .iter()
        .map(|(control, zones)| (control, zones.iter().map(Zone::essential_differences).collect()))
        .collect();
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
fn cases(
    states: &[(&Control, Vec<Vec<Difference>>)],
    position: usize,
    layout: &Layout,
    say: &dyn Fn(Expr) -> Expr,
) -> Expr {
    let Some(var) = layout.explicit.get(position) else {
        let zone =
            |bounds: &Vec<Difference>| Expr::and(bounds.iter().filter_map(|own| bound(*own, bounds, layout)).map(say));
        return Expr::or(states.iter().flat_map(|(_, zones)| zones).map(zone));
    };
    let case = |same: &[(&Control, Vec<Vec<Difference>>)]| {
        let value = Expr::from(&value_of(var.ty(), same[0].0[position]));
        Expr::and([Expr::from(var).equals(value), cases(same, position + 1, layout, say)])
    };
    Expr::or(states.chunk_by(|a, b| a.0[position] == b.0[position]).map(case))
}

/// Two opposite bounds are one equation, which the first of them gives.
fn bound(own: Difference, all: &[Difference], layout: &Layout) -> Option<Expr> {
    let Difference { plus, minus, most } = own;
    let is_equation = all.contains(&Difference { plus: minus, minus: plus, most: -most });
    let comparison = if is_equation { Comparison::Eq } else { Comparison::Ge };
    (!is_equation || plus < minus).then(|| layout.term_in(minus).offset(most).compare(comparison, layout.term_in(plus)))
}
