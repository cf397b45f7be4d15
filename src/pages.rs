//! A growable array that takes huge pages once it is large.
//!
//! Touching fresh memory 4 KiB at a time costs more than parsing what goes into it.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::Pod;
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

/// Cleared once they have proved slow. A virtual machine may hand free huge pages back to its host,
/// and getting one again then costs several times as much as small pages do.
static HUGE_PAGES_PAY: AtomicBool = AtomicBool::new(true);

pub(crate) enum Pages<T> {
    Heap(Vec<T>),
    Mapped { map: MmapMut, len: usize },
}

/// Zeroed memory for `count` items, if that is enough to be worth a mapping.
fn map<T>(count: usize) -> Option<MmapMut> {
    let bytes = count.checked_mul(size_of::<T>())?;
    if bytes < 2 * HUGE_PAGE {
        return None;
    }
    let map = MmapMut::map_anon(bytes.checked_next_multiple_of(HUGE_PAGE)?).ok()?;
    // Only advice: where it is refused, the pages are merely small.
    #[cfg(target_os = "linux")]
    if HUGE_PAGES_PAY.load(Ordering::Relaxed) {
        let _ = map.advise(memmap2::Advice::HugePage);
    }
    Some(map)
}

impl<T: Pod> Pages<T> {
    pub(crate) fn zeroed(len: usize) -> Self {
        match map::<T>(len) {
            Some(map) => Pages::Mapped { map, len },
            None => Pages::Heap(vec![T::zeroed(); len]),
        }
    }

    /// For a length that a file dictates, and that memory may not hold.
    pub(crate) fn try_zeroed(len: usize) -> std::io::Result<Self> {
        if let Some(map) = map::<T>(len) {
            return Ok(Pages::Mapped { map, len });
        }
        let mut items = Vec::new();
        items.try_reserve_exact(len)?;
        items.resize(len, T::zeroed());
        Ok(Pages::Heap(items))
    }

    /// Uses small pages from now on, here and in every later array.
    #[cfg(unix)]
    pub(crate) fn give_up_huge_pages(&self) {
        HUGE_PAGES_PAY.store(false, Ordering::Relaxed);
        #[cfg(target_os = "linux")]
        if let Pages::Mapped { map, .. } = self {
            let _ = map.advise(memmap2::Advice::NoHugePage);
        }
    }

    fn capacity(&self) -> usize {
        match self {
            Pages::Heap(items) => items.capacity(),
            Pages::Mapped { map, .. } => map.len() / size_of::<T>(),
        }
    }

    /// Makes room for `more` items. Room that is never used costs no memory.
    pub(crate) fn reserve(&mut self, more: usize) {
        let len = self.len();
        if len + more <= self.capacity() {
            return;
        }
        let capacity = (len + more).max(len * 2);
        let mut grown = match map::<T>(capacity) {
            Some(map) => Pages::Mapped { map, len: 0 },
            None => Pages::Heap(Vec::with_capacity(capacity)),
        };
        grown.extend_from_slice(self);
        *self = grown;
    }

    pub(crate) fn extend_from_slice(&mut self, more: &[T]) {
        self.reserve(more.len());
        match self {
            Pages::Heap(items) => items.extend_from_slice(more),
            Pages::Mapped { map, len } => {
                let bytes: &[u8] = bytemuck::cast_slice(more);
                map[*len * size_of::<T>()..][..bytes.len()].copy_from_slice(bytes);
                *len += more.len();
            }
        }
    }

    pub(crate) fn push(&mut self, item: T) {
        self.extend_from_slice(&[item]);
    }
}

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Pages::Heap(Vec::new())
    }
}

impl<T: Pod> Clone for Pages<T> {
    fn clone(&self) -> Self {
        let mut copy = Pages::default();
        copy.extend_from_slice(self);
        copy
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Pages::Heap(items) => items,
            Pages::Mapped { map, len } => bytemuck::cast_slice(&map[..len * size_of::<T>()]),
        }
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Pages::Heap(items) => items,
            Pages::Mapped { map, len } => {
                bytemuck::cast_slice_mut(&mut map[..*len * size_of::<T>()])
            }
        }
    }
}

impl AsRef<[u8]> for Pages<u8> {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_items_when_it_outgrows_the_heap() {
        let mut pages = Pages::default();
        let items: Vec<u64> = (0..1_500_000).collect();
        for piece in items.chunks(100_003) {
            pages.extend_from_slice(piece);
        }
        assert!(matches!(pages, Pages::Mapped { .. }));
        assert!(*pages.clone() == items[..]);
    }
}
