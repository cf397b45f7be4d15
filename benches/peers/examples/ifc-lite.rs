//! ifc-lite-core: `index` maps ids to spans and checks no parameter; `decode` decodes every value.

use std::hint::black_box;
use std::sync::Mutex;
use std::thread;

use ifc_lite_core::{ColumnarEntityIndex, EntityDecoder, EntityScanner};
use peers::Outcome;

/// Instances that a thread takes from the scanner at a time.
const BATCH: usize = 1024;
/// A smaller share does not pay for a thread.
const BYTES_PER_THREAD: usize = 100_000;

fn main() {
    peers::run(&["index", "decode"], |task| {
        let bytes = task.map()?;
        let instances = match task.job.as_str() {
            "index" => peers::keep(ColumnarEntityIndex::from_scan(bytes)?).len(),
            _ => decode(bytes, task.threads.min(bytes.len() / BYTES_PER_THREAD))?,
        };
        // The scanner passes over what it cannot read, such as a zip file, without an error.
        if instances == 0 {
            return Err("found no instance".into());
        }
        Ok(())
    });
}

/// Decodes without the cache, as its documentation advises for a pass over a whole file. The crate
/// starts no threads, but its decoder is made to be shared, so one thread scans while others decode.
fn decode(bytes: &[u8], threads: usize) -> Outcome<usize> {
    let scanner = Mutex::new(EntityScanner::new(bytes));
    let decoder = EntityDecoder::new(bytes);
    let work = || -> Outcome<usize> {
        let mut instances = 0;
        loop {
            let batch: Vec<_> = {
                let mut scanner = scanner.lock().expect("no thread panicked");
                std::iter::from_fn(|| scanner.next_entity())
                    .take(BATCH)
                    .collect()
            };
            if batch.is_empty() {
                return Ok(instances);
            }
            instances += batch.len();
            for (_, _, start, end) in batch {
                black_box(decoder.decode_at_uncached(start, end)?);
            }
        }
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let own = work();
        let others = others
            .into_iter()
            .map(|other| other.join().expect("no thread panicked"));
        std::iter::once(own).chain(others).sum()
    })
}
