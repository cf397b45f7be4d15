//! The classes into which a vector kernel sorts the bytes of Part 21 text, for reading and writing.

use crate::platform::vector::ClassTable;

/// Bytes that are treated alike. Classes that are often wanted together differ in their lowest
/// bit only.
#[derive(Clone, Copy)]
pub(crate) enum Class {
    /// The kernel gives this number to control characters.
    Control = 0,
    Space = 1,
    Mark = 2,
    Semicolon = 3,
    Digit = 4,
    Zero = 5,
    Point = 6,
    Sign = 7,
    Quote = 8,
    Hash = 9,
    Other = 10,
    /// The `<` that opens a resource.
    Resource = 11,
    /// From `?` up.
    Letter = 14,
    /// The kernel gives this number to the backslash, DEL and zero.
    Escape = 15,
}

pub(crate) const CLASSES: ClassTable = {
    let (mut table, mut index) = ([0; 32], 0);
    while index < table.len() {
        table[index] = match b' ' + index as u8 {
            b' ' => Class::Space,
            b'(' | b')' | b',' | b'=' => Class::Mark,
            b';' => Class::Semicolon,
            b'0' => Class::Zero,
            b'1'..=b'9' => Class::Digit,
            b'.' => Class::Point,
            b'+' | b'-' => Class::Sign,
            b'\'' => Class::Quote,
            b'#' => Class::Hash,
            b'<' => Class::Resource,
            b'?' => Class::Letter,
            _ => Class::Other,
        } as u8;
        index += 1;
    }
    table
};

impl Class {
    /// Its bytes, given the bits of every byte's class.
    #[inline(always)]
    pub(crate) fn among(self, bits: [u64; 4]) -> u64 {
        self.with_neighbour(bits) & if self as u8 & 1 == 0 { !bits[0] } else { bits[0] }
    }

    /// Its bytes, and those of the class that differs in the lowest bit.
    #[inline(always)]
    pub(crate) fn with_neighbour(self, [_, b, c, d]: [u64; 4]) -> u64 {
        let matching = |mask: u64, bit: u8| if self as u8 & bit == 0 { !mask } else { mask };
        matching(b, 2) & matching(c, 4) & matching(d, 8)
    }
}
