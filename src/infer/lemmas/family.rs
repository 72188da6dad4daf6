//! A family of automata, taken to be symmetric. That is only a guess: each lemma is checked for every member.

use crate::states::system::lift_conditionals;
use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Aspect, Comparison, Expr, Kind, Type, Var, VarId};
use crate::model::{AutomatonId, Network, TransitionId};
use crate::states::system::System;

/// A position in a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Member(pub usize);

#[derive(Clone, Debug, Default)]
pub struct Family {
    pub name: String,
    /// As it was written, such as `1..N`.
    pub range: String,
    pub indices: Vec<i64>,
    automata: Vec<AutomatonId>,
    /// Each member's variables, in the same order.
    variables: Vec<Vec<Var>>,
    /// Each of those, with its member and position.
    places: BTreeMap<VarId, (Member, usize)>,
    /// Variables whose values name members, such as the owner of a lock.
    pointers: BTreeSet<Var>,
    /// The members of other families with the same indices, each with the member that it goes with.
    companions: BTreeMap<AutomatonId, Member>,
    /// Lemmas may calculate with the indices.
    pub is_ordered: bool,
    pub is_a_ring: bool,
    /// The variables of other families, which lemmas about this one leave alone.
    hidden: BTreeSet<VarId>,
}

impl Family {
    /// The largest family whose members have the same variables in `system`. Those that have none are left out.
    pub fn largest(network: &Network, system: &System<'_>) -> Option<Family> {
        Family::all(network, system).into_iter().next()
    }

    /// The same, and then the others.
    pub fn all(network: &Network, system: &System<'_>) -> Vec<Family> {
        let by_id: BTreeMap<_, _> = system.variables.iter().map(|var| (var.id(), var)).collect();
        let mut owned: BTreeMap<Option<AutomatonId>, Vec<Var>> = BTreeMap::new();
        for (owner, var) in network.variables.iter().filter_map(|it| Some((it.owner, *by_id.get(&it.var.id())?))) {
            owned.entry(owner).or_default().push(var.clone());
        }
        let mut families: BTreeMap<&str, Family> = BTreeMap::new();
        for (id, automaton) in (0..).map(AutomatonId).zip(&network.automata) {
            let Some(instance) = &automaton.instance else { continue };
            let family = families.entry(&instance.family).or_default();
            let Some(own) = owned.remove(&Some(id)) else { continue };
            let member = Member(family.indices.len());
            family.places.extend(own.iter().enumerate().map(|(position, var)| (var.id(), (member, position))));
            (family.name, family.range) = (instance.family.clone(), instance.range.clone());
            family.indices.push(instance.index);
            family.automata.push(id);
            family.variables.push(own);
        }
        let mut families = Vec::from_iter(families.into_values().filter(Family::is_uniform));
        families.sort_by_key(Family::size);
        families.reverse();
        let mut all: Vec<Family> = Vec::new();
        for other in families.into_iter().chain(Family::of_arrays(network, owned.into_values().flatten().collect())) {
            match all.iter_mut().find(|it| (&it.indices, &it.range) == (&other.indices, &other.range)) {
                Some(family) => family.take_in(other),
                None if network.is_an_instance || !other.automata.is_empty() => all.push(other),
                None => {}
            }
        }
        for family in &mut all {
            family.pointers =
                system.variables.iter().filter(|var| family.names_members(var, system)).cloned().collect();
            family.is_a_ring = family.goes_round(system);
        }
        all
    }

    /// Each of `families`, blind to the single members of the others, unless it is `fixed` in size.
    pub fn apart(families: &[Family], is_fixed: impl Fn(&Family) -> bool) -> Vec<Family> {
        let open = Vec::from_iter(families.iter().filter(|it| !is_fixed(it)));
        let blind = |own: &&Family| {
            let others = open.iter().filter(|it| it.name != own.name);
            Family { hidden: others.flat_map(|it| it.places.keys().copied()).collect(), ..(*own).clone() }
        };
        open.iter().map(blind).collect()
    }

    pub fn hides(&self, term: &Expr) -> bool {
        !self.hidden.is_empty() && term.free_variables().iter().any(|var| self.hidden.contains(&var.id()))
    }

    /// Whether the last member has to do with the first, and no step with more than two.
    fn goes_round(&self, system: &System<'_>) -> bool {
        let involved = Vec::from_iter(system.actions.iter().map(|it| self.members_in(&it.relation())));
        let are_neighbours = |members: &Vec<Member>| match members[..] {
            [a, b] => self.after(a) == b || self.after(b) == a,
            _ => members.len() < 2,
        };
        self.size() > 2
            && involved.contains(&vec![Member(0), Member(self.size() - 1)])
            && involved.iter().all(are_neighbours)
    }

    /// The next member round a ring.
    pub fn after(&self, member: Member) -> Member {
        Member((member.0 + 1) % self.size())
    }

    /// The index of the member after `index`, as text.
    pub fn written_after(&self, index: &str) -> String {
        let range = self.written_range();
        match range.split_once("..").map(|(low, high)| (low.trim(), high.trim())) {
            Some(("1", high)) if high.chars().all(char::is_alphanumeric) => format!("({index} mod {high} + 1)"),
            Some((low, high)) => format!("(if {index} = {high} then {low} else {index} + 1)"),
            None => {
                format!("(if {index} = {} then {} else {index} + 1)", self.indices[self.size() - 1], self.indices[0])
            }
        }
    }

    /// Each array of one dimension, as a family without automata.
    fn of_arrays(network: &Network, shared: Vec<Var>) -> Vec<Family> {
        let mut arrays: BTreeMap<String, Family> = BTreeMap::new();
        for var in shared.iter().filter(|var| var.aspect() == Aspect::Whole) {
            let element = var.name().strip_suffix(']').and_then(|it| it.split_once('['));
            let Some((name, Ok(index))) = element.map(|(name, index)| (name, index.parse())) else { continue };
            let Some(range) = network.array_ranges.get(name) else { continue };
            let array = arrays.entry(name.to_owned()).or_insert_with(|| Family {
                name: name.to_owned(),
                range: range.clone(),
                ..Family::default()
            });
            array.places.insert(var.id(), (Member(array.size()), 0));
            array.indices.push(index);
            array.variables.push(vec![var.clone()]);
        }
        arrays.into_values().filter(|it| it.size() > 1).collect()
    }

    /// Gives each member what `other` has at its index.
    fn take_in(&mut self, other: Family) {
        self.companions.extend(other.automata.into_iter().zip(self.members()));
        for (member, more) in self.members().zip(other.variables) {
            let own = &mut self.variables[member.0];
            self.places.extend((own.len()..).zip(&more).map(|(position, var)| (var.id(), (member, position))));
            own.extend(more);
        }
    }

    pub fn ordered(&self) -> Family {
        Family { is_ordered: true, ..self.clone() }
    }

    /// Whether the members seem to differ by more than their names.
    pub fn seems_ordered(&self, system: &System<'_>) -> bool {
        let ends = [Member(0), Member(self.size() - 1)];
        let numbers = |member: Member| {
            let mut numbers = BTreeSet::new();
            for action in system.actions.iter().filter(|it| self.taking_part(it.transition, system) == [member]) {
                action.relation().walk(&mut |part| numbers.extend(part.as_int()));
            }
            numbers.retain(|number| ends.iter().all(|end| self.indices[end.0] != *number));
            numbers
        };
        let runs_over_members = |var: &Var| self.may_be_an_index(var) && self.owner_of(var).is_some();
        self.size() > 2
            && (self.is_a_ring
                || numbers(ends[0]) != numbers(ends[1])
                || system.variables.iter().any(runs_over_members))
    }

    /// Whether its type ends with the last index.
    pub fn may_be_an_index(&self, var: &Var) -> bool {
        matches!((var.ty(), self.indices.last()), (Type::Range(_, high), Some(last)) if (0..=1).contains(&(high - last)))
    }

    fn is_uniform(&self) -> bool {
        let shape = |own: &'_ Vec<Var>| -> Vec<_> {
            own.iter().map(|var| (var.name().rsplit('.').next().map(str::to_owned), var.ty().clone())).collect()
        };
        self.size() > 1 && self.variables.iter().all(|own| shape(own) == shape(&self.variables[0]))
    }

    /// Whether each member compares `var` with its own index, and not all with the same numbers.
    fn names_members(&self, var: &Var, system: &System<'_>) -> bool {
        let numbers_in = |formula: &Expr, numbers: &mut BTreeSet<i64>| {
            let is_about = |part: &&Expr| part.mentions(var) || part.mentions(&var.primed());
            let formula = &Expr::and(formula.conjuncts().iter().filter(is_about).cloned());
            lift_conditionals(formula).walk(&mut |atom| match atom.kind() {
                Kind::Compare(Comparison::Eq | Comparison::Ne, a, b)
                    if [a, b].iter().any(|side| side.as_var().is_some_and(|own| own.unprimed() == *var)) =>
                {
                    numbers.extend(a.as_int().or(b.as_int()));
                }
                _ => {}
            });
        };
        if !matches!(var.ty(), Type::Range(..) | Type::Nat) || self.places.contains_key(&var.id()) {
            return false;
        }
        let mut uses = vec![[BTreeSet::new(), BTreeSet::new()]; self.size()];
        for action in &system.actions {
            for member in self.taking_part(action.transition, system) {
                numbers_in(&action.guard, &mut uses[member.0][0]);
                numbers_in(&action.effect, &mut uses[member.0][1]);
            }
        }
        uses.iter().zip(&self.indices).all(|(used, index)| used.iter().any(|numbers| numbers.contains(index)))
            && uses.iter().any(|used| *used != uses[0])
    }

    /// Whether a property watches some members and not others, so that no proof treats them all alike.
    pub fn is_watched_unequally(&self, system: &System<'_>) -> bool {
        (1..self.size()).contains(&self.members_in(&system.tick.effect).len())
    }

    pub fn size(&self) -> usize {
        self.indices.len()
    }

    pub fn members(&self) -> impl Iterator<Item = Member> + use<> {
        (0..self.size()).map(Member)
    }

    pub fn automaton(&self, member: Member) -> Option<AutomatonId> {
        self.automata.get(member.0).copied()
    }

    /// That no pointer names `first` or a later member.
    pub fn none_named_from(&self, first: Member) -> Expr {
        let (least, greatest) = (Expr::int(self.indices[first.0]), Expr::int(self.indices[self.size() - 1]));
        let outside = |var: Expr| Expr::or([var.clone().less_than(least.clone()), greatest.clone().less_than(var)]);
        Expr::and(self.pointers.iter().map(Expr::from).map(outside))
    }

    /// The range as it was written, unless that means something else at the end of the file.
    pub fn written_range(&self) -> String {
        let is_plain = self.range.chars().all(|letter| letter.is_alphanumeric() || " _.+-*()".contains(letter));
        if is_plain { self.range.clone() } else { format!("{}..{}", self.indices[0], self.indices[self.size() - 1]) }
    }

    /// What a member's variable is called in the member `index`.
    pub fn name_of(&self, var: &Var, index: &str) -> Option<String> {
        let (before, rest) = var.name().split_once('[')?;
        Some(format!("{before}[{index}]{}", rest.split_once(']')?.1))
    }

    pub fn is_pointer(&self, var: &Var) -> bool {
        self.pointers.contains(var)
    }

    pub fn with_index(&self, index: i64) -> Option<Member> {
        self.indices.binary_search(&index).ok().map(Member)
    }

    pub fn owner_of(&self, var: &Var) -> Option<Member> {
        self.places.get(&var.id()).map(|(member, _)| *member)
    }

    pub fn members_in(&self, formula: &Expr) -> Vec<Member> {
        let members: BTreeSet<Member> = formula.free_variables().iter().filter_map(|var| self.owner_of(var)).collect();
        members.into_iter().collect()
    }

    pub fn taking_part(&self, transition: TransitionId, system: &System<'_>) -> Vec<Member> {
        let origins = &system.fts.transition(transition).origins;
        let member =
            |id: AutomatonId| self.automata.binary_search(&id).ok().map(Member).or(self.companions.get(&id).copied());
        origins.iter().filter_map(|action| member(action.automaton)).collect()
    }

    /// `expr` with every member's variables replaced by those of `member`.
    pub fn moved_to(&self, member: Member, expr: &Expr) -> Expr {
        expr.substitute(&|var| {
            self.places.get(&var.id()).map(|(_, position)| Expr::from(&self.variables[member.0][*position]))
        })
    }
}
