//! Inputs on which fuzzing once broke an invariant, cut down to what mattered.

use part21::Mode;

use crate::invariants;

const FINDINGS: &[&[u8]] = &[
    // A dangling reference in an anchor was blamed on the instance before it.
    b"#2=A(#1);ANCHOR;<a>=#1;ENDSEC;",
    // A section without `DATA;` vanished when its only instance was removed.
    b"ISO-10303-21;HEADER;FILE_SCHEMA(('S'));\n#1=A();\nENDSEC;DATA('b',('S'));#2=B(1);ENDSEC;END-ISO-10303-21;",
    // The warning of an encoding had two places when a line break split the first character.
    b"#1=A('\xbc\n\xf5\xcb\xd9\xc6\xf7\xcf\xe4\xcc\xe5');",
    // A stream guessed the code page without the text before its first non-ASCII byte.
    b"/* the first block ends in this phrase */#1=A('a phrase in plain English, with more words \xff\xff');",
    // A stream took the start of a block for the start of a line.
    b"ISO-10303-21;HEADER;<<<<<<< here\nENDSEC;DATA;ENDSEC;END-ISO-10303-21;ISO-10303-21;",
    // Whether an instance or a later binding of its id was kept depended on the chunks.
    b"#1=A();#2=A();#3=A();ENDSEC;REFERENCE;#3=<a>;ENDSEC;",
    // The vector masks took two words for the name of one part.
    b"#1=(A  _)(B(1)C());#2=(A BC());",
];

#[test]
fn each_finding_keeps_the_invariants() {
    for bytes in FINDINGS {
        println!("{}", bytes.escape_ascii());
        (1..12).for_each(|chunk_size| {
            invariants::all_paths_agree(bytes, Mode::Recover, chunk_size, 1)
        });
        invariants::modes_agree(bytes);
        (0..40).for_each(|choice| invariants::rewrites_faithfully(bytes, choice));
    }
}

#[test]
fn the_encoding_of_text_that_is_never_read_gives_no_warning() {
    let bytes = [b"#1=A();END-ISO-10303-21;#2=A();".as_slice(), &[b'.'; 9000], b"\xe4"].concat();
    invariants::all_paths_agree(&bytes, Mode::Recover, 50, 1);
}

#[test]
fn damaged_gzip_gives_the_same_text_to_every_reader() {
    let packed = std::fs::read("fixtures/cases/archive-gzip.stpZ").unwrap();
    for at in 10..packed.len() {
        let mut damaged = packed.clone();
        damaged[at] ^= 0x55;
        invariants::all_paths_agree(&damaged, Mode::Recover, 7, 1);
    }
}
