//! The manual is true: its examples run, and what it links to exists.

#[cfg(all(unix, feature = "cli"))]
mod commands;
mod links;

use std::path::{Path, PathBuf};

/// A page of the manual, split at its code fences.
struct Page {
    path: PathBuf,
    prose: String,
    blocks: Vec<Block>,
}

struct Block {
    language: String,
    text: String,
}

impl Page {
    fn read(path: PathBuf) -> Page {
        let (mut prose, mut blocks, mut fenced) = (String::new(), Vec::<Block>::new(), false);
        for line in read(&path).lines() {
            if let Some(language) = line.trim_start().strip_prefix("```") {
                fenced = !fenced;
                if fenced {
                    blocks.push(Block { language: language.into(), text: String::new() });
                }
            } else {
                let text = if fenced { &mut blocks.last_mut().unwrap().text } else { &mut prose };
                text.extend([line, "\n"]);
            }
        }
        assert!(!fenced, "{path:?} ends inside a code block");
        Page { path, prose, blocks }
    }
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// The files and folders under a folder, parents first, without what builds leave there.
fn tree(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = folder.as_ref().read_dir().into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with("target") && !path.ends_with(".venv"));
    paths.sort();
    paths.into_iter().flat_map(|path| [vec![path.clone()], tree(path)].concat()).collect()
}

fn pages() -> Vec<Page> {
    let docs = tree("docs").into_iter().filter(|path| path.extension() == Some("md".as_ref()));
    std::iter::once("README.md".into()).chain(docs).map(Page::read).collect()
}

#[test]
fn every_rust_example_is_a_doctest() {
    let lib = read("src/lib.rs");
    for page in pages() {
        for block in &page.blocks {
            match block.language.as_str() {
                "rust" => {
                    let included = format!("include_str!(\"../{}\")", page.path.display());
                    assert!(lib.contains(&included), "`Manual` in src/lib.rs lacks {included}");
                }
                // The tests of the Python package run these.
                "python" | "pycon" => {}
                "sh" | "console" | "text" | "json" | "sql" | "toml" => {}
                other => panic!("{:?}: nothing tests a block marked {other:?}", page.path),
            }
        }
    }
}
