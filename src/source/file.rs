//! Reading a file into memory.
//!
//! It is copied, not mapped: a mapped file that another process shortens would crash the reader.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::Bytes;
use crate::platform::large_vec::Arena;

/// Bytes to be parsed, and what reading them from a file has left.
pub(crate) struct Loaded {
    pub(crate) bytes: Bytes,
    /// Whether they are ASCII, if that was seen on the way.
    pub(crate) ascii: Option<bool>,
    /// Memory beside them, for their table.
    pub(crate) arena: Arena,
}

impl Loaded {
    pub(crate) fn new(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Loaded {
        Loaded { bytes: Arc::new(bytes), ascii: None, arena: Arena::default() }
    }
}

pub(crate) fn read(path: &Path, threads: usize) -> io::Result<Loaded> {
    let mut file = File::open(path)?;
    #[cfg(unix)]
    if let Some(read) = read_in_parallel(&file, threads)? {
        return Ok(read);
    }
    let _ = threads;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(Loaded::new(bytes))
}

/// `None` for a file that is empty, is no regular file, or changes its size meanwhile.
#[cfg(unix)]
fn read_in_parallel(file: &File, threads: usize) -> io::Result<Option<Loaded>> {
    use std::os::unix::fs::FileExt;

    use crate::platform::large_vec::LargeVec;
    use crate::platform::pages::{self, HUGE_PAGE};
    use crate::platform::{pipeline, vector};

    /// Small enough to be in cache still when it is looked at.
    const STEP: usize = 256 << 10;
    /// Between rounds, huge pages are given up if they were slow.
    const ROUND: usize = 8 * HUGE_PAGE;

    /// One huge page, so that no two threads fault on the same one.
    #[derive(Default)]
    struct Job<'a> {
        at: usize,
        bytes: &'a mut [u8],
        ascii: Option<io::Result<bool>>,
    }

    let metadata = file.metadata()?;
    let len = usize::try_from(metadata.len()).map_err(|_| io::ErrorKind::OutOfMemory)?;
    if !metadata.is_file() || len == 0 {
        return Ok(None);
    }
    // The table of a usual file takes under a third of its size.
    let mut arena = Arena::new(len.saturating_add(len / 3));
    let mut bytes = LargeVec::<u8>::try_zeroed(len, &mut arena)?;
    let (mut ascii, mut start, mut done) = (true, 0, io::Result::Ok(()));
    while start < len && done.is_ok() {
        let end = if bytes.review_page_size() { len.min(start + ROUND) } else { len };
        let mut pieces = bytes[start..end].chunks_mut(HUGE_PAGE).zip((start..).step_by(HUGE_PAGE));
        done = pipeline::run(
            pipeline::threads_for(len, threads),
            |job: &mut Job<'_>| {
                Ok(pieces.next().map(|piece| (job.bytes, job.at) = piece).is_some())
            },
            |(): &mut (), job| {
                if job.at > 0 {
                    pages::claim(job.bytes);
                }
                let mut steps = job.bytes.chunks_mut(STEP).enumerate();
                job.ascii = Some(steps.try_fold(true, |ascii, (index, step)| {
                    file.read_exact_at(step, (job.at + index * STEP) as u64)?;
                    Ok(ascii && vector::is_ascii(step))
                }));
            },
            |job| job.ascii.take().unwrap_or(Ok(false)).map(|found| ascii &= found),
        );
        start = end;
    }

    match done {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(None),
        Err(error) => Err(error),
        Ok(()) if file.read_at(&mut [0], len as u64)? > 0 => Ok(None),
        Ok(()) => Ok(Some(Loaded { bytes: Arc::new(bytes), ascii: Some(ascii), arena })),
    }
}
