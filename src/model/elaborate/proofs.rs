//! The `proof` items, which are attached to their goals once every name is known.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::all;
use super::{Builder, Checked, Failed};
use crate::model::{AssertionKind, Proof, ProofStyle};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{self, Name};

impl Builder<'_> {
    /// A later proof of a goal replaces an earlier one, which must be in another file.
    pub(super) fn attach_proofs(&mut self) {
        let (mut places, mut latest) = (FxHashMap::<&str, Span>::default(), BTreeMap::new());
        for (syntax, goal) in
            std::mem::take(&mut self.proofs).into_iter().flat_map(|it| it.goals.iter().map(move |goal| (it, goal)))
        {
            if let Some(earlier) = places.insert(&goal.text, goal.span).filter(|earlier| earlier.file == goal.span.file)
            {
                let error = Diagnostic::error(format!("`{}` has two proofs in one file", goal.text));
                let error = error.label(goal.span, "again here").label(earlier, "first here");
                self.log.report(error.note(
                    "keep one that names all the lemmas; a `proof` that dta has suggested does, so delete the older one",
                ));
            }
            let named = all([goal].into_iter().chain(&syntax.lemmas).map(|name| self.position_of(name)));
            if let (Ok(positions), false) = (named, self.log.has_errors())
                && self.attach(syntax, goal, &positions).is_ok()
            {
                latest.insert(positions[0], syntax);
            }
        }
        if !self.log.has_errors() {
            latest.values().flat_map(|it| &it.lemmas).for_each(|name| self.refuse_argued_lemma(name));
            self.refuse_cycles();
        }
        if !self.log.has_errors() {
            self.warn_of_unused_lemmas();
        }
    }

    /// `positions` are those of the goal and then of the lemmas.
    fn attach(&mut self, syntax: &ast::Proof, goal: &Name, positions: &[usize]) -> Checked<()> {
        if syntax.steps.is_none() && syntax.style != ProofStyle::States && self.assertions[positions[0]].is_temporal() {
            let error = Diagnostic::error(format!("`{}` is about endless runs, so no invariant proves it", goal.text));
            return self
                .fail(error.at(goal.span).note("it needs no `proof`; one with `by` can chain other properties"));
        }
        let is_claim = |position: &usize| self.assertions[*position].is_claim() || self.log.general.is_some();
        let is_own = |name: &Name| name.text == goal.text && syntax.steps.is_none();
        if let Some((name, position)) =
            syntax.lemmas.iter().zip(&positions[1..]).find(|(name, it)| !is_claim(it) && !is_own(name))
        {
            let (what, advice) = match self.assertions[*position].is_temporal() {
                true => ("about endless runs, and no invariant", "another `leadsto` can use it as a link, after `by`"),
                false => ("a question, and no claim", "state what it shows as a `lemma`"),
            };
            let error = Diagnostic::error(format!("`{}` is {what} that a proof could use", name.text));
            return self.fail(error.at(name.span).note(advice));
        }
        let lemmas = Vec::from_iter(syntax.lemmas.iter().map(|name| name.text.clone()));
        let argument =
            syntax.steps.as_ref().map(|steps| self.argument(goal, positions[0], steps, &lemmas)).transpose()?;
        let assertion = &mut self.assertions[positions[0]];
        assertion.proof = argument.is_none().then_some(Proof { style: syntax.style, lemmas });
        assertion.argument = argument.map(Arc::new);
        Ok(())
    }

    fn refuse_argued_lemma(&mut self, name: &Name) {
        if let Some(argument) = &self.assertions[self.scope.assertions[&name.text].0].argument {
            let error =
                Diagnostic::error(format!("`{}` is proved with `due` or `by`, so it cannot be a lemma", name.text));
            let error = error.label(name.span, "used as a lemma here").label(argument.span, "proved here");
            self.log.report(error.note("another `leadsto` can use it as a link, after `by`"));
        }
    }

    pub(super) fn position_of(&mut self, name: &Name) -> Checked<usize> {
        let assertions = &self.scope.assertions;
        match assertions.get(&name.text) {
            Some((position, _)) => Ok(*position),
            None if self.log.is_stopped() => Err(Failed),
            None => {
                let error = Diagnostic::error(format!("no invariant, lemma or property is named `{}`", name.text));
                self.fail(error.at(name.span).suggest(&name.text, assertions.keys()))
            }
        }
    }

    fn warn_of_unused_lemmas(&mut self) {
        let proofs = self.assertions.iter().filter_map(|assertion| assertion.proof.as_ref());
        let arguments = self.assertions.iter().filter_map(|assertion| assertion.argument.as_ref());
        let used: FxHashSet<&String> =
            proofs.flat_map(|proof| &proof.lemmas).chain(arguments.flat_map(|it| &it.lemmas)).collect();
        for lemma in self.assertions.iter().filter(|assertion| matches!(assertion.kind, AssertionKind::Lemma)) {
            if !used.contains(&lemma.name) {
                let name = &lemma.name;
                self.log.report(
                    Diagnostic::warning(format!("no proof uses the lemma `{name}`"))
                        .at(self.scope.assertions[name].1)
                        .note(format!("a lemma is neither assumed nor checked until named: `proof GOAL using {name}`")),
                );
            }
        }
    }
}
