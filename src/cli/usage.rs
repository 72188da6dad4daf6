//! Help with using the command line itself: the overview, bad usage and shell completions.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::console::Format;
use super::progress::Progress;
use super::{Arguments, Console, Exit};
use crate::report::text::words::join;
use crate::source::Diagnostic;

pub const OVERVIEW: &str = "\
Examples:
  dta prove stream.dta                   prove every invariant, with the proofs in the file
  dta prove fischer.dta --infer -D N=4   find the missing lemmas, for four processes
  dta simulate fischer.dta --step        try the model by hand
  dta help prove                         all the options of one command

Exit codes:
  0  every goal is proved
  1  a goal is violated: a run breaks it
  2  bad usage or bad input
  3  a goal is unproved: a premise fails, and no run is known to break the goal
  4  unknown: a limit was reached, or a formula cannot be decided";

/// Prints what clap has to say: help, the version, or a complaint, which under `--json` goes into a document.
pub fn report(error: &clap::Error) -> Exit {
    if error.use_stderr() && std::env::args_os().any(|argument| argument == "--json") {
        let text = error.to_string();
        let complaint = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        let mut console = Console::new(Format::Json, Progress::default());
        let exit = console.refuse(Diagnostic::error(join(complaint.split_whitespace(), " ")).into());
        return console.finish(exit);
    }
    // Nobody is left to tell if help cannot be printed.
    let _ = error.print();
    if error.use_stderr() { Exit::BadInput } else { Exit::Success }
}

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(dta completions bash)
  dta completions fish > ~/.config/fish/completions/dta.fish")]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(&self, console: &mut Console) -> Exit {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "dta", &mut script);
        console.deliver(&String::from_utf8_lossy(&script));
        Exit::Success
    }
}
