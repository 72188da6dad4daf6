//! Simulation between points, as the ceilings define it.

use super::super::ceilings::{Ceiling, Ceilings};
use super::super::dbm::{Difference, Zone};
use super::super::program::Program;
use super::grid::{Grid, LARGEST, grids};
use crate::budget::Limits;
use crate::testing::models::load;

fn ceilings(grid: &mut Grid) -> Ceilings {
    let mut ceiling = |_| {
        let [lower, upper] = [(); 2].map(|()| grid.rng.i64(0..=LARGEST));
        match grid.rng.u8(..8) {
            0 => Ceiling::exact(lower),
            1 => Ceiling::lower(lower),
            2 => Ceiling::upper(upper),
            3 => Ceiling::both(lower),
            _ => Ceiling { lower, upper, is_exact: false },
        }
    };
    let mut ceilings = Ceilings::default();
    ceilings.set(&(0..4).map(&mut ceiling).collect::<Vec<_>>()[..grid.size]);
    ceilings
}

/// Whether some point of `zone` simulates `point`. Those that do form a box, so Bellman and Ford's method can tell.
fn is_simulated(grid: &Grid, ceilings: &Ceilings, point: &[i64], zone: &Zone) -> bool {
    // In dense time, a strict bound is less by so little that no cycle adds up to a part of the unit.
    let fine = if grid.is_dense() { 16 } else { 1 };
    let scaled = |constant: i64| constant.max(-1000) * grid.unit * fine;
    let edge =
        |Difference { plus, minus, bound }| (plus, minus, scaled(bound.constant()) - i64::from(bound.is_strict()));
    let mut edges = Vec::from_iter(zone.differences().map(edge));
    for (clock, Ceiling { lower, upper, is_exact }) in ceilings.of.iter().enumerate().skip(1) {
        let value = point[clock] * fine;
        edges.push((0, clock, -if *is_exact { value } else { value.min(scaled(*lower) + 1) }));
        edges.extend((*is_exact || value <= scaled(*upper)).then_some((clock, 0, value)));
    }
    let mut values = vec![0; grid.size];
    for _ in 0..grid.size {
        edges.iter().for_each(|&(plus, minus, most)| values[plus] = values[plus].min(values[minus] + most));
    }
    edges.iter().all(|&(plus, minus, most)| values[plus] - values[minus] <= most)
}

#[test]
fn a_zone_covers_another_if_it_simulates_each_point() {
    let mut by_simulation = 0;
    for mut grid in grids(300) {
        let (ceilings, zone) = (ceilings(&mut grid), grid.zone());
        let mut thresholds = Vec::new();
        ceilings.thresholds(&zone, &mut thresholds);
        for _ in 0..6 {
            let cover = zone.clone().constrained([grid.difference()]).filter(|_| grid.rng.bool());
            let cover = cover.unwrap_or_else(|| grid.zone());
            let covers = ceilings.covers(|i, j| cover.at(i, j), |i, j| zone.at(i, j));
            assert_eq!(cover.bounds.iter().zip(&thresholds).all(|(own, least)| own >= least), covers);
            let mut points = grid.points.iter().filter(|it| grid.has(&zone, it));
            let simulates = points.all(|it| is_simulated(&grid, &ceilings, it, &cover));
            let is_exact = grid.is_dense() && grid.is_complete();
            assert!(covers == simulates || simulates && !is_exact, "{covers}: {cover:?} of {zone:?} by {ceilings:?}");
            by_simulation += usize::from(covers && !cover.includes(&zone));
        }
    }
    assert!(by_simulation > 100);
}

#[test]
fn widening_loses_no_point() {
    for mut grid in grids(100) {
        let (ceilings, zone) = (ceilings(&mut grid), grid.zone());
        let wide = ceilings.widened(&zone, 1, 0, grid.time);
        grid.assert_are([&wide], |it| grid.has(&zone, it) || grid.has(&wide, it));
    }
}

#[test]
fn an_envelope_holds_each_point_that_its_zone_simulates() {
    let model = load("var x, y: clock  invariant goal: x < 1 & y < 1");
    let goal = model.assertion("goal").unwrap().formula.clone();
    let layout = Program::new(&model.fts(), &[goal], &Limits::default().budget()).unwrap().layout;
    let mut telling = 0;
    // That layout has only clocks, which are never negative.
    for mut grid in grids(500).filter(|grid| grid.points[0].iter().all(|it| *it == 0)) {
        let (ceilings, zone) = (ceilings(&mut grid), grid.zone());
        let envelope = ceilings.envelope(&zone, &layout, grid.time);
        grid.assert_are([&envelope], |it| grid.has(&envelope, it) || is_simulated(&grid, &ceilings, it, &zone));
        telling += usize::from(envelope != zone && grid.points.iter().any(|it| !grid.has(&envelope, it)));
    }
    assert!(telling > 30);
}
