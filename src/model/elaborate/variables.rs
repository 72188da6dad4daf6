//! Variables: plain ones, queues and arrays.

use super::scope::Ends;
use crate::logic::Quantifier;
use std::sync::Arc;

use super::builder::Builder;
use super::checker::{Binding, all};
use super::hazards::is_safe;
use super::scope::{Array, DataType, Meaning};
use super::term::Term;
use super::{Checked, Place};
use crate::logic::{Aspect, Expr, Type, Value};
use crate::model::{Role, Variable};
use crate::source::Diagnostic;
use crate::syntax::ast::{self, Declarator, Family, Formula, Name};

/// What all the variables of one declarator share.
struct Pattern<'a> {
    name: &'a Name,
    ty: &'a DataType,
    value: Option<&'a Formula>,
}

impl Builder<'_> {
    pub(super) fn variables(&mut self, names: &[Declarator], ty: &ast::Type, value: Option<&Formula>) -> Checked<()> {
        let ty = self.data_type(ty);
        self.declare_all(names, ty, value)
    }

    /// The initial value sees none of the names.
    pub(super) fn declare_all(
        &mut self,
        names: &[Declarator],
        ty: Checked<DataType>,
        value: Option<&Formula>,
    ) -> Checked<()> {
        let make = |Declarator { name, dimensions }: &Declarator| {
            let pattern = Pattern { name, ty: ty.as_ref().map_err(|failed| *failed)?, value };
            if matches!(&pattern.ty.ty, Type::Enum(enumeration) if enumeration.label(&name.text).is_some()) {
                return self
                    .fail(Diagnostic::error(format!("`{}` is also a value of its own type", name.text)).at(name.span));
            }
            if let Some(ranges) = self.open_dimensions(dimensions)? {
                return self.table(&pattern, dimensions, ranges);
            }
            let is_in_a_family = self.inside.and(self.network.automata.last()).is_some_and(|it| it.instance.is_some());
            if let Some(first) = dimensions.first().filter(|_| !is_in_a_family) {
                self.network.array_ranges.insert(self.full_name(&name.text), self.sources.text(first.span).to_owned());
            }
            self.elements(&pattern, self.full_name(&name.text), dimensions, &mut Vec::new())
        };
        let meanings: Vec<Checked<Meaning>> = names.iter().map(make).collect();
        all(names.iter().zip(meanings).map(|(declarator, meaning)| self.declare(&declarator.name, meaning))).map(drop)
    }

    /// An array with a dimension that depends on sizes.
    fn table(&mut self, pattern: &Pattern, dimensions: &[Family], ranges: Vec<Ends>) -> Checked<Meaning> {
        let Pattern { name, ty, value } = pattern;
        if ty.capacity.is_some() {
            return self.fail(Diagnostic::error("the number of these queues depends on a size").at(name.span));
        }
        let whole = self.full_name(&name.text) + &"[]".repeat(ranges.len());
        let variable = self.new_part(whole, ty.ty.clone(), ty.role, Aspect::Table(ranges.len() as u32));
        let mut checker = self.checker(Place::Init);
        let indices =
            Vec::from_iter(dimensions.iter().zip(&ranges).map(|(it, ends)| checker.index_in(&it.index.text, ends)));
        let element = Expr::from(&variable.var).read(indices.iter().map(Expr::from));
        let of_each = |fact: Expr| {
            indices.iter().zip(&ranges).rfold(fact, |fact, (index, ends)| {
                Expr::quantified(Quantifier::All, index.clone(), ends.contain(&index.into()).implies(fact))
            })
        };
        let bindings = Vec::from_iter(
            dimensions.iter().zip(&indices).map(|(it, index)| Binding::new(&it.index, Expr::from(index))),
        );
        let start = match value {
            Some(value) => self.starts_as(&element.clone().into(), value, &ty.ty, &bindings)?,
            None if ty.role == Role::Clock => element.clone().equals(Expr::int(0)),
            None => Expr::bool(true),
        };
        self.add_init(of_each(start), Some(name.span));
        if let Some(ends) = &ty.ends {
            self.scope.ends.insert(variable.var.clone(), ends.clone());
            self.assume(of_each(ends.contain(&element).by_types()), Some(name.span));
        }
        Ok(Meaning::Table(variable, self.home(), ranges.into()))
    }

    fn elements(
        &mut self,
        pattern: &Pattern,
        name: String,
        dimensions: &[Family],
        bindings: &mut Vec<Binding>,
    ) -> Checked<Meaning> {
        let Some((dimension, inner)) = dimensions.split_first() else { return self.variable(pattern, name, bindings) };
        let indices = self.indices(dimension)?;
        let mut element = |builder: &mut Self, index: Expr| {
            builder.count_declaration(dimension.span)?;
            let name = format!("{name}[{index}]");
            bindings.push(Binding::new(&dimension.index, index));
            let element = builder.elements(pattern, name, inner, bindings);
            bindings.pop();
            element
        };
        let mut elements =
            indices.values().into_iter().map(|index| element(self, index)).collect::<Checked<Vec<_>>>()?;
        if elements.is_empty() {
            let unknown = self.checker(Place::Init).placeholder(&indices.sort());
            let outer = std::mem::replace(&mut self.is_standing_in, true);
            let stand_in = element(self, unknown);
            self.is_standing_in = outer;
            elements.push(stand_in?);
        }
        Ok(Meaning::Array(Arc::new(Array { indices, elements })))
    }

    fn variable(
        &mut self,
        Pattern { name: written, ty, value }: &Pattern,
        name: String,
        bindings: &[Binding],
    ) -> Checked<Meaning> {
        let (meaning, own) = match ty.capacity {
            None => {
                let variable = self.new_variable(name, ty.ty.clone(), ty.role);
                ty.ends.iter().for_each(|ends| self.keep_within(&variable.var, ends, written.span));
                (Meaning::Variable(variable.clone(), self.home()), Term::Plain(Expr::from(&variable.var)))
            }
            Some(capacity) => {
                let mut parts =
                    vec![self.new_part(name.clone(), Type::Range(0, capacity as i64), ty.role, Aspect::Length)];
                for position in 0..capacity {
                    self.count_declaration(written.span)?;
                    parts.push(self.new_part(
                        name.clone(),
                        ty.ty.clone(),
                        ty.role,
                        Aspect::Slot(position as u32, capacity as u32),
                    ));
                }
                let own = Term::stored_in(parts.iter().map(|part: &Variable| Expr::from(&part.var)).collect());
                (Meaning::Queue(parts, self.home()), own)
            }
        };
        let start = match (value, &own) {
            // A faulty value leaves the name declared, so that its uses are checked.
            (Some(value), _) => self.starts_as(&own, value, &ty.ty, bindings).unwrap_or(Expr::bool(true)),
            (None, Term::Queue(queue)) => queue.is_padded(),
            (None, Term::Plain(clock)) if ty.role == Role::Clock => clock.clone().equals(Expr::int(0)),
            (None, _) => return Ok(meaning),
        };
        self.log.spend(start.size(), written.span)?;
        if !self.is_standing_in {
            self.add_init(start, Some(value.map_or(written.span, |value| written.span.to(value.span))));
        }
        Ok(meaning)
    }

    fn starts_as(&mut self, own: &Term, syntax: &Formula, ty: &Type, bindings: &[Binding]) -> Checked<Expr> {
        let mut checker = self.checker(Place::Init);
        checker.bindings.extend_from_slice(bindings);
        let value = checker.like(syntax, own)?;
        value.expressions().try_for_each(|part| checker.check_storable(ty, part, syntax.span))?;
        let is_safe = is_safe(&checker.uses.hazards);
        let (equations, values, excess) = match (own, &value) {
            (Term::Queue(own), Term::Queue(value)) => {
                let slots = own
                    .slots
                    .iter()
                    .enumerate()
                    .map(|(position, slot)| slot.clone().equals(value.stored(position, ty)));
                let excess = value.len.as_int().filter(|len| *len > own.slots.len() as i64);
                (
                    Expr::and([own.len.clone().equals(value.len.clone())].into_iter().chain(slots)),
                    value.slots.clone(),
                    excess,
                )
            }
            (Term::Plain(own), Term::Plain(value)) => (own.clone().equals(value.clone()), vec![value.clone()], None),
            _ => unreachable!("the two are alike"),
        };
        let outside = values.iter().filter_map(Expr::as_int).find(|n| !ty.contains(&Value::Int(*n)));
        let error = match (outside, excess) {
            _ if self.is_dry() => return Ok(equations),
            (Some(n), _) => format!("the initial value {n} is not in the type `{ty}`"),
            (_, Some(len)) => format!("{len} values are more than the queue holds"),
            _ => return Ok(Expr::and([is_safe, equations])),
        };
        self.fail(Diagnostic::error(error).at(syntax.span))
    }
}
