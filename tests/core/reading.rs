//! The table, its values and its sections.

use part21::{Acceleration, Document, Id, Mode, ReadOptions, Value};
use rayon::prelude::*;

use crate::invariants::{self, options};
use crate::{codes, file, lines};

fn case(name: &str) -> Document {
    Document::open(format!("fixtures/cases/{name}.stp")).unwrap()
}

#[test]
fn instances_by_id_in_order_by_type_and_in_parallel() {
    for ids in [[1, 2, 3], [9, 2, 5], [u64::MAX, 7, 1 << 40]] {
        let [a, b, c] = ids;
        let document: Document =
            file(&format!("#{a}=A(#{c});#{b}=(A()B());#{c}=B(#8);")).parse().unwrap();
        let of = |name| document.instances_of(name).map(|found| found.id().0).collect::<Vec<_>>();
        assert_eq!(
            (of("a"), of("B"), of("A+B"), of("C")),
            (vec![a, b], vec![b, c], vec![b], vec![])
        );
        assert_eq!(document.par_instances().map(|found| found.id().0).collect::<Vec<_>>(), ids);
        assert_eq!(ids.map(|id| document.get(id).unwrap().type_name()), ["A", "A+B", "B"]);
        assert!([0, 4, 8, 10].into_iter().all(|id| document.get(id).is_none()));
        assert_eq!(document.type_counts(), [("A", 1), ("A+B", 1), ("B", 1)]);
        assert_eq!(document.dangling_references(), [(Id(c), Id(8))]);
    }
}

#[test]
fn a_document_can_be_sent_and_shared() {
    fn shared<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let document = shared(case("minimal"));
    assert_eq!(std::thread::spawn(move || document.len()).join().unwrap(), 2);
}

#[test]
fn a_number_too_large_is_reported_and_kept() {
    let data = "#1=A(9223372036854775808,9007199254740993,1.E999,-1.E-999);";
    let document: Document = file(data).parse().unwrap();
    let values: Vec<Value<'_>> = document.get(1).unwrap().params().iter().collect();
    assert_eq!(values.iter().map(|value| value.as_f64()).collect::<Vec<_>>(), [None; 4]);
    assert_eq!((values[0].as_i64(), values[1].as_i64()), (None, Some(9007199254740993)));
    assert_eq!(
        (lines(&document), codes(document.diagnostics())),
        (data.into(), vec!["number-range"])
    );
}

#[test]
fn long_tokens_are_seen_at_every_alignment() {
    let tokens = [
        "9223372036854775808".to_owned(),
        "#18446744073709551616".to_owned(),
        "1.E+309".to_owned(),
        format!("1{}.", "0".repeat(309)),
        format!("0.{}1", "0".repeat(330)),
        format!("'{}'", "''y".repeat(11000)),
    ];
    for (token, indent) in
        tokens.iter().flat_map(|token| (0..64).map(move |indent| (token, indent)))
    {
        let text = file(&format!("#1=A(1,1.,1.E+1,#1,'');{:indent$}#2=A({token});", ""));
        for path in [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable] {
            let error =
                options(Mode::Strict).acceleration(path).read_bytes(text.clone()).unwrap_err();
            let code = if token.starts_with('\'') { "long-string" } else { "number-range" };
            assert_eq!(codes(error.diagnostics()), [code]);
        }
    }
}

#[test]
fn more_shapes_than_the_cache_holds_and_lists_of_any_length() {
    let record =
        |id: usize| format!("#{id}=T{}({});\n", id % 8500, vec!["(1.,#1)"; 1 + id % 23].join(","));
    let mut data: String = (1..9000).map(record).collect();
    data += &format!("#9000=A(({}(1,,2)));", "(1,2),".repeat(5000));
    invariants::all_paths_agree(file(&data).as_bytes(), Mode::Recover, 100_000, 2);
    assert_eq!(options(Mode::Recover).read_bytes(file(&data)).unwrap().len(), 8999);
}

#[test]
fn the_standard_header_entities_are_typed() {
    let document = case("header-optional-entities");
    let header = document.header();
    assert_eq!(
        (header.author(), header.organization()),
        (vec!["first".into(), "second".into()], vec!["team's".into()])
    );
    assert_eq!(header.schema_names(), ["EXAMPLE_SCHEMA", "NOTE_SCHEMA"]);
    let population = &header.file_populations()[0];
    assert_eq!(
        (&*population.governing_schema, &population.governed_sections),
        ("NOTE_SCHEMA", &Some(vec!["notes".into()]))
    );
    let languages =
        header.section_languages().into_iter().map(|found| (found.section, found.default_language));
    assert!(languages.eq([(None, "eng".into()), (Some("notes".into()), "fre".into())]));
    assert_eq!(header.section_contexts()[0].context_identifiers, ["design"]);
    assert_eq!(case("ed3-reference").header().schema_population()[0].uri, "parts/bolt.stp");

    let sections = document
        .sections()
        .map(|found| (found.name().unwrap(), found.schema().unwrap(), found.instances().count()));
    assert_eq!(sections.last(), Some(("spare".into(), "NOTE_SCHEMA".into(), 0)));
}

#[test]
fn anchors_references_signatures_and_scopes_are_kept() {
    let document = case("ed3-anchor");
    let anchor = &document.anchors()[1];
    assert_eq!(anchor.value(), Value::Ref(Id(2)));
    let tags: Vec<String> = anchor.tags().map(|(name, value)| format!("{name}={value}")).collect();
    assert_eq!(tags, ["role='marker'", "Weight2=(1.5,$)"]);
    assert_eq!(
        case("ed3-reference").external_references()[2].resource(),
        "https://example.invalid/a;v=1/*/b.stp?x=(1)#top"
    );
    assert_eq!(
        case("ed3-signature").signatures(),
        ["cGxhY2Vob2xkZXIg+/+/b25l", "c2Vjb25kIG9uZQ=="]
    );

    let document = case("ed1-scope");
    let scopes: Vec<_> = document
        .scopes()
        .map(|scope| (scope.owner().id().0, scope.instances().count(), scope.exports().len()))
        .collect();
    assert_eq!(scopes, [(3, 1, 0), (1, 3, 2), (6, 1, 0)]);
    let forms = [
        "ed1-scope",
        "ed3-anchor",
        "ed3-reference",
        "ed3-signature",
        "data-several-sections",
        "real-forms",
    ];
    insta::assert_snapshot!(forms.map(|name| case(name).to_canonical()).join("\n"));
}

#[test]
fn slips_with_one_meaning_are_read_with_a_warning() {
    for (data, read, code) in [
        ("#1=A('the 'best' part',1);", "#1=A('the ''best'' part',1);", "lone-apostrophe"),
        ("#1=A('say 'hi'');", "#1=A('say ''hi''');", "lone-apostrophe"),
        ("#1=A('5' 6\" pipe','it''s');", "#1=A('5'' 6\" pipe','it''s');", "lone-apostrophe"),
        (r"#1=A('a\S\''b');", r"#1=A('a\X2\00A7\X0\b');", "lone-apostrophe"),
        (r"#1=A('D:\S\',1);", r"#1=A('D:\\S\\',1);", "lone-apostrophe"),
        ("#1=A('a\tb');", r"#1=A('a\X2\0009\X0\b');", "control-character"),
        (
            "#1=A(NaN,-INF,1.#QNAN0,inf);",
            "#1=A(-1.#IND,-1.#INF,-1.#IND,1.#INF);",
            "non-finite-real",
        ),
        ("#1=A(1.5D3,-.5e1);", "#1=A(1500.,-5.);", "odd-real"),
        ("#1=A();;", "#1=A();", "extra-semicolon"),
        ("#1=A(1.0, 'x');\n#01 = A(10.E-1,'\\X\\78');", "#1=A(1.,'x');", "repeated-instance"),
        ("#1=A(@1);", "#1=A(@1);", "level-mismatch"),
        ("#1=A(); ENDSEC; #2=A();", "#1=A();#2=A();", "section-order"),
    ] {
        let document: Document =
            file(data).parse().unwrap_or_else(|error| panic!("{data}: {error}"));
        assert_eq!(lines(&document), read);
        assert!(
            codes(document.diagnostics()).contains(&code),
            "{data}: {:?}",
            document.diagnostics()
        );
    }
}

#[test]
fn a_code_page_is_guessed_once_for_the_whole_file() {
    for (label, names) in [
        ("windows-1251", ["Корпус редуктора", "Болт", "Ось"]),
        ("windows-1250", ["Šroub s šestihrannou hlavou", "Příruba hřídele", "čep"]),
        ("windows-1252", ["Pièce", "Défaut", "Ø8"]),
        ("windows-1252", ["45°", "µm", "±1"]),
        ("GBK", ["减速器", "箱体", "深沟球轴承"]),
        ("GBK", ["零件1", "Body", ""]),
        ("Shift_JIS", ["押し出し", "ﾌｨﾚｯﾄ", "表"]),
        ("EUC-KR", ["보스-돌출", "기본", "필렛"]),
        ("Big5", ["預設", "填料-伸長", "功能"]),
    ] {
        let text = file(&format!("#1=A('{}');", names.join("','")));
        let bytes = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0;
        let document = Document::from_reader(&bytes[..]).unwrap();
        assert_eq!(document.encoding().name(), label);
        assert!(document.get(1).unwrap().leaves().map(|value| value.as_text().unwrap()).eq(names));
        let warning = document.diagnostics().iter().next().unwrap().message();
        assert!(warning.contains(label) && warning.contains("--encoding"), "{warning}");
    }
}

#[test]
fn a_stray_byte_does_not_turn_utf8_into_a_code_page() {
    let bytes = [b"#1=A('".as_slice(), "Gehäuse größer, 軸受".as_bytes(), b"','\xd88');"].concat();
    let document = ReadOptions::new().read_bytes(bytes).unwrap();
    let texts: Vec<_> = document.get(1).unwrap().leaves().filter_map(Value::as_text).collect();
    assert_eq!(texts, ["Gehäuse größer, 軸受", "Ø8"]);
    assert!(codes(document.diagnostics()).contains(&"undecodable-bytes"));
}

#[test]
fn a_value_is_the_same_whatever_follows_it() {
    let mut written: Vec<String> =
        "$ * #1 @2 #PI @E .T. .A_1. \"0F\" <a#b> -0 +7 -0. 1.5 +1.E+003 -2.5E-7 1.E-300 1.#INF"
            .split(' ')
            .map(String::from)
            .collect();
    for len in [0, 1, 7, 8, 9, 17, 18, 19, 20, 31, 32, 33, 50] {
        let (digits, letters) = ("7".repeat(len), "X".repeat(len));
        written.extend([format!("-1{digits}"), format!("1{digits}."), format!("0.{digits}E2")]);
        written.extend(["", "''", "\\\\", "é"].map(|end| format!("'{letters}{end}'")));
        written.push(format!(".A{letters}."));
    }
    let seen = |value: Value<'_>| {
        let text = value.as_text().map(|text| text.into_owned());
        (value.to_string(), value.as_i64(), value.as_f64().map(f64::to_bits), text)
    };
    for (value, end) in
        written.iter().flat_map(|it| [",$)", ")", " )", "\x7F)"].map(|end| (it, end)))
    {
        // At the end of the text, nothing can be read a block at a time.
        let [last, inner] = [0, 100].map(|padding| {
            let document: Document = format!("#1=A({value}{end};{:padding$}", "").parse().unwrap();
            let instance = document.get(1).unwrap();
            let values: Vec<_> = instance.params().iter().map(seen).collect();
            assert_eq!(instance.leaves().map(seen).collect::<Vec<_>>(), values, "{value}{end}");
            values
        });
        assert_eq!(last, inner, "{value}{end}");
        assert_eq!(last.len(), 1 + usize::from(end.contains('$')), "{value}{end}");
        if let Some(real) = value.parse::<f64>().ok().filter(|_| value.contains('.')) {
            assert_eq!(last[0].2, Some(real.to_bits()), "{value}");
        }
    }
}

#[test]
fn a_code_page_is_found_however_late_its_first_byte_comes() {
    for late in [0, 3, 150, 299] {
        let line = |at| if at == late { &b"'caf\xE9 cr\xE8me'"[..] } else { b"'plain'" };
        let lines =
            (0..300).map(|at| [format!("#{}=A(", at + 1).as_bytes(), line(at), b");\n"].concat());
        let bytes = lines.collect::<Vec<_>>().concat();
        for threads in [1, 3] {
            let options = ReadOptions::new().chunk_size(64).threads(threads);
            let document = options.read_bytes(bytes.clone()).unwrap();
            let text = document.get(late + 1).unwrap().param(0).unwrap().as_text().unwrap();
            assert_eq!((&*text, document.len()), ("café crème", 300));
        }
    }
}

#[test]
fn sparse_ids_are_checked_for_repeats_and_dangling_references() {
    let record = |n: u64| format!("#{}=A(#{},#{});\n", n << 20, (n + 1) << 20, 1 << 20);
    let ascending: String = (1..600).map(record).collect();
    for (tail, expected) in [
        ("", vec!["dangling-reference"]),
        (&*record(7), vec!["dangling-reference", "repeated-instance"]),
        ("#5=B(#3145728);#629145600=B(#5);", vec![]),
    ] {
        let text = file(&format!("{ascending}{tail}"));
        assert_eq!(codes(text.parse::<Document>().unwrap().diagnostics()), expected);
        invariants::all_paths_agree(text.as_bytes(), Mode::Tolerant, 900, 2);
    }
}

#[test]
fn a_file_that_shares_memory_with_its_table_can_grow_and_outlive_it() {
    // Such short records overflow the room that is set aside for the table.
    for (count, padding) in [(9_000, 0), (9_000, 40), (40_000, 0)] {
        let data: String =
            (1..=count).map(|id| format!("#{id}=A(#{count});{:padding$}\n", "")).collect();
        let (text, folder) = (file(&data), tempfile::tempdir().unwrap());
        let path = folder.path().join("a.stp");
        std::fs::write(&path, &text).unwrap();
        let mut document = Document::open(&path).unwrap();
        let copy = document.clone();
        document.add(part21::Record::new("B")).unwrap();
        assert_eq!((document.len(), copy.diagnostics().is_empty()), (count + 1, true));
        drop(document);
        assert!(invariants::written(&copy, part21::Form::AsRead) == text.as_bytes());
        assert!(copy.instances().map(|found| found.id().0).eq(1..=count as u64));
    }
}
