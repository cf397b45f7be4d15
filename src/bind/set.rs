//! The Rust type of an EXPRESS `SET`.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Deref;

/// A `SET [MIN:?]`: members in ascending order, none twice. It reads as a slice.
///
/// Having too few members is an error when the set is bound or written.
///
/// ```
/// let mut set: part21::bind::Set<i64> = [3, 1, 3].into();
/// assert_eq!(*set, [1, 3]);
/// assert!(set.remove(&1) && !set.insert(3));
/// assert_eq!(set, [3].into());
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set<T, const MIN: usize = 1>(Members<T>);

/// Most sets have one member, which needs no allocation. `Other` never has just one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Members<T> {
    One(T),
    Other(Vec<T>),
}

impl<T, const MIN: usize> Set<T, MIN> {
    #[inline]
    pub(super) fn one(member: T) -> Self {
        Set(Members::One(member))
    }

    #[inline]
    fn sorted(mut members: Vec<T>) -> Self {
        match members.len() {
            1 => Set::one(members.remove(0)),
            _ => Set(Members::Other(members)),
        }
    }

    fn into_vec(self) -> Vec<T> {
        match self.0 {
            Members::One(member) => vec![member],
            Members::Other(members) => members,
        }
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Vec<T>)) {
        let mut members = std::mem::take(self).into_vec();
        edit(&mut members);
        *self = Set::sorted(members);
    }
}

impl<T: Ord, const MIN: usize> Set<T, MIN> {
    /// Whether this is a member.
    pub fn contains(&self, member: &T) -> bool {
        self.binary_search(member).is_ok()
    }

    /// Adds a member, and says whether it is new.
    pub fn insert(&mut self, member: T) -> bool {
        self.binary_search(&member).map_err(|at| self.edit(|all| all.insert(at, member))).is_err()
    }

    /// Removes a member, and says whether it was one.
    pub fn remove(&mut self, member: &T) -> bool {
        self.binary_search(member).map(|at| self.edit(|all| _ = all.remove(at))).is_ok()
    }
}

impl<T, const MIN: usize> Default for Set<T, MIN> {
    fn default() -> Self {
        Set::sorted(Vec::new())
    }
}

impl<T, const MIN: usize> Deref for Set<T, MIN> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Members::One(member) => std::slice::from_ref(member),
            Members::Other(members) => members,
        }
    }
}

impl<T: Ord, const MIN: usize> From<Vec<T>> for Set<T, MIN> {
    #[inline]
    fn from(mut members: Vec<T>) -> Self {
        members.sort_unstable();
        members.dedup();
        Set::sorted(members)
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
        self.into_vec().into_iter()
    }
}

impl<'a, T, const MIN: usize> IntoIterator for &'a Set<T, MIN> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: fmt::Debug, const MIN: usize> fmt::Debug for Set<T, MIN> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// A `SET [1:?]` whose members stay in the order of the file, for code that copies it.
#[derive(Clone, Debug, PartialEq)]
pub struct OrderedSet<T>(pub(super) Vec<T>);

impl<T> Deref for OrderedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

/// A member that comes again is left out.
impl<T: Copy + Ord> FromIterator<T> for OrderedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut members = Vec::from_iter(members);
        if !members.is_sorted_by(|a, b| a < b) {
            let mut seen = BTreeSet::new();
            members.retain(|&member| seen.insert(member));
        }
        OrderedSet(members)
    }
}
