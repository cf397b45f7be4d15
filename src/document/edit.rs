//! Changing a document. The source is never touched: new text goes beside it.

use super::outline::Section;
use super::table::{MAX_ROWS, Row, Types};
use super::{Document, Header, Instance, Param, Part, Record};
use crate::diagnostic::{Error, Result, quote};
use crate::id::Id;
use crate::syntax::cursor::Cursor;

impl Document {
    /// An empty document whose header names `schema`. [`Document::default`] is an empty fragment.
    ///
    /// ```
    /// use part21::{Document, Record};
    ///
    /// let mut document = Document::new("CONFIG_CONTROL_DESIGN");
    /// let point = document.add(Record::new("CARTESIAN_POINT").param("").param([0.0, 0.0, 1.0]))?;
    /// document.add(Record::new("VERTEX_POINT").param("").param(point))?;
    /// document.set_param(point, 0, "top")?;
    ///
    /// let mut file = Vec::new();
    /// document.write(&mut file)?;
    /// assert!(String::from_utf8_lossy(&file).contains("#1=CARTESIAN_POINT('top',(0.,0.,1.));"));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn new(schema: &str) -> Document {
        let mut document = Document::default();
        document.outline.header = Header::new(schema);
        document.outline.sections.push(Section::default());
        document
    }

    /// The header, to change it.
    pub fn header_mut(&mut self) -> &mut Header {
        self.outline.vocabulary.take();
        &mut self.outline.header
    }

    /// The id that [`add`](Self::add) will give next: above all that the file defines or refers
    /// to, and all that were ever added.
    pub fn next_id(&self) -> Id {
        Id(self.last_id.saturating_add(1))
    }

    /// Adds an instance at the end of the last DATA section, and gives its new id.
    pub fn add(&mut self, record: impl Into<Record>) -> Result<Id> {
        if self.last_id == u64::MAX {
            return Err(Error::usage("no id is left above those in use; insert at a free one"));
        }
        let id = self.next_id();
        self.append(id, &record.into()).map(|()| id)
    }

    /// Adds an instance under an id that is not in use.
    pub fn insert(&mut self, id: impl Into<Id>, record: impl Into<Record>) -> Result<()> {
        self.insert_record(id.into(), &record.into())
    }

    /// Makes room for so many more instances.
    pub(crate) fn reserve(&mut self, count: usize) {
        self.rows.reserve(count);
        self.added.reserve(count);
        self.edit_buffer.list.reserve(count);
    }

    pub(crate) fn insert_record(&mut self, id: Id, record: &Record) -> Result<()> {
        if id.0 == 0 {
            return Err(Error::usage("an id must not be zero"));
        }
        if id.0 <= self.last_id && (self.contains(id) || self.external.contains(&id.0)) {
            return Err(Error::usage(format!("{id} is already in use")));
        }
        self.append(id, record)
    }

    /// Gives an instance a new record. It keeps its id and its place.
    pub fn replace(&mut self, id: impl Into<Id>, record: impl Into<Record>) -> Result<()> {
        let (id, record) = (id.into(), record.into());
        let old = self.existing(id)?;
        if Record::from(old) == record {
            return Ok(());
        }
        let index = old.row;
        let origin = self.rows[index].origin(self.source.text(), &self.edit_buffer);
        let row = self.store(id, &record)?;
        self.retire(index);
        if let Some(entry) = self.edit_buffer.list.last_mut() {
            entry.edited = origin.is_some();
            entry.origin = origin;
        }
        self.rows[index] = row;
        Ok(())
    }

    /// Removes an instance, and gives its record. References to it stay, and now dangle.
    pub fn remove(&mut self, id: impl Into<Id>) -> Result<Record> {
        let id = id.into();
        let old = self.existing(id)?;
        let (index, record) = (old.row, Record::from(old));
        self.cuts.extend(self.rows[index].origin(self.source.text(), &self.edit_buffer));
        if let Ok(found) = self.outline.scopes.binary_search_by_key(&index, |scope| scope.rows.end)
        {
            self.cuts.push(self.outline.scopes[found].opening.clone());
        }
        self.retire(index);
        self.rows[index].remove();
        self.added.remove(&id.0);
        self.live_rows -= 1;
        Ok(record)
    }

    /// Sets the parameter at `index`, from 0, of a simple instance.
    pub fn set_param(
        &mut self,
        id: impl Into<Id>,
        index: usize,
        value: impl Into<Param>,
    ) -> Result<()> {
        let id = id.into();
        let instance = self.existing(id)?;
        if instance.is_complex() {
            return Err(Error::usage(format!(
                "{id} is complex: name the part, with set_part_param"
            )));
        }
        self.set_part_param(id, instance.type_name().to_owned().as_str(), index, value)
    }

    /// Sets the parameter at `index`, from 0, of one part of an instance.
    pub fn set_part_param(
        &mut self,
        id: impl Into<Id>,
        part: &str,
        index: usize,
        value: impl Into<Param>,
    ) -> Result<()> {
        let id = id.into();
        let instance = self.existing(id)?;
        let Some(at) = instance.parts().position(|found| found.name().eq_ignore_ascii_case(part))
        else {
            return Err(Error::usage(format!("{id} has no part `{}`", quote::text(part))));
        };
        let mut parts: Vec<Part<'_>> = instance.parts().collect();
        let old = parts.remove(at);
        let mut params: Vec<Param> = old.params().iter().map(Param::from).collect();
        let count = params.len();
        *params.get_mut(index).ok_or_else(|| {
            Error::usage(format!(
                "{id} has {count} parameters in {}, so none at index {index}",
                old.name()
            ))
        })? = value.into();
        let mut record = Record::new(old.name()).params(params);
        if instance.is_complex() {
            record =
                Record::complex([record].into_iter().chain(parts.into_iter().map(Record::from)));
        }
        self.replace(id, record)
    }

    /// Whether writing as read would give other bytes than were read.
    pub(crate) fn is_edited(&self) -> bool {
        self.header().is_edited()
            || self.rows.len() > self.read_rows
            || !self.cuts.is_empty()
            || self.edit_buffer.list.iter().any(|entry| entry.edited)
    }

    pub(crate) fn existing(&self, id: Id) -> Result<Instance<'_>> {
        self.get(id).ok_or_else(|| Error::usage(format!("there is no instance {id}")))
    }

    /// Puts a record's text beside the source.
    fn store(&mut self, id: Id, record: &Record) -> Result<Row> {
        let text = record.text(self.limits.nesting)?;
        let mut parts = Cursor::new(text.strip_prefix(b"(").unwrap_or(text));
        let names = std::iter::from_fn(|| parts.take_part().map(|(name, _)| name));
        let mut key = Vec::new();
        Types::key(names, record.is_complex(), &mut key);
        let type_id = self.types.intern(&key).ok_or_else(|| Error::usage(Types::TOO_MANY))?;
        let mut digits = itoa::Buffer::new();
        let entry =
            self.edit_buffer.push(None, &[b"#", digits.format(id.0).as_bytes(), b"=", text, b";"]);
        self.by_type.take();
        Ok(Row::buffered(id.0, entry, type_id))
    }

    fn append(&mut self, id: Id, record: &Record) -> Result<()> {
        if self.rows.len() >= MAX_ROWS {
            return Err(Error::usage("a document holds at most 4,294,967,295 instances"));
        }
        let row = self.store(id, record)?;
        if self.outline.sections.is_empty() {
            let end = self.outline.end.as_ref().map_or(self.source.text().len(), |end| end.start);
            self.outline.sections.push(Section { end, added: true, ..Section::default() });
        }
        self.added.insert(id.0, self.rows.len() as u32);
        self.rows.push(row);
        self.live_rows += 1;
        self.last_id = self.last_id.max(id.0);
        Ok(())
    }

    /// Ends what a row stood for. Its repeats in the source go too, or they would bring it back.
    fn retire(&mut self, index: usize) {
        let row = self.rows[index];
        if let Some(entry) = row.buffer_entry() {
            self.edit_buffer.list[entry].edited = false;
        }
        for repeat in self.repeats.remove(&row.id).unwrap_or_default() {
            self.cuts.extend(self.rows[repeat].origin(self.source.text(), &self.edit_buffer));
        }
        self.by_type.take();
    }
}
