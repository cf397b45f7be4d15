//! Text inputs other than exchange files: template calls, schemas and JSON Lines.

use std::borrow::Cow;

use super::{Decoding, Encoding, LineBreaks, Note};
use crate::diagnostic::{Code, Finding, Result};

pub(crate) struct Text<'a> {
    /// Valid UTF-8, with any byte order mark, and with its line ends as they were.
    pub(crate) utf8: Cow<'a, [u8]>,
    pub(crate) warnings: Vec<Finding>,
    is_guess: bool,
}

impl<'a> Text<'a> {
    /// Decodes as an exchange file is decoded, and drops the padding that old tools leave at the end.
    pub(crate) fn decode(bytes: &'a [u8], given: Option<Encoding>) -> Result<Self> {
        let Decoding { transcoded, notes, is_guess, .. } =
            Decoding::of(bytes, false, given, LineBreaks::BetweenWords)?;
        let unpadded = |text: &[u8]| {
            let is_padding = |byte: &u8| matches!(byte, 0 | 0x1A) || byte.is_ascii_whitespace();
            let blank = text.iter().rposition(|byte| !is_padding(byte)).map_or(0, |last| last + 1);
            blank + text[blank..].iter().take_while(|byte| byte.is_ascii_whitespace()).count()
        };
        let utf8 = match transcoded {
            None => Cow::Borrowed(&bytes[..unpadded(bytes)]),
            Some(transcoder) => {
                let mut text = transcoder.text.to_vec();
                text.truncate(unpadded(&text));
                Cow::Owned(text)
            }
        };
        let warnings = notes.into_iter().filter_map(|(at, note)| match note {
            Note::Warning(code, message) => Some(Finding::warning(code, at..at + 1, message)),
            Note::RawUtf8 => None,
        });
        Ok(Text { utf8, warnings: warnings.collect(), is_guess })
    }

    /// For a format that allows any encoding: warns only of a guess, and of bytes that do not fit.
    pub(crate) fn in_any_encoding(mut self) -> Self {
        self.warnings.retain(|warning| self.is_guess || warning.code != Code::Encoding);
        self
    }

    /// The text without a byte order mark, and with LF for every line end.
    pub(crate) fn to_plain_string(&self) -> String {
        let text = String::from_utf8_lossy(&self.utf8);
        text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
    }
}

/// Where the line that holds `from` ends: at LF, at CR, or with the text.
pub(crate) fn line_end(text: &[u8], from: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text[from..]).map_or(text.len(), |found| from + found)
}
