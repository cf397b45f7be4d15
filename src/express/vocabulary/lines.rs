//! The lines of a vocabulary's tables, found by name.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::table;

#[derive(Default)]
pub(super) struct Lines {
    pub(super) list: Vec<Cow<'static, str>>,
    /// By name, in capitals.
    numbers: HashMap<Box<str>, usize>,
}

impl Lines {
    /// Of several lines for one name, the first counts.
    pub(super) fn new(all: impl Iterator<Item = Cow<'static, str>>) -> Lines {
        let mut lines = Lines::default();
        for line in all {
            let name = table::name(&line).to_ascii_uppercase();
            if let Entry::Vacant(entry) = lines.numbers.entry(name.into()) {
                entry.insert(lines.list.len());
                lines.list.push(line);
            }
        }
        lines
    }

    /// The number of the line for this name, in any case.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).or_else(|| self.numbers.get(&*name.to_ascii_uppercase())).copied()
    }

    pub(super) fn text(&self, number: usize) -> &str {
        &self.list[number]
    }
}
