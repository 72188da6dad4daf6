//! Types, variables, parameters and functions.

use std::sync::Arc;

use super::reader::{Node, Parts, Read, Reader, Rule};
use crate::source::Diagnostic;
use crate::syntax::code::{
    Access, Base, Binding, ChannelKind, Declaration, Declarator, Dimension, Function, Parameter, Passing, Type,
};

impl Reader<'_> {
    /// One for each name.
    pub fn declarations(&mut self, node: Node) -> Read<Vec<Declaration>> {
        Ok(match node.as_rule() {
            Rule::function => vec![Declaration::Function(Arc::new(self.function(node)?))],
            Rule::typedef => self.declarators(node)?.into_iter().map(Declaration::Type).collect(),
            _ => self.declarators(node)?.into_iter().map(Declaration::Variable).collect(),
        })
    }

    fn declarators(&mut self, node: Node) -> Read<Vec<Declarator>> {
        let mut parts = Parts::of(node);
        let ty = self.ty(parts.required())?;
        parts.map(|part| self.declarator(ty.clone(), Parts::of(part))).collect()
    }

    fn declarator(&mut self, ty: Type, mut parts: Parts) -> Read<Declarator> {
        let name = self.name(&parts.required());
        let dimensions = parts.each(Rule::dimension).map(|it| self.dimension(it)).collect::<Read<_>>()?;
        Ok(Declarator { ty, name, dimensions, value: parts.next().map(|value| self.expression(value)).transpose()? })
    }

    fn dimension(&mut self, node: Node) -> Read<Dimension> {
        let inner = Parts::of(node).required();
        Ok(match inner.as_rule() {
            Rule::type_ => Dimension::Indices(self.ty(inner)?),
            _ => Dimension::Size(self.expression(inner)?),
        })
    }

    /// In the old syntax, `const` alone is a type.
    fn ty(&mut self, node: Node) -> Read<Type> {
        let span = self.span(&node);
        if node.as_rule() == Rule::constant {
            return Ok(Type { base: Base::Int, access: Access::Constant, span });
        }
        let mut prefixes = Vec::from_iter(Parts::of(node));
        let last = prefixes.pop().expect("a type ends in its base");
        let has = |rule| prefixes.iter().any(|prefix| prefix.as_rule() == rule);
        let kind = ChannelKind { is_urgent: has(Rule::urgent), is_broadcast: has(Rule::broadcast) };
        if kind != ChannelKind::default() && last.as_rule() != Rule::chan {
            return Err(Diagnostic::error("only `chan` can be `urgent` or `broadcast`").at(span));
        }
        let base = self.nested(last, |reader, node| reader.base(node, kind))?;
        Ok(Type { base, access: if has(Rule::constant) { Access::Constant } else { Access::Variable }, span })
    }

    fn base(&mut self, node: Node, kind: ChannelKind) -> Read<Base> {
        let mut sizes = |node: Node| Parts::of(node).skip(1).map(|it| self.expression(it)).collect::<Read<Vec<_>>>();
        Ok(match node.as_rule() {
            Rule::range => {
                let ends = sizes(node)?;
                Base::Range(ends[0].clone(), ends[1].clone())
            }
            Rule::scalars => Base::Scalar(sizes(node)?.remove(0)),
            Rule::record => {
                let fields = Parts::of(node).map(|fields| self.declarators(fields)).collect::<Read<Vec<_>>>()?;
                Base::Record(fields.into_iter().flatten().collect())
            }
            Rule::int => Base::Int,
            Rule::boolean => Base::Bool,
            Rule::clock => Base::Clock,
            Rule::chan => Base::Channel(kind),
            Rule::void => Base::Void,
            _ => Base::Named(self.name(&node)),
        })
    }

    pub fn binding(&mut self, node: Node) -> Read<Arc<Binding>> {
        let mut parts = Parts::of(node);
        Ok(Arc::new(Binding { name: self.name(&parts.required()), domain: self.ty(parts.required())? }))
    }

    /// In the old syntax, a name alone has the type of the one before it.
    pub fn parameters(&mut self, node: Option<Node>) -> Read<Vec<Parameter>> {
        let mut parameters: Vec<Parameter> = Vec::new();
        for node in node.into_iter().flat_map(Parts::of) {
            let span = self.span(&node);
            let mut parts = Parts::of(node);
            let ty = match (parts.optional(Rule::type_).or_else(|| parts.optional(Rule::constant)), parameters.last()) {
                (Some(ty), _) => self.ty(ty)?,
                (None, Some(before)) => before.declarator.ty.clone(),
                (None, None) => return Err(Diagnostic::error("this parameter has no type").at(span)),
            };
            let passing = parts.optional(Rule::reference).map_or(Passing::Value, |_| Passing::Reference);
            parameters.push(Parameter { declarator: self.declarator(ty, parts)?, passing });
        }
        Ok(parameters)
    }

    fn function(&mut self, node: Node) -> Read<Function> {
        let mut parts = Parts::of(node);
        Ok(Function {
            result: self.ty(parts.required())?,
            name: self.name(&parts.required()),
            parameters: self.parameters(parts.next())?,
            body: self.statement(parts.required())?,
        })
    }
}
