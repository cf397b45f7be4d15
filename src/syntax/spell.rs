//! Writing [clean text](super::cursor) in its canonical spelling, a token at a time.

use super::cursor::Cursor;
use super::decimal::{self, Number};
use super::{number, string};

/// Writes an instance, from its `#` to its semicolon, with the parts of a complex one sorted.
pub(crate) fn instance(text: &[u8], out: &mut Vec<u8>) {
    let mut cursor = Cursor::new(text);
    let name = cursor.take_word();
    out.push(b'#');
    number::spell_integer(name.get(1..).unwrap_or_default(), out);
    out.push(b'=');
    body(cursor.after_first(b'=').rest(), out);
}

/// Writes what follows an instance's `=`.
pub(crate) fn body(text: &[u8], out: &mut Vec<u8>) {
    let mut cursor = Cursor::new(text).after_blanks();
    if !cursor.eat(b'(') {
        return statement(cursor.rest(), out);
    }
    let (mut parts, mut start) = (Vec::new(), cursor);
    while let Some((name, _)) = cursor.take_part() {
        parts.push((name, start.until(cursor)));
        start = cursor;
    }
    parts.sort_by_key(|(name, _)| *name);
    out.push(b'(');
    for (_, part) in parts {
        statement(part, out);
    }
    out.extend_from_slice(b");");
}

/// Writes tokens as they come, up to and with a semicolon or to the end of `text`.
pub(crate) fn statement(mut text: &[u8], out: &mut Vec<u8>) {
    while let Some((&byte, rest)) = text.split_first() {
        text = match byte {
            b';' => return out.push(byte),
            ..=b' ' | 0x7F => rest,
            b'(' | b')' | b',' | b'=' | b'{' | b'}' | b'/' | b':' => {
                out.push(byte);
                rest
            }
            _ => token(text, out),
        };
    }
}

/// Writes the token, other than punctuation, that `text` starts with, and gives what follows.
#[inline]
pub(crate) fn token<'a>(text: &'a [u8], out: &mut Vec<u8>) -> &'a [u8] {
    let mut cursor = Cursor::new(text);
    match text {
        [b'\'', ..] => string_body(cursor.take_string(), out),
        [0x7F, rest @ ..] => return rest,
        [b'<', ..] => out.extend_from_slice(cursor.take_token()),
        _ => {
            if let [b'0'..=b'9' | b'-', ..] = text
                && let Number::Real(real, len) = decimal::number(text)
                && match real.scientific() {
                    Some((mantissa, power)) => number::spell_scientific(mantissa, power, out),
                    None => {
                        real.positional().is_some_and(|real| number::spell_positional(real, out))
                    }
                }
            {
                return &text[len..];
            }
            word(cursor.take_word(), out);
        }
    }
    cursor.rest()
}

#[inline]
pub(crate) fn word(token: &[u8], out: &mut Vec<u8>) {
    match token {
        [mark @ (b'#' | b'@'), digits @ ..] if digits.starts_with(b"0") => {
            out.push(*mark);
            number::spell_integer(digits, out);
        }
        [b'0'..=b'9' | b'+' | b'-', ..] if token.contains(&b'.') => number::spell_real(token, out),
        [b'0'..=b'9' | b'+' | b'-', ..] => number::spell_integer(token, out),
        _ => out.extend_from_slice(token),
    }
}

#[inline]
pub(crate) fn string_body(body: &[u8], out: &mut Vec<u8>) {
    if body.iter().all(|byte| matches!(byte, b' '..=b'[' | b']'..=b'~')) {
        out.push(b'\'');
        out.extend_from_slice(body);
        out.push(b'\'');
    } else {
        string::encode(&string::decode(body), out);
    }
}
