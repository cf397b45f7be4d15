//! One file a command: each parses its arguments, calls the library, and prints.

mod bench;
mod check;
mod fmt;
mod generate;
mod graph;
mod header;
mod info;
mod json;
mod schema;
mod state;

use crate::support::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Info(info::Args),
    Check(check::Args),
    Fmt(fmt::Args),
    Header(header::Args),
    Json(json::Args),
    #[command(flatten)]
    Graph(graph::Command),
    #[command(flatten)]
    State(state::Command),
    #[command(flatten)]
    Schema(schema::Command),
    Generate(generate::Args),
    Bench(bench::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Command::Info(args) => info::run(&args),
            Command::Check(args) => check::run(&args),
            Command::Fmt(args) => fmt::run(&args),
            Command::Header(args) => header::run(&args),
            Command::Json(args) => json::run(&args),
            Command::Graph(command) => command.run(),
            Command::State(command) => command.run(),
            Command::Schema(command) => command.run(),
            Command::Generate(args) => generate::run(&args),
            Command::Bench(args) => bench::run(&args),
        }
    }
}
