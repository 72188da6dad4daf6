//! Numbers that move in steps of a fixed size, and so keep their remainder.

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::budget::Budget;
use crate::logic::{Arithmetic, Expr, Var};
use crate::states::runs::Walker;
use crate::states::system::System;

const WALKS: usize = 20;
const WALK_LENGTH: usize = 100;

/// Guesses such as `due mod 20 = 10`, as text. Where two strides have a common factor, that is what they are about.
pub fn remainders(system: &System<'_>, budget: &Budget) -> Vec<String> {
    let data = system.variables[1..].iter().filter(|var| !system.is_parameter(var));
    // A value of each variable, and the greatest common divisor of its distances from the others.
    let mut seen: BTreeMap<&Var, (i64, i64)> = BTreeMap::new();
    let mut walker = Walker::new(system, &[]);
    for _ in 0..WALKS {
        let Ok(Some(initial)) = walker.initial_state(budget) else { break };
        let Ok(trail) = walker.walk(initial, WALK_LENGTH, budget) else { break };
        for (var, state) in trail.states().flat_map(|state| data.clone().map(move |var| (var, state))) {
            if let Some(value) = state[var].as_int().filter(|value| value.unsigned_abs() < 1 << 61) {
                let (first, stride) = seen.entry(var).or_insert((value, 0));
                *stride = stride.gcd(&(value - *first));
            }
        }
    }
    seen.retain(|_, (_, stride)| *stride > 1);
    let mut guesses = Vec::new();
    for (var, (value, stride)) in &seen {
        let common = seen.iter().filter(|(other, _)| *other != var).map(|(_, (_, other))| stride.gcd(other));
        let mut divisors: Vec<i64> = common.filter(|divisor| *divisor > 1).collect();
        divisors.extend(divisors.is_empty().then_some(*stride));
        divisors.sort_unstable();
        divisors.dedup();
        let remainder = |divisor| system.decode(&Expr::from(*var)).by_constant(Arithmetic::Mod, divisor);
        guesses.extend(
            divisors.into_iter().map(|divisor| format!("{} = {}", remainder(divisor), value.rem_euclid(divisor))),
        );
    }
    guesses
}
