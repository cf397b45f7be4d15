//! Any bytes are read or refused, and what is read has a stable canonical form.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/common/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match part21::Document::from_reader(bytes) {
        Ok(document) => invariants::canonical_is_stable(&document),
        Err(error) => assert!(error.diagnostics().has_errors() && !error.to_string().is_empty()),
    }
});
