//! `dta ws1s`

use std::path::PathBuf;

use clap::{ArgAction, Args, ValueHint};

use super::options::LimitOptions;
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::export::automaton::Layout;
use crate::report::text::ws1s as report;
use crate::solver::automata::Options;
use crate::ws1s::{self, DontCare, Problem, Stopped};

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

    /// Print the minimal automaton as Graphviz source, and no verdict
    #[arg(long)]
    dot: bool,
    #[command(flatten)]
    mona: MonaOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

/// MONA's own options, for the programs that call it.
#[derive(Args)]
#[command(next_help_heading = "As in MONA", args_override_self = true)]
struct MonaOptions {
    /// Print the whole automaton before the verdict
    #[arg(short = 'w', conflicts_with = "dot")]
    whole: bool,
    /// -xw: print only the automaton, in MONA's external format
    #[arg(short = 'x', value_name = "w", value_parser = ["w"], hide_possible_values = true, conflicts_with = "dot")]
    external: Option<String>,
    /// -gw: print only the automaton, as MONA's Graphviz source
    #[arg(short = 'g', value_name = "w", value_parser = ["w", "s", "c"], hide_possible_values = true, conflicts_with = "dot")]
    graphviz: Vec<String>,
    /// Make the printed automaton's don't-care states rejecting
    #[arg(short = 'u')]
    unrestrict: bool,
    /// Print no verdict and no examples
    #[arg(short = 'n')]
    no_analysis: bool,
    /// No effect, like -t -s -i -d -e -f -c -r -p and -oN: the output is always that of `mona -q`
    #[arg(short = 'q', long, short_aliases = ['t', 's', 'i', 'd', 'e', 'f', 'c', 'r', 'p'], action = ArgAction::Count)]
    quiet: u8,
    #[arg(short = 'o', hide = true, value_parser = ["0", "1", "2", "3"])]
    optimisation: Vec<String>,
}

impl MonaOptions {
    fn layout(&self) -> Option<Layout> {
        let graphviz = self.graphviz.iter().any(|what| what == "w").then_some(Layout::Graphviz);
        self.external.as_ref().map(|_| Layout::External).or(graphviz).or(self.whole.then_some(Layout::Whole))
    }
}

impl Ws1s {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        let layout = self.mona.layout();
        let decides = !self.dot && !self.mona.no_analysis && layout.is_none_or(|layout| layout == Layout::Whole);
        if decides {
            report::undecided().into_iter().for_each(|(name, value)| console.field(name, value));
            console.if_cut_short("Formula is unknown\n".to_owned(), Exit::Unknown);
        }
        let file = console.sources.read(&self.file)?;
        let program = ws1s::load(&mut console.sources, file)?;
        let budget = limits.budget();
        limits.announce("building the automaton");
        let mut problem = Problem::new(&program, Options::default(), &budget)?;
        let (mut stops, titles) = (Vec::new(), problem.titles());
        if self.dot {
            stops.extend(problem.graph().map(|graph| console.deliver(&report::dot(&graph))).err());
        }
        let dont_care = if self.mona.unrestrict { DontCare::Reject } else { DontCare::Keep };
        let mut automaton = |question| {
            let text = layout.map(|layout| {
                layout.text(&problem.automaton(question, dont_care)?, &budget).map_err(|why| Stopped { why, at: None })
            });
            text.and_then(|text| text.map_err(|stopped| stops.push(stopped)).ok()).unwrap_or_default()
        };
        let automata: Vec<String> = (0..titles.len()).map(&mut automaton).collect();
        let answers = if decides { problem.decide() } else { Vec::new() };
        stops.extend(answers.iter().filter_map(|answer| answer.stopped));
        let text = report::text(&titles, layout, &automata, &answers);
        if layout.is_some() {
            console.deliver(&text)
        } else {
            console.print(&text)
        }
        console.if_cut_short(String::new(), Exit::Unknown);
        if decides {
            report::fields(&answers).into_iter().for_each(|(name, value)| console.field(name, value));
        }
        stops.dedup_by_key(|stopped| stopped.why);
        stops.iter().for_each(|&stopped| console.diagnose(report::stopped(stopped)));
        Ok(if stops.is_empty() { Exit::Success } else { Exit::Unknown })
    }
}
