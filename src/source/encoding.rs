//! Text encodings by name.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use crate::diagnostic::{Error, quote};

/// A text encoding, parsed from a [WHATWG label](https://encoding.spec.whatwg.org/#names-and-labels).
///
/// ```
/// let encoding: part21::Encoding = "cp1251".parse()?;
/// assert_eq!(encoding.name(), "windows-1251");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    /// UTF-8, of which ASCII is a part.
    pub const UTF_8: Encoding = Encoding(encoding_rs::UTF_8);

    /// The encoding's standard name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub(crate) fn is_utf16(self) -> bool {
        self.0 == encoding_rs::UTF_16LE || self.0 == encoding_rs::UTF_16BE
    }

    /// ASCII text in this encoding.
    pub(crate) fn encode_ascii(self, ascii: &[u8]) -> Cow<'_, [u8]> {
        let order =
            if self.0 == encoding_rs::UTF_16BE { u16::to_be_bytes } else { u16::to_le_bytes };
        match self.is_utf16() {
            true => ascii.iter().flat_map(|&byte| order(byte.into())).collect(),
            false => Cow::Borrowed(ascii),
        }
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self, Error> {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Encoding)
            .filter(|encoding| encoding.0.is_ascii_compatible() || encoding.is_utf16())
            .ok_or_else(|| {
                Error::usage(format!(
                    "`{}` is not an encoding that can be read; try a label such as utf-8, windows-1252, gbk or shift_jis",
                    quote::text(label)
                ))
            })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
