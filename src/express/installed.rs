//! The schemas that a user keeps for every check: in the data folder, or where `P21_SCHEMAS` says.

use std::io;
use std::path::{Path, PathBuf};

use super::error::SchemaError;
use super::folder::Folder;
use super::library::Library;
use crate::diagnostic::Result;
use crate::write::save_with;

impl Library {
    /// The schemas in the [data folder](Self::data_folder), and in the files and folders that the
    /// variable `P21_SCHEMAS` lists in the manner of `PATH`. There may be none.
    pub fn installed() -> Result<Library, SchemaError> {
        let listed = std::env::var_os("P21_SCHEMAS").unwrap_or_default();
        let mut roots: Vec<_> = std::env::split_paths(&listed).collect();
        roots.retain(|root| !root.as_os_str().is_empty());
        for root in &roots {
            root.metadata().map_err(|error| SchemaError::io(root, error))?;
        }
        roots.extend(Library::data_folder().filter(|folder| folder.is_dir()));
        Ok(Library::of_folder(Folder::new(roots)))
    }

    /// Where schemas are [installed](Self::install) for this user, such as
    /// `~/.local/share/part21/schemas`. It need not exist yet.
    pub fn data_folder() -> Option<PathBuf> {
        Some(directories::ProjectDirs::from("", "", "part21")?.data_dir().join("schemas"))
    }

    /// Copies its schemas into a folder, such as the [data folder](Self::data_folder), and gives
    /// the paths of the copies. A single file must load, and brings along what it imports.
    ///
    /// No file is replaced. One that is there already is left as it is, and another of the same name
    /// gets a number.
    pub fn install(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let mut copies = Vec::new();
        for (path, name) in self.files()? {
            let text = self.text_of(&path)?;
            let copy = free_place(&folder.as_ref().join(name), &text);
            if !copy.exists() {
                let made = copy.parent().map_or(Ok(()), std::fs::create_dir_all);
                made.map_err(|error| SchemaError::io(&copy, error))?;
                save_with(&copy, |out| io::Write::write_all(out, &text))?;
            }
            copies.push(copy);
        }
        Ok(copies)
    }
}

/// The first of `name.exp`, `name-2.exp` and so on that does not exist, or holds `text` already.
fn free_place(wanted: &Path, text: &[u8]) -> PathBuf {
    let numbered = |number: u64| {
        let mut name = wanted.file_stem().unwrap_or_default().to_owned();
        name.push(if number == 1 { ".exp".to_owned() } else { format!("-{number}.exp") });
        wanted.with_file_name(name)
    };
    let is_free =
        |path: &PathBuf| !path.exists() || std::fs::read(path).is_ok_and(|old| old == text);
    (1..).map(numbered).find(is_free).unwrap_or_default()
}
