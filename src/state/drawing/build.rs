//! Turning a model into nodes and edges.

use foldhash::HashMap;

use super::options::{GraphOptions, Selection};
use super::{Edge, Graph, MAX_DEPTH, Node, Shape, Style, lines};
use crate::bind::{Ref, Set};
use crate::diagnostic::Result;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::machine::{Guard, MachineBuilder, MachineState, StateKind, Transition};
use crate::state::model::Model;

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
        if node.is_box() {
            let behaviours = state.behaviours.iter().map(|it| {
                format!("{} / {}", it.role.as_deref().unwrap_or("do"), it.representation.label)
            });
            let notes = state.conditions.iter().map(guard_text).chain(behaviours);
            node.notes = notes.flat_map(|note| lines(&note)).collect();
        }
        node
    }
}

struct GraphBuilder<'a> {
    model: &'a Model<'a>,
    machines: MachineBuilder<'a>,
    /// As [`Selection::shown`].
    shown: Option<HashMap<Ref<StateDefinition>, bool>>,
    graph: Graph,
    nodes: HashMap<Ref<StateDefinition>, usize>,
}

impl Model<'_> {
    /// Every state definition, with the relationships between them.
    pub fn graph(&self) -> Graph {
        self.graph_with(&GraphOptions::new()).unwrap_or_default()
    }

    /// Just the items of one behaviour model. It is `None` if there is no such model.
    pub fn graph_of(&self, model: Ref<StateBasedBehaviourModel>) -> Option<Graph> {
        self.graph_with(&GraphOptions::new().machine(model)).ok()
    }

    /// A part of the model. It fails if the options name an instance of the wrong type.
    pub fn graph_with(&self, options: &GraphOptions) -> Result<Graph> {
        let Selection { elements, shown } = self.select(options)?;
        let (machines, (graph, nodes)) = (MachineBuilder::new(self), Default::default());
        let mut builder = GraphBuilder { model: self, machines, shown, graph, nodes };
        let elements: Set<Id> = elements.into();
        elements.iter().filter_map(|&id| self.arm.cast(id)).for_each(|id| _ = builder.state(id));
        builder.nest(&elements);
        elements.iter().for_each(|&id| builder.relationship(id));
        let mut graph = builder.graph;
        for at in 0..graph.nodes.len() {
            if let Some(parent) = graph.nodes[at].parent {
                graph.nodes[parent].children.push(at);
            }
        }
        Ok(graph)
    }
}

impl GraphBuilder<'_> {
    fn state(&mut self, id: Ref<StateDefinition>) -> usize {
        *self.nodes.entry(id).or_insert_with(|| {
            let mut node = Node::of_state(&self.machines.state(id));
            if node.is_box()
                && self.shown.as_ref().is_some_and(|shown| shown.get(&id) == Some(&true))
            {
                node.notes.push("...".into());
            }
            self.graph.nodes.push(node);
            self.graph.nodes.len() - 1
        })
    }

    fn side(&mut self, states: &[Ref<StateDefinition>]) -> Vec<usize> {
        let is_shown =
            |id: &&Ref<_>| self.shown.as_ref().is_none_or(|shown| shown.contains_key(id));
        let shown: Vec<_> = states.iter().filter(is_shown).collect();
        shown.into_iter().map(|&id| self.state(id)).collect()
    }

    /// Puts each part in its first whole, unless that makes a cycle or goes too deep.
    fn nest(&mut self, elements: &[Id]) {
        for it in elements.iter().filter_map(|&id| self.model.get(Ref::new(id))) {
            let CompositionOfStateDefinition { whole, part, .. } = it;
            if let [whole] = self.side(&whole)[..]
                && self.graph.nodes[whole].is_box()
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
