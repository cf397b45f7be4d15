//! A document with the plans of its types: what both checking and decoding work on.

use std::borrow::Cow;

use foldhash::HashMap;

use super::catalog::Catalog;
use super::describe::Shape;
use super::plan::{Plan, TypePlan};
use crate::document::Document;
use crate::id::Id;
use crate::typecheck::{Declarations, Options, ValueType, ValueTypeId};

#[derive(Clone)]
pub(super) struct TypedDocument<'d> {
    pub(super) document: Cow<'d, Document>,
    pub(super) plan: Plan,
    /// The ids that are promised to an instance, with the number of its plan.
    pub(super) reserved: HashMap<Id, usize>,
}

impl<'d> TypedDocument<'d> {
    pub(super) fn new(catalog: Catalog, document: Cow<'d, Document>) -> Self {
        let mut plan = Plan::new(catalog);
        plan.add_new_types(&document);
        TypedDocument { document, plan, reserved: HashMap::default() }
    }

    #[inline]
    pub(super) fn plan_at(&self, row: usize) -> Option<&TypePlan> {
        self.plan.of_type(self.document.rows[row].type_id())
    }

    /// Whether the instance is known to be of the entity or select that `reference` leads to.
    #[inline]
    pub(super) fn is_a(&self, id: Id, reference: Shape) -> bool {
        let plan = self.document.row_of(id).and_then(|row| self.plan_at(row));
        plan.is_some_and(|plan| match reference {
            Shape::Entity(entity) => plan.layout(entity()).is_some(),
            Shape::Member(select) => self.plan.catalog.members(select()).include(&plan.leaves),
            _ => false,
        })
    }
}

impl Declarations for TypedDocument<'_> {
    const OPTIONS: Options = Options {
        numbers_must_fit: true,
        trust_external_values: false,
        check_untyped_references: false,
    };

    fn document(&self) -> &Document {
        &self.document
    }

    fn value_types(&self) -> &[ValueType] {
        &self.plan.value_types.list
    }

    #[inline(always)]
    fn type_of(&self, id: u64) -> Option<u32> {
        match self.document.row_of(Id(id)) {
            Some(row) => self.plan.number_for(self.document.rows[row].type_id()),
            None => self.reserved.get(&Id(id)).map(|&number| number as u32),
        }
    }

    fn type_name(&self, id: ValueTypeId) -> String {
        self.plan.value_types.name(id)
    }

    fn attribute_name(&self, attribute: usize) -> String {
        let attribute = &self.plan.attributes[attribute];
        format!("{}.{}", attribute.entity.name(), attribute.name)
    }
}
