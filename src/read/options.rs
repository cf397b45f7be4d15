//! The ways to read.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use super::in_memory;
use crate::diagnostic::{Diagnostics, Error, Findings, Limits, Result, Severity};
use crate::document::Document;
use crate::platform::vector::Acceleration;
use crate::source::text::Text;
use crate::source::{Encoding, file};

/// What becomes of a file that departs from the standard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// What has one evident meaning is read with a warning. Anything else is an error.
    #[default]
    Tolerant,
    /// Every departure is an error.
    Strict,
    /// Every whole instance is kept. Each loss is a warning for which
    /// [`is_loss`](crate::Diagnostic::is_loss) holds.
    Recover,
}

/// How to read.
///
/// ```
/// use part21::{Mode, ReadOptions};
///
/// let damaged = "#1=A(1,,2); #2=B('whole');";
/// assert!(ReadOptions::new().read_bytes(damaged).is_err());
///
/// let document = ReadOptions::new().mode(Mode::Recover).read_bytes(damaged)?;
/// assert_eq!(document.len(), 1);
/// assert!(document.diagnostics().iter().any(|found| found.is_loss()));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub(crate) mode: Mode,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) threads: usize,
    pub(crate) chunk_size: usize,
    pub(crate) limits: Limits,
    pub(crate) acceleration: Acceleration,
}

impl Default for ReadOptions {
    fn default() -> Self {
        ReadOptions {
            mode: Mode::default(),
            encoding: None,
            threads: 0,
            chunk_size: 256 << 10,
            limits: Limits::default(),
            acceleration: Acceleration::Auto,
        }
    }
}

impl ReadOptions {
    /// The defaults: tolerant, the encoding detected, on all of rayon's threads.
    pub fn new() -> Self {
        ReadOptions::default()
    }

    /// Tolerant, strict or recovering.
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        ReadOptions { mode, ..self }
    }

    /// The encoding of a file that has no byte order mark, in place of a guess.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        ReadOptions { encoding: Some(encoding), ..self }
    }

    /// The most threads to use, the caller's among them; 0 for as many as the current rayon pool
    /// has. It never changes the result.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        ReadOptions { threads, ..self }
    }

    /// About how many bytes a thread takes at a time. With 24,000 or fewer, even a short text is
    /// shared among threads. It never changes the result.
    #[must_use]
    pub fn chunk_size(self, bytes: usize) -> Self {
        ReadOptions { chunk_size: bytes.clamp(1, 1 << 30), ..self }
    }

    /// Which instructions to use, in reading and in writing the document. It never changes the result.
    #[must_use]
    pub fn acceleration(self, acceleration: Acceleration) -> Self {
        ReadOptions { acceleration, ..self }
    }

    /// The bounds on nesting, unpacking and diagnostics.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        ReadOptions { limits, ..self }
    }

    /// Reads a file. gzip and zip are unpacked.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document> {
        let path = path.as_ref();
        let mut document = accepted(self.load(path)?)?;
        document.source.origin.set_path(path);
        Ok(document)
    }

    /// Reads bytes, which the document then owns: a `Vec<u8>`, a `&'static str`, an `Arc<[u8]>`,
    /// or a file that the caller has mapped. For a borrowed slice, use [`read`](Self::read).
    pub fn read_bytes(&self, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Document> {
        accepted(in_memory::read(file::Loaded::new(bytes), self)?)
    }

    /// Reads all of `reader`.
    pub fn read(&self, mut reader: impl Read) -> Result<Document> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        self.read_bytes(bytes)
    }

    /// Reads text that is no exchange file, such as [template calls](crate::state::Model::apply),
    /// and decodes it as one. The text has no byte order mark, and LF for every line end.
    ///
    /// A guess at the code page is a warning, or in [`Mode::Strict`] an error.
    ///
    /// ```
    /// let (text, warnings) = part21::ReadOptions::new().read_text(&b"Gr\xF6\xDFe\r\n"[..])?;
    /// assert_eq!((text.as_str(), warnings.iter().count()), ("Größe\n", 1));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn read_text(&self, mut reader: impl Read) -> Result<(String, Diagnostics)> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        let mut text = Text::decode(&bytes, self.encoding)?.in_any_encoding();
        let mut findings = Findings::new(self.limits.diagnostics);
        text.warnings.drain(..).for_each(|warning| findings.push(warning));
        let mut diagnostics = findings.finish(&text.utf8);
        self.grade(&mut diagnostics, true);
        match diagnostics.has_errors() {
            true => Err(Error::data(diagnostics)),
            false => Ok((text.to_plain_string(), diagnostics)),
        }
    }

    /// A file's document, even if it has errors.
    pub(super) fn load(&self, path: &Path) -> Result<Document> {
        let loaded = file::read(path, self.threads).map_err(|error| Error::from(error).at(path))?;
        let mut document = in_memory::read(loaded, self).map_err(|error| error.at(path))?;
        document.path = Some(path.into());
        document.diagnostics.set_path(document.path.clone());
        Ok(document)
    }

    /// Applies the mode. A file that is not Part 21 at all is past recovery.
    pub(crate) fn grade(&self, diagnostics: &mut Diagnostics, recoverable: bool) {
        match self.mode {
            Mode::Strict => diagnostics.regrade(Severity::Error),
            Mode::Recover if recoverable => diagnostics.regrade(Severity::Warning),
            Mode::Recover | Mode::Tolerant => {}
        }
    }
}

fn accepted(document: Document) -> Result<Document> {
    match document.diagnostics.has_errors() {
        true => Err(Error::data(document.diagnostics)),
        false => Ok(document),
    }
}

impl Document {
    /// Reads a file, with the default [`ReadOptions`].
    pub fn open(path: impl AsRef<Path>) -> Result<Document> {
        ReadOptions::new().open(path)
    }

    /// Reads bytes that it then owns, with the default [`ReadOptions`].
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Document> {
        ReadOptions::new().read_bytes(bytes)
    }

    /// Reads all of `reader`, with the default [`ReadOptions`].
    pub fn from_reader(reader: impl Read) -> Result<Document> {
        ReadOptions::new().read(reader)
    }
}

impl FromStr for Document {
    type Err = Error;

    fn from_str(text: &str) -> Result<Document> {
        Document::from_bytes(text.to_owned())
    }
}
