//! Draws networks, and formulas about them.

use fastrand::Rng;

use super::{
    Automaton, Channel, Clock, ClockKind, Edge, Formula, Graph, Half, INTEGER, LARGEST_BOUND, LARGEST_RESET, LOCATIONS,
    Language, Lens, Location, Network, Operator, Sign, Statement, Term, Time, Urgency, Vocabulary,
};

/// Larger graphs would make the tests slow.
const MOST_REGIONS: usize = 2500;
const FEWEST_CONTROL_STATES: usize = 4;

pub struct Dice {
    pub rng: Rng,
    vocabulary: Vocabulary,
    /// Whether terms may fault. They do only where the manuals leave no doubt about what is attempted.
    is_risky: bool,
    /// Whether most loops set a clock and wait for it, so that there may be no Zeno run.
    is_paced: bool,
}

fn pair(operator: Operator, a: Term, b: Term) -> Term {
    Term::Binary(operator, Box::new([a, b]))
}

impl Dice {
    /// A network that does something, and the dice for its goals.
    pub fn network(seed: u64, language: Language, time: Time) -> (Network, Dice) {
        let mut rng = Rng::with_seed(seed);
        loop {
            let mut dice = Dice::new(rng.fork(), language, time);
            let mut automata = Vec::from_iter((0..dice.vocabulary.automata).map(|nth| dice.automaton(nth)));
            for nth in (0..LOCATIONS).filter(|_| dice.vocabulary.is_family) {
                let urgency = automata[0].locations[nth].urgency;
                automata.iter_mut().for_each(|it| it.locations[nth].urgency = urgency);
            }
            let network = Network { vocabulary: dice.vocabulary.clone(), automata };
            let regions = Graph::of(Lens::of(&network), MOST_REGIONS).map(|it| it.regions).unwrap_or_default();
            let controls = std::collections::BTreeSet::from_iter(regions.iter().map(|it| (it.at, it.variables[1])));
            if controls.len() >= FEWEST_CONTROL_STATES && regions.len() > 4 * FEWEST_CONTROL_STATES {
                return (network, Dice { is_risky: language == Language::Dta, ..dice });
            }
        }
    }

    fn new(mut rng: Rng, language: Language, time: Time) -> Dice {
        let is_ours = language == Language::Dta;
        let kind = |(nth, draw): (usize, u8)| match draw {
            0 | 1 if is_ours => ClockKind::Stamp,
            2 if is_ours && nth == 2 => ClockKind::Now,
            _ => ClockKind::Clock,
        };
        let clocks = Vec::from_iter((0..[1, 2, 2, 3, 3][rng.usize(..5)]).map(|nth| kind((nth, rng.u8(..7)))));
        let vocabulary = Vocabulary {
            language,
            time,
            automata: [1, 2, 2, 3][rng.usize(..4)],
            has_differences: clocks.len() > 1 && rng.u8(..3) == 0,
            has_clock_array: clocks.starts_with(&[ClockKind::Clock; 2]) && rng.u8(..3) == 0,
            has_array: rng.u8(..3) == 0,
            has_queue: is_ours && rng.u8(..4) == 0,
            has_integer: is_ours && rng.u8(..5) == 0,
            has_parameter: is_ours && rng.u8(..6) == 0,
            period: if is_ours && time == Time::Discrete && rng.u8(..5) == 0 { rng.i64(2..5) } else { 0 },
            has_matrix: rng.u8(..3) == 0,
            is_family: is_ours && rng.u8(..4) == 0,
            has_signals: is_ours && rng.u8(..3) == 0,
            clocks,
        };
        Dice { is_paced: rng.u8(..4) == 0, rng, vocabulary, is_risky: false }
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn is_ours(&self) -> bool {
        self.vocabulary.language == Language::Dta
    }

    fn variable(&mut self) -> Term {
        Term::Variable(self.rng.usize(..2 + usize::from(self.vocabulary.has_parameter)))
    }

    fn index(&mut self) -> Term {
        match self.rng.u8(..3) {
            0 => Term::Number(self.rng.i64(0..2)),
            1 if self.is_risky => self.variable(),
            _ => pair(Operator::Min, self.variable(), Term::Number(1)),
        }
    }

    /// Its value is in 0..2.
    fn small(&mut self) -> Term {
        let Vocabulary { has_array, has_queue, .. } = self.vocabulary;
        match self.rng.u8(..14) {
            0..=2 if has_array => Term::Element(Box::new(self.index())),
            3 if has_array => Term::Count(Box::new(self.variable())),
            4 | 5 if has_queue => Term::Length,
            6 if has_queue && self.is_risky => Term::Head,
            7 if has_queue && self.is_risky => Term::Queued(Box::new(self.index())),
            10 if has_queue => Term::CountQueued(self.rng.usize(..2)),
            8 => pair([Operator::Gap, Operator::Max][self.rng.usize(..2)], self.variable(), self.variable()),
            9 => {
                let condition = Formula::Data(self.variable(), self.sign(), Term::Number(1));
                Term::If(Box::new(condition), Box::new([self.small(), Term::Number(self.rng.i64(0..3))]))
            }
            _ => self.variable(),
        }
    }

    /// One that never faults.
    pub fn sound_term(&mut self) -> Term {
        let was_risky = std::mem::replace(&mut self.is_risky, false);
        let term = self.term();
        self.is_risky = was_risky;
        term
    }

    fn term(&mut self) -> Term {
        match self.rng.u8(..10) {
            0..=2 if self.vocabulary.has_integer => Term::Variable(INTEGER),
            3 if self.vocabulary.has_array => Term::Sum,
            4 => pair([Operator::Add, Operator::Sub][self.rng.usize(..2)], self.small(), self.small()),
            5 if self.one_in(2) => pair(Operator::Times, self.variable(), self.variable()),
            _ => self.small(),
        }
    }

    fn sign(&mut self) -> Sign {
        [Sign::Lt, Sign::Le, Sign::Eq, Sign::Ge, Sign::Gt, Sign::Ne][self.rng.usize(..6)]
    }

    fn data(&mut self) -> Formula {
        if self.vocabulary.has_queue && self.one_in(5) {
            let nth = self.rng.usize(..2);
            return if self.rng.bool() { Formula::AllQueued(self.sign(), nth) } else { Formula::IsQueued(nth) };
        }
        let other = if self.one_in(4) { self.small() } else { Term::Number(self.rng.i64(0..3)) };
        Formula::Data(self.term(), self.sign(), other)
    }

    /// Automata tend to use a clock of their own.
    pub fn clock_number(&mut self, owner: Option<usize>) -> usize {
        let count = self.vocabulary.clocks.len();
        owner.filter(|_| !self.one_in(3)).map_or_else(|| self.rng.usize(..count), |it| it % count)
    }

    fn clock(&mut self, owner: Option<usize>) -> Clock {
        match self.vocabulary.has_clock_array && self.one_in(3) {
            true => Clock::Indexed(self.index()),
            false => Clock::Fixed(self.clock_number(owner)),
        }
    }

    fn bound(&mut self, least: i64) -> Term {
        match self.rng.u8(..12) {
            0 => self.small(),
            1 | 2 => pair(Operator::Add, self.small(), Term::Number(1)),
            3 if self.vocabulary.has_integer => Term::Variable(INTEGER),
            _ => Term::Number(self.rng.i64(least..=LARGEST_BOUND)),
        }
    }

    fn timing(&mut self, owner: Option<usize>, signs: &[Sign]) -> Formula {
        let sign = signs[self.rng.usize(..signs.len())];
        if self.vocabulary.period > 0 && self.one_in(4) {
            let phase = Formula::Phase(self.rng.i64(0..self.vocabulary.period));
            return if sign == Sign::Le { !phase } else { phase };
        }
        if self.vocabulary.has_differences && self.one_in(3) {
            let (clock, count) = (self.clock_number(owner), self.vocabulary.clocks.len());
            let other = (clock + self.rng.usize(1..count)) % count;
            return Formula::Timing(Clock::Fixed(clock), Some(other), sign, self.bound(-2));
        }
        let least = i64::from(!self.one_in(6));
        Formula::Timing(self.clock(owner), None, sign, self.bound(least))
    }

    fn any_timing(&mut self, owner: Option<usize>) -> Formula {
        let signs = [Sign::Lt, Sign::Le, Sign::Eq, Sign::Ge, Sign::Ge, Sign::Gt, Sign::Ne];
        self.timing(owner, &signs[..6 + usize::from(self.is_ours() || owner.is_none())])
    }

    fn condition(&mut self, owner: usize, has_clocks: bool) -> Formula {
        match self.rng.u8(..12) {
            0 if has_clocks && self.is_ours() => {
                Formula::Or(vec![self.any_timing(Some(owner)), self.condition(owner, true)])
            }
            1 if has_clocks => Formula::Or(vec![self.data(), self.any_timing(Some(owner))]),
            2..=8 if has_clocks => self.any_timing(Some(owner)),
            _ => self.data(),
        }
    }

    fn reset(&mut self, owner: usize) -> Statement {
        let clock = self.clock(Some(owner));
        let kind = if let Clock::Fixed(nth) = clock { self.vocabulary.clocks[nth] } else { ClockKind::Clock };
        let source = self.clock_number(None);
        let can_copy = self.is_ours() && self.vocabulary.has_differences && self.vocabulary.clocks[source] == kind;
        match (kind, self.rng.u8(..8), clock) {
            (ClockKind::Now, ..) => self.reset(0),
            (_, 0 | 1, Clock::Fixed(nth)) if can_copy => Statement::Copy(nth, source),
            (ClockKind::Clock, 2, clock) => Statement::Reset(clock, Term::Number(self.rng.i64(1..=LARGEST_RESET))),
            (ClockKind::Clock, 3, clock) if self.one_in(2) => Statement::Reset(clock, self.small()),
            (.., clock) => Statement::Reset(clock, Term::Number(0)),
        }
    }

    fn statement(&mut self, owner: usize) -> Statement {
        let Vocabulary { has_array, has_queue, has_integer, .. } = self.vocabulary;
        let target = self.rng.usize(..2);
        match self.rng.u8(..19) {
            16 if has_array => Statement::Mirror(self.small()),
            17 if has_queue => Statement::Fill((0..self.rng.usize(..3)).map(|_| self.small()).collect()),
            18 if has_queue => Statement::Drain(target),
            0..=2 if has_array => {
                Statement::SetElement(self.index(), pair(Operator::Gap, self.small(), Term::Number(1)))
            }
            3..=5 if has_queue => Statement::Push(self.small()),
            6 | 7 if has_queue => Statement::Pop,
            8 | 9 if has_integer => Statement::Set(INTEGER, pair(Operator::Sub, self.small(), self.small())),
            10 if self.is_ours() => Statement::Any(target, if self.one_in(2) { Term::Number(0) } else { self.small() }),
            11 | 12 => {
                let condition = self.condition(owner, self.is_ours());
                Statement::If(condition, vec![self.reset(owner)], vec![self.statement(owner)])
            }
            13 => Statement::Set(target, self.term()),
            14 | 0 => Statement::Set(target, pair(Operator::Add, Term::Variable(target), Term::Number(1))),
            _ => Statement::Set(target, Term::Number(self.rng.i64(0..3))),
        }
    }

    fn edge(&mut self, owner: usize, source: usize) -> Edge {
        let channel = [Channel::Binary, Channel::Binary, Channel::Broadcast, Channel::Broadcast, Channel::Urgent];
        let channel = channel.get(self.rng.usize(..11)).copied().filter(|_| self.vocabulary.automata > 1);
        self.is_risky = false;
        let index = if self.one_in(3) { self.small() } else { Term::Number(0) };
        let half = channel.map(|channel| Half { channel, index, is_output: self.rng.bool() });
        let is_urgent = channel == Some(Channel::Urgent);
        self.is_risky = half.is_none() && self.one_in(2);
        let mut guard =
            Vec::from_iter((0..[0, 1, 1, 1, 2][self.rng.usize(..5)]).map(|_| self.condition(owner, !is_urgent)));
        let deadline = match self.rng.u8(..12) {
            _ if is_urgent => Formula::Constant(true),
            0 | 1 if self.is_ours() => Formula::Constant(true),
            2 | 3 if self.is_ours() => self.timing(Some(owner), &[Sign::Ge, Sign::Ge, Sign::Eq, Sign::Gt]),
            4 if self.is_ours() => {
                Formula::And(vec![self.timing(Some(owner), &[Sign::Ge]), self.condition(owner, true)])
            }
            _ => Formula::Constant(false),
        };
        self.is_risky = self.one_in(2);
        let mut statements = Vec::from_iter((!self.one_in(3)).then(|| self.reset(owner)));
        statements.extend((0..[0, 1, 1, 2][self.rng.usize(..4)]).map(|_| self.statement(owner)));
        let others = self.one_in(6).then(|| (source + 1) % LOCATIONS);
        let target = if self.one_in(3) { self.rng.usize(..LOCATIONS) } else { (source + 1) % LOCATIONS };
        let (sources, target) =
            ([source].into_iter().chain(others).collect(), Some(target).filter(|_| !self.one_in(10)));
        let own = owner % self.vocabulary.clocks.len();
        if self.is_paced && !is_urgent && self.vocabulary.clocks[own] == ClockKind::Clock {
            let (sign, least) =
                ([Sign::Ge, Sign::Gt][self.rng.usize(..2)], Term::Number(self.rng.i64(1..=LARGEST_BOUND)));
            guard.extend((!self.one_in(6)).then_some(Formula::Timing(Clock::Fixed(own), None, sign, least)));
            statements.extend((!self.one_in(6)).then_some(Statement::Reset(Clock::Fixed(own), Term::Number(0))));
        }
        Edge { sources, target, half, guard: Formula::And(guard), deadline, statements }
    }

    fn automaton(&mut self, owner: usize) -> Automaton {
        self.is_risky = false;
        let location = |nth| Location {
            urgency: match self.rng.u8(..14) {
                0 if nth > 0 => Urgency::Urgent,
                1 if nth > 0 => Urgency::Committed,
                _ => Urgency::Ordinary,
            },
            invariant: match self.rng.u8(..14) {
                0..=5 => self.timing(Some(owner), &[Sign::Le, Sign::Le, Sign::Le, Sign::Lt]),
                6 => self.condition(owner, self.is_ours()),
                _ => Formula::Constant(true),
            },
        };
        let locations = (0..LOCATIONS).map(location).collect();
        Automaton {
            locations,
            edges: (0..self.rng.usize(3..=6)).map(|nth| self.edge(owner, nth % LOCATIONS)).collect(),
        }
    }

    pub fn location(&mut self) -> Formula {
        let fixed = Term::Number(self.rng.usize(..self.vocabulary.automata) as i64);
        let automaton = if self.vocabulary.is_family && self.one_in(3) { self.variable() } else { fixed };
        Formula::At(automaton, self.rng.usize(..LOCATIONS))
    }

    /// For a goal.
    pub fn atom(&mut self) -> Formula {
        match self.rng.u8(..6) {
            0 | 1 => self.location(),
            2 => self.data(),
            _ => self.any_timing(None),
        }
    }

    /// For a goal.
    pub fn formula(&mut self) -> Formula {
        match self.rng.u8(..8) {
            0 => !self.formula(),
            1 | 2 => Formula::And(vec![self.location(), self.formula()]),
            3 => Formula::Or(vec![self.atom(), self.formula()]),
            _ => self.atom(),
        }
    }
}
