//! The syntax of DEXlib's instantiation paths, as far as calls need it.

use std::borrow::Cow;

use crate::diagnostic::{Code, Finding, Span, quote};
use crate::source::text::line_end;

pub(super) fn fault(span: &Span, message: String) -> Finding {
    Finding::error(Code::BadTemplateCall, span.clone(), message)
}

/// A name, a reference, or the content of a string.
pub(super) struct Word<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Span,
    pub(super) quoted: bool,
}

pub(super) struct Argument<'a> {
    pub(super) name: Word<'a>,
    /// One, or the members of a list.
    pub(super) values: Vec<Word<'a>>,
}

impl Argument<'_> {
    pub(super) fn text(&self) -> Result<&str, Finding> {
        match &self.values[..] {
            [only] if only.quoted => Ok(&only.text),
            _ => Err(fault(&self.name.span, format!("`{}` takes a 'string'", self.name.text))),
        }
    }
}

pub(super) enum Statement<'a> {
    /// `/template(name='value', ...)/`
    Call { name: Word<'a>, arguments: Vec<Argument<'a>> },
    /// `%^name = $template.output%`
    Binding { name: Word<'a>, value: Word<'a> },
}

pub(super) struct Parser<'a> {
    len: usize,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Parser { len: text.len(), rest: text.strip_prefix('\u{feff}').unwrap_or(text) }
    }

    /// The next statement, unless the text is at its end.
    pub(super) fn statement(&mut self) -> Result<Option<Statement<'a>>, Finding> {
        self.skip_blanks();
        if self.rest.is_empty() {
            return Ok(None);
        }
        if self.eat('%') {
            let name = self.word("a name such as ^state")?;
            if !name.text.starts_with('^') {
                return Err(fault(&name.span, "the name to bind must start with `^`".into()));
            }
            self.expect('=')?;
            let value = self.value()?;
            self.expect('%')?;
            return Ok(Some(Statement::Binding { name, value }));
        }
        let slashed = self.eat('/');
        let name = self.word("a call such as /representing_state_type(sd_class_name='Worn')/")?;
        self.expect('(')?;
        let arguments = if self.eat(')') { Vec::new() } else { self.list(Self::argument)? };
        if slashed {
            self.expect('/')?;
        }
        Ok(Some(Statement::Call { name, arguments }))
    }

    /// Members with commas between them, and the closing bracket.
    fn list<T>(&mut self, member: fn(&mut Self) -> Result<T, Finding>) -> Result<Vec<T>, Finding> {
        let mut members = vec![member(self)?];
        while !self.eat(')') {
            if !self.eat(',') {
                return Err(self.unexpected("`,` or `)`"));
            }
            members.push(member(self)?);
        }
        Ok(members)
    }

    fn argument(&mut self) -> Result<Argument<'a>, Finding> {
        let name = self.word("the name of a parameter")?;
        self.expect('=')?;
        let values = if self.eat('(') { self.list(Self::value)? } else { vec![self.value()?] };
        Ok(Argument { name, values })
    }

    fn value(&mut self) -> Result<Word<'a>, Finding> {
        if !self.eat('\'') {
            return self.word("a value");
        }
        let (start, mut len) = (self.at() - 1, 0);
        loop {
            let Some(quote) = self.rest[len..].find('\'') else {
                return Err(fault(&(start..start + 1), "this string is not closed".into()));
            };
            len += quote;
            if !self.rest[len..].starts_with("''") {
                break;
            }
            len += 2;
        }
        let text = self.rest[..len].replace("''", "'").into();
        self.rest = &self.rest[len + 1..];
        Ok(Word { text, span: start..self.at(), quoted: true })
    }

    fn word(&mut self, expected: &str) -> Result<Word<'a>, Finding> {
        self.skip_blanks();
        let ends = |c: char| !c.is_ascii_alphanumeric() && !"_.#@^$".contains(c);
        let (start, len) = (self.at(), self.rest.find(ends).unwrap_or(self.rest.len()));
        if len == 0 {
            return Err(self.unexpected(expected));
        }
        let (text, rest) = self.rest.split_at(len);
        self.rest = rest;
        Ok(Word { text: text.into(), span: start..start + len, quoted: false })
    }

    fn at(&self) -> usize {
        self.len - self.rest.len()
    }

    /// Skips white space, and comments from `--` to the end of the line.
    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with("--") {
            self.rest = self.rest[line_end(self.rest.as_bytes(), 0)..].trim_start();
        }
    }

    fn eat(&mut self, mark: char) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, mark: char) -> Result<(), Finding> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    fn unexpected(&self, expected: &str) -> Finding {
        let len = self.rest.chars().next().map_or(0, char::len_utf8);
        let found = match len {
            0 => "the end".to_owned(),
            _ => format!("`{}`", quote::text(&self.rest[..len])),
        };
        fault(&(self.at()..self.at() + len), format!("expected {expected}, found {found}"))
    }
}
