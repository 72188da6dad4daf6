//! Control states, each with zones of which none covers another.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::dbm::{Bound, Zone};
use super::step::State;
use crate::solver::Unknown;

/// Entries beyond this could overflow in the steps to come.
const LARGEST_ENTRY: u64 = 1 << 55;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ControlId(pub u32);

/// Zones are numbered in the order of their arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ZoneId(pub u32);

const NONE: u32 = u32::MAX;

struct Stored {
    control: ControlId,
    /// The next zone of the same control state.
    next: u32,
    /// Where its entries start, and the size of the matrix. That is 0 once another covers it.
    place: usize,
    size: u32,
}

/// A bound in as few bits as all entries so far allow.
trait Word: Copy {
    fn of(bound: Bound) -> Option<Self>;
    fn bound(self) -> Bound;
}

macro_rules! word {
    ($word:ty) => {
        impl Word for $word {
            #[inline]
            fn of(bound: Bound) -> Option<$word> {
                let fits = |word: &$word| *word != <$word>::MAX && bound.0.unsigned_abs() <= LARGEST_ENTRY;
                if bound.is_finite() { <$word>::try_from(bound.0).ok().filter(fits) } else { Some(<$word>::MAX) }
            }

            #[inline]
            fn bound(self) -> Bound {
                if self == <$word>::MAX { Bound::INFINITE } else { Bound(self.into()) }
            }
        }
    };
}
word!(i16);
word!(i32);
word!(i64);

enum Entries {
    Narrow(Vec<i16>),
    Medium(Vec<i32>),
    Wide(Vec<i64>),
}

macro_rules! with_words {
    ($entries:expr, $words:ident => $body:expr) => {
        match $entries {
            Entries::Narrow($words) => $body,
            Entries::Medium($words) => $body,
            Entries::Wide($words) => $body,
        }
    };
}

fn widened<A: Word, B: Word>(words: &[A]) -> Vec<B> {
    words.iter().filter_map(|word| B::of(word.bound())).collect()
}

fn write<W: Word + Default>(words: &mut Vec<W>, place: usize, zone: &Zone) -> Option<()> {
    words.resize(words.len().max(place + zone.bounds.len()), W::default());
    words[place..].iter_mut().zip(&zone.bounds).try_for_each(|(word, bound)| W::of(*bound).map(|own| *word = own))
}

pub struct Store {
    /// The length of a control state.
    width: usize,
    controls: Vec<u64>,
    table: HashTable<ControlId>,
    /// The latest zone of each control state.
    heads: Vec<u32>,
    zones: Vec<Stored>,
    entries: Entries,
    /// By size, the places of zones that were dropped.
    free: Vec<Vec<usize>>,
    live: usize,
    thresholds: Vec<Bound>,
}

/// What became of a zone.
pub struct Insertion {
    /// `None` if a stored one covers it.
    pub id: Option<ZoneId>,
    /// The earliest of those that it has replaced.
    pub replaced: Option<ZoneId>,
    pub comparisons: u64,
}

impl Store {
    pub fn new(width: usize) -> Store {
        Store {
            width,
            controls: Vec::new(),
            table: HashTable::new(),
            heads: Vec::new(),
            zones: Vec::new(),
            entries: Entries::Narrow(Vec::new()),
            free: Vec::new(),
            live: 0,
            thresholds: Vec::new(),
        }
    }

    pub fn zone_count(&self) -> usize {
        self.live
    }

    pub fn controls(&self) -> impl ExactSizeIterator<Item = ControlId> + use<> {
        (0..self.heads.len() as u32).map(ControlId)
    }

    pub fn control(&self, id: ControlId) -> &[u64] {
        &self.controls[id.0 as usize * self.width..][..self.width]
    }

    pub fn find(&self, control: &[u64]) -> Option<ControlId> {
        self.table.find(FxBuildHasher.hash_one(control), |id| self.control(*id).iter().eq(control)).copied()
    }

    /// `None` once another covers it.
    pub fn control_of(&self, id: ZoneId) -> Option<ControlId> {
        Some(&self.zones[id.0 as usize]).filter(|it| it.size > 0).map(|it| it.control)
    }

    pub fn zones_of(&self, control: ControlId) -> impl Iterator<Item = ZoneId> + '_ {
        let id = |number: u32| (number != NONE).then_some(ZoneId(number));
        std::iter::successors(id(self.heads[control.0 as usize]), move |it| id(self.zones[it.0 as usize].next))
    }

    pub fn load(&self, id: ZoneId, into: &mut Zone) {
        let Stored { place, size, .. } = self.zones[id.0 as usize];
        into.size = size as usize;
        into.bounds.clear();
        with_words!(&self.entries, words => into.bounds.extend(words[place..][..into.size.pow(2)].iter().map(|it| it.bound())));
    }

    pub fn zone(&self, id: ZoneId) -> Zone {
        let mut zone = Zone::default();
        self.load(id, &mut zone);
        zone
    }

    /// Whether the stored zone, which has the control state of `state`, covers that.
    pub fn covers(&self, id: ZoneId, state: State) -> bool {
        let (Stored { place, size, .. }, own) = (&self.zones[id.0 as usize], state.zone.size());
        *size as usize == own
            && with_words!(&self.entries, words => {
                let words = &words[*place..][..own * own];
                state.ceilings.covers(|i, j| words[i * own + j].bound(), |i, j| state.zone.at(i, j))
            })
    }

    pub fn insert(&mut self, state: State) -> Result<Insertion, Unknown> {
        let control = self.find(state.control).unwrap_or_else(|| self.add_control(state.control));
        let (size, mut insertion) = (state.zone.size(), Insertion { id: None, replaced: None, comparisons: 0 });
        if self.heads[control.0 as usize] != NONE {
            state.ceilings.thresholds(state.zone, &mut self.thresholds);
        }
        let is_covered = with_words!(&self.entries, words => self.zones_of(control).any(|id| {
            insertion.comparisons += 1;
            words[self.zones[id.0 as usize].place..].iter().zip(&self.thresholds).all(|(word, least)| word.bound() >= *least)
        }));
        if is_covered {
            return Ok(insertion);
        }
        self.free.resize(self.free.len().max(size + 1), Vec::new());
        let (mut previous, mut number) = (NONE, self.heads[control.0 as usize]);
        while number != NONE {
            let Stored { place, next, .. } = self.zones[number as usize];
            let is_replaced = with_words!(&self.entries, words => {
                let words = &words[place..][..size * size];
                state.ceilings.covers(|i, j| state.zone.at(i, j), |i, j| words[i * size + j].bound())
            });
            if is_replaced {
                *if previous == NONE {
                    &mut self.heads[control.0 as usize]
                } else {
                    &mut self.zones[previous as usize].next
                } = next;
                self.zones[number as usize].size = 0;
                self.free[size].push(place);
                (self.live, insertion.replaced) = (self.live - 1, Some(ZoneId(number)));
            } else {
                previous = number;
            }
            number = next;
        }
        let place = self.free[size].pop().unwrap_or(with_words!(&self.entries, words => words.len()));
        while with_words!(&mut self.entries, words => write(words, place, state.zone)).is_none() {
            self.entries = match &self.entries {
                Entries::Narrow(words) => Entries::Medium(widened(words)),
                Entries::Medium(words) => Entries::Wide(widened(words)),
                Entries::Wide(_) => return Err(Unknown::Undecidable("a time is too large".to_owned())),
            };
        }
        let number =
            u32::try_from(self.zones.len()).ok().filter(|it| *it != NONE).ok_or(crate::budget::Stop::Memory)?;
        let next = std::mem::replace(&mut self.heads[control.0 as usize], number);
        self.zones.push(Stored { control, next, place, size: size as u32 });
        self.live += 1;
        Ok(Insertion { id: Some(ZoneId(number)), comparisons: 2 * insertion.comparisons, ..insertion })
    }

    fn add_control(&mut self, control: &[u64]) -> ControlId {
        let id = ControlId(self.heads.len() as u32);
        self.controls.extend_from_slice(control);
        self.heads.push(NONE);
        let hash = |id: &ControlId| FxBuildHasher.hash_one(&self.controls[id.0 as usize * self.width..][..self.width]);
        self.table.insert_unique(hash(&id), id, hash);
        id
    }
}
