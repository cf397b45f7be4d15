//! What a name in an expression means.

use super::{Compiler, Hint, Local, LocalId, Meaning};
use crate::express::model::{Body, EntityId, Named};
use crate::express::resolve::Item;
use crate::express::rules::program::{AttributeName, Op, Step, Variable};
use crate::express::rules::value::Tag;
use crate::express::syntax::algorithm::{Expr, ExprId};
use crate::express::syntax::token::Name;

impl<'a> Compiler<'a> {
    pub(super) fn new_local(&mut self, conversion: Option<u32>, hint: Hint) -> LocalId {
        let variable = Variable { routine: self.unit.routine, slot: self.reserve(1) };
        self.locals.push(Local { variable, conversion, hint, reads: 0 });
        self.locals.len() - 1
    }

    pub(super) fn declare(&mut self, name: Name, meaning: Meaning<'a>) {
        let key = self.key(name);
        self.meanings.entry(key).or_default().push(meaning);
        self.declared.push(key);
    }

    /// Ends the scope of the names that were declared after the first `count`.
    pub(super) fn forget(&mut self, count: usize) {
        for key in self.declared.drain(count..) {
            self.meanings.get_mut(key).and_then(Vec::pop);
        }
    }

    /// What a name means inside the function or query at hand.
    pub(super) fn meaning(&self, name: Name) -> Option<Meaning<'a>> {
        self.meanings.get(self.key(name))?.last().copied()
    }

    /// What it means in the schema.
    pub(super) fn item(&self, name: Name) -> Option<Item> {
        self.names.item(self.unit.schema, self.key(name))
    }

    pub(super) fn entity_named(&self, name: Name) -> Option<EntityId> {
        match self.item(name) {
            Some(Item::Named(Named::Entity(entity))) => Some(entity),
            _ => None,
        }
    }

    pub(super) fn load(&mut self, local: LocalId) -> Hint {
        self.locals[local].reads += 1;
        let Local { variable, hint, .. } = self.locals[local];
        let is_own = variable.routine == self.unit.routine;
        self.emit(if is_own { Op::Load(variable.slot) } else { Op::LoadOuter(variable) });
        Hint { grown_from: Some(local), ..hint }
    }

    pub(super) fn itself(&mut self) -> Hint {
        match self.unit.itself {
            Some(itself) => self.load(itself),
            None => self.fail("SELF stands outside an entity or type".to_owned()),
        }
    }

    /// A name on its own.
    pub(super) fn name(&mut self, name: Name) -> Hint {
        match self.meaning(name) {
            Some(Meaning::Local(local)) => return self.load(local),
            Some(Meaning::Alias(alias)) => return self.load_alias(alias),
            Some(Meaning::Algorithm(_)) => return self.call(name, &[]),
            Some(Meaning::Population(entity)) => return self.population(entity),
            Some(Meaning::Type(_)) | None => {}
        }
        if self.is_own_attribute(name) {
            let hint = self.itself();
            return self.attribute(hint, name);
        }
        let key = self.key(name);
        let op = match (self.item(name), self.items.get(key), key) {
            (Some(Item::Constant(constant)), ..) => Op::Call(self.constant_routine(constant), 0),
            (_, Some(&tag), _) => Op::Item(self.program.symbols.intern(key), tag),
            (Some(Item::Algorithm(_)), ..) => return self.call(name, &[]),
            (.., "PI") => Op::Real(std::f64::consts::PI),
            (.., "CONST_E") => Op::Real(std::f64::consts::E),
            (Some(Item::Named(Named::Entity(entity))), ..) => return self.population(entity),
            (Some(_), ..) => return self.fail_at(name, "is no value"),
            (None, ..) => return self.fail_at(name, "is not declared"),
        };
        self.emit(op);
        Hint::default()
    }

    fn population(&mut self, entity: EntityId) -> Hint {
        self.emit(Op::Population(entity as u32));
        Hint::of(entity, 1)
    }

    fn load_alias(&mut self, alias: usize) -> Hint {
        let (local, place, hint) = self.aliases[alias].clone();
        self.load(local);
        self.follow(&place.path);
        hint
    }

    /// Goes from the value on the stack to a part of it.
    pub(super) fn follow(&mut self, path: &[Step]) {
        for &step in path {
            match step {
                Step::Member(slot) => self.program.code.extend([Op::Load(slot), Op::Index]),
                Step::Range(slot) => {
                    self.program.code.extend([Op::Load(slot), Op::Load(slot + 1), Op::Slice]);
                }
                Step::Attribute(name) => self.program.code.push(Op::Attribute(name)),
            }
        }
    }

    fn is_own_attribute(&self, name: Name) -> bool {
        let find = |entity| self.model.find_attribute(entity, self.key(name));
        self.unit.entity.and_then(find).is_some()
    }

    /// Reads an attribute of the value on the stack.
    pub(super) fn attribute(&mut self, of: Hint, name: Name) -> Hint {
        let (name, hint) = self.attribute_name(of, name);
        self.emit(Op::Attribute(name));
        hint
    }

    pub(super) fn attribute_name(&mut self, of: Hint, name: Name) -> (AttributeName, Hint) {
        let (model, key) = (self.model, self.key(name));
        let found = of.entity.and_then(|entity| model.find_attribute(entity, key));
        let found = found.map(|attribute| &model.attributes[attribute]);
        let meant = found.map(|attribute| attribute.original as u32);
        let hint = found.map(|attribute| self.hint_of(attribute.data_type)).unwrap_or_default();
        (AttributeName { name: self.program.symbols.intern(key), meant }, hint)
    }

    /// The item that `of.name` is, if `of` names an enumeration.
    pub(super) fn enumeration_item(&mut self, of: ExprId, name: Name) -> Option<Op> {
        let Expr::Name(owner) = self.tree.exprs[of] else { return None };
        let tag = match (self.meaning(owner), self.item(owner)) {
            (Some(Meaning::Type(_)), _) => Tag::NONE,
            (None, Some(Item::Named(Named::Type(defined))))
                if matches!(self.model.body(defined), Body::Enumeration(_)) =>
            {
                Tag::of(defined)
            }
            _ => return None,
        };
        Some(Op::Item(self.program.symbols.intern(self.sources.key(name)), tag))
    }
}
