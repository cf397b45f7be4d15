//! The searches of `scalar`, sixteen bytes at a time. There is no choice at run time: they use only
//! what every processor of the target has.

#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
use super::neon as native;
#[cfg(target_arch = "wasm32")]
use super::simd128 as native;
#[cfg(target_arch = "x86_64")]
use super::sse2 as native;
pub(crate) use native::prefetch;
use native::{Sixteen, both, either, equal, outside, select, splat};

#[inline(always)]
fn load(bytes: &[u8]) -> Sixteen {
    native::load(bytes.first_chunk().expect("sixteen bytes"))
}

/// Where the first byte that `test` marks is, or 32.
#[inline(always)]
fn first(bytes: &[u8; 32], test: impl Fn(Sixteen) -> Sixteen) -> usize {
    native::first_marked(test(load(bytes)), test(load(&bytes[16..])))
}

#[inline(always)]
pub(crate) fn digit_run(bytes: &[u8; 32]) -> usize {
    first(bytes, |half| outside(half, b'0', b'9'))
}

#[inline(always)]
pub(crate) fn place_of<const N: usize>(bytes: &[u8; 32], marks: &[u8; N]) -> usize {
    let any = |half| {
        marks[1..].iter().fold(equal(half, marks[0]), |any, &mark| either(any, equal(half, mark)))
    };
    first(bytes, any)
}

#[inline(always)]
pub(crate) fn plain_run(bytes: &[u8; 32], stop: u8) -> &str {
    let ends =
        |half| either(outside(half, b' ', b'~'), either(equal(half, stop), equal(half, b'\\')));
    // SAFETY: the bytes before the first that is outside printable ASCII are UTF-8.
    unsafe { str::from_utf8_unchecked(&bytes[..first(bytes, ends)]) }
}

#[inline(always)]
pub(crate) fn real_digits(bytes: &[u8; 33], point: usize, count: usize) -> u64 {
    /// Seen through a window that starts `n` bytes before its middle, this keeps `n` bytes.
    static KEEP: [[u8; 32]; 2] = [[u8::MAX; 32], [0; 32]];

    let keep = KEEP.as_flattened();
    let (whole, kept) = (&keep[32 - (point & 31)..], &keep[32 - (count & 31)..]);
    let (front, back) = (fours(bytes, whole, kept), fours(&bytes[16..], &whole[16..], &kept[16..]));
    let (eights, last) = (native::eights(front), native::first_four(back));
    (eights & 0xFFFF_FFFF) * 100_000_000_000 + (eights >> 32) * 1000 + u64::from(last / 10)
}

/// Sixteen digits as four numbers. `whole` marks those before the point, and `kept` all that count.
#[inline(always)]
fn fours(bytes: &[u8], whole: &[u8], kept: &[u8]) -> Sixteen {
    let digits = select(load(whole), load(bytes), load(&bytes[1..]));
    native::fours(both(both(digits, splat(15)), load(kept)))
}

#[cfg(test)]
#[path = "scalar.rs"]
mod scalar;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::vector::REAL_DIGITS;

    #[test]
    fn searches_agree_with_the_loops() {
        for (at, byte) in (0..32).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut bytes = [b'5'; 32];
            bytes[at] = byte;
            assert_eq!(digit_run(&bytes), scalar::digit_run(&bytes));
            assert_eq!(place_of(&bytes, b"(#;"), scalar::place_of(&bytes, b"(#;"));
            assert_eq!(plain_run(&bytes, b'\''), scalar::plain_run(&bytes, b'\''));
            // A later find, in either half, must not hide the first.
            bytes[(at + usize::from(byte)) % 32] = b';';
            assert_eq!(digit_run(&bytes), scalar::digit_run(&bytes));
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
