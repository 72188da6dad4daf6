//! The shipped examples and proofs.

use std::fs;

use crate::harness::{dta, project};

fn models_in(folder: &str) -> Vec<String> {
    let names = fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let models: Vec<String> = names.filter(|name| name.ends_with(".dta")).collect();
    assert!(!models.is_empty());
    models
}

#[test]
fn every_proof_goes_through_without_a_warning_and_is_in_the_index() {
    let index = fs::read_to_string(project("proofs/README.md")).unwrap();
    for name in models_in("proofs") {
        assert_eq!(dta(&format!("prove ../proofs/{name}")).exits(0).stderr, "", "{name}");
        assert!(index.contains(&format!("]({name})")), "{name}");
    }
}

#[test]
fn the_proofs_hold_at_other_sizes() {
    let cases = [
        "stream.dta -D SCALE=5000000",
        "stream-lossy.dta -D SCALE=5000",
        "stream-unbounded.dta -D SCALE=5000",
        "queue.dta -D MIN_GAP=500 -D STORE_WITHIN=300 -D SEND_WITHIN=700",
        "fischer.dta -D N=8",
        "fischer-parametric.dta -D N=4",
        "csmacd.dta -D N=4",
        "train-gate.dta -D N=5",
        "bakery.dta -D N=5",
        "pacemaker.dta -D AVI=200 -D PVARP=250 -D URI=500",
        "lip-sync.dta -D JITTER=1 -D START=10",
        "biphase.dta -D CELL=18 -D MARK=5 -D SAMPLE=10",
        "root-contention.dta -D DELAY=379",
    ];
    cases.iter().for_each(|arguments| _ = dta(&format!("prove ../proofs/{arguments}")).exits(0));
}

#[test]
fn no_proof_survives_a_setting_that_breaks_its_goal() {
    let cases = [
        "stream.dta -D BOUND=94",
        "stream-lossy.dta -D THRESHOLD=15",
        "stream-unbounded.dta -D PLAY_TIME=70",
        "queue.dta -D STORE_WITHIN=5",
        "fischer.dta -D WAIT=3",
        "fischer-parametric.dta -D GAP=0",
        "race.dta -D BOUND=129",
        "csmacd.dta -D DETECT=26",
        "train-gate.dta -D BOUND=79",
        "bakery.dta -D CAREFUL=0",
        "pacemaker.dta -D URI=399",
        "lip-sync.dta -D JITTER=3 --goal videoOnTime",
        "biphase.dta -D MARGIN=0 --goal faithful",
        "root-contention.dta -D DELAY=380",
    ];
    for arguments in cases {
        let output = dta(&format!("prove ../proofs/{arguments}"));
        assert!([1, 3].contains(&output.code), "{output}");
    }
}

#[test]
fn every_example_is_a_model() {
    models_in("dta-examples").iter().for_each(|name| _ = dta(&format!("check {name}")).exits(0));
}

#[test]
fn the_proofs_for_every_size_go_through_and_fail_where_they_should() {
    let index = fs::read_to_string(project("proofs/README.md")).unwrap();
    for name in models_in("proofs/every-size") {
        let output = dta(&format!("prove ../proofs/every-size/{name}")).exits(0);
        assert!(output.stdout.contains("for every N") && output.stderr.is_empty(), "{output}");
        assert!(index.contains(&format!("](every-size/{name})")), "{name}");
    }
    for arguments in ["fischer.dta -D GAP=0", "csmacd.dta -D DETECT=26", "token-ring.dta --assert lap<N*HOLD"] {
        dta(&format!("prove ../proofs/every-size/{arguments}")).exits(1);
    }
    assert!(dta("prove ../proofs/fischer.dta -D N=1000").exits(0).stdout.contains("proved for N = 1000"));
}
