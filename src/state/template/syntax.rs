//! The syntax of DEXlib's instantiation paths, and of our own `TEMPLATE` and `UNIQUE` lines.

use std::borrow::Cow;

use crate::diagnostic::{Code, Finding, Span, quote};
use crate::source::text::line_end;

pub(super) fn fault(span: &Span, message: String) -> Finding {
    Finding::error(Code::BadTemplateCall, span.clone(), message)
}

/// A name, a number, a reference, or the content of a string.
pub(super) struct Word<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Span,
    pub(super) quoted: bool,
}

/// `name=value` or `name=(value, ...)` in a call. In a `TEMPLATE` line the value is a default, and
/// may be missing.
pub(super) struct Argument<'a> {
    pub(super) name: Word<'a>,
    pub(super) values: Vec<Word<'a>>,
}

pub(super) enum Statement<'a> {
    /// `/template(name='value', ...)/`
    Call { name: Word<'a>, arguments: Vec<Argument<'a>> },
    /// `%^name = $template.output%`
    Binding { name: Word<'a>, value: Word<'a> },
    /// `TEMPLATE name AS short_name (parameter, parameter = 'default')`
    Template { names: Vec<Word<'a>>, parameters: Vec<Argument<'a>> },
    /// `UNIQUE name (parameter, ...)`
    Unique { name: Word<'a>, keys: Vec<Word<'a>> },
    /// `Entity`
    Entity(Word<'a>),
    /// `Entity.attribute = value` or `Entity.attribute -> value`
    Assignment(Argument<'a>),
}

impl Statement<'_> {
    /// The place of its first name.
    pub(super) fn span(&self) -> &Span {
        match self {
            Statement::Template { names, .. } => &names[0].span,
            Statement::Call { name, .. }
            | Statement::Binding { name, .. }
            | Statement::Unique { name, .. }
            | Statement::Entity(name)
            | Statement::Assignment(Argument { name, .. }) => &name.span,
        }
    }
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
        if self.eat("%") {
            return self.binding().map(Some);
        }
        let slashed = self.eat("/");
        let name = self.word("a call such as /representing_state_type(sd_class_name='Worn')/")?;
        Ok(Some(if slashed || self.rest.trim_start().starts_with('(') {
            let arguments = self.brackets(Self::argument)?;
            if slashed {
                self.expect("/")?;
            }
            Statement::Call { name, arguments }
        } else if name.text == "TEMPLATE" {
            let mut names = vec![self.word("the name of the template")?];
            if self.eat("AS") {
                names.push(self.word("the short name of the template")?);
            }
            Statement::Template { names, parameters: self.brackets(Self::parameter)? }
        } else if name.text == "UNIQUE" {
            let name = self.word("the name of an instance")?;
            Statement::Unique { name, keys: self.brackets(|it| it.word("a parameter"))? }
        } else if self.eat("=") || self.eat("->") {
            Statement::Assignment(Argument { name, values: self.values()? })
        } else {
            Statement::Entity(name)
        }))
    }

    fn binding(&mut self) -> Result<Statement<'a>, Finding> {
        let name = self.word("a name such as ^state")?;
        if !name.text.starts_with('^') {
            return Err(fault(&name.span, "the name to bind must start with `^`".into()));
        }
        self.expect("=")?;
        let value = self.value()?;
        self.expect("%")?;
        Ok(Statement::Binding { name, value })
    }

    /// Any number of members in brackets.
    fn brackets<T>(
        &mut self,
        member: fn(&mut Self) -> Result<T, Finding>,
    ) -> Result<Vec<T>, Finding> {
        self.expect("(")?;
        if self.eat(")") { Ok(Vec::new()) } else { self.list(member) }
    }

    /// Members with commas between them, and the closing bracket.
    fn list<T>(&mut self, member: fn(&mut Self) -> Result<T, Finding>) -> Result<Vec<T>, Finding> {
        let mut members = vec![member(self)?];
        while !self.eat(")") {
            if !self.eat(",") {
                return Err(self.unexpected("`,` or `)`"));
            }
            members.push(member(self)?);
        }
        Ok(members)
    }

    fn argument(&mut self) -> Result<Argument<'a>, Finding> {
        let name = self.word("the name of a parameter")?;
        self.expect("=")?;
        Ok(Argument { name, values: self.values()? })
    }

    fn parameter(&mut self) -> Result<Argument<'a>, Finding> {
        let name = self.word("the name of a parameter")?;
        Ok(Argument { name, values: if self.eat("=") { vec![self.value()?] } else { Vec::new() } })
    }

    /// One value, or the members of a list.
    fn values(&mut self) -> Result<Vec<Word<'a>>, Finding> {
        if self.eat("(") { self.list(Self::value) } else { Ok(vec![self.value()?]) }
    }

    fn value(&mut self) -> Result<Word<'a>, Finding> {
        if !self.eat("'") {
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
        let sign = usize::from(matches!(self.rest.as_bytes(), [b'-', b'0'..=b'9', ..]));
        let len = self.rest[sign..].find(ends).map_or(self.rest.len(), |len| sign + len);
        let start = self.at();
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

    fn eat(&mut self, mark: &str) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, mark: &str) -> Result<(), Finding> {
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
