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
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    exit_when_memory_runs_out();
    // No Windows shell expands wildcards for a program.
    #[cfg(windows)]
    let cli = Cli::parse_from(wild::args_os());
    #[cfg(not(windows))]
    let cli = Cli::parse();
    let status = cli.command.run().unwrap_or_else(support::Failure::report);
    support::progress::finish();
    ExitCode::from(status as u8)
}

/// The library reports a file that is too large for memory. When any smaller request fails, as it
/// can under a limit, Rust says so and aborts. This makes that an exit status, not a crash.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exit_when_memory_runs_out() {
    use rustix::process::{Resource, getrlimit};
    if [Resource::As, Resource::Data].into_iter().any(|kind| getrlimit(kind).current.is_some()) {
        let (abort, status) = (signal_hook::consts::SIGABRT, support::Status::Trouble as i32);
        let always = std::sync::Arc::new(true.into());
        _ = signal_hook::flag::register_conditional_shutdown(abort, status, always);
    }
}
