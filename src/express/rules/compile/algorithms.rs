//! Compiling functions, procedures and global rules, with their variables.

use std::mem;
use std::ops::Range;

use super::{Compiler, Hint, Meaning, Unit};
use crate::express::model::Named;
use crate::express::resolve::{Item, SchemaId};
use crate::express::rules::program::{Op, RoutineId, RoutineKind};
use crate::express::rules::value::Tag;
use crate::express::syntax::algorithm::ExprId;
use crate::express::syntax::token::Name;
use crate::express::syntax::tree::{
    AlgorithmKind, Body, Declaration, DomainRule, TypeSpec, Underlying, Variables,
};

impl<'a> Compiler<'a> {
    pub(super) fn algorithm(&mut self, schema: SchemaId, number: usize, is_nested: bool) {
        let algorithm = &self.tree.algorithms[number];
        let unit = Unit { routine: number as RoutineId, schema, ..Unit::default() };
        let (outer, scope, entry) =
            (mem::replace(&mut self.unit, unit), self.declared.len(), self.here());
        let body = &algorithm.body;
        self.declare_inner(body);
        let kind = match &algorithm.kind {
            AlgorithmKind::Function { formals, result } => {
                let parameters = self.parameters(formals);
                self.unit.result = self.conversion(result);
                self.body(body);
                self.emit(Op::Unset);
                self.emit(Op::Return);
                if is_nested { RoutineKind::Nested } else { self.function_kind(parameters) }
            }
            AlgorithmKind::Procedure { formals } => {
                self.parameters(formals);
                self.body(body);
                self.emit(Op::Unset);
                self.emit(Op::Return);
                let all = formals.iter().flat_map(|it| it.names.iter().map(|_| it.by_reference));
                RoutineKind::Procedure(all.zip(0..).filter(|it| it.0).map(|it| it.1).collect())
            }
            AlgorithmKind::Rule { entities, rules } => {
                self.global_rule(algorithm.name, entities, body, rules, is_nested);
                RoutineKind::Value
            }
        };
        self.end_routine(entry, kind);
        self.forget(scope);
        self.unit = outer;
    }

    fn global_rule(
        &mut self,
        name: Name,
        entities: &[Name],
        body: &'a Body,
        rules: &[DomainRule],
        is_nested: bool,
    ) {
        let mut applies = !is_nested;
        for &name in entities {
            if let Some(Item::Named(Named::Entity(entity))) = self.item(name) {
                applies &= self.model.entities[entity].known;
                self.declare(name, Meaning::Population(entity));
            }
        }
        self.body(body);
        self.emit(Op::Unset);
        self.emit(Op::Finish);
        let first = self.program.clauses.len();
        for (place, rule) in rules.iter().enumerate() {
            self.clause(self.sources.spelling(name), place, rule);
        }
        if applies {
            self.program.global_rules.push((self.unit.routine, first..self.program.clauses.len()));
        }
    }

    fn declare_inner(&mut self, body: &'a Body) {
        for declaration in &body.declarations {
            match *declaration {
                Declaration::Algorithm(number) => {
                    self.unit.shares_variables = true;
                    self.declare(self.tree.algorithms[number].name, Meaning::Algorithm(number));
                }
                Declaration::Type(ref decl) => {
                    self.declare(decl.name, Meaning::Type(decl));
                    if let Underlying::Enumeration(choice) = &decl.body {
                        for &item in &choice.items {
                            self.items.entry(self.sources.key(item)).or_insert(Tag::NONE);
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// Gives their numbers among the locals.
    fn parameters(&mut self, formals: &'a [Variables]) -> Range<usize> {
        let first = self.locals.len();
        for Variables { names, spec, .. } in formals {
            for &name in names {
                let local = self.new_local(None, self.hint_of_spec(spec));
                self.declare(name, Meaning::Local(local));
            }
        }
        let all = first..self.locals.len();
        let mut locals = all.clone();
        // Their bounds may name any of them.
        for Variables { names, spec, .. } in formals {
            let conversion = self.conversion(spec);
            let of_aggregate =
                conversion.filter(|&it| !self.program.conversions[it as usize].layers.is_empty());
            for local in locals.by_ref().take(names.len()) {
                self.locals[local].conversion = conversion;
                let slot = self.locals[local].variable.slot;
                self.program.code.extend(of_aggregate.map(|it| Op::ConvertArgument(slot, it)));
            }
        }
        all
    }

    fn body(&mut self, body: &'a Body) {
        for declaration in &body.declarations {
            if let Declaration::Constant { name, ref spec, value } = *declaration {
                self.variables(&[name], spec, Some(value));
            }
        }
        for Variables { names, spec, initial, .. } in &body.locals {
            self.variables(names, spec, *initial);
        }
        if self.unit.shares_variables {
            let skip = self.emit(Op::Jump(0));
            for declaration in &body.declarations {
                if let Declaration::Algorithm(number) = *declaration {
                    self.nested(|compiler| {
                        compiler.algorithm(compiler.unit.schema, number, true);
                        Hint::default()
                    });
                }
            }
            self.land(skip);
        }
        self.block(&body.statements);
    }

    fn variables(&mut self, names: &[Name], spec: &'a TypeSpec, initial: Option<ExprId>) {
        let (conversion, mut first) = (self.conversion(spec), None);
        for &name in names {
            let local = self.new_local(conversion, self.hint_of_spec(spec));
            if let Some(initial) = initial {
                let hint = match first {
                    Some(first) => self.load(first),
                    None => self.expr(initial),
                };
                self.store(local, hint);
                first.get_or_insert(local);
            }
            self.declare(name, Meaning::Local(local));
        }
    }
}
