//! The schemas in a folder or a file, loaded by name.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::edition::{Edition, identifier_in, where_to_get};
use super::error::SchemaError;
use super::folder::Folder;
use super::load::{Loader, no_such_schema};
use super::schema::Schema;
use crate::diagnostic::quote;
use crate::document::Document;
use crate::document::header::schema_name;
use crate::source::Encoding;

type Loaded = Result<Schema, SchemaError>;
type LoadedOnce = Arc<OnceLock<Loaded>>;

/// The schemas in the `.exp` files under a folder, or in one file.
///
/// A schema is found by its name, whatever its file is called, and is parsed only when it is
/// asked for, and only once. Of two with one name the shallower counts, and a tie is an error,
/// unless there is a document to [tell its edition](Library::check).
///
/// ```
/// use part21::{Document, express::Library};
///
/// let library = Library::open("fixtures/express")?;
/// let document = Document::open("fixtures/express/workshop.stp")?;
/// let schema = library.schema_for(&document)?;
/// assert_eq!(schema.name(), "workshop");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Library {
    file: Option<File>,
    folder: Folder,
    code_page: Option<Encoding>,
    /// By name and file.
    loaded: Mutex<HashMap<(String, PathBuf), LoadedOnce>>,
}

/// The one file that was opened.
#[derive(Debug)]
struct File {
    path: PathBuf,
    /// It is kept, since a pipe can be read only once.
    text: Vec<u8>,
    names: Vec<String>,
}

impl File {
    fn parse(&self, code_page: Option<Encoding>) -> Result<Loader, SchemaError> {
        Loader::new(Some(&self.path), &self.text, code_page)
    }
}

impl Schema {
    /// Loads the [main schema](Library::main_schema) of a file. See [`Library::open`] for where
    /// its imports are looked for.
    pub fn open(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
        Library::open(path)?.main_schema()
    }
}

impl Library {
    /// Opens a folder or a file.
    ///
    /// What a file imports is looked for in that file and in those beside it. For a file laid
    /// out as `modules/NAME/arm.exp` or `resources/NAME/NAME.exp`, it is looked for under the
    /// folder that holds `modules` and `resources`.
    pub fn open(path: impl AsRef<Path>) -> Result<Library, SchemaError> {
        let path = path.as_ref();
        let unreadable = |error| SchemaError::io(path, error);
        if path.is_dir() {
            path.read_dir().map_err(unreadable)?;
            return Ok(Library::of_folder(Folder::new(vec![path.to_owned()])));
        }
        let text = std::fs::read(path).map_err(unreadable)?;
        let names = super::syntax::schema_names(&mut text.clone());
        let file = File { path: path.to_owned(), text, names };
        if file.names.is_empty() {
            file.parse(None)?;
        }
        Ok(Library { file: Some(file), ..Library::of_folder(Folder::around(path)) })
    }

    pub(super) fn of_folder(folder: Folder) -> Library {
        Library { file: None, folder, code_page: None, loaded: Mutex::default() }
    }

    /// Names the code page of those of its files that are in neither UTF-8 nor UTF-16. Without
    /// one it is guessed, with a [warning](Schema::warnings).
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Library {
        Library { code_page: Some(encoding), loaded: Mutex::default(), ..self }
    }

    /// The names of its schemas, in capitals and in alphabetical order.
    pub fn names(&self) -> Vec<String> {
        let Some(file) = &self.file else { return self.folder.names() };
        let mut names = file.names.clone();
        names.sort();
        names
    }

    /// Whether it has no schema at all.
    pub fn is_empty(&self) -> bool {
        self.file.is_none() && self.folder.is_empty()
    }

    /// The schema of this name, in any case and with or without an object identifier.
    pub fn schema(&self, name: &str) -> Result<Schema, SchemaError> {
        let name = schema_name(name);
        let path = match &self.file {
            Some(file) if self.has(&name) => &file.path,
            Some(file) => {
                return Err(no_such_schema(&name, &format!(" in {}", quote::path(&file.path))));
            }
            None => self.folder.find(&name).map_err(SchemaError::unknown)?,
        };
        self.load(&name, path)
    }

    /// The schema of this name in capitals in one of its files.
    pub(super) fn load(&self, name: &str, path: &Path) -> Loaded {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let cell = Arc::clone(loaded.entry((name.to_owned(), path.to_owned())).or_default());
        drop(loaded);
        let parse = || Loader::new(Some(path), &self.text_of(path)?, self.code_page);
        cell.get_or_init(|| Schema::load(parse()?, name, &self.folder)).clone()
    }

    pub(super) fn text_of(&self, path: &Path) -> Result<Cow<'_, [u8]>, SchemaError> {
        match &self.file {
            Some(file) if file.path == path => Ok(Cow::Borrowed(&file.text)),
            _ => std::fs::read(path).map(Cow::Owned).map_err(|error| SchemaError::io(path, error)),
        }
    }

    /// Its files, each with a relative path for a copy. One file comes with what it imports.
    pub(super) fn files(&self) -> Result<Vec<(PathBuf, PathBuf)>, SchemaError> {
        let mut paths = BTreeSet::new();
        let Some(file) = &self.file else { return Ok(self.folder.files()) };
        for name in &file.names {
            paths.extend(self.schema(name)?.text.sources.paths().map(Path::to_owned));
        }
        let named = |path: PathBuf| Some((path.clone(), path.file_name()?.into()));
        Ok(paths.into_iter().filter_map(named).collect())
    }

    fn has(&self, name: &str) -> bool {
        self.file.as_ref().is_some_and(|file| file.names.iter().any(|found| found == name))
    }

    /// The one schema that needs no naming: that of a file, or of several in a file the one that
    /// no other imports from, or the only one in a folder.
    pub fn main_schema(&self) -> Result<Schema, SchemaError> {
        match (&self.names()[..], &self.file) {
            ([only], _) => self.schema(only),
            (_, Some(file)) => self.schema(&file.parse(self.code_page)?.main()?),
            (names, None) => Err(SchemaError::unknown(format!(
                "no schema is named, and the folder holds {}",
                names.len()
            ))),
        }
    }

    /// The schema for a document: the first that its FILE_SCHEMA names and that is here. A name such
    /// as `IFC4X3` or `AUTOMOTIVE_DESIGN_CC2` also finds the published schema of its family.
    ///
    /// Failing that, a library that is one file gives its [main schema](Self::main_schema),
    /// whatever that is called. So does a folder, but only for a document that names none.
    pub fn schema_for(&self, document: &Document) -> Result<Schema, SchemaError> {
        let mut found = self.schemas_for(document, false).into_iter().map(|(_, loaded)| loaded);
        let first = found.next().unwrap_or_else(|| self.main_schema());
        found.fold(first, Result::or)
    }

    /// Each schema that a document names, once, with that name. Empty where the main schema must
    /// stand in. Going by the object identifier takes a longer search.
    pub(super) fn schemas_for(
        &self,
        document: &Document,
        by_identifier: bool,
    ) -> Vec<(String, Loaded)> {
        let names = declared_names(document);
        if self.file.is_some() && !names.iter().any(|name| self.has(name)) {
            return Vec::new();
        }
        let find = |name: &str| {
            let is_identified = by_identifier && identifier_in(document, name).is_some();
            if self.file.is_some() || (self.shallowest(name).is_some() && !is_identified) {
                return self.schema(name);
            }
            let editions = self.editions(name, document);
            let mut loaded = editions.iter().map(|it| self.load(&it.name, it.path()));
            match loaded.next() {
                Some(Err(error)) => loaded.find(Result::is_ok).unwrap_or(Err(error)),
                Some(first) => first,
                None => {
                    let missing = self.folder.find(name).err().unwrap_or_default();
                    Err(SchemaError::unknown(missing + where_to_get(name)))
                }
            }
        };
        names.into_iter().map(|name| (name.clone(), find(&name))).collect()
    }

    /// The shallowest file with a schema of this name, unless there is a tie.
    pub(super) fn shallowest(&self, name: &str) -> Option<&Path> {
        self.file.is_none().then(|| self.folder.find(name).ok())?
    }

    /// A library that is one file has no choice of editions.
    pub(super) fn editions(&self, name: &str, document: &Document) -> Vec<Edition> {
        if self.file.is_some() { Vec::new() } else { self.folder.editions(name, document) }
    }
}

/// The schemas of FILE_SCHEMA and of the DATA sections, each once.
pub(super) fn declared_names(document: &Document) -> Vec<String> {
    let mut names = document.header().schema_names();
    names.extend(document.sections().filter_map(|section| Some(schema_name(&section.schema()?))));
    let mut seen = foldhash::HashSet::default();
    names.retain(|name| !name.is_empty() && seen.insert(name.clone()));
    names
}
