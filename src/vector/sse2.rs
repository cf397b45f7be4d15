//! Small searches that need no choice at run time: every x86-64 processor has SSE2.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

#[inline(always)]
fn number_ends(bytes: __m128i) -> u32 {
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        // Adding one makes DEL negative, and so as low as the blanks.
        let blank =
            _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(1)), _mm_set1_epi8(b' ' as i8 + 2));
        let comma = _mm_cmpeq_epi8(bytes, _mm_set1_epi8(b',' as i8));
        let close = _mm_cmpeq_epi8(bytes, _mm_set1_epi8(b')' as i8));
        _mm_movemask_epi8(_mm_or_si128(blank, _mm_or_si128(comma, close))) as u32
    }
}

#[inline(always)]
pub(super) fn number_len(bytes: &[u8; 32]) -> usize {
    let [low, high]: [__m128i; 2] = bytemuck::cast(*bytes);
    (number_ends(low) | number_ends(high) << 16).trailing_zeros() as usize
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_portable_search() {
        for (at, byte) in (0..32).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut bytes = [b'5'; 32];
            bytes[at] = byte;
            assert_eq!(super::number_len(&bytes), crate::vector::portable::number_len(&bytes));
        }
    }
}
