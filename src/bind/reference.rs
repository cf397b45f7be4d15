//! Typed references.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use crate::id::Id;

/// The id of an instance of `T` or of a subtype. [`Binding::get`](super::Binding::get) follows it.
///
/// It is only a number, so references may point forward or form cycles.
pub struct Ref<T>(Id, PhantomData<fn() -> T>);

impl<T> Ref<T> {
    /// A reference to this id. Its type is checked when it is followed or written.
    #[inline]
    pub fn new(id: impl Into<Id>) -> Self {
        Ref(id.into(), PhantomData)
    }

    /// The id.
    #[inline]
    pub fn id(self) -> Id {
        self.0
    }

    /// The same id as a reference to a supertype, a subtype or a select. That too is checked when
    /// it is followed or written.
    #[inline]
    pub fn cast<U>(self) -> Ref<U> {
        Ref::new(self.0)
    }
}

impl<T> From<Ref<T>> for Id {
    #[inline]
    fn from(reference: Ref<T>) -> Id {
        reference.0
    }
}

// Derived traits would ask the same of `T`.
impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Ref<T> {}

impl<T> PartialOrd for Ref<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Ref<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Display for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
