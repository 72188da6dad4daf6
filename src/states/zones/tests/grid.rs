//! Points with a sample of each region, and random zones to hold them against.

use fastrand::Rng;

use super::super::dbm::{Bound, Difference, Zone};
use crate::model::TimeKind;
use crate::testing::seeds;

/// In parts of the unit. The first value is the constant 0.
pub type Point = Vec<i64>;

pub struct Grid {
    pub rng: Rng,
    pub time: TimeKind,
    pub size: usize,
    /// In dense time the points have even values, so that an odd delay leads into the region after an instant.
    pub unit: i64,
    pub points: Vec<Point>,
    /// Every zone stays above this.
    least: i64,
}

/// The constants of random constraints go up to this.
pub const LARGEST: i64 = 3;

/// That many grids: dense and discrete, with two clocks or three, and some with negative values.
pub fn grids(count: u64) -> impl Iterator<Item = Grid> {
    seeds(count).map(|seed| {
        let time = if seed % 2 == 0 { TimeKind::Dense } else { TimeKind::Discrete };
        let (size, least) = [(3, 0), (3, -2), (4, 0), (3, 0), (3, -1)][seed as usize % 5];
        let (unit, stride) = if time == TimeKind::Dense { (2 * size as i64, 2) } else { (1, 1) };
        let most = if size == 3 { 2 * LARGEST + 2 } else { LARGEST + 1 };
        let values = || (least * unit..=most * unit).step_by(stride);
        let extended = |points: Vec<Point>, _| {
            points.iter().flat_map(|point| values().map(move |value| [&point[..], &[value]].concat())).collect()
        };
        Grid { rng: Rng::with_seed(seed), time, size, unit, points: (1..size).fold(vec![vec![0]], extended), least }
    })
}

impl Grid {
    pub fn is_dense(&self) -> bool {
        self.time == TimeKind::Dense
    }

    /// Whether zones differ in some point of the grid if they differ at all.
    pub fn is_complete(&self) -> bool {
        self.size == 3 && self.least == 0
    }

    pub fn difference(&mut self) -> Difference {
        let plus = self.rng.usize(..self.size);
        let minus = (plus + self.rng.usize(1..self.size)) % self.size;
        let constant = self.rng.i64(if minus == 0 { 0 } else { -LARGEST }..=if plus == 0 { 0 } else { LARGEST });
        let bound = if self.is_dense() && self.rng.bool() { Bound::below(constant) } else { Bound::at_most(constant) };
        Difference::new(plus, minus, bound)
    }

    pub fn floor(&self) -> impl Iterator<Item = Difference> + use<> {
        let least = self.least;
        (1..self.size).map(move |clock| Difference::new(0, clock, Bound::at_most(-least)))
    }

    pub fn zone(&mut self) -> Zone {
        loop {
            let differences = Vec::from_iter((0..self.rng.usize(1..=self.size + 1)).map(|_| self.difference()));
            if let Some(zone) = Zone::everything(self.size).constrained(self.floor().chain(differences)) {
                return zone;
            }
        }
    }

    pub fn satisfies(&self, point: &[i64], Difference { plus, minus, bound }: Difference) -> bool {
        !bound.is_finite() || point[plus] - point[minus] + i64::from(bound.is_strict()) <= bound.constant() * self.unit
    }

    pub fn has(&self, zone: &Zone, point: &[i64]) -> bool {
        let size = zone.size();
        (0..size).all(|i| (0..size).all(|j| self.satisfies(point, Difference::new(i, j, zone.at(i, j)))))
    }

    pub fn any_has(&self, zones: &[Zone], point: &[i64]) -> bool {
        zones.iter().any(|zone| self.has(zone, point))
    }

    /// The point after each delay in turn, from 0 until it is past every constant.
    pub fn future(&self, point: &[i64]) -> impl Iterator<Item = Point> {
        (0..=(3 * LARGEST + 4 - self.least) * self.unit).map(move |delay| later(point, delay))
    }

    /// `zones` keep the invariant of their type, and have just the points that pass `test`.
    #[track_caller]
    pub fn assert_are<'z>(&self, zones: impl IntoIterator<Item = &'z Zone>, test: impl Fn(&[i64]) -> bool) {
        let zones = Vec::from_iter(zones.into_iter().cloned());
        for zone in &zones {
            let positions = || 0..zone.size();
            for (i, j) in positions().flat_map(|i| positions().map(move |j| (i, j))) {
                let (own, least) = (zone.at(i, j), positions().map(|k| zone.at(i, k).plus(zone.at(k, j))).min());
                assert!(Some(own) == least && (i != j || own == Bound::ZERO), "{zone:?} is not closed");
                assert!(self.is_dense() || !own.is_finite() || !own.is_strict(), "{zone:?} has a strict bound");
            }
        }
        for point in &self.points {
            assert_eq!(self.any_has(&zones, point), test(point), "{point:?} / {} in {zones:?}", self.unit);
        }
    }
}

pub fn later(point: &[i64], delay: i64) -> Point {
    [0].into_iter().chain(point[1..].iter().map(|value| value + delay)).collect()
}
