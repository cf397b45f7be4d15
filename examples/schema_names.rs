//! Checks a file against its schema, and prints one attribute of an entity's instances.
//!
//!     cargo run --example schema_names -- fixtures/express fixtures/express/workshop.stp tool name

use part21::Document;
use part21::express::Library;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [schemas, file, entity, attribute] = &arguments[..] else {
        return Err("usage: schema_names SCHEMAS FILE ENTITY ATTRIBUTE".into());
    };
    let document = Document::open(file)?;
    let schema = Library::open(schemas)?.schema_for(&document)?;
    for fault in schema.check(&document).diagnostics() {
        eprintln!("{fault}");
    }
    for instance in schema.instances_of(&document, entity) {
        match schema.attribute(instance, attribute) {
            Some(value) => println!("{} {value}", instance.id()),
            None => println!("{} has no {attribute}", instance.id()),
        }
    }
    Ok(())
}
