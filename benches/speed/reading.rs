//! Reading and checking a model: the cost must grow no faster than the model, and a refusal must be quick.

use std::time::Duration;

use crate::measure;

const FISCHER: &str = include_str!("../../dta-examples/fischer.dta");

/// Automata that are each written out, with a variable, two actions and an invariant.
fn written_out(automata: usize) -> String {
    let one = |n| {
        format!(
            "automaton A{n} {{\n  var on: bool = false\n  var age: clock\n  action start {{ prec: ~on  eff: on' & age' = 0 }}\n  \
             action stop {{ prec: on & age >= {n}  deadline: prec  eff: ~on' }}\n}}\n\
             invariant brief{n}: A{n}.on => A{n}.age <= {n}\n"
        )
    };
    (1..=automata).map(one).collect()
}

fn doubling(levels: usize) -> String {
    let tower: String = (1..=levels).map(|n| format!("pred p{n} = p{0} & p{0}\n", n - 1)).collect();
    format!("pred p0 = T > 0\n{tower}invariant it: p{levels}")
}

pub fn run(_: &[String]) {
    let mut rows =
        Vec::from([10, 100, 1_000, 10_000].map(|count| (format!("{count} automata"), written_out(count), "")));
    rows.extend([
        ("Fischer, N = 1000000000".to_owned(), FISCHER.to_owned(), "-D N=1000000000"),
        ("a million parentheses".to_owned(), format!("init {}", "(".repeat(1_000_000)), ""),
        ("a chain of a million `+`".to_owned(), format!("init T = 0{}", "+1".repeat(1_000_000)), ""),
        ("60 doubling predicates".to_owned(), doubling(60), ""),
    ]);
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join("model.dta");
    println!("| `dta check` on | Bytes | Exit | Wall | CPU | Peak memory |\n| --- | --- | --- | --- | --- | --- |");
    for (name, model, options) in rows {
        std::fs::write(&path, &model).expect("a write");
        let run = measure::median(measure::dta(&format!("check {options}")).arg(&path), Duration::from_secs(60));
        let exit = run.code.map_or("none".to_owned(), |code| code.to_string());
        println!("| {name} | {} | {exit} | {run} |", model.len());
    }
}
