//! Turning other encodings into UTF-8, in a way that can be traced back to the bytes.
//!
//! This comes before parsing because the second byte of a GBK or Shift_JIS character may be a
//! backslash, and because a line break may fall inside a character.

use encoding_rs::DecoderResult;

use super::{Encoding, Note};
use crate::diagnostic::Code;
use crate::platform::large_vec::{Arena, LargeVec};
use crate::platform::vector::ascii_len;

pub(crate) struct Transcoder {
    encoding: Encoding,
    /// UTF-8.
    pub(crate) text: LargeVec<u8>,
    /// Offsets in the text and the source that match, after each stretch of non-ASCII.
    marks: Vec<(usize, usize)>,
    /// Where in the text the first byte went that could not be decoded.
    stray: Option<usize>,
}

/// Whether a byte stands for itself, whatever precedes it, in every code page that we read.
pub(crate) fn ends_run(byte: u8) -> bool {
    matches!(byte, b' '..=b'/' | b':'..=b'?')
}

impl Transcoder {
    pub(crate) fn new(encoding: Encoding) -> Self {
        Transcoder { encoding, text: LargeVec::default(), marks: vec![(0, 0)], stray: None }
    }

    /// For a whole file of `len` bytes, most of which are ASCII.
    pub(crate) fn for_file(encoding: Encoding, len: usize) -> Self {
        let expected = len + len / 8;
        let mut text = Arena::new(expected).take(expected).unwrap_or_default();
        text.reserve(expected);
        Transcoder { text, ..Transcoder::new(encoding) }
    }

    fn push_char(&mut self, c: char) {
        self.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    /// Decodes `bytes`, which must end between characters.
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        if self.encoding.is_utf16() {
            return self.push_utf16(bytes);
        }
        self.text.reserve(bytes.len());
        let mut at = 0;
        while at < bytes.len() {
            let run = at + ascii_len(&bytes[at..]);
            self.text.extend_from_slice(&bytes[at..run]);
            at = run + bytes[run..].iter().take_while(|&&byte| !ends_run(byte)).count();
            self.push_run(&bytes[run..at]);
            self.marks.push((self.text.len(), at));
        }
    }

    /// Decodes a run that starts with a non-ASCII byte. A line break inside a character comes
    /// out before it.
    fn push_run(&mut self, run: &[u8]) {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let joined: Vec<u8> = run.iter().copied().filter(|byte| !is_break(byte)).collect();
        let new_decoder = || self.encoding.0.new_decoder_without_bom_handling();
        let (mut decoder, mut at, mut end) = (new_decoder(), 0, 0);
        for piece in run.split_inclusive(is_break).chain([&[][..]]) {
            let line_break = piece.last().filter(|byte| is_break(byte));
            end += piece.len() - usize::from(line_break.is_some());
            loop {
                // The decoder clears all of a string's spare room, so it gets a small one.
                let mut decoded = String::with_capacity(3 * (end - at).min(256) + 16);
                let last = piece.is_empty();
                let (result, read) = decoder.decode_to_string_without_replacement(
                    &joined[at..end],
                    &mut decoded,
                    last,
                );
                self.text.extend_from_slice(decoded.as_bytes());
                at += read;
                match result {
                    DecoderResult::InputEmpty => break,
                    DecoderResult::OutputFull => {}
                    DecoderResult::Malformed(bad, after) => {
                        // No byte is dropped: one that does not fit is read as windows-1252.
                        at -= usize::from(after);
                        let stray = &joined[at - usize::from(bad)..at];
                        self.stray.get_or_insert(self.text.len());
                        let (text, _) =
                            encoding_rs::WINDOWS_1252.decode_without_bom_handling(stray);
                        self.text.extend_from_slice(text.as_bytes());
                        decoder = new_decoder();
                    }
                }
            }
            line_break.into_iter().for_each(|&byte| self.text.push(byte));
        }
    }

    fn push_utf16(&mut self, bytes: &[u8]) {
        let big = self.encoding.0 == encoding_rs::UTF_16BE;
        let order = if big { u16::from_be_bytes } else { u16::from_le_bytes };
        let (pairs, odd) = bytes.as_chunks::<2>();
        self.text.reserve(pairs.len());
        let (mut at, mut ascii) = (0, Vec::new());
        for unit in char::decode_utf16(pairs.iter().copied().map(order)) {
            if let Ok(c @ '\0'..='\x7F') = unit
                && ascii.len() < 4096
            {
                ascii.push(c as u8);
                at += 2;
                continue;
            }
            self.text.extend_from_slice(&ascii);
            ascii.clear();
            let c = unit.unwrap_or_else(|_| {
                self.stray.get_or_insert(self.text.len());
                char::REPLACEMENT_CHARACTER
            });
            self.push_char(c);
            at += 2 * c.len_utf16();
            if !c.is_ascii() {
                self.marks.push((self.text.len(), at));
            }
        }
        self.text.extend_from_slice(&ascii);
        // Padding may leave half a unit at the end.
        if odd.first().is_some_and(|&byte| byte >= b' ') {
            self.stray.get_or_insert(self.text.len());
        }
    }

    /// The warning for the first byte that could not be decoded.
    pub(crate) fn stray(&self) -> Option<(usize, Note)> {
        let at = self.stray?;
        let instead = if self.encoding.is_utf16() { "U+FFFD" } else { "windows-1252" };
        let message = format!(
            "bytes from here on that are not valid {} are read as {instead}",
            self.encoding
        );
        Some((at, Note::Warning(Code::UndecodableBytes, message)))
    }

    /// The offset in the source for one in the text that is not inside non-ASCII text.
    pub(crate) fn source_offset(&self, offset: usize) -> usize {
        let (text, source) = self.marks[self.marks.partition_point(|mark| mark.0 <= offset) - 1];
        source + (offset - text) * if self.encoding.is_utf16() { 2 } else { 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn transcode(label: &str, bytes: &[u8]) -> Transcoder {
        let mut transcoder = Transcoder::new(label.parse().unwrap());
        transcoder.push(bytes);
        transcoder
    }

    #[test]
    fn a_line_break_may_split_a_character() {
        let done = transcode("shift_jis", b"('\x95\r\n\x5c');");
        assert_eq!(*done.text, *"('\r\n表');".as_bytes());
        assert_eq!(done.source_offset(done.text.len() - 1), 8);
        assert_eq!(*transcode("utf-8", b"'\xe6\n\x94\n\xaf'").text, *"'\n\n支'".as_bytes());
    }

    #[test]
    fn a_stray_byte_is_kept_and_spares_the_quote() {
        let done = transcode("gbk", b"'\xbc\xf5\xe4',");
        assert_eq!(*done.text, *"'减ä',".as_bytes());
        assert_eq!(done.stray().unwrap().0, 4);
    }
}
