//! The successors of a symbolic state under one relation.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::constraint::{Compiler, Constraint};
use super::extrapolation::{Ceilings, Side};
use super::layout::has_code;
use super::{Control, Layout, Place, Slot, Zone, code_of, value_of};
use crate::budget::Budget;
use crate::logic::{Expr, Frame, Kind, Sort, Type, Valuation, Value, Var};
use crate::solver::Unknown;
use crate::states::system::{lift_conditionals, roots, solve_for};

/// The most values that one step may choose from for an explicit variable.
const MOST_CHOICES: usize = 4096;

pub struct Image {
    relation: Expr,
    /// The positions of the explicit variables that `relation` reads, and of those that it writes.
    reads: Vec<usize>,
    writes: Vec<usize>,
    /// The slots that it writes. Their next values have slots of their own, after all the others.
    written_slots: Vec<Slot>,
    /// What is left of `relation`, for each value of `reads` met so far.
    branches: FxHashMap<Vec<i64>, Vec<Branch>>,
}

struct Branch {
    /// The next values of `writes`.
    next: Vec<i64>,
    constraint: Constraint,
}

/// What all images of one exploration share.
pub struct Context<'a> {
    pub layout: &'a Layout,
    pub ceilings: Ceilings,
    pub budget: &'a Budget,
}

impl Image {
    pub fn new(relation: &Expr, written: &BTreeSet<Var>, layout: &Layout) -> Image {
        let position = |var: &Var| match layout.place(var)? {
            Place::Explicit(position) => Some(position),
            Place::Zone(_) => None,
        };
        let slots = (Slot::TIME.0..).map(Slot).zip(&layout.instants).filter(|(_, var)| written.contains(var));
        let naturals = slots.clone().filter(|(_, var)| *var.ty() == Type::Nat);
        let in_type = naturals.map(|(_, var)| Expr::int(0).at_most(Expr::from(&var.primed())));
        Image {
            relation: Expr::and(in_type.chain([relation.clone()])),
            reads: relation.free_variables().iter().filter_map(position).collect(),
            writes: written.iter().filter_map(position).collect(),
            written_slots: slots.map(|(slot, _)| slot).collect(),
            branches: FxHashMap::default(),
        }
    }

    pub fn apply(
        &mut self,
        control: &[i64],
        zone: &Zone,
        context: &mut Context<'_>,
    ) -> Result<Vec<(Control, Zone)>, Unknown> {
        context.budget.spend(2)?;
        let key: Vec<i64> = self.reads.iter().map(|position| control[*position]).collect();
        if !self.branches.contains_key(&key) {
            let branches = self.specialise(control, context)?;
            self.branches.insert(key.clone(), branches);
        }
        let mut successors = Vec::new();
        let count = context.layout.slot_count();
        for branch in &self.branches[&key] {
            let mut sources: Vec<Option<Slot>> = (0..count).map(|slot| Some(Slot(slot))).collect();
            sources.resize(count + self.written_slots.len(), None);
            let pieces = branch.constraint.restrict(zone.rearranged(&sources), context.budget)?;
            sources.truncate(count);
            self.written_slots.iter().zip(count..).for_each(|(slot, next)| sources[slot.0] = Some(Slot(next)));
            let mut next: Control = control.into();
            self.writes.iter().zip(&branch.next).for_each(|(position, code)| next[*position] = *code);
            context.budget.spend(zone.weight() * (1 + pieces.len() as u64))?;
            successors.extend(pieces.iter().map(|piece| (next.clone(), piece.rearranged(&sources))));
        }
        Ok(successors)
    }

    fn specialise(&self, control: &[i64], context: &mut Context<'_>) -> Result<Vec<Branch>, Unknown> {
        let Context { layout, ceilings, budget } = context;
        let known = self.reads.iter().map(|position| {
            let var = &layout.explicit[*position];
            (var.clone(), value_of(var.ty(), control[*position]))
        });
        budget.spend(40 + self.relation.size() * 5)?;
        let residue = lift_conditionals(&without_known_sets(&self.relation.with_values(&known.collect()).unfolded()));
        let unknowns: Vec<Var> = self.writes.iter().map(|position| layout.explicit[*position].primed()).collect();
        let count = layout.slot_count();
        let slot_of = |var: &Var| match layout.place(&var.unprimed())? {
            Place::Zone(slot) if var.frame() == Frame::CURRENT => Some(slot),
            Place::Zone(slot) => self.written_slots.iter().position(|own| *own == slot).map(|nth| Slot(count + nth)),
            Place::Explicit(_) => None,
        };
        let side = |slot: Slot| match slot.0.checked_sub(count) {
            Some(nth) => Side { slot: self.written_slots[nth], is_next: true },
            None => Side { slot, is_next: false },
        };
        let mut branches = Vec::new();
        for (chosen, rest) in choices(residue, &unknowns, budget)? {
            let constraint = Compiler { slot_of: &slot_of, budget }.compile(&rest, true)?;
            constraint.for_each_bound(&mut |bound| ceilings.note(side(bound.plus), side(bound.minus), bound.most));
            branches.push(Branch { next: unknowns.iter().map(|var| code_of(&chosen[var])).collect(), constraint });
        }
        Ok(branches)
    }
}

/// `formula` with the value of each part that is about known sets only.
fn without_known_sets(formula: &Expr) -> Expr {
    fn fold(expr: &Expr) -> Expr {
        let is_about_sets =
            matches!(expr.kind(), Kind::Quantified(..)) || expr.operands().any(|it| it.sort() == Sort::Set);
        let value = is_about_sets.then(|| expr.evaluate(&Valuation::new()).ok()).flatten();
        value.map_or_else(|| expr.map_operands(fold), |value| Expr::from(&value))
    }
    if formula.contains(&|part| matches!(part.kind(), Kind::SetLiteral(_))) { fold(formula) } else { formula.clone() }
}

/// Every choice of values for `unknowns` that does not plainly falsify `formula`, with what is left of it.
fn choices(formula: Expr, unknowns: &[Var], budget: &Budget) -> Result<Vec<(Valuation, Expr)>, Unknown> {
    let (mut open, mut done) = (vec![(Valuation::new(), formula)], Vec::new());
    while let Some((chosen, formula)) = open.pop() {
        let mut left = unknowns.iter().filter(|var| !chosen.contains_key(var)).peekable();
        if formula.as_bool() == Some(false) {
            continue;
        }
        let Some(first) = left.peek().copied() else {
            done.push((chosen, formula));
            continue;
        };
        let Some((var, values)) = left.find_map(|var| Some((var, possible_values(&formula, var)?))) else {
            return Err(Unknown::Undecidable(format!("`{}` can take too many values", first.name())));
        };
        for value in values.into_iter().rev() {
            budget.spend(formula.size() * 2 + chosen.len() as u64)?;
            if !has_code(&value) {
                return Err(Unknown::Undecidable(format!("`{}` can hold large numbers", var.name())));
            }
            let rest = formula.replace(var, &Expr::from(&value));
            let rest = if *var.ty() == Type::Set { without_known_sets(&rest) } else { rest };
            open.push((chosen.clone().into_iter().chain([(var.clone(), value)]).collect(), rest));
        }
    }
    Ok(done)
}

fn possible_values(formula: &Expr, var: &Var) -> Option<Vec<Value>> {
    let assigned = formula.conjuncts().iter().filter_map(|conjunct| solve_for(conjunct, var));
    if let Some(value) = assigned.into_iter().find_map(|term| term.evaluate(&Valuation::new()).ok()) {
        return Some(Some(value).into_iter().filter(|value| var.ty().contains(value)).collect());
    }
    let (low, high) = match var.ty() {
        Type::Nat => (0, i64::MAX),
        Type::Int => (i64::MIN, i64::MAX),
        Type::Range(low, high) => (*low, *high),
        finite => return finite.values(MOST_CHOICES),
    };
    let (roots, are_all) = roots(formula, var);
    if !are_all {
        return var.ty().values(MOST_CHOICES);
    }
    let edges =
        roots.iter().flat_map(|root| [*root, root.saturating_add(1)]).filter(|edge| (low..=high).contains(edge));
    let starts: Vec<i64> = edges.chain([low]).collect::<BTreeSet<_>>().into_iter().collect();
    let ends = starts[1..].iter().map(|next| next - 1).chain([high]);
    let stretches =
        starts.iter().zip(ends).filter(|(start, _)| formula.replace(var, &Expr::int(**start)).as_bool() != Some(false));
    let values: Vec<Value> =
        stretches.flat_map(|(start, end)| *start..=end).take(MOST_CHOICES + 1).map(Value::Int).collect();
    (values.len() <= MOST_CHOICES).then_some(values)
}
