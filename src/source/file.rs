//! Reading a file into memory.
//!
//! It is copied, not mapped: a mapped file that another process shortens would crash the reader.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::Bytes;

/// The file's bytes, and whether they are known to be ASCII.
pub(crate) fn read(path: &Path, threads: usize) -> io::Result<(Bytes, bool)> {
    let mut file = File::open(path)?;
    #[cfg(unix)]
    if let Some(read) = read_in_parallel(&file, threads)? {
        return Ok(read);
    }
    let _ = threads;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok((Arc::new(bytes), false))
}

/// `None` for a file that is small, is no regular file, or changes its size meanwhile.
#[cfg(unix)]
fn read_in_parallel(file: &File, threads: usize) -> io::Result<Option<(Bytes, bool)>> {
    use std::os::unix::fs::FileExt;
    use std::time::{Duration, Instant};

    use crate::pages::Pages;

    /// One huge page for each job, so that no two threads fault on the same one.
    const JOB: usize = 2 << 20;
    /// Small enough to be in cache still when it is looked at.
    const STEP: usize = 256 << 10;

    /// Between rounds, huge pages are given up if they were slow.
    const ROUND: usize = 8 * JOB;
    /// About what small pages cost for one job; a huge page at hand takes a fifth of it.
    const SLOW_FAULT: Duration = Duration::from_micros(800);

    #[derive(Default)]
    struct Job<'a> {
        at: usize,
        bytes: &'a mut [u8],
        fault: Duration,
        ascii: Option<io::Result<bool>>,
    }

    let metadata = file.metadata()?;
    let len = usize::try_from(metadata.len()).map_err(|_| io::ErrorKind::OutOfMemory)?;
    if !metadata.is_file() || len < 2 * JOB {
        return Ok(None);
    }
    let mut bytes = Pages::<u8>::try_zeroed(len)?;
    let mut ascii = true;
    let done: io::Result<()> = (0..len).step_by(ROUND).try_for_each(|start| {
        let mut pieces =
            bytes[start..len.min(start + ROUND)].chunks_mut(JOB).zip((start..).step_by(JOB));
        let mut slow_faults = 0;
        crate::pipeline::run(
            threads,
            |job: &mut Job<'_>| {
                Ok(pieces.next().map(|piece| (job.bytes, job.at) = piece).is_some())
            },
            |(): &mut (), job| {
                let before = Instant::now();
                std::hint::black_box(&mut *job.bytes)[0] = 1;
                job.fault = before.elapsed();
                let mut steps = job.bytes.chunks_mut(STEP).enumerate();
                job.ascii = Some(steps.try_fold(true, |ascii, (index, step)| {
                    file.read_exact_at(step, (job.at + index * STEP) as u64)?;
                    Ok(ascii && step.is_ascii())
                }));
            },
            |job| {
                slow_faults += usize::from(job.fault > SLOW_FAULT);
                job.ascii.take().unwrap_or(Ok(false)).map(|found| ascii &= found)
            },
        )?;
        if slow_faults > 2 {
            bytes.give_up_huge_pages();
        }
        Ok(())
    });
    match done {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(None),
        Err(error) => Err(error),
        Ok(()) if file.read_at(&mut [0], len as u64)? > 0 => Ok(None),
        Ok(()) => Ok(Some((Arc::new(bytes), ascii))),
    }
}
