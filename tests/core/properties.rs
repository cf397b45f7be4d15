//! What holds for generated documents.

use std::io::Write;

use part21::{Document, Form, Header, Mode, ReadOptions, Writer};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::invariants::{self, options, written};
use crate::model::{Model, Speller, config, model};

fn built(model: &Model) -> Document {
    let mut document = Document::new("S");
    document.header_mut().set_implementation_level("4;1");
    document.header_mut().set_name(&model.name);
    for (id, parts) in model.instances.iter().rev() {
        document.insert(*id, model.record(parts)).unwrap();
    }
    document
}

fn strictly(bytes: &[u8]) -> Document {
    options(Mode::Strict)
        .read(bytes)
        .unwrap_or_else(|error| panic!("{error} in {}", crate::text(bytes)))
}

/// Breaks lines every `width` bytes, whatever is there.
fn wrapped(bytes: &[u8], width: usize, line_end: &[u8]) -> Vec<u8> {
    let joined: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != b'\n').collect();
    joined.chunks(width).collect::<Vec<_>>().join(line_end)
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

const SLIPS: [&str; 22] = [
    "",
    "'",
    "(",
    ")",
    ",",
    ";",
    "#",
    "=",
    "/*",
    "*/",
    "\\",
    "\n",
    ".",
    "-",
    "E",
    "0",
    "\"",
    "<",
    " ",
    "\t",
    "#0=A();",
    "1234567890123456789",
];

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn what_is_written_reads_back(model in model()) {
        let document = built(&model);
        model.assert_is(&document);
        model.assert_is(&strictly(&written(&document, Form::AsRead)));

        let header: &Header = document.header();
        let mut writer = Writer::new(Vec::new(), header).unwrap();
        for (id, parts) in &model.instances {
            writer.insert(*id, model.record(parts)).unwrap();
        }
        prop_assert_eq!(writer.finish().unwrap(), written(&document, Form::Canonical));
    }

    #[test]
    fn canonical_form_depends_on_the_data_alone(model in model(), seed: u64) {
        let text = Speller::new(&model, seed).file();
        let document = strictly(text.as_bytes());
        model.assert_is(&document);
        prop_assert_eq!(document.to_canonical(), built(&model).to_canonical());
        invariants::canonical_is_stable(&document);
    }

    #[test]
    fn a_document_comes_back_byte_for_byte_and_edits_hold(model in model(), seed: u64, sloppy: bool, width in 1..400usize) {
        let mut speller = Speller::new(&model, seed);
        speller.sloppy = sloppy;
        let text = speller.file();
        for bytes in [text.clone().into_bytes(), wrapped(text.as_bytes(), width, b"\r\n"), utf16(&text, u16::to_be_bytes)] {
            prop_assert_eq!(&written(&Document::from_reader(&bytes[..]).unwrap(), Form::AsRead), &bytes);
            invariants::rewrites_faithfully(&bytes, seed as usize);
        }
    }

    #[test]
    fn every_path_agrees_at_every_alignment(model in model(), seed: u64, sloppy: bool, indent in 0..64usize, chunk in 1..200usize, threads in 1..4usize) {
        let mut speller = Speller::new(&model, seed);
        speller.sloppy = sloppy;
        let statements = speller.statements();
        invariants::all_paths_agree(speller.file_of(&statements, indent).as_bytes(), Mode::Tolerant, chunk, threads);
    }

    #[test]
    fn every_path_agrees_on_damaged_input(
        model in model(),
        seed: u64,
        slips in vec((any::<Index>(), 0..3usize, select(&SLIPS[..])), 1..5),
        chunk in 1..200usize,
    ) {
        let mut bytes = Speller::new(&model, seed).file().into_bytes();
        for (place, removed, added) in slips {
            let at = place.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), added.bytes());
        }
        invariants::all_paths_agree(&bytes, Mode::Recover, chunk, 2);
        invariants::modes_agree(&bytes);
    }

    #[test]
    fn saving_again_in_any_way_keeps_the_canonical_bytes(model in model(), seed: u64, width in 1..100usize) {
        let canonical = built(&model).to_canonical();
        let mut speller = Speller::new(&model, seed);
        speller.sloppy = seed.is_multiple_of(2);
        let text = speller.file();
        let marked = format!("\u{feff}{text}");
        let mut zipped = Vec::new();
        let zip = part21::WriteOptions::new().container(part21::Container::Zip);
        zip.write(&text.parse().unwrap(), &mut zipped).unwrap();
        let ways = [
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', "").into_bytes(),
            wrapped(text.as_bytes(), width, b"\n"),
            wrapped(text.as_bytes(), width, b"\r\n"),
            format!("Here's the file (rev. B):\n\n{text}\nThat's all; see #1=yours.").into_bytes(),
            format!("\0\0 \n{text}\x1a\0\0\0   ").into_bytes(),
            marked.clone().into_bytes(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            gzipped(text.as_bytes()),
            gzipped(&utf16(&marked, u16::to_le_bytes)),
            zipped,
        ];
        for (way, bytes) in ways.into_iter().enumerate() {
            let document = Document::from_bytes(bytes).unwrap_or_else(|error| panic!("way {way}: {error}"));
            prop_assert_eq!(&document.to_canonical(), &canonical, "way {}", way);
        }

        let pages: [(_, fn(_) -> _); 3] =
            [("windows-1252", |c| c == 'é'), ("gbk", |c| "é軸受".contains(c)), ("shift_jis", |c| "軸受".contains(c))];
        for (label, raw) in pages {
            speller.raw = raw;
            let text = speller.file();
            let bytes = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0;
            let read = ReadOptions::new().encoding(label.parse().unwrap()).read_bytes(wrapped(&bytes, width, b"\n"));
            prop_assert_eq!(&read.unwrap().to_canonical(), &canonical, "{}", label);
        }
    }

    #[test]
    fn recovery_spares_every_other_record(model in model(), seed: u64, victim: Index, cut: Index, way in 0..4usize) {
        let mut speller = Speller::new(&model, seed);
        speller.comments = false;
        let mut statements = speller.statements();
        let at = victim.index(statements.len());
        let (id, statement) = &mut statements[at];
        // What a damaged record's own strings hold cannot be told from the records after it.
        prop_assume!(!statement.contains('#') || !statement[1..].contains("=A(") && !statement.contains("=B(") && !statement.contains("ENDSEC") && !statement.contains("/*"));
        let (id, open) = (*id, statement.find('(').unwrap() + 1);
        match way {
            0 => statement.truncate(statement.floor_char_boundary(open + cut.index(statement.len() - open - 1))),
            1 => statement.insert(open, ','),
            2 => statement.insert(open, '('),
            _ => statement.insert_str(open, "'lost quote,"),
        }
        let text = speller.file_of(&statements, 0);
        let document = options(Mode::Recover).read_bytes(text.clone()).unwrap();
        prop_assert!(text.parse::<Document>().is_err(), "{}", text);
        println!("{text}");
        model.instances.iter().filter(|instance| instance.0 != id).for_each(|instance| model.assert_has(&document, instance));
        let listed = document.diagnostics().iter().any(|found| found.is_loss() && found.instance() == Some(id.into()));
        prop_assert_eq!(document.len() + usize::from(listed), model.instances.len(), "{}", text);
    }
}
