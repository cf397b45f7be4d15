//! Reading, editing and writing, through the library and the program.

#![cfg(feature = "cli")]

#[path = "../common/damage.rs"]
mod damage;
#[path = "../common/invariants.rs"]
mod invariants;
#[path = "../common/model.rs"]
mod model;

mod cases;
mod containers;
mod conveniences;
mod deserialize;
mod edits;
mod encodings;
mod errors;
mod faults;
mod findings;
mod layout;
mod program;
mod properties;
mod reading;
mod saving;
mod streams;
mod sweep;

use part21::{Diagnostics, Document};

const HEADER: &str = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
    FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('S'));\nENDSEC;\n";

/// A conforming file around `data`, whose first line is line 8.
fn file(data: &str) -> String {
    format!("{HEADER}DATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n")
}

fn codes(diagnostics: &Diagnostics) -> Vec<&'static str> {
    diagnostics.iter().map(|found| found.code().as_str()).collect()
}

/// The instances in file order, spelt canonically.
fn lines(document: &Document) -> String {
    document.instances().map(|instance| instance.to_string()).collect()
}

fn p21() -> assert_cmd::Command {
    assert_cmd::cargo::cargo_bin_cmd!("p21")
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
