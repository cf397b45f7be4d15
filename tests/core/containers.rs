//! gzip and zip.

use std::io::{Cursor, Read, Write};

use part21::{Container, Document, Limits, Mode, ReadOptions, WriteOptions};
use zip::write::SimpleFileOptions;

#[cfg(unix)]
use crate::saving::Folder;
use crate::{codes, file, p21, text};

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

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("fixtures/archives/{name}")).unwrap()
}

#[test]
fn ordinary_containers_are_read_without_a_word() {
    let gzip = gzipped(&file("#1=A();"));
    let hidden = zipped(&[("._a.stp", "\0\x05\x16\x07"), ("a.stp", &file("#1=A();"))]);
    let padded = [&gzip[..], &[0; 100_000]].concat();
    for bytes in [padded, [&gzip[..], &[0]].concat(), hidden, fixture("deflate64.ifczip")] {
        let document = Document::from_reader(&bytes[..]).unwrap();
        assert!(document.diagnostics().is_empty() && !document.is_empty());
        assert!(ReadOptions::new().check(&bytes[..]).unwrap().diagnostics().is_empty());
    }
    let hidden_text = [&gzip[..], b"\0\0\0#2=B(); and more"].concat();
    assert_eq!(
        codes(Document::from_bytes(hidden_text).unwrap_err().diagnostics()),
        ["bad-archive"]
    );
}

#[test]
fn a_member_that_cannot_be_unpacked_is_refused_with_the_cause() {
    for (field, value, cause) in
        [(10, 12, "bzip2"), (10, 14, "LZMA"), (10, 77, "method 77"), (8, 1, "encrypted")]
    {
        let mut zip = zipped(&[("a.stp", &file("#1=A();"))]);
        let entry = zip.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        zip[entry + field] = value;
        let message = Document::from_bytes(zip).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let message = Document::from_bytes(fixture("same-name.zip")).unwrap_err().to_string();
    assert!(message.contains("more than one member named `a.stp`"), "{message}");
}

#[test]
fn other_exchange_files_in_an_archive_are_named() {
    let model = file("#1=A();");
    let others = [("sub/b.stp", &*model), ("c.dat", &model), ("d.txt", "About ISO-10303-21")];
    // Those under an edition 3 root are its parts, so they are no fault.
    for (name, warnings) in [("a.stp", 2), ("ISO-10303.p21", 0)] {
        let zip = zipped(&[&others[..], &[(name, &model)]].concat());
        let summary = ReadOptions::new().check(&zip[..]).unwrap();
        assert_eq!(summary.unread_members(), ["sub/b.stp", "c.dat"]);
        assert_eq!(codes(summary.diagnostics()), vec!["unread-member"; warnings]);
        let output = p21().args(["check", "-"]).write_stdin(zip).output().unwrap();
        assert!(text(&output.stdout).contains("not checked: sub/b.stp, c.dat"));
    }
}

#[test]
fn rewriting_a_zip_changes_no_byte_of_its_other_members() {
    // Names in GBK, one name twice, comments, extra fields, zip64 and sizes that follow the data.
    let before = fixture("details.zip");
    let mut document = Document::from_bytes(before.clone()).unwrap();
    document.set_param(1, 0, "a longer value than before").unwrap();
    let mut after = Vec::new();
    WriteOptions::new().container(Container::Zip).write(&document, &mut after).unwrap();

    let pieces = |bytes: &[u8], mark: &[u8]| {
        let starts: Vec<_> = memchr::memmem::find_iter(bytes, mark).collect();
        starts.windows(2).map(|pair| bytes[pair[0]..pair[1]].to_vec()).collect::<Vec<_>>()
    };
    let [old, new] = [&before, &after].map(|bytes| pieces(bytes, b"PK\x03\x04"));
    assert_eq!((old.len(), &old[0], &old[2]), (3, &new[0], &new[2]));
    let words: [&[u8]; 5] =
        [b"\xC1\xE3\xBC\xFE.stp", b"note.txt", b"of a member", b"of the archive", b"extra"];
    for word in words {
        let count = |bytes| memchr::memmem::find_iter(bytes, word).count();
        assert!(count(&after) > 0 && count(&after) == count(&before));
    }
    let contents: Vec<_> = members(after).into_iter().map(|member| member.1).collect();
    assert!(contents[1].contains("a longer value") && contents[2] == "last");
}

#[cfg(unix)]
#[test]
fn every_command_keeps_the_other_members_of_the_archive_that_it_replaces() {
    let model = file("#1=STATE_DEFINITION('Worn',$);")
        .replace("'S'", "'AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'");
    let archive = |other| zipped(&[("m.stp", &model), (other, "kept")]);
    for command in [
        "renumber --in-place a.zip",
        "extract a.zip 1 -o a.zip",
        "header --set name=x --in-place a.zip",
        "merge a.zip b.zip -o a.zip",
        "merge b.zip a.zip -o a.zip",
        "merge b.zip - -o a.zip <a.zip",
        "state convert --to mim --in-place a.zip",
        "state apply --into a.zip --in-place \"/representing_state_type(sd_class_name='New')/\"",
    ] {
        let folder = Folder::with(&[("a.zip", &archive("a.txt")), ("b.zip", &archive("b.txt"))]);
        folder.run(&format!("p21 {command} && p21 check a.zip"), 0);
        let after = members(std::fs::read(folder.path("a.zip")).unwrap());
        assert_eq!(after[1..], [("a.txt".into(), "kept".into())], "{command}");
    }
}

#[cfg(unix)]
#[test]
fn a_tar_archive_is_read_but_not_rewritten() {
    let folder = Folder::with(&[("m.tar.gz", &fixture("model.tar.gz"))]);
    folder.run("p21 fmt m.tar.gz -o a.stp", 0);
    for command in [
        "fmt --in-place m.tar.gz",
        "merge a.stp m.tar.gz -o m.tar.gz",
        "renumber m.tar.gz",
        "header --set name=x m.tar.gz -o b.tar.gz",
    ] {
        assert!(folder.run(&format!("p21 {command}"), 1).contains("is a tar archive"), "{command}");
    }
    assert!(std::fs::read(folder.path("m.tar.gz")).unwrap() == fixture("model.tar.gz"));
}

#[test]
fn an_archive_that_is_saved_untouched_keeps_its_bytes() {
    let text = file("#1=A('one');");
    let mut gzip = flate2::GzBuilder::new().mtime(7).write(Vec::new(), flate2::Compression::none());
    gzip.write_all(text.as_bytes()).unwrap();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("a.ifc", SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    zip.write_all(text.as_bytes()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in
        [("a.gz", gzip.finish().unwrap()), ("a.ifczip", zip.finish().unwrap().into_inner())]
    {
        let (path, mut document) =
            (folder.path().join(name), Document::from_bytes(bytes.clone()).unwrap());
        document.save(&path).unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), bytes);
        document.set_param(1, 0, "two").unwrap();
        document.save(&path).unwrap();
        assert_eq!(Document::open(&path).unwrap().get(1).unwrap().to_string(), "#1=A('two');");
    }
}
