//! A view of one instance.

use std::fmt;

use super::home::Home;
use super::table::Type;
use super::value::{self, List, Value, spelt};
use crate::id::Id;
use crate::platform::vector;
use crate::syntax::cursor::{Cursor, as_str};
use crate::syntax::spell;

/// An instance, borrowed from its document. It displays as its canonical line.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub(crate) id: Id,
    /// Clean text from the `#` on. It may run on past the record.
    pub(crate) text: &'a [u8],
    pub(crate) kind: &'a Type,
    /// Its number in the table.
    pub(crate) row: usize,
    pub(crate) home: &'a dyn Home,
}

// Through `home` it only reads, and fills caches that a panic leaves empty.
impl std::panic::UnwindSafe for Instance<'_> {}
impl std::panic::RefUnwindSafe for Instance<'_> {}

/// A keyword with its parameters: a simple instance, a part of a complex one, or a header entity.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    name: &'a str,
    params: List<'a>,
}

impl<'a> Instance<'a> {
    /// Its name in the file.
    #[inline]
    pub fn id(self) -> Id {
        self.id
    }

    /// The entity name in capitals. For a complex instance, its parts' names in ascending order,
    /// joined by `+`.
    #[inline]
    pub fn type_name(self) -> &'a str {
        &self.kind.name
    }

    /// The line of its file on which it starts, from 1. An edit does not change that.
    ///
    /// There is none for an instance that was added, or in a document that was made from JSON or
    /// from other documents. The first call builds an index.
    ///
    /// ```
    /// let document: part21::Document = "#1=A(1,\n2);\n#2=B();".parse()?;
    /// assert_eq!(document[2].line(), Some(3));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn line(self) -> Option<u64> {
        let (mut locator, head) = self.home.locate(self.row)?;
        Some(locator.seek(head.start).line())
    }

    /// Whether it is written as several parts in brackets.
    #[inline]
    pub fn is_complex(self) -> bool {
        self.kind.complex
    }

    /// Whether it, or one of its parts, has this name, in any case. Subtypes are not known here.
    pub fn has_type(self, name: &str) -> bool {
        self.kind.has(name)
    }

    /// The parameters of a simple instance. A complex one has none but those of its
    /// [`parts`](Self::parts).
    #[inline]
    pub fn params(self) -> List<'a> {
        if self.kind.complex { List::EMPTY } else { List(self.inside().rest()) }
    }

    /// A cursor just after the first bracket.
    #[inline(always)]
    pub(crate) fn inside(self) -> Cursor<'a> {
        // A simple instance's name need not be looked at again: it comes before the bracket.
        let known = if self.kind.complex { 0 } else { self.kind.name.len() + "#1=".len() };
        Cursor::new(&self.text[known..]).after_first(b'(')
    }

    /// The parameter at `index` of a simple instance.
    #[inline]
    pub fn param(self, index: usize) -> Option<Value<'a>> {
        self.params().get(index)
    }

    /// The parts of a complex instance as they are written, or the one part of a simple one.
    #[inline]
    pub fn parts(self) -> impl Iterator<Item = Part<'a>> + Clone {
        let mut simple =
            (!self.kind.complex).then(|| Part { name: &self.kind.name, params: self.params() });
        let mut rest = if self.kind.complex { self.inside() } else { Cursor::default() };
        std::iter::from_fn(move || {
            simple.take().or_else(|| {
                let (name, params) = rest.take_part()?;
                Some(Part { name: as_str(name), params: List(params.rest()) })
            })
        })
    }

    /// The part with this name, in any case.
    pub fn part(self, name: &str) -> Option<Part<'a>> {
        self.parts().find(|part| part.name.eq_ignore_ascii_case(name))
    }

    /// Every value that is no list and has no type name, at any depth and in all parts, as
    /// written. Where structure does not matter, this is the quickest way through the data.
    #[inline]
    pub fn leaves(self) -> impl Iterator<Item = Value<'a>> + Clone {
        vector::prefetch(self.text, 2048);
        Leaves(self.inside())
    }

    /// Every id that it refers to, at any depth, as written and with repeats.
    #[inline]
    pub fn references(self) -> impl Iterator<Item = Id> + Clone + 'a {
        let mut cursor = self.inside();
        std::iter::from_fn(move || cursor.seek_name(b"#").map(|name| Id(name.number)))
    }

    /// The clean text up to and with the semicolon.
    pub(crate) fn record(self) -> &'a [u8] {
        let start = Cursor::new(self.text);
        start.until(start.after_record())
    }
}

#[derive(Clone)]
struct Leaves<'a>(Cursor<'a>);

impl<'a> Iterator for Leaves<'a> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        loop {
            // A comma, a bracket or a blank follows every value, and goes with it.
            if let Some(value) = value::take_leaf::<1>(&mut self.0) {
                return Some(value);
            }
            let (&first, after) = self.0.rest().split_first()?;
            if first == b';' || (first == b')' && after.starts_with(b";")) {
                return None;
            }
            self.0 =
                if self.0.at_keyword() { self.0.after_first(b'(') } else { Cursor::new(after) };
        }
    }
}

impl<'a> Part<'a> {
    /// From clean text that starts with a keyword.
    pub(crate) fn parse(text: &'a [u8]) -> Self {
        let mut cursor = Cursor::new(text);
        Part { name: as_str(cursor.take_keyword()), params: List(cursor.rest()) }
    }

    /// The keyword, in capitals.
    #[inline]
    pub fn name(self) -> &'a str {
        self.name
    }

    /// The parameters.
    #[inline]
    pub fn params(self) -> List<'a> {
        self.params
    }

    /// The parameter at `index`.
    pub fn param(self, index: usize) -> Option<Value<'a>> {
        self.params.get(index)
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spelt(|out| spell::instance(self.text, out)))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, self.params)
    }
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
