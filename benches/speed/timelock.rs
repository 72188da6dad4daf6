//! The four checks on every example, and on larger constants and families.

use std::time::Duration;

use crate::measure;

pub fn run(_: &[String]) {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/dta-examples")).expect("the examples");
    let names = folder.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let mut models: Vec<String> = names.filter(|name| name.ends_with(".dta")).collect();
    models.extend(["stream.dta -D SCALE=5000000", "fischer.dta -D N=8", "csmacd.dta -D N=4"].map(str::to_owned));
    models.sort();
    let rows: Vec<String> = models.iter().map(|model| format!("timelock dta-examples/{model}")).collect();
    measure::table(&rows.iter().map(String::as_str).collect::<Vec<_>>(), Duration::from_secs(60));
}
