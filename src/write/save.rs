//! Saving a document: which container it gets, and what must not be destroyed.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::Ordering;

use super::file::{self, Old};
use super::{Form, WriteOptions, pack};
use crate::diagnostic::{Code, Diagnostics, Error, Finding, Result, quote};
use crate::document::Document;
use crate::source::container::{Container, extension, is_tar};
use crate::source::origin::{Format, Input};
use crate::source::packing::Packing;

impl WriteOptions {
    /// Writes beside `path`, then renames over it, so that a failure or an interrupt leaves the old
    /// file whole. Its owner, group and permissions are kept. A device, a pipe or a name such as
    /// `/dev/stdout` is written to, not replaced.
    ///
    /// Unless a [container](Self::container) is set, a file that the document was made from keeps
    /// its own, and any other gets what [its name asks for](Container::for_path).
    ///
    /// If `path` is such an input and holds more than the document does, as after
    /// [recovery](crate::Mode::Recover), it is kept as `NAME.orig` and a warning says so. It is an
    /// error to replace a tar archive, or Part 21 with JSON Lines, or the reverse.
    pub fn save(&self, document: &Document, path: impl AsRef<Path>) -> Result<Diagnostics> {
        let path = path.as_ref();
        let input = document.source.origin.input_at(path);
        input.map(|input| self.refuse_other_format(input, path)).transpose()?;
        self.refuse_edited_tar(document)?;

        let packing = input.map_or_else(|| packing(document), |input| &input.packing);
        let zip_as_stpz = packing.container() == Container::Zip
            && extension(path) == "stpz"
            && self.form != Form::JsonLines;
        let usual = match input.is_some() || zip_as_stpz {
            true => packing.container(),
            false => Container::for_path(path),
        };
        let container = self.container.unwrap_or(usual);
        let drops_members = container != Container::Zip
            && matches!(packing, Packing::Zip(archive) if archive.entries().nth(1).is_some());
        let old = match input {
            None => Old::Unrelated,
            Some(input) if input.kept.load(Ordering::Relaxed) => Old::Source,
            Some(input) if input.has_more || drops_members => Old::Irreplaceable,
            Some(_) => Old::Source,
        };

        let mut findings = self.warnings(document)?;
        let warnings =
            file::write(path, old, |out| self.pack(document, out, container, packing, Some(path)));
        warnings.map_err(|error| Error::from(error).at(path))?.into_iter().for_each(|warning| {
            findings.push(warning);
        });
        if let (Some(input), Old::Irreplaceable) = (input, old) {
            input.kept.store(true, Ordering::Relaxed);
        }
        Ok(document.locate(findings))
    }

    /// Writes the document in a container. `packing` is how the data came, and `path` where it goes.
    pub(super) fn pack(
        &self,
        document: &Document,
        out: &mut dyn Write,
        container: Container,
        packing: &Packing,
        path: Option<&Path>,
    ) -> io::Result<()> {
        match self.untouched_archive(document, container) {
            Some(archive) => out.write_all(archive),
            None => pack::write(out, container, packing, path, |out| self.text(document, out)),
        }
    }

    /// The archive that was read, if packing the document again would only change its compression.
    fn untouched_archive<'d>(
        &self,
        document: &'d Document,
        container: Container,
    ) -> Option<&'d [u8]> {
        let origin = &document.source.origin;
        let [input] = &origin.inputs[..] else { return None };
        let is_whole = input.format == Format::Part21 && !input.has_more && !origin.derived;
        let is_same = self.form == Form::AsRead && input.packing.container() == container;
        input.packing.bytes().filter(|_| is_whole && is_same && !document.is_edited())
    }

    fn refuse_other_format(&self, input: &Input, path: &Path) -> Result<()> {
        let path = quote::path(path);
        match (input.format, self.form == Form::JsonLines) {
            (Format::Part21, false) | (Format::JsonLines, true) => Ok(()),
            (Format::Tar, false) => Err(tar_error(&path)),
            _ => Err(Error::usage(format!(
                "{path} holds the input, which a conversion must not replace; write to another file"
            ))),
        }
    }

    /// Written as read, a changed file would be in a tar archive whose sizes no longer fit.
    pub(super) fn refuse_edited_tar(&self, document: &Document) -> Result<()> {
        let source = &document.source;
        let is_changed = || source.origin.derived || document.is_edited();
        match self.form == Form::AsRead && is_tar(source.bytes()) && is_changed() {
            true => Err(tar_error("the input")),
            false => Ok(()),
        }
    }
}

fn tar_error(name: &str) -> Error {
    let message = format!("{name} is a tar archive, which cannot be rewritten; unpack it first");
    Finding::error(Code::BadArchive, None, message).into_error(&[])
}

/// What a new file takes over: the first zip archive among the inputs, with its other members.
pub(super) fn packing(document: &Document) -> &Packing {
    let mut packings = document.source.origin.inputs.iter().map(|input| &input.packing);
    packings.find(|packing| packing.container() == Container::Zip).unwrap_or(&Packing::Plain)
}

impl Document {
    /// Saves the document [as read](Form::AsRead), in the manner of [`WriteOptions::save`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Diagnostics> {
        WriteOptions::new().save(self, path)
    }
}

/// Saves what `write` writes, as [`WriteOptions::save`] saves a document: packed if the name asks
/// for it, and with the old file left whole on any failure. It suits a [`Writer`](crate::Writer).
///
/// It knows of no input, so it replaces whatever is at `path`.
pub fn save_with(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    let saved = file::write(path, Old::Unrelated, |out| {
        pack::write(out, Container::for_path(path), &Packing::Plain, Some(path), write)
    });
    saved.map(drop).map_err(|error| Error::from(error).at(path))
}
