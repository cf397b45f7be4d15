//! `p21 from-json`: turns JSON Lines into Part 21.

use part21::{Form, ReadOptions};

use crate::support::{FileArgs, Outcome};

/// Turn JSON Lines, from `p21 json` or a script, into Part 21
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 from-json bracket.jsonl -o bracket.stp\n  \
    echo '{\"id\":1,\"type\":\"POINT\",\"params\":[\"origin\",[0.0,1.5]]}' | p21 from-json -")]
pub struct Args {
    #[command(flatten)]
    common: FileArgs,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.apart_from(&[file])?;
    let document = read.read_with(file, ReadOptions::read_json, ReadOptions::open_json)?;
    output.document(&document, Form::AsRead, read, file)
}
