//! Named values and functions, which the circuit does not have.

use super::Failure;
use super::encode::Encoder;
use crate::logic::{Expr, Kind, Sort, Var, VarId};

impl Encoder {
    pub(super) fn is_name(&self, var: &Var) -> bool {
        matches!(var.id(), VarId::Auxiliary(_)) && self.names.values.contains_key(var)
    }

    /// An equal expression that has no `let` or function at its top.
    pub(super) fn plainer(&mut self, expr: &Expr) -> Result<Expr, Failure> {
        self.work += expr.size() / 4;
        Ok(match expr.kind() {
            Kind::Let(var, value, body) if value.sort() == Sort::Set => body.replace(var, value),
            Kind::Let(var, value, body) => body.replace(var, &Expr::from(&self.name_for(value)?)),
            _ => match expr.expanded() {
                Some(expanded) => expanded,
                None => {
                    self.names.is_loose = true;
                    Expr::from(&self.fresh_like(expr))
                }
            },
        })
    }

    fn fresh_like(&mut self, value: &Expr) -> Var {
        let symbol = self.circuit.fresh_symbol(value.inferred_type());
        self.circuit.symbol(symbol).var.clone()
    }

    fn name_for(&mut self, value: &Expr) -> Result<Var, Failure> {
        if let Some(name) = self.names.by_value.get(value) {
            return Ok(name.clone());
        }
        let name = self.fresh_like(value);
        if value.sort() == Sort::Bool {
            let signal = self.formula(value)?;
            self.formulas.insert(Expr::from(&name), signal);
        } else {
            let cases = self.term(value)?;
            self.terms.insert(Expr::from(&name), cases);
        }
        self.names.values.insert(name.clone(), value.clone());
        self.names.by_value.insert(value.clone(), name.clone());
        Ok(name)
    }
}
