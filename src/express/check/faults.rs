//! From what a walk finds to messages: the instance, the attribute, what was expected and found.

use std::ops::Range;

use foldhash::HashMap;

use super::nodes::{NodeId, Source, Span, Test};
use super::plan::Class;
use super::{Check, key};
use crate::diagnostic::{Finding, Findings, quote};
use crate::express::model::{AttributeId, Body, Model, Named};
use crate::syntax::clean;
use crate::{Code, Instance, List, Severity, Value};

#[derive(Clone, Copy)]
pub(super) enum Fault<'a> {
    /// The one that all instances of the type have.
    Class,
    /// Of parameters.
    Count,
    Kind(NodeId),
    Target(NodeId),
    Item(NodeId),
    Size(NodeId, u64),
    Width(NodeId, u64),
    /// In an aggregate: the member, and its two places from 0.
    Repeat(NodeId, Value<'a>, usize, usize),
    NotDerived,
    Dangling,
    Constant,
}

/// The faults of one task.
pub(super) struct Faults<'a> {
    check: &'a Check<'a>,
    findings: Findings,
    /// How many of each kind there have been. Past the limit they need no message.
    kinds: HashMap<(Severity, Code), usize>,
    pub(super) count: u64,
    /// Where the walk is.
    pub(super) row: usize,
    pub(super) attribute: Option<AttributeId>,
    /// The last row with a fault, and whether its parameters cannot be matched to attributes.
    last: Option<(usize, bool)>,
    keys: Vec<u8>,
    members: Vec<(Range<usize>, usize, Value<'a>)>,
}

impl<'a> Faults<'a> {
    pub(super) fn new(check: &'a Check<'a>) -> Self {
        Faults {
            check,
            findings: check.document.findings(),
            kinds: HashMap::default(),
            count: 0,
            row: 0,
            attribute: None,
            last: None,
            keys: Vec::new(),
            members: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> Findings {
        self.findings
    }

    /// Whether the row just walked has the wrong number of parameters.
    pub(super) fn is_shifted(&self) -> bool {
        self.last == Some((self.row, true))
    }

    /// Reports a fault of the row at hand, at the value that `text` starts with.
    #[cold]
    pub(super) fn report(&mut self, fault: Fault<'a>, text: Option<&'a [u8]>) {
        let (check, row) = (self.check, self.row);
        self.count += 1;
        let (Some(instance), true) = (check.document.at(row), (check.governs)(row)) else { return };
        let class = &check.plan.classes[check.rows[row].type_id() as usize];
        // With a parameter too few or too many, what the others seem to say would mislead.
        if self.last.is_none_or(|(last, _)| last != row) {
            let miscount = class.known.then(|| miscount(instance, class)).flatten();
            self.last = Some((row, !class.known || miscount.is_some()));
            if let Some(words) = miscount {
                let kind = (Severity::Error, Code::ParameterCount);
                self.push(kind, instance, None, || format!("{}: {words}", instance.id()));
            }
        }
        let is_shifted = self.is_shifted();
        if is_shifted && !matches!(fault, Fault::Class | Fault::Dangling) {
            return;
        }

        let value = text.map_or(Value::Unset, Value::first);
        let attribute = self.attribute.filter(|_| text.is_some() && !is_shifted);
        self.push(check.grade(fault, class, instance, value), instance, text, || {
            let path = attribute.map(|at| format!(" {}", check.model.attribute_path(at)));
            let words = check.words(fault, class, value);
            format!("{}{}: {words}", instance.id(), path.unwrap_or_default())
        });
    }

    fn push(
        &mut self,
        (severity, code): (Severity, Code),
        instance: Instance<'_>,
        text: Option<&[u8]>,
        message: impl FnOnce() -> String,
    ) {
        let (document, count) =
            (self.check.document, self.kinds.entry((severity, code)).or_default());
        let mut finding = Finding { severity, ..Finding::error(code, None, "") };
        if *count < document.limits.diagnostics.max(1) {
            // The text of a mended or edited record is not in the source.
            let source = document.source.text();
            let span = text.and_then(|text| {
                let start = text.as_ptr().addr().checked_sub(source.as_ptr().addr())?;
                (start < source.len()).then(|| start..start + value_len(text))
            });
            finding.span = span.or_else(|| document.span_of(instance.row));
            finding.message = message().into();
        }
        *count += 1;
        self.findings.push(finding.instance(instance.id()));
    }

    /// Reports each member of the aggregate `node` that equals an earlier one.
    pub(super) fn report_repeats(&mut self, node: NodeId, member: NodeId, whole: &'a [u8]) {
        let (keys, members) = (&mut self.keys, &mut self.members);
        keys.clear();
        members.clear();
        for (place, value) in List(&whole[1..]).iter().enumerate() {
            let start = keys.len();
            key::write(&self.check.plan.nodes, member, value, keys);
            members.extend((!value.is_unset()).then_some((start..keys.len(), place, value)));
        }
        members.sort_unstable_by_key(|(key, place, _)| (&keys[key.clone()], *place));
        let runs = members.chunk_by(|a, b| keys[a.0.clone()] == keys[b.0.clone()]);
        let mut repeats: Vec<_> = runs
            .flat_map(|run| run[1..].iter().map(|again| (again.1, run[0].1, again.2)))
            .collect();
        repeats.sort_unstable_by_key(|repeat| repeat.0);
        for (again, first, value) in repeats {
            self.report(Fault::Repeat(node, value, first, again), Some(whole));
        }
    }
}

/// How much of a value a message marks. It looks only so far, as a value may be huge.
fn value_len(text: &[u8]) -> usize {
    let text = &text[..text.len().min(128)];
    let rest = match text {
        [b'\'', rest @ ..] => clean::string(rest).1,
        [b'(', rest @ ..] => clean::close(rest),
        [b'A'..=b'Z' | b'_' | b'!', ..] => clean::close(clean::head(text).1),
        _ => clean::word(text).1,
    };
    text.len() - rest.len()
}

fn miscount(instance: Instance<'_>, class: &Class<'_>) -> Option<String> {
    instance.parts().find_map(|part| {
        let (expected, found) =
            (class.part(part.name().as_bytes()).len() as u64, part.params().len());
        (expected != found as u64).then(|| {
            let (name, expected) =
                (quote::text(part.name()), amount((expected, expected), "parameter"));
            format!("expected {expected} for {name}, found {found}")
        })
    })
}

/// A size in words, such as `1 to 3 members`.
pub(super) fn amount((least, most): Span, noun: &str) -> String {
    let (words, last) = match (least, most) {
        _ if least == most => (format!("{least}"), least),
        (_, u64::MAX) => (format!("at least {least}"), least),
        (0, _) => (format!("at most {most}"), most),
        _ => (format!("{least} to {most}"), most),
    };
    format!("{words} {noun}{}", if last == 1 { "" } else { "s" })
}

impl Model {
    /// `entity.attribute`
    pub(super) fn attribute_path(&self, attribute: AttributeId) -> String {
        let attribute = &self.attributes[attribute];
        quote::text(format!("{}.{}", self.entities[attribute.owner].name, attribute.name))
    }
}

impl Check<'_> {
    fn grade(
        &self,
        fault: Fault<'_>,
        class: &Class<'_>,
        instance: Instance<'_>,
        value: Value<'_>,
    ) -> (Severity, Code) {
        let code = match (fault, value) {
            // Partners may agree on entities of their own.
            (Fault::Class, _)
                if instance.type_name().starts_with('!') && !instance.is_complex() =>
            {
                return (Severity::Warning, Code::UnknownEntity);
            }
            // It is a NUMBER, though not spelt as one.
            (Fault::Kind(node), Value::Integer(_)) if matches!(self.test(node), Test::Number) => {
                return (Severity::Warning, Code::WrongType);
            }
            (Fault::Class, _) => class.fault.as_ref().map_or(Code::BadComplex, |fault| fault.0),
            (Fault::Count, _) => Code::ParameterCount,
            (Fault::Kind(_), Value::Unset) => Code::MissingValue,
            (Fault::Kind(_), Value::Derived) | (Fault::NotDerived, _) => Code::DerivedValue,
            (Fault::Kind(_), _) => Code::WrongType,
            (Fault::Target(_), _) => Code::WrongTarget,
            (Fault::Item(_), _) => Code::BadEnumeration,
            (Fault::Size(..), _) => Code::AggregateSize,
            (Fault::Width(..), _) => Code::StringWidth,
            (Fault::Repeat(..), _) => Code::DuplicateMember,
            (Fault::Dangling | Fault::Constant, _) => Code::DanglingReference,
        };
        (Severity::Error, code)
    }

    fn test(&self, node: NodeId) -> &Test {
        &self.plan.nodes[node].test
    }

    fn words(&self, fault: Fault<'_>, class: &Class<'_>, value: Value<'_>) -> String {
        let (expected, found) = match fault {
            Fault::Class | Fault::Count => {
                return class.fault.as_ref().map(|fault| fault.1.clone()).unwrap_or_default();
            }
            Fault::Dangling => return format!("{value} is not defined"),
            Fault::Constant => {
                return format!("{} is no constant of the schema", quote::text(value.to_string()));
            }
            Fault::NotDerived => ("*, as it is derived".to_owned(), self.found(value)),
            Fault::Target(node) => (self.type_name(node), self.found(value)),
            Fault::Kind(node) | Fault::Item(node) => {
                (format!("{}{}", self.type_name(node), self.form(node)), self.found(value))
            }
            Fault::Size(node, count) => {
                let Test::Aggregate(members) = self.test(node) else { return String::new() };
                let mut found = count.to_string();
                let list = value.as_list().filter(|_| count > members.size.1);
                if matches!(self.test(members.node), Test::Real | Test::Number)
                    && list.into_iter().flatten().any(|member| matches!(member, Value::Integer(_)))
                {
                    found += "; are some of the commas decimal ones?";
                }
                (format!("{} in {}", amount(members.size, "member"), self.type_name(node)), found)
            }
            Fault::Width(node, len) => {
                let amount = match *self.test(node) {
                    Test::Binary(width) => amount(width, "bit"),
                    Test::String(width) => amount(width, "character"),
                    _ => String::new(),
                };
                (format!("{amount} in {}", self.type_name(node)), len.to_string())
            }
            Fault::Repeat(node, member, first, again) => (
                format!("no member twice in {}", self.type_name(node)),
                format!(
                    "{} at places {} and {}",
                    quote::text(member.to_string()),
                    first + 1,
                    again + 1
                ),
            ),
        };
        format!("expected {expected}, found {found}")
    }

    fn type_name(&self, node: NodeId) -> String {
        match self.plan.nodes[node].source {
            Some(Source::Named(named)) => quote::text(self.model.name_of(named)),
            Some(Source::Shape(shape)) => quote::text(self.model.spell(shape)),
            None => String::new(),
        }
    }

    /// How a value of the type is written, in brackets.
    fn form(&self, node: NodeId) -> String {
        let model = self.model;
        let words = match self.test(node) {
            Test::Any => return String::new(),
            Test::Integer => "an integer",
            Test::Real | Test::Number => "a real, with a point",
            Test::Whole => "a whole number",
            Test::String(_) => "a string",
            Test::Binary(_) => "a binary",
            Test::Aggregate(_) => "a list",
            Test::Choice(choice) => match (&choice.targets, choice.typed.keys().min()) {
                (Some(_), None) => "a reference",
                (None, None) => "an empty select",
                (targets, Some(keyword)) => {
                    let start = if targets.is_some() { "a reference, or " } else { "" };
                    &format!("{start}a typed value such as {}(...)", quote::text(keyword))
                }
            },
            Test::Enumeration(items) => match self.plan.nodes[node].source {
                Some(Source::Named(Named::Type(at)))
                    if !matches!(model.body(at), Body::Shape(_)) =>
                {
                    let items = model.enumeration_items(at).join("., .").to_ascii_uppercase();
                    &quote::text(format!(".{items}."))
                }
                _ if items.len() == 2 => ".T. or .F.",
                _ => ".T., .F. or .U.",
            },
        };
        format!(" ({words})")
    }

    fn found(&self, value: Value<'_>) -> String {
        let kind = match value {
            Value::List(_) => return "a list".to_owned(),
            Value::Typed(typed) => return format!("{}(...)", quote::text(typed.name())),
            Value::Ref(id) => {
                let name = self.document.get(id).map(|target| quote::text(target.type_name()));
                return name.map_or(id.to_string(), |name| format!("{id} ({name})"));
            }
            Value::Integer(_) => "the integer ",
            Value::Real(_) => "the real ",
            Value::String(_) => "the string ",
            Value::Binary(_) => "the binary ",
            _ => "",
        };
        format!("{kind}{}", quote::text(value.to_string()))
    }
}
