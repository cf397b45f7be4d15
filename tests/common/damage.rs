//! Damages a file as disks and downloads do, and judges what the reader makes of it.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use part21::{Code, Diagnostic, Document, Id, Instance, Mode};

use crate::invariants::options;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Damage {
    ByteDropped,
    ByteDoubled,
    BytesSwapped,
    CommaDropped,
    QuoteDropped,
    BlockZeroed,
    BlockDropped,
    BlockRepeated,
}

use Damage::*;

pub const ALL: [Damage; 8] = [
    ByteDropped,
    ByteDoubled,
    BytesSwapped,
    CommaDropped,
    QuoteDropped,
    BlockZeroed,
    BlockDropped,
    BlockRepeated,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Refused,
    /// The syntax is as valid as it was, so no reader could know.
    Conforms,
    /// Read with a warning, and with the original's records.
    Repaired,
    /// The edges of a dropped or repeated block form a valid record but for a slip of spelling. It
    /// is read with a warning, like a file that was written so.
    Spliced,
    /// A repair gave other records than the original has.
    Misread,
    /// Recovery lost or changed an instance without a word.
    Unreported,
}

pub type Counts = BTreeMap<(Damage, Verdict), usize>;

/// SplitMix64, so that a seed gives the same damage everywhere.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }
}

/// The damaged copy, and the bytes of the original that were hit.
fn damaged(bytes: &[u8], damage: Damage, random: &mut Random) -> (Vec<u8>, Range<usize>) {
    let mut at = random.below(bytes.len() - 1);
    let next = |wanted| bytes[at..].iter().position(|&byte| byte == wanted).unwrap_or(0);
    at += match damage {
        CommaDropped => next(b','),
        QuoteDropped => next(b'\''),
        _ => 0,
    };
    let len = match damage {
        BlockZeroed | BlockDropped | BlockRepeated => [16, 64, 512, 4096][random.below(4)],
        BytesSwapped => 2,
        _ => 1,
    };
    let hit = at..bytes.len().min(at + len);
    let old = &bytes[hit.clone()];
    let new = match damage {
        ByteDropped | CommaDropped | QuoteDropped | BlockDropped => Vec::new(),
        ByteDoubled | BlockRepeated => old.repeat(2),
        BytesSwapped => old.iter().rev().copied().collect(),
        BlockZeroed => vec![0; old.len()],
    };
    let copy = [&bytes[..hit.start], &new, &bytes[hit.end..]].concat();
    // A comment that has lost its end takes in everything up to the next one's.
    let comment_end = |text: &[u8]| text.windows(2).position(|pair| pair == b"*/");
    let swallowed = comment_end(old).and_then(|_| comment_end(&bytes[hit.end..]));
    (copy, hit.start..hit.end + swallowed.filter(|_| damage == BlockDropped).unwrap_or(0))
}

/// Each record's id, with the number of parameters in each of its parts.
fn records(document: &Document) -> (Vec<usize>, BTreeMap<Id, Vec<usize>>) {
    let counts =
        |instance: Instance<'_>| instance.parts().map(|part| part.params().len()).collect();
    let header = document.header().entities().map(|entity| entity.params().len()).collect();
    (header, document.instances().map(|instance| (instance.id(), counts(instance))).collect())
}

/// How often the reader had to depart from the grammar. The other warnings are about what valid
/// text says.
fn repairs(document: &Document) -> usize {
    use Code::*;
    let about_content = [
        DanglingReference,
        RepeatedInstance,
        IdZero,
        ComplexOrder,
        NumberRange,
        LongString,
        HeaderEntity,
        LevelMismatch,
        DataSection,
        Encoding,
        UndecodableBytes,
    ];
    let is_repair = |found: &&Diagnostic| match found.code() {
        HeaderField => found.message().contains("lacks its quotes"),
        code => !about_content.contains(&code),
    };
    document.diagnostics().iter().filter(is_repair).count()
}

/// How many of the repairs concern the file's outline, and not the spelling within a statement.
fn outline_repairs(document: &Document) -> usize {
    let outline = [Code::SectionOrder, Code::Fragment, Code::OuterText];
    document.diagnostics().iter().filter(|found| outline.contains(&found.code())).count()
}

/// Where each `#12=` stands, unless it is plainly in a string or a comment.
fn definitions(bytes: &[u8]) -> HashMap<Id, usize> {
    let hashes = (0..bytes.len()).filter(|&at| bytes[at] == b'#');
    let hashes = hashes.filter(|&at| !matches!(bytes[..at].last(), Some(b'\'' | b'/')));
    let definition = |at: usize| {
        let mut rest = bytes[at + 1..].iter().filter(|byte: &&u8| **byte > b' ').peekable();
        let mut id = 0u64;
        while let Some(digit) = rest.next_if(|byte| byte.is_ascii_digit()) {
            id = id.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?;
        }
        (rest.next() == Some(&b'=')).then_some((Id(id), at))
    };
    hashes.filter_map(definition).collect()
}

pub struct Original<'a> {
    bytes: &'a [u8],
    document: Document,
    /// From each instance's start to the next one's.
    spans: HashMap<Id, Range<usize>>,
}

impl<'a> Original<'a> {
    /// `None` unless the file is read, and is plain text with one byte for each ASCII character.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let document = options(Mode::Tolerant).read(bytes).ok()?;
        if document.encoding().name().starts_with("UTF-16") {
            return None;
        }
        let starts = definitions(bytes);
        let starts: Option<Vec<_>> = document
            .instances()
            .map(|found| Some((*starts.get(&found.id())?, found.id())))
            .collect();
        let mut starts = starts.filter(|starts| !starts.is_empty())?;
        starts.sort();
        let ends = starts.iter().skip(1).map(|next| next.0).chain([bytes.len()]);
        let spans = starts.iter().zip(ends).map(|(&(start, id), end)| (id, start..end)).collect();
        Some(Original { bytes, document, spans })
    }

    /// Damages the file `rounds` times in each way. Gives a description of each wrong result.
    pub fn sweep(&self, seed: u64, rounds: usize, counts: &mut Counts) -> Vec<String> {
        let (mut random, mut wrong) = (Random(seed), Vec::new());
        for damage in ALL.into_iter().cycle().take(rounds * ALL.len()) {
            let (copy, hit) = damaged(self.bytes, damage, &mut random);
            let verdict = self.judge(&copy, damage, &hit);
            *counts.entry((damage, verdict)).or_default() += 1;
            if verdict >= Verdict::Misread {
                let near = |at: usize| at.saturating_sub(50)..copy.len().min(at + 50);
                let at = if damage == BlockRepeated { hit.end } else { hit.start };
                wrong.push(format!(
                    "{verdict:?}, {damage:?} at {hit:?}: {}",
                    copy[near(at)].escape_ascii()
                ));
            }
        }
        wrong
    }

    fn judge(&self, copy: &[u8], damage: Damage, hit: &Range<usize>) -> Verdict {
        let read = |mode| options(mode).threads(1).encoding(self.document.encoding()).read(copy);
        match read(Mode::Tolerant) {
            Ok(document) if repairs(&document) <= repairs(&self.document) => Verdict::Conforms,
            Ok(document) if records(&document) == records(&self.document) => Verdict::Repaired,
            Ok(document)
                if matches!(damage, BlockDropped | BlockRepeated)
                    && outline_repairs(&document) <= outline_repairs(&self.document) =>
            {
                Verdict::Spliced
            }
            Ok(_) => Verdict::Misread,
            Err(_) => match read(Mode::Recover) {
                Ok(recovered) if !self.reports_each_loss(&recovered, hit) => Verdict::Unreported,
                _ => Verdict::Refused,
            },
        }
    }

    /// An instance that the damage hit needs some loss to be reported, since its id may be gone.
    /// Any other that is missing or changed must be named.
    fn reports_each_loss(&self, recovered: &Document, hit: &Range<usize>) -> bool {
        let losses: Vec<_> = recovered
            .diagnostics()
            .iter()
            .filter(|found| found.is_loss() || found.code() == Code::MissingSemicolon)
            .collect();
        let kept = |old: &Instance<'_>| {
            recovered.get(old.id()).is_some_and(|new| new.to_string() == old.to_string())
        };
        self.document.instances().filter(|old| !kept(old)).all(|old| {
            let (id, span) = (old.id(), &self.spans[&old.id()]);
            let names = |loss: &&Diagnostic| {
                loss.instance() == Some(id)
                    || loss.message().split([' ', ',']).any(|word| word == id.to_string())
            };
            let was_hit = span.start <= hit.end && hit.start < span.end;
            // Without its level, a file's control characters may be read otherwise.
            let warned =
                recovered.contains(id) && recovered.diagnostics().iter().any(|found| names(&found));
            warned || losses.iter().any(names) || (was_hit && !losses.is_empty())
        })
    }
}
