//! What counts for a STEP product when two files are compared.
//!
//! A product's versions, definitions and shapes *stand for* it: their attributes are its own, and a
//! reference to one is a reference to the product. Whatever points at those, directly or not,
//! belongs to it. That covers components, properties and tolerances without naming their entities.

use std::borrow::Cow;
use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::role::values;
use crate::document::{Instance, Users, Value};
use crate::domain::facts::Facts;
use crate::domain::objects::{is_ifc, params_of, targets, text_at};
use crate::express::Vocabulary;

/// Entities that say something of other instances: the label, the position of those, and the
/// position of what they say.
const STATEMENTS: [(&str, &str, usize, usize); 7] = [
    ("STYLED_ITEM", "style", 2, 1),
    ("PRESENTATION_LAYER_ASSIGNMENT", "layer", 2, 0),
    ("PRODUCT_RELATED_PRODUCT_CATEGORY", "category", 2, 0),
    ("APPLIED_DOCUMENT_REFERENCE", "document", 2, 0),
    ("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT", "file", 3, 0),
    ("MATERIAL_DESIGNATION", "material", 1, 0),
    ("MEASURE_QUALIFICATION", "qualifiers", 2, 3),
];

/// An instance that belongs to a product.
#[derive(Clone)]
struct Owned<'a> {
    product: usize,
    /// What it is called, if what points at it is called so too. A component also has its product.
    label: Option<(Cow<'a, str>, Option<usize>)>,
}

pub(in crate::domain) fn add(facts: &mut Facts<'_>, subtypes: &Vocabulary) {
    let document = facts.document;
    if facts.objects.iter().all(|object| is_ifc(object.kind)) {
        return;
    }
    let mut finder =
        Finder { facts, subtypes, owned: HashMap::default(), waiting: VecDeque::new() };
    finder.stand_ins();
    for (entity, label, subjects, value) in STATEMENTS {
        for source in subtypes.instances_of(document, entity) {
            // In a complex style, the part lacks the name that a simple one starts with.
            let inherited = usize::from(source.is_complex() && label == "style");
            let params = params_of(source, entity);
            let subjects = targets(document, params.get(subjects - inherited));
            let subjects = subjects.into_iter().map(|it| finder.holder(it)).collect();
            finder.facts.add_from(source, subjects, label, params.get(value - inherited));
        }
    }
    finder.belongings();
}

/// The instances that one refers to outside lists. A list is about many things, and owned by none.
fn direct<'a>(facts: &Facts<'a>, instance: Instance<'a>) -> Vec<Instance<'a>> {
    values(instance).filter_map(|value| facts.document.get(value.as_id()?)).collect()
}

struct Finder<'a, 'f> {
    facts: &'f mut Facts<'a>,
    subtypes: &'f Vocabulary,
    /// By row.
    owned: HashMap<usize, Owned<'a>>,
    /// Owned instances whose users are still to be looked at.
    waiting: VecDeque<Instance<'a>>,
}

impl<'a> Finder<'a, '_> {
    /// The instance that holds the facts about this one.
    fn holder(&self, instance: Instance<'a>) -> Instance<'a> {
        self.facts.object(instance.row).map_or(instance, |product| self.facts.objects[product])
    }

    fn own(&mut self, instance: Instance<'a>, owned: Owned<'a>) {
        self.owned.entry(instance.row).or_insert_with(|| {
            self.waiting.push_back(instance);
            owned
        });
    }

    /// Makes the attributes of an instance those of a product.
    fn stand_in(&mut self, instance: Instance<'a>, product: usize, word: &str) {
        self.facts.stand_for(instance, product);
        self.own(instance, Owned { product, label: None });
        for field in self.facts.vocabulary.clone().fields(instance) {
            let label = format!("{word}.{}", field.label());
            self.facts.add(self.facts.objects[product], label, field.value());
        }
    }

    fn stand_ins(&mut self) {
        let document = self.facts.document;
        for (product, object) in self.facts.objects.clone().into_iter().enumerate() {
            self.own(object, Owned { product, label: None });
        }
        for (entity, word) in
            [("product_definition_formation", "version"), ("product_definition", "definition")]
        {
            for instance in self.subtypes.instances_of(document, entity) {
                let above = direct(self.facts, instance).into_iter().next();
                if let Some(product) = above.and_then(|it| self.facts.object(it.row)) {
                    self.stand_in(instance, product, word);
                }
            }
        }
        for link in self.subtypes.instances_of(document, "shape_definition_representation") {
            let [shape, representation, ..] = direct(self.facts, link)[..] else { continue };
            let above = direct(self.facts, shape).pop().and_then(|it| self.facts.object(it.row));
            if let Some(product) = above.filter(|_| shape.has_type("PRODUCT_DEFINITION_SHAPE")) {
                (self.facts.is_used[link.row], self.facts.is_used[shape.row]) = (true, true);
                self.stand_in(representation, product, "shape");
            }
        }
    }

    /// Gives each product a fact for each of its belongings that no other of them refers to.
    fn belongings(&mut self) {
        let (document, users) = (self.facts.document, Users::new(self.facts.document));
        // These point at a component's shape, but are a part of the assembly that places it.
        let placements = document.instances_of("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION");
        let placing = placements.filter_map(|it| document.get(it.references().next()?));
        let placing: HashSet<usize> =
            placing.chain(document.instances_of("REPRESENTATION_MAP")).map(|it| it.row).collect();

        let (mut found, mut covered) = (Vec::new(), HashSet::default());
        let mut known = HashMap::<usize, Vec<Instance<'a>>>::default();
        while let Some(subject) = self.waiting.pop_front() {
            for user in users.of(subject.id()) {
                if self.owned.contains_key(&user.row) || placing.contains(&user.row) {
                    continue;
                }
                let referred = known.entry(user.row).or_insert_with(|| direct(self.facts, user));
                let Some(above) = referred.iter().find_map(|it| self.owned.get(&it.row)) else {
                    continue;
                };
                let label = above.label.clone().or_else(|| self.label(user, referred));
                self.own(user, Owned { product: above.product, label });
                if !self.facts.is_used[user.row] {
                    covered.extend(referred.iter().map(|it| it.row));
                    found.push(user);
                }
            }
        }
        found.sort_by_key(|instance| instance.row);
        for instance in found {
            if covered.contains(&instance.row) || self.facts.is_used[instance.row] {
                continue;
            }
            let Owned { product, label } = self.owned[&instance.row].clone();
            let (label, about) =
                label.unwrap_or_else(|| (instance.type_name().to_ascii_lowercase().into(), None));
            self.facts.add_about(
                self.facts.objects[product],
                label,
                about,
                Value::Ref(instance.id()),
            );
        }
    }

    fn label(
        &self,
        of: Instance<'a>,
        referred: &[Instance<'a>],
    ) -> Option<(Cow<'a, str>, Option<usize>)> {
        let is_a = |entity| self.subtypes.is_a(of, entity);
        let other = || self.facts.object(referred.get(1)?.row);
        match () {
            () if is_a("make_from_usage_option") => Some(("material".into(), other())),
            () if is_a("product_definition_usage") => Some(("component".into(), other())),
            () if is_a("shape_representation_relationship") => Some(("geometry".into(), None)),
            () if is_a("property_definition") && !is_a("product_definition_shape") => {
                Some((text_at(of, 0)?, None))
            }
            () => None,
        }
    }
}
