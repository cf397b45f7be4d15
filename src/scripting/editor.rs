//! A document that is read and changed by the names of its attributes.

use std::iter;
use std::ops::Range;
use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use super::fit::{Fit, Misfit};
use super::lookup::Lookup;
use super::reclaim::reclaim;
use crate::diagnostic::{Error, Result, nearest, quote};
use crate::document::{Document, HeaderField, Instance, Param, Part, Record, Value};
use crate::domain::objects;
use crate::express::vocabulary::Slot;
use crate::express::{Field, Vocabulary};
use crate::graph::{Query, Selector};
use crate::id::Id;

/// One parameter of an instance. Positions count from 0, through all the parts of a complex one.
#[derive(Clone, Copy)]
pub enum Key<'a> {
    /// The name of its attribute.
    Name(&'a str),
    /// Its position.
    Position(usize),
}

/// Why an [`Editor`] did nothing.
#[derive(Debug)]
pub enum Refusal {
    /// This instance is not there.
    Missing(Id),
    /// The instance has no such parameter, as the message says.
    NoParameter(String),
    /// Any other cause.
    Other(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Refusal::Other(error)
    }
}

/// A document with its vocabulary and its indexes. An id is never given twice, so it can stand for
/// its instance for as long as the editor lives.
#[derive(Clone)]
pub struct Editor {
    document: Document,
    /// It is made at the first use of a name, which costs a third as much as opening a small file.
    vocabulary: OnceLock<Vocabulary>,
    /// Whether the vocabulary was given, and so does not follow the header.
    is_given: bool,
    lookup: Lookup,
    removed: HashSet<Id>,
    /// An edit sorts the parts of a complex instance, but a script's positions must stay. This has
    /// the old place of each part.
    part_order: HashMap<Id, Vec<usize>>,
    /// For [`reclaim`].
    kept_text: usize,
}

impl Editor {
    /// An editor with this vocabulary, or else that of the document.
    pub fn new(document: Document, vocabulary: Option<Vocabulary>) -> Editor {
        let is_given = vocabulary.is_some();
        let vocabulary = vocabulary.map_or_else(OnceLock::new, OnceLock::from);
        let (lookup, removed, part_order) = Default::default();
        Editor { document, vocabulary, is_given, lookup, removed, part_order, kept_text: 0 }
    }

    /// An editor for a document that was made from this one's.
    pub fn derive(&self, document: Document) -> Editor {
        Editor::new(document, self.is_given.then(|| self.vocabulary().clone()))
    }

    /// The document.
    #[inline]
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The vocabulary.
    pub fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| Vocabulary::of(&self.document))
    }

    /// The numbers of the rows. An instance keeps its row through every edit.
    pub fn rows(&self) -> Range<usize> {
        0..self.document.rows.len()
    }

    /// The instance in a row, unless it was removed.
    #[inline]
    pub fn id_at(&self, row: usize) -> Option<Id> {
        self.document.at(row).map(Instance::id)
    }

    /// The instances of an entity. A name that neither the vocabulary nor the file has is an error.
    pub fn by_type(&self, entity: &str, subtypes: bool) -> Result<Vec<Id>> {
        let query = Query::new([Selector::Type(entity.to_owned())]).subtypes(subtypes);
        query.vocabulary(self.subtypes()).select(&self.document).or_else(|error| {
            let may_exist =
                self.vocabulary().is_empty() || self.vocabulary().entity(entity).is_some();
            if may_exist { Ok(Vec::new()) } else { Err(error) }
        })
    }

    /// Whether an instance is of this entity or of a subtype, as [`by_type`](Self::by_type) has it.
    pub fn is_a(&self, instance: Instance<'_>, entity: &str) -> bool {
        self.subtypes().is_a(instance, entity)
    }

    /// Even a file that names no known schema may show by its entities that it is IFC or STEP.
    fn subtypes(&self) -> Vocabulary {
        match self.vocabulary().is_empty() {
            true => objects::subtypes_of(&self.document),
            false => self.vocabulary().clone(),
        }
    }

    /// The first instance with this GlobalId.
    pub fn by_global_id(&self, global_id: &str) -> Option<Id> {
        self.lookup.global_id(&self.document, global_id)
    }

    /// The instances that refer to `id`, each once and in file order.
    pub fn referrers(&self, id: Id) -> Vec<Id> {
        self.lookup.referrers(&self.document, id)
    }

    /// Whether [`referrers`](Self::referrers) has made its pass over the document.
    pub fn knows_referrers(&self) -> bool {
        self.lookup.has_referrers()
    }

    /// Each reference to a removed instance, as the id that refers and the id that is missing.
    pub fn references_to_removed(&self) -> Vec<(Id, Id)> {
        if self.removed.is_empty() {
            return Vec::new();
        }
        let dangling = self.document.dangling_references().into_iter();
        dangling.filter(|(_, target)| self.removed.contains(target)).collect()
    }

    /// The parts of an instance, in the order in which they were read.
    pub fn parts<'d>(&self, instance: Instance<'d>) -> Vec<Part<'d>> {
        self.in_order(instance, instance.parts().enumerate())
    }

    /// The parameters of those parts, with their names.
    pub fn fields<'d>(&self, instance: Instance<'d>) -> Vec<Field<'_, 'd>> {
        let fields = self.vocabulary().fields(instance);
        if !instance.is_complex() {
            return fields.collect();
        }
        let parts = instance.parts().enumerate();
        let owners = parts.flat_map(|(at, part)| iter::repeat_n(at, part.params().len()));
        self.in_order(instance, owners.zip(fields))
    }

    fn in_order<T>(&self, of: Instance<'_>, items: impl Iterator<Item = (usize, T)>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        if let Some(order) = self.part_order.get(&of.id) {
            items.sort_by_key(|&(part, _)| order[part]);
        }
        items.into_iter().map(|(_, item)| item).collect()
    }

    /// One parameter of an instance.
    pub fn get<'d>(&self, instance: Instance<'d>, key: Key<'_>) -> Result<Value<'d>, Refusal> {
        let fields = self.fields(instance);
        Ok(fields[self.position(instance, &fields, key)?].value())
    }

    fn position(
        &self,
        instance: Instance<'_>,
        fields: &[Field<'_, '_>],
        key: Key<'_>,
    ) -> Result<usize, Refusal> {
        let found = match key {
            Key::Position(position) => Some(position).filter(|&it| it < fields.len()),
            Key::Name(name) => {
                fields.iter().position(|field| field.slot.is_some_and(|slot| slot.is_called(name)))
            }
        };
        found.ok_or_else(|| {
            let subject = format!("{} {}", self.spelling(instance.type_name()), instance.id);
            let Key::Name(name) = key else {
                return Refusal::NoParameter(format!("{subject} has {} parameters", fields.len()));
            };
            let names = fields.iter().map(|field| field.name()).collect();
            Refusal::NoParameter(no_attribute(&subject, name, names))
        })
    }

    fn spelling(&self, entity: &str) -> String {
        quote::text(self.vocabulary().spelling(entity).unwrap_or(entity))
    }

    /// Sets one parameter. By name, a value of the wrong kind is refused.
    pub fn set(&mut self, id: Id, key: Key<'_>, value: &Param) -> Result<(), Refusal> {
        let instance = self.document.get(id).ok_or(Refusal::Missing(id))?;
        let (parts, fields) = (self.parts(instance), self.fields(instance));
        let at = self.position(instance, &fields, key)?;
        let is_checked = matches!(key, Key::Name(_));
        let fit = Fit::new(&self.document, self.vocabulary(), Some(instance), is_checked);
        let mut params: Vec<Param> = fields.iter().map(|field| field.value().into()).collect();
        params[at] = fitted(&fit, fields[at].slot, fields[at].value(), value, &id)?;

        let mut params = params.into_iter();
        let mut records = parts
            .iter()
            .map(|part| Record::new(part.name()).params(params.by_ref().take(part.params().len())));
        let record = match instance.is_complex() {
            true => Record::complex(records),
            false => records.next().expect("a simple instance has one part"),
        };
        if record == Record::from(instance) {
            return Ok(());
        }
        let mut order = Vec::from_iter(0..parts.len());
        order.sort_by_key(|&at| parts[at].name());
        let before: Vec<Id> = instance.references().collect();
        self.document.replace(id, record)?;
        self.part_order.extend((!order.is_sorted()).then_some((id, order)));
        self.lookup.note(self.document.existing(id)?, Some(&before));
        reclaim(&mut self.document, &mut self.kept_text);
        Ok(())
    }

    /// Adds a simple instance, from its first parameters and from others by name. Optional
    /// attributes that are left out have no value.
    pub fn add(
        &mut self,
        entity: &str,
        first: &[Param],
        named: &[(String, Param)],
    ) -> Result<Id, Refusal> {
        let subject = self.spelling(entity);
        let usage = |message| Refusal::Other(Error::usage(message));
        let known = self.vocabulary().entity(entity);
        let slots = known.map_or(&[][..], |known| &known.attributes);
        let mut params: Vec<_> =
            self.fit_all(slots, first, &subject)?.into_iter().map(Some).collect();
        params.resize(params.len().max(slots.len()), None);

        let fit = Fit::new(&self.document, self.vocabulary(), None, true);
        for (name, value) in named {
            let at = known.and_then(|known| known.position(name)).ok_or_else(|| {
                let names = known.map(|_| slots.iter().map(|slot| &*slot.name).collect());
                usage(no_attribute(&subject, name, names))
            })?;
            let param = fitted(&fit, slots.get(at), Value::Unset, value, &subject)?;
            if params[at].replace(param).is_some() {
                return Err(usage(format!("{} of {subject} is given twice", slots[at].name)));
            }
        }
        let lacking = slots.iter().zip(&params).filter(|(_, param)| param.is_none());
        let lacking = lacking.filter(|(slot, _)| !slot.kind().is_optional);
        let lacking: Vec<&str> = lacking.map(|(slot, _)| &*slot.name).collect();
        if !lacking.is_empty() {
            return Err(usage(format!("{subject} needs a value for {}", lacking.join(", "))));
        }
        self.append(Record::new(entity).params(params))
    }

    /// Adds a complex instance, from the name and the parameters of each part.
    pub fn add_complex(&mut self, parts: &[(String, Vec<Param>)]) -> Result<Id, Refusal> {
        let record = |(name, params): &(String, Vec<Param>)| {
            let slots = self.vocabulary().entity(name).map_or(&[][..], |it| &it.attributes);
            let own = &slots[slots.len().saturating_sub(params.len())..];
            Ok(Record::new(name).params(self.fit_all(own, params, &self.spelling(name))?))
        };
        let parts = parts.iter().map(record).collect::<Result<Vec<_>, Refusal>>()?;
        self.append(Record::complex(parts))
    }

    fn fit_all(&self, slots: &[Slot], all: &[Param], subject: &str) -> Result<Vec<Param>, Refusal> {
        let fit = Fit::new(&self.document, self.vocabulary(), None, false);
        let one = |(at, value)| fitted(&fit, slots.get(at), Value::Unset, value, &subject);
        all.iter().enumerate().map(one).collect()
    }

    fn append(&mut self, record: Record) -> Result<Id, Refusal> {
        let id = self.document.add(record)?;
        self.lookup.note(self.document.existing(id)?, None);
        Ok(id)
    }

    /// Removes an instance. References to it stay.
    pub fn remove(&mut self, id: Id) -> Result<(), Refusal> {
        self.document.remove(id).map_err(|_| Refusal::Missing(id))?;
        self.removed.insert(id);
        Ok(())
    }

    /// Sets a field of the header. If that then names another schema, the vocabulary follows.
    pub fn set_header(&mut self, field: HeaderField, texts: &[String]) {
        // `$` and `()` read as no text, and must stay if that is written back.
        let old = self.document.header().get(field);
        if old == texts || (!field.is_list() && old.join(" ") == texts.join(" ")) {
            return;
        }
        self.document.header_mut().set(field, texts);
        if !self.is_given {
            self.vocabulary.take();
        }
    }
}

fn fitted(
    fit: &Fit<'_>,
    slot: Option<&Slot>,
    old: Value<'_>,
    new: &Param,
    subject: &dyn std::fmt::Display,
) -> Result<Param, Refusal> {
    fit.value(slot.map(Slot::kind), old, new.value()?).map_err(|misfit| match misfit {
        Misfit::Missing(id) => Refusal::Missing(id),
        Misfit::Kind(why) => {
            let name = slot.map_or("a parameter", |slot| &slot.name);
            Error::usage(format!("{name} of {subject} {why}")).into()
        }
    })
}

fn no_attribute(subject: &str, name: &str, names: Option<Vec<&str>>) -> String {
    let hint = names.map_or_else(
        || "; its attributes are not known by name, so go by position".to_owned(),
        |names| nearest(name, names),
    );
    format!("{subject} has no attribute `{}`{hint}", quote::text(name))
}
