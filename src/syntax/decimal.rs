//! Digits to numbers, eight at a time. These are the hottest lines in reading and decoding.

const ONES: u64 = u64::from_le_bytes([1; 8]);

const POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut index) = ([1; 20], 1);
    while index < 20 {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// Eight bytes, the first lowest, in which each digit has become its value.
#[inline(always)]
fn values(bytes: &[u8; 8]) -> u64 {
    u64::from_le_bytes(*bytes) ^ (ONES * 0x30)
}

/// How many of the eight are digits before the first that is not.
#[inline(always)]
fn count(values: u64) -> usize {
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

/// The length of the run of digits that `text` starts with.
#[inline(always)]
pub(crate) fn leading_len(text: &[u8]) -> usize {
    match text.first_chunk().map(|eight| count(values(eight))) {
        Some(len @ ..8) => len,
        _ => leading_slowly(text).1,
    }
}

/// The value and the length of the run of digits that `text` starts with. A value past 64 bits wraps.
#[inline(always)]
pub(crate) fn leading(text: &[u8]) -> (u64, usize) {
    let [first, second, ..] = text.as_chunks().0 else { return leading_slowly(text) };
    let first = values(first);
    if let len @ ..8 = count(first) {
        return (join(first, len), len);
    }
    match count(values(second)) {
        len @ ..8 => (join(first, 8) * POWERS_OF_TEN[len] + join(values(second), len), 8 + len),
        _ => leading_slowly(text),
    }
}

#[inline(never)]
fn leading_slowly(text: &[u8]) -> (u64, usize) {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    let add = |sum: u64, digit: u8| sum.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
    digits.fold((0, 0), |(sum, len), &digit| (add(sum, digit), len + 1))
}

/// The nearest `f64` to a real of the usual kind: no exponent, at most 7 digits before the point
/// and 16 after, and 19 in all. `None` for any other, and for the few that are too close to call.
#[inline(always)]
pub(crate) fn usual_real(text: &[u8]) -> Option<f64> {
    let negative = text.first() == Some(&b'-');
    let text = &text[usize::from(negative)..];
    let (digits, places) = match (text.first_chunk(), text.last_chunk()) {
        (Some(head), Some(tail)) => long_digits(text, values(head), values(tail))?,
        _ => short_digits(text)?,
    };
    let size = if digits < 1 << 53 {
        // Both are exact, so the quotient is rounded correctly.
        digits as i64 as f64 / POWERS_OF_TEN[places] as i64 as f64
    } else {
        divide(digits, places)?
    };
    Some(f64::from_bits(size.to_bits() | u64::from(negative) << 63))
}

/// A real's digits as one number, and how many of them follow the point.
#[inline(always)]
fn short_digits(text: &[u8]) -> Option<(u64, usize)> {
    let (mut digits, mut places) = (0, None);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' => places = Some(text.len() - at - 1),
            _ => return None,
        }
    }
    Some((digits, places?))
}

/// The same for a real of eight bytes or more, given its first eight and its last.
#[inline(always)]
fn long_digits(text: &[u8], head: u64, tail: u64) -> Option<(u64, usize)> {
    let whole = count(head);
    let places = text.len().checked_sub(whole + 1)?;
    if whole == 8 || text[whole] != b'.' || places > 16 || whole + places > 19 {
        return None;
    }
    let (front, back) = match text[whole + 1..].first_chunk() {
        Some(front) => (values(front).unbounded_shl(8 * (16 - places as u32)), tail),
        None => (0, tail & !(u64::MAX >> (8 * places))),
    };
    let fraction = join(front, 8) * POWERS_OF_TEN[8] + join(back, 8);
    let all_digits = (front | back) & (ONES * 0xF0) == 0;
    all_digits.then(|| (join(head, whole) * POWERS_OF_TEN[places] + fraction, places))
}

/// `digits / 10^places` by a multiplication, whose error is under two units of its last place.
#[inline(always)]
fn divide(digits: u64, places: usize) -> Option<f64> {
    /// For each power of ten, `2^shift` over it, rounded down to 64 bits; and that shift.
    const INVERSES: [(u64, u32); 17] = {
        let (mut inverses, mut places) = ([(1 << 63, 63); 17], 1);
        while places < 17 {
            let shift = 64 + POWERS_OF_TEN[places].ilog2();
            inverses[places] = (((1u128 << shift) / POWERS_OF_TEN[places] as u128) as u64, shift);
            places += 1;
        }
        inverses
    };
    let ((inverse, shift), zeros) = (INVERSES[places], digits.leading_zeros());
    let product = ((u128::from(digits << zeros) * u128::from(inverse)) >> 64) as u64;
    // The bits that an `f64` has no room for must be clearly above or below one half.
    let half = 0x200 << (product >> 63);
    if (product & (2 * half - 1)).abs_diff(half) <= 2 {
        return None;
    }
    let scale = f64::from_bits(u64::from(1023 + 65 - shift - zeros) << 52);
    Some((product >> 1) as i64 as f64 * scale)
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
            assert_eq!(leading_len(text.as_bytes()), len);
        }
    }

    #[test]
    fn usual_reals_round_as_the_standard_library_does() {
        let (mut seed, mut answered) = (1u64, 0);
        for step in 0..300_000 {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let (whole, places) = (1 + step % 7, step / 7 % 17);
            let mut text =
                format!("{:020}{seed}", seed.rotate_left(32) / 3)[1..=whole + places].to_owned();
            text.insert(whole, '.');
            if step % 3 == 0 {
                // Within a digit or two of halfway between two floats.
                let near: f64 = text.parse().unwrap();
                let [low, high] =
                    [near, near.next_up()].map(|end| format!("{end:.places$}").replace('.', ""));
                let middle = (low.parse::<u128>().unwrap() + high.parse::<u128>().unwrap()) / 2;
                text = format!("-{middle:0width$}", width = places + 1);
                text.insert(text.len() - places, '.');
            }
            if let Some(real) = usual_real(text.as_bytes()) {
                assert_eq!(real.to_bits(), text.parse::<f64>().unwrap().to_bits(), "{text}");
                answered += 1;
            }
        }
        assert!(answered > 250_000);
        for other in
            ["1.E5", "+1.5", "1.#INF", "1.2345678E-5", "12.3456789012E5", "1.E-00000000005"]
        {
            assert_eq!(usual_real(other.as_bytes()), None);
        }
    }
}
