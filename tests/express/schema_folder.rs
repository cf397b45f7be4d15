//! Where the published schemas are. They are not part of the project, so the tests that need them
//! are ignored unless asked for.

use std::path::PathBuf;

/// The folder that `P21_SCHEMAS` names, or else `../shared/schemas`.
pub fn schemas() -> PathBuf {
    let folder = std::env::var_os("P21_SCHEMAS").unwrap_or("../shared/schemas".into());
    std::fs::canonicalize(folder).expect("set P21_SCHEMAS to the folder of published schemas")
}
