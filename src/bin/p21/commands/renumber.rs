//! `p21 renumber`: numbers the instances from 1.

use std::path::PathBuf;

use part21::{Form, graph};

use crate::support::{Outcome, ReadArgs, RewriteArgs};

/// Number the instances from 1 in file order, and change nothing else
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 renumber bracket.stp -o dense.stp\n  \
    p21 renumber --in-place model.ifczip")]
pub struct Args {
    file: PathBuf,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output = args.output.rewriting(&args.file)?;
    let dense = graph::renumber(&args.read.read(&args.file)?)?;
    args.read.print_diagnostics(&args.file, dense.diagnostics());
    output.document(&dense, Form::AsRead, &args.read, &args.file)
}
