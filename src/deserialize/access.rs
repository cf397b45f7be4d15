//! What the readers hand to serde piece by piece: the members of a list, and the variant of an enum.

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::context::Level;
use super::fault::{Fault, Outcome};
use super::names::{self, Names};
use crate::diagnostic::Code;
use crate::document::{Instance, List, Part, Value, Values};

/// The members of a list, or the parameters of an instance through all its parts.
pub(super) struct Members<'c, 'de> {
    pub(super) level: Level<'c, 'de>,
    values: Values<'de>,
    /// The parts that are still to come, the next one last.
    parts: Vec<Part<'de>>,
    pub(super) taken: usize,
}

impl<'c, 'de> Members<'c, 'de> {
    #[inline]
    pub(super) fn of_list(level: Level<'c, 'de>, list: List<'de>) -> Self {
        Members { level, values: list.iter(), parts: Vec::new(), taken: 0 }
    }

    /// Lets `visit` take the parameters of an instance. Also gives how many it took, and of how many.
    #[inline]
    pub(super) fn of_instance<T>(
        level: Level<'c, 'de>,
        instance: Instance<'de>,
        visit: impl FnOnce(&mut Self) -> T,
    ) -> (T, usize, usize) {
        let mut members = Members::of_list(level, instance.params());
        if instance.is_complex() {
            members.parts = names::sorted_parts(instance);
            members.parts.reverse();
        }
        let visited = visit(&mut members);
        let (taken, found) = (members.taken, members.count_all());
        level.context.count_bytes(match instance.is_complex() {
            true => instance.record().len(),
            false => instance.text.len() - members.values.ahead().rest().len(),
        });
        (visited, taken, found)
    }

    /// Lets `read` take the next value, if there is one, and places any fault there.
    #[inline(always)]
    pub(super) fn next<T>(
        &mut self,
        read: impl FnOnce(Value<'de>) -> Outcome<'de, T>,
    ) -> Outcome<'de, Option<T>> {
        if !self.has_next() {
            return Ok(None);
        }
        let start = self.values.ahead();
        self.taken += 1;
        self.values.next().map(read).transpose().map_err(|fault| fault.at_value(start))
    }

    #[inline(always)]
    pub(super) fn has_next(&mut self) -> bool {
        while self.values.ahead().at_close() {
            let Some(part) = self.parts.pop() else { return false };
            self.values = part.params().iter();
        }
        true
    }

    /// Passes over the rest, and gives how many there were from the start.
    #[inline]
    pub(super) fn count_all(&mut self) -> usize {
        let mut count = self.taken;
        while self.has_next() {
            count += self.values.by_ref().count();
        }
        count
    }
}

/// An enum's variant, with the reader for what it holds.
pub(super) struct Variant<'n, D> {
    pub(super) name: &'n str,
    /// The code for a name that the enum lacks.
    pub(super) code: Code,
    pub(super) content: D,
}

impl<'de, D: Deserializer<'de, Error = Fault<'de>>> EnumAccess<'de> for Variant<'_, D> {
    type Error = Fault<'de>;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<'de, (S::Value, Self)> {
        match seed.deserialize(StrDeserializer::<Fault<'de>>::new(self.name)) {
            Ok(chosen) => Ok((chosen, self)),
            Err(fault) => Err(fault.with_code(self.code)),
        }
    }
}

impl<'de, D: Deserializer<'de, Error = Fault<'de>>> VariantAccess<'de> for Variant<'_, D> {
    type Error = Fault<'de>;

    /// Such a variant asks only which kind it is, as `#[serde(other)]` does.
    fn unit_variant(self) -> Outcome<'de, ()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<'de, S::Value> {
        seed.deserialize(self.content)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Outcome<'de, V::Value> {
        self.content.deserialize_tuple(len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Outcome<'de, V::Value> {
        self.content.deserialize_struct("", fields, visitor)
    }
}
