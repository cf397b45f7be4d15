//! Parsing an instance that conforms as it stands.

use logos::{Lexer, Logos};

use super::grammar::StatementParser;
use super::{IdUse, Kind, Token, in_order, number};
use crate::diagnostic::Span;

/// An instance that needs no repair and gives no warning.
pub(crate) struct Plain {
    pub(crate) id: u64,
    pub(crate) complex: bool,
    /// The length up to and with the semicolon.
    pub(crate) len: usize,
}

/// Given where a comment opens in the record, gives where it ends, or `None` to refuse the record.
pub(crate) type SkipComment<'a> = &'a mut dyn FnMut(usize) -> Option<usize>;

/// The tokens up to a semicolon, cut short at any that calls for a closer look.
struct Tokens<'a, F> {
    lexer: Lexer<'a, Token>,
    /// How many more brackets may open.
    room: usize,
    ended: bool,
    on_id: F,
    skip_comment: SkipComment<'a>,
}

impl<F: FnMut(u64, usize)> Iterator for Tokens<'_, F> {
    type Item = Result<(usize, Token, usize), ()>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let token = loop {
            match self.lexer.next()? {
                Ok(Token::CommentStart) => match (self.skip_comment)(self.lexer.span().start) {
                    Some(end) => self.lexer.bump(end - self.lexer.span().end),
                    None => return Some(Err(())),
                },
                Ok(token) => break token,
                Err(()) => return Some(Err(())),
            }
        };
        let span = self.lexer.span();
        let plain = match token {
            Token::Open => self.room.checked_sub(1).map(|room| self.room = room).is_some(),
            Token::Close => {
                self.room += 1;
                true
            }
            Token::Semicolon => {
                self.ended = true;
                true
            }
            Token::Id => number::unsigned(&self.lexer.slice()[1..])
                .map(|id| (self.on_id)(id, span.start))
                .is_some(),
            Token::Integer => span.len() < 19,
            Token::Real => number::surely_fits_f64(self.lexer.slice()),
            Token::ValueId | Token::Constant | Token::Resource => false,
            _ => true,
        };
        Some(if plain { Ok((span.start, token, span.end)) } else { Err(()) })
    }
}

/// Parses the instance that starts at `start`, unless it is irregular in any way.
///
/// Sets `names` to the spans of its keywords from `start`, and adds its references to `uses`.
pub(crate) fn instance(
    text: &[u8],
    start: usize,
    nesting: usize,
    names: &mut Vec<Span>,
    uses: &mut Vec<IdUse>,
    skip_comment: SkipComment<'_>,
) -> Option<Plain> {
    let text = &text[start..];
    let (mut id, known) = (0, uses.len());
    let on_id = |target, at| match at {
        0 => id = target,
        _ => uses.push(IdUse { target, at: (start + at) as u64 }),
    };
    let mut tokens =
        Tokens { lexer: Token::lexer(text), room: nesting, ended: false, on_id, skip_comment };
    names.clear();
    let parsed = StatementParser::new().parse(names, &mut tokens);
    let len = tokens.lexer.span().end;
    match parsed {
        Ok(Kind::Instance { complex }) if id != 0 && in_order(text, names) => {
            Some(Plain { id, complex, len })
        }
        _ => {
            uses.truncate(known);
            None
        }
    }
}
