//! gzip and zip.

use std::io::{Cursor, Read, Write};

use part21::{Container, Document, Limits, Mode, ReadOptions, WriteOptions};
use zip::write::SimpleFileOptions;

use crate::{codes, file, p21};

fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn members(bytes: Vec<u8>) -> Vec<(String, String)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    let member = |index| {
        let (name, mut content) =
            (archive.name_for_index(index).unwrap().unwrap().into_owned(), String::new());
        archive.by_index(index).unwrap().read_to_string(&mut content).unwrap();
        (name, content)
    };
    (0..count).map(member).collect()
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut packed = Vec::new();
    WriteOptions::new()
        .container(Container::Gzip)
        .write(&text.parse().unwrap(), &mut packed)
        .unwrap();
    packed
}

#[test]
fn an_output_name_picks_the_container_and_first_bytes_tell_it() {
    let folder = tempfile::tempdir().unwrap();
    let document: Document = file("#1=A();").parse().unwrap();
    for (name, container) in [
        ("a.stp", Container::Plain),
        ("a.stp.gz", Container::Gzip),
        ("a.stpZ", Container::Gzip),
        ("a.zip", Container::Zip),
        ("a.ifczip", Container::Zip),
    ] {
        let path = folder.path().join(name);
        document.save(&path).unwrap();
        assert_eq!(Document::open(&path).unwrap().container(), container);
        p21()
            .args(["fmt", "-"])
            .pipe_stdin(&path)
            .unwrap()
            .assert()
            .success()
            .stdout(file("#1=A();"));
    }
    let first_name = |name| members(std::fs::read(folder.path().join(name)).unwrap()).remove(0).0;
    assert_eq!([first_name("a.zip"), first_name("a.ifczip")], ["ISO-10303.p21", "a.ifc"]);
}

#[test]
fn rewriting_an_archive_in_place_keeps_its_other_members_whatever_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.stp");
    let other = file("#5 = OTHER();");
    let before = [("readme.txt", "hello"), ("m.ifc", &file("#1 = A( );")), ("old/m.ifc", &other)];
    std::fs::write(&path, zipped(&before)).unwrap();
    p21().args(["fmt", "--in-place"]).arg(&path).assert().success();
    let after = [before[0], ("m.ifc", &file("#1=A();")), before[2]];
    assert_eq!(
        members(std::fs::read(&path).unwrap()),
        after.map(|(name, text)| (name.to_owned(), text.to_owned()))
    );
}

#[test]
fn an_archive_without_one_evident_model_is_refused() {
    let model = file("#1=A();");
    for members in
        [&[("a.stp", &*model), ("b.stp", &model)][..], &[("a.txt", "x"), ("b.txt", "y")], &[]]
    {
        assert_eq!(
            codes(Document::from_bytes(zipped(members)).unwrap_err().diagnostics()),
            ["bad-archive"]
        );
    }
    assert_eq!(
        Document::from_bytes(zipped(&[("a.txt", "x"), ("b.dat", &model)])).unwrap().len(),
        1
    );
}

#[test]
fn a_damaged_container_is_refused_and_its_start_can_be_recovered() {
    let text =
        file(&(1..20_000).map(|id| format!("#{id}=A({});\n", id * 7919)).collect::<String>());
    let (gzip, zip) = (gzipped(&text), zipped(&[("a.stp", &text)]));
    let mut wrong_sum = gzip.clone();
    wrong_sum[gzip.len() - 6] ^= 1;
    for bytes in [&gzip[..gzip.len() / 2], &wrong_sum, &gzip[..5], &zip[..zip.len() / 2]] {
        assert!(
            codes(Document::from_reader(bytes).unwrap_err().diagnostics()).contains(&"bad-archive")
        );
        assert!(
            codes(ReadOptions::new().check(bytes).unwrap().diagnostics()).contains(&"bad-archive")
        );
    }
    let recovered = ReadOptions::new().mode(Mode::Recover).read(&gzip[..gzip.len() / 2]).unwrap();
    assert!((5_000..15_000).contains(&recovered.len()));
}

#[test]
fn a_bomb_is_refused_by_its_ratio() {
    // gzip members may follow each other, so a small one can be repeated.
    let mut blank = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    blank.write_all(&vec![b' '; 4 << 20]).unwrap();
    let bomb = [gzipped(&file("#1=A();")), blank.finish().unwrap().repeat(2500)].concat();
    let error = ReadOptions::new().mode(Mode::Recover).read_bytes(bomb).unwrap_err();
    assert_eq!(codes(error.diagnostics()), ["limit-exceeded"]);

    // A zip member's stated size is enough to refuse it.
    let mut zip = zipped(&[("a.stp", &file("#1=A();"))]);
    let entry = zip.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    zip[entry + 24..][..4].copy_from_slice(&(1u32 << 30).to_le_bytes());
    let read = |limits| ReadOptions::new().limits(limits).read(&zip[..]).unwrap_err();
    assert_eq!(codes(read(Limits::new()).diagnostics()), ["limit-exceeded"]);
    assert_eq!(codes(read(Limits::new().unpack_ratio(u64::MAX)).diagnostics()), ["bad-archive"]);
}
