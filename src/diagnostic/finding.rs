//! Faults as they are found: by byte span, with lines and excerpts worked out once at the end.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Code, Diagnostic, Diagnostics, Error, Locator, Place, Severity};
use crate::id::Id;

/// A range of bytes in the text being read.
pub(crate) type Span = std::ops::Range<usize>;

/// Text from a file, made fit for a message.
pub(crate) mod quote {
    const MOST: usize = 80;

    /// At most a line's worth, with control characters made visible.
    pub(crate) fn text(bytes: impl AsRef<[u8]>) -> String {
        let bytes = bytes.as_ref();
        let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * MOST + 4)]);
        let mut chars = text.chars().map(visible);
        let mut short: String = chars.by_ref().take(MOST).collect();
        if chars.next().is_some() {
            short.push_str("...");
        }
        short
    }

    pub(crate) fn path(path: &std::path::Path) -> String {
        path.to_string_lossy().chars().map(visible).collect()
    }

    /// A stand-in for a character that would steer a terminal.
    pub(crate) fn visible(c: char) -> char {
        match c {
            '\t' => ' ',
            '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or('\u{fffd}'),
            '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
            _ => c,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) span: Option<Span>,
    pub(crate) message: Cow<'static, str>,
    pub(crate) related: Option<(&'static str, Span)>,
    pub(crate) instance: Option<Id>,
    pub(crate) rule: Option<Box<str>>,
    pub(crate) loss: bool,
}

impl Finding {
    /// Pass text from a file through [`quote::text`] before it goes into `message`.
    pub(crate) fn error(
        code: Code,
        span: impl Into<Option<Span>>,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        Finding {
            severity: Severity::Error,
            code,
            span: span.into(),
            message: message.into(),
            related: None,
            instance: None,
            rule: None,
            loss: false,
        }
    }

    pub(crate) fn warning(
        code: Code,
        span: impl Into<Option<Span>>,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        Finding { severity: Severity::Warning, ..Finding::error(code, span, message) }
    }

    pub(crate) fn instance(self, id: impl Into<Option<Id>>) -> Self {
        Finding { instance: id.into(), ..self }
    }

    pub(crate) fn rule(self, name: &str) -> Self {
        Finding { rule: Some(name.into()), ..self }
    }

    pub(crate) fn related(self, label: &'static str, span: impl Into<Option<Span>>) -> Self {
        Finding { related: span.into().map(|span| (label, span)), ..self }
    }

    /// Marks a fault that costs data if reading goes on.
    pub(crate) fn loss(self) -> Self {
        Finding { loss: true, ..self }
    }

    /// The error for a fault that ends the work at once.
    pub(crate) fn into_error(self, text: &[u8]) -> Error {
        let mut findings = Findings::new(1);
        findings.push(self);
        Error::data(findings.finish(text))
    }

    fn into_diagnostic(self, place: Option<Place>, related: Option<Place>) -> Diagnostic {
        Diagnostic {
            severity: self.severity,
            code: self.code,
            message: self.message,
            place,
            related: self.related.zip(related).map(|((label, _), place)| Box::new((label, place))),
            instance: self.instance,
            rule: self.rule,
            loss: self.loss,
        }
    }
}

/// Collects findings: the first `limit` of each code, and a count of all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    limit: usize,
    unplaced: Vec<Finding>,
    placed: Vec<Diagnostic>,
    counts: BTreeMap<(Severity, Code), u64>,
}

impl Findings {
    pub(crate) fn new(limit: usize) -> Self {
        Findings { limit: limit.max(1), ..Findings::default() }
    }

    /// Counts one more of a kind, and says whether it is to be kept.
    fn admit(&mut self, severity: Severity, code: Code) -> bool {
        let count = self.counts.entry((severity, code)).or_default();
        *count += 1;
        *count <= self.limit as u64
    }

    pub(crate) fn has(&self, severity: Severity) -> bool {
        self.counts.keys().any(|key| key.0 == severity)
    }

    pub(crate) fn count(&self, severity: Severity) -> u64 {
        self.counts.iter().filter(|(key, _)| key.0 == severity).map(|(_, count)| count).sum()
    }

    pub(crate) fn push(&mut self, finding: Finding) {
        if self.admit(finding.severity, finding.code) {
            self.unplaced.push(finding);
        }
    }

    /// Adds the first few of `count` like findings, which the caller has limited.
    pub(crate) fn push_group(&mut self, kept: Vec<Finding>, count: u64) {
        if let Some(first) = kept.first() {
            *self.counts.entry((first.severity, first.code)).or_default() += count;
        }
        self.unplaced.extend(kept);
    }

    /// Adds a finding whose place, and related place, the caller works out if it is kept.
    pub(crate) fn push_placed(
        &mut self,
        finding: Finding,
        places: impl FnOnce() -> (Option<Place>, Option<Place>),
    ) {
        if self.admit(finding.severity, finding.code) {
            let (at, also) = places();
            self.placed.push(finding.into_diagnostic(at, also));
        }
    }

    /// Takes over the findings from a later part of the same text.
    pub(crate) fn append(&mut self, later: &mut Findings) {
        for finding in later.unplaced.drain(..) {
            if let Some(count) = later.counts.get_mut(&(finding.severity, finding.code)) {
                *count -= 1;
            }
            self.push(finding);
        }
        for (key, omitted) in std::mem::take(&mut later.counts) {
            *self.counts.entry(key).or_default() += omitted;
        }
    }

    /// Gives the findings so far their lines and excerpts, in one pass over the text.
    pub(crate) fn place(&mut self, mut locator: Locator<'_>) {
        if self.unplaced.is_empty() {
            return;
        }
        let mut spans: Vec<(Span, usize)> = Vec::new();
        for (index, finding) in self.unplaced.iter().enumerate() {
            spans.extend(finding.span.clone().map(|span| (span, 2 * index)));
            spans.extend(finding.related.clone().map(|(_, span)| (span, 2 * index + 1)));
        }
        spans.sort_by_key(|(span, _)| span.start);
        let mut places = vec![None; 2 * self.unplaced.len()];
        for (span, slot) in spans {
            places[slot] = Some(locator.place(span));
        }
        let mut places = places.into_iter();
        self.placed.extend(self.unplaced.drain(..).map(|finding| {
            finding.into_diagnostic(places.next().flatten(), places.next().flatten())
        }));
    }

    pub(crate) fn finish(mut self, text: &[u8]) -> Diagnostics {
        self.place(Locator::new(text));
        let mut diagnostics = Diagnostics { kept: self.placed, counts: self.counts, path: None };
        diagnostics.sort();
        diagnostics
    }
}

impl Diagnostics {
    /// Makes each error a warning that what it is about has been left out.
    pub(crate) fn demote_to_losses(&mut self) {
        self.kept.iter_mut().for_each(|found| found.loss |= found.severity == Severity::Error);
        self.regrade(Severity::Warning);
    }

    /// Gives every fault one severity, as strict reading and recovery do.
    pub(crate) fn regrade(&mut self, severity: Severity) {
        for ((_, code), count) in std::mem::take(&mut self.counts) {
            *self.counts.entry((severity, code)).or_default() += count;
        }
        for diagnostic in &mut self.kept {
            diagnostic.severity = severity;
        }
    }
}
