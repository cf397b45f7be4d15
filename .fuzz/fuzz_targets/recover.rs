//! The three modes agree, and what recovery keeps can be written and read again.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/common/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    invariants::modes_agree(bytes);
});
