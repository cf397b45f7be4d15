//! A growable array that takes huge pages once it is large.
//!
//! Touching fresh memory 4 KiB at a time costs more than parsing what goes into it.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use bytemuck::Pod;
use memmap2::MmapMut;

pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// About what small pages cost for as much memory; a huge page at hand takes a fifth of it.
const SLOW_FAULT: Duration = Duration::from_micros(1000);

/// Up for each huge page that was slow to get, and down for each quick one. A virtual machine may
/// hand free huge pages back to its host, and getting one again then costs several times as much as
/// small pages do.
static SLOW_PAGES: AtomicU32 = AtomicU32::new(0);

fn huge_pages_are_fast() -> bool {
    SLOW_PAGES.load(Ordering::Relaxed) < 3
}

/// Touches the unused huge page that `bytes` start with, and notes how long that took.
pub(crate) fn touch_huge_page(bytes: &mut [u8]) {
    if !huge_pages_are_fast() {
        return;
    }
    let before = Instant::now();
    std::hint::black_box(bytes)[0] = 0;
    let slow = before.elapsed() > SLOW_FAULT;
    let _ = SLOW_PAGES.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |count| {
        if slow { Some(count + 1) } else { count.checked_sub(1) }
    });
}

pub(crate) enum LargeVec<T> {
    Heap(Vec<T>),
    Mapped { map: MmapMut, len: usize },
}

/// Zeroed memory for `count` items, if that is enough to be worth a mapping.
fn map<T>(count: usize) -> Option<MmapMut> {
    let bytes = count.checked_mul(size_of::<T>())?;
    if bytes < 2 * HUGE_PAGE {
        return None;
    }
    let mut map = MmapMut::map_anon(bytes.checked_next_multiple_of(HUGE_PAGE)?).ok()?;
    // Only advice: where it is refused, the pages are merely small.
    #[cfg(target_os = "linux")]
    if huge_pages_are_fast() {
        let _ = map.advise(memmap2::Advice::HugePage);
    }
    touch_huge_page(&mut map);
    Some(map)
}

impl<T: Pod> LargeVec<T> {
    pub(crate) fn zeroed(len: usize) -> Self {
        match map::<T>(len) {
            Some(map) => LargeVec::Mapped { map, len },
            None => LargeVec::Heap(vec![T::zeroed(); len]),
        }
    }

    /// For a length that a file dictates, and that memory may not hold.
    pub(crate) fn try_zeroed(len: usize) -> std::io::Result<Self> {
        if let Some(map) = map::<T>(len) {
            return Ok(LargeVec::Mapped { map, len });
        }
        let mut items = Vec::new();
        items.try_reserve_exact(len)?;
        items.resize(len, T::zeroed());
        Ok(LargeVec::Heap(items))
    }

    /// Goes on with small pages if huge ones have proved slow, and says whether they are still fast.
    pub(crate) fn review_page_size(&self) -> bool {
        let fast = huge_pages_are_fast();
        #[cfg(target_os = "linux")]
        if let (LargeVec::Mapped { map, .. }, false) = (self, fast) {
            let _ = map.advise(memmap2::Advice::NoHugePage);
        }
        fast
    }

    fn capacity(&self) -> usize {
        match self {
            LargeVec::Heap(items) => items.capacity(),
            LargeVec::Mapped { map, .. } => map.len() / size_of::<T>(),
        }
    }

    /// Makes room for `more` items if memory allows. Room that is never used costs nothing.
    pub(crate) fn reserve(&mut self, more: usize) {
        _ = self.try_reserve(more);
    }

    /// Makes room for `more` items, or says that memory is too small.
    pub(crate) fn try_reserve(&mut self, more: usize) -> std::io::Result<()> {
        let len = self.len();
        if len + more <= self.capacity() {
            return Ok(());
        }
        let capacity = (len + more).max(len * 2);
        let mut grown = match map::<T>(capacity) {
            Some(map) => LargeVec::Mapped { map, len: 0 },
            None => {
                let mut items = Vec::new();
                items.try_reserve_exact(capacity)?;
                LargeVec::Heap(items)
            }
        };
        grown.extend_from_slice(self);
        *self = grown;
        Ok(())
    }

    pub(crate) fn extend_from_slice(&mut self, more: &[T]) {
        if self.try_reserve(more.len()).is_err() {
            std::alloc::handle_alloc_error(std::alloc::Layout::for_value(more));
        }
        match self {
            LargeVec::Heap(items) => items.extend_from_slice(more),
            LargeVec::Mapped { map, len } => {
                let bytes: &[u8] = bytemuck::cast_slice(more);
                let start = *len * size_of::<T>();
                let page = start.max(1).next_multiple_of(HUGE_PAGE);
                let enters_page = page < start + bytes.len();
                if enters_page {
                    touch_huge_page(&mut map[page..]);
                }
                map[start..][..bytes.len()].copy_from_slice(bytes);
                *len += more.len();
                if enters_page {
                    self.review_page_size();
                }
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
            LargeVec::Mapped { map, len } => bytemuck::cast_slice(&map[..len * size_of::<T>()]),
        }
    }
}

impl<T: Pod> DerefMut for LargeVec<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            LargeVec::Heap(items) => items,
            LargeVec::Mapped { map, len } => {
                bytemuck::cast_slice_mut(&mut map[..*len * size_of::<T>()])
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
