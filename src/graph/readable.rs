//! Part 21 for people: the canonical spelling, but with strings decoded.

use crate::diagnostic::quote;
use crate::document::value::spelt;
use crate::document::{Instance, Value};
use crate::syntax::cursor::{Cursor, as_str};
use crate::syntax::{spell, string};

/// Decodes the strings in canonical text. What could steer a terminal is written as an escape.
pub(crate) fn decoded(canonical: String) -> String {
    // Most text has nothing to decode: no backslash, and no doubled apostrophe.
    let mut quotes = canonical.split('\'').step_by(2).skip(1);
    if !canonical.contains(['\\', '<']) && !quotes.any(str::is_empty) {
        return canonical;
    }
    let mut text = String::with_capacity(canonical.len());
    for token in Cursor::new(canonical.as_bytes()).tokens() {
        let [b'\'', body @ .., b'\''] = token else {
            text.push_str(as_str(token));
            continue;
        };
        text.push('\'');
        for c in string::decode(body).chars() {
            if quote::visible(c) == c { text.push(c) } else { text.extend(c.escape_default()) }
        }
        text.push('\'');
    }
    text
}

impl Instance<'_> {
    /// The canonical line with its strings decoded, for people. It cannot be read back.
    ///
    /// ```
    /// let document: part21::Document = r"#1 = NOTE('caf\X\E9\X\0A', 1.50);".parse()?;
    /// assert_eq!(document.get(1).unwrap().to_readable(), r"#1=NOTE('café\n',1.5);");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn to_readable(self) -> String {
        decoded(spelt(|out| {
            out.reserve(256);
            spell::instance(self.text, out);
        }))
    }
}

impl Value<'_> {
    /// The value as [`Instance::to_readable`] shows it.
    pub fn to_readable(self) -> String {
        decoded(self.to_string())
    }
}
