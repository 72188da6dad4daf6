//! The syntax tree of a `.dta` file.

use std::sync::Arc;

use crate::logic::{Arithmetic, Comparison, Extreme, Quantifier, SetOperation};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// The word that it starts with.
    pub keyword: Name,
}

impl Item {
    /// The names that formulas can use after it.
    pub fn declared(&self) -> Vec<&Name> {
        match &self.kind {
            ItemKind::Parameters { names, .. } | ItemKind::Variables { names, .. } => {
                names.iter().map(|it| &it.name).collect()
            }
            ItemKind::Locations(locations) => locations.names.iter().collect(),
            ItemKind::Constant(name, _)
            | ItemKind::Type(name, _)
            | ItemKind::Automaton(Automaton { name, .. })
            | ItemKind::Property(Property { name, .. }) => vec![name],
            ItemKind::Predicate(predicate) => vec![&predicate.name],
            _ => Vec::new(),
        }
    }
}

#[derive(Debug)]
pub enum ItemKind {
    Timing(TimeKind),
    /// The path, and the values after `with`.
    Include(Name, Vec<(Name, Definition)>),
    Constant(Name, Formula),
    Parameters {
        names: Vec<Declarator>,
        ty: Type,
        constraint: Option<Formula>,
    },
    Type(Name, Type),
    Variables {
        names: Vec<Declarator>,
        ty: Type,
        value: Option<Formula>,
    },
    Init(Formula),
    Predicate(Arc<Predicate>),
    Broadcast(Vec<Name>),
    Automaton(Automaton),
    Locations(Locations),
    Action(Action),
    Invariant(Name, Formula),
    Lemma(Name, Formula),
    Reachable(Name, Formula),
    Property(Property),
    Bound(Name, Measure),
    Proof(Proof),
    /// The `where` of a variable in a listing.
    Restriction(Formula),
    /// The precondition of TICK in a listing.
    TickPrecondition(Formula),
}

#[derive(Clone, Debug)]
pub enum Type {
    /// Built in, or declared by a `type` item.
    Named(Name),
    Range(Range),
    Enumeration(Vec<Name>),
    /// Its capacity, and the type of its elements.
    Queue(Formula, Box<Type>),
}

/// The name of a variable, with an index for each dimension if it is an array.
#[derive(Debug)]
pub struct Declarator {
    pub name: Name,
    pub dimensions: Vec<Family>,
}

#[derive(Debug)]
pub struct Locations {
    pub names: Vec<Name>,
    pub invariant: Option<Formula>,
    pub urgency: Urgency,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    Ordinary,
    /// Time cannot pass.
    Urgent,
    /// Nor can any step happen in which no committed automaton takes part.
    Committed,
}

/// What a `bound` asks for.
#[derive(Debug)]
pub enum Measure {
    Extremum { extreme: Extreme, term: Formula, when: Option<Formula> },
    Response { trigger: Formula, response: Formula },
}

#[derive(Clone, Debug)]
pub struct Range {
    pub low: Formula,
    pub high: Formula,
}

impl Range {
    pub fn span(&self) -> Span {
        self.low.span.to(self.high.span)
    }
}

/// A `pred` or a `fun`.
#[derive(Debug)]
pub struct Predicate {
    pub is_function: bool,
    pub name: Name,
    pub formals: Vec<(Vec<Name>, Type)>,
    pub body: Formula,
}

/// `[index in domain]`
#[derive(Debug)]
pub struct Family {
    pub index: Name,
    pub domain: Type,
    /// Of the domain.
    pub span: Span,
}

#[derive(Debug)]
pub struct Automaton {
    pub name: Name,
    pub family: Option<Family>,
    pub items: Vec<Item>,
    /// As in a listing: what it declares is known everywhere, without `Name.` in front.
    pub has_bare_names: bool,
}

#[derive(Debug)]
pub struct Action {
    pub label: Name,
    pub indices: Vec<ActionIndex>,
    pub from: Vec<Name>,
    pub to: Option<Name>,
    /// Each `do`, of which there should be at most one.
    pub programs: Vec<Program>,
    pub direction: Direction,
    /// As written, so a kind may be repeated.
    pub clauses: Vec<Clause>,
    pub heading: Span,
}

#[derive(Debug)]
pub struct Program {
    pub keyword: Name,
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Statement {
    Assign(Formula, Formula),
    /// `x := any 0..3`
    Choose(Formula, Range),
    /// Each condition with its block, and the block for when none holds.
    If(Vec<(Formula, Vec<Statement>)>, Vec<Statement>),
    For(Name, Formula, Vec<Statement>),
}

#[derive(Debug)]
pub enum ActionIndex {
    One(Formula),
    Each(Family),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Internal,
    Output,
    Input,
    /// It happens only as part of a synchronisation that lists it.
    Joint,
}

#[derive(Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    pub keyword: Name,
    pub formula: Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    Precondition,
    Deadline,
    Effect,
}

/// `name: trigger VERB body LINK last`
#[derive(Debug)]
pub struct Property {
    pub name: Name,
    pub form: PropertyForm,
    pub trigger: Formula,
    pub body: Formula,
    /// Only `leadsto` can do without.
    pub last: Option<Formula>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyForm {
    LeadsTo,
    KeepsFor,
    KeepsUnless,
}

#[derive(Debug)]
pub struct Proof {
    pub goals: Vec<Name>,
    pub style: ProofStyle,
    pub lemmas: Vec<Name>,
    /// With these, the lemmas are only hypotheses.
    pub steps: Option<Steps>,
}

/// How a `leadsto` is proved.
#[derive(Debug)]
pub enum Steps {
    Due(Formula),
    By(Vec<Link>),
}

/// `property`, or `property[parameter in range]`
#[derive(Debug)]
pub struct Link {
    pub property: Name,
    pub induction: Option<(Name, Range)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofStyle {
    /// By the reachable states, with no lemmas.
    States,
    /// The goal is part of the assertion.
    Using,
    /// The lemmas must imply the goal.
    From,
}

/// A formula or a term: only the type checker tells them apart.
#[derive(Clone, Debug)]
pub struct Formula {
    pub kind: Box<FormulaKind>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum FormulaKind {
    Number(i64),
    Truth(bool),
    /// The word `prec`.
    Precondition,
    Reference(Reference),
    Set(Vec<Formula>),
    /// `[a, b]`
    Sequence(Vec<Formula>),
    /// `min(a, b)`
    ExtremeOf(Extreme, Vec<Formula>),
    Count(Quantified),
    Sum(Quantified),
    Range(Range),
    Not(Formula),
    Negate(Formula),
    Extreme(Extreme, Formula),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Binary(Binary, Formula, Formula),
    /// `a <= b < c`
    Chain(Formula, Vec<(Relation, Formula)>),
    If(Formula, Formula, Formula),
    Quantified(Quantified),
    /// MONA's `let`. No value sees the names.
    Let(Vec<(Name, Formula)>, Formula),
}

/// `name[index].member'(arguments)`
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: Name,
    pub selectors: Vec<Selector>,
    /// If it is primed, how many selectors come after the prime.
    pub prime: Option<usize>,
    pub arguments: Option<Vec<Formula>>,
}

#[derive(Clone, Debug)]
pub enum Selector {
    Index(Formula),
    Member(Name),
}

impl Reference {
    pub fn plain(name: Name) -> Reference {
        Reference { name, selectors: Vec::new(), prime: None, arguments: None }
    }

    /// The last name in it.
    pub fn last_name(&self) -> &Name {
        let member =
            self.selectors.iter().rev().find_map(|it| if let Selector::Member(name) = it { Some(name) } else { None });
        member.unwrap_or(&self.name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Iff,
    Implies,
    Plus,
    Minus,
    /// MONA's `+` and `-`, which stop at 0.
    NaturalPlus,
    NaturalMinus,
    /// MONA's `/`, which rounds towards 0.
    Quotient,
    Arithmetic(Arithmetic),
    Set(SetOperation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Compare(Comparison),
    In,
    NotIn,
    Subset,
}

#[derive(Clone, Debug)]
pub struct Quantified {
    pub quantifier: Quantifier,
    pub over_sets: bool,
    pub names: Vec<Name>,
    pub domain: Option<Formula>,
    pub body: Formula,
}

impl Formula {
    /// Whether a connective joins formulas here, so that it is no term.
    pub fn is_compound(&self) -> bool {
        use FormulaKind::{And, Or};
        matches!(*self.kind, And(_) | Or(_) | FormulaKind::Binary(Binary::Implies | Binary::Iff, ..))
    }

    /// The name, if this is a name and nothing more.
    pub fn as_name(&self) -> Option<&Name> {
        match &*self.kind {
            FormulaKind::Reference(Reference { name, selectors, prime: None, arguments: None })
                if selectors.is_empty() =>
            {
                Some(name)
            }
            _ => None,
        }
    }
}

/// What `T` and the clocks range over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeKind {
    /// The natural numbers.
    #[default]
    Discrete,
    /// The reals from 0 on.
    Dense,
}

impl std::fmt::Display for TimeKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == TimeKind::Dense { "dense" } else { "discrete" })
    }
}

/// What `-D` or `with` makes of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Value(i64),
    /// A parameter from the first on, up to the second if there is one.
    Range(i64, Option<i64>),
}

impl std::str::FromStr for Definition {
    type Err = String;

    fn from_str(text: &str) -> Result<Definition, String> {
        let number =
            |it: &str| it.trim().parse().map_err(|_| format!("`{it}` is not a whole number that fits in 64 bits"));
        Ok(match text.trim_end().split_once("..") {
            None => Definition::Value(number(text)?),
            Some(("", _)) => return Err(format!("`{text}` needs a least value, as in 2..")),
            Some((low, "")) => Definition::Range(number(low)?, None),
            Some((low, high)) if number(high)? < number(low)? => return Err(format!("the range {text} is empty")),
            Some((low, high)) => Definition::Range(number(low)?, Some(number(high)?)),
        })
    }
}

impl std::fmt::Display for Definition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Definition::Value(value) => write!(f, "{value}"),
            Definition::Range(low, None) => write!(f, "{low}.."),
            Definition::Range(low, Some(high)) => write!(f, "{low}..{high}"),
        }
    }
}
