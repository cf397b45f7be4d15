//! Which code page makes the most plausible words of some bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, ISO_8859_2, ISO_8859_4, ISO_8859_5, ISO_8859_6,
    ISO_8859_7, ISO_8859_13, KOI8_U, SHIFT_JIS, WINDOWS_874, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256, WINDOWS_1257,
    WINDOWS_1258,
};

use super::cost::Script::{Alphabet, EastAsian, Latin};
use super::cost::{Language, Script};
use super::sample::Word;

/// A reading that costs no more than this many bits above the best is worth showing.
const CLOSE: f32 = 6.0;

/// A reading that falls this many bits behind is given up. One damaged character costs less.
const FAR_BEHIND: f32 = 56.0;

/// What the favourite of chardetng gains, in bits.
const SECOND_OPINION: f32 = 2.0;

/// The cost of Thai or Vietnamese, which have no table and count only if chardetng names them.
const UNTABLED: f32 = 8.0;

/// More for a byte that GBK and EUC-KR use only in the rare characters that were added late. Most
/// Shift_JIS characters start with one.
const LATE_ADDITION: f32 = 6.0;

/// Languages, each with the cost in bits of a file being in it.
type Languages = &'static [(&'static str, f32)];

/// Of two code pages that give the same text, the earlier is named.
#[rustfmt::skip]
static CODE_PAGES: &[(&Encoding, Script, Languages)] = &[
    (WINDOWS_1252, Latin, &[
        ("de", 2.0), ("fr", 2.0), ("es", 3.0), ("pt", 3.0), ("it", 4.0), ("sv", 4.0), ("da", 3.0),
        ("fi", 6.0), ("nl", 7.0), ("is", 7.5), ("et", 6.0), ("ca", 8.0),
    ]),
    (GBK, EastAsian, &[("zh", 1.0), ("zh-Hant", 9.0)]),
    (SHIFT_JIS, EastAsian, &[("ja", 1.5)]),
    (WINDOWS_1251, Alphabet, &[("ru", 2.0), ("uk", 6.0), ("bg", 7.0)]),
    (BIG5, EastAsian, &[("zh-Hant", 2.0)]),
    (EUC_KR, EastAsian, &[("ko", 3.5)]),
    (WINDOWS_1250, Latin, &[
        ("pl", 4.0), ("cs", 3.5), ("hu", 8.0), ("sk", 7.0), ("sl", 7.0), ("ro", 9.0),
    ]),
    (WINDOWS_1254, Latin, &[("tr", 3.5)]),
    (WINDOWS_1253, Alphabet, &[("el", 6.0)]),
    (WINDOWS_1255, Alphabet, &[("he", 7.0)]),
    (WINDOWS_1256, Alphabet, &[("ar", 8.0)]),
    (WINDOWS_1257, Latin, &[("lt", 10.0), ("lv", 10.0)]),
    (WINDOWS_1258, Latin, &[]),
    (WINDOWS_874, Alphabet, &[]),
    (ISO_8859_2, Latin, &[("pl", 9.0), ("cs", 9.0), ("sk", 12.0), ("sl", 12.0)]),
    (EUC_JP, EastAsian, &[("ja", 9.0)]),
    (IBM866, Alphabet, &[("ru", 10.0)]),
    (KOI8_U, Alphabet, &[("ru", 10.0), ("uk", 13.0)]),
    (ISO_8859_7, Alphabet, &[("el", 11.0)]),
    (ISO_8859_5, Alphabet, &[("ru", 14.0)]),
    (ISO_8859_6, Alphabet, &[("ar", 14.0)]),
    (ISO_8859_13, Latin, &[("lt", 14.0), ("lv", 14.0)]),
    (ISO_8859_4, Latin, &[("lt", 15.0), ("lv", 15.0)]),
];

/// A code page that is nearly as plausible as the chosen one.
#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub(super) encoding: &'static Encoding,
    /// The first word that it reads otherwise.
    pub(super) word: Word,
}

/// A code page and a language, with the cost of the words so far.
struct Candidate {
    encoding: &'static Encoding,
    language: Language,
    cost: f32,
}

pub(super) fn choose(words: &[Word]) -> (&'static Encoding, Option<Rival>) {
    let ranked = rank(words);
    let Some(best) = ranked.first() else { return (WINDOWS_1252, None) };
    let difference = |other| words.iter().find(|word| word.read(other) != word.read(best.encoding));
    let mut encodings = CODE_PAGES.iter().map(|&(encoding, ..)| encoding);
    let chosen = encodings.find(|&other| difference(other).is_none()).unwrap_or(best.encoding);
    let mut close = ranked.iter().take_while(|other| other.cost <= best.cost + CLOSE);
    let rival = close.find_map(|&Candidate { encoding, .. }| {
        Some(Rival { encoding, word: *difference(encoding)? })
    });
    (chosen, rival)
}

/// The candidates that never fell far behind, with the best first.
fn rank(words: &[Word]) -> Vec<Candidate> {
    let mut candidates = candidates(second_opinion(words));
    let (mut text, mut text_of) = (Vec::new(), None);
    for word in words {
        let mut limit = f32::INFINITY;
        for Candidate { encoding, language, cost } in &mut candidates {
            if text_of.replace((word, *encoding)) != Some((word, *encoding)) {
                text.clear();
                text.extend(word.read(encoding).chars());
            }
            if matches!(language.tag, Some("zh" | "ko")) {
                let late = word.bytes().iter().filter(|byte| (0x81..=0xA0).contains(*byte));
                *cost += LATE_ADDITION * late.count() as f32;
            }
            *cost += language.cost(&text, limit - *cost);
            limit = limit.min(*cost + FAR_BEHIND);
        }
        candidates.retain(|candidate| candidate.cost < limit);
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    }
    candidates
}

fn candidates(favourite: &Encoding) -> Vec<Candidate> {
    let mut all = Vec::new();
    for &(encoding, script, languages) in CODE_PAGES {
        let is_favourite = encoding == favourite;
        let gain = if is_favourite { SECOND_OPINION } else { 0.0 };
        let untabled = (languages.is_empty() && is_favourite).then_some((None, UNTABLED));
        for (tag, cost) in languages.iter().map(|&(tag, cost)| (Some(tag), cost)).chain(untabled) {
            all.push(Candidate { encoding, language: Language { tag, script }, cost: cost - gain });
        }
    }
    // The sooner the best is met, the sooner the others are given up.
    all.sort_by_key(|candidate| candidate.encoding != favourite);
    all
}

fn second_opinion(words: &[Word]) -> &'static Encoding {
    let text: Vec<u8> =
        words.iter().flat_map(|word| word.bytes().iter().chain(b" ")).copied().collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&text, true);
    detector.guess(None, Utf8Detection::Deny)
}
