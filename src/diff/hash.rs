//! Hashes that are the same in every run.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;

pub(super) fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// A hash of two hashes, in which their order counts.
#[inline]
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let stirred = (a.rotate_left(23) ^ b).wrapping_add(a).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (stirred ^ (stirred >> 29)).wrapping_add(1).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(31)
}

/// A hash of some hashes in any order.
pub(super) fn total(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}
