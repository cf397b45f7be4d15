//! From Rust types back into the document. Every edit is checked as a record from a file is.

use super::binding::Binding;
use super::describe::EntityType;
use super::entity::Entity;
use super::plan::TypePlan;
use super::reference::Ref;
use crate::diagnostic::{Error, Result};
use crate::document::{Document, Param, Record};
use crate::id::Id;
use crate::syntax::cursor::Cursor;
use crate::typecheck::{Subject, Verdict, Walker};

impl Binding<'_> {
    /// Adds an instance under the next free id, in constant time.
    pub fn add<T: Entity>(&mut self, entity: &T) -> Result<Ref<T>> {
        let plan = self.plan_for(T::entity_type())?;
        self.append(None, plan, entity.to_record()).map(Ref::new)
    }

    /// Adds instances under the next free ids, which they may refer to in any order. If one is
    /// faulty none is added, and the error comes with its number.
    pub(crate) fn add_records(
        &mut self,
        records: Vec<(&'static EntityType, Record)>,
    ) -> Result<(), (usize, Error)> {
        let last = self.document().last_id;
        if last.checked_add(records.len() as u64).is_none() {
            return Err((0, Error::usage("no id is left above those in use")));
        }
        let id = |at: usize| Id(last + 1 + at as u64);
        let plans = records
            .iter()
            .enumerate()
            .map(|(at, it)| self.plan_for(it.0).map_err(|error| (at, error)));
        let plans = plans.collect::<Result<Vec<_>, _>>()?;
        self.typed.reserved.extend(plans.iter().enumerate().map(|(at, &plan)| (id(at), plan)));
        let verified = records.iter().enumerate().try_for_each(|(at, (_, record))| {
            self.verify(id(at), &self.typed.plan.types[plans[at]], record).map_err(|it| (at, it))
        });
        (0..records.len()).for_each(|at| _ = self.typed.reserved.remove(&id(at)));
        verified?;
        let mut records = records.into_iter().enumerate();
        records.try_for_each(|(at, (_, record))| {
            self.store(None, record).map(drop).map_err(|it| (at, it))
        })
    }

    /// Adds one complex instance that is all of these entities. What they inherit from a common
    /// supertype must agree.
    pub fn add_complex(&mut self, entities: &[&dyn Entity]) -> Result<Id> {
        let mut parts: Vec<(&'static EntityType, Vec<Param>)> = Vec::new();
        for entity in entities {
            self.plan_for(entity.__type())?;
            let mut params = entity.__encode().into_iter();
            for owner in entity.__type().lineage() {
                let own: Vec<Param> = params.by_ref().take(owner.own_count()).collect();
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
        let plan = self.typed.plan.number_of(&names.join("+"), true);
        let parts = parts.into_iter().map(|(owner, own)| Record::new(owner.name()).params(own));
        self.append(None, plan, Record::complex(parts))
    }

    /// Sets an id aside, so that instances can refer to it before [`insert`](Self::insert) gives
    /// it its value. That is how to build a cycle.
    pub fn reserve<T: Entity>(&mut self) -> Result<Ref<T>> {
        let plan = self.plan_for(T::entity_type())?;
        let id = self.document().next_id();
        if self.document().last_id == id.0 {
            return Err(Error::usage("no id is left above those in use"));
        }
        self.typed.document.to_mut().last_id = id.0;
        self.typed.reserved.insert(id, plan);
        Ok(Ref::new(id))
    }

    /// Adds an instance under an id that is free, or that was reserved for a `T`.
    pub fn insert<T: Entity>(&mut self, reference: Ref<T>, entity: &T) -> Result<()> {
        let (id, plan) = (reference.id(), self.plan_for(T::entity_type())?);
        if self.typed.reserved.get(&id).is_some_and(|&promised| promised != plan) {
            return Err(Error::usage(format!("{id} is reserved for another entity")));
        }
        self.append(Some(id), plan, entity.to_record())?;
        self.typed.reserved.remove(&id);
        Ok(())
    }

    /// Gives a bound instance these values for the attributes of `T`. Its type stays, and so do
    /// its other attributes and the spelling of every value that is unchanged.
    pub fn update<T: Entity>(&mut self, reference: Ref<T>, entity: &T) -> Result<()> {
        let id = reference.id();
        let missing = || Error::usage(format!("{id} is no bound {}", T::entity_type().name()));
        let old = self.get(reference).ok_or_else(missing)?.__encode();
        let instance = self.document().get(id).ok_or_else(missing)?;
        let plan = self.typed.plan_at(instance.row).ok_or_else(missing)?;
        let layout = plan.layout(T::entity_type()).ok_or_else(missing)?;

        let mut parts: Vec<(&str, Vec<Param>)> = (instance.parts())
            .map(|part| (part.name(), part.params().iter().map(Param::from).collect()))
            .collect();
        for ((new, old), &(part, at)) in entity.__encode().into_iter().zip(old).zip(&layout.places)
        {
            let name = plan.parts[part].name();
            let part =
                parts.iter_mut().find(|it| !plan.record.complex || it.0.eq_ignore_ascii_case(name));
            if let Some((_, params)) = part.filter(|_| new != old) {
                params[at] = new;
            }
        }
        let mut parts = parts.into_iter().map(|(name, params)| Record::new(name).params(params));
        let record = match plan.record.complex {
            true => Record::complex(parts),
            false => parts.next().ok_or_else(missing)?,
        };
        self.verify(id, plan, &record)?;
        let before: Vec<Id> = instance.references().collect();
        self.typed.document.to_mut().replace(id, record)?;
        self.typed.plan.add_new_types(&self.typed.document);
        if self.document().get(id).is_some_and(|now| !now.references().eq(before)) {
            self.referrers.take();
        }
        Ok(())
    }

    /// The document, unless an id was reserved and never given a value.
    pub fn into_document(self) -> Result<Document> {
        self.finished()?;
        Ok(self.typed.document.into_owned())
    }

    pub(crate) fn finished(&self) -> Result<&Document> {
        match self.typed.reserved.keys().min() {
            Some(id) => Err(Error::usage(format!("{id} was reserved, but never inserted"))),
            None => Ok(self.document()),
        }
    }

    /// The number of the plan for a simple instance of `entity`.
    fn plan_for(&mut self, entity: &'static EntityType) -> Result<usize> {
        let keyword = entity.name().to_ascii_uppercase();
        match self.typed.plan.catalog.has(entity) {
            true => Ok(self.typed.plan.number_of(&keyword, false)),
            false => Err(Error::usage(format!("the binder has no entity {}", entity.name()))),
        }
    }

    fn verify(&self, id: Id, plan: &TypePlan, record: &Record) -> Result<()> {
        let inside = Cursor::new(record.text(self.document().limits.nesting)?).after_first(b'(');
        let mut walker = Walker::new(&self.typed);
        match walker.check(Subject { id, row: None, inside, expected: &plan.record }) {
            Verdict::Sound => Ok(()),
            _ => Err(Error::data(self.document().locate(walker.finish()))),
        }
    }

    fn append(&mut self, id: Option<Id>, plan: usize, record: Record) -> Result<Id> {
        let new_id = id.unwrap_or(self.document().next_id());
        self.verify(new_id, &self.typed.plan.types[plan], &record)?;
        self.store(id, record)
    }

    fn store(&mut self, id: Option<Id>, record: Record) -> Result<Id> {
        let document = self.typed.document.to_mut();
        let id = match id {
            Some(id) => document.insert(id, record).map(|()| id)?,
            None => document.add(record)?,
        };
        self.typed.plan.add_new_types(document);
        if let (Some(referrers), Some(new)) =
            (self.referrers.get_mut(), document.at(document.rows.len() - 1))
        {
            referrers.add(new);
        }
        Ok(id)
    }
}
