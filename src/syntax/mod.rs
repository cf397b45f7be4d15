//! Tokens, the generated parser, and the spelling of strings and numbers.
//!
//! A statement is first tried as it stands ([`plain`]). If that fails, it is tried with repairs
//! ([`repair`]), which gives a clean copy or the cause of the fault. Either way the grammar is the
//! judge, and later passes see only *clean text* ([`cursor`]).

pub(crate) mod byte_class;
pub(crate) mod cursor;
pub(crate) mod decimal;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod raw;
pub(crate) mod recover;
pub(crate) mod repair;
pub(crate) mod spell;
pub(crate) mod string;
mod token;

pub(crate) use raw::is_control;
use token::Token;

use crate::diagnostic::{Code, Finding, Limits, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::undocumented_unsafe_blocks, unused)]
    grammar,
    "/part21.rs"
);

/// What a statement is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Start,
    Header,
    HeaderEntity,
    Anchors,
    Anchor,
    References,
    Reference,
    Data,
    Instance {
        complex: bool,
    },
    ScopeStart,
    ScopeEnd {
        complex: bool,
    },
    EndSection,
    End,
}

/// The implementation level that a file declares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// None that the standard defines.
    #[default]
    Unknown,
    Edition1,
    Edition2,
    Class1,
    Class2,
    Class3,
}

impl Level {
    pub(crate) fn parse(text: &str) -> Level {
        match text {
            "2;1" | "2;2" => Level::Edition1,
            "3;1" | "3;2" => Level::Edition2,
            "4;1" => Level::Class1,
            "4;2" => Level::Class2,
            "4;3" => Level::Class3,
            _ => Level::Unknown,
        }
    }

    pub(crate) fn is_edition3(self) -> bool {
        self >= Level::Class1
    }

    /// Why this level does not allow `what`, if it is below `least`.
    pub(crate) fn forbids(self, what: &str, least: Level) -> Option<String> {
        let name = ["", "2;1", "3;1", "4;1", "4;2", "4;3"][least as usize];
        (self != Level::Unknown && self < least)
            .then(|| format!("{what} needs implementation level {name} or later"))
    }
}

/// What bears on the reading of a statement, besides its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ParseRules {
    pub(crate) level: Level,
    pub(crate) nesting: usize,
}

impl Default for ParseRules {
    fn default() -> Self {
        ParseRules { level: Level::Unknown, nesting: Limits::default().nesting }
    }
}

/// A use of an instance name, and where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct IdUse {
    pub(crate) target: u64,
    pub(crate) at: u64,
}

impl IdUse {
    /// Added to `at` for a use that stands in no instance.
    pub(crate) const IN_ANCHOR: u64 = 1 << 63;

    pub(crate) fn offset(self) -> usize {
        (self.at & !IdUse::IN_ANCHOR) as usize
    }
}

/// Whether the parts of a complex instance are in strictly ascending order.
pub(crate) fn in_order(text: &[u8], names: &[Span]) -> bool {
    names.windows(2).all(|pair| text[pair[0].clone()] < text[pair[1].clone()])
}

/// The warning for an instance, named at `name`, whose parts are not [in order](in_order).
pub(crate) fn out_of_order(name: Span) -> Finding {
    let message = "the parts of a complex instance must be in ascending order, each once";
    Finding::warning(Code::ComplexOrder, name, message)
}

/// Whether `name` is a keyword with no `!`: capitals, digits and underscores, not led by a digit.
pub(crate) fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_ascii_digit())
        && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}

/// Whether a statement that starts with this keyword opens or closes a section or scope.
pub(crate) fn is_section_word(keyword: &str) -> bool {
    token::section_word(keyword.as_bytes()).is_some()
}
