//! Bytes in: files, containers and text encodings.

pub(crate) mod container;
mod encoding;
pub(crate) mod file;
pub(crate) mod foreign;
pub(crate) mod guess;
mod gzip;
pub(crate) mod origin;
pub(crate) mod packing;
pub(crate) mod text;
pub(crate) mod text_reader;
pub(crate) mod transcode;
pub(crate) mod zip;

use std::sync::Arc;

pub use encoding::Encoding;
use guess::Choice;
use origin::Origin;
use transcode::Transcoder;

use crate::diagnostic::{Code, Result};
use crate::platform::vector::ascii_len;

/// Something about the encoding of one character.
pub(crate) enum Note {
    Warning(Code, String),
    /// The first raw UTF-8, which is a fault unless the header says edition 3.
    RawUtf8,
}

/// Any owner of bytes.
pub(crate) type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

pub(crate) const BOM: &[u8] = "\u{feff}".as_bytes();

/// The first byte after any byte order mark that is not ASCII.
fn first_non_ascii(text: &[u8]) -> Option<usize> {
    let start = if text.starts_with(BOM) { BOM.len() } else { 0 };
    Some(start + ascii_len(&text[start..])).filter(|&first| first < text.len())
}

/// What a line break may do in a format.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineBreaks {
    /// Fall inside a word or a character, as in an exchange file that was wrapped.
    Anywhere,
    BetweenWords,
}

/// What it takes to read some bytes as UTF-8. Every input that is held whole is decoded here.
struct Decoding {
    encoding: Encoding,
    is_guess: bool,
    /// Present where the bytes are not UTF-8 as they stand.
    transcoded: Option<Transcoder>,
    /// Each with its offset in the text.
    notes: Vec<(usize, Note)>,
}

impl Decoding {
    /// `ascii` says that the bytes are already known to be ASCII.
    fn of(
        bytes: &[u8],
        ascii: bool,
        given: Option<Encoding>,
        breaks: LineBreaks,
    ) -> Result<Decoding> {
        let marked = guess::by_start(bytes, given)?;
        let utf16 = marked.is_some_and(|choice| choice.encoding.is_utf16());
        let mut notes = Vec::new();
        if !utf16 && (ascii || first_non_ascii(bytes).is_none()) {
            let encoding = Encoding::UTF_8;
            return Ok(Decoding { encoding, is_guess: false, transcoded: None, notes });
        }
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let by_line = breaks == LineBreaks::BetweenWords && !utf16;
        let is_valid = || encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len();
        let choice = marked.unwrap_or_else(|| match by_line {
            true if is_valid() => Choice::certain(Encoding::UTF_8),
            true => {
                let spaced = bytes.iter().map(|byte| if is_break(byte) { b' ' } else { *byte });
                guess::by_text(&spaced.collect::<Vec<_>>())
            }
            false => guess::by_text(bytes),
        });
        let is_utf8 = choice.encoding == Encoding::UTF_8 && is_valid();
        let transcoded = (!is_utf8).then(|| {
            let mut transcoder = Transcoder::for_file(choice.encoding, bytes.len());
            match by_line {
                true => bytes
                    .chunk_by(|a, b| is_break(a) == is_break(b))
                    .for_each(|it| transcoder.push(it)),
                false => transcoder.push(bytes),
            }
            notes.extend(transcoder.stray());
            transcoder
        });
        let text = transcoded.as_ref().map_or(bytes, |transcoder| &transcoder.text);
        let first = if utf16 { Some(0) } else { first_non_ascii(text) };
        notes.extend(first.map(|first| (first, choice.note())));
        Ok(Decoding { encoding: choice.encoding, is_guess: choice.guessed, transcoded, notes })
    }
}

/// The bytes of an exchange structure, and the same as UTF-8.
#[derive(Clone)]
pub(crate) struct Source {
    /// Unpacked, but otherwise as in the file.
    bytes: Bytes,
    /// Present where the bytes are not UTF-8 as they stand.
    transcoded: Option<Arc<Transcoder>>,
    pub(crate) encoding: Encoding,
    pub(crate) origin: Origin,
}

impl Default for Source {
    fn default() -> Self {
        Source {
            bytes: Arc::new([]),
            transcoded: None,
            encoding: Encoding::UTF_8,
            origin: Origin::default(),
        }
    }
}

impl Source {
    /// Decodes unpacked bytes. `ascii` says that they are already known to be ASCII.
    ///
    /// Also gives notes, each with its offset in the text.
    pub(crate) fn decode(
        bytes: Bytes,
        ascii: bool,
        given: Option<Encoding>,
    ) -> Result<(Source, Vec<(usize, Note)>)> {
        let Decoding { encoding, transcoded, notes, .. } =
            Decoding::of((*bytes).as_ref(), ascii, given, LineBreaks::Anywhere)?;
        let transcoded = transcoded.map(Arc::new);
        Ok((Source { bytes, transcoded, encoding, ..Source::default() }, notes))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    /// The text that is parsed, and that all spans refer to.
    #[inline]
    pub(crate) fn text(&self) -> &[u8] {
        match &self.transcoded {
            Some(transcoder) => &transcoder.text,
            None => self.bytes(),
        }
    }

    /// Where an offset of the text, at the edge of a token, lies in the bytes.
    pub(crate) fn byte_offset(&self, offset: usize) -> usize {
        self.transcoded.as_ref().map_or(offset, |transcoder| transcoder.source_offset(offset))
    }
}
