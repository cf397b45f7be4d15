//! The little of a file's text that a guess rests on.

use std::borrow::Cow;
use std::collections::HashSet;

use encoding_rs::Encoding;

use super::CONTEXT;
use crate::platform::vector::ascii_len;
use crate::source::transcode::ends_run;

/// How many phrases or words are looked at, and how many bytes of phrases.
const MOST_LOOKS: usize = 512;
const MOST_PHRASE_BYTES: usize = 8 << 10;

/// Any new word is taken up to the first size, and words with a new byte up to the second.
const ANY_WORD_BYTES: usize = 128;
const MOST_WORD_BYTES: usize = 256;

/// How much ASCII a word keeps on either side of the rest.
const MARGIN: usize = 16;

fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The stretches between delimiters that are not all ASCII, each with up to `before` bytes ahead of
/// its first other byte.
fn stretches(
    bytes: &[u8],
    before: usize,
    is_delimiter: impl Fn(&u8) -> bool,
) -> impl Iterator<Item = &[u8]> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let found = at + ascii_len(&bytes[at..]);
        let from = found.saturating_sub(before).max(at);
        let start =
            bytes[from..found].iter().rposition(&is_delimiter).map_or(from, |i| from + i + 1);
        at = bytes[found..].iter().position(&is_delimiter).map_or(bytes.len(), |i| found + i);
        (found < bytes.len()).then(|| &bytes[start..at])
    })
}

/// Legacy text is seldom valid UTF-8 by chance, so a few stray bytes do not outvote the rest.
pub(super) fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let phrases = stretches(bytes, CONTEXT, |byte| matches!(byte, b'\'' | b'*' | b'<' | b'>'));
    let (mut seen, mut room) = (HashSet::new(), MOST_PHRASE_BYTES);
    let (mut valid, mut invalid) = (0, 0);
    for phrase in phrases.take(MOST_LOOKS) {
        let phrase = &phrase[..phrase.len().min(room)];
        room -= phrase.len();
        if seen.insert(phrase) {
            let joined: Vec<u8> = phrase.iter().copied().filter(|it| !is_line_break(it)).collect();
            for chunk in joined.utf8_chunks() {
                valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
                invalid += chunk.invalid().len();
            }
        }
        if room == 0 {
            break;
        }
    }
    valid >= 3 * invalid
}

/// The start of a run of bytes between spaces or punctuation, without line breaks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Word {
    bytes: [u8; 40],
    len: usize,
}

impl Word {
    fn new(run: &[u8]) -> Word {
        let mut word = Word { bytes: [0; 40], len: 0 };
        let mut joined = run.iter().filter(|byte| !is_line_break(byte));
        for (slot, &byte) in word.bytes.iter_mut().zip(&mut joined) {
            *slot = byte;
            word.len += 1;
        }
        // Half a character at the cut would count against the right code page.
        let tail = word.bytes().iter().rev().take_while(|byte| !byte.is_ascii()).count();
        if joined.next().is_some() {
            word.len -= tail % 2;
        }
        let ascii = word.bytes().iter().rev().take_while(|byte| byte.is_ascii()).count();
        word.len -= ascii.saturating_sub(MARGIN);
        word
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub(super) fn read(&self, encoding: &'static Encoding) -> Cow<'_, str> {
        encoding.decode_without_bom_handling(self.bytes()).0
    }
}

pub(super) fn first_word(bytes: &[u8]) -> Option<Word> {
    stretches(bytes, MARGIN, |&byte| ends_run(byte)).next().map(Word::new)
}

/// The first distinct words that are not ASCII. Code pages may differ in a single letter, so the
/// rest of the file is searched for bytes that those words lack.
pub(super) fn words(bytes: &[u8]) -> Vec<Word> {
    let (mut words, mut size, mut seen) = (Vec::new(), 0, [false; 256]);
    seen[..128].fill(true);
    for (looks, run) in stretches(bytes, MARGIN, |&byte| ends_run(byte)).enumerate() {
        let has_new_byte = run.iter().any(|&byte| !seen[usize::from(byte)]);
        if !has_new_byte && (size >= ANY_WORD_BYTES || looks >= MOST_LOOKS) {
            continue;
        }
        run.iter().for_each(|&byte| seen[usize::from(byte)] = true);
        let word = Word::new(run);
        if !words.contains(&word) {
            size += word.len;
            words.push(word);
        }
        if size >= MOST_WORD_BYTES {
            break;
        }
    }
    words
}
