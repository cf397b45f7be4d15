//! Every kernel does what a plain loop does.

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
        let (mut kept, mut places) = ([0; WIDTH], Vec::new());
        kernel.compress(bytes, mask, &mut kept);
        list_places(kernel, &[mask], 1000, &mut places);
        let (equal, between) = (kernel.equal(bytes, block[7]), kernel.between(bytes, low, high));
        let others = std::array::from_fn(|i| if mask >> i & 1 == 1 { low } else { block[i] });
        let same = kernel.same(bytes, kernel.load(&others));
        let table = ClassTable::new(std::array::from_fn(|i| (block[i] ^ high) & 15));
        let table = table.with_escape(b'\\').with_escape(0x7F);
        let mut bits = [0; 4];
        kernel.classify(bytes, &table, bits.each_mut());
        for (i, &byte) in block.iter().enumerate() {
            let class = (0..4).map(|bit| (bits[bit] >> i & 1) << bit).sum::<u64>();
            assert_eq!(class, u64::from(table.class_of(byte)), "{byte}");
        }
        (equal, between, same, kept[..count].to_vec(), places)
    }
}

/// What a kernel makes of the numbers at eight places.
#[derive(Clone, Copy)]
struct Numbers<'a>(&'a [u8], [u32; 8]);

impl Task for Numbers<'_> {
    type Output = Vec<[u64; 2]>;

    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> Self::Output {
        let mut pairs = Vec::new();
        list_numbers(kernel, self.0, 0, &self.1.map(|place| [place]), &mut pairs);
        pairs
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
            text.push('#');
            text += &format!("{number:020}")[20 - len as usize..];
            text.push([',', '/', ':', 'é'][len as usize % 4]);
            place
        });
        text += &" ".repeat(padding);
        for most in [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable] {
            let read = run(most, Numbers(text.as_bytes(), places));
            prop_assert!(read.is_empty() || read.iter().map(|pair| pair[0]).eq(numbers.map(|it| it.1)));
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
            chosen().map(|i| block[i]).collect(),
            chosen().map(|i| 1000 + i as u32).collect(),
        );
        for most in [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable] {
            prop_assert_eq!(&run(most, Probe(block, mask, low, high)), &expected, "{:?}", most);
        }
    }
}
