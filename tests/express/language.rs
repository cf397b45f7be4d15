//! What loads, and what a faulty schema is told.

use part21::express::Schema;
use part21::{Code, ErrorKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::schema;

const LANGUAGE: &str = include_str!("../../fixtures/express/language.exp");
const DEEP: usize = 30_000;

/// The first fault: its code, the text that it marks, and its message.
fn fault(text: &str) -> (Code, String, String) {
    let error = text.parse::<Schema>().expect_err(text);
    assert_eq!(error.kind(), ErrorKind::Data);
    let first = error.diagnostics().iter().next().unwrap();
    let marked = first.place().map_or("", |place| &place.excerpt()[place.mark()]);
    (first.code(), marked.to_owned(), first.message().to_owned())
}

#[test]
fn every_construct_parses() {
    let schema: Schema = LANGUAGE.parse().unwrap();
    let counts = schema.counts();
    assert_eq!((counts.entities(), counts.types(), counts.constants()), (3, 6, 5));
    assert_eq!((counts.functions(), counts.procedures(), counts.rules()), (1, 2, 1));
    assert_eq!((counts.subtype_constraints(), schema.unevaluated().where_rules()), (1, 4));
}

#[test]
fn the_first_edition_may_use_later_keywords_as_names() {
    let schema = schema("ENTITY extensible; with : REAL; generic_entity : extensible; END_ENTITY;");
    let names: Vec<_> =
        schema.entity("extensible").unwrap().parameters().map(|a| a.name()).collect();
    assert_eq!(names, ["with", "generic_entity"]);
}

#[test]
fn any_bytes_may_stand_in_remarks_and_strings() {
    let text = b"\xEF\xBB\xBF(*) \xA9 **)SCHEMA s '\xFF';\r-- \xE9\rEND_SCHEMA;\x1A";
    assert_eq!(Schema::from_bytes(text).unwrap().name(), "s");
}

#[test]
fn a_syntax_error_says_where_and_what() {
    for (body, marked, words) in [
        ("ENTITY a x : REAL; END_ENTITY;", "x", "or `;`, found `x`"),
        ("ENTITY a; x : REAL END_ENTITY;", "END_ENTITY", "`;`"),
        ("ENTITY select; END_ENTITY;", "select", "expected a name, found the keyword `select`"),
        ("ENTITY a; x : ; END_ENTITY;", ";", "expected a type"),
        ("TYPE t = REAL; WHERE 1 + ; END_TYPE;", ";", "expected an expression"),
        ("TYPE t = REAL; WHERE 1 2; END_TYPE;", "2", "expected an operator"),
        ("TYPE t = EXTENSIBLE SELECT (a b); END_TYPE;", "b", "expected `)` or `,`"),
        ("TYPE t = REAL; & END_TYPE;", "&", "starts no token"),
        ("(* a (* b *)", "(*", "remark is not closed"),
        ("CONSTANT c : STRING := 'a''; END_CONSTANT;", "'", "string is not closed"),
        ("CONSTANT c : STRING := \"41\"; END_CONSTANT;", "\"", "eight hex digits"),
    ] {
        let found = fault(&format!("SCHEMA s; {body} END_SCHEMA;"));
        assert!(found.0 == Code::SchemaSyntax && found.1 == marked, "{body}: {found:?}");
        assert!(found.2.contains(words), "{body}: {found:?}");
    }
    assert!(fault("SCHEMA s; ENTITY a;").2.contains("ends before"));
    assert!(fault("-- nothing").2.contains("no SCHEMA"));
    let error = "SCHEMA s;\r\n\r\n  TYPE;".parse::<Schema>().unwrap_err();
    assert!(error.to_string().starts_with("line 3, column 7: expected a name"), "{error}");
}

#[test]
fn declarations_that_do_not_fit_are_faults() {
    let base = "TYPE r = REAL; END_TYPE; TYPE closed = SELECT (a); END_TYPE;
        TYPE open = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
        ENTITY a; x : r; DERIVE d : r := 1.; END_ENTITY; ENTITY other; END_ENTITY;\n";
    for (body, marked, words) in [
        ("ENTITY A; END_ENTITY;", "A", "declared twice"),
        ("ENTITY b; y : missing; END_ENTITY;", "missing", "neither declared nor imported"),
        ("ENTITY b; y, Y : r; END_ENTITY;", "Y", "declared twice"),
        ("ENTITY b SUBTYPE OF (r); END_ENTITY;", "r", "where an entity is needed"),
        ("ENTITY b SUBTYPE OF (a, A); END_ENTITY;", "A", "listed twice"),
        ("ENTITY b SUBTYPE OF (b); END_ENTITY;", "b", "subtype of itself"),
        ("ENTITY b SUPERTYPE OF (a); END_ENTITY;", "a", "no subtype of `b`"),
        ("ENTITY b; SELF\\a.x : r; END_ENTITY;", "a", "no supertype of `b`"),
        ("ENTITY b SUBTYPE OF (a); SELF\\a.y : r; END_ENTITY;", "y", "no attribute of `a`"),
        ("ENTITY b SUBTYPE OF (a); SELF\\a.d : r; END_ENTITY;", "d", "is derived"),
        ("ENTITY b; SELF\\b.y : r; END_ENTITY;", "y", "not inherited"),
        ("ENTITY b; INVERSE i : a FOR y; END_ENTITY;", "y", "no attribute of `a`"),
        ("ENTITY b; INVERSE i : r FOR x; END_ENTITY;", "i", "must be an entity"),
        ("ENTITY b; UNIQUE u : y; END_ENTITY;", "y", "no attribute of `b`"),
        ("ENTITY b; y : SET [2:1] OF r; END_ENTITY;", "1", "less than the lower bound"),
        ("ENTITY b; y : SET [-1:1] OF r; END_ENTITY;", "-1", "negative"),
        ("TYPE t = u; END_TYPE; TYPE u = t; END_TYPE;", "t", "defined as itself"),
        ("TYPE t = ENUMERATION OF (p, P); END_TYPE;", "P", "listed twice"),
        ("TYPE t = SELECT BASED_ON closed; END_TYPE;", "closed", "not an EXTENSIBLE SELECT"),
        ("TYPE t = ENUMERATION BASED_ON open; END_TYPE;", "open", "not an EXTENSIBLE ENUM"),
        ("TYPE t = EXTENSIBLE SELECT BASED_ON t; END_TYPE;", "t", "based on itself"),
        ("TYPE t = SELECT BASED_ON open WITH (r); END_TYPE;", "r", "GENERIC_ENTITY"),
        ("FUNCTION f (p : missing) : r; END_FUNCTION;", "missing", "neither declared"),
        ("RULE g FOR (r); WHERE TRUE; END_RULE;", "r", "where an entity is needed"),
        (
            "SUBTYPE_CONSTRAINT c FOR a; TOTAL_OVER (other); END_SUBTYPE_CONSTRAINT;",
            "other",
            "no sub",
        ),
    ] {
        let found = fault(&format!("SCHEMA s; {base}{body} END_SCHEMA;"));
        assert!(found.0 == Code::SchemaFault && found.1 == marked, "{body}: {found:?}");
        assert!(found.2.contains(words), "{body}: {found:?}");
    }
}

fn is_sound(schema: &Schema, data: &str) -> bool {
    schema.check(&data.parse().unwrap()).is_ok()
}

fn chain(len: usize, link: impl Fn(usize, usize) -> String) -> String {
    (1..=len).map(|at| link(at, at - 1)).collect()
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nest = |open: &str, core: &str, close: &str| open.repeat(DEEP) + core + &close.repeat(DEEP);
    let schema = schema(&format!(
        "ENTITY e SUPERTYPE OF ({}); v : LIST [0:{}] OF {}; WHERE {}; END_ENTITY;
         ENTITY f SUBTYPE OF (e); END_ENTITY; FUNCTION g : REAL; {} END_FUNCTION; {}",
        nest("ONEOF (f AND ", "f", ")"),
        nest("-(", "1", ")"),
        nest("SET OF ", "REAL", ""),
        nest("[f(", "1", ").a]"),
        nest("IF a THEN ", ";", " END_IF;"),
        nest("PROCEDURE p; ", "", "END_PROCEDURE;"),
    ));
    assert!(is_sound(&schema, "#1=F(((())));"));
    assert!(!is_sound(&schema, "#1=F(((1.)));"));
}

#[test]
fn long_chains_and_cycles_of_types_work() {
    let aliases = chain(DEEP, |at, last| format!("TYPE a{at} = a{last}; END_TYPE;"));
    let selects = chain(DEEP, |at, last| format!("TYPE s{at} = SELECT (s{last}); END_TYPE;"));
    let schema = schema(&format!(
        "{aliases} {selects} TYPE a0 = REAL; END_TYPE; TYPE s0 = SELECT (s{DEEP}, a{DEEP}); END_TYPE;
         CONSTANT c : INTEGER := c + c; END_CONSTANT; ENTITY e; v : SET [c:c] OF s{DEEP}; END_ENTITY;"
    ));
    assert!(is_sound(&schema, &format!("#1=E((A{DEEP}(1.)));")));
    assert!(!is_sound(&schema, &format!("#1=E((A{DEEP}(1)));")));
}

#[test]
fn endless_inheritance_is_refused() {
    let entities =
        |len| chain(len, |at, last| format!("ENTITY e{at} SUBTYPE OF (e{last}); END_ENTITY;"));
    assert!(is_sound(&schema(&(entities(256) + "ENTITY e0; END_ENTITY;")), "#1=E256();"));
    let text = format!("SCHEMA s; {} ENTITY e0; END_ENTITY; END_SCHEMA;", entities(DEEP));
    assert_eq!(fault(&text).2, "`e257` has more than 256 supertypes");
    let cycle = text.replace("ENTITY e0;", &format!("ENTITY e0 SUBTYPE OF (e{DEEP});"));
    assert!(fault(&cycle).2.ends_with("is a subtype of itself"));

    let bases = chain(300, |at, last| {
        format!("TYPE t{at} = EXTENSIBLE SELECT BASED_ON t{last}; END_TYPE;")
    });
    let text = format!("SCHEMA s; TYPE t0 = EXTENSIBLE SELECT; END_TYPE; {bases} END_SCHEMA;");
    assert_eq!(fault(&text).2, "`t257` is based on more than 256 types in a row");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(11),
        failure_persistence: None,
        ..ProptestConfig::with_cases(500)
    })]

    #[test]
    fn a_damaged_schema_loads_or_says_where(swaps in prop::collection::vec(any::<[u16; 2]>(), 1..3)) {
        let mut words: Vec<_> = LANGUAGE.split(' ').collect();
        for [to, from] in swaps.iter().map(|swap| swap.map(|at| usize::from(at) % LANGUAGE.split(' ').count())) {
            words[to] = words[from];
        }
        match words.join(" ").parse::<Schema>() {
            Ok(schema) => prop_assert!(!is_sound(&schema, "#1=SPOT(*,(#1,#1),$);")),
            Err(error) => prop_assert!(error.diagnostics().iter().all(|at| at.place().is_some())),
        }
    }
}
