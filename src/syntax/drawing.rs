//! An automaton as its author has laid it out. It has no bearing on the meaning.

pub use super::ast::Urgency;
pub use super::uppaal::LocationKind;

/// `y` grows downwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Debug, Default)]
pub struct Drawing {
    pub spots: Vec<Spot>,
    pub arrows: Vec<Arrow>,
}

#[derive(Debug)]
pub struct Spot {
    pub centre: Point,
    pub kind: LocationKind,
    pub is_initial: bool,
    pub captions: Vec<Caption>,
}

/// Between positions in [`Drawing::spots`].
#[derive(Debug)]
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub bends: Vec<Point>,
    pub captions: Vec<Caption>,
}

#[derive(Debug)]
pub struct Caption {
    pub text: String,
    /// The upper left one, if the file gives it.
    pub corner: Option<Point>,
}
