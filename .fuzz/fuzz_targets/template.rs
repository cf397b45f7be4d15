//! Any text loads as templates and runs as calls, or is refused at a place. What the calls add is
//! sound, and a refused call adds nothing.

#![no_main]

use part21::Document;
use part21::state::{Model, Templates};

const ITEMS: &str = "#1=PRODUCT_AS_INDIVIDUAL('P-101',$,$); #2=STATE_DEFINITION('Leak',$);";

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The seeds give examples of their calls in comments.
    let calls = text.lines().map(|line| line.strip_prefix("-- ").unwrap_or(line));
    let mut templates = Templates::new();
    if let Err(error) = templates.add("fuzzed", text) {
        assert!(error.diagnostics().iter().all(|fault| fault.place().is_some()));
    }
    let mut model = Model::read(ITEMS.parse::<Document>().unwrap()).unwrap();
    for call in calls.filter(|line| line.starts_with(['/', '%'])).take(8) {
        let before = model.binding().document().len();
        let is_one_call = call.find(')').is_some_and(|end| &call[end..] == ")/");
        if model.apply_with(&templates, call).is_err() && is_one_call {
            assert_eq!(model.binding().document().len(), before);
        }
    }
    let written = model.document().unwrap().to_canonical();
    Model::read(written.parse::<Document>().unwrap()).unwrap();
});
