//! The published schemas are not part of the project. Tests on them run where they are at hand: in
//! the folder that `P21_SCHEMAS` names, or else in `../shared/schemas`.

use std::io::Write;
use std::path::PathBuf;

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
