//! Checks one formula and builds its `Expr`.

use super::hazards::Uses;
use super::scope::DataType;
use super::term::{Queue, Term};
use crate::syntax::TABLES;

use super::scope::{LocalsId, Order, Scope};
use super::{Checked, Failed, Log};
use crate::logic::{Expr, Kind, Sort, Type, Valuation, Var, VarId};
use crate::source::{Diagnostic, Sources, Span, limits};
use crate::syntax::ast::{Formula, FormulaKind, Name};

/// Where a formula stands, which decides what it may mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Constants and parameters only. The text names the place.
    Rigid(&'static str),
    Init,
    /// A precondition, a deadline, the invariant of a location, or what a statement reads.
    Guard,
    Effect,
    /// What a statement assigns to.
    Target,
    Assertion,
    Property,
    /// A predicate's body where it is declared. Each use is checked again for its own place.
    Predicate,
}

/// A quantified variable, an index, or a predicate's argument.
#[derive(Clone)]
pub struct Binding {
    pub name: Name,
    pub value: Term,
    /// Those of an argument as it was written.
    pub uses: Uses,
}

impl Binding {
    pub fn new(name: &Name, value: impl Into<Term>) -> Binding {
        Binding { name: name.clone(), value: value.into(), uses: Uses::default() }
    }
}

pub struct Checker<'a> {
    pub scope: &'a Scope,
    pub sources: &'a Sources,
    pub log: &'a mut Log,
    pub place: Place,
    /// The automaton in which the formula stands.
    pub actor: Option<LocalsId>,
    /// The automaton whose names are in scope: the actor, or in a predicate's body the one that declares it.
    pub home: Option<LocalsId>,
    /// The arbitrary member of a family whose own variables may stand in the formula so far.
    pub member: Option<LocalsId>,
    /// That the indices of the action, and of its automaton, lie in their ranges, if those depend on sizes.
    pub domain: Expr,
    /// In a predicate's body, the last declaration before the predicate.
    pub horizon: Option<Order>,
    /// Innermost last.
    pub bindings: Vec<Binding>,
    /// What `prec` stands for.
    pub precondition: Option<Checked<Expr>>,
    /// The result will be thrown away, and constants may be placeholders or out of range. Names and types still count.
    pub dry: bool,
    /// Those met so far.
    pub uses: Uses,
    /// The outermost use of a predicate that is being expanded.
    pub call: Option<Span>,
    /// The predicate whose declaration is being checked.
    pub defining: Option<&'a str>,
    /// In the later parts of a property, its trigger, whose quantifiers do not reach them.
    pub trigger: Option<&'a Formula>,
    /// The uses of predicates that a dry check did not expand.
    pub skipped_uses: u64,
    pub depth: usize,
    /// How many bodies of `count` or `sum` are around.
    pub totals: usize,
    pub statement_count: usize,
}

impl<'a> Checker<'a> {
    pub fn new(scope: &'a Scope, sources: &'a Sources, log: &'a mut Log, place: Place) -> Checker<'a> {
        Checker {
            scope,
            sources,
            log,
            place,
            actor: None,
            home: None,
            member: None,
            domain: Expr::bool(true),
            horizon: None,
            bindings: Vec::new(),
            precondition: None,
            dry: false,
            uses: Uses::default(),
            call: None,
            defining: None,
            trigger: None,
            skipped_uses: 0,
            depth: 0,
            totals: 0,
            statement_count: 0,
        }
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        Err(self.log.report(match self.call {
            Some(call) => error.label(call, "in the predicate that is used here"),
            None => error,
        }))
    }

    /// The source text for a message, in backquotes, or "this" if it is long.
    pub fn quote(&self, span: Span) -> String {
        let text = self.sources.text(span);
        if text.len() <= 40 && !text.contains('\n') { format!("`{text}`") } else { "this".to_owned() }
    }

    pub fn fresh(&mut self, name: &str, ty: Type) -> Var {
        self.log.next_bound += 1;
        Var::new(VarId::Bound(self.log.next_bound - 1), name, ty)
    }

    /// Stands for a value that a dry check does not know.
    pub fn placeholder(&mut self, sort: &Sort) -> Expr {
        let ty = match sort {
            Sort::Bool => Type::Bool,
            Sort::Int => Type::Nat,
            Sort::Set => Type::Set,
            Sort::Enum(enumeration) => Type::Enum(enumeration.clone()),
        };
        Expr::from(&self.fresh("", ty))
    }

    pub fn placeholder_of(&mut self, ty: &DataType) -> Term {
        let value = self.placeholder(&ty.ty.sort());
        match ty.capacity {
            None => value.into(),
            capacity => Term::Queue(Queue { len: self.placeholder(&Sort::Int), slots: vec![value], capacity }),
        }
    }

    pub fn placeholder_like(&mut self, term: &Term) -> Term {
        term.map(|part| self.placeholder(&part.sort()))
    }

    pub fn binding<T>(&mut self, name: &Name, value: Expr, task: impl FnOnce(&mut Self) -> T) -> T {
        self.bindings.push(Binding::new(name, value));
        let result = task(self);
        self.bindings.pop();
        result
    }

    /// Runs `task` as a dry check if `dead` says that its result cannot matter.
    pub fn dry_if<T>(&mut self, dead: bool, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.dry;
        self.dry |= dead;
        let result = task(self);
        self.dry = outer;
        result
    }

    pub fn formula(&mut self, formula: &Formula) -> Checked<Expr> {
        self.of_sort(formula, &Sort::Bool)
    }

    pub fn number(&mut self, term: &Formula) -> Checked<Expr> {
        self.of_sort(term, &Sort::Int)
    }

    /// A number that is no dense time, which cannot do `what`.
    pub fn whole(&mut self, syntax: &Formula, what: &str) -> Checked<Expr> {
        let number = self.number(syntax)?;
        if !number.is_real() {
            return Ok(number);
        }
        let error = Diagnostic::error(format!("{} is a dense time, so it cannot {what}", self.quote(syntax.span)));
        self.fail(error.at(syntax.span).note("it need not be whole; in discrete time this is allowed"))
    }

    /// Refuses to store a dense time in a variable of whole numbers.
    pub fn check_storable(&mut self, ty: &Type, value: &Expr, span: Span) -> Checked<()> {
        if ty.is_real() || !value.is_real() || self.dry {
            return Ok(());
        }
        self.fail(
            Diagnostic::error(format!("a dense time cannot be stored in `{ty}`"))
                .at(span)
                .note("give the variable the type `time`"),
        )
    }

    pub fn of_sort(&mut self, syntax: &Formula, sort: &Sort) -> Checked<Expr> {
        if *sort != Sort::Bool && syntax.is_compound() {
            return self.mismatch(syntax, &Sort::Bool, sort);
        }
        let expr = self.any(syntax, Some(sort))?;
        if expr.sort() == *sort { Ok(expr) } else { self.mismatch(syntax, &expr.sort(), sort) }
    }

    pub fn mismatch<T>(&mut self, syntax: &Formula, found: &Sort, wanted: &Sort) -> Checked<T> {
        let (text, is, needed) = (self.quote(syntax.span), describe(found), describe(wanted));
        let error = Diagnostic::error(format!("{text} is {is}, but {needed} is needed here")).at(syntax.span);
        let before = self.sources.text(Span { start: 0, end: syntax.span.start, ..syntax.span });
        let after = &self.sources.file(syntax.span.file).text[syntax.span.end..];
        let is_summand = before.trim_end().ends_with('+') || after.trim_start().starts_with('+');
        let is_compared =
            before.trim_end().ends_with(['=', '<', '>']) || after.trim_start().starts_with(['=', '<', '>', '~']);
        self.fail(match (&*syntax.kind, found, wanted) {
            _ if syntax.is_compound() && before.trim_end().ends_with("else") => {
                error.note("an `else` branch reaches as far right as it can: put the whole `if` in parentheses")
            }
            _ if self.totals > 0 && (*found == Sort::Bool && !is_summand || is_compared)
                || text.starts_with("`count ") && *wanted == Sort::Bool =>
            {
                error.note(
                    "the body of `count` or `sum` reaches as far right as it can: write `(count i in 1..N: F) = 0`",
                )
            }
            (_, Sort::Int, Sort::Bool) if after.trim_start().starts_with("=>") || before.trim_end().ends_with("=>") => {
                error.note("`=>` is implication; \"at least\" is written `>=`")
            }
            (FormulaKind::Number(0 | 1), _, Sort::Bool) => error.note("write `false` or `true`"),
            (_, Sort::Bool, Sort::Int) if is_summand => {
                error.note("to count a Boolean `F` as 1 or 0, write `(if F then 1 else 0)`")
            }
            (FormulaKind::Set(..), _, _) if !self.bindings.is_empty() && matches!(self.place, Place::Init) => {
                error.note(TABLES)
            }
            (_, Sort::Int, Sort::Set) => error.note("a set of one number is written `{x}`"),
            (_, Sort::Set, Sort::Int) => error.note("sets are combined with `union`, `inter` and `\\`"),
            _ => error,
        })
    }

    /// The value of a term that must be constant. It is `None` only in a dry check.
    pub fn constant(&mut self, term: &Formula, what: &str) -> Checked<Option<i64>> {
        let (expr, uses) = self.apart(|checker| checker.number(term));
        let expr = expr?;
        match value_of(&expr).filter(|_| uses.hazards.is_empty()) {
            None if !self.may_be_constant(&expr) => {
                let error = Diagnostic::error(format!("{what} must be constant"));
                self.fail(error.label(term.span, format!("the value of {} is not fixed", self.quote(term.span))))
            }
            value => Ok(value),
        }
    }

    /// Whether a term whose value is not known could be constant in the real check.
    pub fn may_be_constant(&self, term: &Expr) -> bool {
        self.dry && !mentions_state(term)
    }

    /// An expression of whatever sort it has. `hint` only decides which enumeration a value's name belongs to.
    pub fn any(&mut self, syntax: &Formula, hint: Option<&Sort>) -> Checked<Expr> {
        match self.term(syntax, hint)? {
            Term::Plain(expr) => Ok(expr),
            Term::Queue(_)
                if matches!(*syntax.kind, FormulaKind::Sequence(_))
                    && matches!(self.place, Place::Init | Place::Rigid(_))
                    && self.sources.text(syntax.span).contains(',') =>
            {
                let error = Diagnostic::error(format!(
                    "{} is a queue, but a single value is needed here",
                    self.quote(syntax.span)
                ));
                self.fail(error.at(syntax.span).note(TABLES))
            }
            Term::Queue(_) => {
                let error = Diagnostic::error(format!(
                    "{} is a queue, but {} is needed here",
                    self.quote(syntax.span),
                    hint.map_or("a single value".to_owned(), describe)
                ));
                self.fail(
                    error.at(syntax.span).note("its values are `head(q)` and `q[k]`, and their number is `len(q)`"),
                )
            }
        }
    }

    /// One of the same kind as `other`.
    pub fn like(&mut self, syntax: &Formula, other: &Term) -> Checked<Term> {
        if let Term::Plain(other) = other {
            return self.of_sort(syntax, &other.sort()).map(Term::Plain);
        }
        let term = self.term(syntax, other.sort().as_ref())?;
        if term.is_like(other) {
            return Ok(term);
        }
        let wanted = other
            .sort()
            .map_or("a queue".to_owned(), |sort| format!("a queue in which each element is {}", describe(&sort)));
        self.fail(
            Diagnostic::error(format!("{wanted} is needed here")).at(syntax.span).note("a queue is written `[a, b]`"),
        )
    }

    /// The same as [`Checker::any`], but it may be a queue, whose elements `hint` is then for.
    pub fn term(&mut self, syntax: &Formula, hint: Option<&Sort>) -> Checked<Term> {
        self.log.spend(1, self.call.unwrap_or(syntax.span))?;
        self.depth += 1;
        let known = self.uses.hazards.len();
        let term = self.within_depth(self.depth, syntax.span).and_then(|()| self.by_kind(syntax, hint));
        self.depth -= 1;
        let term = match term? {
            Term::Plain(formula) if self.uses.hazards.len() > known && formula.sort() == Sort::Bool => {
                self.false_if_faulty(formula, known).into()
            }
            term => term,
        };
        term.expressions().try_for_each(|expr| self.within_depth(expr.depth() as usize, syntax.span))?;
        Ok(term)
    }

    /// Counts an expression that is used once more without being checked again.
    pub fn reuse(&mut self, expr: &Expr, span: Span) -> Checked<Expr> {
        self.log.spend(expr.size() - 1, self.call.unwrap_or(span))?;
        Ok(expr.clone())
    }

    pub fn within_depth(&mut self, depth: usize, span: Span) -> Checked<()> {
        if depth <= limits::EXPANDED_DEPTH {
            return Ok(());
        }
        let limit = limits::EXPANDED_DEPTH;
        let message = format!("once predicates are expanded, this is nested deeper than the limit of {limit} levels");
        Err(self.log.stop(Diagnostic::error(message).at(self.call.unwrap_or(span))))
    }

    fn by_kind(&mut self, syntax: &Formula, hint: Option<&Sort>) -> Checked<Term> {
        let span = syntax.span;
        let plain = match &*syntax.kind {
            FormulaKind::Number(n) => Ok(Expr::int(*n)),
            FormulaKind::Truth(truth) => Ok(Expr::bool(*truth)),
            FormulaKind::Precondition => self.precondition(span),
            FormulaKind::Reference(reference) => return self.reference(reference, span, hint),
            FormulaKind::Sequence(elements) => return self.sequence(elements, hint),
            FormulaKind::ExtremeOf(extreme, operands) => self.extreme_of(*extreme, operands, span),
            FormulaKind::Count(binder) => self.total(binder, &Sort::Bool),
            FormulaKind::Sum(binder) => self.total(binder, &Sort::Int),
            FormulaKind::Set(elements) => self.set(elements),
            FormulaKind::Range(_) => self.fail(
                Diagnostic::error("a range can stand only after `in`")
                    .at(span)
                    .note("write `x in 1..5`, without braces"),
            ),
            FormulaKind::Not(operand) => Ok(!self.formula(operand)?),
            FormulaKind::Negate(operand) => self.negate(operand, span),
            FormulaKind::Extreme(extreme, set) => Ok(self.of_sort(set, &Sort::Set)?.extreme(*extreme)),
            FormulaKind::And(operands) => self.until(false, operands).map(Expr::and),
            FormulaKind::Or(operands) => self.until(true, operands).map(Expr::or),
            FormulaKind::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            FormulaKind::Chain(first, links) => self.chain(first, links),
            FormulaKind::If(condition, then, otherwise) => return self.conditional(condition, [then, otherwise], hint),
            FormulaKind::Quantified(quantified) => self.quantified(quantified),
            FormulaKind::Let(values, body) => self.with_values(values, body),
        };
        plain.map(Term::Plain)
    }

    fn precondition(&mut self, span: Span) -> Checked<Expr> {
        match self.precondition.clone() {
            Some(precondition) => self.reuse(&precondition?, span),
            None => self.fail(Diagnostic::error("`prec` stands for the precondition only in a deadline").at(span)),
        }
    }
}

/// Whether a variable or a parameter of the system occurs in `term`.
pub fn mentions_state(term: &Expr) -> bool {
    term.contains(&|part| part.as_var().is_some_and(|var| matches!(var.id(), VarId::State(_))))
}

pub fn is_placeholder(var: &Var) -> bool {
    var.name().is_empty()
}

/// The number that a term with no variables stands for.
pub fn value_of(term: &Expr) -> Option<i64> {
    let open = |part: &Expr| matches!(part.kind(), Kind::Var(_));
    term.as_int().or_else(|| (!term.contains(&open)).then(|| term.evaluate(&Valuation::new()).ok()?.as_int())?)
}

/// Draws every item, so that all their errors are reported.
pub fn all<T>(results: impl Iterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let mut outcome = Ok(Vec::new());
    for result in results {
        match (result, &mut outcome) {
            (Ok(item), Ok(items)) => items.push(item),
            _ => outcome = Err(Failed),
        }
    }
    outcome
}

pub fn describe(sort: &Sort) -> String {
    match sort {
        Sort::Bool => "a Boolean".to_owned(),
        Sort::Int => "a number".to_owned(),
        Sort::Set => "a set".to_owned(),
        Sort::Enum(enumeration) => format!("a value of `{}`", Type::Enum(enumeration.clone())),
    }
}
