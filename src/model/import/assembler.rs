//! Puts a network together from declarations, locations and edges.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::datum::{ChannelArray, Datum};
use super::guards::Guard;
use super::names::{Entity, FrameId, Processes};
use super::namespace::{Export, Members, Namespace};
use super::translator::{Translated, Translator};
use super::types::{Bounds, DataType};
use crate::logic::{Aspect, Block, Enumeration, Execution, Expr, Label, Statement, Type, Value, Var, VarId, assigned};
use crate::model::{
    Action, ActionId, Assertion, Automaton, AutomatonId, Channel, Clause, Constant, Instance, Location, Network, Risk,
    Role, Variable,
};
use crate::source::{Diagnostic, Sources, Span, limits};
use crate::syntax::ast::{Direction, Name, Urgency};
use crate::syntax::code::{Access, Declaration, Declarator, Expression};

/// What a model is read with.
pub struct Settings<'a> {
    pub sources: &'a Sources,
    /// It has `T`, and nothing else.
    pub network: Network,
    /// The value that the user gives to the top-level constant of this name.
    pub replacement: &'a dyn Fn(&str) -> Option<i64>,
}

/// A model of another tool.
pub struct Import {
    pub network: Network,
    pub names: Members,
    pub constants: Vec<Constant>,
    /// Every name by which `-D` can reach a constant.
    pub definable: Vec<String>,
    pub goals: Vec<Assertion>,
    /// For each label of TChecker's, that some location with it is current.
    pub labels: BTreeMap<String, Expr>,
    /// It sees the names that a query sees.
    pub translator: Translator,
}

pub struct Assembler<'a> {
    pub translator: Translator,
    pub network: Network,
    replacement: &'a dyn Fn(&str) -> Option<i64>,
    globals: Namespace,
    constants: Vec<Constant>,
    definable: Vec<String>,
    /// With the names that queries know them by.
    processes: Vec<(Name, Arc<Processes>)>,
    declarations: usize,
}

/// An automaton that is being put together.
pub struct Process {
    pub id: AutomatonId,
    pub frame: FrameId,
    namespace: Namespace,
    at: Var,
    /// As its locations were written, with their values.
    locations: Vec<(Name, Label)>,
}

/// A position among the locations of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(pub usize);

pub struct Edge {
    pub source: Place,
    pub target: Place,
    pub guard: Guard,
    pub channel: Channel,
    pub direction: Direction,
    /// Whether time stands still while it can be taken.
    pub is_urgent: bool,
    pub statements: Vec<Statement>,
    pub span: Span,
}

impl Process {
    pub fn is_at(&self, place: Place) -> Expr {
        Expr::from(&self.at).equals(self.value_of(place))
    }

    fn value_of(&self, place: Place) -> Expr {
        Expr::from(&Value::Label(self.locations[place.0].1.clone()))
    }

    pub fn name_of(&self, place: Place) -> &str {
        self.locations[place.0].1.name()
    }
}

impl<'a> Assembler<'a> {
    pub fn new(Settings { sources, network, replacement }: Settings<'a>) -> Assembler<'a> {
        Assembler {
            translator: Translator::new(sources),
            network,
            replacement,
            globals: Namespace::default(),
            constants: Vec::new(),
            definable: Vec::new(),
            processes: Vec::new(),
            declarations: 0,
        }
    }

    /// The spelling of a top-level name.
    pub fn claim(&mut self, written: &str) -> String {
        self.globals.claim(written)
    }

    fn count(&mut self, declarations: u64, span: Span) -> Translated<()> {
        self.declarations += declarations as usize;
        if self.declarations <= limits::DECLARATIONS {
            return Ok(());
        }
        let message =
            format!("the model has more than the limit of {} variables, locations and edges", limits::DECLARATIONS);
        Err(Diagnostic::error(message).at(span))
    }

    /// At top level, or in `process`.
    pub fn declare(&mut self, declaration: &Declaration, process: Option<&mut Process>) -> Translated<()> {
        let declarator = match declaration {
            Declaration::Variable(declarator) => declarator,
            Declaration::Function(_) => return self.translator.declare_static(declaration),
            Declaration::Type(Declarator { name, .. }) => {
                self.translator.declare_static(declaration)?;
                if let (Some(Entity::Type(DataType::Integer(Some(range)))), None) =
                    (self.translator.names.get(&name.text), process)
                {
                    let spelling = self.globals.claim(&name.text);
                    self.globals.export(spelling, name.span, Export::Range(range.low, range.high));
                }
                return Ok(());
            }
        };
        let ty = self.translator.data_type(&declarator.ty, &declarator.dimensions)?;
        let is_definable =
            process.is_none() && declarator.ty.access == Access::Constant && ty.single(Access::Constant).is_some();
        if is_definable {
            self.definable.push(declarator.name.text.clone());
        }
        let value = match (self.replacement)(&declarator.name.text).filter(|_| is_definable) {
            Some(value) => Datum::Number(Expr::int(value)),
            None if matches!(ty.dimensions().1, DataType::Channel(_)) => {
                return self.channels(declarator, &ty, process);
            }
            None if declarator.ty.access == Access::Constant && declarator.value.is_none() => {
                return Err(Diagnostic::error("a constant needs a value").at(declarator.name.span));
            }
            None => self.translator.initial_value(declarator, &ty)?,
        };
        self.define(
            declarator,
            &ty,
            &value,
            declarator.value.as_ref().map_or(declarator.name.span, |it| it.span),
            process,
        )
    }

    /// Declares a constant with `value`, or variables that start with it. `span` is the text of the value.
    pub fn define(
        &mut self,
        declarator: &Declarator,
        ty: &DataType,
        value: &Datum,
        span: Span,
        mut process: Option<&mut Process>,
    ) -> Translated<()> {
        let (name, access) = (&declarator.name, declarator.ty.access);
        if access == Access::Constant && !ty.is_plain() {
            return Err(Diagnostic::error("only numbers and truth values can be constant").at(name.span));
        }
        if !ty.is_storable() {
            let error = Diagnostic::error("a variable holds numbers, truth values and clocks").at(name.span);
            return Err(error.note("a record cannot hold a channel, and only a function can be `void`"));
        }
        let explained = |error: Diagnostic| {
            if span == name.span { error.note("without an initial value, it starts at 0") } else { error }
        };
        let value =
            self.translator.statically(|it| it.conformed(value, ty, access, [name.span, span])).map_err(explained)?;
        let owner = process.as_ref().map(|it| it.id);
        let spelling = self.namespace(&mut process).claim(&name.text);
        let full_name = self.full_name(&spelling, owner);
        let datum = match (access, &value) {
            (Access::Variable, _) => self.variables(&full_name, ty, &value, owner, name.span)?,
            (Access::Constant, Datum::Number(number)) => {
                let constant = |value| Constant { name: full_name, value, compared_with: Default::default() };
                self.constants.extend(number.as_int().map(constant));
                value
            }
            (Access::Constant, _) => value,
        };
        if let Some(export) = Export::of(&datum, name.span) {
            self.namespace(&mut process).export(spelling, name.span, export);
        }
        self.translator.names.declare(name, Entity::Data(datum, access))
    }

    /// Declares one more name, in `process`, for something that is there.
    pub fn share(&mut self, name: &Name, entity: Entity, process: &mut Process) -> Translated<()> {
        let spelling = process.namespace.claim(&name.text);
        if let Entity::Data(datum, _) = &entity {
            self.translator.spend(datum.size().saturating_mul(8), name.span)?;
            Export::of(datum, name.span)
                .into_iter()
                .for_each(|it| process.namespace.export(spelling.clone(), name.span, it));
        }
        self.translator.names.declare(name, entity)
    }

    fn namespace<'n>(&'n mut self, process: &'n mut Option<&mut Process>) -> &'n mut Namespace {
        process.as_mut().map_or(&mut self.globals, |process| &mut process.namespace)
    }

    fn full_name(&self, spelling: &str, owner: Option<AutomatonId>) -> String {
        owner.map_or(spelling.to_owned(), |owner| format!("{}.{spelling}", self.network.automaton(owner).name))
    }

    fn channels(
        &mut self,
        declarator: &Declarator,
        ty: &DataType,
        mut process: Option<&mut Process>,
    ) -> Translated<()> {
        let ((open, DataType::Channel(kind)), None) = (ty.dimensions(), &declarator.value) else {
            return Err(Diagnostic::error("a channel has no value").at(declarator.name.span));
        };
        let spelling = self.namespace(&mut process).claim_label(&declarator.name.text);
        let label = self.full_name(&spelling, process.map(|it| it.id));
        self.network.broadcasts.extend(kind.is_broadcast.then(|| label.clone()));
        let channels = ChannelArray { channel: Channel { label, indices: Vec::new() }, kind: *kind, open };
        self.translator.names.declare(&declarator.name, Entity::Data(Datum::Channel(channels), Access::Variable))
    }

    fn variables(
        &mut self,
        name: &str,
        ty: &DataType,
        start: &Datum,
        owner: Option<AutomatonId>,
        span: Span,
    ) -> Translated<Datum> {
        self.count(ty.size(), span)?;
        let time = self.network.variables[0].var.ty().clone();
        let datum = ty.filled(name, &mut |name, ty| {
            Ok(match ty.single(Access::Variable) {
                Some(ty) => Datum::Number(Expr::from(&self.variable(name, ty, Aspect::Whole, Role::Data, owner))),
                None => Datum::Clock(Expr::from(&self.variable(name, time.clone(), Aspect::Whole, Role::Clock, owner))),
            })
        })?;
        let equations =
            datum.leaves().into_iter().zip(start.leaves()).map(|(var, value)| var.clone().equals(value.clone()));
        self.starts(Expr::and(equations), owner, span);
        Ok(datum)
    }

    fn variable(&mut self, name: &str, ty: Type, aspect: Aspect, role: Role, owner: Option<AutomatonId>) -> Var {
        let var = Var::new(VarId::State(self.network.variables.len() as u32), name, ty).with_aspect(aspect);
        self.network.variables.push(Variable { var: var.clone(), role, owner });
        var
    }

    pub fn starts(&mut self, formula: Expr, owner: Option<AutomatonId>, span: Span) {
        let clauses = owner.map_or(&mut self.network.init, |owner| &mut self.network.automata[owner.0].init);
        clauses.push(Clause { formula, span: Some(span) });
    }

    /// Starts an automaton, whose names are those of the current frame. There is at least one location.
    pub fn process(&mut self, name: String, instance: Option<Instance>, locations: Vec<Name>) -> Translated<Process> {
        if let Some(extra) = locations.get(limits::ENUMERATION_VALUES) {
            let message = format!("a process is limited to {} locations", limits::ENUMERATION_VALUES);
            return Err(Diagnostic::error(message).at(extra.span));
        }
        self.count(locations.len() as u64, locations[0].span)?;
        let (id, mut namespace) = (AutomatonId(self.network.automata.len()), Namespace::default());
        let enumeration = Enumeration::new(locations.iter().map(|location| namespace.claim(&location.text)));
        let at = self.variable(
            &format!("{name}.at"),
            Type::Enum(enumeration.clone()),
            Aspect::Location,
            Role::Data,
            Some(id),
        );
        namespace.export("at".to_owned(), locations[0].span, Export::Variable(at.clone()));
        let locations = Vec::from_iter(locations.into_iter().zip(enumeration.labels()));
        for (written, label) in &locations {
            namespace.export(label.name().to_owned(), written.span, Export::Location(at.clone(), label.clone()));
        }
        self.network.automata.push(Automaton { name, instance, ..Automaton::default() });
        Ok(Process { id, frame: self.translator.names.current, namespace, at, locations })
    }

    /// Describes the next location of `process`.
    pub fn location(&mut self, process: &Process, urgency: Urgency, invariant: Option<&Expression>) -> Translated<()> {
        let invariant = self.translator.guard(invariant)?;
        let locations = &mut self.network.automata[process.id.0].locations;
        let place = Place(locations.len());
        locations.push(Location {
            name: process.name_of(place).to_owned(),
            is_current: process.is_at(place),
            invariant: Clause { formula: invariant.formula(), span: invariant.span },
            risks: invariant.risks,
            urgency,
            span: process.locations[place.0].0.span,
        });
        Ok(())
    }

    /// An edge that can neither be taken nor fault is left out.
    pub fn edge(&mut self, process: &Process, mut edge: Edge) -> Translated<Option<ActionId>> {
        let span = edge.span;
        if edge.guard.is_false() && edge.guard.risks.is_empty() {
            return Ok(None);
        }
        self.count(1, span)?;
        if edge.statements.len() > limits::STATEMENTS {
            return Err(
                Diagnostic::error(format!("an update is limited to {} statements", limits::STATEMENTS)).at(span)
            );
        }
        edge.statements.push(Statement::assign(&process.at, process.value_of(edge.target)));
        let statements = Block::from(edge.statements);
        let mut writes = assigned(&statements);
        writes.retain(|var| matches!(var.id(), VarId::State(_)));
        let execution = Execution::of(&statements);
        let (effect, risk) = (execution.effect(&writes), Risk::of_statements(&statements, &execution));
        self.translator.spend_on_execution(risk.iter().map(|it| &it.when).chain([&effect]), span)?;
        let at_source = process.is_at(edge.source);
        let precondition =
            Clause { formula: Expr::and([at_source.clone(), edge.guard.formula()]), span: edge.guard.span };
        let never = Clause { formula: Expr::bool(false), span: None };
        let actions = &mut self.network.automata[process.id.0].actions;
        actions.push(Action {
            channel: edge.channel,
            direction: edge.direction,
            deadline: if edge.is_urgent { Clause { span: Some(span), ..precondition.clone() } } else { never },
            precondition,
            effect: Clause { formula: effect, span: Some(span) },
            statements: Some(statements),
            guard_risks: Risk::under(&edge.guard.risks, &at_source),
            effect_risks: Vec::from_iter(risk),
            writes,
            span,
        });
        Ok(Some(ActionId { automaton: process.id, index: actions.len() - 1 }))
    }

    /// Makes finished processes known to queries as `name`, and to our language as `spelling`. There is one for each
    /// combination of `parameters`.
    pub fn publish(
        &mut self,
        name: &Name,
        spelling: String,
        parameters: Vec<Bounds>,
        processes: Vec<Process>,
    ) -> Translated<()> {
        let (outer, frames) = (self.translator.names.current, processes.iter().map(|it| it.frame).collect());
        let mut exports = Vec::new();
        for process in processes {
            self.translator.names.current = process.frame;
            for (place, (written, _)) in (0..).map(Place).zip(&process.locations) {
                let is_there = Entity::Data(Datum::Number(process.is_at(place)), Access::Constant);
                self.translator.names.declare(written, is_there)?;
            }
            exports.push(Export::Automaton(process.namespace.members));
        }
        self.translator.names.current = outer;
        for bounds in parameters.iter().rev() {
            let (rows, mut rest) = (exports.len() / bounds.count() as usize, exports.into_iter());
            exports = (0..rows)
                .map(|_| Export::Array(bounds.low, rest.by_ref().take(bounds.count() as usize).collect()))
                .collect();
        }
        self.globals.export(spelling, name.span, exports.remove(0));
        self.processes.push((name.clone(), Arc::new(Processes { parameters, frames })));
        Ok(())
    }

    pub fn finish(mut self) -> Translated<Import> {
        self.network.faults = self.translator.faults();
        let names = &mut self.translator.names;
        names.enter(names.view());
        self.processes.into_iter().try_for_each(|(name, it)| names.declare(&name, Entity::Processes(it)))?;
        let Assembler { network, globals, constants, definable, translator, .. } = self;
        let (goals, labels) = (Vec::new(), BTreeMap::new());
        Ok(Import { network, names: globals.members, constants, definable, goals, labels, translator })
    }
}
