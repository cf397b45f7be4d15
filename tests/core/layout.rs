//! The source keeps to the layout that `docs/architecture.md` describes.

use std::path::{Path, PathBuf};

/// The names under `src/` in the first column of the page's table, from the top.
fn layers() -> Vec<&'static str> {
    let rows = include_str!("../../docs/architecture.md").lines();
    rows.filter_map(|row| row.strip_prefix("| `src/")?.split(['/', '.']).next()).collect()
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().filter(|&end| end == "rs").map(|_| path.into())),
    }
}

#[test]
fn a_folder_uses_only_those_above_it_and_each_file_says_its_job() {
    let (layers, mut wrong) = (layers(), Vec::new());
    for path in sources("src".as_ref()) {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.starts_with("//! "), "{path:?} does not say what it is for");
        let folder = path.iter().nth(1).unwrap().to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "bin"].contains(&folder) {
            continue;
        }
        let rank = layers.iter().position(|layer| *layer == folder).expect(folder);
        // Links in comments, and the macros that users call, name things by their public paths.
        let code = text.lines().filter(|line| !line.contains("//") && !line.contains("$crate"));
        for used in code.flat_map(|line| line.split("crate::").skip(1)) {
            let name = used.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            let is_macro =
                ["entities", "enumeration", "select"].contains(&name) || name.starts_with("__");
            if !is_macro && !layers[..=rank].contains(&name) {
                wrong.push(format!("{path:?} uses crate::{used}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
