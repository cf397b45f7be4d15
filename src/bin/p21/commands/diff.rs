//! `p21 diff`: compares the data of two files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use part21::graph::{Diff, DiffOptions, Difference, Item, Verdict};
use serde_json::{Value, json};

use crate::support::{
    Failure, Outcome, OutputArgs, ReadArgs, Status, report, stdin_at_most_once, text, write_each,
};

/// Compare the data of two files, whatever their layout, order or numbering
#[derive(clap::Args)]
#[command(after_help = "Exit status, as for diff(1): 0 the same; 1 different; \
    2 trouble, such as a file that cannot be read, or no decision.\n\n\
    Examples:\n  p21 diff old.stp new.stp\n  p21 diff --tolerance 1e-9 --header old.ifc new.ifc")]
pub struct Args {
    old: PathBuf,
    new: PathBuf,

    /// Let reals differ by up to this much
    #[arg(long, value_name = "X", value_parser = parse_tolerance, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// Compare the headers and signatures too
    #[arg(long)]
    header: bool,

    /// Print only the last line, which counts the differences
    #[arg(short = 'q', long)]
    brief: bool,

    /// Print a line of JSON for each difference, and one with the verdict
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

fn parse_tolerance(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|most: &f64| most.is_finite() && *most >= 0.0);
    number.ok_or("give a number that is not negative, such as 1e-9")
}

pub fn run(args: &Args) -> Outcome {
    let output = args.output.apart_from(&[&args.old, &args.new])?;
    stdin_at_most_once([&*args.old, &*args.new])?;
    // Here 1 says that the files differ, which is not known of one that cannot be read.
    let read = |path: &Path| {
        args.read.read(path).map_err(|failure| {
            failure.report();
            Failure::Reported(Status::Trouble)
        })
    };
    let (old, new) = (read(&args.old)?, read(&args.new)?);
    let options = DiffOptions::new().header(args.header);
    let diff = args.tolerance.into_iter().fold(options, DiffOptions::tolerance).compare(&old, &new);
    let status = match diff.verdict() {
        Verdict::Same => Status::Done,
        Verdict::Different => Status::Faulty,
        Verdict::Undecided => Status::Trouble,
    };
    output.write(|out| Ok(print(&diff, args, out)?))?;
    if diff.verdict() == Verdict::Undecided {
        report::to_stderr(&report::error(
            "undecided: no way to match the instances was found, but there may be one",
        ));
    }
    Ok(status)
}

fn word(difference: &Difference<'_>) -> &'static str {
    match (difference.before(), difference.after()) {
        (None, _) => "added",
        (_, None) => "removed",
        _ => "changed",
    }
}

fn print(diff: &Diff<'_>, args: &Args, out: &mut dyn Write) -> io::Result<()> {
    let [changed, removed, added] = ["changed", "removed", "added"]
        .map(|wanted| diff.differences().filter(|found| word(found) == wanted).count() as u64);
    let verdict = match diff.verdict() {
        Verdict::Same => "same",
        Verdict::Different => "different",
        Verdict::Undecided => "undecided",
    };
    let listed = diff.differences().take_while(|_| !args.brief);
    if args.json {
        write_each(listed, out, |found, text| *text += &text::json_line(&to_json(found)))?;
        let last =
            json!({"verdict": verdict, "changed": changed, "removed": removed, "added": added});
        return out.write_all(text::json_line(&last).as_bytes());
    }
    if diff.is_same() {
        return Ok(());
    }
    if !args.brief {
        writeln!(out, "--- {}\n+++ {}", text::name(&args.old), text::name(&args.new))?;
    }
    write_each(listed, out, |found, text| *text += &format!("{found}\n"))?;
    let [changed, removed, added] = [changed, removed, added].map(text::with_commas);
    let start = if diff.verdict() == Verdict::Undecided { "undecided; at most " } else { "" };
    writeln!(out, "{start}{changed} changed, {removed} removed, {added} added")
}

fn to_json(difference: &Difference<'_>) -> Value {
    let item = |item: Item<'_>| match item.instance() {
        Some(found) => {
            json!({"id": found.id().0, "type": found.type_name(), "text": item.to_string()})
        }
        None => json!({"text": item.to_string()}),
    };
    let changes = difference.changes().into_iter();
    let changes = changes.map(|it| json!({"place": it.place, "old": it.before, "new": it.after}));
    json!({
        "difference": word(difference),
        "old": difference.before().map(item),
        "new": difference.after().map(item),
        "changes": changes.collect::<Value>(),
    })
}
