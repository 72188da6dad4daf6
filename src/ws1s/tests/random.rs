//! Seeded random programs in MONA's language.

use fastrand::Rng;

const ORDERS: [usize; 6] = [0, 1, 1, 1, 2, 2];

struct Generator {
    rng: Rng,
    /// The variables in scope, by order.
    names: [Vec<String>; 3],
    /// Each with the orders of its parameters.
    predicates: Vec<(String, Vec<usize>)>,
    made: usize,
    restrictions: bool,
}

/// With `restrictions`, it may use `where`, `restrict`, `assert`, default restrictions and the modes for strings.
pub fn program(seed: u64, restrictions: bool) -> String {
    let (rng, names) = (Rng::with_seed(seed), Default::default());
    Generator { rng, names, predicates: Vec::new(), made: 0, restrictions }.program()
}

impl Generator {
    fn program(&mut self) -> String {
        let mode = if self.restrictions { self.rng.usize(..8) } else { 0 };
        let mut text = String::from(match mode {
            1 | 2 => "m2l-str;\n",
            3 => "var2 $; allpos $;\n",
            4 => "var1 last; lastpos last; defaultwhere1(p) = p <= last;\n",
            5 => "defaultwhere1(p) = p < 4; defaultwhere2(P) = 1 notin P;\n",
            _ => "ws1s;\n",
        });
        self.names[2].extend(matches!(mode, 1..=3).then(|| "$".to_owned()));
        self.names[1].extend((mode == 4).then(|| "last".to_owned()));
        for _ in 0..self.rng.usize(..5) {
            let order = self.pick(&ORDERS);
            text += &format!("var{order} {};\n", self.binding(order));
        }
        for _ in 0..self.rng.usize(..3) {
            text += &self.predicate();
        }
        if self.sometimes(8) {
            text += &format!("assert {};\n", self.formula(1));
        }
        let depth = self.rng.usize(1..5);
        text + &self.formula(depth) + ";\n"
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// Whether to use a restriction here.
    fn sometimes(&mut self, one_in: u32) -> bool {
        self.restrictions && self.rng.u32(..one_in) == 0
    }

    fn fresh(&mut self, order: usize) -> String {
        self.made += 1;
        let name = format!("{}{}", ["b", "x", "S"][order], self.made);
        self.names[order].push(name.clone());
        name
    }

    fn binding(&mut self, order: usize) -> String {
        let name = self.fresh(order);
        if order > 0 && self.sometimes(4) { format!("{name} where {}", self.formula(0)) } else { name }
    }

    fn scoped(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let outer = (self.names.clone(), self.predicates.clone());
        let text = make(self);
        (self.names, self.predicates) = outer;
        text
    }

    fn predicate(&mut self) -> String {
        let orders: Vec<usize> = (0..self.rng.usize(1..4)).map(|_| self.pick(&ORDERS)).collect();
        let name = format!("p{}", self.predicates.len());
        let text = self.scoped(|this| {
            // MONA lets the `where` of a parameter leak to every other use of the variable that is passed.
            let parameters: Vec<_> = if let [order] = orders[..] {
                this.names = Default::default();
                this.predicates.clear();
                vec![format!("var{order} {}", this.binding(order))]
            } else {
                orders.iter().map(|&order| format!("var{order} {}", this.fresh(order))).collect()
            };
            format!("{} {name}({}) = {};\n", this.pick(&["pred", "macro"]), parameters.join(", "), this.formula(2))
        });
        self.predicates.push((name, orders));
        text
    }

    fn formula(&mut self, depth: usize) -> String {
        let Some(below) = depth.checked_sub(1) else { return self.atom() };
        match self.rng.usize(..17) {
            0..=4 => {
                let connective = self.pick(&["&", "&", "|", "=>", "<=>"]);
                format!("({} {connective} {})", self.formula(below), self.formula(below))
            }
            5..=9 => self.scoped(|this| {
                let order = this.pick(&ORDERS);
                format!("({}{order} {}: {})", this.pick(&["ex", "all"]), this.binding(order), this.formula(below))
            }),
            10 => self.scoped(|this| {
                let order = this.rng.usize(1..3);
                let value = this.of_order(order);
                format!("(let{order} {} = {value} in {})", this.fresh(order), this.formula(below))
            }),
            11..=15 if !self.predicates.is_empty() => {
                let (name, orders) = self.pick(&self.predicates.clone());
                let arguments: Vec<_> = orders.into_iter().map(|order| self.of_order(order)).collect();
                format!("{name}({})", arguments.join(", "))
            }
            _ if self.sometimes(2) => format!("restrict({})", self.formula(below)),
            _ => format!("~{}", self.formula(below)),
        }
    }

    fn of_order(&mut self, order: usize) -> String {
        match order {
            0 => self.atom(),
            1 => self.number(1),
            _ => self.set(1),
        }
    }

    /// Most often one of the latest, so that quantifiers bind something.
    fn variable(&mut self, order: usize) -> Option<String> {
        let count = self.names[order].len();
        (count > 0).then(|| self.names[order][self.rng.usize(..count).max(self.rng.usize(..count))].clone())
    }

    fn atom(&mut self) -> String {
        match self.rng.usize(..12) {
            0..=3 => {
                format!("({} {} {})", self.number(2), self.pick(&["<", "<=", "=", "~=", ">", ">="]), self.number(1))
            }
            4..=7 => format!("({} {} {})", self.number(1), self.pick(&["in", "notin"]), self.set(1)),
            8 | 9 => format!("({} {} {})", self.set(2), self.pick(&["sub", "=", "~="]), self.set(1)),
            10 => format!("empty({})", self.set(1)),
            _ => self.variable(0).unwrap_or_else(|| self.rng.bool().to_string()),
        }
    }

    fn number(&mut self, depth: usize) -> String {
        let constant = self.rng.usize(..4);
        let Some(variable) = self.variable(1) else { return constant.to_string() };
        match self.rng.usize(..if depth == 0 { 8 } else { 14 }) {
            0 => constant.to_string(),
            8 | 9 => format!("({} + {constant})", self.number(depth - 1)),
            10 | 11 => format!("({variable} - {constant})"),
            12 => format!("({} {})", self.pick(&["min", "max"]), self.set(depth - 1)),
            13 => format!("({variable} {} {constant} % {})", self.pick(&["+", "-"]), self.number(0)),
            _ => variable,
        }
    }

    fn set(&mut self, depth: usize) -> String {
        match self.rng.usize(..if depth == 0 { 8 } else { 14 }) {
            8 | 9 => format!("({} {} {})", self.set(depth - 1), self.pick(&["union", "inter", "\\"]), self.set(0)),
            10 => format!("({} {} {})", self.set(depth - 1), self.pick(&["+", "-"]), self.rng.usize(..3)),
            11 => format!("{{{}, {}}}", self.number(0), self.number(depth - 1)),
            12 => format!("{{{}, ..., {}}}", self.number(0), self.number(0)),
            0 => self.pick(&["empty", "pconst(5)", "{1}"]).to_owned(),
            _ => self.variable(2).unwrap_or_else(|| format!("pconst({})", self.rng.usize(..8))),
        }
    }
}
