//! The sizes that a verdict is about.

use serde_json::{Value as Json, json};

use crate::logic::Expr;
use crate::model::Size;
use crate::report::Goal;
use crate::report::text::Document;
use crate::report::text::words::{join, list, quote};
use crate::verify::{Extent, Verdict};

const MOST_LISTED: usize = 20;

impl<'a> Goal<'a> {
    fn extent(self) -> Option<&'a Extent> {
        self.outcome.sized.as_ref().map(|it| &it.1)
    }

    fn only_size(self) -> Option<Size> {
        self.loaded.sizes.as_ref()?.only()
    }

    /// The end of the headline.
    pub(super) fn for_which_sizes(self) -> String {
        let each = self.loaded.sizes.iter().flat_map(|sizes| sizes.ranges()).map(|(name, range)| match range {
            Some((low, high)) if low == high => format!("{name} = {low}"),
            Some((low, high)) => format!("every {name} in {low}..{high}"),
            None => format!("every {name}"),
        });
        match self.extent() {
            Some(Extent::Every) => format!(" for {}", join(each, " and ")),
            Some(Extent::Each(sizes)) => format!(" at {}", listed(sizes)),
            Some(Extent::At(size)) => format!(" at {size}"),
            Some(Extent::Open(_)) | None => String::new(),
        }
    }

    pub(super) fn tell_sizes(self, document: &mut Document) {
        let sentence = match self.extent() {
            Some(Extent::Every) if self.only_size().is_some() => {
                "Each premise is stated once, about an arbitrary member.".to_owned()
            }
            Some(Extent::Every) => {
                let is_about_sizes =
                    |it: &&Expr| it.free_variables().iter().all(|var| self.fts().sizes().any(|size| size == var));
                let condition = Expr::and(self.fts().assumption.conjuncts().iter().filter(is_about_sizes).cloned());
                let condition =
                    if condition.as_bool().is_some() { String::new() } else { format!(" with {}", quote(&condition)) };
                format!("Each premise is stated once, about an arbitrary member, and holds at each size{condition}.")
            }
            Some(Extent::Each(_)) => "Each size was proved on its own. This is the proof of the last.".to_owned(),
            Some(Extent::At(size)) if self.outcome.verdict == Verdict::Unproved && self.only_size().is_none() => {
                format!("The proof must hold for every size. {size} is the least at which a premise was found to fail.")
            }
            Some(Extent::Open(sizes)) if !sizes.is_empty() => {
                format!("It is proved at {}. That says nothing of other sizes.", listed(sizes))
            }
            _ => return,
        };
        document.paragraph(sentence);
    }

    /// Whether a file could hold its proof. One size's lemmas are not another's.
    pub(super) fn has_one_proof(self) -> bool {
        !matches!(self.extent(), Some(Extent::Each(_)))
    }

    /// The field `sizes` of a result.
    pub fn sizes_as_json(self) -> Option<Json> {
        let all = |sizes: &[Size]| Json::from_iter(sizes.iter().map(|size| json!(size.0)));
        Some(match self.extent()? {
            Extent::Every => {
                self.only_size().map_or(json!({ "every": true }), |size| json!({ "every": false, "at": size.0 }))
            }
            Extent::Each(sizes) => json!({ "every": true, "proved": all(sizes) }),
            Extent::At(size) => json!({ "every": false, "at": size.0 }),
            Extent::Open(sizes) => json!({ "every": false, "proved": all(sizes) }),
        })
    }
}

/// As `N = 1 to 6` if that is what they are.
fn listed(sizes: &[Size]) -> String {
    let values = Vec::from_iter(sizes.iter().flat_map(|size| size.0.values().copied()));
    match &values[..] {
        [first, .., last] if values.len() == sizes.len() && (*first..=*last).eq(values.iter().copied()) => {
            format!("{} to {last}", sizes[0])
        }
        _ => list(
            sizes.iter().map(|size| if size.0.len() > 1 { format!("({size})") } else { size.to_string() }),
            MOST_LISTED,
        ),
    }
}
