//! Which of the loaded declarations the main schema can use, and under what names.

use super::Resolver;
use super::scope::Item;
use crate::express::counts::Unevaluated;
use crate::express::model::{AttributeKind, Body, Model, Named};

impl Resolver<'_> {
    pub(super) fn mark_known(&mut self) {
        let (sources, model) = (self.sources, &mut self.model);
        let mut names = self.schemas.iter().map(|schema| sources.spelling(schema.name).into());
        model.name = names.next().unwrap_or_default();
        model.imports = names.collect();
        model.imports.sort_by_key(|name| name.to_ascii_uppercase());

        let mut visible: Vec<_> = self.scopes[0].iter().collect();
        // Of several names for one thing, the first in the text is set last, and so stays.
        visible.sort_by_key(|(_, entry)| std::cmp::Reverse(entry.name.start));
        let mut wanted = Vec::new();
        for (&key, entry) in visible {
            match entry.item {
                Item::Named(named) => {
                    *match named {
                        Named::Entity(entity) => &mut model.entities[entity].name,
                        Named::Type(defined) => &mut model.types[defined].name,
                    } = sources.spelling(entry.name).into();
                    model.names.insert(key.into(), named);
                    wanted.push(named);
                }
                Item::Constant(_) => drop(model.constants.insert(key.into())),
                Item::Algorithm(_) | Item::Rule => {}
            }
        }
        model.import_implicitly(wanted);

        let applies = |rule: &&Vec<usize>| rule.iter().all(|&at| model.entities[at].known);
        let global_rules = self.rules.iter().filter(applies).count();
        model.unevaluated = Unevaluated { global_rules, ..model.count_unevaluated() };
    }
}

impl Model {
    /// Makes known all that the definitions of `wanted` need: supertypes and the types of
    /// attributes. The entities in a select are not needed; it loses those that stay unknown.
    fn import_implicitly(&mut self, mut wanted: Vec<Named>) {
        while let Some(named) = wanted.pop() {
            if self.is_known(named) {
                continue;
            }
            self.names.entry(self.name_of(named).to_ascii_uppercase().into()).or_insert(named);
            match named {
                Named::Entity(entity) => {
                    self.entities[entity].known = true;
                    let entity = &self.entities[entity];
                    wanted.extend(entity.supertypes.iter().copied().map(Named::Entity));
                    let attributes = self.attributes[entity.attributes.clone()].iter();
                    wanted.extend(attributes.filter_map(|it| self.innermost(it.data_type)));
                }
                Named::Type(defined) => {
                    self.types[defined].known = true;
                    wanted.extend(self.types[defined].base.map(Named::Type));
                    match &self.types[defined].body {
                        Body::Select(items) => {
                            wanted.extend(items.iter().filter(|it| matches!(it, Named::Type(_))))
                        }
                        Body::DataType(data_type) => wanted.extend(self.innermost(*data_type)),
                        Body::Enumeration(_) => {}
                    }
                }
            }
        }
    }

    fn count_unevaluated(&self) -> Unevaluated {
        let mut counts = Unevaluated::default();
        let is_explicit =
            |&at: &usize| matches!(self.attributes[at].kind, AttributeKind::Explicit { .. });
        for defined in self.types.iter().filter(|defined| defined.known) {
            counts.where_rules += defined.where_rules;
            if let Body::DataType(data_type) = defined.body {
                counts.computed += usize::from(self.has_computed_bound(data_type));
            }
        }
        for entity in self.entities.iter().filter(|entity| entity.known) {
            counts.where_rules += entity.where_rules;
            for rule in &self.unique_rules[entity.unique_rules.clone()] {
                counts.computed += usize::from(!rule.attributes.iter().all(is_explicit));
            }
            for attribute in &self.attributes[entity.attributes.clone()] {
                counts.computed += usize::from(match attribute.kind {
                    AttributeKind::Derived => false,
                    AttributeKind::Inverse { of, .. } if !is_explicit(&of) => true,
                    _ => self.has_computed_bound(attribute.data_type),
                });
            }
        }
        counts
    }
}
