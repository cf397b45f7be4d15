//! What can be wrong with a record, with the code and the words for each fault.

use super::declarations::Declarations;
use super::key::Duplicate;
use super::types::{Bounds, ValueType, ValueTypeId};
use crate::diagnostic::{Code, Severity, quote};
use crate::document::{Document, Value};

/// A fault of one value. Most name the type that was expected.
#[derive(Clone, Copy)]
pub(super) enum Fault<'a> {
    WrongType(ValueTypeId),
    WrongTarget(ValueTypeId),
    UnknownItem(ValueTypeId),
    OutOfRange(ValueTypeId),
    /// With the size that was found: members, characters or bits.
    WrongSize(ValueTypeId, u64),
    Duplicate(ValueTypeId, Duplicate<'a>),
    NotDerived,
    Dangling,
    UnknownConstant,
}

impl Fault<'_> {
    pub(super) fn grade(self, types: &[ValueType], value: Value<'_>) -> (Severity, Code) {
        let code = match (self, value) {
            // It is a NUMBER, though not spelt as one.
            (Fault::WrongType(id), Value::Integer(_)) if matches!(types[id], ValueType::Number) => {
                return (Severity::Warning, Code::WrongType);
            }
            (Fault::WrongType(_), Value::Unset) => Code::MissingValue,
            (Fault::WrongType(_), Value::Derived) | (Fault::NotDerived, _) => Code::DerivedValue,
            (Fault::WrongType(_), _) => Code::WrongType,
            (Fault::WrongTarget(_), _) => Code::WrongTarget,
            (Fault::UnknownItem(_), _) => Code::BadEnumeration,
            (Fault::OutOfRange(_), _) => Code::NumberRange,
            (Fault::WrongSize(..), Value::List(_)) => Code::AggregateSize,
            (Fault::WrongSize(..), _) => Code::StringWidth,
            (Fault::Duplicate(..), _) => Code::DuplicateMember,
            (Fault::Dangling | Fault::UnknownConstant, _) => Code::DanglingReference,
        };
        (Severity::Error, code)
    }

    /// Whether it is still evident what value was meant.
    pub(super) fn leaves_value(self, types: &[ValueType], value: Value<'_>) -> bool {
        match (self, value) {
            (Fault::WrongType(id), Value::Integer(_)) => {
                matches!(types[id], ValueType::Real | ValueType::Number)
            }
            (Fault::Duplicate(..), _) => true,
            (Fault::WrongSize(..), value) => !matches!(value, Value::List(_)),
            _ => false,
        }
    }

    pub(super) fn message(self, declarations: &impl Declarations, value: Value<'_>) -> String {
        let types = declarations.value_types();
        let name = |id| quote::text(declarations.type_name(id));
        let described = || describe(declarations.document(), value);
        let (expected, found) = match self {
            Fault::Dangling => return format!("{value} is not defined"),
            Fault::UnknownConstant => {
                return format!("{} is no constant of the schema", quote::text(value.to_string()));
            }
            Fault::NotDerived => ("*, as it is derived".to_owned(), described()),
            Fault::WrongTarget(id) => (name(id), described()),
            Fault::WrongType(id) | Fault::UnknownItem(id) => {
                (format!("{} ({})", name(id), written_form(&types[id])), described())
            }
            Fault::OutOfRange(id) => (format!("{} that fits 64 bits", name(id)), described()),
            Fault::WrongSize(id, size) => {
                let (bounds, unit, hint) = match &types[id] {
                    ValueType::Aggregate(aggregate) => {
                        let is_split = size > aggregate.size.1
                            && matches!(
                                types[aggregate.member],
                                ValueType::Real | ValueType::Number
                            )
                            && has_integer(value);
                        let hint = "; are some of the commas decimal ones?";
                        (aggregate.size, "member", if is_split { hint } else { "" })
                    }
                    ValueType::Binary(width) => (*width, "bit", ""),
                    ValueType::String(width) => (*width, "character", ""),
                    _ => return String::new(),
                };
                (format!("{} in {}", amount(bounds, unit), name(id)), format!("{size}{hint}"))
            }
            Fault::Duplicate(id, Duplicate { value, place, first_place }) => {
                let member = quote::text(value.to_string());
                let found = format!("{member} at places {} and {}", first_place + 1, place + 1);
                (format!("no member twice in {}", name(id)), found)
            }
        };
        format!("expected {expected}, found {found}")
    }
}

fn has_integer(list: Value<'_>) -> bool {
    list.as_list().into_iter().flatten().any(|member| matches!(member, Value::Integer(_)))
}

/// How a value of the type is written.
fn written_form(expected: &ValueType) -> String {
    match expected {
        ValueType::Any | ValueType::MarkOr(..) => "a value",
        ValueType::Integer => "an integer",
        ValueType::Real | ValueType::Number => "a real, with a point",
        ValueType::WholeNumber => "a whole number",
        ValueType::String(_) => "a string",
        ValueType::Binary(_) => "a binary",
        ValueType::Aggregate(_) => "a list",
        ValueType::Enumeration { listed, .. } => listed,
        ValueType::Choice(choice) => match (&choice.targets, choice.typed.keys().min()) {
            _ if choice.any_value => "a value",
            (Some(_), None) => "a reference",
            (None, None) => "an empty select",
            (targets, Some(keyword)) => {
                let start = if targets.is_some() { "a reference, or " } else { "" };
                return format!("{start}a typed value such as {}(...)", quote::text(keyword));
            }
        },
    }
    .to_owned()
}

/// A value as a message shows it.
fn describe(document: &Document, value: Value<'_>) -> String {
    match value.as_id().and_then(|id| document.get(id)) {
        Some(target) => format!("{value} ({})", quote::text(target.type_name())),
        None => value.describe(),
    }
}

/// A size in words, such as `1 to 3 members`.
pub(crate) fn amount((least, most): Bounds, noun: &str) -> String {
    let (words, last) = match (least, most) {
        _ if least == most => (format!("{least}"), least),
        (_, u64::MAX) => (format!("at least {least}"), least),
        (0, _) => (format!("at most {most}"), most),
        _ => (format!("{least} to {most}"), most),
    };
    format!("{words} {noun}{}", if last == 1 { "" } else { "s" })
}

pub(crate) fn parameter_count(keyword: &[u8], expected: Bounds, found: u64) -> String {
    let (expected, keyword) = (amount(expected, "parameter"), quote::text(keyword));
    format!("expected {expected} for {keyword}, found {found}")
}

pub(crate) fn repeated_part(part: &str) -> String {
    format!("the part {} is there twice", quote::text(part))
}

pub(crate) fn missing_part(missing: &str, subtype: &str) -> String {
    let (missing, subtype) = (quote::text(missing), quote::text(subtype));
    format!("the part {missing} is missing, which is a supertype of {subtype}")
}
