//! What `benches/` measures below the command line.

use crate::budget::Limits;
use crate::solver::automata::dfa::{Dfa, Machine, Track};

/// `x <= y` in binary, from the lowest bit up. A letter is the bit of `x` less that of `y`.
struct AtMost;

impl Machine for AtMost {
    type Memory = bool;

    fn start(&self, _: i128) -> bool {
        true
    }

    fn step(&self, so_far: bool, letter: i128) -> bool {
        letter < 0 || letter == 0 && so_far
    }

    fn accepts(&self, so_far: bool) -> bool {
        so_far
    }
}

/// Builds the minimal automaton for `count` comparisons of numbers that are all different, and gives its states.
pub fn product_of_comparisons(count: u32) -> usize {
    let budget = Limits::default().budget();
    let factor = |nth| Dfa::of_machine(&AtMost, &[], &[(Track(2 * nth), 1), (Track(2 * nth + 1), -1)], &budget);
    let product = (0..count).try_fold(Dfa::constant(true), |product, nth| product.and(&factor(nth)?, &budget));
    product.expect("there is no limit").states().len()
}
