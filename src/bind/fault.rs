//! What can be wrong with a record, and how to say it.

use super::Binding;
use super::check::skip;
use super::plan::{Demand, Form, PartPlan, Rule};
use crate::diagnostic::{Finding, Span, quote};
use crate::{Code, Id, Value};

pub(super) enum Why<'a> {
    Complex(&'a str),
    Count(&'a PartPlan, usize),
    Type(&'a Rule),
    Target(usize),
    Dangling(usize),
    Size { min: usize, max: usize, count: usize },
    Twice(String),
}

pub(super) struct Fault<'a> {
    pub(super) why: Why<'a>,
    /// The text from the value on, unless the record as a whole is at fault.
    pub(super) value: Option<&'a [u8]>,
    pub(super) demand: Option<&'a Demand>,
}

impl<'a> Fault<'a> {
    pub(super) fn of_record(why: Why<'a>) -> Self {
        Fault { why, value: None, demand: None }
    }

    /// `record` is where the instance starts, for a value that is not in the source as it stands.
    pub(super) fn finding(&self, binding: &Binding<'_>, id: Id, record: Option<Span>) -> Finding {
        let value = self.value.map_or(Value::Unset, Value::first);
        let (code, expected, found) = match &self.why {
            Why::Complex(flaw) => {
                let message = format!("{id} is no sound complex instance: {flaw}");
                return Finding::error(Code::BadComplex, record, message).instance(id);
            }
            Why::Count(part, count) => {
                let names: Vec<_> = part.params.iter().map(|all| all[0].attribute).collect();
                let expected = match names.len() {
                    0 => "no parameter".to_owned(),
                    1 => format!("1 parameter ({})", names[0]),
                    many => format!("{many} parameters ({})", names.join(", ")),
                };
                let entity = part.entity.name();
                let message = format!("{id} {entity}: expected {expected}, found {count}");
                return Finding::error(Code::ParameterCount, record, message).instance(id);
            }
            Why::Type(rule) => (code(rule, value), expected(binding, rule), found(binding, value)),
            Why::Target(at) => (Code::WrongTarget, reference(binding, *at), found(binding, value)),
            Why::Dangling(target) => {
                let found = format!("{value}, which is not defined");
                (Code::DanglingReference, reference(binding, *target), found)
            }
            Why::Size { min, max, count } => {
                let bound = if min == max { "" } else { "at least " };
                let plural = if *min == 1 { "" } else { "s" };
                (Code::AggregateSize, format!("{bound}{min} member{plural}"), count.to_string())
            }
            Why::Twice(member) => {
                let found = format!("{} twice", quote::text(member));
                (Code::DuplicateMember, "a set, with each member once".to_owned(), found)
            }
        };
        let attribute = self.demand.map(|at| format!(" {}.{}", at.entity.name(), at.attribute));
        let attribute = attribute.unwrap_or_default();
        let message = format!("{id}{attribute}: expected {expected}, found {found}");
        Finding::error(code, self.span(binding).or(record), message).instance(id)
    }

    fn span(&self, binding: &Binding<'_>) -> Option<Span> {
        let (source, value) = (binding.document().source.text(), self.value?);
        let start = value.as_ptr().addr().checked_sub(source.as_ptr().addr())?;
        (start < source.len()).then(|| start..start + value.len() - skip(value).len())
    }
}

fn code(rule: &Rule, value: Value<'_>) -> Code {
    match (&rule.form, value) {
        (_, Value::Unset) => Code::MissingValue,
        (_, Value::Derived) => Code::DerivedValue,
        (Form::Enumeration(_), Value::Enum(_)) => Code::BadEnumeration,
        (Form::Integer, Value::Integer(_)) | (Form::Real, Value::Integer(_) | Value::Real(_)) => {
            Code::NumberRange
        }
        _ => Code::WrongType,
    }
}

fn reference(binding: &Binding<'_>, target: usize) -> String {
    let target = &binding.plan.targets[target];
    let what = if target.is_select { "a member of " } else { "" };
    format!("a reference to {what}{}", target.name)
}

fn expected(binding: &Binding<'_>, rule: &Rule) -> String {
    match &rule.form {
        Form::Any => "a value".into(),
        Form::Text => "a string".into(),
        Form::Integer => "an integer of 64 bits".into(),
        Form::Real => "a real".into(),
        Form::Enumeration(items) => format!("one of .{}.", items.join(". .").to_ascii_uppercase()),
        Form::Reference(target) => reference(binding, *target),
        Form::Select(target) => format!("a member of {}", binding.plan.targets[*target].name),
        Form::Aggregate { of, unique, .. } => {
            let what = if *unique { "set" } else { "list" };
            format!("a {what} in brackets, each member {}", expected(binding, of))
        }
    }
}

fn found(binding: &Binding<'_>, value: Value<'_>) -> String {
    let text = quote::text(value.to_string());
    let what = match value {
        Value::Ref(id) => match binding.document().get(id) {
            Some(target) => return format!("{id} ({})", quote::text(target.type_name())),
            None => "the reference ",
        },
        Value::Integer(_) => "the integer ",
        Value::Real(_) => "the real ",
        Value::String(_) => "the string ",
        Value::List(_) => "the list ",
        _ => "",
    };
    format!("{what}{text}")
}
