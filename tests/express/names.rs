//! Reading by name, and questions about a schema.

use part21::Document;
use part21::express::{Entity, Schema};

use crate::{WORKSHOP, schema};

fn read(schema: &Schema, document: &Document, id: u64, name: &str) -> Option<String> {
    schema.attribute(document.get(id).unwrap(), name).map(|value| value.to_string())
}

#[test]
fn attributes_of_simple_and_complex_instances_are_read_by_name() {
    let schema = Schema::open(WORKSHOP).unwrap();
    let document = Document::open("fixtures/express/workshop.stp").unwrap();
    for (id, name, expected) in [
        (1, "TEETH", Some("14")),
        (1, "name", Some("'tenon saw'")),
        (1, "chuck", None),
        (2, "name", Some("'combi drill'")),
        (2, "code", Some("$")),
        (2, "power", Some("*")),
        (4, "load", None),
    ] {
        assert_eq!(read(&schema, &document, id, name).as_deref(), expected, "#{id} {name}");
    }
    let names = |id| -> Vec<Vec<_>> {
        let parts = schema.parameters(document.get(id).unwrap());
        parts.iter().map(|part| part.iter().map(|attribute| attribute.name()).collect()).collect()
    };
    assert_eq!(names(1), [["name", "code", "power", "teeth"]]);
    assert_eq!(names(2), [&["volts"][..], &["chuck"], &["name"], &["code", "power"]]);

    let tools: Vec<_> = schema.instances_of(&document, "Tool").map(|tool| tool.id().0).collect();
    assert_eq!(tools, [1, 2]);
    assert!(schema.is_a(document.get(4).unwrap(), "item"));
    assert!(!schema.is_a(document.get(4).unwrap(), "tool"));
}

#[test]
fn renamed_and_like_named_attributes_are_told_apart() {
    let schema = schema(
        "ENTITY a; name, old : STRING; END_ENTITY; ENTITY b; name : STRING; END_ENTITY;
         ENTITY c SUBTYPE OF (a, b); SELF\\a.old RENAMED new : STRING(9); END_ENTITY;
         ENTITY d SUBTYPE OF (c); SELF\\c.new RENAMED newest : STRING(5); END_ENTITY;",
    );
    let document =
        "#1=D('a','o','b');#2=(A('a','o')B('b')C()D());#3=D('a');#4=Z(1);".parse().unwrap();
    for (name, expected) in
        [("name", "'a'"), ("b.name", "'b'"), ("old", "'o'"), ("new", "'o'"), ("newest", "'o'")]
    {
        for id in [1, 2] {
            assert_eq!(read(&schema, &document, id, name).unwrap(), expected);
        }
    }
    assert_eq!(read(&schema, &document, 3, "old"), None);
    assert!(schema.parameters(document.get(4).unwrap())[0].is_empty());

    let entity = schema.entity("d").unwrap();
    let renamed = entity.parameters().nth(1).unwrap();
    assert_eq!((renamed.name(), renamed.declared_in().name()), ("newest", "a"));
    assert_eq!(renamed.type_text(), "STRING(5)");
    assert!(entity.is_a("B") && entity.supertypes().map(Entity::name).eq(["c"]));
}
