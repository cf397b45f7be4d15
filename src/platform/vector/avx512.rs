//! The kernel for AVX-512 with VBMI2: Intel from Ice Lake on, AMD from Zen 4 on.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::lanes::operators;
use super::{Block, ClassTable, Kernel, Lanes, WIDTH};

/// Proof that the processor has every feature that `with_features` enables.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

#[inline(never)]
#[target_feature(
    enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt"
)]
fn with_features<T>(work: impl FnOnce() -> T) -> T {
    work()
}

impl Avx512 {
    pub(super) fn detect() -> Option<Avx512> {
        let present = super::avx2::Avx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        present.then_some(Avx512(()))
    }
}

/// The value and the length of the run of digits that each word starts with.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512cd")]
fn leading_eight(words: __m512i) -> (__m512i, __m512i) {
    let values = _mm512_sub_epi8(words, _mm512_set1_epi8(b'0' as i8));
    let others = _mm512_movm_epi8(_mm512_cmpgt_epu8_mask(values, _mm512_set1_epi8(9)));
    let run = _mm512_andnot_si512(others, _mm512_sub_epi64(others, _mm512_set1_epi64(1)));
    let unused = _mm512_lzcnt_epi64(run);
    let twos =
        _mm512_maddubs_epi16(_mm512_sllv_epi64(values, unused), _mm512_set1_epi16(1 << 8 | 10));
    let fours = _mm512_madd_epi16(twos, _mm512_set1_epi32(1 << 16 | 100));
    let high = _mm512_mul_epu32(fours, _mm512_set1_epi64(10_000));
    let lens = _mm512_sub_epi64(_mm512_set1_epi64(8), _mm512_srli_epi64::<3>(unused));
    (_mm512_add_epi64(high, _mm512_srli_epi64::<32>(fours)), lens)
}

const PLACES: Block = {
    let (mut places, mut index) = ([0; WIDTH], 0);
    while index < WIDTH {
        places[index] = index as u8;
        index += 1;
    }
    places
};

impl Kernel for Avx512 {
    type Bytes = __m512i;
    type Lanes = Eight;

    #[inline(always)]
    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn lanes(self, masks: &[u64]) -> Self::Lanes {
        Eight(bytemuck::cast::<[u64; 8], _>(*masks.first_chunk().expect("there are enough")))
    }

    #[inline(always)]
    fn load(self, block: &Block) -> __m512i {
        // SAFETY: `self` proves the features; the block has 64 bytes, and needs no alignment.
        unsafe { _mm512_loadu_si512(block.as_ptr().cast()) }
    }

    #[inline(always)]
    fn equal(self, bytes: __m512i, byte: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn between(self, bytes: __m512i, low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let above = _mm512_sub_epi8(bytes, _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(above, _mm512_set1_epi8((high - low) as i8))
        }
    }

    #[inline(always)]
    fn same(self, bytes: __m512i, others: __m512i) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpeq_epi8_mask(bytes, others) }
    }

    #[inline(always)]
    fn classify(self, bytes: __m512i, table: &ClassTable, [a, b, c, d]: [&mut u64; 4]) {
        // SAFETY: `self` proves the features.
        unsafe {
            let known =
                _mm512_inserti64x4::<1>(_mm512_setzero_si512(), bytemuck::cast(table.classes));
            let places = _mm512_min_epu8(bytes, _mm512_set1_epi8(b'?' as i8));
            let escapes = _mm512_broadcast_i32x4(bytemuck::cast(table.escapes));
            let is_escape = _mm512_cmpeq_epi8_mask(_mm512_shuffle_epi8(escapes, bytes), bytes);
            let classes = _mm512_permutexvar_epi8(places, known);
            let classes = _mm512_mask_mov_epi8(classes, is_escape, _mm512_set1_epi8(15));
            *a = _mm512_test_epi8_mask(classes, _mm512_set1_epi8(1));
            *b = _mm512_test_epi8_mask(classes, _mm512_set1_epi8(2));
            *c = _mm512_test_epi8_mask(classes, _mm512_set1_epi8(4));
            *d = _mm512_test_epi8_mask(classes, _mm512_set1_epi8(8));
        }
    }

    #[inline(always)]
    fn compress(self, bytes: __m512i, mask: u64, out: &mut Block) {
        // SAFETY: `self` proves the features; `out` has 64 bytes, and needs no alignment.
        unsafe {
            // Merging into `bytes` avoids a false dependency that the zeroing form has on Zen.
            _mm512_storeu_si512(
                out.as_mut_ptr().cast(),
                _mm512_mask_compress_epi8(bytes, mask, bytes),
            );
        }
    }

    #[inline(always)]
    fn places(self, mask: u64, base: u32, out: &mut [MaybeUninit<u32>; WIDTH]) {
        let all = self.load(&PLACES);
        // SAFETY: `self` proves the features; each store fills one array of 16 numbers.
        unsafe {
            let mut places = _mm512_mask_compress_epi8(all, mask, all);
            let mut left = mask.count_ones();
            for sixteen in out.as_chunks_mut::<16>().0 {
                let wide = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(places));
                let wide = _mm512_add_epi32(wide, _mm512_set1_epi32(base as i32));
                _mm512_storeu_si512(sixteen.as_mut_ptr().cast(), wide);
                if left <= 16 {
                    break;
                }
                left -= 16;
                places = _mm512_alignr_epi32::<4>(places, places);
            }
        }
    }

    #[inline(always)]
    fn numbers(self, words: impl Fn(usize) -> [u64; 8]) -> Option<[u64; 8]> {
        // SAFETY: `self` proves the features.
        unsafe {
            let (mut values, lens) = leading_eight(bytemuck::cast(words(0)));
            let long = _mm512_cmpeq_epi64_mask(lens, _mm512_set1_epi64(8));
            if long != 0 {
                let (more, lens) = leading_eight(bytemuck::cast(words(8)));
                if _mm512_mask_cmpeq_epi64_mask(long, lens, _mm512_set1_epi64(8)) != 0 {
                    return None;
                }
                let powers =
                    _mm512_setr_epi64(1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000);
                let scaled = _mm512_mul_epu32(values, _mm512_permutexvar_epi64(lens, powers));
                values = _mm512_mask_add_epi64(values, long, scaled, more);
            }
            Some(bytemuck::cast(values))
        }
    }
}

/// The masks of eight blocks.
#[derive(Clone, Copy)]
pub(super) struct Eight(__m512i);

operators! {
    Eight,
    BitAnd bitand Self => |a, b| _mm512_and_si512(a, b.0),
    BitOr bitor Self => |a, b| _mm512_or_si512(a, b.0),
    BitXor bitxor Self => |a, b| _mm512_xor_si512(a, b.0),
    Add add Self => |a, b| _mm512_add_epi64(a, b.0),
    Sub sub Self => |a, b| _mm512_sub_epi64(a, b.0),
    Shl shl usize => |a, bits| _mm512_sllv_epi64(a, bytemuck::cast([bits as u64; 8])),
    Shr shr usize => |a, bits| _mm512_srlv_epi64(a, bytemuck::cast([bits as u64; 8])),
}

impl Lanes for Eight {
    const COUNT: usize = 8;

    #[inline(always)]
    fn splat(self, mask: u64) -> Self {
        Eight(bytemuck::cast([mask; 8]))
    }

    #[inline(always)]
    fn store(self, out: &mut [u64]) {
        out[..8].copy_from_slice(&bytemuck::cast::<_, [u64; 8]>(self.0));
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_test_epi64_mask(self.0, self.0) == 0 }
    }

    #[inline(always)]
    fn previous(self, earlier: Self) -> Self {
        // SAFETY: `self` proves the features.
        Eight(unsafe { _mm512_alignr_epi64::<7>(self.0, earlier.0) })
    }

    #[inline(always)]
    fn top_bits(self) -> u32 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_movepi64_mask(self.0).into() }
    }

    #[inline(always)]
    fn spread(self, bits: u32) -> Self {
        // SAFETY: `self` proves the features.
        Eight(unsafe { _mm512_movm_epi64(bits as u8) })
    }
}
