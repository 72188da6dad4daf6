//! Groups a row of operands and operators by precedence.
//!
//! `depth` counts the levels above the formula being read, so that no tree outgrows the stack of those who walk it.

use std::iter::Peekable;
use std::vec;

use crate::logic::{Arithmetic, Comparison, Extreme, Level, Quantifier, SetOperation};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::ast::{Binary, Formula, FormulaKind, Quantified, Range, Reference, Relation};
use crate::syntax::{separated_digits, too_deep, too_large};
use super::grammar::{Children, Node, Reader, Rule};

type Read = Result<Formula, Diagnostic>;
type Row<'a> = Peekable<vec::IntoIter<Node<'a>>>;

#[derive(Clone, Copy)]
enum Infix {
    And,
    Or,
    Range,
    Binary(Binary),
    Relation(Relation),
}

fn infix(rule: Rule) -> (Level, Infix) {
    let relation = |relation| (Level::Comparison, Infix::Relation(relation));
    let compare = |comparison| relation(Relation::Compare(comparison));
    let set = |level, operation| (level, Infix::Binary(Binary::Set(operation)));
    let product = |operation| (Level::Product, Infix::Binary(Binary::Arithmetic(operation)));
    match rule {
        Rule::iff => (Level::Iff, Infix::Binary(Binary::Iff)),
        Rule::implies => (Level::Implies, Infix::Binary(Binary::Implies)),
        Rule::or => (Level::Or, Infix::Or),
        Rule::and => (Level::And, Infix::And),
        Rule::eq => compare(Comparison::Eq),
        Rule::ne => compare(Comparison::Ne),
        Rule::lt => compare(Comparison::Lt),
        Rule::le => compare(Comparison::Le),
        Rule::gt => compare(Comparison::Gt),
        Rule::ge => compare(Comparison::Ge),
        Rule::kw_in => relation(Relation::In),
        Rule::notin => relation(Relation::NotIn),
        Rule::sub => relation(Relation::Subset),
        Rule::dots => (Level::Range, Infix::Range),
        Rule::union => set(Level::Union, SetOperation::Union),
        Rule::difference => set(Level::Union, SetOperation::Difference),
        Rule::inter => set(Level::Inter, SetOperation::Inter),
        Rule::plus => (Level::Sum, Infix::Binary(Binary::Plus)),
        Rule::minus => (Level::Sum, Infix::Binary(Binary::Minus)),
        Rule::times => product(Arithmetic::Times),
        Rule::div => product(Arithmetic::Div),
        Rule::modulo => product(Arithmetic::Mod),
        _ => unreachable!("the grammar puts an operator after an operand"),
    }
}

fn node(kind: FormulaKind, span: Span) -> Formula {
    Formula { kind: Box::new(kind), span }
}

fn flatten<'a>(node: Node<'a>, row: &mut Vec<Node<'a>>) {
    for part in node.into_inner() {
        match part.as_rule() {
            Rule::operand | Rule::operator | Rule::arithmetic => flatten(part, row),
            _ => row.push(part),
        }
    }
}

fn check_depth(depth: usize, span: Span) -> Result<(), Diagnostic> {
    if depth <= limits::NESTING { Ok(()) } else { Err(too_deep(span)) }
}

/// In `{1,000}` the grammar finds two numbers.
fn number(digits: &Node, span: Span) -> Result<i64, Diagnostic> {
    let before = digits.get_input()[..digits.as_span().start()].strip_suffix(',');
    let digits = digits.as_str();
    if digits.len() == 3
        && digits.starts_with('0')
        && before.is_some_and(|it| it.ends_with(|c: char| c.is_ascii_digit()))
    {
        return Err(separated_digits(span));
    }
    digits.parse().map_err(|_| too_large(span))
}

/// Joins two operands. `continued` says that `left` was made by the operator before, at the same level.
fn join(mut left: Formula, operator: Infix, right: Formula, continued: bool) -> Formula {
    let span = left.span.to(right.span);
    match (&mut *left.kind, operator) {
        (FormulaKind::And(list) | FormulaKind::Or(list), Infix::And | Infix::Or) if continued => list.push(right),
        (FormulaKind::Chain(_, links), Infix::Relation(relation)) if continued => links.push((relation, right)),
        (_, Infix::And) => return node(FormulaKind::And(vec![left, right]), span),
        (_, Infix::Or) => return node(FormulaKind::Or(vec![left, right]), span),
        (_, Infix::Relation(relation)) => return node(FormulaKind::Chain(left, vec![(relation, right)]), span),
        (_, Infix::Range) => return node(FormulaKind::Range(Range { low: left, high: right }), span),
        (_, Infix::Binary(binary)) => return node(FormulaKind::Binary(binary, left, right), span),
    }
    Formula { span, ..left }
}

impl Reader {
    pub(super) fn formula(self, node: Node, depth: usize) -> Read {
        let mut row = Vec::new();
        flatten(node, &mut row);
        self.tighter_than(Level::Binder, &mut row.into_iter().peekable(), depth)
    }

    fn tighter_than(self, outer: Level, row: &mut Row, mut depth: usize) -> Read {
        let mut left = self.operand(row, depth + 1)?;
        let mut previous = None;
        while let Some(sign) = row.next_if(|sign| infix(sign.as_rule()).0 > outer) {
            let (level, operator) = infix(sign.as_rule());
            if matches!(operator, Infix::Binary(_) | Infix::Range) {
                depth += 1;
            }
            let right = self.tighter_than(if level == Level::Implies { Level::Iff } else { level }, row, depth)?;
            left = join(left, operator, right, previous.replace(level) == Some(level));
        }
        Ok(left)
    }

    fn operand(self, row: &mut Row, depth: usize) -> Read {
        let first = row.next().expect("the grammar puts an operand after an operator");
        let start = self.span(&first);
        check_depth(depth, start)?;
        let level = match first.as_rule() {
            Rule::quantifier => return self.quantified(first, row, depth),
            Rule::conditional => Level::Binder,
            Rule::not => Level::Not,
            Rule::negate | Rule::min | Rule::max => Level::Prefix,
            _ => return self.atom(first, depth),
        };
        let operand = self.tighter_than(level, row, depth)?;
        let span = start.to(operand.span);
        let kind = match first.as_rule() {
            Rule::not => FormulaKind::Not(operand),
            Rule::negate => FormulaKind::Negate(operand),
            Rule::min => FormulaKind::Extreme(Extreme::Min, operand),
            Rule::max => FormulaKind::Extreme(Extreme::Max, operand),
            _ => {
                let mut parts = self.formulas(first, depth)?;
                let then = parts.remove(1);
                FormulaKind::If(parts.remove(0), then, operand)
            }
        };
        Ok(node(kind, span))
    }

    fn quantified(self, head: Node, row: &mut Row, mut depth: usize) -> Read {
        let start = self.span(&head);
        let mut parts = Children::of(head);
        let word = parts.required().as_rule();
        let quantifier = if matches!(word, Rule::all1 | Rule::all2) { Quantifier::All } else { Quantifier::Exists };
        let over_sets = matches!(word, Rule::all2 | Rule::ex2);
        let mut groups = Vec::new();
        for group in parts {
            let mut group = Children::of(group);
            let names = self.names(group.required());
            depth += names.len();
            check_depth(depth, start)?;
            groups.push((names, group.last().map(|domain| self.formula(domain, depth)).transpose()?));
        }
        let body = self.tighter_than(Level::Binder, row, depth - 1)?;
        let span = start.to(body.span);
        Ok(groups.into_iter().rev().fold(body, |body, (names, domain)| {
            node(FormulaKind::Quantified(Quantified { quantifier, over_sets, names, domain, body }), span)
        }))
    }

    fn formulas(self, node: Node, depth: usize) -> Result<Vec<Formula>, Diagnostic> {
        let formulas = node.into_inner().filter(|part| part.as_rule() == Rule::formula);
        formulas.map(|formula| self.formula(formula, depth)).collect()
    }

    fn atom(self, atom: Node, depth: usize) -> Read {
        let span = self.tight_span(&atom);
        let kind = match atom.as_rule() {
            Rule::number => FormulaKind::Number(number(&atom, span)?),
            Rule::truth => FormulaKind::Truth(atom.as_str() == "true"),
            Rule::precondition => FormulaKind::Precondition,
            Rule::set => FormulaKind::Set(self.formulas(atom, depth)?),
            Rule::group => return Ok(Formula { span, ..self.formula(Children::of(atom).required(), depth)? }),
            _ => FormulaKind::Reference(self.reference(Children::of(atom), depth)?),
        };
        Ok(node(kind, span))
    }

    fn reference(self, mut parts: Children, depth: usize) -> Result<Reference, Diagnostic> {
        let name = self.name(&parts.required());
        let index = parts.optional(Rule::index).map(|index| self.formula(Children::of(index).required(), depth));
        Ok(Reference {
            name,
            index: index.transpose()?,
            member: parts.optional(Rule::label).map(|member| self.name(&member)),
            primed: parts.optional(Rule::prime).is_some(),
            arguments: parts.next().map(|arguments| self.formulas(arguments, depth)).transpose()?,
        })
    }
}
