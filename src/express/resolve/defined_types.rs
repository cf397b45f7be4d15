//! Defined types: what underlies them, and what they are based on.

use super::{Resolver, SchemaId};
use crate::express::model::{Body, Named, TypeDef, TypeId};
use crate::express::syntax::tree::{Choice, Underlying};

/// How many BASED_ON may follow each other. Each type has the items of all before it.
const MAX_BASES: usize = 256;

impl Resolver<'_> {
    pub(super) fn link_types(&mut self) {
        for (root, (schema, decl)) in self.types.clone().into_iter().enumerate() {
            let (body, base) = match &decl.body {
                Underlying::Type(spec) => (Body::DataType(self.data_type(schema, spec)), None),
                Underlying::Enumeration(choice) => {
                    self.refuse_repeats(&choice.items);
                    let items = choice.items.iter().map(|&item| self.sources.spelling(item).into());
                    (Body::Enumeration(items.collect()), self.base(schema, choice, false))
                }
                Underlying::Select(choice) => {
                    let items = choice.items.iter().filter_map(|&item| self.named(schema, item));
                    (Body::Select(items.collect()), self.base(schema, choice, true))
                }
            };
            self.model.types.push(TypeDef {
                name: self.sources.spelling(decl.name).into(),
                known: false,
                body,
                root,
                base,
                extensions: Vec::new(),
                where_rules: decl.rules.len(),
            });
        }
    }

    fn base(&mut self, schema: SchemaId, choice: &Choice, is_select: bool) -> Option<TypeId> {
        let name = choice.base?;
        if let Named::Type(base) = self.named(schema, name)? {
            match (&self.types[base].1.body, is_select) {
                (Underlying::Select(of), true) | (Underlying::Enumeration(of), false)
                    if of.extensible =>
                {
                    return Some(base);
                }
                _ => {}
            }
        }
        let kind = if is_select { "SELECT" } else { "ENUMERATION" };
        self.fault(name, format!("is not an EXTENSIBLE {kind}"));
        None
    }

    pub(super) fn order_types(&mut self) {
        self.find_roots();
        for defined in 0..self.types.len() {
            let types = &self.model.types;
            let Some(base) = types[defined].base else { continue };
            let bases: Vec<_> = std::iter::successors(Some(base), |&at| types[at].base)
                .take(MAX_BASES + 1)
                .collect();
            let name = self.types[defined].1.name;
            if bases.contains(&defined) {
                self.fault(name, "is based on itself");
            } else if bases.len() > MAX_BASES {
                self.fault(name, format!("is based on more than {MAX_BASES} types in a row"));
            }
            self.model.types[base].extensions.push(defined);
        }
        if self.faults.is_empty() {
            (0..self.types.len()).for_each(|defined| self.check_entities_only(defined));
        }
    }

    /// Follows each chain of `TYPE a = b;` to its end, in one pass.
    fn find_roots(&mut self) {
        // For each type, the one from which it was first reached.
        let mut reached_from = vec![None; self.types.len()];
        for first in 0..self.types.len() {
            let (mut chain, mut at) = (Vec::new(), first);
            while reached_from[at].is_none() {
                reached_from[at] = Some(first);
                let Some(next) = self.model.alias_of(at) else { break };
                chain.push(std::mem::replace(&mut at, next));
                if reached_from[at] == Some(first) {
                    self.fault(self.types[at].1.name, "is defined as itself");
                }
            }
            let root = self.model.types[at].root;
            chain.into_iter().for_each(|link| self.model.types[link].root = root);
        }
    }

    /// A GENERIC_ENTITY SELECT and its extensions may list no type but a select.
    fn check_entities_only(&mut self, defined: TypeId) {
        let select = |at: TypeId| match &self.types[at].1.body {
            Underlying::Select(choice) => Some(choice),
            _ => None,
        };
        let mut family = std::iter::successors(Some(defined), |&at| self.model.types[at].base);
        let (Some(choice), Body::Select(items)) =
            (select(defined), &self.model.types[defined].body)
        else {
            return;
        };
        if !family.any(|at| select(at).is_some_and(|choice| choice.entities_only)) {
            return;
        }
        let is_plain = |item: &Named| matches!(*item, Named::Type(at) if !self.model.is_select(at));
        if let Some(place) = items.iter().position(is_plain) {
            self.fault(choice.items[place], "is no entity, but the select is GENERIC_ENTITY");
        }
    }
}
