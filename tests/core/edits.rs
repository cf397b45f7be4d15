//! Changing a document, and writing it as read.

use part21::{Document, ErrorKind, Form, HeaderField, Id, Param, Record, Value, WriteOptions};

use crate::invariants::written;
use crate::{HEADER, codes, file, text};

fn edited(source: &str, edit: impl FnOnce(&mut Document)) -> String {
    let mut document: Document = source.parse().unwrap();
    edit(&mut document);
    text(&written(&document, Form::AsRead))
}

#[test]
fn setting_a_parameter_changes_only_its_bytes() {
    let source =
        file("#1 = point ( 'é' , /* x */ 1.50E0,\n   ( 1, 2 ) ) ; /* after */\n#2=(B(1)  A( 2 ));");
    let set = |id, part, index, value: Param| {
        edited(&source, |found| found.set_part_param(id, part, index, value).unwrap())
    };
    assert_eq!(set(1, "POINT", 1, 2.0.into()), source.replace("1.50E0", "2."));
    assert_eq!(set(1, "POINT", 1, 1.5.into()), source);
    assert_eq!(set(1, "POINT", 2, Param::unset()), source.replace("( 1, 2 )", "$"));
    assert_eq!(set(2, "A", 0, "x".into()), source.replace("A( 2 )", "A( 'x' )"));
}

#[test]
fn adding_replacing_and_removing_keep_the_line_ends() {
    let source = file("#1=A();\n  #2=B(#9);\n#3=C(); /* c */").replace('\n', "\r\n");
    let result = edited(&source, |document| {
        assert_eq!(document.remove(2).unwrap().to_string(), "B(#9)");
        document.replace(1, Record::new("Z").param(true)).unwrap();
        // #9 dangles, and must not come to mean the new instance.
        assert_eq!(document.add(Record::new("D")).unwrap(), Id(10));
        document.insert(2, Record::new("E")).unwrap();
        assert_eq!(document.type_counts(), [("C", 1), ("D", 1), ("E", 1), ("Z", 1)]);
        assert_eq!(document.instances_of("Z").count() + document.instances_of("B").count(), 1);
    });
    assert_eq!(
        result,
        file("#1=Z(.T.);\n#3=C(); /* c */\n#10=D();\n#2=E();").replace('\n', "\r\n")
    );
}

#[test]
fn an_edit_takes_the_repeats_of_an_instance_with_it() {
    let source = file("#1=A(1);\n#2=B();\n#1=A(1);");
    assert_eq!(
        edited(&source, |found| found.set_param(1, 0, 2).unwrap()),
        file("#1=A(2);\n#2=B();")
    );
    assert_eq!(edited(&source, |found| drop(found.remove(1).unwrap())), file("#2=B();"));
}

#[test]
fn a_scope_follows_its_owner() {
    let source = file("#1=&SCOPE\n#2=A();\nENDSCOPE /#2/ B(#2);");
    assert_eq!(
        edited(&source, |found| found.set_param(1, 0, 5).unwrap()),
        source.replace("B(#2)", "B(5)")
    );
    assert_eq!(edited(&source, |found| drop(found.remove(1).unwrap())), file("#2=A();"));
}

#[test]
fn a_file_keeps_its_own_encoding_after_an_edit() {
    for name in ["raw-gbk", "raw-shift-jis", "raw-cp1252", "save-utf16le"] {
        let source = std::fs::read(format!("fixtures/cases/{name}.stp")).unwrap();
        let mut document = Document::from_bytes(source.clone()).unwrap();
        let last = document.instances().next_back().unwrap().id();
        document.set_param(last, 1, "é").unwrap();
        let result = written(&document, Form::AsRead);
        let same = |a: &[u8], b: &[u8]| a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let reversed = |bytes: &[u8]| bytes.iter().rev().copied().collect::<Vec<u8>>();
        let changed =
            source.len() - same(&source, &result) - same(&reversed(&source), &reversed(&result));
        assert!(changed <= "1.5".len() * 2, "{name}");
        let again = Document::from_bytes(result).unwrap();
        assert_eq!(
            (again.encoding(), again.to_canonical()),
            (document.encoding(), document.to_canonical())
        );
    }
}

#[test]
fn header_edits_fill_in_what_is_missing() {
    let loose = file("#1=A();")
        .replace("FILE_DESCRIPTION((''),'2;1');\n", "")
        .replace("('','',(''),(''),'','','')", "( 'n' )");
    let result = edited(&loose, |document| {
        document.header_mut().set(HeaderField::Author, ["a", "b"]);
        document.header_mut().set_description(["d"]);
        document.header_mut().push(Record::new("!NOTE").param(1)).unwrap();
    });
    let expected = "HEADER;\nFILE_DESCRIPTION(('d'),'2;1');\nFILE_NAME( 'n','',('a','b'));\nFILE_SCHEMA(('S'));\n!NOTE(1);\nENDSEC;";
    assert!(result.contains(expected), "{result}");
    let result = edited(&result, |document| assert_eq!(document.header_mut().remove("!note"), 1));
    assert!(result.contains("FILE_SCHEMA(('S'));\nENDSEC;"), "{result}");
}

#[test]
fn a_fragment_stays_one_until_it_gets_a_header() {
    let add = |document: &mut Document| assert_eq!(document.add(Record::new("B")).unwrap(), Id(2));
    assert_eq!(edited("#1=A();\n", add), "#1=A();\n#2=B();\n");
    assert_eq!(edited("#1=A();\n", |found| found.header_mut().set_schemas(["S"])), file("#1=A();"));

    let no_data = format!("{HEADER}END-ISO-10303-21;\n");
    assert_eq!(
        edited(&no_data, |found| found.insert(1, Record::new("A")).unwrap()),
        file("#1=A();")
    );
}

#[test]
fn a_signature_is_kept_with_a_warning_once_it_no_longer_matches() {
    let mut document = Document::open("fixtures/cases/ed3-signature.stp").unwrap();
    let warnings = |document: &Document, form| {
        codes(&WriteOptions::new().form(form).write(document, std::io::sink()).unwrap())
    };
    assert!(warnings(&document, Form::AsRead).is_empty());
    assert!(warnings(&document.to_canonical().parse().unwrap(), Form::Canonical).is_empty());
    document.set_param(1, 0, "moved").unwrap();
    for form in [Form::AsRead, Form::Canonical] {
        assert_eq!(warnings(&document, form), ["signature-broken"]);
        assert_eq!(
            Document::from_bytes(written(&document, form)).unwrap().signatures(),
            document.signatures()
        );
    }
}

#[test]
fn text_from_a_user_cannot_become_syntax() {
    let mut document: Document = file("#1=A(1);").parse().unwrap();
    let deep = (0..70).fold(Param::unset(), |inner, _| Param::list([inner]));
    let attack = "X);#2=B(";
    let bad = [
        Param::enumeration(attack),
        Param::binary(attack),
        Param::typed(attack, 1),
        Param::list([Value::Enum(attack)]),
        Value::Constant(attack).into(),
        Value::Resource("a>);#2=B(<b").into(),
        deep,
    ];
    for param in bad {
        assert_eq!(document.set_param(1, 0, param).unwrap_err().kind(), ErrorKind::Usage);
    }
    assert!("1);#2=B(2".parse::<Param>().is_err() && "1,2".parse::<Param>().is_err());
    let wrong = [
        document.add(Record::new(attack)).map(drop),
        document.insert(1, Record::new("A")),
        document.insert(0, Record::new("A")),
        document.replace(2, Record::new("A")),
        document.set_param(1, 1, 0),
        document.header_mut().push(Record::new("ENDSEC")),
    ];
    assert!(wrong.iter().all(Result::is_err));
    assert_eq!(text(&written(&document, Form::AsRead)), file("#1=A(1);"));
}

#[test]
fn a_new_real_has_the_fewest_digits_that_read_back() {
    let reals = Param::from([0.1 + 0.2, 1e21, -0.0, 5e-324, 100.0, 1e-5]);
    assert_eq!(reals.to_string(), "(0.30000000000000004,1.E21,-0.,5.E-324,100.,1.E-5)");
}
