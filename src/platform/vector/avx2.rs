//! The kernel for AVX2: most x86-64 processors since 2013.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Block, Kernel, Task};

/// Proof that the processor has every feature that `with_features` enables.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_features<T: Task>(kernel: Avx2, task: T) -> T::Output {
    task.run(kernel)
}

impl Avx2 {
    pub(super) fn detect() -> Option<Avx2> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Avx2(()))
    }

    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { with_features(self, task) }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn to_mask(low: __m256i, high: __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
}

/// All ones in the bytes of `mask`.
#[inline]
#[target_feature(enable = "avx2")]
fn from_mask(mask: u32) -> __m256i {
    const EIGHT: i64 = 0x0101_0101_0101_0101;
    let spread = _mm256_setr_epi64x(0, EIGHT, 2 * EIGHT, 3 * EIGHT);
    let bits = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(mask as i32), spread);
    _mm256_cmpeq_epi8(_mm256_and_si256(bytes, bits), bits)
}

/// For each mask of eight bytes, the shuffle that brings them to the front. A table is used
/// because `pext` is very slow on AMD before Zen 3.
static SHUFFLES: [i64; 256] = {
    let (mut table, mut mask) = ([0; 256], 0);
    while mask < 256 {
        let mut bit = 8;
        while bit > 0 {
            bit -= 1;
            if mask >> bit & 1 == 1 {
                table[mask] = table[mask] << 8 | bit as i64;
            }
        }
        mask += 1;
    }
    table
};

impl Kernel for Avx2 {
    type Bytes = [__m256i; 2];

    #[inline(always)]
    fn load(self, block: &Block) -> Self::Bytes {
        bytemuck::cast(*block)
    }

    #[inline(always)]
    fn equal(self, [low, high]: Self::Bytes, byte: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let byte = _mm256_set1_epi8(byte as i8);
            to_mask(_mm256_cmpeq_epi8(low, byte), _mm256_cmpeq_epi8(high, byte))
        }
    }

    #[inline(always)]
    fn between(self, [first, second]: Self::Bytes, low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            // Comparisons are signed, so `low` is moved to the least signed byte.
            let shift = _mm256_set1_epi8(0x80u8.wrapping_sub(low) as i8);
            let most = _mm256_set1_epi8(((high - low) ^ 0x80) as i8);
            !to_mask(
                _mm256_cmpgt_epi8(_mm256_add_epi8(first, shift), most),
                _mm256_cmpgt_epi8(_mm256_add_epi8(second, shift), most),
            )
        }
    }

    #[inline(always)]
    fn same(self, [low, high]: Self::Bytes, others: Self::Bytes) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { to_mask(_mm256_cmpeq_epi8(low, others[0]), _mm256_cmpeq_epi8(high, others[1])) }
    }

    #[inline(always)]
    fn replace(self, [low, high]: Self::Bytes, mask: u64, byte: u8) -> Self::Bytes {
        // SAFETY: `self` proves the features.
        unsafe {
            let byte = _mm256_set1_epi8(byte as i8);
            [
                _mm256_blendv_epi8(low, byte, from_mask(mask as u32)),
                _mm256_blendv_epi8(high, byte, from_mask((mask >> 32) as u32)),
            ]
        }
    }

    #[inline(always)]
    fn compress(self, bytes: Self::Bytes, mask: u64, out: &mut Block) {
        let words: [i64; 8] = bytemuck::cast(bytes);
        let mut len = 0;
        for (word, mask) in words.into_iter().zip(mask.to_le_bytes()) {
            // SAFETY: `self` proves the features. At most seven words came before, so `len` is at
            // most 56, and the eight bytes that are stored lie inside `out`.
            unsafe {
                let shuffle = _mm_cvtsi64_si128(SHUFFLES[usize::from(mask)]);
                let kept = _mm_shuffle_epi8(_mm_cvtsi64_si128(word), shuffle);
                _mm_storel_epi64(out.as_mut_ptr().add(len).cast(), kept);
            }
            len += mask.count_ones() as usize;
        }
    }
}
