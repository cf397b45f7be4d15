//! What a schema asks of each type in a document, worked out once before the walk.

use std::borrow::Cow;

use foldhash::HashMap;

use super::compile::{Compiler, Source};
use crate::diagnostic::{Code, Severity, quote};
use crate::document::table::Type;
use crate::document::{Document, Instance, Value};
use crate::express::model::{
    AttributeId, AttributeKind, Collection, DataType, EntityId, Layout, Model, Slot,
};
use crate::typecheck::{Parameter, Presence, RecordType, ValueType};

pub(super) struct Plan {
    /// By the document's type numbers.
    pub(super) types: Vec<TypePlan>,
    pub(super) value_types: Vec<ValueType>,
    /// What each value type was compiled from, for messages.
    pub(super) sources: Vec<Option<Source>>,
    pub(super) inverses: Vec<Inverse>,
}

#[derive(Default)]
pub(super) struct TypePlan {
    pub(super) record: RecordType,
    /// The inverse attributes whose bounds can be broken, as indexes into [`Plan::inverses`].
    pub(super) inverses: Vec<usize>,
    /// Each UNIQUE rule with the parameters that it is about.
    pub(super) unique_rules: Vec<(usize, Vec<usize>)>,
}

/// An inverse attribute, with how many references it allows.
pub(super) struct Inverse {
    pub(super) attribute: AttributeId,
    pub(super) least: u64,
    pub(super) most: u64,
    /// Whether an instance that refers twice counts twice.
    pub(super) is_bag: bool,
}

impl Plan {
    pub(super) fn new(model: &Model, document: &Document) -> Plan {
        let kinds = &document.types.list;
        let layouts: Vec<_> = kinds.iter().map(|kind| model.layout_of(kind)).collect();
        let mut compiler = Compiler::new(model, &layouts);
        let mut types: Vec<_> = (kinds.iter().zip(&layouts))
            .map(|(kind, layout)| match layout {
                Some(layout) => TypePlan::new(model, kind, layout, &mut compiler),
                None => TypePlan::unknown(model, kind),
            })
            .collect();
        let inverses = link_inverses(model, &layouts, &mut types);
        let (value_types, sources) = compiler.finish();
        Plan { types, value_types, sources, inverses }
    }
}

impl TypePlan {
    fn new(model: &Model, kind: &Type, layout: &Layout, compiler: &mut Compiler<'_>) -> Self {
        let entities: Vec<EntityId> = kind.parts().flat_map(|at| model.find_entity(at)).collect();
        let slots = |&entity| model.slots_of(layout, kind.complex.then_some(entity));
        let fault = model.judge_combination(kind.complex.then_some(&entities), &layout.entities);
        let record = RecordType {
            complex: kind.complex,
            fault: fault.map(|(code, message)| (Severity::Error, code, message)),
            parameters: layout.parameters.iter().map(|at| parameter(model, at, compiler)).collect(),
            parts: kind.parts().map(Box::from).zip(entities.iter().map(slots)).collect(),
            open: false,
        };

        let place = |original| layout.parameters.iter().position(|slot| slot.original == original);
        let rules = layout.entities.iter().flat_map(|&at| model.entities[at].unique_rules.clone());
        let unique_rules = rules.filter_map(|rule| {
            let attributes = model.unique_rules[rule].attributes.iter();
            Some((rule, attributes.map(|&at| place(at)).collect::<Option<_>>()?))
        });
        TypePlan { record, inverses: Vec::new(), unique_rules: unique_rules.collect() }
    }

    /// For a type with a name that is no entity of the schema.
    fn unknown(model: &Model, kind: &Type) -> Self {
        let name = kind.parts().find(|part| model.find_entity(part).is_none()).unwrap_or_default();
        // Partners may agree on entities of their own.
        let is_user_defined = name.starts_with('!') && !kind.complex;
        let severity = if is_user_defined { Severity::Warning } else { Severity::Error };
        let what = if model.find(name).is_some() { "a type, not an entity," } else { "no entity" };
        let message = format!("{} is {what} of {}", quote::text(name), quote::text(&*model.name));
        let fault = Some((severity, Code::UnknownEntity, message));
        let record = RecordType { complex: kind.complex, fault, ..RecordType::default() };
        TypePlan { record, ..TypePlan::default() }
    }

    /// An instance's value for the parameter at `place`, counted over all its parts.
    pub(super) fn value<'d>(&self, instance: Instance<'d>, place: usize) -> Option<Value<'d>> {
        if !instance.is_complex() {
            return instance.param(place);
        }
        let (name, places) =
            self.record.parts.iter().find(|(_, places)| places.contains(&place))?;
        instance.part(name)?.param(place - places.start)
    }
}

fn parameter(model: &Model, slot: &Slot, compiler: &mut Compiler<'_>) -> Parameter {
    let presence = match model.attributes[slot.current[0]].kind {
        AttributeKind::Derived => Presence::Derived,
        AttributeKind::Explicit { optional: true } => Presence::Optional,
        _ => Presence::Required,
    };
    let written_as = model.attributes[slot.original].data_type;
    let mut compile =
        |at: AttributeId| compiler.value_type(model.attributes[at].data_type, written_as);
    Parameter {
        presence,
        attribute: slot.current[0],
        value_type: compile(slot.current[0]),
        redeclarations: slot.current[1..].iter().map(|&at| (at, compile(at))).collect(),
        inverses: Vec::new(),
    }
}

impl Inverse {
    /// For an attribute that is the inverse of `of`, unless there is nothing to count.
    fn new(model: &Model, attribute: AttributeId, of: AttributeId) -> Option<Inverse> {
        let ((least, most), is_bag) = match &model.data_types[model.attributes[attribute].data_type]
        {
            DataType::Aggregate(all) => (all.sizes(), all.collection == Collection::Bag),
            _ => ((1, 1), false),
        };
        let is_written = matches!(model.attributes[of].kind, AttributeKind::Explicit { .. });
        let inverse = Inverse { attribute, least, most, is_bag };
        (is_written && (least, most) != (0, u64::MAX)).then_some(inverse)
    }
}

/// Finds the inverse attributes that need counting, and the parameters whose references they count.
fn link_inverses(
    model: &Model,
    layouts: &[Option<Cow<'_, Layout>>],
    types: &mut [TypePlan],
) -> Vec<Inverse> {
    let (mut inverses, mut numbers) = (Vec::new(), HashMap::default());
    let mut by_referring: HashMap<AttributeId, Vec<(usize, EntityId)>> = HashMap::default();
    for (plan, layout) in types.iter_mut().zip(layouts) {
        let entities = layout.iter().flat_map(|layout| &layout.entities);
        for id in entities.flat_map(|&entity| model.entities[entity].attributes.clone()) {
            plan.inverses.extend(*numbers.entry(id).or_insert_with(|| {
                let AttributeKind::Inverse { entity, of } = model.attributes[id].kind else {
                    return None;
                };
                inverses.push(Inverse::new(model, id, of)?);
                by_referring.entry(of).or_default().push((inverses.len() - 1, entity));
                Some(inverses.len() - 1)
            }));
        }
    }
    for (plan, layout) in types.iter_mut().zip(layouts) {
        let Some(layout) = layout else { continue };
        for (parameter, slot) in plan.record.parameters.iter_mut().zip(&layout.parameters) {
            for &(inverse, entity) in by_referring.get(&slot.original).into_iter().flatten() {
                match (layout.entities.contains(&entity), parameter.presence) {
                    (false, _) => {}
                    // It refers to something that only evaluating would tell.
                    (true, Presence::Derived) => inverses[inverse].least = 0,
                    (true, _) => parameter.inverses.push(inverse),
                }
            }
        }
    }
    inverses
}
