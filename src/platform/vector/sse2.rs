//! The searches of `scalar`, with no choice at run time: every x86-64 processor has SSE2.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

#[inline(always)]
fn halves(bytes: &[u8; 32]) -> [__m128i; 2] {
    bytemuck::cast(*bytes)
}

/// A bit for each byte that `test` marks.
#[inline(always)]
fn mask(bytes: &[u8; 32], test: impl Fn(__m128i) -> __m128i) -> u32 {
    let [low, high] = halves(bytes);
    // SAFETY: SSE2 is part of x86-64.
    unsafe { (_mm_movemask_epi8(test(low)) | _mm_movemask_epi8(test(high)) << 16) as u32 }
}

#[inline(always)]
fn first(mask: u32) -> usize {
    (u64::from(mask) | 1 << 32).trailing_zeros() as usize
}

#[inline(always)]
fn equal(bytes: __m128i, byte: u8) -> __m128i {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8)) }
}

/// The bytes below `low` or above `high`.
#[inline(always)]
fn outside(bytes: __m128i, low: u8, high: u8) -> __m128i {
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        // The comparison is signed, so the range is moved to start at -128.
        let moved = _mm_add_epi8(bytes, _mm_set1_epi8((0x80 - low) as i8));
        _mm_cmpgt_epi8(moved, _mm_set1_epi8((0x80 + (high - low)) as i8))
    }
}

#[inline(always)]
fn either(one: __m128i, other: __m128i) -> __m128i {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_or_si128(one, other) }
}

#[inline(always)]
pub(crate) fn digit_run(bytes: &[u8; 32]) -> usize {
    first(mask(bytes, |half| outside(half, b'0', b'9')))
}

#[inline(always)]
pub(crate) fn place_of<const N: usize>(bytes: &[u8; 32], marks: &[u8; N]) -> usize {
    let any = |half| {
        marks[1..].iter().fold(equal(half, marks[0]), |any, &mark| either(any, equal(half, mark)))
    };
    first(mask(bytes, any))
}

#[inline(always)]
pub(crate) fn plain_run(bytes: &[u8; 32], stop: u8) -> &str {
    let ends =
        |half| either(outside(half, b' ', b'~'), either(equal(half, stop), equal(half, b'\\')));
    // SAFETY: the bytes before the first that is outside printable ASCII are UTF-8.
    unsafe { str::from_utf8_unchecked(&bytes[..first(mask(bytes, ends))]) }
}

#[inline(always)]
pub(crate) fn real_digits(bytes: &[u8; 33], point: usize, count: usize) -> u64 {
    /// Seen through a window that starts `n` bytes before its middle, this keeps `n` bytes.
    static KEEP: [[u8; 32]; 2] = [[u8::MAX; 32], [0; 32]];

    let keep = KEEP.as_flattened();
    let (whole, kept) = (&keep[32 - (point & 31)..], &keep[32 - (count & 31)..]);
    let (front, back) = (fours(bytes, whole, kept), fours(&bytes[16..], &whole[16..], &kept[16..]));
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        let eights =
            _mm_madd_epi16(_mm_packs_epi32(front, front), _mm_set1_epi32(1 << 16 | 10_000));
        let (eights, last) = (_mm_cvtsi128_si64(eights) as u64, _mm_cvtsi128_si32(back) as u32);
        (eights & 0xFFFF_FFFF) * 100_000_000_000 + (eights >> 32) * 1000 + u64::from(last / 10)
    }
}

#[inline(always)]
fn load(bytes: &[u8]) -> __m128i {
    bytemuck::cast::<[u8; 16], _>(*bytes.first_chunk().expect("sixteen bytes"))
}

/// Sixteen digits as four numbers. `whole` marks those before the point, and `kept` all that count.
#[inline(always)]
fn fours(bytes: &[u8], whole: &[u8], kept: &[u8]) -> __m128i {
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        let fraction = _mm_andnot_si128(load(whole), load(&bytes[1..]));
        let digits = either(_mm_and_si128(load(whole), load(bytes)), fraction);
        let values = _mm_and_si128(_mm_and_si128(digits, _mm_set1_epi8(15)), load(kept));
        // Neighbours are joined: 1 and 2 to 12, then 12 and 34 to 1234.
        let twos = _mm_srli_epi16::<8>(_mm_mullo_epi16(values, _mm_set1_epi16(10 << 8 | 1)));
        _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100))
    }
}

#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    // SAFETY: SSE is part of x86-64, and a prefetch of any address is harmless.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::vector::{REAL_DIGITS, scalar};

    #[test]
    fn searches_agree_with_the_loops() {
        for (at, byte) in (0..32).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut bytes = [b'5'; 32];
            bytes[at] = byte;
            assert_eq!(digit_run(&bytes), scalar::digit_run(&bytes));
            assert_eq!(place_of(&bytes, b"(#;"), scalar::place_of(&bytes, b"(#;"));
            assert_eq!(plain_run(&bytes, b'\''), scalar::plain_run(&bytes, b'\''));
        }
    }

    #[test]
    fn digits_are_joined_as_the_loop_joins_them() {
        for (point, count) in (0..=REAL_DIGITS).flat_map(|n| (0..=n).map(move |point| (point, n))) {
            let mut bytes = *b"987192837465564738291987654321999";
            bytes[point] = b'.';
            assert_eq!(
                real_digits(&bytes, point, count),
                scalar::real_digits(&bytes, point, count)
            );
        }
    }
}
