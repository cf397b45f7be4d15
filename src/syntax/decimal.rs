//! Digits to numbers, eight at a time. These are the hottest lines in reading and decoding.
//!
//! A usual real is rounded here, and only the rest go to `fast_float2`. Finding where a real ends
//! also finds its point, so its digits can be converted in one vector step, where a parser would
//! scan them again. On a million reals from public files (AMD EPYC, best of 30 runs), finding the
//! end and converting took 9.4 ns a real for STEP and 8.8 ns for IFC. With `fast_float2` doing the
//! conversion it took 13.4 and 14.7 ns, and with its `parse_partial` doing both, 10.6 and 12.2 ns.

use super::byte_class::first_word;
use super::number;
use crate::platform::vector::{self, REAL_DIGITS};

const ONES: u64 = u64::from_le_bytes([1; 8]);

const POWERS_OF_TEN: [u64; 8] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000];

/// Eight bytes, the first lowest, in which each digit has become its value.
#[inline(always)]
fn digit_values(bytes: &[u8; 8]) -> u64 {
    u64::from_le_bytes(*bytes) ^ (ONES * 0x30)
}

/// How many of the eight are digits before the first that is not.
#[inline(always)]
fn digit_count(values: u64) -> usize {
    // A carry out of one byte only spoils those after the first that is no digit.
    let others = (values.wrapping_add(ONES * 0x76) | values) & (ONES * 0x80);
    others.trailing_zeros() as usize / 8
}

/// The number that the first `len` of the eight make.
#[inline(always)]
fn join(values: u64, len: usize) -> u64 {
    let digits = values.unbounded_shl(64 - 8 * len as u32);
    // Neighbours are joined three times over: 1 and 2 to 12, 12 and 34 to 1234, and so on.
    let twos = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The value and the length of the run of digits that `text` starts with. A value past 64 bits wraps.
#[inline(always)]
pub(crate) fn leading(text: &[u8]) -> (u64, usize) {
    let [first, second, ..] = text.as_chunks().0 else { return leading_slowly(text) };
    let first = digit_values(first);
    if let len @ ..8 = digit_count(first) {
        return (join(first, len), len);
    }
    match digit_count(digit_values(second)) {
        len @ ..8 => {
            (join(first, 8) * POWERS_OF_TEN[len] + join(digit_values(second), len), 8 + len)
        }
        _ => leading_slowly(text),
    }
}

#[inline(never)]
fn leading_slowly(text: &[u8]) -> (u64, usize) {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    let add = |sum: u64, digit: u8| sum.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
    digits.fold((0, 0), |(sum, len), &digit| (add(sum, digit), len + 1))
}

/// A number with the text that follows it, which lets it be converted without a loop.
#[derive(Clone, Copy)]
pub(crate) struct Numeral<'a> {
    text: &'a [u8],
    /// Where the digits before the point end, and those after it. Both are 0 if the number is
    /// too long for the fast path, or too near the end of the text.
    point: usize,
    end: usize,
}

/// A number, and its length.
pub(crate) enum Number<'a> {
    Integer(Numeral<'a>, usize),
    Real(Numeral<'a>, usize),
}

/// The bytes that the fast path may look at, from the start of a number.
type Lookahead = [u8; 48];

/// The number that clean text starts with.
#[inline(always)]
pub(crate) fn number(text: &[u8]) -> Number<'_> {
    if let Some::<&Lookahead>(ahead) = text.first_chunk() {
        let point = 1 + digit_count(digit_values(ahead[1..].first_chunk().expect("it is inside")));
        let numeral = |end: usize| Numeral { text, point, end };
        // Whatever ends a number comes before the point in ASCII, but for DEL.
        if ahead[point] < b'.' {
            return Number::Integer(numeral(point), point);
        }
        if ahead[point] == b'.' {
            if matches!(ahead[point + 1], b',' | b')') {
                return Number::Real(numeral(point + 1), point + 1);
            }
            let fraction = ahead[point + 1..].first_chunk().expect("it is inside");
            let end = point + 1 + vector::digit_run(fraction);
            if ahead[end] < b'.' && ahead[end] != b'#' {
                return Number::Real(numeral(end), end);
            }
            let exponent =
                ahead[end + 2..].first_chunk().map(|eight| digit_count(digit_values(eight)));
            if let (b'E', Some(more @ ..8)) = (ahead[end], exponent) {
                return Number::Real(numeral(end), end + 2 + more);
            }
        }
    }
    let numeral = Numeral { text, point: 0, end: 0 };
    match measure_slowly(text) {
        (true, len) => Number::Real(numeral, len),
        (false, len) => Number::Integer(numeral, len),
    }
}

/// Whether the number that `text` starts with is a real, and its length.
#[cold]
#[inline(never)]
fn measure_slowly(text: &[u8]) -> (bool, usize) {
    let number = first_word(text);
    (number.contains(&b'.'), number.len())
}

impl<'a> Numeral<'a> {
    pub(crate) fn written(self) -> &'a [u8] {
        first_word(self.text)
    }

    /// A real that has no exponent and few digits before its point.
    #[inline(always)]
    pub(crate) fn positional(self) -> Option<&'a [u8]> {
        let (digits, rest) = self.text.split_at(self.end);
        (self.end > 0 && !rest.starts_with(b"E")).then_some(digits)
    }

    /// For a real with one digit before its point and a short exponent: the text before the
    /// exponent, and the exponent.
    #[inline(always)]
    pub(crate) fn scientific(self) -> Option<(&'a [u8], i32)> {
        let ahead: &Lookahead = self.text.first_chunk()?;
        let (mantissa, [b'E', rest @ ..]) = ahead.split_at_checked(self.end)? else { return None };
        let one_digit = self.point == 1 + usize::from(ahead[0] == b'-');
        Some((mantissa, exponent(rest.first_chunk().filter(|_| one_digit)?)?))
    }

    /// The size of the number before any point, if that is short.
    #[inline(always)]
    fn whole(self, ahead: &Lookahead) -> Option<i64> {
        if self.point == 1 {
            return Some(i64::from(ahead[0] & 15));
        }
        let signed = usize::from(ahead[0] < b'0');
        let len = Some(self.point.wrapping_sub(signed)).filter(|len| (1..=8).contains(len))?;
        Some(join(digit_values(ahead[signed..].first_chunk()?), len).cast_signed())
    }

    /// The value of an integer, unless it does not fit.
    #[inline(always)]
    pub(crate) fn to_i64(self) -> Option<i64> {
        match self.text.first_chunk().and_then(|ahead| self.whole(ahead)) {
            Some(size) => Some(if self.text[0] == b'-' { -size } else { size }),
            None => any_integer(self.text),
        }
    }

    /// What [`number::real`] gives for a real.
    #[inline(always)]
    pub(crate) fn to_f64(self) -> Option<f64> {
        self.usual_real().or_else(|| any_real(self.text))
    }

    /// `None` unless there are at most 19 digits and a modest exponent, and for the few that are too
    /// close to call.
    #[inline(always)]
    fn usual_real(self) -> Option<f64> {
        let Numeral { point, end, .. } = self;
        let ahead: &Lookahead = self.text.first_chunk()?;
        let has_exponent = *ahead.get(end)? == b'E';
        let size = if end == point + 1 && !has_exponent {
            self.whole(ahead)? as f64
        } else {
            let signed = usize::from(ahead[0] < b'0');
            // A zero before the point would only take the place of a digit that counts.
            let start = signed + usize::from(ahead[signed] == b'0');
            let count = Some(end.wrapping_sub(start + 1)).filter(|&count| count <= REAL_DIGITS)?;
            let digits = vector::real_digits(ahead[start..].first_chunk()?, point - start, count);
            let exponent =
                if has_exponent { exponent(ahead[end + 1..].first_chunk()?)? } else { 0 };
            scale(digits, (point - start) as i32 + exponent - REAL_DIGITS as i32)?
        };
        Some(f64::from_bits(size.to_bits() | u64::from(ahead[0] == b'-') << 63))
    }
}

#[cold]
#[inline(never)]
fn any_integer(text: &[u8]) -> Option<i64> {
    number::integer(first_word(text))
}

#[cold]
#[inline(never)]
fn any_real(text: &[u8]) -> Option<f64> {
    number::real(first_word(text))
}

/// The exponent that `text` starts with, if it has at most three digits.
#[inline(always)]
fn exponent(text: &[u8; 9]) -> Option<i32> {
    let digits = digit_values(text[usize::from(text[0] < b'0')..].first_chunk()?);
    let size = join(digits, Some(digit_count(digits)).filter(|&len| len <= 3)?) as i32;
    Some(if text[0] == b'-' { -size } else { size })
}

/// Five to the power of 54 is the last that leaves room in 128 bits for a long division.
const LOWEST_POWER: i32 = -54;

/// For each power of ten, its first 64 bits, and the power of two that the last of them stands for.
static POWERS: [(u64, i32); 82] = {
    let (mut powers, mut index) = ([(0, 0); 82], 0);
    while index < powers.len() {
        let power = LOWEST_POWER + index as i32;
        let fives = 5u128.pow(power.unsigned_abs());
        let (mut bits, mut rest, divisor) =
            if power < 0 { (0, 1, fives) } else { (fives as u64, 0, 1) };
        let mut twos = power;
        while bits >> 63 == 0 {
            (bits, rest, twos) =
                (2 * bits + (2 * rest / divisor) as u64, 2 * rest % divisor, twos - 1);
        }
        powers[index] = (bits, twos);
        index += 1;
    }
    powers
};

/// `digits` times ten to `power`, by a multiplication whose error is under two units of its last
/// place.
#[inline(always)]
fn scale(digits: u64, power: i32) -> Option<f64> {
    let &(factor, twos) = POWERS.get((power - LOWEST_POWER) as usize)?;
    let zeros = (digits | 1).leading_zeros();
    let product = ((u128::from(digits << zeros) * u128::from(factor)) >> 64) as u64;
    // The true value lies between these two, so it rounds as they do if they agree.
    let low = (product >> 1).cast_signed();
    let (rounded, high) = (low as f64, low + (low >> 60));
    let unit = f64::from_bits(((1023 + 65 + twos - zeros as i32) as u64) << 52);
    (rounded == high as f64).then_some(rounded * unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_any_length_are_read() {
        for (len, padding) in (0..20).flat_map(|len| [(len, ""), (len, "):9999999999999999")]) {
            let digits = &"1029384756019283746"[..len];
            let text = format!("{digits}{padding}");
            assert_eq!(leading(text.as_bytes()), (digits.parse().unwrap_or(0), len));
        }
    }

    #[test]
    fn integers_of_any_length_are_read() {
        let signs_and_ends =
            ["", "-", "+"].map(|sign| [",", ")", "\n", "\x7F"].map(|end| (sign, end)));
        for (len, (sign, end)) in
            (1..22).flat_map(|len| signs_and_ends.concat().into_iter().map(move |it| (len, it)))
        {
            let text = format!("{sign}{}", &"901238475601928374655"[..len]);
            for padding in [0, 30] {
                let padded = format!("{text}{end}{}", "1.".repeat(padding));
                let Number::Integer(numeral, len) = number(padded.as_bytes()) else {
                    panic!("{padded}")
                };
                assert_eq!((numeral.to_i64(), len), (text.parse().ok(), text.len()), "{padded}");
            }
        }
    }

    fn usual(text: &str) -> Option<u64> {
        let padded = format!("{text},{}", "1.".repeat(30));
        let Number::Real(numeral, len) = number(padded.as_bytes()) else { panic!("{text}") };
        assert_eq!((numeral.written(), len), (text.as_bytes(), text.len()));
        numeral.usual_real().map(f64::to_bits)
    }

    #[test]
    fn usual_reals_round_as_the_standard_library_does() {
        let (mut seed, mut answered) = (1u64, 0);
        for step in 0..300_000usize {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let (whole, places) = (1 + step % 7, step / 7 % 17);
            let mut text =
                format!("{:020}{seed}", seed.rotate_left(32) / 3)[1..=whole + places].to_owned();
            text.insert(whole, '.');
            let exponent = (seed >> 33) as i32 % 90 - 45;
            if step % 3 == 0 {
                // Within a digit or two of halfway between two floats.
                let near: f64 = format!("{text}E{exponent}").parse().unwrap();
                let places = 15 + step / 3 % 4;
                let [low, high] = [near, near.next_up()].map(|end| format!("{end:.places$E}"));
                let digits = |end: &str| end[..places + 2].replace('.', "").parse::<u128>();
                let middle = (digits(&low).unwrap() + digits(&high).unwrap()) / 2;
                text = format!("-{middle}{}", &low[places + 2..]);
                text.insert(2, '.');
            } else if step % 3 == 1 {
                text += &format!("E{exponent:+0width$}", width = step % 5);
            }
            if let Some(bits) = usual(&text) {
                assert_eq!(bits, text.parse::<f64>().unwrap().to_bits(), "{text}");
                answered += 1;
            }
        }
        assert!(answered > 200_000, "{answered}");
        for text in [
            "0.",
            "-0.",
            "0.E+000",
            "00.5",
            "+1.5",
            "-12345678.",
            "99999999.99999999999",
            "0.9999999999999999999",
        ] {
            assert_eq!(usual(text), Some(text.parse::<f64>().unwrap().to_bits()), "{text}");
        }
        for other in ["1.#INF", "1.E100", "1.E-00000000005", "9.007199254740993E15", "1234567890.5"]
        {
            assert_eq!(usual(other), None, "{other}");
        }
    }
}
