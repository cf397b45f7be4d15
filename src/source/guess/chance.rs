//! Legacy text that is valid UTF-8 by chance, as some short names in GBK are.

use super::sample::{self, Word};

/// How much of a file's start is searched for its implementation level.
pub(crate) const HEAD: usize = 2048;

/// The words of text that passes for UTF-8, if the file's level has no UTF-8 and none of them makes sense in it.
pub(super) fn senseless_words(bytes: &[u8]) -> Option<Vec<Word>> {
    memchr::memmem::find(&bytes[..bytes.len().min(HEAD)], b"'2;1'")?;
    sample::first_word(bytes).filter(is_senseless)?;
    Some(sample::words(bytes)).filter(|words| words.iter().all(is_senseless))
}

/// Whether a word has rare letters or accents, and nothing beside them that they could belong to.
fn is_senseless(word: &Word) -> bool {
    let text: Vec<char> = String::from_utf8_lossy(word.bytes()).chars().collect();
    let is_latin = |c: &char| c.is_ascii_alphabetic() || ('À'..='ÿ').contains(c);
    let is_cyrillic = |c: &char| ('Ѐ'..='џ').contains(c);
    let count = |is_kind: &dyn Fn(&char) -> bool| text.iter().filter(|c| is_kind(c)).count();
    let is_alone = |(at, c): (usize, &char)| match c {
        // Spacing accents stand in for the signs of degrees, feet and inches.
        '\u{2b9}'..='\u{2dd}' => None,
        // Phonetic letters have no place among capitals, as Polish `ĘŻ` would put one.
        '\u{25a}'..='\u{2af}' => Some(count(&char::is_ascii_lowercase) == 0),
        '\u{180}'..='\u{2ff}' => Some(count(&is_latin) == 0),
        // Accents that no language uses, archaic Greek, and Ogham, which Czech `ášť` comes to.
        '\u{30e}' | '\u{346}'..='\u{383}' | '\u{1680}'..='\u{169f}' => Some(true),
        '\u{300}'..='\u{345}' => Some(
            !text[..at].iter().any(|c| is_latin(c) || is_cyrillic(c) || ('Α'..='ω').contains(c)),
        ),
        '\u{460}'..='\u{52f}' => Some(count(&is_cyrillic) == 0),
        // Armenian and Hebrew.
        '\u{530}'..='\u{5ff}' => Some(count(&|c| ('\u{530}'..='\u{5ff}').contains(c)) == 1),
        // Syriac and its neighbours, in a Latin word.
        '\u{700}'..='\u{7ff}' => Some(count(&is_latin) > 0),
        // A stream may have cut its last character in two.
        '\u{fffd}' => None,
        '\u{800}'.. => Some(false),
        _ => None,
    };
    text.iter().enumerate().filter_map(is_alone).reduce(|all, next| all && next).unwrap_or(false)
}
