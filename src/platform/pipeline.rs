//! Work done in parallel and taken up in order, so that no result depends on the threads.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Jobs under way for each thread: enough that none runs dry, few enough to stay in cache.
const JOBS_PER_THREAD: usize = 3;

/// Work on less text than this is over before another thread would be of use. It can take
/// milliseconds until the system has moved a new thread to an idle core. Moving it there by force
/// gained nothing in a virtual machine, whose second core has to be woken too.
pub(crate) const SMALLEST_SHARED: usize = 3 << 20;

/// How much text one thread takes at a time when it works alone. Its buffers then stay small, and
/// little fresh memory is touched.
pub(crate) const SMALL_JOB: usize = 24_000;

/// How many threads to give to [`run`] for work on so many bytes.
pub(crate) fn threads_for(bytes: usize, threads: usize) -> usize {
    if bytes < SMALLEST_SHARED { 1 } else { threads }
}

struct Queue<J> {
    waiting: VecDeque<(usize, J)>,
    done: BTreeMap<usize, J>,
    closed: bool,
}

struct Shared<J> {
    queue: Mutex<Queue<J>>,
    changed: Condvar,
}

impl<J> Shared<J> {
    fn lock(&self) -> MutexGuard<'_, Queue<J>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, queue: MutexGuard<'a, Queue<J>>) -> MutexGuard<'a, Queue<J>> {
        self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner)
    }

    fn run_worker<S: Default>(&self, work: &impl Fn(&mut S, &mut J)) {
        let _close = CloseOnDrop(self);
        let mut state = S::default();
        let mut queue = self.lock();
        while !queue.closed {
            let Some((number, mut job)) = queue.waiting.pop_front() else {
                queue = self.wait(queue);
                continue;
            };
            drop(queue);
            work(&mut state, &mut job);
            queue = self.lock();
            queue.done.insert(number, job);
            self.changed.notify_all();
        }
    }
}

/// Releases every waiting thread when one leaves, be it by a panic.
struct CloseOnDrop<'a, J>(&'a Shared<J>);

impl<J> Drop for CloseOnDrop<'_, J> {
    fn drop(&mut self) {
        self.0.lock().closed = true;
        self.0.changed.notify_all();
    }
}

/// Runs jobs through three steps until `fill` says that there are no more.
///
/// `fill` and `take` run on the calling thread, in order; `work` runs on up to `threads` threads
/// (0: as many as rayon's pool has), each with a state `S` of its own. Jobs are reused, so their
/// buffers stay warm. A lone job starts no thread.
pub(crate) fn run<J: Default + Send, S: Default, E>(
    threads: usize,
    mut fill: impl FnMut(&mut J) -> Result<bool, E>,
    work: impl Fn(&mut S, &mut J) + Sync,
    mut take: impl FnMut(&mut J) -> Result<(), E>,
) -> Result<(), E> {
    let mut state = S::default();
    let (mut first, mut second) = (J::default(), J::default());
    if !fill(&mut first)? {
        return Ok(());
    }
    if threads == 1 || !fill(&mut second)? {
        loop {
            work(&mut state, &mut first);
            take(&mut first)?;
            if threads != 1 || !fill(&mut first)? {
                return Ok(());
            }
        }
    }

    crate::platform::threads::ensure_started();
    let pool = rayon::current_num_threads();
    let threads = if threads == 0 { pool } else { threads.min(pool + 1) };
    let queue = Queue {
        waiting: VecDeque::from([(0, first), (1, second)]),
        done: BTreeMap::new(),
        closed: false,
    };
    let shared = Shared { queue: Mutex::new(queue), changed: Condvar::new() };
    rayon::in_place_scope(|scope| {
        let _close = CloseOnDrop(&shared);
        for _ in 1..threads {
            scope.spawn(|_| shared.run_worker(&work));
        }
        let (mut filled, mut taken, mut more) = (2, 0, true);
        let mut spare = Vec::new();
        // The calling thread works too, so all ends even if the pool is busy elsewhere.
        while more || taken < filled {
            let mut queue = shared.lock();
            if queue.closed {
                break; // A worker panicked, and the scope passes that on.
            } else if let Some(mut job) = queue.done.remove(&taken) {
                drop(queue);
                take(&mut job)?;
                taken += 1;
                spare.push(job);
            } else if more && filled - taken < threads * JOBS_PER_THREAD {
                drop(queue);
                let mut job = spare.pop().unwrap_or_default();
                more = fill(&mut job)?;
                if more {
                    shared.lock().waiting.push_back((filled, job));
                    shared.changed.notify_one();
                    filled += 1;
                }
            } else if let Some((number, mut job)) = queue.waiting.pop_front() {
                drop(queue);
                work(&mut state, &mut job);
                shared.lock().done.insert(number, job);
            } else {
                drop(shared.wait(queue));
            }
        }
        Ok(())
    })
}

/// Renders items `0..count` on many threads and writes them in order. `bytes` is about how much
/// they will take in all.
pub(crate) fn write_in_order(
    count: usize,
    bytes: usize,
    threads: usize,
    out: &mut dyn Write,
    render: impl Fn(std::ops::Range<usize>, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let threads = threads_for(bytes, threads);
    let job_bytes = if bytes < SMALLEST_SHARED { SMALL_JOB } else { 256 << 10 };
    let step = (count / (bytes / job_bytes + 1)).clamp(1, 1 << 16);
    let mut starts = (0..count).step_by(step);
    run(
        threads,
        |job: &mut (usize, Vec<u8>)| Ok(starts.next().map(|start| job.0 = start).is_some()),
        |(): &mut (), (start, buffer)| {
            buffer.clear();
            // Growing step by step would touch twice as much fresh memory.
            buffer.reserve(2 * job_bytes);
            render(*start..count.min(*start + step), buffer);
        },
        |(_, buffer)| out.write_all(buffer),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(threads: usize, count: u64, fail_at: u64) -> Result<Vec<u64>, u64> {
        let (mut numbers, mut out) = (0..count, Vec::new());
        run(
            threads,
            |job: &mut u64| Ok(numbers.next().map(|number| *job = number).is_some()),
            |(): &mut (), job| *job *= *job,
            |job| {
                out.push(*job);
                if *job == fail_at { Err(*job) } else { Ok(()) }
            },
        )?;
        Ok(out)
    }

    #[test]
    fn results_come_in_order_on_any_number_of_threads() {
        for threads in [0, 1, 2, 7] {
            for count in [0, 1, 2, 3, 500] {
                let expected = (0..count).map(|n| n * n).collect();
                assert_eq!(squares(threads, count, 2), Ok(expected));
            }
        }
    }

    #[test]
    fn an_error_ends_the_run() {
        assert_eq!(squares(3, 500, 49), Err(49));
    }
}
