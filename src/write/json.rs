//! The JSON Lines form. `docs/json.md` describes it.

use std::io::{self, Write};

use crate::syntax::{cursor, number};
use crate::{Document, Instance, List, Part, Value};

/// The first line's `format` and `version`. A change to what any line means needs a new version.
pub(crate) const FORMAT: &str = "part21-jsonl";
pub(crate) const VERSION: u64 = 1;

pub(super) fn write(document: &Document, threads: usize, out: &mut dyn Write) -> io::Result<()> {
    let outline = &document.outline;
    let fragment = if document.is_fragment() { r#","fragment":true"# } else { "" };
    let mut text =
        format!("{{\"format\":\"{FORMAT}\",\"version\":{VERSION}{fragment}}}\n").into_bytes();
    for entity in document.header().entities() {
        text.push(b'{');
        record("header", entity, &mut text);
        text.extend_from_slice(b"}\n");
    }
    if outline.anchors.is_some() {
        text.extend_from_slice(b"{\"section\":\"ANCHOR\"}\n");
    }
    for anchor in document.anchors() {
        named("anchor", anchor.name(), anchor.value(), &mut text);
        if anchor.tags().next().is_some() {
            text.extend_from_slice(b",\"tags\":");
            array(anchor.tags(), &mut text, |(name, item), out| {
                named("tag", name, item, out);
                out.push(b'}');
            });
        }
        text.extend_from_slice(b"}\n");
    }
    if outline.references.is_some() {
        text.extend_from_slice(b"{\"section\":\"REFERENCE\"}\n");
    }
    for reference in document.external_references() {
        text.extend_from_slice(b"{\"reference\":");
        value(reference.name(), &mut text);
        text.extend_from_slice(b",\"resource\":");
        string(reference.resource(), &mut text);
        text.extend_from_slice(b"}\n");
    }

    let owners = document.scope_owners();
    let bytes_each =
        2 * (document.source.text().len() + document.sides.text.len()) / document.rows.len().max(1);
    for section in document.sections() {
        text.extend_from_slice(b"{\"section\":\"DATA\"");
        if let Some(params) = section.params() {
            text.extend_from_slice(b",\"params\":");
            list(params, &mut text);
        }
        text.extend_from_slice(b"}\n");
        out.write_all(&std::mem::take(&mut text))?;
        let rows = section.rows();
        super::in_parallel(rows.len(), bytes_each * rows.len(), threads, out, |span, out| {
            for found in span.filter_map(|index| document.at(rows.start + index)) {
                instance(found, out);
                if !owners.is_empty() {
                    scope_keys(document, found.row, &owners, out);
                }
                out.extend_from_slice(b"}\n");
            }
        })?;
    }
    for signature in document.signatures() {
        tagged("signature", signature, &mut text);
        text.push(b'\n');
    }
    out.write_all(&text)
}

fn scope_keys(document: &Document, row: usize, owners: &[Option<u32>], out: &mut Vec<u8>) {
    if let Some(owner) = owners[row] {
        out.extend_from_slice(b",\"scope\":");
        unsigned(document.rows[owner as usize].id, out);
    }
    let scopes = &document.outline.scopes;
    if let Ok(found) = scopes.binary_search_by_key(&row, |scope| scope.rows.end) {
        out.extend_from_slice(b",\"exports\":");
        array(&scopes[found].exports, out, |id, out| unsigned(id.0, out));
    }
}

/// An instance's object, left open for more keys.
pub(crate) fn instance(instance: Instance<'_>, out: &mut Vec<u8>) {
    out.extend_from_slice(b"{\"id\":");
    unsigned(instance.id().0, out);
    out.push(b',');
    if instance.is_complex() {
        out.extend_from_slice(b"\"complex\":");
        array(instance.parts(), out, |part, out| {
            out.push(b'{');
            record("type", part, out);
            out.push(b'}');
        });
    } else {
        instance.parts().for_each(|part| record("type", part, out));
    }
}

fn key(name: &str, out: &mut Vec<u8>) {
    out.push(b'"');
    out.extend_from_slice(name.as_bytes());
    out.extend_from_slice(b"\":");
}

fn record(name_key: &str, part: Part<'_>, out: &mut Vec<u8>) {
    key(name_key, out);
    string(part.name(), out);
    out.extend_from_slice(b",\"params\":");
    list(part.params(), out);
}

/// `{"<key>":"<name>","value":<item>`, left open.
fn named(name_key: &str, name: &str, item: Value<'_>, out: &mut Vec<u8>) {
    out.push(b'{');
    key(name_key, out);
    string(name, out);
    out.extend_from_slice(b",\"value\":");
    value(item, out);
}

/// `{"<key>":"<text>"}`
fn tagged(name: &str, text: &str, out: &mut Vec<u8>) {
    out.push(b'{');
    key(name, out);
    string(text, out);
    out.push(b'}');
}

fn array<T>(items: impl IntoIterator<Item = T>, out: &mut Vec<u8>, item: impl Fn(T, &mut Vec<u8>)) {
    out.push(b'[');
    for (index, found) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        item(found, out);
    }
    out.push(b']');
}

fn list(list: List<'_>, out: &mut Vec<u8>) {
    array(list, out, value);
}

fn unsigned(number: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

pub(crate) fn value(found: Value<'_>, out: &mut Vec<u8>) {
    match found {
        Value::Unset => out.extend_from_slice(b"null"),
        Value::Derived => out.extend_from_slice(b"{\"derived\":true}"),
        Value::Integer(integer) => number::spell_integer(integer.written(), out),
        Value::Real(real) => match cursor::as_str(real.written()) {
            number::INFINITY => tagged("real", "Infinity", out),
            number::NEG_INFINITY => tagged("real", "-Infinity", out),
            number::NAN => tagged("real", "NaN", out),
            _ => {
                // Every digit is kept; JSON only wants one after the point.
                let start = out.len();
                number::spell_real(real.written(), out);
                let point = start + out[start..].iter().take_while(|&&byte| byte != b'.').count();
                if !out.get(point + 1).is_some_and(u8::is_ascii_digit) {
                    out.insert(point + 1, b'0');
                }
            }
        },
        Value::String(text) => string(&text.decode(), out),
        Value::Binary(digits) => tagged("binary", digits, out),
        Value::Enum(name) => tagged("enum", name, out),
        Value::Constant(name) => tagged("constant", name, out),
        Value::Resource(uri) => tagged("resource", uri, out),
        Value::Ref(crate::Id(number)) | Value::ValueRef(number) => {
            out.push(b'{');
            key(if matches!(found, Value::Ref(_)) { "ref" } else { "value_ref" }, out);
            unsigned(number, out);
            out.push(b'}');
        }
        Value::List(members) => list(members, out),
        Value::Typed(typed) => {
            named("type", typed.name(), typed.value(), out);
            out.push(b'}');
        }
    }
}

/// Escapes more than JSON must: nothing that could steer a terminal or end a line stays raw.
pub(crate) fn string(text: &str, out: &mut Vec<u8>) {
    out.push(b'"');
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\') {
        out.extend_from_slice(text.as_bytes());
    } else {
        for c in text.chars() {
            match c {
                '"' | '\\' => out.extend_from_slice(&[b'\\', c as u8]),
                '\n' => out.extend_from_slice(b"\\n"),
                '\r' => out.extend_from_slice(b"\\r"),
                '\t' => out.extend_from_slice(b"\\t"),
                _ if crate::diagnostic::quote::visible(c) != c => {
                    out.extend_from_slice(format!("\\u{:04x}", u32::from(c)).as_bytes());
                }
                _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    }
    out.push(b'"');
}

impl Instance<'_> {
    /// Its object in the [JSON Lines](crate::Form::JsonLines) form, without the keys for scopes.
    ///
    /// ```
    /// let document: part21::Document = "#1=A('x',#1,2.);".parse()?;
    /// let json = document.get(1).unwrap().to_json();
    /// assert_eq!(json, r#"{"id":1,"type":"A","params":["x",{"ref":1},2.0]}"#);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn to_json(self) -> String {
        crate::document::value::spelt(|out| {
            out.reserve(256);
            instance(self, out);
            out.push(b'}');
        })
    }
}
