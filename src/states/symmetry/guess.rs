//! Which automata look alike, what each of them owns, and which variables point at them. All of it is only a guess.

use std::collections::{BTreeMap, BTreeSet};

use super::{FEWEST_MEMBERS, Interchange, Member};
use crate::logic::{Comparison, Expr, Function, Kind, Statement, Type, Valuation, Var};
use crate::model::{AutomatonId, Fts, Transition};

/// The likeliest first.
pub fn interchanges(fts: &Fts, fixed: &Valuation) -> Vec<Interchange> {
    let mut owned: BTreeMap<AutomatonId, Vec<Var>> = BTreeMap::new();
    for variable in fts.variables.iter().filter(|it| !fixed.contains_key(&it.var)) {
        variable.owner.into_iter().for_each(|owner| owned.entry(owner).or_default().push(variable.var.clone()));
    }
    let kinds = grouped(owned.iter(), |(_, own)| Vec::from_iter(own.iter().map(|var| (stem(var), var.ty().clone()))));
    let mut kinds = Vec::from_iter(kinds.iter().filter(|kind| kind.len() >= FEWEST_MEMBERS));
    kinds.sort_by_key(|kind| std::cmp::Reverse(kind.len()));
    let mut guesses = Vec::new();
    // A member may be several automata, one of each kind.
    for together in kinds.chunk_by(|a, b| a.len() == b.len()) {
        for kinds in [together].into_iter().chain(together.chunks(1).filter(|_| together.len() > 1)) {
            let member = |nth: usize| Member {
                automata: kinds.iter().map(|kind| *kind[nth].0).collect(),
                variables: kinds.iter().flat_map(|kind| kind[nth].1).cloned().collect(),
                number: nth as i64,
            };
            guesses.push(with_shared(fts, fixed, (0..kinds[0].len()).map(member).collect()));
        }
    }
    guesses
}

fn with_shared(fts: &Fts, fixed: &Valuation, mut members: Vec<Member>) -> Interchange {
    let (mut all, mut uses) = (Uses::default(), vec![Uses::default(); members.len()]);
    for transition in fts.transitions.iter().filter(|it| !it.is_tick()) {
        let takes_part =
            |nth: &usize| transition.origins.iter().any(|it| members[*nth].automata.contains(&it.automaton));
        all.add(transition, fixed);
        let parts = Vec::from_iter((0..members.len()).filter(takes_part));
        let leader = parts.iter().find(|nth| members[**nth].automata.contains(&transition.origins[0].automaton));
        if let Some(nth) = leader.or(parts.first().filter(|_| parts.len() == 1)) {
            uses[*nth].add(transition, fixed);
        }
    }
    let mut pointers = BTreeSet::new();
    for var in all.constants.keys() {
        let numbers =
            only_each(&Vec::from_iter(uses.iter().map(|it| it.constants.get(var).cloned().unwrap_or_default())));
        let is_first = pointers.is_empty();
        if let Some(numbers) =
            numbers.filter(|numbers| is_first || numbers.iter().eq(members.iter().map(|it| &it.number)))
        {
            members.iter_mut().zip(numbers).for_each(|(member, number)| member.number = number);
            pointers.insert(var.clone());
        }
    }
    while let Some(link) = all.links.iter().find(|link| pointers.contains(&link.0) != pointers.contains(&link.1)) {
        pointers.extend([link.0.clone(), link.1.clone()]);
    }
    let shared = fts.variables.iter().filter(|it| it.owner.is_none() && !fixed.contains_key(&it.var));
    for array in grouped(shared.map(|it| &it.var), |var| stem(var)) {
        let used = |uses: &Uses| array.iter().copied().filter(|var| uses.named.contains(var)).cloned().collect();
        let pointed = all.indexed.iter().find(|(index, _, cells)| pointers.contains(index) && cells.contains(array[0]));
        let by_pointer = pointed.and_then(|(_, first, cells)| {
            members.iter().map(|it| cells.get(usize::try_from(it.number - first).ok()?).cloned()).collect()
        });
        let own: Option<Vec<Var>> = by_pointer.or_else(|| only_each(&Vec::from_iter(uses.iter().map(used))));
        members.iter_mut().zip(own.into_iter().flatten()).for_each(|(member, var)| member.variables.push(var));
    }
    pointers.retain(|var| matches!(var.ty(), Type::Range(..)) && fts.variables.iter().any(|it| it.var == *var));
    Interchange { members, pointers }
}

/// For each set its one element that not all have, if there is just one.
fn only_each<T: Ord + Clone>(sets: &[BTreeSet<T>]) -> Option<Vec<T>> {
    let only = |set: &BTreeSet<T>| {
        let mut own = set.iter().filter(|it| !sets.iter().all(|other| other.contains(it)));
        own.next().filter(|_| own.next().is_none()).cloned()
    };
    sets.iter().map(only).collect()
}

fn grouped<T, K: PartialEq>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for (key, item) in items.map(|item| (key(&item), item)) {
        match groups.iter_mut().rfind(|(known, _)| *known == key) {
            Some((_, group)) => group.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups.into_iter().map(|(_, group)| group).collect()
}

/// What names such as `x1` and `x2`, or `Left.at` and `Right.at`, have in common.
fn stem(var: &Var) -> String {
    let name = var.name();
    let is_numbered = |prefix: &str| prefix.contains(|c: char| c.is_ascii_digit());
    let name = name.split_once('.').filter(|(prefix, _)| !is_numbered(prefix)).map_or(name, |(_, rest)| rest);
    name.chars().filter(|c| !c.is_ascii_digit()).collect()
}

/// How some transitions use variables.
#[derive(Clone, Default)]
struct Uses {
    /// Those that are not reached through an index.
    named: BTreeSet<Var>,
    /// The numbers that each is set to or tested for.
    constants: BTreeMap<Var, BTreeSet<i64>>,
    /// One is set to the other, or tested for it.
    links: BTreeSet<(Var, Var)>,
    /// An index, the first index of the array, and its elements.
    indexed: BTreeSet<(Var, i64, Vec<Var>)>,
}

impl Uses {
    fn add(&mut self, transition: &Transition, fixed: &Valuation) {
        self.read(&transition.precondition.with_values(fixed));
        let Some(statements) = &transition.statements else { return self.read(&transition.effect.with_values(fixed)) };
        for statement in statements.iter() {
            statement.walk(&mut |statement| {
                statement.expressions().into_iter().for_each(|it| self.read(&it.with_values(fixed)));
                if let Statement::Assign(pairs) = statement {
                    pairs
                        .iter()
                        .for_each(|(target, value)| self.equate(&target.with_values(fixed), &value.with_values(fixed)));
                }
            });
        }
    }

    fn read(&mut self, expr: &Expr) {
        const LARGEST: u64 = 100_000;
        match expr.kind() {
            _ if expr.size() > LARGEST => return,
            Kind::Var(var) => drop(self.named.insert(var.unprimed())),
            Kind::Compare(Comparison::Eq | Comparison::Ne, a, b) => self.equate(a, b),
            Kind::Let(var, value, _) => self.equate(&var.into(), value),
            Kind::Apply(Function::Element(first), operands) => {
                let cells = Vec::from_iter(operands[1..].iter().filter_map(Expr::as_var).map(Var::unprimed));
                let indices = sources(&operands[0]).into_iter().filter_map(Expr::as_var);
                self.indexed.extend(indices.map(|index| (index.unprimed(), *first, cells.clone())));
                return self.read(&operands[0]);
            }
            _ => {}
        }
        expr.operands().for_each(|operand| self.read(operand));
    }

    fn equate(&mut self, a: &Expr, b: &Expr) {
        let others = sources(b);
        for (a, b) in sources(a).into_iter().flat_map(|a| others.iter().map(move |b| (a, *b))) {
            match (a.kind(), b.kind()) {
                (Kind::Var(a), Kind::Var(b)) => drop(self.links.insert((a.unprimed(), b.unprimed()))),
                (Kind::Var(var), Kind::Int(n)) | (Kind::Int(n), Kind::Var(var)) => {
                    self.constants.entry(var.unprimed()).or_default().insert(*n);
                }
                _ => {}
            }
        }
    }
}

/// The terms whose value `term` may pass on as it is.
fn sources(term: &Expr) -> Vec<&Expr> {
    match term.kind() {
        Kind::If(..) | Kind::Let(..) | Kind::Apply(Function::Element(_), _) => {
            term.operands().skip(1).flat_map(sources).collect()
        }
        _ => vec![term],
    }
}
