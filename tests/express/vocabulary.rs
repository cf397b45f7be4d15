//! The built-in vocabulary: families, names, subtypes, and that it says what the schemas say.

use part21::express::{Entity, Schema, Vocabulary};
use part21::{Document, Instance};

use crate::schema_folder::schemas;
use crate::{exchange, schema};

fn document(schema: &str, data: &str) -> Document {
    exchange(&format!("'{schema}'"), &format!("DATA;\n{data}\nENDSEC;")).parse().unwrap()
}

/// The names of an instance's parameters, with `?` for none.
fn names(vocabulary: &Vocabulary, instance: Instance<'_>) -> String {
    let names = vocabulary.fields(instance).map(|field| field.name().unwrap_or("?"));
    names.collect::<Vec<_>>().join(" ")
}

fn first_names(schema: &str, data: &str) -> String {
    let document = document(schema, data);
    names(&Vocabulary::of(&document), document.get(1).unwrap())
}

#[test]
fn a_near_schema_name_gets_the_table_of_its_family() {
    for schema in ["AUTOMOTIVE_DESIGN_CC2 { 1 2 }", "ap214", "CONFIG_CONTROL_DESIGN", "AP242."] {
        let names = first_names(schema, "#1=PRODUCT('','','',());");
        assert_eq!(names, "id name description frame_of_reference", "{schema}");
    }
    let space = "#1=IFCSPACE('',$,$,$,$,$,$,$,$,$,$);";
    assert!(first_names("IFC2X2_FINAL", space).contains("InteriorOrExteriorSpace"));
    assert!(first_names("IFC4X3_RC4", space).contains("PredefinedType"));
    let product = "#1=PRODUCT('','','');";
    assert_eq!(
        first_names("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", product),
        "id name description"
    );
    assert_eq!(first_names("AP210_ARM_EXTENDED", product), "? ? ?");
    assert_eq!(Vocabulary::named("IFC4").unwrap().spelling("IFCBRIDGE"), None);
    assert_eq!(Vocabulary::named("IFC4X2").unwrap().spelling("IFCBRIDGE"), Some("IfcBridge"));
    assert!(Vocabulary::named("WORKSHOP").is_none());
}

#[test]
fn a_record_of_the_wrong_length_gets_no_names() {
    let document = document("IFC4", "#1=IFCWALL('a',$,'North',$,$,$,$,$);");
    let (vocabulary, wall) = (Vocabulary::of(&document), document.get(1).unwrap());
    assert_eq!(names(&vocabulary, wall), "? ? ? ? ? ? ? ?");
    assert_eq!(vocabulary.attribute(wall, "Name"), None);
    assert!(vocabulary.is_a(wall, "ifcproduct") && !vocabulary.is_a(wall, "IfcSlab"));
    let older = Vocabulary::named("IFC2X3").unwrap();
    assert_eq!(older.attribute(wall, "name").unwrap().to_string(), "'North'");
}

#[test]
fn sections_of_different_schemas_get_no_names() {
    let sections = "DATA('a',('IFC4'));\nENDSEC;\nDATA('b',('IFC2X3'));\nENDSEC;";
    assert!(Vocabulary::of(&exchange("'IFC4','IFC2X3'", sections).parse().unwrap()).is_empty());
}

#[test]
fn each_part_of_a_complex_instance_has_its_own_attributes() {
    let document = document("AP214", "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));");
    let (vocabulary, unit) = (Vocabulary::of(&document), document.get(1).unwrap());
    assert_eq!(names(&vocabulary, unit), "dimensions prefix name");
    assert_eq!(vocabulary.attribute(unit, "si_unit.prefix").unwrap().as_enum(), Some("MILLI"));
    assert_eq!(vocabulary.instances_of(&document, "named_unit").count(), 1);
}

#[test]
fn a_schema_gives_a_vocabulary_with_its_renamings_and_shared_supertypes() {
    let vocabulary = Vocabulary::from(&schema(
        "TYPE nest = LIST OF nest; END_TYPE;
         ENTITY Top; name : STRING; END_ENTITY;
         ENTITY left SUBTYPE OF (top); size : REAL; DERIVE twice : REAL := 2 * size; END_ENTITY;
         ENTITY right SUBTYPE OF (top); size : nest; END_ENTITY;
         ENTITY both SUBTYPE OF (left, right); SELF\\top.name RENAMED label : STRING; END_ENTITY;",
    ));
    let document = document("S", "#1=BOTH('x',1.,());");
    let both = document.get(1).unwrap();
    assert_eq!(names(&vocabulary, both), "label size size");
    let values = ["name", "label", "size", "right.size"]
        .map(|name| vocabulary.attribute(both, name).unwrap().to_string());
    assert_eq!(values, ["'x'", "'x'", "1.", "()"]);
    assert_eq!(vocabulary.spelling("TOP"), Some("Top"));
}

#[test]
#[ignore = "needs the published schemas"]
fn the_built_in_tables_say_what_the_published_schemas_say() {
    let files = "ifc2x3 ifc4 ifc4x3 ap203 ap203e2 ap214e3 editions/ap242e4 ap239-arm ap239-mim";
    for file in files.split(' ') {
        let schema = Schema::open(schemas().join(format!("{file}.exp"))).unwrap();
        let vocabulary = Vocabulary::named(schema.name()).unwrap();
        for entity in schema.entities() {
            let wanted: Vec<&str> = entity.parameters().map(|it| it.name()).collect();
            let record = format!("#1={}({});", entity.name(), vec!["$"; wanted.len()].join(","));
            let document: Document = record.parse().unwrap();
            let instance = document.get(1).unwrap();
            let found = names(&vocabulary, instance);
            assert_eq!(found.to_lowercase(), wanted.join(" ").to_lowercase(), "{file} {record}");
            assert!(entity.supertypes().map(Entity::name).all(|it| vocabulary.is_a(instance, it)));
        }
    }
}
