//! Compiling calls of functions, procedures, built-ins and entity constructors.

use super::{Compiler, Hint, Meaning, Use};
use crate::express::model::EntityId;
use crate::express::resolve::Item;
use crate::express::rules::program::{Builtin, Op, RoutineId};
use crate::express::syntax::algorithm::{Expr, ExprId};
use crate::express::syntax::token::Name;
use crate::express::syntax::tree::{AlgorithmKind, Variables};

impl Compiler<'_> {
    fn algorithm_named(&self, name: Name) -> Option<usize> {
        match (self.meaning(name), self.item(name)) {
            (Some(Meaning::Algorithm(number)), _) | (_, Some(Item::Algorithm(number))) => {
                Some(number)
            }
            _ => None,
        }
    }

    /// Their names are reserved, but a schema that declares one anyway means its own.
    pub(super) fn builtin(&self, name: Name) -> Option<Builtin> {
        Builtin::named(self.key(name))
            .filter(|_| self.algorithm_named(name).is_none() && self.entity_named(name).is_none())
    }

    /// Whether a call may look at more than its arguments.
    pub(super) fn is_costly_call(&self, name: Name) -> bool {
        match self.builtin(name) {
            Some(builtin) => matches!(builtin, Builtin::Usedin | Builtin::Rolesof),
            None => self.algorithm_named(name).is_some(),
        }
    }

    pub(super) fn call(&mut self, name: Name, arguments: &[ExprId]) -> Hint {
        if let Some(builtin) = self.builtin(name).filter(|builtin| !builtin.is_procedure()) {
            return self.call_builtin(name, builtin, arguments);
        }
        let Some(number) = self.algorithm_named(name) else {
            return match self.entity_named(name) {
                Some(entity) => self.construct(name, entity, arguments),
                None => self.fail_at(name, "is no function or entity"),
            };
        };
        let AlgorithmKind::Function { formals, result } = &self.tree.algorithms[number].kind else {
            return self.fail_at(name, "is no function");
        };
        if self.has_count(name, count(formals), arguments) {
            for (&argument, place) in arguments.iter().zip(0..) {
                let start = self.here();
                let hint = self.expr(argument);
                if let [only] = self.code_from(start) {
                    Self::let_stranger_pass(only);
                }
                if number as RoutineId == self.unit.routine {
                    self.unit.uses.extend(hint.grown_from.map(|it| (it, Use::PassedAs(place))));
                }
            }
            self.emit(Op::Call(number as RoutineId, arguments.len() as u32));
        }
        self.hint_of_spec(result)
    }

    /// Fails unless there are as many arguments as `expected`.
    fn has_count(&mut self, name: Name, expected: usize, arguments: &[ExprId]) -> bool {
        let found = arguments.len();
        if found != expected {
            self.fail_at(name, &format!("is given {found} arguments, but takes {expected}"));
        }
        found == expected
    }

    fn call_builtin(&mut self, name: Name, builtin: Builtin, arguments: &[ExprId]) -> Hint {
        if !self.has_count(name, builtin.arguments(), arguments) {
            return Hint::default();
        }
        arguments.iter().for_each(|&argument| _ = self.expr(argument));
        let hint = match (builtin, self.program.code.last()) {
            (Builtin::Usedin, Some(&Op::Text(role))) => {
                let role = self
                    .program
                    .symbols
                    .text(role)
                    .and_then(|role| self.program.role(self.model, role));
                role.map(|(entity, _)| Hint::of(entity, 1))
            }
            _ => None,
        };
        self.emit(Op::Builtin(builtin));
        if let (Builtin::Sizeof | Builtin::Hiindex, Expr::Name(_) | Expr::Qualified(..)) =
            (builtin, &self.tree.exprs[arguments[0]])
        {
            let (end, code) = (self.here() + 1, &mut self.program.code);
            match code[..] {
                [.., Op::Attribute(_), _] => code.insert(code.len() - 2, Op::CountWritten(end)),
                [.., Op::Attribute(_), Op::Show(_), _] => {
                    code.insert(code.len() - 3, Op::CountWritten(end))
                }
                _ => {}
            }
        }
        hint.unwrap_or_default()
    }

    fn construct(&mut self, name: Name, entity: EntityId, arguments: &[ExprId]) -> Hint {
        let model = self.model;
        let layout = model.layout(entity);
        let own = &layout.parameters[model.slots_of(layout, Some(entity))];
        if self.has_count(name, own.len(), arguments) {
            for (&argument, slot) in arguments.iter().zip(own) {
                self.expr(argument);
                let conversion =
                    self.attribute_conversion(model.attributes[slot.original].data_type);
                self.convert(conversion);
            }
            self.emit(Op::Construct(entity as u32, arguments.len() as u32));
        }
        Hint::of(entity, 0)
    }

    /// A VAR parameter is copied in, and copied back when the procedure ends.
    pub(super) fn call_procedure(&mut self, name: Name, arguments: &[ExprId]) {
        let declared = self.algorithm_named(name).map(|it| (it, &self.tree.algorithms[it].kind));
        let (op, by_reference): (_, Vec<bool>) = match (self.builtin(name), declared) {
            (Some(builtin), _) if builtin.is_procedure() => {
                (Op::Builtin(builtin), (0..builtin.arguments()).map(|place| place == 0).collect())
            }
            (_, Some((number, AlgorithmKind::Procedure { formals }))) => (
                Op::Call(number as RoutineId, arguments.len() as u32),
                formals.iter().flat_map(|it| it.names.iter().map(|_| it.by_reference)).collect(),
            ),
            _ => {
                self.fail_at(name, "is no procedure");
                return;
            }
        };
        if !self.has_count(name, by_reference.len(), arguments) {
            return;
        }
        let mut targets = Vec::new();
        for (&argument, by_reference) in arguments.iter().zip(by_reference) {
            if !by_reference {
                self.expr(argument);
                continue;
            }
            let Some((local, place, _)) = self.place(argument) else { return };
            self.load(local);
            self.follow(&place.path);
            targets.push((local, place));
        }
        self.emit(op);
        for (local, place) in targets.into_iter().rev() {
            self.assign(local, place, Hint::default());
        }
    }
}

fn count(formals: &[Variables]) -> usize {
    formals.iter().map(|formal| formal.names.len()).sum()
}
