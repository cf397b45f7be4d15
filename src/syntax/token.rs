//! The tokens of ISO 10303-21, and the near misses that exporters write.

use logos::{Lexer, Logos};

use super::string;

/// The kind of a token. Its text stays in the source.
///
/// Line breaks are skipped like spaces here, although they may fall inside a token. The halves of
/// a split token never fit the grammar, so such a record goes to [`repair`](super::repair).
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip br"[\x01-\x20\x7F]+")]
pub(crate) enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("=")]
    Equals,
    #[token("$")]
    Unset,
    #[token("*")]
    Derived,
    #[token("/")]
    Slash,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(":")]
    Colon,
    #[regex("!?[A-Z_][A-Z0-9_]*", priority = 9)]
    Keyword,
    #[regex("[+-]?[0-9]+")]
    Integer,
    #[regex(r"[+-]?[0-9]+\.[0-9]*(E[+-]?[0-9]+)?", priority = 20)]
    Real,
    /// A conforming string. At any other, the token is `OddString`.
    #[token("'", string_token)]
    String,
    #[regex(r#""(0|[0-3][0-9A-F]+)""#, priority = 20)]
    Binary,
    #[regex(r"\.[A-Z_][A-Z0-9_]*\.", priority = 20)]
    Enumeration,
    #[regex("#[0-9]+")]
    Id,
    #[regex("@[0-9]+")]
    ValueId,
    #[regex("[#@][A-Za-z_][A-Za-z0-9_]*")]
    Constant,
    #[regex("<[!-;=?-~]*>", priority = 20)]
    Resource,
    #[regex("(?i-u)ISO-10303-21")]
    Start,
    #[regex("(?i-u)END-ISO-10303-21")]
    End,
    #[regex("(?i-u)&SCOPE")]
    Scope,

    // These are keywords, except at the start of a statement.
    Header,
    Anchor,
    Reference,
    Data,
    EndSection,
    EndScope,

    // These separate tokens.
    #[token("/*")]
    CommentStart,
    #[regex(r"\\[NF]\\")]
    PrintDirective,
    /// Not skipped with the blanks, so that a run of zero bytes never passes unseen.
    #[token(b"\0")]
    Zero,

    // The grammar knows none of these: each is repaired or explained.
    #[regex("!?[A-Za-z_][A-Za-z0-9_]*", priority = 8)]
    LowerKeyword,
    #[regex(r"\.[A-Za-z_][A-Za-z0-9_]*\.?", priority = 8)]
    OddEnumeration,
    #[regex(r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+)[EeDd][+-]?[0-9]+(\.0*)?", priority = 8)]
    #[regex(r"[+-]?\.[0-9]+")]
    OddReal,
    #[regex(r"(?i-u)[+-]?1\.#(INF|IND|QNAN|SNAN)0*(E[+-]?0+)?")]
    #[regex(r"(?i-u)[+-]?(nan|inf|infinity)\.0*(E[+-]?0+)?")]
    #[regex(r"(?i-u)[+-](nan|inf|infinity)")]
    #[regex(r"(?i-u)[+-]?nan\((ind|snan)\)(\.0*)?")]
    NonFinite,
    /// The opening apostrophe alone.
    OddString,
    #[regex(r#""[0-9A-Za-z\\]*"?"#, priority = 1)]
    OddBinary,
    #[regex(br"<[^<>']*>?", priority = 1)]
    OddResource,
    /// A character that starts no token.
    Stray,
}

fn string_token(lexer: &mut Lexer<'_, Token>) -> Token {
    match string::plain_len(lexer.remainder()) {
        Some(len) => {
            lexer.bump(len);
            Token::String
        }
        None => Token::OddString,
    }
}

impl Token {
    /// Whether a parameter may end with this token.
    pub(crate) fn ends_value(self) -> bool {
        use Token::*;
        matches!(
            self,
            Close
                | Unset
                | Derived
                | Integer
                | Real
                | String
                | Binary
                | Enumeration
                | Id
                | ValueId
                | Constant
                | Resource
        )
    }
}

/// The token that a keyword is at the start of a statement.
pub(super) fn section_word(keyword: &[u8]) -> Option<Token> {
    // A dropped line break joins `ENDSCOPE` to the keyword after it.
    if keyword.get(..8).is_some_and(|start| start.eq_ignore_ascii_case(b"ENDSCOPE")) {
        return Some(Token::EndScope);
    }
    let words = [
        ("HEADER", Token::Header),
        ("ANCHOR", Token::Anchor),
        ("REFERENCE", Token::Reference),
        ("DATA", Token::Data),
        ("ENDSEC", Token::EndSection),
    ];
    let found = words.into_iter().find(|(word, _)| keyword.eq_ignore_ascii_case(word.as_bytes()));
    found.map(|(_, token)| token)
}
