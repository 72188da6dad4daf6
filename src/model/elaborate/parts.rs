//! Splits an assertion that has been checked into pieces that a failure can point at.

use super::{Checked, Checker};
use crate::logic::{Expr, Quantifier};
use crate::model::Part;
use crate::syntax::ast::{Binary, Formula, FormulaKind, Name};

impl Checker<'_> {
    /// The conjunction of the parts is equivalent to the formula. None of them is `true`.
    pub(super) fn parts(&mut self, syntax: &Formula) -> Checked<Vec<Part>> {
        match &*syntax.kind {
            FormulaKind::And(conjuncts) => return self.parts_of_each(conjuncts),
            FormulaKind::Binary(Binary::Implies, premise, conclusion) => {
                return self.parts_under(premise, conclusion, syntax);
            }
            FormulaKind::Quantified(all) if all.quantifier == Quantifier::All => {
                if let Some(values) = self.apart(|checker| checker.domain(all)).0?.short_range() {
                    return self.parts_for_all(&all.names, &values.collect::<Vec<_>>(), &all.body);
                }
            }
            FormulaKind::Reference(reference) => {
                if let Some(predicate) = self.predicate_used(reference) {
                    let bindings = self.arguments(predicate, reference.arguments.as_deref().unwrap_or(&[]))?;
                    let mut parts =
                        self.inside(predicate, bindings, syntax.span, |it| it.parts(&predicate.syntax.body))?;
                    parts.iter_mut().for_each(|part| part.used_at = Some(syntax.span));
                    return Ok(parts);
                }
            }
            _ => {}
        }
        let formula = self.formula(syntax)?;
        let trivial = formula.as_bool() == Some(true);
        Ok(if trivial { Vec::new() } else { vec![Part::whole(formula, syntax.span)] })
    }

    fn parts_of_each(&mut self, conjuncts: &[Formula]) -> Checked<Vec<Part>> {
        let mut parts = Vec::new();
        for conjunct in conjuncts {
            let own = self.parts(conjunct)?;
            let settled = own.iter().any(|part| part.formula.as_bool() == Some(false));
            parts.extend(own);
            if settled {
                break;
            }
        }
        Ok(parts)
    }

    fn parts_under(&mut self, premise: &Formula, conclusion: &Formula, whole: &Formula) -> Checked<Vec<Part>> {
        let premise = self.formula(premise)?;
        if premise.as_bool() == Some(false) {
            return Ok(Vec::new());
        }
        let mut parts = self.parts(conclusion)?;
        for part in &mut parts {
            part.formula = self.reuse(&premise, whole.span)?.implies(part.formula.clone());
            if part.span == conclusion.span {
                part.span = whole.span;
            }
        }
        Ok(parts)
    }

    fn parts_for_all(&mut self, names: &[Name], values: &[i64], body: &Formula) -> Checked<Vec<Part>> {
        let Some((name, rest)) = names.split_first() else { return self.parts(body) };
        let mut parts = Vec::new();
        for value in values {
            let own = self.binding(name, Expr::int(*value), |checker| checker.parts_for_all(rest, values, body));
            for mut part in own? {
                part.indices.insert(0, (name.text.clone(), *value));
                parts.push(part);
            }
        }
        Ok(parts)
    }
}
