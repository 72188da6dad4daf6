//! The command line. Each command has a file with its options and a `run` that returns how it ended.

mod check;
mod console;
mod exit;
mod export;
mod options;
mod output_file;
mod progress;
mod prove;
mod show;
mod simulate;
mod timelock;
mod usage;
mod ws1s;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::budget::on_large_stack;
use console::Console;
use exit::{Exit, Refusal};

/// A deductive verifier for Discrete Timed Automata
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
    Ws1s(ws1s::Ws1s),
    Completions(usage::Completions),
}

impl Command {
    fn run(&self, console: &mut Console) -> Result<Exit, Refusal> {
        match self {
            Command::Prove(command) => command.run(console),
            Command::Check(command) => command.run(console),
            Command::Show(command) => command.run(console),
            Command::Simulate(command) => command.run(console),
            Command::Timelock(command) => command.run(console),
            Command::Export(command) => command.run(console),
            Command::Ws1s(command) => command.run(console),
            Command::Completions(command) => Ok(command.run(console)),
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    on_large_stack(run).into()
}

fn run() -> Exit {
    match Arguments::try_parse() {
        Ok(arguments) => {
            let mut console = Console::new(arguments.json);
            let result = arguments.command.run(&mut console);
            console.finish(result)
        }
        Err(error) => usage::report(&error),
    }
}
