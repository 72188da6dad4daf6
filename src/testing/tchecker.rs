//! Random networks in TChecker's format. They never fault, since that would stop `tck-reach`.
//!
//! The location `lK` of the process `PN` has the label `pNlK`. The last process only watches the clocks.

use fastrand::Rng;

const LOCATIONS: usize = 3;
/// The edges of `w` have no guards, so that they can be weak.
const EVENTS: [&str; 4] = ["t", "e", "f", "w"];
const DECLARATIONS: &str = "system:random\nevent:t\nevent:e\nevent:f\nevent:w
int:1:-2:2:0:u\nint:1:0:2:1:v\nint:2:0:2:0:a\nclock:1:x\nclock:2:y\n";

pub struct RandomSystem {
    rng: Rng,
    pub processes: usize,
    /// Whether time stops when a clock is at 6. Only then can TChecker cope with copies and with bounds that vary.
    is_bounded: bool,
    pub text: String,
}

impl RandomSystem {
    pub fn new(seed: u64) -> RandomSystem {
        let mut rng = Rng::with_seed(seed);
        let (processes, is_bounded) = (rng.usize(2..=3), rng.u8(..3) == 0);
        let mut system = RandomSystem { rng, processes, is_bounded, text: DECLARATIONS.to_owned() };
        (0..processes).for_each(|nth| system.process(nth));
        system.watcher();
        let lines = std::collections::BTreeMap::from_iter((0..3).map(|_| system.sync()));
        system.text.extend(lines.into_values());
        system
    }

    /// Up to two, of different processes, with commas between them.
    pub fn labels(&mut self) -> String {
        let first = self.rng.usize(..self.processes);
        let owners = [first, self.rng.usize(first + 1..=self.processes)];
        owners.map(|nth| format!("p{nth}l{}", self.rng.usize(..LOCATIONS))).join(",")
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.usize(..words.len())]
    }

    /// Its value is in 0..2.
    fn small(&mut self) -> String {
        match self.rng.u8(..14) {
            0 => format!("(({})%3+3)%3", self.term()),
            1 => format!("(if {} then {} else 1)", self.data(), self.small()),
            _ => self.pick(&["v", "v", "a[0]", "a[1]", "a[v%2]", "0", "1", "2"]).to_owned(),
        }
    }

    fn term(&mut self) -> String {
        match self.rng.u8(..7) {
            0 => format!("({}{}{})", self.term(), self.pick(&["+", "-", "*"]), self.small()),
            1 => format!("(u-{}){}", self.small(), self.pick(&["/2", "%2", "/(v+1)", "%(v+2)", "/(-2)"])),
            2 => self.pick(&["u", "u", "(-u)"]).to_owned(),
            _ => self.small(),
        }
    }

    fn data(&mut self) -> String {
        match self.rng.u8(..10) {
            0 => self.pick(&["u", "v", "!(u==v)", "v<2&&a[v]==0"]).to_owned(),
            _ => format!("{}{}{}", self.term(), self.pick(&["==", "!=", "!=", "<", "<=", ">", ">="]), self.small()),
        }
    }

    fn clock(&mut self) -> &'static str {
        self.pick(&["x", "x", "x", "y[0]", "y[0]", "y[1]", "y[1]", "y[v%2]"])
    }

    fn timing(&mut self, signs: &[&'static str]) -> String {
        let varies = self.is_bounded && self.one_in(3);
        let bound = if varies { self.pick(&["v", "v+1", "a[0]+2"]) } else { self.pick(&["1", "2", "3", "4"]) };
        format!("{}{}{bound}", self.clock(), self.pick(signs))
    }

    fn condition(&mut self) -> String {
        match self.rng.u8(..12) {
            0..=2 => self.data(),
            3 => format!("1<{}<3", self.clock()),
            _ => self.timing(&["<", "<=", "==", ">=", ">=", ">"]),
        }
    }

    fn statement(&mut self, may_nest: bool) -> String {
        match self.rng.u8(..16) {
            0 | 1 => format!("v={}", self.small()),
            2 => "v=(v+1)%3".to_owned(),
            3 | 4 => format!("u=({}-1)%3", self.term()),
            5 => format!("a[{}]={}", self.pick(&["0", "1", "v%2"]), self.small()),
            6 if may_nest => {
                format!("if {} then {} else {} end", self.data(), self.statement(false), self.statement(false))
            }
            7 if may_nest => {
                let name = format!("k{}", self.rng.u32(..));
                format!("local {name}=0; while {name}<v do a[{name}]={}; {name}={name}+1 end", self.small())
            }
            8 => format!("{}={}", self.clock(), self.pick(&["1", "2", "v"])),
            9 | 10 if self.is_bounded => self.pick(&["x=y[0]", "y[1]=x", "y[0]=y[1]", "x=1+y[1]"]).to_owned(),
            _ => format!("{}=0", self.clock()),
        }
    }

    fn process(&mut self, nth: usize) {
        self.text += &format!("process:P{nth}\n");
        for location in 0..LOCATIONS {
            let mut attributes = vec![format!("labels:p{nth}l{location}")];
            attributes.extend((location == 0 || self.one_in(10)).then(|| "initial:".to_owned()));
            let urgency = self.pick(&["urgent:", "committed:"]);
            attributes.extend((location > 0 && self.one_in(5)).then(|| urgency.to_owned()));
            match self.rng.u8(..10) {
                0..=4 => attributes.push(format!("invariant:{}", self.timing(&["<=", "<=", "<"]))),
                5 if location > 0 => attributes.push(format!("invariant:{}", self.condition())),
                _ => {}
            }
            self.text += &format!("location:P{nth}:l{location}{{{}}}\n", attributes.join(" : "));
        }
        for source in (0..self.rng.usize(3..=6)).map(|it| it % LOCATIONS) {
            let target = if self.one_in(3) { self.rng.usize(..LOCATIONS) } else { (source + 1) % LOCATIONS };
            let event = if self.rng.bool() { "t" } else { self.pick(&EVENTS) };
            let conditions = if event == "w" { 0 } else { self.rng.usize(..3) };
            let mut attributes = Vec::from_iter((0..conditions).map(|_| format!("provided:{}", self.condition())));
            let statements = Vec::from_iter((0..self.rng.usize(1..=2)).map(|_| self.statement(true)));
            attributes.push(format!("do:{}", statements.join("; ")));
            self.text += &format!("edge:P{nth}:l{source}:l{target}:{event}{{{}}}\n", attributes.join(" : "));
        }
    }

    /// It freezes the rest when the clocks are as it wants them, so that the locations tell about the clocks.
    fn watcher(&mut self) {
        let nth = self.processes;
        let limit = if self.is_bounded { " : invariant:x<=6&&y[0]<=6&&y[1]<=6" } else { "" };
        self.text += &format!("process:P{nth}\nlocation:P{nth}:l0{{initial: : labels:p{nth}l0{limit}}}\n");
        for location in 1..LOCATIONS {
            let guard = [["<", "<=", "=="], [">", ">=", "=="]].map(|signs| self.timing(&signs)).join("&&");
            self.text += &format!("location:P{nth}:l{location}{{committed: : labels:p{nth}l{location}{limit}}}\n");
            self.text += &format!("edge:P{nth}:l0:l{location}:t{{provided:{guard}}}\n");
        }
    }

    /// Its participants in order, by which equal lines are told, and the line.
    fn sync(&mut self) -> (Vec<String>, String) {
        let mut owners = Vec::from_iter(0..self.processes);
        self.rng.shuffle(&mut owners);
        owners.truncate(self.rng.usize(2..=3));
        let mut parts =
            Vec::from_iter(owners.iter().map(|nth| format!("P{nth}@{}", self.pick(&["e", "e", "f", "w?"]))));
        let line = format!("sync:{}\n", parts.join(":"));
        parts.sort();
        (parts, line)
    }
}
