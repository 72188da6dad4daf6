//! Slips that people make, often from the habits of another language, each with its mend.

use super::claims;
use super::stuck::{Stuck, mend, starts_operand};
use crate::source::{Diagnostic, nearest};
use crate::syntax::dta::grammar::Rule;
use crate::syntax::dta::keywords::{CLAUSE_WORDS, FORMULA_WORDS, ITEM_WORDS, LINK_WORDS, keywords};
use crate::syntax::dta::tokens::Token;
use crate::syntax::is_name;
use crate::syntax::{JOIN_LINES, separated_digits, shown, unclosed_comment};

pub(super) fn recognise(stuck: &Stuck) -> Option<Diagnostic> {
    let recognisers = [
        unclosed_text,
        number,
        claims::temporal_operator,
        super::statements::slip,
        sign,
        claims::unnamed,
        foreign_word,
        reserved_name,
        misspelt_keyword,
        shape,
        no_operator,
    ];
    recognisers.iter().find_map(|recognise| recognise(stuck))
}

fn unclosed_text(stuck: &Stuck) -> Option<Diagnostic> {
    match stuck.found.text {
        "/*" => Some(unclosed_comment(stuck.found.span)),
        text if text.starts_with(['"', '“']) && stuck.expects(Rule::string) => {
            mend(stuck.found, "this path has no closing quote", "end it with `\"` on the same line")
        }
        _ => None,
    }
}

fn number(stuck: &Stuck) -> Option<Diagnostic> {
    let Stuck { before: [previous, ..], found, next, .. } = *stuck;
    if found.text.starts_with(|c: char| c.is_ascii_digit()) && !found.is_number() {
        let advice = "a number is digits alone, with no unit or separator; a product needs `*`";
        return mend(found, format!("{} is neither a number nor a name", shown(found.text)), advice);
    }
    let joined = previous.is_number() && previous.touches(&found) && found.touches(&next) && next.is_number();
    let whole = |last: Token| Token { span: previous.span.to(last.span), ..found };
    match found.text {
        "," | "'" | "’" if joined && next.text.len() == 3 => Some(separated_digits(whole(next).span)),
        "," if stuck.open.is_some_and(|(opener, _)| opener.text == "[") => None,
        "." | "," if joined => mend(
            whole(next),
            "numbers are whole, and are written without separators",
            "count in a smaller unit, such as milliseconds, so that every constant is an integer",
        ),
        text if previous.is_number() && found.is_number() && text.len() == 3 && !found.starts_line => {
            Some(separated_digits(whole(found).span))
        }
        _ => None,
    }
}

fn sign(stuck: &Stuck) -> Option<Diagnostic> {
    let name = Some(stuck.before).and_then(|before| before.into_iter().find(Token::is_word)).map_or("x", |it| it.text);
    let advice = match stuck.found.text {
        ":=" | "==" if stuck.expects(Rule::equals) || stuck.expects_item() => "write `=`".to_owned(),
        ":=" => format!("an effect is a formula about next values: write `{name}' = ...`, or `do:` in place of `eff:`"),
        "+=" | "++" => format!("an effect is a formula about next values: write `{name}' = {name} + 1`"),
        "-=" => format!("an effect is a formula about next values: write `{name}' = {name} - 1`"),
        "<>" | "/=" => "write `~=`".to_owned(),
        "=<" => "write `<=`".to_owned(),
        "==>" => "write `=>`".to_owned(),
        "/\\" => "write `&`".to_owned(),
        "\\/" => "write `|`".to_owned(),
        "/" if stuck.before[0].text == "∈" => "write `notin`".to_owned(),
        "/" if stuck.before[0].is_number() && stuck.next.is_number() => {
            "constants are whole: count in a smaller unit, or write `div`, which rounds down".to_owned()
        }
        "/" => "write `div`, which rounds down".to_owned(),
        "..." | "…" => "a range is written `1..5`".to_owned(),
        "%" if stuck.found.starts_line => {
            "a comment starts with `//` or `#`, unless the file starts with `Collection:` or `DTA:`".to_owned()
        }
        "%" => "the remainder is `mod`, and a comment starts with `//` or `#`".to_owned(),
        "`" | "´" | "‘" if stuck.before[0].touches(&stuck.found) => "a prime is written `'`".to_owned(),
        _ => return None,
    };
    mend(stuck.found, format!("{} has no meaning here", shown(stuck.found.text)), advice)
}

/// What our language has for a word of another.
fn translation(word: &str) -> Option<&'static str> {
    Some(match word {
        "and" => "&",
        "or" => "|",
        "not" => "~",
        "implies" => "=>",
        "iff" => "<=>",
        "forall" | "all" => "all1",
        "exists" | "ex" => "ex1",
        "subset" | "subseteq" => "sub",
        "guard" | "pre" | "precondition" | "when" | "requires" | "provided" => "prec",
        "effect" | "post" => "eff",
        "update" | "assign" => "do",
        "function" => "fun",
        "typedef" => "type",
        "constant" => "const",
        "variable" => "var",
        "parameter" => "param",
        "predicate" => "pred",
        "process" | "module" => "automaton",
        "inv" | "assert" | "theorem" => "invariant",
        "import" => "include",
        _ => return None,
    })
}

/// The grammar takes such a word for a name, so it may stop there or just after.
fn foreign_word(stuck: &Stuck) -> Option<Diagnostic> {
    let Stuck { found, next, .. } = *stuck;
    if stuck.after_formula() && ["not", "!", "~", "¬"].contains(&found.text) && ["in", "∈"].contains(&next.text) {
        let both = Token { span: found.span.to(next.span), ..found };
        return mend(both, format!("`{} {}` is one word in this language", found.text, next.text), "write `notin`");
    }
    let adjacent = stuck.after_formula() && !stuck.found.starts_line && stuck.found.is_word();
    let suspects = [Some(stuck.found).filter(|_| !stuck.expects(Rule::name)), adjacent.then_some(stuck.before[0])];
    suspects.into_iter().flatten().filter(Token::is_word).find_map(|word| {
        let (text, lower) = (word.text, word.text.to_lowercase());
        // The word must be able to stand where the other does.
        let is_infix = |ours: &str| ["&", "|", "=>", "<=>", "sub"].contains(&ours);
        let follows_operand = word.span == found.span && stuck.after_formula();
        let fits = |ours: &&str| match *ours {
            "~" | "all1" | "ex1" => !follows_operand,
            _ => !is_infix(ours) || follows_operand,
        };
        if let Some(ours) = translation(&lower).filter(fits) {
            return mend(word, format!("`{text}` is not a word of this language"), format!("write `{ours}`"));
        }
        let keyword = keywords().find(|keyword| *keyword == lower && *keyword != text)?;
        mend(word, format!("`{text}` is not a keyword: keywords are in lower case"), format!("write `{keyword}`"))
    })
}

fn reserved_name(stuck: &Stuck) -> Option<Diagnostic> {
    let wanted = [Rule::name, Rule::names, Rule::binders, Rule::formals].into_iter().any(|rule| stuck.expects(rule));
    let word = stuck.found;
    (wanted && word.is_word() && !word.starts_line && !is_name(word.text)).then_some(())?;
    mend(word, format!("`{}` is a keyword, so it cannot be a name", word.text), "choose another name")
}

fn misspelt_keyword(stuck: &Stuck) -> Option<Diagnostic> {
    let word = Some(stuck.found).filter(|word| word.is_word() && keywords().all(|keyword| keyword != word.text))?;
    super::habits::advice(stuck).is_none().then_some(())?;
    let mut possible: Vec<&str> = LINK_WORDS.into_iter().chain(FORMULA_WORDS).filter(|_| !word.starts_line).collect();
    possible.extend(ITEM_WORDS.into_iter().filter(|_| stuck.expects_item()));
    possible.extend(CLAUSE_WORDS.into_iter().filter(|_| stuck.expects_clause() && stuck.next.text == ":"));
    let keyword = nearest(word.text, possible)?;
    mend(word, format!("unknown keyword `{}`", word.text), format!("did you mean `{keyword}`?"))
}

fn shape(stuck: &Stuck) -> Option<Diagnostic> {
    let Stuck { before: [previous, earlier, _], found, .. } = *stuck;
    let in_action = stuck.expects_clause();
    let in_parentheses = stuck.open.is_some_and(|(opener, _)| opener.text == "(");
    let is_declaration = matches!(earlier.text, "var" | "param") || in_parentheses;
    match (previous.text, found.text) {
        ("'" | "′" | "’", "'" | "′" | "’") => {
            mend(found, "a variable takes one prime at most", "`x'` is the next value")
        }
        (_, "'" | "′" | "’") if stuck.after_formula() => {
            mend(found, "only a variable can be primed", "prime each variable, as in `x' + 1` or `p(x')`")
        }
        (_, "=" | ")") if stuck.expects(Rule::colon) && is_declaration => {
            mend(found, format!("`{}` needs a type", previous.text), format!("as in `{}: nat`", previous.text))
        }
        (_, ")" | "]") if stuck.after_formula() && stuck.open.is_none_or(|(opener, _)| opener.text == "{") => {
            mend(found, format!("this `{}` closes nothing", found.text), "remove it, or add the one that opens")
        }
        (_, ":") if earlier.text == "const" => mend(found, "a constant takes no type", "write `const NAME = VALUE`"),
        ("<" | ">" | "~" | "=", "=" | ">") | ("<=", ">") if !previous.touches(&found) => {
            mend(found, "a sign is written without a space in it", format!("write `{}{}`", previous.text, found.text))
        }
        (_, "6") if stuck.after_formula() && stuck.next.text == "=" && found.touches(&stuck.next) => {
            mend(found, "`6=` is what `≠` becomes when it is copied from a PDF", "write `~=`")
        }
        (_, ".") if stuck.expects(Rule::colon) => mend(found, "a quantifier's variables end in a colon", "write `:`"),
        ("of", _) if earlier.text == "queue" => mend(previous, "a queue needs its capacity", "as in `queue 4 of nat`"),
        ("init", ":") => mend(found, "`init` takes no colon", "write `init FORMULA`"),
        (_, ",") if in_action => mend(found, "a comma does not join formulas", "write `&`"),
        (_, ",") if in_parentheses && stuck.after_formula() => {
            mend(found, "parentheses hold one formula", "formulas are joined by `&`, and a set is written `{a, b}`")
        }
        (";", _) if in_action && starts_operand(found) && stuck.next.text != ":" => {
            mend(previous, "a `;` ends the clause, but its formula goes on", "write `&`")
        }
        (_, "prec" | "deadline" | "eff" | "do") if stuck.next.text == ":" && stuck.expects_item() => {
            mend(found, format!("`{}` belongs inside an action", found.text), "write `action NAME { ... }` around it")
        }
        _ => None,
    }
}

fn no_operator(stuck: &Stuck) -> Option<Diagnostic> {
    let starts_item = stuck.next.text == ":" || stuck.next.is_word() && !FORMULA_WORDS.contains(&stuck.next.text);
    let prefix = !stuck.found.is_word() || FORMULA_WORDS.contains(&stuck.found.text);
    if !stuck.after_formula() || !starts_operand(stuck.found) || starts_item && !prefix && stuck.found.starts_line {
        return None;
    }
    let error = Diagnostic::error(format!("an operator is missing before {}", shown(stuck.found.text)));
    let error = error.at(stuck.found.span);
    Some(if stuck.found.starts_line { error.note(JOIN_LINES) } else { error })
}
