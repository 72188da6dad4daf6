//! Which tool's format a file is in.

use crate::source::{FileId, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Our language, or the report's notation.
    Dta,
    UppaalXml,
    UppaalXta,
    TChecker,
}

impl Format {
    /// By its extension, or else by its text.
    pub fn of(sources: &Sources, file: FileId) -> Format {
        let file = sources.file(file);
        let extension = std::path::Path::new(&file.name).extension().and_then(|it| it.to_str());
        match extension.map(str::to_ascii_lowercase).as_deref() {
            Some("dta") => Format::Dta,
            Some("xml") => Format::UppaalXml,
            Some("tck") => Format::TChecker,
            Some("xta" | "ta") => {
                Some(Format::of_text(&file.text)).filter(|it| *it != Format::Dta).unwrap_or(Format::UppaalXta)
            }
            _ => Format::of_text(&file.text),
        }
    }

    fn of_text(text: &str) -> Format {
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let first = lines.next().unwrap_or_default();
        let starts_line = |word| text.lines().any(|line| line.split_whitespace().next() == Some(word));
        if first.starts_with('<') && text.contains("<nta") {
            Format::UppaalXml
        } else if first.strip_prefix("system").is_some_and(|rest| rest.trim_start().starts_with(':')) {
            Format::TChecker
        } else if starts_line("process") && starts_line("system") && !starts_line("automaton") {
            Format::UppaalXta
        } else {
            Format::Dta
        }
    }
}
