//! `p21 state`: the commands for the PLCS state model, and what they share.

mod apply;
mod convert;
mod diagnose;
mod evidence;
mod export;
mod graph;
mod history;
mod import;
mod list;

use std::io::Read;
use std::path::{Path, PathBuf};

use part21::state::{Model, Schema};
use part21::{Encoding, Form, Id};

use crate::support::{
    Failure, Outcome, OutputArgs, ReadArgs, RewriteArgs, stdin_at_most_once, text,
};

#[derive(clap::Subcommand)]
pub enum Command {
    Import(import::Args),
    Export(export::Args),
    List(list::Args),
    History(history::Args),
    Apply(apply::Args),
    Convert(convert::Args),
    Graph(graph::Args),
    Diagnose(diagnose::Args),
}

impl Command {
    fn run(&self) -> Outcome {
        match self {
            Command::Import(args) => import::run(args),
            Command::Export(args) => export::run(args),
            Command::List(args) => list::run(args),
            Command::History(args) => history::run(args),
            Command::Apply(args) => apply::run(args),
            Command::Convert(args) => convert::run(args),
            Command::Graph(args) => graph::run(args),
            Command::Diagnose(args) => diagnose::run(args),
        }
    }
}

/// Work with the PLCS state model of AP239 and AP233
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 state list engine.stp")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

pub fn run(args: &Args) -> Outcome {
    args.command.run()
}

/// Reads and binds a file that must be sound, and prints its warnings or errors.
fn load(path: &Path, read: &ReadArgs) -> Outcome<Model<'static>> {
    let model = Model::read(read.read(path)?).map_err(|error| read.fail(path, error))?;
    read.print_diagnostics(path, model.diagnostics());
    Ok(model)
}

/// As [`load`], for a command that only looks: under `--recover` it leaves out what is faulty.
fn load_sound(path: &Path, read: &ReadArgs) -> Outcome<Model<'static>> {
    if !read.recover {
        return load(path, read);
    }
    let model = Model::recover(read.read(path)?).map_err(|error| read.fail(path, error))?;
    read.print_diagnostics(path, model.diagnostics());
    Ok(model)
}

/// How the name after `-o` ends, in lower case.
fn extension(output: &OutputArgs) -> String {
    let extension = output.path().and_then(Path::extension);
    extension.unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// An instance for people: `#3 Running`, or just `#3`.
fn mention(model: &Model<'_>, id: impl Into<Id>) -> String {
    let id = id.into();
    model.label(id).map_or(id.to_string(), |label| format!("{id} {}", text::escaped(label)))
}

/// The file that a command adds to, or the schema of a new one.
#[derive(clap::Args)]
struct TargetArgs {
    /// Add to this file, at its own level, reusing what it has
    #[arg(long, value_name = "FILE")]
    into: Option<PathBuf>,

    /// The schema of a new file
    #[arg(long, value_enum, default_value = "ap239", conflicts_with = "into")]
    schema: NewSchema,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum NewSchema {
    Ap239,
    Ap239Mim,
    Ap233,
}

impl TargetArgs {
    /// Has `add` add to the model what it reads from `inputs`, and writes the file if it succeeds.
    fn extend(&self, inputs: &[&Path], add: impl FnOnce(&mut Model<'_>) -> Outcome<()>) -> Outcome {
        let read = &self.read;
        if self.output.in_place && self.into.is_none() {
            return Err(Failure::usage("--in-place needs --into FILE"));
        }
        stdin_at_most_once(inputs.iter().copied().chain(self.into.as_deref()))?;
        let source = self.into.as_deref().unwrap_or(Path::new("<new file>"));
        let output = self.output.rewriting(source)?.apart_from(inputs)?;
        let mut model = match (&self.into, self.schema) {
            (Some(path), _) => load(path, read)?,
            (None, NewSchema::Ap239) => Model::new(Schema::Ap239Arm),
            (None, NewSchema::Ap239Mim) => Model::new(Schema::Ap239Mim),
            (None, NewSchema::Ap233) => Model::new(Schema::Ap233Arm),
        };
        add(&mut model)?;
        let document = model.document().map_err(|error| read.fail(source, error))?;
        output.document(&document, Form::AsRead, read, source)
    }

    /// The bytes of one of the inputs, and the code page that was given for them.
    fn input(&self, path: &Path) -> Outcome<(Vec<u8>, Option<Encoding>)> {
        let mut bytes = Vec::new();
        let named = |error| Failure::usage(format!("{}: {error}", text::name(path)));
        ReadArgs::open(path)?.read_to_end(&mut bytes).map_err(named)?;
        // `--encoding` may be meant for another file, so it does not overrule text in UTF-8.
        let is_utf8 = self.into.is_some() && str::from_utf8(&bytes).is_ok();
        Ok((bytes, self.read.encoding.filter(|_| !is_utf8)))
    }
}
