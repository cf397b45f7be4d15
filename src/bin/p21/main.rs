//! `p21`: read, check and rewrite ISO 10303-21 files.

mod commands;
pub(crate) mod support;

use std::ffi::OsString;
use std::process::ExitCode;

fn main() -> ExitCode {
    // No Windows shell expands wildcards for a program.
    #[cfg(windows)]
    let args: Vec<_> = wild::args_os().collect();
    #[cfg(not(windows))]
    let args: Vec<_> = std::env::args_os().collect();
    ExitCode::from(run(args))
}

/// Runs a command line, and gives its exit status. The Python package calls this too.
pub(crate) fn run(args: Vec<OsString>) -> u8 {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    exit_when_memory_runs_out();
    let matches = commands::command_line(args.get(1).map(AsRef::as_ref)).get_matches_from(args);
    let status = commands::run(&matches).unwrap_or_else(support::Failure::report);
    support::progress::finish();
    status as u8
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
