//! Reads a file and decodes every value in it, in parallel. The peer benchmark times this.
//!
//!     cargo run --release --example decode -- [--open-only | --write] [--map] [--threads N] FILE
//!
//! `--write` prints the canonical form instead. The last line on standard error is the time taken.

use std::error::Error;
use std::time::Instant;

use part21::{Document, Form, Instance, Value, WriteOptions};
use rayon::prelude::*;

/// Sums that depend on every value, so that none can be skipped.
#[derive(Clone, Copy, Default)]
struct Totals {
    values: u64,
    checksum: u64,
}

impl Totals {
    #[inline(always)]
    fn add(self, value: Value<'_>) -> Totals {
        let bits = match value {
            Value::Real(real) => real.to_f64().map_or(0, f64::to_bits),
            Value::Integer(integer) => integer.to_i64().map_or(0, i64::cast_unsigned),
            Value::String(text) => text.decode().len() as u64,
            Value::Ref(id) => id.0,
            Value::Enum(name) | Value::Binary(name) => name.len() as u64,
            _ => 0,
        };
        self.join(Totals { values: 1, checksum: bits })
    }

    #[inline(always)]
    fn with(self, instance: Instance<'_>) -> Totals {
        instance.leaves().fold(self, Totals::add)
    }

    fn join(self, other: Totals) -> Totals {
        Totals {
            values: self.values + other.values,
            checksum: self.checksum.wrapping_add(other.checksum),
        }
    }
}

/// Saves the copy that `Document::open` makes.
#[allow(unsafe_code)]
fn mapped(path: &str) -> std::io::Result<memmap2::Mmap> {
    let file = std::fs::File::open(path)?;
    // SAFETY: whoever passes `--map` vouches that nothing changes the file meanwhile.
    unsafe { memmap2::Mmap::map(&file) }
}

fn main() -> Result<(), Box<dyn Error>> {
    let start = Instant::now();
    let (mut open_only, mut write, mut map, mut path) = (false, false, false, None);
    let mut args = std::env::args().skip(1);
    while let Some(arg) = args.next() {
        match arg.as_str() {
            "--open-only" => open_only = true,
            "--write" => write = true,
            "--map" => map = true,
            "--threads" => {
                let threads = args.next().ok_or("--threads needs a number")?.parse()?;
                rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
            }
            _ => path = Some(arg),
        }
    }
    let path = path.ok_or("name a file")?;
    let read = if map { Document::from_bytes(mapped(&path)?) } else { Document::open(path) };
    let document = read.map_err(|error| error.to_string())?;
    let mut report = format!("{} instances", document.len());
    if write {
        WriteOptions::new().form(Form::Canonical).write(&document, std::io::stdout().lock())?;
    } else if !open_only {
        let totals = document
            .par_instances()
            .fold(Totals::default, Totals::with)
            .reduce(Totals::default, Totals::join);
        report += &format!(", {} values, checksum {:016x}", totals.values, totals.checksum);
    }
    eprintln!("{report}\n{:.9} s", start.elapsed().as_secs_f64());
    Ok(())
}
