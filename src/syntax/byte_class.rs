//! The classes of the bytes of Part 21 text: for the vector kernels, and for finding where a word ends.

use std::ops::{BitAnd, Not};

use crate::platform::vector::ClassTable;

/// Bytes that are treated alike. Classes that are often wanted together differ in their lowest
/// bit only.
#[derive(Clone, Copy)]
pub(crate) enum Class {
    /// The kernel gives this number to control characters.
    Control = 0,
    Space = 1,
    Digit = 2,
    Zero = 3,
    Point = 4,
    Sign = 5,
    Quote = 6,
    Hash = 7,
    Open = 8,
    Close = 9,
    Comma = 10,
    Equals = 11,
    Semicolon = 12,
    /// `$` and `*`.
    Unset = 13,
    /// The rest, letters among them.
    Other = 14,
    /// The backslash, DEL, zero, and the `<` that opens a resource.
    Escape = 15,
}

pub(crate) const CLASSES: ClassTable = {
    let (mut table, mut index) = ([0; 32], 0);
    while index < table.len() {
        table[index] = match b' ' + index as u8 {
            b' ' => Class::Space,
            b'(' => Class::Open,
            b')' => Class::Close,
            b',' => Class::Comma,
            b'=' => Class::Equals,
            b';' => Class::Semicolon,
            b'0' => Class::Zero,
            b'1'..=b'9' => Class::Digit,
            b'.' => Class::Point,
            b'+' | b'-' => Class::Sign,
            b'\'' => Class::Quote,
            b'#' => Class::Hash,
            b'<' => Class::Escape,
            b'$' | b'*' => Class::Unset,
            _ => Class::Other,
        } as u8;
        index += 1;
    }
    ClassTable::new(table).with_escape(b'\\').with_escape(0x7F)
};

impl Class {
    /// Its bytes, given the bits of every byte's class.
    #[inline(always)]
    pub(crate) fn among<M: Mask>(self, bits: [M; 4]) -> M {
        self.with_neighbour(bits) & self.matching(bits, 0)
    }

    /// Its bytes, and those of the class that differs in the lowest bit.
    #[inline(always)]
    pub(crate) fn with_neighbour<M: Mask>(self, bits: [M; 4]) -> M {
        self.matching(bits, 1) & self.matching(bits, 2) & self.matching(bits, 3)
    }

    /// The bytes whose class has one bit as this one has it.
    #[inline(always)]
    fn matching<M: Mask>(self, bits: [M; 4], bit: usize) -> M {
        if self as u8 >> bit & 1 == 0 { !bits[bit] } else { bits[bit] }
    }
}

/// The mask of one block or of several.
pub(crate) trait Mask: Copy + BitAnd<Output = Self> + Not<Output = Self> {}

impl<M: Copy + BitAnd<Output = M> + Not<Output = M>> Mask for M {}

/// Whether a byte can be part of a keyword, number, enumeration, binary or name.
#[inline(always)]
pub(crate) fn is_in_word(byte: u8) -> bool {
    static IN_WORD: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = b'!';
        while byte < 0x7F {
            table[byte as usize] =
                !matches!(byte, b'(' | b')' | b',' | b';' | b'=' | b'{' | b'}' | b'/' | b':');
            byte += 1;
        }
        table
    };
    IN_WORD[usize::from(byte)]
}

/// The word that `text` starts with. It is empty at punctuation.
#[inline]
pub(crate) fn first_word(text: &[u8]) -> &[u8] {
    &text[..text.iter().position(|&byte| !is_in_word(byte)).unwrap_or(text.len())]
}
