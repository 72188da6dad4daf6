//! Difference-bound matrices.
//!
//! Row and column 0 stand for the constant 0. Invariant: a zone is not empty and is closed, which means that each entry
//! is the least bound that the others imply. In discrete time no bound is strict.

use crate::model::TimeKind;

/// `< c` is `2c` and `<= c` is `2c + 1`, so that a tighter bound is a smaller number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bound(pub(super) i64);

impl Bound {
    pub const INFINITE: Bound = Bound(1 << 61);
    pub const ZERO: Bound = Bound(1);
    /// No constraint has a larger constant, so that sums of very many still fit.
    pub const LARGEST_CONSTANT: i64 = 1 << 46;

    pub const fn at_most(constant: i64) -> Bound {
        Bound(constant.wrapping_mul(2) | 1)
    }

    pub const fn below(constant: i64) -> Bound {
        Bound(constant.wrapping_mul(2))
    }

    pub fn constant(self) -> i64 {
        self.0 >> 1
    }

    pub fn is_strict(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn is_finite(self) -> bool {
        self < Bound::INFINITE
    }

    #[inline]
    pub fn plus(self, other: Bound) -> Bound {
        let sum = Bound(self.0.wrapping_add(other.0).wrapping_sub((self.0 | other.0) & 1));
        if self.max(other).is_finite() { sum } else { Bound::INFINITE }
    }

    #[inline]
    pub fn shifted(self, amount: i64) -> Bound {
        if self.is_finite() { Bound(self.0.wrapping_add(amount.wrapping_mul(2))) } else { self }
    }

    /// The same bound, as that kind of time writes it.
    #[inline]
    pub fn in_time(self, time: TimeKind) -> Bound {
        if time == TimeKind::Discrete && self.is_strict() && self.is_finite() { Bound(self.0 - 1) } else { self }
    }
}

/// A bound on `plus - minus`. In a zone they are positions in the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Difference<I = usize> {
    pub plus: I,
    pub minus: I,
    pub bound: Bound,
}

impl<I> Difference<I> {
    pub fn new(plus: I, minus: I, bound: Bound) -> Difference<I> {
        Difference { plus, minus, bound }
    }

    pub fn negated(self, time: TimeKind) -> Difference<I> {
        Difference { plus: self.minus, minus: self.plus, bound: Bound(1 - self.bound.0).in_time(time) }
    }
}

/// Where the value at a position of a new zone comes from: a position of the old one, and what is added to it.
pub type Source = (usize, i64);

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Zone {
    pub(super) size: usize,
    pub(super) bounds: Vec<Bound>,
}

impl Clone for Zone {
    fn clone(&self) -> Zone {
        Zone { size: self.size, bounds: self.bounds.clone() }
    }

    fn clone_from(&mut self, other: &Zone) {
        self.size = other.size;
        self.bounds.clone_from(&other.bounds);
    }
}

impl Zone {
    pub fn everything(size: usize) -> Zone {
        Zone::tabulate(size, |i, j| if i == j { Bound::ZERO } else { Bound::INFINITE })
    }

    fn tabulate(size: usize, entry: impl Fn(usize, usize) -> Bound) -> Zone {
        let mut bounds = Vec::with_capacity(size * size);
        (0..size).for_each(|i| bounds.extend((0..size).map(|j| entry(i, j))));
        Zone { size, bounds }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// The bound on `plus - minus`.
    #[inline]
    pub fn at(&self, plus: usize, minus: usize) -> Bound {
        self.bounds[plus.wrapping_mul(self.size).wrapping_add(minus)]
    }

    /// The work, in steps, of a pass over the matrix.
    pub fn weight(&self) -> u64 {
        1 + self.bounds.len() as u64 / 48
    }

    /// Its finite bounds.
    pub fn differences(&self) -> impl Iterator<Item = Difference> + '_ {
        let all = (0..self.size).flat_map(move |i| (0..self.size).map(move |j| Difference::new(i, j, self.at(i, j))));
        all.filter(|it| it.plus != it.minus && it.bound.is_finite())
    }

    #[inline]
    pub fn entails(&self, difference: Difference) -> bool {
        self.at(difference.plus, difference.minus) <= difference.bound
    }

    #[inline]
    pub fn admits(&self, difference: Difference) -> bool {
        self.at(difference.minus, difference.plus).plus(difference.bound) >= Bound::ZERO
    }

    /// Adds a bound. If that would leave nothing, gives `false` and changes nothing.
    #[must_use]
    pub fn constrain(&mut self, difference: Difference) -> bool {
        if self.entails(difference) || !self.admits(difference) {
            return self.entails(difference);
        }
        for row in 0..self.size {
            let length = self.at(row, difference.plus).plus(difference.bound);
            if length < self.at(row, difference.minus) {
                self.shorten_row(row, length, difference.minus);
            }
        }
        true
    }

    /// With all of `differences` added, if anything is left.
    pub fn constrained(mut self, differences: impl IntoIterator<Item = Difference>) -> Option<Zone> {
        differences.into_iter().all(|it| self.constrain(it)).then_some(self)
    }

    /// Takes into account a path of this finite length from `row` to another one, `via`.
    #[inline]
    fn shorten_row(&mut self, row: usize, length: Bound, via: usize) {
        let size = self.size;
        let rows = [row * size..(row + 1) * size, via * size..(via + 1) * size];
        let [own, other] = self.bounds.get_disjoint_mut(rows).expect("the rows differ");
        own.iter_mut().zip(other).for_each(|(own, other)| *own = length.plus(*other).min(*own));
    }

    /// Each entry as `change` makes it, closed again. `None` if nothing is left.
    pub fn map(&self, change: impl Fn(Difference) -> Bound) -> Option<Zone> {
        let entry = |i, j| if i == j { Bound::ZERO } else { change(Difference::new(i, j, self.at(i, j))) };
        let mut zone = Zone::tabulate(self.size, entry);
        for via in (0..self.size).filter(|_| zone != *self).collect::<Vec<_>>() {
            for row in (0..self.size).filter(|row| *row != via) {
                if zone.at(row, via).is_finite() {
                    zone.shorten_row(row, zone.at(row, via), via);
                }
                (zone.at(row, row) >= Bound::ZERO).then_some(())?;
            }
        }
        Some(zone)
    }

    pub fn includes(&self, other: &Zone) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, other)| own >= other)
    }

    pub fn meet(&self, other: &Zone) -> Option<Zone> {
        other.differences().all(|it| self.admits(it)).then(|| self.clone().constrained(other.differences()))?
    }

    /// The least zone that holds both.
    pub fn hull(&self, other: &Zone) -> Zone {
        Zone::tabulate(self.size, |i, j| self.at(i, j).max(other.at(i, j)))
    }

    /// The union of the two, if it is a zone.
    pub fn union(&self, other: &Zone, time: TimeKind) -> Option<Zone> {
        let touches = |it: Difference| other.admits(Difference { bound: it.bound.shifted(1), ..it });
        let hull = self.differences().all(touches).then(|| self.hull(other))?;
        let is_covered =
            |it: Difference| hull.clone().constrained([it.negated(time)]).is_none_or(|z| other.includes(&z));
        self.differences().filter(|it| !hull.entails(*it)).all(is_covered).then_some(hull)
    }

    /// With free positions added at the end, or with the last ones forgotten.
    pub fn resized(&self, size: usize) -> Zone {
        Zone::tabulate(size, |i, j| match () {
            _ if i.max(j) < self.size => self.at(i, j),
            _ if i == j => Bound::ZERO,
            _ => Bound::INFINITE,
        })
    }

    /// Makes `into` the zone whose positions have the values of `sources`.
    pub fn project(&self, sources: &[Source], into: &mut Zone) {
        into.size = sources.len();
        into.bounds.clear();
        for &(i, own) in sources {
            let row = &self.bounds[i * self.size..][..self.size];
            into.bounds.extend(sources.iter().map(|&(j, other)| row[j].shifted(own.wrapping_sub(other))));
        }
    }

    /// Lets any time pass, as far as the upper `limits` on single positions allow. They must hold in the zone.
    pub fn up(&mut self, limits: &[(usize, Bound)]) {
        for row in self.bounds.chunks_exact_mut(self.size).skip(1) {
            row[0] = limits.iter().fold(Bound::INFINITE, |least, (i, most)| least.min(row[*i].plus(*most)));
        }
    }

    /// All that a delay leads from into the zone.
    pub fn down(&self) -> Zone {
        Zone::tabulate(self.size, |i, j| if i == 0 && j != 0 { Bound::INFINITE } else { self.at(i, j) })
    }

    /// The time that its oldest clock has at least.
    pub fn age(&self) -> i64 {
        (0..self.size).map(|i| -self.at(0, i).constant()).max().unwrap_or(0)
    }

    /// Whether no delay leads out of it.
    pub fn is_endless(&self) -> bool {
        (1..self.size).all(|i| !self.at(i, 0).is_finite())
    }
}
