//! Changing attributes by name, from the text that a user types.

use std::str::FromStr;

use foldhash::HashSet;

use super::reading::Reading;
use super::words::find_field;
use crate::diagnostic::{Error, Result, nearest, quote};
use crate::document::{Document, Instance, Param, Record};
use crate::domain::{HOW_TO_SET_A_PROPERTY, objects};
use crate::express::Vocabulary;
use crate::id::Id;

/// An attribute and its new value. It parses from `ATTRIBUTE=VALUE`.
///
/// The attribute is a name, or a position from 1. The value is read as the attribute's kind of
/// value, so `30` is a string for a name and a real for a length, and `$` is no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    attribute: String,
    text: String,
}

impl Assignment {
    /// The assignment of `value` to `attribute`.
    pub fn new(attribute: impl Into<String>, value: impl Into<String>) -> Assignment {
        Assignment { attribute: attribute.into(), text: value.into() }
    }
}

impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Assignment> {
        match text.split_once('=') {
            Some((attribute, value)) if !attribute.is_empty() => Ok(Self::new(attribute, value)),
            _ => Err(Error::usage(format!("write `{}` as ATTRIBUTE=VALUE", quote::text(text)))),
        }
    }
}

/// Makes the assignments in each of these instances, and says how many of them have changed.
///
/// It changes nothing if an instance lacks one of the attributes, or if a value does not fit.
///
/// ```
/// use part21::{Document, Id, express::Vocabulary, graph};
///
/// let mut document = Document::open("fixtures/models/walls.ifc")?;
/// let vocabulary = Vocabulary::of(&document);
/// let changes = ["Tag=30".parse()?, "PredefinedType=shear".parse()?];
/// graph::set(&mut document, &vocabulary, [Id(4)], &changes)?;
/// assert!(document.get(4).unwrap().to_string().ends_with("'30',.SHEAR.);"));
/// # Ok::<(), part21::Error>(())
/// ```
pub fn set(
    document: &mut Document,
    vocabulary: &Vocabulary,
    ids: impl IntoIterator<Item = Id>,
    assignments: &[Assignment],
) -> Result<usize> {
    let (mut changed, mut seen) = (Vec::new(), HashSet::default());
    for id in ids.into_iter().filter(|&id| seen.insert(id)) {
        let instance = document.existing(id)?;
        let record = assigned(Reading { document, vocabulary }, instance, assignments)?;
        record.text(document.limits.nesting)?;
        changed.extend((record != Record::from(instance)).then_some((id, record)));
    }
    let count = changed.len();
    changed.into_iter().try_for_each(|(id, record)| document.replace(id, record))?;
    Ok(count)
}

/// The record of an instance after the assignments.
fn assigned(reading: Reading<'_>, instance: Instance<'_>, all: &[Assignment]) -> Result<Record> {
    let mut params: Vec<Param> =
        instance.parts().flat_map(|part| part.params()).map(Param::from).collect();
    let mut done = Vec::new();
    for Assignment { attribute, text } in all {
        let Some((index, field)) = find_field(reading.vocabulary, instance, attribute) else {
            return Err(unknown(reading.vocabulary, instance, attribute));
        };
        let fault = |why: String| {
            let name = quote::text(field.name().unwrap_or(attribute));
            Error::usage(format!("{name} of {} {why}", instance.id()))
        };
        if done.contains(&index) {
            return Err(fault("is set twice".to_owned()));
        }
        done.push(index);
        let kind = field.slot.map(|slot| slot.kind());
        params[index] = reading.attribute(kind, field.value(), text).map_err(fault)?;
    }
    let mut params = params.into_iter();
    let parts = instance.parts();
    let mut parts = parts
        .map(|part| Record::new(part.name()).params(params.by_ref().take(part.params().len())));
    Ok(match instance.is_complex() {
        true => Record::complex(parts),
        false => parts.next().expect("a simple instance has one part"),
    })
}

fn unknown(vocabulary: &Vocabulary, instance: Instance<'_>, attribute: &str) -> Error {
    let names: Vec<_> = vocabulary.fields(instance).map(|field| field.name()).collect();
    let (count, is_position) = (names.len(), attribute.parse::<usize>().is_ok());
    let hint = match () {
        () if attribute.contains('.') && objects::global_id(instance).is_some() => {
            format!("; {HOW_TO_SET_A_PROPERTY}")
        }
        () if !is_position && !names.contains(&None) => {
            nearest(attribute, names.into_iter().flatten())
        }
        () if instance.is_complex() => "; give a position after its part, as PART.1".to_owned(),
        () if is_position => format!("; it has {count}, counted from 1"),
        () => format!("; the names of its attributes are not known, so give 1 to {count}"),
    };
    let entity = vocabulary.spelling(instance.type_name()).unwrap_or(instance.type_name());
    let [entity, attribute] = [entity, attribute].map(quote::text);
    Error::usage(format!("{entity} {} has no attribute `{attribute}`{hint}", instance.id()))
}
