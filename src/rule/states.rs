//! The proof by states. A set of zones proves a goal if it covers the initial states, covers every successor of each of
//! its zones, and has no state that breaks the goal.
//!
//! To cover is to simulate. Each step confirms that it respects the ceilings which the simulation rests on, so neither
//! they nor the search that found the zones are trusted.

use super::part::Part;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::check::{Settings, in_parallel};
use crate::budget::Budget;
use crate::logic::Expr;
use crate::model::{AutomatonId, Fts};
use crate::solver::Unknown;
use crate::states::zones::{ControlId, Cursor, Label, Space, Trouble};

/// Control states that a thread takes at a time.
const BATCH: usize = 512;

/// That no reachable state breaks a goal. Only this file makes one.
#[derive(Clone, Debug)]
pub struct Closed {
    pub zones: usize,
    pub control_states: usize,
    /// The automata that the zones speak of, if the others were hidden.
    pub automata: Option<BTreeSet<AutomatonId>>,
    /// How many members of a family change places, so that a zone stands for each of its permutations.
    pub interchangeable: Option<usize>,
    _checked: (),
}

/// Confirms that no reachable state of `fts` satisfies `bad`, which is the first question of the program in `space`.
pub fn check_states(fts: &Fts, bad: &Expr, space: &Space, settings: &Settings) -> Result<Closed, Unknown> {
    let program = &space.program;
    if !program.is_for(fts, bad) {
        return Err(refusal("are for another question").into());
    }
    settings.limits.announce(format!("checking {} zones", space.store.zone_count()));
    covers_successors(&mut Cursor::new(space.context(&settings.limits.budget())), Label::Start, space)?;
    let (count, next) = (space.store.controls().len(), AtomicUsize::new(0));
    let work = || {
        let budget = settings.limits.budget();
        let starts =
            std::iter::repeat_with(|| next.fetch_add(BATCH, Ordering::Relaxed)).take_while(|start| *start < count);
        check_each(starts.flat_map(|start| start..count.min(start + BATCH)), space, &budget)
    };
    in_parallel(settings.jobs.get().min(count / BATCH), work).into_iter().collect::<Result<(), Trouble>>()?;
    let interchangeable = program.orbits.as_ref().map(|it| it.size());
    Ok(Closed { zones: space.store.zone_count(), control_states: count, automata: None, interchangeable, _checked: () })
}

/// The same for the whole that `part` is of.
pub fn check_part(part: &Part, bad: &Expr, space: &Space, settings: &Settings) -> Result<Closed, Unknown> {
    let variables = &part.fts().variables;
    let watched = part.fts().monitors.iter().flat_map(|monitor| monitor.triggers());
    if watched.chain([bad]).flat_map(Expr::free_variables).any(|var| variables.iter().all(|it| it.var != var)) {
        return Err(refusal("are for another question").into());
    }
    let automata = Some(variables.iter().filter_map(|it| it.owner).collect());
    Ok(Closed { automata, ..check_states(part.fts(), bad, space, settings)? })
}

fn check_each(controls: impl Iterator<Item = usize>, space: &Space, budget: &Budget) -> Result<(), Trouble> {
    let (mut cursor, mut actions) = (Cursor::new(space.context(budget)), Vec::new());
    for control in controls.map(|number| ControlId(number as u32)) {
        cursor.move_to(space.store.control(control));
        cursor.candidates(&mut actions);
        for zone in space.store.zones_of(control) {
            space.store.load(zone, &mut cursor.zone);
            if !cursor.answer(&space.program.questions[0])?.is_empty() {
                return Err(refusal("hold a state that breaks the goal"));
            }
            let mut labels = actions.iter().copied().map(Label::Action).chain([Label::Delay]);
            labels.try_for_each(|label| covers_successors(&mut cursor, label, space))?;
        }
    }
    Ok(())
}

fn covers_successors(cursor: &mut Cursor, label: Label, space: &Space) -> Result<(), Trouble> {
    let (store, algebra) = (&space.store, cursor.algebra());
    cursor.successors(label, &mut |step, from, _| {
        let successor = step.target(from);
        let zones = || store.find(successor.control).into_iter().flat_map(|control| store.zones_of(control));
        let is_covered = |zone| zones().any(|id| store.covers(id, crate::states::zones::State { zone, ..successor }));
        if is_covered(successor.zone) {
            return Ok(());
        }
        // The search may have stored it in pieces.
        let pieces = space.abstraction.split(successor.zone, successor.zone.clone(), successor.ceilings);
        let whole = algebra.gather(pieces.iter().filter(|piece| is_covered(piece)).cloned())?;
        algebra
            .includes(&whole, &successor.zone.clone().into())?
            .then_some(())
            .ok_or_else(|| refusal("lack a successor"))
    })
}

fn refusal(why: &str) -> Trouble {
    Trouble::Unknown(Unknown::Undecidable(format!("the zones that were found {why}")))
}
