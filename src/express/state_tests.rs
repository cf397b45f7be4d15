//! Holds the built-in state model to the published AP239 and AP233 long forms.

#[path = "../../tests/express/at_hand.rs"]
mod at_hand;

use std::collections::BTreeSet;

use super::model::{Body, Collection, Model, Named, Shape, ShapeId};
use super::{Attribute, Entity, Schema};
use crate::bind::describe::Shape as Built;
use crate::bind::{Binder, EntityType};
use crate::state::schema::members::{AP233, DEX, E1, E2, Forms, MIM};
use crate::state::schema::{ABSTRACT, binder, rows};
use crate::{Code, Document};

const LONG_FORMS: [(&str, Forms); 5] = [
    ("ap239-arm.exp", E1),
    ("ap239-variants/dexlib-arm.exp", DEX),
    ("ap239-variants/edition2-arm.exp", E2),
    ("ap233-arm.exp", AP233),
    ("ap239-mim.exp", MIM),
];

/// Has `compare` list how the model differs from each long form, which it must not.
fn assert_alike(compare: impl Fn(&Schema, &Binder, Forms) -> Vec<String>) {
    let Some(folder) = at_hand::schemas() else { return };
    let mut differences = Vec::new();
    for (file, form) in LONG_FORMS {
        let (schema, binder) = (Schema::open(folder.join(file)).unwrap(), binder(form));
        assert!(binder.entity_types().count() > 30 && rows(form).count() > 30, "{file}");
        let found = compare(&schema, &binder, form);
        differences.extend(found.into_iter().map(|words| format!("{file}: {words}")));
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

/// A type of the schema in the terms that the model has, in lower case.
fn published(model: &Model, shape: ShapeId) -> String {
    match &model.shapes[shape] {
        &Shape::Named(Named::Type(defined)) => match *model.body(defined) {
            Body::Shape(shape) => published(model, shape),
            _ => model.types[defined].name.to_lowercase(),
        },
        Shape::Aggregate(all) => {
            let (unique, (least, most)) =
                (all.unique || all.collection == Collection::Set, all.sizes());
            aggregate(unique, least, most, &published(model, all.member))
        }
        _ => model.spell(shape).to_lowercase(),
    }
}

fn built(shape: &Built) -> String {
    match *shape {
        Built::Text => "string".to_owned(),
        Built::Integer => "integer".to_owned(),
        Built::Real => "real".to_owned(),
        Built::Enumeration(["T", "F"]) => "boolean".to_owned(),
        Built::Enumeration(["F", "U", "T"]) => "logical".to_owned(),
        Built::Entity(entity) => entity().name().to_lowercase(),
        Built::Member(select) | Built::Select(select) => select().name.to_lowercase(),
        Built::Optional(inner) => format!("optional {}", built(inner)),
        Built::Aggregate { of, min, max, unique } => aggregate(
            unique,
            min as u64,
            if max == usize::MAX { u64::MAX } else { max as u64 },
            &built(of),
        ),
        other => format!("{other:?}"),
    }
}

fn aggregate(unique: bool, least: u64, most: u64, member: &str) -> String {
    let most = if most == u64::MAX { "?".to_owned() } else { most.to_string() };
    format!("{} [{least}:{most}] of {member}", if unique { "set" } else { "list" })
}

/// What the model must call an attribute of a long form.
fn field_name(modules: &[Schema], entity: Entity<'_>, attribute: Attribute<'_>) -> String {
    let name = attribute.name().to_lowercase();
    // Beside another `name` and `description`, a struct needs other fields.
    if attribute.declared_in().name() == "characterized_object" && entity.supertypes().count() > 1 {
        return format!("object_{name}");
    }
    // The long forms have lost the modules' RENAMED roles, which the model keeps.
    let role = modules.iter().find_map(|Schema { model, .. }| {
        let slots = &model.layout(model.find_entity(entity.name())?).parameters;
        let slot = slots.iter().find(|slot| *model.attributes[slot.original].name == name)?;
        Some(Attribute::of(model, slot).name().to_lowercase())
    });
    role.unwrap_or(name)
}

/// Whether `$` is refused for a parameter, as it is for some `Option`s in some long forms.
fn requires(binder: &Binder, entity: &EntityType, place: usize) -> bool {
    let mut params = vec!["''"; entity.fields.len()];
    params[place] = "$";
    let record = format!("#1={}({});", entity.name().to_uppercase(), params.join(","));
    let binding = binder.bind_lenient(record.parse::<Document>().unwrap());
    binding.diagnostics().iter().any(|found| found.code() == Code::MissingValue)
}

#[test]
fn each_entity_has_the_parameters_of_the_long_forms() {
    let Some(folder) = at_hand::schemas() else { return };
    let module = |name| Schema::open(folder.join(format!("short-forms/modules/{name}/arm.exp")));
    let modules = ["state_definition", "state_observed"].map(|name| module(name).unwrap());
    assert_alike(|schema, binder, _| {
        let (model, mut differences) = (&*schema.model, Vec::new());
        for entity in binder.entity_types() {
            let Some(real) = schema.entity(entity.name()) else {
                differences.push(format!("there is no {entity:?}"));
                continue;
            };
            let slots = real.parameters().zip(&model.layout(real.id).parameters);
            let theirs = slots.map(|(attribute, slot)| {
                let presence = if attribute.is_optional() { "optional " } else { "" };
                let presence = if attribute.is_derived() { "derived " } else { presence };
                let shape = published(model, model.attributes[slot.current[0]].shape);
                format!("{}: {presence}{shape}", field_name(&modules, real, attribute))
            });
            let ours = entity.fields.iter().enumerate().map(|(place, field)| {
                let shape = match field.shape {
                    Built::Optional(inner) if requires(binder, entity, place) => inner,
                    _ => &field.shape,
                };
                format!("{}: {}", field.name(), built(shape))
            });
            let (ours, theirs): (Vec<_>, Vec<_>) = (ours.collect(), theirs.collect());
            if ours.len() != theirs.len() {
                differences.push(format!("{entity:?} has {theirs:?}, not {ours:?}"));
            }
            for (ours, theirs) in ours.iter().zip(&theirs).filter(|(ours, theirs)| ours != theirs) {
                differences.push(format!("{entity:?} has {theirs}, not {ours}"));
            }
        }
        differences
    });
}

#[test]
fn each_entity_has_the_supertypes_of_the_long_forms() {
    assert_alike(|schema, binder, form| {
        let mut differences = Vec::new();
        for entity in binder.entity_types() {
            let Some(real) = schema.entity(entity.name()) else { continue };
            // The edition of 2010, which has the same schema name, allows these alone.
            let was =
                form & (E1 | DEX) != 0 && matches!(entity.name(), "Product" | "Product_version");
            if (was || ABSTRACT.contains(&entity.name())) != real.is_abstract() {
                differences.push(format!("{entity:?} is abstract: {}", real.is_abstract()));
            }
            for other in binder.entity_types() {
                if entity.is_a(other) != real.is_a(other.name()) {
                    differences.push(format!("{entity:?} is a {other:?}: {}", !entity.is_a(other)));
                }
            }
        }
        differences
    });
}

/// The select that an attribute's references must be in.
fn select_of(shape: &Built) -> Option<&'static str> {
    match shape {
        Built::Member(select) | Built::Select(select) => Some(select().name),
        Built::Optional(of) | Built::Derivable(of) | Built::Aggregate { of, .. } => select_of(of),
        _ => None,
    }
}

#[test]
fn each_select_admits_what_it_does_in_the_long_forms() {
    assert_alike(|schema, binder, form| {
        let fields = binder.entity_types().flat_map(|entity| entity.fields);
        let used = fields.filter_map(|field| select_of(&field.shape));
        let mut differences = Vec::new();
        for select in used.chain(rows(form).map(|row| row.0)).collect::<BTreeSet<_>>() {
            let Some(members) = schema.defined_type(select).and_then(|at| at.select_members())
            else {
                differences.push(format!("there is no select {select}"));
                continue;
            };
            let listed = || rows(form).filter(|row| row.0 == select).map(|row| row.1);
            let theirs = |name: &str| {
                schema.entity(name).is_some_and(|real| members.iter().any(|&at| real.is_a(at)))
            };
            let ours = |entity: &EntityType| {
                listed().filter_map(|name| binder.entity(name)).any(|member| entity.is_a(member))
            };
            for entity in binder.entity_types().filter(|&at| ours(at) != theirs(at.name())) {
                differences.push(format!("{select} admits {entity:?}: {}", !ours(entity)));
            }
            for name in listed().filter(|name| !name.is_empty() && binder.entity(name).is_none()) {
                let nested = schema.defined_type(name).and_then(|at| at.select_members());
                let is_listed =
                    |inner: Vec<&str>| inner.iter().all(|at| members.contains(at) || theirs(at));
                if !nested.map_or_else(|| theirs(name), is_listed) {
                    differences.push(format!("{select} does not admit {name}"));
                }
            }
        }
        differences
    });
}
