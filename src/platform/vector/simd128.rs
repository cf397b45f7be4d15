//! The kernel for WebAssembly, and the steps of `search`, which `sse2` describes.
//!
//! A module cannot ask what its engine has, so this file is compiled only with
//! `-C target-feature=+simd128`.

#![allow(unsafe_code)]

use std::arch::wasm32::*;
pub(super) use std::arch::wasm32::{u8x16_splat as splat, v128_and as both, v128_or as either};
use std::num::Wrapping;

use super::{Block, ClassTable, Kernel, shuffles};

#[derive(Clone, Copy)]
pub(super) struct Simd128;

pub(super) type Sixteen = v128;

/// The top bit of each byte, in the four quarters that `quarter` gives.
#[inline(always)]
fn to_mask(quarter: impl Fn(usize) -> v128) -> u64 {
    let bits = |i| u64::from(u8x16_bitmask(quarter(i))) << (16 * i);
    bits(0) | bits(1) | bits(2) | bits(3)
}

/// The class of each byte, in its low four bits.
#[inline(always)]
fn classes(bytes: v128, table: &ClassTable) -> v128 {
    // A swizzle gives zero for a place past its 16 bytes, so at most one half of the table answers.
    let (clamped, halves) = (u8x16_min(bytes, splat(b'?')), table.classes.as_chunks().0);
    let look_up = |half, start| u8x16_swizzle(load(half), u8x16_sub(clamped, splat(start)));
    let escapes = u8x16_swizzle(load(&table.escapes), both(bytes, splat(15)));
    either(either(look_up(&halves[0], 0x20), look_up(&halves[1], 0x30)), u8x16_eq(escapes, bytes))
}

impl Kernel for Simd128 {
    type Bytes = [v128; 4];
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
        to_mask(|i| equal(bytes[i], byte))
    }

    #[inline(always)]
    fn between(self, bytes: Self::Bytes, low: u8, high: u8) -> u64 {
        !to_mask(|i| outside(bytes[i], low, high))
    }

    #[inline(always)]
    fn same(self, bytes: Self::Bytes, others: Self::Bytes) -> u64 {
        to_mask(|i| u8x16_eq(bytes[i], others[i]))
    }

    #[inline(always)]
    fn classify(self, bytes: Self::Bytes, table: &ClassTable, bits: [&mut u64; 4]) {
        let classes = bytes.map(|quarter| classes(quarter, table));
        for (mask, to_top) in bits.into_iter().zip([7, 6, 5, 4]) {
            *mask = to_mask(|i| u16x8_shl(classes[i], to_top));
        }
    }

    #[inline(always)]
    fn compress(self, bytes: Self::Bytes, mask: u64, out: &mut Block) {
        let counts = u64x2_extract_lane::<0>(u8x16_popcnt(u64x2_splat(mask)));
        shuffles::compress(bytes, mask, counts, out, |quarter, [low, high]| {
            let kept = u8x16_swizzle(quarter, i64x2(low, high));
            [u64x2_extract_lane::<0>(kept), u64x2_extract_lane::<1>(kept)]
        });
    }
}

#[inline(always)]
pub(super) fn load(bytes: &[u8; 16]) -> v128 {
    // SAFETY: there are 16 bytes, and they need no alignment.
    unsafe { v128_load(bytes.as_ptr().cast()) }
}

#[inline(always)]
pub(super) fn equal(bytes: v128, byte: u8) -> v128 {
    u8x16_eq(bytes, splat(byte))
}

#[inline(always)]
pub(super) fn outside(bytes: v128, low: u8, high: u8) -> v128 {
    u8x16_gt(u8x16_sub(bytes, splat(low)), splat(high - low))
}

#[inline(always)]
pub(super) fn select(marks: v128, marked: v128, others: v128) -> v128 {
    v128_bitselect(marked, others, marks)
}

#[inline(always)]
pub(super) fn first_marked(low: v128, high: v128) -> usize {
    (u32::from(u8x16_bitmask(low)) | u32::from(u8x16_bitmask(high)) << 16).trailing_zeros() as usize
}

#[inline(always)]
pub(super) fn fours(digits: v128) -> v128 {
    let twos = u16x8_shr(u16x8_mul(digits, u16x8_splat(10 << 8 | 1)), 8);
    i32x4_dot_i16x8(twos, u32x4_splat(1 << 16 | 100))
}

#[inline(always)]
pub(super) fn eights(fours: v128) -> u64 {
    let packed = i16x8_narrow_i32x4(fours, fours);
    u64x2_extract_lane::<0>(i32x4_dot_i16x8(packed, u32x4_splat(1 << 16 | 10_000)))
}

#[inline(always)]
pub(super) fn first_four(fours: v128) -> u32 {
    u32x4_extract_lane::<0>(fours)
}

/// WebAssembly has no such instruction.
#[inline(always)]
pub(crate) fn prefetch<T>(_items: &[T], _index: usize) {}
