//! Unions of zones.

use super::super::federation::{Algebra, Federation};
use super::grid::{Grid, grids, later};
use crate::budget::Limits;

/// Runs `test` on grids, each with two random unions.
fn on_unions(count: u64, test: impl Fn(&Grid, Algebra, &Federation, &Federation)) {
    let budget = Limits::default().budget();
    for mut grid in grids(count) {
        let algebra = Algebra { time: grid.time, budget: &budget };
        let [a, b] = [5, 3].map(|most| {
            let zones = Vec::from_iter((0..grid.rng.usize(1..=most)).map(|_| grid.zone()));
            let set = algebra.gather(zones.clone()).unwrap();
            grid.assert_are(set.zones(), |it| grid.any_has(&zones, it));
            set
        });
        test(&grid, algebra, &a, &b);
        // What is left of a subtraction has pieces that just touch.
        test(&grid, algebra, &algebra.minus(&a, &b).unwrap(), &b);
    }
}

#[test]
fn set_operations_are_exact() {
    on_unions(120, |grid, algebra, a, b| {
        let both = |it: &[i64]| (grid.any_has(a.zones(), it), grid.any_has(b.zones(), it));
        let rest = algebra.minus(a, b).unwrap();
        grid.assert_are(algebra.union(a, b).unwrap().zones(), |it| both(it) != (false, false));
        grid.assert_are(algebra.meet(a, b).unwrap().zones(), |it| both(it) == (true, true));
        grid.assert_are(rest.zones(), |it| both(it) == (true, false));
        assert_eq!(algebra.includes(b, a).unwrap(), rest.is_empty());
    });
}

#[test]
fn delays_are_followed_through_the_pieces() {
    on_unions(80, |grid, algebra, good, target| {
        let reaches = |point: &[i64]| {
            for (delay, it) in grid.future(point).enumerate() {
                // After an odd delay, the same region has had instants that come before the end.
                let (is_good, is_inside) = (grid.any_has(good.zones(), &it), grid.is_dense() && delay % 2 == 1);
                if grid.any_has(target.zones(), &it) && (is_good || !is_inside) {
                    return true;
                } else if !is_good {
                    break;
                }
            }
            false
        };
        grid.assert_are(algebra.until(good, target).unwrap().zones(), reaches);
        let stays = |point: &[i64]| grid.future(point).all(|it| grid.any_has(good.zones(), &it));
        grid.assert_are(algebra.forever(good).unwrap().zones(), stays);
        let zone = &target.zones()[0];
        grid.assert_are(&algebra.just_before(zone), |it| grid.has(zone, &later(it, 1)));
    });
}
