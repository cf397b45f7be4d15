//! Making a document of some instances and all that they refer to.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::compose::{Input, Kept};
use super::names::names;
use super::rewrite;
use crate::diagnostic::Result;
use crate::document::{Document, Instance, Value};
use crate::domain::{self, Selection};
use crate::id::Id;
use crate::platform::vector;
use crate::syntax::cursor::{Cursor, Name};

/// A document of these instances and all that they refer to, with the source's header, ids, order
/// and spelling.
///
/// A STEP product, product version or product definition also brings what points at it: its
/// shape, styles, properties and components. An instance that lists things of several products,
/// such as a layer, is then cut down to those that are kept. [`extract_bare`] does none of this.
///
/// An id that no instance has is an error. A reference that dangles in the source still does.
///
/// ```
/// use part21::{Document, Id, graph};
///
/// let document: Document = "#1=A(#3); #2=B(#1); #3=C(1.50);".parse()?;
/// let mut text = Vec::new();
/// graph::extract(&document, [Id(1)])?.write(&mut text)?;
/// assert_eq!(text, b"#1=A(#3);\n#3=C(1.50);\n");
/// # Ok::<(), part21::Error>(())
/// ```
pub fn extract(document: &Document, ids: impl IntoIterator<Item = Id>) -> Result<Document> {
    let mut closure = Closure::new(document);
    let mut objects = Vec::new();
    for id in ids {
        let instance = document.existing(id)?;
        closure.keep(instance);
        objects.extend(Some(instance).filter(|&found| domain::is_object(found)));
    }
    if !objects.is_empty() {
        domain::keep_belongings(document, objects, &mut closure);
    }
    closure.into_document()
}

/// As [`extract`], but with nothing more than the instances and all that they refer to.
pub fn extract_bare(document: &Document, ids: impl IntoIterator<Item = Id>) -> Result<Document> {
    let mut closure = Closure::new(document);
    for id in ids {
        closure.keep(document.existing(id)?);
    }
    closure.into_document()
}

/// What is kept so far. It is always closed under references.
struct Closure<'a> {
    document: &'a Document,
    /// A shortened row is not among its `rows` until the end, since it may yet be needed whole.
    kept: Kept,
    /// The places of the REFERENCE entries by number, and of the anchors by name.
    references: HashMap<u64, usize>,
    anchors: HashMap<&'a str, usize>,
    /// Rows that are newly kept, and then the clean statements whose names are still to be
    /// followed. The two queues give prefetches time to arrive.
    new_rows: Vec<usize>,
    waiting: VecDeque<&'a [u8]>,
}

impl Selection for Closure<'_> {
    fn has(&self, id: Id) -> bool {
        self.document.row_of(id).is_some_and(|row| self.kept.rows[row])
    }

    fn keep(&mut self, instance: Instance<'_>) {
        self.add(instance.row);
        self.close();
    }

    fn keep_as(&mut self, instance: Instance<'_>, text: Vec<u8>) {
        names(&text).skip(1).for_each(|name| self.follow(&name));
        self.close();
        self.kept.shortened.insert(instance.row, text);
    }
}

impl<'a> Closure<'a> {
    fn new(document: &'a Document) -> Self {
        let (references, anchors) = (document.external_references(), document.anchors());
        let number = |text| names(text).next().map_or(0, |name| name.number);
        Closure {
            document,
            kept: Kept {
                rows: vec![false; document.rows.len()],
                anchors: vec![false; anchors.len()],
                references: vec![false; references.len()],
                shortened: HashMap::default(),
            },
            references: references.iter().map(|bound| number(&bound.text)).zip(0..).collect(),
            anchors: anchors.iter().map(|anchor| anchor.name()).zip(0..).collect(),
            new_rows: Vec::new(),
            waiting: VecDeque::new(),
        }
    }

    fn add(&mut self, row: usize) {
        if !std::mem::replace(&mut self.kept.rows[row], true) {
            vector::prefetch(&self.document.rows, row);
            self.new_rows.push(row);
        }
    }

    /// Follows references until nothing new is reached.
    fn close(&mut self) {
        let (source, document) = (self.document.source.text(), self.document);
        while !self.new_rows.is_empty() || !self.waiting.is_empty() {
            for row in self.new_rows.drain(..) {
                let text = document.rows[row].text(source, &document.edit_buffer);
                vector::prefetch(text, 0);
                vector::prefetch(text, vector::WIDTH);
                // Its own name need not be followed.
                self.waiting.push_back(&text[1..]);
            }
            for _ in 0..self.waiting.len().div_ceil(2).min(32) {
                let mut cursor = Cursor::new(self.waiting.pop_front().unwrap_or_default());
                while let Some(name) = cursor.seek_name(b"#@") {
                    self.follow(&name);
                }
            }
        }
    }

    fn target(&self, name: &Name) -> Option<usize> {
        self.document.row_of(Id(name.number)).filter(|_| name.mark == b'#')
    }

    fn follow(&mut self, name: &Name) {
        if let Some(row) = self.target(name) {
            return self.add(row);
        }
        let Some(&place) = self.references.get(&name.number) else { return };
        self.kept.references[place] = true;
        // `<#name>` leads through an anchor of this same file.
        let mut uri = Some(self.document.external_references()[place].resource());
        while let Some(&place) = uri.and_then(|uri| self.anchors.get(uri.strip_prefix('#')?))
            && !std::mem::replace(&mut self.kept.anchors[place], true)
        {
            let anchor = &self.document.anchors()[place];
            self.waiting.push_back(&anchor.text);
            uri = match anchor.value() {
                Value::Resource(next) => Some(next),
                _ => None,
            };
        }
    }

    /// Whether an anchor names something, and only what is kept.
    fn covers(&self, anchor: &[u8]) -> bool {
        let is_kept = |name: Name| match self.target(&name) {
            Some(row) => self.kept.rows[row],
            None => self.references.get(&name.number).is_some_and(|&at| self.kept.references[at]),
        };
        names(anchor).next().is_some() && names(anchor).all(is_kept)
    }

    fn into_document(mut self) -> Result<Document> {
        let document = self.document;
        self.kept.shortened.retain(|&row, _| !std::mem::replace(&mut self.kept.rows[row], true));
        for (place, anchor) in document.anchors().iter().enumerate() {
            self.kept.anchors[place] |= self.covers(&anchor.text);
        }
        let made = Input { document, numbering: None, kept: Some(self.kept) }.into_document(&[])?;
        Ok(rewrite::with_warnings(made, rewrite::signature_dropped(document)))
    }
}
