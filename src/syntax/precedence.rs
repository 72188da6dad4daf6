//! What both grammars need around pest's precedence parser: a bound on how deep it recurses, and on its trees.

use pest::RuleType;
use pest::iterators::Pair;

/// What an operator does to the recursion of the precedence parser.
pub(super) enum Recursion {
    /// It stays open to the end of the row, as a quantifier does.
    ToTheEnd,
    /// It is closed by the next connective at the latest.
    ToAConnective,
    Connective,
    None,
}

/// The most operators that are open at once in `row`, or the first at which they are more than `limit`.
pub(super) fn most_open<'a, 't, R: RuleType>(
    row: &'a [Pair<'t, R>],
    limit: usize,
    recursion: impl Fn(R) -> Recursion,
) -> Result<usize, &'a Pair<'t, R>> {
    let (mut lasting, mut passing) = (0, 0);
    row.iter().try_fold(0, |most, pair| {
        match recursion(pair.as_rule()) {
            Recursion::ToTheEnd => lasting += 1 + std::mem::take(&mut passing),
            Recursion::ToAConnective => passing += 1,
            Recursion::Connective => passing = 0,
            Recursion::None => {}
        }
        if lasting + passing > limit { Err(pair) } else { Ok(most.max(lasting + passing)) }
    })
}

/// A tree as it is being put together.
pub(super) struct Grouped<T, R> {
    pub tree: T,
    /// The levels of the tree, so that none outgrows the stack of those who walk it.
    pub height: usize,
    /// The infix operator at its top, unless it stands in parentheses.
    pub joined_by: Option<R>,
}

impl<T, R> Grouped<T, R> {
    pub fn new(tree: T, height: usize) -> Grouped<T, R> {
        Grouped { tree, height, joined_by: None }
    }
}
