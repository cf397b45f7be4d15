//! The masks of a few blocks in a row, worked on as if they were one long number.

use std::num::Wrapping;
use std::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl, Shr, Sub};

use super::{WIDTH, parity};

/// The most masks that any kernel holds in one vector.
pub(crate) const MOST_LANES: usize = 8;

/// A vector with a mask in each lane. An operator works on each lane by itself.
///
/// Only a kernel makes one, so a value proves that the processor has its instructions.
pub(crate) trait Lanes:
    Copy
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Shl<usize, Output = Self>
    + Shr<usize, Output = Self>
{
    const COUNT: usize;

    /// `mask` in every lane.
    fn splat(self, mask: u64) -> Self;

    /// Puts the masks at the start of `out`.
    fn store(self, out: &mut [u64]);

    fn is_empty(self) -> bool;

    /// For each lane, the mask of the block before. The first lane takes the last of `earlier`.
    fn previous(self, earlier: Self) -> Self;

    /// The top bit of each lane.
    fn top_bits(self) -> u32;

    /// All ones in the lanes of `bits`, and zeros in the others.
    fn spread(self, bits: u32) -> Self;

    /// The last byte of each block in which every byte is marked.
    #[inline(always)]
    fn full_blocks(self) -> Self {
        self & !(self + self.splat(1)) & self.splat(1 << 63)
    }

    /// The place of the first marked byte.
    #[inline(always)]
    fn first(self) -> Option<usize> {
        if self.is_empty() {
            return None;
        }
        let mut masks = [0; MOST_LANES];
        self.store(&mut masks);
        let lane = masks.iter().position(|&mask| mask != 0)?;
        Some(lane * WIDTH + masks[lane].trailing_zeros() as usize)
    }
}

/// One lane, for processors whose vectors are too short to pay.
impl Lanes for Wrapping<u64> {
    const COUNT: usize = 1;

    #[inline(always)]
    fn splat(self, mask: u64) -> Self {
        Wrapping(mask)
    }

    #[inline(always)]
    fn store(self, out: &mut [u64]) {
        out[0] = self.0;
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    fn previous(self, earlier: Self) -> Self {
        earlier
    }

    #[inline(always)]
    fn top_bits(self) -> u32 {
        (self.0 >> 63) as u32
    }

    #[inline(always)]
    fn spread(self, bits: u32) -> Self {
        -Wrapping(u64::from(bits & 1))
    }
}

/// Gives a type that wraps a vector the operators of [`Lanes`], from the instructions for them.
#[cfg(target_arch = "x86_64")]
macro_rules! operators {
    ($lanes:ident, $($operator:ident $method:ident $other:ty => |$a:ident, $b:ident| $work:expr,)*) => {
        $(impl std::ops::$operator<$other> for $lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $other) -> Self {
                let $a = self.0;
                // SAFETY: `self` proves the features.
                $lanes(unsafe { $work })
            }
        })*

        impl std::ops::Not for $lanes {
            type Output = Self;

            #[inline(always)]
            fn not(self) -> Self {
                self ^ self.splat(u64::MAX)
            }
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use operators;

/// The bytes of a class that follow some leading bytes without a break.
pub(crate) struct Run<L> {
    pub(crate) body: L,
    /// The first byte after each leading one that is not of the class.
    pub(crate) end: L,
}

impl<L: Lanes> Run<L> {
    /// Adding one at the start of a run clears all of it, and sets the bit after it.
    #[inline(always)]
    fn from_sum(sum: L, class: L) -> Self {
        Run { body: class & !sum, end: sum & !class }
    }
}

/// What a step that looks back by at most one block remembers of the blocks before.
#[derive(Clone, Copy)]
pub(crate) struct Edge<L>(L);

impl<L: Lanes> Edge<L> {
    /// As if `earlier` had been marked, or had been leading bytes.
    #[inline(always)]
    pub(crate) fn new(earlier: L) -> Self {
        Edge(earlier)
    }

    #[inline(always)]
    fn previous(&mut self, masks: L) -> L {
        masks.previous(std::mem::replace(&mut self.0, masks))
    }

    /// The bytes that come `distance` after a marked one.
    #[inline(always)]
    pub(crate) fn after(&mut self, marked: L, distance: usize) -> L {
        marked << distance | self.previous(marked) >> (WIDTH - distance)
    }

    /// The runs after `leads`. A lead may be of the class only if the byte before it is not. A run
    /// that fills a block is lost after it.
    #[inline(always)]
    pub(crate) fn run(&mut self, leads: L, class: L) -> Run<L> {
        let sum = class + (leads << 1);
        Run::from_sum(sum + (self.previous(class & !sum | leads) >> 63), class)
    }
}

/// What a step that looks back any distance remembers of the blocks before: one bit.
#[derive(Clone, Copy, Default)]
pub(crate) struct Carry(u32);

impl Carry {
    /// Whether nothing is under way.
    #[inline(always)]
    pub(crate) fn is_clear(self) -> bool {
        self.0 == 0
    }

    /// The bytes up to which, they included, an odd number are marked.
    #[inline(always)]
    pub(crate) fn parity<L: Lanes>(&mut self, marked: L) -> L {
        let within = parity(marked);
        let mut odd = within.top_bits();
        for step in 0..L::COUNT.ilog2() {
            odd ^= odd << (1 << step);
        }
        let odd = odd << 1 ^ self.0.wrapping_neg();
        self.0 = odd >> L::COUNT & 1;
        within ^ marked.spread(odd)
    }

    /// Does what [`Edge::run`] does, for runs of any length.
    #[inline(always)]
    pub(crate) fn run<L: Lanes>(&mut self, leads: L, class: L) -> Run<L> {
        let sum = class + (leads << 1);
        let leaving = (class & !sum | leads).top_bits();
        let passing = (class & !(class + class.splat(1))).top_bits();
        let entering = ((leaving << 1 | self.0) + passing) ^ passing;
        self.0 = entering >> L::COUNT;
        Run::from_sum(sum - class.spread(entering), class)
    }
}
