//! Breaking prose and formulas into lines.

use unicode_width::UnicodeWidthStr;

/// Fixed, so that the output does not depend on the terminal.
pub const WIDTH: usize = 100;

/// Where a formula or a list may break, loosest first. An equation keeps the start of its right side.
const SEPARATORS: [&[&str]; 11] = [
    &[", "],
    &[" <=> "],
    &[" => "],
    &[" else "],
    &[" then "],
    &[" | "],
    &[" & "],
    &[": "],
    &[" <= ", " < ", " >= ", " > "],
    &[" union ", " \\ "],
    &[" + ", " - "],
];
/// What follows one of these on a new line is indented.
const OPENERS: [&str; 7] = ["=>", " then", ":", "<=", "<", ">=", ">"];
const HANGING: &str = "  ";
/// Continuation lines are not indented any further once so little room is left.
const NARROWEST: usize = 32;

/// At least one line. Lines break at spaces, but not around `=`, nor inside a quotation that fits on a line.
pub fn prose(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for phrase in phrases(text) {
        let words = if phrase.width() > width { phrase.split(' ').collect() } else { vec![phrase] };
        for word in words {
            if !line.is_empty() && line.width() + 1 + word.width() > width {
                lines.push(std::mem::take(&mut line));
            }
            line.extend([if line.is_empty() { "" } else { " " }, word]);
        }
    }
    lines.push(line);
    lines
}

fn phrases(text: &str) -> Vec<&str> {
    let (mut phrases, mut start, mut quoted) = (Vec::new(), 0, false);
    for (at, letter) in text.char_indices() {
        quoted ^= letter == '`';
        if letter == ' ' && !quoted && !text[..at].ends_with(" =") && !text[at..].starts_with(" = ") {
            phrases.push(&text[start..at]);
            start = at + 1;
        }
    }
    phrases.push(&text[start..]);
    phrases
}

/// At least one line. Lines break after the loosest operator, and an operand that needs several lines has them to itself.
pub fn formula(text: &str, width: usize) -> Vec<String> {
    let operands = operands(text);
    if text.width() <= width || operands.len() < 2 || width < NARROWEST {
        return prose(text, width);
    }
    let mut lines: Vec<String> = Vec::new();
    let mut has_room = false;
    for operand in operands {
        match lines.last_mut() {
            Some(line) if has_room && line.width() + 1 + operand.width() <= width => line.extend([" ", operand]),
            Some(line) if OPENERS.iter().any(|opener| line.ends_with(opener)) => {
                has_room = false;
                lines
                    .extend(formula(operand, width - HANGING.len()).into_iter().map(|line| HANGING.to_owned() + &line));
            }
            _ => {
                has_room = operand.width() <= width;
                lines.extend(hanging(operand, width));
            }
        }
    }
    lines
}

/// The same, with all lines but the first indented.
fn hanging(text: &str, width: usize) -> Vec<String> {
    if text.width() <= width {
        return vec![text.to_owned()];
    }
    let indents = std::iter::once("").chain(std::iter::repeat(HANGING));
    indents.zip(formula(text, width - HANGING.len())).map(|(indent, line)| indent.to_owned() + &line).collect()
}

/// The pieces between the loosest separators that are least deep in brackets, each with the separator that ends it.
fn operands(text: &str) -> Vec<&str> {
    let mut depth = 0_i32;
    let mut cuts = Vec::new();
    // A comma between bound variables is no end of an item.
    let skipped = usize::from(text.contains(':'));
    for (at, letter) in text.char_indices() {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        for (level, separators) in SEPARATORS.iter().enumerate().skip(skipped) {
            let found = separators.iter().find(|separator| text[at..].starts_with(**separator));
            cuts.extend(found.map(|separator| ((depth, level), at + separator.len())));
        }
    }
    let loosest = cuts.iter().map(|(rank, _)| *rank).min();
    let ends = cuts.iter().filter(|(rank, _)| Some(*rank) == loosest).map(|(_, end)| *end).chain([text.len()]);
    ends.scan(0, |start, end| Some(text[std::mem::replace(start, end)..end].trim_end())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_keeps_equations_and_short_quotations_whole() {
        assert_eq!(prose("so x = 10, y = 2 in `a & b`", 10), ["so x = 10,", "y = 2 in", "`a & b`"]);
        assert_eq!(prose("`aaa & bbb & ccc`", 10), ["`aaa & bbb", "& ccc`"]);
    }

    #[test]
    fn a_term_in_brackets_stays_whole_if_it_fits() {
        let [a, b, c] = ["a", "b", "c"].map(|name| format!("(if {name} ~= Idle then 1 else 0)"));
        let lines = formula(&format!("next >= serving + {a} + {b} + {c}"), 74);
        assert_eq!(lines, ["next >=".to_owned(), format!("  serving + {a} + {b} +"), format!("  {c}")]);
        let lines = formula(&format!("all1 i in 1..N - 1: {a} + {b} = 1"), 70);
        assert_eq!(lines, ["all1 i in 1..N - 1:".to_owned(), format!("  {a} + {b} = 1")]);
    }

    #[test]
    fn a_formula_breaks_at_its_loosest_operator_and_loses_nothing() {
        let text = "(full & T > since + 80 => sink = Idle & T <= since + 90) & (a | b) & c & T <= latest + 100";
        let expected =
            ["(full & T > since + 80 =>", "    sink = Idle & T <= since + 90) &", "(a | b) & c & T <= latest + 100"];
        assert_eq!(formula(text, 40), expected);
        for width in 10..100 {
            let lines = formula(text, width);
            assert!(lines.iter().all(|line| line.width() <= width), "{lines:#?}");
            assert_eq!(lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" "), text);
        }
    }
}
