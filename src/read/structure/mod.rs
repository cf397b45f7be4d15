//! The order of statements in a file, and all reading that needs to know where it is.

mod sections;
mod start_and_end;

use std::sync::Mutex;

use foldhash::HashSet;

use super::batch::{Batch, Context};
use super::header_rules::HeaderRules;
use super::scanner::Scanner;
use crate::diagnostic::{Code, Finding, Span};
use crate::document::Part;
use crate::document::header::texts;
use crate::document::outline::Outline;
use crate::document::table::Types;
use crate::id::Id;
use crate::platform::vector::Acceleration;
use crate::read::{Mode, ReadOptions};
use crate::source::BOM;
use crate::syntax::byte_class::first_word;
use crate::syntax::repair::{Input, Outcome};
use crate::syntax::{Kind, Level, ParseRules, raw, recover};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    #[default]
    Unread,
    /// Looking for the first statement.
    Preamble,
    /// At the first statement.
    First,
    /// After `ISO-10303-21;`.
    Started,
    Header,
    Anchors,
    References,
    Data,
    /// After a section.
    Between,
    /// After the end token, where signatures may follow.
    Ended,
    /// In other text after the end.
    Trailer,
    /// Nothing more is read.
    Done,
}

struct OpenScope {
    owner: u64,
    first_row: usize,
    opening: Span,
    /// Whether it has a fault, which may have cost an inner scope its start or its end.
    damaged: bool,
}

/// Reads statements in order, and keeps all but the instances.
#[derive(Default)]
pub(super) struct Structure {
    pub(super) outline: Outline,
    /// Whether the file is not Part 21 at all.
    pub(super) foreign: bool,
    /// The names that the REFERENCE section binds, as `@3`.
    pub(super) values: HashSet<u64>,
    pub(super) external: HashSet<u64>,
    /// Ids whose records had a fault. Unless recovering, no reference to one is reported too.
    pub(super) faulty_ids: HashSet<u64>,
    /// How many rows earlier batches had.
    pub(super) rows: usize,
    /// Where in the last text reading stopped. The encoding of what follows is no concern.
    pub(super) stopped_at: Option<usize>,
    state: State,
    nesting: usize,
    acceleration: Acceleration,
    recover: bool,
    cut_short: bool,
    /// Whether reading stands in a run of zero bytes, or in the rest of the record that it damaged.
    in_zeros: bool,
    /// Whether a run of zero bytes was met outside the structure.
    padded: bool,
    /// Whether the file starts with an instance, and nothing was lost before it.
    bare_start: bool,
    /// Whether an `ENDSEC;` has closed nothing.
    unopened_section: bool,
    scopes: Vec<OpenScope>,
    anchor_names: HashSet<String>,
    header_rules: HeaderRules,
    pub(super) scanner: Scanner,
}

/// The statement in hand, and where its results go.
struct Step<'a> {
    text: &'a [u8],
    span: Span,
    batch: &'a mut Batch,
}

impl Step<'_> {
    /// The statement's first word, which is what a message points at.
    fn head(&self) -> Span {
        self.span.start..self.span.start + first_word(&self.text[self.span.clone()]).len()
    }

    fn warn(&mut self, code: Code, message: impl Into<std::borrow::Cow<'static, str>>) {
        self.batch.findings.push(Finding::warning(code, self.head(), message));
    }

    fn lose(
        &mut self,
        code: Code,
        id: Option<u64>,
        message: impl Into<std::borrow::Cow<'static, str>>,
    ) {
        self.batch
            .findings
            .push(Finding::error(code, self.head(), message).instance(id.map(Id)).loss());
    }
}

impl Structure {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let (nesting, recover) = (options.limits.nesting, options.mode == Mode::Recover);
        Structure { nesting, recover, acceleration: options.acceleration, ..Structure::default() }
    }

    pub(super) fn context<'a>(&self, types: &'a Mutex<Types>) -> Context<'a> {
        Context {
            rules: ParseRules { level: self.outline.level, nesting: self.nesting },
            acceleration: self.acceleration,
            types,
        }
    }

    /// Whether the header is over, so that the rules of reading are settled.
    pub(super) fn is_past_header(&self) -> bool {
        self.state > State::Header
    }

    pub(super) fn expects_instances(&self) -> bool {
        self.state == State::Data && !self.in_zeros
    }

    pub(super) fn is_done(&self) -> bool {
        self.state == State::Done
    }

    /// Notes that instances were read up to `end`.
    pub(super) fn reached(&mut self, end: usize) {
        if let Some(section) = self.outline.sections.last_mut() {
            section.end = end;
        }
    }

    /// Reads from the start of `input` until the header is over or more text is needed.
    pub(super) fn read_header(
        &mut self,
        input: Input<'_>,
        types: &Mutex<Types>,
        batch: &mut Batch,
    ) -> usize {
        let mut at = 0;
        while !self.is_past_header()
            && let Some(next) = self.step(input, at, types, batch)
        {
            at = next;
        }
        self.settle(input, at)
    }

    /// Reads on from `at` until it has passed `stop`, needs more text, or is done. Gives where it is.
    pub(super) fn advance(
        &mut self,
        input: Input<'_>,
        mut at: usize,
        stop: usize,
        types: &Mutex<Types>,
        batch: &mut Batch,
    ) -> usize {
        while at < stop && !self.is_done() {
            if self.expects_instances() {
                let end = self.scanner.scan(input, at, stop, self.context(types), batch);
                if end > at {
                    self.reached(end);
                    at = end;
                    if at >= stop {
                        break;
                    }
                }
            }
            match self.step(input, at, types, batch) {
                Some(next) => at = next,
                None => break,
            }
        }
        self.settle(input, at)
    }

    /// Once reading is done, the rest of the text is passed over.
    fn settle(&mut self, input: Input<'_>, at: usize) -> usize {
        if !self.is_done() {
            return at;
        }
        self.stopped_at.get_or_insert(at);
        input.text.len()
    }

    /// Reads one thing, and gives its end; `None` if more text is needed.
    fn step(
        &mut self,
        input: Input<'_>,
        at: usize,
        types: &Mutex<Types>,
        batch: &mut Batch,
    ) -> Option<usize> {
        let text = input.text;
        if self.state == State::Unread {
            if text.len() < BOM.len() && !input.last {
                return None;
            }
            self.state = State::Preamble;
            if text.starts_with(BOM) {
                let message =
                    "the file starts with a byte order mark, which the standard does not allow";
                batch.findings.push(Finding::warning(Code::ByteOrderMark, 3..3, message));
                return Some(BOM.len());
            }
        }
        if self.in_zeros {
            return self.pass_zeros(input, at, batch);
        }
        let start = match self.state {
            State::Trailer => at,
            _ => self.scanner.repairer.comments.skip_separators(text, at),
        };
        if start == text.len() {
            if input.last {
                self.finish(text, batch);
            }
            // Blanks are kept for the place of a missing end, unless there are too many to hold.
            return (input.last || start - at > 1 << 20).then_some(start);
        }
        match self.state {
            State::Trailer => self.trailer(input, start, batch),
            State::Preamble | State::Ended if raw::starts_zeros(text, start) => {
                self.padded = true;
                Some(raw::skip_zeros(text, start))
            }
            _ if recover::starts_line_comment(text, start) => line_comment(input, start, batch),
            State::Preamble => self.preamble(input, start, batch),
            State::Ended => self.ended(input, start, batch),
            _ if text[start] == b';' => {
                let message = "this `;` ends nothing, and is ignored";
                batch.findings.push(Finding::warning(
                    Code::ExtraSemicolon,
                    start..start + 1,
                    message,
                ));
                Some(start + 1)
            }
            _ => self.statement(input, start, types, batch),
        }
    }

    fn statement(
        &mut self,
        input: Input<'_>,
        start: usize,
        types: &Mutex<Types>,
        batch: &mut Batch,
    ) -> Option<usize> {
        let mut outcome = self.scanner.repairer.parse(input, start, self.context(types).rules);
        if outcome == Outcome::Parsed && self.read_level() {
            // The level decides what the control characters in its own statement mean.
            outcome = self.scanner.repairer.parse(input, start, self.context(types).rules);
        }
        let statement = &mut self.scanner.repairer.statement;
        let span = statement.span.clone();
        match outcome {
            Outcome::Short => return None,
            Outcome::Parsed => {
                self.accept(&mut Step { text: input.text, span: span.clone(), batch }, types)
            }
            Outcome::Fault => {
                let mut finding = statement.findings.pop()?;
                if raw::word(input.text, start, "ENDSCOPE").is_some() {
                    finding.instance = self.scopes.pop().map(|scope| Id(scope.owner));
                }
                self.scopes.iter_mut().for_each(|scope| scope.damaged = true);
                self.cut_short |= finding.code == Code::Truncated;
                self.in_zeros = finding.code == Code::ZeroBytes;
                finding.loss = finding.code != Code::ConflictMarker || finding.instance.is_some();
                self.note_faulty(finding.instance.map(u64::from));
                batch.findings.push(finding);
            }
        }
        Some(span.end)
    }

    /// Passes a run of zero bytes, and the tail of the record in which it ends. A stream need not
    /// hold the run, which may be most of a broken download.
    fn pass_zeros(&mut self, input: Input<'_>, at: usize, batch: &mut Batch) -> Option<usize> {
        let from = raw::skip_zeros(input.text, at);
        let comments = &mut self.scanner.repairer.comments;
        let (end, reach) = recover::next_statement(input.text, from, comments);
        if input.is_short(reach) {
            // The last zero stays, to show that what follows has lost its start.
            return (from > at + 1).then(|| from - 1);
        }
        self.in_zeros = false;
        self.cut_short |= from == input.text.len();
        if let Some(names) = recover::instances_within(&input.text[from..end]) {
            let message = format!("the damaged text after the zero bytes may hold {names}");
            batch.findings.push(Finding::error(Code::ZeroBytes, from..from + 1, message).loss());
        }
        Some(end)
    }

    fn note_faulty(&mut self, id: Option<u64>) {
        self.faulty_ids.extend(id.filter(|_| !self.recover));
    }

    /// Takes the level from the first `FILE_DESCRIPTION`, and says whether it is of edition 3.
    fn read_level(&mut self) -> bool {
        let statement = &self.scanner.repairer.statement;
        if self.is_past_header()
            || self.header_rules.has_description()
            || statement.kind != Kind::HeaderEntity
        {
            return false;
        }
        let entity = Part::parse(&statement.clean);
        if entity.name() == "FILE_DESCRIPTION" {
            self.outline.level = Level::parse(&texts(entity.param(1)).concat());
        }
        self.outline.level.is_edition3()
    }

    fn needs(&self, what: &str, least: Level, step: &mut Step<'_>) {
        if let Some(message) = self.outline.level.forbids(what, least) {
            step.warn(Code::LevelMismatch, message);
        }
    }
}

/// Passes the rest of a line that `//` puts out of use.
fn line_comment(input: Input<'_>, start: usize, batch: &mut Batch) -> Option<usize> {
    let end = recover::line_comment_end(input.text, start);
    if input.is_short(end) {
        return None;
    }
    let message = "Part 21 has no `//` comments; the rest of this line is ignored";
    batch.findings.push(Finding::warning(Code::LineComment, start..start + 2, message));
    Some(end)
}
