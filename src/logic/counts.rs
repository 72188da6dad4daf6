//! Finds the `count` that a sum of `if F then 1 else 0` was written out from, so that it can be printed as one.

use super::{Expr, Kind};

/// Each condition is printed once more for every sum around it, so large ones are left alone.
const LARGEST_CONDITION: u64 = 200;

/// The conditions that `sum` counts, from left to right, if it does nothing else.
pub(super) fn counted(sum: &Expr) -> Option<Vec<&Expr>> {
    let (mut pending, mut conditions) = (vec![matches!(sum.kind(), Kind::Add(..)).then_some(sum)?], Vec::new());
    while let Some(term) = pending.pop() {
        match term.kind() {
            Kind::Add(left, right) => pending.extend([left, right]),
            Kind::If(condition, one, zero) if (one.as_int(), zero.as_int()) == (Some(1), Some(0)) => {
                conditions.push(Some(condition).filter(|it| it.size() <= LARGEST_CONDITION)?);
            }
            _ => return None,
        }
    }
    conditions.reverse();
    Some(conditions)
}

/// The text of a `count`, if the texts of its conditions differ only in an index that goes up by 1.
pub(super) fn as_count(mut texts: impl Iterator<Item = String>) -> Option<String> {
    let (first, second) = (texts.next()?, texts.next()?);
    let (pattern, next) = (tokens(&first), tokens(&second));
    let varying = Vec::from_iter((0..pattern.len()).filter(|nth| next.get(*nth) != Some(&pattern[*nth])));
    let index = varying.iter().find(|nth| **nth > 0 && pattern[**nth - 1].ends_with('['))?;
    let start: i64 = pattern[*index].parse().ok()?;
    let instance = |value: &str| -> String {
        (0..pattern.len()).map(|nth| if varying.contains(&nth) { value } else { pattern[nth] }).collect()
    };
    let mut end = start - 1;
    for text in [first.clone(), second.clone()].into_iter().chain(texts) {
        end = end.checked_add(1).filter(|value| instance(&value.to_string()) == text)?;
    }
    let name = ["i", "j", "k", "n"].into_iter().find(|name| !pattern.contains(name))?;
    Some(format!("count {name} in {start}..{end}: {}", instance(name)))
}

/// Words and numbers, and what stands between them.
fn tokens(text: &str) -> Vec<&str> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let pieces = text.as_bytes().chunk_by(|a, b| is_letter(a) == is_letter(b));
    pieces.map(|piece| std::str::from_utf8(piece).expect("it is cut beside ASCII")).collect()
}
