//! A growable array that takes huge pages once it is large.
//!
//! Touching fresh memory 4 KiB at a time costs more than parsing what goes into it.

use std::io;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

use super::pages::{HUGE_PAGE, Pages};

pub(crate) enum LargeVec<T> {
    Heap(Vec<T>),
    Mapped { pages: Pages, len: usize },
}

/// An array stays on the heap up to this size, unless it comes from an [`Arena`].
const LARGEST_ON_HEAP: usize = 2 * HUGE_PAGE;

/// Memory for the few arrays of one job, so that they share a huge page or come in one step. The
/// default has none.
#[derive(Default)]
pub(crate) struct Arena(Option<Pages>);

impl Arena {
    /// For arrays that are expected to take `bytes` in all, with as much again to spare. Arrays that
    /// are small or large do as well by themselves, and get an empty arena.
    pub(crate) fn new(bytes: usize) -> Arena {
        let pays = (64 << 10..4 * LARGEST_ON_HEAP).contains(&bytes);
        Arena(pays.then(|| Pages::new(2 * bytes, bytes)).flatten())
    }

    /// An empty array with room for `count` items, if the arena has that.
    pub(crate) fn take<T>(&mut self, count: usize) -> Option<LargeVec<T>> {
        let pages = self.0.as_mut()?.take(count.checked_mul(size_of::<T>())?)?;
        Some(LargeVec::Mapped { pages, len: 0 })
    }

    /// An empty array with all the room that is left.
    pub(crate) fn into_rest<T>(self) -> LargeVec<T> {
        self.0.map_or_else(LargeVec::default, |pages| LargeVec::Mapped { pages, len: 0 })
    }
}

impl<T: Pod> LargeVec<T> {
    /// Room for `count` items in pages of their own, if that is enough to be worth it.
    fn mapped(count: usize, len: usize) -> Option<Self> {
        let bytes = count.checked_mul(size_of::<T>()).filter(|&bytes| bytes >= LARGEST_ON_HEAP)?;
        Some(LargeVec::Mapped { pages: Pages::new(bytes, bytes)?, len })
    }

    fn with_capacity(count: usize) -> io::Result<Self> {
        if let Some(mapped) = Self::mapped(count, 0) {
            return Ok(mapped);
        }
        let mut items = Vec::new();
        items.try_reserve_exact(count)?;
        Ok(LargeVec::Heap(items))
    }

    pub(crate) fn zeroed(len: usize) -> Self {
        Self::mapped(len, len).unwrap_or_else(|| LargeVec::Heap(vec![T::zeroed(); len]))
    }

    /// For a length that a file dictates, and that memory may not hold.
    #[cfg(unix)]
    pub(crate) fn try_zeroed(len: usize, arena: &mut Arena) -> io::Result<Self> {
        let mut items = arena.take(len).map_or_else(|| Self::with_capacity(len), Ok)?;
        match &mut items {
            LargeVec::Heap(items) => items.resize(len, T::zeroed()),
            LargeVec::Mapped { len: used, .. } => *used = len,
        }
        Ok(items)
    }

    pub(crate) fn truncate(&mut self, most: usize) {
        match self {
            LargeVec::Heap(items) => items.truncate(most),
            LargeVec::Mapped { len, .. } => *len = most.min(*len),
        }
    }

    /// Goes on with small pages if huge ones have proved slow, and says whether they still pay.
    #[cfg(unix)]
    pub(crate) fn review_page_size(&self) -> bool {
        matches!(self, LargeVec::Mapped { pages, .. } if pages.review_size())
    }

    pub(crate) fn is_mapped(&self) -> bool {
        matches!(self, LargeVec::Mapped { .. })
    }

    fn capacity(&self) -> usize {
        match self {
            LargeVec::Heap(items) => items.capacity(),
            LargeVec::Mapped { pages, .. } => pages.len() / size_of::<T>(),
        }
    }

    /// Makes room for `more` items if memory allows. Room that is never used costs nothing.
    pub(crate) fn reserve(&mut self, more: usize) {
        _ = self.try_reserve(more);
    }

    /// Makes room for `more` items, or says that memory is too small.
    pub(crate) fn try_reserve(&mut self, more: usize) -> io::Result<()> {
        let len = self.len();
        if len + more > self.capacity() {
            let mut grown = Self::with_capacity((len + more).max(len * 2))?;
            grown.extend_from_slice(self);
            *self = grown;
        }
        Ok(())
    }

    pub(crate) fn extend_from_slice(&mut self, more: &[T]) {
        if self.try_reserve(more.len()).is_err() {
            std::alloc::handle_alloc_error(std::alloc::Layout::for_value(more));
        }
        match self {
            LargeVec::Heap(items) => items.extend_from_slice(more),
            LargeVec::Mapped { pages, len } => {
                pages.write(*len * size_of::<T>(), bytemuck::cast_slice(more));
                *len += more.len();
            }
        }
    }

    pub(crate) fn push(&mut self, item: T) {
        self.extend_from_slice(&[item]);
    }
}

impl<T> Default for LargeVec<T> {
    fn default() -> Self {
        LargeVec::Heap(Vec::new())
    }
}

impl<T: Pod> Clone for LargeVec<T> {
    fn clone(&self) -> Self {
        let mut copy = LargeVec::default();
        copy.extend_from_slice(self);
        copy
    }
}

impl<T: Pod> Deref for LargeVec<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            LargeVec::Heap(items) => items,
            LargeVec::Mapped { pages, len } => bytemuck::cast_slice(&pages[..len * size_of::<T>()]),
        }
    }
}

impl<T: Pod> DerefMut for LargeVec<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            LargeVec::Heap(items) => items,
            LargeVec::Mapped { pages, len } => {
                bytemuck::cast_slice_mut(&mut pages[..*len * size_of::<T>()])
            }
        }
    }
}

impl AsRef<[u8]> for LargeVec<u8> {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_items_when_it_outgrows_the_heap() {
        let mut pages = LargeVec::default();
        let items: Vec<u64> = (0..1_500_000).collect();
        for piece in items.chunks(100_003) {
            pages.extend_from_slice(piece);
        }
        assert!(matches!(pages, LargeVec::Mapped { .. }));
        assert!(*pages.clone() == items[..]);
    }
}
