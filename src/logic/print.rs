//! Printing in the language's plain ASCII forms, so that the text parses back to the same formula.

use std::fmt::{self, Write};

use super::counts::{as_count, counted};
use super::{
    Arithmetic, Aspect, Comparison, Expr, Extreme, Frame, Function, Kind, Operation, Output, Quantifier, SetOperation,
    Type, Var, VarId,
};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Binder,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,

    Union,
    Inter,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Comparison::Eq => "=",
            Comparison::Ne => "~=",
            Comparison::Lt => "<",
            Comparison::Le => "<=",
            Comparison::Gt => ">",
            Comparison::Ge => ">=",
        })
    }
}

/// The most characters of a formula in a message.
const LONGEST_EXCERPT: usize = 160;

/// At most `most` characters, with an ellipsis if some were cut.
pub fn shorten(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(cut, _)| format!("{}…", &text[..cut]))
}

impl Expr {
    /// As much of its text as a message has room for.
    pub fn excerpt(&self) -> String {
        shorten(&self.to_string(), LONGEST_EXCERPT)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer { out: f, binders: Vec::new() }.operand(self, Level::Binder)
    }
}

fn level(expr: &Expr) -> Level {
    match expr.kind() {
        _ if location(expr).is_some() => Level::Atom,
        Kind::Compare(Comparison::Ne, ..) if location(&expr.negated()).is_some() => Level::Not,
        Kind::Quantified(..) | Kind::If(..) | Kind::Let(..) => Level::Binder,
        Kind::Fraction(_)
        | Kind::Apply(Function::Nonlinear(Operation::Times, ..) | Function::Product | Function::Modulo, _) => {
            Level::Product
        }
        Kind::Apply(..) => Level::Atom,
        Kind::Iff(..) => Level::Iff,
        Kind::Implies(..) => Level::Implies,
        Kind::Or(_) => Level::Or,
        Kind::And(_) => Level::And,
        Kind::Not(inner) if matches!(inner.kind(), Kind::Member(..)) => Level::Comparison,
        Kind::Not(_) => Level::Not,
        Kind::Compare(..) | Kind::Member(..) | Kind::Subset(..) => Level::Comparison,
        Kind::Combine(SetOperation::Inter, ..) => Level::Inter,
        Kind::Combine(..) => Level::Union,
        Kind::Add(..) | Kind::Sub(..) => Level::Sum,
        Kind::ByConstant(Arithmetic::Times, _, -1) | Kind::Extreme(..) | Kind::Int(..0) => Level::Prefix,
        Kind::ByConstant(..) => Level::Product,
        Kind::Var(_) | Kind::Bool(_) | Kind::Int(_) | Kind::Label(_) | Kind::SetLiteral(_) => Level::Atom,
    }
}

/// `A.Busy` for `A.at = Busy`.
fn location(atom: &Expr) -> Option<String> {
    let Kind::Compare(Comparison::Eq, at, value) = atom.kind() else { return None };
    let (at, value) = if at.as_var().is_some() { (at, value) } else { (value, at) };
    let Kind::Label(label) = value.kind() else { return None };
    let is_location = |var: &&Var| var.aspect() == Aspect::Location && var.frame() == Frame::CURRENT;
    let automaton = at.as_var().filter(is_location)?.name().strip_suffix("at")?;
    Some(format!("{automaton}{}", label.name()))
}

/// The texts before and after the index, if the elements differ in nothing else, as `P[1].x` and `P[2].x` do.
fn around_index(first: i64, elements: &[String]) -> Option<(&str, &str)> {
    let index = format!("[{first}]");
    let is_nth = |(before, after): &(&str, &str)| {
        (first..).zip(elements).all(|(nth, element)| *element == format!("{before}[{nth}]{after}"))
    };
    let places = elements[0].match_indices(&index).filter(|_| !elements[0].contains(' '));
    places.map(|(start, _)| (&elements[0][..start], &elements[0][start + index.len()..])).find(is_nth)
}

struct Printer<'a> {
    out: &'a mut dyn Write,
    /// The quantified variables in scope, innermost last, with the names that they are printed under.
    binders: Vec<(Var, String)>,
}

impl Printer<'_> {
    fn operand(&mut self, expr: &Expr, least: Level) -> fmt::Result {
        if let Some(count) = counted(expr).and_then(|all| as_count(all.into_iter().map(|it| self.text(it)))) {
            return if least == Level::Binder { self.out.write_str(&count) } else { write!(self.out, "({count})") };
        }
        if level(expr) >= least {
            return self.bare(expr);
        }
        self.out.write_char('(')?;
        self.bare(expr)?;
        self.out.write_char(')')
    }

    fn bare(&mut self, expr: &Expr) -> fmt::Result {
        use Level::*;
        if let Some(name) = location(expr) {
            return self.out.write_str(&name);
        }
        match expr.kind() {
            Kind::Compare(..) if level(expr) == Not => self.prefix("~", &expr.negated(), Atom),
            Kind::Fraction(number) => write!(self.out, "{number}"),
            Kind::Let(var, value, body) => {
                let name = self.binder_name(var, body);
                self.prefix(&format!("let {name} = "), value, Iff)?;
                self.binders.push((var.clone(), name));
                self.prefix(": ", body, Binder)?;
                self.binders.pop();
                Ok(())
            }
            Kind::Apply(function, operands) => self.applied(expr, function, operands),
            Kind::Var(var) => {
                let name = self.name_of(var);
                self.out.write_str(&name)
            }
            Kind::Bool(truth) => write!(self.out, "{truth}"),
            // Its size alone is too large to be read.
            Kind::Int(i64::MIN) => write!(self.out, "({} - 1)", i64::MIN + 1),
            Kind::Int(n) => write!(self.out, "{n}"),
            Kind::Label(label) => self.out.write_str(label.name()),
            Kind::Not(inner) => match inner.kind() {
                Kind::Member(element, set) => self.infix((element, Union), "notin", (set, Union)),
                _ => self.prefix("~", inner, Atom),
            },
            Kind::And(operands) => self.list(operands, " & ", Not),
            Kind::Or(operands) => self.list(operands, " | ", And),
            Kind::Implies(a, b) => self.infix((a, Or), "=>", (b, Implies)),
            Kind::Iff(a, b) => self.infix((a, Implies), "<=>", (b, Implies)),
            Kind::If(condition, then, otherwise) => {
                self.prefix("if ", condition, Iff)?;
                self.prefix(" then ", then, Iff)?;
                self.prefix(" else ", otherwise, Binder)
            }
            Kind::Compare(comparison, a, b) => self.infix((a, Union), comparison, (b, Union)),
            Kind::Member(a, b) => self.infix((a, Union), "in", (b, Union)),
            Kind::Subset(a, b) => self.infix((a, Union), "sub", (b, Union)),
            Kind::Quantified(quantifier, var, body) => self.quantified(*quantifier, var, body),
            Kind::Add(a, b) => self.infix((a, Sum), "+", (b, Product)),
            Kind::Sub(a, b) => self.infix((a, Sum), "-", (b, Product)),
            Kind::ByConstant(Arithmetic::Times, a, -1) => self.prefix("-", a, Atom),
            Kind::ByConstant(Arithmetic::Times, a, k) => self.infix((&Expr::int(*k), Prefix), "*", (a, Prefix)),
            Kind::ByConstant(Arithmetic::Div, a, k) => self.infix((a, Product), "div", (&Expr::int(*k), Prefix)),
            Kind::ByConstant(Arithmetic::Mod, a, k) => self.infix((a, Product), "mod", (&Expr::int(*k), Prefix)),
            Kind::Extreme(Extreme::Min, set) => self.prefix("min ", set, Atom),
            Kind::Extreme(Extreme::Max, set) => self.prefix("max ", set, Atom),
            Kind::SetLiteral(elements) => {
                self.out.write_char('{')?;
                self.list(elements, ", ", Iff)?;
                self.out.write_char('}')
            }
            Kind::Combine(SetOperation::Union, a, b) => self.infix((a, Union), "union", (b, Inter)),
            Kind::Combine(SetOperation::Difference, a, b) => self.infix((a, Union), "\\", (b, Inter)),
            Kind::Combine(SetOperation::Inter, a, b) => self.infix((a, Inter), "inter", (b, Sum)),
        }
    }

    fn applied(&mut self, expr: &Expr, function: &Function, operands: &[Expr]) -> fmt::Result {
        let name = match function {
            Function::Element(first) => {
                let texts = Vec::from_iter(operands.iter().map(|operand| self.text(operand)));
                return match (around_index(*first, &texts[1..]), expr.expanded()) {
                    (Some((before, after)), _) => write!(self.out, "{before}[{}]{after}", texts[0]),
                    (_, cases) => self.operand(&cases.expect("an element has its cases"), Level::Atom),
                };
            }
            Function::Nonlinear(Operation::Times, ..) => {
                return self.infix((&operands[1], Level::Product), "*", (&operands[0], Level::Prefix));
            }
            Function::Read => {
                let indices = operands[1..].iter().map(|index| format!("[{}]", self.text(index)));
                return self
                    .out
                    .write_str(&indices.fold(self.text(&operands[0]), |name, index| name.replacen("[]", &index, 1)));
            }
            Function::Count => return self.count(operands),
            Function::Product => return self.infix((&operands[0], Level::Product), "*", (&operands[1], Level::Prefix)),
            Function::Modulo => {
                return self.infix((&operands[0], Level::Product), "mod", (&operands[1], Level::Prefix));
            }
            Function::Tabulate => "table".to_owned(),
            Function::Extreme(Extreme::Min) => "min".to_owned(),
            Function::Extreme(Extreme::Max) => "max".to_owned(),
            Function::Abs => "abs".to_owned(),
            Function::Nonlinear(operation, ..) => format!("{operation:?}").to_lowercase(),
            Function::Result(routine, Output::Value(var)) => return write!(self.out, "{}(…).{var}", routine.name()),
            Function::Result(routine, Output::Fault) => return write!(self.out, "{}(…).fault", routine.name()),
        };
        write!(self.out, "{name}(")?;
        self.list(operands, ", ", Level::Iff)?;
        self.out.write_char(')')
    }

    fn count(&mut self, operands: &[Expr]) -> fmt::Result {
        let (var, body) = match operands[2].kind() {
            Kind::Quantified(_, var, body) => (var.clone(), body),
            _ => (Var::new(VarId::Auxiliary(0), "k", Type::Nat), &operands[2]),
        };
        let name = self.binder_name(&var, body);
        self.prefix(&format!("(count {name} in "), &operands[0], Level::Sum)?;
        self.prefix("..", &operands[1], Level::Sum)?;
        self.binders.push((var, name));
        self.prefix(": ", body, Level::Binder)?;
        self.binders.pop();
        self.out.write_char(')')
    }

    fn text(&self, expr: &Expr) -> String {
        let mut text = String::new();
        let printed = Printer { out: &mut text, binders: self.binders.clone() }.operand(expr, Level::Binder);
        printed.map(|()| text).expect("a string takes any text")
    }

    fn prefix(&mut self, text: &str, operand: &Expr, least: Level) -> fmt::Result {
        self.out.write_str(text)?;
        self.operand(operand, least)
    }

    fn infix(&mut self, left: (&Expr, Level), operator: impl fmt::Display, right: (&Expr, Level)) -> fmt::Result {
        self.operand(left.0, left.1)?;
        write!(self.out, " {operator} ")?;
        self.operand(right.0, right.1)
    }

    fn list(&mut self, operands: &[Expr], separator: &str, least: Level) -> fmt::Result {
        let mut separators = std::iter::once("").chain(std::iter::repeat(separator));
        operands.iter().try_for_each(|operand| self.prefix(separators.next().unwrap_or_default(), operand, least))
    }

    fn name_of(&self, var: &Var) -> String {
        let binder = self.binders.iter().rev().find(|(bound, _)| bound == var);
        binder.map_or_else(|| var.to_string(), |(_, name)| name.clone())
    }

    /// A name for `var` that hides nothing in `body`, and repeats no enclosing binder's.
    fn binder_name(&self, var: &Var, body: &Expr) -> String {
        let mut taken: Vec<String> = self.binders.iter().map(|(_, name)| name.clone()).collect();
        for free in body.free_variables().iter().filter(|free| *free != var) {
            taken.extend(free.name().split(['.', '[']).next().map(str::to_owned));
        }
        body.walk(&mut |node| {
            if let Kind::Label(label) = node.kind() {
                taken.push(label.name().to_owned());
            }
        });
        let mut name = var.name().to_owned();
        let mut number = 0;
        while taken.contains(&name) {
            number += 1;
            name = format!("{}{number}", var.name());
        }
        name
    }

    fn quantified(&mut self, quantifier: Quantifier, var: &Var, body: &Expr) -> fmt::Result {
        let word = if quantifier == Quantifier::All { "all" } else { "ex" };
        let order = match var.ty() {
            Type::Set => "2",
            Type::Time => " time",
            _ => "1",
        };
        let name = self.binder_name(var, body);
        write!(self.out, "{word}{order} {name}")?;
        let mut body = body.clone();
        if let Some((set, rest)) = split_domain(quantifier, var, &body) {
            self.prefix(" in ", &set, Level::Union)?;
            body = rest;
        } else if let Some(([low, high], rest)) = split_range(quantifier, var, &body) {
            self.prefix(" in ", &low, Level::Sum)?;
            self.prefix("..", &high, Level::Sum)?;
            body = rest;
        }
        self.binders.push((var.clone(), name));
        self.prefix(": ", &body, Level::Binder)?;
        self.binders.pop();
        Ok(())
    }
}

/// Recognises `all1 x in S: F` and `ex1 x in S: F`, and gives `S` and `F`.
pub(super) fn split_domain(quantifier: Quantifier, var: &Var, body: &Expr) -> Option<(Expr, Expr)> {
    let (guard, rest) = match (quantifier, body.kind()) {
        (Quantifier::All, Kind::Implies(guard, rest)) => (guard, rest.clone()),
        (Quantifier::Exists, Kind::And(parts)) => (&parts[0], Expr::and(parts[1..].iter().cloned())),
        _ => return None,
    };
    match guard.kind() {
        Kind::Member(element, set) if element.as_var() == Some(var) && !set.mentions(var) => Some((set.clone(), rest)),
        _ => None,
    }
}

/// Recognises a quantifier over the members of a family, and gives the ends of its range and its body.
fn split_range(quantifier: Quantifier, var: &Var, body: &Expr) -> Option<([Expr; 2], Expr)> {
    let (guard, conclusion) = match (quantifier, body.kind()) {
        (Quantifier::All, Kind::Implies(guard, conclusion)) => (guard, Some(conclusion)),
        (Quantifier::Exists, _) => (body, None),
        _ => return None,
    };
    let [from, to, rest @ ..] = guard.conjuncts() else { return None };
    let (Kind::Compare(Comparison::Le, low, first), Kind::Compare(Comparison::Le, second, high)) =
        (from.kind(), to.kind())
    else {
        return None;
    };
    let is_range =
        [first, second].iter().all(|it| it.as_var() == Some(var)) && !low.mentions(var) && !high.mentions(var);
    let rest = Expr::and(rest.iter().cloned());
    (is_range && low.interval().low() >= Some(0) && body.is_general())
        .then(|| ([low.clone(), high.clone()], conclusion.map_or(rest.clone(), |it| rest.implies(it.clone()))))
}
