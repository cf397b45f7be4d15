//! Who refers to an instance: USEDIN, ROLESOF and inverse attributes.

use foldhash::HashMap;

use super::state::{Machine, Role};
use crate::document::Value as Written;
use crate::express::model::{
    AttributeId, AttributeKind, Collection, DataType, DataTypeId, EntityId, Named, Slot,
};
use crate::express::rules::program::type_symbol;
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::symbols::Symbol;
use crate::express::rules::value::{Key, Tag, Value};
use crate::id::Id;

/// USEDIN is remembered for an instance that has more referrers than this.
const FEW: usize = 4;

impl<'a> Machine<'a> {
    fn referrers(&self, row: u32) -> impl Iterator<Item = u32> + use<'a> {
        let (damage, is_wary) = (self.context.damage, self.is_wary);
        let all = self.context.referrers.of_row(row as usize).map(|referrer| referrer as u32);
        all.filter(move |&referrer| is_wary || !damage.is_unmatched(referrer))
    }

    pub(super) fn used_in(&mut self, value: &Value, role: &Value) -> Outcome<Value> {
        let (&Value::Stored(row), &Value::Text(role, _)) = (value, role) else {
            return Ok(self.aggregate(Collection::Bag, Vec::new()));
        };
        let has_many = self.context.referrers.of_row(row as usize).nth(FEW).is_some();
        if has_many && let Some(users) = self.memory.users.get(&(row, role)) {
            return Ok(users.clone());
        }
        let mut users = Vec::new();
        match self.role(role) {
            Role::Any => users.extend(self.referrers(row).map(Value::Stored)),
            Role::Attribute(entity, of) => self.add_users(row, entity, of, false, &mut users)?,
            Role::Unknown => {}
        }
        let users = self.aggregate(Collection::Bag, users);
        if has_many {
            self.memory.weight += users.weight();
            self.memory.users.insert((row, role), users.clone());
        }
        Ok(users)
    }

    fn role(&mut self, name: Symbol) -> Role {
        if let Some(&role) = self.memory.roles.get(&name) {
            return role;
        }
        let text = self.text(name);
        let role = match self.program.role(self.model, &text) {
            Some((entity, attribute)) => Role::Attribute(entity, attribute),
            None if text.is_empty() => Role::Any,
            None => Role::Unknown,
        };
        *self.memory.roles.entry(name).or_insert(role)
    }

    /// Adds each instance of `entity` whose parameter for `attribute` refers to `row`.
    fn add_users(
        &mut self,
        row: u32,
        entity: EntityId,
        attribute: AttributeId,
        with_repeats: bool,
        users: &mut Vec<Value>,
    ) -> Outcome<()> {
        for referrer in self.referrers(row) {
            self.spend(1)?;
            let class = self.class_of_row(referrer)?;
            if self.is_a(class, entity)
                && let Some(field) = self.field_of(class, attribute)
            {
                let (all, wanted) = (self.references(referrer, class)?, (row, field as u32));
                let from_first = &all[all.partition_point(|&found| found < wanted)..];
                let count = from_first.iter().take_while(|&&found| found == wanted);
                let count = count.take(if with_repeats { usize::MAX } else { 1 });
                users.extend(count.map(|_| Value::Stored(referrer)));
            }
        }
        Ok(())
    }

    /// Each row that a row refers to, with the field that does, in order.
    fn references(&mut self, row: u32, class: usize) -> Outcome<&[(u32, u32)]> {
        if !self.memory.references.contains_key(&row) {
            if self.context.damage.is_unmatched(row) {
                return Err(Stop::Faulty(row));
            }
            let (document, mut found) = (self.context.document, Vec::new());
            let simple = document.at(row as usize).filter(|instance| !instance.is_complex());
            let mut in_order = simple.map(|instance| instance.params().iter());
            for field in 0..self.classes.all[class].parameters {
                let written = in_order
                    .as_mut()
                    .map_or_else(|| self.parameter(row, class, field), Iterator::next);
                written.into_iter().for_each(|written| {
                    each_reference(written, &mut |id| {
                        found.extend(document.row_of(id).map(|it| (it as u32, field as u32)))
                    });
                });
            }
            found.sort_unstable();
            self.memory.weight += 4 + found.len() / 2;
            self.memory.references.insert(row, found);
        }
        Ok(&self.memory.references[&row])
    }

    pub(super) fn roles_of(&mut self, value: &Value) -> Outcome<Value> {
        let mut attributes = Vec::new();
        if let Value::Stored(row) = *value {
            for referrer in self.referrers(row) {
                self.spend(1)?;
                let class = self.class_of_row(referrer)?;
                let all = self.references(referrer, class)?;
                let from_first = all[all.partition_point(|found| found.0 < row)..].iter();
                let fields: Vec<_> =
                    from_first.take_while(|it| it.0 == row).map(|it| it.1).collect();
                let class = &self.classes.all[class];
                attributes.extend(fields.into_iter().map(|at| class.fields[at as usize].original));
            }
        }
        attributes.sort_unstable();
        attributes.dedup();
        let mut names = Vec::new();
        for id in attributes {
            let owner = type_symbol(self.model, Named::Entity(self.model.attributes[id].owner));
            let name = [self.text(owner), self.text(self.program.attribute_names[id])].join(".");
            names.push(Value::Text(self.new_text(&name)?, Tag::NONE));
        }
        Ok(Value::aggregate(Collection::Set, names))
    }

    /// The instances that make up an inverse attribute of `row`.
    pub(super) fn inverse_rows(&mut self, row: u32, inverse: AttributeId) -> Outcome<Vec<Value>> {
        let (mut users, derived) = self.inverse_by_source(row, inverse)?;
        users.extend(derived.into_iter().map(Value::Stored));
        Ok(users)
    }

    /// Those that refer to it in a parameter, and the rows of those that do in a derived value.
    pub(in crate::express::rules) fn inverse_by_source(
        &mut self,
        row: u32,
        inverse: AttributeId,
    ) -> Outcome<(Vec<Value>, Vec<u32>)> {
        let (inverse, mut written) = (&self.model.attributes[inverse], Vec::new());
        let AttributeKind::Inverse { entity, of } = inverse.kind else {
            return Ok(Default::default());
        };
        let is_bag = self.kind_of(inverse.data_type) == Some(Collection::Bag);
        self.add_users(row, entity, of, is_bag, &mut written)?;
        let mut derived = Vec::new();
        if self.program.is_ever_derived.contains(of as u32) {
            let all = self.derived_users(entity, of)?;
            derived.extend(all.get(&Value::Stored(row).key()).into_iter().flatten());
        }
        if !is_bag {
            derived.dedup();
        }
        Ok((written, derived))
    }

    /// Whether some instance derives the attribute that an inverse is for.
    pub(in crate::express::rules) fn has_derived_users(&self, inverse: AttributeId) -> bool {
        let (model, types) = (self.model, &self.context.document.types.list);
        let AttributeKind::Inverse { entity, of } = model.attributes[inverse].kind else {
            return false;
        };
        let derives = |slot: &Slot| {
            slot.original == of && model.attributes[slot.current[0]].kind == AttributeKind::Derived
        };
        let mut layouts = types.iter().filter_map(|kind| model.layout_of(kind));
        model.attributes[of].kind == AttributeKind::Derived
            || layouts.any(|it| it.entities.contains(&entity) && it.parameters.iter().any(derives))
    }

    fn derived_users(
        &mut self,
        entity: EntityId,
        attribute: AttributeId,
    ) -> Outcome<&HashMap<Key, Vec<u32>>> {
        if !self.memory.derived_users.contains_key(&(entity, attribute)) {
            let mut users: HashMap<Key, Vec<u32>> = HashMap::default();
            for row in self.rows_of(entity) {
                self.spend(1)?;
                if self.is_written(row, attribute) {
                    continue;
                }
                let mut waiting = vec![self.read(row, attribute)?];
                while let Some(value) = waiting.pop() {
                    self.spend(1)?;
                    match &value {
                        Value::Stored(_) => users.entry(value.key()).or_default().push(row),
                        Value::Aggregate(all, _) => waiting.extend_from_slice(all.members()),
                        _ => {}
                    }
                }
            }
            self.memory.derived_users.insert((entity, attribute), users);
        }
        Ok(&self.memory.derived_users[&(entity, attribute)])
    }

    /// The rows of the instances of an entity and its subtypes.
    pub(in crate::express::rules) fn rows_of(&mut self, entity: EntityId) -> Vec<u32> {
        let Value::Aggregate(all, _) = self.population(entity) else { return Vec::new() };
        all.members().iter().filter_map(Value::row).collect()
    }

    fn kind_of(&self, data_type: DataTypeId) -> Option<Collection> {
        match &self.model.data_types[data_type] {
            DataType::Aggregate(aggregate) => Some(aggregate.collection),
            _ => None,
        }
    }

    pub(super) fn inverse_value(&mut self, data_type: DataTypeId, mut users: Vec<Value>) -> Value {
        match self.kind_of(data_type) {
            Some(kind) => self.aggregate(kind, users),
            None => users.pop().filter(|_| users.is_empty()).unwrap_or_default(),
        }
    }
}

/// It recurses as deep as brackets nest.
fn each_reference(written: Written<'_>, found: &mut impl FnMut(Id)) {
    match written.untyped() {
        Written::Ref(id) => found(id),
        Written::List(list) => list.iter().for_each(|member| each_reference(member, found)),
        _ => {}
    }
}
