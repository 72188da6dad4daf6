//! Builds the syntax tree of an item.

use crate::logic::Extreme;
use crate::syntax::ARRAYS;
use crate::syntax::ast::TimeKind;
use crate::syntax::ast::{Declarator, FormulaKind, Locations, Measure, Urgency};
use std::sync::Arc;

use super::grammar::{Children, Node, Reader, Rule};
use crate::source::Diagnostic;
use crate::syntax::ast::{
    Automaton, Family, Formula, Item, ItemKind, Link, Name, Predicate, Proof, ProofStyle, Property, PropertyForm,
    Range, Steps, Type,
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
            Rule::timing if parts.optional(Rule::kw_dense).is_some() => ItemKind::Timing(TimeKind::Dense),
            Rule::timing => ItemKind::Timing(TimeKind::Discrete),
            Rule::constant => ItemKind::Constant(self.name(&parts.required()), self.next_formula(&mut parts)?),
            Rule::type_alias => ItemKind::Type(self.name(&parts.required()), self.data_type(parts.required())?),
            Rule::parameter | Rule::variable => self.declaration(rule, parts)?,
            Rule::init => ItemKind::Init(self.next_formula(&mut parts)?),
            Rule::predicate => ItemKind::Predicate(Arc::new(self.predicate(&first, parts)?)),
            Rule::broadcast => ItemKind::Broadcast(self.names(parts.required())),
            Rule::location => ItemKind::Locations(self.locations(parts)?),
            Rule::bound => ItemKind::Bound(self.name(&parts.required()), self.measure(parts)?),
            Rule::automaton => ItemKind::Automaton(self.automaton(parts)?),
            Rule::action => ItemKind::Action(self.action(first, parts)?),
            Rule::property => ItemKind::Property(self.property(parts)?),
            Rule::proof => ItemKind::Proof(self.proof(parts)?),
            _ => {
                let kind = match first.as_rule() {
                    Rule::kw_lemma => ItemKind::Lemma,
                    Rule::kw_reachable => ItemKind::Reachable,
                    _ => ItemKind::Invariant,
                };
                kind(self.name(&parts.required()), self.next_formula(&mut parts)?)
            }
        };
        Ok(Item { kind, keyword })
    }

    pub(super) fn next_formula(self, parts: &mut Children) -> Read<Formula> {
        self.formula(parts.required())
    }

    fn include(self, mut parts: Children) -> Read<ItemKind> {
        let path = self.path(&parts.required());
        let definitions = parts.skip(1).map(Children::of).map(|mut definition| {
            let (name, value) = (self.name(&definition.required()), definition.required());
            Ok((
                name,
                value.as_str().parse().map_err(|why: String| {
                    if why.ends_with("bits") {
                        too_large(self.span(&value))
                    } else {
                        Diagnostic::error(why).at(self.span(&value))
                    }
                })?,
            ))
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
        let declarator = |mut parts: Children| {
            Ok(Declarator {
                name: self.name(&parts.required()),
                dimensions: parts.map(|it| self.family(it)).collect::<Read<_>>()?,
            })
        };
        let names = Children::of(parts.required()).map(Children::of).map(declarator).collect::<Read<_>>()?;
        let ty = self.data_type(parts.required())?;
        let last = parts.last().map(|formula| self.formula(formula)).transpose()?;
        Ok(match rule {
            Rule::parameter => ItemKind::Parameters { names, ty, constraint: last },
            _ => ItemKind::Variables { names, ty, value: last },
        })
    }

    fn data_type(self, node: Node) -> Read<Type> {
        let mut parts = Children::of(node);
        if parts.optional(Rule::kw_queue).is_none() {
            return self.plain_type(parts.required());
        }
        let capacity = self.next_formula(&mut parts)?;
        parts.required();
        Ok(Type::Queue(capacity, Box::new(self.plain_type(parts.required())?)))
    }

    fn plain_type(self, node: Node) -> Read<Type> {
        let mut parts = Children::of(node);
        if let Some(enumeration) = parts.optional(Rule::enumeration) {
            return Ok(Type::Enumeration(self.names(Children::of(enumeration).required())));
        }
        let low = self.next_formula(&mut parts)?;
        match (parts.last(), low.as_name()) {
            (Some(high), _) => Ok(Type::Range(Range { low, high: self.formula(high)? })),
            (None, Some(name)) => Ok(Type::Named(name.clone())),
            (None, None) => {
                let advice = match &*low.kind {
                    FormulaKind::Reference(reference) if reference.selectors.len() == 2 => {
                        "a bounded integer is a range, such as `0..4`"
                    }
                    FormulaKind::Reference(reference) if reference.selectors.len() == 1 => ARRAYS,
                    _ => TYPES,
                };
                Err(Diagnostic::error("this is not a type").at(low.span).note(advice))
            }
        }
    }

    fn predicate(self, keyword: &Node, mut parts: Children) -> Read<Predicate> {
        let name = self.name(&parts.required());
        let mut formals = Vec::new();
        while let Some(group) = parts.optional(Rule::formals) {
            let mut group = Children::of(group);
            let (names, ty) = (self.names(group.required()), self.data_type(group.required())?);
            formals.push((names, ty));
        }
        Ok(Predicate {
            is_function: keyword.as_rule() == Rule::kw_fun,
            name,
            formals,
            body: self.next_formula(&mut parts)?,
        })
    }

    pub(super) fn family(self, node: Node) -> Read<Family> {
        let mut parts = Children::of(node);
        let index = self.name(&parts.required());
        parts.required();
        let domain = parts.required();
        Ok(Family { index, span: self.tight_span(&domain), domain: self.plain_type(domain)? })
    }

    fn locations(self, mut parts: Children) -> Read<Locations> {
        let mut locations =
            Locations { names: self.names(parts.required()), invariant: None, urgency: Urgency::Ordinary };
        for part in parts {
            match part.as_rule() {
                Rule::kw_urgent | Rule::kw_committed if leads_an_item(&part) => {
                    let word = part.as_str();
                    let error = Diagnostic::error(format!("this `{word}` would apply to the location before it"));
                    return Err(error.at(self.span(&part)).note(format!(
                        "write `location NAME {word}`; an action is urgent if it has `deadline: prec`"
                    )));
                }
                Rule::kw_urgent => locations.urgency = Urgency::Urgent,
                Rule::kw_committed => locations.urgency = Urgency::Committed,
                _ => locations.invariant = Children::of(part).last().map(|it| self.formula(it)).transpose()?,
            }
        }
        Ok(locations)
    }

    fn measure(self, mut parts: Children) -> Read<Measure> {
        let Some(mut parts) = parts.optional(Rule::extremum).map(Children::of) else {
            let trigger = self.next_formula(&mut parts)?;
            parts.required();
            return Ok(Measure::Response { trigger, response: self.next_formula(&mut parts)? });
        };
        let extreme = if parts.required().as_rule() == Rule::kw_sup { Extreme::Max } else { Extreme::Min };
        let term = self.next_formula(&mut parts)?;
        Ok(Measure::Extremum { extreme, term, when: parts.last().map(|it| self.formula(it)).transpose()? })
    }

    fn automaton(self, mut parts: Children) -> Read<Automaton> {
        let name = self.name(&parts.required());
        let family = parts.optional(Rule::family).map(|family| self.family(family)).transpose()?;
        let items = parts.map(|item| self.item(item)).collect::<Read<_>>()?;
        Ok(Automaton { name, family, items, has_bare_names: false })
    }

    fn property(self, mut parts: Children) -> Read<Property> {
        let name = self.name(&parts.required());
        let trigger = self.next_formula(&mut parts)?;
        parts.required();
        let body = self.next_formula(&mut parts)?;
        let form = match parts.next().map(|word| word.as_rule()) {
            None | Some(Rule::kw_within) => PropertyForm::LeadsTo,
            Some(Rule::kw_for) => PropertyForm::KeepsFor,
            Some(_) => PropertyForm::KeepsUnless,
        };
        Ok(Property { name, form, trigger, body, last: parts.next().map(|last| self.formula(last)).transpose()? })
    }

    fn proof(self, mut parts: Children) -> Read<Proof> {
        let goals = self.names(parts.required());
        let (style, steps) = match parts.required().as_rule() {
            Rule::kw_using => (ProofStyle::Using, None),
            Rule::kw_from => (ProofStyle::From, None),
            Rule::kw_due => (ProofStyle::Using, Some(Steps::Due(self.next_formula(&mut parts)?))),
            _ => match parts.optional(Rule::links) {
                Some(links) => {
                    let links = Children::of(links).map(|link| self.link(Children::of(link))).collect::<Read<_>>()?;
                    (ProofStyle::Using, Some(Steps::By(links)))
                }
                None => (ProofStyle::States, None),
            },
        };
        let lemmas = parts.find(|part| part.as_rule() == Rule::names).map_or(Vec::new(), |names| self.names(names));
        Ok(Proof { goals, style, lemmas, steps })
    }

    pub(super) fn range(self, node: Node) -> Read<Range> {
        let mut ends = Children::of(node);
        let low = self.next_formula(&mut ends)?;
        ends.optional(Rule::dots);
        Ok(Range { low, high: self.next_formula(&mut ends)? })
    }

    fn link(self, mut parts: Children) -> Read<Link> {
        let (property, parameter) = (self.name(&parts.required()), parts.next().map(|it| self.name(&it)));
        let range = parts.find(|part| part.as_rule() == Rule::range).map(|ends| self.range(ends));
        Ok(Link { property, induction: parameter.zip(range.transpose()?) })
    }
}

/// Whether `word` starts a line on which an item follows, as it would in `urgent location L`.
fn leads_an_item(word: &Node) -> bool {
    let (text, span) = (word.get_input(), word.as_span());
    let is_blank = |letter: char| letter.is_whitespace() && letter != '\n';
    text[..span.start()].trim_end_matches(is_blank).ends_with('\n')
        && text[span.end()..].trim_start_matches(is_blank).starts_with(char::is_alphabetic)
        && !text[span.end()..].trim_start().starts_with("while")
}
