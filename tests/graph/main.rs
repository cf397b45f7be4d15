//! Work across references, the JSON Lines reader and anonymizing, in the library and in `p21`.

#![cfg(feature = "cli")]

mod anonymize;
mod commands;
mod diff;
mod diff_objects;
mod diff_properties;
mod extract;
#[cfg(unix)]
mod git;
mod graphs;
mod json;
mod long_jobs;
mod merge;
mod minify;
mod rewrite;
mod select;
mod set;
mod table;
mod tree;

use std::path::PathBuf;

use part21::graph::DiffOptions;
use part21::{Code, Diagnostics, Document};

fn parse(text: &str) -> Document {
    text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn fixture(name: &str) -> Document {
    Document::open(format!("fixtures/{name}")).unwrap()
}

/// Files with every kind of section, spelling and encoding.
fn fixtures() -> Vec<(PathBuf, Document)> {
    let folders = ["fixtures/graph", "fixtures/exported"].map(|it| std::fs::read_dir(it).unwrap());
    let mut paths: Vec<PathBuf> =
        folders.into_iter().flatten().map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.is_file());
    paths.sort();
    assert!(paths.len() > 15);
    paths.into_iter().map(|path| (path.clone(), Document::open(path).unwrap())).collect()
}

/// A whole file at level `4;3` around the given sections.
fn file(schema: &str, sections: &str) -> Document {
    parse(&format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'4;3');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\n\
         {sections}\nEND-ISO-10303-21;\n"
    ))
}

/// An IFC4 file of these instances.
fn ifc(instances: &str) -> Document {
    file("IFC4", &format!("DATA;\n{instances}\nENDSEC;"))
}

fn bytes(document: &Document) -> Vec<u8> {
    let mut bytes = Vec::new();
    document.write(&mut bytes).unwrap();
    bytes
}

fn written(document: &Document) -> String {
    String::from_utf8(bytes(document)).unwrap()
}

fn ids(document: &Document) -> Vec<u64> {
    document.instances().map(|found| found.id().0).collect()
}

fn codes(diagnostics: &Diagnostics) -> Vec<Code> {
    diagnostics.iter().map(|found| found.code()).collect()
}

#[track_caller]
fn assert_same(old: &Document, new: &Document) {
    let diff = DiffOptions::new().header(true).compare(old, new);
    assert!(diff.is_same(), "{diff:?}");
}
