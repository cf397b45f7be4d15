//! One pass over a stretch of text, which lists the records that keep to the [rules](super::rules).
//!
//! Each step of the rules is a loop of its own over a stride of blocks. In one loop, the processor
//! would wait for each step before it could start on the next.

use super::rules::{Depth, Depths, Order, Strings, Text, Tokens, Words};
use crate::platform::vector::{self, Block, ClassTable, Kernel, Lanes, MOST_LANES, WIDTH};
use crate::syntax::byte_class::CLASSES;

const STRIDE: usize = 32;

const CLASSES_AND_E: ClassTable = CLASSES.with_escape(b'E');

/// Where a record's `#`, `=`, first bracket and semicolon are.
pub(super) type Landmarks = [u32; 4];

/// What the last pass found, as offsets in its text. The lists may go on past a fault.
#[derive(Default)]
pub(super) struct Pass {
    landmarks: Vec<u32>,
    pub(super) references: Vec<u32>,
    /// The first letter and the bracket of each part of a complex instance.
    pub(super) parts: Vec<u32>,
    /// Places in strings that the rules cannot judge.
    pub(super) unusual_strings: Vec<u32>,
    /// Where it stopped, if not for its budget.
    pub(super) fault: Option<usize>,
    stride: Box<Stride>,
}

/// What the steps hand on to each other.
#[derive(Default)]
struct Stride {
    class_bits: [Masks; 4],
    capitals: Masks,
    strings: Masks,
    depth: [Masks; 3],
    tokens: [Masks; 2],
    faults: Masks,
    landmarks: Masks,
    references: Masks,
    parts: Masks,
    unusual_strings: Masks,
}

/// A mask for each block of a stride.
#[derive(Default)]
#[repr(align(64))]
struct Masks([u64; STRIDE]);

impl Masks {
    #[inline(always)]
    fn get<K: Kernel>(&self, kernel: K, group: usize) -> K::Lanes {
        kernel.lanes(&self.0[group * K::Lanes::COUNT..])
    }

    #[inline(always)]
    fn set<L: Lanes>(&mut self, group: usize, masks: L) {
        masks.store(&mut self.0[group * L::COUNT..]);
    }

    /// Adds the places of the marked bytes, in the first `count` blocks from `at` on, to `places`.
    #[inline(always)]
    fn list<K: Kernel>(&self, kernel: K, count: usize, at: usize, places: &mut Vec<u32>) {
        if self.0.iter().fold(0, |any, mask| any | mask) != 0 {
            vector::list_places(kernel, &self.0[..count], at as u32, places);
        }
    }
}

impl Stride {
    /// Classifies up to `most` blocks, and says how many. A last, short one is filled up with spaces.
    #[inline(always)]
    fn classify<K: Kernel>(&mut self, kernel: K, text: &[u8], most: usize) -> usize {
        let (blocks, rest) = text.as_chunks();
        let count = blocks.len().min(most).min(STRIDE);
        for (index, block) in blocks[..count].iter().enumerate() {
            vector::prefetch(block, 2 * STRIDE * WIDTH);
            self.classify_block(kernel, block, index);
        }
        if count == most {
            return count;
        }
        let mut last = [b' '; WIDTH];
        last[..rest.len()].copy_from_slice(rest);
        self.classify_block(kernel, &last, count);
        count + 1
    }

    #[inline(always)]
    fn classify_block<K: Kernel>(&mut self, kernel: K, block: &Block, i: usize) {
        let ([a, b, c, d], bytes) = (&mut self.class_bits, kernel.load(block));
        kernel.classify(
            bytes,
            &CLASSES_AND_E,
            [&mut a.0[i], &mut b.0[i], &mut c.0[i], &mut d.0[i]],
        );
        self.capitals.0[i] = kernel.between(bytes, b'A', b'Z') | kernel.equal(bytes, b'_');
    }

    #[inline(always)]
    fn text<K: Kernel>(&self, kernel: K, i: usize) -> Text<K::Lanes> {
        let [a, b, c, d] = &self.class_bits;
        Text {
            class_bits: [a.get(kernel, i), b.get(kernel, i), c.get(kernel, i), d.get(kernel, i)],
            capitals: self.capitals.get(kernel, i),
            strings: self.strings.get(kernel, i),
        }
    }

    /// Applies the rules to `count` blocks, and gives the first fault.
    #[inline(always)]
    fn check<K: Kernel>(
        &mut self,
        kernel: K,
        count: usize,
        steps: &mut Steps<K::Lanes>,
    ) -> Option<usize> {
        let groups = 0..count.min(STRIDE).div_ceil(K::Lanes::COUNT);
        for i in groups.clone() {
            let text = self.text(kernel, i);
            let [strings, unusual] = steps.strings.find(text.class_bits, text.capitals);
            self.strings.set(i, strings);
            self.unusual_strings.set(i, unusual);
        }
        for i in groups.clone() {
            let (depth, faults) = steps.depths.find(self.text(kernel, i));
            self.depth[0].set(i, depth.some);
            self.depth[1].set(i, depth.one);
            self.depth[2].set(i, depth.two);
            self.faults.set(i, faults);
        }
        for i in groups.clone() {
            let (tokens, faults) = steps.words.check(self.text(kernel, i));
            self.tokens[0].set(i, tokens.starts);
            self.tokens[1].set(i, tokens.after_keyword);
            self.faults.set(i, self.faults.get(kernel, i) | faults);
        }
        for i in groups {
            let ([some, one, two], [starts, after_keyword]) = (&self.depth, &self.tokens);
            let (marks, faults) = steps.order.check(
                self.text(kernel, i),
                Depth {
                    some: some.get(kernel, i),
                    one: one.get(kernel, i),
                    two: two.get(kernel, i),
                },
                Tokens {
                    starts: starts.get(kernel, i),
                    after_keyword: after_keyword.get(kernel, i),
                },
            );
            self.landmarks.set(i, marks.landmarks);
            self.references.set(i, marks.references);
            self.parts.set(i, marks.parts);
            if let Some(place) = (self.faults.get(kernel, i) | faults).first() {
                return Some(i * K::Lanes::COUNT * WIDTH + place);
            }
        }
        None
    }
}

struct Steps<L> {
    strings: Strings,
    depths: Depths,
    words: Words<L>,
    order: Order<L>,
}

impl Pass {
    /// Looks at about `budget` bytes of `text`, which starts between statements. It stops at a fault,
    /// and goes further only to finish the first record.
    #[inline(always)]
    pub(super) fn run<K: Kernel>(&mut self, kernel: K, text: &[u8], budget: usize) {
        let Pass { landmarks, references, parts, unusual_strings, stride, .. } = self;
        for list in [&mut *landmarks, references, parts, unusual_strings] {
            list.clear();
        }
        let zeros = kernel.lanes(&[0; MOST_LANES]);
        let mut steps = Steps {
            strings: Strings::default(),
            depths: Depths::default(),
            words: Words::new(zeros),
            order: Order::new(zeros),
        };
        let (mut at, mut fault) = (0, None);
        while fault.is_none() && (at < budget || landmarks.len() < 4) {
            let most = (at.max(budget) / WIDTH).next_multiple_of(MOST_LANES).min(STRIDE);
            let count = stride.classify(kernel, &text[at..], most);
            let rest = text.len() - at;
            let found = stride.check(kernel, count, &mut steps).filter(|&place| place < rest);
            let count = found.map_or(count, |place| place / WIDTH + 1);
            stride.landmarks.list(kernel, count, at, landmarks);
            stride.references.list(kernel, count, at, references);
            stride.parts.list(kernel, count, at, parts);
            stride.unusual_strings.list(kernel, count, at, unusual_strings);
            fault = found.or((count * WIDTH >= rest).then_some(rest)).map(|place| at + place);
            at += count * WIDTH;
        }
        self.fault = fault;
    }

    /// The whole records before any fault.
    pub(super) fn records(&self) -> &[Landmarks] {
        before(&self.landmarks, self.fault.unwrap_or(usize::MAX)).as_chunks().0
    }
}

/// Those of some ascending places that come before `end`. Few do not.
pub(super) fn before(places: &[u32], end: usize) -> &[u32] {
    &places[..places.iter().rposition(|&place| (place as usize) < end).map_or(0, |last| last + 1)]
}
