//! Reading JSON Lines into a document.
//!
//! Each line becomes one statement of Part 21, and the ordinary reader checks the result. Its
//! diagnostics are then moved to the JSON lines that the statements came from.

use std::convert::Infallible;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;

use super::layout::{Layout, Statements};
use super::line::{self, Line};
use super::value::Parser;
use crate::diagnostic::{
    Code, Diagnostics, Error, Finding, Findings, Place, Result, Severity, Span,
};
use crate::document::Document;
use crate::platform::pipeline;
use crate::read::{Mode, ReadOptions, in_memory};
use crate::source::origin::{Format, Origin};
use crate::source::packing::unpack;
use crate::source::text::{Text, line_end};
use crate::source::{BOM, Bytes, Encoding, file};

impl ReadOptions {
    /// Reads the [JSON Lines](crate::Form::JsonLines) form. Diagnostics point into the JSON.
    ///
    /// ```
    /// let json = r#"{"id":1,"type":"POINT","params":["origin",[0.0,1e3],{"enum":"T"}]}"#;
    /// let document = part21::ReadOptions::new().read_json(json.as_bytes())?;
    /// assert_eq!(document.to_canonical(), "#1=POINT('origin',(0.,1000.),.T.);\n");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn read_json(&self, mut reader: impl Read) -> Result<Document> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        read(Arc::new(bytes), self)
    }

    /// Reads a file as [`read_json`](Self::read_json) does. gzip is unpacked.
    pub fn open_json(&self, path: impl AsRef<Path>) -> Result<Document> {
        let path = path.as_ref();
        let bytes = file::read(path, self.threads).map_err(|it| Error::from(it).at(path))?.bytes;
        let mut document = read(bytes, self).map_err(|error| error.at(path))?;
        document.diagnostics.set_path(Some(path.into()));
        document.source.origin.set_path(path);
        Ok(document)
    }
}

fn read(packed: Bytes, options: &ReadOptions) -> Result<Document> {
    let mut findings = Findings::new(options.limits.diagnostics);
    let (bytes, packing) = unpack(packed.clone(), options.limits.unpack_ratio, &mut findings)?;
    let Text { utf8, warnings, .. } = Text::decode((*bytes).as_ref(), options.encoding)?;
    warnings.into_iter().for_each(|warning| findings.push(warning));
    let json = &*utf8;

    let layout = translate(json, options, &mut findings);
    let recoverable = !layout.is_empty();
    if !recoverable && !findings.has(Severity::Error) {
        findings.push(Finding::error(Code::BadJson, 0..0, "there is no line of JSON"));
    }
    let Statements { text, json_offsets } = layout.finish(&mut findings);
    // After a bad line, what the reader would say of the rest mostly follows from that line.
    if !recoverable || (findings.has(Severity::Error) && options.mode != Mode::Recover) {
        return Err(Error::data(findings.finish(json)));
    }

    let plain = ReadOptions { encoding: Some(Encoding::UTF_8), ..options.clone() };
    let mut document =
        in_memory::read(file::Loaded { ascii: Some(true), ..file::Loaded::new(text) }, &plain)?;
    move_to_json_lines(&document.diagnostics, json, &json_offsets, options, &mut findings);
    let mut diagnostics = findings.finish(json);
    let is_damaged = diagnostics.has_errors() || diagnostics.iter().any(|found| found.is_loss());
    options.grade(&mut diagnostics, !document.diagnostics.has_errors());
    if diagnostics.has_errors() {
        return Err(Error::data(diagnostics));
    }
    if document.diagnostics.iter().any(|found| found.is_loss()) {
        // The text still holds the statements that were left out.
        document = plain.read_bytes(document.to_canonical())?;
    }
    if !document.signatures().is_empty() {
        let mut findings = document.findings();
        let message = "the signature is kept, but JSON does not keep the bytes that it signs";
        findings.push(Finding::warning(Code::SignatureBroken, None, message));
        diagnostics.merge(findings.finish(json));
    }
    document.diagnostics = diagnostics;
    document.source.origin = Origin::new(packed, packing, Format::JsonLines, is_damaged);
    Ok(document)
}

/// Some whole lines, for one thread.
#[derive(Default)]
struct Job {
    span: Span,
    text: Vec<u8>,
    json_offsets: Vec<usize>,
    /// The lines that are not plain instances, each with its place in `text` and in `json_offsets`.
    others: Vec<(Line, Span, usize)>,
    faults: Vec<Finding>,
}

fn translate(json: &[u8], options: &ReadOptions, findings: &mut Findings) -> Layout {
    let mut layout = Layout::default();
    layout.instances.text.reserve(json.len());
    layout.instances.json_offsets.reserve(json.len() / 32);
    let mut cut = if json.starts_with(BOM) { BOM.len() } else { 0 };
    let Ok(()) = pipeline::run::<Job, (), Infallible>(
        options.threads,
        |job| {
            let end = line_end(json, json.len().min(cut + options.chunk_size));
            job.span = std::mem::replace(&mut cut, end)..end;
            Ok(!job.span.is_empty())
        },
        |(), job| job.run(json, options.limits.nesting),
        |job| {
            job.faults.drain(..).for_each(|fault| findings.push(fault.loss()));
            let (mut at, mut next) = (0, 0);
            for (line, span, index) in job.others.drain(..) {
                layout.add_instances(&job.text[at..span.start], &job.json_offsets[next..index]);
                (at, next) = (span.end, index + 1);
                layout.add(line, &job.text[span], job.json_offsets[index]);
            }
            layout.add_instances(&job.text[at..], &job.json_offsets[next..]);
            Ok(())
        },
    );
    layout
}

impl Job {
    fn run(&mut self, json: &[u8], nesting: usize) {
        self.text.clear();
        self.json_offsets.clear();
        let mut next = self.span.start;
        while next < self.span.end {
            let (json_offset, end) = (next, line_end(json, next));
            next = end + 1;
            // Decoding has left only UTF-8.
            let text = str::from_utf8(&json[json_offset..end]).unwrap_or_default();
            let mut parser = Parser { text, at: 0, depth_left: nesting, nesting };
            if parser.peek().is_none() {
                continue;
            }
            let start = self.text.len();
            match line::read(&mut parser, &mut self.text) {
                Ok(Line::Instance) => self.json_offsets.push(json_offset),
                Ok(line) => {
                    self.others.push((line, start..self.text.len(), self.json_offsets.len()));
                    self.json_offsets.push(json_offset);
                }
                Err(mut fault) => {
                    self.text.truncate(start);
                    fault.span =
                        fault.span.map(|span| json_offset + span.start..json_offset + span.end);
                    self.faults.push(*fault);
                }
            }
        }
    }
}

/// Adds what the reader found in the statements, each at its line of the JSON.
fn move_to_json_lines(
    found: &Diagnostics,
    json: &[u8],
    json_offsets: &[usize],
    options: &ReadOptions,
    findings: &mut Findings,
) {
    let span = |place: &Place| {
        let &start = json_offsets.get(place.line() as usize - 1).or(json_offsets.last())?;
        // An excerpt shows no more than the start of a long line.
        Some(start..line_end(&json[..json.len().min(start + 256)], start))
    };
    let mut kept: HashMap<Code, u64> = HashMap::default();
    for found in found {
        *kept.entry(found.code).or_default() += 1;
        let message = match found.code {
            Code::Fragment => "there is no header line, so this is a fragment".into(),
            _ => found.message.clone(),
        };
        let related = found.related.as_deref().and_then(|(label, at)| Some((*label, span(at)?)));
        let finding = Finding::warning(found.code, found.place().and_then(span), message);
        let (severity, instance, loss) = (found.severity, found.instance, found.loss);
        findings.push(Finding { severity, related, instance, loss, ..finding });
    }
    // Those past the limit are only counted, here as there.
    let full =
        |code: &Code| kept.get(code).copied().filter(|&it| it >= options.limits.diagnostics as u64);
    for (severity, code, count) in found.counts() {
        for _ in full(&code).unwrap_or(count)..count {
            findings.push(Finding { severity, ..Finding::warning(code, None, "") });
        }
    }
}
