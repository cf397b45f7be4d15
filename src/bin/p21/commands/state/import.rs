//! `p21 state import`: builds a model from sheets.

use std::path::{Path, PathBuf};

use part21::state::{DateOrder, ImportOptions, Sheet};

use super::TargetArgs;
use crate::support::{Outcome, report, text};

/// Build a model from CSV sheets, into a new file or an existing one
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("sheets").required(true).multiple(true),
    after_help = "Columns, with the optional ones in brackets:\n  \
    states:        state, [description], [part of]\n  \
    relations:     kind, [name], from, to, [set], [group], [description]\n  \
    observations:  item, state, [start], [end], [how], [item name], [name], [description]\n\n\
    Kinds: transition, sequence, composition, cause, and, or, xor, symptom, subset, proper subset, \
    complement, relationship. `from` is the earlier state, the cause or the part.\n\nExamples:\n  \
    p21 state import --states states.csv --relations relations.csv -o pump.stp\n  \
    p21 state import --into pump.stp --in-place --observations log.csv --dates day-first"
)]
pub struct Args {
    /// The sheet of the kinds of state
    #[arg(long, value_name = "CSV", group = "sheets")]
    states: Option<PathBuf>,

    /// The sheet of the relationships between them
    #[arg(long, value_name = "CSV", group = "sheets")]
    relations: Option<PathBuf>,

    /// The sheet of which item was in which state, and when
    #[arg(long, value_name = "CSV", group = "sheets")]
    observations: Option<PathBuf>,

    /// How to read a date such as 01/02/2026
    #[arg(long, value_enum, value_name = "ORDER")]
    dates: Option<Order>,

    /// The zone of times that give no offset, such as +01:00 or Europe/Berlin [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    zone: Option<String>,

    #[command(flatten)]
    target: TargetArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    #[value(name = "day-first", alias = "dmy")]
    Day,
    #[value(name = "month-first", alias = "mdy")]
    Month,
    #[value(name = "year-first", alias = "ymd")]
    Year,
}

pub fn run(args: &Args) -> Outcome {
    let read = &args.target.read;
    let order = args.dates.map(|order| match order {
        Order::Day => DateOrder::DayFirst,
        Order::Month => DateOrder::MonthFirst,
        Order::Year => DateOrder::YearFirst,
    });
    let options = order.into_iter().fold(ImportOptions::new(), ImportOptions::dates);
    let options = args.zone.iter().try_fold(options, |options, zone| options.zone(zone))?;
    let sheets = [
        (Sheet::States, &args.states),
        (Sheet::Relations, &args.relations),
        (Sheet::Observations, &args.observations),
    ];
    let sheets = sheets.into_iter().filter_map(|(sheet, path)| Some((sheet, path.as_deref()?)));
    let paths: Vec<&Path> = sheets.clone().map(|(_, path)| path).collect();
    args.target.extend(&paths, |model| {
        for (sheet, path) in sheets {
            let (bytes, encoding) = args.target.input(path)?;
            let options = encoding.into_iter().fold(options.clone(), ImportOptions::encoding);
            let done =
                model.import(sheet, bytes, &options).map_err(|error| read.fail(path, error))?;
            read.print_diagnostics(path, &done.warnings);
            let (rows, added) =
                (text::count(done.rows as u64, "row"), text::count(done.added as u64, "instance"));
            report::note(&format!("{}: {rows} read, {added} added", text::name(path)));
        }
        Ok(())
    })
}
