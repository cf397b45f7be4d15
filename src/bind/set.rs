//! Sets.

use std::fmt;
use std::ops::Deref;

/// A `SET [MIN:?]`: members in ascending order, none twice. It reads as a slice.
///
/// Having too few members is an error when the set is bound or written.
///
/// ```
/// let set: part21::bind::Set<i64> = [3, 1, 3].into();
/// assert_eq!(*set, [1, 3]);
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set<T, const MIN: usize = 1>(Vec<T>);

impl<T: Ord, const MIN: usize> Set<T, MIN> {
    /// Whether this is a member.
    pub fn contains(&self, member: &T) -> bool {
        self.0.binary_search(member).is_ok()
    }

    /// Adds a member, and says whether it is new.
    pub fn insert(&mut self, member: T) -> bool {
        self.0.binary_search(&member).map_err(|at| self.0.insert(at, member)).is_err()
    }

    /// Removes a member, and says whether it was one.
    pub fn remove(&mut self, member: &T) -> bool {
        self.0.binary_search(member).map(|at| self.0.remove(at)).is_ok()
    }
}

impl<T, const MIN: usize> Default for Set<T, MIN> {
    fn default() -> Self {
        Set(Vec::new())
    }
}

impl<T, const MIN: usize> Deref for Set<T, MIN> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord, const MIN: usize> From<Vec<T>> for Set<T, MIN> {
    #[inline]
    fn from(mut members: Vec<T>) -> Self {
        members.sort_unstable();
        members.dedup();
        Set(members)
    }
}

impl<T: Ord, const MIN: usize, const N: usize> From<[T; N]> for Set<T, MIN> {
    fn from(members: [T; N]) -> Self {
        Vec::from(members).into()
    }
}

impl<T: Ord, const MIN: usize> FromIterator<T> for Set<T, MIN> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        Vec::from_iter(members).into()
    }
}

impl<T, const MIN: usize> IntoIterator for Set<T, MIN> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T, const MIN: usize> IntoIterator for &'a Set<T, MIN> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<T: fmt::Debug, const MIN: usize> fmt::Debug for Set<T, MIN> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(&self.0).finish()
    }
}
