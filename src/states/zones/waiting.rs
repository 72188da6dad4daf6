//! The zones that wait to be expanded, in the order of a search.

use super::dbm::Zone;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::guide::Guide;
use super::program::Program;
use super::step::Label;
use super::store::ZoneId;
use super::usage::Usage;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Breadth,
    /// Of the successors of a zone, first the one that waits least, as in a greedy schedule.
    Depth,
    /// First what follows a state that seems near to the first question, by an action that seems to lead there.
    Guided,
}

pub(super) struct Waiting {
    order: Order,
    queue: VecDeque<ZoneId>,
    ranked: BinaryHeap<Reverse<(u32, ZoneId)>>,
    /// In depth, the successors of the zone that is being expanded, each with its age.
    siblings: Vec<(Reverse<i64>, ZoneId)>,
    /// With the distance of the zone that is being expanded.
    guide: Option<(Guide, u32)>,
}

impl Waiting {
    pub fn new(order: Order, program: &Program, usage: &Usage) -> Waiting {
        let guide = (order == Order::Guided).then(|| (Guide::new(program, usage), 0));
        Waiting { order, queue: VecDeque::new(), ranked: BinaryHeap::new(), siblings: Vec::new(), guide }
    }

    pub fn len(&self) -> usize {
        self.queue.len() + self.ranked.len() + self.siblings.len()
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        self.ranked.clear();
        self.siblings.clear();
    }

    /// Takes note of the control state whose successors are about to come, and gives the work that this took.
    pub fn expand(&mut self, cells: &[i64]) -> u64 {
        let Some((guide, distance)) = &mut self.guide else { return 0 };
        *distance = guide.distance(cells);
        guide.weight()
    }

    pub fn push(&mut self, id: ZoneId, label: Label, zone: &Zone) {
        match (&self.guide, label) {
            (Some((guide, distance)), Label::Action(action)) if !guide.is_helpful(action) => {
                self.ranked.push(Reverse((2 * distance + 3, id)))
            }
            (Some((_, distance)), _) => self.ranked.push(Reverse((2 * distance, id))),
            _ if self.order == Order::Depth => self.siblings.push((Reverse(zone.age()), id)),
            _ => self.queue.push_back(id),
        }
    }

    pub fn push_first(&mut self, id: ZoneId) {
        self.queue.extend(self.siblings.drain(..).map(|(_, id)| id));
        self.queue.push_front(id);
    }

    pub fn is_in_breadth(&self) -> bool {
        self.order == Order::Breadth
    }

    pub fn pop(&mut self) -> Option<ZoneId> {
        self.siblings.sort_unstable();
        self.siblings.drain(..).for_each(|(_, id)| self.queue.push_front(id));
        self.queue.pop_front().or_else(|| Some(self.ranked.pop()?.0.1))
    }
}
