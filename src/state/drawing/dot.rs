//! Writing a graph in DOT, the language of Graphviz.

use super::{Graph, Shape};

/// Graphviz reads backslash escapes and HTML entities even in a quoted string.
fn quoted(lines: &[String]) -> String {
    let escape =
        |line: &String| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join(r"\n"))
}

impl Graph {
    /// The graph in DOT, with nested states as clusters.
    pub fn to_dot(&self) -> String {
        let mut out = String::from(
            "digraph states {\n  compound=true;\n  fontname=\"sans-serif\";\n  \
             node [fontname=\"sans-serif\", fontsize=11];\n  \
             edge [fontname=\"sans-serif\", fontsize=10];\n",
        );
        self.by_depth()[0].iter().for_each(|&root| self.dot_node(root, 1, &mut out));
        for edge in &self.edges {
            let up = edge.style.points_up();
            let (tail, head) = if up { (edge.to, edge.from) } else { (edge.from, edge.to) };
            let colour = edge.style.colour();
            out += &format!("  {} -> {} [color=\"{colour}\"", self.key(tail), self.key(head));
            if !edge.label.is_empty() {
                out += &format!(", fontcolor=\"{colour}\", label={}", quoted(&edge.label));
            }
            out += if up { ", dir=back" } else { "" };
            out += if edge.style.is_dashed() { ", style=dashed" } else { "" };
            for (end, other, attribute) in [(tail, head, "ltail"), (head, tail, "lhead")] {
                if !self.nodes[end].children.is_empty() && self.path(other).all(|at| at != end) {
                    out += &format!(", {attribute}=cluster_{}", self.key(end));
                }
            }
            out += "];\n";
        }
        out + "}\n"
    }

    fn dot_node(&self, at: usize, depth: usize, out: &mut String) {
        let (node, indent, key) = (&self.nodes[at], "  ".repeat(depth), self.key(at));
        let label = quoted(&node.text());
        let border = if node.shape == Shape::Region { "rounded,dashed" } else { "rounded" };
        let style = match node.fill() {
            Some(fill) => format!("style=\"{border},filled\" fillcolor=\"{fill}\""),
            None => format!("style=\"{border}\""),
        };
        if !node.children.is_empty() {
            *out += &format!("{indent}subgraph cluster_{key} {{\n");
            *out += &format!("{indent}  label={label};\n{indent}  {style};\n");
            // Only a node can be the end of an edge.
            *out += &format!("{indent}  {key} [shape=point, style=invis];\n");
            node.children.iter().for_each(|&child| self.dot_node(child, depth + 1, out));
            *out += &format!("{indent}}}\n");
            return;
        }
        let look = match node.shape {
            Shape::State | Shape::Region => &format!("shape=box, {style}"),
            Shape::Initial => "shape=point, width=0.2",
            Shape::Final => "shape=point, width=0.15, peripheries=2",
            Shape::Point => "shape=point, width=0.1",
            Shape::Choice => "shape=diamond, width=0.3, height=0.3",
            Shape::Bar => "shape=box, style=filled, fillcolor=black, width=0.8, height=0.06",
            Shape::Mark | Shape::Gate => "shape=ellipse, width=0.3, height=0.3, margin=0.03",
        };
        *out += &format!("{indent}{key} [{look}, label={label}];\n");
    }
}
