//! `p21 minify`: writes the same model in fewer bytes.

use part21::{Form, graph};

use crate::support::{FileArgs, Outcome, RewriteArgs};

/// Write the same model in fewer bytes: equal values once, short ids, no spaces or comments
#[derive(clap::Args)]
#[command(after_help = "Equal points, directions, placements, curves, surfaces, units and styles \
    become one. No part, solid, colour or digit is lost.\n\n\
    Examples:\n  p21 minify assembly.stp -o small.stp\n  p21 minify model.ifc -o model.ifczip")]
pub struct Args {
    #[command(flatten)]
    common: FileArgs<RewriteArgs>,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.rewriting(file)?;
    let small = graph::minify(&read.read(file)?)?;
    read.print_diagnostics(file, small.diagnostics());
    output.document(&small, Form::AsRead, read, file)
}
