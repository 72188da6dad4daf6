//! `chan priority`

use crate::model::import::{Assembler, Datum, Translated};
use crate::model::{Channel, Level};
use crate::source::{Diagnostic, Span};
use crate::syntax::code::Operand;

pub fn rank_channels(assembler: &mut Assembler, levels: &[Vec<Option<Operand>>], span: Span) -> Translated<()> {
    let Assembler { translator, network, .. } = assembler;
    let priorities = &mut network.priorities;
    if !priorities.channels.is_empty() {
        return Err(Diagnostic::error("a model has one `chan priority`").at(span));
    }
    let mut defaults = 0;
    for (level, entry) in (0..).map(Level).zip(levels).flat_map(|(level, all)| all.iter().map(move |it| (level, it))) {
        let Some(expression) = entry else {
            (priorities.default, defaults) = (level, defaults + 1);
            continue;
        };
        translator.spend(priorities.channels.len() as u64, expression.span)?;
        let error = match translator.statically(|it| it.value(expression))? {
            Datum::Channel(it) if !it.channel.is_fixed() => "the index of this must be a constant",
            Datum::Channel(it) if priorities.channels.iter().any(|(known, _)| overlap(known, &it.channel)) => {
                "this channel has a priority already"
            }
            Datum::Channel(it) => {
                priorities.channels.push((it.channel, level));
                continue;
            }
            _ => "this is no channel",
        };
        return Err(Diagnostic::error(error).at(expression.span));
    }
    match defaults {
        0 => translator.warnings.push(
            Diagnostic::warning("`default` is not listed, so all other steps share the lowest of these levels")
                .at(span),
        ),
        1 => {}
        _ => return Err(Diagnostic::error("`default` is listed twice").at(span)),
    }
    Ok(())
}

fn overlap(a: &Channel, b: &Channel) -> bool {
    a.label == b.label && a.indices.iter().zip(&b.indices).all(|(a, b)| a == b)
}
