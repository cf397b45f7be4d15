//! Writing the source's own bytes, with the edits patched in.

use std::io::{self, BufWriter, Write};

use super::canonical::{self, END, END_SECTION};
use super::patch::{self, Patch};
use crate::diagnostic::Span;
use crate::document::Document;
use crate::syntax::cursor::Cursor;
use crate::syntax::{ParseRules, raw, spell};

pub(super) fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let source = &document.source;
    let mut patcher = Patcher::new(document);
    patcher.header();
    patcher.instances();
    patcher.enclose_fragment();

    let mut patches = patcher.patches;
    patches.sort_by_key(|(span, _)| (span.start, !span.is_empty()));
    let mut out = BufWriter::new(out);
    let mut at = 0;
    for (span, text) in patches {
        let start = source.byte_offset(span.start).max(at);
        out.write_all(&source.bytes()[at..start])?;
        out.write_all(&source.encoding.encode_ascii(&text))?;
        at = source.byte_offset(span.end).max(start);
    }
    out.write_all(&source.bytes()[at..])?;
    out.flush()
}

/// Turns the edits of a document into patches to its source.
struct Patcher<'a> {
    document: &'a Document,
    text: &'a [u8],
    rules: ParseRules,
    /// The file's own line end.
    line_end: &'static [u8],
    patches: Vec<Patch>,
}

impl<'a> Patcher<'a> {
    fn new(document: &'a Document) -> Self {
        let text = document.source.text();
        let line_end: &[u8] = match text[raw::line_end(text, 0)..] {
            [b'\r', b'\n', ..] => b"\r\n",
            [b'\r', ..] => b"\r",
            _ => b"\n",
        };
        let rules = ParseRules { level: document.outline.level, nesting: document.limits.nesting };
        Patcher { document, text, rules, line_end, patches: Vec::new() }
    }

    /// Inserts lines, given with LF, after the statement that ends at `at` or before the one that
    /// starts there.
    fn insert(&mut self, at: usize, lines: &[u8]) {
        let lines = lines.strip_suffix(b"\n").unwrap_or(lines).split(|&byte| byte == b'\n');
        let lines = lines.collect::<Vec<_>>().join(self.line_end);
        let before = raw::starts_line(self.text, at) || at == self.document.outline.start;
        let pieces = if before { [&lines, self.line_end] } else { [self.line_end, &lines] };
        self.patches.push((at..at, pieces.concat()));
    }

    /// Removes a statement, and its line if nothing else stands on it.
    fn cut(&mut self, span: &Span) {
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
        let start = span.start - self.text[..span.start].iter().rev().take_while(is_blank).count();
        let end = span.end + self.text[span.end..].iter().take_while(is_blank).count();
        let whole =
            raw::starts_line(self.text, start) && self.text[end..].starts_with(self.line_end);
        self.patches.push((
            if whole { start..end + self.line_end.len() } else { span.clone() },
            Vec::new(),
        ));
    }

    fn replace(&mut self, origin: &Span, record: &[u8]) {
        patch::statement(self.text, origin, record, self.rules, &mut self.patches);
    }

    fn header(&mut self) {
        let outline = &self.document.outline;
        if outline.fragment {
            if !self.document.is_fragment() {
                let mut lines = Vec::new();
                canonical::header(&outline.header, &mut lines);
                if outline.sections.first().is_some_and(|first| first.opening.is_empty()) {
                    lines.extend_from_slice(b"DATA;\n");
                }
                self.insert(outline.start, &lines);
            }
            return;
        }
        outline.header.cuts.iter().for_each(|span| self.cut(span));
        // A new entity goes before the next that the source has, or after the last of them.
        let mut lines = Vec::new();
        for entity in &outline.header.entities {
            let Some(origin) = &entity.origin else {
                spell::statement(&entity.text, &mut lines);
                lines.push(b'\n');
                continue;
            };
            if !lines.is_empty() {
                self.insert(origin.start, &std::mem::take(&mut lines));
            }
            if entity.edited {
                self.replace(origin, &entity.text);
            }
        }
        if !lines.is_empty() {
            self.insert(outline.header_end, &lines);
        }
    }

    fn instances(&mut self) {
        let document = self.document;
        document.cuts.iter().for_each(|span| self.cut(span));
        for entry in document.edit_buffer.list.iter().filter(|entry| entry.edited) {
            let record = Cursor::new(&document.edit_buffer.text[entry.text.clone()])
                .after_first(b'=')
                .rest();
            entry.origin.iter().for_each(|origin| self.replace(origin, record));
        }

        // A section that lacks its `DATA;` would vanish with its last instance.
        for (section, view) in document.outline.sections.iter().zip(document.sections()) {
            let opened =
                !section.opening.is_empty() || document.outline.fragment != document.is_fragment();
            let emptied = !document.cuts.is_empty()
                && view.instances().all(|instance| instance.row >= document.read_rows);
            if !opened && section.closed && emptied {
                self.insert(section.start, b"DATA;");
            }
        }

        let Some(section) = document.outline.sections.last() else { return };
        let mut lines = Vec::new();
        for instance in (document.read_rows..document.rows.len()).filter_map(|row| document.at(row))
        {
            lines.extend_from_slice(instance.record());
            lines.push(b'\n');
        }
        if lines.is_empty() {
            return;
        }
        if section.added && !document.outline.fragment {
            lines = [b"DATA;\n", &lines[..], END_SECTION].concat();
        }
        self.insert(section.end, &lines);
    }

    /// Closes a fragment that has been given a header.
    fn enclose_fragment(&mut self) {
        let outline = &self.document.outline;
        if outline.fragment && !self.document.is_fragment() && outline.end.is_none() {
            let open = outline.sections.last().is_some_and(|last| !last.closed);
            self.insert(self.text.len(), &[if open { END_SECTION } else { b"" }, END].concat());
        }
    }
}
