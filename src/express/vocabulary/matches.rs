//! What an entity's names have been found to mean to a Rust type, so that they are matched once.

use std::sync::OnceLock;

/// The fields of a struct or the variants of an enum.
type Names = &'static [&'static str];

/// A result for each list of names. It only grows, so threads read it without a lock, and a
/// program has few such lists.
#[derive(Debug)]
pub(crate) struct Matches<T>(OnceLock<Box<(Names, T, Matches<T>)>>);

impl<T> Matches<T> {
    pub(super) fn new() -> Self {
        Matches(OnceLock::new())
    }

    #[inline]
    pub(crate) fn get_or_init(&self, names: Names, find: impl Fn() -> T) -> &T {
        let mut rest = self;
        loop {
            let (seen, result, next) =
                &**rest.0.get_or_init(|| Box::new((names, find(), Matches::new())));
            if std::ptr::eq(*seen, names) {
                return result;
            }
            rest = next;
        }
    }
}
