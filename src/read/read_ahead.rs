//! Scanning the next blocks of a stream on other threads, while its owner works on the present one.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::ReadOptions;
use super::batch::Context;
use super::scanner::Scanner;
use super::stream_parser::{Block, Blocks};
use super::structure::Structure;
use crate::document::table::Types;
use crate::platform::pipeline::{SMALL_JOB, SMALLEST_SHARED};
use crate::platform::threads;

/// One thread takes all instances, so it could not keep up with more blocks than this.
const MOST_BLOCKS: usize = 6;

#[derive(Default)]
struct Job {
    block: Block,
    scanner: Scanner,
    needs_scan: bool,
    /// Kept until the blocks before it have been given out.
    read_error: Option<io::Error>,
}

impl Job {
    /// Whichever thread comes first does the work, so a busy pool delays nothing.
    fn scan(&mut self, context: Context<'_>, kept: usize) {
        if std::mem::take(&mut self.needs_scan) {
            self.block.scan(&mut self.scanner, context, kept);
        }
    }
}

fn lock(job: &Mutex<Job>) -> MutexGuard<'_, Job> {
    job.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The blocks that have been read but not given out, in order.
#[derive(Default)]
pub(super) struct ReadAhead {
    waiting: VecDeque<Arc<Mutex<Job>>>,
    spare: Option<Arc<Mutex<Job>>>,
    has_failed: bool,
}

impl ReadAhead {
    /// Reads more blocks and has them scanned, once the stream has proved long. A caller who asks
    /// for small blocks wants each as soon as it arrives, and gets none read ahead.
    pub(super) fn top_up<R: Read>(
        &mut self,
        blocks: &mut Blocks<R>,
        structure: &Structure,
        types: &Arc<Mutex<Types>>,
        options: &ReadOptions,
    ) {
        let is_long = blocks.reader.offset >= SMALLEST_SHARED as u64;
        if !is_long || options.threads == 1 || options.chunk_size <= SMALL_JOB {
            return;
        }
        threads::ensure_started();
        let pool = rayon::current_num_threads();
        let most = if options.threads == 0 { pool } else { options.threads.min(pool) };
        let (Context { rules, acceleration, .. }, kept) =
            (structure.context(types), options.limits.diagnostics);
        while pool > 1 && !self.has_failed && self.waiting.len() < most.min(MOST_BLOCKS) {
            let shared = self.spare.take().unwrap_or_default();
            let mut job = lock(&shared);
            match blocks.fill(&mut job.block, options.chunk_size) {
                Ok(true) => job.needs_scan = true,
                Ok(false) => return,
                Err(error) => (job.read_error, self.has_failed) = (Some(error), true),
            }
            drop(job);
            self.waiting.push_back(shared.clone());
            let types = types.clone();
            rayon::spawn(move || {
                lock(&shared).scan(Context { rules, acceleration, types: &types }, kept);
            });
        }
    }

    /// Exchanges `block` for the next one, scanned, unless none is waiting.
    pub(super) fn take(
        &mut self,
        block: &mut Block,
        context: Context<'_>,
        kept: usize,
    ) -> io::Result<bool> {
        let Some(shared) = self.waiting.pop_front() else { return Ok(false) };
        let mut job = lock(self.spare.insert(shared));
        if let Some(error) = job.read_error.take() {
            self.has_failed = false;
            return Err(error);
        }
        job.scan(context, kept);
        std::mem::swap(block, &mut job.block);
        Ok(true)
    }
}
