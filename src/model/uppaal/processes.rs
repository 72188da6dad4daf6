//! From a template and its arguments to a process.

use super::edges::Graph;
use crate::logic::Expr;
use crate::model::Instance;
use crate::model::import::{
    Assembler, Bounds, DataType, Datum, Entity, Pin, Process, Translated, Translator, wrong_count,
};
use crate::source::{Diagnostic, Severity, Span, limits};
use crate::syntax::ast::Name;
use crate::syntax::code::{Access, Declarator, Operand, Parameter, Passing};
use crate::syntax::uppaal::{Instantiation, Template};

/// Instantiations that build on one another.
const LONGEST_CHAIN: usize = 64;

/// What a name on the system line stands for.
#[derive(Clone)]
pub struct Recipe<'d> {
    pub template: &'d Result<Template, Vec<Diagnostic>>,
    /// The first gives the template its arguments, and each later one the one before it.
    chain: Vec<&'d Instantiation>,
}

struct Argument {
    datum: Datum,
    access: Access,
    span: Span,
}

impl<'d> Recipe<'d> {
    pub fn of(template: &'d Result<Template, Vec<Diagnostic>>) -> Recipe<'d> {
        Recipe { template, chain: Vec::new() }
    }

    pub fn instantiated(&self, instantiation: &'d Instantiation) -> Translated<Recipe<'d>> {
        if self.chain.len() == LONGEST_CHAIN {
            let message = format!("a chain of instantiations is limited to {LONGEST_CHAIN}");
            return Err(Diagnostic::error(message).at(instantiation.name.span));
        }
        Ok(Recipe { chain: [&self.chain[..], &[instantiation]].concat(), ..*self })
    }
}

/// Makes a process for each combination of values of the parameters that are still open.
pub fn instantiate(assembler: &mut Assembler, name: &Name, recipe: &Recipe) -> Translated<()> {
    let template = recipe.template.as_ref().map_err(|errors| errors[0].clone())?;
    let open = recipe.chain.last().map_or(&template.parameters, |last| &last.parameters);
    let ranges =
        open.iter().map(|it| open_range(&mut assembler.translator, it, name)).collect::<Translated<Vec<_>>>()?;
    let combinations = combinations(&ranges, name.span)?;
    let (spelling, mut processes) = (assembler.claim(&name.text), Vec::new());
    assembler.translator.spend(template.warnings.len() as u64, name.span)?;
    assembler.translator.warnings.extend(template.warnings.iter().take(limits::WARNINGS).cloned());
    for values in combinations {
        let constant = |value: &i64| Argument {
            datum: Datum::Number(Expr::int(*value)),
            access: Access::Constant,
            span: name.span,
        };
        let mut arguments = Vec::from_iter(values.iter().map(constant));
        for (nth, instantiation) in recipe.chain.iter().enumerate().rev() {
            let wanted =
                nth.checked_sub(1).map_or(&template.parameters, |before| &recipe.chain[before].parameters).len();
            arguments = assembler.translator.framed(|it| passed_on(it, instantiation, arguments, wanted))?;
        }
        let instance = match (&values[..], &ranges[..]) {
            ([index], [range]) => Some(Instance { family: spelling.clone(), index: *index, range: range.to_string() }),
            _ => None,
        };
        let full_name = values.iter().fold(spelling.clone(), |name, value| format!("{name}[{value}]"));
        let names = &mut assembler.translator.names;
        let outer = names.enter(names.view());
        processes.push(process(assembler, template, (full_name, instance), arguments)?);
        assembler.translator.names.current = outer;
    }
    assembler.publish(name, spelling, ranges, processes)
}

fn open_range(translator: &mut Translator, parameter: &Parameter, process: &Name) -> Translated<Bounds> {
    let Declarator { ty, name, dimensions, .. } = &parameter.declarator;
    match (translator.data_type(ty, dimensions)?, parameter.passing) {
        (DataType::Integer(Some(bounds)), Passing::Value) => Ok(bounds),
        _ => Err(Diagnostic::error(format!("`{}` needs an argument for `{}`", process.text, name.text))
            .at(process.span)
            .label(name.span, "only an integer with a range, passed by value, can be left open")),
    }
}

fn combinations(ranges: &[Bounds], span: Span) -> Translated<Vec<Vec<i64>>> {
    let count = ranges.iter().fold(1u64, |count, range| count.saturating_mul(range.count()));
    if count > limits::FAMILY_MEMBERS || ranges.len() > limits::PARAMETERS {
        return Err(Diagnostic::error(format!(
            "this stands for more than the limit of {} processes",
            limits::FAMILY_MEMBERS
        ))
        .at(span));
    }
    Ok((0..count).map(|nth| Bounds::combination(ranges, nth)).collect())
}

/// The arguments that `instantiation` gives, when it has `arguments` itself.
fn passed_on(
    translator: &mut Translator,
    instantiation: &Instantiation,
    arguments: Vec<Argument>,
    wanted: usize,
) -> Translated<Vec<Argument>> {
    let Instantiation { parameters, template, arguments: written, .. } = instantiation;
    if written.len() != wanted {
        return Err(wrong_count(&template.text, wanted, written.len(), template.span));
    }
    for (parameter @ Parameter { declarator, .. }, argument) in parameters.iter().zip(arguments) {
        let ty = translator.data_type(&declarator.ty, &declarator.dimensions)?;
        let entity = match shared(translator, parameter, &ty, &argument)? {
            Some(entity) => entity,
            None => {
                let spans = [declarator.name.span, argument.span];
                let value =
                    translator.statically(|it| it.conformed(&argument.datum, &ty, declarator.ty.access, spans))?;
                Entity::Data(value, Access::Constant)
            }
        };
        translator.names.declare(&declarator.name, entity)?;
    }
    let argument = |expression: &Operand| {
        let (datum, access) = translator.statically(|it| it.reference(expression, Pin::Loose))?;
        Ok(Argument { datum, access, span: expression.span })
    };
    written.iter().map(argument).collect()
}

/// What the parameter stands for, unless it takes a copy of a constant.
fn shared(
    translator: &mut Translator,
    parameter: &Parameter,
    ty: &DataType,
    argument: &Argument,
) -> Translated<Option<Entity>> {
    let Argument { datum, access, span } = argument;
    let declarator = &parameter.declarator;
    let is_fixed = match datum {
        Datum::Channel(it) => it.channel.is_fixed(),
        _ => datum.is_constant() || datum.leaves().iter().all(|leaf| leaf.as_var().is_some()),
    };
    // The old syntax has no `&`. The new one passes only constants by value, so the argument tells the two apart.
    let is_reference =
        parameter.passing == Passing::Reference || [declarator.ty.access, *access] == [Access::Variable; 2];
    if !is_fixed || !is_reference && !datum.is_constant() {
        return Err(Diagnostic::error("the argument of a template cannot depend on the state").at(*span));
    }
    if !is_reference {
        return Ok(None);
    }
    if parameter.passing == Passing::Value && ty.is_plain() {
        let message =
            format!("`{}` is read as a reference, as in Uppaal 3, since it is given a variable", declarator.name.text);
        translator.warnings.push(Diagnostic::new(Severity::Note, message).at(declarator.name.span));
    }
    translator.alias(declarator, ty, (datum.clone(), *access), *span).map(Some)
}

fn process(
    assembler: &mut Assembler,
    template: &Template,
    (name, instance): (String, Option<Instance>),
    arguments: Vec<Argument>,
) -> Translated<Process> {
    let graph = Graph::of(template)?;
    let mut process = assembler.process(name, instance, graph.names())?;
    assembler.network.automata[process.id.0].drawing = template.drawing.clone();
    for (parameter @ Parameter { declarator, .. }, argument) in template.parameters.iter().zip(arguments) {
        let ty = assembler.translator.data_type(&declarator.ty, &declarator.dimensions)?;
        match shared(&mut assembler.translator, parameter, &ty, &argument)? {
            Some(entity) => assembler.share(&declarator.name, entity, &mut process)?,
            None if !ty.is_plain() => {
                return Err(Diagnostic::error("this must be a clock or a channel").at(argument.span));
            }
            None => assembler.define(declarator, &ty, &argument.datum, argument.span, Some(&mut process))?,
        }
    }
    template.declarations.iter().try_for_each(|declaration| assembler.declare(declaration, Some(&mut process)))?;
    graph.assemble(assembler, &process)?;
    Ok(process)
}
