//! Writing a document, or one instance, as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::{FORMAT, VERSION};
use crate::diagnostic::{Error, Result, quote};
use crate::document::value::spelt;
use crate::document::{Document, Instance, Part, Value};
use crate::platform::pipeline::write_in_order;
use crate::syntax::{cursor, number};

pub(crate) fn write(document: &Document, threads: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    line(&mut text, |line| {
        string(FORMAT, line.key("format"));
        unsigned(VERSION, line.key("version"));
        if document.is_fragment() {
            line.key("fragment").extend_from_slice(b"true");
        }
    });
    for entity in document.header().entities() {
        line(&mut text, |line| line.record("header", entity));
    }
    if document.outline.anchors.is_some() {
        line(&mut text, |line| string("ANCHOR", line.key("section")));
    }
    for anchor in document.anchors() {
        line(&mut text, |line| {
            line.named_value("anchor", anchor.name(), anchor.value());
            if anchor.tags().next().is_some() {
                array(anchor.tags(), line.key("tags"), |(name, item), out| {
                    object(out, |tag| tag.named_value("tag", name, item));
                });
            }
        });
    }
    if document.outline.references.is_some() {
        line(&mut text, |line| string("REFERENCE", line.key("section")));
    }
    for reference in document.external_references() {
        line(&mut text, |line| {
            value(reference.name(), line.key("reference"));
            string(reference.resource(), line.key("resource"));
        });
    }

    let owners = document.scope_owners();
    let bytes_each = 2 * (document.source.text().len() + document.edit_buffer.text.len())
        / document.rows.len().max(1);
    for section in document.sections() {
        line(&mut text, |line| {
            string("DATA", line.key("section"));
            section.params().into_iter().for_each(|list| array(list, line.key("params"), value));
        });
        out.write_all(&std::mem::take(&mut text))?;
        let rows = section.rows();
        write_in_order(rows.len(), bytes_each * rows.len(), threads, out, |span, out| {
            for found in span.filter_map(|index| document.at(rows.start + index)) {
                line(out, |line| {
                    line.instance(found);
                    if !owners.is_empty() {
                        line.scope(document, found.row, &owners);
                    }
                });
            }
        })?;
    }
    for signature in document.signatures() {
        line(&mut text, |line| string(signature, line.key("signature")));
    }
    out.write_all(&text)
}

/// An object that is being written.
struct Object<'a> {
    out: &'a mut Vec<u8>,
    /// What goes before the next key: the opening brace, and from then on a comma.
    separator: u8,
}

/// Writes an object with the keys, at least one, that `keys` adds.
#[inline(always)]
fn object<T>(out: &mut Vec<u8>, keys: impl FnOnce(&mut Object<'_>) -> T) -> T {
    let result = keys(&mut Object { out, separator: b'{' });
    out.push(b'}');
    result
}

#[inline(always)]
fn line(out: &mut Vec<u8>, keys: impl FnOnce(&mut Object<'_>)) {
    object(out, keys);
    out.push(b'\n');
}

impl Object<'_> {
    /// Adds a key that needs no escape, and gives the place to write its value.
    #[inline(always)]
    fn key(&mut self, name: &'static str) -> &mut Vec<u8> {
        self.out.extend_from_slice(&[std::mem::replace(&mut self.separator, b','), b'"']);
        self.out.extend_from_slice(name.as_bytes());
        self.out.extend_from_slice(b"\":");
        self.out
    }

    fn instance(&mut self, instance: Instance<'_>) {
        unsigned(instance.id().0, self.key("id"));
        if instance.is_complex() {
            array(instance.parts(), self.key("complex"), |part, out| {
                object(out, |object| object.record("type", part));
            });
        } else {
            instance.parts().for_each(|part| self.record("type", part));
        }
    }

    fn scope(&mut self, document: &Document, row: usize, owners: &[Option<u32>]) {
        if let Some(owner) = owners[row] {
            unsigned(document.rows[owner as usize].id, self.key("scope"));
        }
        let scopes = &document.outline.scopes;
        if let Ok(found) = scopes.binary_search_by_key(&row, |scope| scope.rows.end) {
            array(&scopes[found].exports, self.key("exports"), |id, out| unsigned(id.0, out));
        }
    }

    #[inline(always)]
    fn record(&mut self, name_key: &'static str, part: Part<'_>) {
        string(part.name(), self.key(name_key));
        array(part.params(), self.key("params"), value);
    }

    fn named_value(&mut self, name_key: &'static str, name: &str, item: Value<'_>) {
        string(name, self.key(name_key));
        value(item, self.key("value"));
    }

    /// Adds a caller's key and value, after other keys.
    fn extra(&mut self, name: &str, item: impl Serialize) -> Result<()> {
        self.out.push(self.separator);
        string(name, self.out);
        self.out.push(b':');
        let json = serde_json::to_string(&item).map_err(|error| Error::usage(error.to_string()))?;
        json.chars().for_each(|c| character(c, self.out));
        Ok(())
    }
}

pub(crate) fn array<T>(
    items: impl IntoIterator<Item = T>,
    out: &mut Vec<u8>,
    item: impl Fn(T, &mut Vec<u8>),
) {
    out.push(b'[');
    for (index, found) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        item(found, out);
    }
    out.push(b']');
}

pub(crate) fn unsigned(number: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

pub(crate) fn value(found: Value<'_>, out: &mut Vec<u8>) {
    let tagged = |key, text, out| object(out, |object| string(text, object.key(key)));
    match found {
        Value::Unset => out.extend_from_slice(b"null"),
        Value::Derived => out.extend_from_slice(br#"{"derived":true}"#),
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
        Value::Ref(id) => object(out, |object| unsigned(id.0, object.key("ref"))),
        Value::ValueRef(number) => object(out, |object| unsigned(number, object.key("value_ref"))),
        Value::List(members) => array(members, out, value),
        Value::Typed(typed) => {
            object(out, |it| it.named_value("type", typed.name(), typed.value()))
        }
    }
}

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
                _ => character(c, out),
            }
        }
    }
    out.push(b'"');
}

/// Escapes more than JSON must: nothing that could steer a terminal or end a line stays raw.
fn character(c: char, out: &mut Vec<u8>) {
    if quote::visible(c) == c {
        out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    } else {
        out.extend_from_slice(format!("\\u{:04x}", u32::from(c)).as_bytes());
    }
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
        // With no extra key, nothing can fail.
        self.to_json_with::<()>([]).unwrap_or_default()
    }

    /// As [`to_json`](Self::to_json), with more keys at the end. It fails if serde_json refuses a
    /// value.
    ///
    /// ```
    /// let document: part21::Document = "#1=A();".parse()?;
    /// let json = document.get(1).unwrap().to_json_with([("file", "a.stp")])?;
    /// assert_eq!(json, r#"{"id":1,"type":"A","params":[],"file":"a.stp"}"#);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn to_json_with<'k, T: Serialize>(
        self,
        extra: impl IntoIterator<Item = (&'k str, T)>,
    ) -> Result<String> {
        let mut added = Ok(());
        let json = spelt(|out| {
            out.reserve(256);
            added = object(out, |object| {
                object.instance(self);
                extra.into_iter().try_for_each(|(name, item)| object.extra(name, item))
            });
        });
        added.map(|()| json)
    }
}
