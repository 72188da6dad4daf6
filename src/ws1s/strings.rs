//! What depends on the length of the string: `allpos`, `lastpos` and `prefix`.
//!
//! The length is an ordinary position variable, so the automata need no mode of their own for strings.

use super::scope::Elaborator;
use super::truth::Truth;
use crate::solver::automata::formula::{Formula, Sort, Term, Var};

impl Elaborator<'_> {
    /// Says that the value of `var` can be written in `length` positions.
    pub fn fits(&mut self, var: Var, length: Term) -> Formula {
        match var.sort() {
            Sort::Flag => Formula::constant(true),
            Sort::Position => self.formulas.less(var, length),
            Sort::Set => {
                let set = self.formulas.set_variable(var);
                let positions = self.formulas.set_of(|formulas, position| formulas.less(position, length));
                self.formulas.subset(&set, &positions)
            }
        }
    }

    /// A quantifier may lengthen the string to make room for its variables.
    pub fn exists(&mut self, vars: &[Var], body: Truth) -> Truth {
        if vars.is_empty() || !body.mentions(self.length) {
            return body.exists(vars, &mut self.formulas);
        }
        let longer = self.formulas.fresh(Sort::Position);
        let body = body.map(|formula| self.renamed(formula, self.length, longer));
        let mut room = vec![body.defined, self.formulas.at_most(self.length, longer)];
        room.extend(vars.iter().map(|&var| self.fits(var, longer.into())));
        Truth::new(self.formulas.and(room), body.value).exists(&[vars, &[longer]].concat(), &mut self.formulas)
    }

    /// True where the string can be continued to one that makes `inner` true, and elsewhere as `inner` is.
    pub fn prefix(&mut self, inner: &Truth) -> Truth {
        let mut conditions = vec![inner.is(true, &mut self.formulas)];
        conditions.extend(self.restrictions.iter().filter(|(var, _)| inner.mentions(*var)).map(|(_, one)| one.clone()));
        let mut continued = self.formulas.and(conditions);
        let (mut continuations, mut parts) = (Vec::new(), Vec::new());
        let longer = self.formulas.fresh(Sort::Position);
        for &var in continued.vars.clone().iter() {
            let new = if var == self.length { longer } else { self.formulas.fresh(var.sort()) };
            let Some(continuation) = self.continues(var, new) else { continue };
            parts.push(continuation);
            if new != longer {
                continuations.push(new);
                parts.push(self.fits(new, Term::from(longer).plus(i64::from(var.sort() == Sort::Position))));
            }
            continued = self.renamed(&continued, var, new);
        }
        continuations.push(longer);
        let body = self.formulas.and(parts.into_iter().chain([continued]));
        let value = self.formulas.exists_all(&continuations, body);
        Truth::new(self.formulas.or([inner.defined.clone(), value.clone()]), value)
    }

    /// Says that `new` is what `var` may become in a longer string. `None` if the string so far settles it.
    fn continues(&mut self, var: Var, new: Var) -> Option<Formula> {
        let (formulas, length) = (&mut self.formulas, self.length);
        if var.sort() == Sort::Set {
            let differences = formulas.set_of(|formulas, position| {
                let (before, after) = (formulas.member(position, var), formulas.member(position, new));
                let parts = [formulas.less(position, length), !formulas.iff(before, after)];
                formulas.and(parts)
            });
            return Some(formulas.is_empty(&differences));
        }
        (var == length || Some(var) == self.end).then(|| {
            let (is_past, stays, grows) =
                (formulas.less(var, length), formulas.equal(var, new), formulas.at_most(length, new));
            formulas.if_else(is_past, stays, grows)
        })
    }

    pub fn renamed(&mut self, formula: &Formula, old: Var, new: Var) -> Formula {
        let replacement = self.formulas.variable(new);
        self.formulas.substitute(formula, old, &replacement)
    }
}
