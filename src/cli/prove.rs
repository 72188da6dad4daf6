//! `dta prove`

mod outputs;

use super::options::checked;
use crate::model::Purpose;
use clap::Args;
use serde_json::Value as Json;

use super::options::{GoalOptions, LimitOptions, ModelOptions, Solver};
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::lint::Thoroughness;
use crate::report::text::proof::{explain, summary};
use crate::report::{Goal, json};
use crate::verify::{Dependencies, Effort, Request};
use outputs::OutputOptions;

/// Prove a model's invariants and properties by the invariance rule
#[derive(Args)]
#[command(after_help = "\
Examples:
  dta prove stream.dta --invariant latency          one goal, with the proof in the file
  dta prove fischer.dta -D WAIT=3                   other constants: a run breaks the goal
  dta prove fischer.dta --assert 'owner <= N'       a goal from the command line
  dta prove csmacd.dta --infer --save proof.dta     find the lemmas, and keep them
  dta prove stream.dta --explain --html proof.html  every step, as text and as a web page")]
pub struct Prove {
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    goals: GoalOptions,
    /// Search for the missing lemmas, or for a run that breaks the goal
    #[arg(long)]
    infer: bool,
    /// Walk through the proof, one obligation at a time
    #[arg(long)]
    explain: bool,
    /// What decides the obligations
    #[arg(long, value_enum, default_value = "auto")]
    solver: Solver,
    #[command(flatten)]
    outputs: OutputOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

impl Prove {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        console.field("results", Json::Array(Vec::new()));
        let mut model = self.model.read(Purpose::Proof, console)?;
        // A goal may name a member that the small instance lacks.
        if model.is_a_sample() && !self.goals.can_be_stated(&model, &console.sources) {
            model = model.at_least_size()?;
        }
        let verifier = checked(model, Thoroughness::Prove, limits, console)?;
        let goals = self.goals.require(&verifier.model, console)?;
        let outputs = self.outputs.prepare(&self.model, &console.sources)?;
        let request = Request {
            effort: if self.infer { Effort::Infer } else { Effort::Hints },
            dependencies: if self.explain || outputs.show_needs() { Dependencies::Find } else { Dependencies::Skip },
            settings: self.limits.settings(self.solver, limits),
        };
        let untried = |done: usize| goals[done..].iter().map(|goal| format!("{}: unknown\n", goal.name)).collect();
        console.field("results", goals.iter().map(|goal| json::untried(&goal.name)).collect::<Json>());
        console.if_cut_short(untried(0), Exit::Unknown);
        let (sources, model) = (&console.sources.clone(), &verifier.model);
        let (mut outcomes, mut exit) = (Vec::new(), Exit::Success);
        for (position, outcome) in verifier.prove(&goals, &request).enumerate() {
            limits.announce("writing the report");
            self.report(Goal::new(sources, model, &outcome), position, console);
            exit = exit.max(outcome.answer().into());
            console.if_cut_short(untried(position + 1), exit);
            outcomes.push(outcome);
        }
        let goals: Vec<Goal> = outcomes.iter().map(|outcome| Goal::new(sources, model, outcome)).collect();
        for warning in goals.iter().flat_map(|goal| goal.warnings()) {
            if !console.diagnostics().contains(&warning) {
                console.diagnose(warning);
            }
        }
        console.print(&summary(&goals));
        outputs.write(console, &goals, limits);
        Ok(exit)
    }

    fn report(&self, goal: Goal, position: usize, console: &mut Console) {
        if console.wants_json() {
            return console.element("results", position, json::result(goal));
        }
        console.print(if position == 0 { "" } else { "\n" });
        console.show(&if self.explain { explain::walk_through(goal) } else { goal.report() });
    }
}
