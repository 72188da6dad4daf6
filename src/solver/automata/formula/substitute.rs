//! Replacing a variable.

use std::rc::Rc;

use super::{Atom, Formula, Formulas, MAX_SUM, Node, Relation, Sort, Term, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Replacement {
    Flag(Formula),
    /// Its offset is not negative.
    Position(Term),
    Set(Var),
    Elements(Rc<[i64]>),
}

impl Replacement {
    fn vars(&self) -> &[Var] {
        match self {
            Replacement::Flag(formula) => &formula.vars,
            Replacement::Position(term) => term.var.as_slice(),
            Replacement::Set(var) => std::slice::from_ref(var),
            Replacement::Elements(_) => &[],
        }
    }

    fn renamed(&self, rename: &dyn Fn(Var) -> Var) -> Replacement {
        match self {
            Replacement::Flag(formula) => Replacement::Flag(formula.renamed(rename)),
            Replacement::Position(term) => Replacement::Position(Term { var: term.var.map(rename), ..*term }),
            Replacement::Set(var) => Replacement::Set(rename(*var)),
            Replacement::Elements(_) => self.clone(),
        }
    }
}

impl Formulas<'_> {
    /// The replacement that is just this variable.
    pub fn variable(&mut self, var: Var) -> Replacement {
        match var.sort() {
            Sort::Flag => Replacement::Flag(self.flag(var)),
            Sort::Position => Replacement::Position(var.into()),
            Sort::Set => Replacement::Set(var),
        }
    }

    pub fn substitute(&mut self, formula: &Formula, var: Var, replacement: &Replacement) -> Formula {
        if !formula.mentions(var) {
            return formula.clone();
        }
        if self.check().is_err() {
            // Any formula will do now, as long as `var` is gone from it.
            return Formula::constant(true);
        }
        if let [new] = *replacement.vars()
            && !formula.mentions(new)
            && self.variable(new) == *replacement
        {
            return formula.renamed(|old| if old == var { new } else { old });
        }
        let result = formula.positive().in_slots(replacement.vars(), |formula, slot| {
            let key = (formula.shape, slot(var), replacement.renamed(slot));
            if let Some(known) = self.substitutions.get(&key) {
                return known.clone();
            }
            let result = self.rebuild(&formula, key.1, &key.2);
            self.substitutions.extend(self.check().ok().map(|()| (key, result.clone())));
            result
        });
        result.is(!formula.negated)
    }

    fn rebuild(&mut self, formula: &Formula, var: Var, replacement: &Replacement) -> Formula {
        let origin = self.origin_of(formula.shape);
        let outer = std::mem::replace(&mut self.origin, origin);
        let node = self.open(formula);
        let mut operands: Vec<_> = node.operands().map(|operand| self.substitute(operand, var, replacement)).collect();
        let result = match node {
            Node::Atom(atom) => self.rebuild_atom(&atom, &formula.vars, var, replacement),
            Node::And(_) => self.and(operands),
            Node::Iff(..) => self.iff(operands.swap_remove(1), operands.swap_remove(0)),
            Node::Exists(bound, _) => self.exists(bound, operands.swap_remove(0)),
        };
        self.origin = outer;
        result
    }

    fn rebuild_atom(&mut self, atom: &Atom, vars: &[Var], var: Var, replacement: &Replacement) -> Formula {
        let term = |index: usize| match replacement {
            Replacement::Position(term) if vars[index] == var => *term,
            _ => Term::from(vars[index]),
        };
        let set = |index: usize| match replacement {
            Replacement::Set(set) if vars[index] == var => *set,
            _ => vars[index],
        };
        match (atom, replacement) {
            (Atom::Flag, Replacement::Flag(value)) => value.clone(),
            (Atom::Flag, _) => unreachable!("a replacement has the sort of its variable"),
            (&Atom::Member(offset), Replacement::Elements(elements)) => self.among(term(0).plus(offset), elements),
            (Atom::Has(element), Replacement::Elements(elements)) => Formula::constant(elements.contains(element)),
            (Atom::Same, Replacement::Elements(elements)) => {
                self.consists_of(vars[usize::from(vars[0] == var)], elements)
            }
            (&Atom::Member(offset), _) => self.member(term(0).plus(offset), set(1)),
            (&Atom::Has(element), _) => self.member(Term::constant(element), set(0)),
            (&Atom::Before(gap), _) => self.at_most(term(0).plus(gap), term(1)),
            (&Atom::Offset(gap), _) => self.equal(term(0).plus(gap), term(1)),
            (&Atom::AtMost(bound), _) => self.at_most(term(0), Term::constant(bound)),
            (&Atom::Is(value), _) => self.equal(term(0), Term::constant(value)),
            (Atom::Among(elements), _) => self.among(term(0), elements),
            (&Atom::Remainder { modulus, remainder }, _) => self.remainder(term(0), modulus, remainder),
            (Atom::Same, _) => self.same(set(0), set(1)),
            (Atom::Sum(coefficients, relation, constant), _) => {
                let terms = (0..vars.len()).map(set).zip(coefficients.iter().map(|&(_, factor)| factor)).collect();
                self.rebuild_sum(terms, *relation, *constant, var, replacement)
            }
        }
    }

    fn consists_of(&mut self, set: Var, elements: &[i64]) -> Formula {
        let (own, listed) =
            (self.set_variable(set), self.set_of(|formulas, element| formulas.among(element, elements)));
        self.equal_sets(&own, &listed)
    }

    fn rebuild_sum(
        &mut self,
        mut terms: Vec<(Var, i128)>,
        relation: Relation,
        constant: i128,
        var: Var,
        replacement: &Replacement,
    ) -> Formula {
        let whole = terms.clone();
        let weight: i128 = terms.extract_if(.., |(other, _)| *other == var).map(|(_, weight)| weight).sum();
        match replacement {
            Replacement::Flag(value) => {
                let (set, clear) =
                    (self.sum(&terms, relation, constant - weight), self.sum(&terms, relation, constant));
                self.if_else(value.clone(), set, clear)
            }
            Replacement::Elements(ones) => {
                let take = |rest: i128, &one: &i64| {
                    rest.checked_sub(weight.checked_mul(2i128.checked_pow(one.try_into().ok()?)?)?)
                };
                if let Some(rest) = ones.iter().try_fold(constant, take).filter(|rest| rest.unsigned_abs() < MAX_SUM) {
                    return self.sum(&terms, relation, rest);
                }
                let parts = [self.consists_of(var, ones), self.sum(&whole, relation, constant)];
                let both = self.and(parts);
                self.exists(var, both)
            }
            _ => self.sum(&whole, relation, constant),
        }
    }
}
