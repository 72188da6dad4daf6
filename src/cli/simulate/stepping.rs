//! Stepping by hand. A person at a terminal may try again after a slip, but a script stops at its first.

use std::io::{IsTerminal, stdin};

use super::Simulation;
use crate::cli::Console;
use crate::logic::Expr;
use crate::logic::Rational;
use crate::model::TimeKind;
use crate::model::{AssertionKind, TransitionId};
use crate::report::Document;
use crate::report::text::words::names;
use crate::solver::Unknown;
use crate::source::Diagnostic;
use crate::states::simulate::Passage;

pub const COMMANDS: &str = "  list                   the enabled actions, and what stops time
  take ACTION [where F]  an action, by number or name; F picks among its next states
  wait [N]               let N pass (in dense time also 1/4), or else time until something changes
  random [N]             make N random steps
  back [N]               take back N moves
  restart [where F]      start again, in an initial state that satisfies F
  state                  the value of every variable
  run                    the timeline so far
  help, quit";

const VERBS: [&str; 10] = ["list", "take", "wait", "random", "back", "restart", "state", "run", "help", "quit"];

/// Of the actions that one name fits.
const MOST_EXPLAINED: usize = 4;

enum Trouble {
    Slip(Vec<Diagnostic>),
    Unknown(Unknown),
}

impl From<Unknown> for Trouble {
    fn from(unknown: Unknown) -> Trouble {
        Trouble::Unknown(unknown)
    }
}

fn slip(message: impl Into<String>) -> Trouble {
    Trouble::Slip(vec![Diagnostic::error(message)])
}

impl Simulation<'_> {
    pub(super) fn step_by_hand(&mut self, console: &mut Console) -> Result<(), Unknown> {
        let at_terminal = stdin().is_terminal();
        console.print(if at_terminal { "Type `help` for the commands.\n" } else { "" });
        let mut document = Document::default();
        self.narrator(console).state(&mut document, self.simulator.state());
        self.outlook(console, document)?;
        let mut lines = stdin().lines();
        while console.is_open() {
            console.print(if at_terminal { "> " } else { "" });
            let Some(line) = lines.next() else { break };
            let line = line.unwrap_or_else(|_| char::REPLACEMENT_CHARACTER.to_string());
            let line = line.trim_start_matches('\u{feff}').trim();
            match line {
                "quit" | "q" | "exit" => break,
                _ if line.is_empty() || line.starts_with('#') || line.starts_with("//") => continue,
                _ if !at_terminal => console.print(&format!("> {line}\n")),
                _ => {}
            }
            match self.obey(line, console) {
                Ok(()) => {}
                Err(Trouble::Unknown(unknown)) => return Err(unknown),
                Err(Trouble::Slip(errors)) if at_terminal => errors.iter().for_each(|error| console.complain(error)),
                Err(Trouble::Slip(errors)) => {
                    errors.into_iter().for_each(|error| console.diagnose(error));
                    break;
                }
            }
        }
        Ok(())
    }

    fn obey(&mut self, line: &str, console: &mut Console) -> Result<(), Trouble> {
        let (line, wish) = line.split_once(" where ").map_or((line, None), |(line, wish)| (line, Some(wish)));
        let (verb, argument) = line.split_once(' ').map_or((line, ""), |(verb, argument)| (verb, argument.trim()));
        if wish.is_some() && VERBS.contains(&verb) && !["take", "restart"].contains(&verb) {
            return Err(slip("only `take` and `restart` have a `where`"));
        }
        let wish = self.wish(wish, console)?;
        let (mut document, made) = (Document::default(), self.simulator.moves().steps.len());
        match verb {
            "help" | "?" | "state" | "run" => {
                self.look(verb, console);
                return Ok(());
            }
            "list" => {}
            "take" => self.take(argument, &wish, console)?,
            "wait" => self.wait(argument, &mut document)?,
            "random" => _ = self.wander(number(argument)?)?,
            "back" => self.back(number(argument)?)?,
            "restart" if self.simulator.restart(&wish)? => {
                self.narrator(console).state(&mut document, self.simulator.state());
            }
            "restart" => return Err(slip("no initial state satisfies that")),
            _ if verb.parse::<usize>().is_ok() || !self.called(line).is_empty() => self.take(line, &wish, console)?,
            _ => {
                let error = Diagnostic::error(format!("`{verb}` is neither a command nor an action"));
                return Err(Trouble::Slip(vec![error.suggest(verb, VERBS).note("`help` lists the commands")]));
            }
        }
        self.narrator(console).moves(&mut document, self.simulator.moves(), made);
        Ok(self.outlook(console, document)?)
    }

    fn look(&self, verb: &str, console: &mut Console) {
        let mut document = Document::default();
        match verb {
            "state" => self.narrator(console).state(&mut document, self.simulator.state()),
            "run" => self.narrator(console).run(&mut document, &self.simulator.run()),
            _ => console.print(&format!("{COMMANDS}\n")),
        }
        console.show(&document);
    }

    /// Shows `document`, followed by what is broken and what can happen next.
    fn outlook(&self, console: &mut Console, mut document: Document) -> Result<(), Unknown> {
        let (narrator, state) = (self.narrator(console), self.simulator.state());
        self.simulator.broken()?.iter().for_each(|assertion| narrator.broken(&mut document, assertion, state));
        narrator.choices(&mut document, &self.simulator.choices()?, state);
        console.show(&document);
        Ok(())
    }

    fn wish(&self, text: Option<&str>, console: &mut Console) -> Result<Expr, Trouble> {
        let Some(text) = text else { return Ok(Expr::bool(true)) };
        let parsed = self.model.parse_assertion(&mut console.sources, "where", AssertionKind::Lemma, text);
        parsed.map(|assertion| assertion.formula).map_err(Trouble::Slip)
    }

    /// The actions with this label, with or without its index, or this full name. Spaces and a `!` or `?` do not count.
    fn called(&self, name: &str) -> Vec<TransitionId> {
        let squeezed = name.replace([' ', '!', '?'], "");
        let matches = |id: &TransitionId| {
            let action = self.fts.transition(*id);
            let full = action.name.replace(' ', "");
            let before = |sign| full.split(sign).next().unwrap_or_default();
            !action.is_tick() && [&action.label, before('('), before('#'), &full].contains(&squeezed.as_str())
        };
        self.fts.transition_ids().filter(matches).collect()
    }

    fn take(&mut self, name: &str, wish: &Expr, console: &Console) -> Result<(), Trouble> {
        let choices = self.simulator.choices()?;
        let enabled = &choices.enabled;
        let meant = match name.parse::<usize>() {
            Ok(number) => number.checked_sub(1).and_then(|index| enabled.get(index)).into_iter().copied().collect(),
            Err(_) => self.called(name),
        };
        let possible: Vec<TransitionId> = meant.iter().copied().filter(|id| enabled.contains(id)).collect();
        match possible[..] {
            [action] if self.simulator.take(action, wish)? => Ok(()),
            [_] => Err(slip("no next state of that action satisfies the `where`")),
            [] if meant.is_empty() => {
                Err(slip(format!("`take {name}` names no action: give a number or a name from `list`")))
            }
            [] => {
                let (narrator, state) = (self.narrator(console), self.simulator.state());
                let mut error = Diagnostic::error(format!("`{name}` is not enabled now"));
                let (told, rest) = meant.split_at(meant.len().min(MOST_EXPLAINED));
                error.notes.extend(told.iter().map(|id| narrator.obstacle(*id, &choices, state)));
                error.notes.extend((!rest.is_empty()).then(|| format!("and {} more of that name", rest.len())));
                Err(Trouble::Slip(vec![error]))
            }
            _ => {
                Err(slip(format!("`{name}` fits {}", names(possible.iter().map(|id| &self.fts.transition(*id).name)))))
            }
        }
    }

    fn wait(&mut self, argument: &str, document: &mut Document) -> Result<(), Trouble> {
        let is_dense = self.fts.time_kind() == TimeKind::Dense;
        let delay = fraction(argument).filter(|delay| is_dense && *delay > Rational::ZERO);
        let ticks = match self.simulator.choices()?.passage {
            Passage::Stopped => return Err(slip("time cannot pass now: `list` says what stops it")),
            Passage::ChangesAfter(ticks) if argument.is_empty() => ticks,
            _ => delay.map_or_else(|| number::<i64>(argument).map(Rational::from), Ok)?,
        };
        let passed = self.simulator.wait(ticks)?;
        if passed < ticks {
            document.paragraph(format!("The wait ends after {passed} of {ticks}."));
        }
        Ok(())
    }

    fn back(&mut self, moves: usize) -> Result<(), Trouble> {
        let taken_back = (0..moves).take_while(|_| self.simulator.back()).count();
        if taken_back == 0 { Err(slip("there is no move to take back")) } else { Ok(()) }
    }
}

/// `1/4` or `0.25`
fn fraction(text: &str) -> Option<Rational> {
    let Some((whole, decimals)) = text.split_once('.') else { return text.parse().ok() };
    Some(Rational::new([whole, decimals].concat().parse().ok()?, 10_i64.checked_pow(decimals.len().try_into().ok()?)?))
}

/// 1 if it is left out.
fn number<N: TryFrom<u64>>(argument: &str) -> Result<N, Trouble> {
    let parsed = if argument.is_empty() { Some(1) } else { argument.parse().ok().filter(|number| *number > 0) };
    parsed
        .and_then(|number| N::try_from(number).ok())
        .ok_or_else(|| slip(format!("`{argument}` is not a positive number of a usable size")))
}
