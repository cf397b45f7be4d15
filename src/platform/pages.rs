//! Fresh memory from the system, in huge pages where they pay.
//!
//! On Linux, a huge page of 2 MiB costs about as much as 70 small pages. So it pays even for a file
//! that fills a small part of it, above all if the file's table shares the page.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

#[cfg(target_os = "linux")]
use memmap2::{Advice, UncheckedAdvice};
use memmap2::{MmapMut, MmapRaw};

pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// The least use of a huge page for which it is quicker than small ones.
const WORTH_HUGE_PAGE: usize = 320 << 10;

/// About what small pages cost for as much memory; a huge page at hand takes a fifth of it.
const SLOW_FAULT: Duration = Duration::from_micros(1000);

/// Up for each huge page that was slow to get, and down for each quick one. A virtual machine may
/// hand free huge pages back to its host, and getting one again then costs several times as much as
/// small pages do.
static SLOW_FAULTS: AtomicU32 = AtomicU32::new(0);

fn huge_pages_pay() -> bool {
    cfg!(target_os = "linux") && SLOW_FAULTS.load(Ordering::Relaxed) < 3
}

/// Touches the unused huge page that `bytes` start with, and notes how long that took.
pub(crate) fn claim(bytes: &mut [u8]) {
    if !huge_pages_pay() {
        return;
    }
    let before = Instant::now();
    std::hint::black_box(bytes)[0] = 0;
    let slow = before.elapsed() > SLOW_FAULT;
    let _ = SLOW_FAULTS.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |count| {
        if slow { Some(count + 1) } else { count.checked_sub(1) }
    });
}

/// A stretch of a mapping, zeroed at first. Bytes that are never touched cost nothing.
pub(crate) struct Pages {
    map: Arc<MmapRaw>,
    /// It lies inside the mapping, and no other `Pages` has any of it.
    range: Range<usize>,
}

impl Pages {
    /// At least `len` bytes from the edge of a huge page on, unless the system refuses. The first
    /// `expected` of them are likely to be used.
    pub(crate) fn new(len: usize, expected: usize) -> Option<Pages> {
        let len = len.checked_next_multiple_of(HUGE_PAGE)?;
        let map = MmapRaw::from(MmapMut::map_anon(len.checked_add(HUGE_PAGE)?).ok()?);
        let start = map.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let mut pages = Pages { map: Arc::new(map), range: start..start + len };
        // All of this is advice: where it is refused, pages are small and come one by one.
        if huge_pages_pay() && expected >= WORTH_HUGE_PAGE {
            #[cfg(target_os = "linux")]
            {
                let huge = (expected - WORTH_HUGE_PAGE + 1).next_multiple_of(HUGE_PAGE);
                _ = pages.map.advise_range(Advice::HugePage, start, huge.min(len));
            }
            claim(&mut pages);
        } else if expected < HUGE_PAGE {
            #[cfg(target_os = "linux")]
            let _ = pages.map.advise_range(Advice::PopulateWrite, start, expected.min(len));
        }
        Some(pages)
    }

    /// Splits off the first `len` bytes, and a few more to keep the rest aligned.
    pub(crate) fn take(&mut self, len: usize) -> Option<Pages> {
        let len = len.checked_next_multiple_of(64).filter(|&len| len <= self.range.len())?;
        self.range.start += len;
        Some(Pages { map: self.map.clone(), range: self.range.start - len..self.range.start })
    }

    /// Goes on with small pages if huge ones have proved slow, and says whether they still pay.
    pub(crate) fn review_size(&self) -> bool {
        let pay = huge_pages_pay();
        #[cfg(target_os = "linux")]
        if !pay {
            _ = self.map.advise(Advice::NoHugePage);
        }
        pay
    }

    /// Copies `bytes` to `start`, which is where the used bytes end.
    pub(crate) fn write(&mut self, start: usize, bytes: &[u8]) {
        let next_page = start + self[start..].as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        if start > 0 && next_page < start + bytes.len() && self.len() > 2 * HUGE_PAGE {
            claim(&mut self[next_page..]);
            self.review_size();
        }
        self[start..][..bytes.len()].copy_from_slice(bytes);
    }
}

/// The rest of the mapping may live long, so this stretch is given back at once. Otherwise each small
/// document would hold a whole huge page. That takes time, so the first few are left alone.
#[cfg(target_os = "linux")]
impl Drop for Pages {
    fn drop(&mut self) {
        /// No system has larger small pages.
        const PAGE: usize = 64 << 10;

        static DROPPED: AtomicU32 = AtomicU32::new(0);

        let base = self.map.as_ptr().addr();
        let start = (base + self.range.start).next_multiple_of(PAGE);
        let end = (base + self.range.end) / PAGE * PAGE;
        if start + 4 * PAGE <= end
            && Arc::strong_count(&self.map) > 1
            && DROPPED.fetch_add(1, Ordering::Relaxed) >= 2
        {
            // SAFETY: this zeroes whole pages inside our own range, which nothing borrows any more.
            _ = unsafe {
                self.map.unchecked_advise_range(
                    UncheckedAdvice::DontNeed,
                    start - base,
                    end - start,
                )
            };
        }
    }
}

impl Deref for Pages {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: the range is ours alone, inside an anonymous mapping that lives as long as we do.
        unsafe {
            std::slice::from_raw_parts(self.map.as_ptr().add(self.range.start), self.range.len())
        }
    }
}

impl DerefMut for Pages {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for `deref`, and `&mut self` rules out any other borrow.
        unsafe {
            std::slice::from_raw_parts_mut(
                self.map.as_mut_ptr().add(self.range.start),
                self.range.len(),
            )
        }
    }
}
