//! What to ask of the records of each type in a document.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::inverse::Inverse;
use super::nodes::{Compiler, Node, NodeId};
use crate::diagnostic::quote;
use crate::document::table::Type;
use crate::express::layout::{Layout, Slot};
use crate::express::model::{AttributeId, AttributeKind, EntityId, Model};
use crate::{Code, Document, Instance, Value};

pub(super) struct Plan<'a> {
    /// By the document's type numbers.
    pub(super) classes: Vec<Class<'a>>,
    pub(super) nodes: Vec<Node>,
    pub(super) inverses: Vec<Inverse>,
}

#[derive(Default)]
pub(super) struct Class<'a> {
    /// Whether all its names are entities. If not, the rest is empty.
    pub(super) known: bool,
    /// What is wrong with every instance of it.
    pub(super) fault: Option<(Code, String)>,
    pub(super) params: Vec<Param>,
    /// The keyword of each record, with its parameters.
    pub(super) parts: Vec<(&'a str, Range<usize>)>,
    /// The inverse attributes whose bounds can be broken, as numbers in [`Plan::inverses`].
    pub(super) inverses: Vec<usize>,
    /// Each UNIQUE rule with the parameters that it is about.
    pub(super) unique_rules: Vec<(usize, Vec<usize>)>,
}

pub(super) struct Param {
    pub(super) presence: Presence,
    pub(super) attribute: AttributeId,
    pub(super) node: NodeId,
    /// What redeclarations in other branches of inheritance ask as well.
    pub(super) also: Vec<(AttributeId, NodeId)>,
    /// The inverse attributes that count its references.
    pub(super) feeds: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Presence {
    Required,
    Optional,
    Derived,
}

impl<'a> Plan<'a> {
    pub(super) fn new(model: &'a Model, document: &'a Document) -> Plan<'a> {
        let types = &document.types.list;
        let layouts: Vec<_> = types.iter().map(|kind| model.layout_of(kind)).collect();
        let mut compiler = Compiler::new(model, &layouts);
        let mut classes: Vec<_> = (types.iter().zip(&layouts))
            .map(|(kind, layout)| match layout {
                Some(layout) => Class::new(model, kind, layout, &mut compiler),
                None => Class { fault: Some(unknown(model, kind)), ..Class::default() },
            })
            .collect();
        let inverses = link_inverses(model, &layouts, &mut classes);
        Plan { classes, nodes: compiler.finish(), inverses }
    }
}

fn unknown(model: &Model, kind: &Type) -> (Code, String) {
    let name = kind.parts().find(|part| model.find_entity(part).is_none()).unwrap_or_default();
    let words = if model.find(name).is_some() { "a type, not an entity," } else { "no entity" };
    let (name, schema) = (quote::text(name), quote::text(&*model.name));
    (Code::UnknownEntity, format!("{name} is {words} of {schema}"))
}

impl<'a> Class<'a> {
    fn new(model: &Model, kind: &'a Type, layout: &Layout, compiler: &mut Compiler<'_>) -> Self {
        let entities: Vec<EntityId> = kind.parts().flat_map(|at| model.find_entity(at)).collect();
        let slots = |&entity| model.slots_of(layout, kind.complex.then_some(entity));
        let place = |original| layout.parameters.iter().position(|slot| slot.original == original);
        let rules = layout.entities.iter().flat_map(|&at| model.entities[at].unique_rules.clone());
        let unique_rules = rules.filter_map(|rule| {
            let attributes = model.unique_rules[rule].attributes.iter();
            Some((rule, attributes.map(|&at| place(at)).collect::<Option<_>>()?))
        });
        Class {
            known: true,
            fault: model.judge_combination(kind.complex.then_some(&entities), &layout.entities),
            params: layout
                .parameters
                .iter()
                .map(|slot| Param::new(model, slot, compiler))
                .collect(),
            parts: kind.parts().zip(entities.iter().map(slots)).collect(),
            inverses: Vec::new(),
            unique_rules: unique_rules.collect(),
        }
    }

    /// The parameters of the record with this keyword.
    pub(super) fn part(&self, name: &[u8]) -> &[Param] {
        let found = self.parts.binary_search_by_key(&name, |(part, _)| part.as_bytes());
        found.map_or(&[], |found| &self.params[self.parts[found].1.clone()])
    }

    /// An instance's value for one of [`params`](Self::params).
    pub(super) fn value<'d>(&self, instance: Instance<'d>, place: usize) -> Option<Value<'d>> {
        if !instance.is_complex() {
            return instance.param(place);
        }
        let (name, places) = self.parts.iter().find(|(_, places)| places.contains(&place))?;
        instance.part(name)?.param(place - places.start)
    }
}

impl Param {
    fn new(model: &Model, slot: &Slot, compiler: &mut Compiler<'_>) -> Param {
        let presence = match model.attributes[slot.current[0]].kind {
            AttributeKind::Derived => Presence::Derived,
            AttributeKind::Explicit { optional: true } => Presence::Optional,
            _ => Presence::Required,
        };
        let written_as = model.attributes[slot.original].shape;
        let mut node = |&at: &AttributeId| compiler.node(model.attributes[at].shape, written_as);
        Param {
            presence,
            attribute: slot.current[0],
            node: node(&slot.current[0]),
            also: slot.current[1..].iter().map(|at| (*at, node(at))).collect(),
            feeds: Vec::new(),
        }
    }
}

/// Finds the inverse attributes that need counting, and the parameters that refer for them.
fn link_inverses(
    model: &Model,
    layouts: &[Option<Cow<'_, Layout>>],
    classes: &mut [Class<'_>],
) -> Vec<Inverse> {
    let (mut inverses, mut numbers) = (Vec::new(), HashMap::default());
    let mut by_referring: HashMap<AttributeId, Vec<(usize, EntityId)>> = HashMap::default();
    for (class, layout) in classes.iter_mut().zip(layouts) {
        let entities = layout.iter().flat_map(|layout| &layout.entities);
        for id in entities.flat_map(|&entity| model.entities[entity].attributes.clone()) {
            class.inverses.extend(*numbers.entry(id).or_insert_with(|| {
                let AttributeKind::Inverse { entity, of } = model.attributes[id].kind else {
                    return None;
                };
                inverses.push(Inverse::new(model, id, of)?);
                by_referring.entry(of).or_default().push((inverses.len() - 1, entity));
                Some(inverses.len() - 1)
            }));
        }
    }
    for (class, layout) in classes.iter_mut().zip(layouts) {
        let Some(layout) = layout else { continue };
        for (param, slot) in class.params.iter_mut().zip(&layout.parameters) {
            for &(inverse, entity) in by_referring.get(&slot.original).into_iter().flatten() {
                match (layout.entities.contains(&entity), param.presence) {
                    (false, _) => {}
                    // It refers to something that only evaluating would tell.
                    (true, Presence::Derived) => inverses[inverse].least = 0,
                    (true, _) => param.feeds.push(inverse),
                }
            }
        }
    }
    inverses
}
