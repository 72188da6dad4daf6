//! Limits on the input, each well above real use. Past one, the input is refused. docs/language.md lists them.

/// Bytes in one file.
pub const FILE_BYTES: usize = 16 << 20;
/// Words, numbers and signs in one file. Each takes a few hundred bytes while its item is parsed.
pub const TOKENS: usize = 1_000_000;
/// Bytes in one name.
pub const NAME_BYTES: usize = 500;
/// Files that include one another in a chain.
pub const INCLUDE_DEPTH: usize = 64;
/// Brackets, and operators that wait for their operand, around one place of a formula.
pub const NESTING: usize = 1_000;
/// Levels of one formula once its predicates are expanded.
pub const EXPANDED_DEPTH: usize = 4_000;
/// Operators and operands of a whole model once predicates, families and quantifiers over ranges are expanded.
pub const EXPANDED_SIZE: u64 = 5_000_000;
/// Symbols that the code of an Uppaal or TChecker model comes to, each counted in every expression that it is part of.
pub const IMPORTED_SIZE: u64 = 50_000_000;
/// Members of one family of automata or of actions, of one dimension of an array, or of a queue.
pub const FAMILY_MEMBERS: u64 = 10_000;
/// Variables, actions and other declarations in all the members of all families.
pub const DECLARATIONS: usize = 200_000;
/// Parameters of one predicate.
pub const PARAMETERS: usize = 1_000;
/// Values of one enumeration.
pub const ENUMERATION_VALUES: usize = 10_000;
/// Statements of one action, once its loops are unrolled.
pub const STATEMENTS: usize = 10_000;
/// Actions of the product.
pub const TRANSITIONS: usize = 200_000;
/// Errors reported in one run.
pub const ERRORS: usize = 20;
/// Warnings reported by one stage.
pub const WARNINGS: usize = 100;
