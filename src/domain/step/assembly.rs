//! The assembly tree of an AP203, AP214 or AP242 file: which products each product is made of.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::bind::{Binder, Binding, Ref, entities};
use crate::diagnostic::{Code, Diagnostics, Finding, Findings, Span};
use crate::document::{Document, Param};
use crate::domain::assembly::{Child, Component};
use crate::id::Id;

// Exporters leave out names and contexts freely, and a tree needs none of them: only links are
// held to their types.
entities! {
    const SCHEMA;

    struct Product = "PRODUCT" { id: Param, name: Param, description: Param, contexts: Param }
    struct Version = "PRODUCT_DEFINITION_FORMATION" {
        id: Param, description: Param, of_product: Ref<Product>,
    }
    struct Definition = "PRODUCT_DEFINITION" {
        id: Param, description: Param, formation: Ref<Version>, context: Param,
    }
    struct Relationship = "PRODUCT_DEFINITION_RELATIONSHIP" {
        id: Param, name: Param, description: Param, relating: Id, related: Id,
    }
    struct Usage = "PRODUCT_DEFINITION_USAGE": Relationship {
        id: Param, name: Param, description: Param, relating: Id, related: Id,
    }
    struct ComponentUsage = "ASSEMBLY_COMPONENT_USAGE": Usage {
        id: Param, name: Param, description: Param, relating: Id, related: Id, designator: Param,
    }
    struct Occurrence = "NEXT_ASSEMBLY_USAGE_OCCURRENCE": ComponentUsage {
        id: Param, name: Param, description: Param, relating: Id, related: Id, designator: Param,
    }
    struct Quantified = "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE": ComponentUsage {
        id: Param, name: Param, description: Param, relating: Id, related: Id, designator: Param,
        quantity: Id,
    }
}

/// Adds a component for each product definition, and gives the faults of malformed instances.
pub(in crate::domain) fn add(
    document: &Document,
    components: &mut Vec<Component>,
    findings: &mut Findings,
) -> Diagnostics {
    let binder = Binder::new(SCHEMA)
        .subtype::<Version>("PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE")
        .subtype::<Definition>("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS");
    let binding = binder.bind_lenient(document);
    let mut builder =
        Builder { binding: &binding, components, indexes: HashMap::default(), findings };
    binding.all::<Definition>().for_each(|(found, _)| _ = builder.index_of(found.id()));
    builder.link();
    binding.diagnostics().clone()
}

struct Builder<'a> {
    binding: &'a Binding<'a>,
    components: &'a mut Vec<Component>,
    /// The index in `components` of each product definition.
    indexes: HashMap<Id, usize>,
    findings: &'a mut Findings,
}

fn text(param: &Param) -> String {
    param.value().ok().and_then(|value| value.as_text()).map(Cow::into_owned).unwrap_or_default()
}

impl Builder<'_> {
    fn report(&mut self, make: fn(Code, Option<Span>, String) -> Finding, id: Id, message: String) {
        let document = self.binding.document();
        let span = document.row_of(id).and_then(|row| document.span_of(row));
        self.findings.push(make(Code::BadAssembly, span, message).instance(id));
    }

    /// The id, part number and name of the product that a definition is of. The three entities
    /// have many subtypes that the binder does not know, whose attributes are read by position.
    fn product(&self, definition: Id) -> Option<(Id, String, String)> {
        let (binding, document) = (self.binding, self.binding.document());
        let third = |id: Id| document.get(id)?.param(2)?.as_id();
        let version = binding.get(Ref::<Definition>::new(definition)).map(|it| it.formation.id());
        let version = version.or_else(|| third(definition))?;
        let product = binding.get(Ref::<Version>::new(version)).map(|it| it.of_product.id());
        let id = product.or_else(|| third(version))?;
        match binding.get(Ref::<Product>::new(id)) {
            Some(product) => Some((id, text(&product.id), text(&product.name))),
            None => {
                let word = |index| Some(document.get(id)?.param(index)?.as_text()?.into_owned());
                Some((id, word(0)?, word(1)?))
            }
        }
    }

    /// The index of a definition among the components, to which a new one is added.
    fn index_of(&mut self, definition: Id) -> Option<usize> {
        if let Some(&place) = self.indexes.get(&definition) {
            return Some(place);
        }
        let found = self.product(definition);
        if found.is_none() {
            self.binding.cast::<Definition>(definition)?;
            self.report(Finding::error, definition, format!("{definition} leads to no product"));
        }
        let product = found.as_ref().map(|found| found.0);
        let (part_number, name) = found.map(|found| (found.1, found.2)).unwrap_or_default();
        self.indexes.insert(definition, self.components.len());
        let counted_as = Some(self.components.len());
        let named = Component::new(definition, name);
        self.components.push(Component { product, part_number, counted_as, ..named });
        Some(self.components.len() - 1)
    }

    /// How many a usage stands for; `None` for one that is no step from an assembly to a component.
    fn quantity(&mut self, usage: Id) -> Option<f64> {
        let document = self.binding.document();
        let Some(quantified) = self.binding.get(Ref::<Quantified>::new(usage)) else {
            return self.binding.cast::<Occurrence>(usage).map(|_| 1.0);
        };
        let own = document.get(usage)?;
        if own.has_type("SPECIFIED_HIGHER_USAGE_OCCURRENCE")
            || own.has_type("PROMISSORY_USAGE_OCCURRENCE")
        {
            return None;
        }
        // Any subtype of `measure_with_unit` has its value as its first number.
        let parts = document.get(quantified.quantity).into_iter().flat_map(|it| it.parts());
        let number = parts.flat_map(|part| part.params()).find_map(|it| it.untyped().as_f64());
        let number = number.filter(|number| number.is_finite());
        if number.is_none() {
            let message = format!("the quantity of {usage} is no number, and counts as 1");
            self.report(Finding::warning, usage, message);
        }
        number.or(Some(1.0))
    }

    /// Gives each assembly its components, each once with the sum of its usages.
    fn link(&mut self) {
        let mut known: HashMap<(usize, usize), usize> = HashMap::default();
        for (usage, found) in self.binding.all::<ComponentUsage>() {
            let (usage, document) = (usage.id(), self.binding.document());
            let Some(quantity) = self.quantity(usage) else { continue };
            let ends = [found.relating, found.related];
            let [Some(parent), Some(index)] = ends.map(|id| self.index_of(id)) else {
                let end = ends[usize::from(self.indexes.contains_key(&ends[0]))];
                let (make, why): (fn(_, _, _) -> _, _) = match document.external.contains(&end.0) {
                    true => (Finding::warning, "lies in another file"),
                    false => (Finding::error, "is no product definition"),
                };
                self.report(make, usage, format!("{usage} is left out, since {end} {why}"));
                continue;
            };
            let children = &mut self.components[parent].children;
            let place = *known.entry((parent, index)).or_insert_with(|| {
                children.push(Child { index, quantity: 0.0, usage });
                children.len() - 1
            });
            children[place].quantity += quantity;
        }
    }
}
