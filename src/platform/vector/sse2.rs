//! The steps of `search` in SSE2, which every x86-64 processor has.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

/// Sixteen bytes. A test marks a byte by setting all its bits.
pub(super) type Sixteen = __m128i;

#[inline(always)]
pub(super) fn load(bytes: &[u8; 16]) -> Sixteen {
    bytemuck::cast(*bytes)
}

#[inline(always)]
pub(super) fn splat(byte: u8) -> Sixteen {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_set1_epi8(byte as i8) }
}

#[inline(always)]
pub(super) fn equal(bytes: Sixteen, byte: u8) -> Sixteen {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_cmpeq_epi8(bytes, splat(byte)) }
}

/// The bytes below `low` or above `high`.
#[inline(always)]
pub(super) fn outside(bytes: Sixteen, low: u8, high: u8) -> Sixteen {
    // The comparison is signed, so the range is moved to start at -128.
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_cmpgt_epi8(_mm_add_epi8(bytes, splat(0x80 - low)), splat(0x80 + (high - low))) }
}

#[inline(always)]
pub(super) fn either(one: Sixteen, other: Sixteen) -> Sixteen {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_or_si128(one, other) }
}

#[inline(always)]
pub(super) fn both(one: Sixteen, other: Sixteen) -> Sixteen {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_and_si128(one, other) }
}

/// The bytes of `marked` where `marks` has a mark, and those of `others` elsewhere.
#[inline(always)]
pub(super) fn select(marks: Sixteen, marked: Sixteen, others: Sixteen) -> Sixteen {
    // SAFETY: SSE2 is part of x86-64.
    either(both(marks, marked), unsafe { _mm_andnot_si128(marks, others) })
}

/// Where the first mark among 32 bytes is, or 32.
#[inline(always)]
pub(super) fn first_marked(low: Sixteen, high: Sixteen) -> usize {
    // SAFETY: SSE2 is part of x86-64.
    let mask = unsafe { (_mm_movemask_epi8(low) | _mm_movemask_epi8(high) << 16) as u32 };
    (u64::from(mask) | 1 << 32).trailing_zeros() as usize
}

/// Joins the values of sixteen digits to four numbers of 32 bits.
#[inline(always)]
pub(super) fn fours(digits: Sixteen) -> Sixteen {
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        // Neighbours are joined: 1 and 2 to 12, then 12 and 34 to 1234.
        let twos = _mm_srli_epi16::<8>(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)));
        _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100))
    }
}

/// Joins [`fours`] to two numbers of 32 bits, the first in the low half.
#[inline(always)]
pub(super) fn eights(fours: Sixteen) -> u64 {
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        let packed = _mm_packs_epi32(fours, fours);
        _mm_cvtsi128_si64(_mm_madd_epi16(packed, _mm_set1_epi32(1 << 16 | 10_000))) as u64
    }
}

/// The first number of [`fours`].
#[inline(always)]
pub(super) fn first_four(fours: Sixteen) -> u32 {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_cvtsi128_si32(fours) as u32 }
}

#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    // SAFETY: SSE is part of x86-64, and a prefetch of any address is harmless.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) }
}
