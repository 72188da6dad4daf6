//! The words of the language, for the messages about them.

pub const ITEM_WORDS: [&str; 18] = [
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
    "fun",
    "broadcast",
    "location",
    "reachable",
    "bound",
];
pub const CLAUSE_WORDS: [&str; 4] = ["prec", "deadline", "eff", "do"];
/// Those that come between the parts of an item or of an `if`.
pub const LINK_WORDS: [&str; 27] = [
    "time",
    "dense",
    "discrete",
    "with",
    "where",
    "using",
    "by",
    "states",
    "due",
    "from",
    "leadsto",
    "within",
    "keeps",
    "for",
    "unless",
    "then",
    "else",
    "while",
    "urgent",
    "committed",
    "to",
    "any",
    "sup",
    "inf",
    "when",
    "queue",
    "of",
];
pub const FORMULA_WORDS: [&str; 18] = [
    "true", "false", "if", "all1", "ex1", "all2", "ex2", "in", "notin", "sub", "union", "inter", "div", "mod", "min",
    "max", "count", "sum",
];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    ITEM_WORDS.into_iter().chain(CLAUSE_WORDS).chain(LINK_WORDS).chain(FORMULA_WORDS)
}
