//! Finding schemas by name among the files under a folder.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::{HashMap, HashSet};

use super::syntax::schema_names;
use crate::diagnostic::quote;

/// How much of a file is read to learn the name of its first schema. A published long form has
/// megabytes, and reading a folder of them whole takes longer than parsing the one that is needed.
const HEAD: usize = 32 << 10;

/// The `.exp` files under a folder. It is listed and read only down to the depth at which a name
/// is found. The default has no files.
#[derive(Debug, Default)]
pub(super) struct Folder {
    roots: Vec<PathBuf>,
    is_recursive: bool,
    top: OnceLock<Level>,
    /// The paths met so far, without links, since those may lead in a circle or twice to one file.
    seen: Mutex<HashSet<PathBuf>>,
}

/// The files at one depth, in name order.
#[derive(Debug, Default)]
struct Level {
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    /// The folders of the level above that could not be listed.
    unlisted: Vec<PathBuf>,
    next: OnceLock<Box<Level>>,
    contents: OnceLock<Contents>,
    /// The same, but of a long file only the schemas that start in its [`HEAD`], if any does.
    heads: OnceLock<Contents>,
}

#[derive(Debug, Default)]
struct Contents {
    /// For each schema, the files that have it.
    schemas: HashMap<String, Vec<usize>>,
    unreadable: Vec<usize>,
    /// Whether every file was read to its end.
    is_whole: bool,
}

impl Folder {
    /// All under some folders. A file among them stands for itself.
    pub(super) fn new(roots: Vec<PathBuf>) -> Folder {
        Folder { roots, is_recursive: true, ..Folder::default() }
    }

    /// Where the imports of a file are looked for: beside it, or for `modules/name/arm.exp` and
    /// `resources/name/name.exp` in the whole tree, as ISO's module library is laid out.
    pub(super) fn around(file: &Path) -> Folder {
        let holds_modules =
            |folder: &Path| folder.ends_with("modules") || folder.ends_with("resources");
        let whole = file.canonicalize().unwrap_or_default();
        let mut tops = [file, &whole].into_iter().filter_map(|file| {
            file.ancestors().nth(2).filter(|folder| holds_modules(folder)).and_then(Path::parent)
        });
        let top = tops.next();
        let root = top.or(file.parent()).map(|folder| match folder.as_os_str().is_empty() {
            true => PathBuf::from("."),
            false => folder.to_owned(),
        });
        Folder { roots: Vec::from_iter(root), is_recursive: top.is_some(), ..Folder::default() }
    }

    /// The shallowest file with the schema of this name in capitals, or else why there is none.
    pub(super) fn find(&self, name: &str) -> Result<&Path, String> {
        let shown = quote::text(name);
        for level in self.levels() {
            match *level.files_with(name) {
                [only] => return Ok(&level.files[only]),
                [first, second, ..] => {
                    let [first, second] = [first, second].map(|at| quote::path(&level.files[at]));
                    return Err(format!("the schema {shown} is in both {first} and {second}"));
                }
                _ => {}
            }
        }
        let mut message = format!("there is no schema {shown}");
        for (root, word) in self.roots.iter().zip(["in"].into_iter().chain(std::iter::repeat("or")))
        {
            message += &format!(" {word} {}", quote::path(root));
        }
        let mut missed = self.levels().flat_map(|level| {
            level.contents().unreadable.iter().map(|&at| &level.files[at]).chain(&level.unlisted)
        });
        if let Some(path) = missed.next() {
            message += &format!(", though {} could not be read", quote::path(path));
        }
        Err(message)
    }

    /// The shallowest files with the schema of this name in capitals, and then those one level down.
    /// To look deeper could mean reading a whole library of modules.
    pub(super) fn find_all(&self, name: &str) -> Vec<&Path> {
        let mut levels = self.levels();
        let Some(top) = levels.find(|level| !level.files_with(name).is_empty()) else {
            return Vec::new();
        };
        let below = levels.next().map(|level| (level, level.heads().files_with(name)));
        let found = [(top, top.files_with(name))].into_iter().chain(below);
        found.flat_map(|(level, files)| files.iter().map(|&at| level.files[at].as_path())).collect()
    }

    /// Every file that has a schema, with its path from its root.
    pub(super) fn files(&self) -> Vec<(PathBuf, PathBuf)> {
        let files = self.levels().flat_map(|level| {
            let numbers: BTreeSet<_> = level.contents().schemas.values().flatten().collect();
            numbers.into_iter().map(|&at| &level.files[at])
        });
        let inside = |path: &Path| {
            let inside = self.roots.iter().find_map(|root| path.strip_prefix(root).ok());
            inside
                .filter(|it| it.file_name().is_some())
                .or(path.file_name().map(Path::new))
                .map(Path::to_owned)
        };
        files.filter_map(|path| Some((path.clone(), inside(path)?))).collect()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.levels().all(|level| level.heads().schemas.is_empty())
    }

    /// Every schema's name in capitals, in order.
    pub(super) fn names(&self) -> Vec<String> {
        let names = self.levels().flat_map(|level| level.contents().schemas.keys());
        names.collect::<BTreeSet<_>>().into_iter().cloned().collect()
    }

    fn levels(&self) -> impl Iterator<Item = &Level> {
        let top = self.top.get_or_init(|| self.list_level(&self.roots));
        let mut last: Option<&Level> = None;
        std::iter::from_fn(move || {
            last = Some(match last {
                None => top,
                Some(level) if level.folders.is_empty() || !self.is_recursive => return None,
                Some(level) => level.next.get_or_init(|| Box::new(self.list_level(&level.folders))),
            });
            last
        })
    }

    fn list_level(&self, folders: &[PathBuf]) -> Level {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        let mut level = Level::default();
        for folder in folders {
            match list(folder, &mut seen) {
                Ok(entries) => {
                    for (path, is_folder) in entries {
                        if is_folder { &mut level.folders } else { &mut level.files }.push(path);
                    }
                }
                Err(_) if folder.is_file() => level.files.push(folder.clone()),
                Err(_) => level.unlisted.push(folder.clone()),
            }
        }
        level
    }
}

/// The schema files and folders in a folder that are not hidden, in name order, each with
/// whether it is a folder. Those that have been `seen` under another path are left out.
fn list(folder: &Path, seen: &mut HashSet<PathBuf>) -> io::Result<Vec<(PathBuf, bool)>> {
    let (real, mut found) = (folder.canonicalize()?, Vec::new());
    for entry in folder.read_dir()? {
        let entry = entry?;
        let (path, mut real, mut kind) =
            (entry.path(), real.join(entry.file_name()), entry.file_type()?);
        if kind.is_symlink() {
            let (Ok(target), Ok(metadata)) = (path.canonicalize(), path.metadata()) else {
                continue;
            };
            (real, kind) = (target, metadata.file_type());
        }
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_schema = kind.is_file() && (ending == "exp" || ending == "express");
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if (is_schema || kind.is_dir()) && !is_hidden {
            found.push((path, real, kind.is_dir()));
        }
    }
    seen.insert(real);
    found.sort();
    found.retain(|(_, real, _)| seen.insert(real.clone()));
    Ok(found.into_iter().map(|(path, _, is_folder)| (path, is_folder)).collect())
}

impl Level {
    /// The files with a schema of this name. Long files are searched only if none starts with it.
    fn files_with(&self, name: &str) -> &[usize] {
        match self.heads().files_with(name) {
            [] => self.contents().files_with(name),
            found => found,
        }
    }

    fn heads(&self) -> &Contents {
        self.heads.get_or_init(|| self.scan(HEAD))
    }

    fn contents(&self) -> &Contents {
        match self.heads() {
            heads if heads.is_whole => heads,
            _ => self.contents.get_or_init(|| self.scan(usize::MAX)),
        }
    }

    /// Reads `most` bytes of each file, and the rest too if those name no schema.
    fn scan(&self, most: usize) -> Contents {
        let (mut contents, mut text) =
            (Contents { is_whole: true, ..Contents::default() }, Vec::new());
        for (number, path) in self.files.iter().enumerate() {
            let mut read = |most: usize| {
                text.clear();
                let read = |file: File| file.take(most as u64).read_to_end(&mut text);
                if File::open(path).and_then(read).is_err() {
                    contents.unreadable.push(number);
                }
                let is_cut = text.len() == most;
                if is_cut {
                    // This leaves no half of a name, or of a character in UTF-16.
                    text.truncate(memchr::memrchr(b';', &text).map_or(0, |end| (end + 2) & !1));
                }
                (schema_names(&mut text), is_cut)
            };
            let (names, is_cut) = match read(most) {
                (names, true) if names.is_empty() => read(usize::MAX),
                found => found,
            };
            contents.is_whole &= !is_cut;
            for name in names {
                let files = contents.schemas.entry(name).or_default();
                files.extend((files.last() != Some(&number)).then_some(number));
            }
        }
        contents
    }
}

impl Contents {
    fn files_with(&self, name: &str) -> &[usize] {
        self.schemas.get(name).map_or(&[], Vec::as_slice)
    }
}
