//! `dta timelock`

use clap::Args;
use serde_json::Value as Json;

use super::options::{LimitOptions, ModelOptions};
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::lint::Thoroughness;
use crate::report::text::Detail;
use crate::report::text::timelock::Timelocks;
use crate::rule::progress::Check;
use crate::timelock::Finding;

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
    pub limits: LimitOptions,
}

impl Timelock {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        let unknown = |check: Check| (check.name(), serde_json::json!({ "verdict": "unknown", "trace": [] }));
        console.field("checks", Json::from_iter(Check::ALL.map(unknown)));
        console.if_cut_short("It is not known whether time can stop.\n".to_owned(), Exit::Unknown);
        let verifier = self.model.verifier(Thoroughness::Prove, limits, console)?;
        let findings = verifier.timelocks(limits);
        let report = Timelocks { model: &verifier.model, fts: &verifier.fts };
        if console.wants_json() {
            console.field("checks", report.json(&findings));
        } else {
            console.show(&report.document(&findings, if self.explain { Detail::Full } else { Detail::Brief }));
        }
        let exits = findings.checks.iter().filter(|(check, _)| check.stops_time()).map(|(_, finding)| match finding {
            Finding::Absent(_) => Exit::Success,
            Finding::Found(_) => Exit::Violated,
            Finding::Unknown(_) => Exit::Unknown,
        });
        Ok(exits.max().unwrap_or(Exit::Success))
    }
}
