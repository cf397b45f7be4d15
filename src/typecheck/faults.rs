//! Turning the faults that a walk meets into findings, each with its instance, attribute and place.

use foldhash::HashMap;

use super::declarations::Declarations;
use super::messages::{self, Fault};
use super::types::RecordType;
use crate::diagnostic::{Code, Finding, Findings, Severity};
use crate::document::home::span_in;
use crate::document::{Instance, List, Value};
use crate::id::Id;
use crate::syntax::cursor::Cursor;

/// A record to check.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) id: Id,
    /// A record that is yet to be stored has no row.
    pub(crate) row: Option<usize>,
    /// Just after its first bracket.
    pub(crate) inside: Cursor<'a>,
    pub(crate) expected: &'a RecordType,
}

impl<'a> Subject<'a> {
    #[inline(always)]
    pub(crate) fn of(instance: Instance<'a>, expected: &'a RecordType) -> Self {
        Subject { id: instance.id, row: Some(instance.row), inside: instance.inside(), expected }
    }
}

/// What the walk of one record found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Sound,
    Faulty,
    /// Its parameters cannot be matched to attributes: there are too few or too many, or its type
    /// is unknown.
    Unmatched,
}

/// A row with an attribute that has no value of its type, or with none if the row is unmatched.
pub(crate) type Unusable = (usize, Option<usize>);

/// Collects the faults of a run of records.
pub(super) struct Faults<'a, D> {
    declarations: &'a D,
    findings: Findings,
    /// How many of each kind there have been. Past the limit they need no message.
    counts: HashMap<(Severity, Code), usize>,
    /// How many faults the walk has met, reported or not.
    pub(super) total: u64,
    /// The record and the attribute that the walk is in.
    pub(super) subject: Option<Subject<'a>>,
    pub(super) attribute: usize,
    pub(super) verdict: Verdict,
    pub(super) unusable: Vec<Unusable>,
}

impl<'a, D: Declarations> Faults<'a, D> {
    pub(super) fn new(declarations: &'a D) -> Self {
        Faults {
            declarations,
            findings: declarations.document().findings(),
            counts: HashMap::default(),
            total: 0,
            subject: None,
            attribute: 0,
            verdict: Verdict::Sound,
            unusable: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> Findings {
        self.findings
    }

    /// Notes that the record is faulty, and gives it if its faults are to be reported.
    ///
    /// The first fault makes this count the parameters, since with one too few or too many, what
    /// the others seem to say would mislead.
    #[cold]
    pub(super) fn mark_faulty(&mut self) -> Option<Subject<'a>> {
        self.total += 1;
        let subject =
            self.subject.filter(|it| it.row.is_none_or(|at| self.declarations.reports(at)))?;
        if self.verdict == Verdict::Sound {
            self.verdict = Verdict::Faulty;
            if subject.expected.parts.is_empty() {
                self.verdict = Verdict::Unmatched;
            } else if let Some(message) = wrong_parameter_count(subject) {
                self.verdict = Verdict::Unmatched;
                let kind = (Severity::Error, Code::ParameterCount);
                self.push(kind, subject, None, || format!("{}: {message}", subject.id));
            }
            let unmatched = subject.row.filter(|_| self.verdict == Verdict::Unmatched);
            self.unusable.extend(unmatched.map(|row| (row, None)));
        }
        Some(subject)
    }

    /// Reports the fault that every instance of the record's type has.
    #[cold]
    pub(super) fn report_type(&mut self, (severity, code, message): &(Severity, Code, String)) {
        if let Some(subject) = self.mark_faulty() {
            self.push((*severity, *code), subject, None, || format!("{}: {message}", subject.id));
        }
    }

    /// Reports a fault of the value at `at`.
    #[cold]
    pub(super) fn report(&mut self, fault: Fault<'a>, at: Cursor<'a>) {
        let Some(subject) = self.mark_faulty() else { return };
        let attribute = match (self.verdict, fault) {
            (Verdict::Unmatched, Fault::Dangling) if D::OPTIONS.check_untyped_references => None,
            (Verdict::Unmatched, _) => return,
            _ => Some(self.attribute),
        };
        let (declarations, value) = (self.declarations, Value::first(at.rest()));
        if !fault.leaves_value(declarations.value_types(), value) {
            self.unusable.extend(subject.row.map(|row| (row, attribute)));
        }
        self.push(fault.grade(declarations.value_types(), value), subject, Some(at), || {
            let name = attribute.map(|it| format!(" {}", declarations.attribute_name(it)));
            let message = fault.message(declarations, value);
            format!("{}{}: {message}", subject.id, name.unwrap_or_default())
        });
    }

    fn push(
        &mut self,
        (severity, code): (Severity, Code),
        subject: Subject<'_>,
        value: Option<Cursor<'_>>,
        message: impl FnOnce() -> String,
    ) {
        let document = self.declarations.document();
        let count = self.counts.entry((severity, code)).or_default();
        let mut finding = Finding { severity, ..Finding::error(code, None, "") };
        if *count < document.limits.diagnostics.max(1) {
            let span = value.and_then(|value| span_in(document.source.text(), value));
            finding.span = span.or_else(|| document.span_of(subject.row?));
            finding.message = message().into();
        }
        *count += 1;
        self.findings.push(finding.instance(subject.id));
    }
}

/// The message for the first part that has too few or too many parameters.
fn wrong_parameter_count(Subject { mut inside, expected, .. }: Subject<'_>) -> Option<String> {
    let judge = |keyword: &[u8], parameters: Cursor<'_>, open: bool| {
        let least = expected.part(keyword)?.len() as u64;
        let most = if open { u64::MAX } else { least };
        let found = List(parameters.rest()).len() as u64;
        (found < least || found > most)
            .then(|| messages::parameter_count(keyword, (least, most), found))
    };
    if !expected.complex {
        return judge(expected.parts[0].0.as_bytes(), inside, expected.open);
    }
    std::iter::from_fn(|| inside.take_part())
        .find_map(|(keyword, parameters)| judge(keyword, parameters, false))
}
