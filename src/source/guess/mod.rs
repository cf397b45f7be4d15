//! Choosing the encoding of a file that does not declare one.

mod chance;
mod code_page;
mod cost;
mod ngram;
mod sample;

pub(super) use chance::HEAD;
use code_page::Rival;

use super::{Encoding, Note};
use crate::diagnostic::{Code, Finding, Result, quote};

/// How far back a phrase may start before its first non-ASCII byte.
pub(super) const CONTEXT: usize = 200;

/// How many bytes show that a file may be UTF-16, and how many that it is.
pub(super) const GLANCE: usize = 32;
pub(super) const START: usize = 512;

pub(super) fn may_be_wide(bytes: &[u8]) -> bool {
    bytes.iter().take(GLANCE).any(|&byte| byte == 0)
}

#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub(crate) encoding: Encoding,
    pub(super) guessed: bool,
    rival: Option<Rival>,
}

impl Choice {
    pub(super) fn certain(encoding: Encoding) -> Choice {
        Choice { encoding, guessed: false, rival: None }
    }

    /// What to say at the first character that is not ASCII.
    pub(crate) fn note(self) -> Note {
        let name = self.encoding.name();
        let message = match self.guessed {
            _ if self.encoding == Encoding::UTF_8 => return Note::RawUtf8,
            true => format!(
                "the text is not UTF-8, and is read as {name} by a guess; {}",
                self.advice()
            ),
            false => format!("the text is in {name}; the standard allows only ASCII and UTF-8"),
        };
        Note::Warning(Code::Encoding, message)
    }

    fn advice(self) -> String {
        let Some(Rival { encoding, word }) = self.rival else {
            return "if that is wrong, name the code page with --encoding".into();
        };
        let [chosen, other] =
            [self.encoding.0, encoding].map(|encoding| quote::text(&*word.read(encoding)));
        format!("if `{chosen}` should be `{other}`, pass --encoding {}", encoding.name())
    }
}

/// The encoding that a byte order mark shows, or else the caller, or else zeros among ASCII.
pub(crate) fn by_start(bytes: &[u8], given: Option<Encoding>) -> Result<Option<Choice>> {
    let start = &bytes[..bytes.len().min(if may_be_wide(bytes) { START } else { GLANCE })];
    let is_utf32 = match *start {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => true,
        [a, 0, 0, 0, b, 0, 0, 0, ..] | [0, 0, 0, a, 0, 0, 0, b, ..] => a != 0 && b != 0,
        _ => false,
    };
    if is_utf32 {
        let message = "the file is in UTF-32; save it again as UTF-8";
        return Err(Finding::error(Code::NotPart21, None, message).into_error(&[]));
    }
    let pairs = start.as_chunks::<2>().0;
    let mostly = |zero: usize| {
        2 * pairs.iter().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count()
            > pairs.iter().filter(|pair| **pair != [0, 0]).count().max(4)
    };
    let encoding = encoding_rs::Encoding::for_bom(start)
        .map(|(encoding, _)| Encoding(encoding))
        .or(given)
        .or_else(|| mostly(1).then_some(Encoding(encoding_rs::UTF_16LE)))
        .or_else(|| mostly(0).then_some(Encoding(encoding_rs::UTF_16BE)));
    Ok(encoding.map(Choice::certain))
}

/// The encoding that the non-ASCII text suggests.
pub(crate) fn by_text(bytes: &[u8]) -> Choice {
    let is_valid = encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len();
    let (encoding, rival) = if is_valid || sample::is_mostly_utf8(bytes) {
        let Some(words) = chance::senseless_words(bytes) else {
            return Choice::certain(Encoding::UTF_8);
        };
        let (encoding, _) = code_page::choose(&words);
        (encoding, words.first().map(|&word| Rival { encoding: encoding_rs::UTF_8, word }))
    } else {
        code_page::choose(&sample::words(bytes))
    };
    Choice { encoding: Encoding(encoding), guessed: true, rival }
}
