//! Instances into the user's own types, with serde.
//!
//! Nothing is built in between: a reader takes each value from the record's text as the user's type
//! asks for it. One reader stands for a value, and one for a whole instance.

mod access;
mod context;
mod fault;
mod names;
mod own_types;
mod readers;

use serde::Deserialize;

use crate::diagnostic::Result;
use crate::document::{IndexedInstance, Instance};
use crate::express::Vocabulary;
use context::Context;

impl<'a> Instance<'a> {
    /// The instance as a type of your own, with serde.
    ///
    /// A struct takes attributes by name, from the built-in [`Vocabulary`] of the file. Case and
    /// underscores do not matter, and attributes without a field are passed over. A tuple takes all
    /// parameters in order, and an enum takes the variant that is named after the entity.
    ///
    /// ```
    /// use part21::{Document, Id};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Wall {
    ///     global_id: String,
    ///     name: Option<String>,
    ///     object_placement: Option<Id>,
    /// }
    ///
    /// let document = Document::open("fixtures/models/walls.ifc")?;
    /// let wall: Wall = document.instances_of("IfcWall").next().unwrap().deserialize()?;
    /// assert_eq!(wall.name.as_deref(), Some("North"));
    ///
    /// let document: Document = "#1=POINT('top',(0.,9.));".parse()?;
    /// let (name, xy): (&str, [f32; 2]) = document[1].deserialize()?;
    /// assert_eq!((name, xy), ("top", [0.0, 9.0]));
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// | In the file | In Rust |
    /// |---|---|
    /// | a number | any integer or float type that it fits |
    /// | a string | `String`, `Cow<str>`, or `&str` if it has no escapes |
    /// | `.T.`, `.MILLI.` | `bool`; an enum or a `String` |
    /// | `$`, `*` | `None` |
    /// | a list | `Vec`, an array or a tuple |
    /// | `LENGTH_MEASURE(2.5)` | the type of what is inside, or an enum with a variant of that name |
    /// | `#12` | [`Id`](crate::Id); or a struct, tuple or enum, to follow the reference |
    /// | anything | [`Param`](crate::Param) |
    ///
    /// A field that is renamed to `#id` or `#type` gets the instance's id or entity name. An error
    /// names the file, line, instance and attribute.
    pub fn deserialize<T: Deserialize<'a>>(self) -> Result<T> {
        read(&Context::new(self, None, false))
    }

    /// As [`deserialize`](Self::deserialize), but a struct's fields take all parameters in order,
    /// whatever they are called. That needs no vocabulary.
    pub fn deserialize_by_position<T: Deserialize<'a>>(self) -> Result<T> {
        read(&Context::new(self, None, true))
    }
}

impl IndexedInstance {
    /// As [`Instance::deserialize`].
    pub fn deserialize<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        self.instance().deserialize()
    }

    /// As [`Instance::deserialize_by_position`].
    pub fn deserialize_by_position<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        self.instance().deserialize_by_position()
    }
}

impl Vocabulary {
    /// As [`Instance::deserialize`], with the names of this vocabulary.
    ///
    /// ```
    /// use part21::express::{Schema, Vocabulary};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Tool {
    ///     name: String,
    /// }
    ///
    /// let names = Vocabulary::from(&Schema::open("fixtures/express/workshop.exp")?);
    /// let document = part21::Document::open("fixtures/express/workshop.stp")?;
    /// for tool in names.instances_of(&document, "tool") {
    ///     println!("{}", names.deserialize::<Tool>(tool)?.name);
    /// }
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn deserialize<'a, T: Deserialize<'a>>(&self, instance: Instance<'a>) -> Result<T> {
        read(&Context::new(instance, Some(self), false))
    }
}

#[inline]
fn read<'a, T: Deserialize<'a>>(context: &Context<'_, 'a>) -> Result<T> {
    T::deserialize(readers::InstanceReader::new(context.start(), context.root))
        .map_err(|fault| fault.into_error(context.root, context.vocabulary()))
}
