//! The macros of version 0.1.0, each with all of its optional parts.

use part21::Id;
use part21::bind::{Binder, Entity, Ref, Set, entities, enumeration, select};

enumeration! {
    /// Attributes are passed on.
    #[derive(Default)]
    pub(crate) enum Source {
        #[default]
        Made = "MADE",
        Bought = "BOUGHT",
    }
    enum Side { Left = "LEFT" }
}

select! {
    /// A typed value, a reference, or any other instance.
    pub(crate) enum Size = "size_select" {
        /// In millimetres.
        Length(f64) = "LENGTH_MEASURE",
        Like(Ref<Item>),
        Other(Id),
    }
    enum Empty = "empty_select" {}
}

entities! {
    /// All three.
    pub(crate) const SCHEMA;

    /// Something with a name.
    pub(crate) struct Item = "ITEM" {
        /// Never unset.
        name: String,
    }
    struct Marked = "marked" {}
    struct Part = "PART": Item, Marked {
        name: String, source: Source, size: Option<Size>, of: Set<Ref<Item>, 0>
    }
}

traits! {
    impl for Source: crate::Key, Ord, part21::bind::Attribute;
    impl for Size: crate::Data, part21::bind::Attribute, part21::bind::Target;
    impl for Part: crate::Data, Entity, part21::bind::Target;
}

#[test]
fn declared_types_read_and_write_their_records() -> part21::Result<()> {
    let record = "PART('pin',.BOUGHT.,LENGTH_MEASURE(2.5),(#1))";
    let document: part21::Document = format!("#1=ITEM('kit');#2={record};").parse()?;
    let binding = Binder::new(SCHEMA).bind(document)?;
    let (size, of) = (Some(Size::Length(2.5)), [Ref::new(1)].into());
    let part = Part { name: "pin".into(), source: Source::Bought, size, of };
    assert_eq!(part.to_record().to_string(), record);
    assert_eq!(binding.get(Ref::<Part>::new(2)), Some(part));
    Ok(())
}
