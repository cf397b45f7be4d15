//! The optional standard entities of the header, typed.

use super::header::texts;
use super::{Header, List, Value};

/// A `FILE_POPULATION`: which sections a schema governs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FilePopulation {
    /// The schema's name.
    pub governing_schema: String,
    /// How its population is found, such as `SECTION_BOUNDARY`.
    pub determination_method: String,
    /// The sections' names; `None` for all.
    pub governed_sections: Option<Vec<String>>,
}

/// A `SECTION_LANGUAGE`: the language of a section's strings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SectionLanguage {
    /// The section's name; `None` for the default.
    pub section: Option<String>,
    /// A three-letter code.
    pub default_language: String,
}

/// A `SECTION_CONTEXT`: the contexts in which a section applies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SectionContext {
    /// The section's name; `None` for the default.
    pub section: Option<String>,
    /// The contexts.
    pub context_identifiers: Vec<String>,
}

/// A member of `SCHEMA_POPULATION`: another file that belongs to the same data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PopulationFile {
    /// Where it is. It is never fetched.
    pub uri: String,
    /// When it was last visited.
    pub time_stamp: Option<String>,
    /// Its digest, in Base64.
    pub digest: Option<String>,
}

fn text(params: List<'_>, index: usize) -> Option<String> {
    texts(params.get(index)).into_iter().next()
}

impl Header {
    /// The `FILE_POPULATION` entities.
    pub fn file_populations(&self) -> Vec<FilePopulation> {
        let typed = |params| FilePopulation {
            governing_schema: text(params, 0).unwrap_or_default(),
            determination_method: text(params, 1).unwrap_or_default(),
            governed_sections: params.get(2).filter(|value| !value.is_unset()).map(Some).map(texts),
        };
        self.all("FILE_POPULATION").map(typed).collect()
    }

    /// The `SECTION_LANGUAGE` entities.
    pub fn section_languages(&self) -> Vec<SectionLanguage> {
        let typed = |params| SectionLanguage {
            section: text(params, 0),
            default_language: text(params, 1).unwrap_or_default(),
        };
        self.all("SECTION_LANGUAGE").map(typed).collect()
    }

    /// The `SECTION_CONTEXT` entities.
    pub fn section_contexts(&self) -> Vec<SectionContext> {
        let typed = |params| SectionContext {
            section: text(params, 0),
            context_identifiers: texts(params.get(1)),
        };
        self.all("SECTION_CONTEXT").map(typed).collect()
    }

    /// The members of `SCHEMA_POPULATION`.
    pub fn schema_population(&self) -> Vec<PopulationFile> {
        let typed = |triple| PopulationFile {
            uri: text(triple, 0).unwrap_or_default(),
            time_stamp: text(triple, 1),
            digest: text(triple, 2),
        };
        let members = self.all("SCHEMA_POPULATION").filter_map(|params| params.get(0)?.as_list());
        members.flatten().filter_map(Value::as_list).map(typed).collect()
    }
}
