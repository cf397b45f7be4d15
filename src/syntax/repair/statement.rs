//! The result of parsing one statement with repairs.

use crate::diagnostic::{Finding, Severity, Span};
use crate::syntax::{IdUse, Kind};

/// A statement that was parsed.
#[derive(Debug, Default)]
pub(crate) struct Statement {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    /// The number of the `#12` or `@12` that starts it.
    pub(crate) id: Option<u64>,
    pub(crate) clean: Vec<u8>,
    /// The keywords of its records, in `clean`.
    pub(crate) names: Vec<Span>,
    pub(crate) uses: Vec<IdUse>,
    pub(crate) value_uses: Vec<IdUse>,
    /// What was repaired, at most one of each code; or the fault.
    pub(crate) findings: Vec<Finding>,
    /// Whether it could only be read with loose quoting.
    pub(crate) loose: bool,
    /// Each token's span in the source and in `clean`, if the caller sets this to `Some`.
    pub(crate) tokens: Option<Vec<(Span, Span)>>,
}

impl Statement {
    pub(crate) fn has_error(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Error)
    }
}
