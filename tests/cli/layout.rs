//! The direction of imports in `src/`, as docs/how-it-works.md has it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::harness::project;

/// The code of each file under `folder`, without its tests.
fn sources(folder: &Path) -> BTreeMap<PathBuf, String> {
    let mut found = BTreeMap::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.file_stem().is_some_and(|name| name == "tests" || name == "testing") {
            continue;
        } else if path.is_dir() {
            found.append(&mut sources(&path));
        } else if path.extension() == Some("rs".as_ref()) {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            found.insert(path, code.filter(|line| !line.trim_start().starts_with("//")).collect());
        }
    }
    found
}

/// The modules that `code` names just after `prefix`, also inside braces.
fn named_after<'a>(code: &'a str, prefix: &'a str) -> BTreeSet<&'a str> {
    let word = |text: &'a str| text.trim_start().split(|it: char| !it.is_alphanumeric() && it != '_').next();
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(word).filter(|name| name.starts_with(char::is_lowercase)).collect()
}

#[test]
fn a_folder_imports_only_from_the_rows_above_its_own() {
    let manual = std::fs::read_to_string(project("docs/how-it-works.md")).unwrap();
    let table = manual
        .lines()
        .skip_while(|line| !line.starts_with("| In `src/`"))
        .skip(2)
        .take_while(|line| line.starts_with('|'));
    let mut rows = BTreeMap::new();
    for (row, line) in table.enumerate() {
        let names = line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        rows.extend(names.map(|name| (name.trim_end_matches(".rs").trim_end_matches('/'), row)));
    }
    for (path, code) in sources(&project("src")) {
        let top = path.strip_prefix(project("src")).unwrap().iter().next().unwrap().to_str().unwrap();
        let own = top.trim_end_matches(".rs");
        for other in named_after(&code, "crate::").into_iter().filter(|other| *other != own) {
            assert!(
                rows.get(other).zip(rows.get(own)).is_some_and(|(above, row)| above < row),
                "{} imports {other}",
                path.display()
            );
        }
    }
}

#[test]
fn no_two_files_of_a_folder_import_each_other() {
    let sources = sources(&project("src"));
    for (path, code) in sources.iter().filter(|(path, _)| !path.ends_with("mod.rs")) {
        let own = path.file_stem().unwrap().to_str().unwrap();
        for sibling in named_after(code, "super::").into_iter().map(|name| path.with_file_name(format!("{name}.rs"))) {
            let imports_back = sources.get(&sibling).is_some_and(|code| named_after(code, "super::").contains(own));
            assert!(!imports_back, "{} and {} import each other", path.display(), sibling.display());
        }
    }
}
