use part21::{Document, Id};

use crate::{bytes, fixtures, parse, written};

const DATA: &str = "DATA;\n#1 = PERSON('x','Doe',$,$,$,$); /* kept */\n#2=POINT('C:\\\\a');\nENDSEC;\nEND-ISO-10303-21;\n";

#[test]
fn nothing_personal_is_left_in_the_header() {
    let mut document = parse(&format!(
        r"Sent by Doe
ISO-10303-21;
/* C:\Users\doe */
HEADER;
FILE_DESCRIPTION(('A bracket','drawn by DOE','see /home/doe/a.stp','doe@example.com'),'2;1');
FILE_NAME(/* name */ 'D:\\jobs\\a.stp', /* Doe's clock */ '2020-01-02T03:04:05',('Doe','Roe'),('Acme'),
  'Pro/ENGINEER 5.0/6.0','C:/Tools/cad.exe','Boss');
FILE_SCHEMA(('S'));
!OWNER('Doe',7);
/* host: acme-7 */
ENDSEC;
{DATA}"
    ));
    let changed = document.anonymize_header().unwrap().join(" ");
    assert_eq!(
        changed,
        "description name time_stamp author organization originating_system authorization !OWNER comments"
    );
    let text = written(&document);
    let (header, data) = text.split_at(text.find("DATA;").unwrap());
    assert_eq!(data, DATA);
    for word in ["doe", "roe", "acme", "boss", "2020", "jobs", "tools"] {
        assert!(!header.to_lowercase().contains(word), "{header}");
    }
    let mut again = parse(&text);
    assert_eq!(again.header().description()[0], "A bracket");
    assert_eq!(again.header().preprocessor_version(), "Pro/ENGINEER 5.0/6.0");
    assert_eq!(again.header().schemas(), ["S"]);
    assert!(again.anonymize_header().unwrap().is_empty());
    assert!(again.personal_instances().map(|found| found.id()).eq([Id(1)]));
}

#[test]
fn every_fixture_keeps_its_instances() {
    for (path, document) in fixtures() {
        let mut cleared = document.clone();
        cleared.anonymize_header().unwrap();
        let cleared = Document::from_bytes(bytes(&cleared)).unwrap();
        let header = cleared.header();
        assert_eq!(
            header.name() + &header.time_stamp() + &header.author().concat(),
            "",
            "{path:?}"
        );
        assert_eq!(header.schemas(), document.header().schemas());
        assert!(part21::graph::diff(&document, &cleared).is_same());
    }
}

#[test]
fn a_fragment_gets_no_header() {
    let mut fragment = parse("/* note */ #1=A();");
    assert!(fragment.anonymize_header().unwrap().is_empty());
    assert_eq!(written(&fragment), "/* note */ #1=A();");
}

#[test]
fn the_program_shows_the_free_text_that_it_keeps() {
    let input = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION(('Tender copy for Acme'),'2;1');\
        FILE_NAME('a','',(''),(''),'CAD for Roe','','');FILE_SCHEMA(('S'));ENDSEC;{DATA}"
    );
    let (status, _, messages) = crate::commands::p21(&["header", "-", "--anonymize"], &input);
    assert_eq!(status, 0);
    for kept in ["description `Tender copy for Acme`", "preprocessor_version `CAD for Roe`"] {
        assert!(messages.contains(&format!("kept in the header: {kept}")), "{messages}");
    }
}

#[test]
fn lines_that_are_put_out_of_use_go_like_other_comments() {
    let text = "// by Ann\nISO-10303-21;\nHEADER;\n// Ann\nFILE_SCHEMA(('S')); // Ann\nENDSEC;\n\
        DATA;\n//Ann\n#1=A();\nENDSEC;\nEND-ISO-10303-21;\n";
    let mut document: Document = text.parse().unwrap();
    assert!(document.anonymize_header().unwrap().contains(&"comments".to_owned()));
    let mut out = Vec::new();
    document.write(&mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    assert!(!out.contains("Ann") && out.contains("FILE_SCHEMA(('S'));"), "{out}");
}
