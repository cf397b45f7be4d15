//! How unlikely a text is as a name in one language, in bits: one more bit is half as likely.
//!
//! Letters are priced by a table of how often each follows the two before it. The costs of capitals,
//! signs and mixed scripts are estimates, tuned on `fixtures/names/tuning.txt`.

use super::ngram::{self, BUCKETS, EDGE, OTHER, is_letter};

static TABLE: &[u8] = include_bytes!("letters.bin");

/// A letter that the language does not have.
const FOREIGN_LETTER: f32 = 20.0;
/// A letter of a word in plain ASCII, which may be in any language.
const ASCII_LETTER: f32 = 4.5;
/// A letter of a language that has no table.
const UNTABLED_LETTER: f32 = 5.0;
/// The least for a sign of two bytes.
const WIDE_SIGN: f32 = 11.0;
/// More for a sign that follows another, since the two may well be one Chinese character.
const SECOND_SIGN: f32 = 4.0;
/// Bytes that are no character, or none that is ever typed.
const NOT_TEXT: f32 = 40.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Script {
    /// Its words mix ASCII with other letters.
    Latin,
    /// Another alphabet, whose words seldom touch ASCII letters.
    Alphabet,
    /// Chinese, Japanese and Korean, which often do.
    EastAsian,
}

#[derive(Clone, Copy)]
pub(super) struct Language {
    /// Its name in the table, if it is there.
    pub(super) tag: Option<&'static str>,
    pub(super) script: Script,
}

impl Language {
    /// The cost of a text that has no spaces. Counting stops once it is past `limit`.
    pub(super) fn cost(self, text: &[char], limit: f32) -> f32 {
        let (mut cost, mut at) = (0.0, 0);
        while let Some(&c) = text.get(at).filter(|_| cost <= limit) {
            let before = at.checked_sub(1).map_or(EDGE, |at| text[at]);
            let is_in_word = |at: usize| is_letter(text[at]) && !self.is_symbol(text, at);
            if !is_in_word(at) {
                let sign = sign_cost(before, c, text.get(at + 1).copied().unwrap_or(EDGE));
                cost += match self.script {
                    _ if c.is_ascii() => sign,
                    Script::EastAsian => sign.max(WIDE_SIGN),
                    _ if before.is_ascii() || is_letter(before) => sign,
                    _ => sign + SECOND_SIGN,
                };
                at += 1;
                continue;
            }
            if at > 0 && is_in_word(at - 1) {
                cost += self.joint_cost(before, c);
            }
            let ends = |&end: &usize| !is_in_word(end) || self.parts(text[end - 1], text[end]);
            let end = (at + 1..text.len()).find(ends).unwrap_or(text.len());
            cost += case_cost(&text[at..end]) + self.letters_cost(&text[at..end], limit - cost);
            at = end;
        }
        cost
    }

    /// Whether a letter is used as a symbol, as for a diameter.
    fn is_symbol(self, text: &[char], at: usize) -> bool {
        let before = at.checked_sub(1).map_or(EDGE, |at| text[at]);
        let after = text.get(at + 1).copied().unwrap_or(EDGE);
        match text[at] {
            'Ø' if before.is_ascii() && after.is_ascii_digit() => true,
            'Ø' if text.len() == 2 && after.is_ascii_uppercase() => true,
            'Ø' | 'ø' => (!is_letter(before) || before == 'x') && !is_letter(after),
            'Φ' | 'φ' | 'Ф' | 'Ω' | 'μ' | 'α' | 'β' | 'Ⅰ'..='Ⅹ' | 'Ａ'..='ｚ' => {
                self.script == Script::EastAsian
            }
            _ => false,
        }
    }

    /// Whether a new word starts between two letters.
    fn parts(self, left: char, right: char) -> bool {
        (self.script != Script::Latin && left.is_ascii() != right.is_ascii())
            || (left.is_lowercase() && right.is_uppercase())
    }

    /// The cost of two words with nothing between them.
    fn joint_cost(self, left: char, right: char) -> f32 {
        match self.script {
            _ if left.is_ascii() && right.is_ascii() => 3.0,
            Script::Latin => 6.0,
            Script::Alphabet => 10.0,
            // Words in ASCII seldom start with a small letter there.
            Script::EastAsian if right.is_ascii_lowercase() => 8.0,
            Script::EastAsian if left.is_ascii_lowercase() => 5.0,
            Script::EastAsian => 3.0,
        }
    }

    fn letters_cost(self, word: &[char], limit: f32) -> f32 {
        let is_ascii = word.iter().all(char::is_ascii);
        let Some(tag) = self.tag.filter(|_| !is_ascii) else {
            return 2.0 + word.len() as f32 * if is_ascii { ASCII_LETTER } else { UNTABLED_LETTER };
        };
        let letters = word.iter().map(|&letter| ngram::lower_case(tag, letter));
        let (mut cost, mut context, mut start) = (0.0, [EDGE; 2], 1);
        for letter in letters.chain([EDGE]) {
            cost += letter_cost(tag, &context[start..], letter);
            if cost > limit {
                break;
            }
            (context, start) = ([context[1], letter], 0);
        }
        cost
    }
}

fn letter_cost(tag: &str, context: &[char], letter: char) -> f32 {
    look_up(tag, context, letter).unwrap_or_else(|| match context {
        [] => FOREIGN_LETTER,
        [_, shorter @ ..] => {
            look_up(tag, context, OTHER).unwrap_or(0.0) + letter_cost(tag, shorter, letter)
        }
    })
}

fn look_up(tag: &str, context: &[char], letter: char) -> Option<f32> {
    let (bucket, check) = ngram::key(tag, context, letter);
    let (starts, entries) = TABLE.split_at(2 * (BUCKETS + 1));
    let start = |bucket: usize| usize::from(u16::from_le_bytes(starts.as_chunks().0[bucket]));
    let entries = &entries.as_chunks::<3>().0[start(bucket)..start(bucket + 1)];
    entries.iter().find(|entry| entry[..2] == check).map(|entry| f32::from(entry[2] as i8) / 4.0)
}

/// The cost of a word's capitals, which all stand at its start.
fn case_cost(word: &[char]) -> f32 {
    let capitals = word.iter().take_while(|letter| letter.is_uppercase()).count();
    match capitals {
        0 if word[0].is_lowercase() => 2.0,
        0 => 0.0,
        1 => 1.0,
        // `ß` has no capital in any code page.
        _ if word[capitals..].iter().all(|&letter| letter == 'ß') => 2.5,
        _ => 9.0,
    }
}

/// The cost of a character that is no part of a word, between its neighbours.
fn sign_cost(before: char, sign: char, after: char) -> f32 {
    let (follows_word, starts_word) = (is_letter(before), is_letter(after));
    let (follows_digit, starts_number) = (before.is_ascii_digit(), after.is_ascii_digit());
    let is_in_place = match sign {
        '0'..='9' | '_' => return 3.5,
        '!'..='~' | '\t' => return 10.0,
        '\u{fffd}' | '\u{e000}'..='\u{f8ff}' => return NOT_TEXT,
        _ if sign.is_control() => return NOT_TEXT,
        'Ø' | 'ø' => return if follows_word { 7.0 } else { 4.0 },
        '°' if follows_digit => return 3.0,
        '°' if matches!(before, 'N' | 'n') => !starts_word,
        '°' => !follows_word && (!starts_word || matches!(after, 'C' | 'F' | 'K')),
        '±' | '£' | '§' | '№' => !follows_word && !starts_word,
        // The unit after it is paid for as a word.
        'µ' if !follows_word && "mFHsSACVWglLPTi".contains(after) => return 2.0,
        'µ' => !follows_word && !starts_word,
        '²' | '³' => matches!(before, 'm' | 'M' | 'n' | 't' | 's' | 'x') && !after.is_lowercase(),
        '×' => follows_digit || starts_number || !(follows_word || starts_word),
        '¼' | '½' | '¾' => !follows_word && (!starts_word || after == 'i'),
        'º' | 'ª' => follows_digit || (matches!(before, 'N' | 'n' | EDGE) && !starts_word),
        '®' | '™' => before.is_ascii_alphanumeric() && !starts_word,
        '©' | '€' | '‰' | '•' | '–' | '—' => !follows_word && !starts_word,
        '·' => before.is_ascii() && after.is_ascii() && follows_word == starts_word,
        // One of these and a letter is often a single Japanese character.
        '‘' | '“' | '„' if before == EDGE && after.is_ascii_alphanumeric() => return 11.0,
        '«' | '¿' | '¡' => before == EDGE && after.is_ascii_alphanumeric(),
        '“' | '”' | '»' | '…' => before.is_ascii() && after == EDGE,
        '’' | '´' => before.is_ascii_alphanumeric() && after.is_ascii(),
        '\u{a0}' => before.is_ascii_alphanumeric() && after.is_ascii_alphanumeric(),
        _ if before.is_ascii_alphabetic() && after.is_ascii_alphabetic() => false,
        // These take two bytes, and so are seldom there by chance.
        'Φ' | 'φ' | 'Ф' | 'Ω' | 'μ' | 'α' | 'β' | 'Ⅰ'..='Ⅹ' | '℃' | '①'..='⑩' => {
            return 10.0;
        }
        '\u{3000}'..='\u{3011}' | '・' | '！'..='～' => return 10.0,
        _ => false,
    };
    match is_in_place {
        true if matches!(sign, '°' | '±' | 'µ' | '²' | '³' | '×') => 5.0,
        true => 7.0,
        false if follows_word && starts_word => 20.0,
        false => 17.0,
    }
}
