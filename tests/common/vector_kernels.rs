//! Every kernel reads and writes as the grammar alone does.
//!
//! These tests run under emulation too, so they are among the library's unit tests, open no file,
//! and read little text.

use crate::{Acceleration, Diagnostics, Limits, Mode, ReadOptions};

macro_rules! fixtures {
    ($($path:literal,)*) => { [$(include_bytes!(concat!("../../fixtures/", $path))),*] };
}

const FIXTURES: [&[u8]; 14] = fixtures![
    "exported/pin-ap203.stp",
    "exported/wall.ifc",
    "state/all-mim.stp",
    "cases/binary-forms.stp",
    "cases/comment-everywhere.stp",
    "cases/complex-unsorted.stp",
    "cases/id-beyond-32-bits.stp",
    "cases/raw-utf8-old-level.stp",
    "cases/real-forms.stp",
    "cases/save-crlf.stp",
    "cases/save-wrap-72.stp",
    "cases/string-apostrophe-and-backslash.stp",
    "cases/string-looks-like-syntax.stp",
    "cases/string-x2-escape.stp",
];

/// The canonical form if the text can be recovered, and all that is said about it.
fn outcome(text: &[u8], acceleration: Acceleration) -> (Option<String>, Vec<String>) {
    let said = |found: &Diagnostics| found.iter().map(|found| found.to_string()).collect();
    let options = ReadOptions::new().mode(Mode::Recover).acceleration(acceleration);
    match options.limits(Limits::new().diagnostics(usize::MAX)).read(text) {
        Ok(document) => (Some(document.to_canonical()), said(document.diagnostics())),
        Err(error) => (None, said(error.diagnostics())),
    }
}

/// Gives the outcome that all kernels have.
fn agreed(text: &[u8]) -> (Option<String>, Vec<String>) {
    let expected = outcome(text, Acceleration::Off);
    for kernel in [Acceleration::Auto, Acceleration::Portable] {
        assert_eq!(outcome(text, kernel), expected, "{kernel:?}: {}", text.escape_ascii());
    }
    expected
}

/// Numbers below a bound, the same on every platform.
fn random(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        (state >> 33) as usize % bound
    }
}

#[test]
fn fixtures_are_read_and_written_alike() {
    for text in FIXTURES {
        assert!(agreed(text).0.is_some());
    }
}

#[test]
fn damaged_text_is_read_and_written_alike() {
    const STRAYS: &[u8] = b"\0\t\n !\"#$'()*+,-./09:;<=>?@AEZ\\_ae~\x7F";
    let mut below = random(21);
    for round in 0..9 {
        let mut text = FIXTURES[round % 3].to_vec();
        let mut at = text.windows(5).position(|word| word == b"DATA;").unwrap() + 5;
        // Far enough apart that whole records, which the kernels take, lie between.
        while at + 1 < text.len() {
            match below(4) {
                0 => _ = text.remove(at),
                1 => text.swap(at, at + 1),
                2 => text[at] = STRAYS[below(STRAYS.len())],
                _ => text.insert(at, STRAYS[below(STRAYS.len())]),
            }
            at += 1 + below(400);
        }
        let (canonical, said) = agreed(&text);
        assert!(canonical.is_some() && !said.is_empty());
    }
}

#[test]
fn each_spelling_of_the_same_data_is_written_alike() {
    const VALUES: [&[&str]; 12] = [
        &["0.", "0.0", "0.000000000000", "+0.", "0.E0"],
        &["-1.5", "-1.500", "-01.5", "-15.E-1", "-0.15E+001"],
        &["0.00000123", "1.23E-6", "0.000001230"],
        &["1234567.890123456789", "1234567.8901234567890000000000"],
        &["120", "+120", "00120"],
        &["#1", "#001"],
        &["$"],
        &[".T."],
        &["\"0FF\""],
        &["'it''s; #1=(0.10, /* */ )'"],
        &["'\\X\\E9\\\\'", "'\\X2\\00E9\\X0\\\\\\'", "'\\S\\i\\\\'"],
        &["B2((1.,()))", "B2 ( ( 1.00 , ( ) ) )"],
    ];
    const GAPS: [&str; 10] = ["", "", "", "", " ", " ", "   ", "\n", "\r\n  ", "/* ';' */"];
    let spelt = |seed| {
        let (mut data, mut spelling, mut text) = (random(21), random(seed), String::new());
        for id in 1..150 {
            text += &format!("#{id}{}=A{}(*", GAPS[spelling(7)], data(3));
            for _ in 0..data(10) {
                let value = VALUES[data(VALUES.len())];
                text.extend([",", GAPS[spelling(GAPS.len())], value[spelling(value.len())]]);
            }
            text.extend([GAPS[spelling(7)], ");", GAPS[spelling(GAPS.len())]]);
        }
        agreed(text.as_bytes()).0.unwrap()
    };
    let first = spelt(0);
    assert_eq!(first.lines().filter(|line| line.starts_with('#')).count(), 149);
    for seed in 1..4 {
        assert_eq!(spelt(seed), first);
    }
}
