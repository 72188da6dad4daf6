//! MONA's language for WS1S. A label is its position, and a range that starts below 0 is shifted up to it.
//!
//! MONA's `-` stops at 0, so none is written: each constant moves to the side where it is added.

use std::collections::BTreeSet;

use num_integer::Integer;

use super::lower::{find_term, new_number, replace_term, without_extreme, without_set_operator};
use super::names::{Names, Spelling};
use super::{Inexpressible, Statement};
use crate::logic::{
    Arithmetic, Comparison, Expr, Extreme, Kind, Linear, Quantifier, SetOperation, Sort, Type, Var, VarId, unused_like,
};

const KEYWORDS: &str = "all0 all1 all2 allpos assert const const_tree defaultwhere1 defaultwhere2 empty ex0 ex1 ex2 \
    execute export false guide import in in_state_space include inter lastpos let0 let1 let2 macro max min notin \
    pconst pred prefix restrict root sometype sub succ tree tree_root true type union universe var0 var1 var2 variant \
    verify where ws1s ws2s m2l";
const SPELLING: Spelling = Spelling { keywords: KEYWORDS, prefix: "", prime: "'" };
/// An atom that WS1S lacks is split into at most this many cases of its finite variables and remainders.
const MOST_CASES: usize = 64;
/// Each `if` in a sum doubles the text, so a file has at most this many splits.
const MOST_SPLITS: usize = 20_000;
pub const SECOND_LINE: &str = "# It is valid exactly if MONA says so.";

pub const TOO_MANY_CASES: &str = "it would have to be split into too many cases";
const SUMS: &str = "WS1S compares two numbers only up to a constant offset";
const TOO_LARGE: &str = "MONA's constants have 32 bits";

pub fn program(statement: &Statement) -> Result<String, Inexpressible> {
    let variables: BTreeSet<Var> = statement.formulas().flat_map(Expr::free_variables).collect();
    let mut writer = Writer { names: Names::new(SPELLING, &variables, statement.formulas()), splits: 0 };
    let mut text = format!("# {}.\n{SECOND_LINE}\nws1s;\n\n", statement.title);
    for (label, name) in &writer.names.labels {
        text += &format!("const {name} = {};\n", label.index());
    }
    let mut types = vec!["true".to_owned()];
    for var in &variables {
        let name = writer.names.of(var);
        let remark =
            if shift(var) < 0 { format!(" # stands for {var} + {}", shift(var).unsigned_abs()) } else { String::new() };
        text += &format!("var{} {name};{remark}\n", order(var));
        types.extend(writer.in_type(var)?);
    }
    text += &format!("\n# the types\n  {}\n", types.join(" & "));
    for (remark, hypothesis) in &statement.hypotheses {
        text += &format!("# {remark}\n");
        for conjunct in hypothesis.conjuncts() {
            text += &format!("& {}\n", writer.formula(conjunct)?);
        }
    }
    Ok(text + &format!("# the conclusion\n=> {};\n", writer.formula(&statement.conclusion)?))
}

/// `=` or `~=` by way of an order. MONA's optimiser takes an equation for a definition, even `Z = Y \ Z`.
fn either_way(comparison: Comparison, order: &str, a: &str, b: &str) -> String {
    format!("{}({a} {order} {b} & {b} {order} {a})", if comparison == Comparison::Ne { "~" } else { "" })
}

fn order(var: &Var) -> u8 {
    match var.ty() {
        Type::Bool => 0,
        Type::Set => 2,
        _ => 1,
    }
}

/// What must be added to MONA's variable to get ours.
fn shift(var: &Var) -> i64 {
    var.ty().least().as_int().map_or(0, |least| least.min(0))
}

struct Writer {
    names: Names,
    splits: usize,
}

impl Writer {
    fn in_type(&mut self, var: &Var) -> Result<Option<String>, Inexpressible> {
        let (number, mut bounds) = (Expr::from(var), Vec::new());
        match var.ty() {
            Type::Enum(labels) => return Ok(Some(format!("{} < {}", self.names.of(var), labels.names().len()))),
            Type::Range(low, high) => {
                bounds.extend((*low > 0).then(|| Expr::int(*low).at_most(number.clone())));
                bounds.push(number.at_most(Expr::int(*high)));
            }
            _ => return Ok(None),
        }
        self.formula(&Expr::and(bounds)).map(Some)
    }

    /// The text binds as tightly as a comparison.
    fn formula(&mut self, formula: &Expr) -> Result<String, Inexpressible> {
        let connective = match formula.kind() {
            Kind::Var(var) => return Ok(self.names.of(var)),
            Kind::Bool(truth) => return Ok(truth.to_string()),
            Kind::Not(inner) => return Ok(format!("~({})", self.formula(inner)?)),
            Kind::And(_) => " & ",
            Kind::Or(_) => " | ",
            Kind::Implies(..) => " => ",
            Kind::Iff(..) => " <=> ",
            Kind::If(condition, then, otherwise) => {
                self.count_split(formula)?;
                let branches =
                    [condition.clone().implies(then.clone()), Expr::or([condition.clone(), otherwise.clone()])];
                return self.formula(&Expr::and(branches));
            }
            Kind::Quantified(quantifier, var, body) => {
                let word = if *quantifier == Quantifier::All { "all" } else { "ex" };
                let name = self.names.bind(var);
                let body = self.formula(body);
                self.names.unbind();
                return Ok(format!("({word}{} {name}: {})", order(var), body?));
            }
            _ => return self.atom(formula),
        };
        let operands: Result<Vec<String>, _> = formula.operands().map(|operand| self.formula(operand)).collect();
        Ok(format!("({})", operands?.join(connective)))
    }

    fn atom(&mut self, atom: &Expr) -> Result<String, Inexpressible> {
        let reason = match self.direct(atom) {
            Ok(text) => return Ok(text),
            Err(reason) => reason,
        };
        self.count_split(atom)?;
        let simpler = self.simpler(atom).ok_or(Inexpressible { atom: atom.clone(), reason })?;
        // The user should see the atom that they wrote.
        self.formula(&simpler).map_err(|inner| Inexpressible { atom: atom.clone(), ..inner })
    }

    fn count_split(&mut self, atom: &Expr) -> Result<(), Inexpressible> {
        self.splits += 1;
        if self.splits > MOST_SPLITS {
            Err(Inexpressible { atom: atom.clone(), reason: TOO_MANY_CASES })
        } else {
            Ok(())
        }
    }

    fn direct(&self, atom: &Expr) -> Result<String, &'static str> {
        let (a, operator, b) = match atom.kind() {
            Kind::Compare(comparison, a, b) if a.sort() == Sort::Int => return self.difference(*comparison, a, b),
            Kind::Compare(comparison, a, b) if a.sort() == Sort::Set && a.as_var().and(b.as_var()).is_none() => {
                let [a, b] = [self.term(a).ok_or(SUMS)?, self.term(b).ok_or(SUMS)?];
                return Ok(either_way(*comparison, "sub", &a, &b));
            }
            Kind::Compare(comparison, a, b) => (a, comparison.to_string(), b),
            Kind::Member(a, b) => (a, "in".to_owned(), b),
            Kind::Subset(a, b) => (a, "sub".to_owned(), b),
            _ => unreachable!("expressions are well sorted"),
        };
        Ok(format!("{} {operator} {}", self.term(a).ok_or(SUMS)?, self.term(b).ok_or(SUMS)?))
    }

    /// A term that means the same in MONA.
    fn term(&self, term: &Expr) -> Option<String> {
        Some(match term.kind() {
            Kind::Var(var) if shift(var) == 0 => self.names.of(var),
            Kind::Int(n) if *n >= 0 => i32::try_from(*n).ok()?.to_string(),
            Kind::Label(label) => self.names.label(label)?.to_owned(),
            // MONA adds up a chain of offsets in 32 bits.
            Kind::Add(..) if Linear::of(term).is_none_or(|sum| i32::try_from(sum.constant).is_err()) => return None,
            Kind::Add(a, b) if b.as_int().is_some() => format!("{} + {}", self.term(a)?, self.term(b)?),
            Kind::Extreme(Extreme::Min, set) => format!("(min {})", self.term(set)?),
            Kind::Extreme(Extreme::Max, set) => format!("(max {})", self.term(set)?),
            Kind::SetLiteral(listed) => {
                format!("{{{}}}", listed.iter().map(|it| self.term(it)).collect::<Option<Vec<_>>>()?.join(", "))
            }
            Kind::Combine(operation, a, b) => {
                let operator = match operation {
                    SetOperation::Union => "union",
                    SetOperation::Inter => "inter",
                    SetOperation::Difference => "\\",
                };
                format!("({} {operator} {})", self.term(a)?, self.term(b)?)
            }
            _ => return None,
        })
    }

    /// `a` against `b`, as `x + c` against `y` or as `x` against `y + c`, where `x` and `y` may be 0.
    fn difference(&self, comparison: Comparison, a: &Expr, b: &Expr) -> Result<String, &'static str> {
        let linear = Linear::difference(a, b).ok_or(TOO_LARGE)?;
        let scale = linear.terms.first().map_or(1, |(_, coefficient)| i128::from(*coefficient).abs());
        let (mut sides, mut constant) = ([None, None], i128::from(linear.constant));
        for (term, coefficient) in &linear.terms {
            constant += i128::from(*coefficient) * i128::from(term.as_var().map_or(0, shift));
            let text = term.as_var().map(|var| self.names.of(var)).or_else(|| self.term(term)).ok_or(SUMS)?;
            if i128::from(*coefficient).abs() != scale || sides[usize::from(*coefficient < 0)].replace(text).is_some() {
                return Err(SUMS);
            }
        }
        let offset = match comparison {
            Comparison::Eq | Comparison::Ne if constant % scale != 0 => {
                return Ok((comparison == Comparison::Ne).to_string());
            }
            Comparison::Le | Comparison::Gt => Integer::div_ceil(&constant, &scale),
            _ => Integer::div_floor(&constant, &scale),
        };
        let [left, right] = [(&sides[0], offset), (&sides[1], -offset)].map(|side| match side {
            (Some(term), ..=0) => term.clone(),
            (Some(term), offset) => format!("{term} + {offset}"),
            (None, offset) => offset.max(0).to_string(),
        });
        i32::try_from(offset.abs()).map_err(|_| TOO_LARGE)?;
        let has_extreme = linear.terms.iter().any(|(term, _)| term.as_var().is_none());
        Ok(match comparison {
            Comparison::Eq | Comparison::Ne if has_extreme => either_way(comparison, "<=", &left, &right),
            _ => format!("{left} {comparison} {right}"),
        })
    }

    /// An equivalent formula that is a step nearer to WS1S.
    fn simpler(&self, atom: &Expr) -> Option<Expr> {
        let by_cases = |term: &Expr, cases: Vec<(Expr, Expr)>| {
            Expr::and(cases.into_iter().map(|(condition, value)| condition.implies(replace_term(atom, term, &value))))
        };
        if let Some(term) = find_term(atom, &|term| matches!(term.kind(), Kind::If(..)))
            && let Kind::If(condition, then, otherwise) = term.kind()
        {
            return Some(by_cases(
                term,
                vec![(condition.clone(), then.clone()), (!condition.clone(), otherwise.clone())],
            ));
        }
        let foreign = |term: &Expr| matches!(term.kind(), Kind::Extreme(..)) && self.term(term).is_none();
        if let Some(simpler) =
            without_set_operator(atom).or_else(|| Some(without_extreme(atom, find_term(atom, &foreign)?)))
        {
            return Some(simpler);
        }
        if let Kind::Member(element, _) = atom.kind() {
            let name = Expr::from(&new_number("e", atom));
            let body = Expr::and([name.clone().equals(element.clone()), replace_term(atom, element, &name)]);
            return Some(Expr::quantified(Quantifier::Exists, name.as_var()?.clone(), body));
        }
        let term = find_term(atom, &|term| cases(term).is_some())?;
        Some(by_cases(term, cases(term)?))
    }
}

/// Each value of a term that has few, with a condition in WS1S for taking it.
fn cases(term: &Expr) -> Option<Vec<(Expr, Expr)>> {
    match term.kind() {
        Kind::Var(var) => {
            let values = var.ty().values(MOST_CASES)?;
            Some(values.iter().map(|value| (term.clone().equals(value.into()), value.into())).collect())
        }
        Kind::ByConstant(Arithmetic::Mod, inner, modulus) if *modulus <= MOST_CASES as i64 => {
            let linear = Linear::of(inner)?;
            let [(number, factor)] = &linear.terms[..] else { return None };
            let is_natural = number.as_var().is_some_and(|var| *var.ty() == Type::Nat);
            let value =
                |rest: i64| (factor.rem_euclid(*modulus) * rest + linear.constant.rem_euclid(*modulus)) % modulus;
            let case = |rest| (has_remainder(number, *modulus, rest), Expr::int(value(rest)));
            (is_natural || matches!(number.kind(), Kind::Extreme(..))).then(|| (0..*modulus).map(case).collect())
        }
        _ => None,
    }
}

/// Some set holds `number`, and with each element but `rest` the one that is `modulus` below it.
fn has_remainder(number: &Expr, modulus: i64, rest: i64) -> Expr {
    let element = new_number("e", number);
    let chain = unused_like(&Var::new(VarId::Bound(0), "Chain", Type::Set), [number]);
    let inside = |term: Expr| term.member_of(Expr::from(&chain));
    let descends =
        Expr::or([Expr::from(&element).equals(Expr::int(rest)), inside(Expr::from(&element).offset(-modulus))]);
    let closed = Expr::quantified(Quantifier::All, element.clone(), inside(Expr::from(&element)).implies(descends));
    Expr::quantified(Quantifier::Exists, chain.clone(), Expr::and([inside(number.clone()), closed]))
}
