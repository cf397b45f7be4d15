//! A table as aligned text, as CSV and as JSON Lines.

use std::borrow::Cow;
use std::io::Write;

use unicode_width::UnicodeWidthStr;

use super::super::plain;
use super::build::{ID, TYPE};
use super::{Row, Table};
use crate::diagnostic::{Result, quote};
use crate::document::Value;
use crate::json;
use crate::platform::{pipeline, threads};
use crate::write::sheet;

/// A longer text pushes the rest of its own line aside, not the whole column.
const WIDEST: usize = 60;

impl<'a> Table<'a> {
    /// Writes aligned columns for people, under a line of names.
    pub fn write_text(&self, mut out: impl Write) -> Result<()> {
        fn shown(text: Cow<'_, str>) -> Cow<'_, str> {
            let is_safe = text.chars().all(|c| quote::visible(c) == c);
            if is_safe { text } else { text.chars().map(quote::visible).collect() }
        }
        let names = || self.columns().map(|name| shown(name.into()));
        let mut widths: Vec<usize> = names().map(|name| name.width()).collect();
        for (place, value) in self.rows().flat_map(Row::values) {
            widths[place] = widths[place].max(shown(plain::text(value)).width().min(WIDEST));
        }
        let line = |cells: &mut dyn Iterator<Item = Cow<'_, str>>, out: &mut Vec<u8>| {
            let mut blanks = 0;
            for (cell, width) in cells.zip(&widths) {
                if !cell.is_empty() {
                    out.resize(out.len() + std::mem::take(&mut blanks), b' ');
                    out.extend_from_slice(cell.as_bytes());
                }
                blanks += width.saturating_sub(cell.width()) + 2;
            }
            out.push(b'\n');
        };
        let mut head = Vec::new();
        line(&mut names(), &mut head);
        out.write_all(&head)?;
        self.write_rows(&mut out, |row, out| {
            line(&mut row.all_values().into_iter().map(|value| shown(plain::text(value))), out);
        })
    }

    /// Writes CSV that Excel opens as it is: UTF-8 with a byte order mark, and CRLF.
    ///
    /// A text that a spreadsheet would take for a formula gets an apostrophe in front.
    pub fn write_csv(&self, out: impl Write) -> Result<()> {
        self.write_sheet(out, b',')
    }

    /// As [`write_csv`](Self::write_csv), but with semicolons and decimal commas, which Excel
    /// expects in much of Europe and South America.
    pub fn write_csv_with_semicolons(&self, out: impl Write) -> Result<()> {
        self.write_sheet(out, b';')
    }

    fn write_sheet(&self, mut out: impl Write, separator: u8) -> Result<()> {
        let mut head = sheet::START.to_vec();
        sheet::line(self.columns().map(|name| sheet::as_text(name.into())), separator, &mut head);
        out.write_all(&head)?;
        let cell = |(value, &column): (Value<'a>, &usize)| match value {
            Value::Ref(id) if column == ID => id.0.to_string().into(),
            _ if !plain::is_number(value) => sheet::as_text(plain::text(value)),
            _ if separator == b';' => plain::text(value).replace('.', ",").into(),
            _ => plain::text(value),
        };
        self.write_rows(&mut out, |row, out| {
            let values = row.all_values().into_iter().map(only_member);
            sheet::line(values.zip(&self.shown).map(cell), separator, out);
        })
    }

    /// Writes an object for each row, with the keys `id` and `type` and then the columns that the
    /// row has. A property with several values is one string, with commas between them.
    pub fn write_json(&self, mut out: impl Write) -> Result<()> {
        let key = |name: &str| {
            let mut key = vec![b','];
            json::string(name, &mut key);
            key.push(b':');
            key
        };
        let keys: Vec<Vec<u8>> = self.columns().map(key).collect();
        self.write_rows(&mut out, |row, out| {
            out.extend_from_slice(b"{\"id\":");
            json::unsigned(row.instance().id().0, out);
            out.extend_from_slice(b",\"type\":");
            json::string(row.instance().type_name(), out);
            for (place, value) in row.values() {
                let column = self.shown[place];
                if column == ID || column == TYPE {
                    continue;
                }
                out.extend_from_slice(&keys[place]);
                match self.contents.columns[column].is_property.then(|| only_member(value)) {
                    Some(list @ Value::List(_)) => json::string(&plain::text(list), out),
                    single => plain::write_json(single.unwrap_or(value), out),
                }
            }
            out.extend_from_slice(b"}\n");
        })
    }

    fn write_rows(
        &self,
        out: &mut dyn Write,
        render: impl Fn(Row<'_, 'a>, &mut Vec<u8>) + Sync,
    ) -> Result<()> {
        const BYTES_A_CELL: usize = 8;
        let count = self.rows().len();
        let bytes = count * self.shown.len() * BYTES_A_CELL;
        if pipeline::threads_for(bytes, 0) != 1 {
            threads::ensure_started();
        }
        Ok(pipeline::write_in_order(count, bytes, 0, out, |indexes, out| {
            indexes.for_each(|index| render(Row { table: self, index }, out));
        })?)
    }
}

/// The value, or if it is a list of one, that member. An empty list is no value.
pub(super) fn only_member(value: Value<'_>) -> Value<'_> {
    let Value::List(list) = value.untyped() else { return value };
    let mut members = list.iter();
    match (members.next(), members.next()) {
        (only, None) => only.unwrap_or(Value::Unset),
        _ => Value::List(list),
    }
}
