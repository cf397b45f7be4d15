//! Any text loads as a schema or is refused, and a schema that loads can check a file.

#![no_main]

use part21::Document;
use part21::express::Schema;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Schema::from_bytes(bytes) {
        Ok(schema) => {
            let records = schema.entities().take(20).zip(1..).map(|(entity, id)| {
                let values = ["#1", "1", "(#2,#2)", "'a'", "$", ".T.", "((1.))", "*"]
                    .iter()
                    .cycle()
                    .skip(id);
                let values: Vec<&str> = values.take(entity.parameters().len()).copied().collect();
                format!("#{id}={}({});", entity.name(), values.join(","))
            });
            if let Ok(document) = records.collect::<String>().parse::<Document>() {
                std::hint::black_box(schema.check(&document));
            }
        }
        Err(error) => assert!(error.diagnostics().has_errors()),
    }
});
