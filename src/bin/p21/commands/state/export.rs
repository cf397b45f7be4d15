//! `p21 state export`: writes a model as sheets.

use std::fs;
use std::path::PathBuf;

use crate::support::report::{self, Limit};
use crate::support::{Failure, Outcome, Output, ReadArgs, Status, text};

/// Write the model as the three CSV sheets that `state import` takes
#[derive(clap::Args)]
#[command(after_help = "Warnings name what the sheets cannot hold.\n\n\
    Example:\n  p21 state export pump.stp -o sheets")]
pub struct Args {
    file: PathBuf,

    /// The folder for states.csv, relations.csv and observations.csv
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(Args { file, output: folder, read }: &Args) -> Outcome {
    let export = super::load_sound(file, read)?.export();
    let paths: Vec<PathBuf> =
        export.sheets.iter().map(|it| folder.join(it.0.file_name())).collect();
    let outputs = paths.iter().map(|path| Output::file(path).apart_from([file]));
    let outputs = outputs.collect::<Outcome<Vec<_>>>()?;
    fs::create_dir_all(folder)
        .map_err(|error| Failure::usage(format!("{}: {error}", text::name(folder))))?;
    for (output, (_, csv)) in outputs.into_iter().zip(&export.sheets) {
        output.write(|out| Ok(out.write_all(csv)?))?;
    }
    // These are summed up by type already, so none is held back.
    report::to_stderr(&report::render(&text::name(file), &export.losses, Limit::NONE));
    Ok(Status::Done)
}
