//! A parallel iterator over rows that starts no thread for work that is soon done.
//!
//! Waking rayon's pool takes about as long as decoding every value of a usual file. So the calling
//! thread begins alone, and hands the rest to the pool once the work has proved long.

use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::iter::plumbing::{Folder, Reducer, UnindexedConsumer};
use rayon::prelude::*;

use crate::platform::threads;

/// Plain loops over runs of this many rows cost far less for each than rayon's own adaptors.
const RUN: usize = 256;

/// How long the calling thread works alone.
const ALONE: Duration = Duration::from_millis(3);

/// No work on more rows than this is soon done.
const MOST_ROWS_ALONE: usize = 1 << 17;

/// The items that `items` gives for each run of the rows `0..len`, in order.
pub(super) struct Runs<F> {
    pub(super) len: usize,
    pub(super) items: F,
}

impl<F, I> ParallelIterator for Runs<F>
where
    F: Fn(Range<usize>) -> I + Send + Sync,
    I: Iterator<Item: Send>,
{
    type Item = I::Item;

    fn drive_unindexed<C: UnindexedConsumer<I::Item>>(self, consumer: C) -> C::Result {
        let run = |number: usize| (self.items)(number * RUN..self.len.min((number + 1) * RUN));
        let mut runs = 0..self.len.div_ceil(RUN);
        let (mut first, reducer) = (consumer.split_off_left().into_folder(), consumer.to_reducer());
        // WebAssembly has no clock.
        if self.len <= MOST_ROWS_ALONE && !cfg!(target_family = "wasm") {
            let start = Instant::now();
            while start.elapsed() < ALONE && !first.full() {
                let Some(number) = runs.next() else { return first.complete() };
                first = first.consume_iter(run(number));
            }
        }
        let first = first.complete();
        threads::ensure_started();
        reducer.reduce(first, runs.into_par_iter().flat_map_iter(run).drive_unindexed(consumer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_comes_once_and_in_order_whoever_does_the_work() {
        for (len, pause) in [(0, 0), (1000, 0), (1000, 2), (MOST_ROWS_ALONE + 1, 0)] {
            let items = |rows| {
                std::thread::sleep(Duration::from_millis(pause));
                rows
            };
            assert!(Runs { len, items }.collect::<Vec<_>>().into_iter().eq(0..len));
        }
    }
}
