//! The ids of generated instances. Real exporters differ in this, and so does the speed of readers.

use std::io::Write;

use part21::{Id, Record, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Ids {
    /// 1, 2, 3
    Ascending,
    /// Dense, but in no order
    Shuffled,
    /// Ascending, about a thousand apart
    Sparse,
}

/// A [`part21::Writer`] that numbers its instances in one of those ways.
pub struct Writer<'a> {
    pub inner: part21::Writer<&'a mut dyn Write>,
    ids: Ids,
    count: u64,
    /// How many of a number's low bits are shuffled: about as many as the file will use.
    bits: u32,
}

impl<'a> Writer<'a> {
    pub fn new(inner: part21::Writer<&'a mut dyn Write>, ids: Ids, size: u64) -> Self {
        Writer { inner, ids, count: 0, bits: (size / 32).max(256).ilog2() }
    }

    pub fn add(&mut self, record: Record) -> Result<Id> {
        let mask = (1 << self.bits) - 1;
        // Both an odd factor and folding the high half down map the low bits one to one.
        let mix = |number: u64| {
            let product = number.wrapping_mul(0x9E37_79B9_7F4A_7C15) & mask;
            product ^ product >> (self.bits / 2)
        };
        let id = 1 + match self.ids {
            Ids::Ascending => self.count,
            Ids::Shuffled => self.count & !mask | mix(mix(self.count)),
            Ids::Sparse => self.count * 1000 + mix(self.count) % 1000,
        };
        self.count += 1;
        self.inner.insert(id, record).map(|()| Id(id))
    }

    pub fn position(&self) -> u64 {
        self.inner.position()
    }
}
