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

use crate::support::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Info(info::Args),
    Check(check::Args),
    Fmt(fmt::Args),
    Header(header::Args),
    Json(json::Args),
    FromJson(from_json::Args),
    Show(show::Args),
    Table(table::Args),
    Set(set::Args),
    Tree(tree::Args),
    Diff(diff::Args),
    Extract(extract::Args),
    Merge(merge::Args),
    Minify(minify::Args),
    Renumber(renumber::Args),
    Completions(completions::Args),
    /// Work with the PLCS state model of AP239 and AP233
    #[command(subcommand, after_help = "Example:\n  p21 state list engine.stp")]
    State(state::Command),
    Schema(schema::Args),
    Generate(generate::Args),
    Bench(bench::Args),
    Vocabulary(vocabulary::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Command::Info(args) => info::run(&args),
            Command::Check(args) => check::run(&args),
            Command::Fmt(args) => fmt::run(&args),
            Command::Header(args) => header::run(&args),
            Command::Json(args) => json::run(&args),
            Command::FromJson(args) => from_json::run(&args),
            Command::Show(args) => show::run(&args),
            Command::Table(args) => table::run(&args),
            Command::Set(args) => set::run(&args),
            Command::Tree(args) => tree::run(&args),
            Command::Diff(args) => diff::run(&args),
            Command::Extract(args) => extract::run(&args),
            Command::Merge(args) => merge::run(&args),
            Command::Minify(args) => minify::run(&args),
            Command::Renumber(args) => renumber::run(&args),
            Command::Completions(args) => completions::run(&args),
            Command::State(command) => command.run(),
            Command::Schema(args) => schema::run(&args),
            Command::Generate(args) => generate::run(&args),
            Command::Bench(args) => bench::run(&args),
            Command::Vocabulary(args) => vocabulary::run(&args),
        }
    }
}
