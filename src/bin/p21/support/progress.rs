//! A line on the terminal that says what a long command is doing.
//!
//! It appears only when nothing has been printed for a while, so a quick command never shows it.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use part21::Document;

use super::{is_stdin, text};

/// How long the terminal must have been quiet before the line appears.
const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

struct Progress {
    doing: String,
    /// The bytes that this stage moves.
    transfer: Option<Transfer>,
    /// How many files are done, and how many there are.
    files: Option<(u64, u64)>,
    started: Instant,
    last_printed: Instant,
    /// The line, while it is on the screen.
    line: Option<ProgressBar>,
}

/// Bytes that are being read or written. Linux counts them for each process, so that the reader and
/// the writer need not. Elsewhere they are not shown.
struct Transfer {
    counter: &'static str,
    start: u64,
    size: Option<u64>,
}

impl Transfer {
    fn new(counter: &'static str, size: Option<u64>) -> Option<Transfer> {
        Some(Transfer { counter, start: Transfer::count(counter)?, size })
    }

    fn count(counter: &str) -> Option<u64> {
        let counters = std::fs::read_to_string("/proc/self/io").ok()?;
        counters.lines().find_map(|line| line.strip_prefix(counter))?.trim().parse().ok()
    }

    fn describe(&self) -> Option<String> {
        let done = Transfer::count(self.counter)?.saturating_sub(self.start);
        let megabytes = |bytes: u64| text::with_commas(bytes / 1_000_000);
        Some(match self.size {
            Some(size) => format!(": {} of {} MB", megabytes(done.min(size)), megabytes(size)),
            None => format!(": {} MB", megabytes(done)),
        })
    }
}

/// `None` before the first stage, after the last, and where standard error is no terminal.
static PROGRESS: Mutex<Option<Progress>> = Mutex::new(None);

fn lock() -> MutexGuard<'static, Option<Progress>> {
    PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Progress {
    fn hide(&mut self) {
        self.line.take().inspect(|line| line.finish_and_clear());
    }

    fn draw(&mut self) {
        let line = self.line.get_or_insert_with(|| {
            let template = match self.files {
                Some(_) => "{bar:40} {pos}/{len} files, {eta} left",
                None => "{spinner} {elapsed:>3} {wide_msg}",
            };
            let line = ProgressBar::no_length().with_elapsed(self.started.elapsed());
            ProgressStyle::with_template(template).into_iter().fold(line, ProgressBar::with_style)
        });
        match self.files {
            Some((done, all)) => line.update(|state| {
                state.set_len(all);
                state.set_pos(done);
            }),
            None => {
                let amount = self.transfer.as_ref().and_then(Transfer::describe);
                line.set_message(self.doing.clone() + &amount.unwrap_or_default());
            }
        }
    }
}

/// Changes the progress, which the first call starts.
fn update(change: impl FnOnce(&mut Progress)) {
    static START: Once = Once::new();
    START.call_once(|| {
        if io::stderr().is_terminal() {
            let (started, doing) = (Instant::now(), String::new());
            *lock() = Some(Progress {
                doing,
                transfer: None,
                files: None,
                started,
                last_printed: started,
                line: None,
            });
            _ = thread::Builder::new().spawn(tick);
        }
    });
    lock().as_mut().map(change);
}

fn tick() {
    // Saving delays an interrupt on its own thread, which is no use if this one takes it.
    #[cfg(unix)]
    {
        use nix::sys::signal::{SIGHUP, SIGINT, SIGTERM, SigSet};
        _ = SigSet::from_iter([SIGINT, SIGTERM, SIGHUP]).thread_block();
    }
    loop {
        thread::sleep(TICK);
        match &mut *lock() {
            // A count of files is worth seeing between their reports too.
            Some(it) if it.files.map_or(it.last_printed, |_| it.started).elapsed() >= DELAY => {
                it.draw()
            }
            Some(_) => {}
            None => return,
        }
    }
}

/// Begins a stage, unless a count of files is shown in its place.
fn begin(doing: String, transfer: impl FnOnce() -> Option<Transfer>) {
    update(|progress| {
        if progress.files.is_none() {
            (progress.doing, progress.transfer) = (doing, transfer());
        }
    });
}

/// Says what is being done now, such as `checking rules`.
pub fn stage(doing: impl Into<String>) {
    begin(doing.into(), || None);
}

/// Says that an input is being read, unless that means waiting for the user to type.
pub fn reading(path: &Path) {
    let size = || path.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
    if !is_stdin(path) || !io::stdin().is_terminal() {
        begin(format!("reading {}", text::name(path)), || Transfer::new("rchar:", size()));
    }
}

/// Says that the command is at work on a document that it has read.
pub fn working_on(document: &Document) {
    stage(format!("working on {}", text::count(document.len() as u64, "instance")));
}

/// Says that a file is being written, or else standard output.
pub fn writing(path: Option<&Path>) {
    let name = path.map_or("the result".into(), text::name);
    begin(format!("writing {name}"), || Transfer::new("wchar:", None));
}

/// Says how many files are done.
pub fn files(done: usize, all: usize) {
    update(|progress| {
        if progress.files.replace((done as u64, all as u64)).is_none() {
            progress.hide();
        }
    });
}

/// Takes the line off the screen while `print` writes there.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    let mut progress = lock();
    progress.as_mut().map(Progress::hide);
    let result = print();
    progress.iter_mut().for_each(|progress| progress.last_printed = Instant::now());
    result
}

/// Says that results start to go into a pipe. A pager at its end needs the screen for itself.
pub fn yield_to_pipe() {
    lock().take_if(|progress| progress.files.is_none()).as_mut().map(Progress::hide);
}

/// Takes the line off the screen for good.
pub fn finish() {
    lock().take().as_mut().map(Progress::hide);
}
