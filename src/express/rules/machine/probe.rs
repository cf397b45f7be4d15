//! Probes: finding the members of a query's source that may pass, without trying each.
//!
//! Many rules try every pair of two large sets, though each member of one matches few of the other.
//! So when a query meets the same source again, one of its conditions is first evaluated for a
//! *stranger*: a member that matches nothing. Each `:=:`, `=`, `IN` or `*` that meets the stranger,
//! in however deep a call, looks up the real members that would have matched, and notes them as
//! candidates. All other members would take the stranger's path. If that does not end in TRUE, only
//! the candidates need be tested. Any other use of the stranger ends the probe, and all are tested.

use std::rc::Rc;

use super::state::{Join, Machine, Probe};
use crate::express::model::Collection;
use crate::express::rules::program::Address;
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::symbols::Symbol;
use crate::express::rules::value::{Aggregate, Key, Logical, Value};
use crate::express::syntax::token::Token;

/// A source with fewer members is not worth a probe.
const FEWEST: usize = 8;

impl Machine<'_> {
    /// Makes the variable in `slot` a stranger, if that may pay.
    pub(super) fn start_probe(&mut self, slot: usize, fallback: Address) -> Outcome<bool> {
        let Value::Aggregate(source, _) = &self.stack[slot + 1] else { return Ok(false) };
        if source.len() < FEWEST
            || source.kind == Collection::Array
            || self.probes.current.is_some()
        {
            return Ok(false);
        }
        let source = Rc::clone(source);
        match self.probes.last_sources.get(&fallback) {
            Some(None) => return Ok(false),
            Some(Some(last)) if Rc::ptr_eq(last, &source) => {}
            _ => {
                self.probes.last_sources.insert(fallback, Some(source));
                return Ok(false);
            }
        }
        let Some(number) = self.number_source(source)? else { return Ok(false) };
        let (frames, stack, runs) = (self.frames.len(), self.stack.len(), self.runs);
        self.probes.current = Some(Probe { fallback, frames, stack, runs });
        self.stack[slot] = Value::Stranger(number, None);
        Ok(true)
    }

    /// A source gets a number only if it holds distinct instances of the document.
    fn number_source(&mut self, source: Rc<Aggregate>) -> Outcome<Option<u32>> {
        if let Some(&number) = self.probes.numbers.get(&Rc::as_ptr(&source)) {
            return Ok(number);
        }
        self.spend(source.len())?;
        self.memory.weight += source.len();
        let is_distinct = source.members().iter().enumerate().all(|(place, member)| {
            matches!(member, Value::Stored(_)) && source.position(member.key()) == Some(place)
        });
        let number = is_distinct.then_some(self.probes.sources.len() as u32);
        self.probes.numbers.insert(Rc::as_ptr(&source), number);
        self.probes.sources.push(source);
        Ok(number)
    }

    pub(super) fn end_probe(&mut self, slot: usize) -> Outcome<()> {
        let (passes, candidates) = (self.pop().truth(), self.distinct_candidates(0));
        self.probes.current = None;
        self.probes.candidates.clear();
        if let Value::Aggregate(source, _) = &mut self.stack[slot + 1]
            && passes != Logical::True
        {
            let members = candidates.iter().map(|&place| source.members()[place as usize].clone());
            let mut narrowed = Aggregate::new(source.kind, members.collect());
            narrowed.bounds = source.bounds;
            *source = Rc::new(narrowed);
        }
        self.spend(candidates.len())
    }

    /// Ends the probe of this run, if there is one, and says where to go on without it.
    pub(super) fn abandon_probe(&mut self, stop: Stop) -> Option<Address> {
        let probe = self.probes.current.take_if(|probe| probe.runs == self.runs)?;
        self.probes.candidates.clear();
        self.unwind(probe.frames, probe.stack);
        if !matches!(stop, Stop::Faulty(_) | Stop::Outside(_)) {
            self.probes.last_sources.insert(probe.fallback, None);
        }
        Some(probe.fallback)
    }

    /// Sorts the candidates from `start` on, drops repeats, and gives a copy.
    pub(super) fn distinct_candidates(&mut self, start: usize) -> Box<[u32]> {
        if self.probes.candidates.len() <= start {
            return Box::default();
        }
        let mut candidates = self.probes.candidates.split_off(start);
        candidates.sort_unstable();
        candidates.dedup();
        self.probes.candidates.extend_from_slice(&candidates);
        candidates.into()
    }

    /// An operation of which one operand is a stranger, or its attribute.
    pub(super) fn match_stranger(
        &mut self,
        operator: Token,
        left: &Value,
        right: &Value,
    ) -> Outcome<Value> {
        let (source, attribute, other, is_left) = match (left, right) {
            (Value::Stranger(..), Value::Stranger(..)) => return Err(Stop::Stranger),
            (&Value::Stranger(source, attribute), other) => (source, attribute, other, true),
            (other, &Value::Stranger(source, attribute)) => (source, attribute, other, false),
            _ => return Err(Stop::Stranger),
        };
        let one = std::slice::from_ref(other);
        // The values that a member must have to match, and whether among the attribute's members.
        let (wanted, among) = match (operator, other) {
            (Token::Equal, Value::Stored(_) | Value::Built(_)) => return Err(Stop::Stranger),
            (Token::Equal | Token::Same, _) => (one, false),
            (Token::In, Value::Aggregate(all, _)) if is_left => (all.members(), false),
            (Token::In, _) if !is_left => (one, true),
            (Token::Star, Value::Aggregate(all, _)) => (all.members(), true),
            _ => return Err(Stop::Stranger),
        };
        self.spend(wanted.len())?;
        if wanted.iter().any(|value| matches!(value, Value::Aggregate(..))) {
            return Err(Stop::Stranger);
        }
        let kind = self.note_candidates(source, attribute, wanted, among)?;
        Ok(match (operator, other) {
            (Token::Star, Value::Aggregate(all, _)) => {
                let is_set = all.kind == Collection::Set || kind == Some(Collection::Set);
                Value::aggregate(if is_set { Collection::Set } else { Collection::Bag }, Vec::new())
            }
            _ if wanted.iter().any(Value::is_unset) => Value::logical(Logical::Unknown),
            _ => Value::logical(false),
        })
    }

    /// Gives the kind of aggregate that the attribute is.
    fn note_candidates(
        &mut self,
        source: u32,
        attribute: Option<Symbol>,
        wanted: &[Value],
        among: bool,
    ) -> Outcome<Option<Collection>> {
        let Some(attribute) = attribute else {
            let source = &self.probes.sources[source as usize];
            let places = wanted.iter().filter_map(|value| source.position(value.key()));
            self.probes.candidates.extend(places.map(|place| place as u32));
            return if among { Err(Stop::Stranger) } else { Ok(None) };
        };
        let join = self.join(source, attribute, among)?;
        let matches = wanted.iter().filter_map(|value| join.by_key.get(&value.key()));
        for places in matches.chain([&join.irregular]) {
            self.spend(places.len())?;
            self.probes.candidates.extend_from_slice(places);
        }
        Ok(join.kind)
    }

    fn join(&mut self, number: u32, attribute: Symbol, among: bool) -> Outcome<Rc<Join>> {
        if let Some(join) = self.probes.joins.get(&(number, attribute, among)) {
            return Ok(Rc::clone(join));
        }
        let (source, mut join) =
            (Rc::clone(&self.probes.sources[number as usize]), Join::default());
        for (member, place) in source.members().iter().zip(0..) {
            let value = self.only_attribute(member, attribute).unwrap_or_default();
            let keyed = match &value {
                Value::Aggregate(all, _) if among => {
                    let is_like_others = *join.kind.get_or_insert(all.kind) == all.kind;
                    (is_like_others && all.position(Key::UNSET).is_none()).then(|| all.members())
                }
                Value::Unset | Value::Aggregate(..) | Value::Built(_) => None,
                _ => (!among).then(|| std::slice::from_ref(&value)),
            };
            let Some(keyed) = keyed else {
                join.irregular.push(place);
                continue;
            };
            self.spend(1 + keyed.len())?;
            self.memory.weight += keyed.len();
            keyed.iter().for_each(|it| join.by_key.entry(it.key()).or_default().push(place));
        }
        let join = Rc::new(join);
        self.probes.joins.insert((number, attribute, among), Rc::clone(&join));
        Ok(join)
    }
}
