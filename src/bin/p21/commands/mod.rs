//! One file a command: each parses its arguments, calls the library, and prints.

mod bench;
mod check;
mod completions;
mod diff;
mod extract;
mod fmt;
mod from_json;
mod generate;
mod header;
mod info;
mod json;
mod merge;
mod minify;
mod renumber;
mod schema;
mod set;
mod show;
mod state;
mod table;
mod tree;
mod vocabulary;

use std::ffi::OsStr;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::support::Outcome;

const ABOUT: &str =
    "Read, check and rewrite ISO 10303-21 (STEP Part 21) files, such as .stp and .ifc";

const AFTER_HELP: &str = "\
A FILE of `-` is standard input. gzip and zip are unpacked.
Exit status: 0 done, perhaps with warnings; 1 the data is at fault; 2 a wrong call, or a file \
could not be opened or written.";

/// A command's name, what adds its arguments and help, and what runs it.
type Entry = (&'static str, fn(Command) -> Command, fn(&ArgMatches) -> Outcome);

macro_rules! commands {
    ($($name:literal => $module:ident,)*) => {
        &[$(($name, $module::Args::augment_args, |matches| {
            $module::run(&$module::Args::from_arg_matches(matches).unwrap_or_else(|error| error.exit()))
        })),*]
    };
}

const COMMANDS: &[Entry] = commands! {
    "info" => info,
    "check" => check,
    "fmt" => fmt,
    "header" => header,
    "json" => json,
    "from-json" => from_json,
    "show" => show,
    "table" => table,
    "set" => set,
    "tree" => tree,
    "diff" => diff,
    "extract" => extract,
    "merge" => merge,
    "minify" => minify,
    "renumber" => renumber,
    "completions" => completions,
    "state" => state,
    "schema" => schema,
    "generate" => generate,
    "bench" => bench,
    "vocabulary" => vocabulary,
};

/// The command line. If `wanted` names a command, it has only that one: declaring all of them takes
/// longer than checking a small file.
pub fn command_line(wanted: Option<&OsStr>) -> Command {
    let only = COMMANDS.iter().find(|(name, ..)| wanted == Some(name.as_ref()));
    let commands = only.map_or(COMMANDS, std::slice::from_ref);
    Command::new("p21")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(AFTER_HELP)
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands.iter().map(|(name, declare, _)| declare(Command::new(name))))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let (called, matches) = matches.subcommand().expect("clap requires a command");
    let (.., run) =
        COMMANDS.iter().find(|(name, ..)| *name == called).expect("clap knows no other");
    run(matches)
}
