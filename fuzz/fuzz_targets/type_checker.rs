//! Few mutated texts get past the parser, so here the bytes choose among the productions of a small grammar.

#![no_main]

const MODEL: &str = "const K = 2  param d: nat where d > 0  type Mode = {U, V}
    var p: bool  var x: nat  var r: -1..2  var S: set  var m: Mode  var e: {V, W}  var c: clock
    pred q(i: nat, b: bool) = i > 0 | b  automaton P[i in 1..K] { var y: nat  action a[i]? { eff: y' = i } }
    $I $I $I invariant goal: $F";

/// `$X` is replaced by a choice from the list for `X`. The first choice of each ends the recursion.
#[rustfmt::skip]
fn choices(symbol: char) -> &'static [&'static str] {
    match symbol {
        'I' => &[
            "", "$I $I", "const $D = $N", "param $D: $T where $F", "type $D = $T", "var $D: $T", "var $D: $T = $A",
            "init $F", "pred $D = $F", "pred $D($D: $T, $D: $T) = $F", "automaton $D { $L $L }",
            "automaton $D[$D in $N..$N] { $L $L }", "lemma $D: $F", "proof goal using $D", "proof $D from $D, goal",
            "property $D: $F leadsto $F within $N", "property $D: $F keeps $F for $N", "property $D: $F keeps $F unless $F",
        ],
        'L' => &[
            "", "$L $L", "$I", "var $D: $T", "action a$H { prec: $F deadline: $F eff: $F }", "action a[$N]$H { eff: $F }",
            "action a[$D in $N..$N]$H { prec: $F eff: $F }",
        ],
        'H' => &["", "!", "?"],
        'T' => &["nat", "bool", "set", "clock", "Mode", "$N..$N", "{$D, $D}", "$D"],
        'D' => &["i", "j", "y", "b", "A", "k", "U", "W", "x", "K", "T", "i1", "init", "deadline"],
        'A' => &["$D", "$F", "$N", "$S", "$E", "$D'", "$D.$D", "$D[$N].$D", "$D($A, $A)", "($D.pending)", "($D.since)"],
        'F' => &[
            "p", "true", "false", "p'", "prec", "$A", "(~$F)", "($F & $F)", "($F | $F)", "($F => $F)", "($F <=> $F)",
            "($N < $N)", "($N <= $N < $N)", "($N = $N)", "($A = $A)", "($E ~= $E)", "($S = $S)", "($N in $S)",
            "($N notin $N..$N)", "($E in {$E, $E})", "($S sub $S)", "(all1 $D: $F)", "(ex1 $D, $D in $N..$N: $F)",
            "(all1 $D in $N..$N: $F)", "(all1 $D in $S: $F)", "(ex2 $D: $F)", "(if $F then $F else $F)", "q($N, $F)",
        ],
        'N' => &[
            "1", "0", "3", "2000", "9223372036854775807", "K", "d", "x", "r", "c", "T", "x'", "r'", "i", "j", "$A", "P[$N].y",
            "($N + $N)", "($N - $N)", "($N * $N)", "($N div $N)", "($N mod $N)", "(-$N)", "(min $S)", "(max $S)",
            "(if $F then $N else $N)",
        ],
        'S' => &[
            "S", "S'", "{}", "{$N, $N}", "$A", "($S union $S)", "($S inter $S)", "($S \\ $S)", "(if $F then $S else $S)",
        ],
        _ => &["m", "e", "m'", "U", "V", "W", "$A", "(if $F then $E else $E)"],
    }
}

fn expand(pattern: &str, tape: &mut impl Iterator<Item = u8>, text: &mut String) {
    let mut letters = pattern.chars();
    while let Some(letter) = letters.next() {
        match (letter == '$').then(|| letters.next()).flatten().map(choices) {
            Some(list) => expand(list[usize::from(tape.next().unwrap_or(0)) % list.len()], tape, text),
            None => text.push(letter),
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut text = String::new();
    expand(MODEL, &mut bytes.iter().copied(), &mut text);
    if std::env::var_os("SHOW_MODEL").is_some() {
        println!("{text}");
    }
    dta::fuzzing::check_model(text.as_bytes());
});
