//! Matching the names of a file to the user's fields and variants.

use std::borrow::Cow;

use super::fault::{Fault, Outcome};
use crate::diagnostic::{Code, quote};
use crate::document::{Instance, Part};
use crate::express::Vocabulary;
use crate::express::vocabulary::Slot;
use crate::typecheck::messages::parameter_count;

/// The names of a struct's fields or an enum's variants, as serde lists them.
pub(super) type Names = &'static [&'static str];

/// What serde is to call each parameter of an instance.
pub(super) type Keys<'v> = Cow<'v, [Box<str>]>;

/// The fields that take the instance's own id and entity name.
pub(super) const OWN_FIELDS: [&str; 2] = ["#id", "#type"];

/// Whether two names differ at most in case and underscores, as `GlobalId` and `global_id` do.
#[inline]
fn is_alike(one: &str, other: &str) -> bool {
    let letters = |byte: u8| (byte != b'_').then(|| byte.to_ascii_lowercase());
    one.bytes().filter_map(letters).eq(other.bytes().filter_map(letters))
}

/// The variant for an enumeration item, a type or an entity.
#[inline]
pub(super) fn variant(variants: Names, name: &str) -> Option<&'static str> {
    let exact = variants.iter().find(|it| it.eq_ignore_ascii_case(name));
    exact.or_else(|| variants.iter().find(|it| is_alike(it, name))).copied()
}

/// The variant for the instance's entity, or else for its most specific part or supertype.
pub(super) fn entity_variant(
    vocabulary: &Vocabulary,
    instance: Instance<'_>,
    variants: Names,
) -> Option<&'static str> {
    let search = || {
        let entities = instance.kind.parts().flat_map(|it| vocabulary.lineage(it).chain([it]));
        let found = entities.filter_map(|entity| {
            let variant = variant(variants, entity)?;
            Some((vocabulary.lineage(entity).count(), variant))
        });
        // Of two that are as specific, the enum's first.
        let place = |variant| variants.iter().position(|it| *it == variant);
        found.min_by_key(|&(depth, it)| (usize::MAX - depth, place(it))).map(|(_, it)| it)
    };
    match vocabulary.entity(instance.type_name()) {
        Some(entity) => *entity.variants.get_or_init(variants, search),
        None => search(),
    }
}

/// The parts of a complex instance in the order of the standard, which a file may not keep to.
pub(super) fn sorted_parts(instance: Instance<'_>) -> Vec<Part<'_>> {
    let mut parts: Vec<_> = instance.parts().collect();
    parts.sort_by_key(|part| part.name());
    parts
}

pub(super) fn keys_by_position(fields: Names) -> Keys<'static> {
    fields.iter().filter(|field| !OWN_FIELDS.contains(field)).map(|&field| field.into()).collect()
}

/// The parameters of a simple instance are still to be counted.
#[inline]
pub(super) fn keys_by_name<'v, 'de>(
    vocabulary: &'v Vocabulary,
    instance: Instance<'de>,
    fields: Names,
) -> Outcome<'de, Keys<'v>> {
    if instance.is_complex() {
        return Ok(keys(&slots_of_parts(vocabulary, instance)?, fields).into());
    }
    let name = instance.type_name();
    let entity = vocabulary.entity(name).ok_or_else(|| unknown(name))?;
    let match_names = || keys(&Vec::from_iter(&entity.attributes), fields);
    Ok(Cow::Borrowed(entity.keys.get_or_init(fields, match_names)))
}

fn slots_of_parts<'v, 'de>(
    vocabulary: &'v Vocabulary,
    instance: Instance<'de>,
) -> Outcome<'de, Vec<&'v Slot>> {
    let mut slots = Vec::new();
    for part in sorted_parts(instance) {
        let (name, found) = (part.name(), part.params().len());
        let own = match vocabulary.entity(name) {
            Some(entity) => entity.own_attributes(),
            None if found == 0 => &[],
            None => return Err(unknown(name)),
        };
        if own.len() != found {
            return Err(wrong_count(name, own.len(), found));
        }
        slots.extend(own);
    }
    Ok(slots)
}

/// For each attribute its field, or else its own name. Of two with one name, the later is
/// `entity.name`.
fn keys(slots: &[&Slot], fields: Names) -> Vec<Box<str>> {
    let owner_of = |name: &str| {
        let exact = slots.iter().position(|slot| slot.is_called(name));
        exact.or_else(|| slots.iter().position(|slot| is_alike(&slot.name, name)))
    };
    let owners: Vec<_> = fields.iter().map(|field| owner_of(field)).collect();
    let key = |(index, slot): (usize, &&Slot)| match owners.iter().position(|&it| it == Some(index))
    {
        Some(field) => fields[field].into(),
        None if owner_of(&slot.name) == Some(index) => slot.name.clone(),
        None => format!("{}.{}", slot.owner, slot.name).into(),
    };
    slots.iter().enumerate().map(key).collect()
}

#[cold]
pub(super) fn wrong_count<'de>(entity: &str, expected: usize, found: usize) -> Fault<'de> {
    let bounds = (expected as u64, expected as u64);
    Fault::new(Code::ParameterCount, parameter_count(entity.as_bytes(), bounds, found as u64))
}

#[cold]
fn unknown<'de>(entity: &str) -> Fault<'de> {
    let message = format!(
        "the attribute names of {} are not known; use deserialize_by_position, or the Vocabulary \
         of its schema",
        quote::text(entity)
    );
    Fault::new(Code::UnknownEntity, message)
}
