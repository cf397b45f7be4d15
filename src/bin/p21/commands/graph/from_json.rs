use std::io;
use std::path::PathBuf;

use part21::Form;

use crate::support::{Outcome, OutputArgs, ReadArgs, is_stdin};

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
    args.read.prepare_threads(&args.file);
    let read = match is_stdin(&args.file) {
        true => args.read.options().read_json(io::stdin().lock()),
        false => args.read.options().open_json(&args.file),
    };
    let document = read.map_err(|error| args.read.fail(&args.file, error))?;
    args.read.tell(&args.file, document.diagnostics());
    output.document(&document, Form::AsRead, &args.read, &args.file)
}
