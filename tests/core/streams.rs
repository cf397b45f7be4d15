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

/// Gives its bytes, and then an error in place of the end.
struct Failing<'a>(&'a [u8]);

impl Read for Failing<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() { Err(io::Error::other("unplugged")) } else { self.0.read(buffer) }
    }
}

#[test]
fn a_long_stream_gives_the_same_with_threads_that_read_ahead() {
    let filler = "x".repeat(2000);
    let record = |id: u32| match id % 100 {
        7 => format!("#{id}=b('{filler}',#99999);\n"),
        _ => format!("#{id}=T{}('{filler};\n#1=A();');\n", id / 50),
    };
    let text = file(&(1..4500).map(record).collect::<String>());
    let read = |threads, input: &mut dyn Read, most: usize| {
        let mut stream = ReadOptions::new().threads(threads).stream(input).unwrap();
        let mut seen = Vec::new();
        while seen.len() < most {
            match stream.next_instance() {
                Ok(Some(instance)) => seen.push((instance.id(), instance.type_name().to_owned())),
                Ok(None) => break,
                Err(error) => return (seen, Err(error.to_string())),
            }
        }
        let summary = stream.finish().unwrap();
        (seen, Ok((summary.instances(), summary.diagnostics().clone())))
    };
    // To the end, and then with blocks left waiting.
    for most in [4499, 3600] {
        let [alone, shared] = [1, 0].map(|threads| read(threads, &mut text.as_bytes(), most));
        assert_eq!((alone.0.len(), alone.1.as_ref().unwrap().0), (most, 4499));
        assert_eq!(alone, shared);
    }
    let cut = &text.as_bytes()[..8_000_000];
    let [alone, shared] = [1, 0].map(|threads| read(threads, &mut Failing(cut), usize::MAX));
    assert!(alone.0.len() > 3600 && alone.1.as_ref().unwrap_err().contains("unplugged"));
    assert_eq!(alone, shared);
}
