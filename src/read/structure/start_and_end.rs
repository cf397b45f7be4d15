//! The start and the end of a file.

use super::{State, Step, Structure};
use crate::diagnostic::{Code, Finding};
use crate::read::batch::Batch;
use crate::read::outer_text::{self, Opening, Signature};
use crate::syntax::repair::Input;
use crate::syntax::{Level, raw};

impl Structure {
    pub(super) fn preamble(
        &mut self,
        input: Input<'_>,
        start: usize,
        batch: &mut Batch,
    ) -> Option<usize> {
        match outer_text::opening(input, start, self.padded) {
            Opening::Short => None,
            Opening::At(first, finding) => {
                self.bare_start = finding.is_none() && raw::starts_instance(input.text, first);
                finding.into_iter().for_each(|finding| batch.findings.push(finding));
                self.state = State::First;
                self.outline.start = first;
                Some(first)
            }
            Opening::Foreign(finding) => {
                batch.findings.push(finding);
                (self.state, self.foreign) = (State::Done, true);
                Some(start)
            }
        }
    }

    pub(super) fn ended(
        &mut self,
        input: Input<'_>,
        start: usize,
        batch: &mut Batch,
    ) -> Option<usize> {
        let text = input.text;
        if raw::word(text, start, "TRACE:").is_some() {
            let end = raw::find_word(text, start, "ENDSEC;").map(|(_, end)| end);
            if end.is_none() && !input.last {
                return None;
            }
            if let Some(end) =
                end.filter(|&end| outer_text::after_end(&text[..end], start).is_none())
            {
                let message =
                    "this `TRACE:` block is a signing tool's note, not model data, and is ignored";
                batch.findings.push(Finding::warning(Code::OuterText, start..start + 1, message));
                return Some(end);
            }
        }
        match outer_text::signature(input, start) {
            Signature::Short => return None,
            Signature::Found { content, end, finding } => {
                finding.into_iter().for_each(|finding| batch.findings.push(finding));
                self.needs(
                    "a signature",
                    Level::Class1,
                    &mut Step { text, span: start..end, batch },
                );
                self.outline.signatures.push(content);
                return Some(end);
            }
            Signature::Damaged(finding) => batch.findings.push(finding),
            Signature::None if !input.last && raw::word(text, start, "/*").is_some() => {
                return None;
            }
            Signature::None => {
                let near = &text[..text.len().min(start + 200)];
                let fault = outer_text::after_end(near, start).and_then(|fault| fault.span);
                if fault.is_none_or(|span| span.start > start) {
                    let message = "the text after the end of the exchange structure is ignored";
                    batch.findings.push(Finding::warning(
                        Code::OuterText,
                        start..raw::line_end(near, start),
                        message,
                    ));
                }
            }
        }
        self.state = State::Trailer;
        Some(start)
    }

    /// Looks through the text after the end. It waits for all of it: there is seldom much.
    pub(super) fn trailer(
        &mut self,
        input: Input<'_>,
        start: usize,
        batch: &mut Batch,
    ) -> Option<usize> {
        let fault = outer_text::after_end(input.text, start);
        let reach = fault
            .as_ref()
            .and_then(|fault| fault.span.as_ref())
            .map_or(input.text.len(), |span| span.end);
        if input.is_short(reach) {
            return None;
        }
        fault.into_iter().for_each(|fault| batch.findings.push(fault));
        self.state = State::Done;
        Some(start)
    }

    pub(super) fn finish(&mut self, text: &[u8], batch: &mut Batch) {
        let end = text.trim_ascii_end().len();
        let mut step = Step { text, span: end..end, batch };
        let sections = &self.outline.sections;
        let bare =
            self.outline.fragment && sections.last().is_none_or(|last| last.opening.is_empty());
        let only_section = matches!(&sections[..], [only] if only.params().is_none());
        match self.state {
            State::Preamble => {
                self.foreign = true;
                let (span, message) = match self.padded {
                    true => (
                        None,
                        "the file holds only zero bytes (NUL): space was reserved, but nothing was written",
                    ),
                    false => (Some(0..0), "the file is empty, or holds only blanks and comments"),
                };
                step.batch.findings.push(Finding::error(Code::NotPart21, span, message));
            }
            _ if self.cut_short => self.close_scopes(&mut step),
            State::Ended | State::Trailer => {}
            State::First => self.outline.fragment = true,
            State::Data if bare => self.close_scopes(&mut step),
            State::Between if self.outline.fragment => {}
            State::Between if only_section => {
                step.warn(Code::SectionOrder, "`END-ISO-10303-21;` is missing")
            }
            _ => {
                let message = "the file ends before `END-ISO-10303-21;`: it was cut short, as by a broken download";
                step.lose(Code::Truncated, None, message);
                self.close_scopes(&mut step);
            }
        }
        self.state = State::Done;
    }
}
