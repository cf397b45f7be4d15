//! References followed backwards.

use foldhash::HashMap;

use super::Binding;
use crate::{Document, Id, Instance};

/// For each instance, the rows of declared types that refer to it.
#[derive(Clone, Debug)]
pub(super) struct Users {
    /// Where the users of each row start in `rows`.
    starts: Vec<usize>,
    rows: Vec<u32>,
    /// Users that were added later, and those of ids that had no row.
    more: HashMap<Id, Vec<u32>>,
}

impl Users {
    pub(super) fn new(binding: &Binding<'_>) -> Users {
        let document = binding.document();
        let declared = |user: &Instance<'_>| {
            binding.kind_at(user.row).is_some_and(|kind| !kind.parts.is_empty())
        };
        let mut users = Users {
            starts: vec![0; document.rows.len() + 1],
            rows: Vec::new(),
            more: HashMap::default(),
        };
        let mut pairs = Vec::new();
        for user in document.instances().filter(declared) {
            for id in user.references() {
                match document.row_of(id) {
                    Some(target) => pairs.push((target as u32, user.row as u32)),
                    None => users.note(id, user.row),
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs.iter().for_each(|&(target, _)| users.starts[target as usize + 1] += 1);
        (1..users.starts.len()).for_each(|row| users.starts[row] += users.starts[row - 1]);
        users.rows = pairs.into_iter().map(|(_, user)| user).collect();
        users
    }

    /// Notes a user that comes after all others.
    pub(super) fn note(&mut self, target: Id, user: usize) {
        let users = self.more.entry(target).or_default();
        if users.last() != Some(&(user as u32)) {
            users.push(user as u32);
        }
    }

    pub(super) fn of(&self, document: &Document, id: Id) -> impl Iterator<Item = usize> + use<'_> {
        let bounds = document.row_of(id).and_then(|row| self.starts.get(row..row + 2));
        let indexed = bounds.map_or(&[][..], |bounds| &self.rows[bounds[0]..bounds[1]]);
        indexed.iter().chain(self.more.get(&id).into_iter().flatten()).map(|&row| row as usize)
    }
}
