//! `p21 diff`: compares the data of two files.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anstream::ColorChoice;
use anstyle::AnsiColor;
use part21::Document;
use part21::graph::{Change, DiffOptions, Difference, Item, ObjectDifference, Verdict};
use serde_json::{Value, json};

use crate::support::{
    Failure, Outcome, OutputArgs, ReadArgs, Status, report, stdin_at_most_once, text, write_each,
};

/// Compare the data of two files, whatever their layout, order or numbering
#[derive(clap::Args)]
#[command(after_help = "Exit status, as for diff(1): 0 the same; 1 different; \
    2 trouble, such as a file that cannot be read, or no decision.\n\n\
    Examples:\n  p21 diff old.stp new.stp\n  p21 diff --by-object old.ifc new.ifc\n  p21 diff --tolerance 1e-9 --header old.ifc new.ifc")]
pub struct Args {
    old: PathBuf,
    new: PathBuf,

    /// Name each product or IFC object that differs, and say what has changed in it
    #[arg(long)]
    by_object: bool,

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

    /// When to use colours
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,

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
        // That is what git gives for a file that was added or deleted.
        if path == Path::new("/dev/null") || (cfg!(windows) && path == Path::new("nul")) {
            return Ok(Document::default());
        }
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
    let choice = match args.color {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    };
    let objects = args.by_object.then(|| diff.by_object());
    let tolerance = diff.suggested_tolerance();
    let elsewhere = objects.as_ref().map(|objects| objects.elsewhere() as u64);
    output.write_in_colour(choice, |out, colour| {
        let report = Report { args, verdict: diff.verdict(), colour, tolerance, elsewhere };
        Ok(match &objects {
            Some(objects) => report.print(|| objects.differences().iter(), out),
            None => report.print(|| diff.differences(), out),
        }?)
    })?;

    let has_no_objects = objects.is_some_and(|objects| objects.differences().is_empty());
    if let Some(tolerance) = tolerance {
        report::note(&format!("all differences are tiny; --tolerance {tolerance:e} ignores them"));
    } else if has_no_objects && !diff.is_same() {
        report::note("the files differ, but in no product or IFC object; leave out --by-object");
    } else if let Some(count @ 1..) = elsewhere {
        let count = text::count(count, "difference");
        report::note(&format!("outside the objects, leaving out --by-object shows {count} more"));
    }
    if diff.verdict() == Verdict::Undecided {
        report::to_stderr(&report::error(
            "undecided: no way to match the instances was found, but there may be one",
        ));
    }
    Ok(status)
}

/// A difference of instances or of objects.
trait Entry: Display + Sync {
    /// Whether the old file has it, and whether the new one has.
    fn sides(&self) -> (bool, bool);

    fn to_json(&self) -> Value;

    fn word(&self) -> &'static str {
        match self.sides() {
            (false, _) => "added",
            (_, false) => "removed",
            _ => "changed",
        }
    }
}

impl Entry for Difference<'_> {
    fn sides(&self) -> (bool, bool) {
        (self.before().is_some(), self.after().is_some())
    }

    fn to_json(&self) -> Value {
        let item = |item: Item<'_>| match item.instance() {
            Some(found) => {
                json!({"id": found.id().0, "type": found.type_name(), "text": item.to_string()})
            }
            None => json!({"text": item.to_string()}),
        };
        json!({
            "difference": self.word(),
            "old": self.before().map(item),
            "new": self.after().map(item),
            "changes": self.changes().iter().map(change_to_json).collect::<Value>(),
        })
    }
}

impl Entry for &ObjectDifference<'_> {
    fn sides(&self) -> (bool, bool) {
        (self.before().is_some(), self.after().is_some())
    }

    fn to_json(&self) -> Value {
        let mut object = json!({
            "difference": self.word(),
            "type": self.after().or(self.before()).map(|it| it.type_name()),
            "name": self.name(),
            "global_id": self.global_id(),
            "old": self.before().map(|it| it.id().0),
            "new": self.after().map(|it| it.id().0),
            "changes": self.changes().iter().map(change_to_json).collect::<Value>(),
        });
        if self.has_more_changes() {
            object["more"] = true.into();
        }
        object
    }
}

fn change_to_json(change: &Change) -> Value {
    let mut object = json!({"place": change.place, "old": change.before, "new": change.after});
    for (key, target) in
        [("old_target", change.target_before()), ("new_target", change.target_after())]
    {
        target.into_iter().for_each(|target| object[key] = target.into());
    }
    object
}

struct Report<'a> {
    args: &'a Args,
    verdict: Verdict,
    colour: bool,
    tolerance: Option<f64>,
    elsewhere: Option<u64>,
}

impl Report<'_> {
    fn print<I>(&self, entries: impl Fn() -> I, out: &mut dyn Write) -> io::Result<()>
    where
        I: Iterator<Item: Entry>,
    {
        let (args, listed) = (self.args, entries().take_while(|_| !self.args.brief));
        let counts = ["changed", "removed", "added"]
            .map(|wanted| entries().filter(|found| found.word() == wanted).count() as u64);
        if args.json {
            write_each(listed, out, |found, text| *text += &text::json_line(&found.to_json()))?;
            return out.write_all(text::json_line(&self.summary(counts)).as_bytes());
        }
        if self.verdict == Verdict::Same {
            return Ok(());
        }
        if !args.brief {
            let names = format!("--- {}\n+++ {}", text::name(&args.old), text::name(&args.new));
            out.write_all(self.lines(names).as_bytes())?;
        }
        write_each(listed, out, |found, text| *text += &self.lines(found.to_string()))?;
        let [changed, removed, added] = counts.map(text::with_commas);
        let start = if self.verdict == Verdict::Undecided { "undecided; at most " } else { "" };
        writeln!(out, "{start}{changed} changed, {removed} removed, {added} added")
    }

    fn summary(&self, [changed, removed, added]: [u64; 3]) -> Value {
        let verdict = match self.verdict {
            Verdict::Same => "same",
            Verdict::Different => "different",
            Verdict::Undecided => "undecided",
        };
        let mut object =
            json!({"verdict": verdict, "changed": changed, "removed": removed, "added": added});
        self.elsewhere.into_iter().for_each(|count| object["elsewhere"] = count.into());
        self.tolerance.into_iter().for_each(|most| object["suggested_tolerance"] = most.into());
        object
    }

    /// The text with a line end, and each line in the colour of its sign if colours are used.
    fn lines(&self, text: String) -> String {
        if !self.colour {
            return text + "\n";
        }
        let coloured = |line: &str| {
            let style = match line.as_bytes().first() {
                Some(b'-') => AnsiColor::Red.on_default(),
                Some(b'+') => AnsiColor::Green.on_default(),
                Some(b'~') => AnsiColor::Yellow.on_default(),
                _ => anstyle::Style::new(),
            };
            format!("{style}{}{style:#}\n", text::escaped(line))
        };
        text.lines().map(coloured).collect()
    }
}
