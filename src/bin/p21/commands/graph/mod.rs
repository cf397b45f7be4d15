//! The commands that work across references, and their kin.

mod completions;
mod diff;
mod extract;
mod from_json;
mod merge;
mod renumber;
mod show;
mod tree;

use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;

use crate::support::{Failure, Outcome, is_stdin};

#[derive(clap::Subcommand)]
pub enum Command {
    FromJson(from_json::Args),
    Show(show::Args),
    Tree(tree::Args),
    Diff(diff::Args),
    Extract(extract::Args),
    Merge(merge::Args),
    Renumber(renumber::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Command::FromJson(args) => from_json::run(&args),
            Command::Show(args) => show::run(&args),
            Command::Tree(args) => tree::run(&args),
            Command::Diff(args) => diff::run(&args),
            Command::Extract(args) => extract::run(&args),
            Command::Merge(args) => merge::run(&args),
            Command::Renumber(args) => renumber::run(&args),
            Command::Completions(args) => completions::run(&args),
        }
    }
}

fn stdin_at_most_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    match paths.into_iter().filter(|path| is_stdin(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::usage("standard input can be only one of the files")),
    }
}

/// Writes what `render` makes of each item, in order, working on many threads.
fn write_each<T: Sync>(
    mut items: impl Iterator<Item = T>,
    out: &mut dyn Write,
    render: impl Fn(&T, &mut String) + Sync,
) -> io::Result<()> {
    loop {
        let batch: Vec<T> = items.by_ref().take(1 << 14).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let piece = |items: &[T]| {
            let mut text = String::new();
            items.iter().for_each(|item| render(item, &mut text));
            text
        };
        let pieces: Vec<String> = match batch.len() <= 512 || part21::start_threads(0) == 1 {
            true => vec![piece(&batch)],
            false => batch.par_chunks(512).map(piece).collect(),
        };
        pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()))?;
    }
}

/// A number of levels, or `all`.
fn parse_depth(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().map_err(|_| "give a number, or `all`") }
}
