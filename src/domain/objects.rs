//! Which instances people think of as things, such as a wall or a bolt, and what they call them.

use std::borrow::Cow;

use crate::document::table::Type;
use crate::document::{Document, Instance, List, Value};
use crate::express::Vocabulary;

/// How many characters an IFC GlobalId has.
const GLOBAL_ID_LEN: usize = 22;

/// Whether a text has the form of a GlobalId.
pub(crate) fn is_global_id(text: &str) -> bool {
    text.len() == GLOBAL_ID_LEN
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$'))
}

pub(crate) fn is_ifc(kind: &Type) -> bool {
    kind.name.starts_with("IFC")
}

pub(crate) fn has_ifc(document: &Document) -> bool {
    document.types.list.iter().any(is_ifc)
}

/// The vocabulary by which to tell subtypes. IFC or STEP instances without a known schema get the
/// widest one of their kind: its attribute names might be wrong for them, but the subtypes are not.
pub(crate) fn subtypes_of(document: &Document) -> Vocabulary {
    let own = Vocabulary::of(document);
    let widest = |kind: &Type| match &*kind.name {
        _ if is_ifc(kind) => Vocabulary::named("IFC4X3"),
        "PRODUCT_DEFINITION" => Vocabulary::named("AP242"),
        _ => None,
    };
    // By name, since the order of the types depends on the threads.
    let kinds = document.types.list.iter().filter(|_| own.is_empty());
    let first = kinds.filter(|kind| widest(kind).is_some()).min_by_key(|kind| &kind.name);
    first.and_then(widest).unwrap_or(own)
}

/// The text of a parameter, unless it is blank or no string.
pub(crate) fn text_at(instance: Instance<'_>, index: usize) -> Option<Cow<'_, str>> {
    instance.param(index)?.untyped().as_text().filter(|text| !text.trim().is_empty())
}

/// The parameters of a simple instance, or those of the part of a complex one that `entity` names.
/// For an entity that inherits no attribute, each has the same position in both.
pub(crate) fn params_of<'a>(instance: Instance<'a>, entity: &str) -> List<'a> {
    instance.part(entity).map_or(instance.params(), |part| part.params())
}

/// The instance that the parameter at `index` refers to.
pub(crate) fn target_at<'a>(
    document: &'a Document,
    instance: Instance<'_>,
    index: usize,
) -> Option<Instance<'a>> {
    document.get(instance.param(index)?.as_id()?)
}

/// The instances that a parameter refers to, in whatever lists and type names.
pub(crate) fn targets<'a>(document: &'a Document, value: Option<Value<'a>>) -> Vec<Instance<'a>> {
    match value.map(Value::untyped) {
        Some(Value::Ref(id)) => Vec::from_iter(document.get(id)),
        Some(Value::List(list)) => list.iter().filter_map(|it| document.get(it.as_id()?)).collect(),
        _ => Vec::new(),
    }
}

/// The instances that are of `entity`, which is a subtype of `IfcRoot`. Those of an unknown IFC
/// entity are among them if they start as an object does, since a draft of the schema may have it.
fn rooted<'a>(document: &'a Document, vocabulary: &Vocabulary, entity: &str) -> Vec<Instance<'a>> {
    let is_unknown = |kind: &Type| {
        is_ifc(kind) && !kind.name.starts_with("IFCREL") && vocabulary.entity(&kind.name).is_none()
    };
    let rows = document.rows_of(|kind| vocabulary.type_is_a(kind, entity) || is_unknown(kind));
    let found = rows.iter().filter_map(|&row| document.at(row as usize));
    found.filter(|it| !is_unknown(it.kind) || global_id(*it).is_some()).collect()
}

/// The IFC instances that have a GlobalId: objects, property sets and relationships.
pub(crate) fn identified<'a>(document: &'a Document, vocabulary: &Vocabulary) -> Vec<Instance<'a>> {
    rooted(document, vocabulary, "IfcRoot")
}

/// The STEP products, and then the IFC objects with their types and the project.
pub(crate) fn objects<'a>(document: &'a Document, vocabulary: &Vocabulary) -> Vec<Instance<'a>> {
    let products = vocabulary.instances_of(document, "product");
    products.chain(rooted(document, vocabulary, "IfcObjectDefinition")).collect()
}

/// The GlobalId of an IFC instance that has one.
pub(crate) fn global_id(instance: Instance<'_>) -> Option<Cow<'_, str>> {
    text_at(instance, 0).filter(|text| is_ifc(instance.kind) && is_global_id(text))
}

/// The part number of a product.
pub(crate) fn part_number(product: Instance<'_>) -> Option<Cow<'_, str>> {
    product_text(product, 0)
}

fn product_text(product: Instance<'_>, index: usize) -> Option<Cow<'_, str>> {
    let text = params_of(product, "PRODUCT").get(index)?.as_text();
    text.filter(|text| !is_ifc(product.kind) && !text.trim().is_empty())
}

/// The name of one of the [`objects`]. A product that has none goes by its part number.
pub(crate) fn name_of(object: Instance<'_>) -> Option<Cow<'_, str>> {
    match is_ifc(object.kind) {
        true => text_at(object, 2),
        false => product_text(object, 1).or_else(|| part_number(object)),
    }
}

/// The product that an instance is, or is a version, a definition or the shape of.
pub(crate) fn product_of<'a>(document: &'a Document, of: Instance<'a>) -> Option<Instance<'a>> {
    let is_below = |name: &str| {
        let rest = name.strip_prefix("PRODUCT_DEFINITION");
        rest.is_some_and(|it| matches!(it, "" | "_FORMATION" | "_SHAPE") || it.contains("_WITH_"))
    };
    // Each has the one above it as its first reference.
    let above = |below: &Instance<'a>| {
        document.get(below.kind.parts().any(is_below).then(|| below.references().next())??)
    };
    std::iter::successors(Some(of), above).take(4).find(|it| it.has_type("PRODUCT"))
}

/// What to call any instance: an object's name, that of a definition's product, or its first text.
pub(crate) fn label<'a>(document: &'a Document, instance: Instance<'a>) -> Option<Cow<'a, str>> {
    if let Some(global_id) = global_id(instance) {
        return name_of(instance).or(Some(global_id));
    }
    if let Some(product) = product_of(document, instance) {
        return name_of(product);
    }
    // A list may be long, and no name comes after one.
    let params = instance.parts().next()?.params().iter().take_while(|it| it.as_list().is_none());
    params.filter_map(Value::as_text).find(|text| !text.trim().is_empty())
}

/// The value of an IFC property or quantity that has just one.
pub(crate) fn sole_value(instance: Instance<'_>) -> Option<Value<'_>> {
    match instance.type_name() {
        "IFCPROPERTYSINGLEVALUE" => instance.param(2).map(Value::untyped),
        name if name.starts_with("IFCQUANTITY") => instance.param(3),
        _ => None,
    }
}
