//! Simplifies a formula before any number is coded: every definition that is substituted saves a track.

use std::collections::{BTreeMap, BTreeSet};

use crate::budget::{Budget, Stop};
use crate::logic::{Comparison, Expr, Kind, Linear, Quantifier, SetOperation, Sort, Type, Valuation, Var, VarId};
use crate::solver::Unknown;
use crate::solver::automata::Options;

/// The largest set term to copy to each use of its variable.
const LARGEST_DEFINITION: u64 = 32;

pub struct Prepared {
    /// Has a model exactly when the original has. No two binders share a variable, and a membership is in a variable.
    pub formula: Expr,
    /// Variables that are gone. A term has only variables that are defined later, or not at all.
    definitions: Vec<(Var, Expr)>,
    /// The first number that no auxiliary variable has.
    pub unused: u32,
}

impl Prepared {
    pub fn new(formula: &Expr, options: Options, budget: &Budget) -> Result<Prepared, Unknown> {
        budget.spend(formula.size())?;
        let mut unused = 0;
        formula.walk(&mut |expr| {
            if let Kind::Var(var) | Kind::Quantified(_, var, _) | Kind::Let(var, ..) = expr.kind()
                && let VarId::Auxiliary(number) = var.id()
            {
                unused = unused.max(number + 1);
            }
        });
        let mut prepared = Prepared { formula: formula.clone(), definitions: Vec::new(), unused };
        prepared.lower()?;
        while options.rewrite && prepared.substitute_definitions() {
            budget.spend(prepared.formula.size().saturating_mul(2))?;
        }
        prepared.formula = prepared.normalize(&prepared.formula.clone(), &mut Vec::new(), budget)?;
        Ok(prepared)
    }

    /// Makes `values` a valuation of exactly the `free` variables of the original.
    pub fn restore(&self, free: &BTreeSet<Var>, values: &mut Valuation) -> Result<(), Unknown> {
        for (var, term) in self.definitions.iter().rev() {
            complete(values, &term.free_variables());
            let value = term.evaluate(values).map_err(|error| Unknown::Undecidable(error.to_string()))?;
            values.insert(var.clone(), value);
        }
        complete(values, free);
        values.retain(|var, _| free.contains(var));
        Ok(())
    }

    fn auxiliary(&mut self, like: &Var) -> Var {
        self.unused += 1;
        Var::new(VarId::Auxiliary(self.unused - 1), like.name(), like.ty().clone())
    }

    /// Leaves no function, no named value, and no number without a least value.
    fn lower(&mut self) -> Result<(), Unknown> {
        let formula = self.formula.unfolded().without_functions();
        let integers = formula.free_variables().into_iter().filter(|var| *var.ty() == Type::Int);
        let integers: BTreeMap<Var, Expr> = integers.map(|var| (var.clone(), self.difference_for(&var).1)).collect();
        self.formula = self.without_names(&formula.substitute(&|var| integers.get(var).cloned()));
        self.definitions.extend(integers);
        let mut foreign = None;
        self.formula.walk(&mut |part| {
            let is_foreign = matches!(part.kind(), Kind::Let(..) | Kind::Apply(..) | Kind::Fraction(_));
            if is_foreign || part.as_var().is_some_and(|var| var.ty().is_real()) {
                foreign.get_or_insert(part);
            }
        });
        foreign.map_or(Ok(()), |part| {
            let what = if part.as_var().is_some() { "the dense time " } else { "" };
            Err(Unknown::Undecidable(format!("the automata cannot express {what}`{}`", part.excerpt())))
        })
    }

    /// Two naturals, and their difference.
    fn difference_for(&mut self, var: &Var) -> (Vec<Var>, Expr) {
        let parts = [(); 2].map(|()| self.auxiliary(&Var::new(var.id(), var.name(), Type::Nat)));
        (parts.to_vec(), Expr::from(&parts[0]).minus((&parts[1]).into()))
    }

    fn without_names(&mut self, formula: &Expr) -> Expr {
        match formula.kind() {
            Kind::Let(var, value, body) if body.sort() == Sort::Bool => {
                let (bound, name) =
                    if *var.ty() == Type::Int { self.difference_for(var) } else { (vec![var.clone()], var.into()) };
                let body =
                    Expr::and([name.clone().equals(value.clone()), self.without_names(&body.replace(var, &name))]);
                bound.into_iter().fold(body, |body, var| Expr::quantified(Quantifier::Exists, var, body))
            }
            _ => formula.map_operands(|operand| self.without_names(operand)),
        }
    }

    /// Substitutes definitions that do not depend on each other, and says whether there were any.
    fn substitute_definitions(&mut self) -> bool {
        let mut conjuncts = Vec::new();
        self.flatten(&self.formula.clone(), true, &mut conjuncts);
        let (mut chosen, mut needed) = (BTreeMap::new(), BTreeSet::new());
        for (var, term) in conjuncts.iter().filter_map(definition) {
            let uses = term.free_variables();
            if !needed.contains(&var) && !uses.iter().chain([&var]).any(|var| chosen.contains_key(var)) {
                needed.extend(uses);
                chosen.insert(var, term);
            }
        }
        conjuncts.extend(chosen.iter().map(|(var, term)| term.clone().in_type(var.ty())));
        self.formula = Expr::and(conjuncts).substitute(&|var| chosen.get(var).cloned());
        let any = !chosen.is_empty();
        self.definitions.extend(chosen);
        any
    }

    /// The conjuncts of `formula`, or of its negation. An outermost existential becomes a free variable.
    fn flatten(&mut self, formula: &Expr, truth: bool, conjuncts: &mut Vec<Expr>) {
        match (formula.kind(), truth) {
            (Kind::Not(inner), _) => self.flatten(inner, !truth, conjuncts),
            (Kind::And(operands), true) | (Kind::Or(operands), false) => {
                operands.iter().for_each(|operand| self.flatten(operand, truth, conjuncts));
            }
            (Kind::Implies(premise, conclusion), false) => {
                self.flatten(premise, true, conjuncts);
                self.flatten(conclusion, false, conjuncts);
            }
            (Kind::Quantified(Quantifier::Exists, var, body), true)
            | (Kind::Quantified(Quantifier::All, var, body), false) => {
                let witness = Expr::from(&self.auxiliary(var));
                self.flatten(&body.replace(var, &witness), truth, conjuncts);
            }
            (Kind::Compare(comparison, left, right), false) => {
                conjuncts.push(left.clone().compare(comparison.negated(), right.clone()));
            }
            _ => conjuncts.push(if truth { formula.clone() } else { !formula.clone() }),
        }
    }

    /// `names` has the new name of each variable bound above, innermost last.
    fn normalize(&mut self, expr: &Expr, names: &mut Vec<(Var, Var)>, budget: &Budget) -> Result<Expr, Stop> {
        budget.spend(1)?;
        match expr.kind() {
            Kind::Var(var) => Ok(names.iter().rfind(|(old, _)| old == var).map_or(expr.clone(), |(_, new)| new.into())),
            Kind::Quantified(quantifier, var, body) => {
                let new = self.auxiliary(var);
                names.push((var.clone(), new.clone()));
                let body = self.normalize(body, names, budget)?;
                names.pop();
                Ok(Expr::quantified(*quantifier, new, body))
            }
            Kind::Member(element, set) if set.as_var().is_none() => {
                self.normalize(&spell_out(element, set), names, budget)
            }
            _ => {
                let operands = expr.operands().map(|operand| self.normalize(operand, names, budget));
                let mut operands = operands.collect::<Result<Vec<_>, _>>()?.into_iter();
                Ok(expr.map_operands(|operand| operands.next().unwrap_or_else(|| operand.clone())))
            }
        }
    }
}

fn complete(values: &mut Valuation, vars: &BTreeSet<Var>) {
    for var in vars {
        values.entry(var.clone()).or_insert_with(|| var.ty().least());
    }
}

/// Membership in a compound set, without the set. So `x in {1, 2}` does not make `x` unary.
fn spell_out(element: &Expr, set: &Expr) -> Expr {
    let within = |set: &Expr| element.clone().member_of(set.clone());
    match set.kind() {
        Kind::SetLiteral(listed) => {
            Expr::or(listed.iter().map(|listed| {
                Expr::and([element.clone().equals(listed.clone()), Expr::int(0).at_most(listed.clone())])
            }))
        }
        Kind::Combine(SetOperation::Union, left, right) => Expr::or([within(left), within(right)]),
        Kind::Combine(SetOperation::Inter, left, right) => Expr::and([within(left), within(right)]),
        Kind::Combine(SetOperation::Difference, left, right) => Expr::and([within(left), !within(right)]),
        Kind::If(condition, then, otherwise) => Expr::if_else(condition.clone(), within(then), within(otherwise)),
        _ => unreachable!("no other compound term is a set"),
    }
}

/// A variable that `conjunct` fixes, and a simple term for it.
fn definition(conjunct: &Expr) -> Option<(Var, Expr)> {
    let (left, right) = match conjunct.kind() {
        Kind::Var(var) => return Some((var.clone(), Expr::bool(true))),
        Kind::Not(inner) => return Some((inner.as_var()?.clone(), Expr::bool(false))),
        Kind::Compare(Comparison::Eq, left, right) if left.sort() == Sort::Int => {
            return offset_definition(left, right);
        }
        Kind::Compare(Comparison::Eq, left, right) | Kind::Iff(left, right) => (left, right),
        _ => return None,
    };
    let is_simple = |term: &Expr| {
        term.size() <= LARGEST_DEFINITION && !term.contains(&|part| matches!(part.kind(), Kind::Quantified(..)))
    };
    [(left, right), (right, left)].into_iter().find_map(|(var, term)| {
        var.as_var().filter(|var| is_simple(term) && !term.mentions(var)).map(|var| (var.clone(), term.clone()))
    })
}

/// Only `x = c` and `x = y + c` with `c >= 0`: the automaton for `y - c in S` has to remember `c` bits.
fn offset_definition(left: &Expr, right: &Expr) -> Option<(Var, Expr)> {
    let Linear { terms, constant } = Linear::difference(left, right)?;
    match &terms[..] {
        [(x, sign @ (1 | -1))] => Some((x.as_var()?.clone(), Expr::int(constant.checked_mul(-sign)?))),
        [(x, 1), (y, -1)] | [(y, -1), (x, 1)] => {
            let (larger, smaller) = if constant <= 0 { (x, y) } else { (y, x) };
            Some((larger.as_var()?.clone(), Expr::from(smaller.as_var()?).offset(constant.checked_abs()?)))
        }
        _ => None,
    }
}
