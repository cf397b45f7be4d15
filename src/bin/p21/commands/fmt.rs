//! `p21 fmt`: writes or checks the canonical form.

use std::path::{Path, PathBuf};

use part21::{ErrorKind, Form};

use crate::support::batch::{self, Printer, Report};
use crate::support::{
    Failure, Outcome, ReadArgs, RewriteArgs, Status, is_stdin, progress, report,
    stdin_at_most_once, text,
};

/// Write the canonical form: equal data gives equal bytes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 fmt bracket.stp -o canonical.stp\n  \
    p21 fmt --in-place model.ifczip\n  p21 fmt --check models/")]
pub struct Args {
    /// A file; with --check or --in-place, any number of files and folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Only say which files are not in canonical form; exit 1 if there are any
    #[arg(long, conflicts_with_all = ["output", "in_place"])]
    check: bool,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    match &args.paths[..] {
        [file] if !file.is_dir() => format_one(file, args),
        paths if args.check => check_all(&batch::expand(paths)?, args),
        paths if args.output.in_place => rewrite_all(&batch::expand(paths)?, args),
        _ => Err(Failure::usage("several files, or a folder, need --check or --in-place")),
    }
}

fn verdict(file: &Path, is_canonical: bool) -> String {
    format!(
        "{} {} in canonical form\n",
        text::name(file),
        if is_canonical { "is" } else { "is not" }
    )
}

fn format_one(file: &Path, args: &Args) -> Outcome {
    let output = args.output.rewriting(file)?;
    let document = args.read.read(file)?;
    if !args.check {
        return output.document(&document, Form::Canonical, &args.read, file);
    }
    let is_canonical = document.is_canonical();
    output.write(|out| Ok(out.write_all(verdict(file, is_canonical).as_bytes())?))?;
    Ok(Status::faulty_if(!is_canonical))
}

fn check(file: &Path, read: &ReadArgs) -> Report {
    let render = |diagnostics| report::render(&text::name(file), diagnostics, read.limit());
    let options = read.options();
    match &if is_stdin(file) { options.read(std::io::stdin()) } else { options.open(file) } {
        Ok(document) => {
            let is_canonical = document.is_canonical();
            let results = if is_canonical { String::new() } else { verdict(file, false) };
            Report {
                status: Status::faulty_if(!is_canonical),
                results,
                messages: render(document.diagnostics()),
            }
        }
        Err(error) if error.kind() == ErrorKind::Data => {
            let results = format!("{} cannot be read\n", text::name(file));
            Report { status: Status::Faulty, results, messages: render(error.diagnostics()) }
        }
        Err(error) => Report::unreadable(file, error, false),
    }
}

fn check_all(files: &[PathBuf], args: &Args) -> Outcome {
    stdin_at_most_once(files.iter().map(PathBuf::as_path))?;
    args.output.to.anywhere().write(|out| {
        let mut printer = Printer::new(out);
        // With the output closed, the exit status is still owed: go on to the first failure.
        batch::run(files, &args.read, check, |found| {
            Ok(printer.print(found)? || printer.failed == 0)
        })?;
        let (all, failed) = (text::count(files.len() as u64, "file"), printer.failed);
        printer
            .write(&format!("{all}: {} in canonical form, {failed} not\n", files.len() - failed))?;
        Ok(printer.worst)
    })
}

/// Says whether the file had to be changed. One that need not be keeps its time stamp.
fn rewrite(file: &Path, args: &Args) -> Outcome<bool> {
    let document = args.read.read(file)?;
    if document.is_canonical() {
        return Ok(false);
    }
    args.output
        .rewriting(file)?
        .document(&document, Form::Canonical, &args.read, file)
        .map(|_| true)
}

/// Takes one file at a time, since only this thread can delay an interrupt while it saves.
fn rewrite_all(files: &[PathBuf], args: &Args) -> Outcome {
    files.iter().try_for_each(|file| args.output.rewriting(file).map(drop))?;
    args.output.to.anywhere().write(|out| {
        let (mut printer, mut rewritten) = (Printer::new(out), 0);
        for (done, file) in files.iter().enumerate() {
            progress::files(done, files.len());
            let (status, what) = match rewrite(file, args) {
                Ok(false) => continue,
                Ok(true) => (Status::Done, "is rewritten"),
                Err(failure) => (failure.report(), "is left as it was"),
            };
            rewritten += usize::from(status == Status::Done);
            let results = format!("{} {what}\n", text::name(file));
            printer.print(&Report { status, results, messages: String::new() })?;
        }
        let (all, failed) = (text::count(files.len() as u64, "file"), printer.failed);
        let unchanged = files.len() - rewritten - failed;
        printer.write(&format!(
            "{all}: {rewritten} rewritten, {unchanged} unchanged, {failed} failed\n"
        ))?;
        Ok(printer.worst)
    })
}
