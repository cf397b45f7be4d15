//! Sparing the grammar the shapes that differ only in their names and simple values.
//!
//! A file of 500 kB has a few hundred shapes, and parsing them all took a quarter of its time. But
//! they have only a few dozen *outlines*. In the outline of `#1=POINT('',(1.,1.,1.));` each name is
//! one letter, each simple value is `$`, and a run of values is cut to two: `#1=A($,($,$));`. The
//! grammar judges each outline once.

use foldhash::HashMap;

use crate::diagnostic::Span;
use crate::syntax::{IdUse, in_order, plain};

/// With this many outlines, the list starts afresh.
const MOST_OUTLINES: usize = 4096;

/// What the grammar said of an outline that conforms.
#[derive(Clone, Copy)]
struct Accepted {
    complex: bool,
    /// A bit for each letter that names a record, and not the type of a value.
    records: u32,
}

#[derive(Default)]
pub(super) struct Judge {
    verdicts: HashMap<Box<[u8]>, Option<Accepted>>,
    outline: Vec<u8>,
    /// Where the keyword is that each letter stands for.
    keywords: Vec<Span>,
    /// The keywords of the last shape's records.
    pub(super) names: Vec<Span>,
    uses: Vec<IdUse>,
}

impl Judge {
    /// Says whether a shape is of a complex instance, unless it does not conform.
    pub(super) fn parse(&mut self, shape: &[u8], nesting: usize) -> Option<bool> {
        self.uses.clear();
        if self.draw_outline(shape).is_none() {
            return Some(
                plain::instance(shape, 0, nesting, &mut self.names, &mut self.uses, &mut |_| None)?
                    .complex,
            );
        }
        let verdict = match self.verdicts.get(&self.outline[..]) {
            Some(&verdict) => verdict,
            None => self.judge_outline(nesting),
        };
        let Accepted { complex, records } = verdict?;
        let keywords = self.keywords.iter().enumerate();
        self.names.clear();
        self.names.extend(
            keywords.filter(|(index, _)| records >> index & 1 == 1).map(|(_, span)| span.clone()),
        );
        in_order(shape, &self.names).then_some(complex)
    }

    fn judge_outline(&mut self, nesting: usize) -> Option<Accepted> {
        let outline = &self.outline[..];
        let verdict =
            plain::instance(outline, 0, nesting, &mut self.names, &mut self.uses, &mut |_| None)
                .map(|parsed| {
                    let records =
                        self.names.iter().map(|name| 1 << (outline[name.start] - b'A')).sum();
                    Accepted { complex: parsed.complex, records }
                });
        if self.verdicts.len() >= MOST_OUTLINES || self.verdicts.is_empty() {
            self.verdicts.clear();
            self.verdicts.reserve(56);
        }
        self.verdicts.insert(outline.into(), verdict);
        verdict
    }

    /// Fails at any token but the usual ones.
    fn draw_outline(&mut self, shape: &[u8]) -> Option<()> {
        let Judge { outline, keywords, .. } = self;
        let mut rest = shape.strip_prefix(b"#1")?.trim_ascii_start().strip_prefix(b"=")?;
        outline.clear();
        outline.extend_from_slice(b"#1=");
        keywords.clear();
        while let [first, after @ ..] = rest {
            rest = match first {
                b'(' | b')' | b',' | b';' => {
                    outline.push(*first);
                    after
                }
                b' ' | b'\n' | b'\r' => after,
                b'A'..=b'Z' => {
                    let (start, after) = (shape.len() - rest.len(), after_name(after));
                    // Without its bracket, a name could merge with the next letter.
                    let is_keyword =
                        keywords.len() < 26 && after.trim_ascii_start().starts_with(b"(");
                    outline.push(is_keyword.then(|| b'A' + keywords.len() as u8)?);
                    keywords.push(start..shape.len() - after.len());
                    after
                }
                _ => {
                    // Two values stay, since a typed parameter takes only one.
                    match outline.ends_with(b"$,$,") {
                        true => _ = outline.pop(),
                        false => outline.push(b'$'),
                    }
                    after_simple_value(rest)?
                }
            };
        }
        Some(())
    }
}

fn after_name(text: &[u8]) -> &[u8] {
    static IN_NAME: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < table.len() {
            table[byte] = matches!(byte as u8, b'A'..=b'Z' | b'0'..=b'9' | b'_');
            byte += 1;
        }
        table
    };
    &text[text.iter().take_while(|&&byte| IN_NAME[usize::from(byte)]).count()..]
}

/// What follows the value that a shape starts with, if it is one of the usual few.
fn after_simple_value(shape: &[u8]) -> Option<&[u8]> {
    match shape {
        [b'1', b'.', b'E', b'+' | b'-', b'1', rest @ ..]
        | [b'1', b'.', b'E', b'0'..=b'9', rest @ ..]
        | [b'#', b'1', rest @ ..]
        | [b'1', b'.', rest @ ..]
        | [b'\'', b'\'', rest @ ..]
        | [b'1' | b'$' | b'*', rest @ ..] => Some(rest),
        [b'.', b'A'..=b'Z', rest @ ..] => after_name(rest).strip_prefix(b"."),
        _ => None,
    }
    // Anything else might be more of the same token.
    .filter(|rest| matches!(rest, [b',' | b')' | b' ' | b'\n' | b'\r', ..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_shape_gets_the_verdict_of_the_grammar() {
        let tokens = ["(", ")", ",", "B(", "A", "1.E-1", "#1", ".T.", "'' ", "$,$,"];
        let (mut judge, mut names, mut accepted) = (Judge::default(), Vec::new(), 0);
        for (head, tail) in [("#1=A(", ");"), ("#1 =(A(", "));")] {
            for (len, number) in
                (0..5).flat_map(|len| (0..10usize.pow(len)).map(move |it| (len, it)))
            {
                let middle: String =
                    (0..len).map(|place| tokens[number / 10usize.pow(place) % 10]).collect();
                let shape = format!("{head}{middle}{tail}");
                let parsed = plain::instance(
                    shape.as_bytes(),
                    0,
                    3,
                    &mut names,
                    &mut Vec::new(),
                    &mut |_| None,
                );
                let expected = parsed.map(|parsed| (parsed.complex, &names));
                let verdict = judge.parse(shape.as_bytes(), 3);
                assert_eq!(verdict.map(|complex| (complex, &judge.names)), expected, "{shape}");
                accepted += usize::from(verdict.is_some());
            }
        }
        assert!(accepted > 200, "{accepted}");
    }
}
