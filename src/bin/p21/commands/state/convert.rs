//! `p21 state convert`: converts between the ARM and the MIM.

use part21::state::{ConvertOptions, Level};
use part21::{Code, Diagnostics, ErrorKind, Form};

use crate::support::report::{self, Limit};
use crate::support::{Failure, FileArgs, Outcome, RewriteArgs, Status, text};

/// Convert between the ARM and the MIM of AP239
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 state convert --to mim engine.stp -o engine-mim.stp\n  \
    p21 state convert --to arm --drop-unmapped supplier.stp")]
pub struct Args {
    /// The level to write
    #[arg(long, value_enum, ignore_case = true)]
    to: To,

    /// Leave out the markers that keep what the standard mapping loses, and say what that is
    #[arg(long)]
    plain: bool,

    /// Leave out what has no mapping, and say what that is
    #[arg(long)]
    drop_unmapped: bool,

    #[command(flatten)]
    common: FileArgs<RewriteArgs>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum To {
    Arm,
    Mim,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.rewriting(file)?;
    let model = super::load(file, read)?;
    let level = match args.to {
        To::Arm => Level::Arm,
        To::Mim => Level::Mim,
    };
    // These are summed up by type already, so none is held back.
    let print = |diagnostics: &Diagnostics| {
        report::to_stderr(&report::render(&text::name(file), diagnostics, Limit::NONE));
    };
    let options = ConvertOptions::new().plain(args.plain).drop_unmapped(args.drop_unmapped);
    match model.convert(level, options) {
        Ok(conversion) => {
            print(&conversion.losses);
            output.document(&conversion.document, Form::AsRead, read, file)
        }
        Err(error) if error.kind() == ErrorKind::Data => {
            print(error.diagnostics());
            let unmapped = error.diagnostics().iter().any(|found| found.code() == Code::Unmapped);
            let hint = if unmapped && !args.drop_unmapped {
                "; --drop-unmapped leaves these out"
            } else {
                ""
            };
            Err(Failure::Message(Status::Faulty, format!("nothing was written{hint}")))
        }
        Err(error) => Err(error.into()),
    }
}
