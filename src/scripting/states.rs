//! An instance of the state model, as a list shows it.

use crate::document::Value;
use crate::id::Id;
use crate::state::Model;

/// The entity, and each attribute once. A complex instance has the roles of all its entities.
pub fn describe_state<'a>(
    model: &'a Model<'_>,
    id: Id,
) -> (String, Vec<(&'static str, Value<'a>)>) {
    let (binding, mut attributes) = (model.binding(), Vec::<(_, _)>::new());
    let entities = binding.entity_types(id);
    for attribute in entities.iter().filter_map(|it| binding.attributes(id, it)).flatten() {
        if attributes.iter().all(|known| known.0 != attribute.0) {
            attributes.push(attribute);
        }
    }
    (entities.iter().map(|it| it.name()).collect::<Vec<_>>().join("+"), attributes)
}
