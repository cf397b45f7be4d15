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

use rayon::prelude::*;

use super::model::Model;
use crate::Document;
use crate::diagnostic::Findings;
use inverse::Tally;
use plan::Plan;
pub use report::Report;
use walk::Walker;

/// The most rows that one task takes.
const CHUNK: usize = 4096;

/// What all the tasks of one check share.
struct Check<'a> {
    document: &'a Document,
    model: &'a Model,
    plan: Plan<'a>,
    tally: Tally,
    /// Whether this schema is the one to judge a row. Others are walked only for their references.
    governs: &'a (dyn Fn(usize) -> bool + Sync),
}

fn run(
    model: &Model,
    document: &Document,
    governs: &(dyn Fn(usize) -> bool + Sync),
    findings: &mut Findings,
) {
    let prepare = || {
        let plan = Plan::new(model, document);
        let tally = Tally::new(&plan, &document.rows);
        Check { document, model, plan, tally, governs }
    };
    let (check, _) = rayon::join(prepare, || document.index());

    let walked = check.chunks().map(|rows| Walker::new(&check).walk(rows));
    let (faults, prints): (Vec<_>, Vec<_>) = walked.unzip();
    let (inverse, mut unique) = rayon::join(
        || check.chunks().map(|rows| check.inverse_faults(rows)).collect::<Vec<_>>(),
        || check.unique_faults(prints.concat()),
    );
    faults.into_iter().chain(inverse).for_each(|mut found| findings.append(&mut found));
    findings.append(&mut unique);
}

impl Check<'_> {
    fn chunks(&self) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let len = self.document.rows.len();
        // A few rows may be most of a file, as meshes are.
        let size = (len / 256).clamp(16, CHUNK);
        (0..len).into_par_iter().step_by(size).map(move |start| start..len.min(start + size))
    }
}
