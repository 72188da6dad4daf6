//! A run as a timeline with a lane for each automaton.

use crate::logic::Content;
use crate::logic::contents_of;
use crate::report::text::run::relevance::taking_part;
use std::collections::BTreeSet;

use super::Escaped;
use super::markup::fold_remark;
use crate::logic::{Valuation, Var};
use crate::model::{AutomatonId, Fts, Network, Role};
use crate::report::text::run::timeline::{changed, steps};
use crate::report::text::stages::direction_mark;
use crate::report::text::words::count;
use crate::states::{Run, Step};

/// With more automata than this, those that never move get no lane.
const MOST_IDLE_LANES: usize = 6;
/// In steps, as are the parts of a longer run that stay in view.
const LONGEST_UNFOLDED: usize = 40;
const KEPT_AT_START: usize = 8;
const KEPT_AT_END: usize = 16;

/// An automaton, or `None` for the shared variables.
type Lane = Option<AutomatonId>;

struct Lanes<'a> {
    network: &'a Network,
    fts: &'a Fts,
    lanes: Vec<Lane>,
}

pub(super) fn lanes(network: &Network, fts: &Fts, run: &Run) -> String {
    let origins = run.steps.iter().flat_map(|step| &fts.transition(step.transition).origins);
    let moving: BTreeSet<AutomatonId> = origins.map(|origin| origin.automaton).collect();
    let all = (0..network.automata.len()).map(AutomatonId);
    let shown = all.filter(|id| network.automata.len() <= MOST_IDLE_LANES || moving.contains(id));
    let mut view = Lanes { network, fts, lanes: shown.map(Some).collect() };
    let idle = network.automata.len() - view.lanes.len();
    if view.variables(None).next().is_some() {
        view.lanes.push(None);
    }
    let titles = view.row(|lane| format!("<th>{}</th>", Escaped(view.name(lane))));
    let start = view.row(|lane| format!("<td>{}</td>", view.values(lane, view.variables(lane), &run.initial)));
    let rows: Vec<String> = steps(run).map(|(before, step)| view.step(before, step)).collect();
    let rows = view.bodies(&rows);
    let remark = if idle == 0 {
        String::new()
    } else {
        format!("<p>Left out: {} that would stay empty.</p>", count(idle, "lane"))
    };
    format!(
        r#"<div class="scroll run folded" tabindex="0" role="region" aria-label="Timeline"><table class="lanes">
<thead><tr><th>T</th>{titles}</tr></thead><tbody><tr class="start"><th>{}</th>{start}</tr></tbody>{rows}</table></div>{remark}"#,
        fts.time_in(&run.initial)
    )
}

impl Lanes<'_> {
    fn row(&self, cell: impl Fn(Lane) -> String) -> String {
        self.lanes.iter().copied().map(cell).collect()
    }

    /// A long run has its middle folded, so that its last step is near the verdict.
    fn bodies(&self, rows: &[String]) -> String {
        if rows.len() <= LONGEST_UNFOLDED {
            return format!("<tbody>{}</tbody>", rows.concat());
        }
        let (first, rest) = rows.split_at(KEPT_AT_START);
        let (middle, last) = rest.split_at(rest.len() - KEPT_AT_END);
        format!(
            r#"<tbody>{}<tr class="fold"><th>…</th><td colspan="{}">{}</td></tr></tbody><tbody class="spare">{}</tbody><tbody>{}</tbody>"#,
            first.concat(),
            self.lanes.len().max(1),
            fold_remark(&count(middle.len(), "step")),
            middle.concat(),
            last.concat()
        )
    }

    fn name(&self, lane: Lane) -> &str {
        lane.map_or("shared", |id| &self.network.automaton(id).name)
    }

    fn variables(&self, lane: Lane) -> impl Iterator<Item = &Var> {
        let own = self.network.variables.iter().filter(move |one| one.owner == lane && one.role != Role::Time);
        own.map(|variable| &variable.var)
    }

    fn values<'v>(&self, lane: Lane, vars: impl Iterator<Item = &'v Var>, state: &Valuation) -> String {
        let prefix = format!("{}.", self.name(lane));
        let line = |(var, content): (&Var, Content)| content.stated_of(var).trim_start_matches(&prefix).to_owned();
        contents_of(vars, state).into_iter().map(|it| format!("<div>{}</div>", Escaped(&line(it)))).collect()
    }

    fn step(&self, before: &Valuation, step: &Step) -> String {
        let time = self.fts.time_in(&step.state);
        if step.is_delay() {
            let (span, delay) = (self.lanes.len().max(1), step.delay);
            return format!(r#"<tr class="delay"><th>{time}</th><td colspan="{span}">wait {delay}</td></tr>"#);
        }
        let origins = taking_part(self.network, self.fts.transition(step.transition), before, &step.state);
        let changed: BTreeSet<&Var> = changed(self.fts, before, &step.state).collect();
        let cells = self.row(|lane| {
            let values = self.values(lane, self.variables(lane).filter(|var| changed.contains(var)), &step.state);
            match origins.iter().find(|origin| Some(origin.automaton) == lane) {
                Some(origin) => {
                    let action = self.network.action(*origin);
                    let heading = format!("{}{}", action.channel, direction_mark(action));
                    format!(r#"<td><div class="act"><b>{}</b>{values}</div></td>"#, Escaped(&heading))
                }
                None => format!("<td>{values}</td>"),
            }
        });
        format!("<tr><th>{time}</th>{cells}</tr>\n")
    }
}
