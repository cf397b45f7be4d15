//! A line on the terminal that says what a long command is doing.
//!
//! It appears only when nothing has been printed for a while, so a quick command never shows it.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::{is_stdin, text};

/// How long the terminal must have been quiet before the line appears.
const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

struct Progress {
    doing: String,
    /// How many files are done, and how many there are.
    files: Option<(u64, u64)>,
    started: Instant,
    last_printed: Instant,
    /// The line, while it is on the screen.
    line: Option<ProgressBar>,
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
            None => line.set_message(self.doing.clone()),
        }
    }
}

/// Changes the progress, which the first call starts.
fn update(change: impl FnOnce(&mut Progress)) {
    static START: Once = Once::new();
    START.call_once(|| {
        if io::stderr().is_terminal() {
            let (started, doing) = (Instant::now(), String::new());
            *lock() =
                Some(Progress { doing, files: None, started, last_printed: started, line: None });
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

/// Says what is being done now, such as `writing a.stp`. A count of files is shown in its place.
pub fn stage(doing: impl Into<String>) {
    update(|progress| progress.doing = doing.into());
}

/// Says that an input is being read, unless that means waiting for the user to type.
pub fn reading(path: &Path) {
    if !is_stdin(path) || !io::stdin().is_terminal() {
        stage(format!("reading {}", text::name(path)));
    }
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
