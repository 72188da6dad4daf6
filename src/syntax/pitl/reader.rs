//! From what the grammar matched to a tree, with the operators grouped by precedence.

use std::iter::Peekable;

use pest::iterators::Pairs;

use super::grammar::{Node, Rule, parse};
use super::tree::{Binary, Formula, FormulaKind, Integer, IntegerKind, Item, Operation, Reference, Unary};
use crate::logic::Comparison;
use crate::source::{Diagnostic, FileId, Sources, Span, limits, normal_name};
use crate::syntax::ast::Name;
use crate::syntax::{too_deep, too_large};

type Read<T> = Result<T, Diagnostic>;
type Row<'a> = Peekable<Pairs<'a, Rule>>;

/// How tightly a prefix operator binds. A binder's body has every level.
const PREFIX: u8 = 7;

pub fn parse_file(sources: &Sources, file: FileId) -> Read<Vec<Item>> {
    let (reader, mut items) = (Reader { file, depth: 0 }, Vec::new());
    for node in parse(Rule::file, &sources.file(file).text, file)?.into_inner() {
        let of = |rule| node.clone().into_inner().filter(move |it| it.as_rule() == rule);
        let first = |rule| of(rule).next().expect("the grammar requires this part");
        match node.as_rule() {
            Rule::constant => {
                items.push(Item::Constant(reader.name(&first(Rule::name)), reader.integer(first(Rule::integer))?))
            }
            Rule::variables => {
                for mut parts in of(Rule::declared).map(Node::into_inner) {
                    let name = reader.name(&parts.next().expect("it has a name"));
                    items.push(Item::Variable(name, parts.next().map(|range| reader.range(range)).transpose()?));
                }
            }
            Rule::predicate => {
                let formals = of(Rule::formals).flat_map(|it| reader.names(it)).collect();
                items.push(Item::Predicate(
                    reader.name(&first(Rule::name)),
                    formals,
                    reader.formula(first(Rule::formula))?,
                ));
            }
            Rule::goal => items.push(Item::Formula(reader.formula(first(Rule::formula))?)),
            Rule::formula => items.push(Item::Formula(reader.formula(node)?)),
            _ => {}
        }
    }
    Ok(items)
}

/// Reads a text that holds one formula.
pub fn parse_formula(sources: &Sources, file: FileId) -> Read<Formula> {
    let formula = parse(Rule::lone, &sources.file(file).text, file)?.into_inner().next();
    Reader { file, depth: 0 }.formula(formula.expect("it has a formula"))
}

/// An infix operator, with its level.
fn infix(rule: Rule) -> Option<(Binary, u8)> {
    Some(match rule {
        Rule::iff => (Binary::Iff, 1),
        Rule::implies => (Binary::Implies, 2),
        Rule::or => (Binary::Or, 3),
        Rule::and => (Binary::And, 4),
        Rule::until => (Binary::Until, 5),
        Rule::since => (Binary::Since, 5),
        Rule::proj => (Binary::Project, 5),
        Rule::chop => (Binary::Chop, 6),
        Rule::chopp => (Binary::ChopPast, 6),
        _ => return None,
    })
}

fn prefix(rule: Rule) -> Option<Unary> {
    Some(match rule {
        Rule::not => Unary::Not,
        Rule::next => Unary::Next,
        Rule::wnext => Unary::WeakNext,
        Rule::prev => Unary::Previous,
        Rule::wprev => Unary::WeakPrevious,
        Rule::sometime => Unary::Sometime,
        Rule::always => Unary::Always,
        Rule::always_more => Unary::AlwaysBeforeTheEnd,
        Rule::some_part => Unary::SomePart,
        Rule::all_parts => Unary::AllParts,
        Rule::once => Unary::Once,
        Rule::historically => Unary::Historically,
        _ => return None,
    })
}

fn comparison(text: &str) -> Comparison {
    match text {
        "<" => Comparison::Lt,
        "<=" | "≤" => Comparison::Le,
        ">" => Comparison::Gt,
        ">=" | "≥" => Comparison::Ge,
        "=" | "==" => Comparison::Eq,
        _ => Comparison::Ne,
    }
}

#[derive(Clone, Copy)]
struct Reader {
    file: FileId,
    /// No tree gets deeper than the limit, since those who walk it recurse.
    depth: usize,
}

impl Reader {
    fn span(self, node: &Node) -> Span {
        let start = node.as_span().start();
        Span { file: self.file, start, end: start + node.as_str().trim_end().len() }
    }

    fn deeper(self, node: &Node) -> Read<Reader> {
        if self.depth < limits::NESTING {
            Ok(Reader { depth: self.depth + 1, ..self })
        } else {
            Err(too_deep(self.span(node)))
        }
    }

    fn name(self, node: &Node) -> Name {
        Name { text: normal_name(node.as_str()), span: self.span(node) }
    }

    fn names(self, node: Node) -> Vec<Name> {
        node.into_inner().filter(|it| it.as_rule() == Rule::name).map(|it| self.name(&it)).collect()
    }

    fn formula(self, node: Node) -> Read<Formula> {
        self.deeper(&node)?.at_level(&mut node.into_inner().peekable(), 0)
    }

    /// As far as the operators are of at least this level.
    fn at_level(self, row: &mut Row, least: u8) -> Read<Formula> {
        let mut left = self.operand(row)?;
        while let Some((operator, level)) = row.peek().and_then(|it| infix(it.as_rule())).filter(|it| it.1 >= least) {
            let (node, is_flat) = (row.next().expect("it was seen"), matches!(operator, Binary::And | Binary::Or));
            let right = self.deeper(&node)?.at_level(row, level + u8::from(is_flat))?;
            let span = left.span.to(right.span);
            let kind = match *left.kind {
                FormulaKind::Junction(own, mut operands) if own == operator => {
                    operands.push(right);
                    FormulaKind::Junction(operator, operands)
                }
                _ if is_flat => FormulaKind::Junction(operator, vec![left, right]),
                _ => FormulaKind::Binary(operator, left, right),
            };
            left = Formula { kind: kind.into(), span };
        }
        Ok(left)
    }

    fn operand(self, row: &mut Row) -> Read<Formula> {
        let node = row.next().expect("an operator has its operand");
        let (mut inner, start, rule) = (self.deeper(&node)?, self.span(&node), node.as_rule());
        if prefix(rule).is_some() || [Rule::hiding, Rule::ranged, Rule::while_do, Rule::for_times].contains(&rule) {
            let body = inner.at_level(row, if prefix(rule).is_some() { PREFIX } else { 0 })?;
            return Ok(Formula { span: start.to(body.span), kind: inner.around(node, body)?.into() });
        }
        let mut formula = Formula { kind: inner.atom(node)?.into(), span: start };
        while let Some(star) = row.next_if(|it| it.as_rule() == Rule::star) {
            inner = inner.deeper(&star)?;
            formula =
                Formula { span: start.to(self.span(&star)), kind: FormulaKind::Unary(Unary::Star, formula).into() };
        }
        Ok(formula)
    }

    fn around(self, node: Node, body: Formula) -> Read<FormulaKind> {
        let of = |rule| node.clone().into_inner().filter(move |it| it.as_rule() == rule);
        let first = |rule| of(rule).next().expect("the grammar requires this part");
        let joined_by = match node.clone().into_inner().next().map(|it| it.as_rule()) {
            Some(Rule::forall | Rule::all1) => Binary::And,
            Some(Rule::chain) => Binary::Chop,
            _ => Binary::Or,
        };
        Ok(match node.as_rule() {
            Rule::hiding => FormulaKind::Hiding(
                joined_by,
                of(Rule::reference).map(|it| self.reference(it)).collect::<Read<_>>()?,
                body,
            ),
            Rule::ranged => {
                FormulaKind::Ranged(joined_by, self.names(node.clone()), self.range(first(Rule::range))?, body)
            }
            Rule::while_do => FormulaKind::Binary(Binary::While, self.formula(first(Rule::formula))?, body),
            Rule::for_times => {
                let times = self.integer(first(Rule::integer))?;
                FormulaKind::Binary(
                    Binary::Project,
                    body,
                    Formula { span: times.span, kind: FormulaKind::Length(Comparison::Eq, times).into() },
                )
            }
            rule => FormulaKind::Unary(prefix(rule).expect("it is a prefix"), body),
        })
    }

    fn atom(self, node: Node) -> Read<FormulaKind> {
        let of = |rule| node.clone().into_inner().find(|it| it.as_rule() == rule);
        let inside = || self.formula(of(Rule::formula).expect("it has a formula"));
        let length = |comparison, count| {
            FormulaKind::Length(comparison, Integer { kind: IntegerKind::Number(count).into(), span: self.span(&node) })
        };
        Ok(match node.as_rule() {
            Rule::truth => FormulaKind::Truth(node.as_str() == "true"),
            Rule::empty => length(Comparison::Eq, 0),
            Rule::more => length(Comparison::Gt, 0),
            Rule::skip => length(Comparison::Eq, 1),
            Rule::fin => FormulaKind::Unary(Unary::Fin, inside()?),
            Rule::halt => FormulaKind::Unary(Unary::Halt, inside()?),
            Rule::length => {
                let relation = of(Rule::relation).map_or(Comparison::Eq, |it| comparison(it.as_str()));
                FormulaKind::Length(relation, self.integer(of(Rule::integer).expect("it has a length"))?)
            }
            Rule::reference => FormulaKind::Reference(self.reference(node.clone())?),
            _ => *inside()?.kind,
        })
    }

    fn reference(self, node: Node) -> Read<Reference> {
        let mut parts = node.into_inner();
        let (name, rest) = (self.name(&parts.next().expect("it has a name")), parts.next());
        let mut integers = rest.clone().map(|it| self.integers(it)).transpose()?;
        let index =
            integers.take_if(|_| rest.is_some_and(|it| it.as_rule() == Rule::index)).and_then(|mut it| it.pop());
        Ok(Reference { name, index, arguments: integers })
    }

    fn integers(self, node: Node) -> Read<Vec<Integer>> {
        node.into_inner().filter(|it| it.as_rule() == Rule::integer).map(|it| self.integer(it)).collect()
    }

    fn range(self, node: Node) -> Read<[Integer; 2]> {
        Ok(self.integers(node)?.try_into().ok().expect("a range has two ends"))
    }

    fn integer(self, node: Node) -> Read<Integer> {
        let inner = self.deeper(&node)?;
        inner.joined(
            &mut node.into_inner().peekable(),
            &[&[Rule::plus, Rule::minus], &[Rule::times, Rule::div, Rule::modulo]],
        )
    }

    /// `levels` has the operators, the loosest first.
    fn joined(mut self, row: &mut Row, levels: &[&[Rule]]) -> Read<Integer> {
        let Some((own, tighter)) = levels.split_first() else { return self.factor(row) };
        let mut left = self.joined(row, tighter)?;
        while let Some(operator) = row.next_if(|it| own.contains(&it.as_rule())) {
            self = self.deeper(&operator)?;
            let operation = match operator.as_rule() {
                Rule::plus => Operation::Plus,
                Rule::minus => Operation::Minus,
                Rule::times => Operation::Times,
                Rule::div => Operation::Div,
                _ => Operation::Mod,
            };
            let right = self.joined(row, tighter)?;
            left = Integer {
                span: left.span.to(right.span),
                kind: IntegerKind::Operation(operation, vec![left, right]).into(),
            };
        }
        Ok(left)
    }

    fn factor(self, row: &mut Row) -> Read<Integer> {
        let node = row.next().expect("an operator has its operand");
        let (span, mut parts) = (self.span(&node), node.clone().into_inner());
        let kind = match node.as_rule() {
            Rule::negate => IntegerKind::Operation(Operation::Negate, vec![self.deeper(&node)?.factor(row)?]),
            Rule::number => IntegerKind::Number(node.as_str().parse().map_err(|_| too_large(span))?),
            Rule::name => IntegerKind::Name(self.name(&node)),
            Rule::function => {
                let operation = match parts.next().map(|it| it.as_str()) {
                    Some("min") => Operation::Min,
                    Some("max") => Operation::Max,
                    _ => Operation::Abs,
                };
                IntegerKind::Operation(operation, self.integers(node)?)
            }
            Rule::choice => {
                let relation =
                    parts.find(|it| matches!(it.as_rule(), Rule::relation | Rule::equality)).expect("it compares");
                IntegerKind::Choice(
                    comparison(relation.as_str()),
                    self.integers(node)?.try_into().ok().expect("it has four parts"),
                )
            }
            _ => {
                row.next_if(|it| it.as_rule() == Rule::close_paren);
                return self.integer(node);
            }
        };
        Ok(Integer { kind: kind.into(), span })
    }
}
