//! Compiling TICK. One run of the code is a delay in which no comparison that it relies on comes true. Every longer
//! delay is a few of those in a row.

use super::code::{Block, Code, Guard, Stretch, Term, Time};
use super::terms::{Compiler, Name};
use crate::logic::{Comparison, Expr, Statement, Type, Var, VarId};
use crate::model::{Fts, TimeKind};

impl Compiler<'_> {
    /// The code ends without [`Code::Elapse`] if nothing follows that.
    pub fn delay(&mut self, fts: &Fts) -> Block {
        let (flow, may_wait) = (fts.flow(), &fts.transition(fts.tick()).precondition);
        let moving = |formula: &Expr| Vec::from_iter(formula.conjuncts().iter().filter(|it| flow.moves(it)).cloned());
        let invariant = Expr::and(moving(&fts.assumption));
        let (mut codes, mut at_end) = (Vec::new(), Vec::new());
        if fts.time_kind() == TimeKind::Discrete {
            let next = flow.later(&invariant, &Expr::int(1));
            let further = next.conjuncts().iter().filter(|it| !may_wait.conjuncts().contains(it)).cloned();
            codes.push(Code::During(
                Stretch::BeforeEnd,
                self.guard(&Expr::and([may_wait.clone(), Expr::and(further)]), true),
            ));
        } else {
            let at_start =
                moving(may_wait).into_iter().filter(|it| !flow.of(it).is_some_and(|it| it.never_comes_true()));
            codes.push(Code::During(Stretch::BeforeEnd, self.guard(may_wait, true)));
            codes.push(self.require(&Expr::and(at_start)));
            let guard = self.guard(&invariant, true);
            at_end.extend((!is_convex(&guard)).then(|| Code::Require(guard.clone())));
            codes.push(Code::During(if at_end.is_empty() { Stretch::ToEnd } else { Stretch::BeforeEnd }, guard));
        }
        if at_end.is_empty() && fts.monitors.is_empty() {
            return codes.into();
        }
        let (length, clock) = (Var::new(VarId::Auxiliary(0), "delay", fts.time().ty().clone()), self.new_time());
        self.names.insert(length.clone(), Name::Time(clock));
        let updates = self.monitors_in_delay(fts, &Expr::from(&length), &mut codes);
        codes.into_iter().chain([Code::Elapse(clock)]).chain(at_end).chain(updates).collect()
    }

    /// What the monitors do once the delay is over. `before` gets what finds out the truth of their triggers.
    fn monitors_in_delay(&mut self, fts: &Fts, length: &Expr, before: &mut Vec<Code>) -> Vec<Code> {
        let triggers = Vec::from_iter(fts.monitors.iter().flat_map(|monitor| monitor.triggers()));
        let (mut at_start, mut inside) = (Vec::new(), Vec::new());
        for (trigger, id) in triggers.iter().zip((1..).step_by(2)) {
            let [first, then] = [id, id + 1].map(|id| Var::new(VarId::Auxiliary(id), "trigger", Type::Bool));
            before.extend(self.block(&[Statement::assign(&first, (*trigger).clone())]));
            let [holds, fails] = [true, false].map(|truth| {
                let throughout = Code::During(Stretch::BeforeEnd, self.guard(trigger, truth));
                [throughout].into_iter().chain(self.block(&[Statement::assign(&then, Expr::bool(truth))])).collect()
            });
            before.push(Code::Either(holds, fails));
            at_start.push(Expr::from(&first));
            inside.push(Expr::from(&then));
        }
        let (end, start) = (Expr::from(fts.time()), Expr::from(fts.time()).minus(length.clone()));
        let mut update = |time: &Expr, truths: &[Expr]| {
            let read = |trigger: &Expr| truths[triggers.iter().position(|it| *it == trigger).unwrap_or(0)].clone();
            self.block(&Vec::from_iter(fts.monitors.iter().map(|monitor| monitor.statement(time, &read)))).into_vec()
        };
        let first = update(&start, &at_start);
        if fts.time_kind() == TimeKind::Dense {
            let rest = [update(&start, &inside), update(&end, &inside)].concat();
            return [vec![self.require(&Expr::int(0).less_than(length.clone()))], first, rest].concat();
        }
        let last = update(&end.offset(-1), &inside);
        let [one, more] =
            [Comparison::Eq, Comparison::Gt].map(|it| self.require(&length.clone().compare(it, Expr::int(1))));
        [first, vec![Code::Either([one].into(), [vec![more], last].concat().into())]].concat()
    }
}

/// Whether the guard is one zone, whatever the data.
fn is_convex(guard: &Guard) -> bool {
    match guard {
        Guard::Data(term) | Guard::Let(_, term) => !splits(term),
        Guard::Compare(comparison, time) => *comparison != Comparison::Ne && !splits_time(time),
        Guard::All(parts) | Guard::Switch(_, parts) => parts.iter().all(is_convex),
        Guard::Any(parts) => parts.is_empty(),
        Guard::If(condition, ways) => !splits(condition) && ways.iter().all(is_convex),
        _ => false,
    }
}

fn splits(term: &Term) -> bool {
    matches!(term, Term::Holds(_) | Term::Whole(_)) || term.operands().any(splits)
}

fn splits_time(time: &Time) -> bool {
    match time {
        Time::Of(_) | Time::Next(..) => false,
        Time::Sum(parts, rest) => splits(rest) || parts.iter().any(|(part, _)| splits_time(part)),
        Time::Element(_, index, parts) => splits(index) || parts.iter().any(splits_time),
    }
}
