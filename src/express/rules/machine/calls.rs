//! Calls and returns, and remembering their results.
//!
//! A function has no effects, so a call with the same arguments is worked out only once.
//!
//! A [search](RoutineKind::Search) gets a different visited set on every path. But a call that has
//! found nothing in its set gives the same result for any set that holds none of the instances that
//! it looked for. Rather than list those, each instance notes the lowest call that has looked for
//! it, by height in the tree of calls. If that is above the remembered call, then neither that call
//! nor any below it has. In a graph with no cycle this always holds.

use std::rc::Rc;

use super::state::{Call, Frame, Keep, Machine, Remembered};
use crate::express::rules::program::{Address, Routine, RoutineId, RoutineKind};
use crate::express::rules::stop::{MAX_CALLS, Outcome, Stop};
use crate::express::rules::value::{Logical, Value};
use crate::express::syntax::token::Token;

impl Machine<'_> {
    /// Calls a routine with the last `count` values, and says where to go on.
    pub(super) fn call(
        &mut self,
        id: RoutineId,
        count: usize,
        return_to: Address,
    ) -> Outcome<Address> {
        let (routine, base) = (&self.program.routines[id as usize], self.stack.len() - count);
        let call = pack(id, &routine.kind, &self.stack[base..]);
        if let Some(call) = &call
            && let Some(value) = self.recall(call, &routine.kind, base)?
        {
            self.stack.truncate(base);
            self.stack.push(value);
            return Ok(return_to);
        }
        self.enter(id, base, return_to, call.map_or(Keep::Nowhere, Keep::Call))
    }

    /// Makes a frame for a routine, and says where that starts.
    #[inline]
    pub(super) fn enter(
        &mut self,
        routine: RoutineId,
        base: usize,
        return_to: Address,
        keep: Keep,
    ) -> Outcome<Address> {
        if self.frames.len() >= MAX_CALLS {
            return Err(Stop::Calls);
        }
        let Routine { entry, slots, .. } = self.program.routines[routine as usize];
        let slots = slots as usize;
        self.spend(slots)?;
        self.stack.resize_with(base + slots, Value::default);
        let (candidates, asked) = (self.probes.candidates.len(), self.memory.asked.len());
        let (height, met_visited) = (0, false);
        let frame =
            Frame { routine, return_to, base, keep, candidates, asked, height, met_visited };
        self.frames.push(frame);
        Ok(entry)
    }

    fn recall(&mut self, call: &Call, kind: &RoutineKind, base: usize) -> Outcome<Option<Value>> {
        let Some(found) = self.memory.calls.get(call) else { return Ok(None) };
        let (height, mut cost) = (found.height, found.candidates.len());
        if let RoutineKind::Search(slot) = *kind {
            let Value::Aggregate(visited, _) = &self.stack[base + slot as usize] else {
                return Ok(None);
            };
            let lowest = |row| self.memory.lowest_asker.get(&(call.0, row));
            let was_not_asked = |member: &Value| match *member {
                Value::Stored(row) => lowest(row).is_none_or(|&lowest| lowest > height),
                _ => false,
            };
            cost += visited.len();
            if !visited.members().iter().all(was_not_asked) {
                return self.spend(cost).map(|()| None);
            }
        }
        let value = match (&found.value, kind) {
            (value, RoutineKind::Value) => value.clone(),
            // Each call constructs an instance of its own.
            (Value::Built(built), _) => Value::Built(Rc::new((**built).clone())),
            (value, _) => value.clone(),
        };
        self.probes.candidates.extend_from_slice(&found.candidates);
        self.tell_caller(call.0, height, false);
        self.spend(cost).map(|()| Some(value))
    }

    /// Ends the latest call, and says where to go on.
    pub(super) fn leave(&mut self) -> Outcome<Address> {
        let (value, frame) = (self.pop(), self.frames.pop().ok_or(Stop::Calls)?);
        let kind = &self.program.routines[frame.routine as usize].kind;
        if let RoutineKind::Procedure(by_reference) = kind {
            let mut slots = 0..;
            let variables = self.stack.split_off(frame.base).into_iter();
            let is_passed_back =
                |_: &Value| slots.next().is_some_and(|it| by_reference.binary_search(&it).is_ok());
            self.stack.extend(variables.filter(is_passed_back));
            return Ok(frame.return_to);
        }
        if let RoutineKind::Search(_) = kind {
            for row in self.memory.asked.drain(frame.asked..) {
                let lowest = self.memory.lowest_asker.entry((frame.routine, row));
                lowest.and_modify(|it| *it = frame.height.min(*it)).or_insert(frame.height);
            }
            self.tell_caller(frame.routine, frame.height, frame.met_visited);
        }
        match frame.keep {
            Keep::Call(call) if !frame.met_visited => {
                let candidates = self.distinct_candidates(frame.candidates);
                self.memory.weight += 4 + value.weight() + candidates.len() / 4;
                let remembered =
                    Remembered { value: value.clone(), height: frame.height, candidates };
                self.memory.calls.insert(call, remembered);
            }
            Keep::Cell(cell) => {
                self.memory.weight += value.weight();
                self.memory.cells[cell] = Some(value.clone());
            }
            _ => {}
        }
        self.stack.truncate(frame.base);
        self.stack.push(value);
        Ok(frame.return_to)
    }

    fn tell_caller(&mut self, routine: RoutineId, height: u32, met_visited: bool) {
        if let Some(caller) = self.frames.last_mut().filter(|caller| caller.routine == routine) {
            caller.height = caller.height.max(height + 1);
            caller.met_visited |= met_visited;
        }
    }

    /// `member IN visited`, in a search.
    pub(super) fn is_visited(&mut self, member: Value, visited: Value) -> Outcome<Value> {
        let row = member.row();
        let result = self.binary(Token::In, member, visited)?;
        match (row, result.truth(), self.frames.last_mut()) {
            (Some(row), Logical::False, _) => self.memory.asked.push(row),
            (.., Some(frame)) => frame.met_visited = true,
            (.., None) => {}
        }
        Ok(result)
    }

    /// Drops all but this many frames and values.
    pub(super) fn unwind(&mut self, frames: usize, stack: usize) {
        if let Some(first) = self.frames.get(frames) {
            self.memory.asked.truncate(first.asked);
        }
        self.frames.truncate(frames);
        self.stack.truncate(stack);
    }
}

/// What to remember a call under, if it can be.
#[inline]
fn pack(routine: RoutineId, kind: &RoutineKind, arguments: &[Value]) -> Option<Call> {
    let left_out = match *kind {
        RoutineKind::Pure | RoutineKind::Value => usize::MAX,
        RoutineKind::Search(slot) => slot as usize,
        RoutineKind::Nested | RoutineKind::Procedure(_) => return None,
    };
    let mut packed = [0; 3];
    let kept = arguments.iter().enumerate().filter(|(place, _)| *place != left_out);
    for (place, (_, argument)) in kept.enumerate() {
        *packed.get_mut(place)? = argument.packed()?;
    }
    Some((routine, packed))
}
