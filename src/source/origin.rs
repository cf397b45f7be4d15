//! The inputs that a document was made from, remembered so that saving destroys none of them.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Bytes;
use super::packing::Packing;

/// Where a document came from. A new document has no input, and a merged one several.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub(crate) inputs: Vec<Input>,
    /// Whether the document was made from other documents, not read.
    pub(crate) derived: bool,
}

/// One file, or run of bytes, that was read.
#[derive(Clone)]
pub(crate) struct Input {
    identity: Identity,
    pub(crate) packing: Packing,
    pub(crate) format: Format,
    /// Whether it holds something that the document does not.
    pub(crate) has_more: bool,
    /// Set once saving has replaced it and kept a copy.
    pub(crate) kept: Arc<AtomicBool>,
}

#[derive(Clone)]
enum Identity {
    /// An absolute path that does not end in a link.
    Path(PathBuf),
    /// What came from a reader or from memory is recognized by its bytes, still packed.
    Content(Bytes),
}

/// What an input is, once it is unpacked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Part21,
    JsonLines,
    /// A tar archive, which reads as an exchange structure with other text around it.
    Tar,
}

impl Origin {
    /// The origin of what was read from `bytes`.
    pub(crate) fn new(bytes: Bytes, packing: Packing, format: Format, has_more: bool) -> Origin {
        let (identity, kept) = (Identity::Content(bytes), Arc::default());
        Origin { inputs: vec![Input { identity, packing, format, has_more, kept }], derived: false }
    }

    /// The origin of a document that is made from others.
    pub(crate) fn derived<'a>(from: impl IntoIterator<Item = &'a Origin>) -> Origin {
        let inputs = from.into_iter().flat_map(|origin| origin.inputs.iter().cloned());
        Origin { inputs: inputs.collect(), derived: true }
    }

    /// Notes the file that was read. A pipe has no path, and is still known by its content.
    pub(crate) fn set_path(&mut self, path: &Path) {
        // Resolving every folder would take a twentieth of the time that a small file needs.
        let path = match path.symlink_metadata().is_ok_and(|found| found.is_file()) {
            true => std::path::absolute(path).ok(),
            false => path.canonicalize().ok().filter(|path| path.is_file()),
        };
        if let ([input], Some(path)) = (&mut self.inputs[..], path) {
            input.identity = Identity::Path(path);
        }
    }

    /// Notes that the document lacks some of what its inputs hold.
    pub(crate) fn note_loss(&mut self) {
        self.inputs.iter_mut().for_each(|input| input.has_more = true);
    }

    /// The path of the first input.
    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.inputs.first()?.identity {
            Identity::Path(path) => Some(path),
            Identity::Content(_) => None,
        }
    }

    /// How the first input was packed.
    pub(crate) fn packing(&self) -> &Packing {
        self.inputs.first().map_or(&Packing::Plain, |input| &input.packing)
    }

    /// The input that the file at `path` is, under whatever name.
    pub(crate) fn input_at(&self, path: &Path) -> Option<&Input> {
        let size = path.metadata().ok().filter(|found| found.is_file())?.len();
        self.inputs.iter().find(|input| match &input.identity {
            Identity::Path(known) => same_file::is_same_file(known, path).unwrap_or(false),
            Identity::Content(bytes) => holds(path, size, (**bytes).as_ref()),
        })
    }
}

/// Whether the file at `path`, which has `size` bytes, has exactly these.
fn holds(path: &Path, size: u64, bytes: &[u8]) -> bool {
    const STEP: usize = 64 << 10;
    size == bytes.len() as u64
        && File::open(path).is_ok_and(|mut file| {
            let mut buffer = vec![0; STEP];
            bytes.chunks(STEP).all(|expected| {
                let found = &mut buffer[..expected.len()];
                file.read_exact(found).is_ok() && found == expected
            })
        })
}
