//! Expressions, statements and declarations.

use std::sync::Arc;

use crate::logic::{Comparison, Extreme, Operation};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::ast::Name;

#[derive(Clone, Debug)]
pub struct Expression {
    pub form: Form,
    pub span: Span,
    /// Whether it holds an assignment or a call.
    pub may_write: bool,
    height: usize,
}

pub type Operand = Arc<Expression>;

#[derive(Clone, Debug)]
pub enum Form {
    Number(i64),
    Truth(bool),
    Name(String),
    Index(Operand, Operand),
    Member(Operand, Name),
    Call(Operand, Vec<Operand>),
    Not(Operand),
    Negate(Operand),
    /// An operand is evaluated only if those before it leave the result open.
    Junction(Connective, Vec<Operand>),
    Binary(Operator, Operand, Operand),
    Conditional(Operand, Operand, Operand),
    /// With an operator for `+=` and its like. `++x` is `x += 1`.
    Assign(Option<Operator>, Operand, Operand),
    /// `x++` and `x--`
    Postfix(Operator, Operand),
    Quantified(Binder, Arc<Binding>, Operand),
    /// The braces of an initialiser.
    List(Vec<Operand>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    /// Of two operands.
    Imply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Arithmetic(Operation),
    Extreme(Extreme),
    Compare(Comparison),
    /// Of truth values.
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Forall,
    Exists,
    Sum,
}

/// `name : domain`
#[derive(Debug)]
pub struct Binding {
    pub name: Name,
    pub domain: Type,
}

impl Expression {
    /// Fails if the tree would outgrow the stack of those who walk it.
    pub fn new(form: Form, span: Span) -> Result<Operand, Diagnostic> {
        let operands = form.operands();
        let height = 1 + operands.iter().map(|it| it.height).max().unwrap_or(0);
        if height > limits::NESTING {
            return Err(crate::syntax::too_deep(span));
        }
        let may_write = matches!(form, Form::Call(..) | Form::Assign(..) | Form::Postfix(..))
            || operands.iter().any(|it| it.may_write);
        Ok(Arc::new(Expression { form, span, may_write, height }))
    }

    /// The conjunction of a list, if it is not empty.
    pub fn all(mut list: Vec<Operand>) -> Result<Option<Operand>, Diagnostic> {
        let [first, .., last] = &list[..] else { return Ok(list.pop()) };
        let span = first.span.to(last.span);
        Expression::new(Form::Junction(Connective::And, list), span).map(Some)
    }

    /// Whether it is no variable or constant, nor a part of one.
    pub fn is_computed(&self) -> bool {
        !matches!(self.form, Form::Name(_) | Form::Index(..) | Form::Member(..))
    }

    /// Calls `visit` on this expression and on all below it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        visit(self);
        self.form.operands().into_iter().for_each(|operand| operand.walk(visit));
    }
}

impl Form {
    fn operands(&self) -> Vec<&Operand> {
        match self {
            Form::Number(_) | Form::Truth(_) | Form::Name(_) => Vec::new(),
            Form::Member(a, _) | Form::Not(a) | Form::Negate(a) | Form::Postfix(_, a) => vec![a],
            Form::Index(a, b) | Form::Binary(_, a, b) | Form::Assign(_, a, b) => vec![a, b],
            Form::Conditional(a, b, c) => vec![a, b, c],
            Form::Call(callee, arguments) => [callee].into_iter().chain(arguments).collect(),
            Form::Junction(_, list) | Form::List(list) => list.iter().collect(),
            Form::Quantified(_, binding, body) => match &binding.domain.base {
                Base::Range(low, high) => vec![low, high, body],
                _ => vec![body],
            },
        }
    }
}

#[derive(Clone, Debug)]
pub struct Type {
    pub base: Base,
    pub access: Access,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Constant,
    Variable,
}

#[derive(Clone, Debug)]
pub enum Base {
    Void,
    Bool,
    Int,
    Range(Operand, Operand),
    /// So many values.
    Scalar(Operand),
    Clock,
    Channel(ChannelKind),
    Record(Arc<[Declarator]>),
    Named(Name),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChannelKind {
    pub is_urgent: bool,
    pub is_broadcast: bool,
}

/// One name of a declaration.
#[derive(Clone, Debug)]
pub struct Declarator {
    pub ty: Type,
    pub name: Name,
    pub dimensions: Vec<Dimension>,
    pub value: Option<Operand>,
}

#[derive(Clone, Debug)]
pub enum Dimension {
    /// A number of elements, or the name of a type.
    Size(Operand),
    Indices(Type),
}

#[derive(Debug)]
pub struct Parameter {
    pub declarator: Declarator,
    pub passing: Passing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
}

#[derive(Debug)]
pub enum Declaration {
    Variable(Declarator),
    Type(Declarator),
    Function(Arc<Function>),
}

#[derive(Debug)]
pub struct Function {
    pub result: Type,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Statement,
}

#[derive(Debug)]
pub enum Statement {
    Evaluate(Operand),
    /// The name lasts to the end of the block.
    Declare(Box<Declaration>),
    Block(Vec<Statement>),
    If(Operand, Box<Statement>, Box<Statement>),
    While(Operand, Box<Statement>),
    DoWhile(Box<Statement>, Operand),
    ForEach(Arc<Binding>, Box<Statement>),
    Return(Option<Operand>, Span),
}

impl Statement {
    pub fn nothing() -> Statement {
        Statement::Block(Vec::new())
    }

    /// Calls `visit` on every expression that running it may evaluate.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        let (own, inner): (Option<&Operand>, Vec<&Statement>) = match self {
            Statement::Evaluate(expression) => (Some(expression), Vec::new()),
            Statement::Declare(declaration) => match &**declaration {
                Declaration::Variable(declarator) => (declarator.value.as_ref(), Vec::new()),
                _ => return,
            },
            Statement::Block(statements) => (None, statements.iter().collect()),
            Statement::If(condition, then, otherwise) => (Some(condition), vec![then, otherwise]),
            Statement::While(condition, body) | Statement::DoWhile(body, condition) => (Some(condition), vec![body]),
            Statement::ForEach(_, body) => (None, vec![body]),
            Statement::Return(value, _) => (value.as_ref(), Vec::new()),
        };
        own.into_iter().for_each(|expression| expression.walk(visit));
        inner.into_iter().for_each(|statement| statement.walk(visit));
    }
}
