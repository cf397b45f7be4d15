//! `p21 info`: sums up files.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use part21::{Container, Summary};
use serde_json::{Value, json};

use super::header;
use crate::support::batch::{self, Printer, Report};
use crate::support::{Outcome, OutputArgs, ReadArgs, Status, report, text};

/// Show the header, schema, exporter and counts by type
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 info bracket.stp\n  p21 info --header --json models/")]
pub struct Args {
    /// Files, or folders to search for exchange files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Read no further than the header
    #[arg(long)]
    header: bool,

    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let files = batch::expand(&args.paths)?;
    let summarize = |path: &Path, read: &ReadArgs| match args.header {
        true => read.options().check_header(ReadArgs::open(path)?),
        false => read.summarize(path, ReadArgs::piped(path)?),
    };
    let work = |path: &Path, read: &ReadArgs| {
        let summary = match summarize(path, read) {
            Ok(summary) => summary,
            Err(error) => return Report::unreadable(path, &error, args.json),
        };
        let status = Status::faulty_if(!summary.is_ok());
        if args.json {
            let results = text::json_line(&to_json(path, &summary, args));
            return Report { status, results, messages: String::new() };
        }
        let gap = if files.last().is_some_and(|last| last == path) { "" } else { "\n" };
        let results =
            if summary.is_ok() { describe(path, &summary, args) + gap } else { String::new() };
        let messages = report::render(&text::name(path), summary.diagnostics(), read.limit());
        Report { status, results, messages }
    };
    args.output.apart_from(&files)?.write(|out| {
        let mut printer = Printer::new(out);
        batch::run(&files, &args.read, work, |found| printer.print(found))?;
        Ok(printer.worst)
    })
}

fn container(summary: &Summary) -> Option<&'static str> {
    match summary.container() {
        Container::Gzip => Some("gzip"),
        Container::Zip => Some("zip"),
        _ => None,
    }
}

/// The software that made the file, as far as the header tells.
fn exporter(summary: &Summary) -> String {
    let mut names =
        vec![summary.header().originating_system(), summary.header().preprocessor_version()];
    names.retain(|name| !name.trim().is_empty());
    names.dedup();
    names.join(" / ")
}

fn to_json(path: &Path, summary: &Summary, args: &Args) -> Value {
    let mut line = json!({
        "file": path.to_string_lossy(),
        "ok": summary.is_ok(),
        "fragment": summary.is_fragment(),
        "container": container(summary),
        "encoding": summary.encoding().name(),
        "schemas": summary.header().schema_names(),
        "exporter": exporter(summary),
        "header": header::to_json(summary.header()),
    });
    if !summary.unread_members().is_empty() {
        line["unread_members"] = summary.unread_members().into();
    }
    if !args.header {
        line["instances"] = summary.instances().into();
        line["types"] = summary.type_counts().into_iter().collect();
    }
    report::add_json(&mut line, summary.diagnostics(), args.read.limit());
    line
}

fn describe(path: &Path, summary: &Summary, args: &Args) -> String {
    let header = summary.header();
    let schema =
        if summary.is_fragment() { "none: a fragment".into() } else { header.schemas().join(", ") };
    let encoding = Some(summary.encoding()).filter(|&encoding| encoding != part21::Encoding::UTF_8);
    let rows = [
        ("schema", schema),
        ("exporter", exporter(summary)),
        ("name", header.name()),
        ("description", header.description().join(" ")),
        ("time stamp", header.time_stamp()),
        ("author", header.author().join(", ")),
        ("organization", header.organization().join(", ")),
        ("level", header.implementation_level()),
        ("container", container(summary).unwrap_or_default().into()),
        ("not read", summary.unread_members().join(", ")),
        ("encoding", encoding.map(|encoding| encoding.to_string()).unwrap_or_default()),
    ];
    let mut lines = text::name(path) + "\n";
    for (label, value) in
        rows.iter().filter(|(_, value)| !value.trim_matches([' ', ',']).is_empty())
    {
        lines += &format!("  {label:<14}{}\n", text::escaped(value));
    }
    if !args.header {
        let mut counts = summary.type_counts();
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let (total, types) =
            (text::with_commas(summary.instances()), text::count(counts.len() as u64, "type"));
        lines += &format!("  {:<14}{total} of {types}\n", "instances");
        for (name, count) in counts {
            lines += &format!("  {:>12}  {name}\n", text::with_commas(count));
        }
    }
    lines
}
