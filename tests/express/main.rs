//! EXPRESS: the language, imports, each check, names and the commands.
#![cfg(feature = "cli")]

mod checks;
mod commands;
mod editions;
mod language;
mod library;
mod names;
mod published;
mod rules;
mod rust;
mod schema_folder;
mod vocabulary;

use std::path::Path;

use part21::express::Schema;
use tempfile::TempDir;

const WORKSHOP: &str = "fixtures/express/workshop.exp";

/// A schema called `s` with these declarations.
fn schema(body: &str) -> Schema {
    format!("SCHEMA s; {body} END_SCHEMA;").parse().unwrap_or_else(|error| panic!("{error}"))
}

/// A new folder with these files.
fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// An exchange file whose FILE_SCHEMA lists `schemas`, each in quotes.
fn exchange(schemas: &str, sections: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'3;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(({schemas}));\nENDSEC;\n\
         {sections}\nEND-ISO-10303-21;\n"
    )
}

/// Runs `p21` in a folder, and gives its exit status, results and messages.
fn p21(folder: impl AsRef<Path>, args: &[&str]) -> (i32, String, String) {
    let done = assert_cmd::cargo::cargo_bin_cmd!("p21").current_dir(folder).args(args).output();
    let (done, text) = (done.unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    (done.status.code().unwrap(), text(done.stdout), text(done.stderr))
}
