//! From JSON values straight to Part 21 text.
//!
//! No tree is built and no number is converted, so no digit is lost. Every name and text is
//! checked or escaped on its way out, so none can become syntax.

use std::borrow::Cow;

use crate::diagnostic::{Code, Finding, Span, quote};
use crate::document::{Param, Value};
use crate::syntax::{self, number, string};

pub(super) type Parsed<T = ()> = Result<T, Box<Finding>>;

pub(super) fn fault<T>(span: Span, message: impl Into<Cow<'static, str>>) -> Parsed<T> {
    Err(Box::new(Finding::error(Code::BadJson, span, message)))
}

const VALUE_KEYS: &str =
    "ref, enum, type with value, derived, binary, real, value_ref, constant, resource";

/// Reads one line.
pub(super) struct Parser<'a> {
    /// The line, without its end.
    pub(super) text: &'a str,
    pub(super) at: usize,
    /// How many more brackets may open.
    pub(super) depth_left: usize,
    pub(super) nesting: usize,
}

/// A JSON string, decoded, and where it stands.
pub(super) struct JsonString<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Span,
}

impl JsonString<'_> {
    pub(super) fn refuse<T>(&self, what: &str) -> Parsed<T> {
        fault(self.span.clone(), format!("`{}` {what}", quote::text(&*self.text)))
    }

    /// Writes it in capitals, if it is a name. `marks` may lead it.
    #[inline]
    pub(super) fn keyword(&self, marks: &[char], out: &mut Vec<u8>) -> Parsed {
        let is_name = |name: &str| syntax::is_name(name.strip_prefix(marks).unwrap_or(name));
        if is_name(&self.text) {
            out.extend_from_slice(self.text.as_bytes());
        } else if is_name(&self.text.to_ascii_uppercase()) {
            out.extend(self.text.bytes().map(|byte| byte.to_ascii_uppercase()));
        } else {
            return self.refuse("is no name: use letters, digits and `_`, and no digit first");
        }
        Ok(())
    }

    /// Writes it as a resource or an anchor's name.
    pub(super) fn resource(&self, out: &mut Vec<u8>) -> Parsed {
        self.spell(Value::Resource(&self.text), out)
    }

    fn spell(&self, value: Value<'_>, out: &mut Vec<u8>) -> Parsed {
        match Param::from(value).text() {
            Ok(text) => {
                out.extend_from_slice(text);
                Ok(())
            }
            Err(error) => fault(self.span.clone(), error.to_string()),
        }
    }
}

impl<'a> Parser<'a> {
    /// The next byte that is not white space.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\t' | b'\r') => self.at += 1,
                other => return other.copied(),
            }
        }
    }

    #[inline]
    pub(super) fn eat(&mut self, word: &str) -> bool {
        self.peek();
        let found = self.text.as_bytes()[self.at..].starts_with(word.as_bytes());
        self.at += if found { word.len() } else { 0 };
        found
    }

    #[cold]
    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let hint = match self.peek() {
            None => {
                ", but the line ends: each object must stand whole on one line, as with `jq -c`"
            }
            Some(_) => "",
        };
        fault(self.at..self.text.len().min(self.at + 1), format!("expected {what}{hint}"))
    }

    #[inline]
    pub(super) fn string(&mut self) -> Parsed<JsonString<'a>> {
        if !self.eat("\"") {
            return self.expected("a string");
        }
        let (bytes, start, mut escaped) = (self.text.as_bytes(), self.at - 1, false);
        loop {
            match bytes.get(self.at) {
                Some(b'"') => break,
                Some(b'\\') => (self.at, escaped) = (self.at + 2, true),
                Some(&byte) => (self.at, escaped) = (self.at + 1, escaped || byte < b' '),
                None => return fault(start..bytes.len(), "this string is not closed on its line"),
            }
        }
        self.at += 1;
        let span = start..self.at;
        if !escaped {
            return Ok(JsonString { text: self.text[start + 1..self.at - 1].into(), span });
        }
        match serde_json::from_str::<String>(&self.text[span.clone()]) {
            Ok(text) => Ok(JsonString { text: text.into(), span }),
            Err(_)
                if serde_json::from_str::<serde::de::IgnoredAny>(&self.text[span.clone()])
                    .is_ok() =>
            {
                fault(span, "this string holds a lone surrogate, which is no character")
            }
            Err(_) => {
                fault(span, "this string holds a malformed escape or a raw control character")
            }
        }
    }

    /// A number's text, and whether it has a point or an exponent.
    #[inline]
    fn number(&mut self) -> Parsed<(&'a [u8], bool)> {
        self.peek();
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let mut at = start + usize::from(bytes.get(start) == Some(&b'-'));
        let zero_first = bytes.get(at) == Some(&b'0');
        let digits = |at: &mut usize| {
            let len = bytes[*at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            *at += len;
            len
        };
        let whole = digits(&mut at);
        let (mut valid, integer_end) = (whole == 1 || (whole > 1 && !zero_first), at);
        if bytes.get(at) == Some(&b'.') {
            at += 1;
            valid &= digits(&mut at) > 0;
        }
        if let Some(b'e' | b'E') = bytes.get(at) {
            at += 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-')));
            valid &= digits(&mut at) > 0;
            if valid && !number::can_spell(&bytes[start..at]) {
                return fault(start..at, "this number's exponent is too long");
            }
        }
        match valid {
            _ if at == start => self.expected("a number"),
            false => fault(start..at, "this is no JSON number"),
            true => {
                self.at = at;
                Ok((&bytes[start..at], at > integer_end))
            }
        }
    }

    #[inline]
    pub(super) fn unsigned(&mut self) -> Parsed<u64> {
        let (text, real) = self.number()?;
        match number::unsigned(text).filter(|_| !real && text[0] != b'-') {
            Some(number) => Ok(number),
            None => fault(
                self.at - text.len()..self.at,
                "expected a whole number of at most 64 bits, with no sign or point",
            ),
        }
    }

    /// Has `member` read each member of an array.
    #[inline]
    pub(super) fn array(&mut self, mut member: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        if !self.eat("[") {
            return self.expected("an array");
        }
        let mut more = !self.eat("]");
        while more {
            member(self)?;
            more = self.eat(",");
            if !more && !self.eat("]") {
                return self.expected("`,` or `]`");
            }
        }
        Ok(())
    }

    /// Has `field` read the value of each key of an object. Gives the object's place.
    #[inline]
    pub(super) fn object(
        &mut self,
        mut field: impl FnMut(&mut Self, &JsonString<'a>) -> Parsed,
    ) -> Parsed<Span> {
        if !self.eat("{") {
            return self.expected("an object");
        }
        let (start, mut more) = (self.at - 1, !self.eat("}"));
        while more {
            let key = self.string()?;
            if !self.eat(":") {
                return self.expected("`:`");
            }
            field(self, &key)?;
            more = self.eat(",");
            if !more && !self.eat("}") {
                return self.expected("`,` or `}`");
            }
        }
        Ok(start..self.at)
    }

    /// Writes brackets around what `inside` writes. This is what bounds the recursion.
    #[inline]
    pub(super) fn bracketed(
        &mut self,
        out: &mut Vec<u8>,
        inside: impl FnOnce(&mut Self, &mut Vec<u8>) -> Parsed,
    ) -> Parsed {
        if self.depth_left == 0 {
            let message = format!("brackets nest more than {} deep", self.nesting);
            return Err(Box::new(Finding::error(
                Code::LimitExceeded,
                self.at..self.at + 1,
                message,
            )));
        }
        self.depth_left -= 1;
        out.push(b'(');
        inside(self, out)?;
        if out.last() == Some(&b',') {
            out.pop();
        }
        out.push(b')');
        self.depth_left += 1;
        Ok(())
    }

    pub(super) fn list(&mut self, out: &mut Vec<u8>) -> Parsed {
        self.bracketed(out, |parser, out| {
            parser.array(|parser| parser.value(out).map(|()| out.push(b',')))
        })
    }

    #[inline]
    pub(super) fn value(&mut self, out: &mut Vec<u8>) -> Parsed {
        match self.peek() {
            Some(b'"') => string::encode(&self.string()?.text, out),
            Some(b'[') => self.list(out)?,
            Some(b'{') => self.tagged(out)?,
            Some(b'0'..=b'9' | b'-') => match self.number()? {
                (text, true) => number::spell_real(text, out),
                (text, false) => number::spell_integer(text, out),
            },
            _ if self.eat("null") => out.push(b'$'),
            Some(b't' | b'f') => {
                return self.expected(r#"a value; a boolean is {"enum":"T"} or {"enum":"F"}"#);
            }
            _ => return self.expected("a value"),
        }
        Ok(())
    }

    /// A value that is written as an object.
    fn tagged(&mut self, out: &mut Vec<u8>) -> Parsed {
        // As this crate writes it, the commonest needs no more than a look.
        let start = self.at;
        if self.eat("{\"ref\":")
            && let Ok(id) = self.unsigned()
            && self.eat("}")
        {
            Value::Ref(id.into()).spell(out);
            return Ok(());
        }
        self.at = start;

        let (start, mut name, mut inner, mut others) = (out.len(), None, false, 0);
        let span = self.object(|parser, key| {
            others += usize::from(!matches!(&*key.text, "type" | "value"));
            match &*key.text {
                "type" => once(&mut name, key, parser.string()?),
                "value" if std::mem::replace(&mut inner, true) => key.refuse(TWICE),
                "value" => parser.bracketed(out, Self::value),
                _ => parser.simple(key, out),
            }
        })?;
        match (name, inner, others) {
            (None, false, 1) => Ok(()),
            (Some(name), true, 0) => prepend(out, start, |out| name.keyword(&['!'], out)),
            _ => fault(span, format!("a value's object must have just one of {VALUE_KEYS}")),
        }
    }

    fn simple(&mut self, key: &JsonString<'_>, out: &mut Vec<u8>) -> Parsed {
        match &*key.text {
            "ref" => Value::Ref(self.unsigned()?.into()).spell(out),
            "value_ref" => Value::ValueRef(self.unsigned()?).spell(out),
            "enum" => {
                out.push(b'.');
                self.string()?.keyword(&[], out)?;
                out.push(b'.');
            }
            "derived" if self.eat("true") => out.push(b'*'),
            "derived" => return self.expected("`true`"),
            "real" if self.peek() != Some(b'"') => number::spell_real(self.number()?.0, out),
            "real" => {
                let word = self.string()?;
                out.extend_from_slice(match &*word.text {
                    "Infinity" => number::INFINITY.as_bytes(),
                    "-Infinity" => number::NEG_INFINITY.as_bytes(),
                    "NaN" => number::NAN.as_bytes(),
                    _ => return word.refuse("is not Infinity, -Infinity or NaN"),
                });
            }
            "binary" => {
                self.string().and_then(|word| word.spell(Value::Binary(&word.text), out))?
            }
            "constant" => {
                self.string().and_then(|word| word.spell(Value::Constant(&word.text), out))?
            }
            "resource" => self.string()?.resource(out)?,
            _ => return key.refuse(&format!("is no key of a value; use one of {VALUE_KEYS}")),
        }
        Ok(())
    }

    /// An object of a name under `name_key` and one more key, whose value `body` writes. Gives
    /// the name, which may have come last.
    pub(super) fn named(
        &mut self,
        [name_key, body_key]: [&str; 2],
        mut body: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed<JsonString<'a>> {
        let (mut name, mut read) = (None, None);
        let span = self.object(|parser, key| match &*key.text {
            found if found == name_key => once(&mut name, key, parser.string()?),
            found if found == body_key => once(&mut read, key, body(parser)?),
            _ => key.refuse(&format!("is no key here; use `{name_key}` and `{body_key}`")),
        })?;
        match name.zip(read) {
            Some((name, ())) => Ok(name),
            None => fault(span, format!("this object needs `{name_key}` and `{body_key}`")),
        }
    }
}

pub(super) const TWICE: &str = "stands twice in this object";

fn once<T>(slot: &mut Option<T>, key: &JsonString<'_>, value: T) -> Parsed {
    slot.replace(value).map_or(Ok(()), |_| key.refuse(TWICE))
}

/// Puts what `write` writes before the text from `start` on. Keys come in any order.
#[inline]
pub(super) fn prepend(
    out: &mut Vec<u8>,
    start: usize,
    write: impl FnOnce(&mut Vec<u8>) -> Parsed,
) -> Parsed {
    let end = out.len();
    write(out)?;
    let len = out.len() - end;
    out[start..].rotate_right(len);
    Ok(())
}
