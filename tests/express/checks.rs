//! Each check has a schema, a passing file and a failing one in `fixtures/express/checks`. A
//! comment after an instance lists the codes that it must get (model-labelled).

use std::path::PathBuf;

use part21::express::Schema;
use part21::{Code, Document, Limits, Param, ReadOptions, Severity};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{WORKSHOP, schema};

fn schemas() -> Vec<PathBuf> {
    let entries = std::fs::read_dir("fixtures/express/checks").unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "exp");
    paths.sort();
    assert!(paths.len() > 10);
    paths
}

fn faults(schema: &Schema, document: &Document) -> Vec<(u64, Code)> {
    let report = schema.check(document);
    report.diagnostics().iter().map(|found| (found.instance().unwrap().0, found.code())).collect()
}

#[test]
fn each_passing_file_passes() {
    for path in schemas() {
        let document = Document::open(path.with_extension("pass.stp")).unwrap();
        let report = Schema::open(&path).unwrap().check(&document);
        assert!(report.diagnostics().is_empty(), "{path:?}: {:#?}", report.diagnostics());
    }
}

#[test]
fn each_failing_file_gets_just_the_faults_that_it_lists() {
    let mut messages = String::new();
    for path in schemas() {
        let text = std::fs::read_to_string(path.with_extension("fail.stp")).unwrap();
        let mut expected = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let codes = line.split_once("/*").map_or("", |(_, codes)| codes.trim_end_matches("*/"));
            expected.extend(codes.split_whitespace().map(|code| (number, code.to_owned())));
        }
        let report = Schema::open(&path).unwrap().check(&text.parse().unwrap());
        let mut found = Vec::new();
        messages += &format!("{}\n", path.file_stem().unwrap().display());
        for fault in report.diagnostics() {
            let grade = if fault.severity() == Severity::Warning { "warning:" } else { "" };
            let line = fault.place().unwrap().line();
            assert_eq!(fault.instance().unwrap().0, line);
            found.push((line, format!("{grade}{}", fault.code())));
            messages += &format!("  {}\n", fault.message());
        }
        assert_eq!(found, expected, "{path:?}");
        assert!(!report.is_ok());
    }
    insta::assert_snapshot!("messages", messages);
}

#[test]
fn a_message_marks_the_value_at_fault() {
    let document =
        "#3=PLACE((1.,2.));\n#1=PLACE((1.,'two'));\n#2=SAW('s',$,.hand.,1.5);".parse().unwrap();
    let report = Schema::open(WORKSHOP).unwrap().check(&document);
    let places = report.diagnostics().iter().map(|fault| fault.place().unwrap());
    let marked: Vec<_> = places.map(|place| &place.excerpt()[place.mark()]).collect();
    // The second record had to be mended, so only its start is known in the source.
    assert_eq!(marked, ["'two'", "#2=SAW"]);
}

#[test]
fn edits_are_checked_as_they_stand() {
    let schema = Schema::open(WORKSHOP).unwrap();
    let mut document = Document::open("fixtures/express/workshop.stp").unwrap();
    assert_eq!(faults(&schema, &document), []);
    let place = document.remove(3).unwrap();
    assert_eq!(faults(&schema, &document), [(4, Code::DanglingReference)]);
    let place = document.add(place).unwrap();
    document.set_param(4, 1, place).unwrap();
    document.set_param(1, 3, Param::unset()).unwrap();
    assert_eq!(faults(&schema, &document), [(1, Code::MissingValue)]);
}

#[test]
fn what_is_left_out_is_counted() {
    let left = schema(
        "TYPE t = LIST [1:f(1)] OF REAL; WHERE a : TRUE; b : TRUE; END_TYPE;
         ENTITY e; n : INTEGER; v : STRING(n); DERIVE d : LIST [1:n] OF t := ?;
         UNIQUE n; d; WHERE FALSE; END_ENTITY;
         RULE r FOR (e); WHERE FALSE; FALSE; END_RULE;",
    )
    .check(&"#1=E(1,'too long');".parse().unwrap());
    assert!(left.is_ok());
    let left = left.unevaluated();
    assert_eq!((left.where_rules(), left.global_rules(), left.computed()), (3, 1, 3));
}

#[test]
fn a_derived_reference_may_be_the_one_that_an_inverse_needs() {
    let schema = schema(
        "ENTITY pin; INVERSE held : SET [1:1] OF holder FOR holds; END_ENTITY;
         ENTITY holder; holds : pin; END_ENTITY;
         ENTITY clever SUBTYPE OF (holder); DERIVE SELF\\holder.holds : pin := ?; END_ENTITY;",
    );
    assert_eq!(faults(&schema, &"#1=PIN();#2=CLEVER(*);".parse().unwrap()), []);
    assert_eq!(faults(&schema, &"#1=PIN();".parse().unwrap()), [(1, Code::InverseCount)]);
}

#[test]
fn many_faults_are_all_counted_and_the_first_kept_on_any_number_of_threads() {
    let tools: Vec<_> = (1..=10_000).map(|id| format!("#{id}")).collect();
    let mut text =
        format!("#20001=PLACE((0.,0.));#20002=BENCH('',#20001,({},#7));\n", tools.join(","));
    text += "#20003=BENCH('',#20001,(#9000,#5000,#10));\n";
    for id in 1..=10_000 {
        let power = if id % 10 == 0 { "STEAM" } else { "HAND" };
        text += &format!("#{id}=SAW('','{:04}',.{power}.,1);\n", id % 9_000);
    }
    let options = ReadOptions::new().limits(Limits::new().diagnostics(2));
    let (document, schema) = (options.read_bytes(text).unwrap(), Schema::open(WORKSHOP).unwrap());
    for threads in [1, 3, 8] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let report = pool.install(|| schema.check(&document));
        let counts: Vec<_> = report.diagnostics().counts().map(|(_, code, n)| (code, n)).collect();
        let (item, twice) = (Code::BadEnumeration, Code::DuplicateMember);
        let (unique, inverse) = (Code::NotUnique, Code::InverseCount);
        assert_eq!(counts, [(twice, 1), (item, 1000), (unique, 1000), (inverse, 3)]);
        assert_eq!(
            pool.install(|| faults(&schema, &document)),
            [(20002, twice), (10, inverse), (10, item), (20, item), (5000, inverse)]
                .into_iter()
                .chain([(9001, unique), (9002, unique)])
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn deeply_nested_values_are_checked() {
    let schema = schema("TYPE t = SET OF t; END_TYPE; ENTITY e; v : t; UNIQUE v; END_ENTITY;");
    let (open, close) = ("(".repeat(150), ")".repeat(150));
    let text = format!("#1=E({open}(),(){close});#2=E({open}1{close});#3=F({open}#9{close});");
    let document = ReadOptions::new().limits(Limits::new().nesting(160)).read_bytes(text).unwrap();
    assert_eq!(faults(&schema, &document)[..2], [(1, Code::DuplicateMember), (2, Code::WrongType)]);
}

fn any_value() -> impl Strategy<Value = String> {
    let leaves =
        ["$", "*", "1", "-2.5", "''", "'a'')'", "\"0F\"", ".T.", ".HAND.", "#1", "#3", "#99"];
    prop::sample::select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(
        3,
        12,
        4,
        |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..4)
                    .prop_map(|all| format!("({})", all.join(","))),
                (prop::sample::select(vec!["DISTANCE", "LABEL", "X"]), inner)
                    .prop_map(|(name, value)| format!("{name}({value})")),
            ]
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(11),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The walk keeps its place whatever it meets, so blanks change nothing, and it sees every
    /// dangling reference.
    #[test]
    fn any_record_is_walked_to_its_end(
        name in prop::sample::select(vec!["SAW", "BENCH", "NOTE", "PLACE", "CORDLESS", "NONE"]),
        values in prop::collection::vec(any_value(), 0..5),
    ) {
        let schema = Schema::open(WORKSHOP).unwrap();
        let text = format!("#1=SAW('',$,.AIR.,1);#3=PLACE((0.,0.));#5={name}({});", values.join(","));
        let spaced = text.replace(',', " , ").replace('(', " ( ").replace("))", ") )");
        let sorted = |text: &str| {
            let mut found = faults(&schema, &text.parse().unwrap());
            found.sort();
            found
        };
        let found = sorted(&text);
        prop_assert_eq!(&found, &sorted(&spaced));
        let dangling = found.iter().filter(|fault| fault.1 == Code::DanglingReference).count();
        prop_assert_eq!(dangling, text.matches("#99").count());
    }
}
