//! Which attribute each parameter is, once inheritance and redeclaration are worked out.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::model::{AttributeKind, EntityId, Layout, Model, Slot};
use crate::document::table::Type;

impl Model {
    pub(super) fn layout(&self, entity: EntityId) -> &Layout {
        self.entities[entity].layout.get_or_init(|| self.combine(&[entity]))
    }

    /// The layout of a document's type, unless one of its names is no entity.
    pub(super) fn layout_of(&self, kind: &Type) -> Option<Cow<'_, Layout>> {
        if !kind.complex {
            return Some(Cow::Borrowed(self.layout(self.find_entity(&kind.name)?)));
        }
        let parts: Option<Vec<_>> = kind.parts().map(|part| self.find_entity(part)).collect();
        Some(Cow::Owned(self.combine(&parts?)))
    }

    /// Whether the instances of a document's type are of an entity.
    pub(super) fn has_entity(&self, kind: &Type, entity: EntityId) -> bool {
        kind.parts().filter_map(|part| self.find_entity(part)).any(|part| self.is_a(part, entity))
    }

    pub(super) fn combine(&self, parts: &[EntityId]) -> Layout {
        let mut seen = HashSet::default();
        let lineages = parts.iter().flat_map(|&part| &self.entities[part].lineage);
        let entities: Vec<_> = lineages.copied().filter(|&entity| seen.insert(entity)).collect();

        let (mut slots, mut places) = (Vec::new(), HashMap::default());
        for id in entities.iter().flat_map(|&entity| self.entities[entity].attributes.clone()) {
            let attribute = &self.attributes[id];
            let place = *places.entry(attribute.original).or_insert_with(|| {
                slots.push(Slot { original: attribute.original, current: Vec::new() });
                slots.len() - 1
            });
            let current = &mut slots[place].current;
            current.retain(|&old| !self.is_a(attribute.owner, self.attributes[old].owner));
            current.push(id);
            current.sort_by_key(|&at| match self.attributes[at].kind {
                AttributeKind::Derived => 0,
                kind => 1 + u8::from(kind == AttributeKind::Explicit { optional: true }),
            });
        }
        let (parameters, others) = slots.into_iter().partition(|slot| {
            matches!(self.attributes[slot.original].kind, AttributeKind::Explicit { .. })
        });
        Layout { entities, parameters, others }
    }

    /// The parameters of one record: all of them, or in a complex instance those of its `part`.
    pub(super) fn slots_of<'a>(
        &self,
        layout: &'a Layout,
        part: Option<EntityId>,
    ) -> std::ops::Range<usize> {
        let is_its =
            |slot: &&'a Slot| part.is_none_or(|part| self.attributes[slot.original].owner == part);
        let start = layout.parameters.iter().take_while(|slot| !is_its(slot)).count();
        start..start + layout.parameters[start..].iter().take_while(is_its).count()
    }
}
