//! Groups a row of operands and operators by precedence.

use crate::syntax::ast::Selector;
use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::grammar::{Children, Node, Reader, Rule};
use crate::logic::{Arithmetic, Comparison, Extreme, Quantifier, SetOperation};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::ast::{Binary, Formula, FormulaKind, Quantified, Range, Reference, Relation};
use crate::syntax::precedence::{Grouped, Recursion, most_open};
use crate::syntax::{separated_digits, too_deep, too_large};

type Read = Result<Grouped<Formula, Rule>, Diagnostic>;

/// Loosest first.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    use Rule::*;
    let left =
        |rules: &[Rule]| rules.iter().map(|rule| Op::infix(*rule, Assoc::Left)).reduce(|a, b| a | b).expect("a rule");
    PrattParser::new()
        .op(Op::prefix(quantifier) | Op::prefix(total) | Op::prefix(conditional))
        .op(left(&[iff]))
        .op(Op::infix(implies, Assoc::Right))
        .op(left(&[or]))
        .op(left(&[and]))
        .op(Op::prefix(not))
        .op(left(&[eq, ne, lt, le, gt, ge, kw_in, notin, sub]))
        .op(left(&[dots]))
        .op(left(&[union, difference]))
        .op(left(&[inter]))
        .op(left(&[plus, minus]))
        .op(left(&[times, div, modulo]))
        .op(Op::prefix(negate) | Op::prefix(min) | Op::prefix(max))
});

fn recursion(rule: Rule) -> Recursion {
    match rule {
        Rule::quantifier | Rule::total | Rule::conditional | Rule::implies => Recursion::ToTheEnd,
        Rule::not | Rule::negate | Rule::min | Rule::max => Recursion::ToAConnective,
        Rule::and | Rule::or | Rule::iff => Recursion::Connective,
        _ => Recursion::None,
    }
}

#[derive(Clone, Copy)]
enum Infix {
    And,
    Or,
    Range,
    Binary(Binary),
    Relation(Relation),
}

fn infix(rule: Rule) -> Infix {
    let compare = |comparison| Infix::Relation(Relation::Compare(comparison));
    match rule {
        Rule::iff => Infix::Binary(Binary::Iff),
        Rule::implies => Infix::Binary(Binary::Implies),
        Rule::or => Infix::Or,
        Rule::and => Infix::And,
        Rule::eq => compare(Comparison::Eq),
        Rule::ne => compare(Comparison::Ne),
        Rule::lt => compare(Comparison::Lt),
        Rule::le => compare(Comparison::Le),
        Rule::gt => compare(Comparison::Gt),
        Rule::ge => compare(Comparison::Ge),
        Rule::kw_in => Infix::Relation(Relation::In),
        Rule::notin => Infix::Relation(Relation::NotIn),
        Rule::sub => Infix::Relation(Relation::Subset),
        Rule::dots => Infix::Range,
        Rule::union => Infix::Binary(Binary::Set(SetOperation::Union)),
        Rule::difference => Infix::Binary(Binary::Set(SetOperation::Difference)),
        Rule::inter => Infix::Binary(Binary::Set(SetOperation::Inter)),
        Rule::plus => Infix::Binary(Binary::Plus),
        Rule::minus => Infix::Binary(Binary::Minus),
        Rule::times => Infix::Binary(Binary::Arithmetic(Arithmetic::Times)),
        Rule::div => Infix::Binary(Binary::Arithmetic(Arithmetic::Div)),
        Rule::modulo => Infix::Binary(Binary::Arithmetic(Arithmetic::Mod)),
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

fn too_high(span: Span) -> Diagnostic {
    Diagnostic::error(format!("this formula is nested deeper than the limit of {} levels", limits::EXPANDED_DEPTH))
        .at(span)
        .note("each operator of a chain is a level, except `&`, `|` and comparisons")
}

/// `place` is where the last level is added.
fn within_limit(formula: Formula, height: usize, place: Span) -> Read {
    if height <= limits::EXPANDED_DEPTH { Ok(Grouped::new(formula, height)) } else { Err(too_high(place)) }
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
    pub(super) fn formula(self, node: Node) -> Result<Formula, Diagnostic> {
        self.grouped(node).map(|grouped| grouped.tree)
    }

    fn grouped(self, node: Node) -> Read {
        let mut row = Vec::new();
        flatten(node, &mut row);
        let room = limits::NESTING.min(limits::EXPANDED_DEPTH - self.open);
        let open = most_open(&row, room, recursion).map_err(|operator| too_deep(self.span(operator)))?;
        let inside = Reader { open: self.open + open, ..self };
        PRECEDENCE
            .map_primary(|atom| inside.atom(atom))
            .map_prefix(|operator, operand| inside.prefixed(operator, operand?))
            .map_infix(|left, operator, right| self.joined(left?, &operator, right?))
            .parse(row.into_iter())
    }

    /// A formula inside another, whose `height` grows to cover it.
    fn inner(self, node: Node, height: &mut usize) -> Result<Formula, Diagnostic> {
        let inner = self.grouped(node)?;
        *height = inner.height.max(*height);
        Ok(inner.tree)
    }

    fn all_inner(self, node: Node, height: &mut usize) -> Result<Vec<Formula>, Diagnostic> {
        node.into_inner().filter(|part| part.as_rule() == Rule::formula).map(|part| self.inner(part, height)).collect()
    }

    fn joined(self, left: Grouped<Formula, Rule>, sign: &Node, right: Grouped<Formula, Rule>) -> Read {
        let operator = infix(sign.as_rule());
        let continued = matches!(
            (left.joined_by.map(infix), operator),
            (Some(Infix::And), Infix::And)
                | (Some(Infix::Or), Infix::Or)
                | (Some(Infix::Relation(_)), Infix::Relation(_))
        );
        let height = (left.height + usize::from(!continued)).max(right.height + 1);
        let joined = within_limit(join(left.tree, operator, right.tree, continued), height, self.span(sign))?;
        Ok(Grouped { joined_by: Some(sign.as_rule()), ..joined })
    }

    fn prefixed(self, operator: Node, Grouped { tree: operand, mut height, .. }: Grouped<Formula, Rule>) -> Read {
        let start = self.span(&operator);
        let span = start.to(operand.span);
        let kind = match operator.as_rule() {
            Rule::quantifier | Rule::total => return self.quantified(operator, operand, height),
            Rule::not => FormulaKind::Not(operand),
            Rule::negate => FormulaKind::Negate(operand),
            Rule::min => FormulaKind::Extreme(Extreme::Min, operand),
            Rule::max => FormulaKind::Extreme(Extreme::Max, operand),
            _ => {
                let mut parts = self.all_inner(operator, &mut height)?;
                let then = parts.remove(1);
                FormulaKind::If(parts.remove(0), then, operand)
            }
        };
        within_limit(node(kind, span), height + 1, start)
    }

    fn quantified(self, head: Node, mut body: Formula, mut height: usize) -> Read {
        let start = self.span(&head);
        let (span, mut parts) = (start.to(body.span), Children::of(head));
        let word = parts.required().as_rule();
        let quantifier = if matches!(word, Rule::all1 | Rule::all2) { Quantifier::All } else { Quantifier::Exists };
        let over_sets = matches!(word, Rule::all2 | Rule::ex2);
        for (nth, mut group) in Vec::from_iter(parts).into_iter().rev().map(Children::of).enumerate() {
            let names = self.names(group.required());
            let domain = group.last().map(|domain| self.inner(domain, &mut height)).transpose()?;
            height += names.len();
            let binder = match word {
                Rule::kw_count if nth == 0 => FormulaKind::Count,
                Rule::kw_count | Rule::kw_sum => FormulaKind::Sum,
                _ => FormulaKind::Quantified,
            };
            let kind = binder(Quantified { quantifier, over_sets, names, domain, body });
            body = within_limit(node(kind, span), height, start)?.tree;
        }
        Ok(Grouped::new(body, height))
    }

    fn atom(self, atom: Node) -> Read {
        let (span, mut height) = (self.tight_span(&atom), 0);
        let kind = match atom.as_rule() {
            Rule::number => FormulaKind::Number(number(&atom, span)?),
            Rule::truth => FormulaKind::Truth(atom.as_str() == "true"),
            Rule::precondition => FormulaKind::Precondition,
            Rule::set => FormulaKind::Set(self.all_inner(atom, &mut height)?),
            Rule::sequence => FormulaKind::Sequence(self.all_inner(atom, &mut height)?),
            Rule::extreme => {
                let mut parts = Children::of(atom);
                let extreme = if parts.required().as_rule() == Rule::min { Extreme::Min } else { Extreme::Max };
                let mut operands = self.all_inner(parts.required(), &mut height)?;
                if operands.len() == 1 {
                    FormulaKind::Extreme(extreme, operands.remove(0))
                } else {
                    FormulaKind::ExtremeOf(extreme, operands)
                }
            }
            Rule::group => *self.inner(Children::of(atom).required(), &mut height)?.kind,
            _ => FormulaKind::Reference(self.reference(Children::of(atom), &mut height)?),
        };
        within_limit(node(kind, span), height + 1, span)
    }

    pub(super) fn target(self, reference: Node) -> Result<Formula, Diagnostic> {
        self.atom(reference).map(|grouped| grouped.tree)
    }

    fn reference(self, mut parts: Children, height: &mut usize) -> Result<Reference, Diagnostic> {
        let mut reference = Reference::plain(self.name(&parts.required()));
        for part in parts {
            match part.as_rule() {
                Rule::index => {
                    let indices = self.all_inner(part, height)?;
                    reference.prime = reference.prime.map(|later| later + indices.len());
                    reference.selectors.extend(indices.into_iter().map(Selector::Index));
                }
                Rule::label => reference.selectors.push(Selector::Member(self.name(&part))),
                Rule::prime => reference.prime = Some(0),
                _ => reference.arguments = Some(self.all_inner(part, height)?),
            }
        }
        Ok(reference)
    }
}
