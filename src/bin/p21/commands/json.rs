//! `p21 json`: writes JSON Lines.

use std::path::PathBuf;

use part21::Form;

use crate::support::{Outcome, OutputArgs, ReadArgs};

/// Write JSON Lines: one object for each instance, losing no value
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 json bracket.stp | jq 'select(.type == \"PRODUCT\")'")]
pub struct Args {
    file: PathBuf,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output = args.output.apart_from(&[&args.file])?;
    let document = args.read.read(&args.file)?;
    output.document(&document, Form::JsonLines, &args.read, &args.file)
}
