//! Groups a row of operands and operators, as Uppaal does today or as its version 4.0 did.

use crate::source::limits;

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Quantifier,
    OldOr,
    OldAnd,
    OldNot,
    Assignment,
    Choice,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Extreme,
    Shift,
    Sum,
    Product,
    Power,
    Prefix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    Current,
    /// The words `not`, `and`, `or` and `imply` were looser than every sign.
    Old,
}

#[derive(Clone, Copy)]
pub enum Entry<'t> {
    Operand,
    Quantifier,
    Prefix(&'t str),
    Infix(&'t str),
    /// From `?` to `:`.
    Choice,
}

/// A tree of positions in the row.
#[derive(PartialEq, Eq)]
pub enum Grouping {
    Operand(usize),
    Prefix(usize, Box<Grouping>),
    Infix(usize, Box<Grouping>, Box<Grouping>),
    /// Chains are flat, as their grouping does not matter.
    And(Vec<Grouping>),
    Or(Vec<Grouping>),
}

/// `None` if the tree would be too deep.
pub fn group(row: &[Entry], version: Version) -> Option<Grouping> {
    Grouper { row, version, next: 0 }.tighter_than(None, 0).map(|(grouping, _)| grouping)
}

struct Grouper<'r> {
    row: &'r [Entry<'r>],
    version: Version,
    next: usize,
}

impl Grouper<'_> {
    /// With its height. It ends before an operator that leaves its left operand to one of the level `floor`.
    fn tighter_than(&mut self, floor: Option<Level>, depth: usize) -> Option<(Grouping, usize)> {
        (depth < limits::NESTING).then_some(())?;
        let position = self.next;
        self.next += 1;
        let (mut left, mut height) = match self.row[position] {
            Entry::Operand => (Grouping::Operand(position), 1),
            prefix => {
                let (operand, height) = self.tighter_than(Some(self.level(prefix)), depth + 1)?;
                (Grouping::Prefix(position, Box::new(operand)), height + 1)
            }
        };
        while let Some(&operator) = self.row.get(self.next) {
            let (position, level) = (self.next, self.level(operator));
            let groups_right = matches!(level, Level::Assignment | Level::Choice);
            if Some(level) < floor || Some(level) == floor && !groups_right {
                break;
            }
            self.next += 1;
            let (right, right_height) = self.tighter_than(Some(level), depth + 1)?;
            let is_longer_chain = matches!(
                (operator, &left),
                (Entry::Infix("&&" | "and"), Grouping::And(_)) | (Entry::Infix("||" | "or"), Grouping::Or(_))
            );
            height = (height + usize::from(!is_longer_chain)).max(right_height + 1);
            (height <= limits::NESTING).then_some(())?;
            left = joined(operator, position, left, right);
        }
        Some((left, height))
    }

    fn level(&self, entry: Entry) -> Level {
        let is_old = self.version == Version::Old;
        match entry {
            Entry::Prefix("not") if is_old => Level::OldNot,
            Entry::Infix("and") if is_old => Level::OldAnd,
            Entry::Infix("or" | "imply" | "xor") if is_old => Level::OldOr,
            Entry::Operand | Entry::Prefix(_) => Level::Prefix,
            Entry::Quantifier => Level::Quantifier,
            Entry::Choice => Level::Choice,
            Entry::Infix(sign) => match sign {
                "**" => Level::Power,
                "*" | "/" | "%" => Level::Product,
                "+" | "-" => Level::Sum,
                "<<" | ">>" => Level::Shift,
                "<?" | ">?" => Level::Extreme,
                "<" | "<=" | "=<" | ">" | ">=" | "=>" => Level::Order,
                "==" | "!=" => Level::Equality,
                "&" => Level::BitAnd,
                "^" => Level::BitXor,
                "|" => Level::BitOr,
                "&&" | "and" => Level::And,
                "||" | "or" | "imply" | "xor" => Level::Or,
                _ => Level::Assignment,
            },
        }
    }
}

fn joined(operator: Entry, position: usize, left: Grouping, right: Grouping) -> Grouping {
    let chain = |links: fn(Grouping) -> Vec<Grouping>, left, right| {
        let mut all = links(left);
        all.append(&mut links(right));
        all
    };
    match operator {
        Entry::Infix("&&" | "and") => {
            Grouping::And(chain(|it| if let Grouping::And(all) = it { all } else { vec![it] }, left, right))
        }
        Entry::Infix("||" | "or") => {
            Grouping::Or(chain(|it| if let Grouping::Or(all) = it { all } else { vec![it] }, left, right))
        }
        _ => Grouping::Infix(position, Box::new(left), Box::new(right)),
    }
}
