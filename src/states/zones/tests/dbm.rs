//! Single zones.

use super::super::dbm::{Bound, Difference, Zone};
use super::grid::{LARGEST, grids, later};

#[test]
fn constraints_leave_the_points_that_satisfy_them() {
    for mut grid in grids(200) {
        let (zone, other, difference) = (grid.zone(), grid.zone(), grid.difference());
        let [inside, outside] = [difference, difference.negated(grid.time)].map(|it| zone.clone().constrained([it]));
        grid.assert_are(&inside, |it| grid.has(&zone, it) && grid.satisfies(it, difference));
        grid.assert_are(&outside, |it| grid.has(&zone, it) && !grid.satisfies(it, difference));
        assert_eq!((zone.admits(difference), zone.entails(difference)), (inside.is_some(), outside.is_none()));
        grid.assert_are(&zone.meet(&other), |it| grid.has(&zone, it) && grid.has(&other, it));
        assert_eq!(zone.map(|it| it.bound.min(other.at(it.plus, it.minus))), zone.meet(&other));
    }
}

#[test]
fn inclusion_hulls_and_unions_are_exact() {
    let mut joined = 0;
    for mut grid in grids(400) {
        let (whole, cut, other) = (grid.zone(), grid.difference(), grid.difference());
        // Two sides of a cut make a zone together, unless one of them is cut again.
        let again = Some(other).filter(|_| grid.rng.bool());
        let a = whole.clone().constrained([cut]).unwrap_or_else(|| grid.zone());
        let b = whole.constrained([cut.negated(grid.time)].into_iter().chain(again)).unwrap_or_else(|| grid.zone());
        let (hull, union) = (a.hull(&b), a.union(&b, grid.time));
        let in_either = |it: &[i64]| grid.has(&a, it) || grid.has(&b, it);
        grid.assert_are([&hull], |it| in_either(it) || grid.has(&hull, it));
        union.iter().for_each(|union| grid.assert_are([union], in_either));
        let is_inside = grid.points.iter().all(|it| grid.has(&a, it) || !grid.has(&b, it));
        assert!(is_inside || !a.includes(&b));
        if grid.is_complete() {
            assert_eq!(a.includes(&b), is_inside);
            assert_eq!(union.is_some(), grid.points.iter().all(|it| in_either(it) || !grid.has(&hull, it)));
        }
        joined += usize::from(union.is_some_and(|it| it != a && it != b));
    }
    assert!(joined > 40);
}

#[test]
fn time_passes_forwards_and_backwards() {
    for mut grid in grids(80) {
        let zone = grid.zone();
        grid.assert_are([&zone.down()], |point| grid.future(point).any(|it| grid.has(&zone, &it)));
        let stays = |point: &&Vec<i64>| grid.future(point).all(|it| grid.has(&zone, &it));
        assert!(grid.points.iter().filter(|it| grid.has(&zone, it)).all(|it| stays(&it) == zone.is_endless()));

        let limits = Vec::from_iter((0..6).map(|_| grid.difference()).filter(|it| it.minus == 0));
        let Some(zone) = zone.constrained(limits.iter().copied()) else { continue };
        let mut after = zone.clone();
        after.up(&Vec::from_iter(limits.iter().map(|it| (it.plus, it.bound))));
        let was_inside = |it: &[i64]| (0..=4 * LARGEST * grid.unit).any(|delay| grid.has(&zone, &later(it, -delay)));
        grid.assert_are([&after], |point| limits.iter().all(|it| grid.satisfies(point, *it)) && was_inside(point));
    }
}

#[test]
fn clocks_are_set_copied_and_forgotten() {
    for mut grid in grids(60) {
        let zone = grid.zone();
        let (size, last) = (grid.size, grid.size - 1);
        let (source, offset) = (grid.rng.usize(..last), grid.rng.i64(-1..=2));
        let with_last = |point: &[i64], value| grid.has(&zone, &[&point[..last], &[value]].concat());
        let has_some = |point: &[i64]| (-4 * grid.unit..6 * LARGEST * grid.unit).any(|it| with_last(point, it));
        grid.assert_are([&zone.resized(last).resized(size)], has_some);

        let mut set = Zone::default();
        zone.project(&Vec::from_iter((0..last).map(|it| (it, 0)).chain([(source, offset)])), &mut set);
        grid.assert_are([&set], |it| it[last] == it[source] + offset * grid.unit && has_some(it));
    }
}

#[test]
fn the_largest_constants_do_not_overflow() {
    let (size, most) = (40, Bound::LARGEST_CONSTANT);
    let chain = (1..size).map(|it| Difference::new(it, it - 1, Bound::at_most(most)));
    let zone = Zone::everything(size).constrained(chain).expect("it has the origin");
    assert_eq!((zone.at(size - 1, 0), zone.at(0, 1)), (Bound::at_most(39 * most), Bound::INFINITE));
}
