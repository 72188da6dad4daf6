//! The small hash tables of the inner loops. Each asks the budget before it grows.

use super::Edge;
use crate::budget::{Budget, Stop};

/// Keeps every index clear of the bit that marks a leaf.
const MOST_ITEMS: usize = 1 << 30;
const FIRST_CAPACITY: usize = 64;

#[inline]
pub fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243f_6a88_85a3_08d3).wrapping_mul(u128::from(b ^ 0x9e37_79b9_7f4a_7c15));
    (product >> 64) as u64 ^ product as u64
}

/// Appends `item` and returns its index.
#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T, budget: &Budget) -> Result<u32, Stop> {
    if items.len() == items.capacity() {
        grow(items, budget)?;
    }
    items.push(item);
    Ok((items.len() - 1) as u32)
}

#[cold]
fn grow<T>(items: &mut Vec<T>, budget: &Budget) -> Result<(), Stop> {
    let more = (items.len() / 2).max(FIRST_CAPACITY);
    budget.reserve(more * size_of::<T>())?;
    if items.len() + more > MOST_ITEMS {
        Err(Stop::Memory)
    } else {
        items.try_reserve_exact(more).or(Err(Stop::Memory))
    }
}

/// `vec![item; length]`, within the memory limit.
pub fn filled<T: Clone>(item: T, length: usize, budget: &Budget) -> Result<Vec<T>, Stop> {
    budget.reserve(length.saturating_mul(size_of::<T>()))?;
    let mut items = Vec::new();
    items.try_reserve_exact(length).or(Err(Stop::Memory))?;
    items.resize(length, item);
    Ok(items)
}

/// Finds items that the caller keeps in an array, and holds only their indices.
///
/// The bits of a slot that the index does not need hold bits of the hash, so a probe rarely reads the wrong item.
#[derive(Default)]
pub struct IndexTable {
    slots: Vec<u32>,
}

const VACANT: u32 = u32::MAX;

/// Where an item that was not found belongs.
pub struct Vacancy {
    slot: usize,
    tag: u32,
}

impl IndexTable {
    /// An empty table for indices up to `count`.
    pub fn with_room(count: usize, budget: &Budget) -> Result<IndexTable, Stop> {
        Ok(IndexTable { slots: filled(VACANT, (2 * count + 2).next_power_of_two(), budget)? })
    }

    /// Makes room for one more after the items `0..count`, which are all in the table.
    #[inline]
    pub fn make_room(&mut self, count: usize, hash: impl Fn(usize) -> u64, budget: &Budget) -> Result<(), Stop> {
        if count >= self.slots.len() / 8 * 5 { self.rebuild(count, hash, budget) } else { Ok(()) }
    }

    #[cold]
    fn rebuild(&mut self, count: usize, hash: impl Fn(usize) -> u64, budget: &Budget) -> Result<(), Stop> {
        self.slots = Vec::new();
        *self = IndexTable::with_room(count.max(FIRST_CAPACITY / 4), budget)?;
        for index in 0..count {
            if let Err(vacancy) = self.find(hash(index), |_| false) {
                self.fill(vacancy, index as u32);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(usize) -> bool) -> Result<u32, Vacancy> {
        let mask = self.slots.len().wrapping_sub(1);
        let tag = (hash >> 32) as u32 & !(mask as u32);
        let mut slot = hash as usize & mask;
        loop {
            let entry = self.slots[slot];
            if entry == VACANT {
                return Err(Vacancy { slot, tag });
            }
            let index = entry ^ tag;
            if index as usize <= mask && is_wanted(index as usize) {
                return Ok(index);
            }
            slot = slot.wrapping_add(1) & mask;
        }
    }

    #[inline]
    pub fn fill(&mut self, vacancy: Vacancy, index: u32) -> u32 {
        self.slots[vacancy.slot] = vacancy.tag | index;
        index
    }
}

#[derive(Clone, Copy)]
struct Entry {
    left: Edge,
    right: Edge,
    result: Edge,
}

const NO_ENTRY: Entry = Entry { left: Edge::NONE, right: Edge::NONE, result: Edge::NONE };

#[inline]
fn home(left: Edge, right: Edge, slots: usize) -> usize {
    mix(left.pair(right), 0) as usize & slots.wrapping_sub(1)
}

/// The results of an operation on pairs of edges. It forgets nothing.
pub struct PairMap {
    slots: Vec<Entry>,
    count: usize,
}

impl PairMap {
    pub fn new() -> PairMap {
        PairMap { slots: vec![NO_ENTRY; FIRST_CAPACITY], count: 0 }
    }

    #[inline]
    fn slot(&self, left: Edge, right: Edge) -> usize {
        let mut slot = home(left, right, self.slots.len());
        loop {
            let entry = &self.slots[slot];
            if (entry.left == left && entry.right == right) || entry.left == Edge::NONE {
                return slot;
            }
            slot = slot.wrapping_add(1) & self.slots.len().wrapping_sub(1);
        }
    }

    #[inline]
    pub fn get(&self, left: Edge, right: Edge) -> Option<Edge> {
        Some(self.slots[self.slot(left, right)].result).filter(|&result| result != Edge::NONE)
    }

    /// The pair is not in the map yet.
    #[inline]
    pub fn insert(&mut self, left: Edge, right: Edge, result: Edge, budget: &Budget) -> Result<(), Stop> {
        self.count += 1;
        if self.count > self.slots.len() / 8 * 5 {
            self.double(budget)?;
        }
        let slot = self.slot(left, right);
        self.slots[slot] = Entry { left, right, result };
        Ok(())
    }

    #[cold]
    fn double(&mut self, budget: &Budget) -> Result<(), Stop> {
        let larger = filled(NO_ENTRY, 2 * self.slots.len(), budget)?;
        for entry in std::mem::replace(&mut self.slots, larger).into_iter().filter(|entry| entry.left != Edge::NONE) {
            let slot = self.slot(entry.left, entry.right);
            self.slots[slot] = entry;
        }
        Ok(())
    }
}

/// Like [`PairMap`], but a new result pushes out an old one, so it suits operations that may be done twice.
pub struct PairCache {
    slots: Vec<Entry>,
    insertions: usize,
}

impl PairCache {
    pub fn new() -> PairCache {
        PairCache { slots: vec![NO_ENTRY; FIRST_CAPACITY], insertions: 0 }
    }

    #[inline]
    pub fn get(&self, left: Edge, right: Edge) -> Option<Edge> {
        let entry = &self.slots[home(left, right, self.slots.len())];
        (entry.left == left && entry.right == right).then_some(entry.result)
    }

    /// The cache grows with use, up to about `most` entries.
    #[inline]
    pub fn insert(&mut self, left: Edge, right: Edge, result: Edge, most: usize, budget: &Budget) -> Result<(), Stop> {
        self.insertions += 1;
        if self.insertions > self.slots.len() && self.slots.len() < most {
            self.double(budget)?;
        }
        let slot = home(left, right, self.slots.len());
        self.slots[slot] = Entry { left, right, result };
        Ok(())
    }

    /// Each entry is copied to both slots that it may now belong in.
    #[cold]
    fn double(&mut self, budget: &Budget) -> Result<(), Stop> {
        budget.reserve(size_of_val(&self.slots[..]))?;
        self.slots.try_reserve_exact(self.slots.len()).or(Err(Stop::Memory))?;
        self.slots.extend_from_within(..);
        Ok(())
    }
}
