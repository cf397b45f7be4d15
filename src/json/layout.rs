//! Putting the statements of the JSON lines in the order of a file.

use std::ops::Range;

use foldhash::HashMap;

use super::line::{Line, Scoped};
use crate::diagnostic::{Code, Finding, Findings};
use crate::id::Id;
use crate::platform::large_vec::LargeVec;
use crate::syntax::byte_class::first_word;
use crate::syntax::cursor::Cursor;

/// Statements, one to a line, each with the offset of the JSON line that it came from.
#[derive(Default)]
pub(super) struct Statements {
    pub(super) text: LargeVec<u8>,
    pub(super) json_offsets: LargeVec<usize>,
}

impl Statements {
    fn push(&mut self, text: &[u8], json_offset: usize) {
        self.text.extend_from_slice(text);
        self.json_offsets.push(json_offset);
    }

    fn append(&mut self, other: &Statements) {
        self.text.extend_from_slice(&other.text);
        self.json_offsets.extend_from_slice(&other.json_offsets);
    }

    /// Adds a line that no JSON line gave. A fault in it is reported at the one before.
    fn keyword(&mut self, line: &str) {
        self.push(line.as_bytes(), self.json_offsets.last().copied().unwrap_or(0));
    }
}

#[derive(Default)]
struct Section {
    /// Empty for the one that instances before any `DATA` line go into.
    opening: Statements,
    /// Its ranges of text and of lines, among the instances of all sections.
    text: Range<usize>,
    lines: Range<usize>,
}

#[derive(Default)]
pub(super) struct Layout {
    /// What a format line says.
    fragment: Option<bool>,
    header: Statements,
    anchors: Option<Statements>,
    references: Option<Statements>,
    sections: Vec<Section>,
    pub(super) instances: Statements,
    /// By line of `instances`.
    scoped: HashMap<usize, Scoped>,
    signatures: Statements,
}

impl Layout {
    pub(super) fn is_empty(&self) -> bool {
        self.fragment.is_none()
            && self.sections.is_empty()
            && self.anchors.is_none()
            && self.references.is_none()
            && self.header.text.is_empty()
    }

    /// Adds instances to the section that was opened last.
    pub(super) fn add_instances(&mut self, text: &[u8], json_offsets: &[usize]) {
        if self.sections.is_empty() && !json_offsets.is_empty() {
            self.sections.push(Section::default());
        }
        self.instances.text.extend_from_slice(text);
        self.instances.json_offsets.extend_from_slice(json_offsets);
        if let Some(section) = self.sections.last_mut() {
            section.text.end = self.instances.text.len();
            section.lines.end = self.instances.json_offsets.len();
        }
    }

    pub(super) fn add(&mut self, line: Line, text: &[u8], json_offset: usize) {
        match line {
            Line::Instance => self.add_instances(text, &[json_offset]),
            Line::Scoped(scoped) => {
                self.scoped.insert(self.instances.json_offsets.len(), scoped);
                self.add_instances(text, &[json_offset]);
            }
            Line::Format { fragment } => self.fragment = Some(fragment),
            Line::Header => self.header.push(text, json_offset),
            Line::Anchors => _ = self.anchors.get_or_insert_default(),
            Line::Anchor => self.anchors.get_or_insert_default().push(text, json_offset),
            Line::References => _ = self.references.get_or_insert_default(),
            Line::Reference => self.references.get_or_insert_default().push(text, json_offset),
            Line::Signature => self.signatures.push(text, json_offset),
            Line::Data => {
                let (at, line) = (self.instances.text.len(), self.instances.json_offsets.len());
                let mut section = Section { text: at..at, lines: line..line, ..Section::default() };
                section.opening.push(text, json_offset);
                self.sections.push(section);
            }
        }
    }

    /// The whole file, without the instances whose scopes cannot be.
    pub(super) fn finish(self, findings: &mut Findings) -> Statements {
        let mut file = Statements::default();
        file.text.reserve(self.instances.text.len() + (1 << 20));
        let fragment = self.header.text.is_empty() && self.fragment != Some(false);
        if !fragment {
            file.keyword("ISO-10303-21;\n");
            file.keyword("HEADER;\n");
            file.append(&self.header);
            file.keyword("ENDSEC;\n");
        }
        for (keyword, entries) in [("ANCHOR;\n", &self.anchors), ("REFERENCE;\n", &self.references)]
        {
            if let Some(entries) = entries {
                file.push(keyword.as_bytes(), entries.json_offsets.first().copied().unwrap_or(0));
                file.append(entries);
                file.keyword("ENDSEC;\n");
            }
        }
        let signed = !self.signatures.text.is_empty();
        for section in &self.sections {
            let unnamed = section.opening.text.len() <= b"DATA;\n".len();
            let alone = file.text.is_empty() && self.sections.len() == 1 && !signed;
            let bare = alone && unnamed && !section.lines.is_empty();
            match section.opening.text.is_empty() {
                _ if bare => {}
                true => file.keyword("DATA;\n"),
                false => file.append(&section.opening),
            }
            if self.scoped.is_empty() {
                file.text.extend_from_slice(&self.instances.text[section.text.clone()]);
                file.json_offsets
                    .extend_from_slice(&self.instances.json_offsets[section.lines.clone()]);
            } else {
                self.nest(section, &mut file, findings);
            }
            if !bare {
                file.keyword("ENDSEC;\n");
            }
        }
        if file.text.is_empty() {
            file.keyword("DATA;\n");
            file.keyword("ENDSEC;\n");
        }
        if !fragment || signed {
            file.keyword("END-ISO-10303-21;\n");
        }
        file.append(&self.signatures);
        file
    }

    /// Writes a section's instances, each inside the scope that it names.
    fn nest(&self, section: &Section, file: &mut Statements, findings: &mut Findings) {
        let text = &self.instances.text[section.text.clone()];
        let statements: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
        let json_offsets = &self.instances.json_offsets[section.lines.clone()];
        let scoped = |index: usize| self.scoped.get(&(section.lines.start + index));
        let mut members: HashMap<Option<u64>, Vec<usize>> = HashMap::default();
        for index in 0..statements.len() {
            members.entry(scoped(index).and_then(|it| it.owner)).or_default().push(index);
        }

        let mut stack = vec![(None, members.remove(&None).unwrap_or_default().into_iter())];
        while let Some((_, rest)) = stack.last_mut() {
            if let Some(index) = rest.next() {
                let name = first_word(statements[index]);
                let inside = members.remove(&crate::syntax::number::unsigned(&name[1..]));
                if inside.is_none() && scoped(index).is_none_or(|it| it.exports.is_none()) {
                    file.push(statements[index], json_offsets[index]);
                } else {
                    file.push(&[name, b"=&SCOPE\n"].concat(), json_offsets[index]);
                    stack.push((Some(index), inside.unwrap_or_default().into_iter()));
                }
            } else if let Some((Some(owner), _)) = stack.pop() {
                let exports = scoped(owner).into_iter().flat_map(|it| it.exports.iter().flatten());
                let exports: Vec<String> = exports.map(|id| format!("#{id}")).collect();
                let list = if exports.is_empty() {
                    String::new()
                } else {
                    format!("/{}/ ", exports.join(","))
                };
                let record = Cursor::new(statements[owner]).after_first(b'=').rest();
                file.push(&[b"ENDSCOPE ", list.as_bytes(), record].concat(), json_offsets[owner]);
            }
        }

        let mut unplaced: Vec<usize> = members.into_values().flatten().collect();
        unplaced.sort_unstable();
        for (found, json_offset) in
            unplaced.into_iter().filter_map(|at| Some((scoped(at)?, json_offsets[at])))
        {
            let owner = found.owner.unwrap_or_default();
            let message = format!(
                "#{owner} cannot hold this: it is not in this section, or scopes form a cycle"
            );
            let finding = Finding::error(Code::BadScope, json_offset..json_offset + 1, message);
            findings.push(finding.instance(Id(found.id)).loss());
        }
    }
}
