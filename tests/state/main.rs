//! The binder and the state model.
#![cfg(feature = "cli")]

mod binder;
mod check;
mod cli;
mod diagnose;
mod graph;
mod history;
mod machine;
mod mim;
mod round_trip;
mod sheets;
mod templates;

use part21::state::{ImportOptions, Model, Schema, Sheet};
use part21::{Code, Diagnostics, Document};
use proptest::test_runner::{Config, RngSeed};

/// A whole file of this schema.
fn file(schema: Schema, data: &str) -> Document {
    let name = schema.name();
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{name}'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;\n"
    );
    text.parse().unwrap()
}

fn arm(data: &str) -> Model<'static> {
    Model::read(file(Schema::Ap239Arm, data)).unwrap()
}

/// The pump of the manual, from its three sheets.
fn pump(schema: Schema) -> Model<'static> {
    let mut model = Model::new(schema);
    for sheet in [Sheet::States, Sheet::Relations, Sheet::Observations] {
        let csv = std::fs::read(format!("fixtures/sheets/{}", sheet.file_name())).unwrap();
        assert!(model.import(sheet, csv, &ImportOptions::new()).unwrap().warnings.is_empty());
    }
    model
}

/// The canonical lines of the instances.
fn lines(document: &Document) -> Vec<String> {
    let mut instances: Vec<_> = document.instances().collect();
    instances.sort_by_key(|instance| instance.id());
    instances.iter().map(ToString::to_string).collect()
}

fn blamed(diagnostics: &Diagnostics) -> Vec<(Code, u64)> {
    diagnostics.iter().map(|it| (it.code(), it.instance().map_or(0, u64::from))).collect()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(239), failure_persistence: None, ..Config::default() }
}
