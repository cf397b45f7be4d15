//! Any text loads as a schema or is refused, and a schema that loads can check a file, rules and all.

#![no_main]

use part21::Document;
use part21::express::{RuleOptions, Schema};

/// How many entities get instances. Each gets one with values of any kind, and then sound ones.
const ENTITIES: usize = 8;
const COPIES: usize = 10;

/// A value that is likely to be of a type, so that rules get to see it.
fn value(schema: &Schema, text: &str, seed: usize, depth: usize) -> String {
    let inner = |text: &str, seed| value(schema, text, seed, depth + 1);
    if depth > 3 {
        return "$".to_owned();
    }
    if let Some((_, member)) = text.split_once(" OF ") {
        return format!("({},{})", inner(member, seed), inner(member, seed + 1));
    }
    if let Some(entity) = schema.entities().take(ENTITIES).position(|entity| entity.is_a(text)) {
        return format!("#{}", entity * COPIES + seed % COPIES + 1);
    }
    if let Some(defined) = schema.defined_type(text) {
        let first = |names: Option<Vec<&str>>| Some(names?.first()?.to_ascii_uppercase());
        return match (first(defined.enumeration_items()), first(defined.select_members())) {
            (Some(item), _) => format!(".{item}."),
            (_, Some(member)) if schema.entity(&member).is_some() => inner(&member, seed),
            (_, Some(member)) => format!("{member}({})", inner(&member, seed)),
            _ => inner(&defined.type_text(), seed),
        };
    }
    match text.get(..3) {
        Some("INT") => (seed % 4).to_string(),
        Some("STR") => format!("'a{}'", seed % 3),
        Some("BOO" | "LOG") => ".T.".to_owned(),
        Some("BIN") => "\"15\"".to_owned(),
        _ => "1.5".to_owned(),
    }
}

fn data(schema: &Schema) -> String {
    const ANY: [&str; 8] = ["#1", "1", "(#2,#2)", "'a'", "$", ".T.", "((1.))", "*"];
    let entities = schema.entities().take(ENTITIES).flat_map(|entity| [entity; COPIES]);
    let records = entities.zip(1..).map(|(entity, id)| {
        let values = entity.parameters().zip(id..).map(|(attribute, seed)| match id % 20 {
            0 => ANY[seed % ANY.len()].to_owned(),
            _ if attribute.is_derived() => "*".to_owned(),
            _ => value(schema, &attribute.type_text(), seed, 0),
        });
        format!("#{id}={}({});", entity.name(), values.collect::<Vec<_>>().join(","))
    });
    records.collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Schema::from_bytes(bytes) {
        Ok(schema) => {
            if let Ok(document) = data(&schema).parse::<Document>() {
                let plain = schema.check(&document);
                let full = schema.check_rules(&document, &RuleOptions::new().max_steps(20_000));
                assert!(plain.is_ok() || !full.is_ok());
            }
        }
        Err(error) => assert!(error.diagnostics().has_errors()),
    }
});
