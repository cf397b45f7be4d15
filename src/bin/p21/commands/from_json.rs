//! `p21 from-json`: turns JSON Lines into Part 21.

use std::path::PathBuf;

use part21::{Form, ReadOptions};

use crate::support::{Outcome, OutputArgs, ReadArgs};

/// Turn JSON Lines, from `p21 json` or a script, into Part 21
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 from-json bracket.jsonl -o bracket.stp\n  \
    echo '{\"id\":1,\"type\":\"POINT\",\"params\":[\"origin\",[0.0,1.5]]}' | p21 from-json -")]
pub struct Args {
    file: PathBuf,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output = args.output.apart_from(&[&args.file])?;
    let document =
        args.read.read_with(&args.file, ReadOptions::read_json, ReadOptions::open_json)?;
    output.document(&document, Form::AsRead, &args.read, &args.file)
}
