//! Reading values straight from the text of a record that has been checked.

use super::describe::Shape;
use super::plan::{Layout, TypePlan};
use super::typed::TypedDocument;
use crate::document::{Instance, Value};
use crate::id::Id;
use crate::syntax::cursor::{Cursor, short_ascii_body};
use crate::syntax::string;

/// A place in a record. Each method takes the value there, and moves on to the next.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Decoder<'a> {
    typed: &'a TypedDocument<'a>,
    cursor: Cursor<'a>,
    /// Whether a reference must be known to fit, as when a select chooses its variant.
    check_target: bool,
}

impl<'a> Decoder<'a> {
    /// Takes a mark, if it is next.
    #[inline]
    pub(super) fn eat(&mut self, mark: u8) -> bool {
        let found = self.cursor.eat(mark);
        if found {
            self.cursor = self.cursor.after_separators();
        }
        found
    }

    #[inline]
    pub fn value(&mut self) -> Value<'a> {
        let value = Value::first(self.cursor.rest());
        self.cursor = self.cursor.after_value().after_separators();
        value
    }

    #[inline]
    pub(super) fn string(&mut self) -> Option<String> {
        let text = match short_ascii_body(self.cursor.rest().strip_prefix(b"'")?, b'\'') {
            Some(body) => {
                self.cursor = self.cursor.after_bytes(body.len() + 2);
                body.to_owned()
            }
            None => string::decode(self.cursor.take_string()).into_owned(),
        };
        self.cursor = self.cursor.after_separators();
        Some(text)
    }

    #[inline]
    pub(super) fn id(&mut self) -> Option<Id> {
        let id = self.cursor.take_id()?;
        self.cursor = self.cursor.after_separators();
        Some(Id(id))
    }

    #[inline]
    pub(super) fn reference(&mut self, target: Shape) -> Option<Id> {
        self.id().filter(|&id| !self.check_target || self.typed.is_a(id, target))
    }

    /// The variant of a select that is known to fit, or else the first that may.
    pub fn choose<T>(&mut self, first: impl Fn(Decoder<'a>) -> Option<T>) -> Option<T> {
        let start = *self;
        self.value();
        first(Decoder { check_target: true, ..start })
            .or_else(|| if start.check_target { None } else { first(start) })
    }

    /// A decoder for the value of the typed parameter here, if that has this keyword.
    pub(super) fn inside_typed(mut self, keyword: &str) -> Option<Self> {
        let is_it = self.cursor.take_keyword().eq_ignore_ascii_case(keyword.as_bytes());
        is_it.then(|| Decoder { cursor: self.cursor.after_blanks(), check_target: false, ..self })
    }
}

/// The attributes of one entity, in their order.
#[doc(hidden)]
pub struct Fields<'a> {
    decoder: Decoder<'a>,
    /// Where each starts, unless they simply follow each other.
    starts: std::vec::IntoIter<Cursor<'a>>,
}

impl<'a> Fields<'a> {
    #[inline(always)]
    pub(super) fn new(
        typed: &'a TypedDocument<'a>,
        instance: Instance<'a>,
        plan: &TypePlan,
        layout: &Layout,
    ) -> Option<Self> {
        let (cursor, starts) = match layout.is_prefix {
            true => (instance.inside().after_blanks(), Vec::new()),
            false => (Cursor::default(), attribute_starts(instance, plan, layout)?),
        };
        let decoder = Decoder { typed, cursor, check_target: false };
        Some(Fields { decoder, starts: starts.into_iter() })
    }

    /// The decoder, at the next attribute.
    #[inline]
    pub(super) fn advance(&mut self) -> &mut Decoder<'a> {
        if let Some(start) = self.starts.next() {
            self.decoder.cursor = start;
        }
        &mut self.decoder
    }
}

fn attribute_starts<'a>(
    instance: Instance<'a>,
    plan: &TypePlan,
    layout: &Layout,
) -> Option<Vec<Cursor<'a>>> {
    let start = |&(part, place): &(usize, usize)| {
        let first = match plan.record.complex {
            true => Cursor::new(instance.part(plan.parts[part].name())?.params().0),
            false => instance.inside(),
        };
        Some((0..place).fold(first.after_blanks(), |at, _| at.after_value().after_separators()))
    };
    layout.places.iter().map(start).collect()
}
