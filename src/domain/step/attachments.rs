//! The materials and external files of STEP parts.
//!
//! Both are often written as products of their own, which must not be taken for parts.

use foldhash::HashMap;

use crate::document::{Document, Instance, Value};
use crate::domain::assembly::Component;
use crate::domain::objects::{params_of, targets, text_at};
use crate::id::Id;

/// A parameter that `entity` declares, of a simple or a complex instance.
fn param<'a>(instance: Instance<'a>, entity: &str, index: usize) -> Option<Value<'a>> {
    params_of(instance, entity).get(index)
}

fn text(instance: Instance<'_>, entity: &str, index: usize) -> Option<String> {
    let text = param(instance, entity, index)?.as_text()?;
    (!text.trim().is_empty()).then(|| text.into_owned())
}

/// Gives each component its materials and files, and hides those that are only that.
pub(in crate::domain) fn add(document: &Document, components: &mut [Component]) {
    let mut indexes = HashMap::<Id, Vec<usize>>::default();
    for (index, component) in components.iter().enumerate() {
        let version = document
            .get(component.definition)
            .and_then(|it| param(it, "PRODUCT_DEFINITION", 2)?.as_id());
        for id in [Some(component.definition), version, component.product].into_iter().flatten() {
            indexes.entry(id).or_default().push(index);
        }
    }
    let materials = vec![Vec::new(); components.len()];
    let mut finder = Finder { document, indexes, components, materials };
    finder.raw_parts();
    finder.named_materials();
    finder.hide_documents();
    finder.files();
    for (component, materials) in finder.components.iter_mut().zip(finder.materials) {
        component.materials = without_repeats(materials).into();
        component.files = without_repeats(std::mem::take(&mut component.files));
    }
}

fn without_repeats(mut names: Vec<String>) -> Vec<String> {
    names.sort();
    names.dedup();
    names
}

struct Finder<'a, 'c> {
    document: &'a Document,
    /// The components of each definition, version and product.
    indexes: HashMap<Id, Vec<usize>>,
    components: &'c mut [Component],
    materials: Vec<Vec<String>>,
}

impl<'a> Finder<'a, '_> {
    fn at(&self, instance: Instance<'a>, entity: &str, index: usize) -> Vec<Instance<'a>> {
        targets(self.document, param(instance, entity, index))
    }

    /// The components that a parameter refers to, also by way of their shapes and features.
    fn parts_at(&self, instance: Instance<'a>, entity: &str, index: usize) -> Vec<usize> {
        let owner = |&of: &Instance<'a>| {
            let entity =
                if of.has_type("SHAPE_ASPECT") { "SHAPE_ASPECT" } else { "PROPERTY_DEFINITION" };
            self.document.get(param(of, entity, 2)?.as_id()?)
        };
        let parts = |target: Instance<'a>| {
            std::iter::successors(Some(target), owner)
                .take(3)
                .find_map(|it| self.indexes.get(&it.id()))
        };
        self.at(instance, entity, index).into_iter().filter_map(parts).flatten().copied().collect()
    }

    /// A part is made from a product that stands for its material, or for a blank.
    fn raw_parts(&mut self) {
        const LINK: &str = "PRODUCT_DEFINITION_RELATIONSHIP";
        let mut sources = vec![Vec::new(); self.components.len()];
        let mut is_source = vec![false; self.components.len()];
        for link in self.document.instances_of("MAKE_FROM_USAGE_OPTION") {
            let ends = [3, 4].map(|index| self.parts_at(link, LINK, index).first().copied());
            let [Some(part), Some(source)] = ends else { continue };
            self.materials[part].push(self.components[source].name().to_owned());
            sources[part].push(source);
            is_source[source] = true;
        }
        // From the finished parts down, so that parts that are made from each other stay in view.
        let mut waiting: Vec<usize> = (0..is_source.len()).filter(|&at| !is_source[at]).collect();
        while let Some(part) = waiting.pop() {
            for source in std::mem::take(&mut sources[part]) {
                self.components[source].is_hidden = true;
                waiting.push(source);
            }
        }
    }

    fn named_materials(&mut self) {
        let mut found = Vec::new();
        for material in self.document.instances_of("MATERIAL_DESIGNATION") {
            let name = text(material, "MATERIAL_DESIGNATION", 0);
            found.push((name, self.parts_at(material, "MATERIAL_DESIGNATION", 1)));
        }
        for link in self.document.instances_of("PROPERTY_DEFINITION_REPRESENTATION") {
            let mut ends = link.references().map(|id| self.document.get(id));
            let (Some(Some(property)), Some(Some(values))) = (ends.next(), ends.next()) else {
                continue;
            };
            let is_name = |text: &str| text.eq_ignore_ascii_case("material name");
            if [text_at(property, 1), text_at(values, 0)].iter().flatten().any(|it| is_name(it)) {
                let item = values.references().next().and_then(|id| self.document.get(id));
                // Exporters put the name in either attribute.
                let name = item.and_then(|item| text_at(item, 0).or_else(|| text_at(item, 1)));
                found.push((
                    name.map(Into::into),
                    self.parts_at(property, "PROPERTY_DEFINITION", 2),
                ));
            }
        }
        for (name, parts) in found {
            parts.into_iter().for_each(|part| self.materials[part].extend(name.clone()));
        }
    }

    fn hide_documents(&mut self) {
        let mut documents = Vec::new();
        for category in self.document.instances_of("PRODUCT_RELATED_PRODUCT_CATEGORY") {
            if text_at(category, 0).is_some_and(|name| name.eq_ignore_ascii_case("document")) {
                documents.extend(self.parts_at(category, "", 2));
            }
        }
        documents.extend((0..self.components.len()).filter(|&index| {
            let definition = self.document.get(self.components[index].definition);
            let context = definition.and_then(|it| self.at(it, "PRODUCT_DEFINITION", 3).pop());
            context
                .and_then(|it| text_at(it, 0))
                .is_some_and(|it| it.ends_with("document definition"))
        }));
        documents.into_iter().for_each(|index| self.components[index].is_hidden = true);
    }

    fn files(&mut self) {
        const OWN: &str = "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS";
        let document = self.document;
        // The names of the files that each document stands for.
        let mut names = HashMap::<Id, Vec<String>>::default();
        for file in document.instances_of("DOCUMENT_FILE") {
            names.insert(file.id(), Vec::from_iter(text(file, "DOCUMENT", 0)));
        }
        for place in document.instances_of("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT") {
            let Some(name) = text_at(place, 0) else { continue };
            for file in self.at(place, "", 3) {
                names.entry(file.id()).and_modify(|names| *names = vec![name.to_string()]);
            }
        }
        for definition in document.instances_of(OWN) {
            let own = definition.references().filter_map(|id| names.get(&id)).flatten();
            if let Some(&index) = self.indexes.get(&definition.id()).and_then(|all| all.first()) {
                self.components[index].files.extend(own.cloned());
            }
        }
        for equivalence in document.instances_of("DOCUMENT_PRODUCT_EQUIVALENCE") {
            let Some(id) = equivalence.param(2).and_then(Value::as_id) else { continue };
            for index in self.parts_at(equivalence, "", 3) {
                self.components[index].is_hidden = true;
                names.entry(id).or_default().extend(self.components[index].files.iter().cloned());
            }
        }
        let references = ["APPLIED_DOCUMENT_REFERENCE", "CC_DESIGN_SPECIFICATION_REFERENCE"];
        for reference in references.into_iter().flat_map(|entity| document.instances_of(entity)) {
            let files = reference.param(0).and_then(|file| names.get(&file.as_id()?));
            for index in self.parts_at(reference, "", 2) {
                self.components[index].files.extend(files.into_iter().flatten().cloned());
            }
        }
    }
}
