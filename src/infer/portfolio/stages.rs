//! The learners, from the one whose lemmas read best to the one that can say most.

use crate::budget::{Budget, Work};
use crate::infer::lemmas::{Family, Induction, InitialClaim, Learner, Reached, Shape};
use crate::model::Model;
use crate::solver::Unknown;
use crate::states::system::System;

/// The best stage that is still open gets this many times a round's work.
const LEADING_SHARE: u64 = 4;
/// A search that may soon be cut short must still have time to shorten its proof.
const PRUNE_WORK: Work = Work::millis(600);

struct Stage<'a> {
    /// One without members stands for lemmas about single automata.
    families: Vec<Family>,
    shape: Shape,
    learner: Option<Learner<'a>>,
    /// Why it cannot succeed, once that is known.
    end: Option<String>,
}

pub struct Stages<'a> {
    model: &'a Model,
    system: &'a System<'a>,
    stages: Vec<Stage<'a>>,
    /// The learners have the zones, and so will never be told more.
    is_final: bool,
}

impl<'a> Stages<'a> {
    pub fn new(model: &'a Model, system: &'a System<'a>, extent: Extent) -> Stages<'a> {
        let (all, is_an_instance) = (Family::all(&model.network, system), model.network.is_an_instance);
        let mixed: Vec<Family> = all.first().cloned().into_iter().chain([Family::default()]).collect();
        let is_fixed = |family: &Family| family.range.chars().all(|it| !it.is_alphabetic());
        let mut alike =
            if is_an_instance { Family::apart(&all, is_fixed) } else { Vec::from_iter(all.first().cloned()) };
        alike.retain(|family| !family.is_watched_unequally(system));
        let mut kinds = Vec::from_iter((extent == Extent::Rates).then(|| (vec![Family::default()], Shape::Rates)));
        // On a small ring all members are neighbours, and lemmas that ignore that seem to hold.
        if !alike.is_empty() && !alike.iter().any(|it| it.is_a_ring && (is_an_instance || it.size() > 3)) {
            kinds.push((alike.clone(), Shape::Short));
        }
        if alike.iter().any(|it| is_an_instance || it.seems_ordered(system)) {
            let shapes = [Shape::Short].into_iter().chain(is_an_instance.then_some(Shape::Cases));
            kinds.extend(shapes.map(|shape| (alike.iter().map(Family::ordered).collect(), shape)));
        }
        // Lemmas about single members say nothing of other sizes.
        if !model.is_a_sample() || alike.is_empty() {
            kinds.extend([Shape::Short, Shape::Cases].map(|shape| (mixed.clone(), shape)));
        }
        let kinds = kinds.into_iter().take(if extent == Extent::AllStages { usize::MAX } else { 1 });
        let stages = kinds.map(|(families, shape)| Stage { families, shape, learner: None, end: None }).collect();
        Stages { model, system, stages, is_final: false }
    }

    /// Gives work to the best stage that is open, and with `to_all` to the others too.
    pub fn advance(
        &mut self,
        given: &[InitialClaim],
        reached: &Reached,
        work: Work,
        to_all: bool,
        budget: &Budget,
    ) -> Option<Induction> {
        budget.limits().announce("searching for lemmas");
        // With more reached states, a fresh start goes astray less often. It does not help where the shape falls short.
        if !std::mem::replace(&mut self.is_final, matches!(reached, Reached::Zones(_))) {
            self.stages.iter_mut().filter(|stage| stage.end.is_none()).for_each(|stage| stage.learner = None);
        }
        let mut is_leading = true;
        // A rate shows only at the very ends of the reached states.
        let has_zones = !matches!(reached, Reached::Samples(_, None));
        for stage in self.stages.iter_mut().filter(|it| it.end.is_none() && (has_zones || it.shape != Shape::Rates)) {
            let share = if is_leading { work.0 * LEADING_SHARE } else { work.0 / 2 };
            match budget.within(Work(share), || stage.run(self.system, given, reached, budget)) {
                Ok(true) => {
                    let budget = &budget.limits().budget();
                    return budget
                        .within(PRUNE_WORK.max(work), || Some(stage.learner.as_mut()?.proof(self.model, budget)));
                }
                Ok(false) => stage.end = Some("none rules out a step that breaks the assertion".to_owned()),
                Err(Unknown::Undecidable(why)) => stage.end = Some(why),
                Err(Unknown::Stopped(..)) if to_all => is_leading = false,
                Err(Unknown::Stopped(..)) => break,
            }
        }
        None
    }

    pub fn are_exhausted(&self) -> bool {
        self.stages.iter().all(|stage| stage.end.is_some())
    }

    /// The best learner that has run.
    pub fn first(&mut self) -> Option<&mut Learner<'a>> {
        self.stages.iter_mut().find_map(|stage| stage.learner.as_mut())
    }

    /// A sentence on each stage that has run.
    pub fn account(&self) -> Vec<String> {
        let account = |stage: &Stage| {
            let kind = match (stage.shape, &stage.families[..]) {
                (Shape::Short, [family]) if family.is_ordered => {
                    format!("short lemmas about every `{}` and its index", family.name)
                }
                (Shape::Short, [family]) if family.size() > 0 => {
                    format!("short lemmas about every `{}` alike", family.name)
                }
                (Shape::Short, _) => "short lemmas".to_owned(),
                (Shape::Rates, _) => "lemmas that set time against counters".to_owned(),
                (Shape::Cases, _) => "lemmas by cases".to_owned(),
            };
            format!("{kind}: {}", stage.end.as_deref().unwrap_or("each needed further ones, until the work ran out"))
        };
        self.stages.iter().filter(|stage| stage.learner.is_some()).map(account).collect()
    }
}

impl<'a> Stage<'a> {
    fn run(
        &mut self,
        system: &'a System<'a>,
        given: &[InitialClaim],
        reached: &Reached,
        budget: &Budget,
    ) -> Result<bool, Unknown> {
        match &mut self.learner {
            Some(learner) => learner.run(budget),
            none => none.insert(Learner::new(system, given, &self.families, reached, self.shape, budget)?).run(budget),
        }
    }
}

/// How far to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    FirstStage,
    AllStages,
    /// Only the stage that sets time against counters.
    Rates,
}
