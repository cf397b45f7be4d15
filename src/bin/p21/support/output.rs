//! Where results go. Every command writes through an [`Output`], which has been told its inputs.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use part21::{Document, Form, WriteOptions};
use rayon::prelude::*;
use same_file::Handle;
use walkdir::WalkDir;

use super::{Failure, Outcome, ReadArgs, Status, is_stdin, progress, text};

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write to FILE, not standard output; .gz, .stpZ, .zip and .ifczip are compressed
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// For a command that rewrites a file.
#[derive(clap::Args)]
pub struct RewriteArgs {
    #[command(flatten)]
    pub to: OutputArgs,

    /// Replace the input file; a failure leaves it whole
    #[arg(long, conflicts_with = "output")]
    pub in_place: bool,
}

/// For a command that works on one file. It goes last, or later flags are listed under "Reading".
#[derive(clap::Args)]
pub struct FileArgs<O: clap::Args = OutputArgs> {
    pub file: PathBuf,
    #[command(flatten)]
    pub output: O,
    #[command(flatten)]
    pub read: ReadArgs,
}

/// A file, or else standard output.
#[derive(Clone, Copy)]
pub struct Output<'a>(Option<&'a Path>);

impl OutputArgs {
    /// The file to write, unless that is standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_stdin(path) && *path != Path::new("/dev/stdout"))
    }

    /// The output for a report or a conversion, which must not replace any of `inputs`.
    pub fn apart_from(&self, inputs: &[impl AsRef<Path>]) -> Outcome<Output<'_>> {
        self.anywhere().apart_from(inputs)
    }

    /// The output of a command that has no input, or whose document may replace one. The library
    /// knows a document's inputs, and keeps what else they hold.
    pub fn anywhere(&self) -> Output<'_> {
        Output(self.path())
    }
}

impl RewriteArgs {
    /// The output for a document that is made from `source`, and may replace it.
    pub fn rewriting<'a>(&'a self, source: &'a Path) -> Outcome<Output<'a>> {
        match self.in_place {
            true if is_stdin(source) => {
                Err(Failure::usage("--in-place needs a file, not standard input"))
            }
            true => Ok(Output(Some(source))),
            false => Ok(self.to.anywhere()),
        }
    }
}

/// What tells a regular file from all others, whatever it is called. A pipe is not opened.
fn identity(path: &Path) -> Option<Handle> {
    match is_stdin(path) {
        true => Handle::stdin().ok(),
        false => path.is_file().then(|| Handle::from_path(path).ok())?,
    }
}

type Save<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

impl<'a> Output<'a> {
    /// A file whose name the command has made up.
    pub fn file(path: &'a Path) -> Self {
        Output(Some(path))
    }

    /// Refuses a file that is one of `inputs`, by any name or link, or as standard input.
    pub fn apart_from(self, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Outcome<Self> {
        let Some((path, own)) = self.0.and_then(|path| Some((path, identity(path)?))) else {
            return Ok(self);
        };
        match inputs.into_iter().find(|input| identity(input.as_ref()).as_ref() == Some(&own)) {
            None => Ok(self),
            Some(input) => Err(Failure::usage(format!(
                "writing to {} would replace the input {}; give another name after -o",
                text::name(path),
                text::name(input.as_ref())
            ))),
        }
    }

    /// Refuses a file that is the schema at `path`, or one that is looked up from there.
    pub fn apart_from_schemas(self, path: Option<&Path>) -> Outcome<Self> {
        let Some(path) = path else { return Ok(self) };
        let is_schema =
            |file: &PathBuf| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("exp"));
        // Imports are looked for in other folders too, so any file that is named as a schema counts.
        let own = self.0.and_then(|own| own.canonicalize().ok());
        let under = WalkDir::new(path).follow_links(true).into_iter().flatten();
        let others = own.into_iter().chain(under.map(walkdir::DirEntry::into_path));
        self.apart_from([path])?.apart_from(others.filter(is_schema))
    }

    /// Has `write` write the results. A file is replaced only if that succeeds.
    ///
    /// A closed pipe is no failure. It gives the default, and the command goes on to its verdict.
    pub fn write<T: Default>(self, write: impl FnOnce(&mut dyn Write) -> Outcome<T>) -> Outcome<T> {
        let buffered = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            let result = Failure::unless_closed(write(&mut out))?;
            Failure::unless_closed(out.flush().map_err(Failure::from)).map(|()| result)
        };
        let Some(path) = self.0 else { return buffered(&mut stdout()) };
        let mut outcome = Err(Failure::Reported(Status::Trouble));
        // Boxed, so that the code that packs and saves is compiled once, not for each command.
        let save: Save<'_> = Box::new(|out| {
            outcome = buffered(out);
            outcome.as_ref().map(drop).map_err(|_| io::ErrorKind::Other.into())
        });
        let saved = part21::save_with(path, save);
        match (Failure::unless_closed(saved.map_err(Failure::from)), outcome) {
            (Ok(()), outcome) => outcome,
            (Err(failure), Ok(_) | Err(Failure::Reported(Status::Trouble))) | (_, Err(failure)) => {
                Err(failure)
            }
        }
    }

    /// As [`write`](Self::write), and tells `write` whether to use colours. Those pass as they are,
    /// so it must escape any text from a file.
    pub fn write_in_colour(
        self,
        choice: ColorChoice,
        write: impl FnOnce(&mut dyn Write, bool) -> Outcome<()>,
    ) -> Outcome<()> {
        let choice = match choice {
            ColorChoice::Auto => AutoStream::choice(&io::stdout()),
            chosen => chosen,
        };
        if self.0.is_some() || choice == ColorChoice::Never {
            return self.write(|out| write(out, false));
        }
        progress::finish();
        let mut out = BufWriter::new(AutoStream::new(io::stdout().lock(), choice));
        Failure::unless_closed(write(&mut out, true).and_then(|()| Ok(out.flush()?)))
    }

    /// Writes a document that came from `source`, and prints any warning.
    pub fn document(
        self,
        document: &Document,
        form: Form,
        read: &ReadArgs,
        source: &Path,
    ) -> Outcome {
        let options = WriteOptions::new().form(form).threads(read.threads());
        progress::writing(self.0);
        let written = match self.0 {
            Some(path) => options.save(document, path),
            None => options.write(document, stdout()),
        };
        read.print_diagnostics(source, &written.map_err(|error| read.fail(source, error))?);
        Ok(Status::Done)
    }
}

/// Writes what `render` makes of each item, in order, working on many threads.
pub fn write_each<T: Sync>(
    mut items: impl Iterator<Item = T>,
    out: &mut dyn Write,
    render: impl Fn(&T, &mut String) + Sync,
) -> io::Result<()> {
    loop {
        let batch: Vec<T> = items.by_ref().take(1 << 14).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let piece = |items: &[T]| {
            let mut text = String::new();
            items.iter().for_each(|item| render(item, &mut text));
            text
        };
        let pieces: Vec<String> = match batch.len() <= 512 || part21::start_threads(0) == 1 {
            true => vec![piece(&batch)],
            false => batch.par_chunks(512).map(piece).collect(),
        };
        pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()))?;
    }
}

/// Keeps a file's control characters from steering the terminal.
struct Terminal(io::StdoutLock<'static>);

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
        let lines: Vec<String> = text.split('\n').map(text::escaped).collect();
        progress::aside(|| self.0.write_all(lines.join("\n").as_bytes())).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Standard output that is no terminal, and perhaps a pipe.
struct Redirected {
    out: io::StdoutLock<'static>,
    is_unused_pipe: bool,
}

impl Write for Redirected {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.is_unused_pipe) {
            progress::yield_to_pipe();
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn stdout() -> Box<dyn Write> {
    let out = io::stdout().lock();
    if out.is_terminal() {
        return Box::new(Terminal(out));
    }
    let is_file =
        Handle::stdout().and_then(|it| it.as_file().metadata()).is_ok_and(|it| it.is_file());
    Box::new(Redirected { out, is_unused_pipe: !is_file })
}
