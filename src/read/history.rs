//! What a stream remembers of the text behind it, in bounded memory.
//!
//! An id takes one bit. A use of an id that is still to come is kept with its text while that is
//! among the newest, then with its line and column only, and when there are too many of those, as
//! one more bit.

use std::collections::VecDeque;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::batch::Batch;
use super::id_faults::{self, Clash, DuplicateIdCheck};
use super::structure::Structure;
use crate::diagnostic::{Findings, LineIndex, Locator, Place};
use crate::document::id_set::IdSet;
use crate::id::Id;
use crate::source::text_reader::Buffer;
use crate::syntax::IdUse;

/// A stretch of text that has been read, and what it gave.
pub(super) struct Piece {
    pub(super) text: Buffer,
    pub(super) start: Place,
    /// Once the piece is in the history, `uses` holds just those that were unresolved.
    pub(super) batch: Batch,
    pub(super) lines: OnceLock<LineIndex>,
}

impl Piece {
    fn size(&self) -> usize {
        let batch = &self.batch;
        self.text.len()
            + batch.edit_buffer.text.len()
            + 16 * (batch.rows.len() + batch.uses.capacity())
    }

    fn owner(&self, found: &IdUse) -> Option<Id> {
        Batch::owner(&self.batch.rows, &self.batch.edit_buffer, *found)
    }

    fn report(&self, uses: impl Iterator<Item = IdUse>, findings: &mut Findings) {
        uses.for_each(|found| findings.push(id_faults::dangling('#', found, self.owner(&found))));
        findings.place(Locator::resume(&self.text, &self.start));
    }
}

/// A use whose text is gone.
struct Pending {
    target: u64,
    offset: u64,
    line: u64,
    column: u64,
    owner: Option<Id>,
}

#[derive(Default)]
pub(super) struct History {
    defined: IdSet,
    pieces: VecDeque<Piece>,
    /// How many pieces have been dropped, which is the number of the first that is left.
    dropped: usize,
    size: usize,
    budget: usize,
    /// From id to piece and row. It is built only once an id repeats, for pieces before `indexed`.
    rows: HashMap<u64, (usize, usize)>,
    indexed: usize,
    duplicates: DuplicateIdCheck,
    pending: Vec<Pending>,
    wanted: IdSet,
    /// Uses of `@3`, which are rare, with their places.
    values: Vec<(u64, Option<Id>, Place)>,
    /// Whether something was reported with less than a document would say.
    pub(super) imprecise: bool,
}

impl History {
    pub(super) fn new(budget: usize) -> Self {
        History { budget, ..History::default() }
    }

    pub(super) fn newest(&self) -> Option<&Piece> {
        self.pieces.back()
    }

    /// Drops pieces until the rest fit the budget, and gives one for its buffers.
    pub(super) fn make_room(&mut self) -> Option<Piece> {
        let mut spare = None;
        while self.size > self.budget || (self.budget == 0 && !self.pieces.is_empty()) {
            let piece = self.pieces.pop_front()?;
            self.size -= piece.size();
            if self.dropped < self.indexed {
                piece
                    .batch
                    .rows
                    .iter()
                    .filter(|row| row.is_live())
                    .for_each(|row| _ = self.rows.remove(&row.id));
            }
            self.dropped += 1;
            self.keep_uses(&piece);
            spare = Some(piece);
        }
        spare
    }

    fn keep_uses(&mut self, piece: &Piece) {
        let defined = &self.defined;
        let mut uses = piece.batch.uses.iter().filter(|found| !defined.contains(found.target));
        let most = self.budget / size_of::<Pending>();
        if self.pending.len() >= most && self.dropped.is_multiple_of(16) {
            self.pending.retain(|pending| !defined.contains(pending.target));
        }
        let mut locator = Locator::resume(&piece.text, &piece.start);
        for found in uses.by_ref().take(most - self.pending.len()) {
            let place = locator.seek(found.offset());
            let (offset, line, column) = (place.offset, place.line(), place.column());
            self.pending.push(Pending {
                target: found.target,
                offset,
                line,
                column,
                owner: piece.owner(found),
            });
        }
        uses.for_each(|found| _ = self.wanted.insert(found.target));
    }

    /// Takes in the next piece, marks its repeated rows as gone, and says whether none is.
    pub(super) fn push(
        &mut self,
        mut piece: Piece,
        structure: &Structure,
        findings: &mut Findings,
    ) -> bool {
        let batch = &mut piece.batch;
        self.defined.insert_all(batch.external.iter().copied());
        let repeated = batch.define(&mut self.defined);
        batch.uses.retain(|found| !self.defined.contains(found.target));
        for &at in &repeated {
            batch.rows[at].remove();
        }

        let mut locator = Locator::resume(&piece.text, &piece.start);
        for found in
            piece.batch.value_uses.iter().filter(|found| !structure.values.contains(&found.target))
        {
            let span = id_faults::dangling('@', *found, None).span.unwrap_or_default();
            self.values.push((found.target, piece.owner(found), locator.place(span)));
        }
        self.size += piece.size();
        self.pieces.push_back(piece);
        if !repeated.is_empty() {
            self.report_repeats(&repeated, structure, findings);
        }
        repeated.is_empty()
    }

    fn report_repeats(
        &mut self,
        repeated: &[usize],
        structure: &Structure,
        findings: &mut Findings,
    ) {
        let end = self.dropped + self.pieces.len();
        for number in self.indexed.max(self.dropped)..end {
            let rows = self.pieces[number - self.dropped].batch.rows.iter().enumerate();
            self.rows.extend(
                rows.filter(|(_, row)| row.is_live()).map(|(at, row)| (row.id, (number, at))),
            );
        }
        self.indexed = end;

        let Some(piece) = self.pieces.back() else { return };
        let mut locator = Locator::resume(&piece.text, &piece.start);
        for &at in repeated {
            let row = piece.batch.rows[at];
            let first = self.rows.get(&row.id).map(|&(number, at)| {
                let piece = &self.pieces[number - self.dropped];
                (piece, piece.batch.rows[at])
            });
            let again = row.text(&piece.text, &piece.batch.edit_buffer);
            let clash = match first {
                Some((old, first))
                    if self.duplicates.same(
                        row.id,
                        first.text(&old.text, &old.batch.edit_buffer),
                        again,
                    ) =>
                {
                    Clash::Same
                }
                Some(_) => Clash::Different,
                None if structure.external.contains(&row.id) => Clash::External,
                None => Clash::Unknown,
            };
            self.imprecise |= clash == Clash::Unknown;
            let finding =
                id_faults::defined_again(Id(row.id), clash, None).related(id_faults::FIRST, 0..0);
            findings.push_placed(finding, || {
                let before = first.and_then(|(old, first)| {
                    let span = first.head(&old.text, &old.batch.edit_buffer)?;
                    Some(Locator::resume(&old.text, &old.start).place(span))
                });
                (
                    row.head(&piece.text, &piece.batch.edit_buffer).map(|span| locator.place(span)),
                    before,
                )
            });
        }
    }

    /// Reports the uses that nothing has defined, once the file has ended.
    pub(super) fn report_dangling(&mut self, structure: &Structure, findings: &mut Findings) {
        let missing =
            |target: u64| !self.defined.contains(target) && !structure.faulty_ids.contains(&target);
        let bare = |mark, target, owner| id_faults::dangling(mark, IdUse { target, at: 0 }, owner);
        let mut imprecise = false;
        for pending in self.pending.iter().filter(|pending| missing(pending.target)) {
            let place = Place::bare(pending.offset, pending.line, pending.column);
            findings.push_placed(bare('#', pending.target, pending.owner), || (Some(place), None));
            imprecise = true;
        }
        for piece in &self.pieces {
            piece.report(
                piece.batch.uses.iter().copied().filter(|found| missing(found.target)),
                findings,
            );
        }
        for target in self.wanted.without(&self.defined).filter(|&target| missing(target)) {
            findings.push_placed(bare('#', target, None), || (None, None));
            imprecise = true;
        }
        for (target, owner, place) in
            self.values.drain(..).filter(|value| !structure.values.contains(&value.0))
        {
            findings.push_placed(bare('@', target, owner), || (Some(place), None));
        }
        self.imprecise |= imprecise;
    }
}
