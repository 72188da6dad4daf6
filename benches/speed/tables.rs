//! Our transition table against an automaton whose edges are BDDs of biodivine-lib-bdd, on the same product.

use std::time::Instant;

use biodivine_lib_bdd::{Bdd, BddVariableSet};

/// For each state, its guards with their targets.
type Edges = Vec<Vec<(Bdd, usize)>>;

/// The same product as [`dta::benchmarking::product_of_comparisons`]. It is minimal already, so that step is left out.
fn with_guards(count: u32) -> usize {
    let tracks = BddVariableSet::new_anonymous(2 * count as u16);
    let mut product: Edges = vec![vec![(tracks.mk_true(), 0)]];
    for pair in tracks.variables().chunks(2) {
        let (x, y) = (tracks.mk_var(pair[0]), tracks.mk_var(pair[1]));
        let factor: Edges = [x.imp(&y), y.and_not(&x)].map(|holds| vec![(holds.not(), 1), (holds, 0)]).into();
        let join = |left: &[(Bdd, usize)], right: &[(Bdd, usize)]| {
            let pairs = left.iter().flat_map(|(a, p)| right.iter().map(move |(b, q)| (a.and(b), 2 * p + q)));
            pairs.filter(|(guard, _)| !guard.is_false()).collect()
        };
        product = product.iter().flat_map(|left| factor.iter().map(|right| join(left, right))).collect();
    }
    product.len()
}

pub fn run(_: &[String]) {
    println!("| Comparisons | States | Our table | A BDD for each edge |\n| --- | --- | --- | --- |");
    for count in [6, 8, 10] {
        let [(states, ours), (same, theirs)] = [dta::benchmarking::product_of_comparisons, with_guards].map(|build| {
            let start = Instant::now();
            (build(count), start.elapsed().as_secs_f64() * 1e3)
        });
        assert_eq!(states, same);
        println!("| {count} | {states} | {ours:.1} ms | {theirs:.1} ms |");
    }
}
