//! The `#12` and `@3` in clean text.

use crate::diagnostic::Span;
use crate::syntax::{clean, decimal};

pub(crate) struct Name {
    /// `#` or `@`.
    pub(crate) mark: u8,
    pub(crate) number: u64,
    pub(crate) digits: Span,
}

/// The names in one statement, its own among them.
pub(crate) struct Names<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Names<'a> {
    /// `text` may run on past the statement.
    pub(crate) fn new(text: &'a [u8]) -> Self {
        Names { text, at: 0 }
    }

    /// The length of the statement, once there is no name left.
    pub(crate) fn end(&self) -> usize {
        self.text.len()
    }

    /// The text up to and with the next name's mark, or to the end; and whether a name followed.
    pub(crate) fn piece(&mut self) -> (&'a [u8], Option<Name>) {
        let start = self.at;
        let name = self.next();
        (&self.text[start..name.as_ref().map_or(self.end(), |name| name.digits.start)], name)
    }
}

impl Iterator for Names<'_> {
    type Item = Name;

    #[inline(always)]
    fn next(&mut self) -> Option<Name> {
        loop {
            let found = clean::find(&self.text[self.at..], b"#@'<;")?;
            let mark = self.text[self.at + found];
            self.at += found + 1;
            let rest = &self.text[self.at..];
            match mark {
                b'#' | b'@' => {
                    let (number, len) = decimal::leading(rest);
                    let digits = self.at..self.at + len;
                    self.at += len;
                    if len > 0 {
                        return Some(Name { mark, number, digits });
                    }
                }
                b';' => {
                    self.text = &self.text[..self.at];
                    return None;
                }
                b'\'' => self.at = self.text.len() - clean::string(rest).1.len(),
                _ => self.at = self.text.len() - clean::resource(rest).1.len(),
            }
        }
    }
}
