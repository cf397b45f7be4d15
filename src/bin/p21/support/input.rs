//! The flags of every command that reads, and the reading itself.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use part21::{Diagnostics, Document, Encoding, ErrorKind, Limits, Mode, ReadOptions, Summary};

use super::report::{self, Limit};
use super::{Failure, Outcome, Status, progress, text};

/// How many diagnostics of one code are shown unless `--limit` says otherwise.
const USUAL_LIMIT: usize = 5;
/// How many losses of one code `--recover` lists unless `--limit` says otherwise.
const LOSS_LIMIT: usize = 100_000;
/// Standard input up to this size is held whole, so that it is judged just as a file would be.
const HELD_INPUT: u64 = 48 << 20;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// Refuse anything that departs from the standard
    #[arg(long, conflicts_with = "recover")]
    pub strict: bool,

    /// Keep every whole instance of a damaged file, and list each loss
    #[arg(long)]
    pub recover: bool,

    /// The file's code page, such as windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<Encoding>,

    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,

    /// How many messages of one code to show; 0 shows all [default: 5]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn stdin_at_most_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    match paths.into_iter().filter(|path| is_stdin(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::usage("standard input can be only one of the files")),
    }
}

/// An input that can be read only once, with its start in memory.
pub struct Piped {
    pub start: Vec<u8>,
    /// `None` if the start is all there is.
    pub rest: Option<Box<dyn Read>>,
}

impl Piped {
    pub fn into_reader(self) -> impl Read {
        io::Cursor::new(self.start).chain(self.rest.unwrap_or_else(|| Box::new(io::empty())))
    }
}

impl ReadArgs {
    /// The number of threads, or 0 for all.
    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }

    pub fn on_one_thread(&self) -> ReadArgs {
        ReadArgs { threads: Some(1), ..self.clone() }
    }

    /// Starts the threads, and says how many there are.
    pub fn start_threads(&self) -> usize {
        part21::start_threads(self.threads())
    }

    /// Starts the threads for work on the input at `path`. A small file must not pay for that, and
    /// for a pipe the library starts them if it turns out to need them.
    pub fn prepare_threads(&self, path: &Path) {
        let size = path.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
        if size.map_or(self.threads() != 0, |size| size >= 256 << 10) {
            self.start_threads();
        }
    }

    pub fn limit(&self) -> Limit {
        match self.limit {
            Some(0) => Limit::NONE,
            Some(limit) => Limit::of(limit),
            None => Limit {
                each: USUAL_LIMIT,
                losses: if self.recover { LOSS_LIMIT } else { USUAL_LIMIT },
            },
        }
    }

    pub fn options(&self) -> ReadOptions {
        let mode = match (self.strict, self.recover) {
            (true, _) => Mode::Strict,
            (_, true) => Mode::Recover,
            _ => Mode::Tolerant,
        };
        let limits = Limits::new().diagnostics(self.limit().losses);
        let options = ReadOptions::new().mode(mode).threads(self.threads()).limits(limits);
        self.encoding.into_iter().fold(options, ReadOptions::encoding)
    }

    /// Reads a whole exchange file, and prints its warnings or errors.
    pub fn read(&self, path: &Path) -> Outcome<Document> {
        self.read_with(path, ReadOptions::read, ReadOptions::open)
    }

    /// The same for any format, which `read` takes from standard input and `open` from a file.
    pub fn read_with<'a>(
        &self,
        path: &'a Path,
        read: fn(&ReadOptions, io::Stdin) -> part21::Result<Document>,
        open: fn(&ReadOptions, &'a Path) -> part21::Result<Document>,
    ) -> Outcome<Document> {
        self.prepare_threads(path);
        progress::reading(path);
        let options = self.options();
        let read = if is_stdin(path) { read(&options, io::stdin()) } else { open(&options, path) };
        let document = read.map_err(|error| self.fail(path, error))?;
        self.print_diagnostics(path, document.diagnostics());
        progress::working_on(&document);
        Ok(document)
    }

    /// Prints diagnostics about the file at `path`.
    pub fn print_diagnostics(&self, path: &Path, diagnostics: &Diagnostics) {
        report::to_stderr(&report::render(&text::name(path), diagnostics, self.limit()));
    }

    /// The failure for an error about the file at `path`, whose diagnostics it prints.
    pub fn fail(&self, path: &Path, error: part21::Error) -> Failure {
        if error.kind() != ErrorKind::Data {
            return error.into();
        }
        self.print_diagnostics(path, error.diagnostics());
        Failure::Reported(Status::Faulty)
    }

    pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
        if is_stdin(path) {
            return Ok(Box::new(io::stdin().lock()));
        }
        match File::open(path) {
            Ok(file) => Ok(Box::new(file)),
            Err(error) => {
                Err(io::Error::new(error.kind(), format!("{}: {error}", text::name(path))))
            }
        }
    }

    /// Starts on an input that is no regular file; `None` for one that is.
    pub fn piped(path: &Path) -> io::Result<Option<Piped>> {
        if !is_stdin(path) && path.metadata().map_or(true, |found| found.is_file()) {
            return Ok(None);
        }
        let (mut reader, mut start) = (ReadArgs::open(path)?, Vec::new());
        let len = reader.by_ref().take(HELD_INPUT).read_to_end(&mut start)?;
        Ok(Some(Piped { start, rest: (len as u64 == HELD_INPUT).then_some(reader) }))
    }

    /// Checks a file, or what is `piped` from it, without keeping it.
    pub fn summarize(&self, path: &Path, piped: Option<Piped>) -> part21::Result<Summary> {
        match piped {
            None => self.options().check_file(path),
            Some(Piped { start, rest: None }) if !is_packed(&start) => {
                self.options().check_bytes(start)
            }
            Some(piped) => self.options().check(piped.into_reader()),
        }
    }
}

/// A little gzip can be a great deal of text.
fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1F, 0x8B]) && bytes.len() > 4 << 20
}
