//! The units of an IFC project, each reduced to a factor, so that equal ones match however they are spelt.

use std::collections::BTreeMap;

use crate::diagnostic::quote;
use crate::document::{Document, Instance, Value};
use crate::domain::objects::{target_at, targets, text_at};
use crate::id::Id;

/// Tools round a factor such as that of the degree to different lengths.
const TOLERANCE: f64 = 1e-6;
/// The most units that the definition of one may go through. More are taken for a cycle.
const MOST_STEPS: usize = 64;

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

#[derive(Clone)]
pub(super) struct Unit {
    pub(super) id: Id,
    /// What a message calls it, such as `millimetre`.
    pub(super) name: String,
    /// How many of the SI unit it is, unless it is a currency or its definition is broken.
    factor: Option<f64>,
    /// Where its zero is, as for degrees Celsius.
    offset: f64,
}

impl Unit {
    pub(super) fn equals(&self, other: &Unit) -> bool {
        match (self.factor, other.factor) {
            (Some(one), Some(two)) => is_close(one, two) && is_close(self.offset, other.offset),
            _ => self.name.eq_ignore_ascii_case(&other.name),
        }
    }

    /// Whether it is what a project means that names no unit.
    pub(super) fn is_default(&self) -> bool {
        self.factor.is_some_and(|factor| is_close(factor, 1.0)) && self.offset == 0.0
    }
}

fn is_close(one: f64, other: f64) -> bool {
    (one - other).abs() <= TOLERANCE * one.abs().max(other.abs())
}

/// The units of an `IfcUnitAssignment`, by what each measures, such as `length`.
pub(super) fn assigned(document: &Document, assignment: Instance<'_>) -> BTreeMap<String, Unit> {
    let described = |unit: Instance<'_>| {
        let offset = match unit.type_name() {
            "IFCCONVERSIONBASEDUNITWITHOFFSET" => unit.param(4).and_then(Value::as_f64),
            _ => (word(unit, 3) == Some("DEGREE_CELSIUS")).then_some(-273.15),
        };
        let (name, factor) = (name(document, unit), factor(document, unit));
        Some((quantity(unit)?, Unit { id: unit.id(), name, factor, offset: offset.unwrap_or(0.0) }))
    };
    let units = assignment.references().filter_map(|id| document.get(id));
    units.filter_map(described).collect()
}

fn word(instance: Instance<'_>, position: usize) -> Option<&str> {
    instance.param(position)?.as_enum()
}

fn quantity(unit: Instance<'_>) -> Option<String> {
    Some(match word(unit, 1) {
        None => unit.has_type("IFCMONETARYUNIT").then_some("money")?.into(),
        Some("USERDEFINED") => quote::text(text_at(unit, 2).unwrap_or_default().as_bytes()),
        Some("PLANEANGLEUNIT") => "angle".into(),
        Some(kind) => quote::text(kind.trim_end_matches("UNIT").to_ascii_lowercase()),
    })
}

/// The units that a derived unit is the product of, each with its exponent.
fn elements<'a>(document: &'a Document, unit: Instance<'a>) -> Option<Vec<(Instance<'a>, i32)>> {
    let element = |it: Instance<'a>| {
        Some((target_at(document, it, 0)?, i32::try_from(it.param(1)?.as_i64()?).ok()?))
    };
    targets(document, unit.param(0)).into_iter().map(element).collect()
}

fn name(document: &Document, unit: Instance<'_>) -> String {
    let simple = |unit: Instance<'_>| match (unit.type_name(), word(unit, 0)) {
        ("IFCSIUNIT", _) => {
            let name = word(unit, 3).unwrap_or_default();
            let (power, base) =
                name.split_at(if name.ends_with("_METRE") { name.len() - 5 } else { 0 });
            [power, word(unit, 2).unwrap_or_default(), base]
                .concat()
                .replace('_', " ")
                .to_lowercase()
        }
        ("IFCMONETARYUNIT", Some(currency)) => currency.into(),
        ("IFCMONETARYUNIT", None) => text_at(unit, 0).unwrap_or_default().into(),
        _ => text_at(unit, 2).unwrap_or_default().to_lowercase(),
    };
    let power = |(unit, exponent)| match exponent {
        1 => simple(unit),
        _ => format!("{}^{exponent}", simple(unit)),
    };
    quote::text(match elements(document, unit).filter(|_| unit.has_type("IFCDERIVEDUNIT")) {
        Some(elements) => elements.into_iter().map(power).collect::<Vec<_>>().join(" "),
        None => simple(unit),
    })
}

fn factor<'a>(document: &'a Document, unit: Instance<'a>) -> Option<f64> {
    let (mut product, mut waiting) = (1.0, vec![(unit, 1)]);
    for _ in 0..MOST_STEPS {
        let Some((unit, exponent)) = waiting.pop() else { return Some(product) };
        match unit.type_name() {
            "IFCSIUNIT" => {
                let prefix = PREFIXES.iter().find(|(name, _)| Some(*name) == word(unit, 2));
                let prefix = prefix.map_or(0, |(_, power)| *power);
                let power = match word(unit, 3)? {
                    "SQUARE_METRE" => 2 * prefix,
                    "CUBIC_METRE" => 3 * prefix,
                    "GRAM" => prefix - 3,
                    _ => prefix,
                };
                product *= 10f64.powi(power).powi(exponent);
            }
            "IFCCONVERSIONBASEDUNIT" | "IFCCONVERSIONBASEDUNITWITHOFFSET" => {
                let measure = target_at(document, unit, 3)?;
                product *= measure.param(0)?.untyped().as_f64()?.powi(exponent);
                waiting.push((target_at(document, measure, 1)?, exponent));
            }
            "IFCDERIVEDUNIT" => {
                for (element, power) in elements(document, unit)? {
                    waiting.push((element, power.checked_mul(exponent)?));
                }
            }
            _ => return None,
        }
    }
    None
}
