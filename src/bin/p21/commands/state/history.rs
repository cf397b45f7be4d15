//! `p21 state history`: lists what held when, or draws it.

use std::io::{self, Write};
use std::time::Duration;

use part21::state::{Certainty, History, Moment, Period, Total};
use serde_json::{Value, json};

use crate::support::{Failure, FileArgs, Outcome, Status, report, text, write_each};

/// List what held when and the time in each state, or draw a timeline
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 state history pump.stp --item P-101\n  \
    p21 state history pump.stp --item P-101 -o timeline.svg\n  \
    p21 state history pump.stp --totals --json")]
pub struct Args {
    /// Only this item, with its versions and their views [default: every item]
    #[arg(long, value_name = "ITEM")]
    item: Option<String>,

    /// Give only the time in each state
    #[arg(long)]
    totals: bool,

    /// Print one line of JSON for each period, or for each total
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// What to write [default: svg if the name after -o ends so, or else text]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    #[command(flatten)]
    common: FileArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Svg,
}

fn is_picture(args: &Args) -> Outcome<bool> {
    let is_svg = match (args.format, super::extension(&args.common.output).as_str()) {
        (Some(format), _) => format == Format::Svg,
        (None, other @ ("png" | "pdf" | "jpg" | "jpeg")) => {
            return Err(Failure::usage(format!("cannot write .{other}; use .svg")));
        }
        (None, extension) => extension == "svg",
    };
    match is_svg && (args.json || args.totals) {
        true => Err(Failure::usage("a timeline in SVG does not go with --json or --totals")),
        false => Ok(is_svg),
    }
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let (output, is_picture) = (output.apart_from(&[file])?, is_picture(args)?);
    let model = super::load_sound(file, read)?;
    let history = match &args.item {
        Some(name) => model.history(model.find_item(name)?),
        None => model.whole_history(),
    };
    if history.periods().is_empty() {
        report::warn(&format!(
            "the file records no state of {}",
            args.item.as_deref().unwrap_or("any item")
        ));
    }
    let picture = is_picture.then(|| history.to_svg()).transpose()?;
    output.write(|out| {
        Ok(match picture {
            Some(svg) => out.write_all(svg.as_bytes()),
            None if !args.json => write_text(&history, args.totals, out),
            None if args.totals => write_each(history.totals().iter(), out, |it, line| {
                *line += &total_json(&history, it)
            }),
            None => write_each(history.periods().iter(), out, |it, line| {
                *line += &period_json(&history, it)
            }),
        }?)
    })?;
    Ok(Status::Done)
}

fn seconds(duration: Duration) -> Value {
    if duration.subsec_nanos() == 0 {
        duration.as_secs().into()
    } else {
        duration.as_secs_f64().into()
    }
}

fn period_json(history: &History, it: &Period) -> String {
    text::json_line(&json!({
        "id": it.state().id().0,
        "label": history.label(it),
        "item": history.name(it.item()),
        "start": it.start().map(|it| it.to_string()),
        "end": it.end().map(|it| it.to_string()),
        "how": it.certainty().to_string(),
        "seconds": it.duration().map(seconds),
        "definition": it.definition().map(|it| it.id().0),
        "ended_by": it.ended_by().map(|it| it.0),
    }))
}

fn total_json(history: &History, it: &Total) -> String {
    text::json_line(&json!({
        "definition": it.definition.id().0,
        "label": history.name(it.definition),
        "item": history.name(it.item),
        "how": it.certainty.to_string(),
        "periods": it.periods,
        "untimed": it.untimed,
        "seconds": seconds(it.duration),
    }))
}

/// Such as `37 d` or `2 h 5 min`.
fn spoken(duration: Duration) -> String {
    let all = duration.as_secs();
    let counts =
        [(all / 86_400, "d"), (all / 3600 % 24, "h"), (all / 60 % 60, "min"), (all % 60, "s")];
    let parts: Vec<String> = counts
        .iter()
        .filter(|it| it.0 > 0)
        .map(|(count, unit)| format!("{count} {unit}"))
        .collect();
    if parts.is_empty() { duration.as_secs_f64().to_string() } else { parts.join(" ") }
}

fn state(label: &str, certainty: Certainty) -> String {
    match certainty {
        Certainty::Asserted => text::escaped(label),
        _ => format!("{} ({certainty})", text::escaped(label)),
    }
}

/// Columns under their headings. Only the last has text from the file, and it needs no width.
fn write_table<const N: usize>(
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let rows: Vec<[String; N]> = [headings.map(String::from)].into_iter().chain(rows).collect();
    let widths: Vec<usize> =
        (0..N - 1).map(|at| rows.iter().map(|row| row[at].len()).max().unwrap_or(0)).collect();
    for row in &rows {
        row.iter().zip(&widths).try_for_each(|(cell, &width)| write!(out, "  {cell:width$}"))?;
        writeln!(out, "  {}", row[N - 1])?;
    }
    Ok(())
}

fn write_text(history: &History, only_totals: bool, out: &mut dyn Write) -> io::Result<()> {
    let totals = history.totals();
    let mut totals = totals.chunk_by(|a, b| a.item == b.item).peekable();
    for (number, periods) in history.periods().chunk_by(|a, b| a.item() == b.item()).enumerate() {
        let item = periods[0].item();
        writeln!(
            out,
            "{}{}",
            if number > 0 { "\n" } else { "" },
            text::escaped(history.name(item))
        )?;
        if !only_totals {
            let date =
                |moment: Option<Moment>, or: &str| moment.map_or(or.into(), |it| it.to_string());
            let row = |it: &Period| {
                let end = date(it.end(), if it.ended_by().is_some() { "?" } else { "open" });
                let lasted = it.duration().map(spoken).unwrap_or_default();
                [date(it.start(), "?"), end, lasted, state(history.label(it), it.certainty())]
            };
            write_table(["start", "end", "lasted", "state"], periods.iter().map(row), out)?;
        }
        if let Some(totals) = totals.next_if(|it| it[0].item == item) {
            let row = |it: &Total| {
                let time = match it.untimed {
                    0 => spoken(it.duration),
                    all if all == it.periods => "unknown".into(),
                    _ => format!("at least {}", spoken(it.duration)),
                };
                [time, it.periods.to_string(), state(history.name(it.definition), it.certainty)]
            };
            out.write_all(if only_totals { b"" } else { b"\n" })?;
            write_table(["total", "times", "state"], totals.iter().map(row), out)?;
        }
    }
    Ok(())
}
