//! `p21 merge`: joins files into one.

use std::path::PathBuf;

use part21::{Form, graph};

use crate::support::{Outcome, OutputArgs, ReadArgs, stdin_at_most_once};

/// Join files of one schema into one, with no clashing ids
#[derive(clap::Args)]
#[command(after_help = "The first file gives the header and keeps its ids.\n\n\
    Example:\n  p21 merge frame.stp wheel.stp -o parts.stp")]
pub struct Args {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    stdin_at_most_once(args.files.iter().map(PathBuf::as_path))?;
    let documents = args.files.iter().map(|file| args.read.read(file));
    let first = &args.files[0];
    let merged = graph::merge(&documents.collect::<Outcome<Vec<_>>>()?)
        .map_err(|error| args.read.fail(first, error))?;
    args.read.print_diagnostics(first, merged.diagnostics());
    args.output.anywhere().document(&merged, Form::AsRead, &args.read, first)
}
