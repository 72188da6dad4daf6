//! From queries to goals.

use crate::logic::Expr;
use crate::model::import::{Translated, Translator};
use crate::model::{Assertion, AssertionKind, Liveness, Measure, deadlock};
use crate::source::{Diagnostic, Severity, limits};
use crate::syntax::uppaal::{Query, Question};

/// `q1`, `q2` and so on. A query with an error costs the others nothing.
pub fn stated_goals(translator: &mut Translator, queries: &[Query]) -> Vec<Assertion> {
    let mut goals = Vec::new();
    for (number, query) in (1..).zip(queries) {
        let name = format!("q{number}");
        goals.extend(goals_of(translator, &name, query).unwrap_or_else(|error| {
            let kind = AssertionKind::Unsupported(format!("the query cannot be read: {}", error.message));
            let warning =
                Diagnostic { severity: Severity::Warning, ..error }.note(format!("so `{name}` is not answered"));
            translator.warnings.extend((translator.warnings.len() < limits::WARNINGS).then_some(warning));
            vec![Assertion::whole(&name, kind, Expr::bool(true), query.span)]
        }));
    }
    goals
}

/// One goal, except that `sup` and `inf` have one for each term: `name`, `name_2` and so on.
pub fn goals_of(translator: &mut Translator, name: &str, query: &Query) -> Translated<Vec<Assertion>> {
    let question = query.question.as_ref().map_err(Diagnostic::clone)?;
    translator.warnings.extend(query.warnings.iter().cloned());
    let named = |(number, (kind, formula))| {
        let name = if number == 1 { name.to_owned() } else { format!("{name}_{number}") };
        Assertion::whole(&name, kind, formula, query.span)
    };
    Ok((1..).zip(meanings(translator, question)?).map(named).collect())
}

fn meanings(translator: &mut Translator, question: &Question) -> Translated<Vec<(AssertionKind, Expr)>> {
    let unsupported = |reason: &str| (AssertionKind::Unsupported(reason.to_owned()), Expr::bool(true));
    let unless_deadlock = |formulas: &[&Expr], meaning| match formulas.iter().any(|it| it.mentions(&deadlock())) {
        true => unsupported("`deadlock` has a meaning only under `A[]` and `E<>`"),
        false => meaning,
    };
    let liveness = |liveness: Liveness| {
        let formulas = match &liveness {
            Liveness::Inevitable(only) | Liveness::Sustainable(only) => [only, only],
            Liveness::LeadsTo(trigger, response) | Liveness::Response(trigger, response) => [trigger, response],
        };
        unless_deadlock(&formulas, (AssertionKind::Liveness(Box::new(liveness.clone())), Expr::bool(true)))
    };
    Ok(vec![match question {
        Question::Unsupported(reason) => unsupported(reason),
        Question::Always(it) => (AssertionKind::Invariant, translator.query_formula(it)?),
        Question::Possibly(it) => (AssertionKind::Reachable, translator.query_formula(it)?.negated()),
        Question::Inevitably(it) => liveness(Liveness::Inevitable(translator.query_formula(it)?)),
        Question::Lastingly(it) => liveness(Liveness::Sustainable(translator.query_formula(it)?)),
        Question::LeadsTo(trigger, response) => {
            liveness(Liveness::LeadsTo(translator.query_formula(trigger)?, translator.query_formula(response)?))
        }
        Question::Extremum { extreme, when, terms } => {
            let when = when.as_ref().map_or(Ok(Expr::bool(true)), |it| translator.query_formula(it))?;
            let mut meanings = Vec::new();
            for written in terms {
                translator.spend(when.size(), written.span)?;
                let (term, is_safe) = translator.query_term(written)?;
                let when = Expr::and([when.clone(), is_safe]);
                let measure = Measure { extreme: *extreme, term, when: when.clone(), monitor: None };
                meanings.push(unless_deadlock(&[&when], (AssertionKind::Bound(Box::new(measure)), when.negated())));
            }
            return Ok(meanings);
        }
    }])
}
