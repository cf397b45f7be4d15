//! Writes `src/source/guess/letters.bin`, from which code pages are guessed.
//!
//! Usage: `letter-tables WORDFREQ_DATA NAMES OUTPUT`. `docs/encodings.md` has the whole command.

#[path = "../../src/source/guess/ngram.rs"]
mod ngram;
mod words;

use std::collections::BTreeMap;
use std::error::Error;

use ngram::{BUCKETS, EDGE, OTHER};
use words::Words;

/// Each language, the lists of wordfreq that stand for it, and how many pairs and triples it keeps.
const LANGUAGES: &[(&str, &[&str], usize)] = &[
    ("zh", &["zh"], 2000),
    ("zh-Hant", &["zh"], 1000),
    ("ja", &["ja"], 2000),
    ("ko", &["ko"], 1500),
    ("ru", &["ru"], 1200),
    ("pl", &["pl"], 1000),
    ("cs", &["cs"], 1800),
    ("tr", &["tr"], 1000),
    ("de", &["de"], 600),
    ("fr", &["fr"], 800),
    ("es", &["es"], 700),
    ("pt", &["pt"], 800),
    ("it", &["it"], 300),
    ("sv", &["sv"], 500),
    ("da", &["da", "nb"], 1000),
    ("fi", &["fi"], 300),
    ("et", &["fi"], 200),
    ("nl", &["nl"], 200),
    ("is", &["is"], 700),
    ("ca", &["ca"], 200),
    ("hu", &["hu"], 500),
    ("sk", &["sk"], 400),
    ("sl", &["sl", "sh"], 400),
    ("ro", &["ro"], 300),
    ("lt", &["lt"], 400),
    ("lv", &["lv"], 400),
    ("uk", &["uk"], 400),
    ("bg", &["bg"], 300),
    ("el", &["el"], 700),
    ("he", &["he"], 300),
    ("ar", &["ar"], 300),
];

/// A letter that is rarer than this has no entry.
const RAREST: f64 = 1.0 / 60_000.0;

/// A context and the letter after it.
type Ngram = (Vec<char>, char);

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [data, names, output] = &arguments[..] else {
        return Err("usage: letter-tables WORDFREQ_DATA NAMES OUTPUT".into());
    };
    let names = std::fs::read_to_string(names)?;
    let mut entries = BTreeMap::new();
    for &(language, lists, size) in LANGUAGES {
        let words = words::gather(language, lists, data.as_ref(), &names)?;
        // Chinese and Korean characters combine freely, so their context says less.
        let trust = if matches!(language, "zh" | "zh-Hant" | "ko") { 0.5 } else { 0.93 };
        for ((context, letter), chance) in model(&words, size, trust) {
            let cost = (-4.0 * chance.log2()).round() as i8;
            if cost != 0 || letter != OTHER {
                entries.insert(ngram::key(language, &context, letter), cost);
            }
        }
    }
    let mut table = Vec::new();
    for bucket in 0..=BUCKETS {
        table.extend(u16::try_from(entries.range(..(bucket, [0; 2])).count())?.to_le_bytes());
    }
    table.extend(entries.iter().flat_map(|(&(_, [a, b]), &cost)| [a, b, cost as u8]));
    Ok(std::fs::write(output, table)?)
}

/// The chance of each letter, and of the `size` pairs and triples that say the most. `trust` is the
/// weight of a context against the next shorter one.
fn model(words: &Words, size: usize, trust: f64) -> BTreeMap<Ngram, f64> {
    let (mut counts, mut totals) = (BTreeMap::<Ngram, f64>::new(), BTreeMap::<_, f64>::new());
    for (word, weight) in words {
        let word: Vec<char> = [EDGE].into_iter().chain(word.chars()).chain([EDGE]).collect();
        for at in 1..word.len() {
            for start in at.saturating_sub(2)..=at {
                *counts.entry((word[start..at].to_vec(), word[at])).or_default() += weight;
                *totals.entry(word[start..at].to_vec()).or_default() += weight;
            }
        }
    }
    let mut kept = BTreeMap::new();
    for (length, room) in [usize::MAX, size * 2 / 3, size / 3].into_iter().enumerate() {
        // Each with what keeping it gains, its chance, and its chance in the shorter context.
        let mut found = Vec::new();
        for (ngram, count) in counts.iter().filter(|(ngram, _)| ngram.0.len() == length) {
            let (total, (context, letter)) = (totals[&ngram.0], ngram);
            let shorter = context.get(1..).map_or(0.0, |shorter| chance(&kept, shorter, *letter));
            // A rare context is known from few words.
            let trust = if length == 0 { 1.0 } else { trust * total / (total + 0.001) };
            let chance = trust * count / total + (1.0 - trust) * shorter;
            let gain = total * (chance * (chance / shorter).ln() - chance + shorter);
            if length > 0 || chance >= RAREST {
                found.push((gain, ngram, chance, shorter));
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut left = BTreeMap::new();
        for (_, ngram, chance, shorter) in found.into_iter().take(room) {
            kept.insert(ngram.clone(), chance);
            let (here, there) = left.entry(ngram.0.clone()).or_insert((1.0, 1.0));
            (*here, *there) = (*here - chance, *there - shorter);
        }
        for (context, (here, there)) in left.into_iter().filter(|_| length > 0) {
            kept.insert((context, OTHER), f64::max(here, 1e-4) / f64::max(there, 1e-4));
        }
    }
    kept
}

/// The chance of a letter, as the reader of the table works it out.
fn chance(kept: &BTreeMap<Ngram, f64>, context: &[char], letter: char) -> f64 {
    let entry = |letter| kept.get(&(context.to_vec(), letter)).copied();
    entry(letter).unwrap_or_else(|| match context {
        [] => RAREST / 16.0,
        [_, shorter @ ..] => entry(OTHER).unwrap_or(1.0) * chance(kept, shorter, letter),
    })
}
