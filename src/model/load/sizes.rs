//! A file in which ranges depend on parameters: its model for every size, and its instances.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::Model;
use crate::model::elaborate::elaborate;
use crate::model::origin::{Dimension, Origin, Refusal, Sizing};
use crate::model::{Definition, Purpose};
use crate::source::Diagnostic;

/// From this size on, a small instance stands in for the least one where that will do.
pub const LARGE: i64 = 16;
const SMALL: i64 = 3;
/// Choices of sizes that are looked at, be they allowed or not.
const MOST_CHOICES: usize = 200;

/// A value for each parameter that ranges depend on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size(pub BTreeMap<String, i64>);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(|(name, value)| format!("{name} = {value}"))).join(", "))
    }
}

pub enum NoInstance {
    /// A `where` rules the size out.
    Outside,
    Refused(Diagnostic),
}

#[derive(Debug)]
pub struct Sizes {
    /// With the reason if the file has a form that cannot be stated for every size.
    pub general: Result<Arc<Model>, Diagnostic>,
    /// That of the model which has these.
    pub own: Size,
    dimensions: Vec<Dimension>,
    origin: Origin,
    samples: Mutex<BTreeMap<Size, Arc<Model>>>,
}

/// The model of `origin`. If ranges depend on parameters, it is the least instance, or a small one.
pub(super) fn load(origin: Origin) -> Result<Model, Vec<Diagnostic>> {
    let mut dimensions = if origin.program.foreign.is_some() { origin.ranged() } else { Vec::new() };
    loop {
        let (own, refusal) = match first_instance(&origin, &dimensions) {
            (_, Ok(model)) if dimensions.is_empty() => return Ok(model),
            (own, Ok(model)) => {
                let sizes = Sizes::new(origin, dimensions, own);
                if model.is_a_sample() && sizes.general.is_err() {
                    return model.at_least_size();
                }
                return Ok(Model { sizes: Some(Arc::new(sizes)), ..model });
            }
            (own, Err(refusal)) => (own, refusal),
        };
        let mut more = if refusal.wanted.is_empty() { origin.ranged() } else { refusal.wanted };
        more.retain(|new| dimensions.iter().all(|known| known.name != new.name));
        if !more.is_empty() {
            if let Some(empty) = more.iter().find(|it| it.high.is_some() && it.high < it.low) {
                return Err(vec![Diagnostic::error(format!(
                    "no value of `{}` is both in its range and allowed by its `where`",
                    empty.name
                ))]);
            }
            dimensions.extend(more);
        } else if origin.definitions.purpose == Purpose::Proof && !dimensions.is_empty() {
            let mut plain = origin;
            plain.definitions.purpose = Purpose::Any;
            return load(plain);
        } else {
            let place = if refusal.is_outside { "nor does it allow any size up to" } else { "this is at" };
            let at_size =
                |error: Diagnostic| if own.0.is_empty() { error } else { error.note(format!("{place} {own}")) };
            return Err(refusal.diagnostics.into_iter().map(at_size).collect());
        }
    }
}

fn first_instance(origin: &Origin, dimensions: &[Dimension]) -> (Size, Result<Model, Refusal>) {
    let made = |size: Size, sizing: fn(_) -> Sizing| {
        (size.clone(), elaborate(Origin { sizing: sizing(size.0), ..origin.clone() }))
    };
    if origin.definitions.purpose == Purpose::Proof && dimensions.iter().any(|it| it.is_a_size && it.low >= Some(LARGE))
    {
        return made(small(dimensions, SMALL), Sizing::Sample);
    }
    let mut instances = choices(dimensions).map(|size| made(size, Sizing::Admitted)).peekable();
    loop {
        let instance = instances.next().expect("there is a least choice");
        if !matches!(&instance.1, Err(refusal) if refusal.is_outside) || instances.peek().is_none() {
            return instance;
        }
    }
}

/// The least sums first.
fn choices(dimensions: &[Dimension]) -> impl Iterator<Item = Size> + '_ {
    let mut open =
        std::collections::BTreeSet::from([(0, Vec::from_iter(dimensions.iter().map(|it| it.low.unwrap_or(0))))]);
    let all = std::iter::from_fn(move || {
        let (steps, values) = open.pop_first()?;
        for nth in (0..values.len()).filter(|nth| values[*nth] < dimensions[*nth].high.unwrap_or(i64::MAX)) {
            let mut next = values.clone();
            next[nth] += 1;
            open.insert((steps + 1, next));
        }
        Some(Size(dimensions.iter().map(|it| it.name.clone()).zip(values).collect()))
    });
    all.take(MOST_CHOICES)
}

/// About `members` for each size, and no two alike, so that a number tells which it stands for.
fn small(dimensions: &[Dimension], members: i64) -> Size {
    let value = |(nth, it): (i64, &Dimension)| match it.low.unwrap_or(0) {
        low if !it.is_a_size => low,
        LARGE.. => members + nth,
        low => (low.max(SMALL) + members - SMALL + nth).min(it.high.unwrap_or(i64::MAX)),
    };
    Size(dimensions.iter().map(|it| it.name.clone()).zip((0..).zip(dimensions).map(value)).collect())
}

impl Sizes {
    fn new(origin: Origin, dimensions: Vec<Dimension>, own: Size) -> Sizes {
        let pinned =
            dimensions.iter().filter_map(|it| Some((it.name.clone(), Definition::Range(it.low?, Some(it.high?)))));
        let open = Origin {
            definitions: origin.definitions.clone().with_values(pinned),
            sizing: Sizing::General(dimensions.iter().map(|it| it.name.clone()).collect()),
            ..origin.clone()
        };
        let general = match origin.program.foreign {
            Some(_) => Err(Diagnostic::error("an Uppaal or TChecker model is read at one size at a time")),
            None => elaborate(open).map(Arc::new).map_err(first_error),
        };
        Sizes { general, own, dimensions, origin, samples: Mutex::default() }
    }

    /// The sizes to try, the least first. A `where` may still rule one out.
    pub fn choices(&self) -> impl Iterator<Item = Size> + '_ {
        choices(&self.dimensions)
    }

    /// Whether [`Sizes::choices`] has all there are.
    pub fn are_few(&self) -> bool {
        self.dimensions.iter().all(|it| it.low.and(it.high).is_some()) && self.choices().count() < MOST_CHOICES
    }

    /// The size, if there is only one.
    pub fn only(&self) -> Option<Size> {
        self.choices().next().filter(|_| self.dimensions.iter().all(|it| it.low.is_some() && it.low == it.high))
    }

    /// Whether `size` lies within the ranges. A `where` may still rule it out.
    pub fn may_have(&self, size: &Size) -> bool {
        self.dimensions.iter().all(|it| {
            size.0
                .get(&it.name)
                .is_some_and(|value| it.low <= Some(*value) && it.high.is_none_or(|high| *value <= high))
        })
    }

    /// Each name, with its least and its greatest value if it has both.
    pub fn ranges(&self) -> impl Iterator<Item = (&str, Option<(i64, i64)>)> {
        self.dimensions.iter().map(|it| (it.name.as_str(), it.low.zip(it.high)))
    }

    pub fn instance(&self, size: &Size) -> Result<Arc<Model>, NoInstance> {
        self.made(Sizing::Admitted(size.0.clone()))
    }

    /// The automata of an instance, without its goals, which may be far larger.
    pub fn network(&self, size: &Size) -> Result<Arc<Model>, NoInstance> {
        self.made(Sizing::Bare(size.0.clone()))
    }

    fn made(&self, sizing: Sizing) -> Result<Arc<Model>, NoInstance> {
        let made = elaborate(Origin { sizing, ..self.origin.clone() });
        made.map(Arc::new)
            .map_err(|it| if it.is_outside { NoInstance::Outside } else { NoInstance::Refused(first_error(it)) })
    }

    /// An instance with about that many `members` to learn from. It need not be one that a proof is about.
    pub fn sample(&self, members: i64) -> Option<(Size, Arc<Model>)> {
        let (size, mut known) =
            (small(&self.dimensions, members), self.samples.lock().unwrap_or_else(PoisonError::into_inner));
        if !known.contains_key(&size) {
            let made = elaborate(Origin { sizing: Sizing::Sample(size.0.clone()), ..self.origin.clone() });
            known.insert(size.clone(), Arc::new(made.ok()?));
        }
        Some((size.clone(), known[&size].clone()))
    }
}

fn first_error(refusal: Refusal) -> Diagnostic {
    let mut errors = refusal.diagnostics.into_iter().filter(|it| it.severity == crate::source::Severity::Error);
    errors.next().expect("a refusal has an error")
}
