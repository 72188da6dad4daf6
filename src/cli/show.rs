//! `dta show`

use super::options::Solver;
use crate::source::{Diagnostic, Severity};
use crate::verify::Verifier;
use clap::{Args, ValueEnum};

use super::options::{GoalOptions, LimitOptions, ModelOptions};
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::report::text::proof::obligations;
use crate::report::text::stages::Stage;
use crate::report::{Document, diagram};

/// Print one stage of the way from a network to its proof obligations
#[derive(Args)]
#[command(after_help = "\
Examples:
  dta show stream.dta --stage product
  dta show stream.dta --stage obligations --invariant latency
  dta show stream.dta --dot | dot -Tsvg > stream.svg")]
pub struct Show {
    #[command(flatten)]
    model: ModelOptions,
    /// The stage to print [default: network, or obligations if a goal is given]
    #[arg(long, value_enum)]
    stage: Option<Shown>,
    /// Print diagrams of the network and of each automaton, as Graphviz source
    #[arg(long)]
    dot: bool,
    #[command(flatten)]
    goals: GoalOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Shown {
    /// The automata, with constants, predicates and families expanded
    Network,
    /// Their composition into one automaton
    Product,
    /// The product, with its deadlines moved into the precondition of TICK
    DeadlineFree,
    /// The transition system that proofs are about: an initial condition and transitions
    Fts,
    /// The premises P1 to P3 for each goal
    Obligations,
}

impl Show {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        let default = if self.goals.are_given() && !self.dot { Shown::Obligations } else { Shown::Network };
        let shown = self.stage.unwrap_or(default);
        if self.dot && shown != Shown::Network {
            return Err(Diagnostic::error("--dot draws the network, and no other stage").into());
        }
        let model = self.model.load(console)?;
        self.goals.refuse_temporal(&model)?;
        // A goal that does not exist is a slip whatever the stage.
        let goals = match shown {
            Shown::Obligations => self.goals.require(&model, console)?,
            _ => self.goals.select(&model, console)?,
        };
        limits.announce("writing the stage out");
        let general = model.sizes.as_ref().and_then(|sizes| sizes.general.clone().ok());
        if let Some(sizes) = model.sizes.as_ref().filter(|_| general.is_none() || self.dot) {
            console.diagnose(Diagnostic::new(Severity::Note, format!("this is the model at {}", sizes.own)));
        }
        let staged = general.as_deref().unwrap_or(&model);
        let document = match shown {
            Shown::Network if self.dot => {
                let automata = diagram::automata(&model.network).into_iter().map(|(_, diagram)| diagram);
                let diagrams: Vec<_> = std::iter::once(diagram::network(&model.network)).chain(automata).collect();
                console.deliver(&diagram::dot(&diagrams));
                return Ok(Exit::Success);
            }
            Shown::Network => Stage::Network.of(staged),
            Shown::Product => Stage::Product.of(staged),
            Shown::DeadlineFree => Stage::DeadlineFree.of(staged),
            Shown::Fts => Stage::Fts.of(staged),
            Shown::Obligations => {
                let verifier = Verifier { fts: model.fts(), model, warnings: Vec::new() };
                let attempts = super::options::obligations(
                    &verifier,
                    &goals,
                    &self.limits.settings(Solver::Auto, limits),
                    console,
                );
                attempts.iter().map(obligations::list).collect::<Document>()
            }
        };
        console.deliver_document(&document);
        Ok(Exit::Success)
    }
}
