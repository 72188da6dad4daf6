//! From a stored zone back to the very steps that lead to a part of it.

use super::cursor::Cursor;
use super::dbm::{Difference, Zone};
use super::federation::Federation;
use super::leap::Leap;
use super::machine::Trouble;
use super::program::Clock;
use super::search::Space;
use super::step::{Label, Link, Relation, State, Step};
use super::store::ZoneId;
use crate::budget::Budget;

/// A step, and what must hold of the clocks after it.
#[derive(Clone, Debug)]
pub struct Leg {
    pub relation: Relation,
    pub aim: Vec<Difference<Clock>>,
}

/// The bounds of a zone, on the clocks that it has positions for.
pub fn aim_at(state: State) -> Vec<Difference<Clock>> {
    let clocks = &state.ceilings.clocks;
    state.zone.differences().map(|it| Difference::new(clocks[it.plus], clocks[it.minus], it.bound)).collect()
}

/// Picks a part of the zone at the cursor.
pub type Pick<'p> = dyn FnMut(&mut Cursor) -> Result<Federation, Trouble> + 'p;

/// Steps from the start, and the very points that they lead to.
pub struct Path {
    pub legs: Vec<Leg>,
    pub end: Zone,
}

impl Space {
    /// Steps from the start to what `pick` chooses of a zone. `None` if only widening has put that there.
    pub fn path_to(&self, id: ZoneId, pick: &mut Pick, budget: &Budget) -> Result<Option<Path>, Trouble> {
        let earlier =
            |id: &ZoneId| Some(self.origins[id.0 as usize]).filter(|it| it.label != Label::Start).map(|it| it.parent);
        let origins = Vec::from_iter(std::iter::successors(Some(id), earlier).map(|id| self.origins[id.0 as usize]));
        let (mut cursor, mut leap, mut stages) =
            (Cursor::new(self.context(budget)), Leap::new(&self.program), Vec::new());
        // Zones that were outdone are no longer stored, so all are found again.
        for origin in origins.into_iter().rev() {
            let mut found = Vec::new();
            leap.take(&mut cursor, origin.label, &mut |state, _| {
                found.push((state.control.to_vec(), state.zone.clone()));
                Ok(())
            })?;
            let (control, zone) = found.swap_remove(origin.ordinal as usize);
            stages.push(ways(&mut cursor, origin.label, &control)?);
            cursor.move_to(&control);
            cursor.zone = zone;
        }
        let targets = pick(&mut cursor)?;
        Ok(targets.zones().iter().find_map(|target| {
            let (mut zone, mut legs) = (target.clone(), Vec::<&(Relation, Link)>::new());
            for ways in stages.iter().rev() {
                let back = |way: &Way| way.iter().rev().try_fold(zone.clone(), |zone, (_, link)| link.before(&zone));
                let (way, before): (&Way, Zone) = ways.iter().find_map(|way| Some((way, back(way)?)))?;
                legs.extend(way.iter().rev());
                zone = before;
            }
            let end = legs.iter().rev().try_fold(zone, |zone, (_, link)| link.after(&zone))?.meet(target)?;
            let mut legs = Vec::from_iter(
                legs.iter().rev().map(|(relation, _)| Leg { relation: relation.clone(), aim: Vec::new() }),
            );
            legs.last_mut()?.aim = aim_at(State { zone: target, ..cursor.state() });
            Some(Path { legs, end })
        }))
    }
}

/// A step, and perhaps a delay after it.
type Way = Vec<(Relation, Link)>;

fn ways(cursor: &mut Cursor, label: Label, control: &[u64]) -> Result<Vec<Way>, Trouble> {
    let (context, mut ways) = (cursor.context, Vec::new());
    let mut delay = Step::new(context.program);
    cursor.successors(label, &mut |step, from, cells| {
        let (first, middle) = (step.way(from), step.target(from));
        delay.begin(Label::Delay, context.program);
        while label != Label::Delay && delay.next(middle, cells, context)? {
            ways.push(vec![first.clone(), delay.way(middle)]);
        }
        ways.push(vec![first]);
        Ok(())
    })?;
    ways.retain(|way: &Way| way.last().is_some_and(|(relation, _)| *relation.control == *control));
    Ok(ways)
}
