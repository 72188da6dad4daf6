//! `dta ws1s`

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::options::LimitOptions;
use super::{Console, Exit, Refusal};
use crate::report::text::ws1s as report;
use crate::solver::automata::Options;
use crate::ws1s::{self, Problem};

/// Decide a formula in MONA's language (ws1s or m2l-str)
#[derive(Args)]
#[command(after_help = "\
Examples:
  dta ws1s adder.mona
  echo 'var1 x; var2 S; x + 2 in S;' | dta ws1s - --json
  dta ws1s adder.mona --dot | dot -Tsvg > adder.svg")]
pub struct Ws1s {
    /// The `.mona` file, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Accepted for scripts that call `mona -q`; the output is always that
    #[arg(short, long)]
    quiet: bool,
    /// Print the minimal automaton as Graphviz source, and no verdict
    #[arg(long)]
    dot: bool,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Ws1s {
    pub fn run(&self, console: &mut Console) -> Result<Exit, Refusal> {
        let file = console.sources.read(&self.file)?;
        let program = ws1s::load(&mut console.sources, file)?;
        let budget = self.limits.start().budget();
        let mut problem = Problem::new(&program, Options::default(), &budget)?;
        let stops: Vec<_> = if self.dot {
            problem.graph().map(|graph| console.deliver(&report::dot(&graph))).err().into_iter().collect()
        } else {
            let answers = problem.decide();
            console.print(&report::text(&answers));
            report::fields(&answers).into_iter().for_each(|(name, value)| console.field(name, value));
            answers.iter().filter_map(|answer| answer.stopped).collect()
        };
        stops.iter().for_each(|&stopped| console.diagnose(report::stopped(stopped)));
        Ok(if stops.is_empty() { Exit::Success } else { Exit::Unknown })
    }
}
