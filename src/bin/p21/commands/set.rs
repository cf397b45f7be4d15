//! `p21 set`: changes attributes by name, and no other byte.

use std::path::PathBuf;

use part21::Form;
use part21::graph::{self, Assignment, Selector};

use crate::support::{
    Failure, Outcome, ReadArgs, RewriteArgs, SelectFlags, Selected, report, text,
};

/// Change attributes of the selected instances, and no other byte of the file
#[derive(clap::Args)]
#[command(
    override_usage = "p21 set [OPTIONS] <FILE> [SELECTOR]... <ATTRIBUTE=VALUE>...",
    after_help = "A value is read as its attribute's kind of value, so text needs no quotes. \
    `$` is no value.\n\n\
    Examples:\n  p21 set model.ifc 4 'Name=North wall' --in-place\n  \
    p21 set model.ifc IfcDoor --where 'Name~D1*' OverallWidth=900 -o wide.ifc\n  \
    p21 set assembly.stp --name bolt id=M8x40 -o new.stp"
)]
pub struct Args {
    file: PathBuf,

    /// Ids, type names or GlobalIds; then each attribute, by name or position from 1, and its value
    #[arg(required = true, value_name = "SELECTOR|ATTRIBUTE=VALUE")]
    words: Vec<String>,

    #[command(flatten)]
    select: SelectFlags,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let (assignments, selectors): (Vec<_>, Vec<_>) =
        args.words.iter().partition(|word| word.contains('='));
    let selectors: Vec<Selector> =
        selectors.iter().map(|it| it.parse()).collect::<Result<_, _>>()?;
    let assignments: Vec<Assignment> =
        assignments.iter().map(|it| it.parse()).collect::<Result<_, _>>()?;
    if assignments.is_empty() {
        return Err(Failure::usage("say what to change, as ATTRIBUTE=VALUE"));
    }
    if selectors.is_empty() && !args.select.are_enough() {
        return Err(Failure::usage("say what to select: an id, a type, a GlobalId or --name"));
    }
    let output = args.output.rewriting(&args.file)?.apart_from_schemas(args.select.schema())?;
    let mut document = args.read.read(&args.file)?;
    let Selected { ids, vocabulary } = args.select.pick(&selectors, &document, &args.read, true)?;
    let selected = text::count(ids.len() as u64, "selected instance");
    let changed = graph::set(&mut document, &vocabulary, ids, &assignments)?;
    let status = output.document(&document, Form::AsRead, &args.read, &args.file)?;
    report::note(&format!("changed {} of {selected}", text::with_commas(changed as u64)));
    Ok(status)
}
