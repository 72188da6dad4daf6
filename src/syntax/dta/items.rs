//! Builds the syntax tree of an item.

use std::sync::Arc;

use super::grammar::{Children, Node, Reader, Rule};
use crate::source::Diagnostic;
use crate::syntax::ast::{
    Action, ActionIndex, Automaton, Clause, ClauseKind, Direction, Family, Formula, Item, ItemKind, Name, Predicate,
    Proof, ProofStyle, Property, PropertyForm, Range, Type,
};
use crate::syntax::{TYPES, too_large};

type Read<T> = Result<T, Diagnostic>;

impl Reader {
    pub(super) fn item(self, node: Node) -> Read<Item> {
        let rule = node.as_rule();
        let mut parts = Children::of(node);
        let first = parts.required();
        let keyword = self.name(&first.clone().into_inner().next().unwrap_or_else(|| first.clone()));
        let kind = match rule {
            Rule::include => self.include(parts)?,
            Rule::constant => ItemKind::Constant(self.name(&parts.required()), self.next_formula(&mut parts)?),
            Rule::type_alias => ItemKind::Type(self.name(&parts.required()), self.data_type(parts.required())?),
            Rule::parameter | Rule::variable => self.declaration(rule, parts)?,
            Rule::init => ItemKind::Init(self.next_formula(&mut parts)?),
            Rule::predicate => ItemKind::Predicate(Arc::new(self.predicate(parts)?)),
            Rule::automaton => ItemKind::Automaton(self.automaton(parts)?),
            Rule::action => ItemKind::Action(self.action(first, parts)?),
            Rule::property => ItemKind::Property(self.property(parts)?),
            Rule::proof => ItemKind::Proof(self.proof(parts)),
            _ => {
                let kind = if first.as_rule() == Rule::kw_lemma { ItemKind::Lemma } else { ItemKind::Invariant };
                kind(self.name(&parts.required()), self.next_formula(&mut parts)?)
            }
        };
        Ok(Item { kind, keyword })
    }

    fn next_formula(self, parts: &mut Children) -> Read<Formula> {
        self.formula(parts.required())
    }

    fn include(self, mut parts: Children) -> Read<ItemKind> {
        let path = self.path(&parts.required());
        let definitions = parts.skip(1).map(Children::of).map(|mut definition| {
            let (name, value) = (self.name(&definition.required()), definition.required());
            Ok((name, value.as_str().parse().map_err(|_| too_large(self.span(&value)))?))
        });
        Ok(ItemKind::Include(path, definitions.collect::<Read<_>>()?))
    }

    fn path(self, string: &Node) -> Name {
        let mut inside = string.as_str().chars();
        inside.next();
        inside.next_back();
        Name { text: inside.as_str().to_owned(), span: self.span(string) }
    }

    fn declaration(self, rule: Rule, mut parts: Children) -> Read<ItemKind> {
        let (names, ty) = (self.names(parts.required()), self.data_type(parts.required())?);
        let last = parts.last().map(|formula| self.formula(formula)).transpose()?;
        Ok(match rule {
            Rule::parameter => ItemKind::Parameters { names, ty, constraint: last },
            _ => ItemKind::Variables { names, ty, value: last },
        })
    }

    fn data_type(self, node: Node) -> Read<Type> {
        let mut parts = Children::of(node);
        if let Some(enumeration) = parts.optional(Rule::enumeration) {
            return Ok(Type::Enumeration(self.names(Children::of(enumeration).required())));
        }
        let low = self.next_formula(&mut parts)?;
        match (parts.last(), low.as_name()) {
            (Some(high), _) => Ok(Type::Range(Range { low, high: self.formula(high)? })),
            (None, Some(name)) => Ok(Type::Named(name.clone())),
            (None, None) => Err(Diagnostic::error("this is not a type").at(low.span).note(TYPES)),
        }
    }

    fn predicate(self, mut parts: Children) -> Read<Predicate> {
        let name = self.name(&parts.required());
        let mut formals = Vec::new();
        while let Some(group) = parts.optional(Rule::formals) {
            let mut group = Children::of(group);
            let (names, ty) = (self.names(group.required()), self.data_type(group.required())?);
            formals.push((names, ty));
        }
        Ok(Predicate { name, formals, body: self.next_formula(&mut parts)? })
    }

    fn family(self, node: Node) -> Read<Family> {
        let mut parts = Children::of(node);
        let index = self.name(&parts.required());
        parts.required();
        let mut ends = Children::of(parts.required());
        let low = self.next_formula(&mut ends)?;
        ends.required();
        Ok(Family { index, range: Range { low, high: self.next_formula(&mut ends)? } })
    }

    fn automaton(self, mut parts: Children) -> Read<Automaton> {
        let name = self.name(&parts.required());
        let family = parts.optional(Rule::family).map(|family| self.family(family)).transpose()?;
        let items = parts.map(|item| self.item(item)).collect::<Read<_>>()?;
        Ok(Automaton { name, family, items, has_bare_names: false })
    }

    fn action(self, heading: Node, clauses: Children) -> Read<Action> {
        let span = self.tight_span(&heading);
        let mut parts = Children::of(heading);
        parts.required();
        let label = self.name(&parts.required());
        let (mut index, mut direction) = (None, Direction::Internal);
        for part in parts {
            match part.as_rule() {
                Rule::family => index = Some(ActionIndex::Each(self.family(part)?)),
                Rule::formula => index = Some(ActionIndex::One(self.formula(part)?)),
                Rule::output => direction = Direction::Output,
                _ => direction = Direction::Input,
            }
        }
        let clauses = clauses.map(|clause| self.clause(clause)).collect::<Read<_>>()?;
        Ok(Action { label, index, direction, clauses, heading: span })
    }

    fn clause(self, node: Node) -> Read<Clause> {
        let mut parts = Children::of(node);
        let keyword = parts.required();
        let kind = match keyword.as_rule() {
            Rule::kw_prec => ClauseKind::Precondition,
            Rule::kw_deadline => ClauseKind::Deadline,
            _ => ClauseKind::Effect,
        };
        Ok(Clause { kind, keyword: self.name(&keyword), formula: self.next_formula(&mut parts)? })
    }

    fn property(self, mut parts: Children) -> Read<Property> {
        let name = self.name(&parts.required());
        let trigger = self.next_formula(&mut parts)?;
        parts.required();
        let body = self.next_formula(&mut parts)?;
        let form = match parts.required().as_rule() {
            Rule::kw_within => PropertyForm::LeadsToWithin,
            Rule::kw_for => PropertyForm::KeepsFor,
            _ => PropertyForm::KeepsUnless,
        };
        Ok(Property { name, form, trigger, body, last: self.next_formula(&mut parts)? })
    }

    fn proof(self, mut parts: Children) -> Proof {
        let goal = self.name(&parts.required());
        let style = if parts.required().as_rule() == Rule::kw_using { ProofStyle::Using } else { ProofStyle::From };
        Proof { goal, style, lemmas: self.names(parts.required()) }
    }
}
