//! Where a record may have `*`: some subtype derives the attribute, and the instance may be of it.

use foldhash::HashMap;

use crate::express::model::{AttributeId, AttributeKind, EntityId, Model, Term};

pub(super) struct Derived<'m> {
    model: &'m Model,
    /// For an attribute, by its first declaration, the entities that derive it.
    by: HashMap<AttributeId, Vec<EntityId>>,
}

impl<'m> Derived<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let mut by: HashMap<_, Vec<_>> = HashMap::default();
        for attribute in model.attributes.iter().filter(|it| it.kind == AttributeKind::Derived) {
            by.entry(attribute.original).or_default().push(attribute.owner);
        }
        Derived { model, by }
    }

    /// Whether an instance of `entity`, of a subtype, or a complex one may derive the attribute.
    pub(super) fn may_be(&self, entity: EntityId, original: AttributeId) -> bool {
        self.by.get(&original).into_iter().flatten().any(|&it| !self.are_exclusive(entity, it))
    }

    /// Whether a ONEOF surely keeps any instance from being of both.
    fn are_exclusive(&self, one: EntityId, other: EntityId) -> bool {
        let model = self.model;
        let common = model.entities[one].lineage.iter().filter(|&&it| model.is_a(other, it));
        let mut expressions = common.flat_map(|&it| &model.entities[it].combinations);
        // A schema may have a subtype of both in spite of its ONEOF, and files then use it.
        expressions.any(|terms| self.separates(terms, one, other))
            && !(0..model.entities.len()).any(|it| model.is_a(it, one) && model.is_a(it, other))
    }

    fn separates(&self, terms: &[Term<EntityId>], one: EntityId, other: EntityId) -> bool {
        // For each operand, whether it names a supertype of the one, and of the other.
        let (mut stack, mut is_separated) = (Vec::<[bool; 2]>::new(), false);
        for &term in terms {
            let count = match term {
                Term::Entity(named) => {
                    stack.push([one, other].map(|it| self.model.is_a(it, named)));
                    continue;
                }
                Term::OneOf(count) => count,
                Term::And | Term::AndOr => 2,
            };
            let operands = stack.split_off(stack.len() - count);
            let named = [0, 1].map(|side| operands.iter().any(|operand| operand[side]));
            is_separated |= matches!(term, Term::OneOf(_))
                && named == [true; 2]
                && !operands.contains(&[true; 2]);
            stack.push(named);
        }
        is_separated
    }
}
