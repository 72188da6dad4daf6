//! `dta pitl`

use clap::Args;
use serde_json::Value as Json;

use super::options::{FormulaOptions, LimitOptions};
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::pitl;
use crate::report::text::pitl as report;
use crate::source::Diagnostic;
use crate::syntax::pitl::{parse_file, parse_formula};

/// Decide a formula of interval temporal logic
#[derive(Args)]
#[command(after_help = "\
Examples:
  dta pitl handshake.pitl -D SLOW=5
  echo 'p ; q <=> q ; p' | dta pitl -")]
pub struct Pitl {
    #[command(flatten)]
    input: FormulaOptions,
    /// Print the translation to WS1S as a program for MONA, and no verdict
    #[arg(long)]
    mona: bool,
    #[command(flatten)]
    pub limits: LimitOptions,
}

impl Pitl {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        if !self.mona {
            console.field("verdict", "unknown");
            ["example", "counterexample"].into_iter().for_each(|name| console.field(name, Json::Null));
            console.if_cut_short("unknown: it was not decided\n".to_owned(), Exit::Unknown);
        }
        let (file, replacement) = self.input.read(console)?;
        let (items, replacement) = (
            parse_file(&console.sources, file)?,
            replacement.map(|it| parse_formula(&console.sources, it)).transpose()?,
        );
        let (problem, budget) = (pitl::expand(&items, replacement.as_ref(), &self.input.constants())?, limits.budget());
        limits.announce("building the automata");
        if self.mona {
            let program = pitl::program(&problem, &budget).map(|text| console.deliver(&text));
            let warn = |stop: &_| console.diagnose(Diagnostic::warning(format!("nothing was written: {stop}")));
            return Ok(program.inspect_err(warn).map_or(Exit::Unknown, |()| Exit::Success));
        }
        let answer = pitl::decide(&problem, &budget);
        report::json(&answer).into_iter().for_each(|(name, value)| console.field(name, value));
        console.show(&report::document(&answer));
        Ok(if report::verdict(&answer) == "unknown" { Exit::Unknown } else { Exit::Success })
    }
}
