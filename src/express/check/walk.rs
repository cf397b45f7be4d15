//! Walking the clean text of records along their plans. Nothing here allocates for a sound one.
//!
//! The walk recurses as deep as brackets nest. Inlining is forced only in optimised builds, since
//! in others it makes the frames too large for that.

use std::ops::Range;

use super::Check;
use super::faults::{Fault, Faults};
use super::nodes::{Members, Node, NodeId, Span, Test};
use super::plan::{Class, Param, Presence};
use super::unique::Keys;
use crate::diagnostic::Findings;
use crate::syntax::decimal::{self, Number};
use crate::syntax::{clean, number, string};
use crate::{Id, Instance};

/// Up to this many references are compared pair by pair; more are sorted.
const FEW: usize = 12;

pub(super) struct Walker<'a> {
    check: &'a Check<'a>,
    nodes: &'a [Node],
    faults: Faults<'a>,
    /// The references in the parameter at hand.
    ids: Vec<u64>,
    sorted: Vec<u64>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(check: &'a Check<'a>) -> Self {
        let (nodes, faults) = (&check.plan.nodes, Faults::new(check));
        Walker { check, nodes, faults, ids: Vec::new(), sorted: Vec::new() }
    }

    pub(super) fn walk(mut self, rows: Range<usize>) -> (Findings, Keys) {
        let (check, document, mut keys) = (self.check, self.check.document, Keys::default());
        let source = document.source.text();
        for (found, row) in check.rows[rows.clone()].iter().zip(rows) {
            let number = found.type_id() as usize;
            // The type of a row that is gone is no index.
            let Some(class) = check.plan.classes.get(number) else { continue };
            let (text, kind) = (found.text(source, &document.sides), &document.types.list[number]);
            let instance = Instance { id: Id(found.id), text, kind, row };
            self.faults.row = row;
            self.instance(instance, class);
            if !class.unique_rules.is_empty() && !self.faults.is_shifted() && (check.governs)(row) {
                check.add_keys(instance, class, &mut keys);
            }
        }
        (self.faults.finish(), keys)
    }

    fn instance(&mut self, instance: Instance<'a>, class: &'a Class<'a>) {
        if class.fault.is_some() {
            self.faults.report(Fault::Class, None);
        }
        if !instance.is_complex() {
            self.record(&class.params, instance.params().0);
            return;
        }
        let mut rest = clean::skip_blanks(clean::after(instance.text, b'('));
        while rest.first().is_some_and(|&byte| byte != b')') {
            let (name, params) = clean::head(rest);
            rest = clean::skip_blanks(self.record(class.part(name), params));
        }
    }

    /// From after the opening bracket; gives what follows the closing one.
    fn record(&mut self, params: &'a [Param], mut text: &'a [u8]) -> &'a [u8] {
        for param in params {
            text = next(text);
            text = match (text, param.presence) {
                ([b'$', rest @ ..], Presence::Optional)
                | ([b'*', rest @ ..], Presence::Derived) => rest,
                ([b')', ..] | [], _) => {
                    self.faults.report(Fault::Count, None);
                    break;
                }
                _ => self.param(param, text),
            };
        }
        text = next(text);
        if let [b')', rest @ ..] = text {
            return rest;
        }
        self.faults.report(Fault::Count, None);
        self.faults.attribute = None;
        self.any_members(text)
    }

    #[inline]
    fn param(&mut self, param: &'a Param, text: &'a [u8]) -> &'a [u8] {
        self.faults.attribute = Some(param.attribute);
        self.ids.clear();
        if param.presence == Presence::Derived {
            return self.refuse(Fault::NotDerived, text);
        }
        let before = self.faults.count;
        let rest = self.value(param.node, text);
        if !param.feeds.is_empty() {
            self.check.count_references(&param.feeds, &mut self.ids);
        }
        for &(attribute, node) in &param.also {
            if self.faults.count == before {
                self.faults.attribute = Some(attribute);
                self.value(node, text);
            }
        }
        rest
    }

    /// Tests the value that `text` starts with, and gives what follows it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, node: NodeId, text: &'a [u8]) -> &'a [u8] {
        let nodes = self.nodes;
        match (&nodes[node].test, text) {
            (Test::Choice(choice), [b'#', b'0'..=b'9', ..]) if choice.targets.is_some() => {
                let (target, rest) = self.reference(text);
                if let (Some(targets), Some(target)) = (&choice.targets, target)
                    && !targets.contains(target)
                {
                    self.faults.report(Fault::Target(node), Some(text));
                }
                rest
            }
            (Test::Real | Test::Number, [b'0'..=b'9' | b'+' | b'-', ..]) => {
                let (is_real, rest) = split_number(text);
                if !is_real {
                    self.faults.report(Fault::Kind(node), Some(text));
                }
                rest
            }
            (Test::Integer, [b'0'..=b'9' | b'+' | b'-', ..]) => {
                let (is_real, rest) = split_number(text);
                if is_real {
                    self.faults.report(Fault::Kind(node), Some(text));
                }
                rest
            }
            _ => self.other_value(node, text),
        }
    }

    fn other_value(&mut self, node: NodeId, text: &'a [u8]) -> &'a [u8] {
        let nodes = self.nodes;
        match (&nodes[node].test, text) {
            (Test::Aggregate(members), [b'(', ..]) => self.aggregate(node, members, text),
            (&Test::String(width), [b'\'', after @ ..]) => {
                let (body, rest) = clean::string(after);
                // A string has no more characters than bytes.
                if width.0 > 0 || body.len() as u64 > width.1 {
                    self.measure(node, characters(body), width, text);
                }
                rest
            }
            (Test::Enumeration(items), [b'.', after @ ..]) => {
                let (word, rest) = clean::word(after);
                if !items.contains(word.strip_suffix(b".").unwrap_or(word)) {
                    self.faults.report(Fault::Item(node), Some(text));
                }
                rest
            }
            (Test::Choice(choice), [b'A'..=b'Z' | b'_', ..]) => {
                let (keyword, inner) = clean::head(text);
                let Some(&node) = choice.typed.get(keyword) else {
                    return self.refuse(Fault::Kind(node), text);
                };
                next(self.value(node, clean::skip_blanks(inner))).get(1..).unwrap_or_default()
            }
            (&Test::Binary(width), [b'"', unused @ b'0'..=b'3', after @ ..]) => {
                let (digits, rest) = clean::word(after);
                let bits = (4 * digits.len()).saturating_sub(4 + usize::from(unused - b'0'));
                self.measure(node, bits as u64, width, text);
                rest
            }
            (Test::Whole, [b'0'..=b'9' | b'+' | b'-', ..])
                if number::real(clean::word(text).0).is_some_and(|real| real.fract() == 0.0) =>
            {
                clean::word(text).1
            }
            // What these stand for is in another file.
            (Test::Any, _) | (_, [b'@', b'0'..=b'9', ..] | [b'<', ..]) => self.any(text),
            (_, [b'#' | b'@', b'A'..=b'Z' | b'_', ..]) => {
                let (name, rest) = clean::word(&text[1..]);
                if !self.check.model.constants.contains(clean::as_str(name)) {
                    self.faults.report(Fault::Constant, Some(text));
                }
                rest
            }
            _ => self.refuse(Fault::Kind(node), text),
        }
    }

    fn measure(&mut self, node: NodeId, len: u64, width: Span, text: &'a [u8]) {
        if len < width.0 || len > width.1 {
            self.faults.report(Fault::Width(node, len), Some(text));
        }
    }

    /// Gives the type number of the instance referred to, if that is in the document.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reference(&mut self, text: &'a [u8]) -> (Option<u32>, &'a [u8]) {
        // Reading has refused an id that does not fit.
        let (id, len) = decimal::leading(&text[1..]);
        let rest = &text[1 + len..];
        self.ids.push(id);
        let found = self.check.find(id);
        if found.is_none() && !self.check.document.external.contains(&id) {
            self.faults.report(Fault::Dangling, Some(text));
        }
        (found.map(|(_, number)| number), rest)
    }

    fn aggregate(&mut self, node: NodeId, members: &Members, whole: &'a [u8]) -> &'a [u8] {
        let (mut text, mut count, mut references) = (&whole[1..], 0, 0);
        let first_id = self.ids.len();
        let rest = loop {
            text = next(text);
            text = match text {
                [] => break text,
                [b')', rest @ ..] => break rest,
                [b'$', rest @ ..] if members.optional => rest,
                [first, ..] => {
                    references += u64::from(*first == b'#');
                    self.value(members.node, text)
                }
            };
            count += 1;
        };
        if count < members.size.0 || count > members.size.1 {
            self.faults.report(Fault::Size(node, count), Some(whole));
        }
        if members.distinct && count > 1 {
            let are_ids = references == count && (self.ids.len() - first_id) as u64 == count;
            if !are_ids || self.has_repeat(first_id) {
                self.faults.report_repeats(node, members.node, whole);
            }
        }
        rest
    }

    fn has_repeat(&mut self, first_id: usize) -> bool {
        let ids = &self.ids[first_id..];
        if ids.len() <= FEW {
            return (1..ids.len()).any(|at| ids[..at].contains(&ids[at]));
        }
        ids.clone_into(&mut self.sorted);
        self.sorted.sort_unstable();
        self.sorted.windows(2).any(|pair| pair[0] == pair[1])
    }

    #[cold]
    fn refuse(&mut self, fault: Fault<'a>, text: &'a [u8]) -> &'a [u8] {
        self.faults.report(fault, Some(text));
        self.any(text)
    }

    /// Passes over a value, looking only at its references.
    fn any(&mut self, text: &'a [u8]) -> &'a [u8] {
        match text {
            [b'#', b'0'..=b'9', ..] => self.reference(text).1,
            [b'\'', rest @ ..] => clean::string(rest).1,
            [b'<', rest @ ..] => clean::resource(rest).1,
            [b'(', rest @ ..] => self.any_members(rest),
            [b'A'..=b'Z' | b'_' | b'!', ..] => self.any_members(clean::head(text).1),
            [_, rest @ ..] => clean::word(rest).1,
            [] => text,
        }
    }

    fn any_members(&mut self, mut text: &'a [u8]) -> &'a [u8] {
        loop {
            text = match next(text) {
                [] => return &[],
                [b')', rest @ ..] => return rest,
                text => self.any(text),
            };
        }
    }
}

/// Skips to the next value or closing bracket.
#[cfg_attr(not(debug_assertions), inline(always))]
fn next(mut text: &[u8]) -> &[u8] {
    if let [b',', rest @ ..] = text {
        text = rest;
    }
    while let [..=b' ' | 0x7F | b',', rest @ ..] = text {
        text = rest;
    }
    text
}

/// Whether a number is a real, and the text after it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn split_number(text: &[u8]) -> (bool, &[u8]) {
    match decimal::number(text) {
        Number::Real(_, len) => (true, &text[len..]),
        Number::Integer(_, len) => (false, &text[len..]),
    }
}

fn characters(body: &[u8]) -> u64 {
    if body.iter().fold(true, |plain, &byte| plain & !matches!(byte, b'\\' | b'\'' | 0x80..)) {
        return body.len() as u64;
    }
    let mut count = 0;
    string::decode_into(body, &mut |piece| count += piece.chars().count() as u64);
    count
}
