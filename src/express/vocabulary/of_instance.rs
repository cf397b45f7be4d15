//! The built-in vocabulary that serves an instance, chosen once for its file.

use std::sync::LazyLock;

use super::{Vocabulary, built_in};
use crate::document::header::schema_name;
use crate::document::outline::Outline;
use crate::document::{IndexedInstance, Instance, Value};

impl Vocabulary {
    pub(crate) fn of_outline(outline: &Outline) -> &'static Vocabulary {
        let sections = outline.sections.len();
        let &(seen, chosen) = outline.vocabulary.get_or_init(|| (sections, choose(outline)));
        // A stream may have met another section since.
        chosen.downcast_ref().filter(|_| seen == sections).unwrap_or_else(|| choose(outline))
    }
}

fn choose(outline: &Outline) -> &'static Vocabulary {
    static EMPTY: LazyLock<Vocabulary> = LazyLock::new(Vocabulary::default);
    let found = outline.header.schema_names().iter().find_map(|name| built_in::named(name));
    let serves_all = |found: &&Vocabulary| {
        outline.sections.iter().filter_map(|section| section.schema()).all(|name| {
            schema_name(&name).is_empty()
                || built_in::named(&name).is_some_and(|other| std::ptr::eq(other, *found))
        })
    };
    found.filter(serves_all).unwrap_or_else(|| &EMPTY)
}

impl<'a> Instance<'a> {
    /// The value of an attribute by its name, in any case, from the built-in [`Vocabulary`] of its
    /// file. An optional attribute that is absent is [`Value::Unset`].
    ///
    /// It is `None` if the entity has no such attribute, or is not known. For other schemas, use
    /// [`Schema::attribute`](crate::express::Schema::attribute).
    ///
    /// ```
    /// let document = part21::Document::open("fixtures/models/walls.ifc")?;
    /// let wall = document.instances_of("IfcWall").next().unwrap();
    /// assert_eq!(wall.attribute("Name").unwrap().as_text().unwrap(), "North");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn attribute(self, name: &str) -> Option<Value<'a>> {
        Vocabulary::of_outline(self.home.outline()).attribute(self, name)
    }
}

impl IndexedInstance {
    /// As [`Instance::attribute`].
    pub fn attribute(&self, name: &str) -> Option<Value<'_>> {
        self.instance().attribute(name)
    }
}
