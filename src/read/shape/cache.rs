//! The grammar's verdicts on shapes.
//!
//! A shape is looked up in pieces of up to 64 bytes, each together with the *state* that the pieces
//! before it left: their text without the parameters that are finished. So a list of any length
//! takes a few entries, and each is judged by the grammar, closed with the brackets that it lacks.

use foldhash::HashMap;

use crate::diagnostic::Span;
use crate::platform::vector::{Block, WIDTH};
use crate::read::scanner::{Context, TypeCache};
use crate::syntax::{IdUse, plain};

const SLOT_BITS: u32 = 14;
/// The cache starts afresh when a quarter of its slots are taken, which keeps probes short.
const MOST_ENTRIES: usize = 1 << (SLOT_BITS - 2);
/// A longer state is of no real record, and is left to the grammar.
const LONGEST_STATE: usize = 2048;

/// A piece of a shape, filled up with zeros.
type Key = [u64; WIDTH / 8];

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
    state: u32,
    pub(super) verdict: Verdict,
    /// How many `#` the piece has.
    pub(super) names: u8,
    /// Whether a string has a backslash or a line break. What follows it is for the caller to check.
    pub(super) has_escapes: bool,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Key);

#[derive(Default)]
pub(super) struct Cache {
    /// The number of an entry, plus one.
    slots: Vec<u16>,
    keys: Vec<Aligned>,
    answers: Vec<Answer>,
    /// The text of state `n + 1`. State 0 is the start of a record.
    states: Vec<Box<[u8]>>,
    state_numbers: HashMap<Box<[u8]>, u32>,
    types: TypeCache,
    names: Vec<Span>,
    uses: Vec<IdUse>,
}

#[inline(always)]
fn slot_of(key: &Key, state: u32) -> usize {
    const FACTORS: Key = [
        0x9E37_79B9_7F4A_7C15,
        0xBF58_476D_1CE4_E5B9,
        0x94D0_49BB_1331_11EB,
        0xD6E8_FEB8_6659_FD93,
        0xA076_1D64_78BD_642F,
        0xE703_7ED1_A0B4_28DB,
        0x8EBC_6AF0_9C88_C6E3,
        0x5899_65CC_7537_4CC3,
    ];
    let mut sum = u64::from(state);
    for (word, factor) in key.iter().zip(FACTORS) {
        // Products of halves are what every vector unit has.
        let mixed = word.wrapping_add(factor);
        sum = sum.wrapping_add((mixed >> 32) * (mixed & 0xFFFF_FFFF));
    }
    (sum.wrapping_mul(FACTORS[0]) >> (64 - SLOT_BITS)) as usize
}

impl Cache {
    /// The verdict on the first `len` bytes of `block`, in `state`.
    #[inline(always)]
    pub(super) fn get(
        &mut self,
        block: &Block,
        len: usize,
        state: u32,
        context: &Context<'_>,
    ) -> Answer {
        /// Seen through a window that starts `n` bytes before its middle, this keeps `n` bytes.
        static KEEP: [Block; 2] = [[u8::MAX; WIDTH], [0; WIDTH]];

        let keep: &Block =
            KEEP.as_flattened()[WIDTH - len..].first_chunk().expect("within the table");
        let key = &mut bytemuck::cast::<Block, Key>(*block);
        for (word, keep) in key.iter_mut().zip(bytemuck::cast::<Block, Key>(*keep)) {
            *word &= keep;
        }
        let mut slot = slot_of(key, state);
        while let Some(entry) =
            self.slots.get(slot).and_then(|&entry| usize::from(entry).checked_sub(1))
        {
            let answer = self.answers[entry];
            let mut differences = 0;
            for (known, word) in self.keys[entry].0.iter().zip(&*key) {
                differences |= known ^ word;
            }
            if differences == 0 && answer.state == state {
                return answer;
            }
            slot = (slot + 1) % (1 << SLOT_BITS);
        }
        self.learn(&block[..len], state, slot, context)
    }

    #[cold]
    #[inline(never)]
    fn learn(&mut self, piece: &[u8], state: u32, slot: usize, context: &Context<'_>) -> Answer {
        let before = state.checked_sub(1).map_or(&[][..], |index| &self.states[index as usize]);
        let mut text = [before, piece].concat();
        let (mut in_string, mut has_escapes) = (false, piece.contains(&b'\\'));
        text.retain(|&byte| {
            in_string ^= byte == b'\'';
            has_escapes |= in_string && matches!(byte, b'\n' | b'\r');
            !in_string || byte != b'\\'
        });
        let full = self.answers.len() >= MOST_ENTRIES;
        if full {
            self.slots.clear();
            self.keys.clear();
            self.answers.clear();
            self.states.clear();
            self.state_numbers.clear();
        }
        let verdict = self.judge(&text, context).unwrap_or(Verdict::Irregular);
        let names = piece.iter().filter(|&&byte| byte == b'#').count() as u8;
        let answer = Answer { state, verdict, names, has_escapes };
        // After a fresh start, the number in `state` means nothing.
        if !full {
            let mut key = [0; WIDTH];
            key[..piece.len()].copy_from_slice(piece);
            self.keys.push(Aligned(bytemuck::cast(key)));
            self.answers.push(answer);
            self.slots.resize(1 << SLOT_BITS, 0);
            self.slots[slot] = self.answers.len() as u16;
        }
        answer
    }

    fn judge(&mut self, text: &[u8], context: &Context<'_>) -> Option<Verdict> {
        // A shape hides the content of binaries and comments.
        if !text.starts_with(b"#") || memchr::memchr2(b'"', b'/', text).is_some() {
            return None;
        }
        let mut parse = |text: &[u8]| {
            self.uses.clear();
            plain::instance(text, 0, context.rules.nesting, &mut self.names, &mut self.uses)
        };
        if text.ends_with(b";") {
            let complex = parse(text)?.complex;
            return self
                .types
                .number(text, &self.names, complex, context.types)
                .map(Verdict::Instance);
        }
        let (finished, tail) =
            text.split_at(memchr::memrchr(b',', text).map_or(0, |comma| comma + 1));
        let mut state = Vec::new();
        if !finished.is_empty() {
            let depth = drop_parameters(finished, &mut state)?;
            parse(&[finished, b"$", &b")".repeat(depth), b";"].concat())?;
            state.extend_from_slice(b"$,");
        }
        state.extend_from_slice(tail);
        if state.len() > LONGEST_STATE {
            return None;
        }
        let number = self.state_numbers.entry(state.into()).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32
        });
        Some(Verdict::Partial(*number))
    }
}

/// Copies a shape without its finished parameters, and gives how many brackets are left open.
fn drop_parameters(shape: &[u8], out: &mut Vec<u8>) -> Option<usize> {
    let mut open = Vec::new();
    for &byte in shape {
        match byte {
            b',' => out.truncate(*open.last()?),
            b')' => {
                out.truncate(open.pop()?);
                out.push(byte);
            }
            b'(' => {
                out.push(byte);
                open.push(out.len());
            }
            _ => out.push(byte),
        }
    }
    Some(open.len())
}
