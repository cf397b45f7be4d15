//! Whatever is read can be bound and checked, and a sound model survives the other level.

#![no_main]

use part21::state::{ConvertOptions, Level, Model, StateDefinition};
use part21::{Mode, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = ReadOptions::new().mode(Mode::Recover).read(bytes) else { return };
    let Ok(model) = Model::read_lenient(&document) else { return };
    let sound = !model.check().has_errors();
    assert_eq!(sound, Model::read(&document).is_ok());
    // An empty MIM file gets the contexts that its schema demands.
    assert!(
        document.is_empty() || model.document().unwrap().to_canonical() == document.to_canonical()
    );
    std::hint::black_box((model.calls(), model.machines(), model.graph().to_dot()));

    let other = if model.level() == Level::Arm { Level::Mim } else { Level::Arm };
    if let (true, Ok(converted)) =
        (sound, model.convert(other, ConvertOptions::new().drop_unmapped(true)))
    {
        let text = converted.document.to_canonical();
        let again = Model::read(text.parse::<part21::Document>().unwrap());
        let again = again.unwrap_or_else(|error| panic!("{error} in {text}"));
        if converted.losses.is_empty() {
            let kept = |(reference, state)| again.get::<StateDefinition>(reference) == Some(state);
            assert!(model.all().all(kept), "{text}");
        }
    }
});
