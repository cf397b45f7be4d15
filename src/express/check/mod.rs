//! Checking a document against a schema.
//!
//! A [`Plan`] is compiled once for each type in the document. The records are then walked in
//! parallel, each once. The walk also gathers the keys for UNIQUE rules and the counts for inverse
//! attributes, which are judged when it has ended.

mod combination;
mod compile;
mod inverse;
mod plan;
mod report;
mod trial;
mod unique;

use std::ops::Range;

use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::damage::Damage;
use super::model::Model;
use crate::diagnostic::{Findings, quote};
use crate::document::Document;
use crate::document::index::ById;
use crate::document::table::Row;
use crate::id::Id;
use crate::typecheck::{
    Declarations, Options, Subject, Unusable, ValueType, ValueTypeId, Verdict, Walker,
};
use inverse::InverseCounts;
use plan::Plan;
pub use report::Report;
use unique::Keys;

/// The most rows that one task takes.
const CHUNK: usize = 4096;

/// What all the tasks of one check share.
struct Check<'a> {
    document: &'a Document,
    rows: &'a [Row],
    index: &'a ById,
    model: &'a Model,
    plan: Plan,
    inverse_counts: InverseCounts,
    hasher: RandomState,
    /// Whether this schema is the one to judge a row. Others are walked only for their references.
    governs: &'a (dyn Fn(usize) -> bool + Sync),
}

fn run(
    model: &Model,
    document: &Document,
    governs: &(dyn Fn(usize) -> bool + Sync),
    findings: &mut Findings,
) -> Damage {
    let rows = &*document.rows;
    let prepare = || {
        let plan = Plan::new(model, document);
        (InverseCounts::new(&plan, rows), plan)
    };
    crate::platform::threads::ensure_started();
    let ((inverse_counts, plan), index) = rayon::join(prepare, || document.index());
    let hasher = RandomState::default();
    let check = Check { document, rows, index, model, plan, inverse_counts, hasher, governs };

    let ((faults, unusable), keys): ((Vec<_>, Vec<_>), Vec<_>) =
        check.chunks().map(|rows| check.walk(rows)).unzip();
    let (inverse, mut unique) = rayon::join(
        || check.chunks().map(|rows| check.inverse_faults(rows)).collect::<Vec<_>>(),
        || check.unique_faults(&keys),
    );
    faults.into_iter().chain(inverse).for_each(|mut found| findings.append(&mut found));
    findings.append(&mut unique);

    let mut damage = Damage::default();
    for (row, attribute) in unusable.into_iter().flatten() {
        match attribute {
            Some(it) => damage.attributes.insert((row as u32, model.attributes[it].original)),
            None => damage.unmatched.insert(row as u32),
        };
    }
    damage
}

impl Check<'_> {
    fn walk(&self, rows: Range<usize>) -> ((Findings, Vec<Unusable>), Keys) {
        let (mut walker, mut keys) = (Walker::new(self), Keys::default());
        let text = self.document.source.text();
        for (&row, index) in self.rows[rows.clone()].iter().zip(rows) {
            let Some(instance) = self.document.view(text, index, row) else { continue };
            let plan = &self.plan.types[row.type_id() as usize];
            let verdict = walker.check(Subject::of(instance, &plan.record));
            if !plan.unique_rules.is_empty()
                && verdict != Verdict::Unmatched
                && (self.governs)(instance.row)
            {
                self.add_keys(instance, plan, &mut keys);
            }
        }
        let unusable = walker.take_unusable();
        ((walker.finish(), unusable), keys)
    }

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

impl Declarations for Check<'_> {
    const OPTIONS: Options = Options {
        numbers_must_fit: false,
        trust_external_values: true,
        check_untyped_references: true,
    };

    fn document(&self) -> &Document {
        self.document
    }

    fn value_types(&self) -> &[ValueType] {
        &self.plan.value_types
    }

    #[inline(always)]
    fn type_of(&self, id: u64) -> Option<u32> {
        self.find(id).map(|(_, type_id)| type_id)
    }

    fn type_name(&self, id: ValueTypeId) -> String {
        self.plan.sources[id].map(|source| source.name(self.model)).unwrap_or_default()
    }

    fn attribute_name(&self, attribute: usize) -> String {
        quote::text(self.model.attribute_name(attribute))
    }

    fn has_constant(&self, name: &str) -> bool {
        self.model.constants.contains(name)
    }

    fn reports(&self, row: usize) -> bool {
        (self.governs)(row)
    }

    fn count_references(&self, inverses: &[usize], ids: &mut [u64]) {
        self.count_for_inverses(inverses, ids);
    }
}
