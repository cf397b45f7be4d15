//! Telling apart the editions of a schema, which share its name.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::family::Family;
use super::folder::Folder;
use crate::document::Document;
use crate::document::header::schema_name;

/// How much of the start of a file is searched for its object identifier.
const HEAD: u64 = 16 << 10;

/// The one of several schemas of one name that a document was checked against.
#[derive(Clone, Debug)]
pub struct Edition {
    /// The name of the schema in the file, in capitals.
    pub(super) name: String,
    path: PathBuf,
    likeness: Likeness,
}

/// How the object identifier of an edition compares with that in a document, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Same,
    Unknown,
    Different,
}

impl Edition {
    /// The file that it is in.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it has the object identifier that the document names. If not, it was chosen because
    /// the document has the fewest faults against it.
    pub fn matches_identifier(&self) -> bool {
        self.likeness == Likeness::Same
    }
}

impl Folder {
    /// Every schema that a document may mean by `name`, the likeliest first. If none has that name,
    /// they are those of its family.
    pub(super) fn editions(&self, name: &str, document: &Document) -> Vec<Edition> {
        let wanted = identifier_in(document, name);
        let name =
            if self.find_all(name).is_empty() { self.relative_of(name) } else { name.into() };
        let edition = |path: &Path| {
            let own = if wanted.is_some() { identifiers_of(path) } else { Vec::new() };
            let likeness = match &wanted {
                Some(wanted) if own.contains(wanted) => Likeness::Same,
                _ if own.is_empty() => Likeness::Unknown,
                _ => Likeness::Different,
            };
            Edition { name: name.clone(), path: path.to_owned(), likeness }
        };
        let mut editions: Vec<_> = self.find_all(&name).into_iter().map(edition).collect();
        editions.sort_by_key(|edition| edition.likeness);
        editions
    }

    /// The published schema of the same family, or else the last of that family by name. A name of
    /// no known family finds one with the same [`stem`].
    fn relative_of(&self, name: &str) -> String {
        let Some(family) = Family::of(name) else {
            return self.names().into_iter().rfind(|it| stem(it) == stem(name)).unwrap_or_default();
        };
        let relatives = self.names().into_iter().filter(|other| Family::of(other) == Some(family));
        relatives.max_by_key(|other| other == family.schema_name()).unwrap_or_default()
    }
}

/// A name without what editions and conformance classes add to it: `AP210_` in front, and `_MIM`,
/// `_LF` or `_CC2` behind.
fn stem(name: &str) -> &str {
    let is_numbered = |word: &str, letters| {
        word.strip_prefix(letters).is_some_and(|number| number.parse::<u32>().is_ok())
    };
    let mut stem =
        name.split_once('_').filter(|it| is_numbered(it.0, "AP")).map_or(name, |it| it.1);
    while let Some((rest, last)) = stem.rsplit_once('_')
        && (matches!(last, "MIM" | "LF") || is_numbered(last, "CC"))
    {
        stem = rest;
    }
    stem
}

/// The object identifier that FILE_SCHEMA gives after a name.
pub(super) fn identifier_in(document: &Document, name: &str) -> Option<Vec<i64>> {
    let mut all = document.header().schemas().into_iter();
    identifiers(&all.find(|whole| schema_name(whole) == name)?).next()
}

/// The object identifiers near the start of a file. Publishers write them in remarks.
fn identifiers_of(path: &Path) -> Vec<Vec<i64>> {
    let mut head = Vec::new();
    _ = std::fs::File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head));
    let head = String::from_utf8_lossy(&head).to_ascii_uppercase();
    // Further on, braces are intervals.
    let ends = ["END_ENTITY", "END_TYPE", "END_FUNCTION", "END_RULE"].map(|end| head.find(end));
    let head = &head[..ends.into_iter().flatten().min().unwrap_or(head.len())];
    // Part 11 is the language itself.
    identifiers(head).filter(|numbers| !numbers.starts_with(&[10303, 11])).collect()
}

/// The numbers in each pair of braces. `{ iso standard 10303 part(214) version(3) object(1) }` and
/// `{ 1 0 10303 214 3 1 1 }` both give the standard, the part and the version.
fn identifiers(text: &str) -> impl Iterator<Item = Vec<i64>> {
    text.split('{').skip(1).filter_map(|rest| {
        let inside = rest.split_once('}').filter(|(inside, _)| !inside.contains('<'))?.0;
        let words = inside.split(|c: char| !c.is_alphanumeric() && c != '-');
        let numbers: Vec<i64> = words.filter_map(|word| word.parse().ok()).collect();
        match numbers.iter().position(|&number| number == 10303) {
            Some(standard) => Some(numbers.get(standard..standard + 3)?.to_vec()),
            None => (!numbers.is_empty()).then_some(numbers),
        }
    })
}

/// Where the publishers keep the schema of this name, as a clause to add to a message.
pub(super) fn where_to_get(name: &str) -> &'static str {
    match Family::of(name) {
        Some(Family::Ifc2x3 | Family::Ifc4 | Family::Ifc4x3) => {
            "; buildingSMART publishes it at https://standards.buildingsmart.org/IFC/"
        }
        _ => {
            "; the STEP schemas are at https://www.mbx-if.org/home/mbx/resources/express-schemas/ \
             and https://standards.iso.org/iso/10303/"
        }
    }
}
