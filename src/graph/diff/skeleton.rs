//! Instances as canonical text without the digits of their names: `#=LINE('',#,#);`.

use std::hint::black_box;

use crate::Document;
use crate::document::table::Row;
use crate::graph::names::Names;
use crate::syntax::number;
use crate::vector::{self, Kernel, Task, WIDTH};
use crate::write::respell;

/// The skeletons of some instances.
#[derive(Default)]
pub(super) struct Skeletons {
    canonical: Vec<u8>,
    /// The places of the `#` and `@` in `canonical`.
    marks: Vec<usize>,
    text: Vec<u8>,
    /// Where each line of `text` ends.
    ends: Vec<usize>,
}

impl Skeletons {
    /// `rows` must be live.
    pub(super) fn fill(&mut self, document: &Document, rows: &[Row]) {
        // Asking for scattered records all at once lets their fetches from memory overlap.
        let source = document.source.text();
        let ends = |row: &Row| {
            let text = row.text(source, &document.sides);
            text[0] ^ text[WIDTH.min(text.len() - 1)]
        };
        black_box(rows.iter().map(ends).fold(0, u8::wrapping_add));

        self.canonical.clear();
        respell::lines(document, rows, &mut self.canonical);
        self.canonical.resize(self.canonical.len().next_multiple_of(WIDTH), b' ');
        if !vector::run(document.acceleration, Strip(self)) {
            self.strip_slowly();
        }
    }

    fn clear(&mut self) {
        self.marks.clear();
        self.text.clear();
        self.ends.clear();
    }

    fn strip_slowly(&mut self) {
        self.clear();
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', &self.canonical) {
            let mut names = Names::new(&self.canonical[start..end]);
            loop {
                let (piece, name) = names.piece();
                self.text.extend_from_slice(piece);
                let Some(name) = name else { break };
                self.marks.push(start + name.digits.start - 1);
            }
            self.ends.push(self.text.len());
            self.text.push(b'\n');
            start = end + 1;
        }
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &[u8]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.text[std::mem::replace(&mut start, end + 1)..end])
    }

    /// The mark and number of each reference, with `None` where an instance starts.
    pub(super) fn names(&self) -> impl Iterator<Item = Option<(u8, u64)>> {
        self.marks.iter().filter_map(|&at| {
            if at == 0 || self.canonical[at - 1] == b'\n' {
                return Some(None);
            }
            let rest = &self.canonical[at + 1..];
            let len = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let number = number::unsigned(&rest[..len]).unwrap_or(u64::MAX);
            (len > 0).then_some(Some((self.canonical[at], number)))
        })
    }
}

/// Gives false at a resource, in which an apostrophe opens no string.
struct Strip<'a>(&'a mut Skeletons);

impl Task for Strip<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> bool {
        self.0.clear();
        let Skeletons { canonical, marks: places, text, ends } = self.0;
        // Whether the block starts in a string, as a mask; and whether in a name, as a bit.
        let (mut in_string, mut in_name) = (0, 0);
        for (index, block) in canonical.as_chunks::<WIDTH>().0.iter().enumerate() {
            let bytes = kernel.load(block);
            let quoted = vector::parity(kernel.equal(bytes, b'\'')) ^ in_string;
            if kernel.equal(bytes, b'<') & !quoted != 0 {
                return false;
            }
            let mut marks = (kernel.equal(bytes, b'#') | kernel.equal(bytes, b'@')) & !quoted;
            let digits = kernel.between(bytes, b'0', b'9');
            let dropped = vector::runs_from((marks << 1 | in_name) & digits, digits);
            (in_string, in_name) = ((quoted >> 63).wrapping_neg(), (marks | dropped) >> 63);

            while marks != 0 {
                places.push(index * WIDTH + marks.trailing_zeros() as usize);
                marks &= marks - 1;
            }
            let mut breaks = kernel.equal(bytes, b'\n');
            while breaks != 0 {
                let before = (breaks - 1) & !breaks;
                ends.push(text.len() + (before & !dropped).count_ones() as usize);
                breaks &= breaks - 1;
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
            (lines, found.names().collect::<Vec<_>>())
        };
        skeletons.fill(&document, &document.rows);
        let fast = seen(&skeletons);
        assert_eq!(fast.0[1], b"#=A('x''#1',#,(@,#B7),1.#INF,12);");
        assert_eq!(fast.1[..4], [None, Some((b'#', 1234567)), Some((b'@', 89)), None]);
        skeletons.strip_slowly();
        assert_eq!(fast, seen(&skeletons));
    }
}
