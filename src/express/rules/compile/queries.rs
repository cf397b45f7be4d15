//! Compiling QUERY, so that a query inside a loop does not cost the product of their sizes.
//!
//! What does not depend on the query's variable is evaluated once. And where the variable is only
//! matched against other values, a probe (`machine/probe.rs`) finds the few members worth testing.

use std::mem;

use super::{Compiler, Hint, Meaning};
use crate::express::rules::program::{Op, Slot};
use crate::express::syntax::algorithm::{Expr, ExprId, Qualifier};
use crate::express::syntax::token::{Name, Token};

impl<'a> Compiler<'a> {
    pub(super) fn query(&mut self, variable: Name, source: ExprId, test: ExprId) -> Hint {
        let (hint, key) = (self.expr(source), self.key(variable));
        let (scope, local) = (self.declared.len(), self.new_local(None, hint.of_member()));
        self.declare(variable, Meaning::Local(local));
        let slot = self.reserve(3) - 1;
        let outer = self.unit.query.replace((key, false));

        let start = self.emit(Op::QueryStart { slot, end: 0, hoisted: 0 });
        self.probe(slot, key, test);
        let next = self.emit(Op::QueryNext(slot, 0));
        self.expr(test);
        self.emit(Op::QueryKeep(slot, next));
        self.land(next);

        let has_hoisted = mem::replace(&mut self.unit.query, outer).is_some_and(|it| it.1);
        let hoisted = if has_hoisted { self.unit.slots - slot - 4 } else { 0 };
        self.program.code[start as usize] = Op::QueryStart { slot, end: self.here(), hoisted };
        self.forget(scope);
        Hint { grown_from: None, ..hint }
    }

    /// Compiles a query or call that is the same for each member, to be evaluated only once.
    pub(super) fn hoisted(&mut self, id: ExprId) -> Option<Hint> {
        let (variable, _) = self.unit.query?;
        let is_costly = match self.tree.exprs[id] {
            Expr::Call(name, _) => self.is_costly_call(name),
            Expr::Query { .. } => true,
            _ => false,
        };
        if !is_costly || self.mentions(id, variable) > 0 {
            return None;
        }
        let slot = self.reserve(1);
        let recall = self.emit(Op::Recall(slot, 0));
        self.unit.query = None;
        let hint = self.plain(id);
        self.unit.query = Some((variable, true));
        self.emit(Op::Keep(slot));
        self.land(recall);
        Some(hint)
    }

    /// Emits a second copy of the first condition that only matches the variable.
    fn probe(&mut self, slot: Slot, variable: &str, test: ExprId) {
        if self.unit.is_probe {
            return;
        }
        let conditions = self.operands(test, Token::And).into_iter();
        let mut conditions = conditions.filter(|&it| self.only_matches(it, variable));
        let Some(condition) = conditions.next() else { return };
        let probe = self.emit(Op::Probe(slot, 0));
        self.unit.is_probe = true;
        self.expr(condition);
        self.unit.is_probe = false;
        self.emit(Op::Narrow(slot));
        self.land(probe);
    }

    fn only_matches(&self, condition: ExprId, variable: &str) -> bool {
        let exprs = &self.tree.exprs;
        let is_it = |id: ExprId| matches!(exprs[id], Expr::Name(it) if self.key(it) == variable);
        let is_matched = |id: ExprId| match exprs[id] {
            Expr::Qualified(of, Qualifier::Attribute(_)) => is_it(of),
            _ => is_it(id),
        };
        let matches = self.parts(condition).iter().map(|part| match *part {
            Expr::Binary(left, operator, right) if Self::is_match(operator) => {
                usize::from(is_matched(left) != is_matched(right))
            }
            Expr::Call(name, ref all) if all.len() > 1 && self.builtin(name).is_none() => {
                usize::from(all.iter().any(|&argument| is_it(argument)))
            }
            _ => 0,
        });
        let matches: usize = matches.sum();
        matches > 0 && matches == self.mentions(condition, variable)
    }

    /// Whether an operator can deal with a stranger.
    pub(super) fn is_match(operator: Token) -> bool {
        matches!(operator, Token::Same | Token::Equal | Token::In | Token::Star)
    }

    pub(super) fn let_stranger_pass(op: &mut Op) {
        if let Op::Load(slot) = *op {
            *op = Op::Pass(slot);
        }
    }

    /// An expression and all inside it. The parser lists each just after its operands.
    fn parts(&self, id: ExprId) -> &'a [Expr] {
        let exprs = &self.tree.exprs;
        let leftmost = |&at: &ExprId| match exprs[at] {
            Expr::Qualified(first, _)
            | Expr::Unary(_, first)
            | Expr::Binary(first, ..)
            | Expr::Interval(first, ..)
            | Expr::Query { source: first, .. } => Some(first),
            Expr::Call(_, ref arguments) => arguments.first().copied(),
            Expr::Aggregate(ref members) => members.first().map(|member| member.0),
            _ => None,
        };
        &exprs[std::iter::successors(Some(id), leftmost).last().unwrap_or(id)..=id]
    }

    /// How often a name stands in an expression.
    pub(super) fn mentions(&self, id: ExprId, key: &str) -> usize {
        let is_it = |part: &&Expr| matches!(**part, Expr::Name(name) if self.key(name) == key);
        self.parts(id).iter().filter(is_it).count()
    }

    pub(super) fn is_costly(&self, id: ExprId) -> bool {
        self.parts(id).iter().any(|part| match *part {
            Expr::Call(name, _) => self.is_costly_call(name),
            Expr::Query { .. } => true,
            _ => false,
        })
    }
}
