//! The state of a translation: names, faults, and what the expression at hand does beside having a value.

use rustc_hash::FxHashMap;

use super::datum::Datum;
use super::names::{Names, View};
use super::types::Bounds;
use crate::logic::{Block, Expr, Hazard, Sort, Statement, Type, Valuation, Var, VarId, shorten};
use crate::model::{Fault, FaultId, Risk};
use crate::source::{Diagnostic, Sources, Span, limits};

/// Above the variables that a `.dta` file binds, and below those that composition makes.
const FIRST_LOCAL: u32 = 1 << 24;
/// What is charged for a node of the syntax tree, beside the symbols that it comes to.
const WORK_PER_NODE: u64 = 8;
const LONGEST_QUOTE: usize = 40;

pub type Translated<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    /// An update or the body of a function. A fault is a statement, and no clock can be read.
    Code,
    /// Nothing changes. A fault is a risk.
    Guard,
    /// As a guard, but the smallest Boolean atom with a fault is false.
    Query,
}

/// What must happen before the value of an expression is read.
#[derive(Clone, Debug, Default)]
pub struct Prelude {
    pub statements: Vec<Statement>,
    pub risks: Vec<Risk>,
}

#[derive(Clone, Debug)]
pub struct Translator {
    pub sources: Sources,
    pub names: Names,
    pub warnings: Vec<Diagnostic>,
    pub(super) context: Context,
    pub(super) prelude: Prelude,
    /// Where the function at hand leaves its result.
    pub(super) result: Option<Datum>,
    faults: FxHashMap<Fault, FaultId>,
    locals: u32,
    work: u64,
    depth: usize,
}

impl Translator {
    pub fn new(sources: &Sources) -> Translator {
        Translator {
            sources: sources.clone(),
            names: Names::default(),
            warnings: Vec::new(),
            context: Context::Guard,
            prelude: Prelude::default(),
            result: None,
            faults: FxHashMap::default(),
            locals: 0,
            work: 0,
            depth: 0,
        }
    }

    /// Those met so far, by [`FaultId`].
    pub fn faults(&self) -> Vec<Fault> {
        let mut faults = Vec::from_iter(&self.faults);
        faults.sort_by_key(|(_, id)| **id);
        faults.into_iter().map(|(fault, _)| fault.clone()).collect()
    }

    /// Counts symbols against the limit on the work for a model.
    pub fn spend(&mut self, symbols: u64, span: Span) -> Translated<()> {
        self.work = self.work.saturating_add(symbols).saturating_add(WORK_PER_NODE);
        if self.work <= limits::IMPORTED_SIZE {
            return Ok(());
        }
        let error = Diagnostic::error("the model is too large once templates, selects, arrays and calls are expanded");
        Err(error.label(span, format!("the limit of {} symbols is passed here", limits::IMPORTED_SIZE)))
    }

    /// Runs `task` one level further down in expressions, statements and calls.
    pub(super) fn nested<T>(&mut self, span: Span, task: impl FnOnce(&mut Self) -> Translated<T>) -> Translated<T> {
        self.spend(0, span)?;
        self.check_depth(self.depth, span)?;
        self.depth += 1;
        let result = task(self);
        self.depth -= 1;
        result
    }

    pub(super) fn check_depth(&self, depth: usize, span: Span) -> Translated<()> {
        if depth <= limits::EXPANDED_DEPTH {
            return Ok(());
        }
        let message =
            format!("with its calls expanded, this is deeper than the limit of {} levels", limits::EXPANDED_DEPTH);
        Err(Diagnostic::error(message).at(span))
    }

    /// Runs `task` with a frame of names that ends with it.
    pub fn framed<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        self.framed_in(self.names.view(), task)
    }

    pub(super) fn framed_in<T>(&mut self, outer: View, task: impl FnOnce(&mut Self) -> T) -> T {
        let back = self.names.enter(outer);
        let result = task(self);
        self.names.leave(back);
        result
    }

    /// Runs `task`, and keeps its prelude apart.
    pub fn apart<T>(
        &mut self,
        context: Context,
        task: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<(T, Prelude)> {
        let outer = (std::mem::replace(&mut self.context, context), std::mem::take(&mut self.prelude));
        let result = task(self);
        self.context = outer.0;
        let prelude = std::mem::replace(&mut self.prelude, outer.1);
        Ok((result?, prelude))
    }

    /// The statements that `task` makes.
    pub fn code(&mut self, task: impl FnOnce(&mut Self) -> Translated<()>) -> Translated<Vec<Statement>> {
        Ok(self.apart(Context::Code, task)?.1.statements)
    }

    /// Runs `task` before there is any state, so a fault in it is an error.
    pub fn statically<T>(&mut self, task: impl FnOnce(&mut Self) -> Translated<T>) -> Translated<T> {
        let (value, prelude) = self.apart(Context::Guard, task)?;
        self.check_certain(&prelude.risks).map(|()| value)
    }

    /// Fails with a fault that occurs in every state.
    pub(super) fn check_certain(&self, risks: &[Risk]) -> Translated<()> {
        let certain = risks.iter().find(|risk| risk.when.as_bool() == Some(true));
        let id = certain.and_then(|risk| risk.fault_in(&Valuation::new()).or(risk.faults().pop_first()));
        match id.and_then(|id| self.faults.iter().find(|(_, own)| **own == id)) {
            Some((Fault { what, span }, _)) => Err(Diagnostic::error(what).at(*span)),
            None => Ok(()),
        }
    }

    pub(super) fn emit(&mut self, statement: Statement) {
        self.prelude.statements.push(statement);
    }

    /// Adds the first prelude where `condition` holds, and the second where it does not.
    pub(super) fn branch(&mut self, condition: &Expr, [then, otherwise]: [Prelude; 2], span: Span) -> Translated<()> {
        self.spend(condition.size().saturating_mul((then.risks.len() + otherwise.risks.len() + 1) as u64), span)?;
        self.prelude.risks.extend(Risk::under(&then.risks, condition));
        self.prelude.risks.extend(Risk::under(&otherwise.risks, &condition.negated()));
        match condition.as_bool() {
            Some(truth) => self.prelude.statements.extend(if truth { then } else { otherwise }.statements),
            None if then.statements.is_empty() && otherwise.statements.is_empty() => {}
            None => {
                self.emit(Statement::If(condition.clone(), then.statements.into(), Block::from(otherwise.statements)))
            }
        }
        Ok(())
    }

    /// Notes that the text at `span` faults unless `is_fine`.
    pub(super) fn require(&mut self, is_fine: Expr, span: Span, what: impl FnOnce(&Self) -> String) {
        let when = is_fine.by_types().negated();
        if when.as_bool() == Some(false) {
            return;
        }
        self.work = self.work.saturating_add(when.size());
        let (fault, next) = (Fault { what: what(self), span }, FaultId(self.faults.len()));
        let hazard = Hazard { when, fault: self.faults.entry(fault).or_insert(next).number() };
        match self.context {
            Context::Code => self.emit(Statement::Check(hazard)),
            Context::Guard | Context::Query => self.prelude.risks.push(hazard.into()),
        }
    }

    /// The text at `span`, for a message.
    pub fn quote(&self, span: Span) -> String {
        // A fault is described each time that it is met, so only the start of a long text is looked at.
        let length = self.sources.text(span).chars().take(8 * LONGEST_QUOTE).map(char::len_utf8).sum::<usize>();
        let text = self.sources.written(Span { end: span.start + length, ..span });
        format!("`{}`", shorten(&Vec::from_iter(text.split_whitespace()).join(" "), LONGEST_QUOTE))
    }

    /// A variable that is no part of the state.
    pub fn local(&mut self, name: &str, ty: Type) -> Var {
        self.locals += 1;
        Var::new(VarId::Bound(FIRST_LOCAL + self.locals), name, ty)
    }

    /// A local variable that can take every value of `expr`.
    pub(super) fn local_for(&mut self, expr: &Expr) -> Expr {
        let ty = if expr.sort() == Sort::Bool { Type::Bool } else { bounds_of(expr).ty() };
        Expr::from(&self.local("value", ty))
    }

    /// The value that `expr` has now, whatever is assigned later.
    pub(super) fn hold(&mut self, expr: &Expr) -> Expr {
        if self.context != Context::Code || expr.as_value().is_some() {
            return expr.clone();
        }
        let local = self.local_for(expr);
        self.emit(Statement::assign(local.clone(), expr.clone()));
        local
    }

    pub(super) fn held(&mut self, datum: &Datum, span: Span) -> Translated<Datum> {
        self.spend(datum.size(), span)?;
        Ok(datum.map(&mut |leaf| self.hold(leaf)))
    }
}

/// They hold a number unless there has been a fault.
pub(super) fn bounds_of(number: &Expr) -> Bounds {
    let (interval, word) = (number.interval(), Bounds::WORD);
    let end = |own: Option<i64>, widest| own.map_or(widest, |own| own.clamp(word.low, word.high));
    Bounds { low: end(interval.low(), word.low), high: end(interval.high(), word.high) }
}
