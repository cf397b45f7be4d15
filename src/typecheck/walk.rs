//! The walk of a record's text along its declared types. It allocates nothing for a sound record.
//!
//! Each method takes a cursor at a value and gives one just after it. The walk recurses as deep as
//! brackets nest. Inlining is forced only in optimised builds, since in others it makes the frames
//! too large for that.

use super::declarations::Declarations;
use super::faults::{Faults, Subject, Unusable, Verdict};
use super::key::DuplicateFinder;
use super::messages::Fault;
use super::types::{Aggregate, Bounds, Parameter, Presence, ValueType, ValueTypeId};
use crate::diagnostic::Findings;
use crate::document::{List, Value};
use crate::syntax::byte_class::first_word;
use crate::syntax::cursor::{Cursor, as_str};
use crate::syntax::decimal::{self, Number};
use crate::syntax::{number, string};

/// Checks records one after another, and collects their faults.
pub(crate) struct Walker<'a, D> {
    declarations: &'a D,
    types: &'a [ValueType],
    faults: Faults<'a, D>,
    /// The references met so far in the current parameter.
    ids: Vec<u64>,
    duplicates: DuplicateFinder<'a>,
}

impl<'a, D: Declarations> Walker<'a, D> {
    pub(crate) fn new(declarations: &'a D) -> Self {
        Walker {
            declarations,
            types: declarations.value_types(),
            faults: Faults::new(declarations),
            ids: Vec::new(),
            duplicates: DuplicateFinder::default(),
        }
    }

    /// What has been found to have no usable value.
    pub(crate) fn take_unusable(&mut self) -> Vec<Unusable> {
        std::mem::take(&mut self.faults.unusable)
    }

    pub(crate) fn finish(self) -> Findings {
        self.faults.finish()
    }

    #[inline]
    pub(crate) fn check(&mut self, subject: Subject<'a>) -> Verdict {
        (self.faults.subject, self.faults.verdict) = (Some(subject), Verdict::Sound);
        let expected = subject.expected;
        if let Some(fault) = &expected.fault {
            self.faults.report_type(fault);
        }
        if expected.complex {
            let mut cursor = subject.inside.after_blanks();
            while cursor.at_keyword() {
                cursor = match expected.part(cursor.take_keyword()) {
                    Some(parameters) => self.part(parameters, false, cursor),
                    None => self.untyped_members(cursor),
                }
                .after_blanks();
            }
        } else {
            self.part(&expected.parameters, expected.open, subject.inside);
        }
        self.faults.verdict
    }

    /// Goes from after the opening bracket of a simple record or a part to after its closing one.
    fn part(&mut self, parameters: &'a [Parameter], open: bool, mut at: Cursor<'a>) -> Cursor<'a> {
        for parameter in parameters {
            at = at.after_separators();
            at = match (at.rest(), parameter.presence) {
                ([b'$', rest @ ..], Presence::Optional)
                | ([b'*', rest @ ..], Presence::Derived) => Cursor::new(rest),
                ([b')', ..] | [], _) => {
                    self.faults.mark_faulty();
                    break;
                }
                _ => self.parameter(parameter, at),
            };
        }
        at = at.after_separators();
        if at.eat(b')') {
            return at;
        }
        if !open {
            self.faults.mark_faulty();
        }
        self.untyped_members(at)
    }

    #[inline]
    fn parameter(&mut self, parameter: &'a Parameter, at: Cursor<'a>) -> Cursor<'a> {
        self.faults.attribute = parameter.attribute;
        self.ids.clear();
        if parameter.presence == Presence::Derived {
            return self.refuse(Fault::NotDerived, at);
        }
        let faults_before = self.faults.total;
        let after = self.value(parameter.value_type, at);
        if !parameter.inverses.is_empty() {
            self.declarations.count_references(&parameter.inverses, &mut self.ids);
        }
        for &(attribute, value_type) in &parameter.redeclarations {
            if self.faults.total == faults_before {
                self.faults.attribute = attribute;
                self.value(value_type, at);
            }
        }
        after
    }

    /// The commonest cases are here, to be inlined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, id: ValueTypeId, at: Cursor<'a>) -> Cursor<'a> {
        let (types, mut after) = (self.types, at);
        match (&types[id], at.rest()) {
            (ValueType::Choice(choice), [b'#', b'0'..=b'9', ..]) if choice.targets.is_some() => {
                if let (Some(targets), Some(target)) = (&choice.targets, self.reference(&mut after))
                    && !targets.contains(target)
                {
                    self.faults.report(Fault::WrongTarget(id), at);
                }
                after
            }
            (ValueType::Real | ValueType::Number, [b'0'..=b'9' | b'+' | b'-', ..]) => {
                self.number(id, true, at)
            }
            (ValueType::Integer, [b'0'..=b'9' | b'+' | b'-', ..]) => self.number(id, false, at),
            (&ValueType::String(width), [b'\'', ..]) => {
                let body = after.take_string();
                // A string has no more characters than bytes.
                if width.0 > 0 || body.len() as u64 > width.1 {
                    self.check_size(id, characters(body), width, at);
                }
                after
            }
            _ => self.other_value(id, at),
        }
    }

    fn other_value(&mut self, id: ValueTypeId, at: Cursor<'a>) -> Cursor<'a> {
        let (types, mut after) = (self.types, at);
        let trusts = D::OPTIONS.trust_external_values;
        match (&types[id], at.rest()) {
            (ValueType::Aggregate(aggregate), [b'(', ..]) => {
                return self.aggregate(id, aggregate, at);
            }
            (ValueType::Enumeration { items, .. }, [b'.', ..]) => {
                let word = after.take_word();
                if !items.contains(word.get(1..word.len() - 1).unwrap_or_default()) {
                    self.faults.report(Fault::UnknownItem(id), at);
                }
            }
            (ValueType::Choice(choice), _) if at.at_keyword() => {
                return match choice.typed.get(after.take_keyword()) {
                    Some(&inner) => {
                        self.value(inner, after.after_blanks()).after_blanks().after_bytes(1)
                    }
                    None if choice.any_value => self.untyped(at),
                    None => self.refuse(Fault::WrongType(id), at),
                };
            }
            (ValueType::Choice(choice), [first, ..])
                if choice.any_value && !b"$*".contains(first) =>
            {
                return self.untyped(at);
            }
            (&ValueType::MarkOr(mark, inner), _) => {
                return if after.eat(mark) { after } else { self.value(inner, at) };
            }
            (&ValueType::Binary(width), [b'"', unused @ b'0'..=b'3', ..]) => {
                let digits = after.take_word().len().saturating_sub("\"0\"".len());
                let bits = (4 * digits).saturating_sub(usize::from(unused - b'0'));
                self.check_size(id, bits as u64, width, at);
            }
            (ValueType::WholeNumber, text @ [b'0'..=b'9' | b'+' | b'-', ..])
                if number::real(first_word(text)).is_some_and(|real| real.fract() == 0.0) =>
            {
                after.take_word();
            }
            (ValueType::Any, _) => return self.untyped(at),
            (_, [b'@', b'0'..=b'9', ..] | [b'<', ..]) if trusts => return at.after_value(),
            (_, [b'#' | b'@', b'A'..=b'Z' | b'_', ..]) if trusts => {
                if !self.declarations.has_constant(as_str(&after.take_word()[1..])) {
                    self.faults.report(Fault::UnknownConstant, at);
                }
            }
            _ => return self.refuse(Fault::WrongType(id), at),
        }
        after
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&mut self, id: ValueTypeId, wants_real: bool, at: Cursor<'a>) -> Cursor<'a> {
        let (is_real, len) = match decimal::number(at.rest()) {
            Number::Real(_, len) => (true, len),
            Number::Integer(_, len) => (false, len),
        };
        if D::OPTIONS.numbers_must_fit && (wants_real || !is_real) {
            let value = Value::first(at.rest());
            let fits = if wants_real { value.as_f64().is_some() } else { value.as_i64().is_some() };
            if !fits {
                self.faults.report(Fault::OutOfRange(id), at);
            }
        } else if is_real != wants_real {
            self.faults.report(Fault::WrongType(id), at);
        }
        at.after_bytes(len)
    }

    fn check_size(&mut self, id: ValueTypeId, size: u64, (least, most): Bounds, at: Cursor<'a>) {
        if size < least || size > most {
            self.faults.report(Fault::WrongSize(id, size), at);
        }
    }

    /// Takes a reference, and gives the type of its target if that is in the document.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reference(&mut self, cursor: &mut Cursor<'a>) -> Option<u32> {
        let at = *cursor;
        let id = cursor.take_id()?;
        self.ids.push(id);
        let found = self.declarations.type_of(id);
        if found.is_none() && !self.declarations.document().external.contains(&id) {
            self.faults.report(Fault::Dangling, at);
        }
        found
    }

    fn aggregate(
        &mut self,
        id: ValueTypeId,
        aggregate: &Aggregate,
        list: Cursor<'a>,
    ) -> Cursor<'a> {
        let (mut at, mut count, mut references) = (list.after_bytes(1), 0, 0);
        let first_id = self.ids.len();
        let after = loop {
            at = at.after_separators();
            at = match at.rest() {
                [] => break at,
                [b')', rest @ ..] => break Cursor::new(rest),
                [b'$', rest @ ..] if aggregate.optional => Cursor::new(rest),
                [first, ..] => {
                    references += usize::from(*first == b'#');
                    self.value(aggregate.member, at)
                }
            };
            count += 1;
        };
        self.check_size(id, count as u64, aggregate.size, list);
        if aggregate.unique && count > 1 {
            let ids = &self.ids[first_id..];
            let are_ids = references == count && ids.len() == count;
            if !are_ids || self.duplicates.any_among(ids) {
                self.report_duplicates(id, aggregate.member, list);
            }
        }
        after
    }

    #[inline(never)]
    fn report_duplicates(&mut self, id: ValueTypeId, member: ValueTypeId, list: Cursor<'a>) {
        for duplicate in self.duplicates.find(self.types, member, List(&list.rest()[1..])) {
            self.faults.report(Fault::Duplicate(id, duplicate), list);
        }
    }

    #[cold]
    fn refuse(&mut self, fault: Fault<'a>, at: Cursor<'a>) -> Cursor<'a> {
        self.faults.report(fault, at);
        self.untyped(at)
    }

    /// Passes over a value that has no type to go by, looking at most at its references.
    fn untyped(&mut self, mut at: Cursor<'a>) -> Cursor<'a> {
        if at.at_keyword() {
            at.take_keyword();
            return self.untyped_members(at);
        }
        match at.rest() {
            [b'(', rest @ ..] => return self.untyped_members(Cursor::new(rest)),
            [b'#', b'0'..=b'9', ..] if D::OPTIONS.check_untyped_references => {
                self.reference(&mut at);
            }
            _ => _ = at.take_token(),
        }
        at
    }

    /// Passes over the rest of a list or record, and its closing bracket.
    fn untyped_members(&mut self, mut at: Cursor<'a>) -> Cursor<'a> {
        loop {
            at = at.after_separators();
            if at.at_close() {
                return at.after_bytes(1);
            }
            at = self.untyped(at);
        }
    }
}

/// How many characters the body of a string decodes to.
fn characters(body: &[u8]) -> u64 {
    if body.iter().fold(true, |plain, &byte| plain & !matches!(byte, b'\\' | b'\'' | 0x80..)) {
        return body.len() as u64;
    }
    let mut count = 0;
    string::decode_into(body, &mut |piece| count += piece.chars().count() as u64);
    count
}
