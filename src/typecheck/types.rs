//! Declared types, compiled so that checking a value needs no entity or attribute looked up by name.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Code, Severity, quote};

/// An index into a table of [`ValueType`]s. Types may contain each other in cycles.
pub(crate) type ValueTypeId = usize;

/// Every table starts with [`ValueType::Any`].
pub(crate) const ANY: ValueTypeId = 0;

/// The least and the most of a size. The most is `u64::MAX` if there is no limit.
pub(crate) type Bounds = (u64, u64);

/// What a value must be.
#[derive(Clone)]
pub(crate) enum ValueType {
    Any,
    Integer,
    Real,
    Number,
    /// An INTEGER that redeclares a NUMBER, and so may be written as a real.
    WholeNumber,
    String(Bounds),
    Binary(Bounds),
    Enumeration {
        /// In capitals.
        items: HashSet<Box<[u8]>>,
        /// The items as a message lists them.
        listed: String,
    },
    /// An entity or a select.
    Choice(Choice),
    Aggregate(Aggregate),
    /// The mark `$` or `*`, or else a value of the other type.
    MarkOr(u8, ValueTypeId),
}

impl ValueType {
    pub(crate) fn enumeration(items: &[&str]) -> ValueType {
        let listed = quote::text(format!(".{}.", items.join("., .").to_ascii_uppercase()));
        ValueType::one_of(items, listed)
    }

    pub(crate) fn boolean() -> ValueType {
        ValueType::one_of(&["T", "F"], ".T. or .F.".into())
    }

    pub(crate) fn logical() -> ValueType {
        ValueType::one_of(&["T", "F", "U"], ".T., .F. or .U.".into())
    }

    fn one_of(items: &[&str], listed: String) -> ValueType {
        let items = items.iter().map(|item| item.as_bytes().to_ascii_uppercase().into());
        ValueType::Enumeration { items: items.collect(), listed }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Choice {
    /// The types that a reference may lead to, if a reference is allowed.
    pub(crate) targets: Option<TypeSet>,
    /// The typed parameters that are allowed, by keyword in capitals.
    pub(crate) typed: HashMap<Box<[u8]>, ValueTypeId>,
    /// Whether every other value is allowed too, except `$` and `*`.
    pub(crate) any_value: bool,
}

#[derive(Clone)]
pub(crate) struct Aggregate {
    pub(crate) size: Bounds,
    pub(crate) member: ValueTypeId,
    /// Whether a member may be `$`.
    pub(crate) optional: bool,
    pub(crate) unique: bool,
    pub(crate) ordered: bool,
}

/// A set of the numbers that [`type_of`](super::Declarations::type_of) gives.
#[derive(Clone, Default)]
pub(crate) struct TypeSet(Vec<u64>);

impl TypeSet {
    /// The numbers below `count`.
    pub(crate) fn all(count: usize) -> TypeSet {
        TypeSet(vec![u64::MAX; count.div_ceil(64)])
    }

    #[inline]
    pub(crate) fn contains(&self, number: u32) -> bool {
        self.0.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 != 0)
    }

    pub(crate) fn insert(&mut self, number: usize) {
        self.0.resize(self.0.len().max(number / 64 + 1), 0);
        self.0[number / 64] |= 1 << (number % 64);
    }
}

/// What the instances of one type in the document must be.
#[derive(Clone, Default)]
pub(crate) struct RecordType {
    pub(crate) complex: bool,
    /// What is wrong with every instance of it.
    pub(crate) fault: Option<(Severity, Code, String)>,
    pub(crate) parameters: Vec<Parameter>,
    /// Each part's keyword and parameters, sorted by keyword. A simple record is one part. With no
    /// part, nothing is known of the parameters, and `fault` says why.
    pub(crate) parts: Vec<(Box<str>, Range<usize>)>,
    /// Whether a simple record may have more parameters, or a complex one more parts.
    pub(crate) open: bool,
}

impl RecordType {
    /// The parameters of the part with this keyword.
    pub(super) fn part(&self, keyword: &[u8]) -> Option<&[Parameter]> {
        let found = self.parts.binary_search_by_key(&keyword, |(part, _)| part.as_bytes()).ok()?;
        Some(&self.parameters[self.parts[found].1.clone()])
    }
}

#[derive(Clone)]
pub(crate) struct Parameter {
    pub(crate) presence: Presence,
    /// What [`attribute_name`](super::Declarations::attribute_name) takes.
    pub(crate) attribute: usize,
    pub(crate) value_type: ValueTypeId,
    /// The attributes and types that it must also satisfy, where several branches of inheritance
    /// redeclare it.
    pub(crate) redeclarations: Vec<(usize, ValueTypeId)>,
    /// The inverse attributes that count its references.
    pub(crate) inverses: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Required,
    /// It may be `$`.
    Optional,
    /// It must be `*`.
    Derived,
}
