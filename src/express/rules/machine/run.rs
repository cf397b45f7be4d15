//! The loop that carries out instructions.

use std::mem;
use std::rc::Rc;

use super::state::{Keep, Machine};
use crate::express::model::Collection;
use crate::express::rules::program::{Address, FINISH, Op, RoutineId, Variable};
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::value::{Logical, Tag, Value};
use crate::express::syntax::token::Token;

/// How many runs may be under way at once. Only computed bounds and the inverses of derived
/// attributes start one run inside another.
const MAX_RUNS: usize = 8;

impl Machine<'_> {
    /// Makes a fresh frame for the clauses of a routine, with SELF if they have one.
    pub(in crate::express::rules) fn open(
        &mut self,
        routine: RoutineId,
        itself: Option<Value>,
    ) -> Outcome<()> {
        self.unwind(0, 0);
        self.stack.extend(itself);
        self.enter(routine, 0, FINISH, Keep::Nowhere).map(drop)
    }

    /// Runs from an address in the open frame to the next [`Op::Finish`].
    pub(in crate::express::rules) fn evaluate(&mut self, entry: Address) -> Outcome<Value> {
        self.run(entry, self.frames.len(), self.stack.len())
    }

    /// As [`evaluate`](Self::evaluate), and also gives the values that it has met, each with its
    /// expression.
    pub(in crate::express::rules) fn evaluate_showing(
        &mut self,
        entry: Address,
    ) -> Outcome<(Value, Vec<(u32, Value)>)> {
        self.shown = Some(Vec::new());
        let (result, shown) = (self.evaluate(entry), self.shown.take());
        Ok((result?, shown.unwrap_or_default()))
    }

    /// The result of a routine that takes one argument.
    pub(super) fn call_now(&mut self, routine: RoutineId, argument: Value) -> Outcome<Value> {
        if self.runs >= MAX_RUNS {
            return Err(Stop::Depth);
        }
        let (frames, stack) = (self.frames.len(), self.stack.len());
        self.stack.push(argument);
        let entry = self.call(routine, 1, FINISH).inspect_err(|_| self.unwind(frames, stack))?;
        self.run(entry, frames, stack)
    }

    /// If it is stopped, it leaves this many frames and values.
    fn run(&mut self, mut at: Address, frames: usize, stack: usize) -> Outcome<Value> {
        self.runs += 1;
        let result = loop {
            match self.execute(at) {
                Ok(value) => break Ok(value),
                Err(stop) => match self.abandon_probe(stop) {
                    Some(fallback) => at = fallback,
                    None => break Err(stop),
                },
            }
        };
        self.runs -= 1;
        result.inspect_err(|_| self.unwind(frames, stack))
    }

    fn base(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.base)
    }

    fn execute(&mut self, mut at: Address) -> Outcome<Value> {
        let (code, mut base) = (&self.program.code[..], self.base());
        loop {
            self.spend(1)?;
            let op = code[at as usize];
            at += 1;
            match op {
                Op::Load(slot) | Op::Pass(slot) => match self.stack[base + slot as usize] {
                    Value::Stored(row) => self.stack.push(Value::Stored(row)),
                    Value::Integer(integer, tag) => self.stack.push(Value::Integer(integer, tag)),
                    Value::Aggregate(ref all, tag) => {
                        let all = Rc::clone(all);
                        self.stack.push(Value::Aggregate(all, tag));
                    }
                    Value::Stranger(..) if matches!(op, Op::Load(_)) => return Err(Stop::Stranger),
                    ref other => self.stack.push(other.clone()),
                },
                Op::Take(slot) => {
                    let value = mem::take(&mut self.stack[base + slot as usize]);
                    self.stack.push(value);
                }
                Op::Store(slot) => self.stack[base + slot as usize] = self.pop(),
                Op::Convert(conversion) => self.convert(self.stack.len() - 1, conversion)?,
                Op::ConvertArgument(slot, conversion) => {
                    if let Value::Aggregate(argument, _) = &self.stack[base + slot as usize]
                        && argument.kind == Collection::Any
                    {
                        self.convert(base + slot as usize, conversion)?;
                    }
                }
                Op::Attribute(name) => {
                    if let Some(derivation) = self.attribute(name, at)? {
                        (at, base) = (derivation, self.base());
                    }
                }
                Op::CountWritten(to) => {
                    if let Op::Attribute(name) = code[at as usize]
                        && let Some(count) = self.count_written(name)
                    {
                        self.pop();
                        self.stack.push(Value::integer(count as i64));
                        at = to;
                    }
                }
                Op::Call(routine, arguments) => {
                    at = self.call(routine, arguments as usize, at)?;
                    base = self.base();
                }
                Op::Return => {
                    at = self.leave()?;
                    base = self.base();
                }

                Op::Jump(to) => at = to,
                Op::JumpIf(to) | Op::JumpUnless(to) => {
                    if (self.pop().truth() == Logical::True) == matches!(op, Op::JumpIf(_)) {
                        at = to;
                    }
                }
                Op::JumpIfDecided(decisive, to) => {
                    if self.stack.last().is_some_and(|top| top.truth() == decisive) {
                        at = to;
                    }
                }
                Op::JumpIfCounted(slot, to) => {
                    if is_counted(&self.stack[base + slot as usize..]) {
                        at = to;
                    }
                }
                Op::Count(slot) => {
                    let slot = base + slot as usize;
                    if let [Value::Integer(counter, _), _, Value::Integer(step, _), ..] =
                        &mut self.stack[slot..]
                        && let Some(next) = counter.checked_add(*step)
                    {
                        *counter = next;
                        continue;
                    }
                    self.stack[slot] = match (&self.stack[slot], &self.stack[slot + 2]) {
                        (Value::Integer(..), Value::Integer(..)) => Value::Unset,
                        (counter, step) => {
                            self.binary(Token::Plus, counter.clone(), step.clone())?
                        }
                    };
                }

                Op::QueryStart { slot, end, hoisted } => {
                    if !self.start_query(base + slot as usize, hoisted as usize)? {
                        at = end;
                    }
                }
                Op::QueryNext(slot, end) => {
                    if !self.next_member(base + slot as usize) {
                        at = end;
                    }
                }
                Op::QueryKeep(slot, next) => {
                    self.keep_member(base + slot as usize);
                    at = next;
                }
                Op::Probe(slot, fallback) => {
                    if !self.start_probe(base + slot as usize, fallback)? {
                        at = fallback;
                    }
                }
                Op::Narrow(slot) => self.end_probe(base + slot as usize)?,
                Op::Recall(slot, to) => {
                    if !self.stack[base + slot as usize].is_unset() {
                        self.stack.push(self.stack[base + slot as usize].clone());
                        at = to;
                    }
                }
                Op::Keep(slot) => {
                    self.stack[base + slot as usize] =
                        self.stack.last().cloned().unwrap_or_default()
                }

                Op::Assign(place) => self.assign(&self.program.places[place as usize], base)?,
                Op::Show(expr) => {
                    if let Some(shown) = &mut self.shown {
                        shown.extend(self.stack.last().map(|top| (expr, top.clone())));
                    }
                }
                Op::Fail(failure) => return Err(Stop::Schema(failure)),
                Op::Finish => return Ok(self.pop()),
                Op::Integer(integer) => self.stack.push(Value::integer(integer)),
                Op::Text(text) => self.stack.push(Value::Text(text, Tag::NONE)),
                _ if self.operate_in_place(op) => {}
                _ => {
                    let value = self.operate(op)?;
                    self.stack.push(value);
                }
            }
        }
    }

    /// Carries out an instruction that only turns operands into a value.
    #[inline(never)]
    fn operate(&mut self, op: Op) -> Outcome<Value> {
        match op {
            Op::Literals(number) => Ok(self.literals(number as usize)),
            Op::Population(entity) => Ok(self.population(entity as usize)),
            Op::LoadOuter(variable) => match self.locate(variable).map(|slot| &self.stack[slot])? {
                Value::Stranger(..) => Err(Stop::Stranger),
                value => Ok(value.clone()),
            },
            Op::Aggregate(count) => {
                let members = self.stack.split_off(self.stack.len() - count as usize);
                self.admit(Value::aggregate(Collection::Any, members))
            }
            Op::Construct(entity, count) => self.construct(entity as usize, count as usize),
            Op::Builtin(builtin) => self.builtin(builtin),
            Op::Unary(_) | Op::Group(_) | Op::Part(_) | Op::IsOfType(_) => {
                let operand = self.pop();
                match op {
                    Op::Unary(operator) => self.unary(operator, operand),
                    Op::Group(entity) => self.group(operand, entity as usize),
                    Op::Part(entity) => self.part(operand, entity as usize),
                    Op::IsOfType(name) => self.is_of_type(&operand, name).map(Value::logical),
                    _ => Ok(operand),
                }
            }
            Op::Binary(_) | Op::Index | Op::IsVisited => {
                let (right, left) = (self.pop(), self.pop());
                match op {
                    Op::Binary(operator) => self.binary(operator, left, right),
                    Op::Index => self.index(&left, &right),
                    _ => self.is_visited(left, right),
                }
            }
            Op::Slice | Op::Repeated | Op::Interval(..) => {
                let (third, second, first) = (self.pop(), self.pop(), self.pop());
                match op {
                    Op::Interval(below, above) => {
                        self.interval([first, second, third], below, above)
                    }
                    Op::Slice => self.slice(&first, &second, &third),
                    _ => self.repeated(first, second, &third),
                }
            }
            _ => Ok(literal(op)),
        }
    }

    /// Where a variable is in the stack.
    pub(super) fn locate(&mut self, variable: Variable) -> Outcome<usize> {
        let mut frames = self.frames.iter().rev().enumerate();
        let found = frames.find(|(_, frame)| frame.routine == variable.routine);
        let (distance, base) = found.map_or((0, 0), |(distance, frame)| (distance, frame.base));
        self.spend(distance / 8).map(|()| base + variable.slot as usize)
    }

    fn literals(&mut self, number: usize) -> Value {
        let (all, made) = (&self.program.literals, &mut self.memory.literals);
        made.resize(all.len(), Value::Unset);
        if made[number].is_unset() {
            let members = all[number].iter().copied().map(literal).collect();
            made[number] = Value::aggregate(Collection::Any, members);
        }
        made[number].clone()
    }
}

#[inline(always)]
fn literal(op: Op) -> Value {
    match op {
        Op::Logical(truth) => Value::logical(truth),
        Op::Integer(integer) => Value::integer(integer),
        Op::Real(real) => Value::real(real),
        Op::Text(text) => Value::Text(text, Tag::NONE),
        Op::Bits(bits) => Value::Bits(bits, Tag::NONE),
        Op::Item(item, tag) => Value::Item(item, tag),
        _ => Value::Unset,
    }
}

/// Whether a counter, which its end and step follow, has passed that end. With `?` it has.
#[inline]
fn is_counted(slots: &[Value]) -> bool {
    if let [Value::Integer(counter, _), Value::Integer(end, _), Value::Integer(step, _), ..] = slots
    {
        return if *step < 0 { counter < end } else { counter > end };
    }
    match [0, 1, 2].map(|slot| slots[slot].number()) {
        [Some(counter), Some(end), Some(step)] if step < 0.0 => counter < end,
        [Some(counter), Some(end), Some(_)] => counter > end,
        _ => true,
    }
}
