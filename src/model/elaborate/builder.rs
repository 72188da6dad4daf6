//! Takes the items in order, and gathers the model.

use super::scope::General;
use crate::logic::Aspect;
use crate::model::TimeKind;
use crate::model::origin::Dimension;
use crate::model::origin::{Origin, Refusal, Sizing};
use std::collections::BTreeMap;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::{Declared, LocalsId, Meaning, Order};
use super::{Checked, Checker, Log, Place, Scope};
use crate::logic::{Expr, Type, Var, VarId};
use crate::model::foreign::Vocabulary;
use crate::model::import::assign_owners;
use crate::model::includes::Program;
use crate::model::{Assertion, AutomatonId, Clause, Constant, Model, Network, Role, Variable, matching};
use crate::source::Severity;
use crate::source::{Diagnostic, Sources, Span, limits};
use crate::syntax::LOCATION_INVARIANT;
use crate::syntax::ast::{Formula, Item, ItemKind, Name, Proof};

pub fn elaborate(origin: Origin) -> Result<Model, Refusal> {
    let origin = Arc::new(origin);
    let (program, mut builder) = (&*origin.program, Builder::new(&origin));
    let vocabulary = program.foreign.as_ref().map(|foreign| builder.import(foreign)).transpose();
    let vocabulary = vocabulary.map_err(|diagnostics| Refusal { diagnostics, ..Refusal::default() })?;
    builder.scope.upcoming = places_of_names(&program.items);
    let constants = program.items.iter().filter(|item| matches!(item.kind, ItemKind::Constant(..)));
    builder.top_level_constants = constants.flat_map(Item::declared).map(|name| name.text.as_str()).collect();
    program.warnings.iter().for_each(|warning| _ = builder.log.report(warning.clone()));
    for item in program.items.iter().filter(|item| !origin.is_bare() || !is_about_goals(item)) {
        let known = (builder.log.count(), builder.assertions.len());
        if builder.item(item).is_err() && is_about_goals(item) {
            builder.set_aside(item, known);
        }
    }
    builder.finish(vocabulary, origin.clone())
}

pub struct Builder<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub origin: &'a Origin,
    pub opened: Opened,
    pub log: Log,
    pub scope: Scope,
    pub network: Network,
    pub constants: Vec<Constant>,
    pub assertions: Vec<Assertion>,
    pub proofs: Vec<&'a Proof>,
    pub broadcasts: Vec<&'a Name>,
    /// Every name by which `-D` can reach a constant.
    pub definable: BTreeSet<String>,
    pub top_level_constants: BTreeSet<&'a str>,
    pub inside: Option<Inside>,
    /// The variable being declared stands in for the elements of an empty array, and is only checked.
    pub is_standing_in: bool,
    /// Those of the automaton being built, until the first of them is declared.
    pub upcoming_locations: Vec<&'a Name>,
    declarations: usize,
}

/// The constants that have become parameters, and the parameters that have become constants.
#[derive(Default)]
pub struct Opened {
    /// By the name that `-D` has for each.
    pub parameters: BTreeMap<String, Variable>,
    /// Those that are computed from others.
    pub derived: BTreeMap<Var, Expr>,
    /// The constants that a large family's range names.
    pub large: Vec<Dimension>,
    /// A `where` rules out the size.
    pub is_outside: bool,
}

/// The automaton being built, which is the last of the network.
#[derive(Clone, Copy)]
pub struct Inside {
    pub locals: LocalsId,
    /// It stands in for the members of an empty family, and is only checked.
    pub dry: bool,
    pub has_bare_names: bool,
}

impl<'a> Builder<'a> {
    fn new(origin: &'a Origin) -> Builder<'a> {
        let (program, sources) = (&*origin.program, &origin.sources);
        let mut builder = Builder {
            program,
            sources,
            origin,
            opened: Opened::default(),
            log: Log::default(),
            scope: Scope::default(),
            network: Network::default(),
            constants: Vec::new(),
            assertions: Vec::new(),
            proofs: Vec::new(),
            broadcasts: Vec::new(),
            definable: BTreeSet::new(),
            top_level_constants: BTreeSet::new(),
            inside: None,
            is_standing_in: false,
            upcoming_locations: Vec::new(),
            declarations: 0,
        };
        builder.log.general = matches!(origin.sizing, Sizing::General(_)).then(General::default);
        let time = builder.new_variable(
            "T".to_owned(),
            if program.time == TimeKind::Dense { Type::Time } else { Type::Nat },
            Role::Time,
        );
        builder.add_init(Expr::from(&time.var).equals(Expr::int(0)), None);
        let time = Declared { meaning: Meaning::Variable(time, None), span: None, order: Order::default() };
        builder.scope.globals.insert("T".to_owned(), time);
        builder
    }

    pub fn item(&mut self, item: &'a Item) -> Checked<()> {
        self.log.spend(1, item.keyword.span)?;
        match (&item.kind, self.inside.is_some()) {
            (ItemKind::Constant(name, value), _) => self.constant(name, value),
            (ItemKind::Type(name, ty), _) => self.type_alias(name, ty),
            (ItemKind::Variables { names, ty, value }, _) => self.variables(names, ty, value.as_ref()),
            (ItemKind::Init(formula), _) => self.init(formula),
            (ItemKind::Predicate(predicate), _) => self.predicate(predicate),
            (ItemKind::Restriction(formula), _) => {
                let restriction = self.clause(formula, Place::Init)?;
                self.network.assumptions.push(restriction);
                Ok(())
            }
            (ItemKind::TickPrecondition(formula), _) => {
                let precondition = self.clause(formula, Place::Init)?;
                self.network.tick_precondition.push(precondition);
                Ok(())
            }
            (ItemKind::Action(_), true) if self.origin.skips_actions() => Ok(()),
            (ItemKind::Action(action), true) => self.actions(action),
            (ItemKind::Locations(locations), true) => self.locations(locations),
            (ItemKind::Broadcast(labels), false) => self.broadcasts(labels),
            (ItemKind::Reachable(name, formula), false) => self.reachable(name, formula),
            (ItemKind::Bound(name, measure), false) => self.bound(name, measure),
            (ItemKind::Parameters { names, ty, constraint }, false) => self.parameters(names, ty, constraint.as_ref()),
            (ItemKind::Automaton(automaton), false) => self.automata(automaton),
            (ItemKind::Invariant(name, formula), false) => self.invariant(name, formula),
            (ItemKind::Lemma(name, formula), false) => self.lemma(name, formula),
            (ItemKind::Property(property), false) => self.property(property),
            (ItemKind::Proof(proof), false) => {
                self.proofs.push(proof);
                Ok(())
            }
            (_, inside) => {
                let place = if inside { "at top level, not inside an automaton" } else { "inside an automaton" };
                let error = Diagnostic::error(format!("`{}` belongs {place}", item.keyword.text)).at(item.keyword.span);
                self.fail(if matches!(item.kind, ItemKind::Invariant(..)) {
                    error.note(LOCATION_INVARIANT)
                } else {
                    error
                })
            }
        }
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        Err(self.log.report(error))
    }

    pub fn home(&self) -> Option<LocalsId> {
        self.inside.map(|inside| inside.locals)
    }

    pub fn is_dry(&self) -> bool {
        self.is_standing_in || self.inside.is_some_and(|inside| inside.dry)
    }

    pub fn checker(&mut self, place: Place) -> Checker<'_> {
        let (home, dry) = (self.home(), self.is_dry());
        let member = home.filter(|home| self.scope.locals[home.0].arbitrary.is_some());
        Checker { actor: home, home, member, dry, ..Checker::new(&self.scope, self.sources, &mut self.log, place) }
    }

    pub fn clause(&mut self, syntax: &Formula, place: Place) -> Checked<Clause> {
        Ok(Clause { formula: self.checker(place).formula(syntax)?, span: Some(syntax.span) })
    }

    /// As an assertion would write it.
    pub fn full_name(&self, name: &str) -> String {
        match self.inside.filter(|inside| !inside.has_bare_names) {
            Some(inside) => format!("{}.{name}", self.scope.locals[inside.locals.0].owner),
            None => name.to_owned(),
        }
    }

    /// That of the latest declaration.
    pub fn order(&self) -> Order {
        Order(self.declarations)
    }

    pub fn count_declaration(&mut self, span: Span) -> Checked<()> {
        self.declarations += 1;
        if self.declarations <= limits::DECLARATIONS {
            return Ok(());
        }
        let message = format!("the model has more than the limit of {} names and actions", limits::DECLARATIONS);
        Err(self.log.stop(Diagnostic::error(message).at(span)))
    }

    /// Gives `name` its meaning in the current scope, where nothing visible may have that name.
    pub fn declare(&mut self, name: &Name, meaning: Checked<Meaning>) -> Checked<()> {
        self.count_declaration(name.span)?;
        if let Some(earlier) = self.scope.lookup(self.home(), &name.text) {
            return self.fail(repeated(name, earlier.span));
        }
        let outcome = meaning.as_ref().map(|_| ()).map_err(|failed| *failed);
        let declared =
            Declared { meaning: meaning.unwrap_or(Meaning::Broken), span: Some(name.span), order: self.order() };
        if let Some(home) = self.home() {
            self.scope.locals[home.0].names.insert(name.text.clone(), declared.clone());
        }
        if self.inside.is_none_or(|inside| inside.has_bare_names) {
            self.scope.globals.insert(name.text.clone(), declared);
        }
        outcome
    }

    pub fn new_variable(&mut self, name: String, ty: Type, role: Role) -> Variable {
        self.new_part(name, ty, role, Aspect::Whole)
    }

    pub fn new_part(&mut self, name: String, ty: Type, role: Role, aspect: Aspect) -> Variable {
        let var = Var::new(VarId::State(self.scope.variables.len() as u32), name, ty).with_aspect(aspect);
        let owner = self.inside.map(|_| AutomatonId(self.network.automata.len() - 1));
        let variable = Variable { var, role, owner };
        self.scope.variables.push(variable.clone());
        if role != Role::Monitor && !self.is_dry() {
            self.network.variables.push(variable.clone());
        }
        variable
    }

    pub fn add_init(&mut self, formula: Expr, span: Option<Span>) {
        let automaton = self.inside.and_then(|_| self.network.automata.last_mut());
        automaton.map_or(&mut self.network.init, |automaton| &mut automaton.init).push(Clause { formula, span });
    }

    fn finish(mut self, vocabulary: Option<Vocabulary>, origin: Arc<Origin>) -> Result<Model, Refusal> {
        self.check_definitions();
        if !self.log.has_errors() {
            self.check_broadcasts();
            self.check_listeners();
            // An imported template has its halves for every process, so some without a partner are no slip.
            for diagnostic in matching::check(&self.network) {
                if vocabulary.is_none() || diagnostic.severity == Severity::Error {
                    self.log.report(diagnostic);
                }
            }
        }
        if vocabulary.is_some() {
            assign_owners(&mut self.network);
        }
        self.mark_sizes();
        self.network.is_an_instance = !self.origin.has_no_sizes();
        let fts = if origin.is_bare() { None } else { self.add_faultless().map(Arc::new) };
        self.attach_proofs();
        self.constants.iter_mut().for_each(|constant| self.log.constant_uses.describe(constant));
        self.scope.next_bound = self.log.next_bound;
        self.scope.general = self.log.general.take();
        self.scope.unsettled = std::mem::take(&mut self.log.unsettled);
        let (wanted, is_outside) = (self.wanted(), self.opened.is_outside);
        self.scope.sources = self.sources.clone();
        let Builder { network, assertions, constants, scope, log, .. } = self;
        Ok(Model {
            network,
            assertions,
            constants,
            warnings: log.finish().map_err(|diagnostics| Refusal { diagnostics, wanted, is_outside })?,
            sizes: None,
            scope: Arc::new(scope),
            vocabulary: vocabulary.map(Arc::new),
            origin,
            fts,
        })
    }
}

pub fn places_of_names(items: &[Item]) -> FxHashMap<String, Span> {
    items.iter().flat_map(Item::declared).map(|name| (name.text.clone(), name.span)).collect()
}

pub fn repeated(name: &Name, earlier: Option<Span>) -> Diagnostic {
    match earlier {
        Some(earlier) => Diagnostic::error(format!("`{}` is declared twice", name.text))
            .label(name.span, "again here")
            .label(earlier, "first here"),
        None => Diagnostic::error(format!("`{}` is built in, and cannot be declared", name.text)).at(name.span),
    }
}

fn is_about_goals(item: &Item) -> bool {
    use ItemKind::{Bound, Invariant, Lemma, Proof, Property, Reachable};
    matches!(item.kind, Invariant(..) | Lemma(..) | Property(_) | Reachable(..) | Bound(..) | Proof(_))
}
