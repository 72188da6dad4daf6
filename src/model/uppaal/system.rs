//! The top level: global declarations, templates, and the system line.

use rustc_hash::FxHashMap;

use super::priorities::rank_channels;
use super::processes::{Recipe, instantiate};
use super::queries::stated_goals;
use crate::logic::Expr;
use crate::model::Level;
use crate::model::import::{Assembler, Bounds, DataType, Datum, Entity, Import, Settings, Translated, Translator};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::ast::Name;
use crate::syntax::code::Access;
use crate::syntax::uppaal::{Document, Item};

/// Uppaal declares these types, and a constant for each of their ends that is not 0.
const PREDEFINED: [(&str, i64, i64); 5] = [
    ("int8", i8::MIN as i64, i8::MAX as i64),
    ("uint8", 0, u8::MAX as i64),
    ("int16", i16::MIN as i64, i16::MAX as i64),
    ("uint16", 0, u16::MAX as i64),
    ("int32", i32::MIN as i64, i32::MAX as i64),
];

type Recipes<'d> = FxHashMap<&'d str, Recipe<'d>>;

pub fn import(document: &Document, settings: Settings) -> Result<Import, Vec<Diagnostic>> {
    let (levels, span) = system_line(document).map_err(|error| vec![error])?;
    let recipes = recipes(document).map_err(|error| vec![error])?;
    let used = levels.iter().flatten().filter_map(|name| recipes.get(name.text.as_str()));
    let mut errors = Vec::new();
    for error in used.filter_map(|recipe| recipe.template.as_ref().err()).flatten() {
        errors.extend((errors.len() < limits::ERRORS && !errors.contains(error)).then(|| error.clone()));
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    assemble(document, levels, span, &recipes, settings).map_err(|error| vec![error])
}

fn system_line(document: &Document) -> Translated<(&[Vec<Name>], Span)> {
    let mut lines = document.items.iter().filter_map(|item| match item {
        Item::System(levels, span) => Some((&levels[..], *span)),
        _ => None,
    });
    match (lines.next(), lines.next()) {
        (Some(only), None) => Ok(only),
        (_, Some((_, second))) => Err(Diagnostic::error("a model has one `system` line").at(second)),
        (None, None) => Err(Diagnostic::error("the model has no `system` line")
            .at(document.end)
            .note("list its processes at the end, as in `system Train, Gate;`")),
    }
}

fn recipes(document: &Document) -> Translated<Recipes<'_>> {
    let (mut recipes, mut places) = (Recipes::default(), FxHashMap::default());
    for item in &document.items {
        let (name, recipe) = match item {
            Item::Template(name, template) => (name, Recipe::of(template)),
            Item::Instantiation(it) => (&it.name, recipe_named(&recipes, &it.template)?.instantiated(it)?),
            _ => continue,
        };
        if let Some(earlier) = places.insert(&name.text, name.span) {
            let error = Diagnostic::error(format!("`{}` is declared twice", name.text));
            return Err(error.label(name.span, "again here").label(earlier, "first here"));
        }
        recipes.insert(&name.text, recipe);
    }
    Ok(recipes)
}

fn recipe_named<'r, 'd>(recipes: &'r Recipes<'d>, name: &Name) -> Translated<&'r Recipe<'d>> {
    let unknown = || Diagnostic::error(format!("unknown template `{}`", name.text)).at(name.span);
    recipes.get(name.text.as_str()).ok_or_else(|| unknown().suggest(&name.text, recipes.keys()))
}

fn assemble(
    document: &Document,
    levels: &[Vec<Name>],
    span: Span,
    recipes: &Recipes,
    settings: Settings,
) -> Translated<Import> {
    let mut assembler = Assembler::new(settings);
    assembler.translator.warnings.clone_from(&document.warnings);
    predefine(&mut assembler.translator, span)?;
    for item in &document.items {
        match item {
            Item::Declaration(declaration) => assembler.declare(declaration, None)?,
            Item::Priorities(levels, span) => rank_channels(&mut assembler, levels, *span)?,
            Item::Template(..) | Item::Instantiation(_) | Item::System(..) => {}
        }
    }
    for (level, names) in (0..).map(Level).zip(levels) {
        for name in names {
            instantiate(&mut assembler, name, recipe_named(recipes, name)?)?;
        }
        let network = &mut assembler.network;
        network.priorities.automata.resize(network.automata.len(), level);
    }
    let mut import = assembler.finish()?;
    import.goals = stated_goals(&mut import.translator, &document.queries);
    Ok(import)
}

/// In a frame of their own, since a model may declare the same names.
fn predefine(translator: &mut Translator, span: Span) -> Translated<()> {
    let names = &mut translator.names;
    for (stem, low, high) in PREDEFINED {
        let ty = Entity::Type(DataType::Integer(Some(Bounds { low, high })));
        names.declare(&Name { text: format!("{stem}_t"), span }, ty)?;
        for (end, value) in [("MIN", low), ("MAX", high)].into_iter().filter(|(_, value)| *value != 0) {
            let constant = Entity::Data(Datum::Number(Expr::int(value)), Access::Constant);
            names.declare(&Name { text: format!("{}_{end}", stem.to_uppercase()), span }, constant)?;
        }
    }
    names.enter(names.view());
    Ok(())
}
