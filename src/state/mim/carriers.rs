//! Reading *carriers*: MIM identifications that hold a value which the standard mapping would lose.
//! The identifier of a carrier is one of the *markers* below. Files store them, so they cannot
//! change.

use foldhash::{HashMap, HashSet};

use super::entities::{AppliedIdentificationAssignment, IdentificationRole, StateTypeRelationship};
use crate::bind::{Binding, Ref};
use crate::id::Id;

pub(super) const NAME: &str = "/ARM_NAME";
pub(super) const SET_1: &str = "/ARM_SET_1";
pub(super) const SET_2: &str = "/ARM_SET_2";
pub(super) const STATE: &str = "/ARM_STATE";
pub(super) const UNSET: &str = "/ARM_UNSET";
pub(super) const ID: &str = "/ARM_ID";

pub(super) fn marker(identifier: &str) -> Option<&'static str> {
    [NAME, SET_1, SET_2, STATE, UNSET, ID].into_iter().find(|marker| *marker == identifier)
}

#[derive(Clone)]
pub(super) struct Carrier {
    pub(super) id: Id,
    pub(super) role: IdentificationRole,
    /// For the sets of a complement, the members.
    pub(super) members: Vec<Id>,
}

/// The carriers of a file, by marker and by the instance that they are about.
#[derive(Default)]
pub(super) struct Carriers {
    /// Those that the translation has not taken yet. Any left at the end were misused.
    waiting: HashMap<(&'static str, Id), Carrier>,
    /// Each carrier, with its marker and its role.
    all: Vec<(Id, &'static str, Id)>,
    misused: HashSet<Id>,
}

impl Carriers {
    pub(super) fn new(mim: &Binding<'_>) -> Carriers {
        let mut carriers = Carriers::default();
        for (id, it) in mim.all::<AppliedIdentificationAssignment>() {
            let Some((marker, role)) = marker(&it.assigned_id).zip(mim.get(it.role)) else {
                continue;
            };
            carriers.all.push((id.id(), marker, it.role.id()));
            let is_set = marker == SET_1 || marker == SET_2;
            let (subjects, members): (Vec<Id>, Vec<Id>) = (it.items.into_iter().map(Ref::id))
                .partition(|&item| !is_set || mim.cast::<StateTypeRelationship>(item).is_some());
            if is_set && (subjects.len() != 1 || members.is_empty()) {
                carriers.refuse(id.id());
                continue;
            }
            let carrier = Carrier { id: id.id(), role, members };
            for subject in subjects {
                let first = carriers.waiting.entry((marker, subject)).or_insert(carrier.clone());
                if first.id != carrier.id {
                    carriers.refuse(carrier.id);
                }
            }
        }
        carriers
    }

    pub(super) fn take(&mut self, marker: &'static str, subject: impl Into<Id>) -> Option<Carrier> {
        self.waiting.remove(&(marker, subject.into()))
    }

    pub(super) fn refuse(&mut self, carrier: Id) {
        self.misused.insert(carrier);
    }

    /// Each carrier in file order, with its marker, and its role unless it was misused.
    pub(super) fn finish(mut self) -> impl Iterator<Item = (Id, &'static str, Option<Id>)> {
        self.misused.extend(self.waiting.values().map(|carrier| carrier.id));
        let sound = move |id| !self.misused.contains(&id);
        self.all.into_iter().map(move |(id, marker, role)| (id, marker, sound(id).then_some(role)))
    }
}
