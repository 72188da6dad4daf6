//! A family whose size is a parameter.
//!
//! The network has one arbitrary member of it, and a second, other one if members can be each other's partners. Their
//! variables are plain ones until the product is made. Then each becomes an element of a table, and what is said of a
//! member that does not lead the step is said of all. So each step at any size is one of the product's.

use std::collections::{BTreeMap, BTreeSet};

use super::{ActionId, AutomatonId, Direction, Network, Product, ProductAction, Risk};
use crate::logic::{Expr, Quantifier, Var, VarId};

#[derive(Clone, Debug)]
pub struct Arbitrary {
    pub index: Var,
    /// What is known of the index. It is part of each precondition.
    pub domain: Expr,
    /// For each of its variables, the table of which it is an element.
    pub tables: BTreeMap<Var, Var>,
    /// If it is the second, which has only inputs, the first.
    pub first: Option<AutomatonId>,
}

impl Arbitrary {
    /// `formula` about the member at `index`.
    pub fn at(&self, index: &Expr, formula: &Expr) -> Expr {
        formula.substitute(&|var| match self.tables.get(&var.unprimed()) {
            Some(table) => Some(Expr::from(&table.at(var.frame())).read([index.clone()])),
            None => (*var == self.index).then(|| index.clone()),
        })
    }
}

impl Network {
    /// The last first, so that a second member is bound inside its first.
    fn arbitrary(&self) -> impl Iterator<Item = (AutomatonId, &Arbitrary)> {
        self.automata.iter().enumerate().rev().filter_map(|(nth, it)| Some((AutomatonId(nth), it.arbitrary.as_ref()?)))
    }

    /// A second member takes only the outputs of its first.
    pub(super) fn may_meet(&self, one: AutomatonId, other: AutomatonId) -> bool {
        let allows =
            |own, other| self.automaton(own).arbitrary.as_ref().and_then(|it| it.first).is_none_or(|it| it == other);
        one != other && allows(one, other) && allows(other, one)
    }

    fn on_tables(&self, formula: &Expr) -> Expr {
        self.arbitrary().fold(formula.clone(), |formula, (_, member)| member.at(&(&member.index).into(), &formula))
    }

    /// Each conjunct for all the members that it speaks of, except the `leaders`.
    fn for_all(&self, formula: &Expr, leaders: &[AutomatonId]) -> Expr {
        let close = |conjunct: &Expr| {
            self.arbitrary().filter(|(id, _)| !leaders.contains(id)).fold(conjunct.clone(), |body, (_, member)| {
                let indices = body.mentions(&member.index).then(|| member.index.renamed("m"));
                let domain = if indices.is_some() { member.domain.clone() } else { Expr::bool(true) };
                domain.implies(body).bound_by(Quantifier::All, indices)
            })
        };
        Expr::and(self.on_tables(formula).conjuncts().iter().map(close))
    }

    /// What each automaton says of itself in `formula`, said of every member. A second member adds nothing to that.
    pub(super) fn of_every_member(&self, formula: Expr) -> Expr {
        if self.arbitrary().next().is_none() {
            return formula;
        }
        let is_repeated =
            |it: &Expr| self.arbitrary().any(|(_, member)| member.first.is_some() && it.mentions(&member.index));
        self.for_all(
            &Expr::and(self.on_tables(&formula).conjuncts().iter().filter(|it| !is_repeated(it)).cloned()),
            &[],
        )
    }

    /// What `formula` says of the action `id`, said of some member, if that action only listens to a broadcast.
    pub(super) fn of_some_listener(&self, id: ActionId, formula: Expr) -> Expr {
        let (action, member) = (self.action(id), &self.automaton(id.automaton).arbitrary);
        let is_listener = action.direction == Direction::Input && self.broadcasts.contains(&action.channel.label);
        let Some(member) = member.as_ref().filter(|_| is_listener) else { return formula };
        let own =
            action.channel.indices.iter().filter_map(|index| index.as_var().filter(|var| self.is_of_an_action(var)));
        member
            .at(&(&member.index).into(), &formula)
            .bound_by(Quantifier::Exists, Vec::from_iter(own.chain([&member.index]).cloned()))
    }

    /// Whether `var` is the index in `action a[k in 1..N]`.
    fn is_of_an_action(&self, var: &Var) -> bool {
        matches!(var.id(), VarId::Bound(_)) && self.arbitrary().all(|(_, it)| it.index != *var)
    }

    /// At any indices. A member that a risk only mentions need not exist, so ranges are left to the preconditions in it.
    fn somewhere(&self, risks: &[Risk]) -> Vec<Risk> {
        Risk::map_all(risks, |when| self.on_tables(when).closed(Quantifier::Exists))
    }

    fn in_some_member(&self, risks: &[Risk]) -> Vec<Risk> {
        Risk::map_all(risks, |when| {
            let within = |when: Expr, (_, member): (_, &Arbitrary)| {
                Expr::and(when.mentions(&member.index).then(|| member.domain.clone()).into_iter().chain([when]))
            };
            self.arbitrary().fold(self.on_tables(when), within).closed(Quantifier::Exists)
        })
    }
}

/// Leaves no variable of an arbitrary member in `product`.
pub(super) fn generalise(network: &Network, product: &mut Product) {
    product.variables.retain(|it| network.arbitrary().all(|(_, member)| !member.tables.contains_key(&it.var)));
    for formula in [&mut product.assumption, &mut product.invariant, &mut product.init, &mut product.tick_precondition]
    {
        *formula = network.of_every_member(formula.clone());
    }
    product.invariant_risks = network.in_some_member(&product.invariant_risks);
    product.actions.iter_mut().for_each(|action| generalise_step(network, action));
}

fn generalise_step(network: &Network, step: &mut ProductAction) {
    let is_broadcast = network.broadcasts.contains(&step.label);
    let (leading, listening) = step.origins.split_at(if is_broadcast { 1 } else { step.origins.len() });
    let leaders = Vec::from_iter(leading.iter().map(|id| id.automaton));
    // Of a listener's actions `a[k in 1..N]?`, only the one on the sender's channel can join.
    let sent = &network.action(leading[0]).channel.indices;
    let is_open = |var: &&Var| network.is_of_an_action(var);
    let heard = listening.iter().flat_map(|id| network.action(*id).channel.indices.iter().zip(sent));
    let heard: BTreeMap<&Var, &Expr> =
        heard.rev().filter_map(|(own, sent)| Some((own.as_var().filter(is_open)?, sent))).collect();
    let tuned = |formula: &Expr| formula.substitute(&|var| heard.get(var).map(|it| (*it).clone()));

    let mut writers: BTreeMap<&Var, Vec<Expr>> = BTreeMap::new();
    for (id, member) in network.arbitrary() {
        for (_, table) in member.tables.iter().filter(|(own, _)| step.change.writes.contains(own)) {
            let position = Expr::from(&table.positions()[0]);
            let is_it = position.clone().equals((&member.index).into());
            let writer = if leaders.contains(&id) { is_it } else { member.domain.replace(&member.index, &position) };
            writers.entry(table).or_default().push(writer);
        }
    }
    let frames = writers.iter().map(|(table, who)| table.becomes(Expr::or(who.clone()).negated(), (*table).into()));
    let effect = Expr::and([network.for_all(&tuned(&step.change.effect), &leaders)].into_iter().chain(frames));
    let is_shared = |var: &&Var| network.arbitrary().all(|(_, member)| !member.tables.contains_key(var));
    let writes: BTreeSet<Var> =
        step.change.writes.iter().filter(is_shared).chain(writers.into_keys()).cloned().collect();
    step.change.risks = network.somewhere(&step.change.risks);
    (step.change.effect, step.change.writes, step.change.statements) = (effect, writes, None);
    step.precondition = network.for_all(&tuned(&step.precondition), &leaders);
    step.deadline = network.for_all(&step.deadline, &leaders);
}
