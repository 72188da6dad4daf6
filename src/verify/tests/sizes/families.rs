//! Random families whose size is a parameter, with every form that a model for every size can have.

use fastrand::Rng;

const SHARED: &str = "param N: nat where N >= 1  param d: time where d >= 1  broadcast b
    var owner: 0..N = 0  var flag[k in 1..N]: bool = false  var level[k in 1..N]: 0..N = 0  var n: 0..2 = 0
    var since[k in 1..N]: clock";
const GUARDS: &str = "true; true; x >= 1; x > d; x < 2; x >= i; x <= i * d; owner = i; owner = 0; owner < i; peer = owner; \
    peer ~= i; flag[i]; ~flag[i]; flag[peer]; flag[i mod N + 1]; (i > 1 => flag[i - 1]); n < 2; i ~= 3; i < N; level[i] < N; \
    (all1 k in 1..N: ~flag[k]); (all1 k in 1..i - 1: flag[k]); (ex1 k in i + 1..N: flag[k]); since[i] >= 1; seen[i]; \
    (ex1 k in 1..N: flag[level[k]]); (all1 k in i - 2..i: k ~= owner - 2); (count k in 1..N: flag[k]) <= 1; level[i] = i";
const STATEMENTS: &str = "x := 0; x := 0; owner := i; owner := 0; owner := owner + 1; peer := owner; owner := peer; \
    flag[i] := true; flag[i] := false; flag[peer] := true; n := n + 1; n := 0; if owner ~= 0 { flag[owner] := false }; \
    peer := any; level[i] := level[i] + 1; level[i] := any 0..i; for k in 1..N { flag[k] := false }; since[i] := 0; \
    for k in 1..i { if flag[k] { level[k] := level[k] + 1 } }; seen[peer] := flag[i]; flag[i mod N + 1] := flag[i]";
const OWN_STATEMENTS: &str = "x := 0; peer := owner; peer := any; seen[i] := true; peer := i; if flag[i] { x := 0 }";
const EFFECTS: &str = "x' = 0; peer' = owner; peer' ~= i; seen[i]'; (all1 k in 1..i: seen[k]'); (n = 1 => seen[peer]')";
const SHARED_EFFECTS: &str =
    "flag[i]'; ~flag[owner]'; owner' > owner; (all1 k in 1..N: ~flag[k]'); (n = 0 => level[i]' = i)";
const CHANNELS: &str =
    "a; a; a; c!; c?; e[i]!; e[i]?; e[peer]!; e[i + 1]?; e[k in 1..N]?; b!; b?; b[i]!; b[k in 1..N]?";
const LOCATIONS: &str = "; ; ; while x <= 2; while x < i + 1; while owner ~= i; while since[i] <= d; urgent; committed";
const FACTS: &str = "P[#].L0; P[#].L1; P[#].L2; P[#].L1; P[#].L2; flag[#]; flag[#]; ~flag[#]; owner = #; owner > #; P[#].x > 2; \
    P[#].x > # * d; P[#].peer = #; P[#].peer = 0; n = 2; level[#] >= 2; level[#] > #; # >= 3; P[#].seen[#]; flag[P[#].peer]; \
    since[#] > 2; (# < N & flag[# + 1]); Hub.H1; (count m in 1..N: flag[m]) >= 2; (count m in 1..N: P[m].L1) > n";

fn some(rng: &mut Rng, list: &str, count: usize, separator: &str) -> String {
    let items = Vec::from_iter(list.split("; "));
    Vec::from_iter((0..count).map(|_| items[rng.usize(..items.len())])).join(separator)
}

fn action(rng: &mut Rng, nth: usize) -> String {
    let name = some(rng, CHANNELS, 1, "");
    let change = match (rng.u8(..4), name.ends_with('?')) {
        (0, true) => format!("eff: {}", some(rng, EFFECTS, 1, "")),
        (0, false) => format!("eff: {} & {}", some(rng, EFFECTS, 1, ""), some(rng, SHARED_EFFECTS, 1, "")),
        (1, _) | (_, true) => format!("do: {}", some(rng, OWN_STATEMENTS, 1, "")),
        _ => format!("do: {}", some(rng, STATEMENTS, 2, "; ")),
    };
    let (count, deadline) = (
        rng.usize(1..3),
        if rng.u8(..4) == 0 { some(rng, "prec; prec & x >= 2; prec & x >= i", 1, "") } else { "false".to_owned() },
    );
    let (guard, from, to) = (some(rng, GUARDS, count, " & "), nth % 3, rng.usize(..3));
    format!("  action {name} from L{from} to L{to} {{ prec: {guard}  deadline: {deadline}  {change} }}\n")
}

/// With the goals `g0` to `g3`.
pub fn family(rng: &mut Rng) -> String {
    let mut text = format!("{}{SHARED}\n", if rng.bool() { "time dense  " } else { "" });
    text += "automaton P[i in 1..N] {\n  var x: clock  var peer: 0..N = 0  var seen[k in 1..N]: bool = false  location L0\n";
    (1..3).for_each(|nth| text += &format!("  location L{nth} {}\n", some(rng, LOCATIONS, 1, "")));
    (0..4).for_each(|nth| text += &action(rng, nth));
    let name = some(rng, "a; c!; c?; e[k in 1..N]!; e[k in 1..N]?; e[owner]?; b!; b?", 1, "");
    text += &format!("}}\nautomaton Hub {{ location H0  location H1 {}\n", some(rng, "; ; committed", 1, ""));
    text += &format!(
        "  action {name} from H0 to H1 {{}}  action back from H1 to H0 {{ prec: all1 k in 1..N: ~flag[k] }} }}\n"
    );
    for nth in 0..4 {
        let [one, other] = ["j", "k"].map(|name| some(rng, FACTS, 1 + nth % 2, " & ").replace('#', name));
        let order = some(rng, "j ~= k; j < k; j = k", 1, "");
        text += &format!("invariant g{nth}: all1 j, k in 1..N: {order} => ~({one} & {other})\n");
    }
    text
}
