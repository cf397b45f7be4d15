//! What each kind of statement does, in its place or out of it.

use std::sync::Mutex;

use super::{OpenScope, State, Step, Structure};
use crate::diagnostic::{Code, quote};
use crate::document::header::Entity;
use crate::document::outline::{ScopeRows, Section};
use crate::document::table::Types;
use crate::document::{Anchor, Part, Reference};
use crate::id::Id;
use crate::read::outer_text;
use crate::syntax::repair::Statement;
use crate::syntax::{IdUse, Kind, Level};

impl Structure {
    pub(super) fn accept(&mut self, step: &mut Step<'_>, types: &Mutex<Types>) {
        let Statement { kind, id, .. } = self.scanner.repairer.statement;
        let rows = step.batch.rows.len();
        match (kind, self.state) {
            (Kind::Start, State::First) => self.enter(State::Started, step),
            (Kind::Start, State::Started) => {
                step.warn(Code::SectionOrder, "the first line is written twice, and counts once");
                self.enter(State::Started, step);
            }
            // With no instance so far, there are no two models to mix up.
            (Kind::Start, _) if self.rows + rows == 0 => {
                step.lose(
                    Code::SectionOrder,
                    None,
                    "the file starts again here, before any instance",
                );
            }
            (Kind::Start, _) => {
                step.lose(Code::DataAfterEnd, None, outer_text::SECOND_STRUCTURE);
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
                self.scopes.iter_mut().for_each(|scope| scope.damaged = true);
            }
            (Kind::Anchors | Kind::References, _) => self.open_links(kind, step),
            (Kind::Anchor, State::Anchors) => self.anchor(step),
            (Kind::Reference, State::References) if self.outline.sections.is_empty() => {
                self.reference(id.unwrap_or_default(), step)
            }
            (Kind::Anchor, _) => {
                step.lose(Code::SectionOrder, None, "an anchor belongs in the ANCHOR section")
            }
            (Kind::Reference, _) => {
                step.lose(
                    Code::SectionOrder,
                    None,
                    "a name is bound to a resource only in the REFERENCE section, before DATA",
                );
            }
            (Kind::Data, State::Data) if self.repeats_opening(self.rows + rows) => {
                step.warn(Code::SectionOrder, "this line is written twice, and counts once");
            }
            (Kind::Data, _) => {
                self.close(step, false);
                let opening = self.scanner.repairer.statement.clean.clone();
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
                self.unopened_section |= kind == Kind::EndSection;
                step.warn(Code::SectionOrder, "this keyword is out of place, and is ignored");
            }
            (Kind::End, _) => {
                // Bare instances have no end token, so these once had a start too.
                if self.bare_start {
                    step.lose(Code::Truncated, None, outer_text::LOST_START);
                }
                self.close(step, false);
                if self.outline.sections.is_empty() && self.unopened_section {
                    step.lose(
                        Code::Truncated,
                        None,
                        "the DATA section is lost: only its `ENDSEC;` is left",
                    );
                } else if self.outline.sections.is_empty() {
                    self.needs("a file with no DATA section", Level::Class1, step);
                }
                self.outline.end = Some(step.span.clone());
                self.state = State::Ended;
            }
        }
        let Statement { uses, value_uses, .. } = &mut self.scanner.repairer.statement;
        if kind == Kind::Anchor {
            uses.iter_mut().chain(value_uses).for_each(|found| found.at |= IdUse::IN_ANCHOR);
        } else if step.batch.rows.len() == rows {
            uses.clear();
            value_uses.clear();
        }
        self.scanner.move_findings_and_uses(step.batch);
    }

    /// Whether the statement in hand is the one that has just opened the section, still at `row`.
    fn repeats_opening(&self, row: usize) -> bool {
        let opening = &self.scanner.repairer.statement.clean;
        self.outline
            .sections
            .last()
            .is_some_and(|last| last.first_row == row && last.opening == *opening)
    }

    fn enter(&mut self, state: State, step: &Step<'_>) {
        self.state = state;
        self.outline.header_end = step.span.end;
    }

    fn header_entity(&mut self, step: &mut Step<'_>) {
        if self.state != State::Header {
            match self.scanner.repairer.statement.clean.starts_with(b"FILE_DESCRIPTION(") {
                true => step.warn(Code::SectionOrder, "`HEADER;` is missing before this entity"),
                false => step.lose(
                    Code::SectionOrder,
                    None,
                    "the start of the header is lost before this",
                ),
            }
        }
        self.enter(State::Header, step);
        let text = self.scanner.repairer.statement.clean.clone();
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

    pub(super) fn close_scopes(&mut self, step: &mut Step<'_>) {
        for OpenScope { owner, .. } in std::mem::take(&mut self.scopes) {
            step.lose(
                Code::BadScope,
                Some(owner),
                format!("the scope of #{owner} has no `ENDSCOPE`"),
            );
            self.note_faulty(Some(owner));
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
        let anchor = Anchor { text: self.scanner.repairer.statement.clean.clone() };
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
        let reference = Reference { text: self.scanner.repairer.statement.clean.clone() };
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
            if self.state == State::Header {
                let message = "the header runs into the instances: `ENDSEC;` and `DATA;` are lost, and perhaps more";
                step.lose(Code::SectionOrder, None, message);
                self.close(step, true);
            } else {
                self.close(step, false);
                if !first {
                    step.warn(Code::SectionOrder, "`DATA;` is missing before this instance");
                }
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
                    OpenScope {
                        owner: id,
                        first_row: row,
                        opening: step.span.clone(),
                        damaged: false,
                    },
                    step,
                );
            }
        };
        let context = self.context(types);
        if self.scanner.add_repaired(id, complex, context, step.batch).is_none() {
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
        if scope.damaged {
            let message = format!(
                "the scope of #{} is damaged, so this may be another instance's record",
                scope.owner
            );
            step.lose(Code::BadScope, Some(scope.owner), message);
        } else if scope.first_row == row {
            step.warn(Code::BadScope, format!("the scope of #{} is empty", scope.owner));
        }
        let statement = &mut self.scanner.repairer.statement;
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
