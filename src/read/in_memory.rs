//! Reading a text that is all in memory into a document.

use std::sync::{Mutex, PoisonError};

use super::id_faults::{self, Clash, DuplicateIdCheck};
use super::scanner::{Batch, Scanner, looks_like_end};
use super::structure::Structure;
use crate::diagnostic::{Code, Finding, Findings, Result};
use crate::document::Document;
use crate::document::id_set::IdSet;
use crate::document::table::{MAX_ROWS, MAX_TEXT, Types};
use crate::id::Id;
use crate::platform::{pipeline, vector};
use crate::read::ReadOptions;
use crate::source::container::Container;
use crate::source::origin::{Format, Origin};
use crate::source::{Bytes, Encoding, Note, Source, container};
use crate::syntax::IdUse;
use crate::syntax::repair::Input;

/// The document for `bytes`, with its errors among its diagnostics. `ascii` is what is known of them.
pub(crate) fn read(packed: Bytes, ascii: Option<bool>, options: &ReadOptions) -> Result<Document> {
    let mut findings = Findings::new(options.limits.diagnostics);
    let (bytes, packing) =
        container::unpack(packed.clone(), options.limits.unpack_ratio, &mut findings)?;
    let ascii = ascii.filter(|_| packing.container() == Container::Plain);
    let text = (*bytes).as_ref();
    // Most text is ASCII, and a pass of its own to see that would take a fifth as long as reading.
    let on_trust = ascii.is_none() && vector::is_ascii(&text[..text.len().min(options.chunk_size)]);
    let decode = |ascii| Source::decode(bytes.clone(), ascii, options.encoding);
    let first_try = decode(on_trust || ascii == Some(true))?;
    let verify = on_trust && first_try.0.encoding == Encoding::UTF_8;
    let (mut document, is_damaged) = match build(first_try, verify, findings.clone(), options) {
        Err(Stop::NotAscii) => build(decode(false)?, false, findings, options),
        built => built,
    }
    .map_err(|stop| {
        if let Stop::NoMemory(error) = stop {
            return error.into();
        }
        let message = "a document holds at most 1 TiB and 4,294,967,295 instances; read this file as a stream";
        Finding::error(Code::LimitExceeded, None, message).into_error(&[])
    })?;
    let format = if container::is_tar(text) { Format::Tar } else { Format::Part21 };
    // Binary data before the start is some other kind of archive.
    let is_wrapped = document.source.text()[..document.outline.start].contains(&0);
    document.source.origin = Origin::new(packed, packing, format, is_damaged || is_wrapped);
    Ok(document)
}

enum Stop {
    NotAscii,
    TooLarge,
    NoMemory(std::io::Error),
}

/// With `verify`, the text has been taken for ASCII unseen. Also says whether it is damaged.
fn build(
    (source, notes): (Source, Vec<(usize, Note)>),
    verify: bool,
    findings: Findings,
    options: &ReadOptions,
) -> Result<(Document, bool), Stop> {
    let text = source.text();
    if text.len() as u64 > MAX_TEXT {
        return Err(Stop::TooLarge);
    }
    let types = Mutex::new(Types::default());
    let mut builder = Builder {
        document: Document::default(),
        structure: Structure::new(options),
        findings,
        defined: IdSet::default(),
        unresolved: Vec::new(),
        next_purge: 1 << 16,
        value_uses: Vec::new(),
        repeated: Vec::new(),
        text_len: text.len(),
    };
    builder.parse(text, verify, &types, options)?;
    if builder.document.rows.len() > MAX_ROWS {
        return Err(Stop::TooLarge);
    }
    builder.document.types = types.into_inner().unwrap_or_else(PoisonError::into_inner);
    builder.document.source = source;
    builder.document.limits = options.limits;
    builder.document.acceleration = options.acceleration;
    Ok(builder.finish(notes, options))
}

/// A piece of the text for one thread.
#[derive(Default)]
struct Job {
    start: usize,
    stop: usize,
    reached: usize,
    sound: bool,
    batch: Batch,
}

struct Builder {
    document: Document,
    structure: Structure,
    findings: Findings,
    defined: IdSet,
    /// Uses of ids that were not defined when last looked at.
    unresolved: Vec<IdUse>,
    next_purge: usize,
    value_uses: Vec<IdUse>,
    /// The rows whose ids were defined before.
    repeated: Vec<usize>,
    text_len: usize,
}

impl Builder {
    fn parse(
        &mut self,
        text: &[u8],
        verify: bool,
        types: &Mutex<Types>,
        options: &ReadOptions,
    ) -> Result<(), Stop> {
        let (input, kept) = (Input { text, last: true }, options.limits.diagnostics);
        let mut own = Batch::default();
        let mut advance = |builder: &mut Builder, at: usize, stop: usize| {
            own.clear(kept);
            let at = builder.structure.advance(input, at, stop, types, &mut own);
            builder.absorb(&mut own, at).map(|()| at)
        };
        let mut at = 0;
        while !self.structure.expects_instances() && !self.structure.is_done() {
            at = advance(self, at, at + 1)?;
        }

        // One piece is left to this thread, which spares a small file a second scanner.
        let mut cut = if text.len() - at <= options.chunk_size { text.len() } else { at };
        let is_sound = |piece: &[u8]| !verify || vector::is_ascii(piece);
        if !is_sound(&text[..cut]) {
            return Err(Stop::NotAscii);
        }
        let context = self.structure.context(types);
        pipeline::run::<Job, Scanner, Stop>(
            options.threads,
            |job| {
                let from = text.len().min(cut + options.chunk_size - 1);
                let mut ends = memchr::memchr_iter(b';', &text[from..]).map(|found| from + found);
                job.start = cut;
                cut = ends.find(|&end| looks_like_end(text, end)).map_or(text.len(), |end| end + 1);
                job.stop = cut;
                Ok(job.start < job.stop)
            },
            |scanner, job| {
                job.batch.clear(kept);
                job.reached =
                    scanner.scan_piece(&text[..job.stop], job.start, context, &mut job.batch);
                job.sound = is_sound(&text[job.start..job.stop]);
            },
            |job| {
                if !job.sound {
                    return Err(Stop::NotAscii);
                }
                if at == job.start && job.reached > at && self.structure.expects_instances() {
                    at = job.reached;
                    self.structure.reached(at);
                    self.absorb(&mut job.batch, at)?;
                }
                if at < job.stop {
                    at = advance(self, at, job.stop)?;
                }
                Ok(())
            },
        )?;
        advance(self, at, usize::MAX).map(drop)
    }

    /// Takes over what the text up to `end` gave.
    fn absorb(&mut self, batch: &mut Batch, end: usize) -> Result<(), Stop> {
        let document = &mut self.document;
        self.findings.append(&mut batch.findings);
        self.defined.insert_all(batch.external.iter().copied());
        let known = document.rows.len();
        let repeated = batch.define(&mut self.defined);
        self.repeated.extend(repeated.into_iter().map(|index| known + index));
        if known < 1024 && batch.rows.len() >= 1024 {
            // Growing would copy the table, so guess its size from this piece, generously.
            document.rows.reserve(batch.rows.len() * (self.text_len / end) * 2);
        }
        document.rows.try_reserve(batch.rows.len()).map_err(Stop::NoMemory)?;
        document.edit_buffer.append(&mut batch.edit_buffer, &mut batch.rows);
        document.rows.extend_from_slice(&batch.rows);
        self.structure.rows = document.rows.len();

        self.value_uses.append(&mut batch.value_uses);
        self.unresolved
            .extend(batch.uses.iter().filter(|found| !self.defined.contains(found.target)));
        if self.unresolved.len() > self.next_purge {
            self.unresolved.retain(|found| !self.defined.contains(found.target));
            self.next_purge = self.next_purge.max(4 * self.unresolved.len());
        }
        Ok(())
    }

    fn finish(mut self, notes: Vec<(usize, Note)>, options: &ReadOptions) -> (Document, bool) {
        self.document.read_rows = self.document.rows.len();
        self.document.live_rows = self.document.rows.len() - self.repeated.len();
        self.document.last_id = self.defined.max;
        self.settle_repeats();
        self.report_dangling();

        let Builder { mut document, structure, mut findings, .. } = self;
        for (at, note) in notes.into_iter().filter(|(at, _)| Some(*at) <= structure.stopped_at) {
            match note {
                Note::Warning(code, message) => {
                    findings.push(Finding::warning(code, at..at + 1, message))
                }
                Note::RawUtf8 if structure.outline.level.is_edition3() => {}
                Note::RawUtf8 => findings.push(id_faults::raw_utf8(at)),
            }
        }
        document.diagnostics = document.locate(findings);
        let found = &document.diagnostics;
        let is_damaged = found.has_errors() || found.iter().any(|found| found.is_loss());
        options.grade(&mut document.diagnostics, !structure.foreign);
        document.outline = structure.outline;
        document.external = structure.external;
        (document, is_damaged)
    }

    /// Keeps the first definition of each id.
    fn settle_repeats(&mut self) {
        let document = &mut self.document;
        let mut duplicates = DuplicateIdCheck::default();
        for &index in &self.repeated {
            let row = document.rows[index];
            let first = document.index().get(&document.rows, row.id).filter(|&first| first < index);
            let text =
                |row: usize| document.rows[row].text(document.source.text(), &document.edit_buffer);
            let first = first.filter(|_| !self.structure.external.contains(&row.id));
            let clash = match first {
                Some(first) if duplicates.same(row.id, text(first), text(index)) => Clash::Same,
                Some(_) => Clash::Different,
                None => Clash::External,
            };
            let finding = id_faults::defined_again(Id(row.id), clash, document.span_of(index));
            self.findings.push(
                finding.related(id_faults::FIRST, first.and_then(|first| document.span_of(first))),
            );
            document.rows[index].remove();
            document.repeats.entry(row.id).or_default().push(index);
        }
    }

    fn report_dangling(&mut self) {
        let (document, structure) = (&mut self.document, &self.structure);
        let ids = self.unresolved.iter().filter(|found| !self.defined.contains(found.target));
        document.closed = ids.clone().next().is_none()
            && self.value_uses.is_empty()
            && structure.external.is_empty();
        let ids = ids.filter(|found| !structure.faulty_ids.contains(&found.target));
        let values =
            self.value_uses.iter().filter(|found| !structure.values.contains(&found.target));
        for (mark, &found) in ids.map(|found| ('#', found)).chain(values.map(|found| ('@', found)))
        {
            let owner = Batch::owner(&document.rows, &document.edit_buffer, found);
            self.findings.push(id_faults::dangling(mark, found, owner));
            // A new instance must not take a name that something already uses.
            document.last_id = document.last_id.max(found.target);
        }
        document.last_id = structure.values.iter().copied().fold(document.last_id, u64::max);
    }
}
