//! The kernel for any processor: byte loops that compilers turn into their own vector code.

use std::num::Wrapping;

use super::{Block, ClassTable, Kernel};

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Gathers flags, each 0 or 1, into a mask.
#[inline(always)]
fn gather(flags: &Block) -> u64 {
    let mut mask = [0; 8];
    for (byte, eight) in mask.iter_mut().zip(flags.as_chunks::<8>().0) {
        // The product has each flag at its own bit of the top byte.
        *byte = (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    }
    u64::from_le_bytes(mask)
}

impl Kernel for Portable {
    type Bytes = Block;
    type Lanes = Wrapping<u64>;

    #[inline(always)]
    fn lanes(self, masks: &[u64]) -> Self::Lanes {
        Wrapping(masks[0])
    }

    #[inline(always)]
    fn load(self, block: &Block) -> Block {
        *block
    }

    #[inline(always)]
    fn equal(self, bytes: Block, byte: u8) -> u64 {
        self.between(bytes, byte, byte)
    }

    #[inline(always)]
    fn between(self, mut bytes: Block, low: u8, high: u8) -> u64 {
        for byte in &mut bytes {
            *byte = u8::from(byte.wrapping_sub(low) <= high - low);
        }
        gather(&bytes)
    }

    #[inline(always)]
    fn same(self, mut bytes: Block, others: Block) -> u64 {
        for (byte, other) in bytes.iter_mut().zip(others) {
            *byte = u8::from(*byte == other);
        }
        gather(&bytes)
    }

    #[inline(always)]
    fn classify(self, mut bytes: Block, table: &ClassTable, bits: [&mut u64; 4]) {
        for byte in &mut bytes {
            *byte = table.class_of(*byte);
        }
        for (bit, mask) in bits.into_iter().enumerate() {
            let mut flags = bytes;
            for flag in &mut flags {
                *flag = *flag >> bit & 1;
            }
            *mask = gather(&flags);
        }
    }

    #[inline(always)]
    fn compress(self, bytes: Block, mask: u64, out: &mut Block) {
        let mut len = 0;
        for (index, byte) in bytes.into_iter().enumerate() {
            out[len & 63] = byte;
            len += (mask >> index & 1) as usize;
        }
    }
}
