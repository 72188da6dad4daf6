//! Runs every command that the manual shows, and compares the output. `BLESS=1` rewrites what differs.
//!
//! In a `console` block a line that starts with `$ ` is a command, and a line `...` stands for any lines of output.
//! A `dta` block that starts with `// NAME.dta` is written to that file, and one with `// add to NAME.dta` appended.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::{Scratch, project};

const ELISION: &str = "...";

/// A reader who follows one page, in a copy of the project's models.
struct Reader {
    folder: PathBuf,
    last_code: i32,
    commands: usize,
}

impl Reader {
    fn run(&mut self, command: &str) -> Vec<String> {
        self.commands += 1;
        if let Some(folder) = command.strip_prefix("cd ") {
            self.folder.push(folder);
            return Vec::new();
        }
        let command = command.replace("cargo run -q --release --", "dta");
        let script = format!("dta() {{ \"$DTA\" \"$@\"; }}; exec 2>&1; (exit {}); {command}", self.last_code);
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).env("DTA", env!("CARGO_BIN_EXE_dta")).current_dir(&self.folder);
        let output = shell.output().expect("a shell");
        self.last_code = output.status.code().expect("an exit code");
        String::from_utf8_lossy(&output.stdout).trim_end().lines().map(str::to_owned).collect()
    }

    /// The block as it should stand in the page.
    fn follow(&mut self, language: &str, block: &[&str]) -> Vec<String> {
        if language != "console" {
            if language == "dta" {
                self.type_in(block);
            }
            return owned(block);
        }
        let exchanges = block.chunk_by(|_, next| !next.starts_with("$ "));
        let checked = exchanges.flat_map(|exchange| {
            let output = self.run(exchange[0].strip_prefix("$ ").expect("a command"));
            let shown = &exchange[1..];
            [owned(&exchange[..1]), if fits(shown, &output) { owned(shown) } else { refit(shown, &output) }].concat()
        });
        checked.collect()
    }

    fn type_in(&self, block: &[&str]) {
        let Some(heading) = block[0].strip_prefix("// ").filter(|heading| heading.ends_with(".dta")) else { return };
        let (name, old) = match heading.strip_prefix("add to ") {
            Some(name) => (name, fs::read_to_string(self.folder.join(name)).expect("a file to add to") + "\n"),
            None => (heading, String::new()),
        };
        fs::write(self.folder.join(name), old + &block.join("\n") + "\n").expect("a write");
    }
}

fn owned(lines: &[&str]) -> Vec<String> {
    lines.iter().map(|line| (*line).to_owned()).collect()
}

fn fits(shown: &[&str], output: &[String]) -> bool {
    match shown.split_first() {
        None => output.is_empty(),
        Some((&ELISION, rest)) => (0..=output.len()).any(|skipped| fits(rest, &output[skipped..])),
        Some((line, rest)) => output.first().is_some_and(|own| own == line) && fits(rest, &output[1..]),
    }
}

/// `output`, elided as `shown` was if each of its passages can still be found by its first line.
fn refit(shown: &[&str], output: &[String]) -> Vec<String> {
    let passages: Vec<&[&str]> = shown.split(|line| *line == ELISION).collect();
    let (mut kept, mut rest) = (Vec::new(), output);
    for (number, passage) in passages.iter().enumerate() {
        let find = |lines: &[String], line: Option<&&str>| lines.iter().position(|own| Some(&own.as_str()) == line);
        let start = if number == 0 { Some(0) } else { find(rest, passage.first()) };
        kept.extend((number > 0).then(|| ELISION.to_owned()));
        match start {
            _ if passage.is_empty() && passages.len() > 1 => {}
            None => return output.to_vec(),
            Some(start) if number + 1 == passages.len() => kept.extend_from_slice(&rest[start..]),
            Some(start) => {
                rest = &rest[start..];
                let length = find(rest, passage.last()).map_or(passage.len(), |last| last + 1).min(rest.len());
                kept.extend_from_slice(&rest[..length]);
                rest = &rest[length..];
            }
        }
    }
    kept
}

/// Follows `page` from the folder `start`, and gives the number of commands in it.
fn check(page: &Path, start: &str) -> usize {
    let scratch = Scratch::with_folders(&["dta-examples", "proofs"]);
    let mut reader = Reader { folder: scratch.path().join(start), last_code: 0, commands: 0 };
    let text = fs::read_to_string(page).expect("a page");
    let (mut lines, mut mended, mut differences) = (text.lines(), Vec::new(), String::new());
    while let Some(line) = lines.next() {
        mended.push(line.to_owned());
        if let Some(language) = line.strip_prefix("```") {
            let block: Vec<&str> = lines.by_ref().take_while(|line| *line != "```").collect();
            let actual = reader.follow(language, &block);
            if actual != block {
                differences += &format!("--- shown\n{}\n--- printed\n{}\n", block.join("\n"), actual.join("\n"));
            }
            mended.extend(actual.into_iter().chain(["```".to_owned()]));
        }
    }
    if !differences.is_empty() {
        assert!(std::env::var_os("BLESS").is_some(), "{} differs; BLESS=1 rewrites it\n{differences}", page.display());
        fs::write(page, mended.join("\n") + "\n").expect("a write");
    }
    reader.commands
}

#[test]
fn the_readme() {
    assert!(check(&project("README.md"), "") > 0);
}

#[test]
fn the_tutorial() {
    assert!(check(&project("docs/tutorial.md"), "") > 0);
}

#[test]
fn the_index_of_proofs() {
    assert!(check(&project("proofs/README.md"), "proofs") > 0);
}

#[test]
fn the_reference_pages() {
    let files = fs::read_dir(project("docs")).expect("a folder").map(|entry| entry.expect("an entry").path());
    let pages = files.filter(|path| path.extension() == Some("md".as_ref()) && !path.ends_with("tutorial.md"));
    assert!(pages.map(|page| check(&page, "dta-examples")).sum::<usize>() > 0);
}

#[test]
fn an_elision_hides_no_difference_in_the_lines_around_it() {
    let output = owned(&["a", "b", "c", "d"]);
    assert!(fits(&["a", ELISION, "d"], &output) && fits(&[ELISION, "b", "c", ELISION], &output));
    assert!(!fits(&["a", ELISION, "c"], &output) && !fits(&["b", ELISION], &output) && !fits(&["a", "b"], &output));
    assert_eq!(refit(&["a", ELISION, "c", "x"], &output), ["a", ELISION, "c", "d"]);
}

#[test]
fn every_link_leads_to_a_file() {
    let manual = fs::read_dir(project("docs")).expect("a folder").map(|entry| entry.expect("an entry").path());
    let indexes = ["README.md", "proofs/README.md", "dta-examples/README.md"].map(project);
    for page in manual.chain(indexes).filter(|path| path.extension() == Some("md".as_ref())) {
        let text = fs::read_to_string(&page).expect("a page");
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.contains("://") || page.with_file_name("").join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
