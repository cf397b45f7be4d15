//! The shapes, properties, dimensions, tolerances and datums that come along with a STEP product.
//!
//! They have hundreds of entities, and each edition adds more. So they are known by what they do: a
//! *feature* is a property, or anything that refers to a feature.

use super::role::{Role, Roles};
use crate::document::Instance;
use crate::domain::closing_links;
use crate::domain::links::{Links, Tie};
use crate::id::Id;

const NO_FEATURE: u32 = u32::MAX;

pub(super) struct Features<'a> {
    all: Vec<Instance<'a>>,
    /// For each row, its place in `all`.
    places: Vec<u32>,
}

impl<'a> Features<'a> {
    pub(super) fn new(roles: &Roles<'a, '_>) -> Self {
        let mut features =
            Features { all: Vec::new(), places: vec![NO_FEATURE; roles.document.rows.len()] };
        let properties = roles.document.instances().filter(|&it| roles.of(it) == Role::Property);
        properties.for_each(|property| features.add(property));
        let may_be_one = |user: &Instance<'_>| {
            matches!(roles.of(*user), Role::Other | Role::PropertyRepresentation | Role::Placement)
        };
        let mut next = 0;
        while let Some(feature) = features.all.get(next) {
            roles.users.of(feature.id()).filter(may_be_one).for_each(|user| features.add(user));
            next += 1;
        }
        features
    }

    fn add(&mut self, instance: Instance<'a>) {
        if !self.contains(instance) {
            self.places[instance.row] = self.all.len() as u32;
            self.all.push(instance);
        }
    }

    pub(super) fn contains(&self, instance: Instance<'_>) -> bool {
        self.places[instance.row] != NO_FEATURE
    }

    /// For each feature, the products and features that it is about.
    fn subjects(&self, roles: &Roles<'a, '_>) -> Vec<Vec<Option<Instance<'a>>>> {
        let is_subject = |found: &Instance<'_>| {
            self.contains(*found)
                || matches!(
                    roles.of(*found),
                    Role::Product | Role::Version | Role::Definition | Role::Usage
                )
        };
        let of = |feature: &Instance<'a>| {
            let referred = feature.references().filter_map(|id| roles.document.get(id));
            referred.filter(is_subject).map(Some).collect()
        };
        let mut subjects: Vec<Vec<_>> = self.all.iter().map(of).collect();
        // A size that is a datum feature applies to itself, and must not wait for that. All the
        // products count as one more node, which leads nowhere.
        let link = |node: usize, number: usize| {
            let subject: Instance<'_> = (*subjects.get(node)?.get(number)?)?;
            Some(((self.places[subject.row] as usize).min(self.all.len()), (node, number)))
        };
        for (node, number) in closing_links(self.all.len() + 1, (0..self.all.len()).rev(), link) {
            subjects[node][number] = None;
        }
        subjects
    }

    /// A feature comes with the first thing that it is about, if the others are kept too. So a
    /// distance between two components stays with their assembly.
    pub(super) fn link(&self, roles: &Roles<'a, '_>, links: &mut Links<'a>) {
        let first_target = |from: Instance<'a>| roles.document.get(from.references().next()?);
        for (&feature, subjects) in self.all.iter().zip(self.subjects(roles)) {
            let subjects: Vec<Id> = subjects.into_iter().flatten().map(Instance::id).collect();
            match (subjects.split_first(), first_target(feature)) {
                (Some((&first, others)), _) => links.add_if(Tie::Part, first, feature.id(), others),
                // A property of a file, say, or of an annotation.
                (None, Some(owner)) => links.add(Tie::Companion, owner.id(), feature.id()),
                (None, None) => {}
            }
            // The property of an external file names a shape, which may be that of another product.
            let owner = || first_target(first_target(feature)?);
            if roles.of(feature) == Role::PropertyRepresentation
                && !owner().is_some_and(|it| it.has_type("DOCUMENT_FILE"))
            {
                feature.references().skip(1).for_each(|to| links.add(Tie::Part, feature.id(), to));
            }
        }
    }
}
