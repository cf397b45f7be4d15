//! A picture of the state definitions and their relationships.
//!
//! This file turns a model into nodes and edges. [`dot`] and [`mermaid`] leave their placing to
//! other programs. [`svg`] draws them where [`layout`] puts them.

mod dot;
mod layers;
mod layout;
mod mermaid;
mod svg;

use foldhash::HashMap;

use super::arm::*;
use super::machine::{Guard, MachineBuilder, MachineState, StateKind, Transition};
use super::model::Model;
use crate::bind::{Ref, Set};
use crate::diagnostic::quote;
use crate::id::Id;

/// States nest this deep at most. Deeper composition is drawn as arrows.
const MAX_DEPTH: usize = 8;
/// Where a line of text is broken.
const LINE_WIDTH: usize = 28;

/// The state machine of a model and its causes, ready to draw. [`Model::graph`] makes it.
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

/// Text as lines of modest length, with nothing in them that a format would choke on.
fn lines(text: &str) -> Vec<String> {
    let visible =
        |c| if matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { quote::visible(c) };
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

fn guard_text(guard: &Guard) -> String {
    format!("[{}]", guard.expression.as_ref().unwrap_or(&guard.label))
}

/// `name trigger [guard] / action`, each on a line.
fn transition_label(it: &Transition) -> String {
    let mut parts: Vec<String> = it.label.iter().cloned().collect();
    parts.extend(it.triggers.iter().map(|trigger| format!("on {}", trigger.label)));
    parts.extend(it.guards.iter().map(guard_text));
    parts.extend(it.actions.iter().map(|action| format!("/ {}", action.label)));
    parts.join("\n")
}

impl Node {
    fn new(id: Id, shape: Shape, title: &str) -> Node {
        let (notes, parent, children) = Default::default();
        Node { id, shape, title: lines(title), notes, parent, children }
    }

    fn of_state(state: &MachineState) -> Node {
        let (shape, sign) = match state.kind {
            StateKind::State => (Shape::State, None),
            StateKind::Region => (Shape::Region, None),
            StateKind::Initial => (Shape::Initial, Some("")),
            StateKind::Junction => (Shape::Point, Some("")),
            StateKind::Final => (Shape::Final, Some("")),
            StateKind::Choice => (Shape::Choice, Some("")),
            StateKind::Fork | StateKind::Join => (Shape::Bar, Some("")),
            StateKind::DeepHistory => (Shape::Mark, Some("H*")),
            StateKind::ShallowHistory => (Shape::Mark, Some("H")),
            StateKind::EntryPoint => (Shape::Mark, Some("in")),
            StateKind::ExitPoint => (Shape::Mark, Some("out")),
            StateKind::Terminate => (Shape::Mark, Some("X")),
            StateKind::Pseudostate | StateKind::ConnectionPointReference => (Shape::Mark, None),
        };
        let mut node = Node::new(state.id.id(), shape, sign.unwrap_or(&state.label));
        if matches!(shape, Shape::State | Shape::Region) {
            let behaviours = state.behaviours.iter().map(|it| {
                format!("{} / {}", it.role.as_deref().unwrap_or("do"), it.representation.label)
            });
            let notes = state.conditions.iter().map(guard_text).chain(behaviours);
            node.notes = notes.flat_map(|note| lines(&note)).collect();
        }
        node
    }

    fn text(&self) -> Vec<String> {
        [&self.title[..], &self.notes].concat()
    }
}

struct GraphBuilder<'a> {
    model: &'a Model<'a>,
    machines: MachineBuilder<'a>,
    graph: Graph,
    nodes: HashMap<Ref<StateDefinition>, usize>,
}

impl Model<'_> {
    /// Every state definition, with the relationships between them.
    pub fn graph(&self) -> Graph {
        let states = self.all::<StateDefinition>().map(|it| it.0.id());
        let relationships = self.all::<StateDefinitionRelationship>().map(|it| it.0.id());
        self.draw(states.chain(relationships).collect())
    }

    /// Just the items of one behaviour model. It is `None` if there is no such model.
    pub fn graph_of(&self, model: Ref<StateBasedBehaviourModel>) -> Option<Graph> {
        let items = self.get(model)?.items.into_iter().filter_map(|item| self.get(item));
        Some(self.draw(items.map(|it| it.item.id()).collect()))
    }

    fn draw(&self, elements: Set<Id>) -> Graph {
        let (machines, (graph, nodes)) = (MachineBuilder::new(self), Default::default());
        let mut builder = GraphBuilder { model: self, machines, graph, nodes };
        elements.iter().filter_map(|&id| self.arm.cast(id)).for_each(|id| _ = builder.state(id));
        builder.nest(&elements);
        elements.iter().for_each(|&id| builder.relationship(id));
        let mut graph = builder.graph;
        for at in 0..graph.nodes.len() {
            if let Some(parent) = graph.nodes[at].parent {
                graph.nodes[parent].children.push(at);
            }
        }
        graph
    }
}

impl GraphBuilder<'_> {
    fn state(&mut self, id: Ref<StateDefinition>) -> usize {
        *self.nodes.entry(id).or_insert_with(|| {
            self.graph.nodes.push(Node::of_state(&self.machines.state(id)));
            self.graph.nodes.len() - 1
        })
    }

    fn side(&mut self, states: &[Ref<StateDefinition>]) -> Vec<usize> {
        states.iter().map(|&id| self.state(id)).collect()
    }

    /// Puts each part in its first whole, unless that makes a cycle or goes too deep.
    fn nest(&mut self, elements: &[Id]) {
        for it in elements.iter().filter_map(|&id| self.model.get(Ref::new(id))) {
            let CompositionOfStateDefinition { whole, part, .. } = it;
            if let [whole] = self.side(&whole)[..]
                && matches!(self.graph.nodes[whole].shape, Shape::State | Shape::Region)
            {
                for part in self.side(&part) {
                    self.graph.nodes[part].parent.get_or_insert(whole);
                }
            }
        }
        let all = 0..self.graph.nodes.len();
        let deep: Vec<_> = all.filter(|&at| self.graph.path(at).nth(MAX_DEPTH).is_some()).collect();
        deep.into_iter().for_each(|at| self.graph.nodes[at].parent = None);
    }

    fn relationship(&mut self, id: Id) {
        let model = self.model;
        let Some(it) = model.get(Ref::<StateDefinitionRelationship>::new(id)) else { return };
        let (to, from) = (self.side(&it.relating), self.side(&it.related));
        let name = || model.label(id).unwrap_or_default();
        for entity in model.arm.entity_types(id) {
            let (style, label, gate) = match entity.name() {
                "State_transition_definition" => {
                    let label =
                        self.machines.transition(Ref::new(id)).map(|it| transition_label(&it));
                    (Style::Transition, label.unwrap_or_default(), None)
                }
                "And_state_cause_effect_definition" => (Style::Cause, String::new(), Some("AND")),
                "Or_state_cause_effect_definition" => (Style::Cause, String::new(), Some("OR")),
                "Xor_state_cause_effect_definition" => (Style::Cause, String::new(), Some("XOR")),
                "State_cause_effect_definition" => (Style::Cause, "may cause".into(), None),
                "State_symptom_definition" => (Style::Symptom, "shows as".into(), None),
                "Sequence_of_state_definition" => (Style::Order, "then".into(), None),
                "State_subset_definition" => (Style::Structure, "subset of".into(), None),
                "State_proper_subset_definition" => {
                    (Style::Structure, "proper subset of".into(), None)
                }
                "State_complement_definition" => {
                    let set_2 =
                        model.get(Ref::<StateComplementDefinition>::new(id)).map(|it| it.set_2);
                    let other = self.side(&set_2.unwrap_or_default());
                    let gate = self.relationship_node(id, Shape::Gate, "EITHER", &[&from, &other]);
                    for (set, name) in [(&from, "set 1"), (&other, "set 2")] {
                        let label = if set.len() > 1 { name } else { "" };
                        self.connect(set, &[gate], Style::Structure, label);
                    }
                    self.connect(&[gate], &to, Style::Structure, "");
                    continue;
                }
                "Composition_of_state_definition" => {
                    let nested =
                        |part: usize| to.len() == 1 && self.graph.nodes[part].parent == Some(to[0]);
                    let loose: Vec<_> =
                        from.iter().copied().filter(|&part| !nested(part)).collect();
                    self.arrows(id, &loose, &to, Style::Structure, "part of");
                    continue;
                }
                _ => (Style::Order, name(), None),
            };
            match gate {
                Some(gate) => {
                    let gate = self.relationship_node(id, Shape::Gate, gate, &[&from, &to]);
                    self.connect(&from, &[gate], style, "");
                    self.connect(&[gate], &to, style, "");
                }
                None => self.arrows(id, &from, &to, style, &label),
            }
        }
    }

    /// An arrow for each pair, or through one point where both sides have several states.
    fn arrows(&mut self, id: Id, from: &[usize], to: &[usize], style: Style, label: &str) {
        if from.len() > 1 && to.len() > 1 {
            let point = self.relationship_node(id, Shape::Point, "", &[from, to]);
            self.connect(from, &[point], style, "");
            self.connect(&[point], to, style, label);
        } else {
            self.connect(from, to, style, label);
        }
    }

    /// A node for a relationship, beside its states if they are all in one whole.
    fn relationship_node(
        &mut self,
        id: Id,
        shape: Shape,
        title: &str,
        sides: &[&[usize]],
    ) -> usize {
        let mut parents =
            sides.iter().flat_map(|it| it.iter()).map(|&at| self.graph.nodes[at].parent);
        let first = parents.next().flatten();
        let parent = first.filter(|_| parents.all(|parent| parent == first));
        self.graph.nodes.push(Node { parent, ..Node::new(id, shape, title) });
        self.graph.nodes.len() - 1
    }

    fn connect(&mut self, from: &[usize], to: &[usize], style: Style, label: &str) {
        for (&from, &to) in from.iter().flat_map(|from| to.iter().map(move |to| (from, to))) {
            self.graph.edges.push(Edge { from, to, style, label: lines(label) });
        }
    }
}

impl Graph {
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
