//! Reading values straight from the clean text of a record.

use super::check::{next, plain_string, skip};
use super::{Attribute, Binding, Ref, Target};
use crate::syntax::{clean, decimal, string};
use crate::{Id, Value};

/// A place in a record. Each method takes the value there, and moves on to the next.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Decoder<'a> {
    binding: &'a Binding<'a>,
    text: &'a [u8],
    /// Whether a reference must be known to fit, as when a select chooses its variant.
    sure: bool,
}

impl<'a> Decoder<'a> {
    /// Takes a mark, if it is next.
    #[inline]
    pub(super) fn eat(&mut self, mark: u8) -> bool {
        match self.text {
            [first, rest @ ..] if *first == mark => self.text = next(rest),
            _ => return false,
        }
        true
    }

    #[inline]
    pub fn value(&mut self) -> Value<'a> {
        let value = Value::first(self.text);
        self.text = next(skip(self.text));
        value
    }

    #[inline]
    pub(super) fn string(&mut self) -> Option<String> {
        let text = self.text.strip_prefix(b"'")?;
        if let Some((body, rest)) = plain_string(text)
            && let Ok(body) = str::from_utf8(body)
        {
            self.text = next(rest);
            return Some(body.to_owned());
        }
        let (body, rest) = clean::string(text);
        self.text = next(rest);
        Some(string::decode(body).into_owned())
    }

    #[inline]
    pub(super) fn id(&mut self) -> Option<Id> {
        let [b'#', b'0'..=b'9', ..] = self.text else { return None };
        let (id, len) = decimal::leading(&self.text[1..]);
        self.text = next(&self.text[1 + len..]);
        Some(Id(id))
    }

    #[inline]
    pub(super) fn reference<T: Target>(&mut self) -> Option<Ref<T>> {
        let id = self.id()?;
        if self.sure { self.binding.cast(id) } else { Some(Ref::new(id)) }
    }

    /// The variant of a select that surely fits, or else the first that may.
    pub fn choose<T>(&mut self, first: impl Fn(Decoder<'a>) -> Option<T>) -> Option<T> {
        let start = *self;
        self.value();
        first(Decoder { sure: true, ..start })
            .or_else(|| if start.sure { None } else { first(start) })
    }

    pub fn variant<T: Attribute>(mut self, keyword: Option<&str>) -> Option<T> {
        let Some(keyword) = keyword else { return T::__decode(&mut self) };
        let (name, inner) = clean::head(self.text);
        name.eq_ignore_ascii_case(keyword.as_bytes()).then_some(())?;
        T::__decode(&mut Decoder { text: next(inner), sure: false, ..self })
    }
}

/// The attributes of one entity, in their order.
#[doc(hidden)]
pub struct Fields<'a> {
    decoder: Decoder<'a>,
    /// Where each starts, unless they simply follow each other.
    scattered: std::vec::IntoIter<&'a [u8]>,
}

impl<'a> Fields<'a> {
    #[inline]
    pub(super) fn new(
        binding: &'a Binding<'a>,
        params: &'a [u8],
        scattered: Vec<&'a [u8]>,
    ) -> Self {
        let decoder = Decoder { binding, text: next(params), sure: false };
        Fields { decoder, scattered: scattered.into_iter() }
    }

    #[inline]
    pub(super) fn advance(&mut self) -> &mut Decoder<'a> {
        if let Some(text) = self.scattered.next() {
            self.decoder.text = text;
        }
        &mut self.decoder
    }

    #[inline(always)]
    pub fn decode<T: Attribute>(&mut self) -> Option<T> {
        T::__decode(self.advance())
    }
}
