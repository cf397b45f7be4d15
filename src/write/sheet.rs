//! CSV that a spreadsheet opens rightly, and in which no text becomes a formula.

use std::borrow::Cow;

/// A byte order mark, without which Excel takes the file for a legacy code page.
pub(crate) const START: &[u8] = "\u{feff}".as_bytes();

/// The text, with an apostrophe in front if a spreadsheet would evaluate it. A negative number is
/// no formula.
pub(crate) fn as_text(text: Cow<'_, str>) -> Cow<'_, str> {
    // The wide forms count in East Asian editions of Excel.
    const MARKS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_negative_number = text.strip_prefix('-').is_some_and(|digits| {
        digits.starts_with(|c: char| c.is_ascii_digit()) && digits.parse::<f64>().is_ok()
    });
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(MARKS);
    if is_formula && !is_negative_number { format!("'{text}").into() } else { text }
}

/// Writes one line of cells.
pub(crate) fn line<'a>(
    cells: impl Iterator<Item = Cow<'a, str>>,
    separator: u8,
    out: &mut Vec<u8>,
) {
    let start = out.len();
    for (index, cell) in cells.enumerate() {
        out.extend((index > 0).then_some(separator));
        // Either separator is quoted, for a program that guesses which it is.
        if cell.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\t' | b'\r' | b'\n')) {
            out.push(b'"');
            out.extend_from_slice(cell.replace('"', "\"\"").as_bytes());
            out.push(b'"');
        } else {
            out.extend_from_slice(cell.as_bytes());
        }
    }
    // An empty line would be no row.
    out.extend_from_slice(if out.len() == start { b"\"\"\r\n" } else { b"\r\n" });
}
