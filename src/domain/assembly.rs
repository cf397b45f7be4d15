//! What a model is made of: the components of STEP products, or the spatial tree of a building.

use std::sync::Arc;

use super::cycles::closing_links;
use crate::diagnostic::{Code, Diagnostics, Finding, Findings};
use crate::document::Document;
use crate::id::Id;

/// Which products a STEP file has and what each is made of, or what lies where in an IFC file.
///
/// ```
/// use part21::{Document, graph::Assembly};
///
/// let assembly = Assembly::new(&Document::open("fixtures/exported/assembly.stp")?);
/// let trolley = assembly.roots().next().unwrap();
/// assert_eq!(trolley.name(), "trolley");
/// for (component, quantity) in assembly.components(trolley) {
///     println!("{quantity} x {}", component.name());
/// }
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Assembly {
    pub(super) components: Vec<Component>,
    pub(super) roots: Vec<usize>,
    pub(super) diagnostics: Diagnostics,
}

/// A part or an assembly, which is one product definition. Or an IFC object.
#[derive(Clone, Debug)]
pub struct Component {
    pub(super) definition: Id,
    pub(super) product: Option<Id>,
    pub(super) name: String,
    pub(super) part_number: String,
    pub(super) entity: Option<Arc<str>>,
    pub(super) global_id: Option<String>,
    pub(super) long_name: Option<String>,
    pub(super) materials: Arc<[String]>,
    pub(super) files: Vec<String>,
    pub(super) children: Vec<Child>,
    /// The component under which a bill of materials counts it. A room has none.
    pub(super) counted_as: Option<usize>,
    /// Whether it is left out of the roots, as a material or a document is.
    pub(super) is_hidden: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Child {
    pub(super) index: usize,
    pub(super) quantity: f64,
    /// The first usage or relationship that puts it there.
    pub(super) usage: Id,
}

impl Component {
    pub(super) fn new(definition: Id, name: String) -> Component {
        Component {
            definition,
            product: None,
            name,
            part_number: String::new(),
            entity: None,
            global_id: None,
            long_name: None,
            materials: Arc::default(),
            files: Vec::new(),
            children: Vec::new(),
            counted_as: None,
            is_hidden: false,
        }
    }

    /// The `PRODUCT_DEFINITION` instance, or the IFC object.
    pub fn definition(&self) -> Id {
        self.definition
    }

    /// The `PRODUCT` instance, unless the link to it is broken or this is an IFC object.
    pub fn product(&self) -> Option<Id> {
        self.product
    }

    /// Its name, or its part number if it has none.
    pub fn name(&self) -> &str {
        if self.name.trim().is_empty() { &self.part_number } else { &self.name }
    }

    /// The product's `id` attribute. That of an IFC object is empty.
    pub fn part_number(&self) -> &str {
        &self.part_number
    }

    /// The entity of an IFC object, such as `IfcWall`.
    pub fn entity(&self) -> Option<&str> {
        self.entity.as_deref()
    }

    /// The GlobalId of an IFC object.
    pub fn global_id(&self) -> Option<&str> {
        self.global_id.as_deref()
    }

    /// The `LongName` of an IFC project, or of a spatial element other than a storey. Where the name
    /// of a room is its number, this says what room it is.
    pub fn long_name(&self) -> Option<&str> {
        self.long_name.as_deref()
    }

    /// The names of what it is made from.
    pub fn materials(&self) -> &[String] {
        &self.materials
    }

    /// The names of the external files that describe it, such as the one with its shape.
    pub fn files(&self) -> &[String] {
        &self.files
    }
}

impl Assembly {
    /// What is part of nothing else, in file order. Materials and documents are not among them.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = &Component> {
        self.roots.iter().map(|&index| &self.components[index])
    }

    /// What one of this assembly's products is directly made of, and how many of each. Following
    /// these never leads round in a cycle.
    pub fn components<'a>(
        &'a self,
        parent: &'a Component,
    ) -> impl ExactSizeIterator<Item = (&'a Component, f64)> {
        parent.children.iter().map(|child| (&self.components[child.index], child.quantity))
    }

    /// Each part that has no parts, once, with how many of it the roots have in all. They are in
    /// the order in which the tree first shows them.
    ///
    /// IFC elements are counted under their type object. Those that have none are counted by
    /// entity and name, under the first of them.
    pub fn bill_of_materials(&self) -> Vec<(&Component, f64)> {
        // Depth first, so that each is finished after all its components.
        let (mut finished, mut seen) = (Vec::new(), vec![false; self.components.len()]);
        let mut stack: Vec<_> = self.roots.iter().rev().map(|&root| (root, 0)).collect();
        while let Some((index, next)) = stack.pop() {
            let Some(child) = self.components[index].children.get(next) else {
                finished.push(index);
                continue;
            };
            stack.push((index, next + 1));
            stack.extend(
                (!std::mem::replace(&mut seen[child.index], true)).then_some((child.index, 0)),
            );
        }
        let mut totals = vec![0.0; self.components.len()];
        self.roots.iter().for_each(|&root| totals[root] = 1.0);
        for &index in finished.iter().rev() {
            for child in &self.components[index].children {
                totals[child.index] += totals[index] * child.quantity;
            }
        }
        let (mut bill, mut lines) = (Vec::new(), vec![None; self.components.len()]);
        for index in finished {
            let part = &self.components[index];
            let is_part = |child: &Child| self.components[child.index].counted_as.is_some();
            let Some(counted) = part.counted_as.filter(|_| !part.children.iter().any(is_part))
            else {
                continue;
            };
            let line = *lines[counted].get_or_insert_with(|| {
                bill.push((&self.components[counted], 0.0));
                bill.len() - 1
            });
            bill[line].1 += totals[index];
        }
        bill
    }

    /// The faults in the structure: cycles, broken links and malformed instances.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// Cuts each link that closes a cycle, and finds the roots.
    pub(super) fn cut_cycles(&mut self, document: &Document, findings: &mut Findings) {
        const CUT: usize = usize::MAX;
        let link = |parent: usize, place: usize| {
            Some((self.components[parent].children.get(place)?.index, (parent, place)))
        };
        for (parent, place) in closing_links(self.components.len(), self.find_roots(), link) {
            let child = &mut self.components[parent].children[place];
            child.index = CUT;
            let message =
                format!("{} makes an assembly a part of itself, and is left out", child.usage);
            let span = document.row_of(child.usage).and_then(|row| document.span_of(row));
            findings.push(Finding::error(Code::BadAssembly, span, message).instance(child.usage));
        }
        self.components.iter_mut().for_each(|it| it.children.retain(|it| it.index != CUT));
        self.roots = self.find_roots();
    }

    fn find_roots(&self) -> Vec<usize> {
        let is_shown = |it: &Component| !it.is_hidden || !it.children.is_empty();
        let mut is_root: Vec<bool> = self.components.iter().map(is_shown).collect();
        let children = self.components.iter().flat_map(|component| &component.children);
        children.for_each(|child| is_root[child.index] = false);
        (0..is_root.len()).filter(|&index| is_root[index]).collect()
    }
}
