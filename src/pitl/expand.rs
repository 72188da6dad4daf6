//! From a file to one formula: constants are evaluated, and predicates, ranges and derived operators written out.

use std::collections::{BTreeMap, BTreeSet};

use super::formula::{Formula, Formulas, Node, Proposition};
use crate::logic::Comparison;
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::ast::Name;
use crate::syntax::pitl::tree::{self, Binary, FormulaKind, Integer, IntegerKind, Item, Operation, Reference, Unary};

type Checked<T> = Result<T, Diagnostic>;

/// The automata count in unary.
const LONGEST: i64 = 10_000_000;

pub struct Problem {
    pub(super) formulas: Formulas,
    pub(super) formula: Formula,
    /// The name of each proposition, and whether it is free.
    pub(super) propositions: Vec<(String, bool)>,
}

enum Meaning<'a> {
    Constant(i64),
    Variable(Option<(i64, i64)>),
    Predicate(&'a [Name], &'a tree::Formula),
}

#[derive(Default)]
struct Expander<'a> {
    /// Each with its position among the items.
    globals: BTreeMap<&'a str, (Meaning<'a>, usize, Span)>,
    /// Items from this position on are not yet declared.
    horizon: usize,
    has_variables: bool,
    integers: Vec<(&'a str, i64)>,
    hidden: Vec<String>,
    formulas: Formulas,
    propositions: Vec<(String, bool)>,
    positions: BTreeMap<String, Proposition>,
    /// Only names are checked, as the integers mean nothing.
    is_dry: bool,
    work: u64,
    depth: usize,
}

/// `replacement` stands for the file's `formula`, and `definitions` for its constants.
pub fn expand(
    items: &[Item],
    replacement: Option<&tree::Formula>,
    definitions: &BTreeMap<String, i64>,
) -> Checked<Problem> {
    let mut expander =
        Expander { has_variables: items.iter().any(|it| matches!(it, Item::Variable(..))), ..Expander::default() };
    let mut goal: Option<(&tree::Formula, usize)> = None;
    for (position, item) in items.iter().enumerate() {
        expander.horizon = position;
        match item {
            Item::Formula(formula) => match goal.replace((formula, position)) {
                Some((first, _)) => {
                    return Err(Diagnostic::error("a file has one `formula`")
                        .label(formula.span, "again here")
                        .label(first.span, "first here"));
                }
                None => continue,
            },
            Item::Constant(name, value) => {
                let value = definitions.get(&name.text).copied().map_or_else(|| expander.integer(value), Ok)?;
                expander.declare(name, Meaning::Constant(value))?;
            }
            Item::Variable(name, range) => {
                let range = range.as_ref().map(|range| expander.range(range)).transpose()?;
                expander.declare(name, Meaning::Variable(range))?;
                elements(&name.text, range).into_iter().for_each(|it| _ = expander.proposition(it));
            }
            Item::Predicate(name, formals, body) => {
                (expander.is_dry, expander.integers) = (true, formals.iter().map(|it| (it.text.as_str(), 1)).collect());
                expander.formula(body)?;
                (expander.is_dry, expander.integers) = (false, Vec::new());
                expander.declare(name, Meaning::Predicate(formals, body))?;
            }
        }
    }
    let is_constant = |name: &&str| matches!(expander.globals.get(name), Some((Meaning::Constant(_), ..)));
    if let Some((name, value)) = definitions.iter().find(|(name, _)| !is_constant(&name.as_str())) {
        let error = Diagnostic::error(format!("`-D {name}={value}` names no constant of this file"));
        return Err(error.suggest(name, expander.globals.keys().copied().filter(is_constant)));
    }
    let missing =
        || Diagnostic::error("there is no `formula`").note("add `formula F` to the file, or give one with --formula");
    let (goal, horizon) = replacement.map(|it| (it, items.len())).or(goal).ok_or_else(missing)?;
    expander.horizon = horizon;
    let formula = expander.formula(goal)?;
    Ok(Problem { formulas: expander.formulas, formula, propositions: expander.propositions })
}

fn elements(name: &str, range: Option<(i64, i64)>) -> Vec<String> {
    range.map_or(vec![name.to_owned()], |(low, high)| (low..=high).map(|index| format!("{name}[{index}]")).collect())
}

impl<'a> Expander<'a> {
    fn declare(&mut self, name: &'a Name, meaning: Meaning<'a>) -> Checked<()> {
        match self.globals.insert(&name.text, (meaning, self.horizon, name.span)) {
            Some((.., first)) => Err(Diagnostic::error(format!("`{}` is declared twice", name.text))
                .label(name.span, "again here")
                .label(first, "first here")),
            None => Ok(()),
        }
    }

    fn lookup(&self, name: &Name) -> Checked<Option<&(Meaning<'a>, usize, Span)>> {
        match self.globals.get(name.text.as_str()) {
            Some((_, position, span)) if *position >= self.horizon && self.has_variables => {
                Err(Diagnostic::error(format!("`{}` is used before it is declared", name.text))
                    .at(name.span)
                    .label(*span, "declared here"))
            }
            known => Ok(known.filter(|it| it.1 < self.horizon)),
        }
    }

    fn unknown(&self, name: &Name, kind: &str) -> Diagnostic {
        let known = self.globals.keys().copied().chain(self.integers.iter().map(|it| it.0));
        Diagnostic::error(format!("unknown {kind} `{}`", name.text)).at(name.span).suggest(&name.text, known)
    }

    fn proposition(&mut self, name: String) -> Proposition {
        if self.is_dry {
            return Proposition(0);
        }
        let (is_free, next) = (!self.hidden.contains(&name), Proposition(self.propositions.len()));
        let proposition = *self.positions.entry(name.clone()).or_insert(next);
        self.propositions.extend((proposition == next).then_some((name, false)));
        self.propositions[proposition.0].1 |= is_free;
        proposition
    }

    fn range(&self, [low, high]: &[Integer; 2]) -> Checked<(i64, i64)> {
        let (span, low, high) = (low.span.to(high.span), self.integer(low)?, self.integer(high)?);
        if low <= high && high.abs_diff(low) >= limits::FAMILY_MEMBERS && !self.is_dry {
            return Err(Diagnostic::error(format!("a range is limited to {} members", limits::FAMILY_MEMBERS))
                .label(span, format!("this is {low}..{high}")));
        }
        Ok(if self.is_dry { (1, 1) } else { (low, high) })
    }

    fn integer(&self, syntax: &Integer) -> Checked<i64> {
        let (operation, operands) = match &*syntax.kind {
            IntegerKind::Number(number) => return Ok(*number),
            IntegerKind::Choice(comparison, [a, b, then, otherwise]) => {
                return self.integer(if comparison.holds(&self.integer(a)?, &self.integer(b)?) {
                    then
                } else {
                    otherwise
                });
            }
            IntegerKind::Name(name) => {
                return match (self.integers.iter().rfind(|it| it.0 == name.text), self.lookup(name)) {
                    (Some((_, value)), _) | (_, Ok(Some((Meaning::Constant(value), ..)))) => Ok(*value),
                    (_, Ok(Some(_))) => Err(Diagnostic::error(format!(
                        "`{}` is not constant, and an integer is needed here",
                        name.text
                    ))
                    .at(name.span)),
                    (_, known) => Err(known.err().unwrap_or_else(|| self.unknown(name, "constant"))),
                };
            }
            IntegerKind::Operation(operation, operands) => {
                (operation, operands.iter().map(|it| self.integer(it)).collect::<Checked<Vec<_>>>()?)
            }
        };
        let refused = |why: &str| Diagnostic::error(why).at(syntax.span);
        let value = match (operation, &operands[..]) {
            _ if self.is_dry => Some(1),
            (Operation::Div | Operation::Mod, [_, ..=0]) => {
                return Err(refused("`div` and `mod` need a positive number on their right"));
            }
            (Operation::Plus, [a, b]) => a.checked_add(*b),
            (Operation::Minus, [a, b]) => a.checked_sub(*b),
            (Operation::Times, [a, b]) => a.checked_mul(*b),
            (Operation::Div, [a, b]) => a.checked_div_euclid(*b),
            (Operation::Mod, [a, b]) => a.checked_rem_euclid(*b),
            (Operation::Min, [a, b]) => Some(*a.min(b)),
            (Operation::Max, [a, b]) => Some(*a.max(b)),
            (Operation::Negate, [a]) => a.checked_neg(),
            (Operation::Abs, [a]) => a.checked_abs(),
            _ => return Err(refused("`min` and `max` take two integers, and `abs` one")),
        };
        value.ok_or_else(|| refused("this does not fit in 64 bits"))
    }

    fn formula(&mut self, syntax: &'a tree::Formula) -> Checked<Formula> {
        (self.work, self.depth) = (self.work + 1, self.depth + 1);
        let is_too_deep = self.depth > limits::EXPANDED_DEPTH;
        let formula =
            if is_too_deep || self.work > limits::EXPANDED_SIZE / 10 { None } else { Some(self.by_kind(syntax)?) };
        self.depth -= 1;
        let error = || {
            Diagnostic::error("the formula is too large or too deep once predicates and ranges are expanded")
                .at(syntax.span)
        };
        formula.filter(|it| self.formulas.depth(*it) <= limits::EXPANDED_DEPTH).ok_or_else(error)
    }

    fn by_kind(&mut self, syntax: &'a tree::Formula) -> Checked<Formula> {
        Ok(match &*syntax.kind {
            FormulaKind::Truth(truth) => self.formulas.truth(*truth),
            FormulaKind::Length(comparison, count) => match self.integer(count)? {
                LONGEST.. if !self.is_dry => {
                    return Err(Diagnostic::error(format!("a length must be less than {LONGEST}")).at(count.span));
                }
                count => self.length(*comparison, count.clamp(-1, LONGEST)),
            },
            FormulaKind::Reference(reference) => self.reference(reference, syntax.span)?,
            FormulaKind::Unary(operator, operand) => {
                let operand = self.formula(operand)?;
                self.unary(*operator, operand)
            }
            FormulaKind::Binary(operator, left, right) => {
                let operands = vec![self.formula(left)?, self.formula(right)?];
                self.joined(*operator, operands)
            }
            FormulaKind::Junction(operator, operands) => {
                let operands = operands.iter().map(|it| self.formula(it)).collect::<Checked<_>>()?;
                self.joined(*operator, operands)
            }
            FormulaKind::Ranged(operator, names, range, body) => {
                let (range, mut operands) = (self.range(range)?, Vec::new());
                self.instances(names, range, body, &mut operands)?;
                self.joined(*operator, operands)
            }
            FormulaKind::Hiding(operator, references, body) => self.hiding(*operator, references, body)?,
        })
    }

    fn instances(
        &mut self,
        names: &'a [Name],
        range: (i64, i64),
        body: &'a tree::Formula,
        into: &mut Vec<Formula>,
    ) -> Checked<()> {
        let Some((name, rest)) = names.split_first() else { return self.formula(body).map(|it| into.push(it)) };
        for value in range.0..=range.1 {
            self.integers.push((&name.text, value));
            self.instances(rest, range, body, into)?;
            self.integers.pop();
        }
        Ok(())
    }

    /// A proposition is hidden in the predicates that the body uses, too.
    fn hiding(&mut self, operator: Binary, references: &'a [Reference], body: &'a tree::Formula) -> Checked<Formula> {
        let outer = self.hidden.len();
        for Reference { name, index, arguments } in references {
            let names = match (self.lookup(name)?, index) {
                (Some((Meaning::Constant(_) | Meaning::Predicate(..), ..)), _) => None,
                (_, Some(index)) => Some(vec![format!("{}[{}]", name.text, self.integer(index)?)]),
                (Some((Meaning::Variable(range), ..)), None) => Some(elements(&name.text, *range)),
                (None, None) => Some(vec![name.text.clone()]),
            };
            let error = || {
                Diagnostic::error(format!("`{}` is no proposition, so it cannot be hidden", name.text)).at(name.span)
            };
            self.hidden.extend(names.filter(|_| arguments.is_none()).ok_or_else(error)?);
        }
        let mut formula = self.formula(body)?;
        let signed = |formulas: &mut Formulas, it| if operator == Binary::And { formulas.not(it) } else { it };
        formula = signed(&mut self.formulas, formula);
        for name in BTreeSet::from_iter(self.hidden[outer..].to_vec()) {
            let proposition = self.proposition(name);
            formula = self.formulas.add(Node::Exists(proposition, formula));
        }
        self.hidden.truncate(outer);
        Ok(signed(&mut self.formulas, formula))
    }

    fn reference(&mut self, Reference { name, index, arguments }: &'a Reference, span: Span) -> Checked<Formula> {
        let refused = |why: String| Diagnostic::error(format!("`{}` {why}", name.text)).at(span);
        let index = index.as_ref().map(|it| self.integer(it)).transpose()?;
        let full = index.map_or(name.text.clone(), |index| format!("{}[{index}]", name.text));
        let is_hidden = self.hidden.contains(&full)
            || self.is_dry && self.hidden.iter().any(|it| it.split('[').next() == Some(&name.text));
        match (self.lookup(name)?, index) {
            _ if self.integers.iter().any(|it| it.0 == name.text) => {
                return Err(refused("is an integer, and a formula is needed here".to_owned()));
            }
            (Some((Meaning::Constant(_), ..)), _) => {
                return Err(refused("is a constant, and a formula is needed here".to_owned()));
            }
            (Some(&(Meaning::Predicate(formals, body), position, _)), None) => {
                let given = arguments.iter().flatten().map(|it| self.integer(it)).collect::<Checked<Vec<_>>>()?;
                if given.len() != formals.len() {
                    return Err(refused(format!("takes {} and not {} arguments", formals.len(), given.len())));
                } else if self.is_dry {
                    return Ok(self.formulas.truth(true));
                }
                let bound = formals.iter().map(|it| it.text.as_str()).zip(given).collect();
                let outer =
                    (std::mem::replace(&mut self.integers, bound), std::mem::replace(&mut self.horizon, position));
                let formula = self.formula(body);
                (self.integers, self.horizon) = outer;
                return formula;
            }
            (None, _) if arguments.is_some() => return Err(self.unknown(name, "predicate")),
            _ if arguments.is_some() => return Err(refused("is no predicate".to_owned())),
            (None, _) if self.has_variables && !is_hidden => return Err(self.unknown(name, "name")),
            (Some((Meaning::Variable(Some((low, high))), ..)), Some(index))
                if !self.is_dry && !(*low..=*high).contains(&index) =>
            {
                return Err(refused(format!("has the indices {low}..{high}, and this is {index}")));
            }
            (Some((Meaning::Variable(Some(_)), ..)), None) => return Err(refused("needs an index".to_owned())),
            (Some((Meaning::Variable(None) | Meaning::Predicate(..), ..)), Some(_)) => {
                return Err(refused("has no indices".to_owned()));
            }
            _ => {}
        }
        let proposition = self.proposition(full);
        Ok(self.formulas.add(Node::Holds(proposition)))
    }

    fn length(&mut self, comparison: Comparison, count: i64) -> Formula {
        let formulas = &mut self.formulas;
        let mut longer =
            |least: i64| if least > 0 { formulas.add(Node::Longer(least as u32)) } else { formulas.truth(true) };
        let (formula, truth) = match comparison {
            Comparison::Ge | Comparison::Lt => (longer(count), comparison == Comparison::Ge),
            Comparison::Gt | Comparison::Le => (longer(count + 1), comparison == Comparison::Gt),
            _ if count < 0 => (formulas.truth(true), false),
            _ => (formulas.add(Node::Length(count as u32)), true),
        };
        if truth { formula } else { self.formulas.not(formula) }
    }

    fn unary(&mut self, operator: Unary, operand: Formula) -> Formula {
        let (anything, empty) = (self.formulas.truth(true), self.formulas.add(Node::Length(0)));
        let (simpler, operand) = match operator {
            Unary::Not => return self.formulas.not(operand),
            Unary::Next => return self.formulas.add(Node::Next(operand)),
            Unary::Previous => return self.formulas.add(Node::Previous(operand)),
            Unary::Star => return self.formulas.add(Node::Star(operand)),
            Unary::Sometime => return self.formulas.add(Node::Chop(anything, operand)),
            Unary::Once => return self.formulas.add(Node::Since(anything, operand)),
            Unary::SomePart => (Unary::Sometime, self.formulas.add(Node::Chop(operand, anything))),
            Unary::Fin => (Unary::Sometime, self.formulas.and([empty, operand])),
            Unary::AlwaysBeforeTheEnd => (Unary::Always, self.formulas.or([empty, operand])),
            Unary::Halt => (Unary::Always, self.formulas.iff(empty, operand)),
            Unary::WeakNext => return self.dual(Unary::Next, operand),
            Unary::WeakPrevious => return self.dual(Unary::Previous, operand),
            Unary::Always => return self.dual(Unary::Sometime, operand),
            Unary::AllParts => return self.dual(Unary::SomePart, operand),
            Unary::Historically => return self.dual(Unary::Once, operand),
        };
        self.unary(simpler, operand)
    }

    fn dual(&mut self, operator: Unary, operand: Formula) -> Formula {
        let denied = self.formulas.not(operand);
        let some = self.unary(operator, denied);
        self.formulas.not(some)
    }

    fn joined(&mut self, operator: Binary, operands: Vec<Formula>) -> Formula {
        let node = match (operator, &operands[..]) {
            (Binary::And, _) => return self.formulas.and(operands),
            (Binary::Or, _) => return self.formulas.or(operands),
            (Binary::Chop, _) => {
                let chain = operands.into_iter().rev().reduce(|rest, first| self.formulas.add(Node::Chop(first, rest)));
                return chain.unwrap_or_else(|| self.formulas.add(Node::Length(0)));
            }
            (Binary::Iff, &[a, b]) => return self.formulas.iff(a, b),
            (Binary::Implies, &[a, b]) => return self.formulas.implies(a, b),
            (Binary::While, &[test, body]) => {
                let (round, is_over) = (self.formulas.and([test, body]), self.formulas.not(test));
                let parts = [self.unary(Unary::Star, round), self.unary(Unary::Fin, is_over)];
                return self.formulas.and(parts);
            }
            (Binary::Until, &[a, b]) => Node::Until(a, b),
            (Binary::Since, &[a, b]) => Node::Since(a, b),
            (Binary::Project, &[a, b]) => Node::Project(a, b),
            (Binary::ChopPast, &[a, b]) => Node::ChopPast(a, b),
            _ => unreachable!("the others have two operands"),
        };
        self.formulas.add(node)
    }
}
