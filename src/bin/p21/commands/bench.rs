//! `p21 bench`: measures speed and memory.

use std::hint::black_box;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use part21::state::{Model, Schema};
use part21::{Document, Form, Value, WriteOptions};
use rayon::iter::ParallelIterator;
use serde_json::json;

use crate::support::batch::{self, Printer, Report};
use crate::support::{Failure, Outcome, OutputArgs, ReadArgs, Status, is_stdin, report, text};

/// Measure speed and peak memory on your own files
///
/// The steps are: check, without holding the file; read, into a document; decode, every value;
/// bind, to the state model if the file has one; write, the canonical form to nowhere. Each is
/// timed alone, in megabytes of the file on disk. Memory is the whole process's, on Linux only.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 bench --threads 4 models/")]
pub struct Args {
    /// Files, or folders to search for exchange files; they are measured one at a time
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// How often to run each step; the median counts
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,

    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

struct Measure {
    seconds: f64,
    peak_bytes: Option<u64>,
}

/// What was measured on one file. A step that does not apply has no measure.
struct Results {
    bytes: u64,
    instances: usize,
    steps: [(&'static str, Option<Measure>); 5],
}

pub fn run(args: &Args) -> Outcome {
    let files = batch::expand(&args.paths)?;
    if files
        .iter()
        .any(|path| is_stdin(path) || path.metadata().is_ok_and(|found| !found.is_file()))
    {
        return Err(Failure::usage(
            "bench reads each file several times, so it cannot take a pipe",
        ));
    }
    args.read.start_threads();
    args.output.apart_from(&files)?.write(|out| {
        let mut printer = Printer::new(out);
        for path in &files {
            let found = match measure_file(path, args) {
                Ok(results) => Report {
                    status: Status::Done,
                    results: describe(path, &results, args),
                    messages: String::new(),
                },
                Err(error) if error.diagnostics().is_empty() => {
                    Report::unreadable(path, &error, args.json)
                }
                Err(error) => refused(path, &error, args),
            };
            if !printer.print(&found)? {
                break;
            }
        }
        Ok(printer.worst)
    })
}

fn refused(path: &Path, error: &part21::Error, args: &Args) -> Report {
    let line = json!({"file": path.to_string_lossy(), "ok": false});
    let results = if args.json { text::json_line(&line) } else { String::new() };
    let messages = report::render(&text::name(path), error.diagnostics(), args.read.limit());
    Report { status: Status::Faulty, results, messages }
}

fn measure_file(path: &Path, args: &Args) -> part21::Result<Results> {
    let options = args.read.options();
    let (_, check) = measure(args, || options.check_file(path))?;
    let (document, read) = measure(args, || options.open(path))?;
    let ((), decode) = measure(args, || {
        document.par_instances().for_each(|instance| instance.leaves().for_each(decode));
        Ok(())
    })?;
    let bind = has_model(&document).then(|| measure(args, || Model::read_lenient(&document)));
    let bind = bind.transpose()?.map(|(_, bind)| bind);
    let canonical = WriteOptions::new().form(Form::Canonical).threads(args.read.threads());
    let (_, write) = measure(args, || canonical.write(&document, io::sink()))?;
    Ok(Results {
        bytes: path.metadata()?.len(),
        instances: document.len(),
        steps: [
            ("check", Some(check)),
            ("read", Some(read)),
            ("decode", Some(decode)),
            ("bind", bind),
            ("write", Some(write)),
        ],
    })
}

fn has_model(document: &Document) -> bool {
    Schema::of(document.header()).is_some()
        || (document.is_fragment() && Model::read_lenient(document).is_ok())
}

fn decode(value: Value<'_>) {
    match value {
        Value::Integer(integer) => _ = black_box(integer.to_i64()),
        Value::Real(real) => _ = black_box(real.to_f64()),
        Value::String(text) => _ = black_box(text.decode()),
        other => _ = black_box(other),
    }
}

/// Runs a step again and again, and gives its last result.
fn measure<T>(args: &Args, step: impl Fn() -> part21::Result<T>) -> part21::Result<(T, Measure)> {
    // Linux forgets the process's peak so far when it is told to.
    let resets = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    let mut times = Vec::new();
    loop {
        let start = Instant::now();
        let result = step()?;
        times.push(start.elapsed().as_secs_f64());
        if times.len() == usize::from(args.runs) {
            times.sort_by(f64::total_cmp);
            let peak_bytes = peak_memory().filter(|_| resets);
            return Ok((result, Measure { seconds: times[times.len() / 2], peak_bytes }));
        }
    }
}

fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()? * 1024)
}

fn describe(path: &Path, results: &Results, args: &Args) -> String {
    let Results { bytes, instances, steps } = results;
    let megabytes = *bytes as f64 / 1e6;
    if args.json {
        let threads = rayon::current_num_threads();
        let mut line = json!({"file": path.to_string_lossy(), "ok": true, "bytes": bytes, "instances": instances, "threads": threads});
        for (name, step) in steps {
            let step = step.as_ref().map(|Measure { seconds, peak_bytes }| {
                json!({"seconds": seconds, "mb_per_s": (megabytes / seconds).round(), "peak_bytes": peak_bytes})
            });
            line[name] = step.into();
        }
        return text::json_line(&line);
    }
    let (instances, threads) = (
        text::count(*instances as u64, "instance"),
        text::count(rayon::current_num_threads() as u64, "thread"),
    );
    let mut lines = format!("{}: {megabytes:.2} MB, {instances}, {threads}\n", text::name(path));
    for (name, step) in steps {
        let Some(Measure { seconds, peak_bytes }) = step else {
            lines += &format!("  {name:<7} the file has no state model\n");
            continue;
        };
        let speed = text::with_commas((megabytes / seconds) as u64);
        let peak = peak_bytes
            .map(|peak| format!("  peak {:7.1} MB", peak as f64 / 1e6))
            .unwrap_or_default();
        lines += &format!("  {name:<7}{speed:>7} MB/s {:10.2} ms{peak}\n", seconds * 1e3);
    }
    lines
}
