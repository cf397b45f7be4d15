//! LIKE, VALUE and FORMAT.

use crate::express::rules::value::Value;

/// The greatest width, and the most decimals, that a format may ask for.
const MAX_WIDTH: usize = 1000;

/// Whether the whole of `text` matches `pattern`. It takes the product of their lengths.
pub(super) fn is_like(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // For each length, whether the pattern so far matches that much of the text.
    let mut reached: Vec<bool> = (0..=text.len()).map(|length| length == 0).collect();
    let (mut pattern, mut is_negated) = (pattern.chars(), false);
    while let Some(mark) = pattern.next() {
        match mark {
            '!' => is_negated = !is_negated,
            '*' | '&' | '$' => {
                let mut is_open = false;
                for (length, reached) in reached.iter_mut().enumerate() {
                    is_open |= *reached;
                    let next = text.get(length);
                    let ends_word = mark == '$' && next == Some(&' ');
                    *reached = is_open && (mark == '*' || next.is_none() || ends_word);
                    is_open &= !ends_word;
                }
            }
            _ => {
                let escaped = if mark == '\\' { pattern.next() } else { None };
                let fits = |found: char| match (escaped, mark) {
                    (Some(escaped), _) => found == escaped,
                    (_, '@') => found.is_alphabetic(),
                    (_, '^') => found.is_uppercase(),
                    (_, '#') => found.is_ascii_digit(),
                    (_, '?') => true,
                    _ => found == mark,
                };
                for (length, &found) in text.iter().enumerate().rev() {
                    reached[length + 1] = reached[length] && fits(found) != is_negated;
                }
                (reached[0], is_negated) = (false, false);
            }
        }
    }
    reached[text.len()]
}

/// The number that a string spells, or `?`.
pub(super) fn number(text: &str) -> Value {
    if !text.trim_start_matches(['+', '-']).starts_with(|first: char| first.is_ascii_digit()) {
        return Value::Unset;
    }
    text.parse().map(Value::integer).or_else(|_| text.parse().map(Value::real)).unwrap_or_default()
}

/// A number in a symbolic format such as `+7I` or `8.2F`, or in a picture such as `#,###.##`.
pub(super) fn format(value: &Value, format: &str) -> Option<String> {
    let number = value.number()?;
    match (format, value) {
        ("", Value::Integer(..)) => symbolic(value, "7I"),
        ("", _) => symbolic(value, "10E"),
        _ if format.contains('#') => picture(number, format),
        _ => symbolic(value, format),
    }
}

fn symbolic(value: &Value, format: &str) -> Option<String> {
    let (number, rest) = (value.number()?, format.strip_suffix(['I', 'F', 'E'])?);
    let sizes = rest.trim_start_matches(['+', '-']);
    let (width, decimals) = sizes.split_once('.').unwrap_or((sizes, "6"));
    let [width, decimals] =
        [width, decimals].map(|it| it.parse().ok().filter(|&it| it <= MAX_WIDTH));
    let (width, decimals): (usize, usize) = (width?, decimals?);
    let digits = match (&format[rest.len()..], value) {
        ("I", Value::Integer(integer, _)) => integer.unsigned_abs().to_string(),
        ("I", _) => format!("{:.0}", number.abs().round()),
        ("F", _) => format!("{:.decimals$}", number.abs()),
        _ => {
            let plain = format!("{:.decimals$e}", number.abs());
            let (mantissa, exponent) = plain.split_once('e')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
    };
    let sign = match rest.starts_with('+') {
        _ if number < 0.0 => "-",
        true => "+",
        false => "",
    };
    Some(match sizes.starts_with('0') {
        true => format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len())),
        false => format!("{:>width$}", sign.to_owned() + &digits),
    })
}

fn picture(number: f64, picture: &str) -> Option<String> {
    // Of a point and a comma, the later marks the decimals. A comma alone groups digits.
    let mark = picture.rfind(['.', ',']).filter(|_| picture.contains('.'));
    let (whole, fraction) = picture.split_at(mark.unwrap_or(picture.len()));
    let decimals = Some(fraction.matches('#').count()).filter(|&count| count <= MAX_WIDTH)?;
    let digits = format!("{:.decimals$}", number.abs());
    let (before, after) = digits.split_once('.').unwrap_or((&digits, ""));
    let sign = |mark: char| match mark {
        '(' | ')' | '-' if number >= 0.0 => ' ',
        '+' if number < 0.0 => '-',
        _ => mark,
    };

    let needs_minus = number < 0.0 && !picture.contains(['(', '+', '-']);
    let mut before: Vec<char> =
        needs_minus.then_some('-').into_iter().chain(before.chars()).collect();
    let (first_digit, mut reversed) = (whole.find('#'), Vec::new());
    for (place, mark) in whole.char_indices().rev() {
        reversed.push(match mark {
            '#' => before.pop().unwrap_or(' '),
            '.' | ',' if before.last().is_some_and(char::is_ascii_digit) => mark,
            '.' | ',' => before.pop().unwrap_or(' '),
            _ => sign(mark),
        });
        if Some(place) == first_digit {
            reversed.extend(before.drain(..).rev());
        }
    }
    let mut after = after.chars();
    let fraction =
        fraction.chars().map(|it| if it == '#' { after.next().unwrap_or('0') } else { sign(it) });
    Some(before.into_iter().chain(reversed.into_iter().rev()).chain(fraction).collect())
}
