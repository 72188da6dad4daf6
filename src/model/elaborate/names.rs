//! Resolves `name[index].member'`, and checks that the place of the formula may see it.

use super::checker::Binding;
use super::checker::all;
use super::checker::is_placeholder;
use super::checker::value_of;
use super::misuses::{misuse, not_visible};
use super::path::Path;
use super::queues::BUILT_IN;
use super::scope::{Declared, Family, LocalsId, Meaning, Predicate};
use super::term::Term;
use super::{Checked, Checker, Failed, Place};
use crate::logic::{Expr, Sort, Value, Var};
use crate::model::{Role, Variable};
use crate::source::{Diagnostic, Span, normal_name, spelling_of};
use crate::syntax::ast::Selector;
use crate::syntax::ast::{Name, Reference};

impl Checker<'_> {
    pub(super) fn is_declared(&self, name: &str) -> bool {
        let is_seen = |declared: &Declared| self.horizon.is_none_or(|horizon| declared.order <= horizon);
        self.bindings.iter().any(|binding| binding.name.text == name)
            || self.scope.lookup(self.home, name).is_some_and(is_seen)
    }

    pub(super) fn reference(&mut self, reference: &Reference, span: Span, hint: Option<&Sort>) -> Checked<Term> {
        let (name, path) = (&reference.name, Path { reference, rest: &reference.selectors, span, hint });
        if let Some(error) = self.unjoined_line(reference) {
            return self.fail(error);
        }
        self.check_spelling(name)?;
        let is_bare = reference.selectors.is_empty() && reference.prime.is_none();
        match &reference.arguments {
            Some(arguments) if is_bare && BUILT_IN.contains(&name.text.as_str()) && !self.is_declared(&name.text) => {
                return self.built_in(name, arguments, span, hint);
            }
            None if is_bare && let Some(label) = self.label(&name.text, hint) => return Ok(label.into()),
            _ => {}
        }
        if let Some(position) = self.bindings.iter().rposition(|binding| binding.name.text == name.text) {
            return self.bound(self.bindings[position].clone(), path);
        }
        let scope = self.scope;
        match scope.lookup(self.home, &name.text) {
            Some(declared) => self.follow(&declared.meaning, path),
            None => self.unknown(reference, hint),
        }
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
            Some(_) if bound.is_some_and(|binding| binding.value.sort().as_ref() == hint) => None,
            None if self.is_declared(name) => None,
            expected => expected.or_else(|| enumerations[0].label(name)),
        };
        label.map(|label| Expr::from(&Value::Label(label)))
    }

    /// An argument counts as occurring where it is used, with its primes and its faults.
    fn bound(&mut self, Binding { name, mut value, uses }: Binding, path: Path) -> Checked<Term> {
        let Path { reference, span, .. } = path;
        self.log.spend(uses.size(), span)?;
        self.uses.extend(uses);
        value.expressions().try_for_each(|expr| self.reuse(expr, span).map(drop))?;
        if reference.prime.is_some() {
            let variables: Option<Vec<&Variable>> =
                value.expressions().map(|it| self.scope.variable(it.as_var()?)).collect();
            match variables {
                Some(variables) => {
                    let mut primed =
                        all(variables.into_iter().map(|variable| self.primed(variable, span)))?.into_iter();
                    value = value.map(|_| primed.next().expect("there is one for each"));
                }
                None if self.place == Place::Predicate
                    && value.expressions().all(|it| it.as_var().is_some_and(is_placeholder)) => {}
                None => {
                    let error =
                        format!("`{}` cannot be {}, as it does not stand for a variable", name.text, self.changed());
                    return self.fail(Diagnostic::error(error).at(span));
                }
            }
        }
        match (&value, path.rest, &reference.arguments) {
            (_, [], None) => Ok(value),
            (Term::Queue(queue), [Selector::Index(index)], None) => self.slot(queue, None, index, path),
            _ => self.fail(misuse(path, None)),
        }
    }

    /// What a prime, or the left side of `:=`, does to a name.
    fn changed(&self) -> &'static str {
        if self.place == Place::Target { "assigned" } else { "primed" }
    }

    pub(super) fn monitor_variable(
        &mut self,
        [pending, since]: [&Var; 2],
        property: &Name,
        member: &Name,
    ) -> Checked<Meaning> {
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

    /// The term for what a path has led to.
    pub(super) fn meaning(
        &mut self,
        meaning: &Meaning,
        is_primed: bool,
        Path { reference, span, hint, .. }: Path,
    ) -> Checked<Term> {
        let (name, description) = (&reference.last_name().text, meaning.description());
        let read = |checker: &mut Self, variable: &Variable, owner: &Option<LocalsId>| {
            checker.may_read(variable, *owner, span)?;
            if is_primed { checker.primed(variable, span) } else { Ok(Expr::from(&variable.var)) }
        };
        let error = match (meaning, &reference.arguments) {
            (Meaning::Broken, _) => return Err(Failed),
            (Meaning::Variable(variable, owner), None) => return read(self, variable, owner).map(Term::Plain),
            (Meaning::Queue(parts, owner), None) => {
                self.log.spend(parts.len() as u64, span)?;
                return parts.iter().map(|part| read(self, part, owner)).collect::<Checked<_>>().map(Term::stored_in);
            }
            (Meaning::Location(at, owner, label), None) if self.place != Place::Target => {
                return Ok(read(self, at, owner)?.equals(Expr::from(&Value::Label(label.clone()))).into());
            }
            (Meaning::Constant(_) | Meaning::Predicate(_) | Meaning::Location(..), _) if is_primed => {
                Diagnostic::error(format!("`{name}` is {description}, so it cannot be {}", self.changed()))
            }
            (Meaning::Predicate(predicate), arguments) => {
                return self.call(predicate, arguments.as_deref().unwrap_or(&[]), span, hint);
            }
            (Meaning::Constant(value), None) => {
                self.log.constant_uses.meet(name);
                return Ok(value.clone().into());
            }
            (_, Some(_)) if BUILT_IN.contains(&name.as_str()) => {
                Diagnostic::error(format!("`{name}` is {description} here, which hides the function `{name}`"))
                    .note("rename it")
            }
            (_, Some(_)) => Diagnostic::error(format!("`{name}` is {description}, not a predicate")),
            (_, None) => Diagnostic::error(format!("`{name}` is {description}, not a value")),
        };
        self.fail(error.at(span))
    }

    fn may_read(&mut self, variable: &Variable, owner: Option<LocalsId>, span: Span) -> Checked<()> {
        let name = variable.var.name();
        let error = match (self.place, variable.role) {
            (Place::Predicate | Place::Assertion, _) | (_, Role::Parameter) => return Ok(()),
            (Place::Rigid(what), _) => Diagnostic::error(format!("{what} cannot depend on `{name}`, which changes")),
            (_, Role::Monitor) => Diagnostic::error(format!("only invariants and lemmas can mention `{name}`")),
            (Place::Guard | Place::Effect | Place::Target, _) if owner.is_some() && owner != self.actor => {
                not_visible(name)
            }
            _ => return Ok(()),
        };
        self.fail(error.at(span))
    }

    fn primed(&mut self, variable: &Variable, span: Span) -> Checked<Expr> {
        let (var, name, changed) = (&variable.var, variable.var.name(), self.changed());
        let error = match (variable.role, self.place) {
            (Role::Time, place) => Diagnostic::error(format!(
                "`T` cannot be {changed}: only the passing of time changes it"
            ))
            .note(format!(
                "to measure from now, record the time, as in `since{} T`",
                if place == Place::Target { " :=" } else { "' =" }
            )),
            (Role::Parameter, _) => Diagnostic::error(format!("`{name}` is a parameter, so it cannot be {changed}")),
            (Role::Monitor, _) => {
                Diagnostic::error(format!("`{name}` belongs to a property, so it cannot be {changed}"))
            }
            (_, Place::Target) => return Ok(var.into()),
            (_, Place::Effect | Place::Predicate) => {
                self.uses.primes.insert(var.clone());
                return Ok(Expr::from(&var.primed()));
            }
            _ => Diagnostic::error(format!("`{name}'` is a next value, which only an effect can mention")),
        };
        self.fail(error.at(span))
    }
}

impl<'a> Checker<'a> {
    /// The predicate that a checked `reference` stands for, if it is one.
    pub(super) fn predicate_used(&mut self, reference: &Reference) -> Option<&'a Predicate> {
        let name = &reference.name;
        self.bindings.iter().all(|binding| binding.name.text != name.text).then_some(())?;
        let meaning = match (&self.scope.lookup(self.home, &name.text)?.meaning, &reference.selectors[..]) {
            (Meaning::Automaton(id), [Selector::Member(member)]) => self.member(*id, member).ok()?,
            (Meaning::Family(Family { first, low, .. }), [Selector::Index(index), Selector::Member(member)]) => {
                let (index, uses) = self.apart(|checker| checker.number(index));
                let nth = value_of(&index.ok()?).filter(|_| uses.hazards.is_empty())?.abs_diff(*low);
                self.member(LocalsId(first.0 + nth as usize), member).ok()?
            }
            (meaning, _) => meaning,
        };
        if let Meaning::Predicate(predicate) = meaning
            && self.is_declared(&name.text)
        {
            Some(predicate)
        } else {
            None
        }
    }

    pub(super) fn member(&mut self, id: LocalsId, member: &Name) -> Checked<&'a Meaning> {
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
