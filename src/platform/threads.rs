//! Starting rayon's threads where the system may refuse them, and keeping interrupts off them.
//!
//! Left to itself, rayon panics if one thread fails to start, and cannot be started again. So every
//! function that uses it calls [`ensure_started`] first.

use std::sync::{OnceLock, mpsc};
use std::thread;

use rayon::{ThreadBuilder, ThreadPoolBuilder};

/// Under a limit on address space, one thread is started for each share of this size. The allocator
/// reserves 64 MiB for a thread, and most of the space must stay free for the data.
const SPACE_PER_THREAD: u64 = 256 << 20;

/// Whether rayon's global pool can be used, once that has been tried.
static HAS_POOL: OnceLock<bool> = OnceLock::new();

/// Starts rayon's global pool with up to `count` threads (0 for all cores), and says how many
/// threads parallel work has.
///
/// It starts fewer if the system refuses more or limits memory, and with none the calling thread
/// does the work. A pool that is running already stays as it is. The library starts the pool in the
/// same way when it first needs it, so call this only to choose the number or the moment.
///
/// On Unix the threads that this call starts leave SIGINT, SIGTERM and SIGHUP to the program's
/// other threads, so that [saving](crate::WriteOptions::save) can delay an interrupt.
///
/// ```
/// assert!((1..=4).contains(&part21::start_threads(4)));
/// ```
pub fn start_threads(count: usize) -> usize {
    // A new thread inherits the signal mask.
    without_interrupts(|| start(count));
    rayon::current_num_threads()
}

/// Makes rayon safe to use from this thread.
pub(crate) fn ensure_started() {
    start(0);
}

fn start(count: usize) {
    if rayon::current_thread_index().is_none() && !*HAS_POOL.get_or_init(|| build_pool(count)) {
        // This thread becomes a pool of its own, for the rest of its life.
        std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
}

/// Starts the threads first, and then builds the pool from as many as there are.
fn build_pool(count: usize) -> bool {
    let from_environment = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
    let count = [Some(count), from_environment()].into_iter().flatten().find(|&count| count > 0);
    let count = count.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let spawn = |_| {
        let (sender, receiver) = mpsc::channel();
        let work = move || receiver.recv().map(ThreadBuilder::run);
        thread::Builder::new().spawn(work).ok().map(|_| sender)
    };
    let affordable = memory_limit().map_or(u64::MAX, |bytes| bytes / SPACE_PER_THREAD);
    let waiting: Vec<_> = (0..affordable).take(count).map_while(spawn).collect();
    if waiting.is_empty() {
        return false;
    }
    let pool = ThreadPoolBuilder::new().num_threads(waiting.len()).spawn_handler(|worker| {
        _ = waiting[worker.index()].send(worker);
        Ok(())
    });
    // It fails only if the program has built the pool itself. The waiting threads then end.
    _ = pool.build_global();
    true
}

fn memory_limit() -> Option<u64> {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
    }
    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    None
}

/// Runs `work` with SIGINT, SIGTERM and SIGHUP blocked on this thread. One that arrives meanwhile
/// takes effect afterwards. No handler is installed.
pub(crate) fn without_interrupts<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    let before = {
        use nix::sys::signal::{SIGHUP, SIGINT, SIGTERM, SigSet, SigmaskHow};
        SigSet::from_iter([SIGINT, SIGTERM, SIGHUP]).thread_swap_mask(SigmaskHow::SIG_BLOCK)
    };
    let result = work();
    #[cfg(unix)]
    let _ = before.and_then(|mask| mask.thread_set_mask());
    result
}
