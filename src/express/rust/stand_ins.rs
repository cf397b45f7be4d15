//! The subtypes that are not declared, and the declared entity that each is read as.

use foldhash::HashSet;

use super::declarations::Declarations;
use crate::express::model::{EntityId, Model};

#[derive(Default)]
pub(super) struct StandIns {
    /// Each such subtype of a public struct, with the entity.
    pub(super) read_as: Vec<(EntityId, EntityId)>,
    /// Those that no declared entity can stand for. Through multiple inheritance they have
    /// unrelated public supertypes, or other parameters come before those of the public one.
    pub(super) misfits: Vec<EntityId>,
}

impl StandIns {
    pub(super) fn new(model: &Model, declarations: &Declarations<'_>) -> StandIns {
        let mut found = StandIns::default();
        let entities = model.entities.iter().enumerate();
        for (id, entity) in entities.filter(|&(id, entity)| entity.known && !declarations.has(id)) {
            let lineage = entity.lineage.iter().copied();
            let mut public = lineage.clone().filter(|&it| declarations.is_public(it)).peekable();
            if public.peek().is_none() {
                continue;
            }
            let stands_for_it = |&other: &EntityId| {
                let [own, theirs] = [id, other].map(|it| &model.layout(it).parameters);
                declarations.has(other)
                    && own.iter().zip(theirs).all(|(one, other)| one.original == other.original)
                    && public.clone().all(|supertype| model.is_a(other, supertype))
            };
            match lineage.rev().find(stands_for_it) {
                Some(other) => found.read_as.push((id, other)),
                None => found.misfits.push(id),
            }
        }
        // Once its supertype is declared, a misfit can often be read as that.
        let all: HashSet<_> = found.misfits.iter().copied().collect();
        found
            .misfits
            .retain(|&id| !model.entities[id].supertypes.iter().any(|it| all.contains(it)));
        found
    }
}
