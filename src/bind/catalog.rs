//! The entities that a binder was given, and what its selects admit.

use std::collections::BTreeMap;

use super::describe::{EntityType, SelectType, Shape};

#[derive(Clone, Debug, Default)]
pub(super) struct Catalog {
    /// By keyword, in capitals.
    pub(super) entities: BTreeMap<String, &'static EntityType>,
    /// Subtypes that have no Rust type, each with the entity that it is read as.
    pub(super) subtypes: BTreeMap<String, &'static EntityType>,
    /// More members for selects, by the select's name.
    pub(super) admitted: BTreeMap<&'static str, Vec<&'static EntityType>>,
    /// Attributes that are declared optional, but that this schema requires.
    pub(super) required: Vec<(&'static EntityType, &'static str)>,
}

/// What a select admits, with the selects nested in it. An entity counts as a select of one.
#[derive(Clone, Default)]
pub(super) struct Members {
    pub(super) entities: Vec<&'static EntityType>,
    /// Each typed parameter's keyword and value.
    pub(super) typed: Vec<(&'static str, Shape)>,
    /// Whether any variant is a reference.
    pub(super) has_references: bool,
    pub(super) any_instance: bool,
    pub(super) any_value: bool,
}

impl Catalog {
    /// Gives the entity that had this keyword before.
    pub(super) fn insert(&mut self, entity: &'static EntityType) -> Option<&'static EntityType> {
        self.entities.insert(entity.name().to_ascii_uppercase(), entity)
    }

    pub(super) fn has(&self, entity: &EntityType) -> bool {
        self.entities.get(&entity.name().to_ascii_uppercase()).is_some_and(|it| *it == entity)
    }

    pub(super) fn members(&self, select: &'static SelectType) -> Members {
        let (mut members, mut selects, mut done) = (Members::default(), vec![select], 0);
        while let Some(&select) = selects.get(done) {
            done += 1;
            members.entities.extend(self.admitted.get(select.name).into_iter().flatten());
            for variant in select.variants {
                match (variant.keyword, variant.shape) {
                    (Some(keyword), shape) => members.typed.push((keyword, shape)),
                    (None, Shape::Entity(entity)) => members.entities.push(entity()),
                    (None, Shape::Member(nested) | Shape::Select(nested)) => {
                        members.has_references |= matches!(variant.shape, Shape::Member(_));
                        if !selects.iter().any(|&seen| std::ptr::eq(seen, nested())) {
                            selects.push(nested());
                        }
                    }
                    (None, Shape::Instance) => members.any_instance = true,
                    (None, _) => (members.any_instance, members.any_value) = (true, true),
                }
            }
        }
        members.has_references |= members.any_instance || !members.entities.is_empty();
        members
    }

    /// Whether the attribute at `index` of `entity` was made required, there or in a supertype.
    pub(super) fn requires(&self, entity: &'static EntityType, index: usize) -> bool {
        self.required.iter().filter(|(owner, _)| entity.is_a(owner)).any(|(owner, name)| {
            let place = owner.attributes().position(|found| found == *name);
            place.is_some_and(|at| owner.attribute_keys()[at] == entity.attribute_keys()[index])
        })
    }
}

impl Members {
    /// Whether an instance of these entities is known to be a member.
    pub(super) fn include(&self, entities: &[&EntityType]) -> bool {
        let is_a = |member: &&EntityType| entities.iter().any(|entity| entity.is_a(member));
        self.any_instance || self.entities.iter().any(is_a)
    }
}
