//! Choosing the encoding of a file that does not declare one.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::{Encoding, Note};
use crate::diagnostic::{Code, Finding, Result};

/// How much non-ASCII text a guess rests on, at most.
const SAMPLE: usize = 1 << 20;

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
}

impl Choice {
    pub(super) fn certain(encoding: Encoding) -> Choice {
        Choice { encoding, guessed: false }
    }

    /// What to say at the first character that is not ASCII.
    pub(crate) fn note(self) -> Note {
        let name = self.encoding.name();
        let message = match self.guessed {
            _ if self.encoding == Encoding::UTF_8 => return Note::RawUtf8,
            true => format!(
                "the text is not UTF-8, and is read as {name} by a guess; if that is wrong, name the code page with --encoding"
            ),
            false => format!("the text is in {name}; the standard allows only ASCII and UTF-8"),
        };
        Note::Warning(Code::Encoding, message)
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
    Ok(encoding.map(|encoding| Choice { encoding, guessed: false }))
}

/// The encoding that the non-ASCII text suggests.
pub(crate) fn by_text(bytes: &[u8]) -> Choice {
    let utf8 = Choice { encoding: Encoding::UTF_8, guessed: false };
    if encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return utf8;
    }
    let sample = sample(bytes);
    // Legacy text is seldom valid UTF-8 by chance, so a few stray bytes do not outvote the rest.
    let (mut valid, mut invalid) = (0, 0);
    for chunk in sample.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid >= 3 * invalid {
        return utf8;
    }
    if let Some(encoding) = by_default_names(&sample) {
        return Choice { encoding: Encoding(encoding), guessed: true };
    }
    if looks_western(&sample) {
        return Choice { encoding: Encoding(encoding_rs::WINDOWS_1252), guessed: true };
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    Choice { encoding: Encoding(detector.guess(None, Utf8Detection::Deny)), guessed: true }
}

/// The code page in which the text has a name that CAD systems give by default. Often that word is
/// all the evidence there is, and too short for the detector.
fn by_default_names(sample: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    // "Default", "part", "assembly", and "extrusion" or "fillet".
    let names = [
        (encoding_rs::GBK, ["默认", "零件", "装配", "拉伸"]),
        (encoding_rs::BIG5, ["預設", "零件", "組合件", "伸長"]),
        (encoding_rs::SHIFT_JIS, ["ﾃﾞﾌｫﾙﾄ", "部品", "ｱｾﾝﾌﾞﾘ", "押し出し"]),
        (encoding_rs::EUC_KR, ["기본", "파트", "어셈블리", "돌출"]),
        (encoding_rs::WINDOWS_1251, ["умолчанию", "Деталь", "Сборка", "Вытянуть"]),
    ];
    let shows = |(encoding, names): &(&'static encoding_rs::Encoding, [&str; 4])| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(sample);
        text.is_some_and(|text| names.iter().any(|name| text.contains(name)))
    };
    // A longer text is better judged whole.
    names.into_iter().filter(|_| sample.len() < 256).find(shows).map(|(encoding, _)| encoding)
}

/// Whether the text has no more than the signs of a drawing and an accent or two. That is too
/// little for the detector, and windows-1252 is by far the likeliest source.
fn looks_western(sample: &[u8]) -> bool {
    /// € „ … ‘ ’ “ ” – — ™ no-break space § © ® ° ± ² ³ µ · º ¼ ½ ¾ × Ø
    const SIGNS: &[u8] = b"\x80\x84\x85\x91\x92\x93\x94\x96\x97\x99\xA0\xA7\xA9\xAE\xB0\xB1\xB2\xB3\xB5\xB7\xBA\xBC\xBD\xBE\xD7\xD8";
    let mut letters = HashSet::new();
    for (at, byte) in sample.iter().enumerate().filter(|(_, byte)| !byte.is_ascii()) {
        // The sample ends with a space, so every such byte has one after it.
        let (before, after) = (sample[at.saturating_sub(1)], sample[at + 1]);
        let odd = match SIGNS.contains(byte) {
            true => before.is_ascii_lowercase() && after.is_ascii_lowercase(),
            false => *byte < 0xC0 || (letters.insert(byte) && letters.len() > 2),
        };
        // The second byte of a Shift_JIS or Big5 character can be ASCII, and is often one of these.
        if odd || !after.is_ascii() || b"@[\\]^`{|}~".contains(&after) {
            return false;
        }
    }
    true
}

/// The distinct phrases that hold non-ASCII bytes, without line breaks. The syntax around them
/// would only mislead the detector.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let ends_phrase = |byte: &u8| matches!(byte, b'\'' | b'*' | b'<' | b'>');
    let (mut sample, mut seen) = (Vec::new(), HashSet::new());
    let mut at = 0;
    while sample.len() < SAMPLE {
        let found = at + encoding_rs::Encoding::ascii_valid_up_to(&bytes[at..]);
        if found == bytes.len() {
            break;
        }
        let from = found.saturating_sub(CONTEXT).max(at);
        let start = bytes[from..found].iter().rposition(ends_phrase).map_or(from, |i| from + i + 1);
        at = bytes[found..].iter().position(ends_phrase).map_or(bytes.len(), |i| found + i);
        let mut phrase = bytes[start..at].to_vec();
        phrase.retain(|byte| !matches!(byte, b'\n' | b'\r'));
        if !seen.contains(&phrase) {
            sample.extend_from_slice(&phrase);
            sample.push(b' ');
            seen.insert(phrase);
        }
    }
    sample
}
