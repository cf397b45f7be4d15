mod model;
mod schema;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21::{Diagnostics, ErrorKind, Severity, Summary};
use serde_json::{Value, json};

use crate::support::batch::{self, Printer, Report};
use crate::support::{Outcome, OutputArgs, Piped, ReadArgs, Status, report, text};

/// Report every fault: syntax, ids, references, the state model, a schema
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 check bracket.stp\n  \
    p21 check --strict --json models/\n  p21 check --schema schemas/ wall.ifc")]
pub struct Args {
    /// Files, or folders to search for exchange files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    schema: schema::SchemaArgs,

    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

/// What checking one file found.
#[derive(Default)]
struct Verdict {
    instances: u64,
    diagnostics: Diagnostics,
    /// What else the summary must say: each as a JSON key with its value, and in words.
    remarks: Vec<(&'static str, Value, String)>,
    /// Messages about other files, such as a faulty schema.
    messages: String,
}

impl Verdict {
    fn new(instances: u64, diagnostics: &Diagnostics, unread_members: &[String]) -> Verdict {
        let mut verdict =
            Verdict { instances, diagnostics: diagnostics.clone(), ..Verdict::default() };
        if !unread_members.is_empty() {
            const SHOWN: usize = 5;
            let mut words = unread_members[..SHOWN.min(unread_members.len())].join(", ");
            if unread_members.len() > SHOWN {
                words += &format!(" and {} more", unread_members.len() - SHOWN);
            }
            let words = format!("not checked: {}", text::safe(words));
            verdict.remarks.push(("unread_members", json!(unread_members), words));
        }
        verdict
    }
}

impl From<Summary> for Verdict {
    fn from(summary: Summary) -> Verdict {
        Verdict::new(summary.instances(), summary.diagnostics(), summary.unread_members())
    }
}

pub fn run(args: &Args) -> Outcome {
    let files = batch::expand(&args.paths)?;
    let output = args.output.apart_from(&files)?.apart_from_schemas(args.schema.path())?;
    let schemas = args.schema.load(&args.read)?;
    let work = |path: &Path, read: &ReadArgs| match check(path, read, schemas.as_ref()) {
        Ok(verdict) => describe(path, verdict, args),
        Err(error) => Report::unreadable(path, &error, args.json),
    };
    output.write(|out| {
        let mut printer = Printer::new(out);
        // With the output closed, the exit status is still owed: go on to the first failure.
        batch::run(&files, &args.read, work, |found| {
            Ok(printer.print(found)? || printer.failed == 0)
        })?;
        if files.len() > 1 && !args.json {
            let (all, failed) = (text::count(files.len() as u64, "file"), printer.failed);
            printer.write(&format!("{all}: {} ok, {failed} failed\n", files.len() - failed))?;
        }
        Ok(printer.worst)
    })
}

/// Streams the file, unless the state model or a schema needs all of it at once.
fn check(
    path: &Path,
    read: &ReadArgs,
    schemas: Option<&schema::Checker>,
) -> part21::Result<Verdict> {
    let options = read.options();
    let piped = ReadArgs::piped(path)?;
    if schemas.is_none() {
        // A file can be read again if its header asks for that; of a pipe only the start can.
        let first_look = match &piped {
            Some(piped) => options.check_header(&piped.start[..])?,
            None => options.check_file(path)?,
        };
        let has_model =
            first_look.is_ok() && model::applies(first_look.header(), first_look.is_fragment());
        match piped {
            None if !has_model => return Ok(first_look.into()),
            Some(Piped { rest: Some(_), .. }) if has_model => {
                let mut verdict = Verdict::from(read.summarize(path, piped)?);
                let words =
                    "the state model was not checked, since that needs a file, not a long pipe";
                verdict.remarks.push(("state_model_checked", false.into(), words.into()));
                return Ok(verdict);
            }
            Some(_) if !has_model => return Ok(read.summarize(path, piped)?.into()),
            _ => {}
        }
    }

    read.prepare_threads(path);
    let bytes = piped.map(read_all).transpose()?;
    let document =
        match bytes.clone().map_or_else(|| options.open(path), |bytes| options.read_bytes(bytes)) {
            Ok(document) => document,
            Err(error) if error.kind() == ErrorKind::Data => {
                let summary = bytes
                    .map_or_else(|| options.check_file(path), |bytes| options.check_bytes(bytes));
                return summary.map(Verdict::from);
            }
            Err(error) => return Err(error),
        };
    let mut verdict =
        Verdict::new(document.len() as u64, document.diagnostics(), document.unread_members());
    if let Some(schemas) = schemas {
        schemas.check(&document, read, &mut verdict)?;
    }
    if model::applies(document.header(), document.is_fragment()) {
        verdict.diagnostics.merge(model::check(&document));
    }
    Ok(verdict)
}

fn read_all(Piped { mut start, rest }: Piped) -> std::io::Result<Arc<[u8]>> {
    rest.map(|mut rest| rest.read_to_end(&mut start)).transpose()?;
    Ok(start.into())
}

fn describe(path: &Path, verdict: Verdict, args: &Args) -> Report {
    let Verdict { instances, diagnostics, remarks, messages } = verdict;
    let ok = !diagnostics.has_errors();
    let status = if ok { Status::Done } else { Status::Faulty };
    if args.json {
        let mut line = json!({"file": path.to_string_lossy(), "ok": ok, "instances": instances});
        remarks.into_iter().for_each(|(key, value, _)| line[key] = value);
        report::add_json(&mut line, &diagnostics, args.read.limit());
        return Report { status, results: text::json_line(&line), messages };
    }
    let name = text::name(path);
    let word = match diagnostics.iter().any(|found| found.is_loss()) {
        _ if !ok => "failed",
        true => "recovered with losses",
        false => "ok",
    };
    let mut results = format!("{name}: {word}, {}", text::count(instances, "instance"));
    for severity in [Severity::Error, Severity::Warning] {
        match diagnostics.count(severity) {
            0 => {}
            count => results += &format!(", {}", text::count(count, &severity.to_string())),
        }
    }
    remarks.iter().for_each(|(_, _, words)| results += &format!("; {words}"));
    let messages = messages + &report::render(&name, &diagnostics, args.read.limit());
    Report { status, results: results + "\n", messages }
}
