//! What names stand for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::predicate::{Passed, Predicate};
use super::truth::Truth;
use crate::solver::automata::formula::{Formula, Formulas, Origin, Sort, Var};
use crate::source::{Diagnostic, Span};
use crate::syntax::mona::{Binding, Name, Order};

/// Levels of a formula once its predicates are expanded. Everything that follows recurses this deep.
const MAX_DEPTH: usize = 20_000;

pub type Outcome<T> = Result<T, Diagnostic>;

#[derive(Clone)]
pub enum Symbol<'a> {
    /// An atom that has the variable is don't-care where the formula fails.
    Variable(Var, Formula),
    /// The set of all positions of the string, which are those before this one.
    Positions(Var),
    Constant(i64),
    Predicate(Rc<Predicate<'a>>),
}

pub fn sort_of(order: Order) -> Sort {
    match order {
        Order::Boolean => Sort::Flag,
        Order::Number => Sort::Position,
        Order::Set => Sort::Set,
    }
}

/// Checks the syntax tree and writes it as formulas.
pub struct Elaborator<'a> {
    pub formulas: Formulas<'a>,
    /// Each with the number of its declaration.
    globals: FxHashMap<String, (usize, Symbol<'a>)>,
    /// The number of the declaration at hand. Later ones cannot be used yet.
    pub declaration: usize,
    /// For each bound name its meanings, innermost last.
    locals: FxHashMap<String, Vec<Symbol<'a>>>,
    pub predicates: Vec<Rc<Predicate<'a>>>,
    /// The parameters that stand for terms.
    pub passed: FxHashMap<Var, Passed>,
    /// How many formulas enclose the one at hand, counting through calls.
    depth: usize,
    /// `defaultwhere1` and `defaultwhere2`, each with its parameter.
    pub defaults: Vec<(Var, Formula)>,
    /// Those of the free variables, which hold for the whole file.
    pub restrictions: Vec<(Var, Formula)>,
    /// The length of the string, on which only `prefix` depends.
    pub length: Var,
    /// The first position after the string, if the file has `allpos`.
    pub end: Option<Var>,
    /// What each [`Origin`] stands for, from 1 on.
    pub origins: Vec<Span>,
}

impl<'a> Elaborator<'a> {
    pub fn new(mut formulas: Formulas<'a>) -> Elaborator<'a> {
        Elaborator {
            length: formulas.fresh(Sort::Position),
            formulas,
            globals: FxHashMap::default(),
            declaration: 0,
            locals: FxHashMap::default(),
            predicates: Vec::new(),
            passed: FxHashMap::default(),
            depth: 0,
            defaults: Vec::new(),
            restrictions: Vec::new(),
            end: None,
            origins: Vec::new(),
        }
    }

    pub fn declare(&mut self, name: &Name, symbol: Symbol<'a>) -> Outcome<()> {
        match self.globals.insert(name.text.clone(), (self.declaration, symbol)) {
            Some(_) => Err(declared_twice(name)),
            None => Ok(()),
        }
    }

    pub fn lookup(&self, name: &Name) -> Outcome<&Symbol<'a>> {
        if let Some(symbol) = self.locals.get(&name.text).and_then(|meanings| meanings.last()) {
            return Ok(symbol);
        }
        let error = |problem| Diagnostic::error(format!("`{}` {problem}", name.text)).at(name.span);
        match self.globals.get(&name.text) {
            Some((declaration, symbol)) if *declaration <= self.declaration => Ok(symbol),
            Some(_) => Err(error("is used before it is declared")),
            None => {
                let bound = self.locals.iter().filter(|(_, meanings)| !meanings.is_empty()).map(|(name, _)| name);
                let known =
                    bound.chain(self.globals.keys()).map(String::as_str).chain(["true", "false", "empty", "ws1s"]);
                Err(error("is not declared").suggest(&name.text, known))
            }
        }
    }

    /// Gives `name` a meaning until [`Elaborator::unbind`].
    pub fn bind(&mut self, name: &Name, symbol: Symbol<'a>) {
        self.locals.entry(name.text.clone()).or_default().push(symbol);
    }

    pub fn unbind<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) {
        names.into_iter().for_each(|name| drop(self.locals.get_mut(&name.text).and_then(Vec::pop)));
    }

    /// Runs `task` with only the names that this declaration sees.
    pub fn in_declaration<T>(&mut self, declaration: usize, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::take(&mut self.locals), std::mem::replace(&mut self.declaration, declaration));
        let result = task(self);
        (self.locals, self.declaration) = outer;
        result
    }

    /// Binds a new variable under its own restriction, or else the default one.
    pub fn bind_variable(&mut self, binding: &Binding) -> Outcome<Var> {
        let var = self.formulas.fresh(sort_of(binding.order));
        let restriction = self.own_restriction(var, binding)?.unwrap_or_else(|| self.default_restriction(var));
        self.bind(&binding.name, Symbol::Variable(var, restriction));
        Ok(var)
    }

    /// The `where` of `binding`, said of `var`.
    pub fn own_restriction(&mut self, var: Var, binding: &Binding) -> Outcome<Option<Formula>> {
        let Some(restriction) = &binding.restriction else { return Ok(None) };
        self.bind(&binding.name, Symbol::Variable(var, Formula::constant(true)));
        let truth = self.formula(restriction)?;
        self.unbind([&binding.name]);
        Ok(Some(truth.is(true, &mut self.formulas)))
    }

    pub fn default_restriction(&mut self, var: Var) -> Formula {
        let Some((parameter, default)) = self.defaults.iter().find(|(parameter, _)| parameter.sort() == var.sort())
        else {
            return Formula::constant(true);
        };
        let replacement = self.formulas.variable(var);
        self.formulas.substitute(default, *parameter, &replacement)
    }

    /// Runs `task` with `span` as the origin of the formulas that it makes.
    pub fn at(&mut self, span: Span, task: impl FnOnce(&mut Self) -> Outcome<Truth>) -> Outcome<Truth> {
        let too_deep = || {
            let message = format!("with its predicates expanded, this is nested more than {MAX_DEPTH} levels deep");
            Err(Diagnostic::error(message).at(span))
        };
        if self.depth >= MAX_DEPTH {
            return too_deep();
        }
        self.origins.push(span);
        let outer = std::mem::replace(&mut self.formulas.origin, Origin(self.origins.len()));
        self.depth += 1;
        let truth = task(self)?;
        self.depth -= 1;
        self.formulas.origin = outer;
        let depth = self.formulas.depth(&truth.value).max(self.formulas.depth(&truth.defined));
        if depth > MAX_DEPTH { too_deep() } else { Ok(truth) }
    }
}

pub fn check_distinct<'n>(names: impl IntoIterator<Item = &'n Name>) -> Outcome<()> {
    let mut seen = std::collections::BTreeSet::new();
    names.into_iter().find(|name| !seen.insert(&name.text)).map_or(Ok(()), |name| Err(declared_twice(name)))
}

fn declared_twice(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("`{}` is already declared", name.text)).at(name.span)
}
