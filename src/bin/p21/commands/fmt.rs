//! `p21 fmt`: writes or checks the canonical form.

use std::path::PathBuf;

use part21::Form;

use crate::support::{Outcome, ReadArgs, RewriteArgs, Status, text};

/// Write the canonical form: equal data gives equal bytes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  p21 fmt bracket.stp -o canonical.stp\n  p21 fmt --in-place model.ifczip"
)]
pub struct Args {
    file: PathBuf,

    /// Only say whether the file is in canonical form; exit 1 if not
    #[arg(long, conflicts_with_all = ["output", "in_place"])]
    check: bool,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output = args.output.rewriting(&args.file)?;
    let document = args.read.read(&args.file)?;
    if !args.check {
        return output.document(&document, Form::Canonical, &args.read, &args.file);
    }
    let (status, verb) =
        if document.is_canonical() { (Status::Done, "is") } else { (Status::Faulty, "is not") };
    output
        .write(|out| Ok(writeln!(out, "{} {verb} in canonical form", text::name(&args.file))?))?;
    Ok(status)
}
