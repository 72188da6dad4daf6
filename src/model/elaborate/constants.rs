//! Constants and parameters, and what `-D` makes of them: another value, or a parameter with a range.

use std::collections::BTreeMap;

use super::builder::Builder;
use super::checker::{Place, value_of};
use super::log::Checked;
use super::scope::{DataType, Declared, Meaning};
use crate::logic::{Comparison, Expr, Kind, Linear, Sort, Type, Valuation, Value, Var};
use crate::model::origin::{Dimension, Sizing};
use crate::model::{Clause, Constant, Definition, Role, Variable};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{self, Declarator, Formula, Name};

impl Builder<'_> {
    pub(super) fn constant(&mut self, name: &Name, value: &Formula) -> Checked<()> {
        let meaning = self.constant_meaning(name, value);
        self.declare(name, meaning)
    }

    fn constant_meaning(&mut self, name: &Name, value: &Formula) -> Checked<Meaning> {
        let (definition, full_name) = (self.definition(&name.text), self.full_name(&name.text));
        let spelling = definition.as_ref().map_or(full_name.clone(), |it| it.0.clone());
        let (size, definition) = (self.origin.size(&spelling), definition.map(|it| it.1));
        let mut checker = self.checker(Place::Rigid("a constant"));
        checker.dry |= definition.is_some() || size.is_some();
        let (term, uses) = checker.apart(|it| it.number(value));
        let term = term?;
        let is_open =
            value_of(&term).is_none() && !checker.may_be_constant(&term) && uses.hazards.is_empty() && !term.is_real();
        let number = match (size, definition) {
            (Some(size), _) => {
                self.parameter(&spelling, Type::Range(size, size));
                size
            }
            (_, Some(Definition::Range(low, high))) => return Ok(Meaning::Constant(self.ranged(&spelling, low, high))),
            (_, Some(Definition::Value(value))) => value,
            _ if is_open => return self.computed(name, term, value),
            _ => match checker.constant(value, "the value of a `const`")? {
                Some(value) => value,
                None => return Ok(Meaning::Constant(checker.placeholder(&Sort::Int))),
            },
        };
        self.name_number(full_name, number);
        Ok(Meaning::Constant(Expr::int(number)))
    }

    fn name_number(&mut self, name: String, value: i64) {
        if !self.is_dry() {
            self.constants.push(Constant { name, value, compared_with: Default::default() });
        }
    }

    /// A constant that is computed from parameters. They must have been constants, or turn out to be sizes.
    fn computed(&mut self, name: &Name, term: Expr, syntax: &Formula) -> Checked<Meaning> {
        let is_opened = |var: &Var| self.opened.parameters.values().any(|it| it.var == *var);
        if self.log.general.is_some() {
            return Ok(Meaning::Constant(term));
        } else if !term.free_variables().iter().all(is_opened) {
            self.checker(Place::Rigid("a constant")).constant(syntax, "the value of a `const`").ok();
        } else if self.inside.is_none() {
            let var = self.parameter(&name.text, term.inferred_type());
            self.assume(Expr::from(&var).equals(term.clone()), Some(syntax.span));
            self.opened.derived.insert(var.clone(), term);
            return Ok(Meaning::Constant((&var).into()));
        }
        Ok(Meaning::Constant(term))
    }

    /// One parameter for all the constants that `-D` reaches by this name.
    pub(super) fn parameter(&mut self, name: &str, ty: Type) -> Var {
        if !self.opened.parameters.contains_key(name) {
            let outer = (self.inside.take(), std::mem::take(&mut self.is_standing_in));
            let variable = self.new_variable(name.to_owned(), ty, Role::Parameter);
            (self.inside, self.is_standing_in) = outer;
            self.note_size(&variable.var);
            self.log.unsettled.insert(variable.var.clone());
            self.opened.parameters.insert(name.to_owned(), variable);
        }
        self.opened.parameters[name].var.clone()
    }

    fn ranged(&mut self, name: &str, low: i64, high: Option<i64>) -> Expr {
        let (is_new, unbounded) =
            (!self.opened.parameters.contains_key(name), if low < 0 { Type::Int } else { Type::Nat });
        let var = self.parameter(name, high.map_or(unbounded, |high| Type::Range(low, high)));
        if is_new {
            self.confine(&var, low, high);
        }
        (&var).into()
    }

    fn confine(&mut self, var: &Var, low: i64, high: Option<i64>) {
        let ends = [(Comparison::Ge, Some(low)), (Comparison::Le, high)].into_iter();
        let ends = ends.filter_map(|(comparison, end)| Some(Expr::from(var).compare(comparison, Expr::int(end?))));
        self.assume(Expr::and(ends).by_types(), None);
    }

    pub(super) fn assume(&mut self, formula: Expr, span: Option<Span>) {
        self.network.assumptions.extend((formula.as_bool() != Some(true)).then_some(Clause { formula, span }));
    }

    /// `-D` reaches an automaton's constant as `A[1].K`, as `A.K`, or as `K` if no top-level constant has that name.
    fn definition(&mut self, name: &str) -> Option<(String, Definition)> {
        let mut spellings = vec![self.full_name(name)];
        if let Some(automaton) = self.inside.and(self.network.automata.last()) {
            spellings.extend(automaton.instance.iter().map(|instance| format!("{}.{name}", instance.family)));
            spellings.extend((!self.top_level_constants.contains(name)).then(|| name.to_owned()));
        }
        let definition = self.origin.definition(&spellings);
        self.definable.extend(spellings);
        definition
    }

    pub(super) fn parameters(
        &mut self,
        names: &[Declarator],
        ty: &ast::Type,
        constraint: Option<&Formula>,
    ) -> Checked<()> {
        let ty = self.data_type(ty).and_then(|ty| match ty.role {
            Role::Clock => {
                self.fail(Diagnostic::error("a parameter never changes, so it is no clock").at(names[0].name.span))
            }
            _ => Ok(DataType { role: Role::Parameter, ..ty }),
        });
        let declared = Vec::from_iter(names.iter().map(|it| self.declare_parameter(it, ty.clone())));
        declared.into_iter().collect::<Checked<()>>()?;
        let Some(syntax) = constraint else { return Ok(()) };
        let constraint = self.clause(syntax, Place::Rigid("a parameter's `where`"))?;
        let is_fixed =
            names.iter().any(|it| self.opened.parameters.contains_key(&it.name.text)) || !self.origin.has_no_sizes();
        match (constraint.formula.as_bool(), &self.origin.sizing) {
            (Some(false), Sizing::Sample(_)) => {}
            (Some(false), _) if is_fixed => return self.outside(syntax.span, "this `where`"),
            _ => self.network.assumptions.push(constraint),
        }
        Ok(())
    }

    fn declare_parameter(&mut self, declarator: &Declarator, ty: Checked<DataType>) -> Checked<()> {
        let name = &declarator.name;
        let number = ty
            .clone()
            .ok()
            .filter(|it| it.ty.sort() == Sort::Int && it.capacity.is_none() && declarator.dimensions.is_empty());
        let definition = number.as_ref().and_then(|_| self.definition(&name.text)).map(|it| it.1);
        let defined = if let Some(Definition::Value(value)) = definition { Some(value) } else { None };
        if let Some((value, DataType { ty, ends, .. })) = self.origin.size(&name.text).or(defined).zip(number) {
            self.parameter(&name.text, Type::Range(value, value));
            self.name_number(name.text.clone(), value);
            self.declare(name, Ok(Meaning::Constant(Expr::int(value))))?;
            ends.into_iter().for_each(|ends| self.assume(ends.contain(&Expr::int(value)), Some(name.span)));
            let is_allowed = ty.contains(&Value::Int(value)) || matches!(self.origin.sizing, Sizing::Sample(_));
            return if is_allowed { Ok(()) } else { self.outside(name.span, &format!("the type `{ty}`")) };
        }
        self.declare_all(std::slice::from_ref(declarator), ty, None)?;
        if let Some(Meaning::Variable(Variable { var, .. }, _)) =
            self.scope.globals.get(&name.text).map(|it| it.meaning.clone())
        {
            self.note_size(&var);
            if let Some(Definition::Range(low, high)) = definition {
                self.confine(&var, low, high);
            }
        }
        Ok(())
    }

    fn outside(&mut self, span: Span, what: &str) -> Checked<()> {
        self.opened.is_outside = true;
        let values = self.opened.parameters.iter().filter_map(|(name, it)| match it.var.ty() {
            Type::Range(low, high) if low == high => Some(format!("{name} = {low}")),
            _ => None,
        });
        let error = Diagnostic::error(format!("{what} does not allow {}", Vec::from_iter(values).join(", ")));
        Err(self.log.stop(error.at(span)))
    }

    /// The parameters that ranges would need the values of, each with the bounds that are stated for it alone.
    pub(super) fn wanted(&self) -> Vec<Dimension> {
        let (mut open, mut roots) = (Vec::from_iter(self.log.wanted.iter().cloned()), BTreeMap::new());
        while let Some(var) = open.pop() {
            match self.opened.derived.get(&var) {
                Some(term) => open.extend(term.free_variables()),
                None if self.definable.contains(var.name()) && !var.ty().is_real() => {
                    _ = roots.insert(var.clone(), self.dimension(&var))
                }
                None => {}
            }
        }
        roots.into_values().chain(self.opened.large.iter().cloned()).collect()
    }

    fn dimension(&self, var: &Var) -> Dimension {
        let interval = Expr::from(var).interval();
        let (mut low, mut high) = (interval.low(), interval.high());
        for fact in self.network.assumptions.iter().flat_map(|it| it.formula.conjuncts()) {
            let Kind::Compare(_, a, b) = fact.kind() else { continue };
            let Some(sum) = Linear::difference(a, b).filter(|_| a.sort() == Sort::Int) else { continue };
            let [(own, sign @ (1 | -1))] = &sum.terms[..] else { continue };
            let root = sum.constant.saturating_mul(-sign).clamp(i64::MIN + 1, i64::MAX - 1);
            let holds = |value| fact.holds(&Valuation::from([(var.clone(), Value::Int(value))])) != Ok(false);
            let [below, at, above] = [root - 1, root, root + 1].map(|value| own.as_var() != Some(var) || holds(value));
            low = low.max((!below).then_some(root + i64::from(!at)));
            high = high.into_iter().chain((!above).then_some(root - i64::from(!at))).min();
        }
        Dimension { name: var.name().to_owned(), low, high, is_a_size: true }
    }

    pub(super) fn check_definitions(&mut self) {
        for (name, setting) in self.program.settings.iter().filter(|(name, _)| !self.definable.contains(*name)) {
            let error = Diagnostic::error(format!("`{name}` is no constant of this model")).at(setting.span);
            self.log.report(self.why_not_definable(error, name));
        }
        for (name, value) in self.origin.definitions.iter().filter(|(name, _)| !self.definable.contains(*name)) {
            let error = Diagnostic::error(format!("`-D {name}={value}` names no constant of this model"));
            self.log.report(self.why_not_definable(error, name));
        }
    }

    fn why_not_definable(&self, error: Diagnostic, name: &str) -> Diagnostic {
        match self.scope.globals.get(name) {
            Some(Declared { meaning: Meaning::Variable(Variable { role: Role::Parameter, .. }, _), .. }) => error
                .note(format!("`{name}` is a parameter that is no number: to fix its value, say so in its `where`")),
            Some(Declared { meaning, .. }) => error.note(format!("`{name}` is {}", meaning.description())),
            None => error.suggest(name, &self.definable),
        }
    }
}
