//! The grammar, the messages, the editors' grammar and the manual know the same words and limits.

use std::collections::BTreeSet;

use crate::source::limits;
use crate::syntax::dta::keywords::keywords;
use crate::syntax::is_name;

const GRAMMAR: &str = include_str!("../../../../grammar.pest");
const HIGHLIGHTING: &str = include_str!("../../../../editors/dta.tmLanguage.json");
const MANUAL: &str = include_str!("../../../../docs/language.md");

fn is_word(text: &&str) -> bool {
    text.starts_with(|c: char| c.is_ascii_lowercase()) && text.chars().all(|c| c.is_ascii_alphanumeric())
}

#[test]
fn the_messages_know_the_keywords_of_the_grammar() {
    let quoted: BTreeSet<&str> = GRAMMAR.split('"').filter(is_word).collect();
    assert_eq!(quoted, keywords().collect());
}

#[test]
fn editors_highlight_exactly_the_keywords_and_the_types() {
    let grammar: serde_json::Value = serde_json::from_str(HIGHLIGHTING).expect("JSON");
    let patterns = grammar["patterns"].as_array().expect("a list").iter();
    let ours = patterns.filter(|pattern| pattern["name"] != "keyword.other.listing.dta");
    let lists = ours.filter_map(|pattern| pattern["match"].as_str()?.strip_prefix("\\b(")?.split_once(")\\b"));
    let highlighted: BTreeSet<&str> = lists.flat_map(|(words, _)| words.split('|')).collect();
    assert_eq!(highlighted, keywords().chain(["bool", "nat", "int", "set", "clock"]).collect());
}

#[test]
fn the_manual_lists_the_keywords_that_can_be_names() {
    let line = MANUAL.split("\n\n").find(|paragraph| paragraph.starts_with("Keywords")).expect("a paragraph");
    let listed: BTreeSet<&str> = line.split('`').skip(1).step_by(2).flat_map(str::split_whitespace).collect();
    assert_eq!(listed, keywords().filter(|word| is_name(word)).collect());
}

#[test]
fn the_manual_states_each_limit() {
    use limits::*;
    let table = MANUAL.split("## Limits").nth(1).expect("a section").replace(',', "");
    let stated = table.lines().filter_map(|row| row.rsplit('|').nth(1)?.split_whitespace().next()?.parse().ok());
    let (size, members) = (EXPANDED_SIZE as usize, FAMILY_MEMBERS as usize);
    let file = [FILE_BYTES >> 20, TOKENS, NAME_BYTES, INCLUDE_DEPTH, NESTING, EXPANDED_DEPTH, PARAMETERS];
    let model = [ENUMERATION_VALUES, members, STATEMENTS, DECLARATIONS, TRANSITIONS, size];
    assert_eq!(stated.collect::<Vec<usize>>(), [&file[..], &model].concat());
}
