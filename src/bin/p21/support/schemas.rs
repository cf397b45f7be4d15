//! Loading EXPRESS schemas, and printing their faults.

use std::path::Path;

use part21::express::{Library, Schema, SchemaError, Vocabulary};
use part21::{Document, Encoding, ErrorKind};

use super::report::{self, Limit};
use super::{Failure, Outcome, Status, text};

/// How many faults of a schema are shown.
const FAULTS: Limit = Limit::of(20);

/// The schemas in a file or folder. Prints any fault.
pub fn open(path: &Path, encoding: Option<Encoding>) -> Outcome<Library> {
    Ok(encoding.into_iter().fold(Library::open(path).map_err(fail)?, Library::encoding))
}

/// The schemas of `p21 schema add` and of `P21_SCHEMAS`. Prints any fault.
pub fn installed(encoding: Option<Encoding>) -> Outcome<Library> {
    let library = Library::installed().map_err(fail)?;
    if library.is_empty() {
        report::warn(
            "no schema is installed: give --schema, run `p21 schema add PATH`, or set P21_SCHEMAS",
        );
    }
    Ok(encoding.into_iter().fold(library, Library::encoding))
}

/// The schema for `document` in the file or folder that `--schema` gives. Prints any fault.
pub fn load_for(path: &Path, document: &Document, encoding: Option<Encoding>) -> Outcome<Schema> {
    reported(open(path, encoding)?.schema_for(document))
}

/// The vocabulary that `--schema` gives: that of a file or folder, or else a built-in one by name.
pub fn vocabulary(
    path: &Path,
    document: &Document,
    encoding: Option<Encoding>,
) -> Outcome<Vocabulary> {
    let is_name = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match path.to_str().filter(is_name).filter(|_| !path.exists()).and_then(Vocabulary::named) {
        Some(built_in) => Ok(built_in),
        None => Ok(Vocabulary::from(&load_for(path, document, encoding)?)),
    }
}

/// Prints the warnings or faults from loading a schema.
pub fn reported(loaded: Result<Schema, SchemaError>) -> Outcome<Schema> {
    loaded.inspect(|schema| report::to_stderr(&render_warnings(schema))).map_err(fail)
}

/// The warnings from loading a schema, each over its excerpt.
pub fn render_warnings(schema: &Schema) -> String {
    let name = |path: Option<&Path>| text::name(path.unwrap_or(Path::new(schema.name())));
    schema.warnings().map(|(path, found)| report::render(&name(path), found, FAULTS)).collect()
}

/// The faults of a schema, each over its excerpt.
pub fn render(error: &SchemaError) -> String {
    match error.path() {
        Some(path) if error.kind() == ErrorKind::Data => {
            report::render(&text::name(path), error.diagnostics(), FAULTS)
        }
        _ => report::error(&error.to_string()),
    }
}

/// The failure for a schema that does not load, whose faults it prints.
fn fail(error: SchemaError) -> Failure {
    report::to_stderr(&render(&error));
    Failure::Reported(if error.kind() == ErrorKind::Data {
        Status::Faulty
    } else {
        Status::Trouble
    })
}
