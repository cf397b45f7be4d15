//! Writing a document as bytes, and saving it safely.

mod as_read;
mod canonical;
mod file;
mod pack;
mod patch;
pub(crate) mod respell;
mod save;
pub(crate) mod sheet;
mod stream;
#[cfg(unix)]
mod unix;
mod zip;

use std::io::{self, Write};

pub use save::save_with;
pub use stream::Writer;

use crate::diagnostic::{Code, Diagnostics, Finding, Findings, Result};
use crate::document::Document;
use crate::json;
use crate::source::container::Container;
use crate::syntax::is_control;

/// The form in which a document is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// The file's own bytes, in its own encoding, changed only where there are edits.
    #[default]
    AsRead,
    /// One text for equal data, whatever the input's layout, order and encoding. It mends
    /// spelling and drops comments, and never changes a value.
    Canonical,
    /// One JSON object a line, with every value and section.
    JsonLines,
}

/// How to write.
///
/// ```
/// use part21::{Document, Form, WriteOptions};
///
/// let document: Document = "#2 = b(1.50E1);  #1 = A(#2); /* done */".parse()?;
/// let mut out = Vec::new();
/// WriteOptions::new().form(Form::Canonical).write(&document, &mut out)?;
/// assert_eq!(out, b"#1=A(#2);\n#2=B(15.);\n");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct WriteOptions {
    form: Form,
    container: Option<Container>,
    threads: usize,
}

impl WriteOptions {
    /// The defaults: as read, on all of rayon's threads.
    pub fn new() -> Self {
        WriteOptions::default()
    }

    /// As read, canonical or JSON Lines.
    #[must_use]
    pub fn form(self, form: Form) -> Self {
        WriteOptions { form, ..self }
    }

    /// Packs the output. A zip archive gets the other members of the one that was read.
    #[must_use]
    pub fn container(self, container: Container) -> Self {
        WriteOptions { container: Some(container), ..self }
    }

    /// The most threads to use, the caller's among them; 0 for as many as the current rayon pool
    /// has. It never changes the output.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        WriteOptions { threads, ..self }
    }

    /// Writes to `out`, unpacked unless a [container](Self::container) is set.
    ///
    /// Gives warnings, such as that a signature no longer matches.
    pub fn write(&self, document: &Document, mut out: impl Write) -> Result<Diagnostics> {
        self.refuse_edited_tar(document)?;
        let (container, packing) = (self.container.unwrap_or_default(), save::packing(document));
        self.pack(document, &mut out, container, packing, None)?;
        out.flush()?;
        Ok(document.locate(self.warnings(document)?))
    }

    fn text(&self, document: &Document, out: &mut dyn Write) -> io::Result<()> {
        match self.form {
            Form::AsRead if !document.source.text().is_empty() => as_read::write(document, out),
            Form::AsRead | Form::Canonical => canonical::write(document, self.threads, out),
            Form::JsonLines => json::write(document, self.threads, out),
        }
    }

    fn warnings(&self, document: &Document) -> Result<Findings> {
        let mut findings = document.findings();
        let outline = &document.outline;
        let edited = document.is_edited();
        if !outline.signatures.is_empty()
            && (self.form == Form::Canonical || (edited && self.form == Form::AsRead))
        {
            // Only the alphabet is signed, and nothing after the last signature's opening.
            let signed = |bytes: &[u8]| {
                let mut signed: Vec<u8> =
                    bytes.iter().copied().filter(|&byte| !is_control(byte)).collect();
                signed
                    .truncate(memchr::memmem::rfind(&signed, b"SIGNATURE").unwrap_or(signed.len()));
                signed
            };
            let mut written = Vec::new();
            self.text(document, &mut written)?;
            if signed(&written) != signed(document.source.bytes()) {
                let message = "the signature is kept, but no longer matches: the bytes that it signs have changed";
                findings.push(Finding::warning(Code::SignatureBroken, None, message));
            }
        }
        Ok(findings)
    }
}

impl Document {
    /// Writes the document [as read](Form::AsRead): byte for byte, but for the edits.
    pub fn write(&self, out: impl Write) -> Result<Diagnostics> {
        WriteOptions::new().write(self, out)
    }

    /// The [canonical](Form::Canonical) form, as a string.
    pub fn to_canonical(&self) -> String {
        // A vector takes every write.
        crate::document::value::spelt(|out| _ = canonical::write(self, 0, out))
    }

    /// Whether writing as read gives the canonical form.
    pub fn is_canonical(&self) -> bool {
        /// Takes only what it expects.
        struct Expect<'a>(&'a [u8]);

        impl Write for Expect<'_> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0 = self.0.strip_prefix(bytes).ok_or(io::ErrorKind::InvalidData)?;
                Ok(bytes.len())
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }

        let mut edited = Vec::new();
        let mut expect = Expect(self.source.bytes());
        if self.is_edited() {
            _ = WriteOptions::new().text(self, &mut edited);
            expect = Expect(&edited);
        }
        canonical::write(self, 0, &mut expect).is_ok() && expect.0.is_empty()
    }
}
