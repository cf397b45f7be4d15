//! The words of a language, each with a weight: everyday ones from wordfreq, and names of parts.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use flate2::read::GzDecoder;
use rmpv::Value;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::ngram::{is_letter, lower_case};

pub type Words = BTreeMap<String, f64>;

/// For a simplified character, its traditional forms.
type Traditional = BTreeMap<char, Vec<char>>;

/// The weights add up to 1. `names` is a list as in `fixtures/names`.
pub fn gather(
    language: &str,
    lists: &[&str],
    data: &Path,
    names: &str,
) -> Result<Words, Box<dyn Error>> {
    let traditional = traditional_forms(data)?;
    let (mut everyday, mut technical) = (Words::new(), Words::new());
    for list in lists {
        let bands = read(&data.join(format!("small_{list}.msgpack.gz")))?;
        // After a header, each band is rarer than the last by a hundredth of a power of ten.
        for (band, words) in bands.as_array().into_iter().flatten().skip(1).enumerate() {
            // A root of the frequency, since the commonest words are not names of things.
            let weight = 10f64.powf(-0.5 * band as f64 / 100.0);
            for word in words.as_array().into_iter().flatten().filter_map(Value::as_str) {
                for (spelling, share) in spellings(language, word, &traditional) {
                    add(&mut everyday, language, &spelling, weight * share);
                }
            }
        }
    }
    for group in names.split("\n[").skip(1) {
        let (heading, names) = group.split_once('\n').unwrap_or_default();
        let tag = heading.split(' ').next().unwrap_or_default();
        if tag == language || (tag, language) == ("zh", "zh-Hant") {
            for (spelling, share) in spellings(language, names, &traditional) {
                add(&mut technical, language, &spelling, share);
            }
        }
    }
    let share = f64::min(0.3, technical.len() as f64 / 1000.0);
    let mut words = Words::new();
    for (part, share) in [(everyday, 1.0 - share), (technical, share)] {
        let total: f64 = part.values().sum();
        for (word, weight) in part {
            *words.entry(word).or_default() += share * weight / total;
        }
    }
    Ok(words)
}

/// Adds the words of a text that are not plain ASCII, since only those are looked up.
fn add(words: &mut Words, language: &str, text: &str, weight: f64) {
    let is_latin = !matches!(
        language,
        "zh" | "zh-Hant" | "ja" | "ko" | "ru" | "uk" | "bg" | "el" | "he" | "ar"
    );
    let found = text.split(|c: char| !is_letter(c) || (c.is_ascii() && !is_latin));
    for word in found.filter(|word| !word.is_ascii()) {
        *words.entry(word.chars().map(|c| lower_case(language, c)).collect()).or_default() +=
            weight;
    }
}

/// How a word is spelt in a code page, with the share of each way. wordfreq has folded these away.
fn spellings(language: &str, word: &str, traditional: &Traditional) -> Vec<(String, f64)> {
    let same = word.to_owned();
    match language {
        "de" if word.contains("ss") => vec![(same, 0.7), (word.replace("ss", "ß"), 0.3)],
        "ro" => vec![(word.replace('ș', "ş").replace('ț', "ţ"), 1.0)],
        // wordfreq has no Estonian, and Finnish is near enough.
        "et" => vec![(same, 0.5), (word.replace(['ä', 'ö'], "õ"), 0.5)],
        "el" => {
            let in_capitals = word.nfd().filter(|&c| !is_combining_mark(c)).collect();
            vec![
                (word.strip_suffix('σ').map_or(same, |stem| format!("{stem}ς")), 0.75),
                (in_capitals, 0.25),
            ]
        }
        // CAD systems write half-width kana far more often than other text does.
        "ja" if word.contains(|c| ('ァ'..='ヶ').contains(&c)) => {
            vec![(same, 1.0), (half_width(word), 3.0)]
        }
        "zh-Hant" => {
            // A simplified character may be a traditional one too, or stand for several.
            let spell = |pick: fn(&[char]) -> Option<&char>| {
                let form =
                    |c| traditional.get(&c).and_then(|forms| pick(forms)).map_or(c, |&form| form);
                (word.chars().map(form).collect(), 0.5)
            };
            vec![spell(<[char]>::first), spell(<[char]>::last)]
        }
        _ => vec![(same, 1.0)],
    }
}

fn half_width(text: &str) -> String {
    let narrow = |c| ('ｦ'..='ﾟ').find(|&narrow| narrow.nfkd().eq([c])).unwrap_or(c);
    text.nfd().map(narrow).collect()
}

/// Only forms among the common characters of Big5 count.
fn traditional_forms(data: &Path) -> Result<Traditional, Box<dyn Error>> {
    let is_common =
        |c: &char| matches!(*encoding_rs::BIG5.encode(&c.to_string()).0, [0xA4..=0xC6, _]);
    let mut forms = Traditional::new();
    for (from, to) in
        read(&data.join("_chinese_mapping.msgpack.gz"))?.as_map().into_iter().flatten()
    {
        let from = from.as_u64().and_then(|code| char::from_u32(code as u32)).filter(is_common);
        if let (Some(from), Some(to)) = (from, to.as_str().and_then(|to| to.chars().next())) {
            forms
                .entry(to)
                .or_insert_with(|| Some(to).into_iter().filter(is_common).collect())
                .push(from);
        }
    }
    Ok(forms)
}

fn read(path: &Path) -> Result<Value, Box<dyn Error>> {
    Ok(rmpv::decode::read_value(&mut BufReader::new(GzDecoder::new(File::open(path)?)))?)
}
