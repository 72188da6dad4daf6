//! A symmetry in terms of cells and clocks. Each state is stored with its members in order, so that most of those that
//! differ only by a permutation become one. Any order would be sound.

use super::code::{Cell, Clock};
use super::layout::{Layout, Place};
use crate::states::symmetry::Symmetry;
use crate::states::zones::ceilings::Ceilings;
use crate::states::zones::dbm::{Bound, Zone};

struct Member {
    cells: Vec<Cell>,
    clocks: Vec<Clock>,
    number: i64,
}

pub struct Orbits {
    members: Vec<Member>,
    /// By cell.
    is_pointer: Vec<bool>,
    /// The pointers that no member owns.
    shared: Vec<Cell>,
}

/// A permutation of one state, and the room to find it.
#[derive(Default)]
pub struct Sorting {
    /// For each place, the member that goes there.
    order: Vec<usize>,
    keys: Vec<i64>,
    /// Each cell that has changed, and its value before.
    pub moved: Vec<(Cell, i64)>,
    /// By clock, the one whose value it gets.
    pub origins: Vec<Clock>,
}

impl Sorting {
    pub fn undo(&mut self, cells: &mut [i64]) {
        self.moved.drain(..).for_each(|(cell, value)| cells[cell.0] = value);
    }
}

impl Orbits {
    /// `None` if the layout does not treat the members alike.
    pub(super) fn new(symmetry: &Symmetry, layout: &Layout) -> Option<Orbits> {
        let interchange = symmetry.interchange();
        let kind = |var| {
            layout.place(var).map(|place| match place {
                Place::Cell(_) => None,
                Place::Zone(clock) => Some(layout.reading(clock)),
            })
        };
        let mut members = Vec::new();
        for member in &interchange.members {
            member.variables.iter().map(kind).eq(interchange.members[0].variables.iter().map(kind)).then_some(())?;
            let mut own = Member { cells: Vec::new(), clocks: Vec::new(), number: member.number };
            member.variables.iter().filter_map(|var| layout.place(var)).for_each(|place| match place {
                Place::Cell(cell) => own.cells.push(cell),
                Place::Zone(clock) => own.clocks.push(clock),
            });
            members.push(own);
        }
        interchange.pointers.iter().all(|var| kind(var).flatten().is_none()).then_some(())?;
        let is_pointer = Vec::from_iter(layout.data.iter().map(|it| interchange.pointers.contains(&it.var)));
        let is_shared = |cell: &Cell| is_pointer[cell.0] && members.iter().all(|it| !it.cells.contains(cell));
        Some(Orbits { shared: (0..is_pointer.len()).map(Cell).filter(is_shared).collect(), members, is_pointer })
    }

    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// Puts the members in order in `cells`, and says in `sorting` what has moved. `false` if they were in order.
    pub fn sort(&self, cells: &mut [i64], zone: &Zone, ceilings: &Ceilings, sorting: &mut Sorting) -> bool {
        let Sorting { order, keys, moved, origins } = sorting;
        keys.clear();
        self.members.iter().for_each(|member| self.describe(member, cells, zone, ceilings, keys));
        let width = keys.len() / self.size();
        order.clear();
        order.extend(0..self.size());
        order.sort_by_key(|nth| &keys[nth * width..][..width]);
        if order.is_sorted() {
            return false;
        }
        let moves = || order.iter().map(|from| &self.members[*from]).zip(&self.members);
        let renamed = |cell: Cell, value| match self.is_pointer[cell.0] {
            true => moves().find(|(from, _)| from.number == value).map_or(value, |(_, to)| to.number),
            false => value,
        };
        let own = moves().flat_map(|(from, to)| from.cells.iter().zip(&to.cells));
        let values =
            own.chain(self.shared.iter().zip(&self.shared)).map(|(from, to)| (*to, renamed(*to, cells[from.0])));
        moved.extend(values.filter(|(cell, value)| cells[cell.0] != *value));
        moved.iter_mut().for_each(|(cell, value)| std::mem::swap(&mut cells[cell.0], value));
        origins.clear();
        origins.extend((0..ceilings.positions.len()).map(Clock));
        moves().flat_map(|(from, to)| from.clocks.iter().zip(&to.clocks)).for_each(|(from, to)| origins[to.0] = *from);
        true
    }

    /// Adds to `key` what can be said of `member` without naming any.
    fn describe(&self, member: &Member, cells: &[i64], zone: &Zone, ceilings: &Ceilings, key: &mut Vec<i64>) {
        let nameless = |cell: &Cell| match cells[cell.0] {
            value if !self.is_pointer[cell.0] => value,
            value if value == member.number => i64::MIN,
            value if self.members.iter().any(|it| it.number == value) => i64::MAX,
            value => value,
        };
        key.extend(member.cells.iter().map(nameless));
        key.push(self.shared.iter().position(|cell| cells[cell.0] == member.number).map_or(-1, |it| it as i64));
        for position in member.clocks.iter().map(|clock| ceilings.positions[clock.0]) {
            let older = (1..zone.size()).filter(|other| zone.at(position, *other) <= Bound::ZERO).count();
            let younger = (1..zone.size()).filter(|other| zone.at(*other, position) <= Bound::ZERO).count();
            key.extend([older as i64, younger as i64, zone.at(0, position).constant()]);
        }
    }
}
