//! Random networks, and their steps as the manuals of Uppaal and TChecker define them. It shares no code with dta.

use fastrand::Rng;

use super::stepper::{Moves, State};
use crate::syntax::ast::Urgency;

pub const LOCATIONS: usize = 3;
/// The first three are binary, and the others broadcast. The last of each three is urgent.
pub const CHANNELS: [&str; 6] = ["c0", "c1", "c2", "b0", "b1", "b2"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Uppaal,
    TChecker,
}

/// `variable <= bound`, or `>=`.
#[derive(Clone)]
pub struct Atom {
    pub variable: String,
    pub is_upper: bool,
    pub bound: i64,
}

/// `target = source + offset`, where `u` and `v` lie in 0..3.
pub struct Update {
    pub target: String,
    pub source: Option<&'static str>,
    pub offset: i64,
}

pub struct Edge {
    pub source: usize,
    pub target: usize,
    pub guard: Vec<Atom>,
    /// For TChecker, its event.
    pub channel: Option<usize>,
    pub is_output: bool,
    pub updates: Vec<Update>,
}

pub struct Process {
    pub locations: Vec<(Urgency, Vec<Atom>)>,
    pub edges: Vec<Edge>,
    pub level: u8,
}

pub struct Participant {
    pub process: usize,
    pub event: usize,
    pub is_weak: bool,
}

pub struct Net {
    pub tool: Tool,
    pub processes: Vec<Process>,
    /// Of each channel, and last of `default`.
    pub levels: [u8; 7],
    pub syncs: Vec<Vec<Participant>>,
}

/// The edges of a step, each with its process, in the order of their updates.
type Step<'n> = Vec<(usize, &'n Edge)>;

fn holds(atoms: &[Atom], state: &State) -> bool {
    atoms.iter().all(|it| if it.is_upper { state[&it.variable] <= it.bound } else { state[&it.variable] >= it.bound })
}

fn at(process: usize) -> String {
    format!("P{process}.at")
}

/// Each step extended by each of `edges`.
fn extended<'n>(steps: &[Step<'n>], edges: &[(usize, &'n Edge)]) -> Vec<Step<'n>> {
    steps.iter().flat_map(|step| edges.iter().map(move |edge| [&step[..], &[*edge]].concat())).collect()
}

impl Net {
    pub fn random(rng: &mut Rng, tool: Tool, has_priorities: bool) -> Net {
        let mut net = Net { tool, processes: Vec::new(), levels: [0; 7], syncs: Vec::new() };
        for first in (0..3).filter(|_| tool == Tool::TChecker) {
            let mut order = [0, 1, 2];
            rng.shuffle(&mut order);
            let participant = |(nth, process): (usize, &usize)| {
                let event = if nth == 0 { first } else { rng.usize(..3) };
                Participant { process: *process, event, is_weak: rng.u8(..3) == 0 }
            };
            net.syncs.push(order.iter().take(3 - first % 2).enumerate().map(participant).collect());
        }
        let mut level = 0;
        for process in 0..3 {
            level += u8::from(has_priorities && process > 0 && rng.bool());
            let locations = (0..LOCATIONS).map(|nth| {
                let urgency = [Urgency::Urgent, Urgency::Committed].get(rng.usize(..12)).copied().filter(|_| nth > 0);
                let invariant = Atom { is_upper: true, ..Net::atom(rng, process, true) };
                (urgency.unwrap_or(Urgency::Ordinary), Vec::from_iter(Some(invariant).filter(|_| rng.u8(..3) == 0)))
            });
            let locations = locations.collect();
            let edges = (0..8).map(|_| net.edge(rng, process)).collect();
            net.processes.push(Process { locations, edges, level });
        }
        net.levels = net.levels.map(|_| if has_priorities { rng.u8(..2) } else { 0 });
        net
    }

    fn atom(rng: &mut Rng, process: usize, may_be_clock: bool) -> Atom {
        let variable =
            ["u".to_owned(), "v".to_owned(), format!("x{process}")][rng.usize(..2 + usize::from(may_be_clock))].clone();
        Atom { variable, is_upper: rng.bool(), bound: rng.i64(1..3) }
    }

    fn edge(&self, rng: &mut Rng, process: usize) -> Edge {
        let channel = Some(rng.usize(..8)).filter(|nth| *nth < if self.tool == Tool::Uppaal { 6 } else { 3 });
        let channel = channel.or((self.tool == Tool::TChecker && rng.bool()).then(|| rng.usize(..3)));
        let is_weak =
            self.syncs.iter().flatten().any(|it| it.is_weak && (it.process, Some(it.event)) == (process, channel));
        let is_urgent = self.tool == Tool::Uppaal && channel.is_some_and(|it| it % 3 == 2);
        let guard = (0..if is_weak { 0 } else { rng.u8(..2) }).map(|_| Net::atom(rng, process, !is_urgent)).collect();
        let update = |rng: &mut Rng| match rng.usize(..3) {
            2 => Update { target: format!("x{}", rng.usize(..3)), source: None, offset: rng.i64(0..2) },
            nth => Update {
                target: ["u", "v"][nth].to_owned(),
                source: ["u", "v"].get(rng.usize(..3)).copied(),
                offset: rng.i64(0..3),
            },
        };
        let updates = (0..rng.u8(..3)).map(|_| update(rng)).collect();
        Edge {
            source: rng.usize(..LOCATIONS),
            target: rng.usize(..LOCATIONS),
            guard,
            channel,
            is_output: rng.bool(),
            updates,
        }
    }

    fn location(&self, process: usize, state: &State) -> &(Urgency, Vec<Atom>) {
        &self.processes[process].locations[state[&at(process)] as usize]
    }

    fn is_legal(&self, state: &State) -> bool {
        (0..3).all(|process| holds(&self.location(process, state).1, state))
    }

    fn enabled(&self, process: usize, state: &State, fits: impl Fn(&Edge) -> bool) -> Step<'_> {
        let is_enabled =
            |edge: &&Edge| edge.source as i64 == state[&at(process)] && holds(&edge.guard, state) && fits(edge);
        self.processes[process].edges.iter().filter(is_enabled).map(|edge| (process, edge)).collect()
    }

    fn uppaal_steps(&self, state: &State) -> Vec<Step<'_>> {
        let mut steps = Vec::new();
        for (sender, edge) in
            (0..3).flat_map(|process| self.enabled(process, state, |it| it.is_output || it.channel.is_none()))
        {
            let others = (0..3).filter(|other| *other != sender);
            let inputs =
                others.map(|other| self.enabled(other, state, |it| !it.is_output && it.channel == edge.channel));
            let alone = vec![vec![(sender, edge)]];
            steps.extend(match edge.channel {
                None => alone,
                Some(0..3) => extended(&alone, &Vec::from_iter(inputs.flatten())),
                Some(_) => inputs.filter(|it| !it.is_empty()).fold(alone, |steps, own| extended(&steps, &own)),
            });
        }
        steps
    }

    fn tchecker_steps(&self, state: &State) -> Vec<Step<'_>> {
        let is_joint = |process, edge: &Edge| {
            self.syncs.iter().flatten().any(|it| (it.process, Some(it.event)) == (process, edge.channel))
        };
        let alone = (0..3).flat_map(|process| self.enabled(process, state, |it| !is_joint(process, it)));
        let joint = self.syncs.iter().flat_map(|line| {
            line.iter().fold(vec![Vec::new()], |steps, it| {
                let own = self.enabled(it.process, state, |edge| edge.channel == Some(it.event));
                if it.is_weak && own.is_empty() { steps } else { extended(&steps, &own) }
            })
        });
        alone.map(|edge| vec![edge]).chain(joint).filter(|step| !step.is_empty()).collect()
    }

    /// `None` if it faults.
    fn after(step: &Step, state: &State) -> Option<State> {
        let mut next = state.clone();
        for (process, edge) in step {
            for Update { target, source, offset } in &edge.updates {
                let value = source.map_or(0, |source| next[source]) + offset;
                next.insert(target.clone(), Some(value).filter(|value| *value <= 3)?);
            }
            next.insert(at(*process), edge.target as i64);
        }
        Some(next)
    }

    pub fn later(state: &State) -> State {
        state.iter().map(|(name, value)| (name.clone(), value + i64::from(name.starts_with('x')))).collect()
    }

    pub fn moves(&self, state: &State) -> Moves {
        let mut steps = if self.tool == Tool::Uppaal { self.uppaal_steps(state) } else { self.tchecker_steps(state) };
        let is_urgent =
            self.tool == Tool::Uppaal && steps.iter().any(|step| step[0].1.channel.is_some_and(|it| it % 3 == 2));
        let urgency = (0..3).map(|process| self.location(process, state).0).max().unwrap();
        if urgency == Urgency::Committed {
            steps.retain(|step| step.iter().any(|(process, _)| self.location(*process, state).0 == urgency));
        }
        let rank = |step: &Step| {
            (self.levels[step[0].1.channel.unwrap_or(6)], step.iter().map(|(it, _)| self.processes[*it].level).max())
        };
        let highest =
            steps.iter().filter(|step| Net::after(step, state).is_some_and(|it| self.is_legal(&it))).map(rank).max();
        steps.retain(|step| Some(rank(step)) >= highest);
        Moves {
            next: steps.iter().filter_map(|step| Net::after(step, state)).filter(|it| self.is_legal(it)).collect(),
            can_wait: urgency == Urgency::Ordinary && !is_urgent && self.is_legal(&Net::later(state)),
            can_fault: steps.iter().any(|step| Net::after(step, state).is_none()),
        }
    }
}
