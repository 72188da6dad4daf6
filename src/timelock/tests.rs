//! The four checks on models that each need one argument, and on random networks against their graphs of states.

use std::collections::{BTreeMap, BTreeSet};

use super::{Finding, Witness, analyse, probe};
use crate::budget::Limits;
use crate::model::Fts;
use crate::rule::progress::{Argument, Check};
use crate::testing::models::{load, plain};
use crate::testing::networks::{PlainState, RandomNetwork};

fn findings(text: &str) -> BTreeMap<Check, Finding> {
    let model = load(text);
    analyse(&model, &model.fts(), &Limits::default()).checks
}

/// A letter for each check in order: absent, found or `?`.
#[track_caller]
fn expect(verdicts: &str, text: &str) -> BTreeMap<Check, Finding> {
    let findings = findings(text);
    let letter = |finding: &Finding| match finding {
        Finding::Absent(_) => 'a',
        Finding::Found(_) => 'F',
        Finding::Unknown(_) => '?',
    };
    assert_eq!(findings.values().map(letter).collect::<String>(), verdicts, "{text}\n{findings:#?}");
    findings
}

fn argument(findings: &BTreeMap<Check, Finding>, check: Check) -> &Argument {
    let Finding::Absent(absence) = &findings[&check] else { panic!("{findings:#?}") };
    &absence.grounds().argument
}

#[test]
fn what_runs_out_within_an_instant_is_no_zeno_run() {
    for body in [
        "var n: nat  action drain { prec: n > 0  deadline: prec  eff: n' = n - 1 }",
        "var n, m: nat  action chase { prec: n < m  deadline: prec  eff: n' = n + 1 }",
        "var n: 0..1000000  action fill { eff: n' = n + 1 }",
        "var S: set  action drop { prec: S ~= {}  deadline: prec  eff: ex1 x in S: S' = S \\ {x} }",
        "var n, m: nat  action outer { prec: n > 0  eff: n' = n - 1 & m' >= 0 }  action inner { eff: m' < m }",
        "var a, b: nat  action move { eff: a' = a - 1 & b' = b + 1 }  action back { eff: b' = b - 2 & a' = a + 1 }",
        "var n: nat  var S: set  action scan { prec: n in S  deadline: prec  eff: n' = n + 1 }",
        "var at: {A, B, C} = A  action go { prec: at ~= C  eff: at' = (if at = A then B else C) }",
    ] {
        let findings = expect("aaaF", &format!("automaton P {{ {body} }}"));
        assert_eq!(*argument(&findings, Check::ZenoRun), Argument::ActionsRunOut);
    }
}

#[test]
fn a_parameter_decides_whether_time_can_stop() {
    let model = |limit| {
        format!(
            "param d: nat where d >= {limit}  automaton P {{ var x: clock  action beat {{ prec: x >= d  deadline: prec  eff: x' = 0 }} }}"
        )
    };
    expect("aaaa", &model(1));
    expect("aFFa", &model(0));
}

#[test]
fn a_loop_need_not_repeat_a_state() {
    let spin = |more| {
        format!(
            "automaton P {{ var n, m: nat = 0  var S: set = {{}}  action spin {{ deadline: prec & T = 7  {more} }} }}"
        )
    };
    expect("aFFa", &spin("prec: n >= m  eff: n' = n + 2 & m' = m + 1"));
    expect("aFFa", &spin("eff: n' > n"));
    expect("aFFa", &spin("eff: n' = n + 1 & S' = S union {n}"));
    expect("aaaF", &spin("prec: n ~= 12  eff: n' = n + 1"));
}

#[test]
fn a_way_out_counts_only_where_it_is_really_enabled() {
    let model = |least| {
        format!(
            "automaton P {{ var on: bool = true  var x, y: clock  var armed: bool = false
               action arm {{ prec: ~armed & x >= {least}  deadline: prec & x >= 4  eff: armed' & y' = 0 }}
               action spin {{ prec: armed & on  deadline: prec & x >= 5 }}
               action leave {{ prec: armed & on & y <= 2  eff: ~on' }} }}"
        )
    };
    expect("aaFF", &model(3));
    expect("aFFF", &model(2));
}

#[test]
fn a_way_out_may_be_a_choice_or_lie_behind_a_counter() {
    let choice = "automaton P { var on: bool = true  action spin { prec: on  deadline: prec  eff: on' | ~on' } }";
    assert!(
        matches!(argument(&expect("aaFF", choice), Check::ZenoTimelock), Argument::WayOut(escapes) if escapes.len() == 1)
    );
    let behind = |test| {
        format!(
            "automaton P {{ var on: bool = true  var n: nat = 0
               action spin {{ prec: on  deadline: prec  eff: n' = n + 1 }}  action leave {{ prec: on & {test}  eff: ~on' }} }}"
        )
    };
    expect("aaFF", &behind("n >= 300"));
    expect("aFFF", &behind("n <= 3"));
}

#[test]
fn each_member_of_a_family_finds_its_own_way_out() {
    let model = |exit| {
        format!(
            "automaton P[i in 1..6] {{ var at: {{A, B, C}} = A
               action start {{ prec: at = A  eff: at' = B }}
               action there {{ prec: at = B  deadline: prec  eff: at' = C }}
               action back {{ prec: at = C  deadline: prec  eff: at' = B }}
               action leave {{ prec: at = C & {exit}  eff: at' = A }} }}"
        )
    };
    expect("aaFa", &model("true"));
    expect("aFFa", &model("i ~= 4"));
}

#[test]
fn a_long_way_out_through_choices_stays_a_small_formula() {
    let model = "automaton P { var a: 0..12  var b, c: 0..3  action idle {}
        action go { prec: a > 0  deadline: prec  eff: (a' = a - 1 | a' = a) & (b' = c | b' = b) & (c' = b | c' = 0) } }";
    expect("aaFa", model);
}

#[test]
fn a_loop_from_which_a_time_actionlock_can_be_reached_is_no_zeno_timelock() {
    expect(
        "FaFa",
        "automaton P { var n: 0..1 = 0  action spin { prec: n = 0 }  action count { deadline: true  eff: n' = n + 1 } }",
    );
}

#[test]
fn a_loop_that_no_reachable_state_allows_is_absent() {
    let model = |gap| {
        format!(
            "automaton P {{ var gap: nat = 3  var due: nat = 0
               action beat {{ prec: T = due  deadline: prec  eff: due' = T + gap }}
               action tune {{ prec: T = due & gap = 3  eff: gap' = {gap} }} }}"
        )
    };
    assert!(matches!(argument(&expect("aaaa", &model(2)), Check::ZenoRun), Argument::Bounded(_)));
    expect("aFFa", &model(0));
    let helped = expect("aaaa", &(model(2) + "lemma positive: P.gap > 0"));
    assert_eq!(*argument(&helped, Check::ZenoRun), Argument::ActionsRunOut);
    expect("aFFa", &(model(0) + "lemma untrue: P.gap > 0"));
}

#[test]
fn an_action_that_a_delay_enables_is_no_deadlock() {
    let model = |guard| format!("automaton P {{ var x: clock  action go {{ prec: x > 0 & {guard}  eff: x' = 0 }} }}");
    expect("aaaa", &model("T mod 7 = 3"));
    expect("aaaa", &model("2 * x >= 9"));
    expect("aaaF", &model("x <= 9"));
    expect("aaFa", "var S: set = {}  automaton P { action add { eff: ex2 X: S' = S union X & max X < T } }");
}

/// The states of a random network up to a shift in time, and what the definitions of the checks say of each.
struct Graph {
    ids: BTreeMap<Vec<i64>, usize>,
    tick: Vec<Option<usize>>,
    actions: Vec<Vec<usize>>,
}

impl Graph {
    fn of(network: &RandomNetwork) -> Graph {
        let (mut ids, mut states) = (BTreeMap::new(), Vec::new());
        let mut id_of = |state: PlainState, states: &mut Vec<PlainState>| {
            *ids.entry(network.class_of(&state)).or_insert_with(|| {
                states.push(state);
                states.len() - 1
            })
        };
        network.initial_states().into_iter().for_each(|state| _ = id_of(state, &mut states));
        let (mut tick, mut actions) = (Vec::new(), Vec::new());
        while let Some(state) = states.get(tick.len()) {
            let steps =
                network.steps(state).into_iter().map(|(label, next)| (label == "TICK", id_of(next, &mut states)));
            let (ticks, others): (Vec<_>, Vec<_>) = steps.partition(|(is_tick, _)| *is_tick);
            tick.push(ticks.first().map(|(_, next)| *next));
            actions.push(others.into_iter().map(|(_, next)| next).collect());
        }
        Graph { ids, tick, actions }
    }

    /// Starts with every state in or out, and applies `rule` until nothing changes.
    fn fixpoint(&self, start: bool, rule: impl Fn(usize, &[bool]) -> bool) -> Vec<bool> {
        let mut set = vec![start; self.tick.len()];
        loop {
            let next: Vec<bool> = (0..set.len()).map(|state| rule(state, &set)).collect();
            if std::mem::replace(&mut set, next) == set {
                return set;
            }
        }
    }

    fn can_reach(&self, goal: impl Fn(usize) -> bool) -> Vec<bool> {
        self.fixpoint(false, |at, set| goal(at) || self.actions[at].iter().chain(&self.tick[at]).any(|next| set[*next]))
    }

    fn states_with(&self, check: Check) -> Vec<bool> {
        let is_locked = |at: usize| self.tick[at].is_none() && self.actions[at].is_empty();
        match check {
            Check::TimeActionlock => (0..self.tick.len()).map(is_locked).collect(),
            Check::ZenoRun => self.fixpoint(true, |at, set| self.actions[at].iter().any(|next| set[*next])),
            Check::Deadlock => self
                .fixpoint(true, |at, set| self.actions[at].is_empty() && self.tick[at].is_some_and(|next| set[next])),
            Check::ZenoTimelock => {
                let mut diverges = vec![true; self.tick.len()];
                loop {
                    let fewer = self.can_reach(|at| self.tick[at].is_some_and(|next| diverges[next]));
                    if std::mem::replace(&mut diverges, fewer) == diverges {
                        return diverges.iter().zip(self.can_reach(is_locked)).map(|(a, b)| !a && !b).collect();
                    }
                }
            }
        }
    }

    fn confirm(&self, check: Check, witness: &Witness, network: &RandomNetwork, fts: &Fts) {
        let mut state = plain(&witness.run.initial);
        assert!(network.initial_states().contains(&state));
        let taking = |label: &str, state: &PlainState| {
            Vec::from_iter(network.steps(state).into_iter().filter(|(own, _)| own == label).map(|(_, next)| next))
        };
        for step in &witness.run.steps {
            let label = &fts.transition(step.transition).label;
            (1..step.delay.to_integer()).for_each(|_| state = taking(label, &state).remove(0));
            assert!(taking(label, &state).contains(&plain(&step.state)));
            state = plain(&step.state);
        }
        let end = self.ids[&network.class_of(&state)];
        assert!(self.states_with(check)[end]);
        assert!(!check.stops_time() || !self.can_reach(|at| self.tick[at].is_some())[end]);
        assert_eq!(witness.cycle.is_empty(), matches!(check, Check::TimeActionlock | Check::Deadlock));
        let (mut states, mut rounds) = (BTreeSet::from([state]), BTreeSet::new());
        while rounds.insert(states.clone()) {
            for label in witness.cycle.iter().map(|id| &fts.transition(*id).label) {
                states = states.iter().flat_map(|state| taking(label, state)).collect();
            }
        }
        assert!(!states.is_empty());
    }
}

#[test]
fn on_random_networks_every_finding_is_that_of_the_graph_of_states() {
    let seeds = std::env::var("SEEDS").map_or(120, |count| count.parse().expect("a number"));
    let (mut tally, mut unknown, mut probed) = (BTreeMap::<_, u64>::new(), Vec::new(), [0, 0]);
    for seed in 0..seeds {
        let network = RandomNetwork::new(&mut fastrand::Rng::with_seed(seed));
        let (graph, fts) = (Graph::of(&network), load(&network.to_string()).fts());
        println!("seed {seed}");
        let mut time_stops = false;
        for (check, finding) in findings(&network.to_string()) {
            let is_there = graph.states_with(check).contains(&true);
            time_stops |= is_there && check.stops_time();
            *tally.entry((check, is_there)).or_default() += 1;
            match &finding {
                Finding::Absent(_) => assert!(!is_there, "{check:?}: {finding:?}\n{network}"),
                Finding::Found(witness) => graph.confirm(check, witness, &network, &fts),
                Finding::Unknown(why) => unknown.push(format!("seed {seed}, {check:?}: {why}")),
            }
        }
        let quick = probe(&load(&network.to_string()), &fts, &Limits::default().budget());
        quick.iter().for_each(|(check, witness)| graph.confirm(*check, witness, &network, &fts));
        probed[usize::from(quick.is_some())] += u32::from(time_stops);
    }
    println!("{tally:?} {probed:?} {unknown:#?}");
    assert!(tally.len() == 8 && unknown.len() as u64 <= seeds / 100, "{tally:?} {unknown:#?}");
    assert!(probed[1] > 4 * probed[0], "{probed:?}");
}
