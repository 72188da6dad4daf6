//! Groups a flat run of operands and operators by precedence.

use std::iter::Peekable;

use pest::iterators::{Pair, Pairs};

use super::nesting::{MAX_NESTING, too_deep};
use super::{Binary, Element, Expr, ExprKind, Quantifier, Reader, Rule, Unary, next, order_of, parts};
use crate::source::{Diagnostic, Span};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Body,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Membership,
    Comparison,
    Extreme,
    Union,
    Intersection,
    Difference,
    Sum,
    Product,
}

#[derive(Clone, Copy)]
enum Infix {
    And,
    Or,
    Other(Binary),
}

fn infix(text: &str) -> (Infix, Level) {
    let (operator, level) = match text {
        "&" | "∧" => return (Infix::And, Level::And),
        "|" | "∨" => return (Infix::Or, Level::Or),
        "<=>" | "⇔" | "↔" | "⟺" => (Binary::Iff, Level::Iff),
        "=>" | "⇒" | "→" | "⟹" => (Binary::Implies, Level::Implies),
        "in" | "∈" => (Binary::In, Level::Membership),
        "notin" | "∉" | "/∈" | "∈\u{338}" => (Binary::NotIn, Level::Membership),
        "sub" | "⊆" => (Binary::Subset, Level::Membership),
        "=" => (Binary::Equal, Level::Comparison),
        "~=" | "≠" | "∼=" | "˜=" | "=\u{338}" => (Binary::NotEqual, Level::Comparison),
        "<" => (Binary::Less, Level::Comparison),
        "<=" | "≤" | "⩽" => (Binary::LessEqual, Level::Comparison),
        ">" => (Binary::Greater, Level::Comparison),
        ">=" | "≥" | "⩾" => (Binary::GreaterEqual, Level::Comparison),
        "union" | "∪" => (Binary::Union, Level::Union),
        "inter" | "∩" => (Binary::Intersection, Level::Intersection),
        "\\" | "∖" => (Binary::Difference, Level::Difference),
        "+" => (Binary::Plus, Level::Sum),
        "-" | "−" | "–" | "‐" | "‑" => (Binary::Minus, Level::Sum),
        "*" | "∗" | "×" => (Binary::Times, Level::Product),
        "/" => (Binary::Divide, Level::Product),
        "%" => (Binary::Modulo, Level::Product),
        _ => unreachable!("the grammar has no other operator"),
    };
    (Infix::Other(operator), level)
}

type Run<'t> = Peekable<Pairs<'t, Rule>>;

impl Reader {
    /// `depth` is the number of nodes above this one in the tree.
    pub(super) fn expression(self, pair: Pair<Rule>, depth: usize) -> Result<Expr, Diagnostic> {
        self.tighter_than(Level::Body, &mut pair.into_inner().peekable(), depth)
    }

    /// Takes an operand and every operator after it that binds more tightly than `floor`.
    fn tighter_than(self, floor: Level, run: &mut Run, mut depth: usize) -> Result<Expr, Diagnostic> {
        let mut left = self.operand(run, depth + 1)?;
        let mut previous = None;
        // Each operator that follows pushes the first operand one level down.
        depth += run.peek().map_or(0, |_| left_depth(&left));
        while let Some(pair) = run.next_if(|pair| infix(pair.as_str()).1 > floor) {
            let (operator, level) = infix(pair.as_str());
            if previous == Some(level) && matches!(level, Level::Membership | Level::Comparison) {
                let error = Diagnostic::error("comparisons do not chain in MONA's language").at(self.place(&pair));
                return Err(error.note("write `a < b & b < c`"));
            }
            depth += usize::from(previous != Some(level) || matches!(operator, Infix::Other(_)));
            let right = self.tighter_than(if level == Level::Implies { Level::Iff } else { level }, run, depth)?;
            left = join(operator, left, right, previous == Some(level));
            previous = Some(level);
        }
        Ok(left)
    }

    fn operand(self, run: &mut Run, depth: usize) -> Result<Expr, Diagnostic> {
        let pair = next(run);
        let mut span = self.place(&pair);
        if depth > MAX_NESTING {
            return Err(too_deep(span));
        }
        let mut body = |level| {
            let body = self.tighter_than(level, run, depth)?;
            span = span.to(body.span);
            Ok::<_, Diagnostic>(Box::new(body))
        };
        let kind = match pair.as_rule() {
            Rule::prefix => match pair.as_str() {
                "min" => ExprKind::Unary(Unary::Min, body(Level::Extreme)?),
                "max" => ExprKind::Unary(Unary::Max, body(Level::Extreme)?),
                "~" | "¬" | "∼" | "˜" => ExprKind::Unary(Unary::Not, body(Level::Not)?),
                _ => ExprKind::Unary(Unary::Negate, body(Level::Product)?),
            },
            Rule::quantifier => {
                let mut parts = parts(pair);
                let keyword = next(&mut parts);
                let quantifier = if keyword.as_str().starts_with("ex") { Quantifier::Exists } else { Quantifier::All };
                ExprKind::Quantified(quantifier, self.bindings(order_of(&keyword), parts, depth)?, body(Level::Body)?)
            }
            Rule::let_in => {
                let mut definitions = parts(pair);
                let order = order_of(&next(&mut definitions));
                let definitions = definitions.map(parts).map(|mut definition| {
                    Ok((self.name(&next(&mut definition)), self.expression(next(&mut definition), depth)?))
                });
                ExprKind::Let(order, definitions.collect::<Result<_, Diagnostic>>()?, body(Level::Body)?)
            }
            Rule::open => {
                let inner = self.expression(next(run), depth - 1)?;
                span = span.to(self.place(&next(run)));
                inner.kind
            }
            _ => self.primary(pair, span, depth)?,
        };
        Ok(Expr { kind, span })
    }

    fn primary(self, pair: Pair<Rule>, span: Span, depth: usize) -> Result<ExprKind, Diagnostic> {
        let text = pair.as_str();
        Ok(match pair.as_rule() {
            Rule::literal if text == "true" || text == "false" => ExprKind::Boolean(text == "true"),
            Rule::literal => ExprKind::Set(Vec::new()),
            Rule::number => {
                let too_large = |_| Diagnostic::error("this number does not fit in 64 bits").at(span);
                ExprKind::Number(text.parse().map_err(too_large)?)
            }
            Rule::set => ExprKind::Set(self.elements(pair, depth)?),
            Rule::builtin => {
                let mut parts = parts(pair);
                let operator = match next(&mut parts).as_str() {
                    "empty" => Unary::IsEmpty,
                    "restrict" => Unary::Restrict,
                    "prefix" => Unary::Prefix,
                    _ => Unary::Bits,
                };
                ExprKind::Unary(operator, Box::new(self.expression(next(&mut parts), depth)?))
            }
            _ => {
                let has_parentheses = pair.clone().into_inner().len() > 1;
                let mut parts = parts(pair);
                let name = self.name(&next(&mut parts));
                let arguments = parts.map(|argument| self.expression(argument, depth)).collect::<Result<_, _>>()?;
                if has_parentheses { ExprKind::Call(name, arguments) } else { ExprKind::Name(name) }
            }
        })
    }

    fn elements(self, set: Pair<Rule>, depth: usize) -> Result<Vec<Element>, Diagnostic> {
        let mut elements = Vec::new();
        let mut parts = parts(set);
        while let Some(part) = parts.next() {
            let element = if part.as_rule() != Rule::ellipsis {
                Element::One(self.expression(part, depth)?)
            } else if let (Some(Element::One(low)), Some(high)) =
                (elements.pop(), parts.next().filter(|high| high.as_rule() != Rule::ellipsis))
            {
                Element::Range(low, self.expression(high, depth)?)
            } else {
                let error = Diagnostic::error("`...` needs an element of its own on each side").at(self.place(&part));
                return Err(error.note("write a range as `{1, ..., 5}`"));
            };
            elements.push(element);
        }
        Ok(elements)
    }
}

fn left_depth(expr: &Expr) -> usize {
    let lefts = std::iter::successors(Some(expr), |expr| match &expr.kind {
        ExprKind::Binary(_, left, _) => Some(left),
        _ => None,
    });
    lefts.count() - 1
}

/// `chained` says that `left` is the start of a chain of this same operator.
fn join(operator: Infix, left: Expr, right: Expr, chained: bool) -> Expr {
    let span = left.span.to(right.span);
    let operands = |left: Expr, right| {
        let mut operands = match left.kind {
            ExprKind::And(operands) | ExprKind::Or(operands) if chained => operands,
            _ => vec![left],
        };
        operands.push(right);
        operands
    };
    let kind = match operator {
        Infix::And => ExprKind::And(operands(left, right)),
        Infix::Or => ExprKind::Or(operands(left, right)),
        Infix::Other(operator) => ExprKind::Binary(operator, Box::new(left), Box::new(right)),
    };
    Expr { kind, span }
}
