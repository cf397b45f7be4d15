//! `p21 extract`: writes some instances and all that they need.

use std::path::PathBuf;

use part21::Form;
use part21::graph;

use crate::support::{Outcome, ReadArgs, RewriteArgs, SelectArgs};

/// Write a file of some instances and all that they refer to
#[derive(clap::Args)]
#[command(after_help = "A STEP product also brings its shape, styles and components; \
    `p21 tree` shows the ids.\n\n\
    Examples:\n  p21 extract assembly.stp '#37' -o chassis.stp\n  \
    p21 extract model.ifc IFCWALL IFCSLAB -o shell.ifc")]
pub struct Args {
    file: PathBuf,

    #[command(flatten)]
    select: SelectArgs,

    /// Follow only references, even from a product
    #[arg(long)]
    bare: bool,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output =
        args.output.rewriting(&args.file)?.apart_from_schemas(args.select.flags.schema())?;
    let document = args.read.read(&args.file)?;
    let ids = args.select.pick(&document, &args.read)?;
    let part = match args.bare {
        true => graph::extract_bare(&document, ids)?,
        false => graph::extract(&document, ids)?,
    };
    args.read.print_diagnostics(&args.file, part.diagnostics());
    output.document(&part, Form::AsRead, &args.read, &args.file)
}
