//! The tokens of EXPRESS. The lexer is given text in capitals, as the language ignores case.

use logos::{FilterResult, Lexer, Logos};

use crate::diagnostic::Span;

/// A name, or another stretch of the text of the schemas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Name {
    pub(crate) fn span(self) -> Span {
        self.start..self.end
    }
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, Default, PartialEq, thiserror::Error)]
pub(crate) enum Flaw {
    #[default]
    #[error("this character starts no token of EXPRESS")]
    Stray,
    #[error("this remark is not closed; remarks nest")]
    UnclosedRemark,
    #[error("this string is not closed")]
    UnclosedString,
    #[error("a string in double quotes must be eight hex digits for each character")]
    BadEncodedString,
}

macro_rules! tokens {
    ($($variant:ident = $text:tt,)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
        #[logos(utf8 = false, error = Flaw)]
        #[logos(skip r"[ \t\r\n\x0B\x0C\x1A]+")]
        pub(crate) enum Token {
            #[regex("[A-Z][A-Z0-9_]*")]
            Name,
            #[regex("[0-9]+")]
            IntegerLiteral,
            #[regex(r"[0-9]+\.[0-9]*(E[+-]?[0-9]+)?")]
            RealLiteral,
            #[regex("%[01]+")]
            BinaryLiteral,
            #[token("'", string)]
            StringLiteral,
            #[token("\"", encoded_string)]
            EncodedLiteral,
            /// Always skipped.
            #[token("(*", embedded_remark)]
            #[token("--", tail_remark)]
            Remark,
            $(#[token($text)] $variant,)*
        }
    };
}

tokens! {
    Abstract = "ABSTRACT", Aggregate = "AGGREGATE", Alias = "ALIAS", And = "AND", Andor = "ANDOR",
    Array = "ARRAY", As = "AS", Bag = "BAG", BasedOn = "BASED_ON", Begin = "BEGIN",
    Binary = "BINARY", Boolean = "BOOLEAN", By = "BY", Case = "CASE", Constant = "CONSTANT",
    Derive = "DERIVE", Div = "DIV", Else = "ELSE", End = "END", EndAlias = "END_ALIAS",
    EndCase = "END_CASE", EndConstant = "END_CONSTANT", EndEntity = "END_ENTITY",
    EndFunction = "END_FUNCTION", EndIf = "END_IF", EndLocal = "END_LOCAL",
    EndProcedure = "END_PROCEDURE", EndRepeat = "END_REPEAT", EndRule = "END_RULE",
    EndSchema = "END_SCHEMA", EndSubtypeConstraint = "END_SUBTYPE_CONSTRAINT", EndType = "END_TYPE",
    Entity = "ENTITY", Enumeration = "ENUMERATION", Escape = "ESCAPE", Extensible = "EXTENSIBLE",
    False = "FALSE", Fixed = "FIXED", For = "FOR", From = "FROM", Function = "FUNCTION",
    Generic = "GENERIC", GenericEntity = "GENERIC_ENTITY", If = "IF", In = "IN",
    Integer = "INTEGER", Inverse = "INVERSE", Like = "LIKE", List = "LIST", Local = "LOCAL",
    Logical = "LOGICAL", Mod = "MOD", Not = "NOT", Number = "NUMBER", Of = "OF", Oneof = "ONEOF",
    Optional = "OPTIONAL", Or = "OR", Otherwise = "OTHERWISE", Procedure = "PROCEDURE",
    Query = "QUERY", Real = "REAL", Reference = "REFERENCE", Renamed = "RENAMED", Repeat = "REPEAT",
    Return = "RETURN", Rule = "RULE", Schema = "SCHEMA", Select = "SELECT", Itself = "SELF",
    Set = "SET", Skip = "SKIP", String = "STRING", Subtype = "SUBTYPE",
    SubtypeConstraint = "SUBTYPE_CONSTRAINT", Supertype = "SUPERTYPE", Then = "THEN", To = "TO",
    TotalOver = "TOTAL_OVER", True = "TRUE", Type = "TYPE", Unique = "UNIQUE", Unknown = "UNKNOWN",
    Until = "UNTIL", Use = "USE", Var = "VAR", Where = "WHERE", While = "WHILE", With = "WITH",
    Xor = "XOR", Open = "(", Close = ")", OpenSquare = "[", CloseSquare = "]", OpenCurly = "{",
    CloseCurly = "}", Comma = ",", Semicolon = ";", Colon = ":", Point = ".", Backslash = "\\",
    Question = "?", Assign = ":=", Equal = "=", NotEqual = "<>", Less = "<", LessOrEqual = "<=",
    Greater = ">", GreaterOrEqual = ">=", Same = ":=:", NotSame = ":<>:", Plus = "+", Minus = "-",
    Star = "*", Slash = "/", Power = "**", Bar = "|", Bars = "||", Draw = "<*",
}

impl Token {
    /// Whether this keyword is an ordinary name in the first edition.
    pub(crate) fn is_of_edition2(self) -> bool {
        use Token::*;
        matches!(
            self,
            BasedOn
                | EndSubtypeConstraint
                | Extensible
                | GenericEntity
                | Renamed
                | SubtypeConstraint
                | TotalOver
                | With
        )
    }
}

fn string(lexer: &mut Lexer<'_, Token>) -> Result<(), Flaw> {
    let rest = lexer.remainder();
    let mut quotes = memchr::memchr_iter(b'\'', rest);
    while let Some(quote) = quotes.next() {
        if rest.get(quote + 1) != Some(&b'\'') {
            lexer.bump(quote + 1);
            return Ok(());
        }
        quotes.next();
    }
    Err(Flaw::UnclosedString)
}

fn encoded_string(lexer: &mut Lexer<'_, Token>) -> Result<(), Flaw> {
    let rest = lexer.remainder();
    let digits = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    if !digits.is_multiple_of(8) || rest.get(digits) != Some(&b'"') {
        return Err(Flaw::BadEncodedString);
    }
    lexer.bump(digits + 1);
    Ok(())
}

/// These nest.
fn embedded_remark(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), Flaw> {
    let rest = lexer.remainder();
    let (mut depth, mut taken) = (1, 0);
    for star in memchr::memchr_iter(b'*', rest) {
        if star > taken && rest[star - 1] == b'(' {
            (depth, taken) = (depth + 1, star + 1);
        } else if rest.get(star + 1) == Some(&b')') {
            (depth, taken) = (depth - 1, star + 2);
            if depth == 0 {
                lexer.bump(taken);
                return FilterResult::Skip;
            }
        }
    }
    FilterResult::Error(Flaw::UnclosedRemark)
}

fn tail_remark(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), Flaw> {
    let rest = lexer.remainder();
    lexer.bump(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
    FilterResult::Skip
}
