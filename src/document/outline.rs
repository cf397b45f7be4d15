//! Everything in a file but its instances: sections, scopes, anchors, references, signatures.

use std::any::Any;
use std::ops::Range;
use std::sync::OnceLock;

use super::header::texts;
use super::{Document, Header, Instance, List, Value};
use crate::diagnostic::Span;
use crate::id::Id;
use crate::syntax::Level;
use crate::syntax::cursor::{Cursor, as_str};

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub(crate) header: Header,
    pub(crate) level: Level,
    /// Whether the source has neither a start token nor a header.
    pub(crate) fragment: bool,
    /// Where in the source the first statement starts, and where a header entity can be added.
    pub(crate) start: usize,
    pub(crate) header_end: usize,
    /// `None` if there is no such section.
    pub(crate) anchors: Option<Vec<Anchor>>,
    pub(crate) references: Option<Vec<Reference>>,
    pub(crate) sections: Vec<Section>,
    /// In the order of their owners' rows, so inner scopes come first.
    pub(crate) scopes: Vec<ScopeRows>,
    pub(crate) signatures: Vec<String>,
    /// Where the end token stands in the source.
    pub(crate) end: Option<Span>,
    /// The built-in vocabulary once `express/` has chosen it, with the number of sections then.
    pub(crate) vocabulary: OnceLock<(usize, &'static (dyn Any + Send + Sync))>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Section {
    /// Clean text of the `DATA` statement; empty where the source has none.
    pub(crate) opening: Vec<u8>,
    pub(crate) first_row: usize,
    /// Where in the source its first statement starts, and where an instance can be added.
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) closed: bool,
    /// Whether an edit made it, in a file that had none.
    pub(crate) added: bool,
}

impl Section {
    pub(crate) fn params(&self) -> Option<List<'_>> {
        self.opening.strip_prefix(b"DATA(").map(List)
    }

    pub(crate) fn schema(&self) -> Option<String> {
        texts(self.params()?.get(1)).into_iter().next()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ScopeRows {
    /// The rows inside, at any depth. The owner's row is the one after them.
    pub(crate) rows: Range<usize>,
    /// The `#1=&SCOPE` in the source.
    pub(crate) opening: Span,
    pub(crate) exports: Vec<Id>,
}

/// An entry of the ANCHOR section: a name by which other files address something in this one.
#[derive(Clone, Debug)]
pub struct Anchor {
    /// Clean text, with the semicolon.
    pub(crate) text: Vec<u8>,
}

/// The value that `text` starts with, which a brace may follow.
fn item(text: &[u8]) -> Value<'_> {
    Value::first(Cursor::new(text).tokens().next().filter(|token| *token != b"(").unwrap_or(text))
}

impl Anchor {
    /// The name, without its brackets.
    pub fn name(&self) -> &str {
        as_str(Cursor::new(&self.text).take_resource())
    }

    /// What the name stands for.
    pub fn value(&self) -> Value<'_> {
        item(&self.text[self.name().len() + 3..])
    }

    /// The tags, each a name and a value.
    pub fn tags(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        let mut cursor = Cursor::new(&self.text);
        std::iter::from_fn(move || {
            cursor.seek(b"{")?;
            cursor.eat(b'{');
            Some((as_str(cursor.take_word()), item(cursor.after_first(b':').rest())))
        })
    }
}

/// An entry of the REFERENCE section: a name that is bound to something in another file.
#[derive(Clone, Debug)]
pub struct Reference {
    /// Clean text, with the semicolon.
    pub(crate) text: Vec<u8>,
}

impl Reference {
    /// The name that is bound: a [`Value::Ref`] or a [`Value::ValueRef`].
    pub fn name(&self) -> Value<'_> {
        Value::first(&self.text)
    }

    /// The URI. It is never fetched.
    pub fn resource(&self) -> &str {
        as_str(Cursor::new(&self.text).after_first(b'=').take_resource())
    }
}

/// A DATA section.
#[derive(Clone, Copy, Debug)]
pub struct DataSection<'a> {
    document: &'a Document,
    index: usize,
}

impl<'a> DataSection<'a> {
    pub(crate) fn params(self) -> Option<List<'a>> {
        self.document.outline.sections[self.index].params()
    }

    pub(crate) fn rows(self) -> Range<usize> {
        let sections = &self.document.outline.sections;
        let end =
            sections.get(self.index + 1).map_or(self.document.rows.len(), |next| next.first_row);
        sections[self.index].first_row..end
    }

    /// Its name, if it has one.
    pub fn name(self) -> Option<String> {
        texts(self.params()?.get(0)).pop()
    }

    /// The schema that it names, if it names one.
    pub fn schema(self) -> Option<String> {
        self.document.outline.sections[self.index].schema()
    }

    /// Its instances, in file order.
    pub fn instances(self) -> impl Iterator<Item = Instance<'a>> {
        self.rows().filter_map(move |row| self.document.at(row))
    }
}

/// An edition 1 scope: instances that belong to an owner.
#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    document: &'a Document,
    pub(crate) inner: &'a ScopeRows,
    owner: Instance<'a>,
}

impl<'a> Scope<'a> {
    /// The instance that holds the scope.
    pub fn owner(self) -> Instance<'a> {
        self.owner
    }

    /// The instances inside, those of inner scopes too, in file order.
    pub fn instances(self) -> impl Iterator<Item = Instance<'a>> {
        self.inner.rows.clone().filter_map(move |row| self.document.at(row))
    }

    /// The ids that may be used outside the scope.
    pub fn exports(self) -> &'a [Id] {
        &self.inner.exports
    }
}

impl Document {
    /// The DATA sections. A fragment has one.
    pub fn sections(&self) -> impl ExactSizeIterator<Item = DataSection<'_>> {
        (0..self.outline.sections.len()).map(|index| DataSection { document: self, index })
    }

    /// The scopes, inner ones before those around them.
    pub fn scopes(&self) -> impl DoubleEndedIterator<Item = Scope<'_>> {
        self.outline.scopes.iter().filter_map(|inner| self.scope(inner))
    }

    /// The scope that a row owns.
    pub(crate) fn scope_of(&self, row: usize) -> Option<Scope<'_>> {
        let scopes = &self.outline.scopes;
        self.scope(&scopes[scopes.binary_search_by_key(&row, |scope| scope.rows.end).ok()?])
    }

    fn scope<'a>(&'a self, inner: &'a ScopeRows) -> Option<Scope<'a>> {
        Some(Scope { document: self, inner, owner: self.at(inner.rows.end)? })
    }

    /// For each row, the row of the owner of the innermost scope around it. Empty without scopes.
    pub(crate) fn scope_owners(&self) -> Vec<Option<u32>> {
        let mut owners =
            vec![None; if self.outline.scopes.is_empty() { 0 } else { self.rows.len() }];
        for scope in self.scopes().rev() {
            owners[scope.inner.rows.clone()].fill(Some(scope.owner.row as u32));
        }
        owners
    }

    /// The entries of the ANCHOR section.
    pub fn anchors(&self) -> &[Anchor] {
        self.outline.anchors.as_deref().unwrap_or_default()
    }

    /// The entries of the REFERENCE section.
    pub fn external_references(&self) -> &[Reference] {
        self.outline.references.as_deref().unwrap_or_default()
    }

    /// The content of each signature, in Base64. Signatures are kept, not verified.
    pub fn signatures(&self) -> &[String] {
        &self.outline.signatures
    }
}
