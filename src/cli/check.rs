//! `dta check`

use clap::Args;

use super::options::{LimitOptions, ModelOptions};
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::lint::Thoroughness;
use crate::report::text::words::count;
use crate::source::{Diagnostic, Severity};

/// Report a model's errors and warnings, and prove nothing
#[derive(Args)]
#[command(after_help = "\
Examples:
  dta check stream.dta
  dta check fischer.dta -D N=8 --json")]
pub struct Check {
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

impl Check {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        let model = self.model.verifier(Thoroughness::Check, limits, console)?.model;
        if let Err(stop) = limits.budget().poll() {
            console.diagnose(Diagnostic::warning(format!("not every check was made: {stop}")));
            return Ok(Exit::Unknown);
        }
        let warnings = console.diagnostics().iter().filter(|one| one.severity == Severity::Warning).count();
        let automata = model.network.automata.len();
        console.print(&format!(
            "No errors and {}: {automata} {}, {}, {}.\n",
            if warnings == 0 { "no warnings".to_owned() } else { count(warnings, "warning") },
            if automata == 1 { "automaton" } else { "automata" },
            count(model.network.automata.iter().map(|automaton| automaton.actions.len()).sum(), "action"),
            count(model.goals().count(), "goal"),
        ));
        Ok(Exit::Success)
    }
}
