//! Repairing the tokens that are values.

use std::borrow::Cow;

use logos::Logos;

use super::{Quoting, Repaired, TokenFilter, fault};
use crate::diagnostic::{Code, Span, quote};
use crate::syntax::raw::{self, RecordsInString};
use crate::syntax::repair::explain::RUNAWAY_STRING;
use crate::syntax::{Token, is_control, number, string};

/// The longest header value that is taken for a string without quotes.
const MAX_BARE_TEXT: usize = 256;

/// Whether a real such as `1.E-050.` could be `1.E-05,0.` without its comma.
///
/// Writers that append a point print with C's `%g`, which gives the exponent a sign and two digits,
/// or three on old Windows. Beyond 29 such an exponent is less likely than a lost comma.
fn may_be_two_reals(text: &[u8]) -> bool {
    let mut parts = text.splitn(2, |byte| b"EeDd".contains(byte));
    let (mantissa, exponent) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let Some(point) = memchr::memchr(b'.', exponent) else { return false };
    let evident = match exponent[..point] {
        [_] | [b'+' | b'-', _] => true,
        [b'+' | b'-', b'0'..=b'2', _] => !mantissa.ends_with(b"."),
        [b'+' | b'-', b'0', b'0'..=b'2', _] => text.contains(&b'e') && !mantissa.ends_with(b"."),
        _ => false,
    };
    mantissa.contains(&b'.') && !evident
}

impl TokenFilter<'_> {
    pub(super) fn real(&mut self, token: Token, span: Span) -> Repaired {
        let text = &self.window[span.clone()];
        if !number::can_spell(text) {
            return fault(Code::NumberRange, span, "this exponent is too large to read");
        }
        if may_be_two_reals(text) {
            let message = format!(
                "`{}` has a point after its exponent, and may be two numbers whose comma was lost",
                quote::text(text)
            );
            return fault(Code::Syntax, span, message);
        }
        let start = self.out.clean.len();
        if token == Token::Real {
            self.out.clean.extend_from_slice(text);
        } else {
            number::spell_real(text, &mut self.out.clean);
            let spelt = quote::text(&self.out.clean[start..]);
            self.warn(Code::OddReal, &span, || {
                format!(
                    "`{}` is not how a real is spelt; it is read as `{spelt}`",
                    quote::text(text)
                )
            });
        }
        let clean = &self.out.clean[start..];
        if !number::surely_fits_f64(clean) && number::real(clean).is_none() {
            self.warn(
                Code::NumberRange,
                &span,
                || "this real is out of the range of a 64-bit float; its digits are kept",
            );
        }
        Ok(Token::Real)
    }

    pub(super) fn non_finite(&mut self, span: Span) -> Token {
        let text = &self.window[span.clone()];
        let spelt = number::non_finite(text);
        let meaning = if spelt == number::NAN { "not a number" } else { "infinite" };
        self.warn(Code::NonFiniteReal, &span, || {
            format!("`{}` is {meaning}, which the standard cannot express", quote::text(text))
        });
        self.out.clean.extend_from_slice(spelt.as_bytes());
        Token::Real
    }

    pub(super) fn binary(&mut self, span: Span) -> Repaired {
        let text = String::from_utf8_lossy(&self.window[span.clone()]);
        let digits = text.replace(r"\N\", "").replace(r"\F\", "");
        let capitals = digits.to_ascii_uppercase();
        let mut lexer = Token::lexer(capitals.as_bytes());
        if lexer.next() != Some(Ok(Token::Binary)) || !lexer.remainder().is_empty() {
            let message = "a binary is hex digits in double quotes, led by a count of unused bits from 0 to 3";
            return fault(Code::BadBinary, span, message);
        }
        if capitals != digits {
            self.warn(Code::LowerCase, &span, || "hex digits must be in capitals");
        }
        self.out.clean.extend_from_slice(capitals.as_bytes());
        Ok(Token::Binary)
    }

    pub(super) fn resource(&mut self, span: Span) -> Token {
        if !self.history.open.is_empty() && self.history.first.0 != Token::Resource {
            self.warn(
                Code::BadResource,
                &span,
                || "a resource belongs in the ANCHOR or REFERENCE section",
            );
        }
        for &byte in &self.window[span.clone()] {
            if byte.is_ascii_graphic() {
                self.out.clean.push(byte);
            } else {
                self.out.clean.extend_from_slice(format!("%{byte:02X}").as_bytes());
                self.warn(
                    Code::BadResource,
                    &span,
                    || "a URI cannot hold spaces or non-ASCII text; they are read percent-encoded",
                );
            }
        }
        Token::Resource
    }

    /// Reads a header value that lacks its quotes, if one starts at `start`.
    pub(super) fn bare_text(&mut self, token: Token, start: usize) -> bool {
        if self.history.first.0 != Token::Keyword || !self.history.expects_value() {
            return false;
        }
        let rest = &self.window[start..self.window.len().min(start + MAX_BARE_TEXT)];
        let len = rest.iter().position(|byte| b",)('*=".contains(byte)).unwrap_or(rest.len());
        self.history.reach = self.history.reach.max(start + len);
        let text = rest[..len].trim_ascii_end();
        let is_value = token.ends_value() && self.at == start + text.len();
        let is_word = text.first().is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte > 0x7F);
        // With a `$` in it, the text may be several values that have lost a comma.
        if is_value
            || !is_word
            || text.contains(&b'$')
            || !matches!(rest.get(len), Some(b',' | b')'))
        {
            return false;
        }
        self.at = start + text.len();
        self.warn(
            Code::HeaderField,
            &(start..self.at),
            || "this value lacks its quotes, and is read as a string",
        );
        string::encode(&String::from_utf8_lossy(text), &mut self.out.clean);
        true
    }

    /// Two damaged quotes can make one valid string of all the records between them.
    fn check_for_records(&mut self, span: Span) -> Repaired {
        let quote = span.start..span.start + 1;
        match raw::records_in_string(&self.source[self.places.span(&span)]) {
            Some(RecordsInString::Swallowed) => {
                return fault(Code::UnclosedString, quote, RUNAWAY_STRING);
            }
            Some(RecordsInString::Quoted) => self.warn(Code::UnclosedString, &quote, || {
                "the string opened here runs over lines that look like records; a quote may be lost"
            }),
            None => {}
        }
        Ok(Token::String)
    }

    pub(super) fn string(&mut self, token: Token, span: Span) -> Repaired {
        if token == Token::String && self.quoting == Quoting::Standard {
            self.check_for_records(span.clone())?;
            self.out.clean.extend_from_slice(&self.window[span]);
            return Ok(token);
        }
        let start = span.start;
        let rest = &self.window[start + 1..];
        let body = match self.quoting {
            Quoting::Standard => string::body_len(rest)
                .map(|len| (len, Cow::Borrowed(&rest[..len])))
                .ok_or(rest.len()),
            Quoting::Loose => string::loose_body(rest).map(|(len, body)| (len, Cow::Owned(body))),
        };
        let (len, body) = match body {
            Ok(found) => found,
            Err(len) => {
                self.at = start + 1 + len;
                return fault(Code::UnclosedString, span, "the string opened here is never closed");
            }
        };
        self.at = start + len + 2;
        let span = start..self.at;
        self.check_for_records(span.clone())?;
        let mut text = String::with_capacity(body.len());
        let faults = string::decode_into(&body, &mut |piece| text.push_str(piece));
        if *body != rest[..len] {
            self.warn(Code::LoneApostrophe, &span, || {
                format!(
                    "an apostrophe here breaks the rules; the string is read as \"{}\"",
                    quote::text(&text)
                )
            });
        }
        if faults.lone_backslash {
            self.warn(
                Code::LoneBackslash,
                &span,
                || "a backslash here starts no complete directive, and is kept as it stands",
            );
        }
        if faults.lower_case {
            self.warn(Code::LowerCase, &span, || "hex digits must be in capitals");
        }
        if let Some(message) = faults.bad_escape {
            self.warn(Code::BadEscape, &span, || message);
        }
        if body.iter().copied().any(is_control) {
            self.warn(Code::ControlCharacter, &span, || {
                "a control character here is not escaped; it is kept, but other readers may drop it"
            });
        }
        if span.len() > string::MAX_OCTETS {
            self.warn(Code::LongString, &span, || {
                format!(
                    "this string takes {} octets; the standard allows {}",
                    span.len(),
                    string::MAX_OCTETS
                )
            });
        }
        string::encode(&text, &mut self.out.clean);
        Ok(Token::String)
    }
}
