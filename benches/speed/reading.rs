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

fn row(name: &str, model: &str, options: &str) {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, model).expect("a write");
    let run = measure::median(measure::dta(&format!("check {options}")).arg(file.path()), Duration::from_secs(60));
    let exit = run.code.map_or("none".to_owned(), |code| code.to_string());
    println!("| {name} | {} | {exit} | {run} |", model.len());
}

pub fn run(_: &[String]) {
    println!("| `dta check` on | Bytes | Exit | Wall | CPU | Peak memory |\n| --- | --- | --- | --- | --- | --- |");
    row("Fischer, N = 1000000000", FISCHER, "-D N=1000000000");
    row("60 doubling predicates", &doubling(60), "");
    row("a million parentheses", &format!("init {}", "(".repeat(1_000_000)), "");
    row("a chain of a million `+`", &format!("init T = 0{}", "+1".repeat(1_000_000)), "");
    for count in [10, 100, 1_000, 10_000] {
        row(&format!("{count} automata"), &written_out(count), "");
    }
}
