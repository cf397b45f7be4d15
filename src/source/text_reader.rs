//! A reader's bytes as UTF-8 text, a piece at a time: unpacked, and decoded on the way.

use std::io::{self, Chain, Cursor, Read};
use std::sync::Arc;

use super::container::Container;
use super::guess::{self, Choice};
use super::gzip::Gunzip;
use super::packing::unpack;
use super::transcode::{Transcoder, ends_run};
use super::{BOM, Encoding, Note};
use crate::diagnostic::{Finding, Findings, Result};
use crate::platform::vector;

/// How far a stream reads ahead of its first non-ASCII byte to guess the encoding.
const GUESS_AHEAD: usize = 4 << 20;

/// Bytes that are reused without being zeroed again.
#[derive(Default)]
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    fn reserve(&mut self, more: usize) -> io::Result<()> {
        if self.bytes.capacity() < self.len + more {
            // A little to spare, or the few bytes carried from block to block would move it again.
            self.bytes.try_reserve(self.len + more + more / 16 - self.bytes.len())?;
        }
        Ok(())
    }

    fn room(&mut self, more: usize) -> &mut [u8] {
        _ = self.reserve(more);
        if self.bytes.len() < self.len + more {
            self.bytes.resize(self.len + more, 0);
        }
        &mut self.bytes[self.len..][..more]
    }

    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.len += bytes.len();
    }

    /// Reads from `least` to `most` more bytes, and says whether there were that many.
    fn read_from(&mut self, reader: &mut impl Read, least: usize, most: usize) -> io::Result<bool> {
        let (enough, end) = (self.len + least, self.len + most);
        self.reserve(most)?;
        while self.len < enough {
            match reader.read(self.room(end - self.len)) {
                Ok(0) => return Ok(false),
                Ok(len) => self.len += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

impl std::ops::Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

type Resumed<R> = Chain<Cursor<Vec<u8>>, R>;

enum Unpacked<R> {
    Plain(Resumed<R>),
    Gzip(Box<Gunzip<Resumed<R>>>),
    /// A zip archive has its directory at the end, so it cannot be streamed.
    Zip(super::Bytes, usize),
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Unpacked::Plain(reader) => reader.read(buffer),
            Unpacked::Gzip(reader) => reader.read(buffer),
            Unpacked::Zip(bytes, at) => {
                (&(**bytes).as_ref()[*at..]).read(buffer).inspect(|len| *at += len)
            }
        }
    }
}

/// The source of text for a stream.
pub(crate) struct TextReader<R> {
    reader: Unpacked<R>,
    pub(crate) container: Container,
    /// The exchange files in a zip archive that are not read.
    pub(crate) unread_members: Vec<String>,
    /// Bytes that were read but not yet decoded.
    raw: Buffer,
    /// The first and last of the text so far, until the encoding is chosen: a guess looks at both.
    recent: Vec<u8>,
    ended: bool,
    choice: Option<Choice>,
    /// How much text has been given out.
    pub(crate) offset: u64,
    /// Where the first character is that is not ASCII.
    first_non_ascii: Option<u64>,
    has_undecodable: bool,
    /// Warnings, with their offsets in the whole text, for the caller to take.
    pub(crate) notes: Vec<(u64, Note)>,
    /// Whether the encoding was chosen on less evidence than the whole file has.
    pub(crate) unsure: bool,
}

impl<R: Read> TextReader<R> {
    pub(crate) fn new(
        mut reader: R,
        given: Option<Encoding>,
        ratio: u64,
        findings: &mut Findings,
    ) -> Result<Self> {
        let mut start = Vec::new();
        reader.by_ref().take(4).read_to_end(&mut start)?;
        let container = Container::of(&start);
        let mut resumed = Cursor::new(start).chain(reader);
        let mut unread_members = Vec::new();
        let mut reader = match container {
            Container::Plain => Unpacked::Plain(resumed),
            Container::Gzip => Unpacked::Gzip(Box::new(Gunzip::new(resumed, ratio))),
            Container::Zip => {
                let mut packed = Vec::new();
                resumed.read_to_end(&mut packed)?;
                let (text, packing) = unpack(Arc::new(packed), ratio, findings)?;
                unread_members = packing.unread_members().to_vec();
                Unpacked::Zip(text, 0)
            }
        };
        let mut raw = Buffer::default();
        let mut ended = !raw.read_from(&mut reader, guess::GLANCE, guess::GLANCE)?;
        if !ended && guess::may_be_wide(&raw) {
            let more = guess::START - raw.len();
            ended = !raw.read_from(&mut reader, more, more)?;
        }
        let choice = guess::by_start(&raw, given)?;
        let (offset, first_non_ascii, notes) = (0, None, Vec::new());
        Ok(TextReader {
            reader,
            container,
            unread_members,
            raw,
            recent: Vec::new(),
            ended,
            choice,
            offset,
            first_non_ascii,
            has_undecodable: false,
            notes,
            unsure: false,
        })
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.choice
            .filter(|_| self.first_non_ascii.is_some())
            .map_or(Encoding::UTF_8, |choice| choice.encoding)
    }

    /// The fault that ended unpacking early.
    pub(crate) fn take_fault(&mut self) -> Option<Finding> {
        match &mut self.reader {
            Unpacked::Gzip(gunzip) => gunzip.fault.take(),
            _ => None,
        }
    }

    /// Appends about `count` bytes of text to `out`, and says whether more may follow. Unless it is
    /// to `wait`, it takes what a pipe has now.
    pub(crate) fn fill(&mut self, out: &mut Buffer, count: usize, wait: bool) -> io::Result<bool> {
        let start = out.len();
        let utf16 = self.choice.is_some_and(|choice| choice.encoding.is_utf16());
        if self.raw.is_empty() && !self.ended {
            self.ended = !out.read_from(&mut self.reader, if wait { count } else { 1 }, count)?;
            if utf16 || !vector::is_ascii(&out[start..]) {
                self.raw.extend(&out[start..]);
                out.truncate(start);
            }
        }
        if !self.raw.is_empty() {
            self.decode(out, utf16, count)?;
        }
        if self.choice.is_none() {
            self.remember(&out[start..]);
        }
        self.offset += (out.len() - start) as u64;
        Ok(!self.ended || !self.raw.is_empty())
    }

    fn remember(&mut self, text: &[u8]) {
        let (head, rest) =
            text.split_at(text.len().min(guess::HEAD.saturating_sub(self.recent.len())));
        self.recent.extend_from_slice(head);
        self.recent.extend_from_slice(&rest[rest.len().saturating_sub(guess::CONTEXT)..]);
        if self.recent.len() > guess::HEAD + guess::CONTEXT {
            self.recent.drain(guess::HEAD..self.recent.len() - guess::CONTEXT);
        }
    }

    /// Decodes `raw` up to the last place that is surely between characters.
    fn decode(&mut self, out: &mut Buffer, utf16: bool, mut count: usize) -> io::Result<()> {
        if !utf16 && self.raw.is_ascii() {
            out.extend(&self.raw);
            self.raw.truncate(0);
            return Ok(());
        }
        if self.choice.is_none() {
            self.read_more(GUESS_AHEAD)?;
            let choice = guess::by_text(&[&self.recent[..], &self.raw].concat());
            self.unsure = !self.ended && choice.encoding != Encoding::UTF_8;
            self.choice = Some(choice);
        }
        let Some(choice) = self.choice else { return Ok(()) };
        let cut = loop {
            let raw = &self.raw[..];
            let cut = match utf16 {
                _ if self.ended => Some(raw.len()),
                // In either byte order, such a unit is no half of a pair.
                true => raw
                    .as_chunks::<2>()
                    .0
                    .iter()
                    .rposition(|unit| unit.iter().all(u8::is_ascii))
                    .map(|at| 2 * at + 2),
                false => raw.iter().rposition(|&byte| ends_run(byte)).map(|at| at + 1),
            };
            match cut {
                Some(cut) => break cut,
                None => {
                    count = count.saturating_mul(2);
                    self.read_more(count)?;
                }
            }
        };

        let mut transcoder = Transcoder::new(choice.encoding);
        transcoder.push(&self.raw[..cut]);
        let text = &transcoder.text[..];
        let skip = if self.offset == 0 && text.starts_with(BOM) { BOM.len() } else { 0 };
        let first =
            if utf16 { 0 } else { skip + encoding_rs::Encoding::ascii_valid_up_to(&text[skip..]) };
        if self.first_non_ascii.is_none() && first < text.len() {
            let at = self.offset + first as u64;
            self.first_non_ascii = Some(at);
            self.notes.push((at, choice.note()));
        }
        out.extend(text);
        if let Some((at, note)) = transcoder.stray().filter(|_| !self.has_undecodable) {
            (self.has_undecodable, self.unsure) = (true, true);
            self.notes.push((self.offset + at as u64, note));
        }
        let rest = self.raw[cut..].to_vec();
        self.raw.truncate(0);
        self.raw.extend(&rest);
        if !rest.is_empty() {
            self.read_more(count)?;
        }
        Ok(())
    }

    fn read_more(&mut self, count: usize) -> io::Result<()> {
        self.ended = self.ended || !self.raw.read_from(&mut self.reader, count, count)?;
        Ok(())
    }
}
