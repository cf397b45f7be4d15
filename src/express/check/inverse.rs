//! Inverse attributes: counting how often each instance is referred to.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::Check;
use super::plan::Plan;
use crate::diagnostic::{Code, Finding, Findings};
use crate::document::table::Row;
use crate::express::messages::inverse_count;
use crate::platform::large_vec::LargeVec;

/// How many rows share one list of counters.
const BLOCK: usize = 4096;

/// A counter for each inverse attribute of each instance.
pub(super) struct InverseCounts {
    /// For each row, where its counters start in its block.
    starts: LargeVec<u32>,
    blocks: Vec<Vec<AtomicU32>>,
}

impl InverseCounts {
    pub(super) fn new(plan: &Plan, rows: &[Row]) -> InverseCounts {
        let sizes: Vec<_> = plan.types.iter().map(|plan| plan.inverses.len() as u32).collect();
        let mut starts = LargeVec::zeroed(if plan.inverses.is_empty() { 0 } else { rows.len() });
        let blocks =
            starts.par_chunks_mut(BLOCK).zip(rows.par_chunks(BLOCK)).map(|(starts, rows)| {
                let mut len = 0;
                for (start, row) in starts.iter_mut().zip(rows) {
                    *start = len;
                    len += sizes.get(row.type_id() as usize).unwrap_or(&0);
                }
                (0..len).map(|_| AtomicU32::new(0)).collect()
            });
        InverseCounts { blocks: blocks.collect(), starts }
    }

    /// The counters of a row, and then those of later ones.
    fn of(&self, row: usize) -> &[AtomicU32] {
        &self.blocks[row / BLOCK][self.starts[row] as usize..]
    }
}

impl Check<'_> {
    /// Counts the references of one parameter for the inverse attributes that count them.
    pub(super) fn count_for_inverses(&self, inverses: &[usize], ids: &mut [u64]) {
        ids.sort_unstable();
        for repeats in ids.chunk_by(|a, b| a == b) {
            let Some((row, number)) = self.find(repeats[0]) else { continue };
            let plan = &self.plan.types[number as usize];
            for (place, inverse) in plan.inverses.iter().enumerate() {
                if inverses.contains(inverse) {
                    let count = if self.plan.inverses[*inverse].is_bag { repeats.len() } else { 1 };
                    self.inverse_counts.of(row)[place].fetch_add(count as u32, Relaxed);
                }
            }
        }
    }

    pub(super) fn inverse_faults(&self, rows: Range<usize>) -> Findings {
        let (mut findings, table) = (self.document.findings(), self.rows);
        let mut room = self.document.limits.diagnostics.max(1);
        for row in rows.take_while(|_| !self.plan.inverses.is_empty()) {
            let Some(plan) = self.plan.types.get(table[row].type_id() as usize) else {
                continue;
            };
            for (place, &inverse) in plan.inverses.iter().enumerate() {
                let inverse = &self.plan.inverses[inverse];
                let count = self.inverse_counts.of(row)[place].load(Relaxed).into();
                if !(inverse.least..=inverse.most).contains(&count) && (self.governs)(row) {
                    let (attribute, allowed) = (inverse.attribute, (inverse.least, inverse.most));
                    let finding = (room > 0).then(|| {
                        inverse_count(self.document, self.model, row, attribute, allowed, count)
                    });
                    let counted = Finding::error(Code::InverseCount, None, "");
                    findings.push(finding.unwrap_or(counted));
                    room = room.saturating_sub(1);
                }
            }
        }
        findings
    }
}
