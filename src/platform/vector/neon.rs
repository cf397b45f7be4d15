//! The kernel for 64-bit ARM, and the steps of `search`, which `sse2` describes.
//!
//! This file is compiled only for targets with NEON, so nothing is detected at run time.

#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::num::Wrapping;

use super::{Block, ClassTable, Kernel, shuffles};

#[derive(Clone, Copy)]
pub(super) struct Neon;

pub(super) type Sixteen = uint8x16_t;

/// Each byte's bit in the mask of its eight.
const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// NEON cannot gather a bit from each byte. So each mark keeps its own bit, and neighbours are added.
#[inline(always)]
fn to_mask([a, b, c, d]: [Sixteen; 4]) -> u64 {
    let bits = load(&BITS);
    // SAFETY: the target has NEON.
    unsafe {
        let low = vpaddq_u8(both(a, bits), both(b, bits));
        let high = vpaddq_u8(both(c, bits), both(d, bits));
        let halves = vpaddq_u8(low, high);
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(halves, halves)))
    }
}

/// The class of each byte, in its low four bits.
#[inline(always)]
fn classes(bytes: Sixteen, table: &ClassTable) -> Sixteen {
    // SAFETY: the target has NEON; the table has 32 bytes, and needs no alignment.
    unsafe {
        // The place of a control character wraps round, and a look-up past the table gives zero.
        let places = vsubq_u8(vminq_u8(bytes, splat(b'?')), splat(b' '));
        let escapes = vqtbl1q_u8(load(&table.escapes), both(bytes, splat(15)));
        either(vqtbl2q_u8(vld1q_u8_x2(table.classes.as_ptr()), places), vceqq_u8(escapes, bytes))
    }
}

impl Kernel for Neon {
    type Bytes = [Sixteen; 4];
    type Lanes = Wrapping<u64>;

    #[inline(always)]
    fn lanes(self, masks: &[u64]) -> Self::Lanes {
        Wrapping(masks[0])
    }

    #[inline(always)]
    fn load(self, block: &Block) -> Self::Bytes {
        std::array::from_fn(|i| load(&block.as_chunks().0[i]))
    }

    #[inline(always)]
    fn equal(self, bytes: Self::Bytes, byte: u8) -> u64 {
        self.same(bytes, [splat(byte); 4])
    }

    #[inline(always)]
    fn between(self, bytes: Self::Bytes, low: u8, high: u8) -> u64 {
        !to_mask(bytes.map(|quarter| outside(quarter, low, high)))
    }

    #[inline(always)]
    fn same(self, bytes: Self::Bytes, others: Self::Bytes) -> u64 {
        // SAFETY: the target has NEON.
        to_mask(std::array::from_fn(|i| unsafe { vceqq_u8(bytes[i], others[i]) }))
    }

    #[inline(always)]
    fn classify(self, bytes: Self::Bytes, table: &ClassTable, bits: [&mut u64; 4]) {
        let classes = bytes.map(|quarter| classes(quarter, table));
        for (bit, mask) in bits.into_iter().enumerate() {
            // SAFETY: the target has NEON.
            *mask = to_mask(classes.map(|quarter| unsafe { vtstq_u8(quarter, splat(1 << bit)) }));
        }
    }

    #[inline(always)]
    fn compress(self, bytes: Self::Bytes, mask: u64, out: &mut Block) {
        // SAFETY: the target has NEON.
        unsafe {
            let counts = vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(mask))));
            shuffles::compress(bytes, mask, counts, out, |quarter, order| {
                order.map(|half| {
                    let kept = vqtbl1_u8(quarter, vcreate_u8(half as u64));
                    vget_lane_u64::<0>(vreinterpret_u64_u8(kept))
                })
            });
        }
    }
}

#[inline(always)]
pub(super) fn load(bytes: &[u8; 16]) -> Sixteen {
    // SAFETY: the target has NEON; there are 16 bytes, and they need no alignment.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline(always)]
pub(super) fn splat(byte: u8) -> Sixteen {
    // SAFETY: the target has NEON.
    unsafe { vdupq_n_u8(byte) }
}

#[inline(always)]
pub(super) fn equal(bytes: Sixteen, byte: u8) -> Sixteen {
    // SAFETY: the target has NEON.
    unsafe { vceqq_u8(bytes, splat(byte)) }
}

#[inline(always)]
pub(super) fn outside(bytes: Sixteen, low: u8, high: u8) -> Sixteen {
    // SAFETY: the target has NEON.
    unsafe { vcgtq_u8(vsubq_u8(bytes, splat(low)), splat(high - low)) }
}

#[inline(always)]
pub(super) fn either(one: Sixteen, other: Sixteen) -> Sixteen {
    // SAFETY: the target has NEON.
    unsafe { vorrq_u8(one, other) }
}

#[inline(always)]
pub(super) fn both(one: Sixteen, other: Sixteen) -> Sixteen {
    // SAFETY: the target has NEON.
    unsafe { vandq_u8(one, other) }
}

#[inline(always)]
pub(super) fn select(marks: Sixteen, marked: Sixteen, others: Sixteen) -> Sixteen {
    // SAFETY: the target has NEON.
    unsafe { vbslq_u8(marks, marked, others) }
}

#[inline(always)]
pub(super) fn first_marked(low: Sixteen, high: Sixteen) -> usize {
    // SAFETY: the target has NEON.
    let four_bits_each = |marks| unsafe {
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(marks))))
    };
    let mask = u128::from(four_bits_each(low)) | u128::from(four_bits_each(high)) << 64;
    mask.trailing_zeros() as usize / 4
}

#[inline(always)]
pub(super) fn fours(digits: Sixteen) -> Sixteen {
    // SAFETY: the target has NEON.
    unsafe {
        let twos = vshrq_n_u16::<8>(vmulq_n_u16(vreinterpretq_u16_u8(digits), 10 << 8 | 1));
        let fours = vshrq_n_u32::<16>(vmulq_n_u32(vreinterpretq_u32_u16(twos), 100 << 16 | 1));
        vreinterpretq_u8_u32(fours)
    }
}

#[inline(always)]
pub(super) fn eights(fours: Sixteen) -> u64 {
    // SAFETY: the target has NEON.
    unsafe {
        let pairs = vreinterpretq_u64_u8(fours);
        let eights = vmla_n_u32(vshrn_n_u64::<32>(pairs), vmovn_u64(pairs), 10_000);
        vget_lane_u64::<0>(vreinterpret_u64_u32(eights))
    }
}

#[inline(always)]
pub(super) fn first_four(fours: Sixteen) -> u32 {
    // SAFETY: the target has NEON.
    unsafe { vgetq_lane_u32::<0>(vreinterpretq_u32_u8(fours)) }
}

#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    // The intrinsic for this is not stable.
    // SAFETY: a prefetch of any address is harmless, and changes no register.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags));
    }
}
