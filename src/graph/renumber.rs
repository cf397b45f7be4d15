//! Dense ids, patched into the source's own bytes.

use std::io::{self, Write};
use std::ops::Range;

use super::names::Names;
use super::rewrite::{self, Numbering, Share, Statements, Text};
use crate::diagnostic::{Code, Finding, Span};
use crate::write::in_parallel;
use crate::{Document, Result};

/// The document with its instances numbered from 1, in file order.
///
/// Every use of an id is rewritten, in anchors, references and scopes too. All other bytes stay,
/// those of strings and comments among them. Names that the REFERENCE section binds, and names that
/// dangle, get the numbers after the last instance.
///
/// ```
/// let document: part21::Document = "#70 = A(#9, '#9', #1); #9 = B(1.50);".parse()?;
/// let mut text = Vec::new();
/// part21::graph::renumber(&document)?.write(&mut text)?;
/// assert_eq!(text, b"#1 = A(#2, '#9', #3); #2 = B(1.50);");
/// # Ok::<(), part21::Error>(())
/// ```
pub fn renumber(document: &Document) -> Result<Document> {
    let made = match in_place(document) {
        Some(made) => made,
        None => {
            let share = Share::whole(document, Some(Numbering::new(document)));
            share.alone(|_| true, |_| true, document.signatures())?
        }
    };
    let broken = !made.signatures().is_empty() && made.source.bytes() != document.source.bytes();
    let message =
        "the signature is kept, but no longer matches: the ids that it signs have changed";
    Ok(rewrite::warned(
        made,
        broken.then(|| Finding::warning(Code::SignatureBroken, None, message)),
    ))
}

/// Renumbers the document's own text, unless it has none or only recovery could read it.
fn in_place(document: &Document) -> Option<Document> {
    // What was lost is still in the source, under the old ids.
    if rewrite::has_losses(document) || document.source.text().is_empty() {
        return None;
    }
    let rewritten = |write: &dyn Fn(&mut Text) -> Result<()>| {
        let mut text = Text::with_room(rewrite::size(document));
        write(&mut text).and_then(|()| text.read(document, document.encoding())).ok()
    };
    let edited = match document.is_edited() {
        true => Some(rewritten(&|text| document.write(text).map(drop))?),
        false => None,
    };
    let mut made = rewritten(&|text| Ok(write(edited.as_ref().unwrap_or(document), text)?))?;
    made.source.path.clone_from(&document.source.path);
    made.source.packing = document.source.packing.clone();
    Some(made)
}

fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let numbering = Numbering::new(document);
    // With no row there is still the text around them.
    let count = document.rows.len().max(1);
    in_parallel(count, document.source.bytes().len(), 0, out, |rows, out| {
        piece(document, &numbering, rows, out);
    })
}

/// Writes the source from the first of `rows` up to the next row. The first and the last piece
/// reach to the ends of the file.
fn piece(document: &Document, numbering: &Numbering<'_>, rows: Range<usize>, out: &mut Vec<u8>) {
    let (source, outline) = (&document.source, &document.outline);
    let (text, bytes) = (source.text(), source.bytes());
    let start_of = |row: usize| document.rows.get(row).filter(|_| row > 0)?.start(&document.sides);
    let (start, stop) = (start_of(rows.start), start_of(rows.end));

    let mut copied = start.map_or(0, |start| source.byte_offset(start));
    let mut rename = |digits: Span, number: u64| {
        let mut buffer = itoa::Buffer::new();
        out.extend_from_slice(&bytes[copied..source.byte_offset(digits.start)]);
        let number = buffer.format(numbering.get(number)).as_bytes();
        out.extend_from_slice(&source.encoding.encode_ascii(number));
        copied = source.byte_offset(digits.end);
    };
    let mut parser = Statements::new(document);
    let mut at = start.unwrap_or(outline.header_end.max(outline.start));
    let in_source = document.rows.get(rows).unwrap_or_default().iter();
    let in_source = in_source.filter(|row| row.side().is_none());
    for start in in_source.filter_map(|row| row.start(&document.sides)) {
        parser.each_name(at..start, &mut rename);
        let mut names = Names::new(&text[start..]);
        for name in &mut names {
            rename(start + name.digits.start..start + name.digits.end, name.number);
        }
        at = start + names.end();
    }
    let end = outline.end.as_ref().map_or(text.len(), |end| end.start);
    parser.each_name(at..stop.unwrap_or(end), &mut rename);
    out.extend_from_slice(
        &bytes[copied..stop.map_or(bytes.len(), |stop| source.byte_offset(stop))],
    );
}
