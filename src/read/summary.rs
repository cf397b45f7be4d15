//! What checking a file finds.

use crate::diagnostic::{Diagnostics, Error, Result};
use crate::document::{Document, Header};
use crate::source::Encoding;
use crate::source::container::Container;

/// The header, counts and faults of a file, without its instances.
///
/// ```
/// let summary = part21::ReadOptions::new().check("#1=A(#2); #3=A(,);".as_bytes())?;
/// assert!(!summary.is_ok());
/// assert_eq!(summary.instances(), 1);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Summary {
    pub(super) header: Header,
    pub(super) fragment: bool,
    pub(super) types: Vec<(String, u64)>,
    pub(super) encoding: Encoding,
    pub(super) container: Container,
    pub(super) unread_members: Vec<String>,
    pub(super) diagnostics: Diagnostics,
}

impl Summary {
    /// The summary of a file that was refused before any statement was read.
    pub(super) fn of_error(error: Error) -> Result<Summary> {
        let diagnostics = error.into_diagnostics()?;
        Ok(Summary { diagnostics, fragment: false, ..Summary::from(&Document::default()) })
    }

    /// Whether no fault is an error.
    pub fn is_ok(&self) -> bool {
        !self.diagnostics.has_errors()
    }

    /// The errors and warnings.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The header, as far as it could be read.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Whether the file is bare instances with no header.
    pub fn is_fragment(&self) -> bool {
        self.fragment
    }

    /// How many whole instances there are.
    pub fn instances(&self) -> u64 {
        self.types.iter().map(|(_, count)| count).sum()
    }

    /// Each [type name](crate::Instance::type_name) with its number of instances, in name order.
    pub fn type_counts(&self) -> Vec<(&str, u64)> {
        self.types.iter().map(|(name, count)| (name.as_str(), *count)).collect()
    }

    /// The encoding that the file was read in.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// What the file was packed in.
    pub fn container(&self) -> Container {
        self.container
    }

    /// The names of the other exchange files in the zip archive, which were not checked.
    pub fn unread_members(&self) -> &[String] {
        &self.unread_members
    }
}

impl From<&Document> for Summary {
    fn from(document: &Document) -> Summary {
        let types = document.type_counts().into_iter();
        Summary {
            header: document.header().clone(),
            fragment: document.outline.fragment && document.is_fragment(),
            types: types.map(|(name, count)| (name.to_owned(), count)).collect(),
            encoding: document.encoding(),
            container: document.container(),
            unread_members: document.unread_members().to_vec(),
            diagnostics: document.diagnostics().clone(),
        }
    }
}
