//! Values as a spreadsheet or a person wants them: with no quotes, points or type names.

use std::borrow::Cow;

use crate::document::Value;
use crate::document::value::spelt;
use crate::json;

/// Whether it is a number that JSON and a spreadsheet can hold, which an infinity is not.
pub(super) fn is_number(value: Value<'_>) -> bool {
    match value.untyped() {
        Value::Integer(_) => true,
        Value::Real(real) => !real.written().contains(&b'#'),
        _ => false,
    }
}

/// The value as text. A number keeps every digit, and the members of a list are joined by commas.
pub(super) fn text(value: Value<'_>) -> Cow<'_, str> {
    match value.untyped() {
        Value::Unset | Value::Derived => "".into(),
        Value::String(text) => text.decode(),
        Value::Enum("T") => "true".into(),
        Value::Enum("F") => "false".into(),
        Value::Enum("U") => "UNKNOWN".into(),
        Value::Enum(name) | Value::Binary(name) | Value::Resource(name) => name.into(),
        // This recurses on brackets, which the reader bounds.
        Value::List(list) => {
            let member = |member| match Value::untyped(member) {
                Value::List(_) => format!("({})", text(member)).into(),
                _ => text(member),
            };
            list.iter().map(member).collect::<Vec<Cow<'_, str>>>().join(", ").into()
        }
        number if is_number(number) => spelt(|out| json::value(number, out)).into(),
        other => other.to_string().into(),
    }
}

/// Writes the value as JSON. A list is an array, and a reference is `{"ref":12}`.
pub(super) fn write_json(value: Value<'_>, out: &mut Vec<u8>) {
    match value.untyped() {
        Value::Unset | Value::Derived => json::value(Value::Unset, out),
        Value::List(list) => json::array(list, out, write_json),
        Value::Enum("T" | "F") => out.extend_from_slice(text(value).as_bytes()),
        value if is_number(value) || value.as_id().is_some() => json::value(value, out),
        value => json::string(&text(value), out),
    }
}
