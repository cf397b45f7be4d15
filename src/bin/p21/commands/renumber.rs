//! `p21 renumber`: numbers the instances from 1.

use part21::{Form, graph};

use crate::support::{FileArgs, Outcome, RewriteArgs};

/// Number the instances from 1 in file order, and change nothing else
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 renumber bracket.stp -o dense.stp\n  \
    p21 renumber --in-place model.ifczip")]
pub struct Args {
    #[command(flatten)]
    common: FileArgs<RewriteArgs>,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.rewriting(file)?;
    let dense = graph::renumber(&read.read(file)?)?;
    read.print_diagnostics(file, dense.diagnostics());
    output.document(&dense, Form::AsRead, read, file)
}
