//! The reverse index.

use std::fmt;

use super::lists::{Batch, Lists, in_pieces};
use crate::{Document, Id, Instance};

/// For each instance, those that refer to it. Making it takes one pass over the document.
///
/// ```
/// use part21::{Document, Id, graph::Users};
///
/// let document: Document = "#1=POINT(); #2=LINE(#1,#1); #3=VERTEX(#1);".parse()?;
/// let users = Users::new(&document);
/// let ids: Vec<Id> = users.of(1).map(|user| user.id()).collect();
/// assert_eq!(ids, [Id(2), Id(3)]);
/// # Ok::<(), part21::Error>(())
/// ```
pub struct Users<'a> {
    document: &'a Document,
    rows: Lists<u32>,
    /// Each id that no instance has, with a row that refers to it; sorted.
    undefined: Vec<(Id, u32)>,
}

impl<'a> Users<'a> {
    /// Builds the index, on rayon's threads.
    pub fn new(document: &'a Document) -> Self {
        document.index();
        let (mut links, mut undefined) = (Lists::with_room(document.rows.len()), Vec::new());
        in_pieces(
            document.rows.len(),
            |rows, (batch, undefined): &mut (Batch, Vec<(Id, u32)>)| {
                for row in rows {
                    for id in document.at(row).into_iter().flat_map(Instance::references) {
                        match document.row_of(id) {
                            Some(target) => batch.items.push(target as u32),
                            None => undefined.push((id, row as u32)),
                        }
                    }
                    batch.end_list();
                }
            },
            |(batch, found)| {
                links.append(batch);
                undefined.append(found);
            },
        );
        undefined.sort_unstable();
        undefined.dedup();
        Users { document, rows: links.reversed(|row, _| row), undefined }
    }

    /// The instances that refer to `id`, each once and in file order. The id need not be defined.
    pub fn of(&self, id: impl Into<Id>) -> impl Iterator<Item = Instance<'a>> {
        let id = id.into();
        let rows = self.document.row_of(id).map_or(&[][..], |row| self.rows.of(row as u32));
        let others = &self.undefined[self.undefined.partition_point(|entry| entry.0 < id)..];
        let others = others.iter().take_while(move |entry| entry.0 == id).map(|entry| entry.1);
        let rows = rows.chunk_by(|a, b| a == b).map(|repeats| repeats[0]);
        rows.chain(others).filter_map(|row| self.document.at(row as usize))
    }
}

impl fmt::Debug for Users<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Users").finish_non_exhaustive()
    }
}
