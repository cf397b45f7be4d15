//! Inputs on which fuzzing once broke an invariant, cut down to what mattered.

use part21::Mode;

use crate::invariants;

const FINDINGS: &[&[u8]] = &[
    // A dangling reference in an anchor was blamed on the instance before it.
    b"#2=A(#1);ANCHOR;<a>=#1;ENDSEC;",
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
