//! The steps of a QUERY. The members that it keeps wait on the stack until it ends.

use std::mem;
use std::rc::Rc;

use super::state::Machine;
use crate::express::model::Collection;
use crate::express::rules::stop::Outcome;
use crate::express::rules::value::{Aggregate, Logical, Tag, Value};

impl Machine<'_> {
    /// After its variable, a query has its source, the place of the next member, and where in the
    /// stack the members that it keeps begin.
    pub(super) fn start_query(&mut self, slot: usize, hoisted: usize) -> Outcome<bool> {
        let source @ Value::Aggregate(..) = self.pop() else {
            self.stack.push(Value::Unset);
            return Ok(false);
        };
        self.stack[slot + 1] = source;
        self.stack[slot + 2] = Value::integer(0);
        self.stack[slot + 3] = Value::integer(self.stack.len() as i64);
        self.stack[slot + 4..][..hoisted].fill(Value::Unset);
        self.spend(hoisted).map(|()| true)
    }

    #[inline]
    pub(super) fn next_member(&mut self, slot: usize) -> bool {
        let [variable, Value::Aggregate(source, _), Value::Integer(next, _), kept, ..] =
            &mut self.stack[slot..]
        else {
            return false;
        };
        if let Some(member) = source.members().get(*next as usize) {
            match *member {
                Value::Stored(row) => *variable = Value::Stored(row),
                _ => variable.clone_from(member),
            }
            *next += 1;
            return true;
        }
        let (source, kept) = (Rc::clone(source), kept.whole().unwrap_or(0) as usize);
        let result = if self.stack.len() - kept == source.len() && source.kind != Collection::Array
        {
            self.stack.truncate(kept);
            Value::Aggregate(source, Tag::NONE)
        } else if self.stack.len() == kept && !self.program.reads_bounds {
            self.aggregate(source.kind, Vec::new())
        } else {
            let mut result = Aggregate::new(source.kind, self.stack.split_off(kept));
            result.bounds = source.bounds;
            Value::Aggregate(Rc::new(result), Tag::NONE)
        };
        self.stack[slot + 1] = Value::Unset;
        self.stack.push(result);
        false
    }

    #[inline]
    pub(super) fn keep_member(&mut self, slot: usize) {
        if self.pop().truth() == Logical::True {
            let member = mem::take(&mut self.stack[slot]);
            self.stack.push(member);
        } else if let Value::Aggregate(source, _) = &self.stack[slot + 1]
            && source.kind == Collection::Array
        {
            self.stack.push(Value::Unset);
        }
    }
}
