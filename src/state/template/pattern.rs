//! Finding a small tree of connected instances in a file, without searching the whole file.

use foldhash::{HashMap, HashSet};

use crate::bind::{Entity, EntityType};
use crate::id::Id;
use crate::state::arm::{ClassificationAssignment, StateDefinition};
use crate::state::lookup::{Columns, Key};
use crate::state::model::Model;

/// An instance to be found.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) entity: &'static EntityType,
    /// What its attributes must hold, by their places.
    pub(super) values: Vec<(usize, Key)>,
}

/// One node must refer to another in the attribute at `place`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) place: usize,
    pub(super) to: usize,
}

/// Nodes and the links that make them a tree.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
}

impl Pattern {
    /// The instances of the nodes, as far as they are known, if the file has the pattern.
    pub(super) fn find(&self, model: &mut Model<'_>) -> Option<HashMap<usize, Id>> {
        if let Some(class) = self.represented_class() {
            let (definition, _) = model.index().known[class].definition?;
            return Some([(0, definition.id())].into_iter().collect());
        }
        let mut columns = std::mem::take(&mut model.lookups.columns);
        for (number, node) in self.nodes.iter().enumerate() {
            let links = self.links.iter().filter(|link| link.from == number).map(|link| link.place);
            for place in node.values.iter().map(|value| value.0).chain(links) {
                columns.update(&model.arm, model.index(), node.entity, place);
            }
        }
        let (found, failed) = Default::default();
        let found = Search { pattern: self, model, columns: &columns, found, failed }.run();
        model.lookups.columns = columns;
        found
    }

    /// The class, if this asks for just a definition in a class. The index knows which of several
    /// such definitions represents the class.
    fn represented_class(&self) -> Option<usize> {
        let [definition, classification] = &self.nodes[..] else { return None };
        let [(_, Key::Class(class))] = classification.values[..] else { return None };
        let fits = definition.entity == StateDefinition::entity_type()
            && definition.values.is_empty()
            && classification.entity == ClassificationAssignment::entity_type();
        fits.then_some(class)
    }
}

struct Search<'a> {
    pattern: &'a Pattern,
    model: &'a Model<'a>,
    columns: &'a Columns,
    found: HashMap<usize, Id>,
    /// The nodes and instances that were tried in vain.
    failed: HashSet<(usize, Id)>,
}

impl<'a> Search<'a> {
    /// Starts at the node that the fewest instances could be.
    fn run(mut self) -> Option<HashMap<usize, Id>> {
        let starts =
            (0..self.pattern.nodes.len()).filter_map(|at| Some((at, self.candidates(at, None)?)));
        let is_found = match starts.min_by_key(|(_, ids)| ids.len()) {
            Some((node, ids)) => ids.iter().any(|&id| self.try_as(node, id, None)),
            None => {
                let mut instances = self.model.arm.document().instances();
                instances.any(|it| self.try_as(0, it.id(), None))
            }
        };
        is_found.then_some(self.found)
    }

    /// The shortest list of instances that have one of a node's values, or the value `also`.
    fn candidates(&self, node: usize, also: Option<&(usize, Key)>) -> Option<&'a [Id]> {
        let Node { entity, values } = &self.pattern.nodes[node];
        let lists =
            values.iter().chain(also).map(|(place, key)| self.columns.get(entity, *place, key));
        lists.min_by_key(|ids| ids.len())
    }

    fn holds(&self, node: usize, id: Id, (place, key): &(usize, Key)) -> bool {
        let ids = self.columns.get(self.pattern.nodes[node].entity, *place, key);
        let row = |id: &Id| self.model.arm.document().row_of(*id);
        ids.binary_search_by_key(&row(&id), row).is_ok()
    }

    /// Whether the instance can be this node, and every node beyond it can be found too.
    fn try_as(&mut self, node: usize, id: Id, came_from: Option<usize>) -> bool {
        let (pattern, wanted) = (self.pattern, &self.pattern.nodes[node]);
        let fits = !self.failed.contains(&(node, id))
            && self.model.arm.entity_types(id).iter().any(|it| it.is_a(wanted.entity))
            && wanted.values.iter().all(|value| self.holds(node, id, value))
            && pattern.links.iter().all(|link| self.follow(link, node, id, came_from));
        if fits {
            _ = self.found.insert(node, id)
        } else {
            _ = self.failed.insert((node, id))
        }
        fits
    }

    /// Whether the far end of a link can be found, if the link leads on from this node.
    fn follow(&mut self, link: &Link, node: usize, id: Id, came_from: Option<usize>) -> bool {
        let model = self.model;
        if link.from == node && Some(link.to) != came_from {
            let targets = model.arm.references(id, self.pattern.nodes[node].entity, link.place);
            targets.into_iter().any(|target| self.try_as(link.to, target, Some(node)))
        } else if link.to == node && Some(link.from) != came_from {
            let refers = (link.place, Key::instance(model.index(), id));
            let users = self.candidates(link.from, Some(&refers)).unwrap_or_default();
            users.iter().any(|&user| {
                self.holds(link.from, user, &refers) && self.try_as(link.from, user, Some(node))
            })
        } else {
            true
        }
    }
}
