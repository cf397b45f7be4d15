//! Declares a few AP214 entities, and lists the products and units of a file with them.
//!
//! `cargo run --example bind_ap214 -- fixtures/exported/assembly.stp`

use part21::bind::{Binder, Derivable, Ref, Set, entities, enumeration, select};
use part21::{Document, Id, Param};

entities! {
    const AP214;

    // `Id` is a reference to anything, which spares declaring the contexts.
    struct Product = "PRODUCT" {
        id: String, name: String, description: Option<String>, frame_of_reference: Set<Id>,
    }
    struct Formation = "PRODUCT_DEFINITION_FORMATION" {
        id: String, description: Option<String>, of_product: Ref<Product>,
    }
    struct SourcedFormation = "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE": Formation {
        id: String, description: Option<String>, of_product: Ref<Product>, make_or_buy: Source,
    }
    struct Definition = "PRODUCT_DEFINITION" {
        id: String, description: Option<String>, formation: Ref<Formation>, frame_of_reference: Id,
    }

    // Units come as complex instances: (LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))
    struct NamedUnit = "NAMED_UNIT" { dimensions: Derivable<Id> }
    struct LengthUnit = "LENGTH_UNIT": NamedUnit { dimensions: Derivable<Id> }
    struct SiUnit = "SI_UNIT": NamedUnit { dimensions: Derivable<Id>, prefix: Param, name: Param }
    struct Uncertainty = "UNCERTAINTY_MEASURE_WITH_UNIT" {
        value: Measure, unit: Ref<NamedUnit>, name: String, description: Option<String>,
    }
}

enumeration! {
    enum Source { Made = "MADE", Bought = "BOUGHT", NotKnown = "NOT_KNOWN" }
}

select! {
    enum Measure = "measure_value" { Length(f64) = "LENGTH_MEASURE", Other(Param) }
}

fn main() -> part21::Result<()> {
    let path = std::env::args().nth(1).unwrap_or("fixtures/exported/assembly.stp".into());
    let mut file = Binder::new(AP214).bind(Document::open(path)?)?;

    for (id, product) in file.all::<Product>() {
        println!("{id} {:?}", product.name);
        for (version, _) in file.users::<Formation>(id) {
            let source = file.get(version.cast::<SourcedFormation>()).map(|it| it.make_or_buy);
            let views = file.users::<Definition>(version).count();
            println!("  version {version}, source {source:?}, {views} definitions");
        }
    }

    for (id, uncertainty) in file.all::<Uncertainty>() {
        let unit = file.get(uncertainty.unit.cast::<SiUnit>());
        if let (Measure::Length(length), Some(unit)) = (uncertainty.value, unit) {
            println!("{id} is exact to {length:e} {}{}", unit.prefix, unit.name);
        }
    }

    // The same declarations write.
    let first = file.all::<Product>().next();
    if let Some((id, _)) = first {
        let new = file.add(&Formation { id: "B".into(), description: None, of_product: id })?;
        println!("added {}", file.document().get(new).expect("it was just added"));
    }
    Ok(())
}
