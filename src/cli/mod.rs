//! The command line. Each command has a file with its options and a `run` that returns how it ended.

mod check;
mod console;
mod exit;
mod export;
mod options;
mod output_file;
mod overwrite;
mod pitl;
mod progress;
mod prove;
mod show;
mod simulate;
mod supervisor;
mod timelock;
mod usage;
mod ws1s;

use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::budget::Limits;
use console::{Console, Format};
use exit::{Exit, Refusal};
use progress::Progress;

/// A deductive verifier for timed automata
#[derive(Parser)]
#[command(name = "dta", version, max_term_width = 100, after_help = usage::OVERVIEW)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON document, with the diagnostics in it
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    Prove(prove::Prove),
    Check(check::Check),
    Show(show::Show),
    Simulate(simulate::Simulate),
    Timelock(timelock::Timelock),
    Export(export::Export),
    Pitl(pitl::Pitl),
    Ws1s(ws1s::Ws1s),
    Completions(usage::Completions),
}

impl Command {
    fn limits(&self) -> Limits {
        match self {
            Command::Prove(prove::Prove { limits, .. })
            | Command::Check(check::Check { limits, .. })
            | Command::Show(show::Show { limits, .. })
            | Command::Simulate(simulate::Simulate { limits, .. })
            | Command::Timelock(timelock::Timelock { limits, .. })
            | Command::Export(export::Export { limits, .. })
            | Command::Pitl(pitl::Pitl { limits, .. })
            | Command::Ws1s(ws1s::Ws1s { limits, .. }) => limits.start(),
            Command::Completions(_) => Limits::default(),
        }
    }

    /// While it waits for its user, Ctrl-C should simply end it, and nothing is in progress.
    fn is_interactive(&self) -> bool {
        matches!(self, Command::Simulate(simulate) if simulate.step)
    }

    fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        match self {
            Command::Prove(command) => command.run(console, limits),
            Command::Check(command) => command.run(console, limits),
            Command::Show(command) => command.run(console, limits),
            Command::Simulate(command) => command.run(console, limits),
            Command::Timelock(command) => command.run(console, limits),
            Command::Export(command) => command.run(console, limits),
            Command::Pitl(command) => command.run(console, limits),
            Command::Ws1s(command) => command.run(console, limits),
            Command::Completions(command) => Ok(command.run(console)),
        }
    }
}

/// Runs the command that the process was started with. Under the name `mona` that is always `ws1s`.
pub fn main() -> ExitCode {
    let mut words: Vec<_> = std::env::args_os().collect();
    if words.first().is_some_and(|program| Path::new(program).file_stem() == Some("mona".as_ref())) {
        words.splice(..1, ["dta".into(), "ws1s".into()]);
    }
    Arguments::try_parse_from(words).map_or_else(|error| usage::report(&error), run).code().into()
}

fn run(Arguments { command, json }: Arguments) -> Exit {
    let (limits, mut progress) = (command.limits(), Progress::default());
    if !command.is_interactive() {
        supervisor::catch_interrupts(&limits);
        progress = Progress::on_terminal();
    }
    limits.announce("reading the input");
    let console = Console::new(if json { Format::Json } else { Format::Text }, progress.clone());
    supervisor::supervise(&limits, &console, &progress, || {
        let mut console = console.clone();
        let exit = command.run(&mut console, &limits).unwrap_or_else(|refusal| console.refuse(refusal));
        limits.announce("printing the result");
        console.finish(exit)
    })
}
