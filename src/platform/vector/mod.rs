//! Looking at 64 bytes at once, with the best instructions that the processor has.
//!
//! A [`Task`] is written once over a [`Kernel`], and compiled for each. This folder has all of the
//! crate's `unsafe`.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
#[cfg(any(test, not(target_arch = "x86_64")))]
mod scalar;
#[cfg(target_arch = "x86_64")]
mod sse2;

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use scalar::{digit_run, place_of, plain_run, prefetch, real_digits};
#[cfg(target_arch = "x86_64")]
pub(crate) use sse2::{digit_run, place_of, plain_run, prefetch, real_digits};

/// As many digits as always fit 64 bits.
pub(crate) const REAL_DIGITS: usize = 19;

pub(crate) const WIDTH: usize = 64;

pub(crate) type Block = [u8; WIDTH];

/// Which instructions speed up reading and writing. The choice never changes a result: it is for tests and
/// benchmarks. One that the processor lacks gives way to the next below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Acceleration {
    /// The best that the processor has.
    #[default]
    Auto,
    /// At most AVX2.
    Avx2,
    /// Plain integer arithmetic, as on processors other than x86-64.
    Portable,
    /// None: the tokenizer and the grammar read every record.
    Off,
}

/// Operations on blocks. In a mask, bit `i` stands for byte `i`.
///
/// Everything that uses a kernel must be `#[inline(always)]`, and must not call it from a closure,
/// or it is compiled without the kernel's instructions.
pub(crate) trait Kernel: Copy {
    type Bytes: Copy;

    fn load(self, block: &Block) -> Self::Bytes;

    fn equal(self, bytes: Self::Bytes, byte: u8) -> u64;

    /// The bytes from `low` to `high`, both included.
    fn between(self, bytes: Self::Bytes, low: u8, high: u8) -> u64;

    /// The bytes that are alike in both.
    fn same(self, bytes: Self::Bytes, others: Self::Bytes) -> u64;

    /// A mask for each of the four low bits of each byte's entry in `table`, if this kernel is
    /// quicker at that than at a dozen comparisons. A byte beyond the table has the entry 0.
    #[inline(always)]
    fn look_up(self, _bytes: Self::Bytes, _table: &[Block; 2]) -> Option<[u64; 4]> {
        None
    }

    /// `bytes` with `byte` in the places of `mask`.
    fn replace(self, bytes: Self::Bytes, mask: u64, byte: u8) -> Self::Bytes;

    /// Puts the bytes of `mask` at the start of `out`. The rest of `out` may change.
    fn compress(self, bytes: Self::Bytes, mask: u64, out: &mut Block);

    /// Puts `base` plus the place of each bit of `mask` at the start of `out`. The rest may change.
    #[inline(always)]
    fn places(self, mut mask: u64, base: u32, out: &mut [u32; WIDTH]) {
        // Four at a time, wanted or not: a branch for each would be mispredicted.
        for four in out.as_chunks_mut::<4>().0 {
            for place in four {
                *place = base.wrapping_add(mask.trailing_zeros());
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
    }

    /// The values of the runs of digits at eight places of `text`, if this kernel is quicker at that
    /// than a loop, and each run is under 16 digits and well inside the text.
    #[inline(always)]
    fn numbers(self, _text: &[u8], _places: &[u32; 8]) -> Option<[u64; 8]> {
        None
    }
}

/// Work that is written over any kernel.
pub(crate) trait Task {
    type Output;

    fn run<K: Kernel>(self, kernel: K) -> Self::Output;
}

/// Runs `task` with the best kernel that `most` and the processor allow.
pub(crate) fn run<T: Task>(most: Acceleration, task: T) -> T::Output {
    #[cfg(target_arch = "x86_64")]
    {
        if let (Acceleration::Auto, Some(kernel)) = (most, avx512::Avx512::detect()) {
            return kernel.run(task);
        }
        if let (Acceleration::Auto | Acceleration::Avx2, Some(kernel)) =
            (most, avx2::Avx2::detect())
        {
            return kernel.run(task);
        }
    }
    let _ = most;
    task.run(portable::Portable)
}

/// How many blocks are classified before their masks are worked on together.
pub(crate) const STRIDE: usize = 32;

/// Up to `most` blocks, and a stride, from `at` on. A last, short one is put in `spare` with spaces.
#[inline(always)]
pub(crate) fn blocks_at<'a>(
    text: &'a [u8],
    at: usize,
    most: usize,
    spare: &'a mut Block,
) -> &'a [Block] {
    let (blocks, rest) = text[at..].as_chunks();
    if blocks.is_empty() {
        spare.fill(b' ');
        spare[..rest.len()].copy_from_slice(rest);
        return std::slice::from_ref(spare);
    }
    &blocks[..blocks.len().min(most).min(STRIDE)]
}

/// A mask for each block of a stride, and for the block before and the block after.
///
/// A loop over the stride that looks only at such neighbours compiles to vector code, which is
/// several times as fast as carrying bits from block to block.
#[repr(align(64))]
pub(crate) struct Lanes([u64; FIRST_LANE + STRIDE + 1]);

/// The first block's place, chosen so that it is aligned.
const FIRST_LANE: usize = 8;

impl Default for Lanes {
    fn default() -> Self {
        Lanes([0; FIRST_LANE + STRIDE + 1])
    }
}

impl std::ops::Index<usize> for Lanes {
    type Output = u64;

    #[inline(always)]
    fn index(&self, block: usize) -> &u64 {
        &self.0[FIRST_LANE + block]
    }
}

impl std::ops::IndexMut<usize> for Lanes {
    #[inline(always)]
    fn index_mut(&mut self, block: usize) -> &mut u64 {
        &mut self.0[FIRST_LANE + block]
    }
}

impl Lanes {
    #[inline(always)]
    pub(crate) fn first(&self, count: usize) -> &[u64] {
        &self.0[FIRST_LANE..][..count]
    }

    /// The mask of the block before this one.
    #[inline(always)]
    pub(crate) fn before(&self, block: usize) -> u64 {
        self.0[FIRST_LANE + block - 1]
    }

    #[inline(always)]
    pub(crate) fn set_before(&mut self, mask: u64) {
        self.0[FIRST_LANE - 1] = mask;
    }

    /// Marks the bytes from each opening quote up to, but not with, its closing one.
    #[inline(always)]
    pub(crate) fn set_quoted(&mut self, quotes: &Lanes) {
        for i in 0..STRIDE {
            self[i] = parity(quotes[i]);
        }
        // One bit for each block: whether it starts inside a string.
        let odd = (0..STRIDE).fold(self.before(0) >> 63, |odd, i| odd | self[i] >> 63 << (i + 1));
        let inside = parity(odd);
        for i in 0..STRIDE {
            self[i] ^= (inside >> i & 1).wrapping_neg();
        }
    }

    #[inline(always)]
    pub(crate) fn pair(&self, block: usize) -> [u64; 2] {
        [self.before(block), self[block]]
    }

    /// The bytes of a block that follow a marked byte.
    #[inline(always)]
    pub(crate) fn after(&self, block: usize) -> u64 {
        self[block] << 1 | self.before(block) >> 63
    }

    /// The bytes of a block that a marked byte follows.
    #[inline(always)]
    pub(crate) fn ahead(&self, block: usize) -> u64 {
        self[block] >> 1 | self[block + 1] << 63
    }
}

/// Each bit becomes the parity of itself and all below it.
#[inline(always)]
pub(crate) fn parity(mask: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].iter().fold(mask, |parity, shift| parity ^ parity << shift)
}

/// The runs of `class` whose first byte is one of `starts`.
#[inline(always)]
pub(crate) fn runs_from(starts: u64, class: u64) -> u64 {
    // Adding one at the start of a run clears all of it.
    class & !class.wrapping_add(starts & class)
}

/// The runs of `class` that follow a byte of `lead`, which has no byte of `class`. Each has the
/// masks of the block before and of this one, so a run that fills the block before is missed.
#[inline(always)]
pub(crate) fn runs(lead: [u64; 2], class: [u64; 2]) -> u64 {
    let carry = (lead[0] | runs_from(lead[0] << 1, class[0])) >> 63;
    runs_from(lead[1] << 1 | carry, class[1])
}

/// Does what `is_ascii` of a slice does, with wider instructions.
pub(crate) fn is_ascii(text: &[u8]) -> bool {
    struct Ascii<'a>(&'a [u8]);

    impl Task for Ascii<'_> {
        type Output = bool;

        #[inline(always)]
        fn run<K: Kernel>(self, _: K) -> bool {
            let (blocks, rest) = self.0.as_chunks::<WIDTH>();
            let mut all = [0u64; WIDTH / 8];
            for &block in blocks {
                for (all, word) in all.iter_mut().zip(bytemuck::cast::<_, [u64; 8]>(block)) {
                    *all |= word;
                }
            }
            bytemuck::bytes_of(&all).is_ascii() && rest.is_ascii()
        }
    }

    run(Acceleration::Auto, Ascii(text))
}

/// How many lines end in `text`, by LF, CR LF or a lone CR.
pub(crate) fn count_lines(text: &[u8]) -> u64 {
    struct Count<'a>(&'a [Block]);

    impl Task for Count<'_> {
        type Output = u64;

        #[inline(always)]
        fn run<K: Kernel>(self, kernel: K) -> u64 {
            let (mut count, mut carry) = (0, 0);
            for block in self.0 {
                let bytes = kernel.load(block);
                let returns = kernel.equal(bytes, b'\r');
                let feeds = kernel.equal(bytes, b'\n') & !(returns << 1 | carry);
                count += u64::from((returns | feeds).count_ones());
                carry = returns >> 63;
            }
            count
        }
    }

    let (blocks, rest) = text.as_chunks();
    let ends_line =
        |&at: &usize| text[at] == b'\r' || (text[at] == b'\n' && !text[..at].ends_with(b"\r"));
    run(Acceleration::Auto, Count(blocks))
        + (text.len() - rest.len()..text.len()).filter(ends_line).count() as u64
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[derive(Clone, Copy)]
    struct Probe(Block, u64, u8, u8);

    type Results = (u64, u64, u64, Vec<u8>, Vec<u32>);

    impl Task for Probe {
        type Output = Results;

        #[inline(always)]
        fn run<K: Kernel>(self, kernel: K) -> Results {
            let Probe(block, mask, low, high) = self;
            let (bytes, count) = (kernel.load(&block), mask.count_ones() as usize);
            let (mut kept, mut places) = ([0; WIDTH], [0; WIDTH]);
            kernel.compress(kernel.replace(bytes, mask << 1, low), mask, &mut kept);
            kernel.places(mask, 1000, &mut places);
            let (equal, between) =
                (kernel.equal(bytes, block[7]), kernel.between(bytes, low, high));
            let same = kernel.same(bytes, kernel.replace(bytes, mask, low));
            let table = [block, block.map(|byte| byte ^ high)];
            for (bit, plane) in kernel.look_up(bytes, &table).into_iter().flatten().enumerate() {
                let entry = |i: usize| *table.as_flattened().get(block[i] as usize).unwrap_or(&0);
                assert!((0..WIDTH).all(|i| plane >> i & 1 == u64::from(entry(i) >> bit & 1)));
            }
            (equal, between, same, kept[..count].to_vec(), places[..count].to_vec())
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Default::default() })]

        #[test]
        fn one_high_byte_anywhere_is_found(len in 1..400usize, at: prop::sample::Index) {
            let mut text = vec![0x7F; len];
            prop_assert!(is_ascii(&text));
            text[at.index(len)] = 0x80;
            prop_assert!(!is_ascii(&text));
        }

        #[test]
        fn every_kernel_does_what_a_loop_does(block: Block, masks: [u64; 2], a: u8, b: u8, density in 0..4usize) {
            let mask = [masks[0] & masks[1], masks[0], masks[0] | masks[1], u64::MAX][density];
            let (low, high) = (a.min(b), a.max(b));
            let bits = |test: &dyn Fn(usize) -> bool| (0..WIDTH).filter(|&i| test(i)).map(|i| 1u64 << i).sum();
            let chosen = || (0..WIDTH).filter(|i| mask >> i & 1 == 1);
            let expected = (
                bits(&|i| block[i] == block[7]),
                bits(&|i| (low..=high).contains(&block[i])),
                bits(&|i| mask >> i & 1 == 0 || block[i] == low),
                chosen().map(|i| if mask << 1 >> i & 1 == 1 { low } else { block[i] }).collect(),
                chosen().map(|i| 1000 + i as u32).collect(),
            );
            for most in [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable] {
                prop_assert_eq!(&run(most, Probe(block, mask, low, high)), &expected, "{:?}", most);
            }
        }
    }
}
