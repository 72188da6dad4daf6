//! The offsets that do not simply add: those of sets, and those round a ring.

use crate::solver::automata::formula::{Formula, Formulas, Membership, Replacement, Sort, Term, Var};

/// Elements that would move below 0 stop there.
pub fn shifted(formulas: &mut Formulas, set: &Membership, offset: i64) -> Membership {
    formulas.set_of(|formulas, element| {
        let early = [formulas.less(set.element, Term::constant(-offset)), set.condition.clone()];
        let early = formulas.and(early);
        let stopped = [formulas.equal(element, Term::constant(0)), formulas.exists(set.element, early)];
        let cases = [formulas.contains(set, Term::from(element).plus(-offset)), formulas.and(stopped)];
        formulas.or(cases)
    })
}

/// Says that `steps` single steps round a ring of `modulus` positions lead from `start` to `end`.
pub fn ring_walk(formulas: &mut Formulas, start: Term, steps: i64, modulus: Term, end: Var) -> Formula {
    if steps.abs() <= 1 {
        return ring_step(formulas, start, steps, modulus, end);
    }
    let [from, middle, to] = [(); 3].map(|()| formulas.fresh(Sort::Position));
    let half = ring_walk(formulas, from.into(), steps / 2, modulus, to);
    let mut between = |start: Term, end: Var| {
        let started = formulas.substitute(&half, from, &Replacement::Position(start));
        formulas.substitute(&started, to, &Replacement::Position(end.into()))
    };
    let parts =
        [between(start, middle), between(middle.into(), to), ring_step(formulas, to.into(), steps % 2, modulus, end)];
    let walk = formulas.and(parts);
    formulas.exists_all(&[middle, to], walk)
}

/// One step, or none. From outside the ring it goes where MONA's does.
fn ring_step(formulas: &mut Formulas, start: Term, step: i64, modulus: Term, end: Var) -> Formula {
    let (zero, one) = (Term::constant(0), Term::constant(1));
    let cases = match step {
        0 => return formulas.equal(start, end),
        1 => [
            ([formulas.less(start.plus(1), modulus), Formula::constant(true)], start.plus(1)),
            ([formulas.equal(start, modulus), formulas.less(one, modulus)], one),
        ],
        _ => [
            ([formulas.less(zero, start), formulas.at_most(start, modulus)], start.plus(-1)),
            ([formulas.equal(start, zero), formulas.less(zero, modulus)], modulus.plus(-1)),
        ],
    };
    let otherwise = formulas.equal(end, zero);
    cases.into_iter().fold(otherwise, |otherwise, (conditions, value)| {
        let (condition, then) = (formulas.and(conditions), formulas.equal(end, value));
        formulas.if_else(condition, then, otherwise)
    })
}
