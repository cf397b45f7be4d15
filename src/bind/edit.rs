//! From Rust types back into the document. Every edit is checked as a record from a file is.

use super::check::Checker;
use super::{Binding, Entity, EntityType, Ref};
use crate::syntax::clean;
use crate::{Document, Error, Id, Param, Record, Result};

impl Binding<'_> {
    /// Adds an instance under the next free id, in constant time.
    pub fn add<T: Entity>(&mut self, entity: &T) -> Result<Ref<T>> {
        let kind = self.kind_for(T::entity_type())?;
        self.append(None, kind, entity.to_record()).map(Ref::new)
    }

    /// Adds one complex instance that is all of these entities. What they inherit from a common
    /// supertype must agree.
    pub fn add_complex(&mut self, entities: &[&dyn Entity]) -> Result<Id> {
        let mut parts: Vec<(&'static EntityType, Vec<Param>)> = Vec::new();
        for entity in entities {
            self.kind_for(entity.__type())?;
            let mut params = entity.__encode().into_iter();
            for owner in entity.__type().lineage() {
                let own: Vec<Param> = params.by_ref().take(owner.own()).collect();
                match parts.iter().find(|(seen, _)| *seen == owner) {
                    None => parts.push((owner, own)),
                    Some((_, seen)) if *seen == own => {}
                    Some(_) => {
                        let name = owner.name();
                        return Err(Error::usage(format!("the entities differ in their {name}")));
                    }
                }
            }
        }
        let mut names: Vec<_> =
            parts.iter().map(|part| part.0.name().to_ascii_uppercase()).collect();
        names.sort();
        let kind = self.plan.kind_named(&names.join("+"), true);
        let parts = parts.into_iter().map(|(owner, own)| Record::new(owner.name()).params(own));
        self.append(None, kind, Record::complex(parts))
    }

    /// Sets an id aside, so that instances can refer to it before [`insert`](Self::insert) gives
    /// it its value. That is how to build a cycle.
    pub fn reserve<T: Entity>(&mut self) -> Result<Ref<T>> {
        let kind = self.kind_for(T::entity_type())?;
        let id = self.document.next_id();
        if self.document.last_id == id.0 {
            return Err(Error::usage("no id is left above those in use"));
        }
        self.document.to_mut().last_id = id.0;
        self.reserved.insert(id, kind);
        Ok(Ref::new(id))
    }

    /// Adds an instance under an id that is free, or that was reserved for a `T`.
    pub fn insert<T: Entity>(&mut self, reference: Ref<T>, entity: &T) -> Result<()> {
        let (id, kind) = (reference.id(), self.kind_for(T::entity_type())?);
        if self.reserved.get(&id).is_some_and(|&promised| promised != kind) {
            return Err(Error::usage(format!("{id} is reserved for another entity")));
        }
        self.append(Some(id), kind, entity.to_record())?;
        self.reserved.remove(&id);
        Ok(())
    }

    /// Gives a bound instance these values for the attributes of `T`. Its type stays, and so do
    /// its other attributes and the spelling of every value that is unchanged.
    pub fn update<T: Entity>(&mut self, reference: Ref<T>, entity: &T) -> Result<()> {
        let id = reference.id();
        let missing = || Error::usage(format!("{id} is no bound {}", T::entity_type().name()));
        let old = self.get(reference).ok_or_else(missing)?.__encode();
        let instance = self.document.get(id).ok_or_else(missing)?;
        let kind = self.kind_at(instance.row).ok_or_else(missing)?;
        let view = kind.view(T::entity_type()).ok_or_else(missing)?;

        let mut parts: Vec<(&str, Vec<Param>)> = (instance.parts())
            .map(|part| (part.name(), part.params().iter().map(Param::from).collect()))
            .collect();
        for ((new, old), &(part, at)) in entity.__encode().into_iter().zip(old).zip(&view.places) {
            let name = kind.parts[part].entity.name();
            let part = parts.iter_mut().find(|it| !kind.complex || it.0.eq_ignore_ascii_case(name));
            if let Some((_, params)) = part.filter(|_| new != old) {
                params[at] = new;
            }
        }
        let mut parts = parts.into_iter().map(|(name, params)| Record::new(name).params(params));
        let record = match kind.complex {
            true => Record::complex(parts),
            false => parts.next().ok_or_else(missing)?,
        };
        self.verify(id, kind, &record)?;
        let before: Vec<Id> = instance.references().collect();
        self.document.to_mut().replace(id, record)?;
        self.plan.follow(&self.document);
        if self.document.get(id).is_some_and(|now| !now.references().eq(before)) {
            self.users.take();
        }
        Ok(())
    }

    /// The document, unless an id was reserved and never given a value.
    pub fn into_document(self) -> Result<Document> {
        self.finished()?;
        Ok(self.document.into_owned())
    }

    pub(crate) fn finished(&self) -> Result<&Document> {
        match self.reserved.keys().min() {
            Some(id) => Err(Error::usage(format!("{id} was reserved, but never inserted"))),
            None => Ok(self.document()),
        }
    }

    fn kind_for(&mut self, entity: &'static EntityType) -> Result<usize> {
        match self.plan.declares(entity) {
            true => Ok(self.plan.kind_named(&entity.name().to_ascii_uppercase(), false)),
            false => Err(Error::usage(format!("the binder has no entity {}", entity.name()))),
        }
    }

    fn verify(&self, id: Id, kind: &super::plan::Kind, record: &Record) -> Result<()> {
        let mut checker = Checker::new(self);
        checker.record(kind, clean::after(record.text(self.document.limits.nesting)?, b'('));
        if checker.faults.is_empty() {
            return Ok(());
        }
        let mut findings = self.document.findings();
        checker.faults.iter().for_each(|fault| findings.push(fault.finding(self, id, None)));
        Err(Error::data(self.document.locate(findings)))
    }

    fn append(&mut self, id: Option<Id>, kind: usize, record: Record) -> Result<Id> {
        self.verify(id.unwrap_or(self.document.next_id()), &self.plan.kinds[kind], &record)?;
        let document = self.document.to_mut();
        let id = match id {
            Some(id) => document.insert(id, record).map(|()| id)?,
            None => document.add(record)?,
        };
        self.plan.follow(document);
        if let (Some(users), Some(new)) =
            (self.users.get_mut(), document.at(document.rows.len() - 1))
        {
            users.add(new);
        }
        Ok(id)
    }
}
