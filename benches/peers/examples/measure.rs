//! `measure TIMEOUT SINK PROGRAM ARG...` runs a program with its output sent to SINK, and prints
//! its wall time, peak memory and exit status as JSON.
//!
//! Python cannot do this itself: a child's peak starts from the size of the process that it was
//! forked from, and the interpreter is larger than a reader of a small file.

use std::fs::File;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};
use std::time::Instant;

/// Bytes in a unit of `ru_maxrss`.
const RSS_UNIT: libc::c_long = if cfg!(target_os = "macos") { 1 } else { 1024 };

fn main() -> peers::Outcome<()> {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let [timeout, sink, program, args @ ..] = &args[..] else {
        return Err("arguments: TIMEOUT SINK PROGRAM ARG...".into());
    };
    let timeout = timeout.to_string_lossy().parse()?;
    let mut command = Command::new(program);
    command
        .args(args)
        .stdin(Stdio::null())
        .stdout(File::create(sink)?);
    // The alarm outlives `exec`. A hook also makes this a real fork, which leaves the child
    // none of this program's code pages to count.
    // SAFETY: `alarm` is async-signal-safe.
    unsafe {
        command.pre_exec(move || {
            libc::alarm(timeout);
            Ok(())
        });
    }

    let start = Instant::now();
    let status = command.status()?;
    let seconds = start.elapsed().as_secs_f64();

    // SAFETY: `rusage` holds only integers, so zeros are valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: the pointer is to a live `rusage`.
    if unsafe { libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage) } != 0 {
        return Err(io::Error::last_os_error().into());
    }
    let peak = usage.ru_maxrss * RSS_UNIT;
    let status = status.code().or(status.signal().map(|signal| -signal));
    let status = status.ok_or("the program neither exited nor was killed")?;
    println!(r#"{{"seconds":{seconds:.9},"peak_bytes":{peak},"status":{status}}}"#);
    Ok(())
}
