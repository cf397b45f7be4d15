//! The two deserializers, one for a value and one for a whole instance. Each leads to the other.

use std::borrow::Cow;

use serde::de::value::{MapDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::access::{Members, Variant};
use super::context::Level;
use super::fault::{Fault, Outcome};
use super::names::{self, Keys, Names, OWN_FIELDS};
use super::own_types::{ID, PARAM, REFERENCE_KEY};
use crate::diagnostic::Code;
use crate::document::convert::{self, Mismatch};
use crate::document::{Instance, Value};
use crate::id::Id;

#[derive(Clone, Copy)]
struct ValueReader<'c, 'de> {
    level: Level<'c, 'de>,
    value: Value<'de>,
}

#[derive(Clone, Copy)]
pub(super) struct InstanceReader<'c, 'de> {
    level: Level<'c, 'de>,
    instance: Instance<'de>,
    /// Whether it fills a newtype, as in `struct Point(Vec<f64>)`. Anything but a struct or an enum
    /// then stands for the instance's only parameter.
    in_newtype: bool,
}

/// Writes methods of `Deserializer` that share a body.
macro_rules! methods {
    ($($method:ident($($name:ident: $type:ty),*))+ => |$this:ident, $visitor:ident| $body:expr) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* $visitor: V) -> Outcome<'de, V::Value> {
            let $this = self;
            $body
        }
    )+};
}

impl<'c, 'de> ValueReader<'c, 'de> {
    #[inline]
    fn follow<T>(
        self,
        id: Id,
        read: impl FnOnce(InstanceReader<'c, 'de>) -> Outcome<'de, T>,
    ) -> Outcome<'de, T> {
        let (level, target) = self.level.follow(id)?;
        read(InstanceReader::new(level, target)).map_err(|fault| fault.in_instance(target))
    }

    /// Visits a list, which must be taken whole, and must have `len` members if that is given.
    #[inline]
    fn list<V: Visitor<'de>>(self, len: Option<usize>, visitor: V) -> Outcome<'de, V::Value> {
        let list = convert::list(self.value.untyped())?;
        let mut members = Members::of_list(self.level.deeper()?, list);
        let visited = visitor.visit_seq(&mut members);
        let expected = len.or(visited.is_ok().then_some(members.taken));
        match (expected, members.count_all()) {
            (Some(expected), found) if expected != found => {
                Err(convert::wrong_length(expected, found).into())
            }
            _ => visited,
        }
    }
}

impl<'de> Deserializer<'de> for ValueReader<'_, 'de> {
    type Error = Fault<'de>;

    methods!(deserialize_i8() => |it, to| to.visit_i8(convert::integer(it.value.untyped())?));
    methods!(deserialize_i16() => |it, to| to.visit_i16(convert::integer(it.value.untyped())?));
    methods!(deserialize_i32() => |it, to| to.visit_i32(convert::integer(it.value.untyped())?));
    methods!(deserialize_i64() => |it, to| to.visit_i64(convert::integer(it.value.untyped())?));
    methods!(deserialize_i128() => |it, to| to.visit_i128(convert::integer(it.value.untyped())?));
    methods!(deserialize_u8() => |it, to| to.visit_u8(convert::integer(it.value.untyped())?));
    methods!(deserialize_u16() => |it, to| to.visit_u16(convert::integer(it.value.untyped())?));
    methods!(deserialize_u32() => |it, to| to.visit_u32(convert::integer(it.value.untyped())?));
    methods!(deserialize_u64() => |it, to| to.visit_u64(convert::integer(it.value.untyped())?));
    methods!(deserialize_u128() => |it, to| to.visit_u128(convert::integer(it.value.untyped())?));
    methods!(deserialize_f32() => |it, to| to.visit_f32(convert::single(it.value.untyped())?));
    methods!(deserialize_f64() => |it, to| to.visit_f64(convert::double(it.value.untyped())?));
    methods!(deserialize_bool() => |it, to| to.visit_bool(convert::boolean(it.value.untyped())?));
    methods!(deserialize_ignored_any() => |_it, to| to.visit_unit());
    methods!(deserialize_seq() deserialize_bytes() deserialize_byte_buf() => |it, to| it.list(None, to));

    methods! {
        deserialize_str() deserialize_string() deserialize_char() deserialize_identifier()
        => |it, to| match convert::text(it.value.untyped())? {
            Cow::Borrowed(text) => to.visit_borrowed_str(text),
            Cow::Owned(text) => to.visit_string(text),
        }
    }

    methods! {
        deserialize_unit() deserialize_unit_struct(_name: &'static str) => |it, to| match it.value {
            Value::Unset | Value::Derived => to.visit_unit(),
            other => Err(Mismatch::wrong_type("$ or *", other).into()),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V::Value> {
        match self.value {
            Value::Unset | Value::Derived => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        match (name, self.value) {
            (ID, value) => visitor.visit_u64(convert::id(value.untyped())?.0),
            (PARAM, value) => visitor.visit_str(&value.to_string()),
            (_, Value::Ref(id)) if self.level.has(id) => {
                self.follow(id, |target| target.deserialize_newtype_struct(name, visitor))
            }
            _ => visitor.visit_newtype_struct(ValueReader { level: self.level.deeper()?, ..self }),
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Outcome<'de, V::Value> {
        match self.value {
            Value::Ref(id) => self.follow(id, |target| target.deserialize_tuple(len, visitor)),
            _ => self.list(Some(len), visitor),
        }
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V::Value> {
        self.follow(convert::id(self.value.untyped())?, |target| target.deserialize_map(visitor))
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Names,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        match self.value.untyped() {
            Value::List(_) => self.list(None, visitor),
            other => self.follow(convert::id(other)?, |target| {
                target.deserialize_struct(name, fields, visitor)
            }),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        let named = |name| names::variant(variants, name);
        let (name, code, value) = match self.value {
            Value::Ref(id) => {
                return self.follow(id, |target| target.deserialize_enum(name, variants, visitor));
            }
            Value::Enum(item) => (named(item).unwrap_or(item), Code::BadEnumeration, self.value),
            Value::Typed(typed) => {
                let found = named(typed.name()).or_else(|| named(self.value.untyped().as_enum()?));
                (found.unwrap_or(typed.name()), Code::WrongType, typed.value())
            }
            other => {
                let expected = "an enumeration, a typed value or a reference";
                return Err(Mismatch::wrong_type(expected, other).into());
            }
        };
        let content = ValueReader { level: self.level.deeper()?, value };
        visitor.visit_enum(Variant { name, code, content })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V::Value> {
        let value = self.value.untyped();
        match value {
            Value::Unset | Value::Derived => visitor.visit_unit(),
            Value::Integer(small) if small.to_i64().is_some() => self.deserialize_i64(visitor),
            Value::Integer(_) => self.deserialize_u64(visitor),
            Value::Real(_) => self.deserialize_f64(visitor),
            Value::Enum("T" | "F") => self.deserialize_bool(visitor),
            Value::Enum(_) | Value::String(_) => self.deserialize_str(visitor),
            Value::List(_) => self.list(None, visitor),
            Value::Ref(id) => {
                visitor.visit_map(MapDeserializer::new([(REFERENCE_KEY, id.0)].into_iter()))
            }
            _ => visitor.visit_string(value.to_string()),
        }
    }
}

impl<'de> SeqAccess<'de> for Members<'_, 'de> {
    type Error = Fault<'de>;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Outcome<'de, Option<S::Value>> {
        let level = self.level;
        self.next(|value| seed.deserialize(ValueReader { level, value }))
    }
}

impl<'c, 'de> InstanceReader<'c, 'de> {
    #[inline]
    pub(super) fn new(level: Level<'c, 'de>, instance: Instance<'de>) -> Self {
        InstanceReader { level, instance, in_newtype: false }
    }

    /// Lets `visit` take the parameters, of which there must be `len`, or else as many as it takes.
    /// With another number, what any of them seems to say would mislead.
    #[inline]
    fn params<T>(
        self,
        len: Option<usize>,
        visit: impl FnOnce(&mut Members<'c, 'de>) -> Outcome<'de, T>,
    ) -> Outcome<'de, T> {
        let (visited, taken, found) = Members::of_instance(self.level, self.instance, visit);
        match len.or(visited.is_ok().then_some(taken)) {
            Some(expected) if expected != found => {
                Err(names::wrong_count(self.instance.type_name(), expected, found))
            }
            _ => visited,
        }
        .map_err(|fault| fault.in_instance(self.instance))
    }

    fn is_its_only_param(self) -> bool {
        self.in_newtype && self.instance.params().len() == 1
    }

    fn only_param<T>(
        self,
        read: impl FnOnce(ValueReader<'c, 'de>) -> Outcome<'de, T>,
    ) -> Outcome<'de, T> {
        let no_value = || {
            let message = "an instance can only become a struct, a tuple, an enum or an Id";
            Fault::new(Code::WrongType, message.to_owned())
        };
        if !self.in_newtype {
            return Err(no_value());
        }
        let read = |value| read(ValueReader { level: self.level, value });
        self.params(Some(1), |members| members.next(read)?.ok_or_else(no_value))
    }

    /// Visits a struct with these fields, or without any a map.
    #[inline]
    fn attributes<V: Visitor<'de>>(
        self,
        fields: Option<Names>,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        let context = self.level.context;
        let by_position = context.by_position && fields.is_some();
        let fields = fields.unwrap_or_default();
        let own = OWN_FIELDS.map(|own| fields.contains(&own));
        let keys = match by_position {
            false => names::keys_by_name(context.vocabulary(), self.instance, fields)?,
            true if own.contains(&true) => names::keys_by_position(fields),
            true => return self.params(None, |members| visitor.visit_seq(members)),
        };
        self.params(Some(keys.len()), |members| {
            visitor.visit_map(Attributes { members, keys, own, instance: self.instance })
        })
    }
}

/// Methods for which an instance can only stand as its one parameter.
macro_rules! of_only_param {
    ($($method:ident)*) => {$(
        methods!($method() => |it, to| it.only_param(|param| param.$method(to)));
    )*};
}

impl<'de> Deserializer<'de> for InstanceReader<'_, 'de> {
    type Error = Fault<'de>;

    of_only_param! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_f32 deserialize_f64 deserialize_bool deserialize_char deserialize_identifier
        deserialize_str deserialize_string deserialize_bytes deserialize_byte_buf
    }

    methods! {
        deserialize_ignored_any() deserialize_unit() deserialize_unit_struct(_name: &'static str)
        => |_it, to| to.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V::Value> {
        match self.instance.param(0) {
            Some(Value::Unset | Value::Derived) if self.is_its_only_param() => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        let level = self.level.deeper()?;
        match name {
            ID => visitor.visit_u64(self.instance.id.0),
            PARAM => visitor.visit_str(&self.instance.id.to_string()),
            _ => visitor.visit_newtype_struct(InstanceReader { level, in_newtype: true, ..self }),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V::Value> {
        match self.is_its_only_param() {
            true => self.only_param(|param| param.deserialize_seq(visitor)),
            false => self.params(None, |members| visitor.visit_seq(members)),
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Outcome<'de, V::Value> {
        match self.is_its_only_param() {
            true => self.only_param(|param| param.deserialize_tuple(len, visitor)),
            false => self.params(Some(len), |members| visitor.visit_seq(members)),
        }
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        self.params(Some(len), |members| visitor.visit_seq(members))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V::Value> {
        self.attributes(None, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        self.attributes(Some(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Outcome<'de, V::Value> {
        let found = names::entity_variant(self.level.context.vocabulary(), self.instance, variants);
        let name = found.unwrap_or(self.instance.type_name());
        let content = InstanceReader { level: self.level.deeper()?, in_newtype: true, ..self };
        visitor.visit_enum(Variant { name, code: Code::WrongTarget, content })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V::Value> {
        match self.level.context.by_position {
            true => self.deserialize_seq(visitor),
            false => self.deserialize_map(visitor),
        }
    }
}

/// The parameters of an instance with their keys, after the fields for its id and type.
struct Attributes<'m, 'c, 'de> {
    members: &'m mut Members<'c, 'de>,
    keys: Keys<'c>,
    /// Whether the id and the type are still to be given.
    own: [bool; 2],
    instance: Instance<'de>,
}

impl<'de> MapAccess<'de> for Attributes<'_, '_, 'de> {
    type Error = Fault<'de>;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Outcome<'de, Option<S::Value>> {
        let key = match self.own.iter().position(|&is_due| is_due) {
            Some(own) => Some(OWN_FIELDS[own]),
            None => self.keys.get(self.members.taken).map(|key| &**key),
        };
        key.map(|key| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<'de, S::Value> {
        let level = self.members.level;
        if std::mem::take(&mut self.own[0]) {
            return seed.deserialize(ValueReader { level, value: Value::Ref(self.instance.id) });
        }
        if std::mem::take(&mut self.own[1]) {
            let value = Value::Enum(self.instance.type_name());
            return seed.deserialize(ValueReader { level, value });
        }
        let too_few = || Fault::new(Code::ParameterCount, "a parameter is missing".to_owned());
        self.members.next_element_seed(seed)?.ok_or_else(too_few)
    }
}
