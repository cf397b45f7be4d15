//! The order of statements in a file, and all reading that needs to know where it is.

use std::sync::Mutex;

use foldhash::HashSet;

use super::header_rules::HeaderRules;
use super::outside::{self, Opening, Signature};
use super::scanner::{Batch, Context, Scanner};
use crate::diagnostic::{Code, Finding, Span, quote};
use crate::document::header::{Entity, texts};
use crate::document::outline::{Outline, ScopeRows, Section};
use crate::document::table::Types;
use crate::source::BOM;
use crate::syntax::mend::{Input, Outcome, Statement};
use crate::syntax::{Kind, Level, Rules, Use, clean, raw};
use crate::{Acceleration, Anchor, Id, Mode, Part, ReadOptions, Reference};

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
    pub(super) excused: HashSet<u64>,
    /// How many rows earlier batches had.
    pub(super) rows: usize,
    state: State,
    nesting: usize,
    acceleration: Acceleration,
    recover: bool,
    cut_short: bool,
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
        self.span.start..self.span.start + clean::word(&self.text[self.span.clone()]).0.len()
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
            rules: Rules { level: self.outline.level, nesting: self.nesting },
            acceleration: self.acceleration,
            types,
        }
    }

    /// Whether the header is over, so that the rules of reading are settled.
    pub(super) fn is_past_header(&self) -> bool {
        self.state > State::Header
    }

    pub(super) fn expects_instances(&self) -> bool {
        self.state == State::Data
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
        if self.is_done() { input.text.len() } else { at }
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
        if self.is_done() { input.text.len() } else { at }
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
        let start = match self.state {
            State::Trailer => at,
            _ => self.scanner.mender.comments.skip_separators(text, at),
        };
        if start == text.len() {
            if input.last {
                self.finish(text, batch);
            }
            return (input.last || start > at).then_some(start);
        }
        match self.state {
            State::Preamble => self.preamble(input, start, batch),
            State::Ended => self.ended(input, start, batch),
            State::Trailer => self.trailer(input, start, batch),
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

    fn preamble(&mut self, input: Input<'_>, start: usize, batch: &mut Batch) -> Option<usize> {
        match outside::opening(input, start) {
            Opening::Short => None,
            Opening::At(first, finding) => {
                finding.into_iter().for_each(|finding| batch.findings.push(finding));
                self.state = State::First;
                self.outline.start = first;
                Some(first)
            }
            Opening::Foreign(finding) => {
                batch.findings.push(finding);
                (self.state, self.foreign) = (State::Done, true);
                Some(start)
            }
        }
    }

    fn ended(&mut self, input: Input<'_>, start: usize, batch: &mut Batch) -> Option<usize> {
        let text = input.text;
        match outside::signature(input, start) {
            Signature::Short => return None,
            Signature::Found { content, end, finding } => {
                finding.into_iter().for_each(|finding| batch.findings.push(finding));
                self.needs(
                    "a signature",
                    Level::Class1,
                    &mut Step { text, span: start..end, batch },
                );
                self.outline.signatures.push(content);
                return Some(end);
            }
            Signature::Damaged(finding) => batch.findings.push(finding),
            Signature::None if !input.last && raw::word(text, start, "/*").is_some() => {
                return None;
            }
            Signature::None => {
                let near = &text[..text.len().min(start + 200)];
                let fault = outside::after_end(near, start).and_then(|fault| fault.span);
                if fault.is_none_or(|span| span.start > start) {
                    let message = "the text after the end of the exchange structure is ignored";
                    batch.findings.push(Finding::warning(
                        Code::OuterText,
                        start..raw::line_end(near, start),
                        message,
                    ));
                }
            }
        }
        self.state = State::Trailer;
        Some(start)
    }

    /// Looks through the text after the end. It waits for all of it: there is seldom much.
    fn trailer(&mut self, input: Input<'_>, start: usize, batch: &mut Batch) -> Option<usize> {
        let fault = outside::after_end(input.text, start);
        let reach = fault
            .as_ref()
            .and_then(|fault| fault.span.as_ref())
            .map_or(input.text.len(), |span| span.end);
        if input.is_short(reach) {
            return None;
        }
        fault.into_iter().for_each(|fault| batch.findings.push(fault));
        self.state = State::Done;
        Some(start)
    }

    fn finish(&mut self, text: &[u8], batch: &mut Batch) {
        let end = text.trim_ascii_end().len();
        let mut step = Step { text, span: end..end, batch };
        let sections = &self.outline.sections;
        let bare =
            self.outline.fragment && sections.last().is_none_or(|last| last.opening.is_empty());
        let only_section = matches!(&sections[..], [only] if only.params().is_none());
        match self.state {
            State::Preamble => {
                self.foreign = true;
                let message = "the file is empty, or holds only blanks and comments";
                step.batch.findings.push(Finding::error(Code::NotPart21, 0..0, message));
            }
            _ if self.cut_short => {}
            State::Ended | State::Trailer => {}
            State::First => self.outline.fragment = true,
            State::Data if bare => self.close_scopes(&mut step),
            State::Between if self.outline.fragment => {}
            State::Between if only_section => {
                step.warn(Code::SectionOrder, "`END-ISO-10303-21;` is missing")
            }
            _ => {
                let message = "the file ends before `END-ISO-10303-21;`: it was cut short, as by a broken download";
                step.lose(Code::Truncated, None, message);
            }
        }
        self.state = State::Done;
    }

    fn statement(
        &mut self,
        input: Input<'_>,
        start: usize,
        types: &Mutex<Types>,
        batch: &mut Batch,
    ) -> Option<usize> {
        let mut outcome = self.scanner.mender.parse(input, start, self.context(types).rules);
        if outcome == Outcome::Parsed && self.read_level() {
            // The level decides what the control characters in its own statement mean.
            outcome = self.scanner.mender.parse(input, start, self.context(types).rules);
        }
        let statement = &mut self.scanner.mender.statement;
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
                self.cut_short |= finding.code == Code::Truncated;
                finding.loss = finding.code != Code::ConflictMarker || finding.instance.is_some();
                self.excuse(finding.instance.map(u64::from));
                batch.findings.push(finding);
            }
        }
        Some(span.end)
    }

    fn excuse(&mut self, id: Option<u64>) {
        self.excused.extend(id.filter(|_| !self.recover));
    }

    /// Takes the level from the first `FILE_DESCRIPTION`, and says whether it is of edition 3.
    fn read_level(&mut self) -> bool {
        let statement = &self.scanner.mender.statement;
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

    fn accept(&mut self, step: &mut Step<'_>, types: &Mutex<Types>) {
        let Statement { kind, id, .. } = self.scanner.mender.statement;
        let rows = step.batch.rows.len();
        match (kind, self.state) {
            (Kind::Start, State::First) => self.enter(State::Started, step),
            (Kind::Start, _) => {
                step.lose(Code::DataAfterEnd, None, outside::SECOND_STRUCTURE);
                self.state = State::Done;
            }
            (Kind::Header, State::First | State::Started) => {
                if self.state == State::First {
                    step.warn(Code::SectionOrder, "`ISO-10303-21;` is missing before the header");
                }
                self.enter(State::Header, step);
            }
            (Kind::HeaderEntity, State::First | State::Started | State::Header) => {
                self.header_entity(step)
            }
            (Kind::HeaderEntity, _) => {
                step.lose(
                    Code::Syntax,
                    None,
                    "this record is outside the header, and has no `#1=` to name it",
                );
            }
            (Kind::Anchors | Kind::References, _) => self.open_links(kind, step),
            (Kind::Anchor, State::Anchors) => self.anchor(step),
            (Kind::Reference, State::References) => self.reference(id.unwrap_or_default(), step),
            (Kind::Anchor, _) => {
                step.lose(Code::SectionOrder, None, "an anchor belongs in the ANCHOR section")
            }
            (Kind::Reference, _) => {
                step.lose(
                    Code::SectionOrder,
                    None,
                    "a name is bound to a resource only in the REFERENCE section",
                );
            }
            (Kind::Data, _) => {
                self.close(step, false);
                let opening = self.scanner.mender.statement.clean.clone();
                self.open_section(opening, step);
            }
            (Kind::Instance { .. } | Kind::ScopeStart | Kind::ScopeEnd { .. }, _) => {
                self.instance(kind, id.unwrap_or_default(), step, types);
            }
            (
                Kind::EndSection,
                State::Header | State::Anchors | State::References | State::Data,
            ) => {
                self.close(step, true);
            }
            (Kind::EndSection | Kind::Header, _) => {
                step.warn(Code::SectionOrder, "this keyword is out of place, and is ignored");
            }
            (Kind::End, _) => {
                self.close(step, false);
                if self.outline.sections.is_empty() {
                    self.needs("a file with no DATA section", Level::Class1, step);
                }
                self.outline.end = Some(step.span.clone());
                self.state = State::Ended;
            }
        }
        let Statement { uses, value_uses, .. } = &mut self.scanner.mender.statement;
        if kind == Kind::Anchor {
            uses.iter_mut().chain(value_uses).for_each(|found| found.at |= Use::IN_ANCHOR);
        } else if step.batch.rows.len() == rows {
            uses.clear();
            value_uses.clear();
        }
        self.scanner.take_notes(step.batch);
    }

    fn enter(&mut self, state: State, step: &Step<'_>) {
        self.state = state;
        self.outline.header_end = step.span.end;
    }

    fn header_entity(&mut self, step: &mut Step<'_>) {
        if self.state != State::Header {
            step.warn(Code::SectionOrder, "`HEADER;` is missing before this entity");
        }
        self.enter(State::Header, step);
        let text = self.scanner.mender.statement.clean.clone();
        self.header_rules.entity(
            Part::parse(&text),
            self.outline.level,
            step.head(),
            &mut step.batch.findings,
        );
        self.outline.header.entities.push(Entity {
            text,
            origin: Some(step.span.clone()),
            edited: false,
        });
    }

    /// Ends the open section, at its `ENDSEC` or at something that shows it to be over.
    fn close(&mut self, step: &mut Step<'_>, explicit: bool) {
        let bare = self.outline.sections.last().is_some_and(|last| last.opening.is_empty());
        match self.state {
            State::First => {
                self.outline.fragment = true;
                step.warn(Code::Fragment, "the file has no header, and is read as a fragment");
            }
            State::Started => step.warn(Code::HeaderEntity, "the file has no header"),
            State::Between => {}
            State::Data if bare && self.outline.fragment => {}
            _ if !explicit => step.warn(Code::SectionOrder, "`ENDSEC;` is missing before this"),
            _ => {}
        }
        if self.state == State::Header {
            self.header_rules.end(step.head(), &mut step.batch.findings);
        }
        if self.state == State::Data {
            self.close_scopes(step);
            self.reached(step.span.start);
            self.outline.sections.last_mut().into_iter().for_each(|section| section.closed = true);
        }
        self.state = State::Between;
    }

    fn close_scopes(&mut self, step: &mut Step<'_>) {
        for OpenScope { owner, .. } in std::mem::take(&mut self.scopes) {
            step.lose(
                Code::BadScope,
                Some(owner),
                format!("the scope of #{owner} has no `ENDSCOPE`"),
            );
            self.excuse(Some(owner));
        }
    }

    fn open_section(&mut self, opening: Vec<u8>, step: &mut Step<'_>) {
        let first_row = self.rows + step.batch.rows.len();
        self.outline.sections.push(Section {
            opening,
            first_row,
            start: step.span.start,
            end: step.span.end,
            ..Section::default()
        });
        self.header_rules.section(&self.outline, step.head(), &mut step.batch.findings);
        self.state = State::Data;
    }

    /// Opens the ANCHOR or the REFERENCE section.
    fn open_links(&mut self, kind: Kind, step: &mut Step<'_>) {
        self.close(step, false);
        let outline = &mut self.outline;
        let late = !outline.sections.is_empty()
            || outline.references.is_some()
            || (kind == Kind::Anchors && outline.anchors.is_some());
        if late {
            step.warn(
                Code::SectionOrder,
                "the sections must come in the order ANCHOR, REFERENCE, DATA",
            );
        }
        if kind == Kind::Anchors {
            outline.anchors.get_or_insert_default();
            self.state = State::Anchors;
            self.needs("an ANCHOR section", Level::Class1, step);
        } else {
            outline.references.get_or_insert_default();
            self.state = State::References;
            self.needs("a REFERENCE section", Level::Class2, step);
        }
    }

    fn anchor(&mut self, step: &mut Step<'_>) {
        let anchor = Anchor { text: self.scanner.mender.statement.clean.clone() };
        let name = anchor.name();
        if !self.anchor_names.insert(name.to_owned()) {
            return step.lose(
                Code::DuplicateId,
                None,
                format!("the anchor <{}> is defined again", quote::text(name)),
            );
        }
        if name.bytes().all(|byte| byte.is_ascii_digit()) {
            step.warn(Code::BadResource, "an anchor's name must be more than digits");
        }
        self.outline.anchors.get_or_insert_default().push(anchor);
    }

    fn reference(&mut self, number: u64, step: &mut Step<'_>) {
        let reference = Reference { text: self.scanner.mender.statement.clean.clone() };
        if self.values.contains(&number) || self.external.contains(&number) {
            return step.lose(
                Code::DuplicateId,
                None,
                format!("the number of {} is bound again", reference.name()),
            );
        }
        if reference.name().as_id().is_some() {
            self.external.insert(number);
            step.batch.external.push(number);
        } else {
            self.values.insert(number);
        }
        self.outline.references.get_or_insert_default().push(reference);
    }

    fn instance(&mut self, kind: Kind, mut id: u64, step: &mut Step<'_>, types: &Mutex<Types>) {
        if self.state != State::Data {
            let first = self.state == State::First;
            self.close(step, false);
            if !first {
                step.warn(Code::SectionOrder, "`DATA;` is missing before this instance");
            }
            match self.outline.sections.last_mut() {
                Some(section) => (section.closed, self.state) = (false, State::Data),
                None => self.open_section(Vec::new(), step),
            }
        }
        self.reached(step.span.end);
        let row = self.rows + step.batch.rows.len();
        let complex = match kind {
            Kind::Instance { complex } => complex,
            Kind::ScopeEnd { complex } => {
                let Some(scope) = self.scopes.pop() else {
                    return step.lose(Code::BadScope, None, "this `ENDSCOPE` closes no scope");
                };
                id = scope.owner;
                self.end_scope(scope, row, step);
                complex
            }
            _ => {
                return self.start_scope(
                    OpenScope { owner: id, first_row: row, opening: step.span.clone() },
                    step,
                );
            }
        };
        let context = self.context(types);
        if self.scanner.add_mended(id, complex, context, step.batch).is_none() {
            step.lose(Code::LimitExceeded, Some(id), Types::TOO_MANY);
            (self.state, self.foreign) = (State::Done, true);
        }
    }

    fn start_scope(&mut self, scope: OpenScope, step: &mut Step<'_>) {
        if self.scopes.len() >= self.nesting {
            step.lose(
                Code::LimitExceeded,
                Some(scope.owner),
                format!("scopes nest more than {} deep", self.nesting),
            );
            (self.state, self.foreign) = (State::Done, true);
        } else if self.outline.level > Level::Edition1 {
            step.warn(Code::LevelMismatch, "only edition 1, at level 2;1, has scopes");
        }
        self.scopes.push(scope);
    }

    fn end_scope(&mut self, scope: OpenScope, row: usize, step: &mut Step<'_>) {
        if scope.first_row == row {
            step.warn(Code::BadScope, format!("the scope of #{} is empty", scope.owner));
        }
        let statement = &mut self.scanner.mender.statement;
        statement.findings.iter_mut().for_each(|finding| finding.instance = Some(Id(scope.owner)));
        let head = &statement.clean[..statement.names.first().map_or(0, |name| name.start)];
        let count = head.iter().filter(|&&byte| byte == b'#').count();
        let exports = statement.uses.iter().take(count).map(|found| Id(found.target)).collect();
        self.outline.scopes.push(ScopeRows {
            rows: scope.first_row..row,
            opening: scope.opening,
            exports,
        });
    }
}
