//! The values that expressions have.
//!
//! Aggregates and constructed instances are shared, and copied only when a shared one changes. So
//! no function can alter its argument, and no value can contain itself.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::symbols::Symbol;
use crate::express::model::{Collection, TypeId};

/// An aggregate with more members than this is searched by an index.
const MOST_SCANNED: usize = 32;

/// The three truth values, in the order in which AND is the minimum and OR the maximum.
///
/// It is as wide as the other fields of a [`Value`], which would otherwise be copied in odd pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u32)]
pub(super) enum Logical {
    False,
    Unknown,
    True,
}

impl From<bool> for Logical {
    fn from(is_true: bool) -> Logical {
        if is_true { Logical::True } else { Logical::False }
    }
}

impl std::ops::Not for Logical {
    type Output = Logical;

    fn not(self) -> Logical {
        match self {
            Logical::False => Logical::True,
            Logical::Unknown => Logical::Unknown,
            Logical::True => Logical::False,
        }
    }
}

/// The defined type that a value is of, if any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tag(u32);

impl Tag {
    pub(super) const NONE: Tag = Tag(0);

    pub(super) fn of(defined: TypeId) -> Tag {
        Tag(defined as u32 + 1)
    }

    pub(super) fn defined_type(self) -> Option<TypeId> {
        (self.0 as usize).checked_sub(1)
    }
}

#[derive(Clone, Default)]
pub(super) enum Value {
    /// `?`
    #[default]
    Unset,
    Logical(Logical, Tag),
    Integer(i64, Tag),
    /// It is always finite.
    Real(f64, Tag),
    Text(Symbol, Tag),
    /// A binary, as a string of `0` and `1`.
    Bits(Symbol, Tag),
    /// An item of an enumeration, by its name in capitals.
    Item(Symbol, Tag),
    /// An instance of the document, by its row.
    Stored(u32),
    /// Any member of a query's source that matches nothing, or an attribute of such a member. See
    /// `machine/probe.rs`.
    Stranger(u32, Option<Symbol>),
    Built(Rc<Built>),
    Aggregate(Rc<Aggregate>, Tag),
}

/// An instance that an expression has constructed.
#[derive(Clone)]
pub(super) struct Built {
    pub(super) class: usize,
    /// One for each parameter of the class.
    pub(super) values: Vec<Value>,
    pub(super) depth: usize,
}

/// Two values that are no aggregates are instance-equal if their keys are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key(u8, u64);

impl Key {
    pub(super) const UNSET: Key = Key(0, 0);

    /// The key of every aggregate of this size, which does not tell them apart.
    pub(super) fn of_size(size: usize) -> Key {
        Key(9, size as u64)
    }
}

impl Value {
    pub(super) fn logical(truth: impl Into<Logical>) -> Value {
        Value::Logical(truth.into(), Tag::NONE)
    }

    pub(super) fn integer(integer: i64) -> Value {
        Value::Integer(integer, Tag::NONE)
    }

    /// `?` for what is no number, as after a division by zero.
    pub(super) fn real(real: f64) -> Value {
        if real.is_finite() { Value::Real(real, Tag::NONE) } else { Value::Unset }
    }

    pub(super) fn aggregate(kind: Collection, members: Vec<Value>) -> Value {
        Value::Aggregate(Rc::new(Aggregate::new(kind, members)), Tag::NONE)
    }

    pub(super) fn is_unset(&self) -> bool {
        matches!(self, Value::Unset)
    }

    /// Whatever is no truth value counts as UNKNOWN.
    pub(super) fn truth(&self) -> Logical {
        if let Value::Logical(truth, _) = *self { truth } else { Logical::Unknown }
    }

    pub(super) fn number(&self) -> Option<f64> {
        match *self {
            Value::Integer(integer, _) => Some(integer as f64),
            Value::Real(real, _) => Some(real),
            _ => None,
        }
    }

    /// An integer, or a real that equals one.
    pub(super) fn whole(&self) -> Option<i64> {
        match *self {
            Value::Integer(integer, _) => Some(integer),
            Value::Real(real, _) if real.fract() == 0.0 && real.abs() < i64::MAX as f64 => {
                Some(real as i64)
            }
            _ => None,
        }
    }

    pub(super) fn row(&self) -> Option<u32> {
        if let Value::Stored(row) = *self { Some(row) } else { None }
    }

    pub(super) fn tag(&self) -> Tag {
        match *self {
            Value::Logical(_, tag)
            | Value::Integer(_, tag)
            | Value::Real(_, tag)
            | Value::Text(_, tag)
            | Value::Bits(_, tag)
            | Value::Item(_, tag)
            | Value::Aggregate(_, tag) => tag,
            _ => Tag::NONE,
        }
    }

    /// Gives it a defined type, unless it has one or is an instance.
    pub(super) fn label(&mut self, with: Tag) {
        if let Value::Logical(_, tag @ Tag::NONE)
        | Value::Integer(_, tag @ Tag::NONE)
        | Value::Real(_, tag @ Tag::NONE)
        | Value::Text(_, tag @ Tag::NONE)
        | Value::Bits(_, tag @ Tag::NONE)
        | Value::Item(_, tag @ Tag::NONE)
        | Value::Aggregate(_, tag @ Tag::NONE) = self
        {
            *tag = with;
        }
    }

    /// How many aggregates and constructed instances nest in it, at most.
    pub(super) fn depth(&self) -> usize {
        match self {
            Value::Built(built) => built.depth,
            Value::Aggregate(aggregate, _) => aggregate.depth,
            _ => 0,
        }
    }

    /// Roughly how many values keeping it keeps.
    pub(super) fn weight(&self) -> usize {
        if let Value::Aggregate(aggregate, _) = self { 4 + aggregate.len() } else { 1 }
    }

    #[inline]
    pub(super) fn key(&self) -> Key {
        match *self {
            Value::Unset | Value::Stranger(..) => Key::UNSET,
            Value::Logical(truth, _) => Key(1, truth as u64),
            Value::Integer(integer, _) => Key(2, integer as u64),
            Value::Real(real, _) => {
                self.whole().map_or(Key(3, real.to_bits()), |whole| Key(2, whole as u64))
            }
            Value::Text(text, _) => Key(4, text.into()),
            Value::Bits(bits, _) => Key(5, bits.into()),
            Value::Item(item, _) => Key(6, item.into()),
            Value::Stored(row) => Key(7, row.into()),
            Value::Built(ref built) => Key(8, Rc::as_ptr(built).addr() as u64),
            Value::Aggregate(ref aggregate, _) => Key::of_size(aggregate.len()),
        }
    }

    /// All of it in one word, if it fits. A call with such arguments can be remembered.
    #[inline]
    pub(super) fn packed(&self) -> Option<u64> {
        let (kind, content) = match *self {
            Value::Unset => (0, 0),
            Value::Logical(truth, _) => (1, truth as u32),
            Value::Integer(integer, _) => (2, i32::try_from(integer).ok()? as u32),
            Value::Text(text, _) => (3, text),
            Value::Item(item, _) => (4, item),
            Value::Stored(row) => (5, row),
            Value::Stranger(source, None) => (6, source),
            _ => return None,
        };
        Some(u64::from(self.tag().0) << 35 | kind << 32 | u64::from(content))
    }
}

/// An array, list, set or bag. What `[...]` makes is of the kind `Any` until it is assigned.
#[derive(Clone)]
pub(super) struct Aggregate {
    pub(super) kind: Collection,
    /// As declared. Those of an array are its first and last index.
    pub(super) bounds: (i64, Option<i64>),
    members: Vec<Value>,
    depth: usize,
    /// Where each key first occurs.
    #[allow(clippy::box_collection, reason = "few aggregates have one, and there are many")]
    index: OnceCell<Box<HashMap<Key, u32>>>,
}

impl Aggregate {
    pub(super) fn new(kind: Collection, members: Vec<Value>) -> Aggregate {
        let depth = 1 + members.iter().map(Value::depth).max().unwrap_or(0);
        let bounds = (i64::from(kind == Collection::Array), None);
        Aggregate { kind, bounds, members, depth, index: OnceCell::new() }
    }

    pub(super) fn members(&self) -> &[Value] {
        &self.members
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    pub(super) fn is_ordered(&self) -> bool {
        !matches!(self.kind, Collection::Set | Collection::Bag)
    }

    /// Whether it has neither `?` nor an aggregate in it, and so surely equals itself.
    pub(super) fn is_flat(&self) -> bool {
        self.depth == 1 && self.position(Key::UNSET).is_none()
    }

    pub(super) fn first_index(&self) -> i64 {
        if self.kind == Collection::Array { self.bounds.0 } else { 1 }
    }

    /// How far from the first member an index is. It may be past the last.
    pub(super) fn offset(&self, index: i64) -> Option<usize> {
        index.checked_sub(self.first_index())?.try_into().ok()
    }

    /// What the next call of [`position`](Self::position) costs, in steps.
    pub(super) fn search_cost(&self) -> usize {
        if self.len() > MOST_SCANNED && self.index.get().is_none() { self.len() } else { 1 }
    }

    /// Where the first member with this key is.
    #[inline]
    pub(super) fn position(&self, key: Key) -> Option<usize> {
        if self.len() <= MOST_SCANNED {
            return match key {
                // Most searches are for an instance.
                Key(7, row) => self.members.iter().position(
                    |member| matches!(*member, Value::Stored(found) if found == row as u32),
                ),
                Key::UNSET => self.members.iter().position(Value::is_unset),
                _ => self.members.iter().position(|member| member.key() == key),
            };
        }
        let index = self.index.get_or_init(|| {
            let places = self.members.iter().enumerate().rev();
            Box::new(places.map(|(place, member)| (member.key(), place as u32)).collect())
        });
        index.get(&key).map(|&place| place as usize)
    }

    pub(super) fn reserve(&mut self, more: usize) {
        self.members.reserve(more);
    }

    pub(super) fn push(&mut self, member: Value) {
        if let Some(index) = self.index.get_mut() {
            index.entry(member.key()).or_insert(self.members.len() as u32);
        }
        self.depth = self.depth.max(1 + member.depth());
        self.members.push(member);
    }

    /// Changes the members in any way. None that is added may be deeper than `depth`.
    pub(super) fn edit(&mut self, depth: usize) -> &mut Vec<Value> {
        self.index.take();
        self.depth = self.depth.max(1 + depth);
        &mut self.members
    }
}

const _: () = assert!(size_of::<Value>() <= 16);
