//! The text of a vocabulary: writing it from a schema, and reading a line of it.
//!
//! A line is a name and then words:
//!
//! | Word | Says |
//! |---|---|
//! | `<item` | The entity has this supertype. |
//! | `radius:r` | It declares this attribute, with this [`Kind`]. |
//! | `item.name>label` | It renames an attribute that it inherits. |
//! | `=r` | This is no entity, but a type of this kind. |
//! | `.RED` | The type is an enumeration with this item. |

use crate::express::model::{AttributeKind, Body, DataType, Model, Named};

/// What sort of value an attribute takes. It is written as a `[` for each level of lists, the
/// letter of its [`Base`], and `?` if it is optional.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind<'a> {
    pub(crate) base: Base<'a>,
    pub(crate) levels: usize,
    pub(crate) is_optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base<'a> {
    String,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    Binary,
    Reference,
    /// A select that has more than entities, so that a value stands inside the name of its type.
    Select,
    /// With the name of the type.
    Enumeration(&'a str),
}

impl<'a> Kind<'a> {
    pub(super) fn parse(text: &'a str) -> Kind<'a> {
        let inner = text.trim_start_matches('[');
        let base = match inner.trim_end_matches('?') {
            "s" => Base::String,
            "i" => Base::Integer,
            "r" => Base::Real,
            "n" => Base::Number,
            "b" => Base::Boolean,
            "l" => Base::Logical,
            "x" => Base::Binary,
            "#" => Base::Reference,
            other => other.strip_prefix('.').map_or(Base::Select, Base::Enumeration),
        };
        Kind { base, levels: text.len() - inner.len(), is_optional: inner.ends_with('?') }
    }
}

/// One word of a line, after the name.
pub(super) enum Word<'a> {
    Supertype(&'a str),
    Attribute { name: &'a str, kind: &'a str },
    Renaming { entity: &'a str, old: &'a str, new: &'a str },
    Type(&'a str),
    Item(&'a str),
}

pub(super) fn name(line: &str) -> &str {
    line.split_once(' ').map_or(line, |(name, _)| name)
}

pub(super) fn words(line: &str) -> impl Iterator<Item = Word<'_>> {
    line.split(' ').skip(1).filter_map(|word| {
        Some(match word.split_at_checked(1)? {
            ("<", name) => Word::Supertype(name),
            ("=", kind) => Word::Type(kind),
            (".", item) => Word::Item(item),
            _ => match word.split_once(':') {
                Some((name, kind)) => Word::Attribute { name, kind },
                None => {
                    let (entity, names) = word.split_once('.')?;
                    let (old, new) = names.split_once('>')?;
                    Word::Renaming { entity, old, new }
                }
            },
        })
    })
}

/// A line for each entity of a schema, and for each type that a file can name.
pub(super) fn lines(model: &Model) -> impl Iterator<Item = String> {
    let entities = model.entities.iter().filter(|entity| entity.known).map(|entity| {
        let mut line = entity.name.to_string();
        for &supertype in &entity.supertypes {
            line += &format!(" <{}", model.entities[supertype].name);
        }
        for id in entity.attributes.clone() {
            let attribute = &model.attributes[id];
            let (name, original) = (&attribute.name, &model.attributes[attribute.original]);
            let AttributeKind::Explicit { optional } = original.kind else { continue };
            if attribute.original == id {
                let kind = spell_kind(model, &model.data_types[attribute.data_type]);
                line += &format!(" {name}:{kind}{}", if optional { "?" } else { "" });
            } else if !name.eq_ignore_ascii_case(&original.name) {
                let owner = &model.entities[original.owner].name;
                line += &format!(" {owner}.{}>{name}", original.name);
            }
        }
        line
    });
    let types = (0..model.types.len()).filter(|&id| model.types[id].known && !model.is_select(id));
    entities.chain(types.map(|id| {
        let kind = spell_kind(model, &DataType::Named(Named::Type(id)));
        let mut line = format!("{} ={kind}", model.types[id].name);
        line.extend(model.enumeration_items(id).iter().map(|item| format!(" .{item}")));
        line
    }))
}

fn spell_kind<'a>(model: &'a Model, mut data_type: &'a DataType) -> String {
    // A type may be a list of itself.
    const DEEPEST: usize = 16;
    let mut levels = 0;
    let base = loop {
        match *data_type {
            DataType::String(_) => break "s".into(),
            DataType::Integer => break "i".into(),
            DataType::Real => break "r".into(),
            DataType::Number => break "n".into(),
            DataType::Boolean => break "b".into(),
            DataType::Logical => break "l".into(),
            DataType::Binary(_) => break "x".into(),
            DataType::GenericEntity | DataType::Named(Named::Entity(_)) => break "#".into(),
            DataType::Aggregate(ref aggregate) if levels < DEEPEST => {
                levels += 1;
                data_type = &model.data_types[aggregate.member];
            }
            DataType::Generic | DataType::Aggregate(_) => break "v".into(),
            DataType::Named(Named::Type(id)) => match *model.body(id) {
                Body::DataType(inner) => data_type = &model.data_types[inner],
                Body::Enumeration(_) => break format!(".{}", model.types[id].name),
                Body::Select(_) => {
                    let is_value =
                        |&it: &Named| matches!(it, Named::Type(id) if !model.is_select(id));
                    break if model.select_members(id).iter().any(is_value) { "v" } else { "#" }
                        .into();
                }
            },
        }
    };
    "[".repeat(levels) + &base
}
