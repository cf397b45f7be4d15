//! Adds a fault to the engine's model, diagnoses a unit, and converts the result to the MIM.
//!
//! `cargo run --example state_engine`

use part21::bind::Ref;
use part21::state::{ConvertOptions, Level, Model, OrStateCauseEffectDefinition};

fn main() -> part21::Result<()> {
    let mut model = Model::open("fixtures/state/engine-arm.stp")?;
    let state = |name| Ref::new(model.find(name)[0]);
    let (pump, cooling, leak) =
        (state("Oil pump failed"), state("Cooling lost"), state("Oil leak"));

    let drive = model.representing_state_type(("Drive_sheared", "urn:plcs:rdl:sample"))?;
    let gears = model.representing_state_type(("Gears_worn", "urn:plcs:rdl:sample"))?;
    model.add(&OrStateCauseEffectDefinition {
        name: "pump failure".into(),
        description: None,
        effect: [pump].into(),
        cause: [drive, gears].into(),
    })?;

    let unit = model.find("SN-4711")[0];
    let diagnosis = model.diagnose(&model.evidence(unit).absent(cooling).absent(leak))?;
    for found in diagnosis.conclusions() {
        let label = model.label(found.state()).unwrap_or_default();
        println!("{:10} {label} ({})", found.verdict(), found.reason());
    }

    let mim = model.convert(Level::Mim, ConvertOptions::new())?.document;
    println!("{} instances in the ARM, {} in the MIM", model.document()?.len(), mim.len());
    Ok(())
}
