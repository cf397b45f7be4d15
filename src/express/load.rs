//! Gathering a schema and all that it imports from.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::error::SchemaError;
use super::folder::Folder;
use super::model::Model;
use super::resolve::resolve;
use super::syntax::Sources;
use crate::diagnostic::{Code, Diagnostics, Finding, Findings, Limits, quote};
use crate::source::Encoding;
use crate::source::text::Text;

/// The warnings about one file, or about a text that has no file.
pub(super) type Warnings = (Option<PathBuf>, Diagnostics);

/// What a model was resolved from, which its rules are compiled from in turn.
pub(super) struct SchemaText {
    pub(super) sources: Sources,
    /// Their numbers in the tree, the main one first.
    pub(super) schemas: Vec<usize>,
}

/// Parses files as they are needed.
#[derive(Default)]
pub(super) struct Loader {
    sources: Sources,
    /// The schemas parsed so far, by file and name.
    parsed: HashMap<(usize, String), usize>,
    /// The code page of the files that are not in Unicode.
    code_page: Option<Encoding>,
    warnings: Vec<Warnings>,
}

impl Loader {
    /// Parses the first file.
    pub(super) fn new(
        path: Option<&Path>,
        bytes: &[u8],
        code_page: Option<Encoding>,
    ) -> Result<Loader, SchemaError> {
        let mut loader = Loader { code_page, ..Loader::default() };
        loader.add(path, bytes)?;
        Ok(loader)
    }

    /// Gives the file's number.
    fn read(&mut self, path: &Path) -> Result<usize, SchemaError> {
        if let Some(file) = self.sources.file_named(path) {
            return Ok(file);
        }
        let text = std::fs::read(path).map_err(|error| SchemaError::io(path, error))?;
        self.add(Some(path), &text)
    }

    fn add(&mut self, path: Option<&Path>, bytes: &[u8]) -> Result<usize, SchemaError> {
        // One code page serves many files, so it does not overrule those that are in Unicode.
        let given = self.code_page.filter(|it| !it.is_utf16() && str::from_utf8(bytes).is_err());
        let text = Text::decode(bytes, given).map_err(|error| SchemaError::new(path, error))?;
        let Text { utf8, warnings, .. } = text.in_any_encoding();
        if !warnings.is_empty() {
            let mut findings = Findings::new(Limits::new().diagnostics);
            warnings.into_iter().for_each(|warning| findings.push(warning));
            self.warnings.push((path.map(Path::to_owned), findings.finish(&utf8)));
        }
        let mut file = 0;
        for schema in self.sources.add(path, &utf8)? {
            let name = self.sources.tree.schemas[schema].name;
            file = self.sources.file_at(name.start);
            if let Some(first) = self.parsed.insert((file, self.sources.key(name).into()), schema) {
                let first = self.sources.tree.schemas[first].name;
                let message =
                    format!("`{}` is declared twice", quote::text(self.sources.spelling(first)));
                let fault = Finding::error(Code::SchemaFault, name.span(), message)
                    .related("first here", first.span());
                return Err(self.sources.error(vec![fault]));
            }
        }
        Ok(file)
    }

    /// The name of the first file's main schema: the only one that no other imports from.
    pub(super) fn main(&self) -> Result<String, SchemaError> {
        let schemas = &self.sources.tree.schemas;
        let interfaces = schemas.iter().flat_map(|schema| &schema.interfaces);
        let imported: HashSet<_> = interfaces.map(|from| self.sources.key(from.schema)).collect();
        let names = schemas.iter().map(|schema| self.sources.key(schema.name));
        let is_main = |name: &&str| schemas.len() == 1 || !imported.contains(name);
        if let [main] = names.clone().filter(is_main).collect::<Vec<_>>()[..] {
            return Ok(main.to_owned());
        }
        let all = quote::text(names.collect::<Vec<_>>().join(", "));
        Err(SchemaError::unknown(format!("one of several schemas must be named: {all}")))
    }

    /// Loads the schema of the first file that has this name in capitals. What it imports from
    /// is looked for in the file that asks, and then in the folder.
    pub(super) fn load(
        mut self,
        name: &str,
        folder: &Folder,
    ) -> Result<(Model, SchemaText, Vec<Warnings>), SchemaError> {
        let main = *self.parsed.get(&(0, name.into())).ok_or_else(|| no_such_schema(name, ""))?;
        let (mut order, mut next) = (vec![main], 0);
        let mut taken: HashSet<String> = [name.into()].into_iter().collect();
        while let Some(&schema) = order.get(next) {
            next += 1;
            let interfaces = &self.sources.tree.schemas[schema].interfaces;
            for from in interfaces.iter().map(|interface| interface.schema).collect::<Vec<_>>() {
                let name = self.sources.key(from).to_owned();
                if !taken.insert(name.clone()) {
                    continue;
                }
                let mut key = (self.sources.file_at(from.start), name);
                if !self.parsed.contains_key(&key) {
                    key.0 = match folder.find(&key.1) {
                        Ok(path) => self.read(path)?,
                        Err(message) => {
                            let fault = Finding::error(Code::UnknownSchema, from.span(), message);
                            return Err(self.sources.error(vec![fault]));
                        }
                    };
                }
                order.push(*self.parsed.get(&key).ok_or_else(|| no_such_schema(&key.1, ""))?);
            }
        }
        let model = resolve(&self.sources, &order)?;
        Ok((model, SchemaText { sources: self.sources, schemas: order }, self.warnings))
    }
}

pub(super) fn no_such_schema(name: &str, place: &str) -> SchemaError {
    SchemaError::unknown(format!("there is no schema {}{place}", quote::text(name)))
}
