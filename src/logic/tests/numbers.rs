//! Integers, dense times and named values: the solver's models are evaluated, and its refutations put to brute force.

use fastrand::Rng;

use crate::budget::{Limits, Work};
use crate::logic::{Arithmetic, Comparison, Expr, Rational, Type, Valuation, Value, Var, VarId};
use crate::solver::{Satisfiability, Session, Strategy};

const SEEDS: u64 = 400;

struct Formulas {
    rng: Rng,
    /// The free variables, then the names around the place being filled.
    scope: Vec<Var>,
}

impl Formulas {
    fn formula(&mut self, depth: u32) -> Expr {
        use Comparison::*;
        let below = depth.saturating_sub(1);
        match if depth == 0 { 0 } else { self.rng.u8(..6) } {
            0 => self.number(2).compare([Eq, Ne, Lt, Le, Gt, Ge][self.rng.usize(..6)], self.number(1)),
            1 => Expr::and([self.formula(below), self.formula(below)]),
            2 => self.formula(below).implies(self.formula(below)),
            3 => self.formula(below).iff(self.formula(below)),
            _ => self.named(|it| it.formula(below)),
        }
    }

    fn number(&mut self, depth: u32) -> Expr {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 4 } else { 10 }) {
            0 => Expr::int(self.rng.i64(-2..3)),
            1..4 => Expr::from(&self.scope[self.rng.usize(..self.scope.len())]),
            4 => self.number(below).plus(self.number(below)),
            5 => self.number(below).minus(self.number(below)),
            6 => self.number(below).by_constant(Arithmetic::Times, self.rng.i64(-2..4)),
            7 => Expr::if_else(self.number(0).less_than(self.number(0)), self.number(below), self.number(below)),
            8 => self.named(|it| it.number(below)),
            _ => match self.number(below) {
                real if real.is_real() => real,
                whole => whole.by_constant([Arithmetic::Div, Arithmetic::Mod][self.rng.usize(..2)], 2),
            },
        }
    }

    /// Names at one depth share a number, so that the solver has to keep them apart.
    fn named(&mut self, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let value = self.number(1);
        let name = Var::new(VarId::Bound(self.scope.len() as u32), "v", value.inferred_type());
        self.scope.push(name.clone());
        let body = body(self);
        self.scope.pop();
        Expr::named(name, value, body)
    }
}

fn grid(ty: &Type) -> Vec<Value> {
    let numbers = (-24..=24).map(|sixths| Value::from(Rational::new(sixths, 6)));
    numbers.filter(|value| ty.contains(value)).collect()
}

/// Gives how many of the models found have a fraction, and how many a negative number.
fn compare_with_brute_force(types: [Type; 2], strategy: Strategy) -> (usize, usize) {
    let [x, y] = [0, 1].map(|nth| Var::new(VarId::State(nth), ["x", "y"][nth as usize], types[nth as usize].clone()));
    let (budget, mut models, mut refuted) = (Limits::default().budget(), Vec::new(), 0);
    for seed in 0..SEEDS {
        let mut formulas = Formulas { rng: Rng::with_seed(seed), scope: vec![x.clone(), y.clone()] };
        let formula = Expr::and([3, 2, 0].map(|depth| formulas.formula(depth)));
        match budget.within(Work::millis(200), || Session::new(strategy).check(std::slice::from_ref(&formula), &budget))
        {
            Satisfiability::Sat(model) => {
                assert!(formula.free_variables().iter().all(|var| var.ty().contains(&model[var])), "seed {seed}");
                assert_eq!(formula.holds(&model), Ok(true), "seed {seed}: {formula} at {model:?}");
                models.push(model);
            }
            Satisfiability::Unsat(_) => {
                refuted += 1;
                for (a, b) in grid(x.ty()).iter().flat_map(|a| grid(y.ty()).into_iter().map(move |b| (a.clone(), b))) {
                    let state = Valuation::from([(x.clone(), a), (y.clone(), b)]);
                    assert_eq!(formula.holds(&state), Ok(false), "seed {seed}: {formula} at {state:?}");
                }
            }
            Satisfiability::Unknown(_) => {}
        }
    }
    let counts = (models.len() as u64, refuted);
    assert!(counts.0.min(counts.1) > SEEDS / 10 && counts.0 + counts.1 > SEEDS * 9 / 10, "{counts:?}");
    let with = |test: fn(Rational) -> bool| {
        models.iter().filter(|model| model.values().filter_map(Value::as_number).any(test)).count()
    };
    (with(|number| !number.is_integer()), with(|number| number < Rational::ZERO))
}

#[test]
fn integers_and_named_values_get_no_wrong_answer() {
    for strategy in [Strategy::Auto, Strategy::Automata] {
        let (fractions, negatives) = compare_with_brute_force([Type::Int, Type::Int], strategy);
        assert!(fractions == 0 && negatives > 10, "{strategy:?}: {fractions}, {negatives}");
    }
}

#[test]
fn dense_times_get_no_wrong_answer() {
    for types in [[Type::Time, Type::Time], [Type::Time, Type::Int], [Type::Real, Type::Range(-1, 2)]] {
        let (fractions, _) = compare_with_brute_force(types.clone(), Strategy::Auto);
        assert!(fractions > 5, "{types:?}: {fractions}");
    }
}
