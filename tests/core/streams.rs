//! Reading and writing without holding the file.

use std::io::{self, Read};

use part21::{Document, Header, Limits, ReadOptions, Record, Severity, Stream, Writer};

use crate::{HEADER, codes, file};

/// A file whose first and last records are far apart.
fn long(first: &str, last: &str) -> String {
    file(&format!(
        "{first}\n{}{last}",
        (10..40_000).map(|id| format!("#{id}=A(#{});\n", 40_009 - id)).collect::<String>()
    ))
}

#[test]
fn with_little_memory_a_stream_still_finds_every_fault() {
    let text = long("#1=A(#2);", "#1=A(#2);\n#3=A(#4);");
    let check = |bytes| {
        let options =
            ReadOptions::new().chunk_size(4096).limits(Limits::new().stream_history(bytes));
        options.check(text.as_bytes()).unwrap()
    };
    let said = |bytes| {
        let summary = check(bytes);
        assert_eq!(summary.instances(), 39_992);
        let place = |place: &part21::Place| (place.line(), !place.excerpt().is_empty());
        summary
            .diagnostics()
            .iter()
            .map(|found| (found.code().as_str(), found.place().map(place)))
            .collect::<Vec<_>>()
    };
    let (dangling, end) = ("dangling-reference", 39_999);
    let near = [(dangling, Some((end, true))), (dangling, Some((end + 1, true)))];
    assert_eq!(
        said(32 << 20),
        [(dangling, Some((8, true))), ("repeated-instance", Some((end, true))), near[0], near[1]]
    );
    // What cannot be compared any more is refused, not passed.
    assert_eq!(
        said(50_000),
        [(dangling, Some((8, false))), ("duplicate-id", Some((end, true))), near[0], near[1]]
    );
    assert_eq!(check(0).diagnostics().count(Severity::Error), 1);
    assert!(said(0).iter().filter(|(code, _)| *code == dangling).count() >= 2);
}

#[test]
fn checking_a_file_says_just_what_opening_it_says() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stp");
    let legacy = [long("#1=A();", "#2=A('@');").as_bytes(), b"/* gr\xf6\xdfer */"].concat();
    for bytes in [
        long("#1=A();", "#2=b();").into_bytes(),
        long("#1=A(#2);", "#1=A(#2);").into_bytes(),
        legacy,
    ] {
        std::fs::write(&path, bytes).unwrap();
        let (summary, document) =
            (ReadOptions::new().check_file(&path).unwrap(), Document::open(&path).unwrap());
        assert!(!document.diagnostics().is_empty());
        assert_eq!(summary.diagnostics(), document.diagnostics());
        assert_eq!(
            (summary.type_counts(), summary.encoding()),
            (document.type_counts(), document.encoding())
        );
    }
}

#[test]
fn a_large_file_is_read_whole_in_parallel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stp");
    let padding = " ".repeat(3 << 20);
    let text = file(&(1..8).map(|id| format!("#{id}=A('é');/*{padding}*/")).collect::<String>());
    std::fs::write(&path, &text).unwrap();
    let document = Document::open(&path).unwrap();
    assert_eq!((document.len(), codes(document.diagnostics())), (7, vec!["level-mismatch"]));
    assert!(crate::invariants::written(&document, part21::Form::AsRead) == text.as_bytes());
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("broken"))
    }
}

#[test]
fn the_header_is_read_without_the_rest() {
    let start = HEADER;
    let summary = ReadOptions::new().check_header(start.as_bytes().chain(Broken)).unwrap();
    assert!(summary.is_ok() && summary.header().schemas() == ["S"]);

    let stream = Stream::new(start.as_bytes().chain(Broken)).unwrap();
    assert_eq!(stream.finish().unwrap_err().to_string(), "broken");
}

#[test]
fn a_stream_gives_no_instance_from_beyond_a_fault() {
    let text = long("#1=A();", "#2=A(,);\n#3=A();\n#4=A(1 1);");
    let mut stream = Stream::new(text.as_bytes()).unwrap();
    let error = loop {
        match stream.next_instance() {
            Ok(instance) => assert_ne!(instance.unwrap().id().0, 3),
            Err(error) => break error,
        }
    };
    assert_eq!(codes(error.diagnostics()), ["missing-parameter", "syntax"]);
}

#[test]
fn a_writer_refuses_an_id_twice_and_leaves_an_unfinished_file_unreadable() {
    let mut out = Vec::new();
    let mut writer = Writer::new(&mut out, &Header::new("S")).unwrap();
    writer.insert(7, Record::new("A")).unwrap();
    assert!(writer.insert(7, Record::new("B")).is_err());
    assert_eq!(writer.add(Record::new("C")).unwrap().0, 8);
    drop(writer);
    assert_eq!(codes(Document::from_bytes(out).unwrap_err().diagnostics()), ["truncated"]);
}
