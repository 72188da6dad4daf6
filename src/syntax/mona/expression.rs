//! Groups a flat run of operands and operators by precedence.

use std::sync::LazyLock;

use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::nesting::{MAX_NESTING, too_deep};
use super::{Binary, Element, Expr, ExprKind, Quantifier, Reader, Rule, Unary, next, order_of, parts};
use crate::source::{Diagnostic, Span};
use crate::syntax::precedence::{Grouped, Recursion, most_open};

type Read = Result<Grouped<Expr, Rule>, Diagnostic>;

const MEMBERSHIPS: [Rule; 3] = [Rule::is_in, Rule::not_in, Rule::subset];
const COMPARISONS: [Rule; 6] = [Rule::equal, Rule::unequal, Rule::less, Rule::at_most, Rule::greater, Rule::at_least];

/// Loosest first.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    use Rule::*;
    let left =
        |rules: &[Rule]| rules.iter().map(|rule| Op::infix(*rule, Assoc::Left)).reduce(|a, b| a | b).expect("a rule");
    PrattParser::new()
        .op(Op::prefix(quantifier) | Op::prefix(let_in))
        .op(left(&[iff]))
        .op(Op::infix(implies, Assoc::Right))
        .op(left(&[or]))
        .op(left(&[and]))
        .op(Op::prefix(not))
        .op(left(&MEMBERSHIPS))
        .op(left(&COMPARISONS))
        .op(Op::prefix(min) | Op::prefix(max))
        .op(left(&[union]))
        .op(left(&[inter]))
        .op(left(&[difference]))
        .op(left(&[plus, minus]))
        .op(left(&[times, divide, modulo]))
        .op(Op::prefix(negate))
});

fn recursion(rule: Rule) -> Recursion {
    match rule {
        Rule::quantifier | Rule::let_in | Rule::implies => Recursion::ToTheEnd,
        Rule::not | Rule::negate | Rule::min | Rule::max => Recursion::ToAConnective,
        Rule::and | Rule::or | Rule::iff => Recursion::Connective,
        _ => Recursion::None,
    }
}

fn binary(rule: Rule) -> Binary {
    match rule {
        Rule::iff => Binary::Iff,
        Rule::implies => Binary::Implies,
        Rule::is_in => Binary::In,
        Rule::not_in => Binary::NotIn,
        Rule::subset => Binary::Subset,
        Rule::equal => Binary::Equal,
        Rule::unequal => Binary::NotEqual,
        Rule::less => Binary::Less,
        Rule::at_most => Binary::LessEqual,
        Rule::greater => Binary::Greater,
        Rule::at_least => Binary::GreaterEqual,
        Rule::union => Binary::Union,
        Rule::inter => Binary::Intersection,
        Rule::difference => Binary::Difference,
        Rule::plus => Binary::Plus,
        Rule::minus => Binary::Minus,
        Rule::times => Binary::Times,
        Rule::divide => Binary::Divide,
        Rule::modulo => Binary::Modulo,
        _ => unreachable!("the grammar has no other operator"),
    }
}

/// `place` is where the last level is added.
fn within_limit(expr: Expr, height: usize, place: Span) -> Read {
    if height <= MAX_NESTING { Ok(Grouped::new(expr, height)) } else { Err(too_deep(place)) }
}

impl Reader {
    pub(super) fn expression(self, pair: Pair<Rule>) -> Result<Expr, Diagnostic> {
        self.inner(pair, &mut 0)
    }

    /// An expression inside another, whose `height` grows to cover it.
    pub(super) fn inner(self, pair: Pair<Rule>, height: &mut usize) -> Result<Expr, Diagnostic> {
        let operator = |part: Pair<'_, Rule>| matches!(part.as_rule(), Rule::infix | Rule::prefix);
        let row =
            pair.into_inner().map(|part| if operator(part.clone()) { next(&mut part.into_inner()) } else { part });
        let row: Vec<_> = row.collect();
        let room = MAX_NESTING.min(2 * MAX_NESTING - self.open);
        let open = most_open(&row, room, recursion).map_err(|operator| too_deep(self.place(operator)))?;
        let inside = Reader { open: self.open + open, ..self };
        let grouped: Grouped<Expr, Rule> = PRECEDENCE
            .map_primary(|pair| inside.operand(pair))
            .map_prefix(|operator, operand| inside.prefixed(operator, operand?))
            .map_infix(|left, operator, right| self.joined(left?, &operator, right?))
            .parse(row.into_iter())?;
        *height = grouped.height.max(*height);
        Ok(grouped.tree)
    }

    fn joined(self, left: Grouped<Expr, Rule>, sign: &Pair<Rule>, right: Grouped<Expr, Rule>) -> Read {
        let (rule, span) = (sign.as_rule(), left.tree.span.to(right.tree.span));
        let is_chain =
            |level: &[Rule]| level.contains(&rule) && left.joined_by.is_some_and(|other| level.contains(&other));
        if is_chain(&MEMBERSHIPS) || is_chain(&COMPARISONS) {
            let error = Diagnostic::error("comparisons do not chain in MONA's language").at(self.place(sign));
            return Err(error.note("write `a < b & b < c`"));
        }
        let continued = is_chain(&[Rule::and]) || is_chain(&[Rule::or]);
        let height = (left.height + usize::from(!continued)).max(right.height + 1);
        let kind = if let Rule::and | Rule::or = rule {
            let mut operands = match left.tree.kind {
                ExprKind::And(operands) | ExprKind::Or(operands) if continued => operands,
                _ => vec![left.tree],
            };
            operands.push(right.tree);
            if rule == Rule::and { ExprKind::And(operands) } else { ExprKind::Or(operands) }
        } else {
            ExprKind::Binary(binary(rule), Box::new(left.tree), Box::new(right.tree))
        };
        Ok(Grouped { joined_by: Some(rule), ..within_limit(Expr { kind, span }, height, self.place(sign))? })
    }

    fn prefixed(self, operator: Pair<Rule>, Grouped { tree, mut height, .. }: Grouped<Expr, Rule>) -> Read {
        let start = self.place(&operator);
        let (span, body) = (start.to(tree.span), Box::new(tree));
        let kind = match operator.as_rule() {
            Rule::min => ExprKind::Unary(Unary::Min, body),
            Rule::max => ExprKind::Unary(Unary::Max, body),
            Rule::not => ExprKind::Unary(Unary::Not, body),
            Rule::negate => ExprKind::Unary(Unary::Negate, body),
            Rule::quantifier => {
                let mut parts = parts(operator);
                let keyword = next(&mut parts);
                let quantifier = if keyword.as_str().starts_with("ex") { Quantifier::Exists } else { Quantifier::All };
                ExprKind::Quantified(quantifier, self.bindings(order_of(&keyword), parts, &mut height)?, body)
            }
            _ => {
                let mut definitions = parts(operator);
                let order = order_of(&next(&mut definitions));
                let definitions = definitions.map(parts).map(|mut definition| {
                    Ok((self.name(&next(&mut definition)), self.inner(next(&mut definition), &mut height)?))
                });
                ExprKind::Let(order, definitions.collect::<Result<_, Diagnostic>>()?, body)
            }
        };
        within_limit(Expr { kind, span }, height + 1, start)
    }

    fn operand(self, pair: Pair<Rule>) -> Read {
        let (span, mut height) = (self.place(&pair), 0);
        if pair.as_rule() == Rule::group {
            let kind = self.inner(next(&mut parts(pair)), &mut height)?.kind;
            return Ok(Grouped::new(Expr { kind, span }, height));
        }
        let kind = self.primary(pair, span, &mut height)?;
        within_limit(Expr { kind, span }, height + 1, span)
    }

    fn primary(self, pair: Pair<Rule>, span: Span, height: &mut usize) -> Result<ExprKind, Diagnostic> {
        let text = pair.as_str();
        Ok(match pair.as_rule() {
            Rule::literal if text == "true" || text == "false" => ExprKind::Boolean(text == "true"),
            Rule::literal => ExprKind::Set(Vec::new()),
            Rule::number => {
                let too_large = |_| Diagnostic::error("this number does not fit in 64 bits").at(span);
                ExprKind::Number(text.parse().map_err(too_large)?)
            }
            Rule::set => ExprKind::Set(self.elements(pair, height)?),
            Rule::builtin => {
                let mut parts = parts(pair);
                let operator = match next(&mut parts).as_str() {
                    "empty" => Unary::IsEmpty,
                    "restrict" => Unary::Restrict,
                    "prefix" => Unary::Prefix,
                    _ => Unary::Bits,
                };
                ExprKind::Unary(operator, Box::new(self.inner(next(&mut parts), height)?))
            }
            _ => {
                let has_parentheses = pair.clone().into_inner().len() > 1;
                let mut parts = parts(pair);
                let name = self.name(&next(&mut parts));
                let arguments = parts.map(|argument| self.inner(argument, height)).collect::<Result<_, _>>()?;
                if has_parentheses { ExprKind::Call(name, arguments) } else { ExprKind::Name(name) }
            }
        })
    }

    fn elements(self, set: Pair<Rule>, height: &mut usize) -> Result<Vec<Element>, Diagnostic> {
        let mut elements = Vec::new();
        let mut parts = parts(set);
        while let Some(part) = parts.next() {
            let element = if part.as_rule() != Rule::ellipsis {
                Element::One(self.inner(part, height)?)
            } else if let (Some(Element::One(low)), Some(high)) =
                (elements.pop(), parts.next().filter(|high| high.as_rule() != Rule::ellipsis))
            {
                Element::Range(low, self.inner(high, height)?)
            } else {
                let error = Diagnostic::error("`...` needs an element of its own on each side").at(self.place(&part));
                return Err(error.note("write a range as `{1, ..., 5}`"));
            };
            elements.push(element);
        }
        Ok(elements)
    }
}
