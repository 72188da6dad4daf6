//! `dta prove`

mod outputs;

use clap::Args;
use serde_json::Value as Json;

use crate::lint::Thoroughness;
use crate::report::{Goal, json, text};
use crate::report::text::proof::LemmaNames;
use crate::report::text::proof::explain::{self, Needs};
use crate::report::text::timelock::Timelocks;
use crate::rule::Attempt;
use crate::timelock;
use crate::verify::{self, Effort, Verdict};
use outputs::OutputOptions;
use super::{Console, Exit, Refusal};
use super::options::{GoalOptions, LimitOptions, ModelOptions, Solver, lint};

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
    limits: LimitOptions,
}

impl Prove {
    pub fn run(&self, console: &mut Console) -> Result<Exit, Refusal> {
        let model = self.model.load(console)?;
        let goals = self.goals.require(&model, console)?;
        let outputs = self.outputs.prepare(&self.model, &console.sources)?;
        let settings = self.limits.settings(self.solver);
        let (fts, sources) = (model.fts(), console.sources.clone());
        lint(&model, &fts, Thoroughness::Prove, &settings, console)?;
        let effort = if self.infer { Effort::Infer } else { Effort::Hints };
        let mut names = LemmaNames::default();
        let mut results = Vec::new();
        let attempts = goals.iter().map(|goal| Attempt::new(&model, &fts, goal));
        for mut outcome in verify::prove_each(&model, attempts, effort, &settings) {
            names.reconcile(&model, &mut outcome);
            let wanted = self.explain || outputs.show_needs();
            let needs = wanted.then(|| Needs::of(&outcome, &settings.limits.budget())).flatten();
            if !console.wants_json() {
                let goal = Goal { sources: &sources, model: &model, outcome: &outcome, needs: needs.as_ref() };
                console.print(if results.is_empty() { "" } else { "\n" });
                console.show(&if self.explain { explain::walk_through(goal) } else { goal.report() });
            }
            if outcome.verdict == Verdict::Proved
                && let Some(premise) = verify::vacuous_premise(&outcome.attempt, &settings.limits.budget())
            {
                console.diagnose(text::proof::vacuity(&outcome.attempt.goal, &premise));
            }
            results.push((outcome, needs));
        }
        if results.iter().any(|(outcome, _)| outcome.verdict == Verdict::Proved)
            && let Some((check, witness)) = timelock::probe(&fts, &settings.limits.budget())
        {
            console.diagnose(Timelocks { model: &model, fts: &fts }.warning(check, &witness));
        }
        let goals = results.iter().map(|(outcome, needs)| Goal {
            sources: &sources,
            model: &model,
            outcome,
            needs: needs.as_ref(),
        });
        let goals: Vec<Goal> = goals.collect();
        if console.wants_json() {
            console.field("results", goals.iter().map(|goal| json::result(*goal)).collect::<Json>());
        }
        console.print(&text::proof::summary(&goals));
        outputs.write(console, &goals);
        Ok(goals.iter().map(|goal| Exit::from(goal.outcome.verdict)).max().unwrap_or(Exit::Success))
    }
}
