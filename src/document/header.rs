//! The HEADER section.

use std::fmt;
use std::str::FromStr;

use super::{List, Param, Part, Record, Value};
use crate::diagnostic::DEFAULT_NESTING;
use crate::diagnostic::{Error, Result, Span, quote};

/// The three entities that every header must have, in their order.
pub(crate) const MANDATORY: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

/// A file's header. Reading is lenient: a field that is missing or `$` is empty.
///
/// ```
/// let mut document = part21::Document::new("IFC4");
/// document.header_mut().set_name("wall.ifc");
/// assert_eq!(document.header().name(), "wall.ifc");
/// assert_eq!(document.header().schemas(), ["IFC4"]);
/// ```
#[derive(Clone, Default)]
pub struct Header {
    pub(crate) entities: Vec<Entity>,
    /// The statements in the source whose entities were removed.
    pub(crate) cuts: Vec<Span>,
}

#[derive(Clone)]
pub(crate) struct Entity {
    /// Clean text, with the semicolon.
    pub(crate) text: Vec<u8>,
    pub(crate) origin: Option<Span>,
    pub(crate) edited: bool,
}

impl Entity {
    fn new(record: &Record) -> Result<Entity> {
        Ok(Entity {
            text: [record.text(DEFAULT_NESTING)?, b";"].concat(),
            origin: None,
            edited: true,
        })
    }

    pub(crate) fn part(&self) -> Part<'_> {
        Part::parse(&self.text)
    }
}

macro_rules! fields {
    ($($(#[$doc:meta])* $variant:ident $name:literal $entity:literal $index:literal $shape:ident $get:ident $set:ident;)*) => {
        /// A field of `FILE_DESCRIPTION`, `FILE_NAME` or `FILE_SCHEMA`. It parses from its name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum HeaderField {
            $($(#[$doc])* $variant,)*
        }

        impl HeaderField {
            /// Every field, in the order of the file.
            pub const ALL: &[HeaderField] = &[$(HeaderField::$variant),*];

            /// The name, such as `time_stamp`.
            pub fn as_str(self) -> &'static str {
                match self { $(HeaderField::$variant => $name,)* }
            }

            /// Whether it holds a list of strings, and not just one.
            pub fn is_list(self) -> bool {
                match self { $(HeaderField::$variant => fields!(@is_list $shape),)* }
            }

            /// Its entity and its place among the parameters.
            pub(crate) fn place(self) -> (&'static str, usize) {
                match self { $(HeaderField::$variant => (MANDATORY[$entity], $index),)* }
            }
        }

        impl Header {
            $(fields!(@access $(#[$doc])* $variant $shape $get $set);)*
        }
    };
    (@is_list one) => { false };
    (@is_list list) => { true };
    (@access $(#[$doc:meta])* $variant:ident one $get:ident $set:ident) => {
        $(#[$doc])*
        pub fn $get(&self) -> String {
            self.get(HeaderField::$variant).join(" ")
        }

        #[doc = concat!("Sets [`", stringify!($get), "`](Self::", stringify!($get), ").")]
        pub fn $set(&mut self, text: &str) {
            self.set(HeaderField::$variant, [text]);
        }
    };
    (@access $(#[$doc:meta])* $variant:ident list $get:ident $set:ident) => {
        $(#[$doc])*
        pub fn $get(&self) -> Vec<String> {
            self.get(HeaderField::$variant)
        }

        #[doc = concat!("Sets [`", stringify!($get), "`](Self::", stringify!($get), ").")]
        pub fn $set(&mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) {
            self.set(HeaderField::$variant, texts);
        }
    };
}

fields! {
    /// What the file holds.
    Description "description" 0 0 list description set_description;
    /// The edition and conformance class, such as `2;1`.
    ImplementationLevel "implementation_level" 0 1 one implementation_level set_implementation_level;
    /// The name of the exchange structure, often that of the file.
    Name "name" 1 0 one name set_name;
    /// When the file was written.
    TimeStamp "time_stamp" 1 1 one time_stamp set_time_stamp;
    /// Who wrote the file.
    Author "author" 1 2 list author set_author;
    /// The author's organization.
    Organization "organization" 1 3 list organization set_organization;
    /// The software that wrote the file.
    PreprocessorVersion "preprocessor_version" 1 4 one preprocessor_version set_preprocessor_version;
    /// The software that the data came from.
    OriginatingSystem "originating_system" 1 5 one originating_system set_originating_system;
    /// Who approved sending the file.
    Authorization "authorization" 1 6 one authorization set_authorization;
    /// The schemas of the data, each perhaps with an object identifier.
    Schema "schema" 2 0 list schemas set_schemas;
}

impl HeaderField {
    pub(crate) fn of(entity: &str) -> impl Iterator<Item = HeaderField> {
        HeaderField::ALL.iter().copied().filter(move |field| field.place().0 == entity)
    }

    /// The standard has no `$` or `()` in these fields.
    fn blank(self) -> Param {
        if self.is_list() { [""].into() } else { "".into() }
    }
}

impl FromStr for HeaderField {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.to_ascii_lowercase().replace('-', "_").replace("isation", "ization");
        let wanted =
            if name == "schema_identifiers" || name == "schemas" { "schema" } else { &name };
        HeaderField::ALL.iter().copied().find(|field| field.as_str() == wanted).ok_or_else(|| {
            let known: Vec<&str> = HeaderField::ALL.iter().map(|field| field.as_str()).collect();
            let name = quote::text(&name);
            Error::usage(format!("`{name}` is no header field; use one of {}", known.join(", ")))
        })
    }
}

/// The texts in a value, whether or not it is a list.
pub(crate) fn texts(value: Option<Value<'_>>) -> Vec<String> {
    let text = |value: Value<'_>| match value {
        Value::Unset => None,
        Value::String(text) => Some(text.decode().into_owned()),
        other => Some(other.to_string()),
    };
    match value {
        Some(Value::List(list)) => list.iter().filter_map(text).collect(),
        other => other.and_then(text).into_iter().collect(),
    }
}

/// A schema identifier without its object identifier, in capitals. Exporters leave stray dots,
/// quotes and the like around the name, and those go too.
pub(crate) fn schema_name(identifier: &str) -> String {
    let is_stray = |c: char| !c.is_alphanumeric() && c != '_' && c != '{';
    let ends_name = |c: char| c.is_whitespace() || c == '{' || c == '(';
    let name = identifier.trim_start_matches(is_stray).split(ends_name).next();
    name.unwrap_or_default().trim_end_matches(is_stray).to_ascii_uppercase()
}

/// A schema identifier in one spelling, for comparing: the name, and any object identifier.
pub(crate) fn schema_version(identifier: &str) -> String {
    let name = schema_name(identifier);
    let Some((_, rest)) = identifier.split_once('{') else { return name };
    let arcs = rest.split(|c: char| !c.is_alphanumeric()).filter(|arc| !arc.is_empty());
    format!("{name} {{{}}}", arcs.collect::<Vec<_>>().join(" ").to_ascii_uppercase())
}

impl Header {
    /// A header at level `2;1` that names `schema`, with every other field empty. No clock is read.
    pub fn new(schema: &str) -> Header {
        let mut header = Header::default();
        header.set_schemas([schema]);
        header
    }

    /// Every entity, standard or not, in order.
    pub fn entities(&self) -> impl Iterator<Item = Part<'_>> {
        self.entities.iter().map(Entity::part)
    }

    pub(crate) fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = List<'a>> {
        self.entities().filter(move |entity| entity.name() == name).map(Part::params)
    }

    /// The strings in a field.
    pub fn get(&self, field: HeaderField) -> Vec<String> {
        let (entity, index) = field.place();
        texts(self.all(entity).next().and_then(|params| params.get(index)))
    }

    /// The names of the schemas, in capitals, without object identifiers or stray punctuation.
    pub fn schema_names(&self) -> Vec<String> {
        self.schemas().iter().map(|identifier| schema_name(identifier)).collect()
    }

    /// Sets a field. Where it holds one string, several are joined with spaces.
    ///
    /// Missing fields before it are filled with empty strings. Setting a field of a fragment
    /// gives it a whole header.
    pub fn set(&mut self, field: HeaderField, texts: impl IntoIterator<Item = impl AsRef<str>>) {
        let texts: Vec<String> = texts.into_iter().map(|text| text.as_ref().to_owned()).collect();
        let value = match field.is_list() {
            true if texts.is_empty() => field.blank(),
            true => texts.into(),
            false => texts.join(" ").into(),
        };
        let (name, index) = field.place();
        self.complete_fragment();
        let at = self.ensure(name);
        let entity = &mut self.entities[at];
        let mut params: Vec<Param> = entity.part().params().iter().map(Param::from).collect();
        if params.get(index) == Some(&value) {
            return;
        }
        params.extend(
            HeaderField::of(name).take(index + 1).skip(params.len()).map(HeaderField::blank),
        );
        params[index] = value;
        entity.text = format!("{};", Record::new(name).params(params)).into_bytes();
        entity.edited = true;
    }

    fn complete_fragment(&mut self) {
        if self.entities.is_empty() {
            MANDATORY.iter().for_each(|name| _ = self.ensure(name));
        }
    }

    /// The place of a mandatory entity, which is added if it is missing.
    fn ensure(&mut self, name: &str) -> usize {
        if let Some(at) = self.entities().position(|entity| entity.name() == name) {
            return at;
        }
        let blank = |field: HeaderField| match field {
            HeaderField::ImplementationLevel => "2;1".into(),
            _ => field.blank(),
        };
        let record = Record::new(name).params(HeaderField::of(name).map(blank));
        let earlier = || MANDATORY.iter().take_while(|other| **other != name);
        let at = self
            .entities()
            .take_while(|entity| earlier().any(|other| *other == entity.name()))
            .count();
        let text = format!("{record};").into_bytes();
        self.entities.insert(at, Entity { text, origin: None, edited: true });
        at
    }

    /// Adds an entity at the end, such as `SECTION_LANGUAGE` or a user-defined `!NAME`.
    pub fn push(&mut self, record: impl Into<Record>) -> Result<()> {
        let record = record.into();
        let entity = Entity::new(&record)?;
        if record.is_complex() || crate::syntax::is_section_word(entity.part().name()) {
            return Err(Error::usage(format!(
                "`{}` cannot be a header entity",
                quote::text(&entity.text)
            )));
        }
        self.complete_fragment();
        self.entities.push(entity);
        Ok(())
    }

    /// Removes the entities of this name, and says how many there were. The three mandatory
    /// ones cannot be removed.
    pub fn remove(&mut self, name: &str) -> usize {
        let name = name.to_ascii_uppercase();
        let removable = !MANDATORY.contains(&name.as_str());
        let removed =
            self.entities.extract_if(.., |entity| removable && entity.part().name() == name);
        removed.map(|entity| self.cuts.extend(entity.origin)).count()
    }

    pub(crate) fn is_edited(&self) -> bool {
        !self.cuts.is_empty() || self.entities.iter().any(|entity| entity.edited)
    }
}

impl fmt::Debug for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entities()).finish()
    }
}
