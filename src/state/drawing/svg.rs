//! Writing a graph as SVG, with no outside program.

use super::layers::Point;
use super::layout::{Frame, LINE_HEIGHT, LOOP, PADDING, Route};
use super::{Edge, Graph, Node, Shape, Style};
use crate::diagnostic::{Error, Result};

const INK: &str = "#1f3a5f";

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn start_tag(size: Point) -> String {
    let (width, height) = (size.x.ceil(), size.y.ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" fill=\"#15202b\">\n"
    )
}

/// Lines of text from `top` down. `look` holds their attributes.
pub(super) fn text(lines: &[String], top: Point, look: &str, out: &mut String) {
    for (line, number) in lines.iter().zip(0..) {
        let (x, y) = (top.x, top.y + LINE_HEIGHT * (f64::from(number) + 0.75));
        *out += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {look}>{}</text>\n", escape(line));
    }
}

fn outline(node: &Node, Frame { centre: Point { x, y }, size }: Frame) -> String {
    let rect = |radius: f64, look: &str| {
        let (left, top, Point { x: width, y: height }) = (x - size.x / 2.0, y - size.y / 2.0, size);
        format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             rx=\"{radius}\" {look}/>"
        )
    };
    let circle = |radius: f64, fill: &str| {
        format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{fill}\" stroke=\"{INK}\"/>"
        )
    };
    let filled = |fill: &str| format!("fill=\"{}\" stroke=\"{INK}\"", node.fill().unwrap_or(fill));
    match node.shape {
        Shape::State if node.children.is_empty() => rect(8.0, &filled("#e8f0fa")),
        Shape::State => rect(10.0, &filled("#f8fafd")),
        Shape::Region => rect(4.0, &(filled("white") + " stroke-dasharray=\"6 4\"")),
        Shape::Initial | Shape::Point => circle(size.x / 2.0, INK),
        Shape::Final => circle(size.x / 2.0, "white") + &circle(size.x / 2.0 - 4.0, INK),
        Shape::Bar => rect(1.0, &filled(INK)),
        Shape::Mark => rect(12.0, &filled("white")),
        Shape::Gate => rect(12.0, "fill=\"#fff4e5\" stroke=\"#5f6b76\""),
        Shape::Choice => {
            let half = size.x / 2.0;
            let path =
                format!("M{x:.1} {:.1}l{half} {half}l-{half} {half}l-{half} -{half}z", y - half);
            format!("<path d=\"{path}\" {}/>", filled("white"))
        }
    }
}

fn caption(node: &Node, frame: Frame, out: &mut String) {
    let height = (node.title.len() + node.notes.len()) as f64 * LINE_HEIGHT;
    let halo = format!(
        "stroke=\"{}\" stroke-width=\"4\" paint-order=\"stroke\"",
        node.fill().unwrap_or("#f8fafd")
    );
    let (top, anchor) = match node.children.is_empty() {
        true => (Point { x: 0.0, y: -height / 2.0 }, "text-anchor=\"middle\""),
        false => {
            (Point { x: PADDING - frame.size.x / 2.0, y: 8.0 - frame.size.y / 2.0 }, &halo[..])
        }
    };
    let font = match node.shape {
        Shape::Gate | Shape::Mark => "font-size=\"11\" font-weight=\"bold\"",
        _ => "font-size=\"13\"",
    };
    text(&node.title, frame.centre + top, &format!("{anchor} {font}"), out);
    let below = Point { x: 0.0, y: node.title.len() as f64 * LINE_HEIGHT };
    let look = format!("{anchor} font-size=\"11\" fill=\"#4a5560\"");
    text(&node.notes, frame.centre + top + below, &look, out);
}

fn arrow(edge: &Edge, route: &Route, out: &mut String) {
    let mut points = route.points.clone();
    points.dedup();
    if route.upward {
        points.reverse();
    }
    let mut path = format!("M{:.1} {:.1}", points[0].x, points[0].y);
    let mut at = 0;
    while let Some(&[from, mut to]) = points.get(at..at + 2) {
        at += 1;
        if edge.from == edge.to {
            path +=
                &format!("C{0:.1} {1:.1} {0:.1} {2:.1} ", from.x + LOOP, from.y - 8.0, to.y + 8.0);
        } else if (from.x - to.x).abs() < 0.05 {
            while let Some(&next) = points.get(at + 1).filter(|next| (next.x - to.x).abs() < 0.05) {
                (to, at) = (next, at + 1);
            }
            path += "L";
        } else {
            let middle = (from.y + to.y) / 2.0;
            path += &format!("C{:.1} {middle:.1} {:.1} {middle:.1} ", from.x, to.x);
        }
        path += &format!("{:.1} {:.1}", to.x, to.y);
    }
    let (colour, head) = (edge.style.colour(), edge.style as usize);
    let dashes = if edge.style.is_dashed() { " stroke-dasharray=\"5 3\"" } else { "" };
    *out += &format!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"{dashes} marker-end=\"url(#head{head})\"/>\n"
    );
    if let Some(middle) = route.label {
        let top = middle + Point { x: 0.0, y: -LINE_HEIGHT * edge.label.len() as f64 / 2.0 };
        text(&edge.label, top, &format!("font-size=\"11\" fill=\"{colour}\""), out);
    }
}

impl Graph {
    /// The graph as an SVG picture. It fails only for a graph so large that its edges would cross
    /// millions of rows.
    pub fn to_svg(&self) -> Result<String> {
        let too_large = || Error::usage("the graph is too large to lay out; write it as DOT");
        let layout = self.layout().ok_or_else(too_large)?;
        let mut out = start_tag(layout.size) + "<defs>\n";
        for style in Style::ALL {
            out += &format!(
                "<marker id=\"head{}\" markerWidth=\"8\" markerHeight=\"7\" refX=\"7.5\" refY=\"3.5\" \
                 orient=\"auto\"><path d=\"M0 0L8 3.5L0 7z\" fill=\"{}\"/></marker>\n",
                style as usize,
                style.colour()
            );
        }
        out += "</defs>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
        for at in self.by_depth().concat() {
            let node = &self.nodes[at];
            out +=
                &format!("<g><title>{}</title>{}</g>\n", node.id, outline(node, layout.frames[at]));
        }
        for (edge, route) in self.edges.iter().zip(&layout.routes) {
            arrow(edge, route, &mut out);
        }
        for (node, frame) in self.nodes.iter().zip(layout.frames) {
            caption(node, frame, &mut out);
        }
        Ok(out + "</svg>\n")
    }
}
