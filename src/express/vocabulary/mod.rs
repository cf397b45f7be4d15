//! The names of entities and attributes, and which entity is a subtype of which, without a schema
//! file.
//!
//! A vocabulary is lines of text (`table.rs`), which are built in or made from a schema. Opening one
//! only indexes the lines by name. An entity's line is read when that entity is first asked about.

mod built_in;
mod definition;
mod lines;
mod matches;
mod of_instance;
mod table;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use definition::{Definition, Slot};
use lines::Lines;
use table::Word;
pub(crate) use table::{Base, Kind};

use super::schema::Schema;
use crate::document::table::Type;
use crate::document::{Document, Instance, Part, Value};

/// The entities of a schema with their supertypes and attribute names. Cloning it is cheap.
///
/// Those of IFC2X3, IFC4, IFC4X3, AP203, AP214, AP242 and AP239 are built in, and any other is made
/// [from](Self::from) a [`Schema`]. The default knows no entity. All names may be in any case.
///
/// ```
/// use part21::{Document, express::Vocabulary};
///
/// let document = Document::open("fixtures/models/walls.ifc")?;
/// let vocabulary = Vocabulary::of(&document);
/// let wall = vocabulary.instances_of(&document, "IfcElement").next().unwrap();
/// assert_eq!(vocabulary.spelling(wall.type_name()), Some("IfcWall"));
/// assert_eq!(vocabulary.attribute(wall, "Name").unwrap().as_text().unwrap(), "North");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Vocabulary(Arc<Contents>);

#[derive(Default)]
struct Contents {
    lines: Lines,
    /// For each line. That of a type has none.
    definitions: Vec<OnceLock<Option<Box<Definition>>>>,
}

/// A parameter of an instance, with its name if that is known.
#[derive(Clone, Copy, Debug)]
pub struct Field<'v, 'd> {
    pub(crate) slot: Option<&'v Slot>,
    /// The name of its part, in a complex instance, and its index there.
    part: Option<&'d str>,
    index: usize,
    value: Value<'d>,
}

impl<'v, 'd> Field<'v, 'd> {
    /// The attribute's name, as the schema spells it. There is none if the entity is unknown, or
    /// if the record has more or fewer parameters than the entity has attributes.
    pub fn name(self) -> Option<&'v str> {
        self.slot.map(|slot| &*slot.name)
    }

    /// The parameter.
    pub fn value(self) -> Value<'d> {
        self.value
    }

    /// Its position from 1. In a complex instance that comes after its part, as in `SI_UNIT.1`.
    pub(crate) fn position(self) -> String {
        match self.part {
            Some(part) => format!("{part}.{}", self.index + 1),
            None => (self.index + 1).to_string(),
        }
    }

    /// Its name, or else its position.
    pub(crate) fn label(self) -> Cow<'v, str> {
        self.name().map_or_else(|| self.position().into(), Cow::Borrowed)
    }
}

impl Vocabulary {
    fn from_lines(lines: impl Iterator<Item = Cow<'static, str>>) -> Vocabulary {
        let lines = Lines::new(lines);
        let definitions = lines.list.iter().map(|_| OnceLock::new()).collect();
        Vocabulary(Arc::new(Contents { lines, definitions }))
    }

    /// The built-in vocabulary for the first known schema in a document's FILE_SCHEMA. It is
    /// [empty](Self::is_empty) if there is none, or if a DATA section follows another schema.
    pub fn of(document: &Document) -> Vocabulary {
        Vocabulary::of_outline(&document.outline).clone()
    }

    /// The built-in vocabulary for a schema's name, such as `IFC4` or `AUTOMOTIVE_DESIGN`. A near
    /// name, such as `IFC4X3_RC4` or `AP214`, gets that of its family.
    pub fn named(schema: &str) -> Option<Vocabulary> {
        built_in::named(schema).cloned()
    }

    /// Whether it knows no name at all.
    pub fn is_empty(&self) -> bool {
        self.0.definitions.is_empty()
    }

    /// The name of an entity or of a defined type as the schema spells it: `IfcWall` for `IFCWALL`.
    pub fn spelling(&self, name: &str) -> Option<&str> {
        Some(table::name(self.0.lines.text(self.0.lines.find(name)?)))
    }

    /// Whether an instance is of this entity or of a subtype.
    pub fn is_a(&self, instance: Instance<'_>, entity: &str) -> bool {
        self.type_is_a(instance.kind, entity)
    }

    /// The instances of an entity and of its subtypes, in file order.
    pub fn instances_of<'d>(
        &self,
        document: &'d Document,
        entity: &str,
    ) -> impl Iterator<Item = Instance<'d>> + use<'d> {
        let rows = document.rows_of(|kind| self.type_is_a(kind, entity));
        (0..rows.len()).filter_map(move |index| document.at(rows[index] as usize))
    }

    /// The value of an attribute of a simple or complex instance.
    ///
    /// Where two supertypes have attributes of one name, the first counts, and `entity.name` tells
    /// them apart. The result is `None` if no [field](Self::fields) has that name.
    pub fn attribute<'d>(&self, instance: Instance<'d>, name: &str) -> Option<Value<'d>> {
        if instance.is_complex() {
            let is_it = |field: &Field<'_, '_>| field.slot.is_some_and(|it| it.is_called(name));
            return self.fields(instance).find(is_it).map(Field::value);
        }
        let entity = self.entity(instance.type_name())?;
        let (position, mut params) = (entity.position(name)?, instance.params().iter());
        params.nth(position).filter(|_| position + 1 + params.count() == entity.attributes.len())
    }

    /// Every parameter of an instance with its name, as written, through all its parts.
    pub fn fields<'v, 'd>(&'v self, instance: Instance<'d>) -> impl Iterator<Item = Field<'v, 'd>> {
        instance.parts().flat_map(move |part| {
            let slots = self.slots(instance, part);
            let params = part.params().iter().enumerate();
            let part = instance.is_complex().then(|| part.name());
            params.map(move |(index, value)| Field { slot: slots.get(index), part, index, value })
        })
    }

    /// The attributes for the parameters of a part, or none if their numbers disagree.
    fn slots(&self, instance: Instance<'_>, part: Part<'_>) -> &[Slot] {
        let Some(entity) = self.entity(part.name()) else { return &[] };
        let slots = &entity.attributes[if instance.is_complex() { entity.inherited } else { 0 }..];
        if slots.len() == part.params().len() { slots } else { &[] }
    }

    pub(crate) fn entity(&self, name: &str) -> Option<&Definition> {
        let (lines, number) = (&self.0.lines, self.0.lines.find(name)?);
        let define = || {
            let is_type = matches!(table::words(lines.text(number)).next(), Some(Word::Type(_)));
            (!is_type).then(|| Box::new(Definition::new(lines, number)))
        };
        self.0.definitions[number].get_or_init(define).as_deref()
    }

    /// As [`is_a`](Self::is_a). An entity that is unknown has no subtypes.
    pub(crate) fn type_is_a(&self, kind: &Type, entity: &str) -> bool {
        let inherits = |number| {
            kind.parts().filter_map(|it| self.entity(it)).any(|it| it.lineage.contains(&number))
        };
        kind.has(entity) || self.0.lines.find(entity).is_some_and(inherits)
    }

    /// The names of an entity's supertypes, and last its own. An unknown entity has none.
    pub(crate) fn lineage(&self, entity: &str) -> impl Iterator<Item = &str> {
        let numbers = self.entity(entity).into_iter().flat_map(|entity| &entity.lineage);
        numbers.map(|&number| table::name(self.0.lines.text(number)))
    }

    fn words(&self, name: &str) -> impl Iterator<Item = Word<'_>> {
        let number = self.0.lines.find(name);
        number.into_iter().flat_map(|number| table::words(self.0.lines.text(number)))
    }

    /// What sort of value a defined type is.
    pub(crate) fn kind_of(&self, defined_type: &str) -> Option<Kind<'_>> {
        let Word::Type(kind) = self.words(defined_type).next()? else { return None };
        Some(Kind::parse(kind))
    }

    /// The items of an enumeration.
    pub(crate) fn items(&self, enumeration: &str) -> impl Iterator<Item = &str> {
        self.words(enumeration)
            .filter_map(|it| if let Word::Item(it) = it { Some(it) } else { None })
    }

    /// The lines from which the built-in tables are made. Their form may change.
    #[doc(hidden)]
    pub fn table(&self) -> impl Iterator<Item = &str> {
        self.0.lines.list.iter().map(|line| &**line)
    }
}

impl From<&Schema> for Vocabulary {
    fn from(schema: &Schema) -> Vocabulary {
        Vocabulary::from_lines(table::lines(&schema.model).map(Cow::Owned))
    }
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vocabulary").field("names", &self.0.definitions.len()).finish()
    }
}
