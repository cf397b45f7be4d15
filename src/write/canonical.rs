//! Writing the canonical form, in which equal data gives equal bytes.

use std::io::{self, Write};
use std::ops::Range;

use foldhash::HashMap;
use rayon::slice::ParallelSliceMut;

use super::respell;
use crate::document::header::MANDATORY;
use crate::document::index::ById;
use crate::document::table::Row;
use crate::document::{Document, Header};
use crate::id::Id;
use crate::platform::pipeline::write_in_order;
use crate::syntax::byte_class::first_word;
use crate::syntax::cursor::Cursor;
use crate::syntax::spell;

pub(super) const START: &[u8] = b"ISO-10303-21;\n";
pub(super) const END_SECTION: &[u8] = b"ENDSEC;\n";
pub(super) const END: &[u8] = b"END-ISO-10303-21;\n";

fn line(text: &[u8], out: &mut Vec<u8>) {
    spell::statement(text, out);
    out.push(b'\n');
}

/// The start token and the HEADER section, with the mandatory entities first.
pub(super) fn header(header: &Header, out: &mut Vec<u8>) {
    let mut entities: Vec<_> = header.entities.iter().collect();
    entities.sort_by_key(|entity| {
        let name = entity.part().name();
        MANDATORY.iter().position(|known| *known == name).unwrap_or(MANDATORY.len())
    });
    out.extend_from_slice(START);
    out.extend_from_slice(b"HEADER;\n");
    entities.into_iter().for_each(|entity| line(&entity.text, out));
    out.extend_from_slice(END_SECTION);
}

pub(super) fn write(document: &Document, threads: usize, out: &mut dyn Write) -> io::Result<()> {
    let outline = &document.outline;
    let mut text = Vec::new();
    let fragment = document.is_fragment();
    if !fragment {
        header(&outline.header, &mut text);
    }
    if let Some(anchors) = &outline.anchors {
        let mut anchors: Vec<_> = anchors.iter().collect();
        anchors.sort_by_key(|anchor| anchor.name());
        text.extend_from_slice(b"ANCHOR;\n");
        anchors.into_iter().for_each(|anchor| line(&anchor.text, &mut text));
        text.extend_from_slice(END_SECTION);
    }
    if let Some(references) = &outline.references {
        let mut references: Vec<_> = references.iter().collect();
        references.sort_by_key(|reference| {
            crate::syntax::number::unsigned(first_word(&reference.text[1..]))
        });
        text.extend_from_slice(b"REFERENCE;\n");
        references.into_iter().for_each(|reference| line(&reference.text, &mut text));
        text.extend_from_slice(END_SECTION);
    }

    // A fragment goes back as bare instances, unless that would lose something or leave nothing.
    let bare = text.is_empty()
        && !document.is_empty()
        && outline.signatures.is_empty()
        && matches!(&outline.sections[..], [only] if only.params().is_none());
    let owners = document.scope_owners();
    for section in document.sections() {
        if !bare {
            text.extend_from_slice(b"DATA");
            section.params().into_iter().for_each(|params| params.spell(&mut text));
            text.extend_from_slice(b";\n");
        }
        if !owners.is_empty() {
            scoped(document, section.rows(), &owners, &mut text);
        } else {
            out.write_all(&text)?;
            text.clear();
            instances(document, section.rows(), threads, out)?;
        }
        if !bare {
            text.extend_from_slice(END_SECTION);
        }
    }
    if fragment && text.is_empty() && outline.sections.is_empty() {
        text.extend_from_slice(b"DATA;\nENDSEC;\n");
    }
    if !fragment || !outline.signatures.is_empty() {
        text.extend_from_slice(END);
    }
    for signature in &outline.signatures {
        write!(text, "SIGNATURE;\n{signature}\nENDSEC;\n")?;
    }
    out.write_all(&text)
}

/// Writes the instances of `range` in ascending order of id.
fn instances(
    document: &Document,
    range: Range<usize>,
    threads: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let all = &*document.rows;
    let mut rows = &all[range.clone()];
    let bytes = (document.source.text().len() + document.edit_buffer.text.len()) / all.len().max(1)
        * rows.len();
    let mut sorted = Vec::new();
    if !rows.is_sorted_by_key(|row| row.id) {
        // The index of dense ids is already the order that is wanted.
        if range == (0..document.read_rows)
            && let ById::Dense { slots, .. } = document.index()
        {
            let slots = &**slots;
            return write_in_order(slots.len(), bytes, threads, out, |span, out| {
                // Gathered first, so that the fetches of scattered rows overlap.
                let mut rows: Vec<Row> = Vec::with_capacity(span.len().min(all.len()));
                for &slot in slots[span].iter().filter(|&&slot| slot != 0) {
                    rows.push(all[slot as usize - 1]);
                }
                respell::lines(document, &rows, out);
            });
        }
        sorted.extend_from_slice(rows);
        if threads == 1 || sorted.len() < 1 << 16 {
            // Ids that are out of order mostly come in long runs, which this sort finds.
            sorted.sort_by_key(|row| row.id);
        } else {
            crate::platform::threads::ensure_started();
            sorted.par_sort_unstable_by_key(|row| row.id);
        }
        rows = &sorted;
    }
    write_in_order(rows.len(), bytes, threads, out, |span, out| {
        respell::lines(document, &rows[span], out)
    })
}

/// Writes a section of a document that has scopes, each level in ascending order of id.
fn scoped(document: &Document, range: Range<usize>, owners: &[Option<u32>], out: &mut Vec<u8>) {
    let mut members: HashMap<Option<u32>, Vec<usize>> = HashMap::default();
    range.for_each(|row| members.entry(owners[row]).or_default().push(row));
    let mut level = |owner: Option<usize>| {
        let mut rows = members.remove(&owner.map(|row| row as u32)).unwrap_or_default();
        rows.sort_by_key(|&row| document.rows[row].id);
        rows.into_iter().filter_map(|row| document.at(row))
    };
    let scopes = &document.outline.scopes;
    let mut stack = vec![(None, level(None))];
    while let Some((_, rest)) = stack.last_mut() {
        if let Some(instance) = rest.next() {
            match scopes.binary_search_by_key(&instance.row, |scope| scope.rows.end) {
                Ok(found) => {
                    out.extend_from_slice(format!("{}=&SCOPE\n", instance.id()).as_bytes());
                    stack.push((Some((instance, &scopes[found])), level(Some(instance.row))));
                    continue;
                }
                Err(_) => spell::instance(instance.text, out),
            }
        } else if let Some((Some((owner, scope)), _)) = stack.pop() {
            let mut exports = scope.exports.clone();
            exports.sort();
            let exports: Vec<String> = exports.iter().map(Id::to_string).collect();
            let list = if exports.is_empty() {
                " ".to_owned()
            } else {
                format!("/{}/", exports.join(","))
            };
            out.extend_from_slice(format!("ENDSCOPE{list}").as_bytes());
            spell::body(Cursor::new(owner.text).after_first(b'=').rest(), out);
        } else {
            break;
        }
        out.push(b'\n');
    }
}
