//! Where an IFC model lies on the earth, in words that are equal if the places are.

use crate::diagnostic::quote;
use crate::document::{Document, Instance, Value};
use crate::domain::objects::{target_at, targets, text_at};

/// The instances that say how a representation context lies on a map. Each refers to it first.
pub(super) fn conversions(document: &Document) -> impl Iterator<Item = Instance<'_>> {
    let names = ["IFCMAPCONVERSION", "IFCMAPCONVERSIONSCALED", "IFCRIGIDOPERATION"];
    names.into_iter().flat_map(|name| document.instances_of(name))
}

/// Each thing that places a model, with what it is in this one, if that can be compared.
pub(super) fn aspects(document: &Document) -> [(&'static str, Option<String>); 4] {
    let mut contexts = document.instances_of("IFCGEOMETRICREPRESENTATIONCONTEXT");
    let model = contexts.find(|context| context.param(2).and_then(Value::as_i64) == Some(3));
    let conversion = conversions(document).next().map(|it| conversion(document, it));
    let conversion = conversion.or_else(|| conversion_in_properties(document));
    [
        ("map conversion", Some(conversion.unwrap_or_else(|| "none".into()))),
        ("world coordinate system", model.map(|context| world(document, context))),
        ("true north", model.map(|context| north(document, context))),
        ("site", document.instances_of("IFCSITE").find_map(site)),
    ]
}

/// Rounded, so that the noise of a sine, such as `6.1E-17`, makes no difference.
fn number(value: f64) -> String {
    ((value * 1e9).round() / 1e9 + 0.0).to_string()
}

fn tuple(values: impl IntoIterator<Item = f64>) -> String {
    format!("({})", values.into_iter().take(3).map(number).collect::<Vec<_>>().join(", "))
}

/// The point or direction at a position, with `default` for all that it leaves out.
fn coordinates<const N: usize>(
    document: &Document,
    owner: Option<Instance<'_>>,
    position: usize,
    mut default: [f64; N],
) -> String {
    let found = owner.and_then(|owner| target_at(document, owner, position));
    let given = found.into_iter().flat_map(Instance::leaves).filter_map(Value::as_f64);
    default.iter_mut().zip(given).for_each(|(slot, value)| *slot = value);
    tuple(default)
}

/// The world coordinate system of a context.
pub(super) fn world(document: &Document, context: Instance<'_>) -> String {
    let placement = target_at(document, context, 4);
    let is_flat = placement.is_some_and(|it| it.has_type("IFCAXIS2PLACEMENT2D"));
    let origin = coordinates(document, placement, 0, [0.0; 3]);
    let z = coordinates(document, placement.filter(|_| !is_flat), 1, [0.0, 0.0, 1.0]);
    let x = coordinates(document, placement, if is_flat { 1 } else { 2 }, [1.0, 0.0, 0.0]);
    format!("origin {origin}, x {x}, z {z}")
}

/// The true north of a context.
pub(super) fn north(document: &Document, context: Instance<'_>) -> String {
    coordinates(document, Some(context), 5, [0.0, 1.0])
}

pub(super) fn conversion(document: &Document, conversion: Instance<'_>) -> String {
    let map = target_at(document, conversion, 1).and_then(|system| text_at(system, 0));
    describe(&map.unwrap_or_default(), |place| conversion.param(place + 2))
}

/// IFC2X3 has no entity for it, and by convention uses two property sets.
fn conversion_in_properties(document: &Document) -> Option<String> {
    let is_named = |found: &Instance<'_>, position, name: &str| {
        text_at(*found, position).is_some_and(|own| own.eq_ignore_ascii_case(name))
    };
    let set = |name| document.instances_of("IFCPROPERTYSET").find(|set| is_named(set, 2, name));
    let (numbers, map) = (set("ePSet_MapConversion")?, set("ePSet_ProjectedCRS"));
    let [numbers, map] =
        [Some(numbers), map].map(|set| targets(document, set.and_then(|it| it.param(4))));
    let map = map.into_iter().find(|it| is_named(it, 0, "Name")).and_then(|it| text_at(it, 2));
    let names =
        ["Eastings", "Northings", "OrthogonalHeight", "XAxisAbscissa", "XAxisOrdinate", "Scale"];
    let value = |place: usize| {
        numbers
            .iter()
            .find(|it| names.get(place).is_some_and(|name| is_named(it, 0, name)))?
            .param(2)
    };
    Some(describe(&map.unwrap_or_default(), value))
}

/// `value` gives the numbers of a map conversion, in the order of the schema.
fn describe<'a>(map: &str, value: impl Fn(usize) -> Option<Value<'a>>) -> String {
    let at = |place, default| value(place).and_then(|it| it.untyped().as_f64()).unwrap_or(default);
    let (origin, x) =
        (tuple([0, 1, 2].map(|place| at(place, 0.0))), tuple([at(3, 1.0), at(4, 0.0)]));
    let scales = [6, 7, 8].map(|place| at(5, 1.0) * at(place, 1.0));
    let scale = if scales == [scales[0]; 3] { number(scales[0]) } else { tuple(scales) };
    format!("{origin} in '{}', x {x}, scale {scale}", quote::text(map))
}

fn site(site: Instance<'_>) -> Option<String> {
    // Degrees, minutes, seconds and millionths of a second.
    let degrees = |position| {
        let parts = site.param(position)?.as_list()?.iter().filter_map(Value::as_f64);
        Some(number(parts.zip([1.0, 60.0, 3600.0, 3600e6]).map(|(part, per)| part / per).sum()))
    };
    let elevation = number(site.param(11).and_then(Value::as_f64).unwrap_or(0.0));
    Some(format!("latitude {}, longitude {}, elevation {elevation}", degrees(9)?, degrees(10)?))
}
