//! Writing a new file from the statements of others, each spelt as it was where that is safe.

use std::io::{self, Write};
use std::ops::Range;

use foldhash::HashMap;

use super::{Numbering, Statements, Text, has_losses, size};
use crate::diagnostic::Span;
use crate::graph::names::Names;
use crate::syntax::{Level, clean, is_control, raw, spell};
use crate::write::in_parallel;
use crate::{Code, Diagnostic, Document, Encoding, Header, Id, Result, vector};

/// What one document gives to the new file.
pub(in crate::graph) struct Share<'a> {
    pub(in crate::graph) document: &'a Document,
    /// Without one, ids stay.
    pub(in crate::graph) numbering: Option<Numbering<'a>>,
    /// For each row, whether it is given; without this, all are.
    pub(in crate::graph) kept: Option<Vec<bool>>,
    /// Clean text to stand for some rows.
    pub(in crate::graph) replaced: HashMap<usize, Vec<u8>>,
}

impl<'a> Share<'a> {
    pub(in crate::graph) fn whole(document: &'a Document, numbers: Option<Numbering<'a>>) -> Self {
        Share { document, numbering: numbers, kept: None, replaced: HashMap::default() }
    }

    fn keeps(&self, row: usize) -> bool {
        self.kept.as_ref().is_none_or(|kept| kept[row]) && self.document.rows[row].is_live()
    }

    fn id(&self, id: Id) -> Id {
        self.numbering.as_ref().map_or(id, |numbering| Id(numbering.get(id.0)))
    }

    /// Copies `text` from `at` up to a name's digits, and writes those anew.
    fn rename(&self, text: &[u8], at: &mut usize, digits: Span, number: u64, out: &mut Vec<u8>) {
        if let Some(numbering) = &self.numbering {
            out.extend_from_slice(&text[*at..digits.start]);
            out.extend_from_slice(itoa::Buffer::new().format(numbering.get(number)).as_bytes());
            *at = digits.end;
        }
    }

    /// Copies one statement of clean text.
    fn copy(&self, text: &[u8], out: &mut Vec<u8>) {
        let (mut names, mut at) = (Names::new(text), 0);
        names.by_ref().for_each(|name| self.rename(text, &mut at, name.digits, name.number, out));
        out.extend_from_slice(&text[at..names.end()]);
    }

    /// Copies a statement that is not clean from the source, if it conforms and means the same
    /// at every level and in every encoding.
    fn copy_source(&self, origin: Span, parser: &mut Statements<'_>, out: &mut Vec<u8>) -> bool {
        let text = self.document.source.text();
        let is_safe =
            |&byte: &u8| byte.is_ascii() && (!is_control(byte) || b"\r\n".contains(&byte));
        if !text[origin.clone()].iter().all(is_safe) || !parser.conforms(origin.start) {
            return false;
        }
        let mut at = origin.start;
        parser.names().for_each(|(digits, number)| self.rename(text, &mut at, digits, number, out));
        out.extend_from_slice(&text[at..origin.end]);
        true
    }

    /// Where the scopes that are kept open and close.
    fn scope_marks(&self, line_end: &str) -> HashMap<usize, ScopeMarks> {
        let mut marks: HashMap<usize, ScopeMarks> = HashMap::default();
        for scope in self.document.scopes().rev().filter(|scope| self.keeps(scope.owner().row)) {
            let (owner, rows) = (scope.owner(), &scope.inner.rows);
            let empty = rows.is_empty().then_some(owner.row);
            let Some(first) = rows.clone().find(|&row| self.keeps(row)).or(empty) else { continue };
            marks.entry(first).or_default().openings +=
                &format!("{}=&SCOPE{line_end}", self.id(owner.id()));
            let is_kept = |id: &&Id| self.document.row_of(**id).is_none_or(|row| self.keeps(row));
            let exports = scope.exports().iter().filter(is_kept);
            let exports: Vec<String> = exports.map(|&id| self.id(id).to_string()).collect();
            marks.entry(owner.row).or_default().closing = Some(match exports.is_empty() {
                true => "ENDSCOPE ".to_owned(),
                false => format!("ENDSCOPE /{}/ ", exports.join(",")),
            });
        }
        marks
    }
}

#[derive(Default)]
struct ScopeMarks {
    /// The lines that open the scopes whose first instance this is.
    openings: String,
    /// For an owner, what stands in the place of its `#1=`.
    closing: Option<String>,
}

/// Writes a file from start to end, in ASCII unless its level allows UTF-8.
pub(in crate::graph) struct Composer<'a> {
    shares: &'a [Share<'a>],
    scopes: Vec<HashMap<usize, ScopeMarks>>,
    text: Text,
    line_end: &'static str,
    utf8: bool,
    /// Whether there is no header.
    fragment: bool,
}

impl<'a> Composer<'a> {
    /// There must be a share. The first gives the line ends.
    pub(in crate::graph) fn new(shares: &'a [Share<'a>]) -> Self {
        let first = shares[0].document.source.text();
        let crlf = first[raw::line_end(first, 0)..].starts_with(b"\r\n");
        let line_end = if crlf { "\r\n" } else { "\n" };
        Composer {
            shares,
            scopes: shares.iter().map(|share| share.scope_marks(line_end)).collect(),
            text: Text::with_room(shares.iter().map(|share| size(share.document)).sum()),
            line_end,
            utf8: false,
            fragment: true,
        }
    }

    fn line(&mut self, text: &[u8]) {
        self.text.0.extend_from_slice(text);
        self.text.0.extend_from_slice(self.line_end.as_bytes());
    }

    /// Writes `header`, which is that of `from` or an edited copy. A fragment has none.
    pub(in crate::graph) fn header(&mut self, header: &Header, from: &Document) {
        if from.is_fragment() {
            return;
        }
        self.fragment = false;
        self.utf8 = Level::parse(&header.implementation_level()).is_edition3();
        let outline = &from.outline;
        let own = from.source.text().get(outline.start..outline.header_end).unwrap_or_default();
        let whole = own.starts_with(b"ISO-10303-21;") && !header.entities.is_empty();
        let is_repair = |found: &Diagnostic| {
            found.place().is_some_and(|place| place.offset <= outline.header_end as u64)
                && !matches!(found.code(), Code::HeaderField | Code::HeaderEntity)
        };
        let is_sound = !has_losses(from) && !from.diagnostics.iter().any(is_repair);
        if whole && is_sound && own.is_ascii() && !header.is_edited() {
            self.line(own);
        } else {
            self.line(b"ISO-10303-21;");
            self.line(b"HEADER;");
            for entity in &header.entities {
                let mut line = entity.text.clone();
                escape(&mut line, 0, self.utf8);
                self.line(&line);
            }
        }
        self.line(b"ENDSEC;");
    }

    /// Writes an ANCHOR or REFERENCE section, if it has entries: each a share and clean text.
    pub(in crate::graph) fn links<'t>(
        &mut self,
        keyword: &str,
        entries: impl Iterator<Item = (usize, &'t [u8])>,
    ) {
        let mut entries = entries.peekable();
        if entries.peek().is_none() {
            return;
        }
        self.line(format!("{keyword};").as_bytes());
        for (share, text) in entries {
            let mut line = Vec::new();
            self.shares[share].copy(text, &mut line);
            escape(&mut line, 0, self.utf8);
            self.line(&line);
        }
        self.line(b"ENDSEC;");
    }

    /// Writes a DATA section from rows of the shares. `opening` is clean text, or empty for a
    /// section with no name; `alone` says that there is no other.
    pub(in crate::graph) fn section(
        &mut self,
        opening: &[u8],
        alone: bool,
        runs: &[(usize, Range<usize>)],
    ) -> io::Result<()> {
        let mut opening = if opening.is_empty() { b"DATA;" } else { opening }.to_vec();
        let any =
            runs.iter().any(|(share, rows)| rows.clone().any(|row| self.shares[*share].keeps(row)));
        let bare = self.text.0.is_empty() && alone && any && opening == b"DATA;";
        if !bare {
            escape(&mut opening, 0, self.utf8);
            self.line(&opening);
        }
        runs.iter().try_for_each(|(share, rows)| self.rows(*share, rows))?;
        if !bare {
            self.line(b"ENDSEC;");
        }
        Ok(())
    }

    fn rows(&mut self, index: usize, rows: &Range<usize>) -> io::Result<()> {
        let (share, scopes) = (&self.shares[index], &self.scopes[index]);
        let (document, line_end, utf8) = (share.document, self.line_end, self.utf8);
        let bytes = size(document) / document.rows.len().max(1) * rows.len();
        let render = |span: Range<usize>, raw: bool, out: &mut Vec<u8>| {
            let mut parser = Statements::new(document);
            let kept = span.map(|index| rows.start + index).filter(|&row| share.keeps(row));
            for instance in kept.filter_map(|row| document.at(row)) {
                let marks = scopes.get(&instance.row);
                out.extend(marks.into_iter().flat_map(|marks| marks.openings.bytes()));
                let start = out.len();
                let side = document.rows[instance.row].side().map(|at| &document.sides.list[at]);
                let origin = side.filter(|side| !side.edited).and_then(|side| side.origin.clone());
                // The source of a scope's owner starts with `ENDSCOPE`.
                let origin = origin.filter(|origin| document.source.text()[origin.start] == b'#');
                if let Some(closing) = marks.and_then(|marks| marks.closing.as_ref()) {
                    out.extend_from_slice(closing.as_bytes());
                    let text =
                        share.replaced.get(&instance.row).map_or(instance.text, Vec::as_slice);
                    share.copy(clean::after(text, b'='), out);
                } else if let Some(text) = share.replaced.get(&instance.row) {
                    share.copy(text, out);
                } else if !origin.is_some_and(|origin| share.copy_source(origin, &mut parser, out))
                {
                    share.copy(instance.text, out);
                }
                escape(out, start, raw);
                out.extend(line_end.bytes());
            }
        };
        in_parallel(rows.len(), bytes, 0, &mut self.text, |span, out| {
            // One look at all the lines is much quicker than a look at each.
            render(span.clone(), true, out);
            if !utf8 && !vector::is_ascii(out) {
                out.clear();
                render(span, false, out);
            }
        })
    }

    /// Ends the file, and reads it.
    pub(in crate::graph) fn finish(mut self, signatures: &[String]) -> Result<Document> {
        if self.text.0.is_empty() {
            self.section(b"", false, &[])?;
        }
        if !self.fragment || !signatures.is_empty() {
            self.line(b"END-ISO-10303-21;");
        }
        for signature in signatures {
            write!(self.text, "SIGNATURE;{0}{signature}{0}ENDSEC;{0}", self.line_end)?;
        }
        let documents = self.shares.iter().map(|share| share.document);
        let deepest = documents.max_by_key(|document| document.limits.nesting);
        self.text.read(deepest.unwrap_or(self.shares[0].document), Encoding::UTF_8)
    }
}

/// Respells the strings that are not ASCII in the clean statement at `start`, unless UTF-8 is
/// allowed. Raw, they would leave a later reader to guess the encoding.
fn escape(out: &mut Vec<u8>, start: usize, utf8: bool) {
    if utf8 || out[start..].is_ascii() {
        return;
    }
    let statement = out.split_off(start);
    let mut rest = &statement[..];
    while let Some(found) = memchr::memchr2(b'\'', b'<', rest) {
        let split = if rest[found] == b'<' { clean::resource } else { clean::string };
        let (body, after) = split(&rest[found + 1..]);
        if rest[found] == b'<' || body.is_ascii() {
            out.extend_from_slice(&rest[..rest.len() - after.len()]);
        } else {
            out.extend_from_slice(&rest[..found]);
            spell::string_body(body, out);
        }
        rest = after;
    }
    out.extend_from_slice(rest);
}

impl Share<'_> {
    /// The file of this share alone, with the anchors and references whose places pass the tests.
    pub(in crate::graph) fn alone(
        self,
        keep_anchor: impl Fn(usize) -> bool,
        keep_reference: impl Fn(usize) -> bool,
        signatures: &[String],
    ) -> Result<Document> {
        let document = self.document;
        let shares = [self];
        let mut composer = Composer::new(&shares);
        composer.header(document.header(), document);
        let anchors = document.anchors().iter().enumerate().filter(|(at, _)| keep_anchor(*at));
        composer.links("ANCHOR", anchors.map(|(_, anchor)| (0, &anchor.text[..])));
        let bound = document.external_references().iter().enumerate();
        let bound = bound.filter(|(at, _)| keep_reference(*at));
        composer.links("REFERENCE", bound.map(|(_, reference)| (0, &reference.text[..])));
        let alone = document.sections().len() == 1 && signatures.is_empty();
        for (section, outline) in document.sections().zip(&document.outline.sections) {
            composer.section(&outline.opening, alone, &[(0, section.rows())])?;
        }
        let mut made = composer.finish(signatures)?;
        made.source.path.clone_from(&document.source.path);
        made.source.packing = document.source.packing.clone();
        Ok(made)
    }
}
