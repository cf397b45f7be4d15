//! `p21 vocabulary`: prints the table of a schema's names, for `scripts/vocabulary.sh`.

use std::path::PathBuf;

use part21::express::Vocabulary;

use crate::support::{Outcome, OutputArgs, Status, schemas};

/// Print the entities, supertypes and attributes of a schema in the form of the built-in tables
#[derive(clap::Args)]
#[command(hide = true, after_help = "Example:\n  p21 vocabulary ifc4.exp")]
pub struct Args {
    /// An .exp file
    path: PathBuf,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output = args.output.anywhere().apart_from_schemas(Some(&args.path))?;
    let schema = schemas::reported(schemas::open(&args.path, None)?.main_schema())?;
    output.write(|out| {
        Vocabulary::from(&schema).table().try_for_each(|line| writeln!(out, "{line}"))?;
        Ok(Status::Done)
    })
}
