//! `p21 state`: the commands for the PLCS state model, and what they share.

mod apply;
mod convert;
mod diagnose;
mod graph;
mod list;

use std::path::Path;

use part21::Id;
use part21::state::Model;

use crate::support::{Failure, Outcome, ReadArgs, text};

#[derive(clap::Subcommand)]
pub enum Command {
    List(list::Args),
    Apply(apply::Args),
    Convert(convert::Args),
    Graph(graph::Args),
    Diagnose(diagnose::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Command::List(args) => list::run(&args),
            Command::Apply(args) => apply::run(&args),
            Command::Convert(args) => convert::run(&args),
            Command::Graph(args) => graph::run(&args),
            Command::Diagnose(args) => diagnose::run(&args),
        }
    }
}

/// Reads and binds a file that must be sound, and prints its warnings or errors.
fn load(path: &Path, read: &ReadArgs) -> Outcome<Model<'static>> {
    let model = Model::read(read.read(path)?).map_err(|error| read.fail(path, error))?;
    read.print_diagnostics(path, model.diagnostics());
    Ok(model)
}

/// An instance for people: `#3 Running`, or just `#3`.
fn mention(model: &Model<'_>, id: impl Into<Id>) -> String {
    let id = id.into();
    model.label(id).map_or(id.to_string(), |label| format!("{id} {}", text::escaped(label)))
}

/// The one instance that `name` stands for among those that `fits`. `what` says what they are.
fn find(model: &Model<'_>, name: &str, what: &str, fits: impl Fn(Id) -> bool) -> Outcome<Id> {
    let search = |name: &str| model.find(name).into_iter().filter(|&id| fits(id)).collect();
    let mut found: Vec<Id> = search(name);
    // A shell takes a bare `#12` for a comment.
    if found.is_empty() && name.parse::<u64>().is_ok() {
        found = search(&format!("#{name}"));
    }
    let message = match found[..] {
        [only] => return Ok(only),
        [] => format!("no {what} is called `{name}`; `p21 state list --all` shows what there is"),
        [first, second, ..] => {
            format!(
                "`{name}` fits {} instances, such as {first} and {second}; give an id",
                found.len()
            )
        }
    };
    Err(Failure::usage(message))
}
