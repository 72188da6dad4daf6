//! An automaton as its author drew it, with the locations, bends and labels where the file has them.

use std::sync::Arc;

use layout::core::geometry::Point;

use super::{Diagram, Edge, Node, Shape};
use crate::model::drawing::{self, Arrow, Caption, Drawing, LocationKind, Spot, Urgency};
use crate::report::html::Escaped;

const RADIUS: f64 = 14.0;
const LINE_HEIGHT: f64 = 15.0;
const LETTER_WIDTH: f64 = 8.0;
const MARGIN: f64 = 8.0;
/// How far a loop without bends reaches.
const LOOP: f64 = 45.0;

pub(super) fn diagram(title: String, drawing: &Arc<Drawing>) -> Diagram {
    let caption = "As drawn in the file. The initial location is bold; U marks an urgent one, and C a committed one.";
    let lines = |captions: &[Caption]| Vec::from_iter(captions.iter().map(|it| it.text.clone()));
    let node = |spot: &Spot| Node {
        label: Vec::from_iter(lines(&spot.captions).into_iter().chain(mark(spot).map(str::to_owned))).join("\n"),
        shape: if spot.is_initial { Shape::InitialLocation } else { Shape::Location },
    };
    let edge = |arrow: &Arrow| Edge { from: arrow.from, to: arrow.to, labels: lines(&arrow.captions), dashed: false };
    Diagram {
        nodes: drawing.spots.iter().map(node).collect(),
        edges: drawing.arrows.iter().map(edge).collect(),
        drawing: Some(drawing.clone()),
        ..Diagram::new(title, caption.to_owned())
    }
}

fn mark(spot: &Spot) -> Option<&'static str> {
    match spot.kind {
        LocationKind::State(Urgency::Urgent) => Some("U"),
        LocationKind::State(Urgency::Committed) => Some("C"),
        _ => None,
    }
}

fn point(drawing::Point { x, y }: drawing::Point) -> Point {
    Point::new(x.into(), y.into())
}

fn radius(spot: &Spot) -> f64 {
    if spot.kind == LocationKind::BranchPoint { RADIUS / 3.0 } else { RADIUS }
}

/// The point on the rim of `spot` that faces `other`.
fn rim(spot: &Spot, other: Point) -> Point {
    let (centre, distance) = (point(spot.centre), point(spot.centre).distance_to(other));
    if distance < 1.0 { centre } else { centre.add(other.sub(centre).scale(radius(spot) / distance)) }
}

pub(super) fn svg(title: &str, drawing: &Drawing) -> String {
    let mut sheet = Sheet { markup: String::new(), low: Point::splat(f64::MAX), high: Point::splat(f64::MIN) };
    drawing.arrows.iter().for_each(|arrow| sheet.arrow(arrow, &drawing.spots));
    drawing.spots.iter().for_each(|spot| sheet.spot(spot));
    let (corner, size) =
        (sheet.low.sub(Point::splat(MARGIN)), sheet.high.sub(sheet.low).add(Point::splat(2.0 * MARGIN)));
    format!(
        r#"<svg role="img" aria-label="{}" width="{3:.0}" viewBox="{1:.0} {2:.0} {3:.0} {4:.0}">{5}</svg>"#,
        Escaped(title),
        corner.x,
        corner.y,
        size.x,
        size.y,
        sheet.markup
    )
}

struct Sheet {
    markup: String,
    low: Point,
    high: Point,
}

impl Sheet {
    fn cover(&mut self, low: Point, high: Point) {
        self.low = Point::new(self.low.x.min(low.x), self.low.y.min(low.y));
        self.high = Point::new(self.high.x.max(high.x), self.high.y.max(high.y));
    }

    fn spot(&mut self, spot: &Spot) {
        let (centre @ Point { x, y }, radius) = (point(spot.centre), radius(spot));
        let class = if spot.is_initial { "location initial" } else { "location" };
        self.markup += &format!(r#"<circle class="{class}" cx="{x}" cy="{y}" r="{radius:.0}"/>"#);
        self.markup.extend(mark(spot).map(|mark| format!(r#"<text x="{x}" y="{y}">{mark}</text>"#)));
        self.cover(centre.sub(Point::splat(radius)), centre.add(Point::splat(radius)));
        self.captions(&spot.captions, centre.add(Point::splat(radius)));
    }

    fn arrow(&mut self, arrow: &Arrow, spots: &[Spot]) {
        let (source, target) = (&spots[arrow.from], &spots[arrow.to]);
        let (start, end) = (point(source.centre), point(target.centre));
        let mut bends = Vec::from_iter(arrow.bends.iter().copied().map(point));
        if arrow.from == arrow.to && bends.is_empty() {
            bends = [-LOOP / 2.0, LOOP / 2.0].map(|x| start.add(Point::new(x, -LOOP))).to_vec();
        }
        let (first, last) = (bends.first().copied().unwrap_or(end), bends.last().copied().unwrap_or(start));
        let tip = rim(target, last);
        let line = [vec![rim(source, first)], bends, vec![tip]].concat();
        let corners = Vec::from_iter(line.iter().map(|it| format!("{:.0} {:.0}", it.x, it.y)));
        self.markup += &format!(r#"<path class="edge" d="M{}"/>"#, corners.join("L"));
        self.markup += &super::svg::arrowhead(tip, last);
        line.iter().for_each(|corner| self.cover(*corner, *corner));
        self.captions(&arrow.captions, line[line.len() / 2 - 1].add(line[line.len() / 2]).scale(0.5));
    }

    /// Those without a place of their own go one below the other from `spare`.
    fn captions(&mut self, captions: &[Caption], mut spare: Point) {
        for caption in captions {
            let mut corner = caption.corner.map_or(spare, point);
            for line in caption.text.lines().map(str::trim) {
                let (x, y) = (corner.x, corner.y + LINE_HEIGHT / 2.0);
                self.markup += &format!(r#"<text class="written" x="{x:.0}" y="{y:.0}">{}</text>"#, Escaped(line));
                self.cover(corner, corner.add(Point::new(LETTER_WIDTH * line.chars().count() as f64, LINE_HEIGHT)));
                corner.y += LINE_HEIGHT;
            }
            spare = if caption.corner.is_some() { spare } else { corner };
        }
    }
}
