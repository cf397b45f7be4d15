//! What an extracted STEP product needs besides the instances that it refers to.
//!
//! A product's shape, styles and components point at the product, not the other way, so following
//! references never reaches them. They are found in four steps: the structure, through the index of
//! users; the styles of kept geometry; the groups that list something kept; and supplements.

use crate::document::table::Type;
use crate::document::{Document, Instance, List, Users, Value};
use crate::domain::selection::Selection;
use crate::id::Id;
use crate::syntax::cursor::Cursor;

/// What an entity is to a product.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Product,
    Version,
    Definition,
    /// Puts one definition into another.
    Usage,
    /// A shape or other property, or an aspect of a shape.
    Property,
    /// Gives a property its representation.
    PropertyRepresentation,
    /// Places a component's shape in its assembly's.
    Placement,
    /// Joins two representations of one shape.
    RepresentationLink,
    Style,
    /// Lists styled items.
    Presentation,
    /// Lists things, perhaps of many products, to say something of them all.
    Group,
    /// Says more about the one instance that it points at.
    Supplement,
    Other,
}

fn role_of_name(name: &str) -> Role {
    match name {
        "PRODUCT" => Role::Product,
        "PRODUCT_DEFINITION_FORMATION" | "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE" => {
            Role::Version
        }
        "PRODUCT_DEFINITION"
        | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"
        | "COMPOSITE_ASSEMBLY_SEQUENCE_DEFINITION"
        | "PHYSICAL_UNIT" => Role::Definition,
        "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
        | "ASSEMBLY_COMPONENT_USAGE"
        | "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE"
        | "SPECIFIED_HIGHER_USAGE_OCCURRENCE" => Role::Usage,
        "PRODUCT_DEFINITION_SHAPE" | "PROPERTY_DEFINITION" | "SHAPE_ASPECT" => Role::Property,
        "SHAPE_DEFINITION_REPRESENTATION" | "PROPERTY_DEFINITION_REPRESENTATION" => {
            Role::PropertyRepresentation
        }
        "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => Role::Placement,
        "SHAPE_REPRESENTATION_RELATIONSHIP"
        | "REPRESENTATION_RELATIONSHIP"
        | "CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP" => Role::RepresentationLink,
        "STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM" | "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM" => {
            Role::Style
        }
        "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
        | "MECHANICAL_DESIGN_SHADED_PRESENTATION_REPRESENTATION"
        | "DRAUGHTING_MODEL" => Role::Presentation,
        "PRODUCT_RELATED_PRODUCT_CATEGORY"
        | "PRESENTATION_LAYER_ASSIGNMENT"
        | "INVISIBILITY"
        | "APPLIED_DOCUMENT_REFERENCE" => Role::Group,
        _ if name.starts_with("CC_DESIGN_") => Role::Group,
        _ if name.starts_with("APPLIED_") && name.ends_with("_ASSIGNMENT") => Role::Group,
        "APPLICATION_PROTOCOL_DEFINITION"
        | "APPROVAL_DATE_TIME"
        | "APPROVAL_PERSON_ORGANIZATION" => Role::Supplement,
        _ => Role::Other,
    }
}

fn role_of(kind: &Type) -> Role {
    kind.parts().map(role_of_name).find(|&role| role != Role::Other).unwrap_or(Role::Other)
}

/// Whether the instance is a product, or a version or definition of one.
pub(crate) fn is_product(instance: Instance<'_>) -> bool {
    matches!(role_of(instance.kind), Role::Product | Role::Version | Role::Definition)
}

/// The instance's references in the part named `entity`, or all of them if it has no such part.
fn targets(instance: Instance<'_>, entity: &str) -> impl Iterator<Item = Id> {
    let params = instance.part(entity).map_or(instance.params(), |part| part.params());
    params.iter().filter_map(Value::as_id)
}

fn members(list: List<'_>) -> impl Iterator<Item = Id> {
    list.iter().filter_map(Value::as_id)
}

struct Collector<'a, 'c> {
    document: &'a Document,
    selection: &'c mut dyn Selection,
    users: Users<'a>,
    /// By type number.
    roles: Vec<Role>,
    /// By row: whether its users have been looked at, or will be.
    visited: Vec<bool>,
}

/// Adds to `selection` what belongs to `products`, which it has already.
pub(crate) fn keep_belongings<'a>(
    document: &'a Document,
    products: Vec<Instance<'a>>,
    selection: &mut dyn Selection,
) {
    let mut collector = Collector {
        document,
        selection,
        users: Users::new(document),
        roles: document.types.list.iter().map(role_of).collect(),
        visited: vec![false; document.rows.len()],
    };
    collector.keep_structure(products);
    collector.keep_styles();
    collector.keep_groups(Role::Presentation);
    collector.keep_groups(Role::Group);
    for supplement in collector.all(Role::Supplement) {
        if supplement
            .references()
            .any(|id| collector.selection.has(id) && collector.takes_supplements(id))
        {
            collector.selection.keep(supplement);
        }
    }
}

impl<'a> Collector<'a, '_> {
    fn role(&self, instance: Instance<'_>) -> Role {
        self.roles[self.document.rows[instance.row].type_id() as usize]
    }

    fn all(&self, role: Role) -> Vec<Instance<'a>> {
        let rows = self.document.rows_of(|kind| role_of(kind) == role);
        rows.iter().filter_map(|&row| self.document.at(row as usize)).collect()
    }

    fn takes_supplements(&self, id: Id) -> bool {
        let found = self.document.get(id);
        found.is_some_and(|it| it.has_type("APPLICATION_CONTEXT") || it.has_type("APPROVAL"))
    }

    /// Goes from products to their definitions, components, properties and representations.
    fn keep_structure(&mut self, mut waiting: Vec<Instance<'a>>) {
        while let Some(owner) = waiting.pop() {
            if std::mem::replace(&mut self.visited[owner.row], true) {
                continue;
            }
            self.selection.keep(owner);
            let next = match self.role(owner) {
                Role::Usage => {
                    targets(owner, "PRODUCT_DEFINITION_RELATIONSHIP").skip(1).take(1).collect()
                }
                Role::PropertyRepresentation => owner.references().skip(1).collect(),
                Role::RepresentationLink => targets(owner, "REPRESENTATION_RELATIONSHIP").collect(),
                _ => Vec::new(),
            };
            waiting.extend(next.into_iter().filter_map(|id| self.document.get(id)));
            waiting.extend(self.users.of(owner.id()).filter(|&user| self.belongs(user, owner)));
        }
    }

    /// Whether `user`, which refers to `owner`, is a part of it.
    fn belongs(&self, user: Instance<'a>, owner: Instance<'a>) -> bool {
        let is_first = |entity| targets(user, entity).next() == Some(owner.id());
        match (self.role(owner), self.role(user)) {
            (Role::Product, Role::Version) | (Role::Property, Role::Placement) => true,
            // A subtype of `product_definition` has the same place for its version.
            (Role::Version, role) => role == Role::Definition || self.has_shape(user),
            (_, Role::Usage) => is_first("PRODUCT_DEFINITION_RELATIONSHIP"),
            (Role::Property, Role::PropertyRepresentation) => {
                user.references().next() == Some(owner.id())
            }
            (_, Role::Property) => true,
            (_, Role::RepresentationLink) => self.joins_one_shape(user, owner),
            _ => false,
        }
    }

    fn has_shape(&self, instance: Instance<'a>) -> bool {
        instance.param(2).and_then(Value::as_id).is_some()
            && self.users.of(instance.id()).any(|user| user.has_type("PRODUCT_DEFINITION_SHAPE"))
    }

    /// Whether a link from the representation `owner` stays within its product. One that places a
    /// component comes with its usage, and must not lead up to the assembly.
    fn joins_one_shape(&self, link: Instance<'a>, owner: Instance<'a>) -> bool {
        if self.users.of(link.id()).any(|user| self.role(user) == Role::Placement) {
            return false;
        }
        let is_foreign = |user: Instance<'a>| {
            let shape = user.references().next().and_then(|id| self.document.get(id));
            user.has_type("SHAPE_DEFINITION_REPRESENTATION")
                && shape.is_some_and(|shape| {
                    shape.has_type("PRODUCT_DEFINITION_SHAPE")
                        && !shape.references().all(|id| self.selection.has(id))
                })
        };
        let mut others =
            targets(link, "REPRESENTATION_RELATIONSHIP").filter(|&id| id != owner.id());
        others.all(|other| self.selection.has(other) || !self.users.of(other).any(is_foreign))
    }

    /// Keeps the styles of kept items, but not those that hold only within some other assembly.
    fn keep_styles(&mut self) {
        let applies = |style: &Instance<'a>| {
            let values = || style.parts().flat_map(|part| part.params());
            let mut lists = values().filter_map(Value::as_list);
            let assigned = lists.clone().flat_map(members).filter_map(|id| self.document.get(id));
            let by_context = assigned.filter(|it| it.has_type("PRESENTATION_STYLE_BY_CONTEXT"));
            let contexts = by_context.filter_map(|it| it.references().last());
            // This subtype lists, in its own last attribute, the assemblies in which it holds.
            let own = style.has_type("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM");
            let own = if style.is_complex() { lists.next() } else { lists.last() }.filter(|_| own);
            let item = targets(*style, "STYLED_ITEM").next();
            item.is_some()
                && contexts
                    .chain(own.into_iter().flat_map(members))
                    .chain(item)
                    .all(|id| self.selection.has(id))
        };
        let styles: Vec<Instance<'a>> = self.all(Role::Style).into_iter().filter(applies).collect();
        styles.into_iter().for_each(|style| self.selection.keep(style));
    }

    /// Keeps the groups that list something kept, cut down to that.
    fn keep_groups(&mut self, role: Role) {
        let counts = |&id: &Id| {
            self.selection.has(id)
                && (role == Role::Group
                    || self.document.get(id).is_some_and(|it| self.role(it) == Role::Style))
        };
        let mut chosen = Vec::new();
        for group in self.all(role) {
            let lists = group.parts().flat_map(|part| part.params()).filter_map(Value::as_list);
            let Some(list) = lists.filter(|&list| members(list).any(|id| counts(&id))).last()
            else {
                continue;
            };
            let is_kept = |value: &Value<'_>| value.as_id().is_none_or(|id| self.selection.has(id));
            let kept: Vec<String> = list.iter().filter(is_kept).map(|it| it.to_string()).collect();
            let (start, end) = (list.0.len(), Cursor::new(list.0).after_close().rest().len());
            let (text, record) = (group.text, group.record());
            let (before, after) = (&text[..text.len() - start], &record[text.len() - end - 1..]);
            let shorter = || [before, kept.join(",").as_bytes(), after].concat();
            chosen.push((group, (kept.len() < list.len()).then(shorter)));
        }
        for (group, shorter) in chosen {
            match shorter {
                Some(text) => self.selection.keep_as(group, text),
                None => self.selection.keep(group),
            }
        }
    }
}
