//! Diagrams as SVG. layout-rs places the shapes, and the page's style sheet colours them.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, get_size_for_str};
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, LineEndKind, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::{Diagram, Shape};
use crate::report::html::Escaped;

/// The layout takes more than quadratic time, and a larger picture could not be read.
const MOST_NODES_AND_EDGES: usize = 150;
/// The layout takes a letter to be as wide as its font size, so it is told the width of a letter in the page's font.
const LETTER_WIDTH: usize = 8;
const LINE_HEIGHT: f64 = 15.0;
const MARGIN: f64 = 8.0;

/// `None` if the diagram is empty or too large.
pub fn svg(diagram: &Diagram) -> Option<String> {
    (1..=MOST_NODES_AND_EDGES).contains(&(diagram.nodes.len() + diagram.edges.len())).then_some(())?;
    let mut canvas =
        Canvas { shapes: String::new(), labels: String::new(), low: Point::splat(f64::MAX), high: Point::zero() };
    graph(diagram).do_it(false, false, false, &mut canvas);
    let (corner, size) =
        (canvas.low.sub(Point::splat(MARGIN)), canvas.high.sub(canvas.low).add(Point::splat(2.0 * MARGIN)));
    Some(format!(
        r#"<svg role="img" aria-label="{}" width="{2:.0}" viewBox="{1} {2:.0} {3:.0}">{4}{5}</svg>"#,
        Escaped(&diagram.title),
        pair(corner),
        size.x,
        size.y,
        canvas.shapes,
        canvas.labels
    ))
}

/// The label of an edge is a box of its own, which the layout keeps clear of every other.
fn graph(diagram: &Diagram) -> VisualGraph {
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    let nodes = diagram.nodes.iter().map(|node| {
        let class = match node.shape {
            Shape::Automaton => "automaton",
            Shape::Variable => "variable",
            Shape::Location => "location",
            Shape::InitialLocation => "location initial",
        };
        graph.add_node(boxed(&node.label, class, Point::new(28.0, 21.0)))
    });
    let handles: Vec<_> = nodes.collect();
    let order = diagram.reading_order();
    for edge in &diagram.edges {
        let line_style = if edge.dashed { LineStyleKind::Dashed } else { LineStyleKind::Normal };
        let arrow = |start, end| {
            let kind = |has_head| if has_head { LineEndKind::Arrow } else { LineEndKind::None };
            Arrow { start: kind(start), end: kind(end), line_style, look: look(), ..Arrow::default() }
        };
        // Every edge is laid out from left to right, so that its label lies between its ends.
        let forward = order[edge.from] <= order[edge.to];
        let [left, right] = if forward { [edge.from, edge.to] } else { [edge.to, edge.from] }.map(|end| handles[end]);
        let text = edge.labels.join("\n");
        let has_twin = diagram.edges.iter().any(|other| (other.to, other.from) == (edge.from, edge.to));
        if edge.from == edge.to {
            // Empty lines make up for letters being taller than the layout thinks.
            graph.add_edge(Arrow { text: text.replace('\n', "\n\n"), ..arrow(false, true) }, left, right);
        } else if !text.is_empty() {
            let label = graph.add_node(boxed(&text, "label", Point::splat(4.0)));
            graph.add_edge(arrow(!forward, false), left, label);
            graph.add_edge(arrow(false, forward), label, right);
        } else if forward || !has_twin {
            graph.add_edge(arrow(has_twin || !forward, forward), left, right);
        }
    }
    graph
}

fn look() -> StyleAttr {
    StyleAttr { font_size: LETTER_WIDTH, ..StyleAttr::simple() }
}

fn text_size(text: &str) -> Point {
    let lines = text.lines().filter(|line| !line.is_empty()).count();
    Point::new(get_size_for_str(text, LETTER_WIDTH).x, LINE_HEIGHT * lines as f64)
}

fn boxed(text: &str, class: &str, padding: Point) -> Element {
    let size = text_size(text).add(padding);
    Element::create_with_properties(ShapeKind::new_box(text), look(), Orientation::TopToBottom, size, class)
}

struct Canvas {
    shapes: String,
    /// Drawn last, so that no line covers them.
    labels: String,
    low: Point,
    high: Point,
}

impl Canvas {
    fn cover(&mut self, point: Point) {
        self.low = Point::new(self.low.x.min(point.x), self.low.y.min(point.y));
        self.high = Point::new(self.high.x.max(point.x), self.high.y.max(point.y));
    }
}

pub(super) fn arrowhead(tip: Point, from: Point) -> String {
    let angle = (tip.y - from.y).atan2(tip.x - from.x).to_degrees();
    format!(r#"<path class="head" d="M0 0L-9 4V-4Z" transform="translate({}) rotate({angle:.0})"/>"#, pair(tip))
}

fn pair(point: Point) -> String {
    format!("{:.0} {:.0}", point.x, point.y)
}

/// The layout pinches a loop to a point at its node. This is an open arc to the same height.
fn rounded_loop(path: &[(Point, Point)]) -> Option<[(Point, Point); 2]> {
    let [(start, _), (_, top), (_, end)] = *path else { return None };
    let (foot, shoulder, reach) = (Point::new(9.0, 0.0), Point::new(24.0, 0.0), top.sub(start).scale(1.25));
    let arc = [(start.sub(foot), start.add(reach).sub(shoulder)), (end.add(reach).add(shoulder), end.add(foot))];
    (start.distance_to(end) < 1.0).then_some(arc)
}

impl RenderBackend for Canvas {
    fn draw_rect(&mut self, corner: Point, size: Point, _: &StyleAttr, class: Option<String>, _: Option<ClipHandle>) {
        self.cover(corner);
        self.cover(corner.add(size));
        let class = class.unwrap_or_default();
        let radius = if class == "automaton" { 3 } else { 14 };
        self.shapes += &format!(
            r#"<rect class="{class}" x="{:.0}" y="{:.0}" width="{:.0}" height="{:.0}" rx="{radius}"/>"#,
            corner.x, corner.y, size.x, size.y
        );
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        let lines: Vec<&str> = text.lines().filter(|line| !line.is_empty()).collect();
        let half = text_size(text).scale(0.5);
        self.cover(centre.sub(half));
        self.cover(centre.add(half));
        for (number, line) in lines.iter().enumerate() {
            let y = centre.y - half.y + LINE_HEIGHT * (number as f64 + 0.5);
            self.labels += &format!(r#"<text x="{:.0}" y="{y:.0}">{}</text>"#, centre.x, Escaped(line));
        }
    }

    /// `path` is the start and its control point, then a control point and a point for each further stretch.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        dashed: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let path = rounded_loop(path).map_or_else(|| path.to_vec(), Vec::from);
        let [(start, leaving), rest @ ..] = &path[..] else { return };
        let mut curve = format!("M{}C{} ", pair(*start), pair(*leaving));
        for (number, (control, point)) in rest.iter().enumerate() {
            curve += &format!("{}{} {}", if number == 0 { "" } else { "S" }, pair(*control), pair(*point));
            self.cover(*point);
            self.cover(*control);
        }
        self.shapes += &format!(r#"<path class="edge{}" d="{curve}"/>"#, if dashed { " dashed" } else { "" });
        if heads.0 {
            self.shapes += &arrowhead(*start, *leaving);
        }
        if let (true, Some((arriving, end))) = (heads.1, rest.last()) {
            self.shapes += &arrowhead(*end, *arriving);
        }
    }

    // Boxes and arrows need none of these three.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
