//! Indexes that keep a template call or a row of a sheet from searching the whole file. Each is
//! built when it is first needed, and later takes in just the rows that were added since.

use foldhash::HashMap;

use super::index::{ClassNumber, Index};
use crate::bind::{Binding, EntityType};
use crate::document::{Param, Value};
use crate::id::Id;

#[derive(Clone, Default)]
pub(super) struct Lookups {
    pub(super) columns: Columns,
    pub(super) names: Names,
    pub(super) definition_names: Names,
}

/// Instances by what they are called, or once were.
#[derive(Clone, Default)]
pub(super) struct Names {
    pub(super) rows: usize,
    pub(super) ids: HashMap<String, Vec<Id>>,
}

/// A value of an attribute, or a member of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Simple(Param),
    Instance(Id),
    /// Any instance of this external class.
    Class(ClassNumber),
    /// An instance that the file does not have yet, by a number that the caller chooses.
    New(usize),
}

impl Key {
    pub(super) fn instance(index: &Index, id: Id) -> Key {
        index.number_of.get(&id).map_or(Key::Instance(id), |&number| Key::Class(number))
    }
}

/// For some attributes, the instances that have each value.
#[derive(Clone, Default)]
pub(super) struct Columns(HashMap<(&'static str, usize), Column>);

#[derive(Clone, Default)]
struct Column {
    rows: usize,
    /// In file order.
    ids: HashMap<Key, Vec<Id>>,
}

impl Columns {
    /// Brings the column of one attribute up to date.
    pub(super) fn update(
        &mut self,
        arm: &Binding<'_>,
        index: &Index,
        entity: &'static EntityType,
        place: usize,
    ) {
        let (column, document) =
            (self.0.entry((entity.name(), place)).or_default(), arm.document());
        for instance in (column.rows..document.rows.len()).filter_map(|row| document.at(row)) {
            let attribute = arm.attributes(instance.id(), entity).and_then(|mut it| it.nth(place));
            let Some((_, value)) = attribute else { continue };
            let mut add = |member: Value<'_>| {
                let key = member
                    .as_id()
                    .map_or_else(|| Key::Simple(member.into()), |id| Key::instance(index, id));
                column.ids.entry(key).or_default().push(instance.id());
            };
            match value.as_list() {
                Some(members) => members.iter().for_each(add),
                None => add(value),
            }
        }
        column.rows = document.rows.len();
    }

    /// The instances that have a value, as of the last update of that column.
    pub(super) fn get(&self, entity: &EntityType, place: usize, key: &Key) -> &[Id] {
        let column = self.0.get(&(entity.name(), place));
        column.and_then(|column| column.ids.get(key)).map_or(&[], Vec::as_slice)
    }
}
