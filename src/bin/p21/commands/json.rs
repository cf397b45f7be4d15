//! `p21 json`: writes JSON Lines.

use part21::Form;

use crate::support::{FileArgs, Outcome};

/// Write JSON Lines: one object for each instance, losing no value
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 json bracket.stp | jq 'select(.type == \"PRODUCT\")'")]
pub struct Args {
    #[command(flatten)]
    common: FileArgs,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.apart_from(&[file])?;
    let document = read.read(file)?;
    output.document(&document, Form::JsonLines, read, file)
}
