//! Ranges that depend on sizes. A model for every size keeps them as they are, and any other asks for the sizes.

use super::builder::Builder;
use super::checker::{Checker, Place, mentions_state, value_of};
use super::log::Checked;
use super::scope::{DataType, Ends, Meaning};
use crate::logic::{Expr, Linear, Type, Var};
use crate::model::origin::{Dimension, Sizing};
use crate::model::{Assertion, AssertionKind, Direction, Purpose, Role};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{self, Family};

/// A fixed family of so many members is first tried as one of every size.
const LARGE_FAMILY: u64 = 16;

impl Checker<'_> {
    /// The range, if it is not constant but is so at each size.
    pub(super) fn sized(&self, low: &Expr, high: &Expr) -> Option<Ends> {
        let read = &low.free_variables() | &high.free_variables();
        let is_sized = !read.is_empty() && read.is_subset(&self.log.general.as_ref()?.fixed);
        is_sized.then(|| Ends(low.clone(), high.clone()))
    }

    /// Whether a range that is not constant here could be so at some values of the sizes and of the ranged constants.
    pub(super) fn may_be_constant_somewhere(&self, low: &Expr, high: &Expr) -> bool {
        let is_fixed =
            |var: &Var| self.log.unsettled.contains(var) || self.log.general.iter().any(|it| it.fixed.contains(var));
        let stays =
            |(atom, _): &(Expr, i64)| atom.as_read().is_some() || atom.as_var().is_some_and(|var| !is_fixed(var));
        let ends = [low, high];
        ends.iter().any(|end| end.free_variables().iter().any(is_fixed))
            && !ends.iter().any(|end| Linear::of(end).is_some_and(|sum| sum.terms.iter().any(stays)))
    }

    /// Whether `weight` is made of parameters, and `factor` is a whole number whose range depends on sizes.
    pub(super) fn is_weight(&self, weight: &Expr, factor: &Expr) -> bool {
        let Some(general) = &self.log.general else { return false };
        let is_parameter = |var: &Var| self.scope.variable(var).is_some_and(|it| it.role == Role::Parameter);
        let is_sized = |var: &Var| general.fixed.contains(var) || self.scope.ends.contains_key(&var.unprimed());
        let is_rigid = weight.free_variables().iter().all(|var| is_parameter(var) && !general.fixed.contains(var));
        is_rigid && !factor.is_real() && factor.free_variables().iter().any(is_sized)
    }

    /// Notes that these ends would have to be constant.
    pub(super) fn want(&mut self, ends: [&Expr; 2]) {
        let read = Vec::from_iter(ends.into_iter().flat_map(Expr::free_variables));
        let roles = Vec::from_iter(read.iter().filter_map(|var| self.scope.variable(var)));
        if roles.iter().all(|it| it.role == Role::Parameter) {
            self.log.wanted.extend(roles.into_iter().map(|it| it.var.clone()));
        }
    }

    /// A variable that is only ever named where it lies within `ends`.
    pub(super) fn index_in(&mut self, name: &str, ends: &Ends) -> Var {
        let index = self.fresh(name, Type::Nat);
        let general = self.log.general.as_mut().expect("only there do ranges depend on sizes");
        general.fixed.insert(index.clone());
        general.given.extend(ends.contain(&(&index).into()).conjuncts().iter().cloned());
        index
    }
}

impl Builder<'_> {
    /// The ends of `range`, if they depend on sizes.
    pub(super) fn open_ends(&mut self, range: &ast::Range) -> Checked<Option<Ends>> {
        let mut checker = self.checker(Place::Rigid("a range"));
        let (ends, uses) = checker.apart(|it| [&range.low, &range.high].map(|end| it.number(end)));
        let [low, high] = ends;
        let (low, high) = (low?, high?);
        if mentions_state(&low) || mentions_state(&high) {
            checker.want([&low, &high]);
        }
        Ok(checker.sized(&low, &high).filter(|_| uses.hazards.is_empty()))
    }

    /// The same for the indices of a family, an array or a channel. None of them may be negative.
    pub(super) fn open_indices(&mut self, family: &Family) -> Checked<Option<Ends>> {
        let ends = match &family.domain {
            ast::Type::Range(range) => self.open_ends(range)?,
            ast::Type::Named(name) => match self.scope.lookup(self.home(), &name.text).map(|it| &it.meaning) {
                Some(Meaning::Type(DataType { ends, capacity: None, .. })) => ends.clone(),
                _ => None,
            },
            _ => None,
        };
        ends.map(|ends| self.natural(ends, family.span)).transpose()
    }

    fn natural(&mut self, ends: Ends, span: Span) -> Checked<Ends> {
        if ends.0.interval().low() >= Some(0) {
            return Ok(ends);
        }
        self.fail(Diagnostic::error("this range depends on a size, and may start below 0").at(span))
    }

    /// The range of each dimension, if one of them depends on sizes.
    pub(super) fn open_dimensions(&mut self, dimensions: &[Family]) -> Checked<Option<Vec<Ends>>> {
        let open = dimensions.iter().map(|it| self.open_indices(it)).collect::<Checked<Vec<_>>>()?;
        if open.iter().all(Option::is_none) {
            return Ok(None);
        }
        let mut constant = |family: &Family| match self.indices(family)? {
            super::indices::Indices::Numbers(low, high) => {
                self.natural(Ends(Expr::int(low), Expr::int(high)), family.span)
            }
            _ => self.fail(
                Diagnostic::error("an array whose size is a parameter has only numbers as indices").at(family.span),
            ),
        };
        open.into_iter()
            .zip(dimensions)
            .map(|(ends, it)| ends.map_or_else(|| constant(it), Ok))
            .collect::<Checked<_>>()
            .map(Some)
    }

    /// Restricts `var` to a type that depends on sizes.
    pub(super) fn keep_within(&mut self, var: &Var, ends: &Ends, span: Span) {
        let inside = ends.contain(&var.into());
        self.log.general.iter_mut().for_each(|general| general.given.extend(inside.conjuncts().iter().cloned()));
        self.scope.ends.insert(var.clone(), ends.clone());
        if !self.is_dry() {
            self.assume(inside.by_types(), Some(span));
        }
    }

    pub(super) fn note_size(&mut self, var: &Var) {
        if matches!(&self.origin.sizing, Sizing::General(sizes) if sizes.contains(var.name())) {
            self.log.general.iter_mut().for_each(|general| _ = general.fixed.insert(var.clone()));
        }
    }

    pub(super) fn mark_sizes(&mut self) {
        let Some(general) = &self.log.general else { return };
        self.network
            .variables
            .iter_mut()
            .filter(|it| general.fixed.contains(&it.var))
            .for_each(|it| it.role = Role::Size);
    }

    /// Stops at a large family, if a proof is wanted and its range names a constant that could be a size.
    pub(super) fn put_off_if_large(&mut self, family: &Family, members: u64) -> Checked<()> {
        let ast::Type::Range(range) = &family.domain else { return Ok(()) };
        let is_first = self.origin.has_no_sizes() && self.origin.definitions.purpose == Purpose::Proof;
        let named = self.sources.text(range.high.span).split(|it: char| !it.is_alphanumeric() && it != '_');
        let value = |name: &str| match &self.scope.globals.get(name)?.meaning {
            Meaning::Constant(value) => Some((value_of(value)?, name.to_owned())),
            _ => None,
        };
        match named.filter_map(value).max() {
            Some((value, name)) if is_first && members >= LARGE_FAMILY && value >= LARGE_FAMILY as i64 => {
                self.opened.large.push(Dimension { name, low: Some(value), high: Some(value), is_a_size: true });
                Err(self.log.stop(Diagnostic::error("this family is large").at(family.span)))
            }
            _ => Ok(()),
        }
    }

    /// An assertion that cannot be stated for every size costs the others nothing. `known` counts the messages and the
    /// assertions before it.
    pub(super) fn set_aside(&mut self, item: &ast::Item, known: (usize, usize)) {
        let name = self.scope.assertions.iter().find(|(_, (position, _))| *position == known.1).map(|it| it.0.clone());
        let Some(name) = name.filter(|_| self.log.general.is_some() && !self.log.is_stopped()) else { return };
        let why = self.log.retract(known.0).map_or("it names something that cannot".to_owned(), |error| error.message);
        let unstated = Assertion::unwritten(&name, Expr::bool(true));
        self.assertions.push(Assertion { kind: AssertionKind::Unsupported(why), span: item.keyword.span, ..unstated });
    }

    /// The members that hear a broadcast must not depend on each other, as they are stated one for all.
    pub(super) fn check_listeners(&mut self) {
        for (id, action) in self.network.actions().filter(|(_, it)| it.direction == Direction::Input) {
            let Some(member) = &self.network.automaton(id.automaton).arbitrary else { continue };
            let shared = action.writes.iter().find(|var| !member.tables.contains_key(var));
            if let Some(var) = shared.filter(|_| self.network.broadcasts.contains(&action.channel.label)) {
                let error = format!("any number of members may write `{}` in one broadcast", var.name());
                self.log.report(Diagnostic::error(error).at(action.span));
            }
        }
    }
}
