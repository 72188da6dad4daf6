//! SMT-LIB 2.6. A label is its position, and a finite set is a predicate that is cut off below 0 and at some end.

use crate::logic::{Function, Sort};
use std::collections::BTreeSet;

use super::Statement;
use super::lower::{defines_extreme, find_term, without_extreme, without_set_operator};
use super::names::{Names, Spelling};
use crate::logic::{Arithmetic, Comparison, Expr, Kind, Quantifier, Type, Var, VarId};

/// Each solver has names of its own, and adds more with each version. None starts with `$`.
const SPELLING: Spelling = Spelling { keywords: "", prefix: "$", prime: ".next" };

pub fn script(statement: &Statement) -> String {
    let variables: BTreeSet<Var> = statement.formulas().flat_map(Expr::free_variables).collect();
    let names = Names::new(SPELLING, &variables, statement.formulas());
    let mut writer = Writer { names, declarations: Vec::new(), extremes: Vec::new(), logic: Logic::default() };
    for (label, name) in &writer.names.labels {
        writer.declarations.push(format!("(define-fun {name} () Int {})", label.index()));
    }
    variables.iter().for_each(|var| if var.rank() > 0 { writer.declare_table(var) } else { writer.declare(var) });
    let mut body = Vec::new();
    for (remark, hypothesis) in &statement.hypotheses {
        body.push(format!("\n; {remark}"));
        body.extend(hypothesis.conjuncts().iter().map(|conjunct| format!("(assert {})", writer.formula(conjunct))));
    }
    let conclusion = writer.formula(&statement.conclusion);
    format!(
        "; {}.\n; It is valid exactly if the answer is `unsat`.\n(set-logic {})\n\n{}\n{}\n\n\
         ; the conclusion, denied\n(assert (not {conclusion}))\n(check-sat)\n",
        statement.title,
        writer.logic.name(),
        writer.declarations.join("\n"),
        body.join("\n"),
    )
}

/// What the script uses.
#[derive(Default)]
struct Logic {
    quantifiers: bool,
    sets: bool,
    /// `div`, `mod`, a multiple or an array: some are outside the standard's linear logics.
    extras: bool,
}

impl Logic {
    fn name(&self) -> &'static str {
        match (self.extras, self.quantifiers, self.sets) {
            (true, _, _) => "ALL",
            (_, true, true) => "UFLIA",
            (_, true, false) => "LIA",
            (_, false, true) => "QF_UFLIA",
            (_, false, false) => "QF_LIA",
        }
    }
}

struct Writer {
    names: Names,
    declarations: Vec<String>,
    /// Each `min` and `max` without a quantified variable, and the constant that stands for it.
    extremes: Vec<(Expr, String)>,
    logic: Logic,
}

fn number(n: i64) -> String {
    if n < 0 { format!("(- {})", n.unsigned_abs()) } else { n.to_string() }
}

impl Writer {
    fn declare(&mut self, var: &Var) {
        let name = self.names.of(var);
        let between = |low, high| format!("(assert (<= {} {name} {}))", number(low), number(high));
        self.logic.sets |= *var.ty() == Type::Set;
        self.logic.extras |= var.ty().is_real();
        self.declarations.push(match var.ty() {
            Type::Bool => format!("(declare-const {name} Bool)"),
            Type::Nat => format!("(declare-const {name} Int) (assert (<= 0 {name}))"),
            Type::Int => format!("(declare-const {name} Int)"),
            Type::Time => format!("(declare-const {name} Real) (assert (<= 0.0 {name}))"),
            Type::Real => format!("(declare-const {name} Real)"),
            Type::Range(low, high) => format!("(declare-const {name} Int) {}", between(*low, *high)),
            Type::Enum(labels) => format!("(declare-const {name} Int) {}", between(0, labels.names().len() as i64 - 1)),
            Type::Set => format!(
                "(declare-fun {name}.has (Int) Bool) (declare-const {name}.end Int) \
                 (define-fun {name} ((?n Int)) Bool (and (<= 0 ?n) (< ?n {name}.end) ({name}.has ?n)))"
            ),
        });
    }

    /// A function of the indices, each of whose values is of the type.
    fn declare_table(&mut self, var: &Var) {
        let (name, ranks) = (self.names.of(var), 0..var.rank());
        let each =
            |pattern: &str| Vec::from_iter(ranks.clone().map(|nth| pattern.replace('#', &nth.to_string()))).join(" ");
        let (sorts, binders, indices) = (each("Int"), each("(?i# Int)"), each("?i#"));
        let element = format!("({name} {indices})");
        let between = |low, high| format!("(<= {} {element} {})", number(low), number(high));
        let (sort, within) = match var.ty() {
            Type::Bool => ("Bool", None),
            Type::Int => ("Int", None),
            Type::Real => ("Real", None),
            Type::Nat => ("Int", Some(format!("(<= 0 {element})"))),
            Type::Time => ("Real", Some(format!("(<= 0.0 {element})"))),
            Type::Range(low, high) => ("Int", Some(between(*low, *high))),
            Type::Enum(labels) => ("Int", Some(between(0, labels.names().len() as i64 - 1))),
            Type::Set => ("(Array Int Bool)", None),
        };
        let within = within.map_or(String::new(), |fact| format!(" (assert (forall ({binders}) {fact}))"));
        let end =
            if *var.ty() == Type::Set { format!(" (declare-fun {name}.end ({sorts}) Int)") } else { String::new() };
        self.logic.extras = true;
        self.declarations.push(format!("(declare-fun {name} ({sorts}) {sort}){end}{within}"));
    }

    /// The table of an element, and its indices.
    fn element(&mut self, read: &Expr) -> (String, String) {
        let (table, indices) = read.as_read().expect("only a variable is read");
        (self.names.of(table), Vec::from_iter(indices.iter().map(|index| self.formula(index))).join(" "))
    }

    fn apply(&mut self, operator: &str, expr: &Expr) -> String {
        let is_real = expr.operands().any(Expr::is_real);
        let operand = |operand: &Expr| match self.formula(operand) {
            text if is_real && operand.sort() == Sort::Int && !operand.is_real() => format!("(to_real {text})"),
            text => text,
        };
        let operands: Vec<String> = expr.operands().map(operand).collect();
        format!("({operator} {})", operands.join(" "))
    }

    /// Also writes terms.
    fn formula(&mut self, expr: &Expr) -> String {
        match expr.kind() {
            Kind::Var(var) => self.names.of(var),
            Kind::Bool(truth) => truth.to_string(),
            Kind::Int(n) => number(*n),
            Kind::Label(label) => self.names.label(label).expect("every label has a name").to_owned(),
            Kind::Not(_) => self.apply("not", expr),
            Kind::And(_) => self.apply("and", expr),
            Kind::Or(_) => self.apply("or", expr),
            Kind::Implies(..) => self.apply("=>", expr),
            Kind::Iff(..) => self.apply("=", expr),
            Kind::If(..) => self.apply("ite", expr),
            Kind::Add(..) => self.apply("+", expr),
            Kind::Sub(..) => self.apply("-", expr),
            Kind::ByConstant(operation, term, constant) => {
                self.logic.extras = true;
                let (term, constant) = (self.formula(term), number(*constant));
                match operation {
                    Arithmetic::Times => format!("(* {constant} {term})"),
                    Arithmetic::Div => format!("(div {term} {constant})"),
                    Arithmetic::Mod => format!("(mod {term} {constant})"),
                }
            }
            Kind::Compare(..) | Kind::Member(..) | Kind::Subset(..) => self.atom(expr),
            Kind::Quantified(quantifier, var, body) => self.quantified(*quantifier, var, body),
            Kind::Extreme(..) => self.extreme(expr),
            Kind::Fraction(value) => format!("(/ {} {})", number(*value.numer()), value.denom()),
            Kind::Let(var, value, body) if value.sort() == Sort::Set => self.formula(&body.replace(var, value)),
            Kind::Let(var, value, body) => {
                let (value, name) = (self.formula(value), self.names.bind(var));
                let body = self.formula(body);
                self.names.unbind();
                format!("(let (({name} {value})) {body})")
            }
            Kind::Apply(Function::Read, _) => {
                let (table, indices) = self.element(expr);
                format!("({table} {indices})")
            }
            Kind::Apply(function @ (Function::Product | Function::Modulo), _) => {
                self.logic.extras = true;
                self.apply(if *function == Function::Product { "*" } else { "mod" }, expr)
            }
            Kind::Apply(..) => {
                self.formula(&expr.expanded().expect("a script has only functions that can be expanded"))
            }
            Kind::SetLiteral(_) | Kind::Combine(..) => unreachable!("operators on sets are lowered first"),
        }
    }

    fn atom(&mut self, atom: &Expr) -> String {
        let varies = |term: &Expr| {
            matches!(term.kind(), Kind::Extreme(..)) && term.free_variables().iter().any(|var| self.names.is_bound(var))
        };
        let simpler = without_set_operator(atom).or_else(|| Some(without_extreme(atom, find_term(atom, &varies)?)));
        match (simpler, atom.kind()) {
            (Some(simpler), _) => self.formula(&simpler),
            (_, Kind::Compare(Comparison::Ne, ..)) => self.apply("distinct", atom),
            (_, Kind::Compare(comparison, ..)) => self.apply(&comparison.to_string(), atom),
            (_, Kind::Member(element, set)) if set.as_read().is_some() => {
                let ((table, indices), element) = (self.element(set), self.formula(element));
                format!(
                    "(and (<= 0 {element}) (< {element} ({table}.end {indices})) (select ({table} {indices}) {element}))"
                )
            }
            (_, Kind::Member(element, set)) => {
                let (element, name) = (self.formula(element), self.formula(set));
                if set.as_var().is_some_and(|var| self.names.is_bound(var)) {
                    format!("(let ((?n {element})) (and (<= 0 ?n) (< ?n {name}.end) (select {name} ?n)))")
                } else {
                    format!("({name} {element})")
                }
            }
            _ => unreachable!("`sub` is lowered"),
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, var: &Var, body: &Expr) -> String {
        let (word, connective) = if quantifier == Quantifier::All { ("forall", "=>") } else { ("exists", "and") };
        self.logic.quantifiers = true;
        let name = self.names.bind(var);
        let body = self.formula(body);
        self.names.unbind();
        if var.ty().is_real() {
            self.logic.extras = true;
            return format!("({word} (({name} Real)) ({connective} (<= 0.0 {name}) {body}))");
        }
        if *var.ty() != Type::Set {
            return format!("({word} (({name} Int)) ({connective} (<= 0 {name}) {body}))");
        }
        self.logic.extras = true;
        format!("({word} (({name} (Array Int Bool)) ({name}.end Int)) {body})")
    }

    fn extreme(&mut self, term: &Expr) -> String {
        if let Some((_, name)) = self.extremes.iter().find(|(known, _)| known == term) {
            return name.clone();
        }
        let name = format!("extreme.{}", self.extremes.len() + 1);
        self.extremes.push((term.clone(), name.clone()));
        let var = Var::new(VarId::Auxiliary(self.extremes.len() as u32), "", Type::Nat);
        self.names.declare(var.clone(), name.clone());
        self.declarations.push(format!("(declare-const {name} Int) ; {term}"));
        let definition = self.formula(&defines_extreme(&Expr::from(&var), term));
        self.declarations.push(format!("(assert {definition})"));
        name
    }
}
