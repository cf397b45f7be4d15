//! Numbering instances from 1, by patching the new ids into the source's own bytes.

use std::io::{self, Write};
use std::ops::Range;

use super::compose::Input;
use super::names::each_name;
use super::numbering::Numbering;
use super::reparse::Reparser;
use super::rewrite::{self, NewText};
use crate::diagnostic::{Code, Finding, Result, Span};
use crate::document::Document;
use crate::platform::pipeline::write_in_order;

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
            let numbering = Some(Numbering::new(document));
            Input { numbering, ..Input::whole(document) }.into_document(document.signatures())?
        }
    };
    let broken = !made.signatures().is_empty() && made.source.bytes() != document.source.bytes();
    let message =
        "the signature is kept, but no longer matches: the ids that it signs have changed";
    let warning = broken.then(|| Finding::warning(Code::SignatureBroken, None, message));
    Ok(rewrite::with_warnings(made, warning))
}

/// Renumbers the document's own text, unless it has none or only recovery could read it.
fn in_place(document: &Document) -> Option<Document> {
    // What was lost is still in the source, under the old ids.
    if rewrite::has_losses(document) || document.source.text().is_empty() {
        return None;
    }
    let rewritten = |write: &dyn Fn(&mut NewText) -> Result<()>| {
        let mut text = NewText::with_room(rewrite::size(document));
        write(&mut text).and_then(|()| text.read(document, document.encoding())).ok()
    };
    let edited = match document.is_edited() {
        true => Some(rewritten(&|text| document.write(text).map(drop))?),
        false => None,
    };
    let mut made = rewritten(&|text| Ok(write(edited.as_ref().unwrap_or(document), text)?))?;
    rewrite::inherit_file(&mut made, document);
    Some(made)
}

fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let numbering = Numbering::new(document);
    // With no row there is still the text around them.
    let count = document.rows.len().max(1);
    write_in_order(count, document.source.bytes().len(), 0, out, |rows, out| {
        write_rows(document, &numbering, rows, out);
    })
}

/// Writes the source from the first of `rows` up to the next row. The first and the last rows
/// reach to the ends of the file.
fn write_rows(
    document: &Document,
    numbering: &Numbering<'_>,
    rows: Range<usize>,
    out: &mut Vec<u8>,
) {
    let (source, outline) = (&document.source, &document.outline);
    let (text, bytes) = (source.text(), source.bytes());
    let start_of =
        |row: usize| document.rows.get(row).filter(|_| row > 0)?.start(&document.edit_buffer);
    let (start, stop) = (start_of(rows.start), start_of(rows.end));

    let mut copied = start.map_or(0, |start| source.byte_offset(start));
    let mut rename = |digits: Span, number: u64| {
        let mut buffer = itoa::Buffer::new();
        out.extend_from_slice(&bytes[copied..source.byte_offset(digits.start)]);
        let number = buffer.format(numbering.get(number)).as_bytes();
        out.extend_from_slice(&source.encoding.encode_ascii(number));
        copied = source.byte_offset(digits.end);
    };
    let mut parser = Reparser::new(document);
    let mut at = start.unwrap_or(outline.header_end.max(outline.start));
    let in_source = document.rows.get(rows).unwrap_or_default().iter();
    let in_source = in_source.filter(|row| row.buffer_entry().is_none());
    for start in in_source.filter_map(|row| row.start(&document.edit_buffer)) {
        parser.each_name(at..start, &mut rename);
        let len = each_name(&text[start..], |digits, number| {
            rename(start + digits.start..start + digits.end, number);
        });
        at = start + len;
    }
    let end = outline.end.as_ref().map_or(text.len(), |end| end.start);
    parser.each_name(at..stop.unwrap_or(end), &mut rename);
    let stop = stop.map_or(bytes.len(), |stop| source.byte_offset(stop));
    out.extend_from_slice(&bytes[copied..stop]);
}
