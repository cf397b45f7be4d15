//! `p21 fmt`: writes or checks the canonical form.

use part21::Form;

use crate::support::{FileArgs, Outcome, RewriteArgs, Status, text};

/// Write the canonical form: equal data gives equal bytes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  p21 fmt bracket.stp -o canonical.stp\n  p21 fmt --in-place model.ifczip"
)]
pub struct Args {
    /// Only say whether the file is in canonical form; exit 1 if not
    #[arg(long, conflicts_with_all = ["output", "in_place"])]
    check: bool,

    #[command(flatten)]
    common: FileArgs<RewriteArgs>,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.rewriting(file)?;
    let document = read.read(file)?;
    if !args.check {
        return output.document(&document, Form::Canonical, read, file);
    }
    let (status, verb) =
        if document.is_canonical() { (Status::Done, "is") } else { (Status::Faulty, "is not") };
    output.write(|out| Ok(writeln!(out, "{} {verb} in canonical form", text::name(file))?))?;
    Ok(status)
}
