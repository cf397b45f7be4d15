//! Writing a graph as a Mermaid flowchart. Its state diagrams have no gates or kinds of arrow.

use super::{Graph, Shape, Style};

fn ends_with_direction(text: &str) -> bool {
    let word = b"direction";
    text.as_bytes().last_chunk::<9>().is_some_and(|end| end.eq_ignore_ascii_case(word))
}

/// Mermaid reads HTML and Markdown even in a quoted string, so all their marks become entities.
fn quoted(lines: &[String]) -> String {
    let escape = |line: &String| -> String {
        let mut chars = line.chars().peekable();
        let (mut out, mut last) = (String::new(), ' ');
        while let Some(c) = chars.next() {
            // Between letters these mean nothing, and names are full of them.
            let inside =
                last.is_alphanumeric() && chars.peek().is_some_and(|it| it.is_alphanumeric());
            match c {
                '_' | '-' | '.' if inside => out.push(c),
                _ if c.is_ascii_punctuation() && !",/?'".contains(c) => {
                    out += &format!("#{};", c as u32)
                }
                // Mermaid takes any line with `direction LR` in it for that statement.
                _ if (c.is_whitespace() || c == '\u{feff}') && ends_with_direction(&out) => {
                    out += &format!("#{};", c as u32)
                }
                _ => out.push(c),
            }
            last = c;
        }
        out
    };
    let text = lines.iter().map(escape).collect::<Vec<_>>().join("<br/>");
    format!("\"{}\"", if text.is_empty() { " " } else { &text })
}

impl Graph {
    /// The graph as a Mermaid flowchart, with nested states as subgraphs.
    pub fn to_mermaid(&self) -> String {
        let mut out = String::from("flowchart TB\n");
        self.by_depth()[0].iter().for_each(|&root| self.mermaid_node(root, 1, &mut out));
        for edge in &self.edges {
            let arrow = if edge.style.is_dashed() { "-.->" } else { "-->" };
            let label = match edge.label.is_empty() {
                true => String::new(),
                false => format!("|{}|", quoted(&edge.label)),
            };
            out += &format!("  {} {arrow}{label} {}\n", self.key(edge.from), self.key(edge.to));
        }
        for (at, fill) in
            self.nodes.iter().enumerate().filter_map(|(at, it)| Some((at, it.fill()?)))
        {
            out += &format!("  style {} fill:{fill}\n", self.key(at));
        }
        for style in Style::ALL {
            let edges = self.edges.iter().enumerate().filter(|(_, edge)| edge.style == style);
            let numbers: Vec<_> = edges.map(|(number, _)| number.to_string()).collect();
            if !numbers.is_empty() {
                out += &format!("  linkStyle {} stroke:{}\n", numbers.join(","), style.colour());
            }
        }
        out
    }

    fn mermaid_node(&self, at: usize, depth: usize, out: &mut String) {
        let (node, indent, key) = (&self.nodes[at], "  ".repeat(depth), self.key(at));
        let label = quoted(&node.text());
        if !node.children.is_empty() {
            *out += &format!("{indent}subgraph {key} [{label}]\n");
            node.children.iter().for_each(|&child| self.mermaid_node(child, depth + 1, out));
            *out += &format!("{indent}end\n");
            return;
        }
        let (open, close) = match node.shape {
            Shape::State | Shape::Region => ("(", ")"),
            Shape::Initial | Shape::Point | Shape::Mark => ("((", "))"),
            Shape::Final => ("(((", ")))"),
            Shape::Choice => ("{", "}"),
            Shape::Bar => ("[", "]"),
            Shape::Gate => ("{{", "}}"),
        };
        *out += &format!("{indent}{key}{open}{label}{close}\n");
        if matches!(node.shape, Shape::Initial | Shape::Point | Shape::Bar) {
            *out += &format!("{indent}style {key} fill:#222\n");
        }
    }
}
