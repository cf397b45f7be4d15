//! Errors and warnings as data.

mod code;
mod error;
mod finding;
mod limits;
mod nearest;
mod place;
mod render;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use code::Code;
pub use error::{Error, ErrorKind, Result};
pub(crate) use finding::{Finding, Findings, Span, quote};
pub(crate) use limits::DEFAULT_NESTING;
pub use limits::Limits;
pub(crate) use nearest::nearest;
pub use place::Place;
pub(crate) use place::{LineIndex, Locator};
pub use render::Rendered;

use crate::id::Id;

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The data cannot be trusted.
    Error,
    /// The data is usable, but departs from a rule.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// One fault in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) message: std::borrow::Cow<'static, str>,
    pub(crate) place: Option<Place>,
    pub(crate) related: Option<Box<(&'static str, Place)>>,
    pub(crate) instance: Option<Id>,
    pub(crate) rule: Option<Box<str>>,
    pub(crate) loss: bool,
}

impl Diagnostic {
    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The kind of fault.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The cause, in words. It holds no control character, and its wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the fault is, if it is anywhere in the file.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// A second place with its label, such as where an unclosed bracket opened.
    pub fn related(&self) -> Option<(&str, &Place)> {
        self.related.as_deref().map(|(label, place)| (*label, place))
    }

    /// The instance that is to blame.
    pub fn instance(&self) -> Option<Id> {
        self.instance
    }

    /// The EXPRESS rule that is violated, such as `IfcAddress.WR1`.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// Whether data was left out here, as when reading went on past a bad record.
    pub fn is_loss(&self) -> bool {
        self.loss
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        write!(f, "{} [{}]", self.message, self.code)?;
        match self.related() {
            Some((label, place)) => write!(f, " ({label}: {place})"),
            None => Ok(()),
        }
    }
}

/// The faults found in one file, in file order.
///
/// Only the first few of each [`Code`], and of each violated rule, are kept (see
/// [`Limits`](crate::Limits)); all are counted.
///
/// It displays as `p21` prints it, each fault over an excerpt of the file.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    counts: BTreeMap<(Severity, Code), u64>,
    path: Option<Arc<Path>>,
}

/// The same faults are equal, whatever their file is called.
impl PartialEq for Diagnostics {
    fn eq(&self, other: &Self) -> bool {
        self.kept == other.kept && self.counts == other.counts
    }
}

impl Eq for Diagnostics {}

impl Diagnostics {
    pub(crate) const NONE: &'static Diagnostics =
        &Diagnostics { kept: Vec::new(), counts: BTreeMap::new(), path: None };

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn set_path(&mut self, path: Option<Arc<Path>>) {
        self.path = path;
    }

    /// The diagnostics that were kept.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    /// How many were kept, and so how many [`iter`](Self::iter) gives. [`count`](Self::count)
    /// includes the others.
    pub fn len(&self) -> usize {
        self.kept.len()
    }

    /// Whether nothing was found.
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// Whether any fault is an error.
    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// How many faults of this severity were found, kept or not.
    pub fn count(&self, severity: Severity) -> u64 {
        self.counts().filter(|entry| entry.0 == severity).map(|entry| entry.2).sum()
    }

    /// How many faults of each kind were found, kept or not. Errors come first.
    pub fn counts(&self) -> impl Iterator<Item = (Severity, Code, u64)> + '_ {
        self.counts.iter().map(|(&(severity, code), &count)| (severity, code, count))
    }

    /// Adds what another check found in the same file. Where both report the same code for one
    /// instance, only the graver report stays, or else this one's.
    pub fn merge(&mut self, mut other: Diagnostics) {
        other.yield_to(self);
        self.yield_to(&other);
        for (key, count) in other.counts {
            *self.counts.entry(key).or_default() += count;
        }
        self.kept.extend(other.kept);
        self.path = self.path.take().or(other.path);
        self.sort();
    }

    /// Drops what `other` also says of an instance, at least as gravely.
    fn yield_to(&mut self, other: &Diagnostics) {
        let said: foldhash::HashSet<_> = other
            .iter()
            .filter_map(|found| Some((found.severity, found.code, found.instance?)))
            .collect();
        let is_said = |found: &mut Diagnostic| {
            let says = |severity| {
                found.instance.is_some_and(|id| said.contains(&(severity, found.code, id)))
            };
            says(Severity::Error) || says(found.severity)
        };
        let mut dropped = BTreeMap::new();
        for found in self.kept.extract_if(.., is_said) {
            *dropped.entry((found.severity, found.code)).or_default() += 1;
        }
        for ((severity, code), mut count) in dropped {
            // If all that were kept are said twice, so are those that were only counted.
            if !self.iter().any(|found| (found.severity, found.code) == (severity, code)) {
                let graver = other.counts().filter(|entry| entry.0 <= severity && entry.1 == code);
                count = graver.map(|entry| entry.2).sum::<u64>().max(count);
            }
            self.counts.entry((severity, code)).and_modify(|all| *all = all.saturating_sub(count));
        }
        self.counts.retain(|_, count| *count > 0);
    }

    fn sort(&mut self) {
        self.kept.sort_by_key(|diagnostic| {
            let offset = diagnostic.place.as_ref().map_or(u64::MAX, |place| place.offset);
            (offset, diagnostic.code)
        });
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
