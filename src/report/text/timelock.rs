//! What `dta timelock` found, and the warning that `dta prove` gives when time stops.

use super::loops;
use super::run::relevance::{due, has_come, holding_time_back};
use std::collections::BTreeSet;

use serde_json::{Value as Json, json};

use super::run::timeline;
use super::words::{count, join, list, names, quote, sentence, shorten};
use super::{Cell, Detail, Document, Table, Tone};
use crate::logic::Rational;
use crate::model::{Fts, Model, TimeKind, TransitionId};
use crate::report::json;
use crate::rule::progress::{Argument, Check, Exclusion, Grounds, Ranking, Reason};
use crate::source::{Diagnostic, Span};
use crate::timelock::{Finding, Findings, Witness};

/// The text lists this many actions, reasons and lemmas. `--json` has them all.
const MOST_LISTED: usize = 8;
const LONGEST_LEMMA: usize = 300;

#[derive(Clone, Copy)]
pub struct Timelocks<'a> {
    pub model: &'a Model,
    pub fts: &'a Fts,
}

fn verdict(finding: &Finding) -> &'static str {
    match finding {
        Finding::Absent(_) => "absent",
        Finding::Found(_) => "found",
        Finding::Unknown(_) => "unknown",
    }
}

impl<'a> Timelocks<'a> {
    /// In full detail, each absence lists the steps of its argument.
    pub fn document(self, Findings { checks: findings, unsafe_edges }: &Findings, detail: Detail) -> Document {
        let mut document = Document::default();
        let deciding = || findings.iter().filter(|(check, _)| check.stops_time()).map(|(_, finding)| finding);
        let stops =
            deciding().filter_map(|finding| if let Finding::Found(it) = finding { Some(self.end(it)) } else { None });
        match stops.min() {
            Some(time) => document.heading(format!("Time can stop, at T={time}."), Tone::Bad),
            None if deciding().all(|it| matches!(it, Finding::Absent(_))) => {
                document.heading("Time cannot stop.", Tone::Good)
            }
            None => document.heading("It is not known whether time can stop.", Tone::Doubtful),
        };
        if self.fts.time_kind() == TimeKind::Dense {
            document.paragraph("Time is dense.");
        }
        loops::tell(&mut document, &self.model.network, unsafe_edges, detail);
        let in_a_timelock = matches!(findings[&Check::ZenoTimelock], Finding::Found(_));
        for (&check, finding) in findings {
            let tone = match finding {
                Finding::Absent(_) => Tone::Good,
                Finding::Found(_) if check.stops_time() => Tone::Bad,
                Finding::Found(_) | Finding::Unknown(_) => Tone::Doubtful,
            };
            document.subheading(format!("{}: {}", check.name(), verdict(finding)), tone);
            match finding {
                Finding::Found(_) if check == Check::ZenoRun && in_a_timelock => {
                    document.paragraph("The run of the Zeno-timelock is one.")
                }
                Finding::Found(witness) => self.tell(check, witness, document.paragraph(self.story(check, witness))),
                Finding::Absent(absence) => {
                    document.paragraph(self.rests_on(check, absence.grounds()));
                    if detail == Detail::Full { self.detail(absence.grounds(), &mut document) } else { &mut document }
                }
                Finding::Unknown(why) => document.paragraph(sentence(why)),
            };
        }
        document
    }

    /// The value of `checks`.
    pub fn json(self, findings: &Findings) -> Json {
        let check = |(&check, finding): (&Check, &Finding)| {
            let mut fields = json!({ "verdict": verdict(finding), "trace": [] });
            match finding {
                Finding::Found(witness) => {
                    fields["trace"] = json::trace(self.fts, &witness.run);
                    if !witness.cycle.is_empty() {
                        fields["loop"] = self.named(&witness.cycle).collect();
                    }
                    fields["reason"] = json!(self.story(check, witness));
                }
                Finding::Absent(absence) => {
                    let grounds = absence.grounds();
                    fields["reason"] = json!(self.rests_on(check, grounds));
                    let step = |(id, reason): &(_, _)| json!({ "transition": self.fts.transition(*id).name, "reason": why(reason) });
                    fields["set_aside"] = grounds.set_aside.iter().map(step).collect();
                    fields["assertions"] = json!(grounds.assertions);
                    fields["lemmas"] = json!(lemmas_of(grounds));
                }
                Finding::Unknown(why) => fields["reason"] = json!(sentence(why)),
            }
            (check.name(), fields)
        };
        findings.checks.iter().map(check).collect()
    }

    pub fn warning(self, check: Check, witness: &Witness) -> Diagnostic {
        let message = format!("time can stop at T={}, and a goal may hold for that reason alone", self.end(witness));
        let warning = Diagnostic { labels: self.causes(witness), ..Diagnostic::warning(message) };
        warning.note(self.story(check, witness)).note("`dta timelock` shows a run that stops")
    }

    fn end(self, witness: &Witness) -> Rational {
        self.fts.time_in(witness.run.last_state())
    }

    fn named(self, ids: &[TransitionId]) -> impl Iterator<Item = &'a str> {
        ids.iter().map(move |id| self.fts.transition(*id).name.as_str())
    }

    fn quoted(self, ids: &[TransitionId]) -> String {
        list(self.named(ids).map(|name| format!("`{name}`")), MOST_LISTED)
    }

    fn story(self, check: Check, witness: &Witness) -> String {
        let (time, cycle) = (self.end(witness), self.quoted(&witness.cycle));
        let is_dense = self.fts.time_kind() == TimeKind::Dense;
        match check {
            Check::TimeActionlock if is_dense => {
                format!("From T={time} on, no action can be taken, and time cannot get beyond a bound.")
            }
            Check::ZenoTimelock if is_dense => {
                format!("From T={time} on, time cannot diverge, while {cycle} can repeat for ever.")
            }
            Check::ZenoRun if is_dense => format!("From T={time} on, {cycle} can repeat for ever in bounded time."),
            Check::TimeActionlock => format!("At T={time} time cannot pass, and no action can be taken."),
            Check::ZenoTimelock => format!("From T={time} on, time never passes, while {cycle} can repeat for ever."),
            Check::ZenoRun => format!("At T={time}, {cycle} can repeat for ever without a tick."),
            Check::Deadlock => format!("From T={time} on, time passes but no action is ever enabled."),
        }
    }

    fn tell<'d>(self, check: Check, witness: &Witness, document: &'d mut Document) -> &'d mut Document {
        let causes = if check.stops_time() { self.causes(witness) } else { Vec::new() };
        let due = due(self.fts, witness.run.last_state()).into_iter().filter(|_| check.stops_time());
        let shown: BTreeSet<_> = due.flat_map(|id| self.fts.transition(id).urgent.free_variables()).collect();
        document.gap().timeline(timeline::abridged(self.fts, &witness.run, &shown), &witness.run);
        if causes.is_empty() { document } else { document.gap().excerpt(causes) }
    }

    fn causes(self, witness: &Witness) -> Vec<(Span, String)> {
        let (network, state) = (&self.model.network, witness.run.last_state());
        let mut labels: Vec<(Option<Span>, &str)> = Vec::new();
        for id in due(self.fts, state).into_iter().take(MOST_LISTED) {
            let is_due = self.fts.transition(id).urgent.holds(state) != Ok(false);
            for half in self.fts.transition(id).origins.iter().map(|origin| network.action(*origin)) {
                if has_come(self.fts, &half.deadline.formula, state) {
                    let remark =
                        if is_due { "this deadline holds time back" } else { "any delay would pass this deadline" };
                    labels.push((half.deadline.span, remark));
                }
                if is_due && witness.cycle.is_empty() {
                    labels.push((half.effect.span, "this effect has no next state"));
                }
            }
        }
        let places = holding_time_back(network, self.fts, state).into_iter().take(MOST_LISTED);
        labels.extend(places.map(|(span, _)| (Some(span), "this location holds time back")));
        if labels.is_empty() && self.fts.time_kind() == TimeKind::Dense {
            let current = network.locations().filter(|it| it.is_current.holds(state) == Ok(true));
            let bounds = current.map(|it| &it.invariant).filter(|it| self.fts.varies_with_time(&it.formula));
            labels.extend(bounds.take(MOST_LISTED).map(|it| (it.span, "this location bounds time")));
        }
        if labels.is_empty() {
            let restrictions = network.tick_precondition.iter().chain(&network.assumptions);
            let tick = self.fts.transition(self.fts.tick());
            let timed = restrictions.filter(|clause| !clause.formula.free_variables().is_disjoint(&tick.writes));
            labels.extend(timed.map(|clause| (clause.span, "a tick must respect this")));
        }
        let mut distinct = Vec::new();
        for label in labels.into_iter().filter_map(|(span, remark)| Some((span?, remark.to_owned()))) {
            if !distinct.contains(&label) {
                distinct.push(label);
            }
        }
        distinct
    }

    fn rests_on(self, check: Check, grounds: &Grounds) -> String {
        let states = if matches!(grounds.exclusion, Exclusion::Outright) { "state" } else { "reachable state" };
        let is_dense = self.fts.time_kind() == TimeKind::Dense;
        let argument = match &grounds.argument {
            Argument::Direct if check == Check::Deadlock => {
                format!("In every {states}, an action or a deadline comes after some delay.")
            }
            Argument::Direct if check == Check::ZenoRun => {
                format!("No {states} starts endlessly many actions in bounded time.")
            }
            Argument::Direct if check == Check::ZenoTimelock => {
                format!("From every {states}, time can diverge or a time-actionlock can be reached.")
            }
            Argument::Direct if is_dense => {
                format!("Every {states} allows an action after some delay, or lets time diverge.")
            }
            Argument::StronglyNonZeno => "Every loop is strongly non-Zeno, or needs a partner that is: \
                it sets a clock, and waits for that clock to grow by 1 or more."
                .to_owned(),
            Argument::Direct => format!("Every {states} allows an action or a tick."),
            Argument::NoZenoRun => "It would start a Zeno run, and there is none.".to_owned(),
            Argument::ActionsRunOut => "Without a tick, each action can be taken only finitely often.".to_owned(),
            Argument::Bounded(most) => {
                let is_counted = |id: &TransitionId| {
                    *id != self.fts.tick() && grounds.set_aside.iter().all(|(other, _)| other != id)
                };
                let counted = self.quoted(&self.fts.transition_ids().filter(is_counted).collect::<Vec<_>>());
                let others = if grounds.set_aside.is_empty() { "" } else { ", and finitely many of the other actions" };
                format!(
                    "Between two ticks there can be at most {} of {counted}{others}.",
                    count(*most as usize, "step")
                )
            }
            Argument::DeadlinesRunOut => {
                format!("In every {states}, taking the actions whose deadlines have come soon lets time pass.")
            }
            Argument::WayOut(escapes) => {
                let ways = escapes.iter().map(|path| format!("`{}`", join(self.named(path), "`, then `")));
                let finite = (!grounds.set_aside.is_empty()).then(|| "actions that run out without a tick".to_owned());
                let ways = list(finite.into_iter().chain(ways), MOST_LISTED);
                let ways = if ways.is_empty() { ways } else { format!(", by {ways}") };
                format!("From every {states}, a tick or a time-actionlock can be reached{ways}.")
            }
        };
        let proof = match &grounds.exclusion {
            Exclusion::Outright => None,
            Exclusion::Lemmas(lemmas) if lemmas.is_empty() => Some("The invariance rule proves this.".to_owned()),
            Exclusion::Lemmas(lemmas) => {
                Some(format!("The invariance rule proves this with {}.", count(lemmas.len(), "lemma")))
            }
            Exclusion::Zones(zones) => {
                Some(format!("This rests on the reachable states, in {}.", count(*zones, "zone")))
            }
        };
        let assertions = (!grounds.assertions.is_empty())
            .then(|| format!("The argument may use {}, which the rule has proved.", names(&grounds.assertions)));
        join([argument].into_iter().chain(proof).chain(assertions), " ")
    }

    fn detail<'d>(self, grounds: &Grounds, document: &'d mut Document) -> &'d mut Document {
        let row = |(id, reason): &(_, _)| vec![Cell::plain(&self.fts.transition(*id).name), Cell::plain(why(reason))];
        if !grounds.set_aside.is_empty() {
            let titles = vec!["action", "why it is taken finitely often, once those above it are over"];
            document.gap().table(Table { titles, rows: grounds.set_aside.iter().map(row).collect() });
        }
        let lemmas = lemmas_of(grounds).iter().map(|lemma| shorten(lemma, LONGEST_LEMMA));
        match join(lemmas, "\n") {
            lemmas if lemmas.is_empty() => document,
            lemmas => document.gap().code(lemmas),
        }
    }
}

fn lemmas_of(grounds: &Grounds) -> &[String] {
    if let Exclusion::Lemmas(lemmas) = &grounds.exclusion { lemmas } else { &[] }
}

fn why(reason: &Reason) -> String {
    match reason {
        Reason::Impossible => "it cannot be taken".to_owned(),
        Reason::UsesUp(Ranking::Condition(condition)) => format!("it makes {} false for good", quote(condition)),
        Reason::UsesUp(Ranking::Number(number)) => {
            format!("it lowers {} towards 0, and nothing raises it", quote(number))
        }
        Reason::UsesUp(Ranking::Set(set)) => format!("it shrinks `{set}`, and nothing adds to it"),
        Reason::Leaves(var) => format!("`{var}` never returns to a value that it leaves"),
        Reason::Settles(conditions) => {
            format!(
                "otherwise {} would hold for good, and then it runs out",
                list(conditions.iter().map(quote), MOST_LISTED)
            )
        }
    }
}
