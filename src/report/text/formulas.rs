//! The formulas of the pipeline as they are shown: tidied, and with each queue's slots put together again.

use std::collections::BTreeMap;

use super::words::{as_conjunct, join};
use crate::logic::{Aspect, Comparison, Expr, Frame, Kind, Var};

/// Recognising a change takes time in the square of the capacity.
const LARGEST_QUEUE: usize = 200;

pub fn readable(formula: &Expr) -> String {
    conjuncts(formula).join(" & ")
}

/// There is at least one.
pub fn conjuncts(formula: &Expr) -> Vec<String> {
    let formula = formula.tidied();
    let parts @ [_, _, ..] = formula.conjuncts() else { return vec![formula.to_string()] };
    let mut slots: BTreeMap<Var, BTreeMap<&Var, (usize, Expr)>> = BTreeMap::new();
    for (nth, (slot, value)) in parts.iter().enumerate().filter_map(|(nth, part)| Some((nth, equation(part)?))) {
        if let Some((len, _)) = slot.place_in_queue() {
            slots.entry(len).or_default().insert(slot, (nth, value));
        }
    }
    let mut texts = Vec::from_iter(parts.iter().map(|part| Some(as_conjunct(part))));
    for (nth, (len, length)) in parts.iter().enumerate().filter_map(|(nth, part)| Some((nth, equation(part)?))) {
        let Some(own) = slots.remove(len) else { continue };
        let values = Vec::from_iter(own.iter().map(|(slot, (_, value))| (*slot, value)));
        if let Some(term) = (Queue { len, length, slots: values }).term() {
            let prime = if len.frame() == Frame::NEXT { "'" } else { "" };
            texts[nth] = Some(format!("{}{prime} = {term}", len.name()));
            own.values().for_each(|(nth, _)| texts[*nth] = None);
        }
    }
    texts.into_iter().flatten().collect()
}

/// The variable that `conjunct` gives a value, and that value.
fn equation(conjunct: &Expr) -> Option<(&Var, Expr)> {
    match conjunct.kind() {
        Kind::Var(var) => Some((var, Expr::bool(true))),
        Kind::Not(var) => Some((var.as_var()?, Expr::bool(false))),
        Kind::Compare(Comparison::Eq, var, value) | Kind::Iff(var, value) => Some((var.as_var()?, value.clone())),
        _ => None,
    }
}

/// What a conjunction says of one queue.
struct Queue<'a> {
    len: &'a Var,
    length: Expr,
    slots: Vec<(&'a Var, &'a Expr)>,
}

impl Queue<'_> {
    fn term(&self) -> Option<String> {
        matches!(self.slots[0].0.aspect(), Aspect::Slot(_, capacity) if capacity as usize == self.slots.len())
            .then_some(())?;
        if self.length.as_int().is_some() {
            return Some(format!("[{}]", join(self.contents(Expr::clone)?, ", ")));
        }
        (self.len.frame() == Frame::NEXT && self.slots.len() <= LARGEST_QUEUE).then_some(())?;
        let name = self.len.name();
        [(0, name.to_owned()), (1, format!("tail({name})"))].into_iter().find_map(|(dropped, rest)| {
            match [0, 1].into_iter().find_map(|count| self.appended(dropped, count))?.as_slice() {
                [value] => Some(format!("push({rest}, {value})")),
                _ => Some(rest),
            }
        })
    }

    /// The `count` values that follow the old ones but the first `dropped`, if they are the same at every old length.
    fn appended(&self, dropped: usize, count: usize) -> Option<Vec<Expr>> {
        let capacity = self.slots.len();
        let mut found: Option<Vec<Expr>> = None;
        for before in dropped..=capacity.min(capacity + dropped - count) {
            let contents = self.contents(|it| it.replace(&self.len.unprimed(), &Expr::int(before as i64)))?;
            let kept = Vec::from_iter(self.slots[dropped..before].iter().map(|(slot, _)| Expr::from(&slot.unprimed())));
            let new = contents.strip_prefix(kept.as_slice()).filter(|new| new.len() == count)?;
            (found.get_or_insert_with(|| new.to_vec()) == new).then_some(())?;
        }
        found
    }

    /// The values up to the length, if that is constant under `fixed` and the other slots are blank.
    fn contents(&self, fixed: impl Fn(&Expr) -> Expr) -> Option<Vec<Expr>> {
        let (held, blank) = self.slots.split_at_checked(fixed(&self.length).as_int()?.try_into().ok()?)?;
        let is_blank = |(slot, value): &(&Var, &Expr)| fixed(value).as_value() == Some(slot.ty().least());
        blank.iter().all(is_blank).then(|| held.iter().map(|(_, value)| fixed(value)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::models::load;

    #[test]
    fn a_queue_changes_as_a_whole() {
        for (element, value) in [("1..5", "n"), ("bool", "p"), ("{U, V}", "V")] {
            for term in ["[]", "[@, @]", "tail(q)", "push(q, @)", "push(tail(q), @)"].map(|it| it.replace('@', value)) {
                let variables = format!("var n: 1..5  var p: bool  var q: queue 3 of {element}");
                let fts = load(&format!("{variables}  automaton A {{ action a {{ do: q := {term} }} }}")).fts();
                let shown = conjuncts(&fts.transitions[0].effect);
                assert_eq!(Vec::from_iter(shown.iter().filter(|it| it.contains("q'"))), [&format!("q' = {term}")]);
            }
        }
    }
}
