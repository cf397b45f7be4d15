//! The findings that both the check of structure and the rules can make.

use super::model::{AttributeId, AttributeKind, Model, UniqueRule};
use crate::diagnostic::{Code, Finding, quote};
use crate::document::Document;
use crate::id::Id;
use crate::typecheck::Bounds;
use crate::typecheck::messages::amount;

pub(super) fn inverse_count(
    document: &Document,
    model: &Model,
    row: usize,
    inverse: AttributeId,
    allowed: Bounds,
    count: u64,
) -> Finding {
    let (id, attribute) = (Id(document.rows[row].id), &model.attributes[inverse]);
    let (entity, of) = match attribute.kind {
        AttributeKind::Inverse { entity, of } => (entity, of),
        _ => (attribute.owner, inverse),
    };
    let message = format!(
        "{id} {}: expected {} from {}.{}, found {count}",
        quote::text(model.attribute_name(inverse)),
        amount(allowed, "reference"),
        quote::text(&*model.entities[entity].name),
        quote::text(&*model.attributes[of].name),
    );
    Finding::error(Code::InverseCount, document.span_of(row), message).instance(id)
}

pub(super) fn not_unique(
    document: &Document,
    model: &Model,
    rule: &UniqueRule,
    [row, first]: [usize; 2],
    values: &[String],
) -> Finding {
    let id = Id(document.rows[row].id);
    let names: Vec<_> = rule.attributes.iter().map(|&at| &*model.attributes[at].name).collect();
    let label = rule.label.as_deref().map(|label| format!(" ({})", quote::text(label)));
    let message = format!(
        "{id} {}.{}: expected to be unique{}, found {} in {} too",
        quote::text(&*model.entities[rule.owner].name),
        quote::text(names.join(", ")),
        label.unwrap_or_default(),
        quote::text(values.join(", ")),
        Id(document.rows[first].id),
    );
    let finding = Finding::error(Code::NotUnique, document.span_of(row), message);
    finding.instance(id).related("first here", document.span_of(first))
}
