//! Working on many files: in parallel, and reported in name order.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use part21::Code;
use serde_json::json;
use walkdir::WalkDir;

use super::{Failure, Outcome, ReadArgs, Status, progress, report, text};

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

/// Whether this is a `._` file, in which macOS keeps the attributes of another.
fn is_apple_double(path: &Path) -> bool {
    let mut start = Vec::new();
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"))
        && File::open(path).and_then(|file| file.take(4).read_to_end(&mut start)).is_ok()
        && [0, 5, 0x16, 7].starts_with(&start)
}

/// The paths as given, with each folder replaced by the exchange files under it. It warns of what
/// it passes over.
pub fn expand(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let (mut files, mut empty) = (Vec::new(), Vec::new());
    for path in paths {
        let known = files.len();
        if path.is_dir() {
            search(path, &mut files)
        } else {
            files.push(path.clone())
        }
        if files.len() == known {
            let endings = EXTENSIONS.join(", .");
            empty.push(format!("{} holds no exchange file (.{endings})", text::name(path)));
        }
    }
    let refusal = empty.pop_if(|_| files.is_empty());
    empty.iter().for_each(|message| report::warn(message));
    refusal.map_or(Ok(files), |message| Err(Failure::usage(message)))
}

fn search(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            // Reading it will fail the same way, and be reported in its turn.
            Err(error) => {
                files.extend(error.path().map(Path::to_owned));
                continue;
            }
        };
        let pass_over = |why| report::warn(&format!("{} is not read: {why}", text::name(&path)));
        match path.metadata() {
            Ok(found) if found.is_dir() => {
                pass_over("it is a link to a folder; name it on the command line to search it");
            }
            _ if !is_exchange_file(&path) => {}
            // A pipe or device could block for good.
            Ok(found) if !found.is_file() => pass_over("it is not a regular file"),
            _ if is_apple_double(&path) => {}
            _ => files.push(path),
        }
    }
}

/// Prints reports, and keeps their verdict even if the output is closed.
pub struct Printer<'a> {
    out: &'a mut dyn Write,
    is_closed: bool,
    pub worst: Status,
    pub failed: usize,
}

impl<'a> Printer<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Printer { out, is_closed: false, worst: Status::Done, failed: 0 }
    }

    /// Says whether the output is still open.
    pub fn print(&mut self, found: &Report) -> Outcome<bool> {
        self.worst = self.worst.max(found.status);
        self.failed += usize::from(found.status != Status::Done);
        report::to_stderr(&found.messages);
        self.write(&found.results)
    }

    /// Says whether the output is still open.
    pub fn write(&mut self, results: &str) -> Outcome<bool> {
        if !self.is_closed {
            let written = self.out.write_all(results.as_bytes()).and_then(|()| self.out.flush());
            self.is_closed = !Failure::unless_closed(written.map(|()| true).map_err(Into::into))?;
        }
        Ok(!self.is_closed)
    }
}

/// Runs `work` on each file, and hands the reports in order to `take` until that says to stop.
pub fn run(
    files: &[PathBuf],
    read: &ReadArgs,
    work: impl Fn(&Path, &ReadArgs) -> Report + Sync,
    mut take: impl FnMut(&Report) -> Outcome<bool>,
) -> Outcome<()> {
    if let [only] = files {
        progress::reading(only);
        return take(&work(only, read)).map(drop);
    }
    let threads = read.start_threads();
    // With files to spare, each gets one thread; with few, each may use them all.
    let read = if files.len() >= 4 * threads { read.on_one_thread() } else { read.clone() };
    progress::files(0, files.len());
    let next = AtomicUsize::new(0);
    let work_on_next = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        Some((index, work(files.get(index)?, &read)))
    };
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        for sender in vec![sender; threads.min(files.len())] {
            let reports = std::iter::from_fn(&work_on_next);
            let send = move || reports.map_while(|report| sender.send(report).ok()).count();
            _ = thread::Builder::new().spawn_scoped(scope, send);
        }
        let (mut waiting, mut printed) = (BTreeMap::new(), 0);
        // If no thread could start, all the work is left for this one.
        for (index, found) in receiver.into_iter().chain(std::iter::from_fn(&work_on_next)) {
            waiting.insert(index, found);
            progress::files(printed + waiting.len(), files.len());
            while let Some(found) = waiting.remove(&printed) {
                if !take(&found)? {
                    return Ok(());
                }
                printed += 1;
            }
        }
        Ok(())
    })
}
