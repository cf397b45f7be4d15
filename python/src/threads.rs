//! Running the library without the GIL, also in a process that was forked.

use std::sync::OnceLock;

use pyo3::prelude::*;

static IMPORTED_BY: OnceLock<u32> = OnceLock::new();

pub fn note_process() {
    IMPORTED_BY.get_or_init(std::process::id);
}

/// Runs `work` while other Python threads run. Every call that may use rayon goes through here.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    py.detach(|| {
        // A forked child has the pool but not its threads, and would wait for them for ever.
        let is_forked = IMPORTED_BY.get() != Some(&std::process::id());
        if is_forked && rayon::current_thread_index().is_none() {
            let alone = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
            std::mem::forget(alone.build());
        }
        work()
    })
}
