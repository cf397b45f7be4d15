//! Checking a document against a schema.
//!
//! A [`Plan`] is compiled once for each type in the document. The records are then walked in
//! parallel, each once, which also gathers what UNIQUE rules and inverse attributes need.

mod combination;
mod faults;
mod inverse;
mod key;
mod nodes;
mod plan;
mod report;
mod unique;
mod walk;

use std::ops::Range;

use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::model::Model;
use crate::diagnostic::Findings;
use crate::document::index::ById;
use crate::document::table::Row;
use crate::{Document, Id};
use inverse::Tally;
use plan::Plan;
pub use report::Report;
use walk::Walker;

/// The most rows that one task takes.
const CHUNK: usize = 4096;

/// What all the tasks of one check share.
struct Check<'a> {
    document: &'a Document,
    rows: &'a [Row],
    index: &'a ById,
    model: &'a Model,
    plan: Plan<'a>,
    tally: Tally,
    hasher: RandomState,
    /// Whether this schema is the one to judge a row. Others are walked only for their references.
    governs: &'a (dyn Fn(usize) -> bool + Sync),
}

fn run(
    model: &Model,
    document: &Document,
    governs: &(dyn Fn(usize) -> bool + Sync),
    findings: &mut Findings,
) {
    let rows = &*document.rows;
    let prepare = || {
        let plan = Plan::new(model, document);
        (Tally::new(&plan, rows), plan)
    };
    let ((tally, plan), index) = rayon::join(prepare, || document.index());
    let hasher = RandomState::default();
    let check = Check { document, rows, index, model, plan, tally, hasher, governs };

    let walked = check.chunks().map(|rows| Walker::new(&check).walk(rows));
    let (faults, keys): (Vec<_>, Vec<_>) = walked.unzip();
    let (inverse, mut unique) = rayon::join(
        || check.chunks().map(|rows| check.inverse_faults(rows)).collect::<Vec<_>>(),
        || check.unique_faults(&keys),
    );
    faults.into_iter().chain(inverse).for_each(|mut found| findings.append(&mut found));
    findings.append(&mut unique);
}

impl Check<'_> {
    /// The row and the type number of an instance.
    #[inline(always)]
    fn find(&self, id: u64) -> Option<(usize, u32)> {
        // Only an edited document needs the longer way.
        let read = self.index.get(self.rows, id).filter(|&row| self.rows[row].is_live());
        read.or_else(|| self.document.row_of(Id(id))).map(|row| (row, self.rows[row].type_id()))
    }

    fn chunks(&self) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let len = self.rows.len();
        // A few rows may be most of a file, as meshes are.
        let size = (len / 256).clamp(16, CHUNK);
        (0..len).into_par_iter().step_by(size).map(move |start| start..len.min(start + size))
    }
}
