//! The clocks that matter in a control state, and up to which constants: the LU bounds of Behrmann et al. (2006).
//!
//! A point simulates another if each clock is equal in the two, or smaller and above `lower`, or greater where the
//! other's is above `upper`. The ceilings are only proposed. Every step checks that it respects them.

use super::dbm::{Bound, Difference, Zone};
use super::program::{Clock, Layout};
use crate::model::TimeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ceiling {
    /// The greatest constant that the clock is required to exceed.
    pub lower: i64,
    /// The greatest that it is required to stay below.
    pub upper: i64,
    /// No other value can stand in for the clock's own, as where it is compared with another clock.
    pub is_exact: bool,
}

const NEVER: i64 = -(1 << 58);

impl Ceiling {
    pub const INACTIVE: Ceiling = Ceiling { lower: NEVER, upper: NEVER, is_exact: false };

    pub fn lower(constant: i64) -> Ceiling {
        Ceiling { lower: constant, ..Ceiling::INACTIVE }
    }

    pub fn upper(constant: i64) -> Ceiling {
        Ceiling { upper: constant, ..Ceiling::INACTIVE }
    }

    pub fn both(constant: i64) -> Ceiling {
        Ceiling { lower: constant, upper: constant, is_exact: false }
    }

    pub fn exact(constant: i64) -> Ceiling {
        Ceiling { is_exact: true, ..Ceiling::both(constant.abs()) }
    }

    #[inline]
    pub fn join(self, other: Ceiling) -> Ceiling {
        Ceiling {
            lower: self.lower.max(other.lower),
            upper: self.upper.max(other.upper),
            is_exact: self.is_exact | other.is_exact,
        }
    }

    #[inline]
    pub fn meets(self, need: Ceiling) -> bool {
        self.lower >= need.lower && self.upper >= need.upper && self.is_exact >= need.is_exact
    }

    pub fn greatest(self) -> i64 {
        self.lower.max(self.upper)
    }

    /// What it asks of a clock from which this one is set by adding `offset`.
    #[inline]
    pub fn before(self, offset: i64) -> Ceiling {
        let moved = |constant: i64| if constant == NEVER { NEVER } else { constant.wrapping_sub(offset) };
        match self.is_exact {
            true => Ceiling { is_exact: true, ..Ceiling::INACTIVE },
            false => Ceiling { lower: moved(self.lower), upper: moved(self.upper), is_exact: false },
        }
    }

    /// `lower` and `upper`, as the simulation takes them.
    #[inline]
    fn effective(self) -> (i64, i64) {
        if self.is_exact { (-NEVER, -NEVER) } else { (self.lower, self.upper) }
    }
}

/// A ceiling that a step needs and its control state lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    pub clock: Clock,
    pub need: Ceiling,
}

/// The zones of a control state have a position for each active clock, and for no other.
#[derive(Clone, Debug, Default)]
pub struct Ceilings {
    /// By position, the constant 0 first.
    pub clocks: Vec<Clock>,
    pub of: Vec<Ceiling>,
    /// By clock. An inactive one has position 0.
    pub positions: Vec<usize>,
}

impl Ceilings {
    /// Takes the active ones of `all`, which is by clock.
    pub fn set(&mut self, all: &[Ceiling]) {
        self.clocks.clear();
        self.of.clear();
        self.positions.clear();
        for (clock, ceiling) in all.iter().enumerate() {
            let is_active = clock == 0 || *ceiling != Ceiling::INACTIVE;
            self.positions.push(if is_active { self.clocks.len() } else { 0 });
            if is_active {
                self.clocks.push(Clock(clock));
                self.of.push(if clock == 0 { Ceiling::both(0) } else { *ceiling });
            }
        }
    }

    /// The position of a clock other than the constant 0, if it has that much.
    #[inline]
    pub fn position(&self, clock: Clock, need: Ceiling) -> Result<usize, Demand> {
        let position = self.positions[clock.0];
        if position != 0 && self.of[position].meets(need) { Ok(position) } else { Err(Demand { clock, need }) }
    }

    /// Whether each point of `zone` is simulated by one of `cover`, by the test of Herbreteau, Srivathsan and
    /// Walukiewicz (2012). Both are given by their entries.
    #[inline]
    pub fn covers(&self, cover: impl Fn(usize, usize) -> Bound, zone: impl Fn(usize, usize) -> Bound) -> bool {
        self.of.iter().enumerate().all(|(x, own)| {
            let least = zone(0, x);
            least < Bound::at_most(-own.effective().1)
                || self.of.iter().enumerate().all(|(y, other)| {
                    let bound = cover(y, x);
                    bound >= zone(y, x) || bound.plus(Bound::below(-other.effective().0)) >= least
                })
        })
    }

    /// Makes `into` the least entries that a zone must have to cover `zone`.
    pub fn thresholds(&self, zone: &Zone, into: &mut Vec<Bound>) {
        into.clear();
        for (y, other) in self.of.iter().enumerate() {
            let lower = other.effective().0;
            into.extend(self.of.iter().enumerate().map(|(x, own)| match zone.at(0, x) {
                least if least < Bound::at_most(-own.effective().1) => Bound::below(2 * NEVER),
                least if least.is_finite() => {
                    Bound::below(least.constant() + i64::from(!least.is_strict())).shifted(lower).min(zone.at(y, x))
                }
                _ => zone.at(y, x),
            }));
        }
    }

    /// A zone that holds every point that a point of `zone` simulates.
    pub fn envelope(&self, zone: &Zone, layout: &Layout, time: TimeKind) -> Zone {
        let widen = |Difference { plus, minus, bound }: Difference| {
            let (most, lower, upper) = (zone.at(plus, 0), self.of[plus].effective().0, self.of[minus].effective().1);
            let bound = match () {
                _ if most > Bound::at_most(lower) && !self.of[plus].is_exact => Bound::INFINITE,
                _ if zone.at(minus, 0) <= Bound::at_most(upper) || self.of[minus].is_exact => bound,
                _ if upper == NEVER => Bound::INFINITE,
                _ => bound.max(most.plus(Bound::below(-upper)).in_time(time)),
            };
            if layout.is_natural(self.clocks[minus], self.clocks[plus]) { bound.min(Bound::ZERO) } else { bound }
        };
        zone.map(widen).unwrap_or_else(|| zone.clone())
    }

    /// Forgets what `zone` says of clocks beyond `factor` times their constants, so that searches with exact ones end.
    /// The others must be forgotten too, or their bounds would bring those of the exact ones back. `lead` is added to each.
    /// Only if it is negative do bounds on how far a time lies ahead go too.
    pub fn widened(&self, zone: &Zone, factor: i64, lead: i64, time: TimeKind) -> Zone {
        let most = |position: usize| {
            let ceiling = self.of[position];
            let own = ceiling.greatest().max(i64::from(factor > 1)).saturating_mul(factor).min(Bound::LARGEST_CONSTANT);
            (position > 0).then(|| (own + if ceiling.is_exact { lead } else { lead.max(0) }).max(0))
        };
        let widen =
            |Difference { plus, minus, bound }| match (most(plus).or(most(minus).filter(|_| lead < 0)), most(minus)) {
                (Some(most), _) if bound > Bound::at_most(most) => Bound::INFINITE,
                (_, Some(most)) => bound.max(Bound::below(-most).in_time(time)),
                _ => bound,
            };
        zone.map(widen).expect("it has only grown")
    }
}
