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

fn graph(diagram: &Diagram) -> VisualGraph {
    let look = StyleAttr { font_size: LETTER_WIDTH, ..StyleAttr::simple() };
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    let mut handles = Vec::new();
    for node in &diagram.nodes {
        let class = match node.shape {
            Shape::Automaton => "automaton",
            Shape::Variable => "variable",
            Shape::Location => "location",
            Shape::InitialLocation => "location initial",
        };
        let size = Point::new(get_size_for_str(&node.label, LETTER_WIDTH).x + 28.0, 36.0);
        let shape = ShapeKind::new_box(&node.label);
        handles.push(graph.add_node(Element::create_with_properties(
            shape,
            look.clone(),
            Orientation::TopToBottom,
            size,
            class,
        )));
    }
    for edge in &diagram.edges {
        let twin = diagram
            .edges
            .iter()
            .any(|other| (other.to, other.from, &other.labels) == (edge.from, edge.to, &edge.labels));
        let both_ways = twin && edge.labels.concat().is_empty();
        if both_ways && edge.from > edge.to {
            continue;
        }
        let arrow = Arrow {
            start: if both_ways { LineEndKind::Arrow } else { LineEndKind::None },
            line_style: if edge.dashed { LineStyleKind::Dashed } else { LineStyleKind::Normal },
            // Empty lines between the labels make up for letters being taller than they are wide.
            text: edge.labels.join("\n\n"),
            look: look.clone(),
            ..Arrow::default()
        };
        graph.add_edge(arrow, handles[edge.from], handles[edge.to]);
    }
    graph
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

    fn arrowhead(&mut self, tip: Point, from: Point) {
        let angle = (tip.y - from.y).atan2(tip.x - from.x).to_degrees();
        self.shapes += &format!(
            r#"<path class="head" d="M0 0L-9 4V-4Z" transform="translate({}) rotate({angle:.0})"/>"#,
            pair(tip)
        );
    }
}

fn pair(point: Point) -> String {
    format!("{:.0} {:.0}", point.x, point.y)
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
        let half = Point::new(get_size_for_str(text, LETTER_WIDTH).x, LINE_HEIGHT * lines.len() as f64).scale(0.5);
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
        let [(start, leaving), rest @ ..] = path else { return };
        let mut curve = format!("M{}C{} ", pair(*start), pair(*leaving));
        for (number, (control, point)) in rest.iter().enumerate() {
            curve += &format!("{}{} {}", if number == 0 { "" } else { "S" }, pair(*control), pair(*point));
            self.cover(*point);
            self.cover(*control);
        }
        self.shapes += &format!(r#"<path class="edge{}" d="{curve}"/>"#, if dashed { " dashed" } else { "" });
        if heads.0 {
            self.arrowhead(*start, *leaving);
        }
        if let (true, Some((arriving, end))) = (heads.1, rest.last()) {
            self.arrowhead(*end, *arriving);
        }
    }

    // Boxes and arrows need none of these three.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
