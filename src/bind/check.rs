//! Checking a record against its kind, in one pass over its text and with no allocation.

use super::Binding;
use super::fault::{Fault, Why};
use super::plan::{Form, Kind, PartPlan, Rule};
use crate::document::List;
use crate::syntax::{clean, decimal};
use crate::{Id, Value};

pub(super) struct Checker<'a> {
    binding: &'a Binding<'a>,
    /// The ids in the aggregates that are open.
    members: Vec<u64>,
    pub(super) faults: Vec<Fault<'a>>,
}

/// The next value of a list, or its closing bracket.
#[inline]
pub(super) fn next(mut text: &[u8]) -> &[u8] {
    while let [..=b' ' | 0x7F | b',', rest @ ..] = text {
        text = rest;
    }
    text
}

/// Splits a string into its body and what follows, if the body is its text as it stands. `text`
/// starts after the opening quote. Names are short, so this beats a call of `memchr`.
#[inline]
pub(super) fn plain_string(text: &[u8]) -> Option<(&[u8], &[u8])> {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let below =
        |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7);
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    for (index, bytes) in text.as_chunks::<8>().0.iter().enumerate() {
        let word = u64::from_le_bytes(*bytes);
        let stops = equal(word, b'\'') | equal(word, b'\\') | below(word, b' ');
        if stops != 0 {
            return match text.split_at(index * 8 + stops.trailing_zeros() as usize / 8) {
                (_, [b'\'', b'\'', ..]) => None,
                (body, [b'\'', rest @ ..]) => Some((body, rest)),
                _ => None,
            };
        }
    }
    None
}

/// What follows the value that `text` starts with.
pub(super) fn skip(text: &[u8]) -> &[u8] {
    match text {
        [b'\'', rest @ ..] => clean::string(rest).1,
        [b'<', rest @ ..] => clean::resource(rest).1,
        [b'(', rest @ ..] => clean::close(rest),
        [b'A'..=b'Z' | b'_' | b'!', ..] => clean::close(clean::head(text).1),
        _ => clean::word(text).1,
    }
}

impl<'a> Checker<'a> {
    pub(super) fn new(binding: &'a Binding<'a>) -> Self {
        Checker { binding, members: Vec::new(), faults: Vec::new() }
    }

    /// Checks a record, given from after its first bracket, and adds to the faults.
    #[inline]
    pub(super) fn record(&mut self, kind: &'a Kind, mut text: &'a [u8]) {
        if let Some(flaw) = &kind.flaw {
            self.faults.push(Fault::of_record(Why::Complex(flaw)));
        } else if !kind.complex {
            self.part(&kind.parts[0], text, kind.open);
        } else {
            while let found @ [b'A'..=b'Z' | b'_' | b'!', ..] = next(text) {
                let (name, params) = clean::head(found);
                let named =
                    |part: &&PartPlan| name.eq_ignore_ascii_case(part.entity.name().as_ref());
                if let Some(part) = kind.parts.iter().find(named) {
                    self.part(part, params, false);
                }
                text = clean::close(params);
            }
        }
    }

    #[inline]
    fn part(&mut self, part: &'a PartPlan, params: &'a [u8], open: bool) {
        let (known, mut text) = (self.faults.len(), next(params));
        self.members.clear();
        for demands in &part.params {
            if text.starts_with(b")") {
                return self.miscounted(part, params, known);
            }
            let (before, start) = (self.faults.len(), text);
            for demand in demands {
                text = next(self.value(&demand.rule, start));
                if self.faults.len() > before {
                    self.faults[before..].iter_mut().for_each(|fault| fault.demand = Some(demand));
                    break;
                }
            }
        }
        if !open && !text.starts_with(b")") {
            self.miscounted(part, params, known);
        }
    }

    /// With a parameter too many or too few, what seemed wrong with the others is mere noise.
    #[cold]
    fn miscounted(&mut self, part: &'a PartPlan, params: &'a [u8], known: usize) {
        self.faults.truncate(known);
        self.faults.push(Fault::of_record(Why::Count(part, List(params).len())));
    }

    #[cold]
    fn refuse(&mut self, why: Why<'a>, text: &'a [u8]) -> &'a [u8] {
        self.faults.push(Fault { why, value: Some(text), demand: None });
        skip(text)
    }

    /// Checks the value that `text` starts with, and gives what follows.
    #[inline(always)]
    fn value(&mut self, rule: &'a Rule, text: &'a [u8]) -> &'a [u8] {
        match (&rule.form, text) {
            (Form::Text, [b'\'', rest @ ..]) => {
                plain_string(rest).unwrap_or_else(|| clean::string(rest)).1
            }
            (_, [b'$', rest @ ..]) if rule.optional => rest,
            (Form::Reference(target), [b'#', b'0'..=b'9', ..]) => self.reference(*target, text),
            _ => self.other_value(rule, text),
        }
    }

    fn other_value(&mut self, rule: &'a Rule, text: &'a [u8]) -> &'a [u8] {
        let fits = match (&rule.form, text) {
            (Form::Aggregate { of, min, max, unique }, [b'(', ..]) => {
                return self.aggregate(of, (*min, *max), *unique, text);
            }
            (_, [b'*', ..]) => rule.derivable,
            (_, [b'$', ..]) => false,
            (Form::Any, _) => true,
            (Form::Integer, _) => Value::first(text).as_i64().is_some(),
            (Form::Real, _) => Value::first(text).as_f64().is_some(),
            (Form::Enumeration(items), _) => Value::first(text)
                .as_enum()
                .is_some_and(|found| items.iter().any(|item| item.eq_ignore_ascii_case(found))),
            (Form::Select(target), _) => {
                let members = &self.binding.plan.targets[*target];
                if members.refers && matches!(text, [b'#', b'0'..=b'9', ..]) {
                    return self.reference(*target, text);
                }
                let (name, inner) = clean::head(text);
                let named = |typed: &&(&str, Rule)| name.eq_ignore_ascii_case(typed.0.as_ref());
                if let Some((_, rule)) = members.typed.iter().find(named) {
                    return clean::close(self.value(rule, next(inner)));
                }
                members.any_value
            }
            _ => false,
        };
        if fits { skip(text) } else { self.refuse(Why::Type(rule), text) }
    }

    #[inline(always)]
    fn reference(&mut self, target: usize, text: &'a [u8]) -> &'a [u8] {
        let (id, len) = decimal::leading(&text[1..]);
        let (id, rest) = (Id(id), &text[1 + len..]);
        self.members.push(id.0);
        match self.binding.kind_of_target(id) {
            Some(kind) if kind.admitted[target] => rest,
            Some(_) => self.refuse(Why::Target(target), text),
            None => self.refuse(Why::Dangling(target), text),
        }
    }

    fn aggregate(
        &mut self,
        of: &'a Rule,
        (min, max): (usize, usize),
        unique: bool,
        list: &'a [u8],
    ) -> &'a [u8] {
        let (first, known) = (self.members.len(), self.faults.len());
        let (mut text, mut count) = (next(&list[1..]), 0);
        while text.first().is_some_and(|&byte| byte != b')') {
            text = next(self.value(of, text));
            count += 1;
        }
        if count < min || count > max {
            self.refuse(Why::Size { min, max, count }, list);
        } else if unique && count > 1 {
            let ids = &mut self.members[first..];
            let plain = matches!(of.form, Form::Reference(_)) && ids.len() == count;
            let twice = if plain && known == self.faults.len() {
                repeated(ids).map(|&id| Id(id).to_string())
            } else {
                let members = List(&list[1..]).iter().map(|member| member.to_string());
                repeated(&mut members.collect::<Vec<_>>()).cloned()
            };
            if let Some(member) = twice {
                self.refuse(Why::Twice(member), list);
            }
        }
        self.members.truncate(first);
        text.get(1..).unwrap_or_default()
    }
}

fn repeated<T: Ord>(members: &mut [T]) -> Option<&T> {
    members.sort_unstable();
    members.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| &pair[0])
}
