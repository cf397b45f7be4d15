//! The published schemas, which are not part of the project. These tests run where they are at
//! hand: in the folder that `P21_SCHEMAS` names, or else in `../shared/schemas`.

use std::io::Write;
use std::path::PathBuf;

use part21::express::Library;

/// The folder of schemas. If there is none, it says that the test is skipped.
pub fn schemas() -> Option<PathBuf> {
    if let Some(folder) = std::env::var_os("P21_SCHEMAS") {
        return Some(std::fs::canonicalize(folder).expect("P21_SCHEMAS names a folder"));
    }
    let folder = std::fs::canonicalize("../shared/schemas").ok();
    if folder.is_none() {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        // Not `eprintln!`, whose words are hidden when a test passes.
        let _ = writeln!(std::io::stderr(), "skipped {test}: set P21_SCHEMAS to run it");
    }
    folder
}

#[test]
fn long_forms_and_state_modules_load_with_the_counts_of_their_manifest() {
    let Some(folder) = schemas() else { return };
    let manifest = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let mut loaded = 0;
    for line in manifest.lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        if fields[0].starts_with("short-forms") && !fields[0].contains("state") {
            continue;
        }
        let schema = Library::open(folder.join(fields[0])).unwrap().schema(fields[1]);
        let counts = schema.unwrap_or_else(|error| panic!("{error}")).counts();
        let found = [counts.entities(), counts.types()].map(|count| count.to_string());
        assert_eq!(found, fields[2..4], "{}", fields[0]);
        loaded += 1;
    }
    assert!(loaded > 0);
}
