//! Resolves `name[index].member'`, and checks that the place of the formula may see it.

use super::checker::is_placeholder;
use super::misuses::{misuse, not_visible, not_yet_declared, varying_index};
use super::scope::{Declared, Family, LocalsId, Meaning, Predicate};
use super::{Checked, Checker, Failed, Place};
use crate::logic::{Expr, Sort, Value, Var};
use crate::model::{Role, Variable};
use crate::source::{Diagnostic, Span, normal_name, spelling_of};
use crate::syntax::ast::{Formula, Name, Reference};

impl Checker<'_> {
    pub(super) fn is_declared(&self, name: &str) -> bool {
        let is_seen = |declared: &Declared| self.horizon.is_none_or(|horizon| declared.order <= horizon);
        self.bindings.iter().any(|binding| binding.name.text == name)
            || self.scope.lookup(self.home, name).is_some_and(is_seen)
    }

    pub(super) fn reference(&mut self, reference: &Reference, span: Span, hint: Option<&Sort>) -> Checked<Expr> {
        let name = &reference.name;
        if let Some(error) = self.unjoined_line(reference) {
            return self.fail(error);
        }
        self.check_spelling(name)?;
        let plain = reference.index.is_none() && reference.member.is_none() && reference.arguments.is_none();
        if let Some(label) = self.label(&name.text, hint).filter(|_| plain && !reference.primed) {
            return Ok(label);
        }
        if let Some(position) = self.bindings.iter().rposition(|binding| binding.name.text == name.text) {
            if !plain {
                return self.fail(misuse(reference, None, span));
            }
            return self.bound(position, reference, span);
        }
        let scope = self.scope;
        let Some(declared) = scope.lookup(self.home, &name.text) else { return self.unknown(reference, hint) };
        let meaning = match (&declared.meaning, &reference.index, &reference.member) {
            (Meaning::Broken, ..) => return Err(Failed),
            (meaning, None, None) => meaning,
            (Meaning::Automaton(id), None, Some(member)) => self.member(*id, member)?,
            (Meaning::Family(family), Some(index), Some(member)) => {
                let Some(id) = self.instance(name, family, index)? else {
                    return self.stand_in(family.first, member, reference, span);
                };
                if id.0 >= scope.locals.len() {
                    return self.fail(not_yet_declared(name, span));
                }
                self.member(id, member)?
            }
            (Meaning::Property { pending, since }, None, Some(member)) => {
                &self.monitor_variable([pending, since], name, member)?
            }
            (meaning, ..) => return self.fail(misuse(reference, Some(meaning), span)),
        };
        self.meaning(meaning, reference, span)
    }

    /// Spellings that look alike are one name. So a name must not reach past one spelling to be taken for another.
    fn check_spelling(&mut self, name: &Name) -> Checked<()> {
        let bound = self.bindings.iter().rev().filter(|it| it.name.text == name.text).map(|it| it.name.span);
        let local = self.home.and_then(|home| self.scope.locals[home.0].names.get(&name.text));
        let declared = local.into_iter().chain(self.scope.globals.get(&name.text));
        let declared = declared.filter(|it| self.horizon.is_none_or(|horizon| it.order <= horizon));
        // A name that a reader has made up has the place of the term that it stands for.
        let typed = |span: Span| Some(spelling_of(self.sources.text(span))).filter(|it| normal_name(it) == name.text);
        let spelling = |span: Option<Span>| span.and_then(typed).unwrap_or_else(|| name.text.clone());
        let mut meanings = bound.map(Some).chain(declared.map(|it| it.span));
        let (Some(Some(nearest)), mut hidden) = (meanings.next(), meanings.peekable()) else { return Ok(()) };
        let spellings = hidden.peek().map(|_| (spelling(Some(name.span)), spelling(Some(nearest))));
        let Some((written, taken)) = spellings.filter(|(written, taken)| written != taken) else { return Ok(()) };
        let Some(other) = hidden.find(|other| spelling(*other) != taken) else { return Ok(()) };
        let error =
            Diagnostic::error(format!("`{written}` is ambiguous: it looks like `{taken}`, and is the same name"));
        let error = error.at(name.span).label(nearest, "this hides the other");
        self.fail(
            other
                .into_iter()
                .fold(error, |error, other| error.label(other, "declared here"))
                .note("rename one of them"),
        )
    }

    /// A name is a label where nothing else has it, or where only a label can have the sort that is needed.
    fn label(&self, name: &str, hint: Option<&Sort>) -> Option<Expr> {
        let enumerations = self.scope.labels.get(name)?;
        let expected = match hint {
            Some(Sort::Enum(enumeration)) => enumeration.label(name),
            _ => None,
        };
        let bound = self.bindings.iter().rev().find(|binding| binding.name.text == name);
        let label = match expected {
            Some(_) if bound.is_some_and(|binding| Some(&binding.value.sort()) == hint) => None,
            None if self.is_declared(name) => None,
            expected => expected.or_else(|| enumerations[0].label(name)),
        };
        label.map(|label| Expr::from(&Value::Label(label)))
    }

    /// An argument counts as occurring where it is used, with its primes.
    fn bound(&mut self, position: usize, reference: &Reference, span: Span) -> Checked<Expr> {
        let binding = self.bindings[position].clone();
        self.log.spend(binding.primes.len() as u64, span)?;
        self.primes.extend(binding.primes);
        if !reference.primed {
            return self.reuse(&binding.value, span);
        }
        match (binding.value.as_var().and_then(|var| self.scope.variable(var)), self.place) {
            (Some(variable), _) => self.primed(variable, span),
            (None, Place::Predicate) if binding.value.as_var().is_some_and(is_placeholder) => Ok(binding.value),
            (None, _) => self.fail(
                Diagnostic::error(format!(
                    "`{}` cannot be primed, as it does not stand for a variable",
                    binding.name.text
                ))
                .at(span),
            ),
        }
    }

    /// `None` if a dry check does not know the member, or there is none.
    fn instance(&mut self, name: &Name, family: &Family, index: &Formula) -> Checked<Option<LocalsId>> {
        let Family { first, low, high } = *family;
        let advice = |term: &Expr| Some(varying_index(&name.text, family, term));
        match self.constant_or_advise(index, "the index of an automaton", advice)? {
            Some(value) if (low..=high).contains(&value) => Ok(Some(LocalsId(first.0 + value.abs_diff(low) as usize))),
            Some(value) if !self.dry => self.fail(
                Diagnostic::error(format!("there is no `{}[{value}]`", name.text))
                    .label(index.span, format!("the indices are {low}..{high}")),
            ),
            _ => Ok(None),
        }
    }

    /// The member of an unknown instance, for its sort.
    fn stand_in(&mut self, like: LocalsId, member: &Name, reference: &Reference, span: Span) -> Checked<Expr> {
        let meaning = self.member(like, member)?;
        let outer = (std::mem::replace(&mut self.place, Place::Predicate), std::mem::take(&mut self.primes));
        let result = self.meaning(meaning, reference, span);
        (self.place, self.primes) = outer;
        Ok(self.placeholder(&result?.sort()))
    }

    fn monitor_variable(&mut self, [pending, since]: [&Var; 2], property: &Name, member: &Name) -> Checked<Meaning> {
        let var = match member.text.as_str() {
            "pending" => pending.clone(),
            "since" => since.clone(),
            other => {
                let error = Diagnostic::error(format!("the property `{}` has no `{other}`", property.text));
                return self.fail(error.label(member.span, "a property has `pending` and `since`"));
            }
        };
        Ok(Meaning::Variable(Variable { var, role: Role::Monitor, owner: None }, None))
    }

    fn meaning(&mut self, meaning: &Meaning, reference: &Reference, span: Span) -> Checked<Expr> {
        let name = &reference.member.as_ref().unwrap_or(&reference.name).text;
        let description = meaning.description();
        match meaning {
            Meaning::Broken => Err(Failed),
            Meaning::Variable(variable, owner) if reference.arguments.is_none() => {
                self.may_read(variable, *owner, span)?;
                if reference.primed { self.primed(variable, span) } else { Ok(Expr::from(&variable.var)) }
            }
            Meaning::Constant(_) | Meaning::Predicate(_) if reference.primed => {
                self.fail(Diagnostic::error(format!("`{name}` is {description}, so it cannot be primed")).at(span))
            }
            Meaning::Predicate(predicate) => self.call(predicate, reference.arguments.as_deref().unwrap_or(&[]), span),
            Meaning::Constant(value) if reference.arguments.is_none() => {
                self.log.constant_uses.meet(name);
                Ok(value.clone())
            }
            _ => {
                let wanted = if reference.arguments.is_some() { "a predicate" } else { "a value" };
                self.fail(Diagnostic::error(format!("`{name}` is {description}, not {wanted}")).at(span))
            }
        }
    }

    fn may_read(&mut self, variable: &Variable, owner: Option<LocalsId>, span: Span) -> Checked<()> {
        let name = variable.var.name();
        let error = match (self.place, variable.role) {
            (Place::Predicate | Place::Assertion, _) | (_, Role::Parameter) => return Ok(()),
            (Place::Rigid(what), _) => Diagnostic::error(format!("{what} cannot depend on `{name}`, which changes")),
            (_, Role::Monitor) => Diagnostic::error(format!("only invariants and lemmas can mention `{name}`")),
            (Place::Guard | Place::Effect, _) if owner.is_some() && owner != self.actor => not_visible(name),
            _ => return Ok(()),
        };
        self.fail(error.at(span))
    }

    fn primed(&mut self, variable: &Variable, span: Span) -> Checked<Expr> {
        let var = &variable.var;
        let error = match (variable.role, self.place) {
            (Role::Time, _) => Diagnostic::error("`T` cannot be primed: only the passing of time changes it")
                .note("to measure from now, record the time, as in `since' = T`"),
            (Role::Parameter, _) => Diagnostic::error(format!("`{var}` is a parameter, so it cannot be primed")),
            (Role::Monitor, _) => Diagnostic::error(format!("`{var}` belongs to a property, so it cannot be primed")),
            (_, Place::Effect | Place::Predicate) => {
                self.primes.insert(var.clone());
                return Ok(Expr::from(&var.primed()));
            }
            _ => Diagnostic::error(format!("`{var}'` is a next value, which only an effect can mention")),
        };
        self.fail(error.at(span))
    }
}

impl<'a> Checker<'a> {
    /// The predicate that a checked `reference` stands for, if it is one.
    pub(super) fn predicate_used(&mut self, reference: &Reference) -> Option<&'a Predicate> {
        let name = &reference.name;
        self.bindings.iter().all(|binding| binding.name.text != name.text).then_some(())?;
        let meaning = match (&self.scope.lookup(self.home, &name.text)?.meaning, &reference.index, &reference.member) {
            (Meaning::Automaton(id), _, Some(member)) => self.member(*id, member).ok()?,
            (Meaning::Family(family), Some(index), Some(member)) => {
                let id = self.instance(name, family, index).ok()??;
                self.member(id, member).ok()?
            }
            (meaning, ..) => meaning,
        };
        if let Meaning::Predicate(predicate) = meaning { Some(predicate) } else { None }
    }

    fn member(&mut self, id: LocalsId, member: &Name) -> Checked<&'a Meaning> {
        let locals = &self.scope.locals[id.0];
        match locals.names.get(&member.text) {
            Some(declared) => Ok(&declared.meaning),
            None if !self.log.wants(member.span) => Err(Failed),
            None => self.fail(
                Diagnostic::error(format!("`{}` has no `{}`", locals.owner, member.text))
                    .at(member.span)
                    .suggest(&member.text, locals.names.keys()),
            ),
        }
    }
}
