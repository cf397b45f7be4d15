//! Reading *carriers*: MIM identifications that hold a value which the standard mapping would lose.
//! The identifier of a carrier is one of the *markers* below. Files store them, so they cannot
//! change.

use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::{HashMap, HashSet};

use super::entities::{
    ApplicationContext, AppliedIdentificationAssignment, AscribableState,
    AscribableStateRelationship, IdentificationRole, StateTypeRelationship,
};
use super::names::APPLICATION;
use crate::bind::Binding;
use crate::id::Id;
use crate::state::class_name::is_blank;

pub(super) const NAME: &str = "/ARM_NAME";
pub(super) const SET_1: &str = "/ARM_SET_1";
pub(super) const SET_2: &str = "/ARM_SET_2";
pub(super) const STATE: &str = "/ARM_STATE";
pub(super) const UNSET: &str = "/ARM_UNSET";
pub(super) const VIEW: &str = "/ARM_VIEW";
pub(super) const ID: &str = "/ARM_ID";

pub(super) fn marker(identifier: &str) -> Option<&'static str> {
    [NAME, SET_1, SET_2, STATE, UNSET, VIEW, ID].into_iter().find(|marker| *marker == identifier)
}

/// In a file that we converted, the first instance that the ARM did not have: our application
/// context. An identification below it whose role is above it was one in the ARM too.
fn first_added(mim: &Binding<'_>) -> Option<Id> {
    let ours = mim.all::<ApplicationContext>().filter(|it| it.1.application == APPLICATION);
    ours.map(|it| it.0.id()).min()
}

#[derive(Clone)]
pub(super) struct Carrier {
    pub(super) id: Id,
    pub(super) role: IdentificationRole,
    /// For the sets of a complement, the members.
    pub(super) members: Vec<Id>,
}

/// A carrier for one instance. Only that instance's translation takes it, on whichever thread.
struct Offer {
    carrier: Carrier,
    is_taken: AtomicBool,
}

impl Offer {
    fn new(carrier: Carrier) -> Offer {
        Offer { carrier, is_taken: AtomicBool::new(false) }
    }

    fn take(&self) -> Option<&Carrier> {
        (!self.is_taken.swap(true, Ordering::Relaxed)).then_some(&self.carrier)
    }

    fn is_taken(&self) -> bool {
        self.is_taken.load(Ordering::Relaxed)
    }
}

/// The carriers of a file, by marker and by the instance that they are about.
#[derive(Default)]
pub(super) struct Carriers {
    /// Any that the translation has not taken at the end were misused.
    marked: HashMap<(&'static str, Id), Offer>,
    /// Each carrier, with its marker and its role.
    all: Vec<(Id, &'static str, Id)>,
    misused: HashSet<Id>,
    /// The identifications with an empty id, by the instance whose name their role may hold.
    names: HashMap<Id, Offer>,
}

impl Carriers {
    pub(super) fn new(mim: &Binding<'_>) -> Carriers {
        let mut carriers = Carriers::default();
        let first_added = first_added(mim);
        for (id, it) in mim.all::<AppliedIdentificationAssignment>() {
            let was_in_arm =
                first_added.is_some_and(|first| id.id() < first && first < it.role.id());
            if it.assigned_id.is_empty() && !was_in_arm {
                carriers.add_names(mim, id.id(), &it);
            }
            let Some((marker, role)) = marker(&it.assigned_id).zip(mim.get(it.role)) else {
                continue;
            };
            carriers.all.push((id.id(), marker, it.role.id()));
            let is_set = marker == SET_1 || marker == SET_2;
            let (subjects, members): (Vec<Id>, Vec<Id>) = (it.items.iter().map(|item| item.id()))
                .partition(|&item| !is_set || mim.cast::<StateTypeRelationship>(item).is_some());
            if is_set && (subjects.len() != 1 || members.is_empty()) {
                carriers.misused.insert(id.id());
                continue;
            }
            let carrier = Carrier { id: id.id(), role, members };
            for subject in subjects {
                let first = carriers.marked.entry((marker, subject));
                if first.or_insert(Offer::new(carrier.clone())).carrier.id != carrier.id {
                    carriers.misused.insert(carrier.id);
                }
            }
        }
        carriers
    }

    /// The standard mapping keeps the name of an assertion, an assessment or a relationship between
    /// them in an identification role.
    fn add_names(&mut self, mim: &Binding<'_>, id: Id, it: &AppliedIdentificationAssignment) {
        let Some(role) = mim.get(it.role) else { return };
        for &item in it.items.iter() {
            let link = mim.get(item.cast::<AscribableStateRelationship>());
            if mim.cast::<AscribableState>(item).is_some()
                || link.is_some_and(|link| is_blank(&link.name) || link.name == role.name)
            {
                let carrier = Carrier { id, role: role.clone(), members: Vec::new() };
                self.names.entry(item.id()).or_insert(Offer::new(carrier));
            }
        }
    }

    /// The identification with an empty id that gives an instance its name.
    pub(super) fn take_name(&self, subject: Id) -> Option<&Carrier> {
        self.names.get(&subject)?.take()
    }

    /// Whether an identification gave an item its name, and so is no identifier of it.
    pub(super) fn has_named(&self, identification: Id, item: Id) -> bool {
        self.names.get(&item).is_some_and(|it| it.is_taken() && it.carrier.id == identification)
    }

    pub(super) fn take(&self, marker: &'static str, subject: impl Into<Id>) -> Option<&Carrier> {
        self.marked.get(&(marker, subject.into()))?.take()
    }

    pub(super) fn is_taken(&self, marker: &'static str, subject: Id) -> bool {
        self.marked.get(&(marker, subject)).is_some_and(Offer::is_taken)
    }

    /// Puts back one that was taken, but does not fit.
    pub(super) fn refuse(&self, marker: &'static str, subject: Id) {
        if let Some(offer) = self.marked.get(&(marker, subject)) {
            offer.is_taken.store(false, Ordering::Relaxed);
        }
    }

    /// Each carrier in file order, with its marker, and its role unless it was misused.
    pub(super) fn finish(&self) -> impl Iterator<Item = (Id, &'static str, Option<Id>)> {
        let left = self.marked.values().filter(|it| !it.is_taken()).map(|it| it.carrier.id);
        let misused: HashSet<Id> = left.chain(self.misused.iter().copied()).collect();
        let sound = move |id| !misused.contains(&id);
        self.all.iter().map(move |&(id, marker, role)| (id, marker, sound(id).then_some(role)))
    }
}
