//! `p21 merge`: joins files into one.

use std::path::PathBuf;

use part21::graph::MergeOptions;
use part21::{Code, Form};

use crate::support::{Outcome, OutputArgs, ReadArgs, report, stdin_at_most_once};

/// Join files of one schema into one, with no clashing ids
#[derive(clap::Args)]
#[command(
    after_help = "The first file gives the header and keeps its ids. IFC files get one project, \
    and must have the same units.\n\n\
    Examples:\n  p21 merge frame.stp wheel.stp -o parts.stp\n  \
    p21 merge walls.ifc pipes.ifc -o building.ifc\n  \
    p21 merge --as AUTOMOTIVE_DESIGN ap203.stp ap214.stp -o parts.stp"
)]
pub struct Args {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Join files whose schemas differ, under this name; no record is converted
    #[arg(long = "as", value_name = "SCHEMA")]
    schema: Option<String>,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    stdin_at_most_once(args.files.iter().map(PathBuf::as_path))?;
    let documents = args.files.iter().map(|file| args.read.read(file));
    let first = &args.files[0];
    let options = args.schema.iter().fold(MergeOptions::new(), MergeOptions::schema);
    let merged = options.merge(&documents.collect::<Outcome<Vec<_>>>()?).map_err(|error| {
        let differs = error.diagnostics().iter().any(|it| it.code() == Code::SchemaMismatch);
        let failure = args.read.fail(first, error);
        if differs {
            report::note("--as SCHEMA joins them under one name, but converts no record");
        }
        failure
    })?;
    args.read.print_diagnostics(first, merged.diagnostics());
    args.output.anywhere().document(&merged, Form::AsRead, &args.read, first)
}
