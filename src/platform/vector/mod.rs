//! Looking at 64 bytes at once, with the best instructions that the processor has.
//!
//! A [`Task`] is written once over a [`Kernel`], and compiled for each kind of processor.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
// Without one of `sse2`, `neon` and `simd128`, the searches are plain loops.
#[cfg_attr(
    not(any(
        target_arch = "x86_64",
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
        all(target_arch = "wasm32", target_feature = "simd128")
    )),
    path = "scalar.rs"
)]
mod search;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod shuffles;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(target_arch = "x86_64")]
mod sse2;

pub(crate) use search::{digit_run, place_of, plain_run, prefetch, real_digits};

/// As many digits as always fit 64 bits.
pub(crate) const REAL_DIGITS: usize = 19;

pub(crate) const WIDTH: usize = 64;

pub(crate) type Block = [u8; WIDTH];

/// Which instructions speed up reading and writing. The choice never changes a result: it is for tests and
/// benchmarks. One that the processor lacks gives way to the next below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Acceleration {
    /// The best that the processor has: AVX-512 or AVX2 on x86-64, NEON on 64-bit ARM, and simd128 in
    /// WebAssembly that is built with `-C target-feature=+simd128`.
    #[default]
    Auto,
    /// At most AVX2. NEON and simd128 are below it.
    Avx2,
    /// Plain integer arithmetic, as on a processor that has none of these.
    Portable,
    /// None: the tokenizer and the grammar read every record.
    Off,
}

/// A class from 0 to 15 for each byte from the space to `?`, where all punctuation and digits are.
pub(crate) type ClassTable = [u8; 32];

/// The bytes that have class 15. No two share their low four bits, so one shuffle finds them.
const ESCAPES: [u8; 3] = [0, b'\\', 0x7F];

/// The class of any byte: 15 for a zero, backslash or DEL, and 0 for another control character. All
/// bytes above `?` have its class.
#[inline(always)]
fn class_of(byte: u8, table: &ClassTable) -> u8 {
    match byte {
        _ if ESCAPES.contains(&byte) => 15,
        ..b' ' => 0,
        _ => table[usize::from(byte.min(b'?') - b' ')],
    }
}

/// For each value of the low four bits, the one of [`ESCAPES`] that has it, or else zero.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
const ESCAPES_BY_LOW_BITS: [u8; 16] = {
    let (mut table, mut index) = ([0; 16], 0);
    while index < ESCAPES.len() {
        table[(ESCAPES[index] & 15) as usize] = ESCAPES[index];
        index += 1;
    }
    table
};

/// Arbitrary bits, by which a hash multiplies.
const HASH_FACTORS: Block = {
    let (mut bytes, mut index, mut state) = ([0; WIDTH], 0, 1u64);
    while index < WIDTH {
        state = state.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(1);
        bytes[index] = (state >> 56) as u8 | 1;
        index += 1;
    }
    bytes
};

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

    /// Gives each byte its [class](class_of), and sets a mask for each of the class's four bits.
    fn classify(self, bytes: Self::Bytes, table: &ClassTable, bits: [&mut u64; 4]);

    /// `bytes` with `byte` in the places of `mask`.
    fn replace(self, bytes: Self::Bytes, mask: u64, byte: u8) -> Self::Bytes;

    /// Puts the bytes of `mask` at the start of `out`. The rest of `out` may change.
    fn compress(self, bytes: Self::Bytes, mask: u64, out: &mut Block);

    /// A hash of the bytes of `block` that are not zero in `keep`. Each kernel has its own.
    #[inline(always)]
    fn hash(self, block: &Block, keep: &Block) -> u64 {
        let [words, keep] = bytemuck::cast::<_, [[u64; 8]; 2]>([*block, *keep]);
        let mut sum = 0u64;
        for (i, factor) in bytemuck::cast::<_, [u64; 8]>(HASH_FACTORS).into_iter().enumerate() {
            sum = sum.wrapping_add((words[i] & keep[i]).wrapping_mul(factor | 1).rotate_left(32));
        }
        sum
    }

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

/// Whether 16 bytes from each of `places` lie inside `text`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn have_room(text: &[u8], places: &[u32; 8]) -> bool {
    let first_too_late = u32::try_from(text.len().saturating_sub(15)).unwrap_or(u32::MAX);
    let mut too_late = false;
    for &place in places {
        too_late |= place >= first_too_late;
    }
    !too_late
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
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    if let Acceleration::Auto | Acceleration::Avx2 = most {
        return task.run(neon::Neon);
    }
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    if let Acceleration::Auto | Acceleration::Avx2 = most {
        return task.run(simd128::Simd128);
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

    /// The bytes of a block that come `distance` after a marked byte.
    #[inline(always)]
    pub(crate) fn after(&self, block: usize, distance: u32) -> u64 {
        self[block] << distance | self.before(block) >> (64 - distance)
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

/// How many bytes at the start of `text` are ASCII.
pub(crate) fn ascii_len(text: &[u8]) -> usize {
    const STEP: usize = 4096;

    let exact = encoding_rs::Encoding::ascii_valid_up_to;
    // Where other bytes are frequent, one is near.
    let near = exact(&text[..text.len().min(256)]);
    if near < 256 {
        return near;
    }
    let passed = text.len().min(STEP * text.chunks(STEP).take_while(|step| is_ascii(step)).count());
    passed + exact(&text[passed..])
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
            let table = std::array::from_fn(|i| (block[i] ^ high) & 15);
            let mut bits = [0; 4];
            kernel.classify(bytes, &table, bits.each_mut());
            for (i, &byte) in block.iter().enumerate() {
                let class = (0..4).map(|bit| (bits[bit] >> i & 1) << bit).sum::<u64>();
                assert_eq!(class, u64::from(class_of(byte, &table)), "{byte}");
            }
            (equal, between, same, kept[..count].to_vec(), places[..count].to_vec())
        }
    }

    /// What a kernel makes of the numbers at eight places.
    #[derive(Clone, Copy)]
    struct Numbers<'a>(&'a [u8], [u32; 8]);

    impl Task for Numbers<'_> {
        type Output = Option<[u64; 8]>;

        #[inline(always)]
        fn run<K: Kernel>(self, kernel: K) -> Self::Output {
            kernel.numbers(self.0, &self.1)
        }
    }

    struct Name;

    impl Task for Name {
        type Output = &'static str;

        fn run<K: Kernel>(self, _: K) -> &'static str {
            std::any::type_name::<K>().rsplit(':').next().unwrap()
        }
    }

    /// Otherwise the other tests could be comparing the portable kernel with itself.
    #[test]
    fn the_best_kernel_is_chosen_unless_the_portable_one_is_asked_for() {
        assert_eq!(run(Acceleration::Portable, Name), "Portable");
        #[cfg(target_arch = "x86_64")]
        assert_eq!(run(Acceleration::Avx2, Name) == "Avx2", avx2::Avx2::detect().is_some());
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        assert_eq!(run(Acceleration::Auto, Name), "Neon");
        #[cfg(target_feature = "simd128")]
        assert_eq!(run(Acceleration::Auto, Name), "Simd128");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Default::default() })]

        #[test]
        fn numbers_are_read_rightly_or_not_at_all(lens in prop::array::uniform8(0..9u32), longer in 0..9u32, seed: u64, padding in 0..20usize) {
            let numbers = lens.map(|len| (len + longer, seed % 10u64.pow(len + longer)));
            let mut text = String::new();
            let places = numbers.map(|(len, number)| {
                let place = text.len() as u32;
                text += &format!("{number:020}")[20 - len as usize..];
                text.push([',', '/', ':', 'é'][len as usize % 4]);
                place
            });
            text += &" ".repeat(padding);
            for most in [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable] {
                let read = run(most, Numbers(text.as_bytes(), places));
                prop_assert!(read.is_none_or(|read| read == numbers.map(|(_, number)| number)));
            }
        }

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
