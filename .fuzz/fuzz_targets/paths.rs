//! Every vector path, any chunk size and the stream agree with the grammar alone.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/common/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::all_paths_agree(bytes, part21::Mode::Recover, 1 + bytes.len() % 97, 1);
});
