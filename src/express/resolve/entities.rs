//! Entities: their supertypes, attributes, UNIQUE rules and subtype constraints.

use std::sync::Arc;

use foldhash::HashSet;

use super::{Resolver, SchemaId};
use crate::express::model::{
    AttributeDef, AttributeId, AttributeKind, EntityDef, EntityId, Named, Term, UniqueRule,
};
use crate::express::syntax::token::Name;
use crate::express::syntax::tree::{AttributeDecl, AttributeRef, Role, Terms, add};

/// How many direct and indirect supertypes an entity may have. Each entity keeps a list of them.
const MAX_SUPERTYPES: usize = 256;

impl<'a> Resolver<'a> {
    pub(super) fn link_entities(&mut self) {
        for (owner, (schema, decl)) in self.entities.clone().into_iter().enumerate() {
            let first = self.model.attributes.len();
            let mut last = None;
            for attribute in &decl.attributes {
                let original = self.model.attributes.len();
                let kind = match attribute.role {
                    Role::Explicit { optional } => AttributeKind::Explicit { optional },
                    // What an inverse is for is found later.
                    Role::Derived(_) | Role::Inverse(_) => AttributeKind::Derived,
                };
                let name = self.sources.spelling(attribute.name).into();
                let data_type = match last {
                    Some((spec, data_type)) if Arc::ptr_eq(spec, &attribute.spec) => data_type,
                    _ => self.data_type(schema, &attribute.spec),
                };
                last = Some((&attribute.spec, data_type));
                self.model.attributes.push(AttributeDef { name, owner, data_type, kind, original });

                // Two supertypes may each have an attribute of one name, and both be redeclared.
                let key = (owner, self.sources.key(attribute.name));
                let other = self.attributes.insert(key, original);
                if let Some(other) = other.map(|other| &decl.attributes[other - first])
                    && (other.redeclares.is_none() || attribute.redeclares.is_none())
                {
                    self.conflict(attribute.name, "is declared twice", Some(other.name));
                }
            }
            self.refuse_repeats(&decl.supertypes);
            let entity = EntityDef {
                name: self.sources.spelling(decl.name).into(),
                is_abstract: decl.is_abstract,
                supertypes: self.entity_list(schema, &decl.supertypes),
                attributes: first..self.model.attributes.len(),
                where_rules: decl.rules.len(),
                ..EntityDef::default()
            };
            self.model.entities.push(entity);
        }
    }

    /// Gives each entity its lineage, supertypes before their subtypes.
    pub(super) fn order_entities(&mut self) {
        let entities = &mut self.model.entities;
        let mut waiting: Vec<_> = entities.iter().map(|entity| entity.supertypes.len()).collect();
        for entity in 0..entities.len() {
            for supertype in entities[entity].supertypes.clone() {
                entities[supertype].subtypes.push(entity);
            }
        }
        let mut ready: Vec<_> = (0..entities.len()).filter(|&at| waiting[at] == 0).collect();
        while let Some(entity) = ready.pop() {
            let mut seen = HashSet::default();
            let above = entities[entity].supertypes.iter().flat_map(|&at| &entities[at].lineage);
            let mut lineage: Vec<_> = above.copied().filter(|&at| seen.insert(at)).collect();
            if lineage.len() > MAX_SUPERTYPES {
                let cause = format!("has more than {MAX_SUPERTYPES} supertypes");
                return self.fault(self.entities[entity].1.name, cause);
            }
            lineage.push(entity);
            entities[entity].lineage = lineage;
            for &subtype in &entities[entity].subtypes {
                waiting[subtype] -= 1;
                ready.extend((waiting[subtype] == 0).then_some(subtype));
            }
        }

        // What still waits is in a cycle or below one. Going up leads into it.
        let mut seen = HashSet::default();
        let up =
            |&at: &EntityId| entities[at].supertypes.iter().copied().find(|&up| waiting[up] > 0);
        let first = waiting.iter().position(|&count| count > 0);
        if let Some(entity) = std::iter::successors(first, up).find(|&at| !seen.insert(at)) {
            self.fault(self.entities[entity].1.name, "is a subtype of itself");
        }
    }

    /// Resolves all that names an attribute or a subtype.
    pub(super) fn relate_attributes(&mut self) {
        // A supertype has the shorter lineage, and its redeclarations must be known first.
        let mut order: Vec<_> = (0..self.entities.len()).collect();
        order.sort_by_key(|&entity| self.model.entities[entity].lineage.len());
        for &entity in &order {
            for (id, attribute) in self.declarations(entity) {
                self.redeclare(entity, id, attribute);
            }
        }
        for entity in order {
            for (id, attribute) in self.declarations(entity) {
                self.link_inverse(entity, id, attribute);
            }
            self.unique_rules(entity);
            let (schema, decl) = self.entities[entity];
            self.combination(schema, entity, decl.subtypes.clone());
        }
        for (schema, decl) in self.constraints.clone() {
            let Some(entity) = self.entity(schema, decl.entity) else { continue };
            self.combination(schema, entity, decl.subtypes.clone());
            let total = decl.total_over.iter().filter_map(|&at| self.subtype(schema, entity, at));
            let total: Vec<_> = total.collect();
            let entity = &mut self.model.entities[entity];
            entity.total_over.extend((!total.is_empty()).then_some(total));
            entity.is_abstract |= decl.is_abstract;
        }
    }

    fn declarations(
        &self,
        entity: EntityId,
    ) -> impl Iterator<Item = (AttributeId, &'a AttributeDecl)> + use<'a> {
        self.model.entities[entity].attributes.clone().zip(&self.entities[entity].1.attributes)
    }

    /// The nearest declaration of an attribute that `entity` has, as named in `schema`.
    fn attribute(
        &mut self,
        schema: SchemaId,
        entity: EntityId,
        wanted: AttributeRef,
    ) -> Option<AttributeId> {
        let mut owner = entity;
        if let Some(name) = wanted.entity {
            owner = self.entity(schema, name)?;
            if !self.model.is_a(entity, owner) {
                let cause = format!("is no supertype of {}", self.quoted_entity(entity));
                self.fault(name, cause);
                return None;
            }
        }
        let key = self.sources.key(wanted.name);
        let mut lineage = self.model.entities[owner].lineage.iter().rev();
        let found = lineage.find_map(|&at| self.attributes.get(&(at, key)).copied());
        if found.is_none() {
            self.fault(wanted.name, format!("is no attribute of {}", self.quoted_entity(owner)));
        }
        found
    }

    fn quoted_entity(&self, entity: EntityId) -> String {
        self.quoted(self.entities[entity].1.name)
    }

    fn role(&self, attribute: AttributeId) -> Role {
        let owner = self.model.attributes[attribute].owner;
        let first = self.model.entities[owner].attributes.start;
        self.entities[owner].1.attributes[attribute - first].role
    }

    fn redeclare(&mut self, entity: EntityId, id: AttributeId, decl: &AttributeDecl) {
        let Some(wanted) = decl.redeclares else { return };
        let Some(old) = self.attribute(self.entities[entity].0, entity, wanted) else { return };
        let cause = match (self.role(old), decl.role) {
            _ if self.model.attributes[old].owner == entity => "is not inherited",
            (Role::Explicit { .. }, Role::Explicit { .. } | Role::Derived(_))
            | (Role::Derived(_), Role::Derived(_))
            | (Role::Inverse(_), Role::Inverse(_)) => {
                self.model.attributes[id].original = self.model.attributes[old].original;
                return;
            }
            (Role::Explicit { .. }, _) => "is explicit, and cannot become an inverse",
            (Role::Derived(_), _) => "is derived, and must stay so",
            (Role::Inverse(_), _) => "is an inverse, and must stay one",
        };
        self.fault(wanted.name, cause);
    }

    fn link_inverse(&mut self, owner: EntityId, id: AttributeId, decl: &AttributeDecl) {
        let Role::Inverse(wanted) = decl.role else { return };
        let named = self.model.innermost(self.model.attributes[id].data_type);
        let Some(Named::Entity(entity)) = named else {
            return self.fault(decl.name, "is an inverse, so its type must be an entity");
        };
        let Some(of) = self.attribute(self.entities[owner].0, entity, wanted) else { return };
        if let Role::Inverse(_) = self.role(of) {
            return self.fault(wanted.name, "is an inverse itself");
        }
        let of = self.model.attributes[of].original;
        self.model.attributes[id].kind = AttributeKind::Inverse { entity, of };
    }

    fn unique_rules(&mut self, owner: EntityId) {
        let ((schema, decl), first) = (self.entities[owner], self.model.unique_rules.len());
        for rule in &decl.unique {
            let found = rule.attributes.iter().filter_map(|&at| self.attribute(schema, owner, at));
            let found: Vec<_> = found.collect();
            let attributes = found.iter().map(|&at| self.model.attributes[at].original).collect();
            let label = rule.label.map(|label| self.sources.spelling(label).into());
            add(&mut self.model.unique_rules, UniqueRule { owner, label, attributes });
        }
        self.model.entities[owner].unique_rules = first..self.model.unique_rules.len();
    }

    fn subtype(&mut self, schema: SchemaId, of: EntityId, name: Name) -> Option<EntityId> {
        let entity = self.entity(schema, name)?;
        if entity == of || !self.model.is_a(entity, of) {
            self.fault(name, format!("is no subtype of {}", self.quoted_entity(of)));
        }
        Some(entity)
    }

    fn combination(&mut self, schema: SchemaId, of: EntityId, terms: Option<Terms>) {
        let Some(terms) = terms else { return };
        let terms = self.sources.tree.terms[terms].iter().filter_map(|&term| match term {
            Term::Entity(name) => self.subtype(schema, of, name).map(Term::Entity),
            Term::OneOf(operands) => Some(Term::OneOf(operands)),
            Term::And => Some(Term::And),
            Term::AndOr => Some(Term::AndOr),
        });
        let terms = terms.collect();
        self.model.entities[of].combinations.push(terms);
    }
}
