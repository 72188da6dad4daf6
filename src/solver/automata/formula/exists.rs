//! Quantifiers. Each is removed if its variable has a definition, and otherwise pushed as far inward as it goes,
//! since the subset construction is exponential in the automaton that it is applied to.

use rustc_hash::FxHashSet;

use super::{Atom, Formula, Formulas, MAX_POSITION, Node, Replacement, Term, Var};

/// The total cost of the conjuncts that may be copied into each case of a disjunction.
const CHEAP_GUARD: u64 = 6;

impl Formulas<'_> {
    pub fn exists(&mut self, var: Var, body: Formula) -> Formula {
        if !body.mentions(var) {
            return body;
        }
        if !self.options.rewrite || self.check().is_err() {
            return self.close(&Node::Exists(var, body));
        }
        body.in_slots(&[], |body, slot| {
            let key = (body, slot(var));
            if let Some(known) = self.projections.get(&key) {
                return known.clone();
            }
            let result = self.push_exists(key.1, &key.0);
            self.projections.extend(self.check().ok().map(|()| (key, result.clone())));
            result
        })
    }

    /// Quantifies all of `vars`: those with definitions first, then always the one that meets the fewest others.
    pub fn exists_all(&mut self, vars: &[Var], mut body: Formula) -> Formula {
        let mut vars = vars.to_vec();
        while vars.len() > 1 && self.options.rewrite && self.check().is_ok() {
            let conjuncts = self.conjuncts(&body);
            if self.is_disjunction(&body) && self.cost(&body) < u64::from(u32::MAX) {
                let cases: Vec<_> =
                    self.disjuncts(&body).into_iter().map(|case| self.exists_all(&vars, case)).collect();
                return self.or(cases);
            }
            vars.retain(|&var| body.mentions(var));
            let ranks = vars.iter().enumerate().rev().map(|(index, &var)| (self.width(var, &conjuncts), index));
            let Some((_, index)) = ranks.min_by_key(|&(width, _)| width) else { break };
            body = self.exists(vars.remove(index), body);
        }
        vars.into_iter().rev().fold(body, |body, var| self.exists(var, body))
    }

    /// How many variables the automaton has from which `var` is projected, or 0 if none is needed.
    fn width(&mut self, var: Var, conjuncts: &[Formula]) -> usize {
        let mut neighbours = FxHashSet::default();
        for conjunct in conjuncts.iter().filter(|conjunct| conjunct.mentions(var)) {
            if self.definition(var, conjunct).is_some() {
                return 0;
            }
            neighbours.extend(conjunct.vars.iter().copied());
        }
        neighbours.len()
    }

    fn push_exists(&mut self, var: Var, body: &Formula) -> Formula {
        let (mut inside, mut outside): (Vec<_>, Vec<_>) =
            self.conjuncts(body).into_iter().partition(|conjunct| conjunct.mentions(var));
        let definition = inside.iter().find_map(|conjunct| self.definition(var, conjunct));
        let disjunction = self.disjunction_to_split(&inside);
        outside.push(if let Some(replacement) = definition {
            let inside = self.and(inside);
            self.substitute(&inside, var, &replacement)
        } else if let Some(index) = disjunction {
            let disjunction = inside.swap_remove(index);
            let mut cases = self.disjuncts(&disjunction);
            for case in &mut cases {
                let guarded = self.and(inside.iter().chain([&*case]).cloned());
                *case = self.exists(var, guarded);
            }
            self.or(cases)
        } else {
            let inside = self.and(inside);
            self.close(&Node::Exists(var, inside))
        });
        self.and(outside)
    }

    /// The only disjunction among `conjuncts`, if the others are cheap.
    fn disjunction_to_split(&self, conjuncts: &[Formula]) -> Option<usize> {
        let index = conjuncts.iter().position(|conjunct| self.is_disjunction(conjunct))?;
        let others = || conjuncts.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, other)| other);
        let cost = others().fold(0u64, |sum, other| sum.saturating_add(self.cost(other)));
        (cost <= CHEAP_GUARD && !others().any(|other| self.is_disjunction(other))).then_some(index)
    }

    /// The only value of `var` for which `formula` can hold, if it has that form. The value always exists.
    pub fn definition(&mut self, var: Var, formula: &Formula) -> Option<Replacement> {
        let other = formula.vars.iter().copied().find(|&other| other != var);
        match (&**self.node(formula.shape), formula.negated) {
            _ if !formula.mentions(var) => None,
            (Node::Atom(Atom::Flag), negated) => Some(Replacement::Flag(Formula::constant(!negated))),
            (&Node::Atom(Atom::Is(value)), false) if value <= MAX_POSITION => {
                Some(Replacement::Position(Term::constant(value)))
            }
            (&Node::Atom(Atom::Offset(offset)), false) if offset <= MAX_POSITION => {
                (offset == 0 || formula.vars[1] == var).then_some(Replacement::Position(Term { var: other, offset }))
            }
            (Node::Atom(Atom::Same), false) => other.map(Replacement::Set),
            (Node::Iff(..), negated) if var.sort() == super::Sort::Flag => {
                let Node::Iff(left, right) = self.open(formula) else { return None };
                let flag = self.flag(var);
                let value = if left == flag { Some(right) } else { (right == flag).then_some(left) };
                value.filter(|value| !value.mentions(var)).map(|value| Replacement::Flag(value.is(!negated)))
            }
            _ => None,
        }
    }
}
