//! What `benches/` measures below the command line.

use crate::budget::Limits;
use crate::solver::automata::automaton_of;
use crate::solver::automata::dfa::{Dfa, Track};
use crate::solver::automata::formula::{Atom, Relation, Sort};

/// Builds the minimal automaton for `count` comparisons `x <= y` of binary numbers that are all different, and gives its states.
pub fn product_of_comparisons(count: u32) -> usize {
    let budget = Limits::default().budget();
    let at_most = Atom::Sum([(Sort::Set, 1), (Sort::Set, -1)].into(), Relation::AtMost, 0);
    let factor = |nth| automaton_of(&at_most, &[Track(2 * nth), Track(2 * nth + 1)], &budget);
    let product = (0..count).try_fold(Dfa::constant(true), |product, nth| product.and(&factor(nth)?, &budget));
    product.expect("there is no limit").states().len()
}
