//! Reading a text that is all in memory into a document.

use std::sync::{Mutex, PoisonError};

use super::batch::Batch;
use super::id_check::IdCheck;
use super::id_faults::{self, Clash, DuplicateIdCheck};
use super::scanner::{Scanner, looks_like_end};
use super::structure::Structure;
use crate::diagnostic::{Code, Finding, Findings, Result};
use crate::document::Document;

use crate::document::table::{MAX_ROWS, MAX_TEXT, Types};
use crate::id::Id;
use crate::platform::large_vec::Arena;
use crate::platform::pipeline::SMALL_JOB;
use crate::platform::{pipeline, vector};
use crate::read::ReadOptions;
use crate::source::container::Container;
use crate::source::file::Loaded;
use crate::source::origin::{Format, Origin};
use crate::source::packing::unpack;
use crate::source::{Encoding, Note, Source, container};
use crate::syntax::IdUse;
use crate::syntax::repair::Input;

/// The document for some bytes, with its errors among its diagnostics.
pub(crate) fn read(loaded: Loaded, options: &ReadOptions) -> Result<Document> {
    let Loaded { bytes: packed, ascii, arena } = loaded;
    let mut findings = Findings::new(options.limits.diagnostics);
    let (bytes, packing) = unpack(packed.clone(), options.limits.unpack_ratio, &mut findings)?;
    let ascii = ascii.filter(|_| packing.container() == Container::Plain);
    let text = (*bytes).as_ref();
    // Most text is ASCII, and a pass of its own to see that would take a fifth as long as reading.
    let on_trust = ascii.is_none() && vector::is_ascii(&text[..text.len().min(options.chunk_size)]);
    let decode = |ascii| Source::decode(bytes.clone(), ascii, options.encoding);
    let first_try = decode(on_trust || ascii == Some(true))?;
    let verify = on_trust && first_try.0.encoding == Encoding::UTF_8;
    let (mut document, is_damaged) = match build(first_try, verify, arena, findings.clone(), options) {
        Err(Stop::NotAscii) => build(decode(false)?, false, Arena::default(), findings, options),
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
    mut arena: Arena,
    findings: Findings,
    options: &ReadOptions,
) -> Result<(Document, bool), Stop> {
    let text = source.text();
    if text.len() as u64 > MAX_TEXT {
        return Err(Stop::TooLarge);
    }
    let types = Mutex::new(Types::default());
    let mut document = Document::default();
    // Few files have records of under 32 bytes.
    document.rows = arena.take(text.len() / 32).unwrap_or_default();
    let mut builder = Builder {
        document,
        structure: Structure::new(options),
        findings,
        ids: IdCheck::new(arena.into_rest()),
        value_uses: Vec::new(),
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
    ids: IdCheck,
    value_uses: Vec<IdUse>,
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
        // Room that is not used costs nothing, but growing step by step touches fresh memory.
        let mut own = Batch {
            rows: Vec::with_capacity(512),
            uses: Vec::with_capacity(2048),
            ..Batch::default()
        };
        let mut advance = |builder: &mut Builder, at: usize, stop: usize| {
            own.clear(kept);
            let at = builder.structure.advance(input, at, stop, types, &mut own);
            builder.absorb(&mut own, at).map(|()| at)
        };
        let mut at = 0;
        while !self.structure.expects_instances() && !self.structure.is_done() {
            at = advance(self, at, at + 1)?;
        }

        let is_sound = |piece: &[u8]| !verify || vector::is_ascii(piece);
        if !is_sound(&text[..at]) {
            return Err(Stop::NotAscii);
        }
        let mut cut = at;
        let mut next_piece = |size: usize| {
            let (start, from) = (cut, text.len().min(cut + size - 1));
            let mut ends = memchr::memchr_iter(b';', &text[from..]).map(|found| from + found);
            cut = ends.find(|&end| looks_like_end(text, end)).map_or(text.len(), |end| end + 1);
            (start < cut).then_some((start, cut))
        };
        // A caller who asks for small chunks gets threads however short the text is.
        if options.chunk_size > SMALL_JOB && pipeline::threads_for(text.len(), options.threads) == 1
        {
            while let Some((start, stop)) = next_piece(SMALL_JOB) {
                if !is_sound(&text[start..stop]) {
                    return Err(Stop::NotAscii);
                }
                at = advance(self, at, stop)?;
            }
        }
        // Large pieces need large buffers, which a file of a few megabytes would not repay.
        let piece_size = options.chunk_size.min(SMALL_JOB.max(text.len() / 128));
        let context = self.structure.context(types);
        pipeline::run::<Job, Scanner, Stop>(
            options.threads,
            |job| Ok(next_piece(piece_size).map(|piece| (job.start, job.stop) = piece).is_some()),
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
        let (known, new) = (document.rows.len(), batch.rows.len());
        if known < 1024 && known + new >= 1024 && !document.rows.is_mapped() {
            // Growing would copy the table, so guess its size from its start, generously.
            document.rows.reserve((known + new) * (self.text_len / end) * 2);
        }
        document.rows.try_reserve(batch.rows.len()).map_err(Stop::NoMemory)?;
        document.edit_buffer.append(&mut batch.edit_buffer, &mut batch.rows);
        document.rows.extend_from_slice(&batch.rows);
        self.structure.rows = document.rows.len();

        self.value_uses.append(&mut batch.value_uses);
        self.ids.add(batch, &document.rows).map_err(Stop::NoMemory)
    }

    fn finish(mut self, notes: Vec<(usize, Note)>, options: &ReadOptions) -> (Document, bool) {
        self.document.read_rows = self.document.rows.len();
        self.document.live_rows = self.document.rows.len() - self.ids.repeated.len();
        self.document.last_id = self.ids.max;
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
        for &index in &self.ids.repeated {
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
        let ids = self.ids.dangling(&document.rows).iter();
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
