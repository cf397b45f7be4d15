//! From one line of JSON to one statement.

use super::value::{JsonString, Parsed, Parser, TWICE, fault, prepend};
use super::{FORMAT, VERSION};
use crate::diagnostic::Span;
use crate::document::Value;
use crate::syntax;

/// What a line was. Its statement, if it has one, is written as one line of Part 21.
pub(super) enum Line {
    Instance,
    /// An instance that lies in a scope or has one.
    Scoped(Scoped),
    Format {
        fragment: bool,
    },
    Header,
    Anchors,
    Anchor,
    References,
    Reference,
    Data,
    Signature,
}

pub(super) struct Scoped {
    pub(super) id: u64,
    pub(super) owner: Option<u64>,
    pub(super) exports: Option<Vec<u64>>,
}

/// The keys of a line. Those that say what it is come first.
const KEYS: [&str; 17] = [
    "id",
    "format",
    "header",
    "section",
    "anchor",
    "reference",
    "signature",
    "type",
    "params",
    "complex",
    "scope",
    "exports",
    "version",
    "fragment",
    "value",
    "tags",
    "resource",
];

/// For each key that says what a line is, those that may go with it.
const KEYS_BY_KIND: [&[&str]; 7] = [
    &["type", "params", "complex", "scope", "exports"],
    &["version", "fragment"],
    &["params"],
    &["params"],
    &["value", "tags"],
    &["resource"],
    &[],
];

const fn key_index(key: &str) -> usize {
    let mut index = 0;
    while !KEYS[index].eq_ignore_ascii_case(key) {
        index += 1;
    }
    index
}

/// What the keys of a line gave. Lists and values are written at once, and the rest kept here.
#[derive(Default)]
struct Fields<'a> {
    /// A bit for each of `KEYS`.
    seen: u32,
    /// That of `type`, `header`, `section`, `anchor`, `signature`, `format` or `resource`.
    word: Option<JsonString<'a>>,
    id: u64,
    owner: Option<u64>,
    exports: Option<Vec<u64>>,
    fragment: bool,
    tags: Vec<u8>,
}

impl<'a> Fields<'a> {
    fn has(&self, key: &str) -> bool {
        KEYS.iter().position(|known| *known == key).is_some_and(|at| self.seen & 1 << at != 0)
    }

    #[inline]
    fn read(&mut self, parser: &mut Parser<'a>, key: &JsonString<'a>, out: &mut Vec<u8>) -> Parsed {
        let index = match &*key.text {
            "id" => const { key_index("id") },
            "type" => const { key_index("type") },
            "params" => const { key_index("params") },
            other => match KEYS.iter().position(|known| *known == other) {
                Some(index) => index,
                None => return key.refuse("is no key of a line"),
            },
        };
        // A table's export has every column on every line.
        if parser.peek() == Some(b'n') && key.text != "value" && parser.eat("null") {
            return Ok(());
        }
        if self.seen & 1 << index != 0 {
            return key.refuse(TWICE);
        }
        self.seen |= 1 << index;
        match &*key.text {
            "id" => self.id = parser.unsigned()?,
            "params" => parser.list(out)?,
            "complex" => parser.bracketed(out, |parser, out| parser.array(|it| part(it, out)))?,
            "value" | "reference" => parser.value(out)?,
            "scope" => self.owner = Some(parser.unsigned()?),
            "exports" => {
                let exports = self.exports.insert(Vec::new());
                parser.array(|parser| parser.unsigned().map(|id| exports.push(id)))?;
            }
            "tags" => parser.array(|parser| tag(parser, &mut self.tags))?,
            "version" => {
                let (start, version) = (parser.at, parser.unsigned()?);
                if version != VERSION {
                    let message = format!(
                        "this is version {version} of the format, and only version {VERSION} can be read"
                    );
                    return fault(start..parser.at, message);
                }
            }
            "fragment" => {
                self.fragment = parser.eat("true");
                if !self.fragment && !parser.eat("false") {
                    return parser.expected("`true` or `false`");
                }
            }
            _ => self.word = Some(parser.string()?),
        }
        Ok(())
    }

    /// The key that says what the line is, if all the others go with it.
    fn kind(&self, span: &Span) -> Parsed<&'static str> {
        let first = self.seen.trailing_zeros() as usize;
        let Some(allowed) = KEYS_BY_KIND.get(first) else {
            return fault(
                span.clone(),
                format!("a line needs one of the keys {}", KEYS[..KEYS_BY_KIND.len()].join(", ")),
            );
        };
        match KEYS[first + 1..].iter().find(|key| self.has(key) && !allowed.contains(key)) {
            Some(key) => fault(span.clone(), format!("`{key}` does not go with `{}`", KEYS[first])),
            None => Ok(KEYS[first]),
        }
    }
}

fn part(parser: &mut Parser<'_>, out: &mut Vec<u8>) -> Parsed {
    let start = out.len();
    let name = parser.named(["type", "params"], |parser| parser.list(out))?;
    prepend(out, start, |out| name.keyword(&['!'], out))
}

fn tag(parser: &mut Parser<'_>, out: &mut Vec<u8>) -> Parsed {
    let start = out.len();
    let name = parser.named(["tag", "value"], |parser| parser.value(out))?;
    // A tag is the one name whose case counts.
    name.keyword(&[], &mut Vec::new())?;
    out.splice(start..start, format!("{{{}:", name.text).into_bytes());
    out.push(b'}');
    Ok(())
}

/// Reads a line, and writes its statement to `out`. After a fault, `out` holds a part of it.
pub(super) fn read(parser: &mut Parser<'_>, out: &mut Vec<u8>) -> Parsed<Line> {
    const SIMPLE: u32 = 1 << key_index("id") | 1 << key_index("type") | 1 << key_index("params");
    let (start, mut fields) = (out.len(), Fields::default());
    let span = parser.object(|parser, key| fields.read(parser, key, out))?;
    if parser.peek().is_some() {
        return parser.expected("the end of the line: each object has a line of its own");
    }
    let line = match if fields.seen == SIMPLE { "id" } else { fields.kind(&span)? } {
        "id" => {
            let is_simple = fields.seen & SIMPLE == SIMPLE;
            if fields.seen != SIMPLE {
                let has_record = fields.has("type") || fields.has("params");
                let has_parts = fields.has("complex") && !has_record && out[start..] != *b"()";
                if !has_parts && (!is_simple || fields.has("complex")) {
                    return fault(
                        span,
                        "an instance needs `type` and `params`, or else `complex` with a part",
                    );
                }
            }
            prepend(out, start, |out| {
                Value::Ref(fields.id.into()).spell(out);
                out.push(b'=');
                fields.word.iter().try_for_each(|name| name.keyword(&['!'], out))
            })?;
            match fields {
                Fields { owner: None, exports: None, .. } => Line::Instance,
                Fields { id, owner, exports, .. } => Line::Scoped(Scoped { id, owner, exports }),
            }
        }
        kind => other(kind, fields, span, start, out)?,
    };
    out.extend_from_slice(b";\n");
    Ok(line)
}

/// Finishes the statement, from `start` in `out`, of a line that is no instance.
fn other(
    kind: &str,
    fields: Fields<'_>,
    span: Span,
    start: usize,
    out: &mut Vec<u8>,
) -> Parsed<Line> {
    let needed = match kind {
        "format" => "version",
        "header" => "params",
        "anchor" => "value",
        "reference" => "resource",
        _ => kind,
    };
    let Some(word) = fields.word.as_ref().filter(|_| fields.has(needed)) else {
        return fault(span, format!("`{kind}` needs `{needed}` beside it"));
    };
    Ok(match (kind, &*word.text) {
        ("format", FORMAT) => Line::Format { fragment: fields.fragment },
        ("format", _) => return word.refuse(&format!("is not the format {FORMAT}")),
        ("header", name) if syntax::is_section_word(&name.to_ascii_uppercase()) => {
            return word.refuse("cannot be a header entity");
        }
        ("header", _) => {
            prepend(out, start, |out| word.keyword(&['!'], out)).map(|()| Line::Header)?
        }
        ("section", "DATA") => {
            prepend(out, start, |out| word.keyword(&[], out)).map(|()| Line::Data)?
        }
        ("section", "ANCHOR" | "REFERENCE") if fields.has("params") => {
            return word.refuse("takes no `params`");
        }
        ("section", "ANCHOR") => Line::Anchors,
        ("section", "REFERENCE") => Line::References,
        ("section", _) => return word.refuse("is not DATA, ANCHOR or REFERENCE"),
        ("anchor", _) => {
            prepend(out, start, |out| word.resource(out).map(|()| out.push(b'=')))?;
            out.extend_from_slice(&fields.tags);
            Line::Anchor
        }
        ("reference", _) => {
            if !matches!(Value::first(&out[start..]), Value::Ref(_) | Value::ValueRef(_)) {
                return fault(span, r#"`reference` must be such as {"ref":12} or {"value_ref":3}"#);
            }
            out.push(b'=');
            word.resource(out).map(|()| Line::Reference)?
        }
        (_, content) if content.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b';') => {
            out.extend_from_slice(format!("SIGNATURE;{content} ENDSEC").as_bytes());
            Line::Signature
        }
        _ => return word.refuse("is not Base64"),
    })
}
