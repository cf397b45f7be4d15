//! The grammar's verdicts on shapes.
//!
//! A shape is looked up in pieces of up to 64 bytes, each together with the *state* that the pieces
//! before it left: their text without the parameters that are finished. So a list of any length
//! takes a few entries, and each is judged by the grammar, closed with the brackets that it lacks.

use foldhash::HashMap;

use super::outline::Judge;
use crate::platform::vector::{Block, Kernel, WIDTH};
use crate::read::scanner::{Context, TypeCache};

/// The table starts small, since a small file is over before a large one pays for its memory. It
/// grows when an eighth of its slots are taken, which keeps probes short.
const FIRST_SLOTS: usize = 4096;
/// With this many entries the cache starts afresh.
const MOST_ENTRIES: usize = 8192;
/// A longer state is of no real record, and is left to the grammar.
const LONGEST_STATE: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// The record is whole, conforms, and has this type.
    Instance(u32),
    /// Nothing is wrong so far, and this is the state for the next piece.
    Partial(u32),
    /// The grammar must see the record itself.
    Irregular,
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub(super) verdict: Verdict,
    /// How many `#` the piece has.
    pub(super) names: u8,
    /// Whether a string has a backslash or a line break. What follows it is for the caller to check.
    pub(super) has_escapes: bool,
}

struct Entry {
    /// A piece of a shape, and whatever followed it.
    piece: Block,
    /// Its length, and the state before it.
    tag: u32,
    hash: u16,
    answer: Answer,
}

#[derive(Default)]
pub(super) struct Cache {
    /// The number of an entry, or a number that none has.
    slots: Vec<u16>,

    entries: Vec<Entry>,
    /// The text of state `n + 1`. State 0 is the start of a record.
    states: Vec<Box<[u8]>>,
    state_numbers: HashMap<Box<[u8]>, u32>,
    types: TypeCache,
    // Buffers for learning a shape.
    text: Vec<u8>,
    state: Vec<u8>,
    judge: Judge,
}

/// All ones in the first `len` bytes, and then zeros.
#[inline(always)]
fn keep_first(len: usize) -> &'static Block {
    static KEEP: [Block; 2] = [[u8::MAX; WIDTH], [0; WIDTH]];

    KEEP.as_flattened()[WIDTH - len.min(WIDTH)..].first_chunk().expect("within the table")
}

fn tag(len: usize, state: u32) -> u32 {
    state << 8 | len as u32
}

/// The cache as a loop holds it, in registers.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    slots: &'a [u16],
    entries: &'a [Entry],
}

impl<'a> Known<'a> {
    /// The answer for the first `len` bytes of `block` in `state`, or else their hash.
    #[inline(always)]
    pub(super) fn find<K: Kernel>(
        self,
        kernel: K,
        block: &Block,
        len: usize,
        state: u32,
    ) -> Result<&'a Answer, u16> {
        let sum = kernel.hash(block, keep_first(len)).wrapping_add(state.into());
        let hash = (sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as usize;
        let mut slot = hash;
        while let Some(&number) = self.slots.get(slot & self.slots.len().wrapping_sub(1))
            && let Some(entry) = self.entries.get(usize::from(number))
        {
            let alike = kernel.same(kernel.load(&entry.piece), kernel.load(block));
            if alike.trailing_ones() as usize >= len && entry.tag == tag(len, state) {
                return Ok(&entry.answer);
            }
            slot += 1;
        }
        Err(hash as u16)
    }
}

impl Cache {
    #[inline(always)]
    pub(super) fn known(&self) -> Known<'_> {
        Known { slots: &self.slots, entries: &self.entries }
    }

    /// The verdict on the first `len` bytes of `block`, in `state`.
    #[inline(always)]
    pub(super) fn get<K: Kernel>(
        &mut self,
        kernel: K,
        block: &Block,
        len: usize,
        state: u32,
        context: &Context<'_>,
    ) -> Answer {
        match self.known().find(kernel, block, len, state) {
            Ok(&answer) => answer,
            Err(hash) => self.learn(block, len, state, hash, context),
        }
    }

    #[cold]
    #[inline(never)]
    fn learn(
        &mut self,
        block: &Block,
        len: usize,
        state: u32,
        hash: u16,
        context: &Context<'_>,
    ) -> Answer {
        if self.entries.len() >= MOST_ENTRIES {
            self.slots.clear();
            self.entries.clear();
            self.states.clear();
            self.state_numbers.clear();
            // The number in `state` means nothing now, so the grammar takes this one record.
            return Answer { verdict: Verdict::Irregular, names: 0, has_escapes: false };
        }
        let (piece, mut text) = (&block[..len], std::mem::take(&mut self.text));
        text.clear();
        text.extend_from_slice(
            state.checked_sub(1).map_or(&[][..], |index| &self.states[index as usize]),
        );
        text.extend_from_slice(piece);
        let key: Block = std::array::from_fn(|i| block[i] & keep_first(len)[i]);
        // These loops have no early exit, so that they compile to vector code.
        let names = key.iter().fold(0, |count, &byte| count + u8::from(byte == b'#'));
        let is_unusual = |byte: u8| matches!(byte, b'\\' | b'\n' | b'\r' | b'"' | b'/');
        let is_unusual = key.iter().fold(false, |found, &byte| found | is_unusual(byte));
        let has_escapes = is_unusual && remove_escapes(&mut text);

        // A shape hides the content of binaries and comments.
        let hides_content = is_unusual && memchr::memchr2(b'"', b'/', piece).is_some();
        let verdict = if hides_content { None } else { self.judge(&mut text, context) };
        let answer = Answer { verdict: verdict.unwrap_or(Verdict::Irregular), names, has_escapes };
        self.text = text;
        self.insert(Entry { piece: *block, tag: tag(len, state), hash, answer });
        answer
    }

    fn insert(&mut self, entry: Entry) {
        let mut unplaced = self.entries.len();
        if 8 * unplaced >= self.slots.len() {
            self.slots = vec![u16::MAX; FIRST_SLOTS.max(4 * self.slots.len())];
            self.entries.reserve(self.slots.len() / 8 - unplaced);
            unplaced = 0;
        }
        self.entries.push(entry);
        let last_slot = self.slots.len() - 1;

        for (number, entry) in self.entries.iter().enumerate().skip(unplaced) {
            let mut slot = usize::from(entry.hash) & last_slot;
            while self.slots[slot] != u16::MAX {
                slot = (slot + 1) & last_slot;
            }
            self.slots[slot] = number as u16;
        }
    }

    fn judge(&mut self, text: &mut Vec<u8>, context: &Context<'_>) -> Option<Verdict> {
        if !text.starts_with(b"#") {
            return None;
        }
        let nesting = context.rules.nesting;
        if text.ends_with(b";") {
            let complex = self.judge.parse(text, nesting)?;
            return self
                .types
                .number(text, &self.judge.names, complex, context.types)
                .map(Verdict::Instance);
        }
        let finished = text.iter().rposition(|&byte| byte == b',').map_or(0, |comma| comma + 1);
        let state = &mut self.state;
        state.clear();
        let mut depth = 0;
        if finished > 0 {
            depth = drop_parameters(&text[..finished], state)?;
            state.extend_from_slice(b"$,");
        }
        state.extend_from_slice(&text[finished..]);
        if finished > 0 {
            text.truncate(finished);
            text.push(b'$');
            text.extend(std::iter::repeat_n(b')', depth));
            text.push(b';');
            self.judge.parse(text, nesting)?;
        }
        if state.len() > LONGEST_STATE {
            return None;
        }
        if let Some(&number) = self.state_numbers.get(&state[..]) {
            return Some(Verdict::Partial(number));
        }
        self.states.push(state[..].into());
        self.state_numbers.insert(state[..].into(), self.states.len() as u32);
        Some(Verdict::Partial(self.states.len() as u32))
    }
}

/// Takes the backslashes out of a shape's strings, and says whether they had any, or a line break.
fn remove_escapes(shape: &mut Vec<u8>) -> bool {
    let (mut in_string, mut found) = (false, false);
    shape.retain(|&byte| {
        in_string ^= byte == b'\'';
        found |= in_string && matches!(byte, b'\\' | b'\n' | b'\r');
        !in_string || byte != b'\\'
    });
    found
}

/// Copies a shape without its finished parameters, and gives how many brackets are left open.
fn drop_parameters(shape: &[u8], out: &mut Vec<u8>) -> Option<usize> {
    // No real record nests deeper.
    let (mut open, mut depth) = ([0; 16], 0usize);
    for piece in shape.split_inclusive(|byte| matches!(byte, b'(' | b')' | b',')) {
        match piece.last()? {
            b'(' => {
                out.extend_from_slice(piece);
                *open.get_mut(depth)? = out.len();
                depth += 1;
            }
            b')' => {
                depth = depth.checked_sub(1)?;
                out.truncate(open[depth]);
                out.push(b')');
            }
            _ => out.truncate(open[depth.checked_sub(1)?]),
        }
    }
    Some(depth)
}
