//! Pictures: of the state definitions and their relationships, and of a history.
//!
//! [`options`] chooses a part of a model, and [`build`] turns it into the nodes and edges of this
//! file. [`dot`] and [`mermaid`] leave their placing to other programs. [`svg`] draws them where
//! [`layout`] puts them. [`timeline`] draws a history.

mod build;
mod dot;
mod layers;
mod layout;
mod mermaid;
mod options;
mod svg;
mod timeline;

pub use options::{Aspect, GraphOptions};

use super::diagnose::{Diagnosis, Verdict};
use crate::bind::Ref;
use crate::diagnostic::quote;
use crate::id::Id;

/// A picture with more states or arrows than this cannot be read: its edges merge into bands.
const READABLE: (usize, usize) = (120, 240);
/// States nest this deep at most. Deeper composition is drawn as arrows.
const MAX_DEPTH: usize = 8;
/// Where a line of text is broken.
const LINE_WIDTH: usize = 28;

/// The state machine of a model and its causes, ready to draw. [`Model::graph`](super::Model::graph)
/// makes it.
///
/// ```
/// let graph = part21::state::Model::open("fixtures/state/engine-arm.stp")?.graph();
/// assert!(graph.to_svg()?.starts_with("<svg"));
/// assert!(graph.to_dot().contains("Oil pump failed"));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
struct Node {
    id: Id,
    shape: Shape,
    /// The lines of its label, then of what else there is to say.
    title: Vec<String>,
    notes: Vec<String>,
    verdict: Option<Verdict>,
    parent: Option<usize>,
    children: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    State,
    Region,
    Initial,
    Final,
    Choice,
    /// A fork or a join.
    Bar,
    /// A small circle with a sign in it.
    Mark,
    /// An and, or, xor or complement.
    Gate,
    /// Where the arrows of one relationship meet.
    Point,
}

#[derive(Clone, Debug)]
struct Edge {
    from: usize,
    to: usize,
    style: Style,
    label: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    Transition,
    Cause,
    Symptom,
    /// Sequences and plain relationships.
    Order,
    /// Subsets, complements, and composition that is not drawn as nesting.
    Structure,
}

impl Style {
    const ALL: [Style; 5] =
        [Style::Transition, Style::Cause, Style::Symptom, Style::Order, Style::Structure];

    /// Effects stand above their causes, as in a fault tree, and wholes above their parts.
    fn points_up(self) -> bool {
        matches!(self, Style::Cause | Style::Symptom | Style::Structure)
    }

    fn colour(self) -> &'static str {
        match self {
            Style::Transition => "#1f3a5f",
            Style::Cause => "#b3261e",
            Style::Symptom => "#a15c00",
            Style::Order | Style::Structure => "#5f6b76",
        }
    }

    fn is_dashed(self) -> bool {
        matches!(self, Style::Symptom | Style::Order)
    }
}

fn visible(c: char) -> char {
    if matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { quote::visible(c) }
}

/// Text as lines of modest length, with nothing in them that a format would choke on.
fn lines(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split_inclusive(' ') {
            if !line.is_empty()
                && line.chars().count() + word.trim_end().chars().count() > LINE_WIDTH
            {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
            }
            line.extend(word.chars().map(visible));
        }
        lines.push(line);
    }
    lines
}

impl Node {
    fn new(id: Id, shape: Shape, title: &str) -> Node {
        let (notes, verdict, parent, children) = Default::default();
        Node { id, shape, title: lines(title), notes, verdict, parent, children }
    }

    /// Whether it is a state that has room for notes and parts.
    fn is_box(&self) -> bool {
        matches!(self.shape, Shape::State | Shape::Region)
    }

    /// The colour of its verdict.
    fn fill(&self) -> Option<&'static str> {
        Some(match self.verdict? {
            Verdict::Confirmed => "#f6b3ad",
            Verdict::Suspect => "#ffe08a",
            Verdict::Expected => "#dccbf2",
            Verdict::RuledOut => "#d8dcdf",
        })
    }

    fn text(&self) -> Vec<String> {
        [&self.title[..], &self.notes].concat()
    }
}

impl Graph {
    /// How many states and how many arrows it has.
    pub fn size(&self) -> (usize, usize) {
        let states =
            self.nodes.iter().filter(|node| !matches!(node.shape, Shape::Gate | Shape::Point));
        (states.count(), self.edges.len())
    }

    /// Whether a picture of it is small enough to be read. A larger one also takes long to lay out.
    pub fn is_readable(&self) -> bool {
        let (states, arrows) = self.size();
        states <= READABLE.0 && arrows <= READABLE.1
    }

    /// Colours each state by its verdict, and writes that under its name.
    pub fn colour(&mut self, diagnosis: &Diagnosis) {
        for node in self.nodes.iter_mut().filter(|node| node.is_box()) {
            if node.verdict.take().is_some() {
                node.notes.remove(0);
            }
            node.verdict = diagnosis.conclusion(Ref::new(node.id)).map(|it| it.verdict());
            node.notes.splice(..0, node.verdict.map(|it| it.to_string().replace('-', " ")));
        }
    }

    /// A node, then the nodes that it is nested in.
    fn path(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&at| self.nodes[at].parent)
    }

    /// The nodes at each depth of nesting, from the outermost in.
    fn by_depth(&self) -> Vec<Vec<usize>> {
        let mut depths = vec![Vec::new(); MAX_DEPTH + 1];
        (0..self.nodes.len()).for_each(|at| depths[self.path(at).count() - 1].push(at));
        depths
    }

    /// A name for a node in DOT or Mermaid. One relationship may have several nodes.
    fn key(&self, node: usize) -> String {
        match self.nodes[node].shape {
            Shape::Gate | Shape::Point => format!("r{}_{node}", self.nodes[node].id.0),
            _ => format!("s{}", self.nodes[node].id.0),
        }
    }
}
