//! `dta simulate`

mod stepping;

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::options::{GoalOptions, LimitOptions, ModelOptions};
use super::overwrite::{Contents, Overwrite};
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::export::itf;
use crate::model::{Assertion, Fts, Model, deadlock};
use crate::report::text::run::simulation::Narrator;
use crate::report::text::words::count;
use crate::report::{Document, Tone, json};
use crate::solver::Unknown;
use crate::source::Diagnostic;
use crate::states::simulate::Simulator;

/// Delays in a row are one step, so a run that only waits needs a bound of its own.
const MOST_DELAYS_IN_A_ROW: usize = 1000;

/// Run a model, at random or by hand, and check its assertions on the way
#[derive(Args)]
#[command(after_help = format!("\
Examples:
  dta simulate stream.dta --seed 7 --steps 40
  dta simulate fischer.dta --step
  printf 'take 1\\nwait 3\\n' | dta simulate fischer.dta --step

Commands under --step:
{}", stepping::COMMANDS))]
pub struct Simulate {
    #[command(flatten)]
    model: ModelOptions,
    /// Step by hand, with commands from standard input
    #[arg(long, visible_alias = "interactive", short = 'i')]
    pub step: bool,
    /// The same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The length of a random run, in actions and delays
    #[arg(long, value_name = "N", default_value_t = 20, conflicts_with = "step")]
    steps: usize,
    #[command(flatten)]
    goals: GoalOptions,
    /// Write the run in the Informal Trace Format
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    itf: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    pub limits: LimitOptions,
}

/// A simulator, and what is needed to talk about its run.
struct Simulation<'a> {
    model: &'a Model,
    fts: &'a Fts,
    assertions: &'a [Assertion],
    simulator: Simulator<'a>,
}

impl Simulate {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        if self.step && self.model.file == Path::new("-") {
            return Err(
                Diagnostic::error("--step reads commands from standard input, so the model needs a file").into()
            );
        }
        let model = self.model.load(console)?;
        let mut assertions = if self.goals.are_given() {
            self.goals.select(&model, console)?
        } else {
            model.stated().cloned().collect()
        };
        // One state does not tell whether it is a deadlock.
        assertions.retain(|assertion| assertion.is_claim() && !assertion.formula.mentions(&deadlock()));
        let itf =
            self.itf.as_ref().map(|path| self.overwrite.open(path, Contents::Other, &console.sources)).transpose()?;

        limits.announce("simulating");
        let (fts, budget) = (model.fts().with_monitors(&model.monitors()), limits.budget());
        let simulator = match Simulator::new(&fts, &model.monitors(), &assertions, self.seed, &budget) {
            Ok(simulator) => simulator.ok_or_else(|| Diagnostic::error("no state satisfies the initial condition"))?,
            Err(unknown) => return Ok(stopped(console, &unknown)),
        };
        let mut simulation = Simulation { model: &model, fts: &fts, assertions: &assertions, simulator };
        let ended = if self.step { simulation.step_by_hand(console) } else { self.at_random(&mut simulation, console) };
        let broken = ended.and_then(|()| simulation.simulator.broken());
        let run = simulation.simulator.run();
        console.field("seed", self.seed);
        console.field("broken", broken.iter().flatten().map(|assertion| assertion.name.as_str()).collect::<Vec<_>>());
        if console.wants_json() {
            console.field("trace", json::trace(&fts, &run));
        }
        if let Some(file) = itf {
            file.write(&format!(
                "{:#}\n",
                itf::trace(&fts, &run, &self.model.file.to_string_lossy(), "a simulated run")
            ))?;
        }
        Ok(match broken {
            Ok(broken) if broken.is_empty() => Exit::Success,
            Ok(_) => Exit::Violated,
            Err(unknown) => stopped(console, &unknown),
        })
    }

    fn at_random(&self, simulation: &mut Simulation, console: &mut Console) -> Result<(), Unknown> {
        let finished = simulation.wander(self.steps);
        let (run, state) = (simulation.simulator.run(), simulation.simulator.state());
        let mut document = Document::default();
        document.heading(
            format!("A random run of {}, with --seed {}", count(run.steps.len(), "step"), self.seed),
            Tone::Plain,
        );
        simulation.narrator(console).run(&mut document, &run);
        console.show(&document);
        let (finished, broken) = (finished?, simulation.simulator.broken()?);
        let (narrator, mut document) = (simulation.narrator(console), Document::default());
        if !finished && broken.is_empty() {
            narrator.dead_end(&mut document, &simulation.simulator.choices()?, state);
        }
        match broken.is_empty() {
            true => narrator.held(&mut document, simulation.assertions),
            false => broken.iter().for_each(|assertion| narrator.broken(&mut document, assertion, state)),
        }
        console.print("\n");
        console.show(&document);
        Ok(())
    }
}

impl Simulation<'_> {
    fn narrator<'n>(&'n self, console: &'n Console) -> Narrator<'n> {
        Narrator { sources: &console.sources, network: &self.model.network, fts: self.fts }
    }

    /// Makes `steps` random steps. It gives `false` if it ends sooner, at a broken assertion or a dead end.
    fn wander(&mut self, steps: usize) -> Result<bool, Unknown> {
        let (mut made, mut delays) = (0, 0);
        while made < steps && delays < MOST_DELAYS_IN_A_ROW {
            if !self.simulator.broken()?.is_empty() || !self.simulator.random_move()? {
                return Ok(false);
            }
            let waited = self.simulator.moves().steps.last().is_some_and(|step| step.is_delay());
            delays = if waited { delays + 1 } else { 0 };
            made += usize::from(delays <= 1);
        }
        Ok(true)
    }
}

fn stopped(console: &mut Console, unknown: &Unknown) -> Exit {
    console.diagnose(Diagnostic::warning(format!("the simulation stopped early: {unknown}")));
    Exit::Unknown
}
