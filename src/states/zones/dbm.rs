//! Difference-bound matrices over the integers.
//!
//! Invariant: a zone is not empty and is closed, which means that each entry is the least bound that the others
//! imply. Inclusion is then a comparison of entries, and forgetting a variable is dropping its row and column.

const UNBOUNDED: i64 = i64::MAX;

/// A row and column of the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(pub usize);

impl Slot {
    /// The constant 0.
    pub const ZERO: Slot = Slot(0);
    pub const TIME: Slot = Slot(1);
}

/// `plus - minus <= most`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub plus: Slot,
    pub minus: Slot,
    pub most: i64,
}

impl Difference {
    pub fn negated(self) -> Difference {
        Difference { plus: self.minus, minus: self.plus, most: -1 - self.most }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone {
    size: usize,
    bounds: Box<[i64]>,
}

/// Saturating only ever weakens a bound.
fn sum(a: i64, b: i64) -> i64 {
    if a == UNBOUNDED || b == UNBOUNDED { UNBOUNDED } else { a.saturating_add(b) }
}

impl Zone {
    pub fn everything(size: usize) -> Zone {
        Zone::tabulate(size, |i, j| if i == j { 0 } else { UNBOUNDED })
    }

    fn tabulate(size: usize, entry: impl Fn(usize, usize) -> i64) -> Zone {
        let mut bounds = Vec::with_capacity(size * size);
        (0..size).for_each(|i| bounds.extend((0..size).map(|j| entry(i, j))));
        Zone { size, bounds: bounds.into() }
    }

    fn at(&self, i: usize, j: usize) -> i64 {
        self.bounds[i * self.size + j]
    }

    /// The work, in steps, of a pass over the matrix.
    pub fn weight(&self) -> u64 {
        1 + self.bounds.len() as u64 / 48
    }

    /// The greatest value of `plus - minus`.
    pub fn most(&self, plus: Slot, minus: Slot) -> Option<i64> {
        Some(self.at(plus.0, minus.0)).filter(|most| *most != UNBOUNDED)
    }

    pub fn differences(&self) -> impl Iterator<Item = Difference> + '_ {
        let pairs =
            (0..self.size).flat_map(|i| (0..self.size).filter(move |j| i != *j).map(move |j| (Slot(i), Slot(j))));
        pairs.filter_map(|(plus, minus)| Some(Difference { plus, minus, most: self.most(plus, minus)? }))
    }

    pub fn entails(&self, difference: Difference) -> bool {
        self.at(difference.plus.0, difference.minus.0) <= difference.most
    }

    pub fn admits(&self, difference: Difference) -> bool {
        !self.entails(difference.negated())
    }

    /// Adds a bound. If that would leave nothing, gives `false` and changes nothing.
    #[must_use]
    pub fn constrain(&mut self, difference: Difference) -> bool {
        if !self.admits(difference) || self.entails(difference) {
            return self.admits(difference);
        }
        for i in 0..self.size {
            self.shorten_row(i, sum(self.at(i, difference.plus.0), difference.most), difference.minus.0);
        }
        true
    }

    /// Takes into account a path of length `length` from `row` to `via`.
    fn shorten_row(&mut self, row: usize, length: i64, via: usize) {
        if length == UNBOUNDED {
            return;
        }
        for j in 0..self.size {
            let through = sum(length, self.at(via, j));
            let entry = &mut self.bounds[row * self.size + j];
            *entry = through.min(*entry);
        }
    }

    pub fn includes(&self, other: &Zone) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, other)| own >= other)
    }

    /// The zone whose slot `i` is this one's slot `sources[i]`, or is free.
    pub fn rearranged(&self, sources: &[Option<Slot>]) -> Zone {
        Zone::tabulate(sources.len(), |i, j| match (sources[i], sources[j]) {
            _ if i == j => 0,
            (Some(i), Some(j)) => self.at(i.0, j.0),
            _ => UNBOUNDED,
        })
    }

    /// Replaces each bound by `weaken` of it, which must not be tighter.
    pub fn relax(&mut self, weaken: impl Fn(Difference) -> Option<i64>) {
        let relaxed = Zone::tabulate(self.size, |i, j| match self.at(i, j) {
            most if most == UNBOUNDED || i == j => most,
            most => weaken(Difference { plus: Slot(i), minus: Slot(j), most }).unwrap_or(UNBOUNDED),
        });
        if relaxed != *self {
            *self = relaxed;
            for via in 0..self.size {
                (0..self.size).for_each(|row| self.shorten_row(row, self.at(row, via), via));
            }
        }
    }

    /// The union of the two, if it is a zone.
    pub fn union(&self, other: &Zone) -> Option<Zone> {
        let hull = Zone::tabulate(self.size, |i, j| self.at(i, j).max(other.at(i, j)));
        let is_covered = |difference: Difference| {
            let mut outside = hull.clone();
            !outside.constrain(difference.negated()) || other.includes(&outside)
        };
        self.differences().filter(|difference| !hull.entails(*difference)).all(is_covered).then_some(hull)
    }

    /// The values of the slots at one of its points. Instants are as late as they can be, up to `T`.
    pub fn point(&self) -> Vec<i64> {
        let mut values = vec![0i64];
        for slot in 1..self.size {
            let fixed = || values.iter().copied().enumerate();
            let high = fixed().map(|(other, value)| sum(self.at(slot, other), value)).min().unwrap_or(UNBOUNDED);
            let low = fixed().map(|(other, value)| sum(self.at(other, slot), value.saturating_neg())).min();
            let low = low.unwrap_or(UNBOUNDED).saturating_neg();
            values.push(values.get(Slot::TIME.0).copied().unwrap_or(0).max(low).min(high));
        }
        values
    }

    /// Bounds that define the zone, none of which follows from the others.
    pub fn essential_differences(&self) -> Vec<Difference> {
        let mut needed: Vec<Difference> = self.differences().collect();
        for index in (0..needed.len()).rev() {
            let mut rest = Zone::everything(self.size);
            let others = needed.iter().enumerate().filter(|(other, _)| *other != index);
            if others.into_iter().all(|(_, other)| rest.constrain(*other)) && rest.entails(needed[index]) {
                needed.remove(index);
            }
        }
        needed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: i64 = 5;

    fn points() -> impl Iterator<Item = [i64; 3]> {
        (0..SIDE).flat_map(|x| (0..SIDE).map(move |y| [0, x, y]))
    }

    fn satisfies(point: &[i64], difference: Difference) -> bool {
        point[difference.plus.0] - point[difference.minus.0] <= difference.most
    }

    fn members(zone: &Zone) -> Vec<[i64; 3]> {
        points().filter(|point| zone.differences().all(|difference| satisfies(point, difference))).collect()
    }

    /// A zone inside the square, checked against the bounds that made it.
    fn random_zone(rng: &mut fastrand::Rng) -> Zone {
        let side = |slot| [(Slot(slot), Slot::ZERO, SIDE - 1), (Slot::ZERO, Slot(slot), 0)];
        let random = (0..3).map(|_| (Slot(rng.usize(..3)), Slot(rng.usize(..3)), rng.i64(-3..4)));
        let (mut zone, mut expected) = (Zone::everything(3), points().collect::<Vec<_>>());
        for (plus, minus, most) in side(1).into_iter().chain(side(2)).chain(random) {
            let difference = Difference { plus, minus, most };
            let kept: Vec<_> = expected.iter().copied().filter(|point| satisfies(point, difference)).collect();
            assert_eq!(zone.constrain(difference), !kept.is_empty());
            expected = if kept.is_empty() { expected } else { kept };
        }
        assert_eq!(members(&zone), expected);
        zone
    }

    #[test]
    fn operations_agree_with_sets_of_points() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (a, b) = (random_zone(&mut rng), random_zone(&mut rng));
            let (in_a, in_b) = (members(&a), members(&b));
            assert_eq!(a.includes(&b), in_b.iter().all(|point| in_a.contains(point)));
            assert!(in_a.iter().any(|point| point[..] == a.point()));
            if let Some(union) = a.union(&b) {
                assert_eq!(
                    members(&union),
                    points().filter(|p| in_a.contains(p) || in_b.contains(p)).collect::<Vec<_>>()
                );
            }
            let mut rebuilt = Zone::everything(3);
            assert!(a.essential_differences().into_iter().all(|difference| rebuilt.constrain(difference)));
            assert_eq!(rebuilt, a);
        }
    }
}
