//! Numbers: their range, their value and their one spelling. No spelling passes through `f64`.

pub(crate) const INFINITY: &str = "1.#INF";
pub(crate) const NEG_INFINITY: &str = "-1.#INF";
pub(crate) const NAN: &str = "-1.#IND";

/// Reals from 0.0001 up to, but not including, 1.E16 are written with no exponent.
const PLAIN_EXPONENTS: std::ops::Range<i128> = -4..16;

/// The longest exponent that is read, in digits; any such fits an `i128`.
const MAX_EXPONENT_DIGITS: usize = 30;

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn strip_zeros(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

/// The value of a run of digits, unless it is too large.
#[inline]
pub(crate) fn unsigned(digits: &[u8]) -> Option<u64> {
    let value = |digit: &u8| u64::from(digit.wrapping_sub(b'0'));
    if digits.len() < 18 {
        return Some(digits.iter().fold(0, |sum, digit| sum * 10 + value(digit)));
    }
    digits.iter().try_fold(0u64, |sum, digit| sum.checked_mul(10)?.checked_add(value(digit)))
}

pub(crate) fn integer(text: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(text);
    let size = unsigned(digits)?;
    if negative { 0i64.checked_sub_unsigned(size) } else { size.try_into().ok() }
}

/// The nearest `f64`, unless that would be infinite or zero and the real is not.
#[inline(never)]
pub(crate) fn real(text: &[u8]) -> Option<f64> {
    match fast_float2::parse::<f64, _>(text) {
        Ok(value) if value.is_infinite() => None,
        Ok(value) if value == 0.0 => {
            let mut mantissa = text.iter().take_while(|&&byte| byte != b'E');
            (!mantissa.any(|digit| (b'1'..=b'9').contains(digit))).then_some(value)
        }
        Ok(value) => Some(value),
        Err(_) if text == INFINITY.as_bytes() => Some(f64::INFINITY),
        Err(_) if text == NEG_INFINITY.as_bytes() => Some(f64::NEG_INFINITY),
        Err(_) => Some(f64::NAN),
    }
}

/// Whether a real is known to fit an `f64` by its length alone: it is short, and so is any exponent.
#[inline]
pub(crate) fn surely_fits_f64(real: &[u8]) -> bool {
    let tail = real.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let (head, digits) = real.split_at(real.len() - tail);
    real.len() < 200 && (head.ends_with(b".") || strip_zeros(digits).len() < 3)
}

/// A finite real taken apart. It may lack its point or have any exponent letter.
struct Decimal<'a> {
    negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i128,
}

impl<'a> Decimal<'a> {
    fn parse(text: &'a [u8]) -> Option<Self> {
        let digits = |text: &'a [u8]| {
            text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
        };
        let (negative, rest) = split_sign(text);
        let (whole, rest) = digits(rest);
        let (fraction, rest) = digits(rest.strip_prefix(b".").unwrap_or(rest));
        let (down, rest) = split_sign(rest.get(1..).unwrap_or_default());
        let size = strip_zeros(digits(rest).0);
        if size.len() > MAX_EXPONENT_DIGITS {
            return None;
        }
        let size = size.iter().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        Some(Decimal { negative, whole, fraction, exponent: if down { -size } else { size } })
    }

    /// The significant digits in two pieces, and the power of ten of the first.
    fn digits(&self) -> (&'a [u8], &'a [u8], i128) {
        let whole = strip_zeros(self.whole);
        if whole.is_empty() {
            let fraction = strip_zeros(self.fraction);
            let zeros = (self.fraction.len() - fraction.len()) as i128;
            return (trim_zeros(fraction), &[], self.exponent - zeros - 1);
        }
        let power = self.exponent + whole.len() as i128 - 1;
        match trim_zeros(self.fraction) {
            [] => (trim_zeros(whole), &[], power),
            fraction => (whole, fraction, power),
        }
    }
}

/// Whether a finite real's exponent is short enough to respell, now and once respelt.
pub(crate) fn can_spell(text: &[u8]) -> bool {
    let most = 10i128.pow(MAX_EXPONENT_DIGITS as u32);
    Decimal::parse(text).is_some_and(|decimal| decimal.digits().2.abs() < most)
}

/// Writes a real in the one spelling of its decimal value.
pub(crate) fn spell_real(text: &[u8], out: &mut Vec<u8>) {
    let Some(decimal) = Decimal::parse(text).filter(|_| !text.contains(&b'#')) else {
        return out.extend_from_slice(text);
    };
    if decimal.negative {
        out.push(b'-');
    }
    let (first, second, power) = decimal.digits();
    if first.is_empty() {
        return out.extend_from_slice(b"0.");
    }
    let plain = PLAIN_EXPONENTS.contains(&power);
    if plain && power < 0 {
        out.extend_from_slice(&b"0.000"[..(1 - power) as usize]);
    }
    let start = out.len();
    out.extend_from_slice(first);
    out.extend_from_slice(second);
    if !plain {
        out.insert(start + 1, b'.');
        out.push(b'E');
        out.extend_from_slice(itoa::Buffer::new().format(power).as_bytes());
    } else if power >= 0 {
        let point = start + power as usize + 1;
        out.resize(out.len().max(point), b'0');
        out.insert(point, b'.');
    }
}

fn trim_zeros(digits: &[u8]) -> &[u8] {
    &digits[..digits.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1)]
}

/// Does what [`spell_real`] does, and faster, for a real with no plus, no exponent and at most 16
/// digits before its point. Says whether it could.
#[inline]
pub(crate) fn spell_positional(real: &[u8], out: &mut Vec<u8>) -> bool {
    let real = trim_zeros(real);
    let digits = real.strip_prefix(b"-").unwrap_or(real);
    let is_canonical = !matches!(digits, [b'0', b'0'..=b'9', ..]) && !digits.starts_with(b"0.0000");
    out.extend_from_slice(if is_canonical { real } else { &[] });
    is_canonical
}

/// Does what [`spell_real`] does, and faster, for a mantissa with one digit before its point. Says
/// whether it could.
#[inline]
pub(crate) fn spell_scientific(mantissa: &[u8], power: i32, out: &mut Vec<u8>) -> bool {
    let mantissa = trim_zeros(mantissa);
    let (sign, digits) = mantissa.split_at(usize::from(mantissa.starts_with(b"-")));
    match digits {
        b"0." => out.extend_from_slice(mantissa),
        [b'0', ..] => return false,
        _ if power == 0 => out.extend_from_slice(mantissa),
        _ if !PLAIN_EXPONENTS.contains(&power.into()) => {
            out.extend_from_slice(mantissa);
            out.push(b'E');
            out.extend_from_slice(itoa::Buffer::new().format(power).as_bytes());
        }
        [first, _, fraction @ ..] if power < 0 => {
            // Copies of a fixed size are quicker, so this one is cut afterwards.
            let len = out.len() + sign.len() + (1 - power) as usize;
            out.extend_from_slice(if sign.is_empty() { b"0.0000" } else { b"-0.000" });
            out.truncate(len);
            out.push(*first);
            out.extend_from_slice(fraction);
        }
        _ => return false,
    }
    true
}

/// Writes the fewest digits that read back as `value`.
pub(crate) fn spell_f64(value: f64, out: &mut Vec<u8>) {
    if value.is_finite() {
        spell_real(zmij::Buffer::new().format_finite(value).as_bytes(), out);
    } else {
        let infinity = if value > 0.0 { INFINITY } else { NEG_INFINITY };
        out.extend_from_slice(if value.is_nan() { NAN } else { infinity }.as_bytes());
    }
}

/// Writes an integer, or the digits of an id, with no plus sign or leading zero.
pub(crate) fn spell_integer(text: &[u8], out: &mut Vec<u8>) {
    let (negative, digits) = split_sign(text);
    match strip_zeros(digits) {
        [] => out.push(b'0'),
        digits => {
            if negative {
                out.push(b'-');
            }
            out.extend_from_slice(digits);
        }
    }
}

/// Our spelling for a C library's spelling of infinity or NaN.
pub(crate) fn non_finite(text: &[u8]) -> &'static str {
    match text.windows(3).any(|three| three.eq_ignore_ascii_case(b"inf")) {
        true if text.starts_with(b"-") => NEG_INFINITY,
        true => INFINITY,
        false => NAN,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_decimal_value_has_one_spelling() {
        for (spellings, canonical) in [
            ("0. +0.000 0.E+000 00.E-7", "0."),
            ("-0. -0.0E5", "-0."),
            ("1500. 1.5E+003 0.015E5 15E2 001500.00", "1500."),
            ("0.035 3.5E-02 .035 35.e-3", "0.035"),
            ("0.0001 1.E-4", "0.0001"),
            ("0.00001 1E-05 1D-5", "1.E-5"),
            ("250000000000000. 2.5E+14.", "250000000000000."),
            ("10000000000000000.", "1.E16"),
            ("-10.0100 -1001.E-2", "-10.01"),
            ("6123456.789012345678901", "6123456.789012345678901"),
            ("12.E999999999999999999999", "1.2E1000000000000000000000"),
        ] {
            for spelling in spellings.split(' ').chain([canonical]) {
                let mut out = Vec::new();
                spell_real(spelling.as_bytes(), &mut out);
                assert_eq!(str::from_utf8(&out).unwrap(), canonical, "{spelling}");
            }
        }
    }

    #[test]
    fn the_quick_spelling_is_the_same() {
        let mut answered = 0;
        for mantissa in ["0.", "-0.00", "0.50", "1.", "-8.0", "2.2328900", "-9.001"] {
            for power in -20..20 {
                let (mut quick, mut slow) = (Vec::new(), Vec::new());
                spell_real(format!("{mantissa}E{power}").as_bytes(), &mut slow);
                let could = spell_scientific(mantissa.as_bytes(), power, &mut quick);
                assert_eq!(quick, if could { slow } else { Vec::new() }, "{mantissa}E{power}");
                answered += usize::from(could);
            }
        }
        for real in ["0.", "-0.000000", "10.", "-1.500", "0.0001", "0.00001", "01.5", "-00."] {
            let (mut quick, mut slow) = (Vec::new(), Vec::new());
            spell_real(real.as_bytes(), &mut slow);
            let could = spell_positional(real.as_bytes(), &mut quick);
            assert_eq!(quick, if could { slow } else { Vec::new() }, "{real}");
            answered += usize::from(could);
        }
        assert_eq!(answered, 185);
    }

    #[test]
    fn numbers_out_of_range_have_no_value() {
        assert_eq!(integer(b"-9223372036854775808"), Some(i64::MIN));
        assert_eq!(integer(b"9223372036854775808"), None);
        assert_eq!(unsigned(b"00018446744073709551615"), Some(u64::MAX));
        assert_eq!(unsigned(b"18446744073709551616"), None);
        assert_eq!(real(b"1.E309"), None);
        assert_eq!(real(b"1.E-400"), None);
        assert_eq!(real(b"0.E-400"), Some(0.0));
        assert_eq!(real(b"4.9406564584124654E-324"), Some(5e-324));
    }
}
