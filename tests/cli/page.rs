//! The page that `--html` writes, in headless Chromium.

use std::process::{Command, Stdio};

use serde_json::{Value as Json, json};

use crate::harness::{Scratch, finish, installed};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --window-size=1280,900 --dump-dom";

/// What `page.js` beside this file sees on the page that `dta prove ARGUMENTS` writes.
fn observe(scratch: &Scratch, arguments: &str, flags: &str) -> Option<Json> {
    scratch.dta(&format!("prove {arguments} --html page.html")).says("wrote the page");
    if !installed("chromium") {
        return None;
    }
    scratch.write("probed.html", format!("{}<script>{}</script>", scratch.read("page.html"), include_str!("page.js")));
    let mut browser = Command::new("chromium");
    browser.args(FLAGS.split_whitespace().chain(flags.split_whitespace()));
    // As root, Chromium does not start with its sandbox.
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    browser.args(is_root.then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", scratch.path().join("profile").display()));
    browser.arg(scratch.path().join("probed.html")).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let dom = finish(&mut browser, b"").exits(0).stdout;
    let seen = dom.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>")).expect("the probe ran").0;
    let seen: Json = serde_json::from_str(seen).unwrap();
    let sound = json!({ "outsideLinks": 0, "tooWide": false, "overlaps": [], "clippedRuns": 0, "tabStops": 1 });
    sound.as_object().unwrap().iter().for_each(|(name, value)| assert_eq!(&seen[name], value, "{name}"));
    Some(seen)
}

#[test]
fn a_failed_proof_opens_at_its_counterexample_and_follows_mouse_and_keys() {
    let scratch = Scratch::with_folders(&["dta-examples", "proofs"]);
    let Some(seen) = observe(&scratch, "proofs/published/latency.dta --invariant latency", "") else { return };
    assert_eq!([&seen["cells"], &seen["failedCells"], &seen["diagrams"]], [155, 2, 4]);
    assert_eq!(seen["printedFailures"], 2);
    assert_eq!(seen["atFirst"], json!(["P3 fails: TICK can break latency"]));
    assert_eq!(seen["afterClick"], json!(["P1 for latency: valid"]));
    assert_eq!(seen["afterKeys"], json!(["P2 for a2: valid"]));
    assert_eq!(seen["dark"], false);
}

#[test]
fn a_run_has_a_lane_for_each_automaton_in_the_dark_too() {
    let scratch = Scratch::with_examples(&["csmacd.dta"]);
    let Some(seen) = observe(&scratch, "csmacd.dta -D DETECT=26", "--blink-settings=preferredColorScheme=0") else {
        return;
    };
    assert_eq!(seen["lanes"], json!(["T", "Station[1]", "Station[2]", "Bus"]));
    assert_eq!(seen["dark"], true);
}

#[test]
fn fifteen_processes_fit_on_a_few_screens() {
    let scratch = Scratch::with_folders(&["dta-examples", "proofs"]);
    let Some(seen) = observe(&scratch, "proofs/fischer.dta -D N=15", "") else { return };
    assert_eq!([&seen["cells"], &seen["diagrams"]], [309, 2]);
    assert_eq!([&seen["rows"], &seen["rowsUnfolded"]], [8, 78]);
    assert!(seen["screens"].as_f64().unwrap() < 4.0 && scratch.read("page.html").len() < 1 << 20);
}

#[test]
fn a_long_run_has_its_middle_folded_and_its_end_in_view() {
    let scratch = Scratch::new();
    scratch.write("m.dta", "var n: nat = 0  automaton A { action up { eff: n' = n + 1 } }  invariant few: n < 60");
    let Some(seen) = observe(&scratch, "m.dta", "") else { return };
    assert_eq!([&seen["rows"], &seen["rowsUnfolded"]], [26, 61]);
}

#[test]
fn a_verdict_comes_with_the_conditions_on_the_parameters() {
    let scratch = Scratch::new();
    scratch.write("m.dta", "const K = 2  param d: nat where d > K  param e: 0..3  invariant wide: d + e > 1");
    scratch.dta("prove m.dta --html page.html").exits(0);
    let claim = "for every <code>d: nat</code> and <code>e: 0..3</code> where <code>d &gt; K</code>.";
    assert!(scratch.read("page.html").contains(claim));
}

#[test]
fn text_from_the_model_stays_text() {
    let markup = "</pre></script><i id=stray>&amp;";
    let model = format!(
        "var n: nat = 0 // {markup}\nautomaton A {{ action up {{ eff: n' = n + 2 /* {markup} */ }} }}\ninvariant even: n /* {markup} */ ~= 1"
    );
    let scratch = Scratch::new();
    scratch.write("<i id=stray>.dta", model);
    let Some(seen) = observe(&scratch, "'<i id=stray>.dta'", "") else { return };
    assert_eq!(seen["stray"], false);
    assert!(seen["ampersands"].as_u64().unwrap() >= 3);
}
