//! `p21 extract`: writes some instances and all that they need.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use part21::graph::{self, Extractor};
use part21::{Document, Form, Id};

use crate::support::{
    Failure, Outcome, Output, ReadArgs, RewriteArgs, SelectArgs, Status, progress, report, text,
};

/// How many types the note about what is left out names.
const TYPES_SHOWN: usize = 8;

/// Write a file of some parts, building elements or other instances, and all that they need
#[derive(clap::Args)]
#[command(after_help = "A STEP product also brings its shape, styles, components, material and \
    tolerances. An IFC element brings its project, storey, type, properties, openings and parts. \
    `p21 tree` shows the ids.\n\n\
    Examples:\n  p21 extract assembly.stp '#37' -o chassis.stp\n  \
    p21 extract model.ifc IfcWall IfcSlab --subtypes -o shell.ifc\n  \
    p21 extract assembly.stp PRODUCT --each -o parts/")]
pub struct Args {
    file: PathBuf,

    /// Follow only references, even from a product or an IFC object
    #[arg(long)]
    bare: bool,

    /// Write a file for each selected object, named after it, into the folder after -o
    #[arg(long, requires = "output", conflicts_with = "in_place")]
    each: bool,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    select: SelectArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let output =
        args.output.rewriting(&args.file)?.apart_from_schemas(args.select.flags.schema())?;
    let folder = args.output.to.path();
    if args.each && folder.is_none() {
        return Err(Failure::usage("--each needs a folder after -o, not standard output"));
    }
    let document = args.read.read(&args.file)?;
    let ids = args.select.pick(&document, &args.read)?;
    let mut extractor = Extractor::new(&document);
    let mut extract = |ids: &[Id]| match args.bare {
        true => extractor.extract_bare(ids.iter().copied()),
        false => extractor.extract(ids.iter().copied()),
    };
    if let Some(folder) = folder.filter(|_| args.each) {
        save_each(&document, &ids, folder, extract, args)?;
    } else {
        let part = extract(&ids)?;
        args.read.print_diagnostics(&args.file, part.diagnostics());
        output.document(&part, Form::AsRead, &args.read, &args.file)?;
    }
    if !args.bare {
        note_left_out(&extractor);
    }
    Ok(Status::Done)
}

fn save_each(
    document: &Document,
    ids: &[Id],
    folder: &Path,
    mut extract: impl FnMut(&[Id]) -> part21::Result<Document>,
    args: &Args,
) -> Outcome<()> {
    let paths: Vec<PathBuf> =
        graph::file_names(document, ids)?.iter().map(|it| folder.join(it)).collect();
    let outputs = paths.iter().map(|path| Output::file(path).apart_from([&args.file]));
    let outputs: Vec<Output<'_>> = outputs.collect::<Outcome<_>>()?;
    std::fs::create_dir_all(folder).map_err(|error| {
        io::Error::new(error.kind(), format!("{}: {error}", text::name(folder)))
    })?;
    for (done, (&id, output)) in ids.iter().zip(outputs).enumerate() {
        progress::files(done, ids.len());
        let part = extract(&[id])?;
        // All have the same warnings.
        if done == 0 {
            args.read.print_diagnostics(&args.file, part.diagnostics());
        }
        output.document(&part, Form::AsRead, &args.read, &args.file)?;
    }
    report::note(&format!(
        "wrote {} to {}",
        text::count(ids.len() as u64, "file"),
        text::name(folder)
    ));
    Ok(())
}

fn note_left_out(extractor: &Extractor<'_>) {
    let (left_out, mut counts) = (extractor.left_out(), BTreeMap::new());
    left_out.iter().for_each(|found| *counts.entry(found.type_name()).or_insert(0) += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let types = counts.iter().map(|(name, count)| format!("{} {name}", text::with_commas(*count)));
    let (count, types) =
        (text::count(left_out.len() as u64, "instance"), text::listed(types, TYPES_SHOWN));
    match left_out.len() {
        0 => {}
        1 => report::note(&format!("{count} refers to the result and is left out: {types}")),
        _ => report::note(&format!("{count} refer to the result and are left out: {types}")),
    }
}
