//! The token stream of an irregular statement: each evident slip is repaired and noted, and the
//! clean text is written as the grammar takes the tokens.

mod values;

use std::borrow::Cow;

use logos::{Lexer, Logos};

use super::statement::Statement;
use super::window::Window;
use crate::diagnostic::{Code, Finding, Span, quote};
use crate::syntax::token::section_word;
use crate::syntax::{IdUse, Level, ParseRules, Token, number, raw};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quoting {
    Standard,
    /// The second try: apostrophes need not be doubled, nor header values quoted.
    Loose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Complex,
    Record,
    Typed,
    List,
}

/// What the tokens so far were, for explaining a fault. Spans are in the window.
pub(super) struct TokenHistory {
    pub(super) first: (Token, Span),
    pub(super) previous: (Token, Span),
    pub(super) last: (Token, Span),
    pub(super) count: usize,
    pub(super) id: Option<u64>,
    pub(super) open: Vec<(Bracket, usize)>,
    /// A fault in the last token itself.
    pub(super) fault: Option<Finding>,
    /// Where the content of a comment starts that did not close.
    pub(super) open_comment: Option<usize>,
    /// Whether the window ended before the statement did.
    pub(super) ran_out: bool,
    /// Whether a semicolon was supplied.
    pub(super) guessed_end: bool,
    /// Where in the source the run of zero bytes starts that ended the window.
    pub(super) zeros: Option<usize>,
    /// How far the verdict looked.
    pub(super) reach: usize,
}

impl TokenHistory {
    pub(super) fn may_be_loose(&self) -> bool {
        let at_string = self.previous.0 == Token::String
            || matches!(self.last.0, Token::String | Token::OddString);
        self.open_comment.is_none() && (at_string || self.first.0 == Token::Keyword)
    }

    fn innermost(&self) -> Option<Bracket> {
        self.open.last().map(|(bracket, _)| *bracket)
    }

    fn expects_value(&self) -> bool {
        matches!(self.last.0, Token::Open | Token::Comma)
            && self.innermost().is_some_and(|bracket| bracket != Bracket::Complex)
    }
}

pub(super) struct TokenFilter<'a> {
    source: &'a [u8],
    places: &'a Window,
    window: &'a [u8],
    at: usize,
    rules: ParseRules,
    quoting: Quoting,
    out: &'a mut Statement,
    pub(super) history: TokenHistory,
}

impl Iterator for TokenFilter<'_> {
    type Item = Result<(usize, Token, usize), ()>;

    fn next(&mut self) -> Option<Self::Item> {
        if matches!(self.history.last.0, Token::Semicolon | Token::Scope) {
            return None;
        }
        let start = self.out.clean.len();
        let (token, span) = self.read()?;
        let repaired = self.repair(token, span.clone());
        let span = span.start..self.at;
        let token = *repaired.as_ref().unwrap_or(&token);
        if let Some(tokens) = &mut self.out.tokens {
            tokens.push((span.clone(), start..self.out.clean.len()));
        }
        let history = &mut self.history;
        if history.count == 0 {
            history.first = (token, span.clone());
        }
        history.count += 1;
        history.reach = history.reach.max(span.end);
        history.previous = std::mem::replace(&mut history.last, (token, span));
        history.fault = repaired.err().map(|fault| *fault);
        Some(if history.fault.is_none() {
            Ok((start, token, self.out.clean.len()))
        } else {
            Err(())
        })
    }
}

type Repaired = Result<Token, Box<Finding>>;

fn fault(code: Code, span: Span, message: impl Into<Cow<'static, str>>) -> Repaired {
    Err(Box::new(Finding::error(code, span, message)))
}

impl<'a> TokenFilter<'a> {
    pub(super) fn new(
        source: &'a [u8],
        places: &'a Window,
        rules: ParseRules,
        quoting: Quoting,
        out: &'a mut Statement,
    ) -> Self {
        out.clean.clear();
        out.uses.clear();
        out.value_uses.clear();
        out.findings.clear();
        out.tokens.iter_mut().for_each(Vec::clear);
        let none = || (Token::Stray, 0..0);
        let history = TokenHistory {
            first: none(),
            previous: none(),
            last: none(),
            count: 0,
            id: None,
            open: Vec::new(),
            fault: None,
            open_comment: None,
            ran_out: false,
            guessed_end: false,
            zeros: None,
            reach: 0,
        };
        TokenFilter { source, places, window: &places.bytes, at: 0, rules, quoting, out, history }
    }

    fn warn<M: Into<Cow<'static, str>>>(
        &mut self,
        code: Code,
        span: &Span,
        say: impl FnOnce() -> M,
    ) {
        if self.out.findings.iter().all(|finding| finding.code != code) {
            self.out.findings.push(Finding::warning(code, span.clone(), say()));
        }
    }

    /// The first token from `at` on that is no separator. A comment's start means that it has no end.
    fn peek(&mut self, mut at: usize) -> Option<(Token, Span)> {
        loop {
            let mut lexer: Lexer<'_, Token> = Token::lexer(&self.window[at..]);
            let Some(token) = lexer.next() else {
                self.history.reach = self.window.len();
                return None;
            };
            let span = at + lexer.span().start..at + lexer.span().end;
            self.history.reach = self.history.reach.max(span.end);
            at = match token.unwrap_or(Token::Stray) {
                Token::PrintDirective | Token::Zero => span.end,
                Token::CommentStart => match raw::comment_end(self.window, span.end) {
                    Some(end) => end,
                    None => {
                        self.history.open_comment = Some(span.end);
                        return Some((Token::CommentStart, span));
                    }
                },
                token => return Some((token, span)),
            };
        }
    }

    fn is_next(&mut self, at: usize, wanted: Token) -> bool {
        self.peek(at).is_some_and(|(token, _)| token == wanted)
    }

    /// The next token, with a trailing comma dropped and a lost semicolon supplied.
    fn read(&mut self) -> Option<(Token, Span)> {
        let mut next = self.peek(self.at);
        if let Some((Token::Comma, span)) = next.clone()
            && self.history.innermost() == Some(Bracket::List)
            && self.history.last.0.ends_value()
            && self.is_next(span.end, Token::Close)
        {
            self.warn(Code::TrailingComma, &span, || "a comma ends this list, and is ignored");
            next = self.peek(span.end);
        }
        if self.lacks_semicolon(next.clone()) {
            let (last, span) = self.history.last.clone();
            let report = if last == Token::End { Finding::warning } else { Finding::error };
            self.out.findings.push(report(Code::MissingSemicolon, span, "a `;` must follow this"));
            self.history.guessed_end = true;
            return Some((Token::Semicolon, self.at..self.at));
        }
        self.history.ran_out = next.is_none();
        let (token, span) = next?;
        self.at = span.end;
        Some((token, span))
    }

    /// Whether the statement is whole, and `next` is plainly the start of another.
    fn lacks_semicolon(&mut self, next: Option<(Token, Span)>) -> bool {
        use Token::*;
        let last = self.history.last.0;
        if !matches!(last, Close | Start | End | Header | Data | EndSection)
            || !self.history.open.is_empty()
        {
            return false;
        }
        match next {
            None => true,
            Some((Semicolon, _)) => false,
            Some(_) if last == End => true,
            Some((Id, span)) => self.is_next(span.end, Equals),
            Some((Keyword | LowerKeyword, span)) => {
                self.history.first.0 != Id || section_word(&self.window[span]).is_some()
            }
            Some((token, _)) => token == End,
        }
    }

    /// Writes a token's clean text, and gives the token that the grammar is to see.
    fn repair(&mut self, token: Token, span: Span) -> Repaired {
        let text = &self.window[span.clone()];
        if self.quoting == Quoting::Loose && self.bare_text(token, span.start) {
            return Ok(Token::String);
        }
        match token {
            Token::Keyword | Token::LowerKeyword => return Ok(self.keyword(span)),
            Token::String | Token::OddString => return self.string(token, span),
            Token::Real | Token::OddReal => return self.real(token, span),
            Token::NonFinite => return Ok(self.non_finite(span)),
            Token::OddBinary => return self.binary(span),
            Token::Resource | Token::OddResource if text.ends_with(b">") => {
                return Ok(self.resource(span));
            }
            Token::OddEnumeration if text.ends_with(b".") => {
                self.capitals(span);
                return Ok(Token::Enumeration);
            }
            Token::Constant | Token::Start | Token::End | Token::Scope => {
                if token == Token::Constant {
                    self.needs_class3("a constant", &span);
                }
                self.capitals(span);
                return Ok(token);
            }
            Token::Semicolon => {
                self.out.clean.push(b';');
                return Ok(token);
            }
            Token::CommentStart => {
                return fault(
                    Code::UnclosedComment,
                    span,
                    "the comment opened here is never closed",
                );
            }
            Token::Id | Token::ValueId => self.id(token, span)?,
            Token::Integer if number::integer(text).is_none() => {
                self.warn(
                    Code::NumberRange,
                    &span,
                    || "this integer does not fit 64 bits; its digits are kept",
                );
            }
            Token::Open => self.open(span)?,
            Token::Close => drop(self.history.open.pop()),
            _ => {}
        }
        self.out.clean.extend_from_slice(text);
        Ok(token)
    }

    fn open(&mut self, span: Span) -> Result<(), Box<Finding>> {
        let history = &mut self.history;
        let bracket = match (history.last.0, history.innermost()) {
            (Token::Keyword | Token::Data, None | Some(Bracket::Complex)) => Bracket::Record,
            (Token::Keyword, _) => Bracket::Typed,
            (_, None) if history.first.0 != Token::Resource => Bracket::Complex,
            _ => Bracket::List,
        };
        history.open.push((bracket, span.start));
        if history.open.len() > self.rules.nesting {
            let message = format!("brackets nest more than {} deep", self.rules.nesting);
            fault(Code::LimitExceeded, span, message)?;
        }
        Ok(())
    }

    fn id(&mut self, token: Token, span: Span) -> Result<(), Box<Finding>> {
        let Some(target) = number::unsigned(&self.window[span.start + 1..span.end]) else {
            return fault(Code::NumberRange, span, "this name does not fit 64 bits").map(drop);
        };
        let found = IdUse { target, at: span.start as u64 };
        if token == Token::ValueId {
            self.needs_class3("a value instance name", &span);
        }
        if self.history.count == 0 {
            self.history.id = Some(target);
            if target == 0 {
                self.warn(Code::IdZero, &span, || "an instance name must not be zero");
            }
        } else if token == Token::ValueId {
            self.out.value_uses.push(found);
        } else {
            self.out.uses.push(found);
        }
        Ok(())
    }

    fn needs_class3(&mut self, what: &str, span: &Span) {
        if let Some(message) = self.rules.level.forbids(what, Level::Class3) {
            self.warn(Code::LevelMismatch, span, || message);
        }
    }

    fn capitals(&mut self, span: Span) {
        let text = &self.window[span.clone()];
        if text.iter().any(u8::is_ascii_lowercase) {
            self.warn(Code::LowerCase, &span, || {
                format!("`{}` must be in capitals, and is read so", quote::text(text))
            });
        }
        self.out.clean.extend(text.iter().map(u8::to_ascii_uppercase));
    }

    fn keyword(&mut self, mut span: Span) -> Token {
        let text = &self.window[span.clone()];
        if self.history.last.0 == Token::OpenBrace {
            // A tag is the one name that keeps its case.
            self.out.clean.extend_from_slice(text);
            return Token::Keyword;
        }
        if self.history.expects_value()
            && ["nan", "inf", "infinity"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
            && !self.is_next(span.end, Token::Open)
        {
            return self.non_finite(span);
        }
        let token = section_word(text).filter(|_| self.history.count == 0);
        if token == Some(Token::EndScope) {
            span.end = span.start + "ENDSCOPE".len();
            self.at = span.end;
        }
        self.capitals(span);
        token.unwrap_or(Token::Keyword)
    }
}
