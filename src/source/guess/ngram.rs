//! The layout of `letters.bin`, shared with `scripts/letter-tables`, which writes that file.
//!
//! It is a hash table from a language and up to three letters to a cost. It starts with the number
//! of entries before each bucket and after the last, as 16 bits. An entry is 16 more bits of the
//! hash, and a signed cost in quarters of a bit. Numbers are little-endian.

pub(super) const BUCKETS: usize = 2048;

/// Stands before and after a word.
pub(super) const EDGE: char = ' ';

/// After some letters, stands for every letter that has no entry after them. Its cost is added to
/// that of the letter in a context that is one shorter.
pub(super) const OTHER: char = '*';

/// The bucket of an entry, and what tells it from the others there.
pub(super) fn key(language: &str, context: &[char], letter: char) -> (usize, [u8; 2]) {
    let letters = context.iter().chain([&letter]).map(|&letter| u64::from(letter));
    let mix =
        |hash: u64, unit: u64| (hash.rotate_left(26) ^ unit).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let hash = language.bytes().map(u64::from).chain(letters).fold(1, mix);
    ((hash >> 48) as usize % BUCKETS, ((hash >> 32) as u16).to_le_bytes())
}

/// Whether a character is part of a word. Unicode counts some signs as letters, and not all accents.
pub(super) fn is_letter(c: char) -> bool {
    match c {
        '\0'..='\x7f' => c.is_ascii_alphabetic(),
        'ª' | 'µ' | 'º' | 'ƒ' | 'ˆ' | 'ˇ' => false,
        '\u{300}'..='\u{36f}' | '\u{e47}'..='\u{e4e}' => true,
        // The commonest scripts, which the general test is slow for.
        'Ø'..='ö' | 'ø'..='ž' | 'Ё'..='џ' | '一'..='\u{9fff}' | '가'..='힣' => true,
        _ => c.is_alphabetic(),
    }
}

/// A letter as the table has it.
pub(super) fn lower_case(language: &str, letter: char) -> char {
    match letter {
        'I' if language == "tr" => 'ı',
        _ => letter.to_lowercase().next().unwrap_or(letter),
    }
}
