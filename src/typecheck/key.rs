//! Keys: bytes that are equal exactly when two values are, for sets and UNIQUE rules.

use std::ops::Range;

use super::types::{ANY, ValueType, ValueTypeId};
use crate::document::{List, Value};

/// Writes the key of a value of the type `id`.
///
/// It is the canonical spelling, but `1` is `1.`, zero has no sign, and sets and bags are sorted.
/// References are equal if they lead to one instance.
pub(crate) fn write(types: &[ValueType], id: ValueTypeId, value: Value<'_>, out: &mut Vec<u8>) {
    let start = out.len();
    match (value, &types[id]) {
        (_, &ValueType::MarkOr(_, inner)) => write(types, inner, value, out),
        (Value::List(list), expected) => {
            let (member_type, ordered) = match expected {
                ValueType::Aggregate(aggregate) => (aggregate.member, aggregate.ordered),
                _ => (ANY, true),
            };
            let write_member = |member, out: &mut Vec<u8>| {
                write(types, member_type, member, out);
                out.push(b',');
            };
            out.push(b'(');
            if ordered {
                list.iter().for_each(|member| write_member(member, out));
            } else {
                let mut keys = vec![Vec::new(); list.len()];
                list.iter().zip(&mut keys).for_each(|(member, key)| write_member(member, key));
                keys.sort_unstable();
                out.extend(keys.into_iter().flatten());
            }
            out.push(b')');
        }
        (Value::Typed(typed), expected) => {
            let inner = match expected {
                ValueType::Choice(choice) => choice.typed.get(typed.name().as_bytes()),
                _ => None,
            };
            out.extend_from_slice(typed.name().as_bytes());
            out.push(b' ');
            write(types, inner.copied().unwrap_or(ANY), typed.value(), out);
        }
        (Value::Integer(_), _) => {
            value.spell(out);
            out.push(b'.');
        }
        _ => value.spell(out),
    }
    if out[start..] == *b"-0." {
        out.remove(start);
    }
}

/// A member of an aggregate that equals an earlier one. Places count from 0.
#[derive(Clone, Copy)]
pub(super) struct Duplicate<'a> {
    pub(super) value: Value<'a>,
    pub(super) place: usize,
    pub(super) first_place: usize,
}

/// Finds the duplicates in aggregates, and keeps its buffers from one to the next.
#[derive(Default)]
pub(super) struct DuplicateFinder<'a> {
    ids: Vec<u64>,
    keys: Vec<u8>,
    /// Each member's key, place and value.
    members: Vec<(Range<usize>, usize, Value<'a>)>,
}

impl<'a> DuplicateFinder<'a> {
    /// A quick test for an aggregate of references, which needs no keys.
    pub(super) fn any_among(&mut self, ids: &[u64]) -> bool {
        // For so few, comparing each pair is quicker than sorting.
        if ids.len() <= 12 {
            return (1..ids.len()).any(|at| ids[..at].contains(&ids[at]));
        }
        ids.clone_into(&mut self.ids);
        self.ids.sort_unstable();
        self.ids.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// The duplicates in `list`, in order. `$` equals nothing.
    pub(super) fn find(
        &mut self,
        types: &[ValueType],
        member_type: ValueTypeId,
        list: List<'a>,
    ) -> Vec<Duplicate<'a>> {
        let (keys, members) = (&mut self.keys, &mut self.members);
        keys.clear();
        members.clear();
        for (place, value) in list.iter().enumerate().filter(|(_, value)| !value.is_unset()) {
            let start = keys.len();
            write(types, member_type, value, keys);
            members.push((start..keys.len(), place, value));
        }
        members.sort_unstable_by_key(|(key, place, _)| (&keys[key.clone()], *place));
        let mut duplicates = Vec::new();
        for equal in members.chunk_by(|a, b| keys[a.0.clone()] == keys[b.0.clone()]) {
            let first_place = equal[0].1;
            let later = equal[1..].iter();
            duplicates.extend(later.map(|&(_, place, value)| Duplicate {
                value,
                place,
                first_place,
            }));
        }
        duplicates.sort_unstable_by_key(|duplicate| duplicate.place);
        duplicates
    }
}
