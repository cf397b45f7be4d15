//! `p21 table`: lists instances as rows, with their attributes and IFC properties as columns.

use std::path::PathBuf;

use part21::graph::TableOptions;

use crate::support::{Outcome, OutputArgs, ReadArgs, SelectArgs, Selected, Status, report};

/// List instances as a table of their attributes and IFC properties: text, CSV or JSON
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  p21 table model.ifc IfcWall --properties --csv -o walls.csv\n  \
    p21 table model.ifc IfcDoor --columns 'Name,OverallWidth,Pset_DoorCommon.*'\n  \
    p21 table assembly.stp PRODUCT --json"
)]
pub struct Args {
    file: PathBuf,

    #[command(flatten)]
    select: SelectArgs,

    /// Only these columns: id, type, attributes, positions from 1, SET.PROPERTY, or globs
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,

    /// Add IFC properties and quantities, with those that an object has from its type
    #[arg(long)]
    properties: bool,

    /// Write CSV that Excel opens [default if the name after -o ends in .csv]
    #[arg(long)]
    csv: bool,

    /// Write CSV with semicolons and decimal commas, as Excel expects in much of Europe
    #[arg(long)]
    semicolons: bool,

    /// Print a line of JSON for each row [default if the name after -o ends in .json or .jsonl]
    #[arg(long, conflicts_with_all = ["csv", "semicolons"])]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output = args.output.apart_from(&[&args.file])?;
    let output = output.apart_from_schemas(args.select.flags.schema())?;
    let document = args.read.read(&args.file)?;
    let Selected { ids, vocabulary } = args.select.find(&document, &args.read, true)?;
    if vocabulary.is_empty() {
        report::note("the file's schema is not built in; --schema gives the columns their names");
    }
    let options = TableOptions::new().columns(&args.columns).properties(args.properties);
    let table = options.vocabulary(vocabulary).table(&document, ids)?;
    let ending = args.output.path().and_then(|path| path.extension());
    let ends_in = |wanted: &str| ending.is_some_and(|ending| ending.eq_ignore_ascii_case(wanted));
    output.write(|out| {
        match () {
            () if args.json => table.write_json(out)?,
            () if args.semicolons => table.write_csv_with_semicolons(out)?,
            () if args.csv || ends_in("csv") => table.write_csv(out)?,
            () if ends_in("json") || ends_in("jsonl") => table.write_json(out)?,
            () => table.write_text(out)?,
        }
        Ok(Status::Done)
    })
}
