//! SplitMix64. It is written out so that a seed gives the same data whatever crates change.

use std::ops::Range;

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Random(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn number(&mut self, range: Range<usize>) -> usize {
        range.start + (self.next() % range.len() as u64) as usize
    }

    pub fn real(&mut self, range: Range<f64>) -> f64 {
        range.start + (self.next() >> 11) as f64 / (1u64 << 53) as f64 * (range.end - range.start)
    }

    /// A length as a designer would give it, in whole hundredths.
    pub fn length(&mut self, range: Range<f64>) -> f64 {
        (self.real(range) * 100.0).round() / 100.0
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.number(0..options.len())]
    }
}
