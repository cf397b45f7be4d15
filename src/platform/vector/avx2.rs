//! The kernel for AVX2: most x86-64 processors since 2013.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::lanes::operators;
use super::shuffles::SHUFFLES;
use super::{Block, ClassTable, Kernel, Lanes};

/// Proof that the processor has every feature that `with_features` enables.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_features<T>(work: impl FnOnce() -> T) -> T {
    work()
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
}

#[inline]
#[target_feature(enable = "avx2")]
fn to_mask(low: __m256i, high: __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
}

/// The masks of the four bits of each byte's class.
#[inline]
#[target_feature(enable = "avx2")]
fn class_bits(bytes: __m256i, table: &ClassTable) -> [u32; 4] {
    let [first, second] = bytemuck::cast::<_, [__m128i; 2]>(table.classes);
    // A shuffle looks among 16 bytes, and gives zero for a negative place. The first one answers
    // for both halves of the table, and the second corrects that for the upper half.
    let clamped = _mm256_min_epu8(bytes, _mm256_set1_epi8(b'?' as i8));
    let look_up = |table, start| {
        let places = _mm256_sub_epi8(clamped, _mm256_set1_epi8(start));
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), places)
    };
    let classes =
        _mm256_xor_si256(look_up(first, 0x20), look_up(_mm_xor_si128(first, second), 0x30));
    let escapes = _mm256_broadcastsi128_si256(bytemuck::cast(table.escapes));
    let is_escape = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(escapes, bytes), bytes);
    let classes = _mm256_or_si256(classes, is_escape);
    [
        _mm256_movemask_epi8(_mm256_slli_epi16::<7>(classes)) as u32,
        _mm256_movemask_epi8(_mm256_slli_epi16::<6>(classes)) as u32,
        _mm256_movemask_epi8(_mm256_slli_epi16::<5>(classes)) as u32,
        _mm256_movemask_epi8(_mm256_slli_epi16::<4>(classes)) as u32,
    ]
}

/// The value of the run of digits that each word starts with, and its length in bits.
#[inline]
#[target_feature(enable = "avx2")]
fn leading_eight(words: [u64; 4]) -> (__m256i, __m256i) {
    let values = _mm256_sub_epi8(bytemuck::cast(words), _mm256_set1_epi8(b'0' as i8));
    let digits = _mm256_cmpeq_epi8(_mm256_min_epu8(values, _mm256_set1_epi8(9)), values);
    // Adding one clears the first run.
    let run = _mm256_andnot_si256(_mm256_add_epi64(digits, _mm256_set1_epi64x(1)), digits);
    let bits = _mm256_sad_epu8(_mm256_and_si256(run, _mm256_set1_epi8(8)), _mm256_setzero_si256());
    let aligned = _mm256_sllv_epi64(values, _mm256_sub_epi64(_mm256_set1_epi64x(64), bits));
    let twos = _mm256_maddubs_epi16(aligned, _mm256_set1_epi16(1 << 8 | 10));
    let fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 100));
    let high = _mm256_mul_epu32(fours, _mm256_set1_epi64x(10_000));
    (_mm256_add_epi64(high, _mm256_srli_epi64::<32>(fours)), bits)
}

/// One half of [`Kernel::numbers`].
#[inline]
#[target_feature(enable = "avx2")]
fn four_numbers(words: &impl Fn(usize) -> [u64; 8], half: usize) -> Option<__m256i> {
    let words = |skip| bytemuck::cast::<_, [[u64; 4]; 2]>(words(skip))[half];
    let full = _mm256_set1_epi64x(64);
    let (values, bits) = leading_eight(words(0));
    let long = _mm256_cmpeq_epi64(bits, full);
    if _mm256_movemask_epi8(long) == 0 {
        return Some(values);
    }
    let (more, bits) = leading_eight(words(8));
    let powers = _mm256_setr_epi32(1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000);
    let powers = _mm256_permutevar8x32_epi32(powers, _mm256_srli_epi64::<3>(bits));
    let joined = _mm256_add_epi64(_mm256_mul_epu32(values, powers), more);
    let fits = _mm256_testz_si256(long, _mm256_cmpeq_epi64(bits, full)) == 1;
    if fits { Some(_mm256_blendv_epi8(values, joined, long)) } else { None }
}

impl Kernel for Avx2 {
    type Bytes = [__m256i; 2];
    type Lanes = Four;

    #[inline(always)]
    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn lanes(self, masks: &[u64]) -> Self::Lanes {
        Four(bytemuck::cast::<[u64; 4], _>(*masks.first_chunk().expect("there are enough")))
    }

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
    fn classify(self, [low, high]: Self::Bytes, table: &ClassTable, bits: [&mut u64; 4]) {
        // SAFETY: `self` proves the features.
        let (low, high) = unsafe { (class_bits(low, table), class_bits(high, table)) };
        for (bit, mask) in bits.into_iter().enumerate() {
            let halves: &mut [u32; 2] = bytemuck::cast_mut(mask);
            (halves[0], halves[1]) = (low[bit], high[bit]);
        }
    }

    #[inline(always)]
    fn numbers(self, words: impl Fn(usize) -> [u64; 8]) -> Option<[u64; 8]> {
        // SAFETY: `self` proves the features.
        unsafe {
            let first = four_numbers(&words, 0)?;
            Some(bytemuck::cast([first, four_numbers(&words, 1)?]))
        }
    }

    #[inline(always)]
    fn compress(self, bytes: Self::Bytes, mask: u64, out: &mut Block) {
        // Bytes that are read back from memory cost less than shifting them out of the mask.
        let masks = std::hint::black_box(mask.to_le_bytes());
        let mut end = out.as_mut_ptr();
        for (sixteen, &[low, high]) in
            bytemuck::cast::<_, [__m128i; 4]>(bytes).into_iter().zip(masks.as_chunks().0)
        {
            // SAFETY: `self` proves the features. At most 56 bytes come before a store of eight, so
            // it lies inside `out`.
            unsafe {
                let shuffle =
                    _mm_set_epi64x(SHUFFLES[1][usize::from(high)], SHUFFLES[0][usize::from(low)]);
                let kept: [u64; 2] = bytemuck::cast(_mm_shuffle_epi8(sixteen, shuffle));
                end.cast::<u64>().write_unaligned(kept[0]);
                end = end.add(low.count_ones() as usize);
                end.cast::<u64>().write_unaligned(kept[1]);
                end = end.add(high.count_ones() as usize);
            }
        }
    }
}

/// The masks of four blocks.
#[derive(Clone, Copy)]
pub(super) struct Four(__m256i);

operators! {
    Four,
    BitAnd bitand Self => |a, b| _mm256_and_si256(a, b.0),
    BitOr bitor Self => |a, b| _mm256_or_si256(a, b.0),
    BitXor bitxor Self => |a, b| _mm256_xor_si256(a, b.0),
    Add add Self => |a, b| _mm256_add_epi64(a, b.0),
    Sub sub Self => |a, b| _mm256_sub_epi64(a, b.0),
    Shl shl usize => |a, bits| _mm256_sllv_epi64(a, bytemuck::cast([bits as u64; 4])),
    Shr shr usize => |a, bits| _mm256_srlv_epi64(a, bytemuck::cast([bits as u64; 4])),
}

impl Lanes for Four {
    const COUNT: usize = 4;

    #[inline(always)]
    fn splat(self, mask: u64) -> Self {
        Four(bytemuck::cast([mask; 4]))
    }

    #[inline(always)]
    fn store(self, out: &mut [u64]) {
        out[..4].copy_from_slice(&bytemuck::cast::<_, [u64; 4]>(self.0));
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_testz_si256(self.0, self.0) == 1 }
    }

    #[inline(always)]
    fn previous(self, earlier: Self) -> Self {
        // SAFETY: `self` proves the features.
        Four(unsafe {
            _mm256_alignr_epi8::<8>(self.0, _mm256_permute2x128_si256::<0x21>(earlier.0, self.0))
        })
    }

    #[inline(always)]
    fn top_bits(self) -> u32 {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u32 }
    }

    #[inline(always)]
    fn spread(self, bits: u32) -> Self {
        static LANES: [[u64; 4]; 16] = {
            let (mut table, mut index) = ([[0; 4]; 16], 0);
            while index < 64 {
                table[index / 4][index % 4] = ((index / 4) as u64 >> (index % 4) & 1) * u64::MAX;
                index += 1;
            }
            table
        };
        Four(bytemuck::cast(LANES[bits as usize % 16]))
    }
}
