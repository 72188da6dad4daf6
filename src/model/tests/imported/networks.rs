//! Random networks, written in each language. All must have the steps of the reference.

use fastrand::Rng;

use super::reference::{Atom, CHANNELS, Edge, Net, Process, Tool, Update};
use super::stepper::Stepper;
use crate::syntax::ast::Urgency;

fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, text: impl FnMut(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(text)).join(separator)
}

/// There is always one conjunct.
fn formula(atoms: &[Atom]) -> String {
    let atom = |it: &Atom| format!("{} {} {} && ", it.variable, if it.is_upper { "<=" } else { ">=" }, it.bound);
    joined(atoms, "", atom) + "0 <= 1"
}

fn updates(edge: &Edge, becomes: &str, separator: &str) -> String {
    let update =
        |it: &Update| format!("{} {becomes} {} + {}{separator} ", it.target, it.source.unwrap_or("0"), it.offset);
    joined(&edge.updates, "", update) + &format!("u {becomes} u")
}

fn sync(edge: &Edge) -> Option<String> {
    edge.channel.map(|channel| format!("{}{}", CHANNELS[channel], if edge.is_output { '!' } else { '?' }))
}

fn uppaal_globals(net: &Net) -> String {
    let names = CHANNELS.into_iter().chain(["default"]).zip(net.levels);
    let levels = [0, 1].map(|level| joined(names.clone().filter(|it| it.1 == level), ", ", |it| it.0.to_owned()));
    "int[0,3] u, v; clock x0, x1, x2; chan c0, c1; urgent chan c2; broadcast chan b0, b1; urgent broadcast chan b2;"
        .to_owned()
        + &format!("\nchan priority {};\n", joined(levels.iter().filter(|it| !it.is_empty()), " < ", String::clone))
}

fn system_line(net: &Net) -> String {
    let sign = |nth: usize| if net.processes[nth].level > net.processes[nth - 1].level { " <" } else { "," };
    format!("system P0{} P1{} P2;", sign(1), sign(2))
}

fn xta(net: &Net) -> String {
    let process = |(nth, process): (usize, &Process)| {
        let locations = || process.locations.iter().enumerate();
        let marks = joined(locations(), "", |(nth, (urgency, _))| match urgency {
            Urgency::Ordinary => String::new(),
            Urgency::Urgent => format!("urgent L{nth}; "),
            Urgency::Committed => format!("commit L{nth}; "),
        });
        let edges = joined(&process.edges, ",\n", |it| {
            let sync = sync(it).map_or(String::new(), |sync| format!("sync {sync};"));
            format!(
                "L{} -> L{} {{ guard {}; {sync} assign {}; }}",
                it.source,
                it.target,
                formula(&it.guard),
                updates(it, "=", ",")
            )
        });
        let states = joined(locations(), ", ", |(nth, (_, invariant))| format!("L{nth} {{ {} }}", formula(invariant)));
        format!("process P{nth}() {{ state {states}; {marks}init L0; trans\n{edges}; }}\n")
    };
    uppaal_globals(net) + &joined(net.processes.iter().enumerate(), "", process) + &system_line(net)
}

fn xml(net: &Net) -> String {
    let escaped = |text: String| text.replace('&', "&amp;").replace('<', "&lt;");
    let label = |kind: &str, text: String| format!("<label kind='{kind}'>{}</label>", escaped(text));
    let template = |(nth, process): (usize, &Process)| {
        let locations = joined(process.locations.iter().enumerate(), "\n", |(nth, (urgency, invariant))| {
            let mark = ["", "<urgent/>", "<committed/>"][*urgency as usize];
            format!("<location id='id{nth}'>{}{mark}</location>", label("invariant", formula(invariant)))
        });
        let edges = joined(&process.edges, "\n", |it| {
            let labels = label("assignment", updates(it, ":=", ","))
                + &label("guard", formula(&it.guard))
                + &label("synchronisation", sync(it).unwrap_or_default());
            format!("<transition><source ref='id{}'/><target ref='id{}'/>{labels}</transition>", it.source, it.target)
        });
        format!("<template><name>P{nth}</name>{locations}<init ref='id0'/>{edges}</template>")
    };
    let templates = joined(net.processes.iter().enumerate(), "\n", template);
    format!(
        "<nta><declaration><![CDATA[{}]]></declaration>{templates}<system>{}</system></nta>",
        uppaal_globals(net),
        escaped(system_line(net))
    )
}

fn dta(net: &Net) -> String {
    let automaton = |(nth, process): (usize, &Process)| {
        let locations = joined(process.locations.iter().enumerate(), "\n", |(nth, (urgency, invariant))| {
            format!("location L{nth} {} while {}", ["", "urgent", "committed"][*urgency as usize], formula(invariant))
        });
        let actions = joined(&process.edges, "\n", |it| {
            let deadline = if it.channel.is_some_and(|it| it % 3 == 2) { "prec" } else { "false" };
            let heading =
                format!("action {} from L{} to L{}", sync(it).unwrap_or("step".to_owned()), it.source, it.target);
            format!(
                "{heading} {{ prec: {}  deadline: {deadline}  do: {} }}",
                formula(&it.guard),
                updates(it, ":=", ";")
            )
        });
        format!("automaton P{nth} {{\n{locations}\n{actions}\n}}\n")
    };
    "var u, v: 0..3 = 0  var x0, x1, x2: clock  broadcast b0, b1, b2\n".to_owned()
        + &joined(net.processes.iter().enumerate(), "", automaton)
}

fn tck(net: &Net) -> String {
    let mut text = "system:random\nevent:e0\nevent:e1\nevent:e2\nevent:e3\nint:1:0:3:0:u\nint:1:0:3:0:v\n".to_owned();
    text += &joined(0..3, "", |nth| format!("clock:1:x{nth}\nprocess:P{nth}\n"));
    for (nth, process) in net.processes.iter().enumerate() {
        text += &joined(process.locations.iter().enumerate(), "", |(place, (urgency, invariant))| {
            let marks =
                [if place == 0 { "initial::" } else { "" }, ["", "urgent: :", "committed::"][*urgency as usize]]
                    .concat();
            format!("location:P{nth}:L{place}{{{marks}invariant: {}}}\n", formula(invariant))
        });
        text += &joined(&process.edges, "", |it| {
            let guard =
                if it.guard.is_empty() { String::new() } else { format!("provided: {} : ", formula(&it.guard)) };
            format!(
                "edge:P{nth}:L{}:L{}:e{}{{{guard}do: {}}}\n",
                it.source,
                it.target,
                it.channel.unwrap_or(3),
                updates(it, "=", ";")
            )
        });
    }
    text + &joined(&net.syncs, "\n", |line| {
        "sync".to_owned()
            + &joined(line, "", |it| format!(":P{}@e{}{}", it.process, it.event, if it.is_weak { "?" } else { "" }))
    })
}

type Language = (&'static str, fn(&Net) -> String);

fn compare(tool: Tool, has_priorities: bool, languages: &[Language]) {
    let mut steps = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let net = Net::random(rng, tool, has_priorities);
        for (name, write) in languages {
            let text = write(&net);
            let stepper = Stepper::of(name, &text);
            let mut state = stepper.start();
            for _ in 0..30 {
                let moves = net.moves(&state);
                assert_eq!(stepper.moves(&state), moves, "from {state:?} in\n{text}");
                steps += moves.next.len();
                let next = Vec::from_iter(moves.next.into_iter().chain(moves.can_wait.then(|| Net::later(&state))));
                state = rng.choice(next).unwrap_or_else(|| stepper.start());
            }
        }
    }
    assert!(steps > 2_000, "only {steps} steps");
}

#[test]
fn uppaal_networks_have_the_steps_of_the_same_in_our_language() {
    compare(Tool::Uppaal, false, &[("random.xta", xta), ("random.xml", xml), ("random.dta", dta)]);
}

#[test]
fn a_step_gives_way_to_one_of_a_higher_priority() {
    compare(Tool::Uppaal, true, &[("random.xta", xta)]);
}

#[test]
fn sync_lines_move_their_participants_in_order() {
    compare(Tool::TChecker, false, &[("random.tck", tck)]);
}
