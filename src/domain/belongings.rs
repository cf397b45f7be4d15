//! What an extract brings along, whichever family of schemas a document follows.

use std::borrow::Cow;

use super::links::Links;
use super::{ifc, objects, step, values};
use crate::document::table::Type;
use crate::document::{Document, Instance, Users};

/// By type number: whether it is a STEP product, version or definition, or has an IFC GlobalId.
pub(crate) fn types_with_belongings(document: &Document) -> Vec<bool> {
    let types = document.types.list.iter().zip(ifc::belongings::rooted_types(document));
    types.map(|(kind, is_rooted)| is_rooted || step::role::is_product(kind)).collect()
}

/// Works out what comes along with each instance.
pub(crate) fn belongings(document: &Document) -> Links<'_> {
    let users = Users::new(document);
    Links::new(document, |links| {
        if document.types.list.iter().any(step::role::is_product) {
            step::product::add_links(document, &users, links);
        }
        if objects::has_ifc(document) {
            ifc::belongings::add_links(document, &users, links);
        }
    })
}

/// By type number: whether many objects share an instance, as they do a unit, a material or a
/// storey. What else refers to it is then no loss to an extract.
pub(crate) fn common_ground(document: &Document) -> Vec<bool> {
    let is_common = |kind: &Type| match kind.name.strip_prefix("IFC") {
        _ if values::sharing(kind).is.is_some() => true,
        Some(name) => ifc::belongings::is_common(name),
        None => step::role::is_common(kind),
    };
    let types = document.types.list.iter().zip(ifc::belongings::rooted_types(document));
    types.map(|(kind, is_rooted)| is_rooted || is_common(kind)).collect()
}

/// Gives what to call the extract of an instance: the name of its object, or else its type.
pub(crate) fn labels<'a>(document: &'a Document) -> impl Fn(Instance<'a>) -> Cow<'a, str> {
    let has_name = types_with_belongings(document);
    move |instance| {
        let object = has_name[document.type_number(instance.row)].then_some(instance);
        let object = object.map(|it| objects::product_of(document, it).unwrap_or(it));
        object.and_then(objects::name_of).unwrap_or(instance.type_name().into())
    }
}
