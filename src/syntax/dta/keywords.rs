//! The words of the language, for the messages about them.

pub const ITEM_WORDS: [&str; 13] = [
    "include",
    "const",
    "param",
    "type",
    "var",
    "init",
    "pred",
    "automaton",
    "action",
    "invariant",
    "lemma",
    "property",
    "proof",
];
pub const CLAUSE_WORDS: [&str; 3] = ["prec", "deadline", "eff"];
/// Those that come between the parts of an item or of an `if`.
pub const LINK_WORDS: [&str; 11] =
    ["with", "where", "using", "from", "leadsto", "within", "keeps", "for", "unless", "then", "else"];
pub const FORMULA_WORDS: [&str; 16] = [
    "true", "false", "if", "all1", "ex1", "all2", "ex2", "in", "notin", "sub", "union", "inter", "div", "mod", "min",
    "max",
];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    ITEM_WORDS.into_iter().chain(CLAUSE_WORDS).chain(LINK_WORDS).chain(FORMULA_WORDS)
}
