//! The actions of a network, read straight from its automata.

use super::evaluate::{State, run};
use super::{Channel, Edge, Location, Network, Urgency};

/// The edges of a step, each with its automaton, in the order of their statements.
type Step<'n> = Vec<(usize, &'n Edge)>;

#[derive(Default)]
pub struct Moves {
    /// Each with its bare label.
    pub next: Vec<(&'static str, State)>,
    pub can_fault: bool,
}

impl Network {
    /// In the first location, with all clocks at 0.
    pub fn initial_states(&self, unit: i64) -> Vec<State> {
        let most = if self.vocabulary.has_parameter { 2 } else { 0 };
        let at = self.vocabulary.places(|_| 0);
        let state = |u, w| State { at, variables: [u, 0, w, 0], unit, ..State::default() };
        (0..=most).flat_map(|u| (0..=most).map(move |w| state(u, w))).filter(|it| self.is_legal(it)).collect()
    }

    fn locations(&self, state: &State) -> impl Iterator<Item = &Location> {
        self.automata.iter().zip(state.at).map(|(automaton, at)| &automaton.locations[at])
    }

    pub fn is_legal(&self, state: &State) -> bool {
        self.locations(state).all(|it| it.invariant.holds(state))
    }

    /// Those whose preconditions hold or fault.
    fn steps(&self, state: &State) -> Vec<Step<'_>> {
        let edges = self.automata.iter().enumerate().flat_map(|(nth, it)| it.edges.iter().map(move |edge| (nth, edge)));
        let enabled: Step = edges
            .filter(|(nth, edge)| edge.sources.contains(&state.at[*nth]) && edge.guard.attempt(state) != Some(false))
            .collect();
        let mut steps = Vec::new();
        for &(sender, edge) in &enabled {
            let mut own = vec![vec![(sender, edge)]];
            if let Some(output) = &edge.half {
                let receives = |edge: &Edge| {
                    let input = edge.half.as_ref().filter(|it| !it.is_output && it.channel == output.channel);
                    input.is_some_and(|it| it.index.value(state) == output.index.value(state))
                };
                let inputs: Step = enabled.iter().copied().filter(|it| it.0 != sender && receives(it.1)).collect();
                own = match output.channel {
                    _ if !output.is_output => Vec::new(),
                    Channel::Broadcast => inputs.chunk_by(|a, b| a.0 == b.0).fold(own, |own, it| extended(&own, it)),
                    _ => extended(&own, &inputs),
                };
            }
            steps.extend(own);
        }
        steps
    }

    pub fn moves(&self, state: &State) -> Moves {
        let committed = Vec::from_iter(self.locations(state).map(|it| it.urgency == Urgency::Committed));
        let is_allowed = |step: &Step| !committed.contains(&true) || step.iter().any(|it| committed[it.0]);
        let mut moves = Moves::default();
        for step in self.steps(state).into_iter().filter(is_allowed) {
            let is_sound = step.iter().all(|(_, it)| it.guard.attempt(state).and(it.deadline.attempt(state)).is_some());
            let mut ends = vec![is_sound.then(|| state.clone())];
            for (nth, edge) in &step {
                ends = ends.into_iter().flat_map(|it| it.map_or(vec![None], |it| run(&edge.statements, it))).collect();
                ends.iter_mut().flatten().for_each(|it| it.at[*nth] = edge.target.unwrap_or(it.at[*nth]));
            }
            moves.can_fault |= ends.contains(&None);
            let next = ends.into_iter().flatten().filter(|it| self.is_legal(it));
            moves.next.extend(next.map(|it| (step[0].1.label(), it)));
        }
        moves
    }

    /// Whether a location or a deadline holds time back.
    pub(super) fn is_urgent(&self, state: &State) -> bool {
        let is_due = |step: &Step| {
            let is_broadcast = step[0].1.half.as_ref().is_some_and(|it| it.channel == Channel::Broadcast);
            let counted = if is_broadcast { &step[..1] } else { step };
            counted.iter().any(|(_, it)| it.guard.attempt(state).and(it.deadline.attempt(state)) == Some(true))
        };
        self.locations(state).any(|it| it.urgency != Urgency::Ordinary) || self.steps(state).iter().any(is_due)
    }
}

/// Each step extended by each of `edges`.
fn extended<'n>(steps: &[Step<'n>], edges: &[(usize, &'n Edge)]) -> Vec<Step<'n>> {
    steps.iter().flat_map(|step| edges.iter().map(move |edge| [&step[..], &[*edge]].concat())).collect()
}
