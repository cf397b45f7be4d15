//! What counts for an IFC object when two files are compared.

use std::borrow::Cow;

use crate::document::table::Type;
use crate::document::{Instance, Value};
use crate::domain::facts::Facts;
use crate::domain::objects::{targets, text_at};
use crate::express::Vocabulary;

/// Entities with a list of sets or properties, and its position. Each member is a fact, by its name.
const HOLDERS: [(&str, usize); 7] = [
    ("IfcTypeObject", 5),
    ("IfcPropertySet", 4),
    ("IfcElementQuantity", 5),
    ("IfcComplexProperty", 3),
    ("IfcPhysicalComplexQuantity", 2),
    ("IfcExtendedProperties", 2),
    ("IfcExtendedMaterialProperties", 1),
];

/// Entities that say something of other instances: the label, the position of those, and the
/// position of what they say. With none, they are themselves the fact.
const STATEMENTS: [(&str, &str, usize, Option<usize>); 21] = [
    ("IfcRelContainedInSpatialStructure", "ContainedInStructure", 4, Some(5)),
    ("IfcRelReferencedInSpatialStructure", "ReferencedInStructures", 4, Some(5)),
    ("IfcRelAggregates", "Decomposes", 5, Some(4)),
    ("IfcRelNests", "Nests", 5, Some(4)),
    ("IfcRelDeclares", "HasContext", 5, Some(4)),
    ("IfcRelDefinesByType", "IsTypedBy", 4, Some(5)),
    ("IfcRelAssociatesMaterial", "Material", 4, Some(5)),
    ("IfcRelAssociatesClassification", "Classification", 4, Some(5)),
    ("IfcRelAssociatesDocument", "Document", 4, Some(5)),
    ("IfcRelAssignsToGroup", "Group", 4, Some(6)),
    ("IfcRelVoidsElement", "HasOpenings", 4, Some(5)),
    ("IfcRelFillsElement", "FillsVoids", 5, Some(4)),
    ("IfcStyledItem", "Styles", 0, Some(1)),
    ("IfcPresentationLayerAssignment", "Layer", 2, Some(0)),
    ("IfcMaterialDefinitionRepresentation", "HasRepresentation", 3, Some(2)),
    ("IfcIndexedColourMap", "HasColours", 0, None),
    ("IfcIndexedTextureMap", "HasTextures", 1, None),
    ("IfcGeometricRepresentationSubContext", "HasSubContexts", 6, None),
    ("IfcCoordinateOperation", "HasCoordinateOperation", 0, None),
    ("IfcExtendedProperties", "HasProperties", 3, None),
    // That is its place in IFC2X3. Later it is a kind of the one above.
    ("IfcMaterialProperties", "HasProperties", 0, None),
];

pub(in crate::domain) fn add(facts: &mut Facts<'_>, subtypes: &Vocabulary) {
    let document = facts.document;
    for (mask, kind) in facts.ignored.iter_mut().zip(&document.types.list) {
        *mask |= ignored(subtypes, kind);
    }
    for (entity, position) in HOLDERS {
        for holder in subtypes.instances_of(document, entity) {
            add_named(facts, subtypes, &[holder], holder.param(position));
        }
    }
    for link in subtypes.instances_of(document, "IfcRelDefinesByProperties") {
        facts.is_used[link.row] = true;
        add_named(facts, subtypes, &targets(document, link.param(4)), link.param(5));
    }
    for (entity, label, subjects, value) in STATEMENTS {
        for source in subtypes.instances_of(document, entity) {
            let value = value.map_or(Some(Value::Ref(source.id())), |at| source.param(at));
            let subjects = targets(document, source.param(subjects));
            // A style in a material's representation has no item, and is reached from there.
            if !subjects.is_empty() {
                facts.add_from(source, subjects, label, value);
            }
        }
    }
    for link in subtypes.instances_of(document, "IfcRelationship") {
        if !facts.is_used[link.row] {
            add_relationship(facts, subtypes, link);
        }
    }
}

/// The parameters that differ from one export to the next, or that belong to the project.
fn ignored(subtypes: &Vocabulary, kind: &Type) -> u32 {
    let bit = |entity, position: usize| u32::from(subtypes.type_is_a(kind, entity)) << position;
    let lists = HOLDERS.iter().fold(0, |mask, &(entity, position)| mask | bit(entity, position));
    let global_id = bit("IfcPropertyDefinition", 0) | bit("IfcRelationship", 0);
    let (owner_history, context) = (bit("IfcRoot", 1), bit("IfcRepresentation", 0));
    lists | global_id | owner_history | context
}

/// Gives each owner each member of a list, under that member's name.
fn add_named<'a>(
    facts: &mut Facts<'a>,
    subtypes: &Vocabulary,
    owners: &[Instance<'a>],
    list: Option<Value<'a>>,
) {
    for member in targets(facts.document, list) {
        let position = if subtypes.is_a(member, "IfcRoot") { 2 } else { 0 };
        let name = text_at(member, position).unwrap_or(Cow::Borrowed(member.type_name()));
        owners.iter().for_each(|&owner| facts.add(owner, name.clone(), Value::Ref(member.id())));
    }
}

/// Any other relationship. One with a list of objects is a fact about each of those, and one between
/// two objects is a fact about the first.
fn add_relationship<'a>(facts: &mut Facts<'a>, subtypes: &Vocabulary, link: Instance<'a>) {
    let ends = || link.params().iter().skip(4);
    let entity = subtypes.spelling(link.type_name()).unwrap_or(link.type_name());
    let label = entity.trim_start_matches("IfcRel").to_owned();
    let Some(other) = ends().find(|end| end.as_id().is_some()) else { return };
    let is_listed = |end: &Value<'_>| end.as_list().and_then(|it| it.get(0)?.as_id()).is_some();
    let (subjects, value) = match ends().take(2).find(is_listed) {
        Some(list) => (list, other),
        None => (other, Value::Ref(link.id())),
    };
    facts.is_used[link.row] = true;
    for subject in targets(facts.document, Some(subjects)) {
        facts.add(subject, label.clone(), value);
    }
}
