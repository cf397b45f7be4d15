//! Holds the built-in state model to the published AP239 and AP233 long forms.

#[path = "../../../tests/express/schema_folder.rs"]
mod schema_folder;

use std::collections::BTreeSet;

use super::members::{AP233, DEX, E1, E2, LongForms, MIM};
use super::{ABSTRACT, binder, select_members};
use crate::bind::describe::Shape;
use crate::bind::{Binder, EntityType};
use crate::diagnostic::Code;
use crate::document::Document;
use crate::express::{Attribute, Entity, Schema};

const LONG_FORMS: [(&str, LongForms); 5] = [
    ("ap239-arm.exp", E1),
    ("ap239-variants/dexlib-arm.exp", DEX),
    ("ap239-variants/edition2-arm.exp", E2),
    ("ap233-arm.exp", AP233),
    ("ap239-mim.exp", MIM),
];

/// Has `compare` list how the model differs from each long form, which it must not.
fn assert_alike(compare: impl Fn(&Schema, &Binder, LongForms) -> Vec<String>) {
    let folder = schema_folder::schemas();
    let mut differences = Vec::new();
    for (file, form) in LONG_FORMS {
        let (schema, binder) = (Schema::open(folder.join(file)).unwrap(), binder(form));
        assert!(binder.entity_types().count() > 30 && select_members(form).count() > 30, "{file}");
        let found = compare(&schema, &binder, form);
        differences.extend(found.into_iter().map(|words| format!("{file}: {words}")));
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

/// A type of the schema, given in EXPRESS, in the terms of [`built`].
fn published(schema: &Schema, express: &str) -> String {
    if let Some((collection, member)) = express.split_once(" OF ") {
        let unique = collection.starts_with("SET") || member.starts_with("UNIQUE ");
        // A `Vec` has no lower bound.
        let bounds = collection.split_once(' ').filter(|_| unique).map_or("[0:?]", |it| it.1);
        return aggregate(unique, bounds, &published(schema, member.trim_start_matches("UNIQUE ")));
    }
    match schema.defined_type(express) {
        Some(defined) if defined.select_members().or(defined.enumeration_items()).is_none() => {
            published(schema, &defined.type_text())
        }
        Some(defined) if defined.enumeration_items().is_some() => {
            format!("{:?}", defined.enumeration_items().unwrap_or_default()).to_lowercase()
        }
        _ => express.to_lowercase(),
    }
}

/// A type of the model, in lower case.
fn built(shape: &Shape) -> String {
    match *shape {
        Shape::Text => "string".to_owned(),
        Shape::Integer => "integer".to_owned(),
        Shape::Real => "real".to_owned(),
        Shape::Enumeration(["T", "F"]) => "boolean".to_owned(),
        Shape::Enumeration(["F", "U", "T"]) => "logical".to_owned(),
        Shape::Enumeration(items) => format!("{items:?}").to_lowercase(),
        Shape::Entity(entity) => entity().name().to_lowercase(),
        Shape::Member(select) | Shape::Select(select) => select().name.to_lowercase(),
        Shape::Optional(inner) => format!("optional {}", built(inner)),
        Shape::Aggregate { of, min, max, unique } => {
            let max = if max == usize::MAX { "?".to_owned() } else { max.to_string() };
            aggregate(unique, &format!("[{min}:{max}]"), &built(of))
        }
        other => format!("{other:?}"),
    }
}

fn aggregate(unique: bool, bounds: &str, member: &str) -> String {
    format!("{} {bounds} of {member}", if unique { "set" } else { "list" })
}

/// What the model must call an attribute of a long form.
fn field_name(modules: &[Schema], entity: Entity<'_>, attribute: Attribute<'_>) -> String {
    let name = attribute.name().to_lowercase();
    // Beside another `name` and `description`, a struct needs other fields.
    if attribute.declared_in().name() == "characterized_object" && entity.supertypes().count() > 1 {
        return format!("object_{name}");
    }
    // The long forms have lost the modules' RENAMED roles, which the model keeps.
    let role = modules.iter().find_map(|module| {
        let mut parameters = module.entity(entity.name())?.parameters().enumerate();
        let (_, role) = parameters.find(|(place, role)| {
            role.declared_in().parameters().nth(*place).is_some_and(|first| first.name() == name)
        })?;
        Some(role.name().to_lowercase())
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
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn each_entity_has_the_parameters_of_the_long_forms() {
    let folder = schema_folder::schemas();
    let module = |name| Schema::open(folder.join(format!("short-forms/modules/{name}/arm.exp")));
    let modules = ["state_definition", "state_observed"].map(|name| module(name).unwrap());
    assert_alike(|schema, binder, _| {
        let mut differences = Vec::new();
        for entity in binder.entity_types() {
            let Some(real) = schema.entity(entity.name()) else {
                differences.push(format!("there is no {entity:?}"));
                continue;
            };
            let theirs = real.parameters().map(|attribute| {
                let presence = if attribute.is_optional() { "optional " } else { "" };
                let presence = if attribute.is_derived() { "derived " } else { presence };
                let shape = published(schema, &attribute.type_text());
                format!("{}: {presence}{shape}", field_name(&modules, real, attribute))
            });
            let ours = entity.fields.iter().enumerate().map(|(place, field)| {
                let shape = match field.shape {
                    Shape::Optional(inner) if requires(binder, entity, place) => inner,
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
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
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
fn select_of(shape: &Shape) -> Option<&'static str> {
    match shape {
        Shape::Member(select) | Shape::Select(select) => Some(select().name),
        Shape::Optional(of) | Shape::Derivable(of) | Shape::Aggregate { of, .. } => select_of(of),
        _ => None,
    }
}

#[test]
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn each_select_admits_what_it_does_in_the_long_forms() {
    assert_alike(|schema, binder, form| {
        let fields = binder.entity_types().flat_map(|entity| entity.fields);
        let used = fields.filter_map(|field| select_of(&field.shape));
        let mut differences = Vec::new();
        for select in used.chain(select_members(form).map(|row| row.0)).collect::<BTreeSet<_>>() {
            let Some(members) = schema.defined_type(select).and_then(|at| at.select_members())
            else {
                differences.push(format!("there is no select {select}"));
                continue;
            };
            let listed = || select_members(form).filter(|row| row.0 == select).map(|row| row.1);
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
