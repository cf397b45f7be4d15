//! Damage: what is said, and what recovery keeps.

use part21::{Document, Limits, Mode, ReadOptions, Severity};

use crate::invariants::{self, options};
use crate::{HEADER, codes, file, lines, p21, text};

/// Each is line 9 of a file, between two sound records.
const DAMAGED: [(&str, &str); 39] = [
    ("#2=A((1,2),3;", "unclosed-bracket"),
    ("#2=A((1,2", "unclosed-bracket"),
    ("#2=A(1));", "syntax"),
    ("#2=A('open,1);", "unclosed-string"),
    ("#2=A('cut", "unclosed-string"),
    ("#2=A('a' 'b');", "syntax"),
    ("#2=A('a,'b');", "syntax"),
    ("#2=A(1 2,';#9=PHANTOM();');", "syntax"),
    ("#2=A(1,/* open);", "unclosed-comment"),
    ("#2=A(1,);", "missing-parameter"),
    ("#2=A(.T);", "syntax"),
    ("#2=A(-);", "syntax"),
    ("#2=A(1-2);", "syntax"),
    ("#2=A(LABEL());", "syntax"),
    ("#2=A(1)B(2);", "syntax"),
    ("#2=();", "syntax"),
    ("#2 A(1);", "syntax"),
    ("A(1);", "syntax"),
    ("#2=A(%);", "syntax"),
    ("#2=A(\"0G\");", "bad-binary"),
    ("#18446744073709551616=A();", "number-range"),
    ("#1=A('other');", "duplicate-id"),
    ("ENDSCOPE A();", "bad-scope"),
    ("<<<<<<< HEAD", "conflict-marker"),
    // A comma lost after a string is no undoubled apostrophe.
    ("#2=A('a'$,'',1);", "syntax"),
    ("#2=A('a'.T.,',');", "syntax"),
    ("#2=A('a'B(''));", "syntax"),
    ("#2=A('a' /* name */ 'b');", "syntax"),
    ("#2=A('a, /* name */ 'b');", "syntax"),
    ("#2=A((1.E-050.,1.));", "syntax"),
    ("#2=A((6.1E-170.));", "syntax"),
    ("#2=A(#-1);", "syntax"),
    ("#2=A($$);", "syntax"),
    ("-- #2=A();", "syntax"),
    ("//* old */", "syntax"),
    ("#2=A(1,\0\0\0\x002);", "zero-bytes"),
    ("#2=A('a\0\0\0b');", "zero-bytes"),
    ("/* a \0\0\0\0 b */", "zero-bytes"),
    ("\0\0\0\0\0\0\0\0", "zero-bytes"),
];

fn around(damaged: &str) -> String {
    file(&format!("#1=A('one');\n{damaged}\n#3=A('three',#1);"))
}

#[test]
fn a_bad_record_is_one_error_and_spares_its_neighbours() {
    for (damaged, code) in DAMAGED {
        let error = around(damaged).parse::<Document>().unwrap_err();
        assert_eq!(codes(error.diagnostics()), [code], "{damaged}");
        let recovered = options(Mode::Recover).read_bytes(around(damaged)).unwrap();
        assert_eq!(lines(&recovered), "#1=A('one');#3=A('three',#1);", "{damaged}");
        let losses = recovered.diagnostics().iter().filter(|found| found.is_loss()).count();
        assert_eq!(losses, usize::from(code != "conflict-marker"), "{damaged}");
        invariants::all_paths_agree(around(damaged).as_bytes(), Mode::Tolerant, 5, 2);
    }
}

#[test]
fn messages() {
    let mut inputs: Vec<String> = DAMAGED.iter().map(|(damaged, _)| around(damaged)).collect();
    inputs.extend([
        around("#2=A(1)"),
        around(&format!("#2=A({});", "(".repeat(100_000))),
        format!("{HEADER}DATA;\n#1=A((1.,\n2."),
        format!("{HEADER}DATA;\n#1=A('cut sho"),
        around("#2\u{a0}=A();"),
        around("#2=A(‘a’);"),
        "ISO-103".into(),
        "1.,2.));\n#7=A();\nENDSEC;\nEND-ISO-10303-21;\n".into(),
        "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n".into(),
        "solid cube\nfacet normal 0 0 1\n".into(),
        "\0\u{1}\u{2}binary".into(),
        file("#1=A();") + "#2=A();\n",
    ]);
    let said = inputs.into_iter().map(|input| {
        let output =
            p21().args(["check", "-"]).write_stdin(input).assert().code(1).get_output().clone();
        text(&output.stderr)
    });
    insta::assert_snapshot!(said.collect::<String>());
}

#[test]
fn an_unclosed_bracket_shows_where_it_opened() {
    let error = file("#1=A(1,\n(2,\n(3);").parse::<Document>().unwrap_err();
    let found = error.diagnostics().iter().next().unwrap();
    let (place, (_, opened)) = (found.place().unwrap(), found.related().unwrap());
    assert_eq!([place.line(), place.column(), opened.line(), opened.column()], [10, 4, 9, 1]);
}

#[test]
fn a_record_that_lacks_only_its_semicolon_is_refused_but_recovered() {
    assert_eq!(
        codes(around("#2=A(1)").parse::<Document>().unwrap_err().diagnostics()),
        ["missing-semicolon"]
    );
    assert_eq!(options(Mode::Recover).read_bytes(around("#2=A(1)")).unwrap().len(), 3);
}

#[test]
fn a_file_cut_anywhere_in_its_data_is_refused() {
    let whole = file("#1=A('it''s',(1.5,.T.),\"0F\");/* note */\n#2=(B(#1)C());");
    let data_end = whole.rfind("ENDSEC;").unwrap() + "ENDSEC;".len();
    for len in 0..data_end {
        assert!(whole[..len].parse::<Document>().is_err(), "{}", &whole[..len]);
        invariants::all_paths_agree(&whole.as_bytes()[..len], Mode::Recover, 9, 1);
    }
}

#[test]
fn every_fault_is_counted_and_the_first_few_are_kept() {
    let data: String =
        (1..=500).map(|id| format!("#{id}=A(,);\n#{}=b(#7777);\n", id + 500)).collect();
    let options = ReadOptions::new().limits(Limits::new().diagnostics(3)).chunk_size(100);
    let error = options.read_bytes(file(&data)).unwrap_err();
    let diagnostics = error.diagnostics();
    assert_eq!(
        (diagnostics.count(Severity::Error), diagnostics.count(Severity::Warning)),
        (500, 1000)
    );
    assert!(
        diagnostics
            .iter()
            .map(|found| found.place().unwrap().line())
            .eq([8, 9, 9, 10, 11, 11, 12, 13, 13])
    );
}

#[test]
fn nesting_is_bounded_and_the_highest_bound_fits_a_thread_stack() {
    let nested = |depth: usize| format!("#1=A{}1{};", "(".repeat(depth), ")".repeat(depth));
    assert!(nested(64).parse::<Document>().is_ok());
    assert_eq!(
        codes(nested(65).parse::<Document>().unwrap_err().diagnostics()),
        ["limit-exceeded"]
    );

    let deepest = ReadOptions::new().limits(Limits::new().nesting(usize::MAX));
    let typed = format!("#1={}1{};", "T(".repeat(256), ")".repeat(256));
    for text in [nested(256), typed] {
        let document = deepest.read_bytes(text.clone()).unwrap();
        assert_eq!(lines(&document), text);
        assert!(invariants::written(&document, part21::Form::JsonLines).len() > text.len());
    }
    assert!(deepest.read_bytes(nested(257)).is_err());
    let scopes: String = (1..100_000).map(|id| format!("#{id}=&SCOPE ")).collect();
    assert!(
        codes(file(&scopes).parse::<Document>().unwrap_err().diagnostics())
            .contains(&"limit-exceeded")
    );
}

fn recovered(text: &str) -> Document {
    invariants::all_paths_agree(text.as_bytes(), Mode::Recover, 7, 2);
    options(Mode::Recover).read_bytes(text.to_owned()).unwrap()
}

#[test]
fn zeros_are_refused_wherever_they_replace_text_and_at_every_level() {
    for level in ["2;1", "4;1"] {
        let whole = file("#1=A('it''s',(1.5,.T.));/* note */\n#2=B(#1,12);").replace("2;1", level);
        for at in 0..whole.len() - 4 {
            let damaged = format!("{}\0\0\0{}", &whole[..at], &whole[at + 3..]);
            assert!(damaged.parse::<Document>().is_err(), "{damaged:?}");
            if at.is_multiple_of(5) {
                invariants::all_paths_agree(damaged.as_bytes(), Mode::Recover, 9, 1);
            }
        }
    }
    let lost_start = format!("{}#2=B();", "\0".repeat(512));
    assert!(
        codes(lost_start.parse::<Document>().unwrap_err().diagnostics()).contains(&"zero-bytes")
    );
    assert!(file("#1=A(1,\x002);\0#2=B();").parse::<Document>().unwrap().diagnostics().is_empty());
}

#[test]
fn a_string_that_swallows_records_is_refused_and_one_that_quotes_them_is_flagged() {
    let swallowed = file("#1=A(''',1);\n#2=B('',2);\n#3=C(''',3);");
    assert_eq!(
        codes(swallowed.parse::<Document>().unwrap_err().diagnostics())[0],
        "unclosed-string"
    );
    assert_eq!(lines(&recovered(&swallowed)), "#2=B('',2);");

    let quoted: Document = file("#1=A('#8=B();\n#9=C();');").parse().unwrap();
    assert_eq!(codes(quoted.diagnostics()), ["unclosed-string"]);
    assert!(quoted.to_canonical().parse::<Document>().unwrap().diagnostics().is_empty());
}

#[test]
fn recovery_revives_no_line_that_was_put_out_of_use() {
    for mark in ["//", "// ", "--", "%", "!", "#", "# ", "REM "] {
        for before in ["#1=A();", "#1=A(,);", "#1=A(1,"] {
            let document = recovered(&file(&format!("{before}\n{mark}#2=OLD();\n#3=A();")));
            assert!(!document.contains(2) && document.contains(3), "{before} {mark}");
        }
    }
}

#[test]
fn a_doubled_or_damaged_opening_line_costs_no_instance() {
    let whole = file("#1=A();");
    for line in ["ISO-10303-21;\n", "HEADER;\n", "DATA;\n"] {
        let doubled: Document = whole.replacen(line, &line.repeat(2), 1).parse().unwrap();
        assert_eq!(doubled.to_canonical(), whole);
    }
    assert_eq!(recovered(&whole.replacen("10303", "1303", 1)).to_canonical(), whole);
    assert_eq!(lines(&recovered(&format!("{HEADER}{whole}"))), "#1=A();");
}

#[test]
fn a_lost_stretch_of_the_outline_is_no_mere_slip() {
    let whole = file("#1=A();\n#2=B();");
    let second = whole.find("#2=").unwrap();
    for damaged in [
        whole[second..].to_owned(),
        format!("/* a note{}", &whole[second - 3..]),
        whole.replace("DER;\nFILE_DESCRIPTION((''),'2;1');", ""),
        whole.replace("ENDSEC;\nDATA;\n#1=A();\n", ""),
        whole.replace("DATA;\n#1=A();\n#2=B();\n", ""),
    ] {
        assert!(damaged.parse::<Document>().is_err(), "{damaged}");
        assert!(recovered(&damaged).diagnostics().iter().any(|found| found.is_loss()));
    }
}

#[test]
fn a_trace_block_hides_neither_a_signature_nor_an_instance() {
    let traced = file("#1=A();") + "TRACE:#2\n#2 = SEAL({by:'x'});\nENDSEC;\n";
    let signed = recovered(&format!("{traced}SIGNATURE;\nAAAA\nENDSEC;\n"));
    assert_eq!(signed.signatures(), ["AAAA"]);
    assert!(format!("{traced}SIGNATURE;\nAA\0\0AA\nENDSEC;\n").parse::<Document>().is_err());
    assert!(traced.replace("{by:'x'}", "'x'").parse::<Document>().is_err());
}
