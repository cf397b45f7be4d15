//! Imports, and finding schemas in folders.

use part21::express::{Entity, Library, Schema};
use part21::{Code, Document, ErrorKind, Severity};

use crate::{exchange, folder};

const BASE: &str = "SCHEMA base;
    CONSTANT most : INTEGER := 2; END_CONSTANT;
    TYPE held = EXTENSIBLE SELECT (nut, washer); END_TYPE;
    TYPE unwanted = SELECT BASED_ON held WITH (tin); END_TYPE;
    ENTITY root; name : STRING; END_ENTITY;
    ENTITY tin SUBTYPE OF (root); holds : held; END_ENTITY;
    ENTITY nut; END_ENTITY;
    ENTITY washer; END_ENTITY;
    END_SCHEMA;";

const TOP: &str = "SCHEMA top;
    USE FROM middle;
    REFERENCE FROM base (most, held);
    TYPE more = SELECT BASED_ON held WITH (shelf); END_TYPE;
    ENTITY shelf; tins : SET [0:most] OF can; END_ENTITY;
    END_SCHEMA;";

const MIDDLE: &str = "SCHEMA middle; USE FROM base (tin AS can, nut); USE FROM top; END_SCHEMA;";

fn one_entity(schema: &str, entity: &str) -> String {
    format!("SCHEMA {schema}; ENTITY {entity}; END_ENTITY; END_SCHEMA;")
}

fn entities(schema: &Schema) -> Vec<&str> {
    schema.entities().map(Entity::name).collect()
}

fn codes(library: &Library, text: &str) -> Vec<(Code, Option<u64>)> {
    let report = library.check(&text.parse().unwrap());
    report
        .diagnostics()
        .iter()
        .map(|found| (found.code(), found.instance().map(u64::from)))
        .collect()
}

#[test]
fn imports_cross_files_in_circles_and_under_new_names() {
    let files = folder(&[("a.exp", TOP), ("b/c.EXP", MIDDLE), ("d/e/f.express", BASE)]);
    let schema = Library::open(files.path()).unwrap().schema("Top").unwrap();
    assert_eq!(schema.imports().collect::<Vec<_>>(), ["base", "middle"]);
    // `root` comes with its subtype, but `washer` does not come with its select.
    assert_eq!(entities(&schema), ["shelf", "root", "can", "nut"]);
    assert_eq!(schema.defined_type("held").unwrap().select_members().unwrap(), ["nut", "shelf"]);
    assert_eq!(schema.counts().entities(), 1);

    let is_ok = |data: &str| schema.check(&data.parse().unwrap()).is_ok();
    let cans = "#1=CAN('',#4);#2=CAN('',#4);#3=CAN('',#4);";
    assert!(is_ok(&format!("{cans}#4=SHELF((#1,#2));")));
    assert!(!is_ok(&format!("{cans}#4=SHELF((#1,#2,#3));")));
    assert!(!is_ok("#1=NUT();#2=TIN('',#1);"));
}

#[test]
fn a_file_finds_its_imports_in_itself_beside_it_or_in_a_module_library() {
    let middle = MIDDLE.replace("USE FROM top;", "");
    assert_eq!(format!("{BASE}{TOP}{middle}").parse::<Schema>().unwrap().name(), "top");
    let files = folder(&[
        ("flat/top.exp", &format!("{TOP}{middle}")),
        ("flat/base.exp", BASE),
        ("tree/modules/top/arm.exp", TOP),
        ("tree/modules/middle/arm.exp", MIDDLE),
        ("tree/resources/base/base.exp", BASE),
    ]);
    for path in ["flat/top.exp", "tree/modules/top/arm.exp"] {
        assert_eq!(Schema::open(files.path().join(path)).unwrap().entities().count(), 4);
    }
}

#[test]
fn a_faulty_import_is_reported_in_the_file_that_has_the_fault() {
    let far = "SCHEMA far; REFERENCE FROM base (nut); END_SCHEMA;";
    let broken = "SCHEMA broken;\n\nENTITY b; x : nothing; END_ENTITY; END_SCHEMA;";
    for (interface, file, line, words) in [
        ("USE FROM nowhere;", "s.exp", 2, "there is no schema NOWHERE in"),
        ("USE FROM base (bolt);", "s.exp", 2, "`bolt` is not declared in `base`"),
        ("USE FROM base (most);", "s.exp", 2, "needs REFERENCE FROM"),
        ("USE FROM far (nut);", "s.exp", 2, "only REFERENCEd"),
        ("USE FROM base (nut AS own);", "s.exp", 2, "second meaning for `own`"),
        ("USE FROM far; ENTITY e; n : nut; END_ENTITY;", "s.exp", 2, "neither declared"),
        ("USE FROM broken;", "broken.exp", 3, "`nothing` is neither"),
    ] {
        let main = format!("SCHEMA s;\n{interface} ENTITY own; END_ENTITY; END_SCHEMA;");
        let files = folder(&[
            ("s.exp", &main),
            ("base.exp", BASE),
            ("far.exp", far),
            ("broken.exp", broken),
        ]);
        let error = Schema::open(files.path().join("s.exp")).unwrap_err();
        assert!(error.path().unwrap().ends_with(file), "{error}");
        assert!(error.to_string().contains(&format!("{file}: line {line},")), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(Schema::open("no/such.exp").unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn the_shallowest_schema_wins_a_tie_is_an_error_and_the_rest_is_not_parsed() {
    let decoy = "(* SCHEMA wanted; END_SCHEMA; *) SCHEMA decoy 'SCHEMA wanted;'; not EXPRESS ?!";
    let files = folder(&[
        ("a/deep.exp", &one_entity("wanted", "deep")),
        ("z.exp", &(one_entity("first", "e") + &one_entity("Wanted", "shallow"))),
        ("decoy.exp", decoy),
        ("notes.txt", &one_entity("wanted", "text")),
        ("a/twin.exp", &one_entity("twin", "e")),
        ("b/twin.exp", &one_entity("twin", "e")),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink(files.path(), files.path().join("a/loop")).unwrap();
    let library = Library::open(files.path()).unwrap();
    assert_eq!(library.names(), ["DECOY", "FIRST", "TWIN", "WANTED"]);
    let document: Document = exchange("'wanteD{ 1 0 10303 }'", "DATA;ENDSEC;").parse().unwrap();
    assert_eq!(entities(&library.schema_for(&document).unwrap()), ["shallow"]);

    let tie = library.schema("twin").unwrap_err().to_string();
    assert!(tie.contains("is in both") && tie.matches("twin.exp").count() == 2, "{tie}");
    assert_eq!(codes(&library, &exchange("'DECOY'", "DATA;ENDSEC;")), [(Code::SchemaSyntax, None)]);
    assert_eq!(codes(&library, "#1=E();"), [(Code::UnknownSchema, None)]);
}

#[test]
fn a_file_that_is_given_is_used_whatever_the_document_names() {
    let files = folder(&[("s.exp", &one_entity("s", "e"))]);
    let document = exchange("'OTHER'", "DATA;#1=E();ENDSEC;").parse().unwrap();
    let report = Library::open(files.path().join("s.exp")).unwrap().check(&document);
    let counts: Vec<_> = report.diagnostics().counts().collect();
    assert_eq!(counts, [(Severity::Warning, Code::SchemaMismatch, 1)]);
    assert!(!report.strict().is_ok());
    assert!(!Library::open(files.path()).unwrap().check(&document).is_ok());
}

#[test]
fn each_section_and_instance_is_judged_by_its_own_schema() {
    let one = "SCHEMA one; ENTITY a; END_ENTITY; ENTITY both; v : REAL; END_ENTITY; END_SCHEMA;";
    let two = "SCHEMA two; USE FROM one (a);
        ENTITY b; v : a; END_ENTITY; ENTITY both; v : STRING; END_ENTITY; END_SCHEMA;";
    let files = folder(&[("one.exp", one), ("two.exp", two)]);
    let library = Library::open(files.path()).unwrap();
    let check = |sections| codes(&library, &exchange("'ONE','TWO'", sections));
    let named = "DATA('x',('ONE'));#1=A();#2=BOTH(1.);#3=B(#1);ENDSEC;
        DATA('y',('TWO'));#4=B(#1);#5=BOTH('');#6=BOTH(1.);ENDSEC;";
    assert_eq!(check(named), [(Code::UnknownEntity, Some(3)), (Code::WrongType, Some(6))]);
    let plain = "DATA;#1=A();#2=BOTH(1.);#3=B(#1);#4=B(#2);#5=C();ENDSEC;";
    assert_eq!(check(plain), [(Code::WrongTarget, Some(4)), (Code::UnknownEntity, Some(5))]);
}

#[test]
fn a_schema_error_converts_to_the_one_error_type() {
    use part21::{Error, ErrorKind};

    let files =
        [("fixtures/none.exp", ErrorKind::Io), ("fixtures/cases/minimal.stp", ErrorKind::Data)];
    for (path, kind) in files {
        let original = part21::express::Schema::open(path).unwrap_err();
        let error = Error::from(original.clone());
        assert_eq!(error.kind(), kind);
        assert_eq!(error.to_string(), original.to_string());
        assert!(error.to_string().starts_with(path), "{error}");
        assert_eq!(error.io_error().is_some(), kind == ErrorKind::Io);
        assert_eq!(error.diagnostics().iter().next().is_some(), kind == ErrorKind::Data);
    }
}

#[test]
fn a_schema_is_found_wherever_it_starts_in_a_long_file() {
    let remark = format!("(* {} *)", "SCHEMA hidden; ".repeat(5000));
    let schema = |name: &str| format!("SCHEMA {name}; ENTITY a; END_ENTITY; END_SCHEMA;");
    let files = folder(&[
        ("two.exp", &[schema("first"), remark.clone(), schema("second")].concat()),
        ("late.exp", &[remark.clone(), schema("late")].concat()),
        ("deeper/second.exp", "SCHEMA second; END_SCHEMA;"),
    ]);
    let wide = ["\u{feff}".to_owned(), schema("wide"), remark].concat();
    let wide: Vec<u8> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(files.path().join("wide.exp"), wide).unwrap();
    let library = Library::open(files.path()).unwrap();
    for name in ["first", "late", "wide", "second"] {
        assert!(library.schema(name).unwrap().entity("a").is_some(), "{name}");
    }
    assert_eq!(library.names(), ["FIRST", "LATE", "SECOND", "WIDE"]);
}
