//! Types, initial values, and the names that are no part of the state.

use std::sync::Arc;

use super::datum::Datum;
use super::names::Entity;
use super::namespace::Namespace;
use super::translator::{Translated, Translator};
use super::types::{Bounds, DataType};
use crate::logic::{Expr, Statement, Type};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::code::{self, Access, Base, Binding, Declaration, Declarator, Dimension, Expression, Form};

/// Arrays and records inside one another.
const DEEPEST_TYPE: usize = 64;

impl DataType {
    /// A datum of this type. `leaf` makes each part that is no array or record, from its name and type.
    pub fn filled(&self, name: &str, leaf: &mut impl FnMut(&str, &DataType) -> Translated<Datum>) -> Translated<Datum> {
        Ok(match self {
            DataType::Array(indices, ty) => {
                let elements = indices.values().map(|index| ty.filled(&format!("{name}[{index}]"), leaf));
                Datum::Array(indices.low, elements.collect::<Translated<_>>()?)
            }
            DataType::Record(fields) => {
                let mut spellings = Namespace::default();
                let field = |(own, ty): &(Arc<str>, DataType)| {
                    Ok((own.clone(), ty.filled(&format!("{name}.{}", spellings.claim(own)), leaf)?))
                };
                Datum::Record(fields.iter().map(field).collect::<Translated<_>>()?)
            }
            single => leaf(name, single)?,
        })
    }
}

impl Translator {
    pub fn data_type(&mut self, syntax: &code::Type, dimensions: &[Dimension]) -> Translated<DataType> {
        let mut ty = self.nested(syntax.span, |it| it.base_type(syntax))?;
        for dimension in dimensions.iter().rev() {
            ty = DataType::Array(self.indices(dimension)?, Arc::new(ty));
            self.check_size(&ty, syntax.span)?;
        }
        Ok(ty)
    }

    fn check_size(&mut self, ty: &DataType, span: Span) -> Translated<()> {
        let limit = match ty.size() {
            _ if ty.depth() > DEEPEST_TYPE => format!("{DEEPEST_TYPE} levels"),
            size if size > limits::DECLARATIONS as u64 => format!("{} parts", limits::DECLARATIONS),
            size => return self.spend(size, span),
        };
        Err(Diagnostic::error(format!("an array or a record is limited to {limit}")).at(span))
    }

    fn base_type(&mut self, syntax: &code::Type) -> Translated<DataType> {
        Ok(match &syntax.base {
            Base::Void => DataType::Void,
            Base::Bool => DataType::Bool,
            Base::Int => DataType::Integer(None),
            Base::Clock => DataType::Clock,
            Base::Channel(kind) => DataType::Channel(*kind),
            Base::Scalar(size) => DataType::Integer(Some(self.counted(size)?)),
            Base::Range(low, high) => match (Bounds { low: self.integer(low)?, high: self.integer(high)? }) {
                bounds if bounds.low <= bounds.high => DataType::Integer(Some(bounds)),
                bounds => return Err(Diagnostic::error(format!("the range {bounds} is empty")).at(syntax.span)),
            },
            Base::Record(fields) => self.record_type(fields, syntax.span)?,
            Base::Named(name) => match self.entity(&name.text, name.span)? {
                Entity::Type(ty) => ty,
                _ => return Err(Diagnostic::error(format!("`{}` is no type", name.text)).at(name.span)),
            },
        })
    }

    fn record_type(&mut self, declarators: &[Declarator], span: Span) -> Translated<DataType> {
        let mut fields = Vec::new();
        for Declarator { ty, name, dimensions, value } in declarators {
            if let Some(value) = value {
                return Err(Diagnostic::error("a field has no initial value of its own").at(value.span));
            }
            let ty = self.data_type(ty, dimensions)?;
            self.spend(ty.size(), name.span)?;
            fields.push((Arc::from(name.text.as_str()), ty));
        }
        self.framed(|it| {
            declarators.iter().try_for_each(|field| it.names.declare(&field.name, Entity::Type(DataType::Void)))
        })?;
        let ty = DataType::Record(fields.into());
        self.check_size(&ty, span).map(|()| ty)
    }

    fn indices(&mut self, dimension: &Dimension) -> Translated<Bounds> {
        match dimension {
            Dimension::Indices(ty) => self.range_of(ty),
            Dimension::Size(size) => match &size.form {
                Form::Name(name) if let Some(Entity::Type(ty)) = self.names.get(name) => range(ty, size.span),
                _ => self.counted(size),
            },
        }
    }

    /// So many numbers, from 0.
    fn counted(&mut self, size: &Expression) -> Translated<Bounds> {
        match self.integer(size)? {
            count @ 1.. => Ok(Bounds { low: 0, high: count - 1 }),
            count => Err(Diagnostic::error(format!("a size is at least 1, and this is {count}")).at(size.span)),
        }
    }

    pub fn range_of(&mut self, syntax: &code::Type) -> Translated<Bounds> {
        range(&self.data_type(syntax, &[])?, syntax.span)
    }

    pub fn domain(&mut self, binding: &Binding) -> Translated<Bounds> {
        self.range_of(&binding.domain)
    }

    fn integer(&mut self, expression: &Expression) -> Translated<i64> {
        self.statically(|it| it.number(expression))?.as_int().ok_or_else(|| not_constant(expression.span))
    }

    /// The value of `syntax`, in which braces list the parts of the type `ty`.
    fn initialiser(&mut self, syntax: &Expression, ty: &DataType) -> Translated<Datum> {
        let (items, count) = match (&syntax.form, ty) {
            (Form::List(items), DataType::Array(indices, _)) => (items, indices.count() as usize),
            (Form::List(items), DataType::Record(fields)) => (items, fields.len()),
            _ => {
                let value = self.value(syntax)?;
                return if syntax.may_write { self.held(&value, syntax.span) } else { Ok(value) };
            }
        };
        if items.len() != count {
            return Err(Diagnostic::error(format!("the type has {count} parts, but this lists {}", items.len()))
                .at(syntax.span));
        }
        let mut part = |item: &Expression, ty: &DataType| {
            let value = self.initialiser(item, ty)?;
            if syntax.may_write { self.held(&value, item.span) } else { Ok(value) }
        };
        Ok(match ty {
            DataType::Array(indices, ty) => {
                Datum::Array(indices.low, items.iter().map(|item| part(item, ty)).collect::<Translated<_>>()?)
            }
            DataType::Record(fields) => {
                let field =
                    |((name, ty), item): (&(Arc<str>, DataType), &Arc<Expression>)| Ok((name.clone(), part(item, ty)?));
                Datum::Record(fields.iter().zip(items).map(field).collect::<Translated<_>>()?)
            }
            _ => unreachable!("nothing else has parts"),
        })
    }

    /// The constant that a declarator of the type `ty` starts with. Without an initialiser, all its parts are 0.
    pub fn initial_value(&mut self, declarator: &Declarator, ty: &DataType) -> Translated<Datum> {
        let Some(syntax) = &declarator.value else { return ty.filled("", &mut |_, _| Ok(Datum::Number(Expr::int(0)))) };
        let value = self.statically(|it| it.initialiser(syntax, ty))?;
        if value.is_constant() { Ok(value) } else { Err(not_constant(syntax.span)) }
    }

    /// `value` as a name of the type `ty` holds it. The spans are those of the name and of the value.
    pub fn conformed(&mut self, value: &Datum, ty: &DataType, access: Access, spans: [Span; 2]) -> Translated<Datum> {
        self.spend(0, spans[1])?;
        Ok(match (value, ty) {
            (Datum::Number(number), _) if let Some(single) = ty.single(access) => {
                Datum::Number(self.converted(number, &single, spans))
            }
            (Datum::Number(zero), DataType::Clock) if zero.as_int() == Some(0) => value.clone(),
            (_, DataType::Clock) => return Err(Diagnostic::error("a clock starts at 0").at(spans[1])),
            (Datum::Array(first, elements), DataType::Array(indices, ty))
                if (*first, elements.len() as u64) == (indices.low, indices.count()) =>
            {
                Datum::Array(
                    *first,
                    elements.iter().map(|it| self.conformed(it, ty, access, spans)).collect::<Translated<_>>()?,
                )
            }
            (Datum::Record(fields), DataType::Record(types))
                if fields.iter().map(|it| &it.0).eq(types.iter().map(|it| &it.0)) =>
            {
                let mut field = |(name, value): &(Arc<str>, Datum), ty| {
                    Ok((name.clone(), self.conformed(value, ty, access, spans)?))
                };
                Datum::Record(
                    fields.iter().zip(types.iter()).map(|(it, (_, ty))| field(it, ty)).collect::<Translated<_>>()?,
                )
            }
            _ => return Err(self.unfit(value, spans)),
        })
    }

    /// A reference parameter, which is one more name for its argument.
    pub fn alias(
        &self,
        parameter: &Declarator,
        ty: &DataType,
        (datum, access): (Datum, Access),
        span: Span,
    ) -> Translated<Entity> {
        if !datum.is_a(ty) {
            return Err(self.unfit(&datum, [parameter.name.span, span]));
        }
        if access == Access::Constant && parameter.ty.access == Access::Variable {
            let message =
                format!("`{}` is a reference that can be assigned, so it needs a variable", parameter.name.text);
            return Err(Diagnostic::error(message).at(span));
        }
        Ok(Entity::Data(datum, parameter.ty.access))
    }

    /// Variables that are no part of the state.
    pub(super) fn locals(&mut self, name: &str, ty: &DataType, access: Access, span: Span) -> Translated<Datum> {
        ty.filled(name, &mut |name, ty| {
            self.spend(0, span)?;
            let refusal = || Diagnostic::error("a function keeps only numbers and truth values of its own").at(span);
            let ty =
                ty.single(access).ok_or_else(|| refusal().note("pass a clock or a channel by reference, with `&`"))?;
            Ok(Datum::Number(Expr::from(&self.local(name, ty))))
        })
    }

    /// The same, each set to the value of its type that is nearest to 0.
    pub(super) fn started_locals(
        &mut self,
        name: &str,
        ty: &DataType,
        access: Access,
        span: Span,
    ) -> Translated<Datum> {
        let locals = self.locals(name, ty, access, span)?;
        let start = |local: &Expr| match local.places()[0].ty() {
            Type::Range(low, high) => (local.clone(), Expr::int(0.clamp(*low, *high))),
            _ => (local.clone(), Expr::bool(false)),
        };
        self.emit(Statement::Assign(locals.leaves().into_iter().map(start).collect()));
        Ok(locals)
    }

    /// A declaration inside a function or an update.
    pub(super) fn declare_local(&mut self, declaration: &Declaration) -> Translated<()> {
        let Declaration::Variable(declarator) = declaration else { return self.declare_static(declaration) };
        let (name, access) = (&declarator.name, declarator.ty.access);
        let ty = self.data_type(&declarator.ty, &declarator.dimensions)?;
        let datum = match &declarator.value {
            None => self.started_locals(&name.text, &ty, access, name.span)?,
            Some(syntax) => match self.initialiser(syntax, &ty)? {
                value if access == Access::Constant && value.is_constant() && ty.is_plain() => {
                    self.conformed(&value, &ty, access, [name.span, syntax.span])?
                }
                value => {
                    let locals = self.locals(&name.text, &ty, access, name.span)?;
                    self.store(&locals, &value, name.span, syntax.span).map(|()| locals)?
                }
            },
        };
        self.names.declare(name, Entity::Data(datum, access))
    }

    /// A type or a function.
    pub(super) fn declare_static(&mut self, declaration: &Declaration) -> Translated<()> {
        match declaration {
            Declaration::Function(function) => {
                self.names.declare(&function.name, Entity::Function(function.clone(), self.names.view()))
            }
            Declaration::Type(declarator) | Declaration::Variable(declarator) => {
                let ty = self.data_type(&declarator.ty, &declarator.dimensions)?;
                self.names.declare(&declarator.name, Entity::Type(ty))
            }
        }
    }
}

fn range(ty: &DataType, span: Span) -> Translated<Bounds> {
    match ty {
        DataType::Integer(bounds) => Ok(bounds.unwrap_or(Bounds::SHORT)),
        DataType::Bool => Ok(Bounds { low: 0, high: 1 }),
        _ => Err(Diagnostic::error("this must be a range of integers, such as `int[0,3]`").at(span)),
    }
}

fn not_constant(span: Span) -> Diagnostic {
    Diagnostic::error("this must be a constant").label(span, "it reads a variable, or has a loop that does not end")
}
