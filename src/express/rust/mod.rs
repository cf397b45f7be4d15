//! Writing a schema's entities as declarations for the binder.

mod declarations;
mod derived;
mod names;
mod stand_ins;

use std::collections::BTreeMap;

use super::model::Named;
use super::schema::Schema;
use crate::diagnostic::{Code, Finding, Result, nearest, quote};
use declarations::Declarations;
use stand_ins::StandIns;

impl Schema {
    /// Rust source that declares these entities for the [binder](crate::bind), with their
    /// supertypes and all that their attributes need. A name may be in any case, and may also be
    /// that of a select or an enumeration.
    ///
    /// Its function `binder()` gives a [`Binder`](crate::bind::Binder) that also reads every other
    /// subtype as the nearest entity that is declared.
    ///
    /// ```
    /// let schema = part21::express::Schema::open("fixtures/express/workshop.exp")?;
    /// let source = schema.to_rust(["tool"])?;
    /// assert!(source.contains("pub struct Tool = \"tool\""));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn to_rust(&self, entities: impl IntoIterator<Item = impl AsRef<str>>) -> Result<String> {
        let mut declarations = Declarations::new(&self.model);
        for name in entities {
            declarations.add(self.declarable(name.as_ref())?);
        }
        declarations.end_public();
        let stand_ins = loop {
            let stand_ins = StandIns::new(&self.model, &declarations);
            if stand_ins.misfits.is_empty() {
                break stand_ins;
            }
            stand_ins.misfits.iter().for_each(|&entity| declarations.add(Named::Entity(entity)));
        };
        let mut subtypes: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (subtype, read_as) in stand_ins.read_as {
            let keywords = subtypes.entry(declarations.name(Named::Entity(read_as))).or_default();
            keywords.push(&self.model.entities[subtype].name);
        }
        let name = self.name();
        let title =
            format!("// Declarations from the schema {name}, written by `p21 schema --rust`.");
        Ok(format!("{title}\n\n{}\n{}", declarations.source(), binder_function(subtypes)))
    }

    fn declarable(&self, name: &str) -> Result<Named> {
        let message = match self.model.find(name) {
            Some(named) => match declarations::declared_as(&self.model, named) {
                Some(named) => return Ok(named),
                None => format!("{} needs no declaration in Rust", self.model.name_of(named)),
            },
            None => {
                let others = nearest(name, self.entities().map(|entity| entity.name()));
                format!("{} has no entity {}{others}", self.name(), quote::text(name))
            }
        };
        Err(Finding::error(Code::UnknownEntity, None, message).into_error(&[]))
    }
}

/// `subtypes` has, for each struct, the keywords that are read as it.
fn binder_function(subtypes: BTreeMap<&str, Vec<&str>>) -> String {
    const WIDTH: usize = 100;
    let mut text =
        "/// A binder for these entities. It reads any other subtype as the nearest of them.\n\
        #[allow(dead_code)]\n#[rustfmt::skip]\npub fn binder() -> Binder {\n"
            .to_owned();
    if subtypes.is_empty() {
        return text + "    Binder::new(SCHEMA)\n}\n";
    }
    // One chain of a thousand calls would be too deep for the compiler.
    text += "    let mut binder = Binder::new(SCHEMA);\n";
    for (name, mut keywords) in subtypes {
        if let [keyword] = keywords[..] {
            text += &format!("    binder = binder.subtype::<{name}>({keyword:?});\n");
            continue;
        }
        keywords.sort_unstable();
        text += "    binder = [";
        let mut column = WIDTH;
        for keyword in keywords.iter().map(|keyword| format!(" {keyword:?},")) {
            if column + keyword.len() > WIDTH {
                text += "\n       ";
                column = "       ".len();
            }
            text += &keyword;
            column += keyword.len();
        }
        text += &format!("\n    ].into_iter().fold(binder, Binder::subtype::<{name}>);\n");
    }
    text + "    binder\n}\n"
}
