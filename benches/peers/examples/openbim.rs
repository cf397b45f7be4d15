//! openbim-step: `parse` builds its checked tree; `write` also prints that to standard output.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::fd::AsFd;

use openbim_step::ParseOptions;

/// Its documentation advises one thread for small files; a second one pays from about this size.
const PARALLEL_FROM: usize = 300_000;

fn main() {
    peers::run(&["parse", "write"], |task| {
        let bytes = task.map()?;
        let threads = if bytes.len() < PARALLEL_FROM {
            1
        } else {
            task.threads
        };
        let parsed = openbim_step::parse_parallel_with(bytes, ParseOptions::strict(), threads)?;
        let parsed = peers::keep(parsed);
        if task.job == "write" {
            // `Stdout` itself would search every block for line ends.
            let stdout = File::from(io::stdout().as_fd().try_clone_to_owned()?);
            let mut out = BufWriter::with_capacity(1 << 16, stdout);
            openbim_step::write(&parsed.exchange, &mut out)?;
            out.flush()?;
        }
        Ok(())
    });
}
