//! Writing a new file from the statements of others, each spelt as it was where that is safe.

use std::io::{self, Write};
use std::ops::Range;

use foldhash::HashMap;

use super::names::each_name;
use super::numbering::Numbering;
use super::reparse::Reparser;
use super::rewrite::{NewText, has_losses, inherit_file, size};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::document::{Document, Header};
use crate::id::Id;
use crate::platform::pipeline::write_in_order;
use crate::platform::vector;
use crate::source::Encoding;
use crate::syntax::cursor::Cursor;
use crate::syntax::{Level, is_control, raw, spell};
use crate::write::respell;

/// A document that goes into the new file.
pub(super) struct Input<'a> {
    pub(super) document: &'a Document,
    /// Its new ids. Without them, the ids stay.
    pub(super) numbering: Option<Numbering<'a>>,
    /// The part of it that is wanted. Without this, all is.
    pub(super) kept: Option<Kept>,
    /// For some ids that are left out, the id in the new file that stands in for each.
    pub(super) stand_ins: HashMap<u64, u64>,
    /// Whether it gets the canonical spelling, and not its own.
    pub(super) respell: bool,
}

/// The places of the rows, anchors and REFERENCE entries that are kept, each in ascending order.
#[derive(Default)]
pub(super) struct Kept {
    pub(super) rows: Vec<u32>,
    pub(super) anchors: Vec<usize>,
    pub(super) references: Vec<usize>,
    /// Clean text to write in place of some rows.
    pub(super) shortened: HashMap<usize, Vec<u8>>,
}

impl Kept {
    /// All of a document but the rows that are `left_out`.
    pub(super) fn without(document: &Document, left_out: impl Fn(usize) -> bool) -> Kept {
        let rows = document.instances().filter(|found| !left_out(found.row));
        Kept {
            rows: rows.map(|found| found.row as u32).collect(),
            anchors: (0..document.anchors().len()).collect(),
            references: (0..document.external_references().len()).collect(),
            shortened: HashMap::default(),
        }
    }
}

/// A DATA section of the new file.
pub(super) struct Section {
    /// Its `DATA` statement as clean text, or nothing for a plain `DATA;`.
    pub(super) opening: Vec<u8>,
    /// Each run is the index of an input, and rows of that input.
    pub(super) runs: Vec<(usize, Range<usize>)>,
}

/// Writes a file and reads it back. `header` is that of `header_source`, or an edited copy of it.
/// There must be at least one input, and the first decides the line ends.
pub(super) fn compose(
    inputs: &[Input<'_>],
    (header, header_source): (&Header, &Document),
    sections: &[Section],
    signatures: &[String],
) -> Result<Document> {
    let mut composer = Composer::new(inputs);
    // A fragment may have been given a header.
    let is_fragment = header_source.is_fragment() && header.entities.is_empty();
    if !is_fragment {
        composer.header(header, header_source);
    }
    composer.entries("ANCHOR;", Input::anchors);
    composer.entries("REFERENCE;", Input::references);
    for section in sections {
        composer.section(section, sections.len() == 1 && signatures.is_empty())?;
    }
    if composer.text.0.is_empty() {
        composer.line(b"DATA;");
        composer.line(b"ENDSEC;");
    }
    if !is_fragment || !signatures.is_empty() {
        composer.line(b"END-ISO-10303-21;");
    }
    for signature in signatures {
        write!(composer.text, "SIGNATURE;{0}{signature}{0}ENDSEC;{0}", composer.line_end)?;
    }
    let documents = inputs.iter().map(|input| input.document);
    let deepest = documents.max_by_key(|document| document.limits.nesting);
    composer.text.read(deepest.unwrap_or(header_source), Encoding::UTF_8)
}

impl<'a> Input<'a> {
    /// All of a document, as it is.
    pub(super) fn whole(document: &'a Document) -> Self {
        Input {
            document,
            numbering: None,
            kept: None,
            stand_ins: HashMap::default(),
            respell: false,
        }
    }

    /// The new file of this input alone, with its own header and sections.
    pub(super) fn into_document(self, signatures: &[String]) -> Result<Document> {
        let runs = self.document.sections().map(|section| vec![section.rows()]).collect();
        self.into_document_of(runs, signatures)
    }

    /// The same, with these runs of rows in each section.
    pub(super) fn into_document_of(
        self,
        runs: Vec<Vec<Range<usize>>>,
        signatures: &[String],
    ) -> Result<Document> {
        let document = self.document;
        let mut sections = Vec::new();
        for (runs, outline) in runs.into_iter().zip(&document.outline.sections) {
            let runs = runs.into_iter().map(|rows| (0, rows)).collect();
            sections.push(Section { opening: outline.opening.clone(), runs });
        }
        let mut made = compose(&[self], (document.header(), document), &sections, signatures)?;
        inherit_file(&mut made, document);
        Ok(made)
    }

    fn keeps(&self, row: usize) -> bool {
        self.kept_among(&(row..row + 1)).is_none_or(|kept| !kept.is_empty())
            && self.document.rows[row].is_live()
    }

    /// Those of `rows` that are kept, unless all are.
    fn kept_among(&self, rows: &Range<usize>) -> Option<&[u32]> {
        let kept = &self.kept.as_ref()?.rows;
        let place = |edge: usize| kept.partition_point(|&row| (row as usize) < edge);
        Some(&kept[place(rows.start)..place(rows.end)])
    }

    /// About how many bytes so many of its rows take.
    fn size_of(&self, rows: usize) -> usize {
        size(self.document) / self.document.rows.len().max(1) * rows
    }

    fn size(&self) -> usize {
        self.kept.as_ref().map_or(size(self.document), |kept| self.size_of(kept.rows.len()))
    }

    fn anchors(&self) -> Vec<&[u8]> {
        let all = self.document.anchors();
        match &self.kept {
            Some(kept) => kept.anchors.iter().map(|&at| &all[at].text[..]).collect(),
            None => all.iter().map(|anchor| &anchor.text[..]).collect(),
        }
    }

    fn references(&self) -> Vec<&[u8]> {
        let all = self.document.external_references();
        match &self.kept {
            Some(kept) => kept.references.iter().map(|&at| &all[at].text[..]).collect(),
            None => all.iter().map(|reference| &reference.text[..]).collect(),
        }
    }

    /// What an id becomes in the new file.
    #[inline]
    pub(super) fn id(&self, id: Id) -> Id {
        let own = || self.numbering.as_ref().map_or(id.0, |numbering| numbering.get(id.0));
        Id(self.stand_ins.get(&id.0).copied().unwrap_or_else(own))
    }

    /// Copies `text` from `at` up to a name's digits, and writes those anew.
    fn rename(&self, text: &[u8], at: &mut usize, digits: Span, number: u64, out: &mut Vec<u8>) {
        if self.numbering.is_some() || !self.stand_ins.is_empty() {
            out.extend_from_slice(&text[*at..digits.start]);
            out.extend_from_slice(itoa::Buffer::new().format(self.id(Id(number)).0).as_bytes());
            *at = digits.end;
        }
    }

    /// Copies one statement of clean text.
    fn copy(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut at = 0;
        let len = each_name(text, |digits, number| self.rename(text, &mut at, digits, number, out));
        out.extend_from_slice(&text[at..len]);
    }

    /// Copies a statement that is not clean from the source, if it conforms and means the same
    /// at every level and in every encoding.
    fn copy_source(&self, origin: Span, parser: &mut Reparser<'_>, out: &mut Vec<u8>) -> bool {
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
        let scopes: Vec<_> = match &self.kept {
            Some(kept) => {
                kept.rows.iter().filter_map(|&row| self.document.scope_of(row as usize)).collect()
            }
            None => self.document.scopes().collect(),
        };
        for scope in scopes.into_iter().rev() {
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

/// What scopes add to the line of one instance.
#[derive(Default)]
struct ScopeMarks {
    /// The lines that open the scopes whose first instance this is.
    openings: String,
    /// For an owner, what stands in the place of its `#1=`.
    closing: Option<String>,
}

/// Writes a file from start to end, in ASCII unless its level allows UTF-8.
struct Composer<'a> {
    inputs: &'a [Input<'a>],
    /// For each input, by row.
    scopes: Vec<HashMap<usize, ScopeMarks>>,
    text: NewText,
    line_end: &'static str,
    utf8: bool,
}

impl<'a> Composer<'a> {
    fn new(inputs: &'a [Input<'a>]) -> Self {
        let first = inputs[0].document.source.text();
        // A file may be one long line, and give thousands of extracts.
        let start = &first[..first.len().min(1 << 16)];
        let crlf = !inputs[0].respell && first[raw::line_end(start, 0)..].starts_with(b"\r\n");
        let line_end = if crlf { "\r\n" } else { "\n" };
        Composer {
            inputs,
            scopes: inputs.iter().map(|input| input.scope_marks(line_end)).collect(),
            text: NewText::with_room(inputs.iter().map(Input::size).sum()),
            line_end,
            utf8: false,
        }
    }

    fn line(&mut self, text: &[u8]) {
        self.text.0.extend_from_slice(text);
        self.text.0.extend_from_slice(self.line_end.as_bytes());
    }

    /// Writes a line of clean text, in ASCII unless the level allows UTF-8.
    fn statement(&mut self, mut text: Vec<u8>) {
        if self.inputs[0].respell {
            spell::statement(&std::mem::take(&mut text), &mut text);
        }
        escape(&mut text, 0, self.utf8);
        self.line(&text);
    }

    /// Copies the header from the source if it conforms and is unchanged, and otherwise spells it.
    fn header(&mut self, header: &Header, from: &Document) {
        self.utf8 = Level::parse(&header.implementation_level()).is_edition3();
        let outline = &from.outline;
        let own = from.source.text().get(outline.start..outline.header_end).unwrap_or_default();
        let whole = own.starts_with(b"ISO-10303-21;") && !header.entities.is_empty();
        let is_repair = |found: &Diagnostic| {
            found.place().is_some_and(|place| place.offset <= outline.header_end as u64)
                && !matches!(found.code(), Code::HeaderField | Code::HeaderEntity)
        };
        let is_sound = !has_losses(from) && !from.diagnostics.iter().any(is_repair);
        if whole && is_sound && own.is_ascii() && !header.is_edited() && !self.inputs[0].respell {
            self.line(own);
        } else {
            self.line(b"ISO-10303-21;");
            self.line(b"HEADER;");
            header.entities.iter().for_each(|entity| self.statement(entity.text.clone()));
        }
        self.line(b"ENDSEC;");
    }

    /// Writes an ANCHOR or REFERENCE section, if any input has entries for it.
    fn entries(&mut self, opening: &str, of: fn(&'a Input<'a>) -> Vec<&'a [u8]>) {
        if self.inputs.iter().all(|input| of(input).is_empty()) {
            return;
        }
        self.line(opening.as_bytes());
        for input in self.inputs {
            for text in of(input) {
                let mut line = Vec::new();
                input.copy(text, &mut line);
                self.statement(line);
            }
        }
        self.line(b"ENDSEC;");
    }

    /// Writes a DATA section. A fragment that has nothing else stays bare instances.
    fn section(&mut self, Section { opening, runs }: &Section, is_only: bool) -> io::Result<()> {
        let opening = if opening.is_empty() { &b"DATA;"[..] } else { opening };
        let any =
            runs.iter().any(|(input, rows)| rows.clone().any(|row| self.inputs[*input].keeps(row)));
        let bare = self.text.0.is_empty() && is_only && any && opening == b"DATA;";
        if !bare {
            self.statement(opening.to_vec());
        }
        runs.iter().try_for_each(|(input, rows)| self.rows(*input, rows))?;
        if !bare {
            self.line(b"ENDSEC;");
        }
        Ok(())
    }

    fn rows(&mut self, index: usize, rows: &Range<usize>) -> io::Result<()> {
        let (input, scopes) = (&self.inputs[index], &self.scopes[index]);
        let (document, line_end, utf8) = (input.document, self.line_end, self.utf8);
        let kept = input.kept_among(rows);
        let count = kept.map_or(rows.len(), <[u32]>::len);
        let render = |span: Range<usize>, utf8: bool, out: &mut Vec<u8>| {
            let (mut parser, mut respelt) = (Reparser::new(document), Vec::new());
            let row = |index: usize| kept.map_or(rows.start + index, |kept| kept[index] as usize);
            for instance in span.filter_map(|index| document.at(row(index))) {
                let marks = scopes.get(&instance.row);
                out.extend(marks.into_iter().flat_map(|marks| marks.openings.bytes()));
                let start = out.len();
                let side = document.rows[instance.row]
                    .buffer_entry()
                    .map(|at| &document.edit_buffer.list[at]);
                let origin = side.filter(|side| !side.edited).and_then(|side| side.origin.clone());
                // The source of a scope's owner starts with `ENDSCOPE`.
                let origin = origin.filter(|origin| document.source.text()[origin.start] == b'#');
                let shortened = input.kept.as_ref().and_then(|it| it.shortened.get(&instance.row));
                let mut text = shortened.map_or(instance.text, Vec::as_slice);
                if input.respell {
                    respelt.clear();
                    respell::line(document, instance.row, &mut respelt);
                    text = &respelt;
                }
                if let Some(closing) = marks.and_then(|marks| marks.closing.as_ref()) {
                    out.extend_from_slice(closing.as_bytes());
                    input.copy(Cursor::new(text).after_first(b'=').rest(), out);
                } else if shortened.is_some()
                    || input.respell
                    || !origin.is_some_and(|origin| input.copy_source(origin, &mut parser, out))
                {
                    input.copy(text, out);
                }
                escape(out, start, utf8);
                out.extend(line_end.bytes());
            }
        };
        write_in_order(count, input.size_of(count), 0, &mut self.text, |span, out| {
            // Checking the whole block for ASCII is much quicker than checking each line.
            render(span.clone(), true, out);
            if !utf8 && !vector::is_ascii(out) {
                out.clear();
                render(span, false, out);
            }
        })
    }
}

/// Respells the strings that are not ASCII in the clean statement at `start`, unless UTF-8 is
/// allowed. Raw, they would leave a later reader to guess the encoding.
fn escape(out: &mut Vec<u8>, start: usize, utf8: bool) {
    if utf8 || out[start..].is_ascii() {
        return;
    }
    let statement = out.split_off(start);
    let mut cursor = Cursor::new(&statement);
    while !cursor.rest().is_empty() {
        match cursor.take_token() {
            [b'\'', body @ .., b'\''] if !body.is_ascii() => spell::string_body(body, out),
            token => out.extend_from_slice(token),
        }
    }
}
