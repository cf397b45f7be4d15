//! Placing the nodes and edges of a graph with nested states.
//!
//! The inside of each state that has parts is one *level*. Levels are laid out by [`Layers`] from
//! the innermost out, and each then counts as one box in the level around it. An edge is cut into
//! one piece for each level that it crosses, and leaves a level through a *port* at its top or
//! bottom.

use super::layers::{Arc, Layers, Pin, Point};
use super::{Graph, Node, Shape};
use crate::domain::closing_links;

/// How many rows the edges may cross in total. A larger picture could not be read.
const BUDGET: usize = 2_000_000;
pub(super) const LINE_HEIGHT: f64 = 15.0;
pub(super) const PADDING: f64 = 12.0;
/// How far a loop stands out to the right of its node.
pub(super) const LOOP: f64 = 26.0;

/// How far an edge runs straight from a node, so that its arrowhead sits on it.
const STUB: f64 = 6.0;

/// The centre and size of a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub(super) centre: Point,
    pub(super) size: Point,
}

#[derive(Clone, Default)]
pub(super) struct Route {
    /// From the top down, whichever way the edge points. A loop has its two ends.
    pub(super) points: Vec<Point>,
    /// Whether the edge points up.
    pub(super) upward: bool,
    /// The middle of its label's left side.
    pub(super) label: Option<Point>,
}

pub(super) struct Layout {
    pub(super) size: Point,
    pub(super) frames: Vec<Frame>,
    pub(super) routes: Vec<Route>,
}

/// An estimate that is a little generous, since the viewer chooses the font.
pub(super) fn text_size(lines: &[String], font: f64) -> Point {
    let em = |c: char| match c {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | '\'' | '/' | '[' | ']' => 0.38,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 0.98,
        'A'..='Z' | '&' | '<' | '>' | '=' | '#' | '+' => 0.76,
        '\u{2e80}'.. => 1.05,
        _ => 0.63,
    };
    let widths = lines.iter().map(|line| line.chars().map(em).sum::<f64>() * font);
    Point { x: widths.fold(0.0, f64::max), y: lines.len() as f64 * LINE_HEIGHT }
}

fn own_size(node: &Node) -> Point {
    let (title, notes) = (text_size(&node.title, 13.0), text_size(&node.notes, 11.0));
    let (x, y) = match node.shape {
        Shape::State | Shape::Region => {
            ((title.x.max(notes.x) + 2.0 * PADDING).max(64.0), title.y + notes.y + 18.0)
        }
        Shape::Initial => (16.0, 16.0),
        Shape::Final => (22.0, 22.0),
        Shape::Choice => (26.0, 26.0),
        Shape::Bar => (70.0, 6.0),
        Shape::Point => (8.0, 8.0),
        Shape::Mark | Shape::Gate => (title.x + 16.0, title.y.max(LINE_HEIGHT) + 9.0),
    };
    Point { x, y }
}

/// One piece of an edge: an arc in the layout of one whole.
#[derive(Clone, Copy)]
struct Piece {
    level: usize,
    arc: usize,
}

struct NestedLayout<'a> {
    graph: &'a Graph,
    /// A layout for the inside of each node, and last the one for the whole graph.
    levels: Vec<Layers>,
    /// Each node's cell in the layout around it.
    cells: Vec<usize>,
    /// For each edge, its pieces from the top down.
    pieces: Vec<Vec<Piece>>,
    /// The edges from each node to itself.
    loops: Vec<Vec<usize>>,
}

impl Graph {
    /// It is `None` if the graph is too large.
    pub(super) fn layout(&self) -> Option<Layout> {
        let count = self.nodes.len();
        let mut layout = NestedLayout {
            graph: self,
            levels: vec![Layers::default(); count + 1],
            cells: Vec::new(),
            pieces: vec![Vec::new(); self.edges.len()],
            loops: vec![Vec::new(); count],
        };
        for at in 0..count {
            let level = layout.level_of(at);
            layout.cells.push(layout.levels[level].cell(Point::default(), None));
        }
        let upward = layout.orient();
        (0..self.edges.len()).for_each(|edge| layout.cut(edge, upward[edge]));

        let inner_first: Vec<usize> = self.by_depth().into_iter().rev().flatten().collect();
        let mut frames = vec![Frame::default(); count];
        let mut budget = BUDGET;
        // For each level, the pieces whose end is a port of the whole at that end.
        let mut joints = vec![Vec::new(); count + 1];
        for pair in layout.pieces.iter().flat_map(|pieces| pieces.windows(2)) {
            let leaves = pair[0].level < count && layout.level_of(pair[0].level) == pair[1].level;
            let (inner, outer, side) =
                if leaves { (pair[0], pair[1], 0) } else { (pair[1], pair[0], 1) };
            joints[inner.level].push((inner, outer, side));
        }
        for &at in &inner_first {
            layout.levels[at].place(&mut budget)?;
            frames[at].size = layout.size_of(at);
            let indent = layout.indent(at);
            for &(inner, outer, side) in &joints[at] {
                let inside = &layout.levels[at];
                let port = inside.cells[inside.arcs[inner.arc].ends[1 - side]].centre.x;
                let offset = port + (indent - inside.size.x - layout.loop_room(at)) / 2.0;
                layout.levels[outer.level].arcs[outer.arc].offsets[side] = Some(offset);
            }
            let size = frames[at].size + Point { x: layout.loop_room(at), y: 0.0 };
            let size = Point { y: size.y.max(layout.loop_height(at)), ..size };
            let level = layout.level_of(at);
            layout.levels[level].cells[layout.cells[at]].size = size;
        }
        layout.levels[count].place(&mut budget)?;

        let mut origins = vec![Point { x: PADDING, y: PADDING }; count + 1];
        for &at in inner_first.iter().rev() {
            let (level, inside) = (layout.level_of(at), layout.levels[at].size);
            let shift = Point { x: -layout.loop_room(at) / 2.0, y: 0.0 };
            let centre =
                origins[level] + layout.levels[level].cells[layout.cells[at]].centre + shift;
            frames[at].centre = centre;
            let y = frames[at].size.y / 2.0 - PADDING - inside.y;
            origins[at] = centre + Point { x: (layout.indent(at) - inside.x) / 2.0, y };
        }
        let routes = layout.routes(&frames, &origins, &upward);
        let size = layout.levels[count].size + Point { x: 2.0 * PADDING, y: 2.0 * PADDING };
        Some(Layout { size, frames, routes })
    }
}

impl NestedLayout<'_> {
    fn level_of(&self, node: usize) -> usize {
        self.graph.nodes[node].parent.unwrap_or(self.graph.nodes.len())
    }

    /// The paths from an edge's ends up to the nodes that stand side by side. If one end is inside
    /// the other, the outer one's path is empty.
    fn paths(&self, edge: usize) -> [Vec<usize>; 2] {
        let edge = &self.graph.edges[edge];
        let mut paths = [edge.from, edge.to].map(|end| self.graph.path(end).collect::<Vec<_>>());
        while !paths[0].is_empty() && paths[0].last() == paths[1].last() {
            paths.iter_mut().for_each(|path| _ = path.pop());
        }
        paths
    }

    /// Whether each edge is to point up: as its style wants, but for those that close a cycle.
    fn orient(&self) -> Vec<bool> {
        let (nodes, edges) = (&self.graph.nodes, &self.graph.edges);
        let mut upward: Vec<bool> = edges.iter().map(|edge| edge.style.points_up()).collect();
        let (mut below, mut entered) = (vec![Vec::new(); nodes.len()], vec![false; nodes.len()]);
        for (number, &up) in upward.iter().enumerate() {
            if let [Some(from), Some(to)] = self.paths(number).map(|path| path.last().copied()) {
                let (upper, lower) = if up { (to, from) } else { (from, to) };
                below[upper].push((lower, number));
                entered[lower] = true;
            }
        }
        let roots = (0..nodes.len()).filter(|&at| !entered[at]);
        for number in closing_links(nodes.len(), roots, |at, next| below[at].get(next).copied()) {
            upward[number] = !upward[number];
        }
        upward
    }

    /// Cuts an edge into one piece for each level that it passes through.
    fn cut(&mut self, edge: usize, upward: bool) {
        let [from, to] = self.paths(edge);
        let (upper, lower) = if upward { (to, from) } else { (from, to) };
        if upper.is_empty() && lower.is_empty() {
            return self.loops[self.graph.edges[edge].from].push(edge);
        }
        let outer = |path: &[usize]| path.len().saturating_sub(1);
        upper[..outer(&upper)].iter().for_each(|&at| self.piece(edge, [Some(at), None]));
        self.piece(edge, [upper.last().copied(), lower.last().copied()]);
        let (main, label) = (self.pieces[edge][outer(&upper)], &self.graph.edges[edge].label);
        if !label.is_empty() {
            let size = text_size(label, 11.0) + Point { x: 6.0, y: 0.0 };
            self.levels[main.level].arcs[main.arc].label = Some(size);
        }
        lower[..outer(&lower)].iter().rev().for_each(|&at| self.piece(edge, [None, Some(at)]));
    }

    /// Adds a piece of an edge. An end that is `None` is a port.
    fn piece(&mut self, edge: usize, ends: [Option<usize>; 2]) {
        let Some(level) = ends[0].or(ends[1]).map(|at| self.level_of(at)) else { return };
        let mut arc = Arc::default();
        for (side, pin) in [Pin::Top, Pin::Bottom].into_iter().enumerate() {
            let port = || self.levels[level].cell(Point::default(), Some(pin));
            arc.ends[side] = ends[side].map(|at| self.cells[at]).unwrap_or_else(port);
        }
        self.pieces[edge].push(Piece { level, arc: self.levels[level].arcs.len() });
        self.levels[level].arcs.push(arc);
    }

    /// How far the parts of a whole move right, so that no edge comes in through its title.
    fn indent(&self, at: usize) -> f64 {
        let ports = self.levels[at].cells.iter().filter(|cell| cell.pin == Some(Pin::Top));
        let title = own_size(&self.graph.nodes[at]).x - 2.0 * PADDING;
        ports.map(|port| title - port.centre.x).fold(0.0, f64::max)
    }

    fn size_of(&self, at: usize) -> Point {
        let (own, inside) = (own_size(&self.graph.nodes[at]), self.levels[at].size);
        match self.graph.nodes[at].children.is_empty() {
            true => own,
            false => Point {
                x: own.x.max(self.indent(at) + inside.x + 3.0 * PADDING),
                y: own.y + inside.y + PADDING,
            },
        }
    }

    fn loop_labels(&self, at: usize) -> impl Iterator<Item = Point> {
        self.loops[at].iter().map(|&edge| text_size(&self.graph.edges[edge].label, 11.0))
    }

    fn loop_room(&self, at: usize) -> f64 {
        self.loop_labels(at).map(|label| LOOP + label.x + 4.0).fold(0.0, f64::max)
    }

    fn loop_height(&self, at: usize) -> f64 {
        self.loop_labels(at).map(|label| label.y + 4.0).sum()
    }

    /// Joins the pieces of each edge into points on the page.
    fn routes(&self, frames: &[Frame], origins: &[Point], upward: &[bool]) -> Vec<Route> {
        let mut routes: Vec<Route> =
            upward.iter().map(|&upward| Route { upward, ..Route::default() }).collect();
        // For the bottom and the top of each node: the edges there, by where they come from.
        let mut attached = vec![[Vec::new(), Vec::new()]; frames.len()];
        for (number, pieces) in self.pieces.iter().enumerate().filter(|it| !it.1.is_empty()) {
            let route = &mut routes[number];
            for &Piece { level, arc } in pieces {
                let (layers, origin) = (&self.levels[level], origins[level]);
                let arc = &layers.arcs[arc];
                for &at in [arc.ends[0]].iter().chain(&arc.through).chain(&[arc.ends[1]]) {
                    let cell = &layers.cells[at];
                    let end =
                        arc.ends.iter().position(|&end| end == at).filter(|_| cell.pin.is_none());
                    let x = cell.centre.x
                        + end.map_or(-cell.size.x / 2.0, |side| arc.offsets[side].unwrap_or(0.0));
                    let rows = [cell.row.0, cell.row.1];
                    let rows = end.map_or(&rows[..], |side| &rows[1 - side..][..1]);
                    route.points.extend(rows.iter().map(|&y| origin + Point { x, y }));
                    if arc.label_cell == Some(at) {
                        route.label = Some(origin + Point { x: x + 5.0, y: cell.centre.y });
                    }
                }
            }
            let edge = &self.graph.edges[number];
            let ends = if route.upward { [edge.to, edge.from] } else { [edge.from, edge.to] };
            let near = [route.points[1].x, route.points[route.points.len() - 2].x];
            route.points.insert(0, route.points[0]);
            route.points.push(route.points[route.points.len() - 1]);
            for side in [0, 1] {
                let (frame, last) = (frames[ends[side]], route.points.len() - 1);
                // An edge between a whole and its part meets the whole from inside.
                let inside = self.graph.path(ends[1 - side]).any(|at| at == ends[side]);
                let sign = if (side == 0) != inside { 1.0 } else { -1.0 };
                route.points[side * last].y = frame.centre.y + sign * frame.size.y / 2.0;
                if !inside {
                    route.points[1 + side * (last - 2)].y += sign * STUB;
                    attached[ends[side]][side].push((near[side], number));
                }
            }
        }
        for (at, sides) in attached.into_iter().enumerate() {
            for (side, edges) in sides.into_iter().enumerate() {
                self.attach(at, frames[at], side, edges, &mut routes);
            }
            self.route_loops(at, frames[at], &mut routes);
        }
        routes
    }

    /// Spreads the edges along one side of a node, each as near below or above its next point as
    /// the others allow.
    fn attach(
        &self,
        at: usize,
        frame: Frame,
        side: usize,
        mut edges: Vec<(f64, usize)>,
        routes: &mut [Route],
    ) {
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        let width = match self.graph.nodes[at].shape {
            Shape::State | Shape::Region | Shape::Bar => frame.size.x - 24.0,
            Shape::Gate => frame.size.x - 22.0,
            _ => 0.0,
        };
        let share = width / edges.len() as f64;
        for ((wish, edge), place) in edges.into_iter().zip(0..) {
            let left = frame.centre.x - width / 2.0 + share * f64::from(place);
            let margin = (share / 2.0).min(6.0);
            let x = wish.max(left + margin).min(left + share - margin);
            let points = &mut routes[edge].points;
            let first = side * (points.len() - 2);
            points[first..first + 2].iter_mut().for_each(|point| point.x = x);
        }
    }

    fn route_loops(&self, at: usize, frame: Frame, routes: &mut [Route]) {
        let (x, mut y) =
            (frame.centre.x + frame.size.x / 2.0, frame.centre.y - self.loop_height(at) / 2.0);
        let reach = (frame.size.y / 4.0).min(9.0);
        for (&edge, label) in self.loops[at].iter().zip(self.loop_labels(at)) {
            let points = [-reach, reach].map(|dy| Point { x, y: frame.centre.y + dy }).to_vec();
            let middle = Point { x: x + LOOP, y: y + label.y / 2.0 + 2.0 };
            routes[edge] = Route { points, upward: false, label: Some(middle) };
            y += label.y + 4.0;
        }
    }
}
