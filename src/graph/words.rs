//! Matching the words that a user types: patterns, truth values and attributes.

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

/// The parameter that a name or a position stands for, with its number among all the fields.
pub(super) fn find_field<'v, 'd>(
    vocabulary: &'v Vocabulary,
    instance: Instance<'d>,
    name: &str,
) -> Option<(usize, Field<'v, 'd>)> {
    let is_position = name.ends_with(|c: char| c.is_ascii_digit());
    vocabulary.fields(instance).enumerate().find(|&(_, field)| {
        field.slot.is_some_and(|slot| slot.is_called(name))
            || (is_position && field.position().eq_ignore_ascii_case(name))
    })
}
