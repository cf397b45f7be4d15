//! Where results go.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use part21::{Document, Form, WriteOptions};

use super::{Failure, Outcome, ReadArgs, Status, is_stdin, text};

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

/// Keeps a file's control characters from steering the terminal.
struct Terminal(io::StdoutLock<'static>);

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
        let lines: Vec<String> = text.split('\n').map(text::safe).collect();
        self.0.write_all(lines.join("\n").as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn stdout() -> Box<dyn Write> {
    let out = io::stdout().lock();
    if out.is_terminal() { Box::new(Terminal(out)) } else { Box::new(out) }
}

impl OutputArgs {
    /// The file to write, unless that is standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_stdin(path))
    }

    /// Has `write` write the results. A file is replaced only if that succeeds.
    pub fn write<T>(&self, write: impl FnOnce(&mut dyn Write) -> Outcome<T>) -> Outcome<T> {
        let buffered = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            let result = write(&mut out)?;
            out.flush()?;
            Ok(result)
        };
        let Some(path) = self.path() else { return buffered(&mut stdout()) };
        let mut outcome = Err(Failure::Quiet(Status::Trouble));
        let saved = part21::save_with(path, |out| {
            outcome = buffered(out);
            outcome.as_ref().map(drop).map_err(|_| io::ErrorKind::Other.into())
        });
        match (saved, outcome) {
            (Ok(()), outcome) => outcome,
            (Err(error), Ok(_) | Err(Failure::Quiet(Status::Trouble))) => Err(error.into()),
            (Err(_), Err(failure)) => Err(failure),
        }
    }

    /// Writes a document that came from `source`, and prints any warning.
    pub fn document(
        &self,
        document: &Document,
        form: Form,
        read: &ReadArgs,
        source: &Path,
    ) -> Outcome {
        save(self.path(), document, form, read, source)
    }
}

fn save(
    path: Option<&Path>,
    document: &Document,
    form: Form,
    read: &ReadArgs,
    source: &Path,
) -> Outcome {
    let options = WriteOptions::new().form(form).threads(read.threads());
    let warnings = match path {
        Some(path) => options.save(document, path)?,
        None => options.write(document, stdout())?,
    };
    read.tell(source, &warnings);
    Ok(Status::Done)
}

impl RewriteArgs {
    /// Refuses a call that cannot work, before anything is read.
    pub fn check(&self, source: &Path) -> Outcome<()> {
        match self.in_place && is_stdin(source) {
            true => Err(Failure::usage("--in-place needs a file, not standard input")),
            false => Ok(()),
        }
    }

    /// Writes a document that came from `source`, and prints any warning.
    pub fn document(
        &self,
        document: &Document,
        form: Form,
        read: &ReadArgs,
        source: &Path,
    ) -> Outcome {
        save(
            if self.in_place { Some(source) } else { self.to.path() },
            document,
            form,
            read,
            source,
        )
    }
}
