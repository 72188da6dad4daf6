//! The indices of a family, an array or a channel.

use super::builder::Builder;
use super::{Checked, Place};
use crate::logic::{Enumeration, Expr, Sort, Type, Value};
use crate::source::{Diagnostic, limits};
use crate::syntax::ast;

#[derive(Clone, Debug)]
pub enum Indices {
    /// There are none if the second is less.
    Numbers(i64, i64),
    Labels(Enumeration),
}

impl Indices {
    pub fn values(&self) -> Vec<Expr> {
        match self {
            Indices::Numbers(low, high) => (*low..=*high).map(Expr::int).collect(),
            Indices::Labels(all) => all.labels().map(|label| Expr::from(&Value::Label(label))).collect(),
        }
    }

    pub fn sort(&self) -> Sort {
        if let Indices::Labels(all) = self { Sort::Enum(all.clone()) } else { Sort::Int }
    }

    /// The one of `elements`, which are in the order of the values, that `index` names.
    pub fn select(&self, index: &Expr, elements: Vec<Expr>) -> Expr {
        match self {
            Indices::Numbers(low, _) => index.clone().select(*low, elements),
            Indices::Labels(_) => {
                let mut cases = self.values().into_iter().zip(elements).rev();
                let (_, last) = cases.next().expect("an enumeration has a value");
                cases.fold(last, |other, (value, element)| Expr::if_else(index.clone().equals(value), element, other))
            }
        }
    }
}

impl Builder<'_> {
    /// There are none if a dry check does not know them.
    pub(super) fn indices(&mut self, family: &ast::Family) -> Checked<Indices> {
        let (low, high) = match &family.domain {
            ast::Type::Range(range) => {
                let ends = self.ends(range)?;
                self.checker(Place::Init).note_range(range, ends);
                ends.unwrap_or((1, 0))
            }
            other => match self.data_type(other).map(|it| (it.ty, it.capacity))? {
                (Type::Enum(enumeration), None) => return Ok(Indices::Labels(enumeration)),
                (Type::Range(low, high), None) => (low, high),
                _ if self.is_dry() => (1, 0),
                _ => {
                    return self
                        .fail(Diagnostic::error("an index runs over a range or an enumeration").at(family.span));
                }
            },
        };
        if low <= high && high.abs_diff(low) >= limits::FAMILY_MEMBERS {
            let error = Diagnostic::error(format!("a family is limited to {} members", limits::FAMILY_MEMBERS));
            return self.fail(error.label(family.span, format!("this is {low}..{high}")));
        }
        Ok(Indices::Numbers(low, high))
    }
}
