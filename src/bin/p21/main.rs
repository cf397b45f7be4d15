//! `p21`: read, check and rewrite ISO 10303-21 files.

mod commands;
mod support;

use std::process::ExitCode;

use clap::Parser;

/// Read, check and rewrite ISO 10303-21 (STEP Part 21) files, such as .stp and .ifc
#[derive(Parser)]
#[command(name = "p21", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const AFTER_HELP: &str = "\
A FILE of `-` is standard input. gzip and zip are unpacked.
Exit status: 0 done, perhaps with warnings; 1 the data is at fault; 2 a wrong call, or a file \
could not be opened or written.";

fn main() -> ExitCode {
    let status = Cli::parse().command.run().unwrap_or_else(support::Failure::report);
    ExitCode::from(status as u8)
}
