//! The binder and the state model.
#![cfg(feature = "cli")]

mod binder;
mod check;
mod cli;
mod diagnose;
mod graph;
mod machine;
mod mim;
mod round_trip;
mod templates;

use part21::state::{Model, Schema};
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
