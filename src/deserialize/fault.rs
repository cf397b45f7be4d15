//! A failure on its way up through serde, which gathers its value and its instance as it goes.

use std::fmt::{self, Display};

use serde::de::{self, Expected, Unexpected};

use crate::diagnostic::{Code, Error, Finding, Findings, nearest, quote};
use crate::document::Instance;
use crate::document::convert::Mismatch;
use crate::document::home::span_in;
use crate::express::{Field, Vocabulary};
use crate::syntax::cursor::Cursor;

/// How many characters of serde's or the user's own message are kept. It may quote a huge value.
const LONGEST_MESSAGE: usize = 300;

pub(super) type Outcome<'de, T> = Result<T, Fault<'de>>;

pub(super) struct Fault<'de>(Box<Details<'de>>);

struct Details<'de> {
    mismatch: Mismatch,
    /// A field for which there is no attribute.
    missing: Option<&'static str>,
    /// The innermost instance, and the innermost value of that.
    instance: Option<Instance<'de>>,
    value: Option<Cursor<'de>>,
}

impl From<Mismatch> for Fault<'_> {
    #[cold]
    fn from(mismatch: Mismatch) -> Self {
        Fault(Box::new(Details { mismatch, missing: None, instance: None, value: None }))
    }
}

impl<'de> Fault<'de> {
    #[cold]
    pub(super) fn new(code: Code, message: String) -> Self {
        Mismatch { code, message }.into()
    }

    #[cold]
    pub(super) fn with_code(mut self, code: Code) -> Self {
        self.0.mismatch.code = code;
        self
    }

    #[cold]
    pub(super) fn at_value(mut self, value: Cursor<'de>) -> Self {
        if self.0.instance.is_none() {
            self.0.value.get_or_insert(value);
        }
        self
    }

    #[cold]
    pub(super) fn in_instance(mut self, instance: Instance<'de>) -> Self {
        let details = &mut *self.0;
        // Serde does not tell too few parameters from too few members of a list.
        let is_whole = details.instance.is_none() && details.value.is_none();
        if is_whole && details.mismatch.code == Code::AggregateSize {
            details.mismatch.code = Code::ParameterCount;
        }
        details.instance.get_or_insert(instance);
        self
    }

    /// `root` is the instance that the user asked for.
    #[cold]
    pub(super) fn into_error(self, root: Instance<'de>, vocabulary: &Vocabulary) -> Error {
        let Details { mismatch: Mismatch { code, mut message }, missing, instance, value } =
            *self.0;
        let instance = instance.unwrap_or(root);
        if let Some(field) = missing {
            message += &nearest(field, vocabulary.fields(instance).filter_map(Field::name));
        }
        let entity = vocabulary.spelling(instance.type_name()).unwrap_or(instance.type_name());
        let attribute = value.and_then(|value| field_at(vocabulary, instance, value));
        let attribute = attribute.map_or_else(String::new, |field| match field.name() {
            Some(name) => format!(".{name}"),
            None => format!(", parameter {}", quote::text(field.position())),
        });
        let message = format!("{} {}{attribute}: {message}", instance.id, quote::text(entity));

        let place = |instance: Instance<'_>, value: Option<Cursor<'_>>| {
            let (mut locator, head) = instance.home.locate(instance.row)?;
            let span = value.and_then(|value| span_in(locator.text(), value));
            Some(locator.place(span.unwrap_or(head)))
        };
        let from = (instance.id != root.id).then(|| place(root, None)).flatten();
        let finding = Finding::error(code, None, message).instance(instance.id);
        let mut findings = Findings::new(1);
        findings.push_placed(finding.related("reached from here", 0..0), || {
            (place(instance, value), from)
        });
        let mut diagnostics = findings.finish(&[]);
        diagnostics.set_path(root.home.document().and_then(|document| document.path.clone()));
        Error::data(diagnostics)
    }
}

/// The parameter that a value is, or is nested in.
fn field_at<'v, 'de>(
    vocabulary: &'v Vocabulary,
    instance: Instance<'de>,
    value: Cursor<'de>,
) -> Option<Field<'v, 'de>> {
    let starts = instance.parts().flat_map(|part| {
        let mut values = part.params().iter();
        std::iter::from_fn(move || Some(values.ahead()).filter(|_| values.next().is_some()))
    });
    let before = starts.take_while(|start| start.rest().len() >= value.rest().len()).count();
    vocabulary.fields(instance).nth(before.checked_sub(1)?)
}

impl de::Error for Fault<'_> {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        let message =
            message.to_string().chars().take(LONGEST_MESSAGE).map(quote::visible).collect();
        Fault::new(Code::WrongType, message)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        match (found, expected.to_string()) {
            (Unexpected::Str(_), expected) if expected == "a borrowed string" => {
                Self::custom("a string with escapes cannot be a &str; use String or Cow<str>")
            }
            (_, expected) => Self::custom(format_args!("expected {expected}, found {found}")),
        }
    }

    #[cold]
    fn invalid_length(found: usize, expected: &dyn Expected) -> Self {
        Mismatch::new(Code::AggregateSize, expected, found).into()
    }

    #[cold]
    fn unknown_variant(found: &str, variants: &'static [&'static str]) -> Self {
        let message = format!("no variant is called {}", quote::text(found));
        Fault::new(Code::WrongType, message + &nearest(found, variants))
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        let mut fault = Fault::new(Code::MissingValue, format!("there is no attribute {field}"));
        fault.0.missing = Some(field);
        fault
    }
}

impl Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.mismatch.message)
    }
}

impl fmt::Debug for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0.mismatch, f)
    }
}

impl std::error::Error for Fault<'_> {}
