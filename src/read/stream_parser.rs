//! Following a stream block by block: the counterpart of `whole` that holds little.

use std::io::{self, Read};
use std::mem::{swap, take};
use std::sync::{Mutex, PoisonError};

use super::batch::{Batch, Context};
use super::history::{History, Piece};
use super::id_faults;
use super::scanner::{Scanner, looks_like_end};
use super::structure::Structure;
use super::{ReadOptions, Summary};
use crate::diagnostic::{Finding, Findings, Locator, Place, Result, Severity};
use crate::document::table::{Row, Types};
use crate::platform::vector::count_lines;
use crate::read::Mode;
use crate::source::text_reader::{Buffer, TextReader};
use crate::source::{Note, container};
use crate::syntax::repair::Input;

const LONGEST_BLOCK: usize = 128 << 20;

/// Text from a stream, cut where an instance seems to end.
#[derive(Default)]
pub(super) struct Block {
    text: Buffer,
    last: bool,
    notes: Vec<(u64, Note)>,
    /// What a thread made of it, supposing that it starts between instances.
    batch: Batch,
    reached: usize,
    lines: Option<u64>,
    /// For each type's number, how many of the first `counted` rows have it.
    counts: Vec<u64>,
    counted: usize,
}

fn count_types<'a>(rows: impl Iterator<Item = &'a Row>, counts: &mut Vec<u64>) {
    for number in rows.map(|row| row.type_id() as usize) {
        match counts.get_mut(number) {
            Some(count) => *count += 1,
            None => counts.extend((counts.len()..=number).map(|other| u64::from(other == number))),
        }
    }
}

impl Block {
    pub(super) fn scan(&mut self, scanner: &mut Scanner, context: Context<'_>, kept: usize) {
        self.batch.clear(kept);
        self.reached = scanner.scan_piece(&self.text, 0, context, &mut self.batch);
        self.lines = Some(count_lines(&self.text));
        self.counts.clear();
        count_types(self.batch.rows.iter(), &mut self.counts);
        self.counted = self.batch.rows.len();
    }
}

pub(super) struct Blocks<R> {
    pub(super) reader: TextReader<R>,
    /// What followed the last cut.
    carry: Vec<u8>,
    ended: bool,
    /// Whether a block grows until it ends with a record. In the header it is what one read gives.
    whole_records: bool,
}

impl<R: Read> Blocks<R> {
    pub(super) fn new(reader: TextReader<R>) -> Self {
        Blocks { reader, carry: Vec::new(), ended: false, whole_records: false }
    }

    /// Goes on after the header. Reading paused there, perhaps in the last block, so one more
    /// block always follows.
    pub(super) fn start_data(&mut self) {
        (self.ended, self.whole_records) = (false, true);
    }

    /// Reads about `size` bytes into `block`, unless the last block has been given.
    pub(super) fn fill(&mut self, block: &mut Block, size: usize) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        let text = &mut block.text;
        text.truncate(0);
        text.extend(&self.carry);
        self.carry.clear();
        loop {
            let searched = text.len();
            self.ended = !self.reader.fill(text, size, self.whole_records)?;
            if self.ended || !self.whole_records {
                break;
            }
            // Any semicolon will do once a good guess has been long in coming.
            let mut ends = memchr::memrchr_iter(b';', &text[searched..]).map(|at| searched + at);
            let end = ends.find(|&at| searched > 16 * size || looks_like_end(text, at));
            if let Some(end) = end {
                self.carry.extend_from_slice(&text[end + 1..]);
                text.truncate(end + 1);
            }
            // A record that is cut in two would be parsed twice, and slowly.
            if end.is_some() || text.len() > LONGEST_BLOCK {
                break;
            }
        }
        (block.last, block.reached, block.lines) = (self.ended, 0, None);
        block.notes = take(&mut self.reader.notes);
        Ok(true)
    }
}

pub(super) struct StreamParser {
    pub(super) options: ReadOptions,
    pub(super) structure: Structure,
    pub(super) history: History,
    pub(super) findings: Findings,
    /// Text that is not read yet, for want of what follows it.
    held: Buffer,
    /// How long `held` must grow before the next try, so that a huge record takes linear time.
    retry_at: usize,
    /// Where the first byte that is not read yet stands.
    next: Place,
    notes: Vec<(u64, Note)>,
    raw_utf8: Option<Place>,
    /// For each type's number.
    counts: Vec<u64>,
}

impl StreamParser {
    pub(super) fn new(options: &ReadOptions, findings: Findings) -> Self {
        StreamParser {
            options: options.clone(),
            structure: Structure::new(options),
            history: History::new(options.limits.stream_history),
            findings,
            held: Buffer::default(),
            retry_at: 0,
            next: Place::start(),
            notes: Vec::new(),
            raw_utf8: None,
            counts: Vec::new(),
        }
    }

    /// Reads as much as this block allows, and says whether the history has a new piece for it.
    pub(super) fn take(&mut self, block: &mut Block, types: &Mutex<Types>) -> bool {
        if self.structure.is_done() {
            return false;
        }
        self.notes.append(&mut block.notes);
        let mut at = block.reached;
        if !self.held.is_empty() {
            self.held.extend(&block.text);
            if self.held.len() < self.retry_at && !block.last {
                return false;
            }
            block.text = take(&mut self.held);
            (at, block.lines) = (0, None);
        }
        let scanned = at > 0 && self.structure.expects_instances();
        if !scanned {
            at = 0;
            block.batch.clear(self.options.limits.diagnostics);
        }
        let text = &block.text[..];
        // A block that ends in CR may be followed by the LF of the same line end.
        let usable = text.strip_suffix(b"\r").filter(|_| !block.last).unwrap_or(text);
        self.structure.scanner.restart();
        let input = Input { text: usable, last: block.last };
        let in_header = !self.structure.is_past_header();
        at = match in_header {
            true => self.structure.read_header(input, types, &mut block.batch),
            false => self.structure.advance(input, at, usize::MAX, types, &mut block.batch),
        };
        if at < text.len() {
            self.held.extend(&text[at..]);
            // The header is tried again at once, in case a pipe has no more to give.
            let eager = in_header && (self.structure.is_past_header() || self.held.len() < 4096);
            self.retry_at = if eager { 0 } else { 2 * self.held.len() };
            block.lines = None;
        }
        self.structure.rows += block.batch.rows.len();

        self.findings.append(&mut block.batch.findings);
        self.place_findings(text, self.structure.stopped_at.map_or(at, |stop| stop + 1));
        let start = self.next.clone();
        let mut locator = Locator::resume(text, &start);
        self.next = match block.lines {
            Some(lines) => locator.seek_counted(at, lines),
            None => locator.seek(at),
        };

        let mut piece = Piece {
            text: Buffer::default(),
            batch: Batch::default(),
            start,
            lines: Default::default(),
        };
        if let Some(spare) = self.history.make_room() {
            (piece.text, piece.batch) = (spare.text, spare.batch);
        }
        swap(&mut piece.text, &mut block.text);
        swap(&mut piece.batch, &mut block.batch);
        let all_live = self.history.push(piece, &self.structure, &mut self.findings);
        let mut rows = self.history.newest().map_or(&[][..], |piece| &piece.batch.rows);
        if all_live && scanned {
            self.counts.resize(self.counts.len().max(block.counts.len()), 0);
            self.counts.iter_mut().zip(&block.counts).for_each(|(sum, count)| *sum += count);
            rows = &rows[block.counted..];
        }
        count_types(rows.iter().filter(|row| row.is_live()), &mut self.counts);
        true
    }

    /// Gives places to all that was found in the first `len` bytes of `text`.
    fn place_findings(&mut self, text: &[u8], len: usize) {
        let base = self.next.offset;
        for (offset, note) in self.notes.extract_if(.., |(offset, _)| *offset < base + len as u64) {
            let at = (offset - base) as usize;
            match note {
                Note::Warning(code, message) => {
                    self.findings.push(Finding::warning(code, at..at + 1, message));
                }
                Note::RawUtf8 => {
                    self.raw_utf8 = Some(Locator::resume(text, &self.next).place(at..at + 1))
                }
            }
        }
        self.findings.place(Locator::resume(text, &self.next));
    }

    /// Whether what has been found so far refuses the file.
    pub(super) fn has_failed(&self) -> bool {
        match self.options.mode {
            Mode::Recover => self.structure.foreign,
            Mode::Strict if self.findings.has(Severity::Warning) => true,
            Mode::Strict | Mode::Tolerant => self.findings.has(Severity::Error),
        }
    }

    /// Sums up. With `whole`, the file has been read to its end, and references are judged.
    pub(super) fn finish<R: Read>(
        &mut self,
        reader: &mut TextReader<R>,
        types: &Mutex<Types>,
        whole: bool,
    ) -> Result<Summary> {
        if let Some(fault) = reader.take_fault().filter(|_| whole) {
            if reader.offset == 0 {
                return Err(fault.into_error(&[]));
            }
            container::report(fault, &mut self.findings)?;
        }
        if whole {
            self.history.report_dangling(&self.structure, &mut self.findings);
        }
        let outline = &self.structure.outline;
        if let Some(place) = self.raw_utf8.take().filter(|_| !outline.level.is_edition3()) {
            self.findings.push_placed(id_faults::raw_utf8(0), || (Some(place), None));
        }
        let mut diagnostics = take(&mut self.findings).finish(&[]);
        self.options.grade(&mut diagnostics, !self.structure.foreign);
        let types = types.lock().unwrap_or_else(PoisonError::into_inner);
        let tally = types.tally(self.counts.iter().copied());
        Ok(Summary {
            header: outline.header.clone(),
            fragment: outline.fragment,
            types: tally.into_iter().map(|(name, count)| (name.to_owned(), count)).collect(),
            encoding: reader.encoding(),
            container: reader.container,
            unread_members: reader.unread_members.clone(),
            diagnostics,
        })
    }
}
