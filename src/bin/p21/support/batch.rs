//! Working on many files: in parallel, and reported in name order.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use indicatif::{ProgressBar, ProgressStyle};
use part21::Code;
use serde_json::json;
use walkdir::WalkDir;

use super::{Failure, Outcome, ReadArgs, Status, report, text};

const EXTENSIONS: [&str; 9] =
    ["stp", "step", "p21", "ifc", "spf", "stpnc", "210", "stpz", "ifczip"];

/// What there is to say of one file.
pub struct Report {
    pub status: Status,
    pub results: String,
    pub messages: String,
}

impl Report {
    /// For a file that could not be read at all.
    pub fn unreadable(path: &Path, error: &dyn std::fmt::Display, as_json: bool) -> Report {
        let message = error.to_string();
        if !as_json {
            return Report {
                status: Status::Trouble,
                results: String::new(),
                messages: report::error(&message),
            };
        }
        let fault = json!({
            "severity": "error", "code": Code::Unreadable.as_str(), "message": message, "line": null, "column": null,
        });
        let line = json!({
            "file": path.to_string_lossy(), "ok": false, "instances": 0, "errors": 1, "warnings": 0, "diagnostics": [fault],
        });
        Report { status: Status::Trouble, results: text::json_line(&line), messages: String::new() }
    }
}

fn is_exchange_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match extension.as_str() {
        "gz" | "zip" => is_exchange_file(&path.with_extension("")),
        other => EXTENSIONS.contains(&other),
    }
}

/// The paths as given, with each folder replaced by the exchange files under it.
pub fn expand(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let known = files.len();
        for entry in WalkDir::new(path).sort_by_file_name() {
            match entry {
                // A pipe or device in a folder could block for good.
                Ok(entry) if entry.path().metadata().is_ok_and(|found| !found.is_file()) => {}
                Ok(entry) if is_exchange_file(entry.path()) => files.push(entry.into_path()),
                Ok(_) => {}
                // Reading it will fail the same way, and be reported in its turn.
                Err(error) => files.extend(error.path().map(Path::to_owned)),
            }
        }
        if files.len() == known && paths.len() == 1 {
            let endings = EXTENSIONS.join(", .");
            return Err(Failure::usage(format!(
                "{} holds no exchange file (.{endings})",
                text::name(path)
            )));
        }
    }
    Ok(files)
}

/// Runs `work` on each file and prints its report. Gives each file's status.
pub fn run(
    files: &[PathBuf],
    read: &ReadArgs,
    out: &mut dyn Write,
    work: impl Fn(&Path, &ReadArgs) -> Report + Sync,
) -> Outcome<Vec<Status>> {
    let mut statuses = Vec::new();
    let mut print = |found: Report| {
        statuses.push(found.status);
        report::to_stderr(&found.messages);
        out.write_all(found.results.as_bytes()).and_then(|()| out.flush())
    };
    if let [only] = files {
        print(work(only, read))?;
        return Ok(statuses);
    }

    let threads = match read.threads() {
        0 => thread::available_parallelism().map_or(1, usize::from),
        threads => threads,
    };
    // With files to spare, each gets one thread; with few, each may use them all.
    let read = if files.len() >= 4 * threads { read.on_one_thread() } else { read.clone() };
    let bar = progress_bar(files.len());
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        for sender in vec![sender; threads.min(files.len())] {
            let (next, read, work) = (&next, &read, &work);
            scope.spawn(move || {
                let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                indexes
                    .map_while(|index| sender.send((index, work(files.get(index)?, read))).ok())
                    .count()
            });
        }
        let (mut waiting, mut printed) = (BTreeMap::new(), 0);
        for (index, found) in receiver {
            bar.inc(1);
            waiting.insert(index, found);
            while let Some(found) = waiting.remove(&printed) {
                bar.suspend(|| print(found))?;
                printed += 1;
            }
        }
        Outcome::Ok(())
    })?;
    bar.finish_and_clear();
    Ok(statuses)
}

/// It draws only on a terminal.
fn progress_bar(files: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} files, {eta} left");
    style.into_iter().fold(ProgressBar::new(files as u64), ProgressBar::with_style)
}
