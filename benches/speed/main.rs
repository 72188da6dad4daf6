//! Times and peak memory of the release binary, as Markdown tables.
//!
//! `cargo bench` runs every group, and `cargo bench -- GROUP [ARGUMENT...]` runs one.

mod fast_paths;
mod infer;
mod measure;
mod pitl;
mod prove;
mod reading;
mod studies;
mod tables;
mod tchecker;
mod timelock;
mod ws1s;

/// A group is given the arguments that follow its name.
type Group = fn(&[String]);

const GROUPS: &[(&str, Group)] = &[
    ("prove", prove::run),
    ("infer", infer::run),
    ("fast-paths", fast_paths::run),
    ("timelock", timelock::run),
    ("reading", reading::run),
    ("tables", tables::run),
    ("ws1s", ws1s::run),
    ("pitl", pitl::run),
    ("tchecker", tchecker::run),
    ("studies", studies::run),
];

fn main() {
    // Cargo adds `--bench`.
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let (wanted, rest) = arguments.split_first().map_or((None, &[][..]), |(name, rest)| (Some(name), rest));
    if wanted.is_some_and(|wanted| wanted == measure::LAUNCH) {
        return measure::launch(rest);
    }
    let chosen: Vec<_> = GROUPS.iter().filter(|(name, _)| wanted.is_none_or(|wanted| wanted == name)).collect();
    if chosen.is_empty() {
        eprintln!("the groups are: {}", GROUPS.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", "));
        std::process::exit(2);
    }
    for (name, run) in chosen {
        println!("\n## {name}\n");
        run(rest);
    }
}
