//! Connectives, quantifiers and atoms.

use super::scope::{Elaborator, Outcome, Symbol, check_distinct, sort_of};
use super::terms::Context;
use super::truth::Truth;
use crate::solver::automata::formula::{Formula, Sort, Var};
use crate::syntax::mona::{Binary, Expr, ExprKind, Name, Order, Quantifier, Unary};

impl Elaborator<'_> {
    pub fn formula(&mut self, expr: &Expr) -> Outcome<Truth> {
        self.at(expr.span, |this| this.elaborate(expr))
    }

    fn elaborate(&mut self, expr: &Expr) -> Outcome<Truth> {
        Ok(match &expr.kind {
            ExprKind::Boolean(truth) => Truth::literal(*truth),
            ExprKind::Name(name) => match self.lookup(name)?.clone() {
                Symbol::Variable(var, restriction) if var.sort() == Sort::Flag => {
                    Truth::new(restriction, self.formulas.flag(var))
                }
                Symbol::Predicate(_) => self.call(name, &[])?,
                _ => return Err(self.mismatch(expr, Order::Boolean)),
            },
            ExprKind::Call(name, arguments) => self.call(name, arguments)?,
            ExprKind::Unary(Unary::Not, inner) => !self.formula(inner)?,
            ExprKind::Unary(Unary::Restrict, inner) => self.formula(inner)?.restricted(&mut self.formulas),
            ExprKind::Unary(Unary::Prefix, inner) => self.formula(inner).map(|truth| self.prefix(&truth))?,
            ExprKind::Unary(Unary::IsEmpty, set) => {
                self.atom(|this, context| this.set(set, context).map(|set| this.formulas.is_empty(&set)))?
            }
            ExprKind::And(operands) => Truth::and(self.each(operands)?, &mut self.formulas),
            ExprKind::Or(operands) => Truth::or(self.each(operands)?, &mut self.formulas),
            ExprKind::Binary(Binary::Implies, premise, conclusion) => {
                Truth::or(vec![!self.formula(premise)?, self.formula(conclusion)?], &mut self.formulas)
            }
            ExprKind::Binary(Binary::Iff, left, right) => {
                self.formula(left)?.iff(self.formula(right)?, &mut self.formulas)
            }
            ExprKind::Binary(relation, left, right) if self.order(expr)? == Order::Boolean => {
                self.relation(*relation, left, right)?
            }
            ExprKind::Quantified(quantifier, ..) => self.quantified(*quantifier, expr)?,
            ExprKind::Let(order, definitions, body) => self.let_in(*order, definitions, body)?,
            _ => return Err(self.mismatch(expr, Order::Boolean)),
        })
    }

    fn each(&mut self, operands: &[Expr]) -> Outcome<Vec<Truth>> {
        operands.iter().map(|operand| self.formula(operand)).collect()
    }

    /// Closes what `make` says of some terms over the variables that those terms needed.
    pub fn atom(&mut self, make: impl FnOnce(&mut Self, &mut Context) -> Outcome<Formula>) -> Outcome<Truth> {
        let mut context = Context::default();
        let atom = make(self, &mut context)?;
        let body = self.formulas.and(context.definitions.into_iter().chain([atom]));
        Ok(Truth::new(self.formulas.and(context.restrictions), self.formulas.exists_all(&context.temporaries, body)))
    }

    fn relation(&mut self, relation: Binary, left: &Expr, right: &Expr) -> Outcome<Truth> {
        let is_equality = matches!(relation, Binary::Equal | Binary::NotEqual);
        let truth = if relation == Binary::Subset || (is_equality && self.order(left)? == Order::Set) {
            self.set_relation(relation, left, right)?
        } else if is_equality && self.order(left)? == Order::Boolean {
            return Err(self.mismatch(left, Order::Number).note("formulas are compared with `<=>`"));
        } else {
            self.atom(|this, context| {
                let left = this.number(left, context)?;
                if let Binary::In | Binary::NotIn = relation {
                    return this.set(right, context).map(|set| this.formulas.contains(&set, left));
                }
                let right = this.number(right, context)?;
                Ok(match relation {
                    Binary::Less => this.formulas.less(left, right),
                    Binary::LessEqual => this.formulas.at_most(left, right),
                    Binary::Greater => this.formulas.less(right, left),
                    Binary::GreaterEqual => this.formulas.at_most(right, left),
                    _ => this.formulas.equal(left, right),
                })
            })?
        };
        Ok(if matches!(relation, Binary::NotEqual | Binary::NotIn) { !truth } else { truth })
    }

    fn set_relation(&mut self, relation: Binary, left: &Expr, right: &Expr) -> Outcome<Truth> {
        self.atom(|this, context| {
            let (left, right) = (this.set(left, context)?, this.set(right, context)?);
            Ok(if relation != Binary::Subset {
                this.formulas.equal_sets(&left, &right)
            } else {
                this.formulas.subset(&left, &right)
            })
        })
    }

    /// A whole run of the same quantifier, so that its variables can be taken in the best order.
    fn quantified(&mut self, quantifier: Quantifier, mut body: &Expr) -> Outcome<Truth> {
        let (mut names, mut vars) = (Vec::new(), Vec::new());
        while let ExprKind::Quantified(own, bindings, inner) = &body.kind
            && *own == quantifier
        {
            check_distinct(bindings.iter().map(|binding| &binding.name))?;
            for binding in bindings {
                vars.push(self.bind_variable(binding)?);
                names.push(&binding.name);
            }
            body = inner;
        }
        let body = self.formula(body)?;
        self.unbind(names);
        Ok(if quantifier == Quantifier::Exists { self.exists(&vars, body) } else { !self.exists(&vars, !body) })
    }

    fn let_in(&mut self, order: Order, definitions: &[(Name, Expr)], body: &Expr) -> Outcome<Truth> {
        let names = || definitions.iter().map(|(name, _)| name);
        check_distinct(names())?;
        let vars: Vec<_> = definitions.iter().map(|_| self.formulas.fresh(sort_of(order))).collect();
        let equations = vars.iter().zip(definitions).map(|(&var, (_, value))| self.equation(var, value));
        let mut parts = equations.collect::<Outcome<Vec<_>>>()?;
        for (&var, name) in vars.iter().zip(names()) {
            let restriction = self.default_restriction(var);
            self.bind(name, Symbol::Variable(var, restriction));
        }
        parts.push(self.formula(body)?);
        self.unbind(names());
        let body = Truth::and(parts, &mut self.formulas);
        Ok(self.exists(&vars, body))
    }

    /// Says that `var` is `value`, whatever its order.
    pub fn equation(&mut self, var: Var, value: &Expr) -> Outcome<Truth> {
        match var.sort() {
            Sort::Flag => Ok(Truth::total(self.formulas.flag(var)).iff(self.formula(value)?, &mut self.formulas)),
            Sort::Position => {
                self.atom(|this, context| this.number(value, context).map(|term| this.formulas.equal(var, term)))
            }
            Sort::Set => self.atom(|this, context| {
                let (own, value) = (this.formulas.set_variable(var), this.set(value, context)?);
                Ok(this.formulas.equal_sets(&own, &value))
            }),
        }
    }
}
