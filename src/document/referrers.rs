//! The index of referrers: for each instance, those that refer to it.

use std::fmt;

use foldhash::HashMap;

use super::lists::{Batch, Lists, in_pieces};
use super::{Document, Instance};
use crate::id::Id;

/// The index itself. It does not borrow its document, so it can be kept while instances are added.
#[derive(Clone)]
pub(crate) struct Referrers {
    /// For each row, the row of each reference to it, in file order.
    by_row: Lists<u32>,
    /// The same for ids that had no row, and for referrers that were added later.
    by_id: HashMap<Id, Vec<u32>>,
}

/// The references in a run of rows.
#[derive(Default)]
struct References {
    /// For each row, the rows that it refers to.
    targets: Batch,
    /// Each id that has no row, with the row that refers to it.
    undefined: Vec<(Id, u32)>,
}

impl References {
    #[inline]
    fn push(&mut self, document: &Document, referrer: Option<Instance<'_>>) {
        if let Some(referrer) = referrer {
            for id in referrer.references() {
                match document.row_of(id) {
                    Some(target) => self.targets.items.push(target as u32),
                    None => self.undefined.push((id, referrer.row as u32)),
                }
            }
        }
        self.targets.end_list();
    }
}

impl Referrers {
    /// Indexes every instance, on rayon's threads.
    pub(crate) fn new(document: &Document) -> Self {
        document.index();
        let (mut targets, mut undefined) = (Lists::with_room(document.rows.len()), Vec::new());
        in_pieces(
            document.rows.len(),
            |rows, found: &mut References| {
                rows.for_each(|row| found.push(document, document.at(row)))
            },
            |found| {
                targets.append(&mut found.targets);
                undefined.append(&mut found.undefined);
            },
        );
        Referrers::reverse(&targets, undefined)
    }

    /// Indexes the references in the rows that pass `include`.
    ///
    /// It stays on this thread, so it can initialise a `OnceLock` that rayon's tasks wait for.
    pub(crate) fn among(document: &Document, include: impl Fn(usize) -> bool) -> Self {
        let (mut targets, mut found) =
            (Lists::with_room(document.rows.len()), References::default());
        for row in 0..document.rows.len() {
            found.push(document, include(row).then(|| document.at(row)).flatten());
        }
        targets.append(&mut found.targets);
        Referrers::reverse(&targets, found.undefined)
    }

    fn reverse(targets: &Lists<u32>, undefined: Vec<(Id, u32)>) -> Self {
        let mut by_id: HashMap<Id, Vec<u32>> = HashMap::default();
        undefined.into_iter().for_each(|(id, row)| by_id.entry(id).or_default().push(row));
        Referrers { by_row: targets.reversed(|row, _| row), by_id }
    }

    /// Indexes an instance that was added after all others.
    pub(crate) fn add(&mut self, referrer: Instance<'_>) {
        for id in referrer.references() {
            self.by_id.entry(id).or_default().push(referrer.row as u32);
        }
    }

    /// The rows that referred to a row when the index was made, each once and in file order.
    pub(crate) fn of_row(&self, row: usize) -> impl Iterator<Item = usize> + use<'_> {
        self.by_row.of(row as u32).chunk_by(u32::eq).map(|repeats| repeats[0] as usize)
    }

    /// The rows that refer to `id`, each once and in file order.
    pub(crate) fn of(&self, document: &Document, id: Id) -> impl Iterator<Item = usize> + use<'_> {
        let row = document.row_of(id).filter(|&row| row < self.by_row.len());
        let indexed = row.map_or(&[][..], |row| self.by_row.of(row as u32));
        let others = self.by_id.get(&id).map_or(&[][..], Vec::as_slice);
        let runs = indexed.chunk_by(u32::eq).chain(others.chunk_by(u32::eq));
        runs.map(|repeats| repeats[0] as usize)
    }
}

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
    referrers: Referrers,
}

impl<'a> Users<'a> {
    /// Builds the index, on rayon's threads.
    pub fn new(document: &'a Document) -> Self {
        Users { document, referrers: Referrers::new(document) }
    }

    /// The instances that refer to `id`, each once and in file order. The id need not be defined.
    pub fn of(&self, id: impl Into<Id>) -> impl Iterator<Item = Instance<'a>> {
        self.referrers.of(self.document, id.into()).filter_map(|row| self.document.at(row))
    }
}

impl fmt::Debug for Users<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Users").finish_non_exhaustive()
    }
}
