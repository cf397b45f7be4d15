//! From byte offsets to lines, columns and excerpts.

use std::fmt;
use std::ops::Range;

use super::{Span, quote};
use crate::platform::vector::count_lines;

/// How many bytes of a line an excerpt shows before the fault, of the fault, and after it.
const CONTEXT: usize = 48;

/// A place in a file, with a short excerpt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub(crate) offset: u64,
    line: u64,
    column: u64,
    excerpt: Box<str>,
    mark: Range<u16>,
}

impl Place {
    /// A place whose text is no longer at hand.
    pub(crate) fn bare(offset: u64, line: u64, column: u64) -> Self {
        Place { offset, line, column, excerpt: "".into(), mark: 0..0 }
    }

    pub(crate) fn start() -> Self {
        Place::bare(0, 1, 1)
    }

    /// The line, from 1. LF, CR LF and a lone CR each end one.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> u64 {
        self.column
    }

    /// The part of the line around this place, with control characters made visible.
    ///
    /// It is empty where a stream had already let go of the text.
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }

    /// The bytes of [`excerpt`](Self::excerpt) that are at fault.
    pub fn mark(&self) -> Range<usize> {
        self.mark.start.into()..self.mark.end.into()
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Walks forward through a text and keeps count of lines, so that many places cost one pass.
#[derive(Clone)]
pub(crate) struct Locator<'a> {
    text: &'a [u8],
    /// Where `text` starts in the file.
    base: u64,
    at: usize,
    line: u64,
    column: u64,
}

/// The line and column at even steps through a text, so that places can be asked for in any order.
#[derive(Clone, Debug)]
pub(crate) struct LineIndex(Vec<(u64, u64)>);

impl LineIndex {
    const STEP: usize = 1024;

    /// `locator` is at the start of the text.
    pub(crate) fn new(mut locator: Locator<'_>) -> LineIndex {
        let places = (0..=locator.text.len()).step_by(Self::STEP).map(|at| locator.seek(at));
        LineIndex(places.map(|place| (place.line, place.column)).collect())
    }

    /// Moves a locator from the start of the same text to shortly before `offset`.
    pub(crate) fn skip<'a>(&self, locator: Locator<'a>, offset: usize) -> Locator<'a> {
        let step = offset / Self::STEP;
        let (line, column) = self.0[step];
        Locator { at: locator.at.max(step * Self::STEP), line, column, ..locator }
    }
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn is_continuation(byte: &u8) -> bool {
    byte & 0xC0 == 0x80
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a [u8]) -> Self {
        Locator::resume(text, &Place::start())
    }

    /// For a text that starts at `start` in its file.
    pub(crate) fn resume(text: &'a [u8], start: &Place) -> Self {
        let at = if start.offset == 0 && text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        Locator { text, base: start.offset, at, line: start.line, column: start.column }
    }

    pub(crate) fn text(&self) -> &'a [u8] {
        self.text
    }

    /// The place of `offset`, with no excerpt. Offsets must not go back.
    pub(crate) fn seek(&mut self, offset: usize) -> Place {
        let passed = self.text.get(self.at..offset.min(self.text.len())).unwrap_or_default();
        let half = passed.ends_with(b"\r") && self.text.get(offset) == Some(&b'\n');
        self.seek_counted(offset, count_lines(passed) - u64::from(half))
    }

    /// As `seek`, for a caller who knows how many lines end on the way.
    pub(crate) fn seek_counted(&mut self, offset: usize, lines: u64) -> Place {
        let offset = offset.min(self.text.len());
        let mut rest = self.text.get(self.at..offset).unwrap_or_default();
        if let Some(last) = memchr::memrchr2(b'\n', b'\r', rest) {
            self.line += lines;
            self.column = 1;
            rest = &rest[last + 1..];
        }
        self.column += rest.iter().filter(|byte| !is_continuation(byte)).count() as u64;
        self.at = self.at.max(offset);
        Place::bare(self.base + offset as u64, self.line, self.column)
    }

    pub(crate) fn place(&mut self, span: Span) -> Place {
        let place = self.seek(span.start);
        let text = self.text;
        let start = self.at;
        let line_end = |from: usize, most: usize| {
            let mut end = (from + most).min(text.len());
            while end > from && text.get(end).is_some_and(is_continuation) {
                end -= 1;
            }
            text[from..end].iter().position(is_break).map_or(end, |found| from + found)
        };
        let mut from = start.saturating_sub(CONTEXT);
        from += text[from..start].iter().rposition(is_break).map_or(0, |found| found + 1);
        from += text[from..start].iter().take_while(|byte| is_continuation(byte)).count();
        let rest = text.get(span.end..).unwrap_or_default().iter().take(3);
        let whole = span.end + rest.take_while(|byte| is_continuation(byte)).count();
        let end = line_end(start, whole.saturating_sub(start).min(CONTEXT));
        let to = line_end(end, CONTEXT);

        let mut excerpt = String::new();
        if from > 0 && !is_break(&text[from - 1]) {
            excerpt.push_str("...");
        }
        let mut push = |range: Span| {
            let piece = String::from_utf8_lossy(&text[range]);
            excerpt.extend(piece.chars().filter(|&c| c != '\u{feff}').map(quote::visible));
            excerpt.len() as u16
        };
        let mark = push(from..start)..push(start..end);
        push(end..to);
        if text.get(to).is_some_and(|byte| !is_break(byte)) {
            excerpt.push_str("...");
        }
        Place { excerpt: excerpt.into(), mark, ..place }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once_and_columns_are_characters() {
        let text = "a\r\nb\rc\néé x\n";
        let at = text.find('x').unwrap();
        let place = Locator::new(text.as_bytes()).place(at..at + 1);
        assert_eq!((place.line(), place.column()), (4, 4));
        assert_eq!(&place.excerpt()[place.mark()], "x");
    }

    #[test]
    fn the_index_gives_the_places_that_one_walk_does() {
        // The period is odd, so that a step falls inside a CR LF and inside a character.
        let text = "\u{feff}".to_owned() + &"a\r\né\rbc\n".repeat(1200);
        let start = Locator::new(text.as_bytes());
        let (index, mut walk) = (LineIndex::new(start.clone()), start.clone());
        for (at, _) in text.char_indices().skip(1) {
            assert_eq!(index.skip(start.clone(), at).seek(at), walk.seek(at));
        }
    }

    #[test]
    fn an_excerpt_of_a_long_line_is_short_and_harmless() {
        let text = format!("{}\x1b[2J!{}", "é".repeat(9999), "b".repeat(9999));
        let at = text.find('!').unwrap();
        let place = Locator::new(text.as_bytes()).place(at..text.len());
        assert!(place.excerpt().len() < 200);
        assert!(place.excerpt().contains("éé␛[2J!bb"));
    }
}
