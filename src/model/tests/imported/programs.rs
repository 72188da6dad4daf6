//! Random code, against Rust's own arithmetic. Each piece is made as text together with a closure that runs it.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

use super::stepper::{State, Stepper};

const GLOBALS: &str = "int[-9,9] a, b; int[-9,9] v[3]; int[-2147483648,2147483647] wide;";
const VARIABLES: [&str; 5] = ["a", "b", "v[0]", "v[1]", "v[2]"];

/// Why code does not go on.
enum Stop {
    Fault,
    Return(i32),
}

/// The globals, the parameter `k` of the function at hand, and what its reference `r` stands for.
#[derive(Clone)]
struct Memory {
    globals: State,
    k: i32,
    r: String,
}

impl Memory {
    fn load(&self, place: &str) -> i32 {
        if place == "k" { self.k } else { self.globals[place] as i32 }
    }

    fn store(&mut self, place: &str, value: i32) -> Result<i32, Stop> {
        match place {
            "k" => self.k = i16::try_from(value).map_err(|_| Stop::Fault)?.into(),
            _ if place == "wide" || (-9..=9).contains(&value) => {
                _ = self.globals.insert(place.to_owned(), value.into())
            }
            _ => return Err(Stop::Fault),
        }
        Ok(value)
    }
}

type Runner<T> = Rc<dyn Fn(&mut Memory) -> Result<T, Stop>>;
type Piece<T> = (String, Runner<T>);

fn piece<T>(text: String, run: impl Fn(&mut Memory) -> Result<T, Stop> + 'static) -> Piece<T> {
    (text, Rc::new(run))
}

type Arithmetic = fn(i32, i32) -> Option<i32>;

/// The first ten have a form that assigns.
const OPERATORS: [(&str, Arithmetic); 19] = [
    ("+", i32::checked_add),
    ("-", i32::checked_sub),
    ("*", i32::checked_mul),
    ("/", i32::checked_div),
    ("%", |a, b| (b != 0).then(|| a.wrapping_rem(b))),
    ("&", |a, b| Some(a & b)),
    ("|", |a, b| Some(a | b)),
    ("^", |a, b| Some(a ^ b)),
    ("<<", |a, b| (0..32).contains(&b).then(|| (i64::from(a) << b).try_into().ok())?),
    (">>", |a, b| a.checked_shr(b.try_into().ok()?)),
    ("<?", |a, b| Some(a.min(b))),
    (">?", |a, b| Some(a.max(b))),
    ("<", |a, b| Some((a < b).into())),
    ("<=", |a, b| Some((a <= b).into())),
    (">", |a, b| Some((a > b).into())),
    (">=", |a, b| Some((a >= b).into())),
    ("==", |a, b| Some((a == b).into())),
    ("!=", |a, b| Some((a != b).into())),
    ("xor", |a, b| Some(((a != 0) != (b != 0)).into())),
];

struct Writer {
    rng: Rng,
    /// Whether the code may change globals, and so stand only in an update.
    may_write: bool,
    in_function: bool,
    /// The bodies of `f0`, `f1` and so on, each `int f(int k, int[-9,9] &r)`.
    functions: Vec<Piece<()>>,
}

impl Writer {
    fn global(&mut self, depth: u32) -> Piece<String> {
        match self.rng.u8(..4) {
            0 if self.in_function => piece("r".to_owned(), |it| Ok(it.r.clone())),
            1 if depth > 0 => {
                let (text, index) = self.expression(depth - 1);
                let mask = if self.rng.u8(..5) == 0 { 3 } else { 1 };
                piece(format!("v[{text} & {mask}]"), move |it| match index(it)? & mask {
                    3 => Err(Stop::Fault),
                    index => Ok(format!("v[{index}]")),
                })
            }
            _ => {
                let name = VARIABLES[self.rng.usize(..VARIABLES.len())];
                piece(name.to_owned(), |_| Ok(name.to_owned()))
            }
        }
    }

    fn target(&mut self, depth: u32) -> Piece<String> {
        let is_local = self.in_function && (!self.may_write || self.rng.bool());
        if is_local { piece("k".to_owned(), |_| Ok("k".to_owned())) } else { self.global(depth) }
    }

    fn assignment(&mut self, depth: u32) -> Piece<i32> {
        let (target, place) = self.target(depth);
        let (text, value) = self.expression(depth);
        match self.rng.usize(..16) {
            nth @ 0..10 => piece(format!("({target} {}= {text} % 4)", OPERATORS[nth].0), move |it| {
                let (place, value) = (place(it)?, value(it)? % 4);
                it.store(&place, OPERATORS[nth].1(it.load(&place), value).ok_or(Stop::Fault)?)
            }),
            10 | 11 => piece(format!("({target}++)"), move |it| {
                let place = place(it)?;
                Ok(it.store(&place, it.load(&place) + 1)? - 1)
            }),
            12 => piece(format!("(--{target})"), move |it| {
                let place = place(it)?;
                it.store(&place, it.load(&place) - 1)
            }),
            _ => piece(format!("({target} = {text} % 11)"), move |it| {
                let (place, value) = (place(it)?, value(it)? % 11);
                it.store(&place, value)
            }),
        }
    }

    fn expression(&mut self, depth: u32) -> Piece<i32> {
        let kind = self.rng.u8(if depth == 0 { 0..3 } else { 0..14 });
        if kind == 0 {
            let value = if self.rng.u8(..20) == 0 { self.rng.i32(..) } else { self.rng.i32(-3..6) };
            return piece(format!("({value})"), move |_| Ok(value));
        } else if kind < 3 {
            let (text, place) =
                if self.in_function && self.rng.bool() { self.target(depth) } else { self.global(depth) };
            return piece(text, move |it| place(it).map(|place| it.load(&place)));
        }
        let [(x, a), (y, b)] = [(); 2].map(|()| self.expression(depth - 1));
        match kind {
            3 => piece(format!("({x} && {y})"), move |it| Ok((a(it)? != 0 && b(it)? != 0).into())),
            4 => piece(format!("(!{x} || {y})"), move |it| Ok((a(it)? == 0 || b(it)? != 0).into())),
            5 => piece(format!("(-{x} imply abs({y}) > 1)"), move |it| {
                Ok((a(it)?.checked_neg().ok_or(Stop::Fault)? == 0 || b(it)?.checked_abs().ok_or(Stop::Fault)? > 1)
                    .into())
            }),
            6 => {
                let (z, c) = self.expression(depth - 1);
                piece(format!("({x} ? {y} : {z})"), move |it| if a(it)? != 0 { b(it) } else { c(it) })
            }
            7 if self.may_write || self.in_function => self.assignment(depth - 1),
            8 | 9 if !self.functions.is_empty() => self.call((x, a), depth - 1),
            _ => {
                let (sign, apply) = OPERATORS[self.rng.usize(..OPERATORS.len())];
                piece(format!("({x} {sign} {y})"), move |it| apply(a(it)?, b(it)?).ok_or(Stop::Fault))
            }
        }
    }

    fn call(&mut self, (first, value): Piece<i32>, depth: u32) -> Piece<i32> {
        let nth = self.rng.usize(..self.functions.len());
        let (body, (second, place)) = (self.functions[nth].1.clone(), self.global(depth));
        piece(format!("f{nth}({first}, {second})"), move |it| {
            let (k, r) = (value(it)?, place(it)?);
            let mut inner = Memory { r, ..it.clone() };
            inner.store("k", k)?;
            let Err(Stop::Return(result)) = body(&mut inner) else { return Err(Stop::Fault) };
            it.globals = inner.globals;
            i16::try_from(result).map(i32::from).map_err(|_| Stop::Fault)
        })
    }

    /// The counter of a loop is `i1`, `i2` and so on, by its depth.
    fn statement(&mut self, depth: u32) -> Piece<()> {
        let (text, value) = self.expression(2);
        if depth == 0 {
            let (assignment, run) = self.assignment(1);
            return match self.rng.u8(..6) {
                0 => piece(format!("return {text};"), move |it| Err(Stop::Return(value(it)?))),
                _ => piece(format!("{assignment};"), move |it| run(it).map(drop)),
            };
        }
        let [(x, a), (y, b)] = [(); 2].map(|()| self.statement(depth - 1));
        let (i, rounds) = (format!("i{depth}"), if self.rng.u8(..4) == 0 { 40 } else { 3 });
        match self.rng.u8(..6) {
            0 | 1 => {
                piece(
                    format!("if ({text}) {{ {x} }} else {{ {y} }}"),
                    move |it| if value(it)? != 0 { a(it) } else { b(it) },
                )
            }
            2 => piece(format!("for (j : int[1,2]) {{ {x} }}"), move |it| a(it).and_then(|()| a(it))),
            3 => piece(format!("for ({i} = 0; {i} < {rounds} && {text}; {i}++) {{ {x} }}"), move |it| {
                (0..rounds)
                    .try_fold(true, |goes_on, _| Ok(goes_on && value(it)? != 0 && a(it).map(|()| true)?))
                    .map(drop)
            }),
            4 => piece(format!("{i} = 0; do {{ {x} }} while (++{i} < {rounds} && {text});"), move |it| {
                a(it)?;
                (1..rounds)
                    .try_fold(true, |goes_on, _| Ok(goes_on && value(it)? != 0 && a(it).map(|()| true)?))
                    .map(drop)
            }),
            _ => piece(format!("{x} {y}"), move |it| a(it).and_then(|()| b(it))),
        }
    }

    fn declarations(&mut self, count: usize) -> String {
        self.in_function = true;
        let mut text = GLOBALS.to_owned();
        for nth in 0..count {
            let depth = self.rng.u32(..3);
            let ((body, run), (result, value)) = (self.statement(depth), self.expression(1));
            text += &format!("\nint f{nth}(int k, int[-9,9] &r) {{ int i1, i2; {body} return {result}; }}");
            self.functions.push(piece(String::new(), move |it| run(it).and_then(|()| Err(Stop::Return(value(it)?)))));
        }
        self.in_function = false;
        text
    }
}

/// Gives how many of the runs ended, and how many faulted.
fn compare(seed: u64, may_write: bool, functions: usize) -> [usize; 2] {
    let mut writer = Writer { rng: Rng::with_seed(seed), may_write, in_function: false, functions: Vec::new() };
    let declarations = writer.declarations(functions);
    let (mut text, mut run) = writer.expression(3);
    if functions > 0 {
        (text, run) = writer.call((text, run), 1);
    }
    let labels = if may_write { format!("assign wide = {text};") } else { format!("guard {text} == wide;") };
    let text = format!("{declarations}\nprocess P() {{ state s; init s; trans s -> s {{ {labels} }}; }} system P;");
    let (stepper, mut counts) = (Stepper::of("random.xta", &text), [0, 0]);
    for _ in 0..6 {
        let mut state = stepper.start();
        state.extend(VARIABLES.map(|name| (name.to_owned(), writer.rng.i64(-9..=9) / writer.rng.i64(1..4))));
        let mut memory = Memory { globals: state.clone(), k: 0, r: String::new() };
        let expected = run(&mut memory).and_then(|value| memory.store("wide", value)).ok().map(|_| memory.globals);
        if let (false, Some(after)) = (may_write, &expected) {
            state.insert("wide".to_owned(), after["wide"] ^ 1);
            assert_eq!(stepper.moves(&state).next, BTreeSet::new(), "from {state:?} in\n{text}");
            state = after.clone();
        }
        let moves = stepper.moves(&state);
        counts[usize::from(expected.is_none())] += 1;
        assert_eq!(
            (moves.can_fault, moves.next),
            (expected.is_none(), BTreeSet::from_iter(expected)),
            "from {state:?} in\n{text}"
        );
    }
    counts
}

fn compare_many(seeds: u64, may_write: bool, functions: usize) {
    let counts = (0..seeds).map(|seed| crate::budget::on_large_stack(|| compare(seed, may_write, functions)));
    let [ended, faulted] = counts.fold([0, 0], |[a, b], [c, d]| [a + c, b + d]);
    assert!(ended > seeds as usize && faulted > seeds as usize / 10, "{ended} ended and {faulted} faulted");
}

#[test]
fn expressions_in_guards_have_the_value_that_c_gives_them() {
    compare_many(400, false, 0);
}

#[test]
fn side_effects_happen_from_left_to_right() {
    compare_many(400, true, 0);
}

#[test]
fn functions_in_guards_agree_with_running_them() {
    compare_many(120, false, 2);
}

#[test]
fn functions_in_updates_agree_with_running_them() {
    compare_many(120, true, 2);
}
