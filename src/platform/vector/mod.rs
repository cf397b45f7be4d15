//! Looking at 64 bytes at once, with the best instructions that the processor has.
//!
//! A [`Task`] is written once over a [`Kernel`], and compiled for each kind of processor.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod lanes;
mod lists;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
// Without one of `sse2`, `neon` and `simd128`, the searches are plain loops.
#[cfg_attr(
    not(any(
        target_arch = "x86_64",
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
        all(target_arch = "wasm32", target_feature = "simd128")
    )),
    path = "scalar.rs"
)]
mod search;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod shuffles;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(target_arch = "x86_64")]
mod sse2;
#[cfg(test)]
mod tests;
mod text;

use std::mem::MaybeUninit;
use std::ops::{BitXor, Shl};

pub(crate) use lanes::{Carry, Edge, Lanes, MOST_LANES};
pub(crate) use lists::{list_numbers, list_places};
pub(crate) use search::{digit_run, place_of, plain_run, prefetch, real_digits};
pub(crate) use text::{ascii_len, count_lines, is_ascii};

/// As many digits as always fit 64 bits.
pub(crate) const REAL_DIGITS: usize = 19;

pub(crate) const WIDTH: usize = 64;

pub(crate) type Block = [u8; WIDTH];

/// Which instructions speed up reading and writing. The choice never changes a result: it is for tests and
/// benchmarks. One that the processor lacks gives way to the next below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Acceleration {
    /// The best that the processor has: AVX-512 or AVX2 on x86-64, NEON on 64-bit ARM, and simd128 in
    /// WebAssembly that is built with `-C target-feature=+simd128`.
    #[default]
    Auto,
    /// At most AVX2. NEON and simd128 are below it.
    Avx2,
    /// Plain integer arithmetic, as on a processor that has none of these.
    Portable,
    /// None: the tokenizer and the grammar read every record.
    Off,
}

/// A class from 0 to 15 for each byte. Control characters have class 0, and the bytes above `?` have
/// its class, unless they are escapes.
#[derive(Clone, Copy)]
pub(crate) struct ClassTable {
    /// From the space to `?`, where all punctuation and digits are.
    classes: [u8; 32],
    /// The bytes that have class 15, each in the place of its low four bits, so that one shuffle
    /// finds them. Zero is always one.
    escapes: [u8; 16],
}

impl ClassTable {
    pub(crate) const fn new(classes: [u8; 32]) -> Self {
        ClassTable { classes, escapes: [0; 16] }
    }

    /// No two escapes may share their low four bits.
    pub(crate) const fn with_escape(mut self, byte: u8) -> Self {
        assert!(byte.is_ascii() && byte & 15 != 0 && self.escapes[byte as usize & 15] == 0);
        self.escapes[byte as usize & 15] = byte;
        self
    }

    #[inline(always)]
    fn class_of(&self, byte: u8) -> u8 {
        match byte {
            _ if self.escapes[usize::from(byte & 15)] == byte => 15,
            ..b' ' => 0,
            _ => self.classes[usize::from(byte.min(b'?') - b' ')],
        }
    }
}

/// Operations on blocks. In a mask, bit `i` stands for byte `i`.
///
/// Every function and closure that uses a kernel must be `#[inline(always)]`, or it is compiled
/// without the kernel's instructions.
pub(crate) trait Kernel: Copy {
    type Bytes: Copy;
    type Lanes: Lanes;

    fn load(self, block: &Block) -> Self::Bytes;

    /// The first few of `masks`.
    fn lanes(self, masks: &[u64]) -> Self::Lanes;

    fn equal(self, bytes: Self::Bytes, byte: u8) -> u64;

    /// The bytes from `low` to `high`, both included.
    fn between(self, bytes: Self::Bytes, low: u8, high: u8) -> u64;

    /// The bytes that are alike in both.
    fn same(self, bytes: Self::Bytes, others: Self::Bytes) -> u64;

    /// Gives each byte its class, and sets a mask for each of the class's four bits.
    fn classify(self, bytes: Self::Bytes, table: &ClassTable, bits: [&mut u64; 4]);

    /// Puts the bytes of `mask` at the start of `out`. The rest of `out` may change.
    fn compress(self, bytes: Self::Bytes, mask: u64, out: &mut Block);

    /// Puts `base` plus the place of each bit of `mask` at the start of `out`. The rest may change.
    #[inline(always)]
    fn places(self, mut mask: u64, base: u32, out: &mut [MaybeUninit<u32>; WIDTH]) {
        // The first four are written, wanted or not, since a branch for each would be mispredicted.
        let mut write = |four: &mut [MaybeUninit<u32>; 4]| {
            for place in four {
                place.write(base.wrapping_add(mask.trailing_zeros()));
                mask &= mask.wrapping_sub(1);
            }
            mask != 0
        };
        let [first, second, rest @ ..] = out.as_chunks_mut().0 else { return };
        _ = write(first) && write(second) && rest.iter_mut().all(write);
    }

    /// The values of eight runs of digits, unless one has 16 or more, or this kernel is no quicker at
    /// that than a loop. `words` gives the eight bytes that are so far into each run.
    #[inline(always)]
    fn numbers(self, _words: impl Fn(usize) -> [u64; 8]) -> Option<[u64; 8]> {
        None
    }

    /// Does `work` in a function of its own, so that its loop has all the registers.
    #[inline(never)]
    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

/// Work that is written over any kernel.
pub(crate) trait Task {
    type Output;

    fn run<K: Kernel>(self, kernel: K) -> Self::Output;
}

/// Runs `task` with the best kernel that `most` and the processor allow.
pub(crate) fn run<T: Task>(most: Acceleration, task: T) -> T::Output {
    #[cfg(target_arch = "x86_64")]
    {
        if let (Acceleration::Auto, Some(kernel)) = (most, avx512::Avx512::detect()) {
            return kernel.apart(
                #[inline(always)]
                || task.run(kernel),
            );
        }
        if let (Acceleration::Auto | Acceleration::Avx2, Some(kernel)) =
            (most, avx2::Avx2::detect())
        {
            return kernel.apart(
                #[inline(always)]
                || task.run(kernel),
            );
        }
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    if let Acceleration::Auto | Acceleration::Avx2 = most {
        return task.run(neon::Neon);
    }
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    if let Acceleration::Auto | Acceleration::Avx2 = most {
        return task.run(simd128::Simd128);
    }
    let _ = most;
    task.run(portable::Portable)
}

/// Each bit becomes the parity of itself and all below it.
#[inline(always)]
pub(crate) fn parity<T: Copy + BitXor<Output = T> + Shl<usize, Output = T>>(mut mask: T) -> T {
    for shift in [1, 2, 4, 8, 16, 32] {
        mask = mask ^ mask << shift;
    }
    mask
}

/// The runs of `class` whose first byte is one of `starts`.
#[inline(always)]
pub(crate) fn runs_from(starts: u64, class: u64) -> u64 {
    // Adding one at the start of a run clears all of it.
    class & !class.wrapping_add(starts & class)
}
