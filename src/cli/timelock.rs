//! `dta timelock`

use clap::Args;

use crate::lint::Thoroughness;
use crate::report::text::timelock::Timelocks;
use crate::timelock::{Finding, analyse};
use super::{Console, Exit, Refusal};
use super::options::{LimitOptions, ModelOptions, Solver, lint};

/// Say whether time can stop, and look for Zeno runs and deadlocks
#[derive(Args)]
#[command(after_help = "\
Examples:
  dta timelock alarm.dta              time stops at 5:30, with the run and the deadline
  dta timelock stream.dta --explain   it cannot, with each step of the proof
  dta timelock zeno.dta -D ESCAPE=3 --json")]
pub struct Timelock {
    #[command(flatten)]
    model: ModelOptions,
    /// List the steps and the lemmas that each `absent` rests on
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Timelock {
    pub fn run(&self, console: &mut Console) -> Result<Exit, Refusal> {
        let model = self.model.load(console)?;
        let (fts, settings) = (model.fts(), self.limits.settings(Solver::Auto));
        lint(&model, &fts, Thoroughness::Prove, &settings, console)?;
        let findings = analyse(&model, &fts, &settings.limits);
        let report = Timelocks { model: &model, fts: &fts };
        if console.wants_json() {
            console.field("checks", report.json(&findings));
        } else {
            console.show(&report.document(&findings, self.explain));
        }
        let exits = findings.iter().filter(|(check, _)| check.stops_time()).map(|(_, finding)| match finding {
            Finding::Absent(_) => Exit::Success,
            Finding::Found(_) => Exit::Violated,
            Finding::Unknown(_) => Exit::Unknown,
        });
        Ok(exits.max().unwrap_or(Exit::Success))
    }
}
