//! What the programs in `examples/` share. Each peer is a program of its own, so that none pays for
//! loading another.

use std::error::Error;
use std::fs::File;
use std::process::exit;
use std::time::Instant;

use memmap2::Mmap;

pub type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// One run of a peer, from the arguments `JOB THREADS FILE`.
pub struct Task {
    pub job: String,
    pub threads: usize,
    pub file: File,
}

impl Task {
    /// The file's bytes. Mapping is faster than reading, so peers that take a slice get this.
    pub fn map(&self) -> Outcome<&'static [u8]> {
        // SAFETY: nothing writes to a benchmark's input while it is timed.
        let map = unsafe { Mmap::map(&self.file) }?;
        Ok(keep(map))
    }
}

/// Leaks a result, so that it is neither optimised away nor charged for its destructor.
pub fn keep<T>(result: T) -> &'static T {
    std::hint::black_box(Box::leak(Box::new(result)))
}

/// Prints how long the job took, from opening the file on, as the last line of standard error.
///
/// Exits as `p21` does: 1 if the peer refuses the data, 2 for a wrong call.
pub fn run(jobs: &[&str], work: impl FnOnce(&Task) -> Outcome<()>) {
    let start = Instant::now();
    let task = task(jobs).unwrap_or_else(|error| {
        eprintln!("{error}");
        exit(2)
    });
    if let Err(error) = work(&task) {
        eprintln!("{error}");
        exit(1)
    }
    eprintln!("{:.9} s", start.elapsed().as_secs_f64());
}

fn task(jobs: &[&str]) -> Outcome<Task> {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    match &args[..] {
        [job, threads, path] if jobs.iter().any(|known| job == known) => Ok(Task {
            job: job.to_string_lossy().into_owned(),
            threads: threads.to_string_lossy().parse()?,
            file: File::open(path)?,
        }),
        _ => Err(format!("arguments: {} THREADS FILE", jobs.join("|")).into()),
    }
}
