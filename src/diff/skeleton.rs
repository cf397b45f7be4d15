//! The *skeleton* of an instance is its canonical text without ids: `#=LINE('',#,#);`.

use crate::document::Document;
use crate::document::table::Row;
use crate::graph::names::each_name;
use crate::platform::vector::{self, Kernel, Task, WIDTH};
use crate::syntax::decimal;
use crate::write::respell;

/// The skeletons of some instances.
#[derive(Default)]
pub(super) struct Skeletons {
    canonical: Vec<u8>,
    /// Where the digits of each reference start in `canonical`.
    names: Vec<usize>,
    numbers: Vec<u64>,
    /// For each line, how many references there are up to its end.
    name_ends: Vec<usize>,
    text: Vec<u8>,
    /// Where each line of `text` ends.
    ends: Vec<usize>,
}

impl Skeletons {
    /// Replaces the content by the instances of `rows`.
    pub(super) fn fill(&mut self, document: &Document, rows: &[Row]) {
        self.canonical.clear();
        respell::lines(document, rows, &mut self.canonical);
        self.canonical.resize(self.canonical.len().next_multiple_of(WIDTH), b' ');
        if !vector::run(document.acceleration, Strip(self)) {
            self.strip_by_token();
        }
        self.numbers.resize(self.names.len(), 0);
        let text = &self.canonical[..];
        for (number, &at) in self.numbers.iter_mut().zip(&self.names) {
            *number = decimal::leading(&text[at..]).0;
        }
    }

    fn clear(&mut self) {
        self.names.clear();
        self.name_ends.clear();
        self.text.clear();
        self.ends.clear();
    }

    fn strip_by_token(&mut self) {
        self.clear();
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', &self.canonical) {
            let (line, mut at) = (&self.canonical[start..end], 0);
            each_name(line, |digits, _| {
                self.text.extend_from_slice(&line[at..digits.start]);
                // The instance's own name is no reference.
                self.names.extend((digits.start > 1).then_some(start + digits.start));
                at = digits.end;
            });
            self.text.extend_from_slice(&line[at..]);
            self.name_ends.push(self.names.len());
            self.ends.push(self.text.len());
            self.text.push(b'\n');
            start = end + 1;
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &[u8]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.text[std::mem::replace(&mut start, end + 1)..end])
    }

    /// The number in each reference.
    pub(super) fn numbers(&self) -> &[u64] {
        &self.numbers
    }

    /// Whether a reference may be to a value, as `@3`.
    pub(super) fn has_value_references(&self) -> bool {
        memchr::memchr(b'@', &self.text).is_some()
    }

    /// The mark and number of a reference.
    pub(super) fn name(&self, index: usize) -> (u8, u64) {
        (self.canonical[self.names[index] - 1], self.numbers[index])
    }

    pub(super) fn name_ends(&self) -> &[usize] {
        &self.name_ends
    }
}

/// Drops the digits of names, a block of bytes at a time. It gives up, with `false`, at a resource
/// such as `<it's>`, in which an apostrophe opens no string.
///
/// This walk is kept beside the cursor's for speed: with the cursor alone, `p21 diff` of real STEP
/// and IFC files takes 20% to 39% more instructions (callgrind, AVX2).
struct Strip<'a>(&'a mut Skeletons);

impl Task for Strip<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> bool {
        self.0.clear();
        let Skeletons { canonical, names, name_ends, text, ends, .. } = self.0;
        // Whether the block starts in a string, as a mask; and whether in a name, as a bit.
        let (mut in_string, mut in_name) = (0, 0);
        let (mut last_marks, mut last_breaks) = (0u64, 1u64 << 63);
        for (index, block) in canonical.as_chunks::<WIDTH>().0.iter().enumerate() {
            let bytes = kernel.load(block);
            let quoted = vector::parity(kernel.equal(bytes, b'\'')) ^ in_string;
            if kernel.equal(bytes, b'<') & !quoted != 0 {
                return false;
            }
            let marks = (kernel.equal(bytes, b'#') | kernel.equal(bytes, b'@')) & !quoted;
            let digits = kernel.between(bytes, b'0', b'9');
            let dropped = vector::runs_from((marks << 1 | in_name) & digits, digits);
            (in_string, in_name) = ((quoted >> 63).wrapping_neg(), (marks | dropped) >> 63);

            // An instance's own name follows a line break and a mark.
            let mut breaks = kernel.equal(bytes, b'\n');
            let mut firsts =
                (marks << 1 | last_marks >> 63) & digits & !(breaks << 2 | last_breaks >> 62);
            (last_marks, last_breaks) = (marks, breaks);
            while breaks != 0 {
                let before = (breaks - 1) & !breaks;
                ends.push(text.len() + (before & !dropped).count_ones() as usize);
                name_ends.push(names.len() + (before & firsts).count_ones() as usize);
                breaks &= breaks - 1;
            }
            while firsts != 0 {
                names.push(index * WIDTH + firsts.trailing_zeros() as usize);
                firsts &= firsts - 1;
            }
            let (mut kept, len) = ([0; WIDTH], text.len() + dropped.count_zeros() as usize);
            kernel.compress(bytes, !dropped, &mut kept);
            text.extend_from_slice(&kept);
            text.truncate(len);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_give_what_the_plain_way_gives_wherever_they_are_cut() {
        let line = |pad: usize| {
            format!("#{}=A('{}''#1',#1234567,(@89,#B7),1.#INF,12);", pad + 1, "x".repeat(pad))
        };
        let document: Document = (0..2 * WIDTH).map(line).collect::<String>().parse().unwrap();
        let mut skeletons = Skeletons::default();
        let seen = |found: &Skeletons| {
            let lines: Vec<Vec<u8>> = found.lines().map(<[u8]>::to_vec).collect();
            (lines, found.names.clone(), found.name_ends().to_vec())
        };
        skeletons.fill(&document, &document.rows);
        let fast = seen(&skeletons);
        assert_eq!(fast.0[1], b"#=A('x''#1',#,(@,#B7),1.#INF,12);");
        assert_eq!([0, 1].map(|at| skeletons.name(at)), [(b'#', 1234567), (b'@', 89)]);
        assert_eq!(fast.2[..2], [2, 4]);
        skeletons.strip_by_token();
        assert_eq!(fast, seen(&skeletons));
    }
}
