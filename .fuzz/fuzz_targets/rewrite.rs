//! A readable file comes back byte for byte, and edits to it hold.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/common/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::rewrites_faithfully(bytes, bytes.iter().map(|&byte| usize::from(byte)).sum());
});
