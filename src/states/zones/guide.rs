//! How far a control state seems to be from the goal, and which actions lead there.
//!
//! As in the planner FF of Hoffmann and Nebel (2001), a cell is taken to keep every code that it has had, and time is
//! ignored. The distance is the length of a plan for that easier problem.

use std::collections::VecDeque;

use super::program::{Cell, Code, Fact, Guard, Program, Question, Term};
use super::usage::Usage;

const FAR: u32 = 1 << 20;

/// A fact's number. Facts of one cell have consecutive ones.
type Node = usize;

struct Rule {
    action: u32,
    given: Vec<Node>,
    gives: std::ops::Range<Node>,
}

pub struct Guide {
    /// By cell, the node of its least code, that code, and the number of codes. It has none if nothing needs it.
    cells: Vec<(Node, i64, usize)>,
    rules: Vec<Rule>,
    /// By node, the rules that need it.
    users: Vec<Vec<usize>>,
    goal: Vec<Code>,
    /// By node, the rounds that it takes and the rule that gives it first.
    reached: Vec<(u32, usize)>,
    lacking: Vec<usize>,
    /// By action: whether the plan has it, and whether it starts with it.
    planned: Vec<Option<bool>>,
}

impl Guide {
    pub fn new(program: &Program, usage: &Usage) -> Guide {
        let (mut cells, mut count) = (vec![(0, 0, 0); program.layout.data.len()], 0);
        for cell in usage.achievers.iter().flat_map(|it| it.given.iter().map(|fact| fact.0).chain([it.cell])) {
            if cells[cell.0].2 == 0 {
                let (low, high) = program.layout.codes(cell);
                cells[cell.0] = (count, low, (high - low + 1) as usize);
                count += cells[cell.0].2;
            }
        }
        let (Question::Plain(goal) | Question::ByDeadlock(goal, _) | Question::Number(goal, _)) = &program.questions[0];
        let (goal, planned) = (goal.to_vec(), vec![None; program.actions.len()]);
        let mut guide = Guide {
            cells,
            rules: Vec::new(),
            users: vec![Vec::new(); count],
            goal,
            reached: Vec::new(),
            lacking: Vec::new(),
            planned,
        };
        for achiever in &usage.achievers {
            let (first, _, count) = guide.cells[achiever.cell.0];
            let gives = achiever
                .to
                .map_or(Some(first..first + count), |code| guide.node((achiever.cell, code)).map(|it| it..it + 1));
            let given: Option<Vec<Node>> = achiever.given.iter().map(|fact| guide.node(*fact)).collect();
            if let Some((mut given, gives)) = given.zip(gives) {
                given.sort_unstable();
                given.dedup();
                given.iter().for_each(|node| guide.users[*node].push(guide.rules.len()));
                guide.rules.push(Rule { action: achiever.action, given, gives });
            }
        }
        guide
    }

    fn node(&self, (cell, code): Fact) -> Option<Node> {
        let (first, low, count) = *self.cells.get(cell.0)?;
        Some(code.wrapping_sub(low) as usize).filter(|nth| *nth < count).map(|nth| first + nth)
    }

    /// The work of one [`Guide::distance`].
    pub fn weight(&self) -> u64 {
        1 + (self.rules.len() + self.users.len()) as u64 / 5
    }

    /// Whether the last plan starts with this action.
    pub fn is_helpful(&self, action: u32) -> bool {
        self.planned[action as usize] == Some(true)
    }

    pub fn distance(&mut self, cells: &[i64]) -> u32 {
        self.spread(cells);
        let mut open = Vec::new();
        let guards =
            self.goal.iter().filter_map(|code| if let Code::Require(guard) = code { Some(guard) } else { None });
        let rounds = guards.map(|guard| self.cost(guard, cells, &mut open)).fold(0, both);
        self.planned.fill(None);
        let mut length = 0;
        while let Some(node) = open.pop() {
            let (round @ 1..FAR, rule) = self.reached[node] else { continue };
            self.reached[node].0 = 0;
            let planned = &mut self.planned[self.rules[rule].action as usize];
            length += u32::from(planned.is_none());
            *planned = Some(round == 1 || *planned == Some(true));
            open.extend(&self.rules[rule].given);
        }
        if rounds >= FAR { FAR } else { length }
    }

    fn spread(&mut self, cells: &[i64]) {
        self.reached.clear();
        self.reached.resize(self.users.len(), (FAR, 0));
        self.lacking.clear();
        self.lacking.extend(self.rules.iter().map(|rule| rule.given.len()));
        let mut open =
            VecDeque::from_iter((0..self.cells.len()).filter_map(|cell| self.node((Cell(cell), cells[cell]))));
        open.iter().for_each(|node| self.reached[*node].0 = 0);
        let (mut ready, mut round) = (Vec::from_iter((0..self.rules.len()).filter(|it| self.lacking[*it] == 0)), 0);
        loop {
            for rule in ready.drain(..) {
                for node in self.rules[rule].gives.clone() {
                    if self.reached[node].0 == FAR {
                        self.reached[node] = (round + 1, rule);
                        open.push_back(node);
                    }
                }
            }
            let Some(node) = open.pop_front() else { return };
            round = self.reached[node].0;
            for rule in &self.users[node] {
                self.lacking[*rule] -= 1;
                ready.extend((self.lacking[*rule] == 0).then_some(*rule));
            }
        }
    }

    /// The rounds that `guard` takes in all. `needed` gets the facts of the cheapest way.
    fn cost(&self, guard: &Guard, cells: &[i64], needed: &mut Vec<Node>) -> u32 {
        match guard {
            Guard::Data(term) => self.truth(term, true, cells, needed),
            Guard::All(parts) => parts.iter().map(|part| self.cost(part, cells, needed)).fold(0, both),
            Guard::Any(cases) => cheapest(cases, needed, |case, needed| self.cost(case, cells, needed)),
            Guard::If(condition, ways) => {
                cheapest(&[(&ways[0], true), (&ways[1], false)], needed, |(way, truth), needed| {
                    both(self.truth(condition, *truth, cells, needed), self.cost(way, cells, needed))
                })
            }
            _ => 0,
        }
    }

    fn truth(&self, term: &Term, truth: bool, cells: &[i64], needed: &mut Vec<Node>) -> u32 {
        match term {
            Term::Not(inner) => self.truth(inner, !truth, cells, needed),
            Term::Is(cell, code) if truth => match self.node((*cell, *code)) {
                Some(node) => {
                    needed.push(node);
                    self.reached[node].0
                }
                None => u32::from(cells[cell.0] != *code),
            },
            Term::Is(cell, code) => u32::from(cells[cell.0] == *code),
            Term::And(parts) | Term::Or(parts) if matches!(term, Term::And(_)) == truth => {
                parts.iter().map(|part| self.truth(part, truth, cells, needed)).fold(0, both)
            }
            Term::And(parts) | Term::Or(parts) => {
                cheapest(parts, needed, |part, needed| self.truth(part, truth, cells, needed))
            }
            _ => 0,
        }
    }
}

fn cheapest<T>(cases: &[T], needed: &mut Vec<Node>, cost: impl Fn(&T, &mut Vec<Node>) -> u32) -> u32 {
    let (start, mut least) = (needed.len(), FAR);
    for case in cases {
        let end = needed.len();
        let own = cost(case, needed);
        if own < least {
            drop(needed.drain(start..end))
        } else {
            needed.truncate(end)
        }
        least = least.min(own);
    }
    least
}

fn both(first: u32, second: u32) -> u32 {
    (first + second).min(FAR)
}
