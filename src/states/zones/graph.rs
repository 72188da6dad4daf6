//! Breadth-first exploration. A node is a control state and a zone, reached by an action and then a delay.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::extrapolation::Ceilings;
use super::image::{Context, Image};
use super::liveness::Liveness;
use super::{Control, Layout, Precision, Zone};
use crate::budget::Budget;
use crate::logic::Expr;
use crate::model::TransitionId;
use crate::solver::Unknown;
use crate::states::system::{Move, System};

/// Zones that hold every reachable state, and that no move leads out of.
#[derive(Debug)]
pub struct ZoneGraph {
    pub layout: Layout,
    pub states: Vec<(Control, Vec<Zone>)>,
}

impl ZoneGraph {
    pub fn zone_count(&self) -> usize {
        self.states.iter().map(|(_, zones)| zones.len()).sum()
    }
}

pub struct Exploration {
    /// `Ok(None)` if exploration ended early because the first formula is broken.
    pub graph: Result<Option<ZoneGraph>, Unknown>,
    /// For each watched formula, the actions on the way to a zone that breaks it. TICK stands for a further delay.
    pub breaches: Vec<Option<Vec<TransitionId>>>,
}

/// Explores `system` until the first of `watched` is broken. The others are tested where zones can express them.
pub fn explore(system: &System<'_>, watched: &[Expr], precision: Precision, budget: &Budget) -> Exploration {
    let mut breaches = vec![None; watched.len()];
    let graph = Layout::new(system, watched).and_then(|layout| {
        let image = |step: &Move| (step.transition, Image::new(&step.relation(), &step.writes, &layout));
        let waiting = (!system.delay_is_transitive).then_some(&system.delay);
        let everything: BTreeSet<_> = system.variables.iter().cloned().collect();
        let start = system.init.substitute(&|var| Some(Expr::from(&var.primed())));
        let mut explorer = Explorer {
            start: Image::new(&start, &everything, &layout),
            moves: system.actions.iter().chain(waiting).map(image).collect(),
            delay: image(&system.delay).1,
            breaks: watched
                .iter()
                .map(|formula| Some(Image::new(&!formula.clone(), &BTreeSet::new(), &layout)))
                .collect(),
            liveness: Liveness::new(system, &layout, watched, budget)?,
            context: Context { layout: &layout, ceilings: Ceilings::new(layout.slot_count(), precision), budget },
            nodes: Vec::new(),
            by_control: FxHashMap::default(),
            breaches: &mut breaches,
        };
        let states = explorer.run()?;
        Ok(states.map(|states| ZoneGraph { layout: layout.clone(), states }))
    });
    Exploration { graph, breaches }
}

#[derive(Clone, Copy)]
struct NodeId(usize);

struct Node {
    control: Control,
    /// `None` once a later node includes it.
    zone: Option<Zone>,
    parent: Option<(NodeId, TransitionId)>,
}

struct Explorer<'a> {
    start: Image,
    moves: Vec<(TransitionId, Image)>,
    delay: Image,
    /// The negations of the watched formulas, while they are still looked for.
    breaks: Vec<Option<Image>>,
    liveness: Liveness,
    context: Context<'a>,
    /// In the order found, which is the order of expansion.
    nodes: Vec<Node>,
    by_control: FxHashMap<Control, Vec<NodeId>>,
    breaches: &'a mut [Option<Vec<TransitionId>>],
}

type States = Vec<(Control, Vec<Zone>)>;

impl Explorer<'_> {
    fn run(&mut self) -> Result<Option<States>, Unknown> {
        let mut expanded = self.restart()?;
        loop {
            if self.context.ceilings.take_growth() {
                expanded = self.restart()?;
            } else if self.breaches.first().is_some_and(Option::is_some) {
                return Ok(None);
            } else if expanded < self.nodes.len() {
                self.expand(NodeId(expanded))?;
                expanded += 1;
            } else {
                return Ok(Some(self.take_states()));
            }
        }
    }

    /// Forgets all but the initial nodes, and gives the number of those expanded.
    fn restart(&mut self) -> Result<usize, Unknown> {
        self.nodes.clear();
        self.by_control.clear();
        self.breaches.fill(None);
        let layout = self.context.layout;
        let (control, zone) = (vec![0; layout.explicit.len()], Zone::everything(layout.slot_count()));
        for (control, zone) in self.start.apply(&control, &zone, &mut self.context)? {
            self.arrive(&control, &zone, None)?;
        }
        Ok(0)
    }

    fn expand(&mut self, id: NodeId) -> Result<(), Unknown> {
        let Node { control, zone: Some(zone), .. } = &self.nodes[id.0] else { return Ok(()) };
        let (control, zone) = (control.clone(), zone.clone());
        for index in 0..self.moves.len() {
            let (transition, image) = &mut self.moves[index];
            let parent = Some((id, *transition));
            for (control, zone) in image.apply(&control, &zone, &mut self.context)? {
                self.arrive(&control, &zone, parent)?;
            }
        }
        Ok(())
    }

    fn arrive(&mut self, control: &[i64], zone: &Zone, parent: Option<(NodeId, TransitionId)>) -> Result<(), Unknown> {
        let mut pieces: Vec<(Control, Zone)> = Vec::new();
        for (control, zone) in self.delay.apply(control, zone, &mut self.context)? {
            let mut zone = zone.rearranged(&self.liveness.live_slots(&control));
            while let Some((index, union)) = pieces
                .iter()
                .enumerate()
                .find_map(|(index, (other, piece))| Some((index, (*other == control).then(|| piece.union(&zone))??)))
            {
                pieces.swap_remove(index);
                zone = union;
            }
            self.context.budget.spend(zone.weight() * 12 * (1 + pieces.len() as u64))?;
            pieces.push((control, zone));
        }
        pieces.into_iter().try_for_each(|(control, zone)| self.insert(control, zone, parent))
    }

    fn insert(
        &mut self,
        control: Control,
        mut zone: Zone,
        parent: Option<(NodeId, TransitionId)>,
    ) -> Result<(), Unknown> {
        self.context.ceilings.extrapolate(&mut zone);
        self.context.budget.spend(30)?;
        let peers = self.by_control.entry(control.clone()).or_default();
        self.context.budget.spend(zone.weight() * self.context.layout.slot_count() as u64 + peers.len() as u64)?;
        if peers.iter().any(|peer| self.nodes[peer.0].zone.as_ref().is_some_and(|known| known.includes(&zone))) {
            return Ok(());
        }
        peers.retain(|peer| self.nodes[peer.0].zone.take_if(|known| zone.includes(known)).is_none());
        let id = NodeId(self.nodes.len());
        peers.push(id);
        let broken = self.broken_in(&control, &zone)?;
        self.nodes.push(Node { control, zone: Some(zone), parent });
        broken.into_iter().for_each(|index| self.breaches[index] = Some(self.path_to(id)));
        Ok(())
    }

    fn broken_in(&mut self, control: &[i64], zone: &Zone) -> Result<Vec<usize>, Unknown> {
        let mut broken = Vec::new();
        for (index, watch) in self.breaks.iter_mut().enumerate().filter(|(index, _)| self.breaches[*index].is_none()) {
            match watch.as_mut().map(|image| image.apply(control, zone, &mut self.context)) {
                Some(Ok(pieces)) if !pieces.is_empty() => broken.push(index),
                Some(Err(Unknown::Undecidable(_))) if index > 0 => *watch = None,
                Some(Err(unknown)) => return Err(unknown),
                _ => {}
            }
        }
        Ok(broken)
    }

    fn path_to(&self, id: NodeId) -> Vec<TransitionId> {
        let parent_of = |id: NodeId| self.nodes[id.0].parent;
        let mut path: Vec<_> =
            std::iter::successors(parent_of(id), |(id, _)| parent_of(*id)).map(|(_, step)| step).collect();
        path.reverse();
        path
    }

    fn take_states(&mut self) -> States {
        let zones_of = |(control, peers): (Control, Vec<NodeId>)| {
            (control, peers.iter().filter_map(|peer| self.nodes[peer.0].zone.take()).collect())
        };
        let mut states: States = self.by_control.drain().map(zones_of).collect();
        states.sort_by(|a, b| a.0.cmp(&b.0));
        states
    }
}
