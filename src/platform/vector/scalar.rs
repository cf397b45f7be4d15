//! Small searches within one value, as plain loops. They define what those of `search` do.

use crate::platform::vector::REAL_DIGITS;

/// How many digits come first.
#[inline(always)]
pub(crate) fn digit_run(bytes: &[u8; 32]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Where the first of `marks` is, or 32.
#[inline(always)]
pub(crate) fn place_of<const N: usize>(bytes: &[u8; 32], marks: &[u8; N]) -> usize {
    bytes.iter().take_while(|byte| !marks.contains(byte)).count()
}

/// The printable ASCII before the first `stop` or backslash.
#[inline(always)]
pub(crate) fn plain_run(bytes: &[u8; 32], stop: u8) -> &str {
    let plain = |&&byte: &&u8| matches!(byte, b' '..=b'~') && byte != stop && byte != b'\\';
    str::from_utf8(&bytes[..bytes.iter().take_while(plain).count()]).unwrap_or_default()
}

/// The number that `count` digits with a point among them make, once zeros are added to give
/// [`REAL_DIGITS`].
#[inline(always)]
pub(crate) fn real_digits(bytes: &[u8; 33], point: usize, count: usize) -> u64 {
    let digits = bytes[..point].iter().chain(&bytes[point + 1..=count]);
    let number = digits.fold(0, |sum, digit| 10 * sum + u64::from(digit & 15));
    number * 10u64.pow((REAL_DIGITS - count) as u32)
}

/// Asks for the memory of an item, which need not exist.
#[cfg_attr(test, allow(dead_code))]
#[inline(always)]
pub(crate) fn prefetch<T>(_items: &[T], _index: usize) {}
