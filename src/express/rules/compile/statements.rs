//! Compiling statements.

use super::{Compiler, Hint, Local, LocalId, MAX_NESTING, Meaning, Use};
use crate::express::rules::program::{Op, Place, Step};
use crate::express::syntax::algorithm::{Counter, Expr, ExprId, Qualifier, Statement, StatementId};
use crate::express::syntax::token::Token;
use crate::express::syntax::tree::AlgorithmKind;

impl Compiler<'_> {
    pub(super) fn block(&mut self, statements: &[StatementId]) {
        for &statement in statements {
            self.nested(|compiler| {
                compiler.statement(statement);
                Hint::default()
            });
        }
    }

    fn statement(&mut self, id: StatementId) {
        match self.tree.statements[id] {
            Statement::Null => {}
            Statement::Compound(ref body) => self.block(body),
            Statement::Assign { target, value } => self.assignment(target, value),
            Statement::Call(name, ref arguments) => self.call_procedure(name, arguments),
            Statement::Case { selector, ref actions, otherwise } => {
                self.case(selector, actions, otherwise);
            }
            Statement::Repeat { ref counter, as_long_as, until, ref body } => {
                self.repeat(counter.as_ref(), as_long_as, until, body);
            }
            Statement::Alias { name, target, ref body } => {
                let (Some(alias), scope) = (self.place(target), self.declared.len()) else {
                    return;
                };
                self.declare(name, Meaning::Alias(self.aliases.len()));
                self.aliases.push(alias);
                self.block(body);
                self.forget(scope);
            }
            Statement::If { test, ref then, ref otherwise } => {
                self.expr(test);
                let mut skip = self.emit(Op::JumpUnless(0));
                self.block(then);
                if !otherwise.is_empty() {
                    let end = self.emit(Op::Jump(0));
                    self.land(std::mem::replace(&mut skip, end));
                    self.block(otherwise);
                }
                self.land(skip);
            }
            Statement::Escape | Statement::Skip => {
                let jump = self.here();
                match (self.unit.loops.last_mut(), &self.tree.statements[id]) {
                    (Some((escapes, _)), Statement::Escape) => escapes.push(jump),
                    (Some((_, skips)), _) => skips.push(jump),
                    (None, _) => _ = self.fail("ESCAPE or SKIP stands outside a loop".to_owned()),
                }
                self.emit(Op::Jump(0));
            }
            Statement::Return(value) => self.return_with(value),
        }
    }

    fn return_with(&mut self, value: Option<ExprId>) {
        if let AlgorithmKind::Rule { .. } = self.tree.algorithms[self.unit.routine as usize].kind {
            self.fail("RETURN stands in a rule".to_owned());
            return;
        }
        match value {
            Some(value) => _ = self.expr(value),
            None => _ = self.emit(Op::Unset),
        }
        self.convert(self.unit.result);
        self.emit(Op::Return);
    }

    fn case(
        &mut self,
        selector: ExprId,
        actions: &[(Vec<ExprId>, StatementId)],
        otherwise: Option<StatementId>,
    ) {
        self.expr(selector);
        let (slot, mut exits) = (self.reserve(1), Vec::new());
        self.emit(Op::Store(slot));
        for (labels, action) in actions {
            let mut matches = Vec::new();
            for &label in labels {
                self.emit(Op::Load(slot));
                self.expr(label);
                self.emit(Op::Binary(Token::Equal));
                matches.push(self.emit(Op::JumpIf(0)));
            }
            let next = self.emit(Op::Jump(0));
            matches.into_iter().for_each(|found| self.land(found));
            self.block(&[*action]);
            exits.push(self.emit(Op::Jump(0)));
            self.land(next);
        }
        self.block(otherwise.as_slice());
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn repeat(
        &mut self,
        counter: Option<&Counter>,
        as_long_as: Option<ExprId>,
        until: Option<ExprId>,
        body: &[StatementId],
    ) {
        let scope = self.declared.len();
        let slot = counter.map(|counter| {
            self.expr(counter.from);
            self.expr(counter.to);
            match counter.step {
                Some(step) => _ = self.expr(step),
                None => _ = self.emit(Op::Integer(1)),
            }
            let local = self.new_local(None, Hint::SIMPLE);
            self.declare(counter.name, Meaning::Local(local));
            let slot = self.reserve(2) - 1;
            self.program.code.extend([slot + 2, slot + 1, slot].map(Op::Store));
            slot
        });
        let start = self.here();
        let mut exits = Vec::from_iter(slot.map(|slot| self.emit(Op::JumpIfCounted(slot, 0))));
        if let Some(test) = as_long_as {
            self.expr(test);
            exits.push(self.emit(Op::JumpUnless(0)));
        }
        self.unit.loops.push((exits, Vec::new()));
        self.block(body);
        let (mut exits, skips) = self.unit.loops.pop().unwrap_or_default();
        skips.into_iter().for_each(|skip| self.land(skip));
        if let Some(test) = until {
            self.expr(test);
            exits.push(self.emit(Op::JumpIf(0)));
        }
        self.program.code.extend(slot.map(Op::Count));
        self.emit(Op::Jump(start));
        exits.into_iter().for_each(|exit| self.land(exit));
        self.forget(scope);
    }

    fn assignment(&mut self, target: ExprId, value: ExprId) {
        let Some((local, place, _)) = self.place(target) else { return };
        let (start, reads) = (self.here(), self.locals[local].reads);
        let hint = self.expr(value);
        // In `x := x + y` the old value is not needed again, so the sum can grow it in place.
        let is_last_use = place.path.is_empty()
            && hint.grown_from == Some(local)
            && self.locals[local].reads == reads + 1
            && !self.unit.shares_variables;
        if let (true, [first, _, ..]) = (is_last_use, self.code_from(start))
            && let Op::Load(slot) = *first
        {
            *first = Op::Take(slot);
        }
        self.assign(local, place, hint);
    }

    /// Puts the value on the stack in a place.
    pub(super) fn assign(&mut self, local: LocalId, place: Place, value: Hint) {
        if place.path.is_empty() {
            if place.variable.routine == self.unit.routine {
                return self.store(local, value);
            }
            self.convert(place.conversion);
        }
        self.locals[local].reads += 1;
        self.emit(Op::Assign(self.program.places.len() as u32));
        self.program.places.push(place);
    }

    /// Puts it in a variable of this routine.
    pub(super) fn store(&mut self, local: LocalId, value: Hint) {
        let Local { variable, conversion, .. } = self.locals[local];
        self.unit.uses.extend(value.grown_from.map(|from| (from, Use::AssignedTo(local))));
        self.convert(conversion);
        self.emit(Op::Store(variable.slot));
    }

    /// The place that an expression names, with its variable. This emits the code for its indexes,
    /// or a failure if it is no place.
    pub(super) fn place(&mut self, mut id: ExprId) -> Option<(LocalId, Place, Hint)> {
        let mut qualifiers = Vec::new();
        while let Expr::Qualified(of, qualifier) = &self.tree.exprs[id] {
            qualifiers.push(qualifier);
            id = *of;
        }
        let root =
            if let Expr::Name(name) = self.tree.exprs[id] { self.meaning(name) } else { None };
        let (local, mut place, mut hint) = match root {
            Some(Meaning::Alias(alias)) => self.aliases[alias].clone(),
            Some(Meaning::Local(local)) => {
                let Local { variable, conversion, hint, .. } = self.locals[local];
                (local, Place { variable, conversion, path: Vec::new() }, hint)
            }
            _ => {
                self.fail("a value is assigned to what is no variable".to_owned());
                return None;
            }
        };
        if place.path.len() + qualifiers.len() > MAX_NESTING {
            self.fail_for_nesting();
            return None;
        }
        for qualifier in qualifiers.into_iter().rev() {
            match *qualifier {
                Qualifier::Group(name) => hint.entity = self.entity_named(name),
                Qualifier::Attribute(name) => {
                    let attribute;
                    (attribute, hint) = self.attribute_name(hint, name);
                    place.path.push(Step::Attribute(attribute));
                }
                Qualifier::Index(index, None) => {
                    self.expr(index);
                    let slot = self.reserve(1);
                    self.emit(Op::Store(slot));
                    place.path.push(Step::Member(slot));
                    hint = hint.of_member();
                }
                Qualifier::Index(from, Some(to)) => {
                    self.expr(from);
                    self.expr(to);
                    let slot = self.reserve(2);
                    self.program.code.extend([slot + 1, slot].map(Op::Store));
                    place.path.push(Step::Range(slot));
                }
            }
        }
        Some((local, place, hint))
    }
}
