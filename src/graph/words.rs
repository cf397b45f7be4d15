//! Matching the words that a user types: patterns, truth values, attributes and near misses.

use crate::diagnostic::quote;
use crate::document::Instance;
use crate::express::{Field, Vocabulary};

/// A pattern with `*`, `?` and `[...]`. It also matches its own text, whatever marks are in that.
#[derive(Clone, Debug)]
pub(super) struct Glob {
    text: String,
    pattern: Option<glob::Pattern>,
}

impl Glob {
    pub(super) fn new(text: &str) -> Glob {
        // `**` is for folders, and a bracket that is never closed can only be meant as itself.
        let mut chars: Vec<char> = text.chars().collect();
        chars.dedup_by(|a, b| (*a, *b) == ('*', '*'));
        let single = String::from_iter(chars);
        let pattern = glob::Pattern::new(&single);
        let pattern = pattern.or_else(|_| glob::Pattern::new(&single.replace('[', "[[]")));
        Glob { text: text.to_owned(), pattern: pattern.ok() }
    }

    pub(super) fn matches(&self, text: &str) -> bool {
        text == self.text || self.pattern.as_ref().is_some_and(|pattern| pattern.matches(text))
    }
}

/// The item `T`, `F` or `U` for a word such as `true` or `.F.`.
pub(super) fn logical(word: &str) -> Option<&'static str> {
    match &*word.trim_matches('.').to_ascii_lowercase() {
        "t" | "true" | "yes" => Some("T"),
        "f" | "false" | "no" => Some("F"),
        "u" | "unknown" => Some("U"),
        _ => None,
    }
}

/// What a parameter that has no name goes by: its position from 1, in a complex instance after
/// the name of its part.
pub(super) fn position(instance: Instance<'_>, field: Field<'_, '_>) -> String {
    match instance.is_complex() {
        true => format!("{}.{}", field.part.name(), field.index + 1),
        false => (field.index + 1).to_string(),
    }
}

/// The parameter that a name or a [`position`] stands for, with its number among all the fields.
pub(super) fn find_field<'v, 'd>(
    vocabulary: &'v Vocabulary,
    instance: Instance<'d>,
    name: &str,
) -> Option<(usize, Field<'v, 'd>)> {
    let is_position = name.ends_with(|c: char| c.is_ascii_digit());
    vocabulary.fields(instance).enumerate().find(|&(_, field)| {
        field.slot.is_some_and(|slot| slot.is_called(name))
            || (is_position && position(instance, field).eq_ignore_ascii_case(name))
    })
}

/// The end of a message about a name that is not there, which offers the most similar `names`.
pub(super) fn nearest(wanted: &str, names: impl IntoIterator<Item: AsRef<str>>) -> String {
    const SHOWN: usize = 4;
    const ALIKE: f64 = 0.6;
    // Comparing takes the product of two lengths.
    let folded = |name: &str| quote::text(name).to_lowercase();
    let wanted = folded(wanted);
    let likeness = |name: &str| {
        let name = folded(name);
        let is_within = f64::from(name.contains(&wanted));
        strsim::normalized_damerau_levenshtein(&wanted, &name) + is_within * ALIKE
    };
    let scored =
        names.into_iter().map(|name| (likeness(name.as_ref()), quote::text(name.as_ref())));
    let mut scored: Vec<(f64, String)> = scored.collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    scored.dedup();
    let alike = scored.iter().take_while(|it| it.0 >= ALIKE).count();
    let count = if alike == 0 { SHOWN } else { alike.min(SHOWN) };
    let names: Vec<String> = scored.into_iter().take(count).map(|it| it.1).collect();
    match names.len() {
        0 => String::new(),
        1 => format!("; the nearest is {}", names[0]),
        _ => format!("; the nearest are {}", names.join(", ")),
    }
}
